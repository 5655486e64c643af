package regional

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/note"
)

// IndexFlood is Dalrymple's (1960) regional curve: median ratios of ranked floods to Q2.33.
type IndexFlood struct {
	Gauges    []IndexGauge `json:"gauges"`
	MeanRatio float64      `json:"mean_q10_over_index"`

	// The line through the medians, against the Gumbel variate.
	intercept, slope float64
}

// IndexGauge is one gauge's index and its place in the test of homogeneity.
type IndexGauge struct {
	ID    string  `json:"id"`
	Index float64 `json:"index_m3s"` // Q2.33
	// Variate is that of MeanRatio·Index in the gauge's own law. Inside means within 6.33/√n of 2.25.
	Variate float64 `json:"gumbel_variate"`
	Inside  bool    `json:"inside_band"`

	ascending []float64
}

// Ratio is a flood over the index.
type Ratio struct {
	Value        float64 `json:"ratio"`
	Gauges       int     `json:"gauges"` // whose records reach the return period
	Extrapolated bool    `json:"extrapolated"`
}

// Gumbel is the series' own Gumbel law, by moments.
func (s Series) Gumbel() frequency.Gumbel {
	return frequency.GumbelByMoments(stat.MeanStdDev(s.Values, nil))
}

// FitIndexFlood finds each gauge's index. Gauges outside the band take no part in the medians.
func FitIndexFlood(series []Series) (IndexFlood, error) {
	if err := checkRegion(series); err != nil {
		return IndexFlood{}, err
	}
	var f IndexFlood
	for _, s := range series {
		law := s.Gumbel()
		g := IndexGauge{ID: s.ID, Index: law.Quantile(1 - 1/2.33), ascending: slices.Sorted(slices.Values(s.Values))}
		f.Gauges, f.MeanRatio = append(f.Gauges, g), f.MeanRatio+law.Quantile(0.9)/g.Index/float64(len(series))
	}
	inside := 0
	for i, s := range series {
		g, law := &f.Gauges[i], s.Gumbel()
		g.Variate = (f.MeanRatio*g.Index - law.Location) / law.Scale
		if g.Inside = math.Abs(g.Variate-2.25) <= 6.33/math.Sqrt(float64(len(s.Values))); g.Inside {
			inside++
		}
	}
	if inside < MinGauges {
		return IndexFlood{}, note.Errorf("%d gauges lie inside Dalrymple's band of homogeneity, and %d are needed", inside, MinGauges)
	}
	var variates, medians []float64
	for _, T := range hydro.UsualPeriods(100) { // every record reaches the first two
		if r := f.At(T); !r.Extrapolated {
			variates, medians = append(variates, T.Variate()), append(medians, r.Value)
		}
	}
	f.intercept, f.slope = stat.LinearRegression(variates, medians, nil, false)
	return f, nil
}

// At is the median ratio of return period T > 1 or, where fewer than three records
// reach T, the value of the straight line through the medians on Gumbel paper.
func (f IndexFlood) At(T hydro.ReturnPeriod) Ratio {
	var ratios []float64
	for _, g := range f.Gauges {
		if flood, reaches := rankedFlood(g.ascending, T); reaches && g.Inside {
			ratios = append(ratios, flood/g.Index)
		}
	}
	n := len(ratios)
	if n < MinGauges {
		return Ratio{max(0, f.intercept+f.slope*T.Variate()), n, true}
	}
	return Ratio{frequency.Median(ratios), n, false}
}

// rankedFlood reads a record on Gumbel paper, if it reaches the return period.
func rankedFlood(ascending []float64, T hydro.ReturnPeriod) (flood float64, reaches bool) {
	n, periods := len(ascending), hydro.Periods{}
	for i := range n {
		periods = append(periods, hydro.OfRank(n-i, n))
	}
	return hydro.OnGumbelPaper(periods, ascending, T), T >= periods[0] && T <= periods[n-1]
}
