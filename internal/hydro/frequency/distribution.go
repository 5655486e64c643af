package frequency

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Distribution is a continuous law. F is the probability of not exceeding x,
// strictly between 0 and 1 for Quantile.
type Distribution interface {
	Quantile(F float64) float64
	CDF(x float64) float64
}

// Normal has x = Location + Scale·z, with z the standard normal quantile.
type Normal struct{ Location, Scale float64 }

// Quantile is the value not exceeded with probability F.
func (d Normal) Quantile(F float64) float64 { return d.Location + d.Scale*mathext.NormalQuantile(F) }

// CDF is the probability of not exceeding x.
func (d Normal) CDF(x float64) float64 { return math.Erfc((d.Location-x)/(d.Scale*math.Sqrt2)) / 2 }

// Lognormal has ln(x − X0) normal, with mean Mu and standard deviation Sigma.
type Lognormal struct{ X0, Mu, Sigma float64 }

// Quantile is the value not exceeded with probability F.
func (d Lognormal) Quantile(F float64) float64 {
	return d.X0 + math.Exp(Normal{d.Mu, d.Sigma}.Quantile(F))
}

// CDF is the probability of not exceeding x.
func (d Lognormal) CDF(x float64) float64 {
	return Normal{d.Mu, d.Sigma}.CDF(math.Log(max(x-d.X0, 0)))
}

// Gamma is Pearson's type III: (x − X0)/Scale is a unit gamma variable.
// A negative Scale mirrors it, and X0 is then an upper bound.
type Gamma struct{ X0, Scale, Shape float64 }

// Quantile is the value not exceeded with probability F.
func (d Gamma) Quantile(F float64) float64 {
	if !(F >= 0 && F <= 1) {
		return math.NaN()
	}
	if d.Scale < 0 {
		F = 1 - F
	}
	return d.X0 + d.Scale*mathext.GammaIncRegInv(d.Shape, F)
}

// CDF is the probability of not exceeding x.
func (d Gamma) CDF(x float64) float64 {
	y := min(max((x-d.X0)/d.Scale, 0), math.MaxFloat64)
	if d.Scale < 0 {
		return mathext.GammaIncRegComp(d.Shape, y)
	}
	return mathext.GammaIncReg(d.Shape, y)
}

// LogPearson has ln x distributed as Log.
type LogPearson struct{ Log Gamma }

// Quantile is the value not exceeded with probability F.
func (d LogPearson) Quantile(F float64) float64 { return math.Exp(d.Log.Quantile(F)) }

// CDF is the probability of not exceeding x.
func (d LogPearson) CDF(x float64) float64 {
	if x <= 0 {
		return 0
	}
	return d.Log.CDF(math.Log(x))
}

// Exponential has F = 1 − exp(−x/Scale), for x ≥ 0.
type Exponential struct{ Scale float64 }

// Quantile is the value not exceeded with probability F.
func (d Exponential) Quantile(F float64) float64 { return -d.Scale * math.Log1p(-F) }

// CDF is the probability of not exceeding x.
func (d Exponential) CDF(x float64) float64 { return -math.Expm1(-max(x, 0) / d.Scale) }

// GEVConvention states the sign of the GEV shape, for any output that shows one.
const GEVConvention = "GEV shape is Hosking's k, as SciPy's c: k > 0 has an upper bound, k < 0 a heavy tail (Coles's xi is -k)"

// GEV has x = Location + Scale·(1 − (−ln F)^k)/k, with k = Shape (Jenkinson, 1955).
// See GEVConvention. A Shape of zero is Gumbel's law.
type GEV struct{ Location, Scale, Shape float64 }

// Quantile is the value not exceeded with probability F.
func (d GEV) Quantile(F float64) float64 {
	if d.Shape == 0 {
		return Gumbel{d.Location, d.Scale}.Quantile(F)
	}
	return d.Location - d.Scale*math.Expm1(d.Shape*math.Log(-math.Log(F)))/d.Shape
}

// CDF is the probability of not exceeding x.
func (d GEV) CDF(x float64) float64 {
	if d.Shape == 0 {
		return Gumbel{d.Location, d.Scale}.CDF(x)
	}
	return math.Exp(-math.Exp(math.Log1p(max(-d.Shape*(x-d.Location)/d.Scale, -1)) / d.Shape))
}

// MixedGumbel has F = P·F₁ + (1 − P)·F₂: ordinary storms with share P, and cyclones.
type MixedGumbel struct {
	First, Second Gumbel
	P             float64
}

// Quantile is the value not exceeded with probability F.
func (d MixedGumbel) Quantile(F float64) float64 {
	a, b := d.First.Quantile(F), d.Second.Quantile(F) // these bracket the root
	if !finite(a, b) {
		return a
	}
	return root(func(x float64) float64 { return d.CDF(x) - F }, min(a, b), max(a, b))
}

// CDF is the probability of not exceeding x.
func (d MixedGumbel) CDF(x float64) float64 { return d.P*d.First.CDF(x) + (1-d.P)*d.Second.CDF(x) }
