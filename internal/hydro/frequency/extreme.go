package frequency

import (
	"math"

	"github.com/isoyeta/isoyeta/internal/locale"
)

const euler = 0.5772156649015329

func gumbelFit(d Gumbel) Fit {
	return Fit{Distribution: d, Parameters: map[string]float64{"location": d.Location, "scale": d.Scale}}
}

func gumbelMoments(s sample) Fit { return gumbelFit(GumbelByMoments(s.Mean, s.SD)) }

func gumbelLMoments(s sample) Fit { return gumbelFit(gumbelWithMean(s.Mean, s.L2/math.Ln2)) }

func gumbelML(s sample) Fit {
	d, logLikelihood := likeliestGumbel(s)
	f := gumbelFit(d)
	f.LogLikelihood = logLikelihood
	return f
}

// likeliestGumbel solves α = mean − Σx·e^(−x/α)/Σe^(−x/α), with x measured from the least value.
func likeliestGumbel(s sample) (d Gumbel, logLikelihood float64) {
	n, centre := float64(s.N), s.Mean-s.x[0]
	sums := func(scale float64) (plain, weighted float64) {
		for _, v := range s.x {
			e := math.Exp((s.x[0] - v) / scale)
			plain += e
			weighted += (v - s.x[0]) * e
		}
		return plain, weighted
	}
	scale := root(func(scale float64) float64 {
		plain, weighted := sums(scale)
		return scale - centre + weighted/plain
	}, 1e-9*centre, centre)
	plain, _ := sums(scale)
	d = Gumbel{s.x[0] - scale*math.Log(plain/n), scale}
	return d, -n * (math.Log(scale) + (s.Mean-d.Location)/scale + 1)
}

func gevFit(d GEV) Fit {
	return Fit{Distribution: d, Parameters: map[string]float64{"location": d.Location, "scale": d.Scale, "shape": d.Shape}}
}

func gevWithMean(mean, scale, k float64) GEV {
	return GEV{mean - scale*(1-math.Gamma(1+k))/k, scale, k}
}

func (d Gumbel) asGEV() GEV { return GEV{d.Location, d.Scale, 0} }

// gevSkew is the skewness of a GEV law, for k > −1/3.
func gevSkew(k float64) float64 {
	if math.Abs(k) < nearZero/2 { // the general formula cancels here
		return 1.1395471 - 5.9666*k
	}
	g1, g2, g3 := math.Gamma(1+k), math.Gamma(1+2*k), math.Gamma(1+3*k)
	return math.Copysign(1, k) * (-g3 + 3*g1*g2 - 2*g1*g1*g1) / math.Pow(g2-g1*g1, 1.5)
}

func gevMoments(s sample) Fit {
	k := root(func(k float64) float64 { return math.Asinh(gevSkew(k)) - math.Asinh(s.Skew) }, -1.0/3+1e-6, 10)
	if math.Abs(k) < nearZero {
		return gevFit(GumbelByMoments(s.Mean, s.SD).asGEV())
	}
	g1, g2 := math.Gamma(1+k), math.Gamma(1+2*k)
	return gevFit(gevWithMean(s.Mean, s.SD*math.Abs(k)/math.Sqrt(g2-g1*g1), k))
}

func gevLMoments(s sample) Fit {
	if math.Abs(s.T3) > 1-1e-6 {
		return Fit{NotApplicable: locale.T("all values but one are equal, or nearly")}
	}
	return gevFit(GEVWithLMoments(s.Mean, s.L2, s.T3))
}

// GEVWithLMoments is the GEV law that has a mean, an L-scale and an L-skewness between −1 and 1.
func GEVWithLMoments(mean, l2, t3 float64) GEV {
	k := root(func(k float64) float64 {
		if k == 0 {
			return 2*math.Log2(3) - 3 - t3
		}
		return 2*math.Expm1(-k*math.Log(3))/math.Expm1(-k*math.Ln2) - 3 - t3
	}, -1, 25)
	if math.Abs(k) < nearZero {
		return gumbelWithMean(mean, l2/math.Ln2).asGEV()
	}
	return gevWithMean(mean, -l2*k/(math.Gamma(1+k)*math.Expm1(-k*math.Ln2)), k)
}

// gevLogLikelihood takes location, ln scale and shape. It is −∞ for |k| ≥ 1 and
// where a value lies past the bound.
func gevLogLikelihood(x []float64, p [3]float64) float64 {
	location, rate, k := p[0], math.Exp(-p[1]), p[2]
	if math.Abs(k) >= 1 {
		return math.Inf(-1)
	}
	sum := -float64(len(x)) * p[1]
	for _, v := range x {
		t := (location - v) * rate // becomes ln(−ln F)
		if !(k*t > -1) {
			return math.Inf(-1)
		}
		if k != 0 {
			t = math.Log1p(k*t) / k
		}
		sum += (1-k)*t - math.Exp(t)
	}
	return sum
}

// gevML climbs from the Gumbel and the L-moment fits, and keeps the higher end.
func gevML(s sample) Fit {
	const largestShape, smallestScale = 0.99, 1e-5
	z := s.standardised()
	height := func(p [3]float64) float64 { return gevLogLikelihood(z.x, p) }
	gumbel, _ := likeliestGumbel(z)
	top, settled := climb(height, [3]float64{gumbel.Location, math.Log(gumbel.Scale), 0})
	if d, ok := gevLMoments(z).Distribution.(GEV); ok {
		start := [3]float64{d.Location, math.Log(d.Scale), d.Shape}
		for i := 0; i < 50 && math.IsInf(height(start), -1); i++ {
			start[2] *= 0.8 // moves the bound past every value
		}
		if other, ok := climb(height, start); other.height > top.height {
			top, settled = other, ok
		}
	}
	d := GEV{s.Mean + s.SD*top.at[0], s.SD * math.Exp(top.at[1]), top.at[2]}
	switch {
	case math.Abs(d.Shape) >= largestShape:
		return Fit{NotApplicable: locale.T("the likelihood has no maximum: the shape runs off")}
	case !settled || d.Scale < smallestScale*s.SD:
		return Fit{NotApplicable: locale.T("the likelihood has no maximum: the search does not settle")}
	}
	logLikelihood := top.height - float64(s.N)*math.Log(s.SD)
	if math.Abs(d.Shape) < nearZero {
		d.Shape = 0
	}
	f := gevFit(d)
	f.LogLikelihood = logLikelihood
	return f
}
