package kriging

import (
	"math"

	"github.com/isoyeta/isoyeta/internal/note"
)

// Transform is the scale on which values are kriged.
type Transform string

// The transforms.
const (
	TransformAuto Transform = ""     // chosen by likelihood; none if the variogram is given
	TransformNone Transform = "none" // the values as they are
	TransformLog  Transform = "log"  // natural logarithm; values must be above 0
	TransformSqrt Transform = "sqrt" // square root; values must not be negative
)

// z90 is the 95th percentile of the standard normal distribution.
const z90 = 1.6448536269514722

// Apply returns a value on the transformed scale.
func (t Transform) Apply(value float64) float64 {
	switch t {
	case TransformLog:
		return math.Log(value)
	case TransformSqrt:
		return math.Sqrt(value)
	}
	return value
}

// slope returns the derivative of Apply.
func (t Transform) slope(value float64) float64 {
	switch t {
	case TransformLog:
		return 1 / value
	case TransformSqrt:
		return 0.5 / math.Sqrt(value)
	}
	return 1
}

func (t Transform) check(samples []Sample) error {
	if t != TransformAuto && t != TransformNone && t != TransformLog && t != TransformSqrt {
		return note.Errorf("unknown transform %q: use none, log or sqrt", string(t))
	}
	for i, s := range samples {
		if t == TransformLog && s.Value <= 0 {
			return note.Errorf("%s: the value %g has no logarithm; the log transform needs values above 0", label(samples, i), s.Value)
		}
		if t == TransformSqrt && s.Value < 0 {
			return note.Errorf("%s: the value %g has no square root; the sqrt transform needs values of 0 or more", label(samples, i), s.Value)
		}
	}
	return nil
}

// observations are the sites' values on a transformed scale.
type observations struct {
	transform     Transform
	values        []float64
	errorVariance []float64 // by the delta method
	hasErrors     bool
	logSlope      []float64 // each value's term of the log Jacobian
}

func observe(sites []Sample, t Transform) *observations {
	n := len(sites)
	o := &observations{transform: t, values: make([]float64, n), errorVariance: make([]float64, n), logSlope: make([]float64, n)}
	resolution := largestValue
	for _, s := range sites {
		if s.Value > 0 {
			resolution = min(resolution, s.Value)
		}
	}
	for i, s := range sites {
		o.values[i] = t.Apply(s.Value)
		// The root is infinitely steep at 0. A zero stands for anything under half the smallest
		// positive value, and the mean slope over that span is the slope at a quarter of it.
		slope := t.slope(max(s.Value, resolution/8))
		o.logSlope[i] = math.Log(slope)
		sd := min(s.ErrorSD*slope, largestValue)
		if t == TransformSqrt {
			sd = min(sd, math.Sqrt(s.ErrorSD))
		}
		o.errorVariance[i] = sd * sd
		o.hasErrors = o.hasErrors || sd > 0
	}
	return o
}

// backTransform takes normal distributions on the transformed scale to data units.
type backTransform struct {
	transform Transform
	floor     float64 // no estimate or bound is lower; −Inf for none
	meanGain  float64
}

// quantile maps a quantile, such as the median. Results fit in a float32.
func (b backTransform) quantile(x float64) float64 {
	switch b.transform {
	case TransformLog:
		x = math.Exp(x)
	case TransformSqrt:
		if x < 0 {
			x = 0
		}
		x *= x
	}
	if x < b.floor {
		return b.floor
	}
	return capped(x)
}

// sd returns the standard deviation of the lognormal or squared normal distribution with that median.
// A very wide lognormal owes its sd to values far beyond its 90% interval, so the sd stops at that interval's width.
func (b backTransform) sd(median, variance float64) float64 {
	switch b.transform {
	case TransformLog:
		spread := capped(math.Exp(variance))
		if variance > 2 { // no narrower one is affected
			return capped(median * min(math.Sqrt(spread*(spread-1)), 2*math.Sinh(z90*math.Sqrt(variance))))
		}
		variance = median * median * spread * (spread - 1)
	case TransformSqrt:
		variance *= 4*median + 2*variance
	}
	return capped(math.Sqrt(variance))
}

func capped(x float64) float64 {
	if x > math.MaxFloat32 {
		return math.MaxFloat32
	}
	return x
}

func (b backTransform) prediction(mean, variance float64) Prediction {
	median, reach := b.quantile(mean), z90*math.Sqrt(variance)
	return Prediction{Value: b.estimate(mean, variance), SD: b.sd(median, variance), Lower: b.quantile(mean - reach), Upper: b.quantile(mean + reach)}
}
