package kriging

import (
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

// Expected values in this file come from R gstat 2.1-0 with a global neighbourhood.
// They must be met within this share of the data's standard deviation.
const gstatTolerance = 1e-6

func TestPredictMatchesGstat(t *testing.T) {
	for _, c := range []struct {
		spec          string
		drift, errors bool
		transform     Transform
		want          [4]float64 // value and sd at each point
	}{
		{spec: "exponential:sill=80,range=30,nugget=2", want: [4]float64{48.2426294, 4.0240491, 52.8060355, 7.85524464}},
		{spec: "matern:sill=80,range=30,smoothness=0.5,nugget=2", want: [4]float64{48.2426294, 4.0240491, 52.8060355, 7.85524464}},
		{spec: "spherical:sill=80,range=70,nugget=2,azimuth=120,ratio=0.4", want: [4]float64{47.690496, 4.71643833, 52.0481297, 7.84265153}},
		{spec: "gaussian:sill=80,range=25,nugget=4", want: [4]float64{49.068323, 2.54334866, 54.1364869, 7.15687114}},
		{spec: "matern:sill=80,range=10,smoothness=2.5,nugget=3", drift: true, want: [4]float64{48.4242781, 2.37602512, 55.5708087, 8.11859328}},
		{spec: "power:slope=0.3,exponent=1.5,nugget=1", want: [4]float64{48.2161862, 1.89818801, 58.8600789, 6.24530691}},
		{spec: "linear:slope=2,nugget=1", drift: true, want: [4]float64{48.1958691, 3.39234615, 56.5422985, 9.04868739}},
		{spec: "nugget:nugget=5", drift: true, want: [4]float64{49.9889344, 2.27185479, 43.0080527, 2.47702151}},
		// With weights = 1/error², and (value/error)² for the logarithms.
		{spec: "exponential:sill=80,range=30,nugget=2", errors: true, want: [4]float64{48.376528, 4.2504778, 52.7014466, 7.87563377}},
		{spec: "exponential:sill=0.04,range=30,nugget=0.001", errors: true, transform: TransformLog, want: [4]float64{3.87689399, 0.0944203675, 3.96043731, 0.175960719}},
	} {
		samples := hills(40)
		if c.errors {
			withErrors(samples)
		}
		m := mustFit(t, samples, Options{Planar: true, Variogram: given(t, c.spec), LinearDrift: c.drift, Transform: c.transform})
		tolerance := gstatTolerance * spreadOf(samples) * c.transform.slope(50)
		for i, p := range mustPredict(t, m, orb.Point{33, 58}, orb.Point{104, -6}) {
			mean := c.transform.Apply(p.Value)
			testenv.Near(t, c.spec+" value", mean, c.want[2*i], tolerance)
			testenv.Near(t, c.spec+" sd from upper", (c.transform.Apply(p.Upper)-mean)/z90, c.want[2*i+1], tolerance)
			testenv.Near(t, c.spec+" sd from lower", (mean-c.transform.Apply(p.Lower))/z90, c.want[2*i+1], tolerance)
		}
	}
}

func TestSwissPredictionsMatchGstat(t *testing.T) {
	train, at := swiss(t, "train"), map[string]orb.Point{}
	for _, s := range swiss(t, "test") {
		at[s.Name] = s.At
	}
	tolerance, settings := gstatTolerance*spreadOf(train), 0
	for rows := range slices.Chunk(reference(t, "sic97_predictions.csv"), len(at)) {
		spec := rows[0]["variogram"]
		m := mustFit(t, train, Options{Planar: true, Variogram: given(t, spec), LinearDrift: rows[0]["drift"] == "linear"})
		var points []orb.Point
		for _, r := range rows {
			points = append(points, at[r["id"]])
		}
		for i, p := range mustPredict(t, m, points...) {
			testenv.Near(t, spec+" value", p.Value, rows[i].Float(t, "value"), tolerance)
			testenv.Near(t, spec+" sd", p.SD, rows[i].Float(t, "sd"), tolerance)
		}
		if s := m.Summary(); s.Method != "given" || s.Transform != TransformNone || len(s.Warnings) > 0 {
			t.Errorf("%s: summary %+v", spec, s)
		}
		settings++
	}
	if settings != 8 {
		t.Errorf("checked %d settings, want 8", settings)
	}
}

func TestSwissLeaveOneOutMatchesGstat(t *testing.T) {
	train := swiss(t, "train")
	got := mustLeaveOut(t, mustFit(t, train, Options{Planar: true, Variogram: given(t, "spherical:sill=15000,range=80000,nugget=500")}))
	for i, r := range reference(t, "sic97_leave_one_out.csv") {
		testenv.Near(t, r["id"]+" value", got[i].Value, r.Float(t, "value"), gstatTolerance*spreadOf(train))
		testenv.Near(t, r["id"]+" sd", got[i].SD, r.Float(t, "sd"), gstatTolerance*spreadOf(train))
	}
}

func TestSwissVariogramMatchesGstat(t *testing.T) {
	for rows := range slices.Chunk(reference(t, "sic97_variogram.csv"), 12) {
		opt, direction := LagOptions{Planar: true, Width: 10_000, Cutoff: 120_000}, rows[0]["azimuth"]
		if direction != "all" {
			opt.Directional, opt.Azimuth, opt.Tolerance = true, rows[0].Float(t, "azimuth"), 22.5
		}
		lags, err := Experimental(swiss(t, "train"), opt)
		if err != nil || len(lags) != len(rows) {
			t.Fatalf("%s: %d lags, error %v", direction, len(lags), err)
		}
		for i, r := range rows {
			testenv.Near(t, direction+" pairs", float64(lags[i].Pairs), r.Float(t, "pairs"), 0)
			testenv.Near(t, direction+" distance", lags[i].Distance, r.Float(t, "distance"), 1e-4) // the table has ten digits
			testenv.Near(t, direction+" gamma", lags[i].Gamma, r.Float(t, "gamma"), 1e-5)
		}
		if direction == "all" {
			v := bestFit(lags, "spherical")
			// gstat stops iterating early, so allow 0.05%.
			testenv.Near(t, "sill", v.Sill, 15275.05, 15275.05*5e-4)
			testenv.Near(t, "range", v.Range, 83550.9, 83550.9*5e-4)
			testenv.Near(t, "nugget", v.Nugget, 0, 0)
		}
	}
}
