package cli

import (
	"bufio"
	"fmt"
	"io"
	"strconv"

	"github.com/isoyeta/isoyeta/internal/atlas/basin"
	"github.com/isoyeta/isoyeta/internal/hydro/storm"
	"github.com/isoyeta/isoyeta/internal/output"
)

// basinPrinter leaves errors to its writer, which keeps the first.
type basinPrinter struct {
	out *bufio.Writer
	*basin.Answer
}

func printBasin(w io.Writer, a *basin.Answer) error {
	p := basinPrinter{bufio.NewWriter(w), a}
	p.heading()
	if a.Hpdt != nil {
		p.rainfall()
		p.storms()
	}
	p.streams()
	if a.Flood != nil {
		p.floods()
	}
	for i, note := range a.Notes {
		if i == 0 {
			fmt.Fprintln(p.out)
		}
		fmt.Fprintln(p.out, note)
	}
	return p.out.Flush()
}

func (p basinPrinter) section(t table, title string, args ...any) {
	fmt.Fprintf(p.out, "\n"+title+"\n", args...)
	if t != nil {
		_ = t.writeAligned(p.out)
	}
}

func (p basinPrinter) heading() {
	fmt.Fprint(p.out, "Basin")
	if p.AreaKM2.Known() {
		fmt.Fprintf(p.out, " of %s km²", output.RoundTo(float64(p.AreaKM2), 1))
	}
	if at := p.Centroid; at != nil {
		fmt.Fprintf(p.out, " around lon %.3f, lat %.3f", at[0], at[1])
	}
	if p.Covered.Known() {
		fmt.Fprintf(p.out, ", %s%% covered by the rainfall maps (edition %s).\n", rounded(100*float64(p.Covered)), p.Edition)
	} else {
		fmt.Fprintln(p.out, " with its rainfall from a table.")
	}
}

func (p basinPrinter) rainfall() {
	h := p.Hpdt
	t := table{{"duration", ""}}
	for _, period := range h.ReturnPeriods {
		t[0] = append(t[0], output.FormatNumber(period))
	}
	add := func(duration, label string, numbers []output.Number) {
		row := []string{duration, label}
		for _, n := range numbers {
			row = append(row, n.String())
		}
		t.add(row...)
	}
	if p.Thiessen == nil {
		for d, duration := range h.Durations {
			add(duration, "", h.Value[d])
		}
		p.section(t, "Areal rainfall (mm), by return period in years")
		return
	}
	for d, duration := range h.Durations {
		add(duration, "surface", h.Value[d])
		if duration == p.Storm.Duration {
			add("", "  lower", h.Lower[d])
			add("", "  upper", h.Upper[d])
		}
		add("", "Thiessen", p.Thiessen.Value[d])
	}
	p.section(t, "Areal rainfall (mm), by return period in years: the mean of the surface, and by Thiessen weights.\nBounds are of a 90%% interval, shown for the storm's duration.")
	t = table{{"station", "name", "weight"}}
	for _, s := range p.Thiessen.Stations {
		t.add(s.ID, s.Name, fmt.Sprintf("%.4f", s.Weight))
	}
	p.section(t, "Thiessen weights")
}

func (p basinPrinter) storms() {
	const listed = 24 // blocks, around the largest
	s, designs := p.Storm, p.Designs()
	from := max(0, (len(s.BlocksMM)-listed)/2)
	t := table{{"hours"}}
	for i := from; i < min(from+listed, len(s.BlocksMM)); i++ {
		t.add(rounded(float64(i)*s.StepHours) + " to " + rounded(float64(i+1)*s.StepHours))
	}
	t.add("whole storm")
	column := func(name string, blocks []float64, total float64) {
		t[0] = append(t[0], name)
		for row := 1; row < len(t)-1; row++ {
			t[row] = append(t[row], fmt.Sprintf("%.2f", blocks[from+row-1]))
		}
		t[len(t)-1] = append(t[len(t)-1], fmt.Sprintf("%.2f", total))
	}
	for _, d := range designs {
		if column(fmt.Sprintf("%g-year rain", d.Storm.ReturnPeriod), d.Storm.BlocksMM, d.Storm.DepthMM); s.ExcessMM != nil {
			column("excess", d.Storm.ExcessMM, d.Storm.ExcessDepthMM)
		}
	}
	source := map[string]string{"surface": "the mean of the surface", "thiessen": "the Thiessen depths", "table": "the table"}[s.Method]
	p.section(t, "Design storm (mm) of %s in alternating blocks of %s, from %s", s.Duration, s.Step, source)
	if len(s.BlocksMM) > listed {
		fmt.Fprintf(p.out, "These are the middle %d of %d blocks; --format csv gives all.\n", listed, len(s.BlocksMM))
	}
}

func (p basinPrinter) streams() {
	if c := p.Channel; c != nil {
		p.section(nil, "Main channel: %s km, Taylor-Schwarz slope %s, Kirpich time of concentration %s h, velocity %s m/s",
			rounded(c.LengthM/1000), rounded(c.Slope), rounded(c.KirpichHours), rounded(c.VelocityMS))
	}
	if p.Orders == nil {
		return
	}
	t := table{{"order", "streams", "mean_length_m", "mean_area_km2", "theta"}}
	for i, o := range p.Orders {
		share := ""
		if p.Unit != nil {
			share = fmt.Sprintf("%.3f", p.Unit.Start[i])
		}
		t.add(strconv.Itoa(i+1), strconv.Itoa(o.Count), output.RoundTo(o.LengthM, 1).String(), rounded(o.AreaKM2), share)
	}
	if p.Unit != nil {
		p.section(t, "Strahler orders; theta is the share of the basin that drains straight into each")
	} else {
		p.section(t, "Strahler orders")
	}
	if h := p.Horton; h != nil {
		fmt.Fprintf(p.out, "Horton ratios: bifurcation %.2f, length %.2f, area %.2f\n", h.RB, h.RL, h.RA)
	}
}

func (p basinPrinter) floods() {
	t := table{{"rain_years", "peak_m3s", "at_hour", "volume_hm3", "triangular_peak_m3s", "velocity_free_peak_m3s"}}
	peak := func(b *storm.Burst) string {
		if b == nil {
			return ""
		}
		return rounded(b.PeakM3S)
	}
	for _, d := range p.Designs() {
		f := d.Flood
		t.add(output.FormatNumber(d.Storm.ReturnPeriod), rounded(f.PeakM3S), rounded(f.PeakHour), rounded(f.VolumeHM3), peak(f.Triangular), peak(f.VelocityFree))
	}
	p.section(t, "Flood by the geomorphological unit hydrograph: runoff coefficient %g, velocity %s m/s, mean travel time %s h",
		p.Storm.RunoffCoefficient, rounded(p.Unit.VelocityMS), rounded(p.Unit.MeanTravelHours))
}
