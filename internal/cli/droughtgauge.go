package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/chart"
	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/network/river"
	"github.com/isoyeta/isoyeta/internal/records/flowfile"
)

type droughtGaugeFlags struct {
	Gauge    string `group:"One gauge" placeholder:"ID" help:"Analyse only this gauge, by id or name."`
	Show     string `group:"One gauge" enum:",design,events,annual,fits,synthetic" default:"" placeholder:"WHAT" help:"design (the default), events, annual, fits or synthetic. JSON holds them all."`
	Variable string `group:"One gauge" enum:",deficit,duration,timing" default:"" placeholder:"NAME" help:"What the chart draws: deficit (the default), duration or timing."`
}

// droughtGauge is all that is found at one gauge.
type droughtGauge struct {
	river.Gauge
	options  droughtOptions
	levels   []droughtLevel
	warnings []string
}

// droughtLevel has a series unless its years are nil, and an analysis unless it is refused.
type droughtLevel struct {
	drought.Series
	refused  error
	analysis drought.Analysis
	designs  []droughtDesign
}

func (l droughtLevel) name() string { return fmt.Sprint("Q", l.Level) }

// droughtDesign is the drought of a return period, NaN where unknown.
type droughtDesign struct {
	period, deficit, duration, midDay float64
	synthetic                         drought.Synthetic
	lacks                             error // why there is no synthetic drought
}

// withoutFloodRemarks leaves out what the reader says of annual peaks.
func withoutFloodRemarks(read *flowRecords) []string {
	ofFloods := map[string]bool{}
	for _, e := range read.job.Report {
		ofFloods[e.String()] = strings.Contains(e.Reason, "annual peak") || strings.Contains(e.Reason, "record flood")
	}
	return slices.DeleteFunc(read.warnings, func(w string) bool { return ofFloods[w] })
}

func (f droughtGaugeFlags) run(c *console, g river.Gauge, warnings []string, o droughtOptions) error {
	r := &droughtGauge{Gauge: g, options: o, warnings: append([]string{}, warnings...)}
	r.analyse()
	if c.warn(r.warnings...); !slices.ContainsFunc(r.levels, func(l droughtLevel) bool { return l.Years != nil || l.Events != nil }) {
		return fmt.Errorf("no level gives a series of droughts at gauge %s", printable(g.ID))
	}
	if f.Show == "events" && g.Daily == nil {
		return errors.New("single droughts come from daily flows; annual tables hold only each year's largest, which --show annual lists")
	}
	if err := r.print(c, f.Show); err != nil || o.output == "" {
		return err
	}
	plot := r.plot(f.Show, drought.Variable(cmp.Or(f.Variable, string(drought.Deficit))))
	if !slices.ContainsFunc(plot.Series, func(s chart.Series) bool { return len(s.X) > 0 }) {
		return fmt.Errorf("%s is not written, since there is nothing to draw; --show annual needs no fit", o.output)
	}
	return c.writeChart(o.output, plot)
}

func (r *droughtGauge) analyse() {
	if slices.Contains(r.Flags, flowfile.FlagRegulated) {
		r.warnings = append(r.warnings, "the river is regulated, so its low flows reflect how dams were run and may not follow a law of chance")
	}
	if r.Daily != nil && r.DroughtYears != nil {
		r.warnings = append(r.warnings, "the gauge has daily flows, so its annual table of droughts is not used")
	}
	var order []string
	saidOf := map[string][]string{} // the levels of which each warning holds
	for _, level := range r.options.levels {
		l, warnings := r.analyseLevel(level)
		r.levels = append(r.levels, l)
		for _, w := range warnings {
			if saidOf[w] = append(saidOf[w], l.name()); len(saidOf[w]) == 1 {
				order = append(order, w)
			}
		}
	}
	for _, w := range order {
		r.warnings = append(r.warnings, strings.Join(saidOf[w], ", ")+": "+w)
	}
}

