package rainfall

import (
	"cmp"
	"slices"

	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
)

// PoorExcess is the excess above which a region's family fits a station poorly.
const PoorExcess = 0.25

// Choice is a region's family and the vote behind it. A family's excess at a
// station is its standard error over that of the station's best candidate, less 1.
type Choice struct {
	Family     frequency.Family             `json:"family"`
	Votes      map[frequency.Family]int     `json:"votes"`       // for every candidate
	MeanExcess map[frequency.Family]float64 `json:"mean_excess"` // for every candidate
	Excess     []float64                    `json:"excess"`      // the winner's, per station
}

// ChooseFamily takes each station's fits and returns the family that is best at
// most stations, among those that apply at all. Ties go to the least mean excess,
// then to fewer parameters. It reports false if there is no candidate.
func ChooseFamily(stations [][]frequency.Fit) (Choice, bool) {
	var candidates []frequency.Family
	standardErrors := map[frequency.Family][]float64{}
	for _, family := range frequency.Families() {
		for _, fits := range stations {
			if fit, ok := frequency.BestOf(fits, family); ok {
				standardErrors[family] = append(standardErrors[family], fit.StandardError)
			}
		}
		if len(stations) > 0 && len(standardErrors[family]) == len(stations) {
			candidates = append(candidates, family)
		}
	}
	if candidates == nil {
		return Choice{}, false
	}
	c := Choice{Votes: map[frequency.Family]int{}, MeanExcess: map[frequency.Family]float64{}}
	for _, family := range candidates {
		c.Votes[family] = 0
	}
	excess := map[frequency.Family][]float64{}
	for i := range stations {
		best := slices.MinFunc(candidates, func(a, b frequency.Family) int {
			return cmp.Compare(standardErrors[a][i], standardErrors[b][i])
		})
		c.Votes[best]++
		const exactFit = 1e-9 // mm; keeps the ratio finite
		for _, family := range candidates {
			e := max(standardErrors[family][i], exactFit)/max(standardErrors[best][i], exactFit) - 1
			excess[family] = append(excess[family], e)
			c.MeanExcess[family] += e / float64(len(stations))
		}
	}
	c.Family = slices.MinFunc(candidates, func(a, b frequency.Family) int {
		return cmp.Or(cmp.Compare(c.Votes[b], c.Votes[a]), cmp.Compare(c.MeanExcess[a], c.MeanExcess[b]),
			cmp.Compare(a.ParameterCount(), b.ParameterCount()))
	})
	c.Excess = excess[c.Family]
	return c, true
}
