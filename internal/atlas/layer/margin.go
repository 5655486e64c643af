package layer

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/kriging"
)

// A count of fewer expected exceedances than this says too little.
const leastExceedances = 10

// SetMargins raises the design band where the records show that allowing for the errors is not enough, as when the
// fitted laws fall short of the maxima. With each gauge left out, no more than one in T of its annual maxima may lie above.
// Rarer periods than the records can test keep the last margin. The maxima are by curve, in the units of the factor's map.
// Both maps must be newly fitted, to the same places.
func (f *Family) SetMargins(factor *Kriged, maxima [][]float64) {
	if f.Index.LeftOut == nil || factor.LeftOut == nil {
		return
	}
	sd := func(p kriging.Prediction) float64 { return math.Log(p.Upper/p.Value) / Z90 }
	shapes := make([][]shape, len(f.Curves))
	for i := range shapes {
		shapes[i] = f.shapes(i)
	}
	pool, needed := f.pool(), make([][]float64, len(f.Periods))
	outliers := slices.Concat(f.Index.Model.Outliers(), factor.Model.Outliers())
	for i, c := range f.Curves {
		if slices.ContainsFunc(outliers, func(o kriging.Outlier) bool { return o.Index == i }) {
			continue
		}
		own, other := f.Index.LeftOut[i], factor.LeftOut[i]
		design := make([]float64, len(f.Periods))
		for j, share := range pool.Shares(c.At, i) {
			for k := range design {
				design[k] += share * shapes[j][k].design
			}
		}
		median := design[0]
		for k, period := range f.Periods {
			allowance := float64(ScoreOf(period)) * math.Hypot(sd(own), sd(other))
			for _, x := range maxima[i] { // undoes Score.Allow
				above := max(math.Log(x/own.Value/other.Value)-median, 0)
				needed[k] = append(needed[k], median+math.Sqrt(max(0, above*above-allowance*allowance))-design[k])
			}
		}
	}
	margins, margin := make([]float64, len(f.Periods)), 0.0
	for k, period := range f.Periods {
		if float64(len(needed[k]))/float64(period) >= leastExceedances {
			slices.Sort(needed[k])
			margin = max(0, stat.Quantile(period.NonExceedance(), stat.Empirical, needed[k], nil))
		}
		margins[k] = margin
	}
	f.Margins = margins
}
