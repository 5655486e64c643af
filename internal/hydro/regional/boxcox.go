package regional

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

const maxLambda = 4

// BoxCox is y = ((x/Scale)^Lambda − 1)/Lambda, or ln(x/Scale) where Lambda is 0.
// The zero BoxCox leaves values as they are.
type BoxCox struct {
	Lambda float64 `json:"lambda"`
	// Scale is the geometric mean, with the sign of the values. It changes no prediction,
	// and keeps the digits that x⁻⁴ would lose.
	Scale float64 `json:"scale"`
}

// FitBoxCox finds the exponent from −4 to 4 that leaves no skewness, or else the bound that leaves less.
// It returns the zero BoxCox for values that include zero or both signs, or that take
// fewer than three distinct values, whose skewness no exponent changes.
func FitBoxCox(values []float64) BoxCox {
	distinct := slices.Compact(slices.Sorted(slices.Values(values)))
	if len(distinct) < 3 || !(distinct[0] > 0 || distinct[len(distinct)-1] < 0) {
		return BoxCox{}
	}
	logMean := 0.0
	for _, v := range values {
		logMean += math.Log(math.Abs(v)) / float64(len(values))
	}
	scale := math.Copysign(math.Exp(logMean), values[0])
	skew := func(lambda float64) float64 { return stat.Skew(BoxCox{lambda, scale}.All(values), nil) }
	// Skewness rises with the exponent, so without a change of sign this ends at the better bound.
	low, high := -float64(maxLambda), float64(maxLambda)
	if skew(low) >= 0 {
		return BoxCox{low, scale}
	} else if skew(high) <= 0 {
		return BoxCox{high, scale}
	}
	for high-low > 1e-10 {
		if middle := (low + high) / 2; skew(middle) < 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return BoxCox{(low + high) / 2, scale}
}

// Of transforms a value. It reports false for one that is zero or of the other sign.
func (b BoxCox) Of(x float64) (float64, bool) {
	y := x
	if b.Scale != 0 {
		if y = math.Log(x / b.Scale); !usable(y) {
			return 0, false
		} else if b.Lambda != 0 {
			y = math.Expm1(b.Lambda*y) / b.Lambda
		}
	}
	if !usable(y) {
		return 0, false
	}
	return y, true
}

// All transforms values such as those it was fitted to.
func (b BoxCox) All(values []float64) []float64 {
	y := make([]float64, len(values))
	for i, x := range values {
		y[i], _ = b.Of(x)
	}
	return y
}

// Back undoes Of. It reports false where Lambda·y + 1 ≤ 0, which no value gives.
func (b BoxCox) Back(y float64) (float64, bool) {
	if b.Scale == 0 {
		return y, true
	}
	if b.Lambda != 0 {
		y = math.Log1p(b.Lambda*y) / b.Lambda
	}
	if x := b.Scale * math.Exp(y); usable(y) && usable(x) {
		return x, true
	}
	return 0, false
}
