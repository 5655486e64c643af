package kriging

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

// hills returns n samples of a wavy surface with noise, spread over a square of side 100.
func hills(n int) []Sample {
	samples := make([]Sample, n)
	for k := range samples {
		i := float64(k + 1)
		x, y := 100*math.Mod(i*0.7548776662, 1), 100*math.Mod(i*0.5698402910, 1)
		samples[k] = Sample{At: orb.Point{x, y}, Value: 50 + 10*math.Sin(x/15) + 8*math.Cos(y/20) + 3*math.Sin(i*i)}
	}
	return samples
}

func withErrors(samples []Sample) []Sample {
	for k := range samples {
		samples[k].ErrorSD = 0.5 * float64(1+(k+1)%4)
	}
	return samples
}

// onGlobe moves samples from the square of side 100 to a box of that many degrees.
func onGlobe(samples []Sample, west, south, width, height float64) []Sample {
	for i, s := range samples {
		samples[i].At = orb.Point{math.Remainder(west+width*s.At[0]/100, 360), south + height*s.At[1]/100}
	}
	return samples
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

// simulate draws a Gaussian field of mean 0 at n random points in a square of side 100.
func simulate(t testing.TB, random *rand.Rand, n int, spec string) []Sample {
	t.Helper()
	v := given(t, spec)
	samples, c := make([]Sample, n), mat.NewSymDense(n, nil)
	for i := range samples {
		samples[i].At = orb.Point{100 * random.Float64(), 100 * random.Float64()}
		for j := range i + 1 {
			x, y := samples[i].At[0]-samples[j].At[0], samples[i].At[1]-samples[j].At[1]
			c.SetSym(i, j, v.Sill+v.Nugget-v.Gamma(math.Hypot(x, y), math.Atan2(x, y)/degree))
		}
	}
	var factor mat.Cholesky
	if !factor.Factorize(c) {
		t.Fatalf("cannot simulate %s", spec)
	}
	upper := factor.RawU()
	for j := range n {
		z := random.NormFloat64()
		for i := j; i < n; i++ {
			samples[i].Value += upper.At(j, i) * z
		}
	}
	return samples
}

func given(t testing.TB, spec string) *Variogram {
	t.Helper()
	v, err := ParseVariogram(spec)
	if err != nil {
		t.Fatal(err)
	}
	return &v
}

func mustFit(t testing.TB, samples []Sample, opt Options) *Model {
	t.Helper()
	m, err := Fit(t.Context(), samples, opt)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func mustPredict(t testing.TB, m *Model, points ...orb.Point) []Prediction {
	t.Helper()
	p, err := m.Predict(t.Context(), points)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func mustLeaveOut(t testing.TB, m *Model) []Prediction {
	t.Helper()
	p, err := m.LeaveOneOut(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func split(samples []Sample) (points []orb.Point, values []float64) {
	for _, s := range samples {
		points, values = append(points, s.At), append(values, s.Value)
	}
	return points, values
}

func spreadOf(samples []Sample) float64 {
	_, values := split(samples)
	return stat.StdDev(values, nil)
}

func scoreOn(t testing.TB, m *Model, test []Sample) Scores {
	t.Helper()
	points, values := split(test)
	return Score(values, mustPredict(t, m, points...))
}

// lattice returns 41 × 41 points from low to high in both coordinates.
func lattice(low, high float64) (points []orb.Point) {
	for i := range 41 * 41 {
		points = append(points, orb.Point{low + (high-low)*float64(i%41)/40, low + (high-low)*float64(i/41)/40})
	}
	return points
}

func wantWarning(t testing.TB, m *Model, words string) {
	t.Helper()
	if warnings := m.Summary().Warnings; !strings.Contains(strings.Join(warnings, "\n"), words) {
		t.Errorf("warnings %q lack %q", warnings, words)
	}
}

func wantError(t testing.TB, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("error %v lacks %q", err, words)
	}
}

func reference(t testing.TB, name string) []testenv.Record {
	t.Helper()
	return testenv.CSV(t, testenv.Shared(t, "expected/kriging/"+name))
}

func samplesOf(t testing.TB, rows []testenv.Record, x, y, value string) (samples []Sample) {
	t.Helper()
	for _, r := range rows {
		samples = append(samples, Sample{At: orb.Point{r.Float(t, x), r.Float(t, y)}, Value: r.Float(t, value), Name: r["id"]})
	}
	return samples
}

func swiss(t testing.TB, part string) []Sample {
	t.Helper()
	return samplesOf(t, reference(t, "sic97_"+part+".csv"), "x", "y", "rainfall")
}

func northAmerica(t testing.TB) []Sample {
	t.Helper()
	return samplesOf(t, reference(t, "north_american_rainfall.csv"), "lon", "lat", "precip_mm")
}
