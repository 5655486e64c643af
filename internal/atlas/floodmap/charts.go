package floodmap

import (
	"github.com/isoyeta/isoyeta/internal/chart"
	"github.com/isoyeta/isoyeta/internal/locale"
)

// Chart draws the region's curves over its gauges' floods.
func (e *Envelope) Chart(lang locale.Lang) (chart.Chart, bool) {
	var curves []chart.EnvelopeCurve
	for _, c := range e.curves() {
		curves = append(curves, chart.EnvelopeCurve{Name: c.formula.Name(), Flood: c.flood})
	}
	var area float64
	if e.AreaKM2.Known() {
		area = float64(e.AreaKM2)
	}
	return chart.Envelopes(envelopesTitle.In(lang), e.floods, curves, area, lang), curves != nil
}
