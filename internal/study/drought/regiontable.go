package drought

import (
	"maps"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/hydro/drought/region"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/internal/study"
)

type long struct{ study.Long }

// Table is the result with one value a row.
func (r *RegionResult) Table() (*output.Table, error) {
	t := study.NewLong("level_pct", "variable", "unit", "group")
	section := func(level any, v drought.Variable, group string) long {
		return long{study.Long{Table: t.Table, Lead: []any{level, v, r.Units[v], group}}}
	}
	r.putBasins(section(nil, "", ""))
	for _, l := range r.Levels {
		for _, g := range r.used {
			section(l.Level, "", "").Put("gauge", g.ID, 0, "threshold_m3s", output.NonZero(l.Thresholds[g.ID]), "refused", l.Refused[g.ID])
		}
		for _, c := range l.Choices {
			r.putGauges(section(l.Level, c.Variable, ""), l.AtGauges[c.Variable], c)
		}
		for _, g := range l.Groups {
			for _, f := range g.Fits {
				section(l.Level, f.Variable, g.Name).droughtFit(f, g.Site[f.Variable])
			}
		}
	}
	return t.Table, nil
}

func (r *RegionResult) putBasins(t long) {
	for _, g := range r.Gauges {
		t.Put("gauge", g.ID, 0, "area_km2", g.AreaKM2, "left_out", g.LeftOut)
	}
	for _, name := range r.Grouping.Descriptors {
		t.Put("andrews", "", 0, "descriptor", name)
	}
	for i, groups := range [][]Group{r.Grouping.Groups, r.Grouping.Proposed} {
		for _, g := range groups {
			for _, id := range g.Gauges {
				t.Put("andrews", id, 0, []string{"group", "proposed_group"}[i], g.Name)
			}
		}
	}
	t.Put("andrews", "site", 0, "group", r.Grouping.SiteGroup)
}

func (r *RegionResult) putGauges(t long, records []region.Record, c region.Choice) {
	for _, g := range records {
		t.Put("gauge", g.ID, 0, "drought_years", g.DroughtYears, "years_without_drought", g.ZeroYears, "law", g.Law, "refused", g.Refused)
		if g.Mean > 0 {
			t.Put("gauge", g.ID, 0, "mean", g.Mean)
		}
		for i, value := range g.Design {
			t.Put("gauge", g.ID, r.ReturnPeriods[i], "design_value", value)
		}
	}
	if c.Best != nil {
		t.anova("predictors", region.ChoicePeriod, *c.Best)
	}
}

func (t long) anova(analysis string, T hydro.ReturnPeriod, a regional.Anova) {
	t.Put(analysis, "", T, "r2", a.R2, "standard_error", a.StandardError, "f", a.F, "f_critical", a.FCritical)
	for i, name := range append([]string{"intercept"}, a.Predictors...) {
		t.Put(analysis, name, T, "coefficient", a.Coefficients[i], "t", a.T[i], "p", a.P[i])
	}
}

func (t long) miss(analysis string, T hydro.ReturnPeriod, m *region.Miss) {
	if m != nil {
		t.Put(analysis, "", T, "leave_one_out_factor", m.Factor, "least_ratio", m.Least, "greatest_ratio", m.Greatest)
	}
}

func (t long) droughtFit(f region.Fit, site []region.Estimate) {
	t.Put("station_year", "", 0, "refused", f.NoStationYear)
	if s := f.StationYear; s != nil {
		t.Put("station_year", "", 0, "law", s.Law, "drought_years", s.DroughtYears, "share_without_drought", s.ZeroShare, "index_refused", s.NoIndex)
		if t.PutLaw("index_from_area", s.AreaLaw); s.Average > 0 {
			t.Put("station_year", "", 0, "index", s.Average)
		}
		for i, p := range f.Periods {
			t.Put("station_year", "", p.T, "growth_factor", s.Growth[i])
			t.miss("station_year", p.T, p.StationYearError)
			for _, id := range slices.Sorted(maps.Keys(f.AtGauges)) {
				t.Put("station_year", id, p.T, "design_value", f.AtGauges[id][i])
			}
		}
	}
	for _, p := range f.Periods {
		t.Put("regression", "", p.T, "refused", p.NoEquation)
		if e := p.Equation; e != nil {
			t.anova("regression", p.T, e.Anova)
			t.miss("regression", p.T, p.RegressionError)
			t.Put("regression", "response", p.T, "lambda", e.Response.Lambda, "scale", e.Response.Scale)
			for _, name := range e.Predictors {
				t.Put("regression", name, p.T, "lambda", e.Transforms[name].Lambda, "scale", e.Transforms[name].Scale)
			}
		}
	}
	for _, e := range site {
		t.Put("estimate", "site", e.T, "design_value", e.Value, "method", e.Method, "station_year", e.StationYear,
			"outside_fitted_range", strings.Join(e.Outside, " "), "falls", e.Falls)
	}
}
