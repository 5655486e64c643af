package rainmap

import (
	"math"
	"slices"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/internal/records"
)

// Station is the document of /v1/stations/{id}. Without a series, the series, statistics,
// tests and fits are null.
type Station struct {
	ID         string        `json:"id"`
	Name       string        `json:"name"`
	Lon        float64       `json:"lon"`
	Lat        float64       `json:"lat"`
	ElevationM output.Number `json:"elevation_m"`
	Years      int           `json:"years"`
	MeanMM     output.Number `json:"mean_mm"`
	Cv         output.Number `json:"cv"`
	Basis      string        `json:"basis"`
	OwnDays    int           `json:"own_days"`
	Region     region        `json:"region"`
	Flags      []locale.Text `json:"flags"`

	// These are of the gauge's readings, without the fixed-interval factor.
	Series     []YearMaxima       `json:"series"`
	Statistics *frequency.Moments `json:"statistics"`
	Tests      *frequency.Tests   `json:"tests"`
	Fits       []frequency.Fit    `json:"fits"`
	BestPair   int                `json:"best_pair,omitempty"`
	TablePair  int                `json:"table_pair,omitempty"` // the fit behind the table

	Table Table `json:"table"`
}

// YearMaxima is one year's greatest depth over 1 to 10 days.
type YearMaxima struct {
	Year    int             `json:"year"`
	DepthMM []output.Number `json:"depth_mm"`
}

// Station returns the document of a station, or nil. Leading zeros of an id do not matter.
func (m *Maps) Station(id string) *Station {
	i := slices.IndexFunc(m.Stations, func(s station) bool { return s.ID == id })
	if i < 0 {
		key := records.StationKey(id)
		if i = slices.IndexFunc(m.Stations, func(s station) bool { return records.StationKey(s.ID) == key }); i < 0 {
			return nil
		}
	}
	s := &m.Stations[i]
	d := &Station{
		ID: s.ID, Name: s.Name, Lon: s.At[0], Lat: s.At[1], ElevationM: s.Elevation, Years: s.Years,
		MeanMM: output.Round(s.Mean), Cv: output.Round(s.Cv), Basis: s.Basis, OwnDays: s.OwnDays,
		Region: m.Regions[s.Region-1], Flags: append([]locale.Text{}, s.Flags...), TablePair: s.Pair,
		Table: Table{Unit: "mm", ReturnPeriods: returnPeriods},
	}
	for shapes := range slices.Chunk(s.Own, periodCount) {
		row := make([]output.Number, periodCount)
		for column, shape := range shapes {
			row[column] = output.RoundTo(s.Mean*math.Exp(shape), 0.01)
		}
		d.Table.Value = append(d.Table.Value, row)
		d.Table.Durations = append(d.Table.Durations, hydro.Duration(len(d.Table.Value))*hydro.Day)
	}
	years := s.maxima()
	for _, year := range years {
		maxima := YearMaxima{Year: year.Year}
		for _, mm := range year.MM[:m.Days] {
			maxima.DepthMM = append(maxima.DepthMM, output.Number(mm))
		}
		d.Series = append(d.Series, maxima)
	}
	if len(years) > 0 {
		a := frequency.Analyse(rainfall.Series(years, 1))
		d.Statistics, d.Tests, d.Fits, d.BestPair = &a.Statistics, &a.Tests, a.Fits, a.Best
	}
	return d
}
