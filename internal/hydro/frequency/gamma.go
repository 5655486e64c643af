package frequency

import (
	"math"

	"github.com/isoyeta/isoyeta/internal/locale"
)

func exponentialMoments(s sample) Fit {
	if s.Mean <= 0 {
		return Fit{NotApplicable: locale.T("needs a mean above zero")}
	}
	return Fit{Distribution: Exponential{s.Mean}, Parameters: map[string]float64{"scale": s.Mean}}
}

// gamma2Fit has the sample's mean and the given shape.
func gamma2Fit(s sample, shape float64) Fit {
	const largestShape = 1e8 // a Cv of 0.0001; the equations for the shape lose their digits past it
	switch {
	case s.x[0] <= 0:
		return Fit{NotApplicable: locale.T(needsPositive)}
	case !(shape > 0 && shape < largestShape):
		return Fit{NotApplicable: locale.T("the values vary too little about their mean")}
	}
	d := Gamma{0, s.Mean / shape, shape}
	return Fit{Distribution: d, Parameters: map[string]float64{"scale": d.Scale, "shape": shape}}
}

func gamma2Moments(s sample) Fit { return gamma2Fit(s, 1/(s.Cv*s.Cv)) }

func gamma2ML(s sample) Fit {
	d, logLikelihood := likeliestGamma(s, 0)
	f := gamma2Fit(s, d.Shape)
	if f.Applicable() {
		f.LogLikelihood = logLikelihood
	}
	return f
}

// gamma2LMoments solves Γ(β+½)/(√π·Γ(β+1)) = l2/l1.
func gamma2LMoments(s sample) Fit {
	target := math.Log(math.SqrtPi * s.L2 / s.Mean)
	return gamma2Fit(s, math.Exp(root(func(logShape float64) float64 {
		shape := math.Exp(logShape)
		if shape > 1e4 { // the difference of logarithms would cancel
			return -math.Log(shape+0.25)/2 - target
		}
		return logGamma(shape+0.5) - logGamma(shape+1) - target
	}, -20, 20)))
}

func gamma3Fit(d Gamma) Fit {
	return Fit{Distribution: d, Parameters: map[string]float64{"x0": d.X0, "scale": d.Scale, "shape": d.Shape}}
}

func gamma3Moments(s sample) Fit {
	if math.Abs(s.Skew) < nearZero {
		return normalMoments(s)
	}
	shape, scale := 4/(s.Skew*s.Skew), s.Skew*s.SD/2
	return gamma3Fit(Gamma{s.Mean - scale*shape, scale, shape})
}

func gamma3ML(s sample) Fit {
	return profile(s, func(x0 float64) (Gamma, float64) { return likeliestGamma(s, x0) }, gamma3Fit)
}

func logPearsonMoments(s sample) Fit {
	if s.x[0] <= 0 {
		return Fit{NotApplicable: locale.T(needsPositive)}
	}
	f := gamma3Moments(s.mapped(math.Log))
	d, skewed := f.Distribution.(Gamma)
	if !skewed {
		return lognormal2Moments(s)
	}
	f.Distribution = LogPearson{d}
	return f
}

// likeliestGamma solves ln β − ψ(β) = ln(mean y) − mean(ln y), with y = x − x0.
func likeliestGamma(s sample, x0 float64) (d Gamma, logLikelihood float64) {
	n, centre := float64(s.N), s.Mean-x0
	var gap float64
	for _, v := range s.x {
		gap -= math.Log((v-x0)/centre) / n
	}
	// 1/(2β) < ln β − ψ(β) < 1/β, so 1/β lies between gap and twice gap.
	shape := 1 / root(func(inverse float64) float64 { return logMinusDigamma(1/inverse) - gap }, gap, 2*gap)
	logLikelihood = n * (shape*(math.Log(shape)-1-gap) - logGamma(shape) - math.Log(centre) + gap)
	return Gamma{x0, centre / shape, shape}, logLikelihood
}

// logMinusDigamma is ln x − ψ(x) for x > 0, by a series that avoids the
// subtraction (Abramowitz and Stegun, 6.3.18).
func logMinusDigamma(x float64) float64 {
	const shift = 12
	y, sum := x, 0.0
	if x < shift {
		for range shift {
			sum += 1 / y
			y++
		}
		sum += math.Log(x / y)
	}
	r := 1 / (y * y)
	return sum + 0.5/y + r*(1.0/12-r*(1.0/120-r*(1.0/252-r*(1.0/240-r/132))))
}

func logGamma(x float64) float64 {
	v, _ := math.Lgamma(x)
	return v
}
