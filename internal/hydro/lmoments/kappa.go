package lmoments

import (
	"math"

	"gonum.org/v1/gonum/optimize"
)

// kappa has x = location + scale·(1 − ((1 − F^h)/h)^k)/k (Hosking 1994). It is the generalised logistic
// law for h = −1 and the GEV for h = 0.
type kappa struct{ location, scale, k, h float64 }

func (d kappa) quantile(F float64) float64 {
	return d.location - d.scale*math.Expm1(d.k*math.Log(-math.Expm1(d.h*math.Log(F))/d.h))/d.k
}

// nonZero keeps a shape off the one value at which its formulas are limits.
func nonZero(shape float64) float64 { return math.Copysign(max(math.Abs(shape), 1e-5), shape) }

// unitMoments returns the mean, L-scale, L-skewness and L-kurtosis for location 0 and scale 1.
// They exist for k > −1 and, if h < 0, hk > −1.
func unitMoments(k, h float64) (l1, l2, t3, t4 float64) {
	logGamma := func(x float64) float64 {
		y, _ := math.Lgamma(x)
		return y
	}
	var g [5]float64
	for i := 1; i <= 4; i++ {
		r := float64(i)
		ratio := logGamma(r/h) - logGamma(1+k+r/h)
		if h < 0 {
			ratio = logGamma(-k-r/h) - logGamma(1-r/h)
		}
		g[i] = r * math.Exp(logGamma(1+k)+ratio-(1+k)*math.Log(math.Abs(h)))
	}
	return (1 - g[1]) / k, (g[1] - g[2]) / k, (-g[1] + 3*g[2] - 2*g[3]) / (g[1] - g[2]), (g[1] - 6*g[2] + 10*g[3] - 5*g[4]) / (g[1] - g[2])
}

// fitKappa matches the ratios with a mean of 1. No kappa law has more L-kurtosis than the generalised logistic, which stands in there.
func fitKappa(r Ratios) kappa {
	k, h := nonZero(-r.Skew), -1.0
	if r.Kurtosis < (1+5*r.Skew*r.Skew)/6 {
		miss := func(x []float64) float64 {
			if x[0] <= -1 || x[1] < -1 || x[1] < 0 && x[0]*x[1] <= -1 {
				return math.MaxFloat64
			}
			_, _, t3, t4 := unitMoments(nonZero(x[0]), nonZero(x[1]))
			return math.Hypot(t3-r.Skew, t4-r.Kurtosis)
		}
		if found, err := optimize.Minimize(optimize.Problem{Func: miss}, []float64{k, -0.5}, nil, &optimize.NelderMead{}); err == nil {
			k, h = nonZero(found.X[0]), nonZero(found.X[1])
		}
	}
	l1, l2, _, _ := unitMoments(k, h)
	return kappa{1 - l1*r.CV/l2, r.CV / l2, k, h}
}
