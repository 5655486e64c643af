// Package regional carries what gauges record to ungauged sites: homogeneous regions
// and their test, growth curves, and regressions on basin descriptors
// (Contreras Castro, 1998). It serves any annual series, of floods or of droughts.
//
// Functions leave their input unchanged, and results hold no NaN or infinity.
package regional

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/internal/note"
)

// Column is one descriptor, with a value for each row or basin.
type Column struct {
	Name   string
	Values []float64
}

// Model is a linear least-squares fit.
type Model struct {
	Predictors []string `json:"predictors"`
	Intercept  bool     `json:"intercept"`
	// Coefficients and their t statistics begin with the intercept's, if there is one.
	Coefficients  []float64 `json:"coefficients"`
	T             []float64 `json:"t"`
	N             int       `json:"n"`
	StandardError float64   `json:"standard_error"` // √(SSE/(n − coefficients))
	// R2 is centred even without an intercept, and may then be negative.
	R2         float64 `json:"r2"`
	AdjustedR2 float64 `json:"adjusted_r2"`
	// F and SSR compare the model with the mean or, without an intercept, with zero.
	F           float64      `json:"f"`
	SSR         float64      `json:"ssr"`
	SSE         float64      `json:"sse"`
	LeaveOneOut float64      `json:"leave_one_out_rmse"`
	Ranges      [][2]float64 `json:"ranges"` // least and greatest of each predictor

	restsOnOneRow bool // LeaveOneOut is then void
}

// negligible is the relative size below which a pivot or 1 − leverage counts as zero.
const negligible = 1e-10

// Regress fits y to the columns, by QR on columns scaled to unit length. It refuses
// columns that are collinear, or that would be without one of the rows.
func Regress(y []float64, x []Column, intercept bool) (Model, error) {
	m, err := leastSquares(y, x, intercept)
	if err == nil && m.restsOnOneRow {
		return Model{}, note.Errorf("a coefficient rests on a single row, so the fit cannot be checked")
	}
	return m, err
}

func leastSquares(y []float64, x []Column, intercept bool) (Model, error) {
	m := Model{Predictors: []string{}, Intercept: intercept, N: len(y), Ranges: [][2]float64{}}
	columns := x
	if intercept {
		columns = append([]Column{{"intercept", slices.Repeat([]float64{1}, len(y))}}, x...)
	}
	n, p := len(y), len(columns)
	if p == 0 {
		return Model{}, note.Errorf("a regression needs a predictor or an intercept")
	} else if n <= p {
		return Model{}, note.Errorf("fitting %d coefficients needs at least %d rows, not %d", p, p+1, n)
	}
	if err := checkColumns(n, append([]Column{{"response", y}}, x...)); err != nil {
		return Model{}, err
	}
	for _, c := range x {
		m.Predictors = append(m.Predictors, c.Name)
		m.Ranges = append(m.Ranges, [2]float64{slices.Min(c.Values), slices.Max(c.Values)})
	}
	q, inverse, err := factor(columns)
	if err != nil {
		return Model{}, err
	}
	var qy, b, fitted mat.VecDense
	qy.MulVec(q.T(), mat.NewVecDense(n, y))
	b.MulVec(inverse, &qy)
	fitted.MulVec(q, &qy)
	press := 0.0
	for i := range y {
		residual, leverage := y[i]-fitted.AtVec(i), floats.Dot(q.RawRowView(i), q.RawRowView(i))
		m.SSE += residual * residual
		if 1-leverage < negligible {
			m.restsOnOneRow = true
			continue
		}
		heldOut := residual / (1 - leverage)
		press += heldOut * heldOut
	}
	m.StandardError, m.LeaveOneOut = math.Sqrt(m.SSE/float64(n-p)), math.Sqrt(press/float64(n))
	// An exact fit still has rounding error, which keeps t and F finite.
	s := max(m.StandardError, 1e-14*floats.Norm(y, 2), 1e-100)
	for j := range p {
		m.Coefficients = append(m.Coefficients, b.AtVec(j))
		m.T = append(m.T, b.AtVec(j)/(s*floats.Norm(inverse.RawRowView(j), 2)))
	}
	m.compareWithMean(y, s)
	return m, nil
}

// factor returns the thin Q and the R⁻¹ of X = QR, so that (XᵀX)⁻¹ = R⁻¹R⁻ᵀ.
func factor(columns []Column) (q, inverse *mat.Dense, err error) {
	n, p := len(columns[0].Values), len(columns)
	// Gram-Schmidt, done twice to stay orthogonal, spares the n×n Q of a Householder QR.
	basis, r := mat.NewDense(p, n, nil), mat.NewTriDense(p, mat.Upper, nil)
	lengths := make([]float64, p)
	for j, c := range columns {
		v := basis.RawRowView(j)
		lengths[j] = floats.Norm(c.Values, 2)
		floats.ScaleTo(v, 1/lengths[j], c.Values)
		for range 2 {
			for i := range j {
				along := floats.Dot(basis.RawRowView(i), v)
				floats.AddScaled(v, -along, basis.RawRowView(i))
				r.SetTri(i, j, r.At(i, j)+along)
			}
		}
		pivot := floats.Norm(v, 2)
		if !(pivot > negligible) {
			return nil, nil, note.Errorf("%s is constant or follows from the other predictors", c.Name)
		}
		r.SetTri(j, j, pivot)
		floats.Scale(1/pivot, v)
	}
	if r.InverseTri(r) != nil {
		return nil, nil, note.Errorf("the predictors follow from one another")
	}
	inverse = mat.DenseCopyOf(r)
	for j, length := range lengths {
		floats.Scale(1/length, inverse.RawRowView(j))
	}
	return mat.DenseCopyOf(basis.T()), inverse, nil
}

func (m *Model) compareWithMean(y []float64, s float64) {
	about := stat.Variance(y, nil) * float64(m.N-1)
	if slices.Min(y) < slices.Max(y) && about > 0 {
		m.R2 = 1 - m.SSE/about
		m.AdjustedR2 = 1 - (1-m.R2)*float64(m.N-1)/float64(m.N-len(m.Coefficients))
	}
	if !m.Intercept {
		about = floats.Dot(y, y)
	}
	if len(m.Predictors) > 0 {
		m.SSR = max(0, about-m.SSE)
		m.F = m.SSR / float64(len(m.Predictors)) / (s * s)
	}
}

// usable reports whether a value is a number small enough to be squared and summed.
func usable(v float64) bool { return math.Abs(v) < 1e100 }

func checkColumns(n int, columns []Column) error {
	for _, c := range columns {
		if len(c.Values) != n {
			return note.Errorf("%s has %d values for %d rows", c.Name, len(c.Values), n)
		}
		for i, v := range c.Values {
			if !usable(v) {
				return note.Errorf("%s is %g in row %d", c.Name, v, i+1)
			}
		}
	}
	return nil
}

// Predict evaluates the model at x, given in the order of Predictors.
func (m Model) Predict(x []float64) float64 {
	if m.Intercept {
		return m.Coefficients[0] + floats.Dot(m.Coefficients[1:], x)
	}
	return floats.Dot(m.Coefficients, x)
}

// Outside names the predictors whose value in x lies outside the fitted range.
func (m Model) Outside(x []float64) []string {
	var names []string
	for i, r := range m.Ranges {
		if !(x[i] >= r[0] && x[i] <= r[1]) {
			names = append(names, m.Predictors[i])
		}
	}
	return names
}
