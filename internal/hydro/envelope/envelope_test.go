package envelope

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

func TestTiesAndRunnerUp(t *testing.T) {
	e := testenv.Must(Regional(Lowry, []Flood{{"1", 0, 50, 9}, {"2", 1991, 50, 9}, {"10", 1990, 50, 9}, {"9", 1990, 50, 9}, {"9", 1980, 49, 9}, {"x", 0, 1, 900}}))
	if e.Control.Gauge != "9" || e.RunnerUp.Gauge != "10" || e.Gauges != 5 || e.SmallestKM2 != 9 || e.LargestKM2 != 900 {
		t.Errorf("got %+v, runner-up %+v", e, e.RunnerUp)
	}
	if e := testenv.Must(Regional(Lowry, []Flood{{"a", 1, 5, 9}, {"a", 2, 4, 9}})); e.RunnerUp != nil {
		t.Errorf("a gauge is its own runner-up: %+v", e.RunnerUp)
	}
}

func TestImpossibleFloods(t *testing.T) {
	for _, bad := range [][2]float64{{0, 1}, {-1, 1}, {1, 0}, {1, -1}, {1, 1e8}, {1e6, 1}, {math.NaN(), 1}, {1, math.NaN()}, {1, 1e-300}} {
		if _, err := Regional(Creager, []Flood{{"g7", 1999, bad[0], bad[1]}}); err == nil || !strings.Contains(err.Error(), "g7, year 1999") {
			t.Errorf("%v: got %v", bad, err)
		}
	}
}

func TestCurvesTouchAndCover(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		var floods []Flood
		for i := range 30 {
			area := math.Pow(10, 5*random.Float64())
			floods = append(floods, Flood{strconv.Itoa(i), 0, 5 * math.Sqrt(area) * math.Exp(random.NormFloat64()), area})
		}
		curves := []func(float64) float64{testenv.Must(FitMatthai(floods)).Flood, testenv.Must(FitCrippen(floods)).Flood}
		for _, f := range Formulas() {
			curves = append(curves, testenv.Must(Regional(f, floods)).Flood)
		}
		for i, curve := range curves {
			closest := 0.0
			for _, q := range floods {
				closest = max(closest, q.M3S/curve(q.AreaKM2))
			}
			if math.Abs(closest-1) > 1e-9 {
				t.Fatalf("curve %d: the closest flood is %g times the curve", i, closest)
			}
		}
	}
}

func TestFitsRecoverExactCurves(t *testing.T) {
	var matthai, crippen []Flood
	for i, a := range []float64{2, 30, 400, 5000, 60000} {
		matthai = append(matthai, Flood{strconv.Itoa(i), 0, 12 * math.Pow(a, 0.6), a})
		crippen = append(crippen, Flood{strconv.Itoa(i), 0, 300 * math.Pow(a, 0.9) * math.Pow(math.Sqrt(a)+5, -1.1), a})
	}
	m, c := testenv.Must(FitMatthai(matthai)), testenv.Must(FitCrippen(crippen))
	if miss := math.Abs(m.A-12) + math.Abs(m.B-0.6) + math.Abs(c.K1-300) + math.Abs(c.K2-0.9) + math.Abs(c.K3+1.1); !(miss < 1e-7) {
		t.Errorf("got %+v and %+v", m, c)
	}
	if _, err := FitCrippen(crippen[:2]); err == nil {
		t.Error("three parameters were fitted to two gauges")
	}
	for _, alpha := range []float64{1, 1.3, 2.69254, 40} {
		var steps []Step
		for year := range 31 {
			steps = append(steps, Step{1958 + year, 3 + 6*math.Pow(float64(year)/30, 1/alpha)})
		}
		if p := testenv.Must(FitPower(steps)); math.Abs(p.Alpha/alpha-1) > 1e-6 {
			t.Errorf("alpha %g, want %g", p.Alpha, alpha)
		}
	}
}

func TestProject(t *testing.T) {
	floods := synthetic(t)
	if p := testenv.Must(Project(Creager, floods, 2050)); p.Linear.Gauge != "S1" || math.Abs(p.Linear.Coefficient-38.093257) > 0.0038 || len(p.Trends) != 3 {
		t.Errorf("got %+v", p)
	}
	for _, horizon := range []int{1990, 2200} {
		_, err := Project(Creager, floods, horizon)
		if err == nil || note.Classify(err).Fault != note.Usage {
			t.Errorf("horizon %d: got %v", horizon, err)
		}
	}
	if _, err := Project(FrancouRodier, floods, 2050); err == nil {
		t.Error("K was projected")
	}
	flat := testenv.Must(Project(Lowry, []Flood{{"a", 2000, 9, 50}, {"a", 2001, 5, 50}, {"a", 2005, 7, 50}}, 2050))
	if want := Lowry.Coefficient(9, 50); flat.Linear.Coefficient != want || flat.Power.Coefficient != want || flat.Trends[0].Linear.R != nil {
		t.Errorf("a flat staircase gave %+v", flat)
	}
}

func TestPublishedTables(t *testing.T) {
	for region := 1; region <= 37; region++ {
		if blank := region == 32 || region == 33 || region == 35; blank != (len(MexicoLowry(region)) == 0) {
			t.Errorf("region %d: %v", region, MexicoLowry(region))
		}
	}
	if p := MexicoLowry(10); p[0].Coefficient != 3290 {
		t.Errorf("Sinaloa: %v", p)
	}
	if p := MexicoCreager("bajo PANUCO"); len(p) != 1 || p[0].Coefficient != 67 || p[0].Region != 0 {
		t.Errorf("Bajo Pánuco: %v", p)
	}
	if len(MexicoLowryNamed("nazas")) != 2 || len(MexicoCreager("12")) != 0 || len(MexicoCreager("")) != 28 {
		t.Error("a name finds the wrong rows")
	}
	for _, q := range WorldRecords() {
		if Creager.Coefficient(q.M3S, q.AreaKM2) <= 100 { // Creager's own reference curve
			t.Errorf("%v is under Creager's reference curve", q)
		}
	}
}
