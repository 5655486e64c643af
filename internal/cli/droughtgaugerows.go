package cli

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/isoyeta/isoyeta/internal/hydro/drought"
)

// rows is one level's part of a table.
func (r *droughtGauge) rows(l droughtLevel, show string) []droughtRow {
	lead := l.identity()
	var rows []droughtRow
	switch show {
	case "events":
		rows = l.eventRows()
	case "annual":
		rows, lead = l.annualRows(), append(lead, droughtCell{"start_month", "", int(l.StartMonth)})
	case "fits":
		for _, v := range drought.Variables() {
			for i, law := range l.candidates(v) {
				rows = append(rows, slices.Concat(droughtRow{{"variable", "Variable", string(v)}}, droughtLawRow(law), droughtRow{{"is_best", "Used", i == 0}}))
			}
		}
	case "synthetic":
		rows = l.flowRows()
	default:
		rows, lead = l.designRows(), append(lead, droughtCell{"conditional", "", r.options.conditional})
	}
	for i, row := range rows {
		rows[i] = slices.Concat(lead, row)
	}
	return rows
}

func (l droughtLevel) identity() droughtRow {
	return droughtRow{{"level_pct", "", l.Level}, {"threshold_m3s", "", l.ThresholdM3S}}
}

// date spells a day of the year.
func (l droughtLevel) date(day float64) string {
	if math.IsNaN(day) {
		return ""
	}
	return drought.Date(l.StartMonth, int(math.Round(day))).Format("2 Jan")
}

func droughtLawRow(law drought.Law) droughtRow {
	return droughtRow{{"distribution", "", law.Name}, {"", "Law", droughtLawTitle(law)}, {"n_fitted", "Years", law.N}, {"standard_error", "Standard error", law.StandardError}}
}

func (l droughtLevel) eventRows() (rows []droughtRow) {
	for _, e := range l.Events {
		rows = append(rows, droughtRow{
			{"start_date", "Start", e.Start.Format(time.DateOnly)}, {"end_date", "End", e.End.Format(time.DateOnly)},
			{"year", "Year", e.Year}, {"mid_day", "Mid day", e.MidDay}, {"runs_pooled", "Runs", e.Runs},
			{"duration_days", "Days", e.Duration}, {"deficit_1000m3", "Deficit 1000 m³", e.Deficit},
			{"censored", "Censored", e.Censored}, {"minor", "Minor", e.Minor}, {"year_omitted", "Year omitted", slices.Contains(l.Omitted, e.Year)},
		})
	}
	return rows
}

// annualRows are named as an annual table is read.
func (l droughtLevel) annualRows() (rows []droughtRow) {
	for _, y := range l.Years {
		rows = append(rows, droughtRow{
			{"year", "Year", y.Year}, {"drought_count", "Droughts", y.Count}, {"max_deficit_1000m3", "Deficit 1000 m³", y.Deficit},
			{"duration_days", "Days", y.Duration}, {"mid_day", "Mid day", y.MidDay}, {"start_day", "", y.StartDay}, {"end_day", "", y.EndDay},
			{"max_duration_days", "Longest days", y.Longest}, {"censored", "Censored", y.Censored},
		})
	}
	return rows
}

func (l droughtLevel) designRows() (rows []droughtRow) {
	for _, d := range l.designs {
		rows = append(rows, droughtRow{
			{"return_period_years", "", d.period}, {"", "T years", gaugeExact(d.period)}, {"deficit_1000m3", "Deficit 1000 m³", d.deficit},
			{"duration_days", "", d.duration}, {"", "Duration days", math.Round(d.duration)},
			{"mid_day", "", d.midDay}, {"", "Mid day", math.Round(d.midDay)}, {"", "Date", l.date(d.midDay)},
		})
	}
	return rows
}

