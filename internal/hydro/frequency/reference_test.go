package frequency

import (
	"fmt"
	"testing"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

func analyses(t *testing.T, path, key string) map[string]Analysis {
	series, all := map[string][]float64{}, map[string]Analysis{}
	for _, r := range testenv.Table(t, path) {
		series[r[key]] = append(series[r[key]], r.Float(t, "depth_mm"))
	}
	for name, x := range series {
		all[name] = Analyse(x)
	}
	return all
}

func TestStatisticsMatchSciPy(t *testing.T) {
	all := analyses(t, "expected/rainfall/input_series.csv", "series")
	for _, r := range testenv.Table(t, "expected/rainfall/statistics.csv") {
		m := all[r["series"]].Statistics
		r.Among(t, map[string]float64{"mean": m.Mean, "variance": m.SD * m.SD, "std_dev": m.SD,
			"skewness": m.Skew, "kurtosis": m.Kurtosis, "cv": m.Cv, "l2": m.L2, "l3": m.L3}, r["quantity"])
	}
}

func TestTestsMatchSciPy(t *testing.T) {
	all, verdict := analyses(t, "expected/rainfall/input_series.csv", "series"), map[bool]float64{true: 1}
	for _, r := range testenv.Table(t, "expected/rainfall/tests.csv") {
		s := all[r["series"]].Tests
		results := map[string]float64{
			"same_sign": float64(s.Helmert.Same), "changes": float64(s.Helmert.Changes), "limit": s.Helmert.Limit,
			"count": float64(s.Runs.Count), "abs_t": s.Student.T, "critical": s.Student.Critical,
			"abs_t_long": s.Cramer.Long, "abs_t_short": s.Cramer.Short, "outside": float64(s.Anderson.Outside),
			"independent": verdict[s.Independent], "homogeneous": verdict[s.Homogeneous],
		}
		for _, l := range s.Anderson.Lags {
			results[fmt.Sprint("r_", l.K)], results[fmt.Sprint("lower_", l.K)], results[fmt.Sprint("upper_", l.K)] = l.R, l.Lower, l.Upper
		}
		r.Among(t, results, r["quantity"])
	}
}

func TestFitsMatchSciPy(t *testing.T) {
	all := analyses(t, "expected/rainfall/input_series.csv", "series")
	for _, r := range testenv.Table(t, "expected/rainfall/fits.csv") {
		a := all[r["series"]]
		if r["quantity"] == "best_fit" {
			if f := a.Fits[a.Best-1]; string(f.Family)+"/"+f.Estimator != r["recomputed"] {
				t.Errorf("best is pair %d for %v", a.Best, r)
			}
			continue
		}
		f := a.Fits[int(r.Float(t, "pair"))-1]
		if string(f.Family) != r["distribution"] || f.Estimator != r["estimator"] {
			t.Errorf("got %s/%s for %v", f.Family, f.Estimator, r)
		}
		r.Among(t, results(f, 1, 2, 100, 10000), r["quantity"])
	}
}

func results(f Fit, factor float64, periods ...hydro.ReturnPeriod) map[string]float64 {
	all := map[string]float64{"standard_error": f.StandardError, "log_likelihood": f.LogLikelihood}
	for name, v := range f.Parameters {
		all[name] = v
	}
	for _, T := range periods {
		all[fmt.Sprint("quantile_t", T)] = factor * f.At(T)
	}
	return all
}

func TestAtSiteQuantilesMatchSciPy(t *testing.T) {
	all := analyses(t, "expected/rainfall/at_site_series.csv", "station_id")
	for _, r := range testenv.Table(t, "expected/rainfall/at_site_quantiles.csv") {
		var fit Fit
		for _, f := range all[r["station_id"]].Fits {
			if string(f.Family) == r["distribution"] && f.Estimator == r["estimator"] {
				fit = f
			}
		}
		r.Among(t, results(fit, 1.13, r.Period(t, "return_period_years")), "quantile_t"+r["return_period_years"])
	}
}
