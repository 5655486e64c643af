package basin

import (
	"fmt"
	"slices"

	"github.com/isoyeta/isoyeta/internal/hydro/storm"
	"github.com/isoyeta/isoyeta/internal/output"
)

type page struct {
	*output.Page
	*Answer
}

// Page lays the answer out.
func (a *Answer) Page(out *output.Page) {
	p := page{out, a}
	p.heading()
	if a.Hpdt != nil {
		p.rainfall()
		p.storms()
	}
	p.streams()
	if a.Flood != nil {
		p.floods()
	}
	for i, meaning := range a.Meanings {
		if i == 0 {
			p.Linef("")
		}
		p.Linef("%s", meaning)
	}
}

func (p page) heading() {
	basin := "Basin"
	if p.AreaKM2.Known() {
		basin += fmt.Sprintf(" of %s km²", output.RoundTo(float64(p.AreaKM2), 1))
	}
	if at := p.Centroid; at != nil {
		basin += fmt.Sprintf(" around lon %.3f, lat %.3f", at[0], at[1])
	}
	if p.Covered.Known() {
		p.Linef("%s, %s%% covered by the rainfall maps (edition %s).", basin, output.Round(100*float64(p.Covered)), p.Edition)
	} else {
		p.Linef("%s with its rainfall from a table.", basin)
	}
}

func (p page) rainfall() {
	h := p.Hpdt
	t := output.ByPeriod("", h.ReturnPeriods, "duration", "")
	add := func(duration any, label string, numbers []output.Number) {
		t.Add(output.Cells(numbers, duration, label)...)
	}
	if p.Thiessen == nil {
		for d, duration := range h.Durations {
			add(duration, "", h.Value[d])
		}
		p.Section(t, "Areal rainfall (mm), by return period in years")
		return
	}
	for d, duration := range h.Durations {
		add(duration, "surface", h.Value[d])
		if duration == p.Storm.Duration {
			add("", "  design", h.Design[d])
			add("", "  lower", h.Lower[d])
			add("", "  upper", h.Upper[d])
		}
		add("", "Thiessen", p.Thiessen.Value[d])
	}
	p.Section(t, "Areal rainfall (mm), by return period in years: the mean of the surface, and by Thiessen weights.\nBounds are of a 90%% interval, shown for the storm's duration.")
	t = output.NewTable("station", "name", "weight")
	for _, s := range p.Thiessen.Stations {
		t.Add(s.ID, s.Name, fmt.Sprintf("%.4f", s.Weight))
	}
	p.Section(t, "Thiessen weights")
}

func (p page) storms() {
	const listed = 24 // blocks, around the largest
	s, designs := p.Storm, p.Designs()
	from := max(0, (len(s.BlocksMM)-listed)/2)
	t := output.NewTable("hours")
	for i := from; i < min(from+listed, len(s.BlocksMM)); i++ {
		t.Add(fmt.Sprintf("%s to %s", output.Round(float64(i)*s.StepHours), output.Round(float64(i+1)*s.StepHours)))
	}
	t.Add("whole storm")
	column := func(name string, blocks []float64, total float64) {
		t.AddColumns(name)
		for row, mm := range append(slices.Clone(blocks[from:from+len(t.Rows)-1]), total) {
			t.Rows[row] = append(t.Rows[row], fmt.Sprintf("%.2f", mm))
		}
	}
	for _, d := range designs {
		if column(fmt.Sprintf("%g-year rain", d.Storm.ReturnPeriod), d.Storm.BlocksMM, d.Storm.DepthMM); s.ExcessMM != nil {
			column("excess", d.Storm.ExcessMM, d.Storm.ExcessDepthMM)
		}
	}
	source := map[string]string{"surface": "the mean of the surface", "thiessen": "the Thiessen depths", "table": "the table"}[s.Method]
	p.Section(t, "Design storm (mm) of %s in alternating blocks of %s, from %s", s.Duration, s.Step, source)
	if len(s.BlocksMM) > listed {
		p.Linef("These are the middle %d of %d blocks; {format=csv} gives all.", listed, len(s.BlocksMM))
	}
}

func (p page) streams() {
	if c := p.Channel; c != nil {
		p.Headingf("Main channel: %s km, Taylor-Schwarz slope %s, Kirpich time of concentration %s h, velocity %s m/s",
			output.Round(c.LengthM/1000), output.Round(c.Slope), output.Round(c.KirpichHours), output.Round(c.VelocityMS))
	}
	if p.Orders == nil {
		return
	}
	t := output.NewTable("order", "streams", "mean_length_m", "mean_area_km2", "theta")
	for i, o := range p.Orders {
		share := ""
		if p.Unit != nil {
			share = fmt.Sprintf("%.3f", p.Unit.Start[i])
		}
		t.Add(i+1, o.Count, output.RoundTo(o.LengthM, 1).String(), output.Round(o.AreaKM2), share)
	}
	if p.Unit != nil {
		p.Section(t, "Strahler orders; theta is the share of the basin that drains straight into each")
	} else {
		p.Section(t, "Strahler orders")
	}
	if h := p.Horton; h != nil {
		p.Linef("Horton ratios: bifurcation %.2f, length %.2f, area %.2f", h.RB, h.RL, h.RA)
	}
}

func (p page) floods() {
	t := output.NewTable("rain_years", "peak_m3s", "at_hour", "volume_hm3", "triangular_peak_m3s", "velocity_free_peak_m3s")
	peak := func(b *storm.Burst) any {
		if b == nil {
			return nil
		}
		return output.Round(b.PeakM3S)
	}
	for _, d := range p.Designs() {
		f := d.Flood
		t.Add(d.Storm.ReturnPeriod.String(), output.Round(f.PeakM3S), output.Round(f.PeakHour), output.Round(f.VolumeHM3), peak(f.Triangular), peak(f.VelocityFree))
	}
	p.Section(t, "Flood by the geomorphological unit hydrograph: runoff coefficient %g, velocity %s m/s, mean travel time %s h",
		p.Storm.RunoffCoefficient, output.Round(p.Unit.VelocityMS), output.Round(p.Unit.MeanTravelHours))
}
