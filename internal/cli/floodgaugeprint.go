package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/isoyeta/isoyeta/internal/chart"
	"github.com/isoyeta/isoyeta/internal/hydro/flood"
	"github.com/isoyeta/isoyeta/internal/locale"
)

// gaugeEventColumns are named as a table of events is read.
var gaugeEventColumns = []struct {
	name, title string
	of          func(flood.Event) float64
}{
	{"peak_total_m3s", "Peak m³/s", func(e flood.Event) float64 { return e.TotalM3S }},
	{"base_flow_m3s", "Base m³/s", func(e flood.Event) float64 { return e.BaseM3S }},
	{"peak_direct_m3s", "Direct m³/s", func(e flood.Event) float64 { return e.PeakM3S }},
	{"volume_rise_hm3", "Rise hm³", func(e flood.Event) float64 { return e.RiseHM3 }},
	{"volume_fall_hm3", "Fall hm³", func(e flood.Event) float64 { return e.FallHM3 }},
	{"volume_direct_hm3", "Direct hm³", func(e flood.Event) float64 { return e.DirectHM3 }},
	{"volume_base_hm3", "Base hm³", func(e flood.Event) float64 { return e.BaseHM3 }},
	{"time_to_peak_d", "Rise days", func(e flood.Event) float64 { return e.RiseDays }},
	{"recession_time_d", "Fall days", func(e flood.Event) float64 { return e.FallDays }},
}

func gaugeEventJSON(e flood.Event) map[string]any {
	fields := map[string]any{"year": e.Year}
	for _, c := range gaugeEventColumns {
		if v := c.of(e); !math.IsNaN(v) {
			fields[c.name] = v
		}
	}
	if e.DirectM3S != nil {
		fields["start"], fields["direct_flow_m3s"] = e.Start.Format(time.DateOnly), e.DirectM3S
	}
	return fields
}

func gaugeExact(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }

// gaugeKnown leaves blank what a design lacks.
func gaugeKnown(v float64, spell func(float64) string) string {
	if v == 0 {
		return ""
	}
	return spell(v)
}

func (cmd *floodGaugeCommand) print(c *console, r *gaugeResult) error {
	switch cmd.Format.Format {
	case "json":
		return printJSON(c.out, r)
	case "csv":
		if c.notef("%s", r.FlowNote); cmd.Events {
			return r.eventTable(true).writeCSV(c.out)
		}
		for _, t := range r.Techniques {
			if len(t.Designs) > 0 {
				c.notef("%s: %s.", t.ID, t.Meaning)
			}
			if t.Lacks != "" {
				c.warn(t.ID + " " + gaugeLacks(t))
			}
		}
		return r.ordinateTable().writeCSV(c.out)
	}
	return r.writeText(c.out, cmd.Events)
}

func (r *gaugeResult) eventTable(asCSV bool) table {
	t := table{{"Year", "Start"}}
	spell := rounded
	if asCSV {
		t, spell = table{{"gauge_id", "year", "start"}}, gaugeExact
	}
	for _, e := range r.events {
		row := []string{strconv.Itoa(e.Year), ""}
		if e.DirectM3S != nil {
			row[1] = e.Start.Format(time.DateOnly)
		}
		for _, c := range gaugeEventColumns {
			if row = append(row, ""); !math.IsNaN(c.of(e)) {
				row[len(row)-1] = spell(c.of(e))
			}
		}
		if asCSV { // the flag tells whoever reads the file back what kind of flow it holds
			row = slices.Concat([]string{r.ID}, row, []string{map[bool]string{true: "daily_means"}[r.DailyMeans]})
		}
		t.add(row...)
	}
	for _, c := range gaugeEventColumns {
		t[0] = append(t[0], map[bool]string{true: c.name, false: c.title}[asCSV])
	}
	if asCSV {
		t[0] = append(t[0], "flags")
	}
	return t
}

func (r *gaugeResult) ordinateTable() table {
	out := table{{"technique", "probability", "return_period", "includes_base_flow", "time_d", "flow_m3s"}}
	for _, t := range r.Techniques {
		for _, d := range t.Designs {
			for i, day := range d.Days {
				out.add(t.ID, gaugeKnown(d.Probability, gaugeExact), gaugeExact(d.ReturnPeriod), strconv.FormatBool(t.BaseFlow), gaugeExact(day), gaugeExact(d.M3S[i]))
			}
		}
	}
	return out
}

// gaugeLacks adds the flags that would supply what a technique lacks.
func gaugeLacks(t flood.Technique) string {
	return strings.NewReplacer(
		"length and slope", "length and slope (--channel-length, --channel-slope)",
		"a time to peak", "a time to peak (--time-to-peak)", "a recession time", "a recession time (--recession-time)",
	).Replace(t.Lacks)
}

func gaugeDesignName(t flood.Technique, d flood.Design) string {
	if d.Probability == 0 {
		return t.Name
	}
	return fmt.Sprintf("%s, p = %.2f", t.Name, d.Probability)
}

func (r *gaugeResult) designTable() table {
	out := table{{"T years", "Technique", "Peak m³/s", "Volume hm³", "Rise hm³", "Fall hm³", "Rise days", "Fall days", "Base flow"}}
	days := func(v float64) string { return fmt.Sprintf("%.2f", v) }
	for _, T := range r.periods {
		for _, t := range r.Techniques {
			for _, d := range t.Designs {
				name, base := gaugeDesignName(t, d), "left out"
				if d.LikeWorst {
					name += " *"
				}
				if t.BaseFlow {
					base = "included"
				}
				if d.ReturnPeriod == T {
					out.add(gaugeExact(T), name, rounded(d.PeakM3S), gaugeKnown(d.VolumeHM3, rounded), gaugeKnown(d.RiseHM3, rounded),
						gaugeKnown(d.FallHM3, rounded), gaugeKnown(d.RiseDays, days), gaugeKnown(d.FallDays, days), base)
				}
			}
		}
	}
	return out
}

