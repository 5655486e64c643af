package kriging

import (
	"bytes"
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/testenv"
	"github.com/isoyeta/isoyeta/kriging/internal/blend"
)

func largeModel(t testing.TB) *Model {
	return mustFit(t, terrain(mostDenseSites+500, 0.1, true), Options{Planar: true, Variogram: given(t, "exponential:sill=1,range=25,nugget=0.01")})
}

func TestOnlyLargeNetworksAreSolvedInPatches(t *testing.T) {
	opt := Options{Planar: true, Variogram: given(t, "exponential:sill=80,range=25,nugget=4")}
	if mustFit(t, hills(4000), opt).mosaic != nil || mustFit(t, hills(mostDenseSites+1), opt).mosaic == nil {
		t.Error("4,000 stations must make one system, and over 5,000 patches")
	}
}

// A step shows as a first difference, and a crease as a second one, that does not shrink with the spacing.
// Both are looked for where cubes meet and where their shares end.
func TestPatchesHaveNoSeams(t *testing.T) {
	m := largeModel(t)
	z, random := m.mosaic(), seeded(3)
	for _, tree := range []*blend.Octree{z.tree, z.regions.tree} {
		if len(tree.Cubes) < 10 {
			t.Fatalf("%d cubes make too few borders", len(tree.Cubes))
		}
		for _, q := range tree.Cubes {
			for _, u := range []float64{1 - tree.Overlap, 1, 1 + tree.Overlap} {
				axis, p := random.IntN(2), q.Centre
				p[axis] += u * q.Half * float64(2*random.IntN(2)-1)
				p[1-axis] += q.Half * (2*random.Float64() - 1)
				const step = 1e-7 // of the range
				var mean, sd [3]float64
				for k := range 3 {
					at := p
					at[axis] += float64(k-1) * step
					value, variance := z.at(at)
					mean[k], sd[k] = value, math.Sqrt(variance)
				}
				for what, f := range map[string][3]float64{"estimate": mean, "sd": sd} {
					testenv.Near(t, "step in the "+what, f[2]-f[0], 0, 1e-4)
					testenv.Near(t, "change of slope in the "+what, (f[2]-2*f[1]+f[0])/step, 0, 0.02)
				}
			}
		}
	}
}

// Borders could be continuous and still show, as ramps. So the difference from the global map must be flat.
func TestPatchesDoNotShowOnAGrid(t *testing.T) {
	samples := terrain(3500, 0.1, true)
	global, patched := bothWays(t, samples, Options{Planar: true, Variogram: given(t, "exponential:sill=1,range=25,nugget=0.01")})
	g := squareGrid(400)
	want, got := mustFill(t, global, g, nil, allBands(g)), mustFill(t, patched, g, nil, allBands(g))
	var value, sd float64
	for i := range len(got.Value) - g.Cols {
		for _, j := range []int{i + min(1, g.Cols-1-i%g.Cols), i + g.Cols} {
			value = max(value, math.Abs(float64(got.Value[i]-want.Value[i]-got.Value[j]+want.Value[j])))
			sd = max(sd, math.Abs(float64(got.SD[i]/want.SD[i]-got.SD[j]/want.SD[j])))
		}
	}
	testenv.Near(t, "largest step of the estimate between cells", value, 0, 0.03*spreadOf(samples))
	testenv.Near(t, "largest relative step of the sd between cells", sd, 0, 0.01)
}

func TestLargeSDIsJustAboveTheGlobalOne(t *testing.T) {
	for _, spec := range []string{"exponential:sill=1,range=25,nugget=0.01", "matern:sill=1,range=10,smoothness=1.5,nugget=0.01"} {
		global, patched := bothWays(t, terrain(3000, 0.1, true), Options{Planar: true, Variogram: given(t, spec)})
		points := lattice(-20, 120)
		for i, exact := range mustPredict(t, global, points...) {
			if ratio := patched.At(points[i]).SD / exact.SD; ratio < 1-1e-9 || ratio > 1.05 {
				t.Errorf("%s: at %v the sd is %g times the global one", spec, points[i], ratio)
			}
		}
	}
}

func TestLargeGridMatchesPoints(t *testing.T) {
	samples := onGlobe(terrain(mostDenseSites+500, 0.1, false), 170, 50, 25, 15)
	m := mustFit(t, samples, Options{LinearDrift: true, Transform: TransformLog, Variogram: given(t, "exponential:sill=0.01,range=400,nugget=0.0001")})
	g := geo.Grid{CRS: geo.LonLat(), Bound: orb.Bound{Min: orb.Point{165, 45}, Max: orb.Point{200, 70}}, Cols: 300, Rows: 270}
	inside := make([]bool, g.Cols*g.Rows)
	for i := range inside {
		inside[i] = i%g.Cols > i/g.Cols/2 && i%11 > 0
	}
	out, tolerance := mustFill(t, m, g, inside, allBands(g)), fillTolerance*spreadOf(samples)
	for i := 0; i < len(inside); i += 53 {
		if !inside[i] {
			if !math.IsNaN(float64(out.Value[i])) {
				t.Fatalf("cell %d is outside but has a value", i)
			}
			continue
		}
		want := m.At(g.Center(i%g.Cols, i/g.Cols))
		testenv.Near(t, "estimate", float64(out.Value[i]), want.Value, tolerance)
		testenv.Near(t, "sd", float64(out.SD[i]), want.SD, 0.005*want.SD)
	}
	p := orb.Point{-175, 58}
	testenv.Near(t, "Predict against At", mustPredict(t, m, p)[0].Value, m.At(p).Value, 1e-9)
}

