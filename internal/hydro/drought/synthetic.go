package drought

import (
	"math"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/note"
)

// longestSynthetic is ten years, in days.
const longestSynthetic = 3653

// Synthetic is a design drought, whose shortfall below the threshold is a symmetric trapezoid.
type Synthetic struct {
	StartDay         float64 // of the year, NaN if the timing is unknown; it may fall in the year before
	MeanShortfallM3S float64
	DepthM3S         float64 // the greatest shortfall
	RampDays         float64
	FlowM3S          []float64 // each day's mean
}

// Synthetic pairs the deficit and the duration of one return period, around the mean mid day.
// They are fitted apart, so T is not the return period of the pair.
func (a Analysis) Synthetic(T hydro.ReturnPeriod) (Synthetic, error) {
	return NewSynthetic(a.Deficit.At(T), a.Duration.At(T), a.MeanMidDay, a.ThresholdM3S)
}

// NewSynthetic shapes a deficit over a duration: a triangle or, if that would need negative flow, a trapezoid down to a dry bed.
func NewSynthetic(deficit, duration, midDay, thresholdM3S float64) (Synthetic, error) {
	n := max(1, math.Round(duration))
	mean := deficit / (DayVolume * n)
	switch {
	case deficit <= 0:
		return Synthetic{}, note.Errorf("the deficit is 0")
	case math.IsNaN(mean):
		return Synthetic{}, note.Errorf("the duration is unknown")
	case math.IsNaN(thresholdM3S):
		return Synthetic{}, note.Errorf("the threshold flow is unknown")
	case n > longestSynthetic:
		return Synthetic{}, note.Errorf("it would last over ten years")
	case below(thresholdM3S, mean):
		return Synthetic{}, note.Errorf("it is infeasible: a river dry for all %.0f days would lack %.0f thousand m³, less than the deficit of %.0f",
			n, DayVolume*thresholdM3S*n, deficit)
	}
	s := Synthetic{StartDay: math.Round(midDay) - math.Floor(n/2), MeanShortfallM3S: mean, DepthM3S: min(2*mean, thresholdM3S)}
	s.RampDays = max(0, n*(1-mean/s.DepthM3S))
	early := func(t float64) float64 { // the shortfall gathered by t ≤ n/2
		if t < s.RampDays {
			return s.DepthM3S * t * t / (2 * s.RampDays)
		}
		return s.DepthM3S * (t - s.RampDays/2)
	}
	gathered := func(t float64) float64 {
		if t > n/2 {
			return 2*early(n/2) - early(n-t)
		}
		return early(t)
	}
	s.FlowM3S = make([]float64, int(n))
	for i := range s.FlowM3S {
		if flow := thresholdM3S - (gathered(float64(i+1)) - gathered(float64(i))); flow > tie*thresholdM3S {
			s.FlowM3S[i] = flow
		}
	}
	return s, nil
}
