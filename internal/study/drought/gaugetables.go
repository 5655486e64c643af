package drought

import (
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
)

// Table holds what is shown, for every level.
func (r *GaugeResult) Table() (*output.Table, error) {
	all, show := &output.Table{}, r.options.Gauge.Show
	for _, l := range r.levels {
		lead := []output.Field{output.F("gauge_id", "", r.gauge.ID), output.F("level_pct", "", l.Level), output.F("threshold_m3s", "", l.ThresholdM3S)}
		switch show {
		case "annual":
			lead = append(lead, output.F("start_month", "", int(l.StartMonth)))
		case "design":
			lead = append(lead, output.F("conditional", "", output.Mark(r.options.Conditional)))
		}
		all.AddTable(r.table(l, show), lead...)
	}
	if all.Rows == nil {
		return nil, note.Errorf("no level gives this table; {show=annual} and {show=events} need no fit")
	}
	return all, nil
}

func (r *GaugeResult) table(l gaugeLevel, show string) *output.Table {
	return map[string]func() *output.Table{
		"design": l.designTable, "events": l.eventTable, "annual": l.annualTable, "fits": l.fitTable, "synthetic": l.flowTable,
	}[show]()
}

func (l gaugeLevel) fitTable() *output.Table {
	t, f := &output.Table{}, output.F
	for _, v := range drought.Variables() {
		for i, law := range l.candidates(v) {
			t.AddFields(f("variable", "Variable", v), f("distribution", "", law.Name), f("", "Law", lawTitle(law)), f("n_fitted", "Years", law.N),
				f("standard_error", "Standard error", law.StandardError), f("is_best", "Used", output.Mark(i == 0)))
		}
	}
	return t
}

// date spells a day of the year.
func (l gaugeLevel) date(day float64) string {
	if math.IsNaN(day) {
		return ""
	}
	return drought.Date(l.StartMonth, int(math.Round(day))).Format("2 Jan")
}

func (l gaugeLevel) eventTable() *output.Table {
	t, f := &output.Table{}, output.F
	for _, e := range l.Events {
		t.AddFields(
			f("start_date", "Start", e.Start.Format(time.DateOnly)), f("end_date", "End", e.End.Format(time.DateOnly)),
			f("year", "Year", e.Year), f("mid_day", "Mid day", e.MidDay), f("runs_pooled", "Runs", e.Runs),
			f("duration_days", "Days", e.Duration), f("deficit_1000m3", "Deficit 1000 m³", e.Deficit),
			f("censored", "Censored", output.Mark(e.Censored)), f("minor", "Minor", output.Mark(e.Minor)), f("year_omitted", "Year omitted", output.Mark(slices.Contains(l.Omitted, e.Year))),
		)
	}
	return t
}

// annualTable is named as an annual table is read.
func (l gaugeLevel) annualTable() *output.Table {
	t, f := &output.Table{}, output.F
	for _, y := range l.Years {
		t.AddFields(
			f("year", "Year", y.Year), f("drought_count", "Droughts", y.Count), f("max_deficit_1000m3", "Deficit 1000 m³", y.Deficit),
			f("duration_days", "Days", y.Duration), f("mid_day", "Mid day", y.MidDay), f("start_day", "", y.StartDay), f("end_day", "", y.EndDay),
			f("max_duration_days", "Longest days", y.Longest), f("censored", "Censored", output.Mark(y.Censored)),
		)
	}
	return t
}

func (l gaugeLevel) designTable() *output.Table {
	t, f := &output.Table{}, output.F
	for _, d := range l.designs {
		t.AddFields(
			f("return_period_years", "", d.period), f("", "T years", d.period.String()), f("deficit_1000m3", "Deficit 1000 m³", d.deficit),
			f("duration_days", "", d.duration), f("", "Duration days", math.Round(d.duration)),
			f("mid_day", "", d.midDay), f("", "Mid day", math.Round(d.midDay)), f("", "Date", l.date(d.midDay)),
		)
	}
	return t
}

