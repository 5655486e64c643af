package regional

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/internal/note"
)

// Curve is an Andrews curve, held as its coefficients: a basin's z-scores or a group's mean of them.
type Curve []float64

// curvePoints is the number of even steps from −π to π over which curves are compared.
// They tell apart one coefficient fewer.
const curvePoints = 64

// At is z₁/√2 + z₂ sin h + z₃ cos h + z₄ sin 2h + z₅ cos 2h + …
func (c Curve) At(h float64) float64 {
	sum := c[0] / math.Sqrt2
	for i := 1; i < len(c); i++ {
		if sin, cos := math.Sincos(float64((i+1)/2) * h); i%2 == 1 {
			sum += c[i] * sin
		} else {
			sum += c[i] * cos
		}
	}
	return sum
}

// SEuclid is Σ(S − C)² over the points. The terms are orthogonal there, so none is sampled.
func (c Curve) SEuclid(other Curve) float64 {
	sum := 0.0
	for i, z := range c {
		sum += (z - other[i]) * (z - other[i])
	}
	return sum * curvePoints / 2
}

// SS is ∫(S − C)² from −π to π.
func (c Curve) SS(other Curve) float64 { return c.SEuclid(other) * 2 * math.Pi / curvePoints }

// Cosine is ΣSC/√(ΣS²ΣC²), which is 1 for curves of one shape. It is 0 if either is nil throughout.
func (c Curve) Cosine(other Curve) float64 {
	if norms := floats.Norm(c, 2) * floats.Norm(other, 2); norms > negligible {
		return floats.Dot(c, other) / norms
	}
	return 0
}

// Andrews is a set of basins as curves (Nathan and McMahon, 1990).
type Andrews struct {
	Descriptors []string
	Curves      []Curve // one a basin

	means, deviations []float64
}

// NewAndrews turns descriptors, the most important first, into z-scores over the basins.
func NewAndrews(descriptors []Column) (Andrews, error) {
	if len(descriptors) == 0 || len(descriptors) >= curvePoints {
		return Andrews{}, note.Errorf("the curves take 1 to %d descriptors, not %d", curvePoints-1, len(descriptors))
	}
	n := len(descriptors[0].Values)
	if n < 2 {
		return Andrews{}, note.Errorf("the curves need at least 2 basins")
	}
	if err := checkColumns(n, descriptors); err != nil {
		return Andrews{}, err
	}
	var a Andrews
	for _, c := range descriptors {
		mean, deviation := stat.MeanStdDev(c.Values, nil)
		if !(deviation > negligible*math.Abs(mean)) {
			return Andrews{}, note.Errorf("%s is the same in every basin", c.Name)
		}
		a.Descriptors, a.means, a.deviations = append(a.Descriptors, c.Name), append(a.means, mean), append(a.deviations, deviation)
	}
	x := make([]float64, len(descriptors))
	for basin := range n {
		for j, c := range descriptors {
			x[j] = c.Values[basin]
		}
		a.Curves = append(a.Curves, a.CurveOf(x))
	}
	return a, nil
}

// CurveOf is the curve of any basin, gauged or not, with x in the order of Descriptors.
func (a Andrews) CurveOf(x []float64) Curve {
	z := floats.SubTo(make(Curve, len(x)), x, a.means)
	floats.Div(z, a.deviations)
	return z
}

// Group is some basins, by index, and their mean curve.
type Group struct {
	Members []int
	Mean    Curve
}

// GroupOf makes a group of one or more basins.
func (a Andrews) GroupOf(members []int) Group {
	g := Group{slices.Sorted(slices.Values(members)), make(Curve, len(a.Descriptors))}
	for _, m := range members {
		floats.AddScaled(g.Mean, 1/float64(len(members)), a.Curves[m])
	}
	return g
}

// Groups cuts Ward's tree at n groups, then moves basins to the nearest mean curve until
// none moves. The groups are in rising order of the first descriptor.
func (a Andrews) Groups(n int) ([]Group, error) {
	if n < 1 || n > len(a.Curves) {
		return nil, note.Errorf("%d basins cannot make %d groups", len(a.Curves), n)
	}
	groups := a.ward(n)
	// Each move lowers the sum of squares within groups, so this ends.
	for moved := true; moved; {
		moved = false
		for from := range groups {
			for _, basin := range groups[from].Members {
				m := Assign(a.Curves[basin], groups)
				if m.SEuclid[m.Group] < m.SEuclid[from]-negligible {
					groups[from] = a.GroupOf(slices.DeleteFunc(slices.Clone(groups[from].Members), func(b int) bool { return b == basin }))
					groups[m.Group], moved = a.GroupOf(append(groups[m.Group].Members, basin)), true
				}
			}
		}
	}
	slices.SortStableFunc(groups, func(p, q Group) int { return cmp.Compare(p.Mean[0], q.Mean[0]) })
	return groups, nil
}

// ward merges, each time, the two groups whose union adds least to the sum of squares.
func (a Andrews) ward(n int) []Group {
	groups := make([]Group, len(a.Curves))
	for i := range groups {
		groups[i] = a.GroupOf([]int{i})
	}
	for len(groups) > n {
		least, first, second := math.Inf(1), 0, 1
		for j := range groups {
			for i := range j {
				p, q := float64(len(groups[i].Members)), float64(len(groups[j].Members))
				if cost := p * q / (p + q) * groups[i].Mean.SEuclid(groups[j].Mean); cost < least {
					least, first, second = cost, i, j
				}
			}
		}
		groups[first] = a.GroupOf(slices.Concat(groups[first].Members, groups[second].Members))
		groups = slices.Delete(groups, second, second+1)
	}
	return groups
}

// Match compares a basin with every group.
type Match struct {
	SEuclid, Cosine []float64 // by group
	Group           int       // that of the least SEuclid
	Doubtful        bool      // another group has a greater Cosine
}

// Assign finds the group of a basin's curve.
func Assign(c Curve, groups []Group) Match {
	var m Match
	for _, g := range groups {
		m.SEuclid, m.Cosine = append(m.SEuclid, c.SEuclid(g.Mean)), append(m.Cosine, c.Cosine(g.Mean))
	}
	m.Group = floats.MinIdx(m.SEuclid)
	m.Doubtful = slices.Max(m.Cosine) > m.Cosine[m.Group]+negligible
	return m
}
