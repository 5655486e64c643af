package region

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

var variableOf = map[string]drought.Variable{"max_deficit": drought.Deficit, "duration": drought.Duration, "mid_day": drought.Timing}

func numbers(t *testing.T, text string) (x []float64) {
	t.Helper()
	for _, field := range strings.Fields(text) {
		v, err := strconv.ParseFloat(field, 64)
		if err != nil {
			t.Fatal(err)
		}
		x = append(x, v)
	}
	return x
}

// thesis is the nine published basins and their design values.
type thesis struct {
	*testing.T
	gauges, design []testenv.Record
}

func published(t *testing.T) thesis {
	return thesis{t, testenv.Rows(t, "data/droughts/gauges.csv", 9), testenv.Rows(t, "data/droughts/design_values.csv", 486)}
}

func (t thesis) interior() thesis {
	t.gauges = slices.DeleteFunc(slices.Clone(t.gauges), func(g testenv.Record) bool { return g["homogeneous_group"] != "interior" })
	return t
}

// values are a descriptor's or, at a level and return period, a variable's.
func (t thesis) values(name, level, period string) (x []float64) {
	name = strings.TrimSuffix(strings.TrimPrefix(name, "abs_"), "_same_t")
	for _, g := range t.gauges {
		if g[name] != "" {
			x = append(x, g.Float(t, name))
		}
		for _, d := range t.design {
			if d["gauge_id"] == g["gauge_id"] && d["variable"] == name && d["level_pct"] == level && d["return_period_years"] == period {
				x = append(x, d.Float(t, "value"))
			}
		}
	}
	return x
}

func TestBoxCoxExponents(t *testing.T) {
	source := published(t)
	for _, row := range testenv.Rows(t, "expected/droughts/box_cox.csv", 66) {
		row.AgreesIn(t, "recomputed", regional.FitBoxCox(source.values(row["variable"], row["level_pct"], row["return_period_years"])).Lambda)
	}
}

func TestAnalysisOfVariance(t *testing.T) {
	source, models := published(t), map[string]regional.Anova{}
	for _, row := range testenv.Rows(t, "expected/droughts/anova.csv", 39) {
		if row["quantity"] == "partial_f" {
			f, limit := models["full"].Dropping(models["reduced"])
			if row.AgreesIn(t, "recomputed", f); math.Abs(limit-9.552094) > 1e-5 { // SciPy's f.ppf(0.95, 2, 3)
				t.Errorf("the limit is %g", limit)
			}
			continue
		}
		var x []regional.Column
		for j, name := range strings.Fields(row["predictors"]) {
			x = append(x, regional.Column{Name: name, Values: regional.BoxCox{Lambda: numbers(t, row["lambda_x"])[j], Scale: 1}.All(source.values(name, "", ""))})
		}
		a, err := regional.NewAnova(regional.BoxCox{Lambda: row.Float(t, "lambda_y"), Scale: 1}.All(source.values("max_deficit", "85", "100")), x)
		if err != nil {
			t.Fatal(err)
		}
		models[row["model"]] = a
		got := map[string]float64{"r2": a.R2, "standard_error": a.StandardError, "ssr": a.SSR, "sse": a.SSE, "f": a.F, "f_critical": a.FCritical, "intercept": a.Coefficients[0]}
		for j, name := range a.Predictors {
			got["coef_"+name], got["t_"+name], got["p_"+name] = a.Coefficients[j+1], a.T[j+1], a.P[j+1]
		}
		row.AgreesIn(t, "recomputed", got[row["quantity"]])
	}
	reduced := models["reduced"]
	if models["full"].Passes || !reduced.Passes || !slices.Equal(reduced.ByImportance(), []string{"mean_annual_precip_mm", "stream_order", "area_km2"}) {
		t.Errorf("got %+v", models)
	}
}

func TestPublishedEquations(t *testing.T) {
	source := published(t).interior()
	for _, row := range testenv.Rows(t, "expected/droughts/regional_regression.csv", 54) {
		transformed := func(name string, lambda float64) (regional.BoxCox, []float64) {
			x := source.values(name, row["level_pct"], row["return_period_years"])
			b := regional.BoxCox{Lambda: lambda, Scale: x[0]} // the scale changes no prediction
			return b, b.All(x)
		}
		e, palmito := Equation{Transforms: Transforms{}}, Basin{}
		var x []regional.Column
		for j, name := range strings.Fields(row["predictors"]) {
			c := regional.Column{Name: name}
			e.Transforms[name], c.Values = transformed(name, numbers(t, row["lambda_x"])[j])
			x, palmito[name] = append(x, c), source.values(name, row["level_pct"], row["return_period_years"])[1]
		}
		var y []float64
		var err error
		e.Response, y = transformed(row["variable"], row.Float(t, "lambda_y"))
		if e.Anova, err = regional.NewAnova(y, x); err != nil {
			t.Fatal(err)
		}
		got, err := e.at(palmito)
		if row.AgreesIn(t, "recomputed", got); err != nil || e.Passes != (row["passes_f_and_t"] == "1") {
			t.Errorf("passes is %v (%v) in %v", e.Passes, err, row)
		}
	}
}

