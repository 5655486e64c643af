package drought

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/note"
)

// A fit is refused on fewer years with a drought than FewestYears, and doubted on fewer than enoughYears.
const (
	FewestYears = 5
	enoughYears = 10
)

// Law is the distribution G of a variable in years with a drought, and the share of years with none.
// The zero Law is not fitted, and gives NaN.
type Law struct {
	Name          string // normal, lognormal, or gumbel, gamma or exponential with _mom or _ml
	StandardError float64
	ZeroShare     float64
	N             int // values fitted
	Distribution  frequency.Distribution
	Parameters    map[string]float64
}

// Fitted reports whether the law exists.
func (l Law) Fitted() bool { return l.Distribution != nil }

// Conditional is the law given that the year has a drought.
func (l Law) Conditional() Law {
	l.ZeroShare = 0
	return l
}

// At is the value exceeded once in T > 1 years: G⁻¹(1 − 1/(T·(1 − p₀))), and never below 0.
func (l Law) At(T hydro.ReturnPeriod) float64 {
	if !l.Fitted() || !(T > 1) {
		return math.NaN()
	}
	droughtYears := float64(T) * (1 - l.ZeroShare)
	if !below(1, droughtYears) {
		return 0
	}
	return max(0, l.Distribution.Quantile(1-1/droughtYears))
}

// Exceedance is the chance that a year's value is above x: (1 − p₀)·(1 − G(x)).
func (l Law) Exceedance(x float64) float64 {
	if !l.Fitted() {
		return math.NaN()
	}
	return (1 - l.ZeroShare) * (1 - l.Distribution.CDF(x))
}

// Candidates fits the eight laws to x, and returns those that exist, by rising standard error.
func Candidates(x []float64) []Law {
	normal := fitPair(frequency.FamilyNormal, 0, x)
	if !normal.Fitted() { // too few values, or all equal
		return nil
	}
	sorted, m := slices.Sorted(slices.Values(x)), frequency.Describe(x)
	n := float64(len(x))
	unbiasedScale := n * (m.Mean - sorted[0]) / (n - 1)
	var laws []Law
	add := func(name string, l Law) {
		if l.Fitted() {
			l.Name, l.N, l.StandardError = name, len(x), frequency.StandardError(l.Distribution, sorted, 2)
			laws = append(laws, l)
		}
	}
	add("normal", normal)
	add("lognormal", lognormal(sorted))
	add("gumbel_mom", fitPair(frequency.FamilyGumbel, 0, x))
	add("gumbel_ml", fitPair(frequency.FamilyGumbel, 1, x))
	add("gamma_mom", fitPair(frequency.FamilyGamma2, 0, x))
	add("gamma_ml", fitPair(frequency.FamilyGamma2, 1, x))
	add("exponential_mom", exponential(m.Mean-m.SD, m.SD))
	add("exponential_ml", exponential(sorted[0]-unbiasedScale/n, unbiasedScale))
	slices.SortStableFunc(laws, func(a, b Law) int { return cmp.Compare(a.StandardError, b.StandardError) })
	return laws
}

// fitPair fits a family by its first estimator, moments, or its second, likelihood.
func fitPair(f frequency.Family, estimator int, x []float64) Law {
	fit := frequency.FitPair(frequency.Pairs(f)[estimator], x)
	return Law{Distribution: fit.Distribution, Parameters: fit.Parameters}
}

// lognormal is fitted by likelihood, so the deviation of the logarithms divides by n.
func lognormal(sorted []float64) Law {
	if sorted[0] <= 0 {
		return Law{}
	}
	mu, sigma := stat.PopMeanStdDev(regional.Logs(sorted), nil)
	return Law{Distribution: frequency.Lognormal{Mu: mu, Sigma: sigma}, Parameters: map[string]float64{"mu": mu, "sigma": sigma}}
}

// exponential has F = 1 − exp(−(x − location)/scale), which is a gamma law of shape 1.
func exponential(location, scale float64) Law {
	return Law{Distribution: frequency.Gamma{X0: location, Scale: scale, Shape: 1}, Parameters: map[string]float64{"location": location, "scale": scale}}
}

// Fit is the candidate of least standard error.
func Fit(droughtYears []float64, zeroYears int) (Law, error) {
	n := len(droughtYears)
	if n < FewestYears {
		return Law{}, note.Errorf("a fit needs at least %d years with a drought, and the record has %d", FewestYears, n)
	}
	laws := Candidates(droughtYears)
	if len(laws) == 0 {
		return Law{}, note.Errorf("no law fits, since the values are all equal or out of range")
	}
	laws[0].ZeroShare = float64(zeroYears) / float64(n+zeroYears)
	return laws[0], nil
}
