package cli

import (
	"maps"
	"slices"
	"strconv"

	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/output"
)

// regionRows is the result with one value a row.
type regionRows struct{ table }

// put adds a row for each pair of a quantity and its value, unless that is unknown. A T of 0 is blank.
func (t *regionRows) put(analysis, subject string, T float64, pairs ...any) {
	period := ""
	if T > 0 {
		period = output.FormatNumber(T)
	}
	for pair := range slices.Chunk(pairs, 2) {
		var text string
		switch v := pair[1].(type) {
		case float64:
			text = output.Number(v).String()
		case output.Number:
			text = v.String()
		case int:
			text = strconv.Itoa(v)
		case bool:
			text = strconv.FormatBool(v)
		case string:
			text = v
		}
		if text != "" {
			t.add(analysis, subject, period, pair[0].(string), text)
		}
	}
}

func (t *regionRows) proposals(analysis string, all []regionProposal) {
	for _, p := range all {
		for _, id := range p.Gauges {
			t.put(analysis, p.Name, 0, "member", id)
		}
		if p.Test != nil {
			t.put(analysis, p.Name, 0, "chi_square", p.Test.ChiSquare, "critical", p.Test.Critical, "homogeneous", p.Test.Homogeneous)
		}
	}
}

func (t *regionRows) law(analysis string, law *regional.PowerLaw) {
	if law != nil {
		t.put(analysis, "", 0, "coefficient", law.Coefficient, "exponent", law.Exponent, "r2", law.R2,
			"leave_one_out_rmse_ln", law.LeaveOneOut, "smallest_km2", law.SmallestKM2, "largest_km2", law.LargestKM2)
	}
}

func (r *regionResult) longTable() table {
	t := &regionRows{table{{"analysis", "subject", "return_period", "quantity", "value"}}}
	for _, g := range r.Gauges {
		t.put("gauge", g.ID, 0, "years", g.Years, "area_km2", g.AreaKM2, "mean_"+r.Peaks+"_peak_m3s", g.MeanM3S, "left_out", g.LeftOut)
	}
	for _, test := range r.Tests {
		analysis := "langbein_" + test.Of
		t.put(analysis, "", 0, "gauges", test.N, "chi_square", test.ChiSquare, "critical", test.Critical, "homogeneous", test.Homogeneous)
		for _, term := range test.Terms {
			t.put(analysis, term.ID, 0, "x10", term.X10, "chi_square", term.ChiSquare, "responsible", slices.Contains(test.Responsible, term.ID))
		}
	}
	if r.ByDistance != nil {
		t.proposals("by_distance", r.ByDistance.Regions)
	}
	if a := r.ByAndrews; a != nil {
		for _, name := range a.Descriptors {
			t.put("by_andrews", "", 0, "descriptor", name)
		}
		t.proposals("by_andrews", a.Groups)
		if a.Site != nil {
			t.put("by_andrews", "site", 0, "group", a.Site.Group)
		}
	}
	t.curves(r)
	if r.Regression != nil {
		t.regression(r.Regression)
	}
	for _, analysis := range slices.Sorted(maps.Keys(r.Lacking)) {
		t.put(analysis, "", 0, "lacking", r.Lacking[analysis])
	}
	return t.table
}

func (t *regionRows) curves(r *regionResult) {
	s := r.StationYear
	t.put("station_year", "", 0, "station_years", s.N, "family", string(s.Fit.Family), "estimator", s.Fit.Estimator, "standard_error", s.Fit.StandardError)
	for _, name := range slices.Sorted(maps.Keys(s.Fit.Parameters)) {
		t.put("station_year", "", 0, name, s.Fit.Parameters[name])
	}
	for i, T := range r.ReturnPeriods {
		t.put("station_year", "", T, "growth_factor", s.Factors[i])
	}
	for i, flood := range s.SiteM3S {
		t.put("station_year", "site", r.ReturnPeriods[i], "flood_m3s", flood)
	}
	t.law("mean_from_area", s.Law)
	f := r.IndexFlood
	if f == nil {
		return
	}
	for _, g := range f.Gauges {
		t.put("index_flood", g.ID, 0, "index_m3s", g.Index, "inside_band", g.Inside)
	}
	for i, T := range r.ReturnPeriods {
		t.put("index_flood", "", T, "ratio", f.Ratios[i].Value, "gauges", f.Ratios[i].Gauges, "extrapolated", f.Ratios[i].Extrapolated)
	}
	for i, flood := range f.SiteM3S {
		t.put("index_flood", "site", r.ReturnPeriods[i], "flood_m3s", flood)
	}
	t.law("index_from_area", f.Law)
}

func (t *regionRows) regression(fit *regionRegression) {
	for _, rule := range fit.Rules {
		analysis := "regression_" + string(rule.Rule)
		t.put(analysis, "", 0, "response", fit.Response, "lacking", rule.Lacking)
		if m := rule.Model; m != nil {
			for i, name := range append([]string{"intercept"}, m.Predictors...) {
				t.put(analysis, name, 0, "coefficient", m.Coefficients[i], "t", m.T[i])
			}
			t.put(analysis, "", 0, "r2", m.R2, "adjusted_r2", m.AdjustedR2, "standard_error", m.StandardError,
				"leave_one_out_rmse", m.LeaveOneOut, "leave_one_out_reselected_rmse", rule.Reselected)
			t.put(analysis, "site", 0, "flood_m3s", rule.SiteM3S)
		}
	}
}
