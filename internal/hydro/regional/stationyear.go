package regional

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// The smallest region, and the shortest record in years, that the methods accept.
const (
	MinGauges = 3
	MinYears  = 5
)

// Series is one gauge's annual values, in time order.
type Series struct {
	ID     string
	Values []float64
}

// Mean is the mean of the values.
func (s Series) Mean() float64 { return stat.Mean(s.Values, nil) }

// Check says why a series cannot take part in a region, if it cannot.
func (s Series) Check() error {
	if len(s.Values) < MinYears {
		return note.Errorf("it has %d of the %d years needed", len(s.Values), MinYears)
	}
	for _, v := range s.Values {
		if v < 0 || !usable(v) {
			return note.Errorf("it holds the value %g", v)
		}
	}
	if frequency.Describe(s.Values).L2 <= negligible*slices.Max(s.Values) {
		return note.Errorf("every year has the value %g", s.Values[0])
	}
	return nil
}

func checkRegion(series []Series) error {
	if len(series) < MinGauges {
		return note.Errorf("a region needs at least %d gauges, not %d", MinGauges, len(series))
	}
	for _, s := range series {
		if err := s.Check(); err != nil {
			return note.Errorf("gauge %s: %v", s.ID, err)
		}
	}
	return nil
}

// Pool is the station-year sample: every series over its own mean. A series
// without a mean above zero adds nothing.
func Pool(series []Series) []float64 {
	var pooled []float64
	for _, s := range series {
		if mean := s.Mean(); mean > 0 && usable(mean) {
			for _, v := range s.Values {
				pooled = append(pooled, v/mean)
			}
		}
	}
	return pooled
}

// Growth is the station-year growth curve: a law fitted to the pooled ratios.
type Growth struct {
	Fit        frequency.Fit   `json:"fit"`
	N          int             `json:"station_years"`
	Candidates []frequency.Fit `json:"candidates"` // every law that applies, least standard error first
}

// maxMixedPool bounds the time of the mixed Gumbel, which grows with the square of the length.
const maxMixedPool = 2000

// FitGrowth keeps the law of least standard error among those of a family and an estimator
// (moments, ml or lmoments). An empty family is any family. An empty estimator is L-moments,
// which the largest floods sway least, if the family has them; "any" is any estimator.
func FitGrowth(series []Series, family frequency.Family, estimator string) (Growth, error) {
	if err := checkRegion(series); err != nil {
		return Growth{}, err
	}
	pooled := Pool(series)
	g := Growth{N: len(pooled)}
	var wanted []frequency.Fit
	for _, f := range frequency.Families() {
		for _, pair := range frequency.Pairs(f) {
			fit := frequency.Fit{Pair: pair, Family: f, Estimator: "ml", NotApplicable: locale.T("it takes at most %d station-years", maxMixedPool)}
			if f != frequency.FamilyMixedGumbel || g.N <= maxMixedPool {
				fit = frequency.FitPair(pair, pooled)
			}
			if fit.Applicable() {
				g.Candidates = append(g.Candidates, fit)
			}
			if family == "" || family == f {
				wanted = append(wanted, fit)
			}
		}
	}
	slices.SortStableFunc(g.Candidates, func(a, b frequency.Fit) int { return cmp.Compare(a.StandardError, b.StandardError) })
	by := slices.DeleteFunc(slices.Clone(wanted), func(f frequency.Fit) bool { return f.Estimator != cmp.Or(estimator, "lmoments") })
	if len(by) > 0 || estimator != "" && estimator != "any" {
		wanted = by
	}
	if len(wanted) == 0 {
		return Growth{}, note.Errorf("there is no fit of %s by %s", cmp.Or(string(family), "any"), cmp.Or(estimator, "any"))
	}
	var found bool
	if g.Fit, found = frequency.Best(wanted); !found {
		return Growth{}, note.Errorf("the law chosen cannot be fitted to the pooled records: %s", wanted[0].NotApplicable)
	}
	return g, nil
}

// At is the value of return period T > 1 over the mean. It is zero where the law goes below that.
func (g Growth) At(T hydro.ReturnPeriod) float64 { return max(0, g.Fit.At(T)) }
