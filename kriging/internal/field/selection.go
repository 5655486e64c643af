package field

import (
	"math"

	"github.com/isoyeta/isoyeta/kriging/internal/dense"
	"github.com/isoyeta/isoyeta/kriging/internal/kernel"
)

const (
	probeSide = 4
	probes    = probeSide * probeSide
)

// budget limits the search for a patch's stations.
type budget struct {
	candidates, stations int
	gain                 float64 // the least share of the probes' variance that another station must remove
}

// The next budget is tried when one runs out of stations that are still worth taking.
// Only a nearly exact Gaussian model, where distant stations matter, gets to the last.
var (
	roughBudgets  = []budget{{208, 96, 1.5e-4}}
	smoothBudgets = []budget{{400, 144, 1.2e-4}, {mostStations * 2, mostStations, 6e-5}}
)

// selection chooses the stations of a patch. After those in the cube itself it takes, one by one, the
// candidate that most lowers the variance at probes spread through the cube. The nearest stations would
// do badly: they may all lie in one cluster, and they say little of the drift.
//
// It is a pivoted Cholesky factorisation whose columns are the candidates and then the probes.
type selection struct {
	patch   *patch
	index   []int32 // of each candidate among all stations
	columns kernel.Points
	z       dense.Matrix // λ, g and z (see patch) for every column
	l       dense.Matrix // the triangle
	rows    int
	chosen  []int
	left    []float64 // each column's variance given the chosen stations; a candidate's includes its noise
	noise   []float64
	least   []float64 // what is left of a candidate must exceed this, or it is rounding

	memory struct{ keys, order, xyz, z, l, left, noise, least, cross, gains buffer }
}

func (s *selection) build(c *cover, q *cube) *patch {
	if c.points.Len() == 0 {
		return new(patch)
	}
	budgets := roughBudgets
	if c.smooth() {
		budgets = smoothBudgets
	}
	for _, limit := range budgets {
		if s.choose(c, q, limit) <= limit.gain {
			break
		}
	}
	return s.pack()
}

// choose conditions on the stations for a cube and returns the gain at which it stopped.
func (s *selection) choose(c *cover, q *cube, limit budget) (gain float64) {
	s.patch, s.rows, s.chosen = new(patch), 0, s.chosen[:0]
	own := c.points.Len()
	if q == c.root {
		s.index, limit.stations = allStations(s.index, own), own
	} else {
		own = s.nominate(c, q, limit.candidates)
	}
	s.lay(c, q, limit.stations)
	s.anchor(c)
	for j := range own {
		if len(s.chosen) < limit.stations && s.left[j] > s.least[j] {
			s.take(c, j)
		}
	}
	if own == len(s.index) {
		return 0
	}
	return s.extend(c, limit)
}

// nominate lists the candidates: the cube's own stations, whose number it returns, and then others
// that grow sparser with distance (Schäfer, Katzfuss and Owhadi, SIAM J. Sci. Comput. 43, 2021).
func (s *selection) nominate(c *cover, q *cube, count int) (own int) {
	n := c.points.Len()
	keys := s.memory.keys.take(n)
	s.index = s.index[:0]
	for i := range keys {
		d := squaredDistance(&c.points, i, &q.centre)
		keys[i] = d / square(c.spacing[i]+q.half)
		if d <= 3*square((1+overlap)*q.half) && q.holds(c.points.At(i), 1+overlap) && len(s.index) < count {
			keys[i] = math.Inf(1)
			s.index = append(s.index, int32(i))
		}
	}
	own = len(s.index)
	order := s.memory.order.take(n)
	copy(order, keys)
	limit := nthSmallest(order, min(count, n)-own)
	for i, key := range keys {
		if key <= limit && key < math.Inf(1) && len(s.index) < count {
			s.index = append(s.index, int32(i))
		}
	}
	return own
}

