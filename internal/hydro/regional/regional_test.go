package regional

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

func sampleRegion(random *rand.Rand, law frequency.Distribution, gauges, years int) (all []Series) {
	for i := range gauges {
		s := Series{ID: fmt.Sprint("g", i)}
		for range years {
			s.Values = append(s.Values, float64(i+1)*max(0, law.Quantile(random.Float64())))
		}
		all = append(all, s)
	}
	return all
}

var typical = frequency.GEV{Location: 1, Scale: 0.4, Shape: -0.1}

func TestLangbeinRejectsAboutOneTrueRegionInTwenty(t *testing.T) {
	random, rejected := rand.New(rand.NewPCG(5, 6)), 0
	for range 1000 {
		if !testenv.Must(Langbein(sampleRegion(random, typical, 10, 30))).Homogeneous {
			rejected++
		}
	}
	if rejected < 25 || rejected > 80 {
		t.Errorf("%d of 1000 homogeneous regions were rejected", rejected)
	}
}

func TestBothTestsFindASteadyRiver(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	region := sampleRegion(random, typical, 8, 40)
	region[3].Values = sampleRegion(random, frequency.Gumbel{Location: 1, Scale: 0.02}, 1, 40)[0].Values
	if h := testenv.Must(Langbein(region)); h.Homogeneous || !slices.Equal(h.Responsible, []string{"g3"}) {
		t.Errorf("χ² %v against %v, blaming %v", h.ChiSquare, h.Critical, h.Responsible)
	}
	f := testenv.Must(FitIndexFlood(region))
	if f.Gauges[3].Inside || f.At(10).Gauges != 7 {
		t.Errorf("the index flood kept it: %+v", f.At(10))
	}
}

func TestLangbeinBeyondItsTables(t *testing.T) {
	spike := []float64{0, 0, 0, 0, 9}
	h := testenv.Must(Langbein([]Series{{"a", spike}, {"b", spike}, {"c", []float64{0, 0, 1, 0, 50, 0}}}))
	if _, err := json.Marshal(h); err != nil || h.K != -0.3 || h.Cv != 1.25 || len(h.Notes) != 3 {
		t.Errorf("%+v, %v", h, err)
	}
	// At Cv 1 and k 0, a is 1.23; the factor is blank for 10 years and 1.13 for 30.
	if v, filled := variance(1, 0, 10); !filled || math.Abs(v-1.13*1.23/10) > 1e-12 {
		t.Errorf("variance %v, filled %v", v, filled)
	}
}

func TestRegionsRefused(t *testing.T) {
	good := Series{"good", []float64{1, 5, 2, 4, 3}}
	for want, last := range map[string][]Series{
		"at least 3 gauges": nil, "4 of the 5 years": {{"x", good.Values[:4]}},
		"every year": {{"x", []float64{2, 2, 2, 2, 2}}}, "the value -1": {{"x", []float64{1, 2, -1, 4, 5}}},
	} {
		if _, err := Langbein(append([]Series{good, good}, last...)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestGrowthChoosesLawAndEstimator(t *testing.T) {
	region := sampleRegion(rand.New(rand.NewPCG(9, 10)), typical, 20, 50)
	g := testenv.Must(FitGrowth(region, "", ""))
	want := typical.Quantile(0.99) / (1 + 4*(math.Gamma(0.9)-1))
	if g.Fit.Family != frequency.FamilyGEV || g.Fit.Estimator != "lmoments" || math.Abs(g.At(100)/want-1) > 0.1 {
		t.Errorf("%+v gives %v, want a GEV by L-moments near %v", g.Fit, g.At(100), want)
	}
	if g := testenv.Must(FitGrowth(region[:4], "", "any")); g.Fit.Pair != g.Candidates[0].Pair {
		t.Errorf("pair %d was chosen over %d", g.Fit.Pair, g.Candidates[0].Pair)
	}
	if g := testenv.Must(FitGrowth(region[:4], frequency.FamilyLogPearson3, "")); g.Fit.Estimator != "moments" {
		t.Errorf("%+v", g.Fit)
	}
	if _, err := FitGrowth(region[:4], frequency.FamilyLogPearson3, "ml"); err == nil {
		t.Error("a pair that does not exist was fitted")
	}
}

func TestIndexFloodContinuesAStraightLine(t *testing.T) {
	s := Series{}
	for j := 1.0; j <= 19; j++ {
		s.Values = append(s.Values, 100+30*hydro.ReturnPeriod(20/j).Variate())
	}
	f := testenv.Must(FitIndexFlood([]Series{s, s, s}))
	for T, beyond := range map[hydro.ReturnPeriod]bool{1.01: true, 3: false, 20: false, 21: true, 500: true} {
		r, want := f.At(T), 100+30*T.Variate()
		if r.Extrapolated != beyond || math.Abs(r.Value*f.Gauges[0].Index-want) > 1e-9 {
			t.Errorf("T %v: %+v, want a flood of %v", T, r, want)
		}
	}
}

func TestCurveMeasuresAreThoseOfSampledCurves(t *testing.T) {
	random := rand.New(rand.NewPCG(11, 12))
	for _, terms := range []int{1, 2, 7, curvePoints - 1} {
		c, s := Curve(noise(random, "", terms).Values), Curve(noise(random, "", terms).Values)
		var cc, ss, cs float64
		for i := range curvePoints {
			h := -math.Pi + 2*math.Pi*float64(i)/curvePoints
			cc, ss, cs = cc+c.At(h)*c.At(h), ss+s.At(h)*s.At(h), cs+c.At(h)*s.At(h)
		}
		if math.Abs(c.SEuclid(s)-(cc+ss-2*cs)) > 1e-8 || math.Abs(c.Cosine(s)-cs/math.Sqrt(cc*ss)) > 1e-12 {
			t.Errorf("%d terms: SEUCLID %v, COSINE %v", terms, c.SEuclid(s), c.Cosine(s))
		}
	}
}

func TestEveryBasinEndsInItsNearestGroup(t *testing.T) {
	random := rand.New(rand.NewPCG(13, 14))
	for n := 1; n <= 40; n++ {
		a := testenv.Must(NewAndrews([]Column{noise(random, "a", 40), noise(random, "b", 40), noise(random, "c", 40)}))
		groups, placed := testenv.Must(a.Groups(n)), 0
		for i, g := range groups {
			if placed += len(g.Members); len(g.Members) == 0 {
				t.Errorf("group %d of %d is empty", i, n)
			}
			for _, basin := range g.Members {
				if m := Assign(a.Curves[basin], groups); m.Group != i {
					t.Errorf("of %d groups, basin %d is in %d but nearest %d", n, basin, i, m.Group)
				}
			}
		}
		if placed != 40 || len(groups) != n {
			t.Errorf("%d basins in %d groups, want 40 in %d", placed, len(groups), n)
		}
	}
}

func TestCosineCanDisagree(t *testing.T) {
	if m := Assign(Curve{1, 0}, []Group{{Mean: Curve{9, 0}}, {Mean: Curve{1, 1}}}); m.Group != 1 || !m.Doubtful {
		t.Errorf("%+v", m)
	}
}