func TestStoredLargeModelAnswersAlike(t *testing.T) {
	m, restored := largeModel(t), new(Model)
	data, points := mustMarshal(t, m), []orb.Point{{12, 15}, {50, 50}, {1e6, -1e6}}
	want := mustPredict(t, m, points...)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if err := restored.UnmarshalBinary(data); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(mustPredict(t, restored, points...), want) || restored.At(points[0]) != m.At(points[0]) || !bytes.Equal(mustMarshal(t, restored), data) {
		t.Error("the model changed")
	}
	wantError(t, new(Model).UnmarshalBinary(append(data, 0)), "damaged")
}

// Version 1 holds one system of up to 10,000 sites, however Fit would solve them.
func TestStoredSingleSystemStaysOne(t *testing.T) {
	m := newModel(mergeNearby(hills(mostStoredDense), true), choice{Variogram: *given(t, "exponential:sill=1,range=25"), Transform: TransformNone, Method: methodGiven})
	weights := make([]float64, mostStoredDense)
	weights[7] = 2
	m.setSolution(trend{Terms: 1, Coefficients: vector{50}, Factor: [9]float64{1}}, weights)
	data, restored := mustMarshal(t, m), new(Model)
	if err := restored.UnmarshalBinary(data); err != nil || data[len(modelMagic)] != 1 {
		t.Fatalf("version %d: %v", data[len(modelMagic)], err)
	}
	testenv.Near(t, "estimate", restored.At(m.Samples()[7].At).Value, 52, 1e-12)
}

func TestLargeWorkStopsWithItsContext(t *testing.T) {
	m := largeModel(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, predictErr := m.Predict(ctx, []orb.Point{{1, 1}})
	_, leaveErr := m.LeaveOneOut(ctx)
	for _, err := range []error{predictErr, leaveErr, m.Fill(ctx, squareGrid(9), nil, allBands(squareGrid(9)))} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}

func TestAwkwardLargeNetworks(t *testing.T) {
	for name, move := range map[string]func(i int, p orb.Point) orb.Point{
		"line":    func(i int, _ orb.Point) orb.Point { return orb.Point{float64(i) / 20, 3} },
		"lattice": func(i int, _ orb.Point) orb.Point { return orb.Point{float64(i % 45), float64(i / 45)} },
		"outlier": func(i int, p orb.Point) orb.Point { return orb.Point{p[0] + 1e9*float64(1/(i+1)), p[1]} },
	} {
		samples := hills(2000)
		for i := range samples {
			samples[i].At = move(i, samples[i].At)
		}
		global, patched := bothWays(t, samples, Options{Planar: true, Variogram: given(t, "exponential:sill=80,range=25,nugget=4")})
		points := []orb.Point{samples[0].At, samples[900].At, {20.5, 3.5}, {1e15, -1e15}}
		got := mustPredict(t, patched, points...)
		for i, want := range mustPredict(t, global, points...) {
			testenv.Near(t, name+", estimate", got[i].Value, want.Value, 0.1*want.SD)
			testenv.Near(t, name+", sd", patched.At(points[i]).SD, want.SD, 0.05*want.SD)
		}
	}
}

func TestLagsOfManySamplesMatchAllPairs(t *testing.T) {
	samples := terrain(allPairsSamples+3000, 0.1, false)
	for _, c := range []struct{ cutoff, tolerance float64 }{{4, 1e-9}, {120, 0.01}} { // every pair, then a selection
		var want [4]Lag
		for i, a := range samples {
			for _, b := range samples[:i] {
				x, y := a.At[0]-b.At[0], a.At[1]-b.At[1]
				if class := int(4 * math.Sqrt(x*x+y*y) / c.cutoff); class < 4 {
					want[class].Pairs++
					want[class].Gamma += (a.Value - b.Value) * (a.Value - b.Value) / 2
				}
			}
		}
		lags, err := Experimental(samples, LagOptions{Planar: true, Width: c.cutoff / 4, Cutoff: c.cutoff})
		if err != nil || len(lags) != 4 {
			t.Fatal(lags, err)
		}
		for i, lag := range lags {
			testenv.Near(t, "share of the pairs", float64(lag.Pairs)/float64(want[i].Pairs), 1, c.tolerance)
			testenv.Near(t, "share of gamma", lag.Gamma*float64(want[i].Pairs)/want[i].Gamma, 1, c.tolerance)
		}
	}
}
