package field

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// rounding is the error of the tests' global variance, in units of the sill.
const rounding = 1e-11

// checkAgainstGlobal compares the sd with the global one at places within spread degrees of the given stations.
func checkAgainstGlobal(t *testing.T, s *solved, stations []int, spread float64) {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, 1))
	targets := make([][3]float64, 400)
	for i := range targets {
		j, r := stations[rng.IntN(len(stations))], spread*[]float64{0.05, 0.5, 1, 1}[i%4]
		targets[i] = s.position(s.net.lon[j]+r*(2*rng.Float64()-1), s.net.lat[j]+r*(2*rng.Float64()-1))
	}
	e, ratios := New(s.Field), make([]float64, len(targets))
	for i, global := range s.globalVariances(targets) {
		_, local := e.At(targets[i])
		if !(local >= global-rounding) {
			t.Fatalf("variance %v is below the global %v", local, global)
		}
		ratios[i] = math.Sqrt(local / global)
	}
	slices.Sort(ratios)
	if high := ratios[len(ratios)*99/100]; high > 1.05 {
		t.Errorf("at 1%% of the places the sd is over %.3f times the global one", high)
	}
}

// someStations returns a few stations, which keeps the number of patches to build small.
func someStations(net network) []int { return rand.New(rand.NewPCG(2, 2)).Perm(len(net.lon))[:8] }

func TestVarianceBoundsTheGlobalOneClosely(t *testing.T) {
	for k, m := range models {
		t.Run(m.name, func(t *testing.T) {
			t.Parallel()
			net := clustered(uint64(k), 800, k%3 == 0)
			checkAgainstGlobal(t, solve(t, net, m), someStations(net), 2)
		})
	}
}

func TestVarianceOfNorthAmericanRainfall(t *testing.T) {
	net := northAmerica(t)
	checkAgainstGlobal(t, solve(t, net, models[0]), rand.New(rand.NewPCG(2, 2)).Perm(len(net.lon)), 2)
	checkAgainstGlobal(t, solve(t, net, model{kernel: matern25, reach: 300, nugget: 0.001}), someStations(net), 2)
}

func TestVarianceOfAwkwardNetworks(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for _, c := range []struct {
		name          string
		reach, spread float64
		place         func(i int) (lon, lat float64)
	}{
		{"globe", 3000, 8, func(int) (float64, float64) { return 360 * rng.Float64(), math.Asin(2*rng.Float64()-1) / degree }},
		{"meridian", 300, 1, func(int) (float64, float64) { return -105, 20 + 20*rng.Float64() }},
		{"one field", 0.2, 0.001, func(int) (float64, float64) { return -100 + rng.Float64()/100, 35 + rng.Float64()/100 }},
		{"lattice", 300, 1, func(i int) (float64, float64) { return -110 + float64(i%20), 20 + float64(i/20) }},
		{"three places", 300, 1, func(i int) (float64, float64) { return -110 + float64(i%3), 20 + float64(i%3/2) }},
	} {
		for _, m := range []model{{kernel: exponential, nugget: 0.05}, {kernel: matern25, nugget: 0.01}} {
			t.Run(c.name, func(t *testing.T) {
				net := clustered(1, 400, false)
				for i := range net.lon {
					net.lon[i], net.lat[i] = c.place(i)
				}
				m.reach = c.reach
				checkAgainstGlobal(t, solve(t, net, m), someStations(net), c.spread)
			})
		}
	}
}

func TestSmallNetworksGetTheGlobalVariance(t *testing.T) {
	for k, m := range models {
		for _, n := range []int{1, 3, 4, wholeNetwork} {
			s := solve(t, clustered(uint64(k), n, k%2 == 0), m)
			targets := [][3]float64{s.position(-100, 30), s.position(-130, 50), s.Points.At(0)}
			for i, want := range s.globalVariances(targets) {
				if _, got := New(s.Field).At(targets[i]); !(math.Abs(got-want) <= 1e-6*want+rounding) {
					t.Errorf("%s, %d stations: variance %v, want %v", m.name, n, got, want)
				}
			}
		}
	}
}

// At is continuous and knows no grid. So cells that all lie just above it can
// fall below no global variance, and show no seam between blocks or tiles.
func TestFillsVarianceLiesJustAboveAts(t *testing.T) {
	const limit = 1.003 // in sd
	for k, m := range models {
		t.Run(m.name, func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(9, uint64(k)))
			s := solve(t, clustered(rng.Uint64(), 270, k%2 == 0), m)
			e := New(s.Field)
			for _, v := range views(rng, s.net) {
				_, variances := fill(t, e, s, v, nil, true)
				for _, cell := range sampleCells(rng, s, v, 200) {
					_, want := e.At(s.centre(v, cell))
					if ratio := math.Sqrt(variances[cell] / want); !(ratio >= 1 && ratio <= limit) {
						t.Fatalf("%s: the sd of cell %d is %.5f times that of its centre", v.name, cell, ratio)
					}
				}
			}
		})
	}
}

func TestVarianceIsContinuous(t *testing.T) {
	const steps, limit = 20000, 1e-3 // a step is 170 m, over which the true sd changes by less than that
	s := solve(t, clustered(1, 600, false), model{kernel: spherical, reach: 900, nugget: 0.3, drift: true})
	e, before := New(s.Field), math.NaN()
	for i := range steps {
		_, variance := e.At(s.position(-115+30*float64(i)/steps, 22+15*float64(i)/steps))
		if jump := math.Abs(math.Sqrt(variance/before) - 1); i > 0 && !(jump <= limit) {
			t.Fatalf("the sd jumps by %.2g at step %d", jump, i)
		}
		before = variance
	}
}

func TestForgottenPatchesComeBackTheSame(t *testing.T) {
	s, v := solve(t, clustered(1, 400, false), models[0]), box("", 100, 80, -118, 17, -82, 43)
	_, want := fill(t, New(s.Field), s, v, nil, true)
	e := New(s.Field)
	e.cover().bytes = patchMemory - 20<<10
	if _, got := fill(t, e, s, v, nil, true); !slices.Equal(got, want) || e.cover().bytes > patchMemory {
		t.Errorf("other variances, or too much memory: %d bytes", e.cover().bytes)
	}
}
