package regional

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

const anovaLevel = 0.05

// Anova is a regression with an intercept, and its analysis of variance at the 5% level.
type Anova struct {
	Model
	FCritical float64   `json:"f_critical"`
	TCritical float64   `json:"t_critical"`
	P         []float64 `json:"p"`      // two-sided, of each coefficient
	Passes    bool      `json:"passes"` // F and the |t| of every predictor exceed their limits
}

// NewAnova fits one or more predictors. Unlike Regress it accepts a coefficient
// that rests on a single row, and LeaveOneOut then omits that row.
func NewAnova(y []float64, x []Column) (Anova, error) {
	m, err := leastSquares(y, x, true)
	if err != nil {
		return Anova{}, err
	}
	return m.anova(), nil
}

func (m Model) freedom() float64 { return float64(m.N - len(m.Coefficients)) }

func (m Model) anova() Anova {
	student := distuv.StudentsT{Sigma: 1, Nu: m.freedom()}
	a := Anova{Model: m, FCritical: fLimit(len(m.Predictors), m.freedom()), TCritical: student.Quantile(1 - anovaLevel/2)}
	for _, t := range m.T {
		a.P = append(a.P, 2*student.Survival(math.Abs(t)))
	}
	a.Passes = m.F > a.FCritical && slices.Max(a.P[1:]) < anovaLevel
	return a
}

func fLimit(predictors int, freedom float64) float64 {
	return distuv.F{D1: float64(predictors), D2: freedom}.Quantile(1 - anovaLevel)
}

// Dropping tests a model of fewer of the same predictors. The others may go if F is at most the limit.
func (a Anova) Dropping(reduced Anova) (f, limit float64) {
	dropped := len(a.Predictors) - len(reduced.Predictors)
	variance := max(a.StandardError*a.StandardError, 1e-100)
	return max(0, a.SSR-reduced.SSR) / float64(dropped) / variance, fLimit(dropped, a.freedom())
}

// MostPredictors is the size of the largest model for n rows: three, if that leaves three degrees of freedom.
func MostPredictors(n int) int { return max(0, min(3, n-4)) }

// BestPassing tries every subset of up to most candidates that Regress accepts, and returns the
// one of least standard error among those that pass, or nil.
func BestPassing(y []float64, candidates []Column, most int) *Anova {
	var best *Anova
	var extend func(chosen, rest []Column)
	extend = func(chosen, rest []Column) {
		if len(chosen) >= most {
			return
		}
		for i, c := range rest {
			subset := append(slices.Clip(chosen), c)
			m, err := Regress(y, subset, true)
			if err != nil {
				continue // nor can a larger subset that holds it be fitted
			}
			if best == nil || m.StandardError < best.StandardError {
				if a := m.anova(); a.Passes {
					best = &a
				}
			}
			extend(subset, rest[i+1:])
		}
	}
	extend(nil, candidates)
	return best
}
