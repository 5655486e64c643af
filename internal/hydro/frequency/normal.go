package frequency

import (
	"math"

	"github.com/isoyeta/isoyeta/internal/locale"
)

const needsPositive = "needs every value above zero"

// nearZero is the skewness or GEV shape below which the limiting law is used.
const nearZero = 1e-3

func normalFit(d Normal) Fit {
	return Fit{Distribution: d, Parameters: map[string]float64{"location": d.Location, "scale": d.Scale}}
}

func normalMoments(s sample) Fit { return normalFit(Normal{s.Mean, s.SD}) }

func normalLMoments(s sample) Fit { return normalFit(Normal{s.Mean, s.L2 * math.SqrtPi}) }

func lognormal2Moments(s sample) Fit {
	if s.x[0] <= 0 {
		return Fit{NotApplicable: locale.T(needsPositive)}
	}
	y := s.mapped(math.Log)
	return Fit{Distribution: Lognormal{0, y.Mean, y.SD}, Parameters: map[string]float64{"mu_y": y.Mean, "sigma_y": y.SD}}
}

func lognormal3Fit(d Lognormal) Fit {
	return Fit{Distribution: d, Parameters: map[string]float64{"x0": d.X0, "mu_y": d.Mu, "sigma_y": d.Sigma}}
}

func lognormal3Moments(s sample) Fit {
	if s.Skew < 1e-8 { // a symmetric series has a skewness of rounding error
		return Fit{NotApplicable: locale.T("needs positive skewness")}
	}
	eta := 2 * math.Sinh(math.Asinh(s.Skew/2)/3) // the root of η³ + 3η = skewness
	variance := math.Log1p(eta * eta)
	return lognormal3Fit(Lognormal{s.Mean - s.SD/eta, math.Log(s.SD/eta) - variance/2, math.Sqrt(variance)})
}

func lognormal3ML(s sample) Fit {
	n := float64(s.N)
	given := func(x0 float64) (Lognormal, float64) {
		var sum, squares float64
		for _, v := range s.x {
			y := math.Log((v - x0) / (s.Mean - x0))
			sum += y
			squares += y * y
		}
		d := Lognormal{x0, math.Log(s.Mean-x0) + sum/n, math.Sqrt((squares - sum*sum/n) / n)}
		return d, -n * (d.Mu + math.Log(d.Sigma) + (1+math.Log(2*math.Pi))/2)
	}
	return profile(s, given, lognormal3Fit)
}

// profile maximises a likelihood over the lower bound x0. The likelihood is
// unbounded as x0 nears the least value, so only an interior maximum counts.
func profile[D any](s sample, given func(x0 float64) (D, float64), describe func(D) Fit) Fit {
	const points, nearest, furthest = 200, 0.001, 100 // below the least value, in standard deviations
	bound := func(i float64) float64 {
		return s.x[0] - s.SD*nearest*math.Exp(math.Log(furthest/nearest)*i/(points-1))
	}
	height := func(i float64) float64 {
		_, logLikelihood := given(bound(i))
		return logLikelihood
	}
	var scan [points]float64
	for i := range scan {
		scan[i] = height(float64(i))
	}
	top := 0
	for i := 1; i < points-1; i++ {
		if scan[i] > scan[i-1] && scan[i] >= scan[i+1] && (top == 0 || scan[i] > scan[top]) {
			top = i
		}
	}
	if top == 0 {
		return Fit{NotApplicable: locale.T("the likelihood has no maximum: the lower bound runs off")}
	}
	d, logLikelihood := given(bound(peak(height, float64(top-1), float64(top+1))))
	f := describe(d)
	f.LogLikelihood = logLikelihood
	return f
}