func (r *droughtGauge) analyseLevel(level int) (l droughtLevel, warnings []string) {
	if l.Series, l.refused = r.Droughts(level, r.options.rules); l.refused == nil {
		warnings = l.Warnings()
		l.analysis, l.refused = drought.Analyse(l.Series)
	}
	if l.refused != nil {
		return l, append(warnings, l.refused.Error())
	}
	years := len(l.Years)
	if r.options.conditional {
		l.analysis, years = l.analysis.Conditional(), l.analysis.Deficit.N
	}
	a := l.analysis
	warnings = append(warnings, a.Warnings...)
	if days, _ := l.Values(drought.Timing); l.Daily && drought.Wraps(days) {
		warnings = append(warnings, fmt.Sprintf("--start-month sets the start of the year; this river's wettest month is %s", drought.WettestMonth(r.Daily.First, r.Daily.M3S)))
	}
	var impossible, crossing []string
	for i, T := range r.options.periods {
		d := droughtDesign{period: T, deficit: a.Deficit.AtReturnPeriod(T), duration: a.Duration.AtReturnPeriod(T), midDay: a.Timing.AtReturnPeriod(T)}
		d.synthetic, d.lacks = a.Synthetic(T)
		l.designs = append(l.designs, d)
		if d.deficit > drought.DayVolume*l.ThresholdM3S*d.duration {
			impossible = append(impossible, gaugeExact(T))
		}
		if slices.ContainsFunc(r.levels, func(higher droughtLevel) bool { return higher.designs != nil && higher.designs[i].deficit < d.deficit }) {
			crossing = append(crossing, gaugeExact(T))
		}
	}
	if impossible != nil {
		warnings = append(warnings, "for T = "+strings.Join(impossible, ", ")+" years the deficit is more than a dry river would lack in the duration; do not use the two as a pair")
	}
	if crossing != nil {
		warnings = append(warnings, "for T = "+strings.Join(crossing, ", ")+" years the deficit exceeds that of a higher threshold, which only separate fits can cause")
	}
	if limit := frequency.LongestSupported(years); slices.Max(r.options.periods) > limit {
		warnings = append(warnings, fmt.Sprintf("%d years say little of return periods beyond %.0f years", years, limit))
	}
	if math.IsNaN(l.ThresholdM3S) {
		warnings = append(warnings, "a synthetic drought needs the threshold flow; give it in a column threshold_m3s, or as q85_m3s, q90_m3s and q95_m3s in a list of gauges")
	}
	return l, warnings
}

// candidates are a variable's laws, the best first; none if it is not fitted.
func (l droughtLevel) candidates(v drought.Variable) []drought.Law {
	if !l.analysis.Law(v).Fitted() {
		return nil
	}
	x, _ := l.Values(v)
	laws := drought.Candidates(x)
	for i := range laws {
		laws[i].ZeroShare = l.analysis.Law(v).ZeroShare
	}
	return laws
}

func (r *droughtGauge) plot(show string, v drought.Variable) chart.Chart {
	const lang = locale.English
	title := cmp.Or(r.Name, r.ID) + ": "
	var series []drought.Series
	var curves []chart.DroughtCurve
	var synthetic []chart.DesignDrought
	var fitted droughtLevel // the first
	for _, l := range r.levels {
		series = append(series, l.Series)
		if law := l.analysis.Law(v); law.Fitted() {
			x, _ := l.Values(v)
			if curves = append(curves, chart.DroughtCurve{Name: l.name() + ": " + droughtLawTitle(law), Law: law, Values: x}); len(curves) == 1 {
				fitted = l
			}
		}
		for _, d := range l.designs {
			if d.lacks == nil {
				synthetic = append(synthetic, chart.DesignDrought{Name: fmt.Sprintf("%s, %g years", l.name(), d.period), ThresholdM3S: l.ThresholdM3S, Synthetic: d.synthetic})
			}
		}
	}
	subject := "drought " + string(v)
	if r.options.conditional {
		subject += ", given a year with a drought"
	}
	switch show {
	case "events":
		return chart.DroughtEvents(title+"droughts", series, lang)
	case "annual":
		return chart.DroughtYears(title+"annual series of drought "+string(v), v, series, lang)
	case "synthetic":
		const most = 7 // as many as there are colours
		if len(synthetic) > most {
			first := synthetic[0].ThresholdM3S
			synthetic = slices.DeleteFunc(synthetic, func(d chart.DesignDrought) bool { return d.ThresholdM3S != first })
		}
		return chart.SyntheticDroughts(title+"synthetic droughts", synthetic, r.startMonth(), lang)
	case "fits":
		subject, curves = fitted.name()+" "+subject, nil
		x, _ := fitted.Values(v)
		for _, law := range fitted.candidates(v) {
			curves, x = append(curves, chart.DroughtCurve{Name: droughtLawTitle(law), Law: law, Values: x}), nil
		}
	}
	return chart.DroughtFrequency(title+subject, v, curves, max(10, slices.Max(r.options.periods)), lang)
}
