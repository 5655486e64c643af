package regional

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

// Hald's cement data, the textbook case of choosing predictors. The expected values are NumPy's.
var (
	heat   = []float64{78.5, 74.3, 104.3, 87.6, 95.9, 109.2, 102.7, 72.5, 93.1, 115.9, 83.8, 113.3, 109.4}
	cement = []Column{
		{"x1", []float64{7, 1, 11, 11, 7, 11, 3, 1, 2, 21, 1, 11, 10}},
		{"x2", []float64{26, 29, 56, 31, 52, 55, 71, 31, 54, 47, 40, 66, 68}},
		{"x3", []float64{6, 15, 8, 8, 6, 9, 17, 22, 18, 4, 23, 9, 8}},
		{"x4", []float64{60, 52, 20, 47, 33, 22, 6, 44, 22, 26, 34, 12, 12}},
	}
)

func TestRegress(t *testing.T) {
	m := testenv.Must(Regress(heat, cement[:2], true))
	got := slices.Concat(m.Coefficients, m.T, []float64{m.StandardError, m.R2, m.AdjustedR2, m.F, m.SSR, m.SSE, m.LeaveOneOut, m.Predict([]float64{10, 50})})
	want := []float64{
		52.57734888, 1.46830574, 0.66225049, 22.99796131, 12.10465426, 14.4423621,
		2.40633504, 0.97867837, 0.97441405, 229.50369712, 2657.85859375, 57.90448318, 2.68732848, 100.3729308,
	}
	if !floats.EqualApprox(got, want, 1e-7) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := fmt.Sprint(m.Outside([]float64{21, 72}), m.ByImportance()); got != "[x2] [x2 x1]" {
		t.Errorf("outside and by importance: %s", got)
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	scaled := []Column{{"x1", floats.ScaleTo(make([]float64, 13), 1e12, cement[0].Values)}, {"x2", floats.ScaleTo(make([]float64, 13), 1e-12, cement[1].Values)}}
	if got, want := testenv.Must(Regress(heat, scaled, false)).T, testenv.Must(Regress(heat, cement[:2], false)).T; !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("t is %v, want %v", got, want)
	}
}

func TestRegressRefuses(t *testing.T) {
	y := []float64{1, 3, 2, 5}
	for want, x := range map[string][]Column{
		"b is constant or follows": {{"a", []float64{1, 2, 3, 4}}, {"b", []float64{3, 5, 7, 9}}},
		"a is constant":            {{"a", []float64{0, 0, 0, 0}}},
		"single row":               {{"a", []float64{1, 1, 1, 4}}},
		"NaN in row 2":             {{"a", []float64{1, math.NaN(), 3, 4}}},
		"3 values for 4":           {{"a", []float64{1, 2, 3}}},
		"at least 5 rows":          {{"a", y}, {"b", y}, {"c", y}},
	} {
		if _, err := Regress(y, x, true); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := FitPowerLaw([]float64{1, 2, 3}, []float64{1, 0, 2}); err == nil {
		t.Error("a power law took a value of zero")
	}
}

func TestExactFitsStayFinite(t *testing.T) {
	for _, y := range [][]float64{{2, 4, 6, 8}, {5, 5, 5, 5}, {0, 0, 0, 0}} {
		if _, err := json.Marshal(testenv.Must(Regress(y, []Column{{"a", []float64{1, 2, 3, 4}}}, true))); err != nil {
			t.Errorf("%v: %v", y, err)
		}
	}
}

func TestRulesOnCement(t *testing.T) {
	// After x4 and x1, x2 has p = 0.052 and just fails to enter.
	for rule, want := range map[Rule]string{AllSubsets: "[x1 x2 x4]", Forward: "[x4 x1]", Backward: "[x1 x2]", Stepwise: "[x4 x1]"} {
		if got := fmt.Sprint(testenv.Must(Select(heat, cement, rule)).Predictors); got != want {
			t.Errorf("%s chose %s, want %s", rule, got, want)
		}
	}
	if got := testenv.Must(SelectionError(heat, cement, AllSubsets)); math.Abs(got-2.87525552) > 1e-7 {
		t.Errorf("the error with predictors chosen afresh is %v, want 2.87525552", got)
	}
}

func noise(random *rand.Rand, name string, n int) Column {
	c := Column{name, make([]float64, n)}
	for i := range n {
		c.Values[i] = random.NormFloat64()
	}
	return c
}

func TestStepwiseDropsWhatForwardKeeps(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	a, b, proxy, y := noise(random, "a", 60), noise(random, "b", 60), noise(random, "proxy", 60), noise(random, "y", 60).Values
	for i := range y {
		proxy.Values[i] = a.Values[i] + b.Values[i] + 0.5*proxy.Values[i]
		y[i] = a.Values[i] + b.Values[i] + 0.1*y[i]
	}
	x := []Column{a, b, proxy}
	forward, stepwise := testenv.Must(Select(y, x, Forward)).Predictors, testenv.Must(Select(y, x, Stepwise)).Predictors
	if len(forward) != 3 || forward[0] != "proxy" || len(stepwise) != 2 || slices.Contains(stepwise, "proxy") {
		t.Errorf("forward chose %v and stepwise %v", forward, stepwise)
	}
}

func TestRulesKeepThreeRowsAPredictor(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	y := make([]float64, 8)
	var x []Column
	for j := range 5 {
		x = append(x, noise(random, fmt.Sprint(j), len(y)))
		floats.AddScaled(y, math.Pow10(-j), x[j].Values)
	}
	x = append(x, Column{"copy", x[0].Values})
	for _, rule := range Rules() {
		if got := fmt.Sprint(testenv.Must(Select(y, x, rule)).Predictors); got != "[0 1]" {
			t.Errorf("%s chose %s", rule, got)
		}
	}
	if _, err := Select(y, slices.Repeat(x, 3), AllSubsets); err == nil {
		t.Error("all subsets of 18 candidates were tried")
	}
}
