// Package indexflood maps the T-year flood as Q = index · (A/1000 km²)^b · growth(T). The index
// and the growth are free of basin size, so they are kriged, at the basins' centroids.
package indexflood

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/output"
)

const (
	growthID = "flood-growth"
	indexID  = "flood-index"
	flowUnit = "m³/s"
	// The index is the mean annual flood of a basin of this size.
	referenceKM2 = 1000
)

// Data is the part of an atlas that gives T-year floods. Its JSON names are the file format.
type Data struct {
	Basins  []basin           `json:"basins"`
	Area    areaLaw           `json:"area_law"`
	Index   *layer.Kriged     `json:"index"`
	Growth  *layer.Family     `json:"growth"`
	Regions map[string]region `json:"regions"` // by id; "" holds the gauges outside them all
}

type basin struct {
	ID         string    `json:"id"`
	Name       string    `json:"name"`
	At         orb.Point `json:"at"` // the centroid, or else the gauge
	AreaKM2    float64   `json:"area_km2"`
	Years      int       `json:"years"`
	MeanM3S    float64   `json:"mean_m3s"`
	DailyMeans bool      `json:"daily_means"`
	Region     string    `json:"region"`
}

// areaLaw is how the mean annual flood grows with area.
type areaLaw struct {
	Exponent   float64 `json:"exponent"`
	SD         float64 `json:"sd"`
	Assumed    bool    `json:"assumed"`
	TypicalKM2 float64 `json:"typical_km2"` // the geometric mean, where the exponent's error vanishes
}

func (l areaLaw) factor(areaKM2 float64) float64 { return math.Pow(areaKM2/referenceKM2, l.Exponent) }

type region struct {
	Gauges      int     `json:"gauges"`
	Years       int     `json:"years"`
	SmallestKM2 float64 `json:"smallest_km2"`
	LargestKM2  float64 `json:"largest_km2"`
	All         *Test   `json:"all,omitempty"`    // with the regulated gauges
	Mapped      *Test   `json:"mapped,omitempty"` // only if some are regulated
	Shape       *shape  `json:"shape,omitempty"`
}

// Test is the outcome of the modified Langbein test.
type Test struct {
	Gauges      int           `json:"gauges"`
	ChiSquare   output.Number `json:"chi_square"`
	Critical    output.Number `json:"critical"`
	Homogeneous bool          `json:"homogeneous"`
	Responsible []string      `json:"responsible"`
}

// shape gives a flood's times, and its volumes for a peak of 1 m³/s, from the area.
type shape struct {
	RiseHM3  regional.PowerLaw `json:"rise_hm3"`
	FallHM3  regional.PowerLaw `json:"fall_hm3"`
	RiseDays regional.PowerLaw `json:"rise_days"`
	FallDays regional.PowerLaw `json:"fall_days"`
}

// Maps is the stored data, ready to be asked. It is safe for concurrent use.
type Maps struct {
	*Data
	index, growth *layer.Layer
	areas         regional.Areas
}

// Open prepares the data, and lists its layers under a group.
func (d *Data) Open(group locale.Text) *Maps {
	m := &Maps{Data: d}
	for _, b := range d.Basins {
		m.areas.Add(b.Region, b.AreaKM2)
	}
	m.growth = d.Growth.Layer(growthID, locale.T("Flood growth factor"), d.Index.Model, d.warningsAt)
	m.growth.Group, m.growth.Colormap = group, "magma_r"
	m.growth.Description = locale.T("The T-year flood over the mean annual flood, for a basin with its centre here.")
	index := d.Index.Content()
	index.Step = 0
	m.index = &layer.Layer{
		ID: indexID, Kind: layer.KindSurface, Group: group, Unit: flowUnit, Colormap: "magma_r",
		Title:       locale.T("Mean annual flood of a 1,000 km² basin"),
		Description: locale.T("The index flood, for a basin with its centre here. For A km², multiply by (A/1000)^%.3f.", d.Area.Exponent),
		Bounds:      m.growth.Bounds, Mask: m.growth.Mask, Sites: d.Index.Sites(), Open: layer.Fixed(index.WarnBy(d.warningsAt)),
	}
	return m
}

// Layers declares the growth and the index.
func (m *Maps) Layers() []*layer.Layer { return []*layer.Layer{m.growth, m.index} }

func (d *Data) nearest(at orb.Point) *basin {
	best, least := 0, math.Inf(1)
	for i, b := range d.Basins {
		if distance := geo.Distance(at, b.At); distance < least {
			best, least = i, distance
		}
	}
	return &d.Basins[best]
}
