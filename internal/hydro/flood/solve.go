package flood

import (
	"math"

	"gonum.org/v1/gonum/optimize"
)

// bisect finds where a rising function crosses zero between low and high.
func bisect(low, high float64, f func(float64) float64) float64 {
	for range 60 {
		if mid := (low + high) / 2; f(mid) < 0 {
			low = mid
		} else {
			high = mid
		}
	}
	return (low + high) / 2
}

// minimise runs the simplex method, afresh from each answer until that gains nothing.
// The variables should be of the order of 1; f may be NaN or infinite where they are impossible.
func minimise(f func([]float64) float64, start []float64) (best []float64, least float64) {
	problem := optimize.Problem{Func: func(x []float64) float64 {
		if v := f(x); !math.IsNaN(v) && !math.IsInf(v, 0) {
			return v
		}
		return math.MaxFloat64
	}}
	best, least = start, problem.Func(start)
	for range 20 {
		settings := &optimize.Settings{FuncEvaluations: 5000, Converger: &optimize.FunctionConverge{Absolute: 1e-12, Iterations: 20 * len(start)}}
		result, err := optimize.Minimize(problem, best, settings, &optimize.NelderMead{SimplexSize: 0.1})
		if err != nil || result.F > least-1e-9 {
			break
		}
		best, least = result.X, result.F
	}
	return best, least
}

func clamp(v, low, high float64) float64 { return min(max(v, low), high) }