func TestAndrewsCurves(t *testing.T) {
	source, rows := published(t), testenv.Rows(t, "expected/droughts/andrews.csv", 9)
	var x []regional.Column
	for j, name := range []string{"mean_annual_precip_mm", "stream_order", "area_km2"} {
		x = append(x, regional.Column{Name: name, Values: regional.BoxCox{Lambda: []float64{0.2124, -0.5, -0.24123}[j], Scale: 1}.All(source.values(name, "", ""))})
	}
	a, err := regional.NewAndrews(x)
	if err != nil {
		t.Fatal(err)
	}
	names, members := []string{"interior", "pacific"}, [][]int{{0, 1, 2, 3, 8}, {4, 5, 6, 7}}
	groups := []regional.Group{a.GroupOf(members[0]), a.GroupOf(members[1])}
	for i, row := range rows {
		c := a.Curves[i]
		for column, got := range map[string]float64{"z_precip": c[0], "z_order": c[1], "z_area": c[2], "f_at_0": c.At(0), "f_at_half_pi": c.At(math.Pi / 2)} {
			row.AgreesIn(t, column, got)
		}
		for j, name := range names {
			row.AgreesIn(t, "ss_"+name, c.SS(groups[j].Mean))
			row.AgreesIn(t, "cs_"+name, c.Cosine(groups[j].Mean))
		}
		if got := names[regional.Assign(c, groups).Group]; got != row["group_recomputed"] {
			t.Errorf("%s joins %s", row["gauge_id"], got)
		}
	}
}

func (t thesis) stationYear(row testenv.Record, T hydro.ReturnPeriod) *StationYear {
	var gauges []Gauge
	annual := testenv.Rows(t.T, "data/droughts/annual_droughts.csv", 588)
	for _, g := range t.gauges {
		gauge := Gauge{ID: g["gauge_id"], Basin: Basin{Area: g.Float(t, Area)}}
		for _, y := range annual {
			cell := func(name string) float64 { return append(numbers(t.T, y[name]), math.NaN())[0] }
			if y["gauge_id"] == gauge.ID && y["level_pct"] == row["level_pct"] {
				gauge.Series.Years = append(gauge.Series.Years, drought.Annual{Deficit: cell("max_deficit_1000m3"), Duration: cell("duration_days"), Longest: math.NaN(), MidDay: cell("mid_day")})
			}
		}
		gauges = append(gauges, gauge)
	}
	v := variableOf[row["variable"]]
	s, err := fitStationYear(v, NewStudy(gauges, nil, hydro.Periods{T}, true).Records[v], hydro.Periods{T})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestStationYearGrowth(t *testing.T) {
	source := published(t).interior()
	for _, row := range testenv.Rows(t, "expected/droughts/station_year_growth.csv", 54) {
		T := row.Period(t, "return_period_years")
		s := source.stationYear(row, T)
		if s.Law != row["best_recomputed"] || strconv.Itoa(s.DroughtYears) != row["n_pooled"] {
			t.Errorf("got %s on %d years in %v", s.Law, s.DroughtYears, row)
		}
		got := s.Growth[0]
		if s.Law != row["distribution"] { // the reference keeps the published law
			laws := drought.Candidates(s.Pool)
			got = laws[slices.IndexFunc(laws, func(l drought.Law) bool { return l.Name == row["distribution"] })].At(T)
		}
		row.AgreesIn(t, "recomputed", got)
	}
}

// The published polynomials go negative, so they are not offered. Refitting them here checks the gauges' means.
func TestStationYearIndex(t *testing.T) {
	const palmitoKM2 = 19270
	source := published(t).interior()
	for _, row := range testenv.Rows(t, "expected/droughts/station_year_index.csv", 12) {
		s := source.stationYear(row, 10)
		degree, isPolynomial := strings.CutPrefix(row["model"], "polynomial_")
		if !isPolynomial {
			row.AgreesIn(t, "recomputed", *s.at(Basin{Area: palmitoKM2}, 0)/s.Growth[0])
			continue
		}
		powers := mat.NewDense(len(s.Areas), int(numbers(t, degree)[0])+1, nil)
		powers.Apply(func(i, j int, _ float64) float64 { return math.Pow(s.Areas[i]/palmitoKM2, float64(j)) }, powers)
		var b mat.VecDense
		if err := b.SolveVec(powers, mat.NewVecDense(len(s.Means), s.Means)); err != nil {
			t.Fatal(err)
		}
		row.AgreesIn(t, "recomputed", mat.Sum(&b))
	}
}
