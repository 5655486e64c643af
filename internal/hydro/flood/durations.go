package flood

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/isoyeta/isoyeta/internal/note"
)

// highestMeans returns the highest mean over 1, 2, … longest days with no gap, NaN if there are none such.
func highestMeans(q []float64, longest int) []float64 {
	means := slices.Repeat([]float64{math.NaN()}, longest)
	for start := range q {
		sum := 0.0
		for d, v := range q[start:min(start+longest, len(q))] {
			if sum += v; math.IsNaN(sum) {
				break
			} else if mean := sum / float64(d+1); !(mean <= means[d]) {
				means[d] = mean
			}
		}
	}
	return means
}

// annualMeans returns the series of annual highest means for each duration of 1 to longest days, and their years.
func (t *Technique) annualMeans(d Daily, longest int) (series [][]float64, years []int) {
	series = make([][]float64, longest)
	for _, y := range d.Years {
		means := highestMeans(d.M3S[y.From:y.To], longest)
		if floats.HasNaN(means) {
			t.Notes.Addf(note.LeftOut, "%d is left out, since it has no %d days without a gap", y.Year, longest)
			continue
		}
		years = append(years, y.Year)
		for i, mean := range means {
			series[i] = append(series[i], mean)
		}
	}
	return series, years
}
