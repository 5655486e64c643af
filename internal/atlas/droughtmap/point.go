package droughtmap

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
)

// Question is a checked request, to be asked at any number of places.
type Question struct {
	maps    *Maps
	level   *level
	periods hydro.Periods
	areaKM2 float64
	beyond  note.List // of the return periods that are not mapped
}

// Ask checks the level. Of the return periods it keeps those that are mapped; nil gives the usual ones.
func (m *Maps) Ask(given map[string]string, periods hydro.Periods, areaKM2 float64) (*Question, error) {
	settings, err := layer.ResolveOwn(given, m.level)
	if err != nil {
		return nil, err
	}
	periods, beyond := layer.Within(periods, returnPeriods, group)
	return &Question{m, m.levelOf(settings), periods, areaKM2, beyond}, nil
}

// Answer is the drought section of a point's document. What the records do not give is null.
type Answer struct {
	Level         int              `json:"level"`
	Gauges        int              `json:"gauges"`
	ReturnPeriods hydro.Periods    `json:"return_periods"`
	Deficit       *layer.Quantiles `json:"deficit_mm"`
	Volume        *layer.Quantiles `json:"deficit_1000m3"` // null without an area
	Duration      *layer.Quantiles `json:"duration_days"`
	Exceedance    struct {
		Deficit  *Chances `json:"deficit_mm"`
		Duration *Chances `json:"duration_days"`
	} `json:"exceedance"`
	Month *layer.Quantiles `json:"month"` // chances, from January
	Count *layer.Estimate  `json:"count"`
}

// Chances are the yearly chances of passing each threshold.
type Chances struct {
	Thresholds []float64 `json:"thresholds"`
	layer.Quantiles
}

// At answers at a basin's centre, with nil where there is no data.
func (q *Question) At(at orb.Point) (*Answer, note.List) {
	if !q.maps.mask.Contains(at) {
		return nil, note.List{layer.NotCovered(group, q.maps.mask, at)}
	}
	l := q.level
	a := &Answer{Level: l.Percent, Gauges: l.Gauges, ReturnPeriods: q.periods, Deficit: l.Deficit.byPeriod(at, q.periods)}
	a.Exceedance.Deficit = &Chances{l.DeficitChance.Rungs, *l.DeficitChance.everyRung(at)}
	if l.Duration != nil {
		a.Duration, a.Exceedance.Duration = l.Duration.byPeriod(at, q.periods), &Chances{l.DurationChance.Rungs, *l.DurationChance.everyRung(at)}
	}
	if l.Month != nil {
		a.Month = l.Month.everyRung(at)
	}
	if l.Count != nil {
		p := l.Count.surface(1).At(at)
		a.Count = &layer.Estimate{Value: output.Round(p.Value), Lower: output.Round(p.Lower), Upper: output.Round(p.Upper), SD: output.Round(p.SD)}
	}
	if q.areaKM2 > 0 {
		a.Volume = a.Deficit.Times(q.areaKM2)
	}
	return a, slices.Concat(q.beyond, l.Deficit.Models[len(l.Deficit.Models)-1].Cautions(), note.List{meaning})
}

func (l *ladder) byPeriod(at orb.Point, periods hydro.Periods) *layer.Quantiles {
	if slices.Equal(periods, returnPeriods) {
		return l.everyRung(at)
	}
	q := &layer.Quantiles{Value: []output.Number{}, Lower: []output.Number{}, Upper: []output.Number{}}
	for _, period := range periods {
		p := l.surface(float64(period)).At(at)
		q.Add(p.Value, p.Lower, p.Upper)
	}
	return q
}

// Rows gives the design values and the count, one number a row.
func (a *Answer) Rows() []layer.Row {
	titled := func(title locale.Text) locale.Text { return locale.T("%s, Q%d", title, a.Level) }
	rows := a.Deficit.Rows(deficitID, titled(deficitTitle), "mm", a.ReturnPeriods)
	if a.Volume != nil {
		rows = append(rows, a.Volume.Rows(deficitID+"-volume", titled(deficitTitle), "1000 m³", a.ReturnPeriods)...)
	}
	if a.Duration != nil {
		rows = append(rows, a.Duration.Rows(durationID, titled(durationTitle), "d", a.ReturnPeriods)...)
	}
	if c := a.Count; c != nil {
		rows = append(rows, layer.Row{Quantity: countID, Title: titled(countTitle), Value: c.Value, Lower: c.Lower, Upper: c.Upper})
	}
	return rows
}