// shapeTable describes each synthetic drought, or says why there is none.
func (l gaugeLevel) shapeTable() *output.Table {
	t, f := &output.Table{}, output.F
	for _, d := range l.designs {
		s, unknown := d.synthetic, math.NaN()
		days, lowest := float64(len(s.FlowM3S)), unknown
		if d.lacks == nil {
			lowest = slices.Min(s.FlowM3S)
		} else {
			s, days = drought.Synthetic{StartDay: unknown, MeanShortfallM3S: unknown, DepthM3S: unknown, RampDays: unknown}, unknown
		}
		end := s.StartDay + days - 1
		t.AddFields(
			f("", "T years", d.period.String()), f("", "Deficit 1000 m³", d.deficit), f("days", "Days", days),
			f("start_day", "", s.StartDay), f("end_day", "", end), f("", "From", l.date(s.StartDay)), f("", "To", l.date(end)),
			f("mean_shortfall_m3s", "", s.MeanShortfallM3S), f("depth_m3s", "", s.DepthM3S), f("ramp_days", "Ramp days", s.RampDays),
			f("min_daily_flow_m3s", "Lowest flow m³/s", lowest), f("lacks", "No shape, since", d.lacks),
		)
	}
	return t
}

// flowTable is the days of the synthetic droughts. One that cannot be shaped has a row that says why.
func (l gaugeLevel) flowTable() *output.Table {
	t, f := &output.Table{}, output.F
	add := func(d designDrought, day, dayOfYear, flow float64) {
		t.AddFields(f("return_period_years", "", d.period), f("day", "", day), f("day_of_year", "", dayOfYear), f("flow_m3s", "", flow), f("lacks", "", d.lacks))
	}
	for _, d := range l.designs {
		if d.lacks != nil {
			add(d, math.NaN(), math.NaN(), math.NaN())
		}
		for i, flow := range d.synthetic.FlowM3S {
			add(d, float64(i+1), d.synthetic.StartDay+float64(i), flow)
		}
	}
	return t
}

// MarshalJSON gives every table, whichever is shown.
func (r *GaugeResult) MarshalJSON() ([]byte, error) {
	g := r.gauge
	doc := map[string]any{
		"gauge_id": g.ID, "name": g.Name, "from_daily_flows": g.Daily != nil, "start_month": int(r.startMonth()),
		"conditional": r.options.Conditional, "warnings": r.Warnings, "alerts": r.Alerts,
	}
	if rules := r.options.rules; g.Daily != nil {
		doc["rules"] = map[string]any{"gap_days": rules.GapDays, "surplus_share": rules.SurplusShare, "minor_share": rules.MinorShare}
	}
	unknown := func(_ string, value any) bool { return !output.Known(value) }
	var levels []map[string]any
	for _, l := range r.levels {
		level := map[string]any{"level_pct": l.Level, "threshold_m3s": l.ThresholdM3S}
		maps.DeleteFunc(level, unknown)
		level["annual"], level["omitted_years"] = l.annualTable().Objects(), append([]int{}, l.Omitted...)
		if l.Daily {
			level["events"] = l.eventTable().Objects()
		}
		if l.refused != nil {
			level["refused"] = locale.Of(l.refused)
		} else {
			l.addAnalysis(level)
		}
		levels = append(levels, level)
	}
	maps.DeleteFunc(doc, unknown)
	doc["levels"] = levels
	return json.Marshal(doc)
}

func (l gaugeLevel) addAnalysis(level map[string]any) {
	a, fits := l.analysis, map[drought.Variable][]map[string]any{}
	for _, v := range drought.Variables() {
		for _, law := range l.candidates(v) {
			fits[v] = append(fits[v], map[string]any{
				"distribution": law.Name, "n_fitted": law.N, "standard_error": output.Number(law.StandardError), "parameters": law.Parameters,
			})
		}
	}
	_, free := l.Values(drought.Deficit)
	level["fits"], level["independent"], level["zero_year_share"] = fits, a.Independent, float64(free)/float64(len(l.Years))
	if !math.IsNaN(a.MeanCount) {
		level["mean_count"], level["count_chances"] = a.MeanCount, l.countChances()
	}
	if a.Timing.Fitted() {
		chances := map[string]float64{}
		for m := time.January; m <= time.December; m++ {
			chances[strings.ToLower(m.String())] = a.MonthChance(m)
		}
		level["mean_mid_day"], level["month_chances"] = a.MeanMidDay, chances
	}
	designs := l.designTable().Objects()
	for i, shape := range l.shapeTable().Objects() {
		if designs[i]["synthetic"] = shape; l.designs[i].lacks == nil {
			shape["flow_m3s"] = l.designs[i].synthetic.FlowM3S
		}
	}
	level["design"] = designs
}