// nthSmallest returns the value that would be x[n−1] were x sorted, by Hoare's selection. It reorders x.
func nthSmallest(x []float64, n int) float64 {
	k := max(n-1, 0)
	for low, high := 0, len(x)-1; low < high; {
		pivot, i, j := x[k], low, high
		for i <= j {
			for x[i] < pivot {
				i++
			}
			for x[j] > pivot {
				j--
			}
			if i <= j {
				x[i], x[j] = x[j], x[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
	return x[k]
}

// lay sets out the columns. The probes form a Latin square, which looks like a full grid along every axis.
func (s *selection) lay(c *cover, q *cube, stations int) {
	n := len(s.index) + probes
	s.columns, s.noise = asPoints(s.memory.xyz.take(3*n)), s.memory.noise.zeros(n)
	for j, i := range s.index {
		s.columns.Set(j, c.points.At(int(i)))
		s.noise[j] = c.noise[i]
	}
	for j := range probes {
		x, y := j%probeSide, j/probeSide
		p, steps := q.centre, [3]int{x, y, x ^ [probeSide]int{1, 3, 0, 2}[y]}
		for axis, step := range steps[:c.dimensions] {
			p[axis] += q.half * (2*float64(step)/(probeSide-1) - 1)
		}
		// Off the surface no station could bring the variance down, and the search would end too soon.
		if c.surface != nil {
			if on := c.surface.project(p); q.holds(on, 4) {
				p = on
			}
		}
		s.columns.Set(len(s.index)+j, p)
	}
	rows := stations + mostAnchors
	s.z, s.l = matrix(s.memory.z.take(rows*n), n), matrix(s.memory.l.take(rows*rows), rows)
	s.left, s.least = s.memory.left.take(n), s.memory.least.take(n)
}

// anchor chooses the anchors, by Gauss-Jordan elimination on the terms of the drift, and conditions on them.
func (s *selection) anchor(c *cover) {
	const flat = 1e-9 // a term this small beside the candidates' extent is one they cannot determine
	p, n := s.patch, s.columns.Len()
	first := 0
	middle := s.columns.At(len(s.index) + probes/2 + 1)
	for j := range s.index {
		if squaredDistance(&s.columns, j, &middle) < squaredDistance(&s.columns, first, &middle) {
			first = j
		}
	}
	p.origin, p.anchors, p.lagrange[0] = s.columns.At(first), 1, [4]float64{1}
	s.chosen = append(s.chosen, first)
	at := func(f [4]float64, j int) float64 {
		return f[0] + f[1]*(s.columns.X[j]-p.origin[0]) + f[2]*(s.columns.Y[j]-p.origin[1]) + f[3]*(s.columns.Z[j]-p.origin[2])
	}
	less := func(f [4]float64, times float64, g [4]float64) [4]float64 {
		return [4]float64{f[0] - times*g[0], f[1] - times*g[1], f[2] - times*g[2], f[3] - times*g[3]}
	}
	for _, axis := range c.axes {
		term := [4]float64{0, axis[0], axis[1], axis[2]}
		for a, j := range s.chosen {
			term = less(term, at(term, j), p.lagrange[a])
		}
		best, extent := first, 0.0
		for j := range s.index {
			extent = max(extent, squaredDistance(&s.columns, j, &p.origin))
			if math.Abs(at(term, j)) > math.Abs(at(term, best)) {
				best = j
			}
		}
		if square(at(term, best)) <= flat*flat*extent*(square(axis[0])+square(axis[1])+square(axis[2])) {
			continue
		}
		term = less([4]float64{}, -1/at(term, best), term)
		for a := range p.anchors {
			p.lagrange[a] = less(p.lagrange[a], at(p.lagrange[a], best), term)
		}
		p.lagrange[p.anchors] = term
		p.anchors++
		s.chosen = append(s.chosen, best)
	}

	p.drift(s.z, s.columns)
	s.rows = 2 * p.anchors
	for i := range s.rows {
		clear(s.l.Row(i, i))
		s.l.Row(i, i+1)[i] = 1
	}
	for a, j := range s.chosen {
		row := s.z.Row(p.anchors+a, n)
		c.kernel.Row(row, s.columns.At(j), s.columns)
		row[j] += s.noise[j]
		for b, other := range s.chosen {
			p.among[a][b] = row[other]
		}
		copy(s.l.Row(p.anchors+a, p.anchors), p.among[a][:])
	}
	dense.Forward(s.l, s.z, 0, s.rows, n)
	peak := c.kernel.At(0)
	p.anchored(s.left, peak, s.z)
	for j := range s.left {
		s.left[j] += s.noise[j]
		s.least[j] = 64 * epsilon * (peak + math.Abs(s.left[j]))
	}
	for _, j := range s.chosen {
		s.least[j] = math.Inf(1)
	}
}

// link sets dst to the coefficients with which the rows so far explain column j's covariances.
func (s *selection) link(dst []float64, j int) {
	for i := range dst {
		dst[i] = s.z.Data[i*s.z.Stride+j]
	}
	p := s.patch
	var lambda [mostAnchors]float64
	copy(lambda[:], dst[:p.anchors])
	for a := range p.anchors {
		dst[a] = dst[p.anchors+a]
		for b := range p.anchors {
			dst[a] += p.among[a][b] * lambda[b]
		}
		dst[p.anchors+a] = lambda[a]
	}
}

// take conditions on candidate j and returns the new row of z.
func (s *selection) take(c *cover, j int) []float64 {
	n := s.columns.Len()
	row, z := s.l.Row(s.rows, s.rows+1), s.z.Row(s.rows, n)
	s.link(row[:s.rows], j)
	row[s.rows] = math.Sqrt(s.left[j])
	c.kernel.Row(z, s.columns.At(j), s.columns)
	dense.Forward(dense.Vector(row), s.z, s.rows, s.rows+1, n)
	dense.AddSquares(s.left, minusOnes[:1], dense.Vector(z))
	s.least[j] = math.Inf(1)
	s.chosen = append(s.chosen, j)
	s.rows++
	return z
}

// extend takes the candidates that do most for the probes, in whole bands of rows. It returns the last gain.
func (s *selection) extend(c *cover, limit budget) float64 {
	m := len(s.index)
	// cross is the covariance of probes and candidates, given the chosen stations.
	cross := matrix(s.memory.cross.take(probes*m), m)
	c.kernel.Table(cross.Data, m, s.columns.Slice(m, m+probes), s.columns.Slice(0, m))
	links := matrix(s.memory.gains.take(probes*s.rows), s.rows)
	for i := range probes {
		row := links.Row(i, s.rows)
		s.link(row, m+i)
		for k := range row {
			row[k] = -row[k]
		}
	}
	dense.MulAdd(cross, links, s.z, probes, s.rows, m)

	var factors [probes]float64
	for {
		for i := range factors {
			factors[i] = 1 / (probes * (c.nugget + max(s.left[m+i], s.least[m+i])))
		}
		gains := s.memory.gains.zeros(m)
		dense.AddSquares(gains, factors[:], cross)
		best, most := -1, 0.0
		for j, gain := range gains {
			if gain > most*s.left[j] && s.left[j] > s.least[j] {
				best, most = j, gain/s.left[j]
			}
		}
		if best < 0 || len(s.chosen) == limit.stations || most < limit.gain && s.rows%dense.Band == 0 {
			return most
		}
		z := s.take(c, best)
		for i := range factors {
			factors[i] = -z[m+i]
		}
		dense.MulAdd(cross, matrix(factors[:], 1), dense.Vector(z), probes, 1, m)
	}
}

func (s *selection) pack() *patch {
	p := s.patch
	s.patch = nil
	p.stations = kernel.MakePoints(len(s.chosen))
	for i, j := range s.chosen {
		p.stations.Set(i, s.columns.At(j))
	}
	p.factor = make([]float64, 0, s.rows*(s.rows+2*dense.Band)/2)
	for i := range s.rows {
		length := min(i-i%dense.Band+dense.Band, s.rows)
		p.factor = append(p.factor, s.l.Row(i, i+1)...)
		p.factor = p.factor[:len(p.factor)+length-i-1]
	}
	return p
}
