package frequency

import (
	"math"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// Family is a kind of distribution.
type Family string

// The families.
const (
	FamilyNormal      Family = "normal"
	FamilyLognormal2  Family = "lognormal2"
	FamilyLognormal3  Family = "lognormal3"
	FamilyGamma2      Family = "gamma2"
	FamilyGamma3      Family = "gamma3"
	FamilyLogPearson3 Family = "logpearson3"
	FamilyExponential Family = "exponential"
	FamilyGumbel      Family = "gumbel"
	FamilyGEV         Family = "gev"
	FamilyMixedGumbel Family = "mixed_gumbel"
)

// Families lists the families in the order of their pairs.
func Families() []Family {
	var all []Family
	for _, p := range pairs {
		all = append(all, p.family)
	}
	return slices.Compact(all)
}

// ParseFamily reads the value of an option that names a law. An empty one gives none.
func ParseFamily(option, name string) (Family, error) {
	f := Family(strings.ReplaceAll(strings.ToLower(name), "-", "_"))
	if f != "" && f.ParameterCount() == 0 {
		return "", note.Usagef("%s is %q; it must be one of %s", locale.Option(option), name, locale.List(Families()))
	}
	return f, nil
}

// ParameterCount is the number of parameters fitted; zero for an unknown family.
func (f Family) ParameterCount() int {
	switch f {
	case FamilyExponential:
		return 1
	case FamilyNormal, FamilyLognormal2, FamilyGamma2, FamilyGumbel:
		return 2
	case FamilyLognormal3, FamilyGamma3, FamilyLogPearson3, FamilyGEV:
		return 3
	case FamilyMixedGumbel:
		return 5
	}
	return 0
}

var pairs = [...]struct {
	family    Family
	estimator string
	estimate  func(sample) Fit
}{
	{FamilyNormal, "moments", normalMoments},
	{FamilyNormal, "lmoments", normalLMoments},
	{FamilyLognormal2, "moments", lognormal2Moments},
	{FamilyLognormal3, "moments", lognormal3Moments},
	{FamilyLognormal3, "ml", lognormal3ML},
	{FamilyGamma2, "moments", gamma2Moments},
	{FamilyGamma2, "ml", gamma2ML},
	{FamilyGamma2, "lmoments", gamma2LMoments},
	{FamilyGamma3, "moments", gamma3Moments},
	{FamilyGamma3, "ml", gamma3ML},
	{FamilyLogPearson3, "moments", logPearsonMoments},
	{FamilyExponential, "moments", exponentialMoments},
	{FamilyGumbel, "moments", gumbelMoments},
	{FamilyGumbel, "ml", gumbelML},
	{FamilyGumbel, "lmoments", gumbelLMoments},
	{FamilyGEV, "moments", gevMoments},
	{FamilyGEV, "ml", gevML},
	{FamilyGEV, "lmoments", gevLMoments},
	{FamilyMixedGumbel, "ml", mixedGumbelML},
}

// The pairs that other methods rest on.
const (
	GumbelByLMoments = 15
	GEVByLMoments    = 18
)

// Pairs lists the pair numbers of a family.
func Pairs(f Family) []int {
	var numbers []int
	for i, p := range pairs {
		if p.family == f {
			numbers = append(numbers, i+1)
		}
	}
	return numbers
}

// Fit is one family fitted by one estimator.
type Fit struct {
	Pair      int    `json:"pair"` // 1 to 19
	Family    Family `json:"family"`
	Estimator string `json:"estimator"` // moments, ml or lmoments
	// Distribution is nil if the fit is not applicable.
	Distribution  Distribution       `json:"-"`
	Parameters    map[string]float64 `json:"parameters,omitempty"`
	StandardError float64            `json:"standard_error,omitempty"`
	LogLikelihood float64            `json:"log_likelihood,omitempty"` // of ml fits
	NotApplicable locale.Text        `json:"not_applicable,omitzero"`  // the reason
	Flags         []locale.Text      `json:"flags,omitempty"`          // reasons to doubt the fit
}

// Name is the pair's family and estimator, as in gumbel/ml.
func (f Fit) Name() string { return string(f.Family) + "/" + f.Estimator }

// Doubts gives the fit's flags as notes.
func (f Fit) Doubts() (notes note.List) {
	for _, flag := range f.Flags {
		notes.Add(note.DoubtfulFit.Of(flag))
	}
	return notes
}

// Applicable reports whether the fit exists.
func (f Fit) Applicable() bool { return f.Distribution != nil }

// At is the value exceeded once in T > 1 years on average.
// It is NaN if the fit is not applicable.
func (f Fit) At(T hydro.ReturnPeriod) float64 {
	if !f.Applicable() || !(T > 1) {
		return math.NaN()
	}
	return f.Distribution.Quantile(T.NonExceedance())
}

// sample is a series in ascending order, with its moments.
type sample struct {
	x []float64
	Moments
}

func newSample(x []float64) sample {
	sorted := slices.Sorted(slices.Values(x))
	return sample{sorted, describeSorted(sorted)}
}

// mapped applies an increasing function to every value.
func (s sample) mapped(f func(float64) float64) sample {
	y := make([]float64, s.N)
	for i, v := range s.x {
		y[i] = f(v)
	}
	return sample{y, describeSorted(y)}
}

// standardised has mean 0 and standard deviation 1, so that searches ignore the unit.
func (s sample) standardised() sample {
	return s.mapped(func(v float64) float64 { return (v - s.Mean) / s.SD })
}

// unusable says why nothing can be inferred from x, if so.
func unusable(x []float64, m Moments, fewest int) locale.Text {
	switch {
	case m.N < fewest:
		return locale.T("needs at least %d values", fewest)
	case !finite(x...):
		return locale.T("a value is not a finite number")
	case slices.Max(x)-slices.Min(x) <= 1e-12*math.Abs(m.Mean):
		return locale.T("all values are equal")
	case m.SD < 1e-60 || m.SD > 1e60:
		return locale.T(outOfRange)
	}
	return locale.Text{}
}

const outOfRange = "the numbers are too large or too small to compute with"

// FitPair fits one pair, numbered 1 to 19, to x in any order.
func FitPair(pair int, x []float64) Fit {
	if pair < 1 || pair > len(pairs) {
		return Fit{Pair: pair, NotApplicable: locale.T("pairs are numbered 1 to %d", len(pairs))}
	}
	return newSample(x).fit(pair)
}

// FitAll fits the 19 pairs, in order.
func FitAll(x []float64) []Fit {
	s, fits := newSample(x), make([]Fit, len(pairs))
	for i := range fits {
		fits[i] = s.fit(i + 1)
	}
	return fits
}

func (s sample) fit(pair int) Fit {
	p := pairs[pair-1]
	count := p.family.ParameterCount()
	f := Fit{NotApplicable: unusable(s.x, s.Moments, count+1)}
	if f.NotApplicable.IsZero() {
		f = p.estimate(s)
	}
	if f.Applicable() {
		f = s.judge(f, count)
	}
	f.Pair, f.Family, f.Estimator = pair, p.family, p.estimator
	return f
}

// LightestTail and HeaviestTail are the usual range of x(T = 10,000)/x(T = 100). The standard error says little
// about the tail, so a fit outside this range is flagged.
const LightestTail, HeaviestTail = 1.1, 2.5

// Values that vary less, such as a lake's levels, fall short of LightestTail under any law that follows them.
const leastCvToJudge = 0.04

// StandardError is √(Σ(xᵢ − x(i/(n+1)))²/(n − parameters)), of a law against ascending values.
func StandardError(d Distribution, ascending []float64, parameters int) float64 {
	sum, n := 0.0, len(ascending)
	for i, v := range ascending {
		e := v - d.Quantile(float64(i+1)/float64(n+1))
		sum += e * e
	}
	return math.Sqrt(sum / float64(n-parameters))
}

// judge adds the standard error and the check of the tail.
func (s sample) judge(f Fit, parameters int) Fit {
	for _, v := range f.Parameters {
		if !finite(v) {
			return Fit{NotApplicable: locale.T(outOfRange)}
		}
	}
	f.StandardError = StandardError(f.Distribution, s.x, parameters)
	rare, rarest := f.At(100), f.At(10000)
	if !finite(f.StandardError, f.LogLikelihood, rare, rarest) {
		return Fit{NotApplicable: locale.T(outOfRange)}
	}
	if ratio := rarest / rare; rare > 0 && (ratio < LightestTail && s.Cv >= leastCvToJudge || ratio > HeaviestTail) {
		f.Flags = append(f.Flags, locale.T("doubtful tail: the 10,000-year value is %.2f times the 100-year value, outside %g to %g",
			ratio, LightestTail, HeaviestTail))
	}
	return f
}

// Best is the applicable fit with the least standard error; ties go to the lower pair.
func Best(fits []Fit) (Fit, bool) {
	var best Fit
	for _, f := range fits {
		if f.Applicable() && (!best.Applicable() || f.StandardError < best.StandardError ||
			f.StandardError == best.StandardError && f.Pair < best.Pair) {
			best = f
		}
	}
	return best, best.Applicable()
}

// BestSound is the best fit that has no flag and, if any such does, gives the largest value a return period within the usual ones.
func BestSound(fits []Fit, largest float64) (Fit, bool) {
	sound := slices.DeleteFunc(slices.Clone(fits), func(f Fit) bool { return f.Flags != nil })
	if f, ok := Best(slices.DeleteFunc(slices.Clone(sound), func(f Fit) bool { return f.RulesOut(largest) })); ok {
		return f, true
	}
	return Best(sound)
}

// RulesOut reports whether the fit puts a value beyond the longest of the usual return periods.
func (f Fit) RulesOut(value float64) bool {
	return f.Applicable() && f.Distribution.CDF(value) > hydro.Longest.NonExceedance()
}

// BestOf is the best fit of one family.
func BestOf(fits []Fit, f Family) (Fit, bool) {
	return Best(slices.DeleteFunc(slices.Clone(fits), func(fit Fit) bool { return fit.Family != f }))
}

// LongestSupported is the return period, in years, beyond which a record of n
// years calls for a warning.
func LongestSupported(n int) hydro.ReturnPeriod { return 4 * hydro.ReturnPeriod(n) }

// CheckReach warns of return periods that a record of n years cannot support.
func CheckReach(notes *note.List, n int, periods ...hydro.ReturnPeriod) {
	if longest := LongestSupported(n); slices.Max(periods) > longest {
		notes.Addf(note.Extrapolated, "%d years of record say little of return periods beyond %.0f years", n, longest)
	}
}

// Analysis is all that one series tells.
type Analysis struct {
	Statistics Moments `json:"statistics"`
	Tests      Tests   `json:"tests"`
	Fits       []Fit   `json:"fits"`
	Best       int     `json:"best"` // a pair; 0 if none is applicable
}

// Analyse describes, tests and fits a series.
func Analyse(inTimeOrder []float64) Analysis {
	fits := FitAll(inTimeOrder)
	best, _ := Best(fits)
	return Analysis{Describe(inTimeOrder), Test(inTimeOrder), fits, best.Pair}
}
