package kriging

import (
	"math"

	"gonum.org/v1/gonum/optimize"

	"github.com/isoyeta/isoyeta/internal/note"
)

func checkLags(lags []Lag) error {
	if len(lags) < 3 {
		return note.Errorf("least squares needs 3 lag classes with pairs, and there are %d", len(lags))
	}
	for i, lag := range lags {
		if lag.Pairs < 1 || lag.Distance <= 0 || lag.Gamma < 0 || !allFinite(lag.Distance, lag.Gamma) {
			return note.Errorf("lag %d is %+v; it needs pairs, a distance above 0 and a gamma of 0 or more", i+1, lag)
		}
	}
	return nil
}

// fitLags fits an isotropic variogram by least squares, with weights pairs/distance² and no negative
// parameter. It scans the one nonlinear parameter, the range or the exponent, and refines the best.
func fitLags(lags []Lag, f family) (v Variogram, loss float64) {
	near, far := math.Inf(1), 0.0
	for _, lag := range lags {
		near, far = min(near, lag.Distance), max(far, lag.Distance)
	}
	unit := f.unit(1)
	factor, _ := unit.rangeConvention()
	shape := func(position float64) Variogram { // from 0 to 1
		v, position := unit, min(max(position, 0), 1)
		if v.Model == power {
			v.Exponent = leastExponent + position*(greatestExponent-leastExponent)
		} else if v.Range > 0 {
			v.Range = near * math.Pow(3*longestRange*far/near, position) / factor
		}
		return v
	}
	objective := func(x []float64) float64 {
		_, loss := scaleToLags(lags, shape(x[0]))
		return loss
	}
	const steps = 100
	start := []float64{0}
	for i := 1.0; i <= steps; i++ {
		if x := []float64{i / steps}; objective(x) < objective(start) {
			start = x
		}
	}
	best := simplex(objective, start, 0.5/steps, 200, &optimize.FunctionConverge{Relative: 1e-13, Iterations: 20})
	return scaleToLags(lags, shape(best[0]))
}

// scaleToLags finds the nugget and the multiple of a unit variogram that fit best, neither negative.
func scaleToLags(lags []Lag, unit Variogram) (best Variogram, least float64) {
	var w, x, y, xx, xy float64
	for _, lag := range lags {
		weight, g := lag.weight(), unit.Gamma(lag.Distance, 0)
		w, x, y, xx, xy = w+weight, x+weight*g, y+weight*lag.Gamma, xx+weight*g*g, xy+weight*g*lag.Gamma
	}
	free := (w*xy - x*y) / (w*xx - x*x)
	least = math.Inf(1)
	for _, c := range []struct{ nugget, scale float64 }{{y / w, 0}, {0, xy / xx}, {(y - free*x) / w, free}} {
		if !(c.nugget >= 0 && c.scale >= 0) {
			continue
		}
		v, loss := unit.times(c.scale), 0.0
		v.Nugget = c.nugget
		for _, lag := range lags {
			miss := lag.Gamma - v.Gamma(lag.Distance, 0)
			loss += lag.weight() * miss * miss
		}
		if loss < least {
			best, least = v, loss
		}
	}
	return best, least
}

func (l Lag) weight() float64 { return float64(l.Pairs) / (l.Distance * l.Distance) }

// simplex minimises by Nelder and Mead's method, and returns the best point that it saw.
func simplex(objective func([]float64) float64, start []float64, step float64, evaluations int, done optimize.Converger) []float64 {
	best, least := append([]float64(nil), start...), math.Inf(1)
	problem := optimize.Problem{Func: func(x []float64) float64 {
		value := objective(x)
		if value < least {
			least = value
			copy(best, x)
		}
		return value
	}}
	// An error means that the start was infeasible or the budget ran out; best stands either way.
	_, _ = optimize.Minimize(problem, start, &optimize.Settings{Converger: done, FuncEvaluations: evaluations}, &optimize.NelderMead{SimplexSize: step})
	return best
}
