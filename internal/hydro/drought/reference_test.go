package drought

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

// published gives the annual series of a row's gauge and level.
func published(t *testing.T) func(row testenv.Record) Series {
	all := map[string][]Annual{}
	for _, r := range testenv.Table(t, "data/droughts/annual_droughts.csv") {
		key := r["gauge_id"] + r["level_pct"]
		all[key] = append(all[key], Annual{
			Year: int(r.Float(t, "year")), Count: r.Maybe(t, "drought_count"), Deficit: r.Float(t, "max_deficit_1000m3"),
			Duration: r.Maybe(t, "duration_days"), Longest: math.NaN(), MidDay: r.Maybe(t, "mid_day"),
		})
	}
	return func(row testenv.Record) Series {
		return Series{ThresholdM3S: row.Maybe(t, "threshold_m3s"), StartMonth: time.January, Years: all[row["gauge_id"]+row["level_pct"]]}
	}
}

var variableNamed = map[string]Variable{"max_deficit": Deficit, "duration": Duration, "mid_day": Timing}

// namedLaw is the candidate that a row names, with the analysis's share of years without drought.
func namedLaw(t *testing.T, s Series, row testenv.Record) Law {
	t.Helper()
	v := variableNamed[row["variable"]]
	x, _ := s.Values(v)
	for _, l := range Candidates(x) {
		if l.Name == row["distribution"] {
			l.ZeroShare = testenv.Must(Analyse(s)).Law(v).ZeroShare
			return l
		}
	}
	t.Fatalf("%v: no such candidate", row)
	return Law{}
}

func TestQuantiles(t *testing.T) {
	series := published(t)
	for _, row := range testenv.Rows(t, "expected/droughts/at_site_quantiles.csv", 486) {
		l, T := namedLaw(t, series(row), row), row.Period(t, "return_period_years")
		testenv.Near(t, row, float64(l.N), row.Float(t, "n_fitted"), 0)
		testenv.Near(t, row, testenv.Must(Analyse(series(row))).Deficit.ZeroShare, row.Float(t, "p_zero"), 1e-6)
		want := row.Float(t, "recomputed")
		testenv.Near(t, row, l.Conditional().At(T), want, row.Float(t, "tolerance_rel")*want)
		if row["recomputed_all_years"] != "" {
			want = row.Float(t, "recomputed_all_years")
			testenv.Near(t, row, l.At(T), want, row.Float(t, "tolerance_rel")*want)
		}
	}
}

func TestFitErrors(t *testing.T) {
	series := published(t)
	for _, row := range testenv.Rows(t, "expected/droughts/fit_errors.csv", 72) {
		l, want := namedLaw(t, series(row), row), row.Float(t, "recomputed")
		testenv.Near(t, row, l.StandardError, want, row.Float(t, "tolerance_rel")*want)
		if best := testenv.Must(Analyse(series(row))).Law(variableNamed[row["variable"]]); (best.Name == l.Name) != (row["is_best"] == "1") {
			t.Errorf("%v: the best is %s", row, best.Name)
		}
	}
}

func TestCountsAndTiming(t *testing.T) {
	series := published(t)
	for _, row := range testenv.Rows(t, "expected/droughts/counts_and_timing.csv", 24) {
		a := testenv.Must(Analyse(series(row)))
		got := map[string]float64{"poisson_mean": a.MeanCount, "observed_share_of_zero_years": a.Deficit.ZeroShare, "mean_mid_day": a.MeanMidDay}
		for k := range 5 {
			got[fmt.Sprint("p_count_", k)] = a.CountChance(k)
		}
		testenv.Near(t, row, got[row["quantity"]], row.Float(t, "recomputed"), row.Float(t, "tolerance_abs"))
	}
}

func TestExceedance(t *testing.T) {
	series := published(t)
	for _, row := range testenv.Rows(t, "expected/droughts/exceedance_points.csv", 80) {
		l := namedLaw(t, series(row), row)
		var anyYear, droughtYear float64
		if month, err := time.Parse("January", row["above_or_month"]); err == nil {
			a := testenv.Must(Analyse(series(row)))
			a.Timing = l
			anyYear, droughtYear = a.MonthChance(month.Month()), a.Conditional().MonthChance(month.Month())
		} else {
			x := row.Float(t, "above_or_month")
			anyYear, droughtYear = l.Exceedance(x), l.Conditional().Exceedance(x)
		}
		testenv.Near(t, row, droughtYear, row.Float(t, "recomputed"), row.Float(t, "tolerance_abs"))
		testenv.Near(t, row, anyYear, row.Float(t, "recomputed_all_years"), row.Float(t, "tolerance_abs"))
	}
}

