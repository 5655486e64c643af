package kriging

import (
	"math"
	"testing"
)

// Any mix of these traits must still give a model that can be stored and whose answers are numbers in order.
func TestAwkwardNetworksAlwaysFit(t *testing.T) {
	traits := []func(i int, s *Sample){
		func(_ int, s *Sample) { s.Value = max(0, s.Value-58) },       // mostly dry
		func(_ int, s *Sample) { s.Value = math.Round(s.Value / 20) }, // few distinct values
		func(_ int, s *Sample) { s.Value = 1e9 + s.Value/1000 },
		func(_ int, s *Sample) { s.Value *= 1e-12 },
		func(_ int, s *Sample) { s.Value = math.Exp(min(s.Value/4, 30)) },
		func(i int, s *Sample) { s.Value += 9999 * float64(1-min(i, 1)) }, // a code for "missing"
		func(i int, s *Sample) { s.ErrorSD = float64(i%3) * 100 },
		func(i int, s *Sample) { s.At[0] += 1e6 * float64(1-min(i, 1)) }, // a mistyped coordinate
		func(_ int, s *Sample) { s.At[0], s.At[1] = math.Round(s.At[0]/25), math.Round(s.At[1]/25) },
		func(_ int, s *Sample) { s.At[1] /= 30 },
		func(_ int, s *Sample) { s.At[0], s.At[1] = s.At[0]+5e5, s.At[1]+3e6 },
	}
	random := seeded(1)
	for round := range 150 {
		samples := hills(1 + random.IntN(70))
		for _, k := range random.Perm(len(traits))[:3] {
			for i := range samples {
				traits[k](i, &samples[i])
			}
		}
		opt := Options{Planar: true, LinearDrift: random.IntN(3) == 0, Model: []string{"", "", "", gaussian, power, matern}[random.IntN(6)]}
		m, err := Fit(t.Context(), samples, opt)
		if err == nil {
			err = new(Model).UnmarshalBinary(mustMarshal(t, m))
		}
		if err != nil {
			t.Errorf("round %d: %v", round, err)
			continue
		}
		beside := samples[len(samples)-1].At
		beside[0] += 0.3
		for _, p := range append(mustPredict(t, m, beside), m.At(beside)) {
			if !allFinite(p.Value, p.SD, p.Lower, p.Upper) || p.Lower < 0 || p.Lower > p.Value || p.Value > p.Upper {
				t.Errorf("round %d: %v %+v", round, m.Summary(), p)
			}
		}
	}
}
