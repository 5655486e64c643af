package region

import (
	"context"
	"math"
	"slices"

	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
)

// maxFolds bounds the refits: with more gauges, every tenth is left out at once.
const maxFolds = 10

// Miss sums up the ratios of the estimates at gauges left out to those gauges' own values.
type Miss struct {
	Factor   float64 `json:"factor"` // exp of the root mean square of ln ratio
	Least    float64 `json:"least_ratio"`
	Greatest float64 `json:"greatest_ratio"`
}

// validate treats each gauge as ungauged. A duration's equation gets the estimate of its deficit, as a site's would.
func (s Study) validate(ctx context.Context, f *Fit, records []Record, deficit Fit) error {
	pooledOnly := make([]map[string]*float64, len(f.Periods))
	for i := range f.Periods {
		f.Periods[i].heldOut, pooledOnly[i] = map[string]*float64{}, map[string]*float64{}
	}
	for fold := range min(len(records), maxFolds) {
		var held, rest []Record
		var heldIDs []string
		for i, r := range records {
			if i%maxFolds == fold {
				held, heldIDs = append(held, r), append(heldIDs, r.ID)
			} else {
				rest = append(rest, r)
			}
		}
		pooled, _ := fitStationYear(f.Variable, rest, s.periods) // without it there is no estimate, and so no Miss
		for i, p := range f.Periods {
			if err := ctx.Err(); err != nil {
				return err
			}
			// The limit on predictors stays that of the whole group, or five gauges could never be checked.
			equation := p.sample.without(heldIDs).best(regional.MostPredictors(len(p.sample.ids)))
			for _, r := range held {
				basin := r.basin
				if f.Variable == drought.Duration {
					basin = basin.withDeficit(deficit.Periods[i].heldOut[r.ID])
				}
				e := estimate(equation, pooled, basin, i)
				p.heldOut[r.ID], pooledOnly[i][r.ID] = e.Value, e.StationYear
			}
		}
	}
	for i := range f.Periods {
		p := &f.Periods[i]
		if p.StationYearError = missOf(pooledOnly[i], records, i); p.Equation != nil {
			p.RegressionError = missOf(p.heldOut, records, i)
		}
	}
	return nil
}

// missOf is nil if a zero makes a ratio void, or if fewer than three gauges have both values.
func missOf(estimates map[string]*float64, records []Record, period int) *Miss {
	var ratios []float64
	squares := 0.0
	for _, r := range records {
		if r.Design == nil || estimates[r.ID] == nil {
			continue
		}
		ratio := *estimates[r.ID] / r.Design[period]
		if !(ratio > 1e-100 && ratio < 1e100) {
			return nil
		}
		ratios, squares = append(ratios, ratio), squares+math.Log(ratio)*math.Log(ratio)
	}
	if len(ratios) < regional.MinGauges {
		return nil
	}
	return &Miss{math.Exp(math.Sqrt(squares / float64(len(ratios)))), slices.Min(ratios), slices.Max(ratios)}
}