// meanTable has a row per duration, or only a header if no technique gives d-day means.
func (r *gaugeResult) meanTable() table {
	out := table{{"Days"}}
	var columns [][]float64
	longest := 0
	for _, T := range r.periods {
		for _, t := range r.Techniques {
			for _, d := range t.Designs {
				if d.ReturnPeriod == T && d.MeanM3S != nil {
					out[0], columns, longest = append(out[0], fmt.Sprintf("%s T=%g", t.ID, T)), append(columns, d.MeanM3S), max(longest, len(d.MeanM3S))
				}
			}
		}
	}
	for day := range longest {
		row := []string{strconv.Itoa(day + 1)}
		for _, means := range columns {
			if row = append(row, ""); day < len(means) {
				row[len(row)-1] = rounded(means[day])
			}
		}
		out.add(row...)
	}
	return out
}

func (r *gaugeResult) title() string { return printable(cmp.Or(r.Name, "Gauge "+r.ID)) }

func (r *gaugeResult) writeText(w io.Writer, events bool) error {
	var b strings.Builder
	b.WriteString(r.title())
	if n := len(r.events); n > 0 {
		fmt.Fprintf(&b, ": the largest floods of %d years, %d to %d", n, r.events[0].Year, r.events[n-1].Year)
	}
	fmt.Fprintf(&b, "\n%s\n\n", r.FlowNote)
	main := r.designTable()
	if events {
		main = r.eventTable(false)
	}
	err := main.writeAligned(&b)
	if means := r.meanTable(); len(means) > 1 {
		b.WriteString("\nHighest mean flow by duration, m³/s, base flow included\n")
		err = cmp.Or(err, means.writeAligned(&b))
	}
	for _, t := range r.Techniques {
		writeGaugeTechnique(&b, t)
	}
	b.WriteString("\nPeak-volume relation of direct runoff\n")
	if p := r.PeakVolume; p != nil {
		fmt.Fprintf(&b, "  Peak = %.4g × volume^%.3f, in m³/s and hm³; R² %.2f over %d floods. A linear basin has an exponent of 1.\n", p.PeakAt(1), p.Slope, p.R2, p.N)
	} else {
		fmt.Fprintf(&b, "  It %s.\n", r.PeakVolumeLacks)
	}
	_, writeErr := io.WriteString(w, b.String())
	return cmp.Or(err, writeErr)
}

func writeGaugeTechnique(b *strings.Builder, t flood.Technique) {
	fmt.Fprintf(b, "\n%s (%s)\n", t.Name, t.ID)
	if len(t.Designs) > 0 {
		fmt.Fprintf(b, "  T: %s.\n  From %d years: %s.\n", t.Meaning, t.Years, strings.ReplaceAll(t.Basis, "; ", ";\n    "))
	}
	var volumes []string
	for _, d := range t.Designs {
		if d.FittedHM3 > 0 {
			volumes = append(volumes, fmt.Sprintf("%s hm³ at %g years", rounded(d.FittedHM3), d.ReturnPeriod))
		}
	}
	if volumes != nil {
		fmt.Fprintf(b, "  A law fitted to the direct volumes gives %s.\n", strings.Join(volumes, ", "))
	}
	if t.Lacks != "" {
		fmt.Fprintf(b, "  It %s.\n", gaugeLacks(t))
	}
}

// plot compares the techniques at the longest return period, or shows all the floods of a single technique.
func (cmd *floodGaugeCommand) plot(r *gaugeResult) (chart.Chart, error) {
	if cmd.Events && r.PeakVolume == nil {
		return chart.Chart{}, errors.New("there is nothing to draw: the peak-volume relation " + r.PeakVolumeLacks)
	} else if cmd.Events {
		return chart.PeakVolume(r.title()+": peak and volume of each year's flood", r.events, *r.PeakVolume, locale.English), nil
	}
	longest, single := slices.Max(r.periods), len(r.Techniques) == 1
	title := fmt.Sprintf("%s: %g-year floods", r.title(), longest)
	if single {
		title = r.title() + ": " + r.Techniques[0].Name
	}
	var flows []chart.Flow
	var lacks []string
	for _, t := range r.Techniques {
		lacks = append(lacks, t.ID+" "+gaugeLacks(t))
		for _, d := range t.Designs {
			name := gaugeDesignName(t, d)
			if single {
				name = fmt.Sprintf("%g years%s", d.ReturnPeriod, strings.TrimPrefix(name, t.Name))
			}
			if t.BaseFlow {
				name += ", with base flow"
			}
			if d.Days != nil && (single || d.ReturnPeriod == longest && (d.Probability == 0 || d.LikeWorst)) {
				flows = append(flows, chart.Flow{Name: name, Days: d.Days, M3S: d.M3S})
			}
		}
	}
	if flows == nil {
		return chart.Chart{}, errors.New("there is no hydrograph to draw:\n  " + strings.Join(lacks, "\n  "))
	}
	if r.DailyMeans {
		title += ", from daily means"
	}
	return chart.Hydrographs(title, flows, locale.English), nil
}
