package cli

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/hydro/drought/region"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
)

// longTable is the result with one value a row.
func (r *droughtRegionResult) longTable() table {
	t := table{{"level_pct", "variable", "unit", "group", "analysis", "subject", "return_period", "quantity", "value"}}
	section := func(level string, v drought.Variable, group string, fill func(rows *regionRows)) {
		rows := &regionRows{}
		fill(rows)
		for _, row := range rows.table {
			t.add(append([]string{level, string(v), r.Units[v], group}, row...)...)
		}
	}
	section("", "", "", r.putBasins)
	for _, l := range r.Levels {
		level := strconv.Itoa(l.Level)
		section(level, "", "", func(rows *regionRows) {
			for _, g := range r.used {
				if threshold, has := l.Thresholds[g.ID]; has {
					rows.put("gauge", g.ID, 0, "threshold_m3s", threshold)
				}
				rows.put("gauge", g.ID, 0, "refused", l.Refused[g.ID])
			}
		})
		for _, c := range l.Choices {
			section(level, c.Variable, "", func(rows *regionRows) { r.putGauges(rows, l.AtGauges[c.Variable], c) })
		}
		for _, g := range l.Groups {
			for _, f := range g.Fits {
				section(level, f.Variable, g.Name, func(rows *regionRows) { rows.droughtFit(f, g.Site[f.Variable]) })
			}
		}
	}
	return t
}

func (r *droughtRegionResult) putBasins(t *regionRows) {
	for _, g := range r.Gauges {
		t.put("gauge", g.ID, 0, "area_km2", g.AreaKM2, "left_out", g.LeftOut)
	}
	for _, name := range r.Grouping.Descriptors {
		t.put("andrews", "", 0, "descriptor", name)
	}
	for i, groups := range [][]droughtGroup{r.Grouping.Groups, r.Grouping.Proposed} {
		for _, g := range groups {
			for _, id := range g.Gauges {
				t.put("andrews", id, 0, []string{"group", "proposed_group"}[i], g.Name)
			}
		}
	}
	t.put("andrews", "site", 0, "group", r.Grouping.SiteGroup)
}

func (r *droughtRegionResult) putGauges(t *regionRows, records []region.Record, c region.Choice) {
	for _, g := range records {
		t.put("gauge", g.ID, 0, "drought_years", g.DroughtYears, "years_without_drought", g.ZeroYears, "law", g.Law, "refused", g.Refused)
		if g.Mean > 0 {
			t.put("gauge", g.ID, 0, "mean", g.Mean)
		}
		for i, value := range g.Design {
			t.put("gauge", g.ID, r.ReturnPeriods[i], "design_value", value)
		}
	}
	if c.Best != nil {
		t.anova("predictors", region.ChoicePeriod, *c.Best)
	}
}

func (t *regionRows) anova(analysis string, T float64, a regional.Anova) {
	t.put(analysis, "", T, "r2", a.R2, "standard_error", a.StandardError, "f", a.F, "f_critical", a.FCritical)
	for i, name := range append([]string{"intercept"}, a.Predictors...) {
		t.put(analysis, name, T, "coefficient", a.Coefficients[i], "t", a.T[i], "p", a.P[i])
	}
}

func (t *regionRows) miss(analysis string, T float64, m *region.Miss) {
	if m != nil {
		t.put(analysis, "", T, "leave_one_out_factor", m.Factor, "least_ratio", m.Least, "greatest_ratio", m.Greatest)
	}
}

func (t *regionRows) droughtFit(f region.Fit, site []region.Estimate) {
	t.put("station_year", "", 0, "refused", f.NoStationYear)
	if s := f.StationYear; s != nil {
		t.put("station_year", "", 0, "law", s.Law, "drought_years", s.DroughtYears, "share_without_drought", s.ZeroShare, "index_refused", s.NoIndex)
		if t.law("index_from_area", s.AreaLaw); s.Average > 0 {
			t.put("station_year", "", 0, "index", s.Average)
		}
		for i, p := range f.Periods {
			t.put("station_year", "", p.T, "growth_factor", s.Growth[i])
			t.miss("station_year", p.T, p.StationYearError)
			for _, id := range slices.Sorted(maps.Keys(f.AtGauges)) {
				t.put("station_year", id, p.T, "design_value", f.AtGauges[id][i])
			}
		}
	}
	for _, p := range f.Periods {
		t.put("regression", "", p.T, "refused", p.NoEquation)
		if e := p.Equation; e != nil {
			t.anova("regression", p.T, e.Anova)
			t.miss("regression", p.T, p.RegressionError)
			t.put("regression", "response", p.T, "lambda", e.Response.Lambda, "scale", e.Response.Scale)
			for _, name := range e.Predictors {
				t.put("regression", name, p.T, "lambda", e.Transforms[name].Lambda, "scale", e.Transforms[name].Scale)
			}
		}
	}
	for _, e := range site {
		t.put("estimate", "site", e.T, "design_value", droughtKnown(e.Value), "method", e.Method, "station_year", droughtKnown(e.StationYear),
			"outside_fitted_range", strings.Join(e.Outside, " "), "falls", e.Falls)
	}
}