func TestSyntheticDroughts(t *testing.T) {
	series := published(t)
	for _, row := range testenv.Rows(t, "expected/droughts/synthetic_drought.csv", 6) {
		// The reference uses the laws that the thesis chose.
		s, T := series(row), row.Period(t, "return_period_years")
		a := testenv.Must(Analyse(s))
		for _, q := range testenv.Rows(t, "expected/droughts/at_site_quantiles.csv", 486) {
			if law := map[string]*Law{"max_deficit": &a.Deficit, "duration": &a.Duration}[q["variable"]]; law != nil && q["gauge_id"] == row["gauge_id"] && q["level_pct"] == row["level_pct"] {
				*law = namedLaw(t, s, q).Conditional()
			}
		}
		d, err := a.Synthetic(T)
		if err != nil {
			t.Fatal(err)
		}
		n := float64(len(d.FlowM3S))
		for column, got := range map[string]float64{"duration_recomputed": n, "start_day": d.StartDay, "end_day": d.StartDay + n - 1} {
			testenv.Near(t, column, got, row.Float(t, column), 0)
		}
		for column, got := range map[string]float64{"deficit_recomputed": a.Deficit.At(T), "ramp_days": d.RampDays} {
			testenv.Near(t, column, got, row.Float(t, column), row.Float(t, "tolerance_rel")*row.Float(t, column))
		}
		for column, got := range map[string]float64{
			"mean_shortfall_m3s": d.MeanShortfallM3S, "depth_m3s": d.DepthM3S, "first_day_flow_m3s": d.FlowM3S[0], "min_daily_flow_m3s": slices.Min(d.FlowM3S),
		} {
			testenv.Near(t, column, got, row.Float(t, column), row.Float(t, "tolerance_abs_flow"))
		}
	}
}

// The events of 1934 are laid into a steady year, and found again without pooling.
func TestEventArithmetic(t *testing.T) {
	const threshold = 1.344
	flows := slices.Repeat([]float64{threshold}, 365)
	for _, e := range testenv.Table(t, "data/droughts/events_el_palmito_1934.csv") {
		from, to := e.Float(t, "start_day"), e.Float(t, "end_day")
		for day := int(from); day <= int(to); day++ {
			flows[day-1] -= e.Float(t, "shortfall_m3s_days") / (to - from + 1)
		}
	}
	s, err := FromDaily(day(1934, 1, 1), flows, 85, Rules{StartMonth: time.January})
	if err != nil || len(s.Events) != 4 {
		t.Fatal(s.Events, err)
	}
	for _, row := range testenv.Rows(t, "expected/droughts/event_arithmetic_1934.csv", 8) {
		e := s.Events[int(row.Float(t, "event"))-1]
		got := map[string]float64{"deficit_1000m3": e.Deficit, "mid_day": float64(e.MidDay)}
		testenv.Near(t, row, got[row["quantity"]], row.Float(t, "recomputed"), row.Float(t, "tolerance_abs"))
	}
}

func TestConstructedRecord(t *testing.T) {
	var flows []float64
	for _, row := range testenv.Rows(t, "expected/droughts/constructed_daily_flow.csv", 1096) {
		flows = append(flows, row.Maybe(t, "flow_m3s"))
	}
	events, years := testenv.Rows(t, "expected/droughts/constructed_events.csv", 31), testenv.Rows(t, "expected/droughts/constructed_annual.csv", 9)
	bit := map[bool]string{false: "0", true: "1"}
	for _, level := range UsualLevels() {
		s, err := FromDaily(day(2003, 1, 1), flows, level, UsualRules())
		if err != nil || len(s.Events) > len(events) || len(s.Years) != 3 {
			t.Fatal(s, err)
		}
		for i, e := range s.Events {
			for column, got := range map[string]any{
				"level_pct": level, "threshold_m3s": s.ThresholdM3S, "start_date": e.Start.Format(time.DateOnly), "end_date": e.End.Format(time.DateOnly),
				"year": e.Year, "mid_day": e.MidDay, "runs_pooled": e.Runs, "duration_days": e.Duration, "censored": bit[e.Censored], "kept": bit[!e.Minor],
			} {
				if fmt.Sprint(got) != events[i][column] {
					t.Errorf("%v: %s is %v", events[i], column, got)
				}
			}
			testenv.Near(t, events[i], e.Deficit, events[i].Float(t, "deficit_1000m3"), events[i].Float(t, "tolerance_abs_deficit"))
		}
		for i, y := range s.Years {
			for column, got := range map[string]float64{
				"year": float64(y.Year), "drought_count": y.Count, "duration_of_max_deficit_days": y.Duration, "max_duration_days": y.Value(Duration), "mid_day": y.MidDay,
			} {
				testenv.Near(t, "Q"+strconv.Itoa(level)+" "+column, got, years[i].Maybe(t, column), 0)
			}
			testenv.Near(t, years[i], y.Deficit, years[i].Float(t, "max_deficit_1000m3"), years[i].Float(t, "tolerance_abs_deficit"))
		}
		events, years = events[len(s.Events):], years[len(s.Years):]
	}
	if len(events) > 0 {
		t.Errorf("not found: %v", events)
	}
}