// shapeRows describe each synthetic drought, or say why there is none.
func (l droughtLevel) shapeRows() (rows []droughtRow) {
	for _, d := range l.designs {
		s, unknown, remark := d.synthetic, math.NaN(), ""
		days, lowest := float64(len(s.FlowM3S)), unknown
		if d.lacks == nil {
			lowest = slices.Min(s.FlowM3S)
		} else {
			s, days, remark = drought.Synthetic{StartDay: unknown, MeanShortfallM3S: unknown, DepthM3S: unknown, RampDays: unknown}, unknown, d.lacks.Error()
		}
		end := s.StartDay + days - 1
		rows = append(rows, droughtRow{
			{"", "T years", gaugeExact(d.period)}, {"", "Deficit 1000 m³", d.deficit}, {"days", "Days", days},
			{"start_day", "", s.StartDay}, {"end_day", "", end}, {"", "From", l.date(s.StartDay)}, {"", "To", l.date(end)},
			{"mean_shortfall_m3s", "", s.MeanShortfallM3S}, {"depth_m3s", "", s.DepthM3S}, {"ramp_days", "Ramp days", s.RampDays},
			{"min_daily_flow_m3s", "Lowest flow m³/s", lowest}, {"lacks", "No shape, since", remark},
		})
	}
	return rows
}

// flowRows are the days of the synthetic droughts. One that cannot be shaped has a row that says why.
func (l droughtLevel) flowRows() (rows []droughtRow) {
	add := func(d droughtDesign, day, dayOfYear, flow float64, remark string) {
		rows = append(rows, droughtRow{{"return_period_years", "", d.period}, {"day", "", day}, {"day_of_year", "", dayOfYear}, {"flow_m3s", "", flow}, {"lacks", "", remark}})
	}
	for _, d := range l.designs {
		if d.lacks != nil {
			add(d, math.NaN(), math.NaN(), math.NaN(), d.lacks.Error())
		}
		for i, flow := range d.synthetic.FlowM3S {
			add(d, float64(i+1), d.synthetic.StartDay+float64(i), flow, "")
		}
	}
	return rows
}

func droughtObjects(rows []droughtRow) []map[string]any {
	objects := []map[string]any{}
	for _, row := range rows {
		objects = append(objects, row.object())
	}
	return objects
}

func (r *droughtGauge) document() map[string]any {
	doc := droughtRow{
		{"gauge_id", "", r.ID}, {"name", "", r.Name}, {"from_daily_flows", "", r.Daily != nil},
		{"start_month", "", int(r.startMonth())}, {"conditional", "", r.options.conditional}, {"warnings", "", r.warnings},
	}.object()
	if rules := r.options.rules; r.Daily != nil {
		doc["rules"] = map[string]any{"gap_days": rules.GapDays, "surplus_share": rules.SurplusShare, "minor_share": rules.MinorShare}
	}
	var levels []map[string]any
	for _, l := range r.levels {
		level := l.identity().object()
		level["annual"], level["omitted_years"] = droughtObjects(l.annualRows()), append([]int{}, l.Omitted...)
		if l.Daily {
			level["events"] = droughtObjects(l.eventRows())
		}
		if l.refused != nil {
			level["refused"] = l.refused.Error()
		} else {
			l.addAnalysis(level)
		}
		levels = append(levels, level)
	}
	doc["levels"] = levels
	return doc
}

func (l droughtLevel) addAnalysis(level map[string]any) {
	a, fits := l.analysis, map[drought.Variable][]map[string]any{}
	for _, v := range drought.Variables() {
		for _, law := range l.candidates(v) {
			fits[v] = append(fits[v], append(droughtLawRow(law), droughtCell{"parameters", "", law.Parameters}).object())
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
	designs := droughtObjects(l.designRows())
	for i, shape := range droughtObjects(l.shapeRows()) {
		if designs[i]["synthetic"] = shape; l.designs[i].lacks == nil {
			shape["flow_m3s"] = l.designs[i].synthetic.FlowM3S
		}
	}
	level["design"] = designs
}
