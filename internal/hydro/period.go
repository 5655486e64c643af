// Package hydro holds the quantities that could be mistaken for one another: return periods, durations and days.
// Its subpackages are pure calculations, which read no file and print nothing.
package hydro

import (
	"math"
	"slices"

	"github.com/isoyeta/isoyeta/internal/output"
)

// ReturnPeriod is the mean number of years between annual maxima that exceed a value. It is above 1.
type ReturnPeriod float64

// NonExceedance is 1 − 1/T, the chance that a year stays below the value.
func (T ReturnPeriod) NonExceedance() float64 { return 1 - 1/float64(T) }

// Variate is −ln(−ln(1 − 1/T)), the abscissa of Gumbel paper.
func (T ReturnPeriod) Variate() float64 { return -math.Log(-math.Log1p(-1 / float64(T))) }

func (T ReturnPeriod) String() string { return output.FormatNumber(float64(T)) }

// OfRank is Weibull's (n+1)/rank, the return period of one of n annual maxima. Rank 1 is the largest.
func OfRank(rank, n int) ReturnPeriod { return ReturnPeriod(n+1) / ReturnPeriod(rank) }

// Periods is a list of return periods.
type Periods = []ReturnPeriod

// Longest is the rarest of the usual return periods.
const Longest ReturnPeriod = 10000

// UsualPeriods lists those of a design table, up to one.
func UsualPeriods(longest ReturnPeriod) Periods {
	return slices.DeleteFunc(Periods{2, 5, 10, 20, 50, 100, 500, 1000, 5000, Longest}, func(T ReturnPeriod) bool { return T > longest })
}

// Tabulate gives a function's value at each return period.
func Tabulate[V any](periods Periods, at func(ReturnPeriod) V) []V {
	values := make([]V, len(periods))
	for i, T := range periods {
		values[i] = at(T)
	}
	return values
}

// Rising merges lists of return periods, or of durations, in order and each once.
func Rising[V ~float64](lists ...[]V) []V {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(lists...))))
}

// OnGumbelPaper interpolates, or extends, the values of two or more rising return periods, linearly in the Gumbel variate.
func OnGumbelPaper(periods Periods, values []float64, T ReturnPeriod) float64 {
	i, exact := slices.BinarySearch(periods, T)
	if exact {
		return values[i]
	}
	i = min(max(i, 1), len(periods)-1)
	from, to := periods[i-1].Variate(), periods[i].Variate()
	return values[i-1] + (values[i]-values[i-1])*(T.Variate()-from)/(to-from)
}
