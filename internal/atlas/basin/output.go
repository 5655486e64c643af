package basin

import (
	"cmp"
	"math"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/atlas/rainmap"
	"github.com/isoyeta/isoyeta/internal/chart"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
)

// Table returns the one that is Shown.
func (a *Answer) Table() (*output.Table, error) {
	switch a.Shown {
	case "hpdt":
		return a.depthRows(), nil
	case "thiessen":
		t := output.NewTable("id", "name", "lon", "lat", "weight")
		for _, s := range cmp.Or(a.Thiessen, &Thiessen{}).Stations {
			t.Add(s.ID, s.Name, s.Lon, s.Lat, s.Weight)
		}
		return t, nil
	}
	t := output.NewTable("return_period_years", "hour", "rain_mm", "excess_mm", "flow_m3s")
	for _, d := range a.Designs() {
		d.addOrdinates(t)
	}
	return t, nil
}

func (a *Answer) depthRows() *output.Table {
	h := cmp.Or(a.Hpdt, &Hpdt{})
	rows, t := h.RowsOf("hpdt", h.Bands), h.Table
	if a.Thiessen != nil {
		t.Value = a.Thiessen.Value
		rows = append(rows, t.RowsOf("thiessen", rainmap.Bands{})...)
	}
	return layer.RowTable(rows)
}

// addOrdinates gives, at the end of each step, the rain that fell in it and the flow.
func (d Design) addOrdinates(t *output.Table) {
	s := d.Storm
	first, last, hours := 1, len(s.BlocksMM), s.StepHours
	if d.Flood != nil {
		first, last, hours = 0, len(d.Flood.M3S)-1, d.Flood.StepHours
	}
	parts := math.Round(s.StepHours / hours)
	for step := first; step <= last; step++ {
		rain, excess, flow := 0.0, math.NaN(), math.NaN()
		if block := (step - 1) / int(parts); step > 0 && block < len(s.BlocksMM) {
			rain = s.BlocksMM[block] / parts
		}
		if s.RunoffCoefficient > 0 {
			excess = rain * s.RunoffCoefficient
		}
		if d.Flood != nil {
			flow = d.Flood.M3S[step]
		}
		t.Add(s.ReturnPeriod, math.Round(float64(step)*hours*1e9)/1e9, rain, excess, flow)
	}
}

// Chart draws the "flood", or else the storm.
func (a *Answer) Chart(name string) (chart.Chart, error) {
	if a.Storm == nil {
		return chart.Chart{}, note.Refusef("chart", "there is no storm to draw, since the rainfall maps cover none of the basin")
	}
	if name == "flood" && a.Flood == nil {
		return chart.Chart{}, note.Refusef("chart", "there is no flood to draw without a channel, stream orders and a runoff coefficient")
	}
	var storms []chart.Hyetograph
	var floods []chart.Flow
	for _, d := range a.Designs() {
		s := d.Storm
		label := locale.T("%g years: %.0f mm", s.ReturnPeriod, s.DepthMM)
		storms = append(storms, chart.Hyetograph{Name: label.In(a.lang), MM: s.BlocksMM})
		if f := d.Flood; f != nil {
			label = locale.T("%g-year rain: %s m³/s, %s hm³", s.ReturnPeriod, output.Round(f.PeakM3S), output.Round(f.VolumeHM3))
			flow := chart.Flow{Name: label.In(a.lang), M3S: f.M3S}
			for step := range f.M3S {
				flow.Days = append(flow.Days, float64(step)*f.StepHours/24)
			}
			floods = append(floods, flow)
		}
	}
	if name == "flood" {
		title := locale.T("Direct runoff from the %s design storm", a.Storm.Duration)
		return chart.Hydrographs(title.In(a.lang), floods, a.lang), nil
	}
	if a.Storm.ExcessMM != nil && len(storms) == 1 {
		label := locale.T("Excess: %.0f mm", a.Storm.ExcessDepthMM)
		storms = append(storms, chart.Hyetograph{Name: label.In(a.lang), MM: a.Storm.ExcessMM})
	}
	title := locale.T("Design storm of %s", a.Storm.Duration)
	return chart.Storms(title.In(a.lang), a.Storm.Step.String(), a.Storm.StepHours, storms, a.lang), nil
}

// Captions says what the Table has no place for.
func (a *Answer) Captions() (captions []locale.Text) {
	for _, meaning := range a.Meanings {
		captions = append(captions, locale.Plain(meaning))
	}
	return captions
}
