package kernel

import (
	"math"
	"math/rand/v2"
	"testing"
)

var kernels = map[string]Kernel{
	"exponential": {Shape: Exponential}, "gaussian": {Shape: Gaussian}, "spherical": {Shape: Spherical},
	"matern15": {Shape: Matern15}, "matern25": {Shape: Matern25}, "pool": {Shape: Pool},
	"linear": {Power, 1}, "power0.2": {Power, 0.2}, "power1.9": {Power, 1.9},
}

func scatter(rng *rand.Rand, n int, scale float64) Points {
	p := MakePoints(n)
	for i := range n {
		p.Set(i, [3]float64{scale * rng.NormFloat64(), scale * rng.NormFloat64(), scale * rng.NormFloat64()})
	}
	return p
}

// The Matérn values are SciPy's 2^(1−ν)/Γ(ν)·h^ν·kv(ν, h); the others are worked by hand.
func TestKnownValues(t *testing.T) {
	for name, want := range map[string]float64{
		"exponential": 0.6065306597126334, "gaussian": 0.7788007830714049, "spherical": 0.3125,
		"matern15": 0.9097959895689501, "matern25": 0.9603402112116696, "pool": 0.64,
		"linear": -0.5, "power0.2": -0.8705505632961241,
	} {
		if got := kernels[name].At(0.5); math.Abs(got-want) > 1e-15 {
			t.Errorf("%s at 0.5 is %v, want %v", name, got, want)
		}
	}
}

func TestTableMatchesItsPortableTwin(t *testing.T) {
	const guard, stride = 77, 48
	rng := rand.New(rand.NewPCG(1, 1))
	for name, k := range kernels {
		for trial := range 900 {
			n, scale := trial%45, math.Pow(10, 13*rng.Float64()-9)
			from, to := scatter(rng, 3, scale), scatter(rng, n, scale)
			if n > 0 {
				to.Set(rng.IntN(n), from.At(1))
			}
			got, want := make([]float64, 3*stride), make([]float64, 3*stride)
			for i := range got {
				got[i], want[i] = guard, guard
			}
			k.Table(got, stride, from, to)
			k.plainTable(want, stride, from, to)
			for i, w := range want {
				// One rounding of the distance moves exp(−x) by x roundings, and 1 − h by one in absolute terms.
				limit := 2e-15*math.Abs(w)*(1+math.Abs(math.Log(math.Abs(w)+1e-308))) + 1e-300
				if k.Shape == Spherical {
					limit = 1e-15
				}
				if !(math.Abs(got[i]-w) <= limit) {
					t.Fatalf("%s, %d points at scale %g: entry %d is %v, want %v", name, n, scale, i, got[i], w)
				}
			}
		}
	}
}

func TestRowKeepsNaN(t *testing.T) {
	for name, k := range kernels {
		dst := make([]float64, 1)
		if k.Row(dst, [3]float64{math.NaN()}, MakePoints(1)); !math.IsNaN(dst[0]) {
			t.Errorf("%s gives %v for a position that is not a number", name, dst[0])
		}
	}
}

func BenchmarkTable(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	from, to, dst := scatter(rng, 16, 1), scatter(rng, 144, 1), make([]float64, 16*144)
	for _, name := range []string{"exponential", "gaussian", "spherical", "matern25", "power1.9", "pool"} {
		k := kernels[name]
		run := func(variant string, table func([]float64, int, Points, Points)) {
			b.Run(name+"/"+variant, func(b *testing.B) {
				for b.Loop() {
					table(dst, 144, from, to)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(dst)), "ns/pair")
			})
		}
		run("fast", k.Table)
		run("portable", k.plainTable)
	}
}
