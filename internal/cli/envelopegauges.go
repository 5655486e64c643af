package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/isoyeta/isoyeta/internal/hydro/envelope"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/network/river"
	"github.com/isoyeta/isoyeta/internal/records/flowfile"
)

// envelopeGauge is a gauge that has a drainage area.
type envelopeGauge struct {
	ID           string                       `json:"id"`
	Name         string                       `json:"name,omitempty"`
	AreaKM2      float64                      `json:"area_km2"`
	Record       *envelope.Flood              `json:"record,omitempty"`
	RecordSource string                       `json:"record_source,omitempty"`
	Coefficients map[envelope.Formula]float64 `json:"record_coefficients,omitempty"`
	Years        int                          `json:"annual_peaks"`
	Gumbel       *envelope.Gumbel             `json:"gumbel_m3s,omitempty"`
	Quantiles    []gaugeQuantile              `json:"quantiles,omitempty"`
	Flags        []string                     `json:"flags,omitempty"`

	peaks []envelope.Flood // above zero
}

type gaugeQuantile struct {
	ReturnPeriod float64 `json:"return_period"`
	M3S          float64 `json:"flood_m3s"`
	Source       string  `json:"source"` // file, interpolated or gumbel
}

func newEnvelopeGauge(from river.Gauge, periods []float64) (envelopeGauge, error) {
	g := envelopeGauge{ID: from.ID, Name: from.Name, AreaKM2: from.AreaKM2, Years: len(from.Peaks), Flags: from.Flags}
	if err := envelope.CheckArea(g.AreaKM2); err != nil {
		return g, err
	}
	if largest, ok := from.Largest(); ok && largest.M3S != 0 {
		if err := envelope.Check(largest.M3S, g.AreaKM2); err != nil {
			return g, err
		}
		g.Record = &envelope.Flood{Gauge: g.ID, Year: largest.Year, M3S: largest.M3S, AreaKM2: g.AreaKM2}
		if from.RecordFlood != nil && from.RecordFlood.M3S == largest.M3S {
			g.RecordSource = from.RecordSource
		}
		g.Coefficients = map[envelope.Formula]float64{}
		for _, f := range envelope.Formulas() {
			g.Coefficients[f] = f.Coefficient(largest.M3S, g.AreaKM2)
		}
	}
	var flows []float64
	for _, p := range from.Peaks {
		if flows = append(flows, p.M3S); p.M3S != 0 { // a dry year counts in the law, but has no coefficient
			g.peaks = append(g.peaks, envelope.Flood{Gauge: g.ID, Year: p.Year, M3S: p.M3S, AreaKM2: g.AreaKM2})
		}
	}
	if law, err := envelope.FitGumbel(flows); err == nil {
		g.Gumbel = &law
	}
	for _, T := range periods {
		q, ok := tabulatedQuantile(from.Quantiles, T)
		if !ok && g.Gumbel != nil {
			q, ok = gaugeQuantile{T, max(0, g.Gumbel.Quantile(T)), "gumbel"}, true
		}
		if ok {
			g.Quantiles = append(g.Quantiles, q)
		}
	}
	return g, nil
}

// tabulatedQuantile interpolates on Gumbel paper, and does not extrapolate.
func tabulatedQuantile(given []flowfile.Quantile, T float64) (gaugeQuantile, bool) {
	given = slices.SortedFunc(slices.Values(given), func(a, b flowfile.Quantile) int { return cmp.Compare(a.ReturnPeriod, b.ReturnPeriod) })
	i := slices.IndexFunc(given, func(q flowfile.Quantile) bool { return q.ReturnPeriod >= T })
	if i >= 0 && given[i].ReturnPeriod == T {
		return gaugeQuantile{T, given[i].M3S, "file"}, true
	}
	if i < 1 || given[i-1].ReturnPeriod <= 1 {
		return gaugeQuantile{}, false
	}
	low, high, y := given[i-1], given[i], frequency.GumbelVariate
	share := (y(T) - y(low.ReturnPeriod)) / (y(high.ReturnPeriod) - y(low.ReturnPeriod))
	return gaugeQuantile{T, low.M3S + share*(high.M3S-low.M3S), "interpolated"}, true
}

// takeGauges keeps those with an area, and says what weakens them.
func (r *envelopeResult) takeGauges(read []river.Gauge) error {
	var noArea, dailyMeans, short, unfitted []string
	for _, from := range read {
		if math.IsNaN(from.AreaKM2) {
			noArea = append(noArea, from.ID)
			continue
		}
		g, err := newEnvelopeGauge(from, r.ReturnPeriods)
		if err != nil {
			return fmt.Errorf("%s, gauge %s: %w", from.Source, printable(from.ID), err)
		}
		r.Gauges = append(r.Gauges, g)
		if from.DailyMeans {
			dailyMeans = append(dailyMeans, g.ID)
		}
		if g.Gumbel == nil && g.Years > 0 {
			unfitted = append(unfitted, g.ID)
		} else if g.Gumbel != nil && g.Years < envelope.ShortRecord {
			short = append(short, g.ID)
		}
	}
	if len(r.Gauges) == 0 {
		return errors.New("no gauge has both a flow and a drainage area; add a column area_km2, or give the areas with --stations")
	}
	r.warnOfGauges("set aside for want of a drainage area (see --stations)", noArea)
	r.warnOfGauges("peaks are daily means, which understate the instantaneous peak", dailyMeans)
	r.warnOfGauges(fmt.Sprintf("Gumbel fits and trends rest on under %d years", envelope.ShortRecord), short)
	r.warnOfGauges(fmt.Sprintf("no Gumbel fit, for want of %d annual peaks that are not all equal", envelope.FewestYears), unfitted)
	return nil
}
