package geo

import (
	"math"
	"slices"
	"sort"

	"github.com/paulmach/orb"
)

// metric measures on the unit sphere, in half chords, or on the plane, in its own
// unit. On both, the squared distance is gap(y)² + cos(y₁)·cos(y₂)·gap(x)².
type metric struct{ planar bool }

// ordinate is a coordinate prepared for gap: the sine and cosine of half the angle
// or, on the plane, the coordinate and 1.
type ordinate struct{ sin, cos float64 }

func (m metric) ordinate(v float64) ordinate {
	if m.planar {
		return ordinate{v, 1}
	}
	sin, cos := math.Sincos(v * radians / 2)
	return ordinate{sin, cos}
}

// shrink is the cosine of a latitude.
func (m metric) shrink(y ordinate) float64 {
	if m.planar {
		return 1
	}
	return max(0, (y.cos-y.sin)*(y.cos+y.sin))
}

// gapSquared is sin²((a-b)/2), or (a-b)² on the plane. The conversions forbid fused
// arithmetic, so that every caller rounds alike.
func gapSquared(a, b ordinate) float64 {
	gap := float64(a.sin*b.cos) - float64(a.cos*b.sin)
	return float64(gap * gap)
}

type disc struct {
	at     orb.Point
	x, y   ordinate
	shrink float64
	wide   bool // spans half a turn of longitude, so may cut a row in two places
}

// chord is a disc's cut through one y.
type chord struct {
	centre       ordinate
	weight, room float64
}

func (c chord) holds(x ordinate) bool { return c.weight*gapSquared(x, c.centre) <= c.room }

// discIndex answers questions on a union of equal discs within a window. The window
// is cut into buckets, and only those on the union's rim list any discs.
type discIndex struct {
	metric
	reach      float64 // in degrees or planar units
	radius     float64 // in the metric
	cols, rows divisions
	runs       [][]bucketRun // by row, west to east
}

// bucketRun is the buckets [from, to) of a row: one bucket that discs cross, or,
// with no discs, several that are wholly covered.
type bucketRun struct {
	from, to int
	discs    []*disc
}

// discBound returns the box around a disc; reach is in degrees or planar units.
func (m metric) discBound(p orb.Point, reach float64) orb.Bound {
	if m.planar {
		return p.Bound().Pad(reach)
	}
	half := 180.0
	if math.Abs(p[1])+reach < 90 {
		half = math.Asin(min(1, math.Sin(reach*radians)/math.Cos(p[1]*radians))) / radians
	}
	return orb.Bound{Min: orb.Point{p[0] - half, max(-90, p[1]-reach)}, Max: orb.Point{p[0] + half, min(90, p[1]+reach)}}
}

func newDiscIndex(m metric, centres []orb.Point, reach float64, window orb.Bound) *discIndex {
	const bucketsPerReach, maxBuckets = 6, 1024
	x := &discIndex{metric: m, reach: reach, radius: m.ordinate(reach).sin}
	parts := func(axis int, scale float64) divisions {
		count := (window.Max[axis] - window.Min[axis]) * scale * bucketsPerReach / reach
		return divide(window.Min[axis], window.Max[axis], 1+int(min(count, maxBuckets)))
	}
	x.cols, x.rows = parts(0, m.shrink(m.ordinate(window.Center()[1]))), parts(1, 1)

	byRow := make([][]*disc, x.rows.count)
	for _, p := range centres {
		for _, shift := range m.turns(m.discBound(p, reach), window) {
			at := orb.Point{p[0] + shift, p[1]}
			d := &disc{at: at, x: m.ordinate(at[0]), y: m.ordinate(at[1]), wide: !m.planar && math.Abs(at[1])+reach >= 90}
			d.shrink = m.shrink(d.y)
			for row, last := x.rows.find(at[1]-reach), x.rows.find(at[1]+reach); row <= last; row++ {
				byRow[row] = append(byRow[row], d)
			}
		}
	}
	x.runs = make([][]bucketRun, x.rows.count)
	for row, discs := range byRow {
		if len(discs) > 0 {
			x.runs[row] = x.sortIntoBuckets(discs, x.rows.edge(row), x.rows.edge(row+1))
		}
	}
	return x
}

// turns returns the shifts of longitude that make b meet window.
func (m metric) turns(b, window orb.Bound) (shifts []float64) {
	if m.planar {
		if b.Intersects(window) {
			return []float64{0}
		}
		return nil
	}
	if b.Max[1] < window.Min[1] || b.Min[1] > window.Max[1] {
		return nil
	}
	first := math.Ceil((window.Min[0] - b.Max[0]) / 360)
	for i := range 4 {
		if shift := 360 * (first + float64(i)); b.Min[0]+shift <= window.Max[0] {
			shifts = append(shifts, shift)
		}
	}
	return shifts
}

func (x *discIndex) sortIntoBuckets(discs []*disc, south, north float64) (runs []bucketRun) {
	slack := 1e-3 / x.cols.perUnit // far above rounding, which peaks where a chord vanishes
	ends := [2]ordinate{x.ordinate(south), x.ordinate(north)}
	solid := make(bitRow, words(x.cols.count))
	outer := make([]float64, len(discs))
	for i, d := range discs {
		a, b := x.halfWidth(d, ends[0]), x.halfWidth(d, ends[1])
		c := a
		if y := x.widestAt(d); south < y && y < north {
			c = x.halfWidth(d, x.ordinate(y))
		}
		inner := min(a, b, c) - slack
		outer[i] = max(a, b, c) + slack
		if inner > 0 {
			solid.set(x.cols.find(d.at[0]-inner)+1, x.cols.find(d.at[0]+inner))
		}
	}
	lists := make([][]*disc, x.cols.count)
	for i, d := range discs {
		for col, last := x.cols.find(d.at[0]-outer[i]), x.cols.find(d.at[0]+outer[i]); col <= last; col++ {
			if !solid.has(col) {
				lists[col] = append(lists[col], d)
			}
		}
	}
	for col, list := range lists {
		if solid.has(col) && col > 0 && solid.has(col-1) {
			runs[len(runs)-1].to++
		} else if solid.has(col) || list != nil {
			runs = append(runs, bucketRun{col, col + 1, list})
		}
	}
	return runs
}

func (x *discIndex) chord(d *disc, y ordinate, shrink float64) chord {
	return chord{d.x, shrink * d.shrink, float64(x.radius*x.radius) - gapSquared(y, d.y)}
}

// halfWidth is in degrees or planar units.
func (x *discIndex) halfWidth(d *disc, y ordinate) float64 {
	c := x.chord(d, y, x.shrink(y))
	switch {
	case c.room <= 0:
		return 0
	case x.planar:
		return math.Sqrt(c.room)
	case c.room >= c.weight:
		return 180
	}
	return 2 * math.Asin(math.Sqrt(c.room/c.weight)) / radians
}

// widestAt is the y at which halfWidth turns, or NaN for a disc around a pole.
func (x *discIndex) widestAt(d *disc) float64 {
	if x.planar {
		return d.at[1]
	}
	return math.Asin(2*d.y.sin*d.y.cos/(1-2*x.radius*x.radius)) / radians
}

// runsFrom returns the runs of a row that end east of a bucket.
func (x *discIndex) runsFrom(row, col int) []bucketRun {
	runs := x.runs[row]
	return runs[sort.Search(len(runs), func(i int) bool { return runs[i].to > col }):]
}

func (x *discIndex) contains(p orb.Point) bool {
	col := x.cols.find(p[0])
	runs := x.runsFrom(x.rows.find(p[1]), col)
	if len(runs) == 0 || runs[0].from > col {
		return false
	}
	if runs[0].discs == nil {
		return true
	}
	px, py := x.ordinate(p[0]), x.ordinate(p[1])
	shrink := x.shrink(py)
	return slices.ContainsFunc(runs[0].discs, func(d *disc) bool { return x.chord(d, py, shrink).holds(px) })
}

func (x *discIndex) cover(b orb.Bound) coverage {
	west, east := x.cols.find(b.Min[0]), x.cols.find(b.Max[0])
	south, north := x.rows.find(b.Min[1]), x.rows.find(b.Max[1])
	solid, touched := 0, false
	for row := south; row <= north; row++ {
		for _, run := range x.runsFrom(row, west) {
			if run.from > east {
				break
			}
			if run.discs == nil {
				solid += min(run.to, east+1) - max(run.from, west)
				continue
			}
			c := x.coverByOne(run.discs, b)
			if c == wholly {
				return wholly
			}
			touched = touched || c == partly
		}
		if touched && north-south > 1 {
			return partly // too large to be worth searching for one disc that holds it
		}
	}
	if solid == (east-west+1)*(north-south+1) {
		return wholly
	} else if solid > 0 || touched {
		return partly
	}
	return nowhere
}

// coverByOne compares each disc with a circle around b.
func (x *discIndex) coverByOne(discs []*disc, b orb.Bound) coverage {
	centre := b.Center()
	px, py := x.ordinate(centre[0]), x.ordinate(centre[1])
	shrink := x.shrink(py)
	dx, dy := (b.Max[0]-b.Min[0])/2, (b.Max[1]-b.Min[1])/2
	if !x.planar {
		dx, dy = dx*min(1, shrink+dy*radians)*radians/2, dy*radians/2
	}
	spread := math.Sqrt(dx*dx+dy*dy) + 1e-9*x.radius
	nearest := math.Inf(1)
	for _, d := range discs {
		if squared := gapSquared(py, d.y) + shrink*d.shrink*gapSquared(px, d.x); squared < nearest {
			nearest = squared
		}
	}
	if distance := math.Sqrt(nearest); distance+spread < x.radius {
		return wholly
	} else if distance-spread > x.radius {
		return nowhere
	}
	return partly
}

func (x *discIndex) scanner(cols columns) func(y float64, row bitRow) {
	xs := make([]ordinate, len(cols.x))
	for i, v := range cols.x {
		xs[i] = x.ordinate(v)
	}
	west, east := x.cols.find(cols.x[0]), x.cols.find(cols.x[len(xs)-1])
	first := make([]int, x.cols.count+1) // the first column in or east of each bucket
	for _, v := range cols.x {
		first[x.cols.find(v)+1]++
	}
	for i := range x.cols.count {
		first[i+1] += first[i]
	}
	return func(y float64, row bitRow) {
		py := x.ordinate(y)
		shrink := x.shrink(py)
		for _, run := range x.runsFrom(x.rows.find(y), west) {
			if run.from > east {
				break
			}
			from, to := first[run.from], first[run.to]
			if run.discs == nil {
				row.set(from, to)
				continue
			}
			// [from, to) shrinks as its ends are covered.
			for i := 0; i < len(run.discs) && from < to; i++ {
				d := run.discs[i]
				c := x.chord(d, py, shrink)
				if c.room < 0 {
					continue
				}
				if d.wide || to-from <= 4 {
					for col := from; col < to; col++ {
						if c.holds(xs[col]) {
							row[col/64] |= 1 << (col % 64)
						}
					}
				} else {
					row.set(c.span(xs, from, max(from, min(cols.search(d.at[0]), to)), to))
				}
				from, to = row.trim(from, to)
			}
		}
	}
}

// span returns the columns of [from, to) on the chord, whose centre is just west of middle.
func (c chord) span(xs []ordinate, from, middle, to int) (west, east int) {
	west, east = middle, middle
	if middle > from && c.holds(xs[middle-1]) {
		west = from + sort.Search(middle-from, func(i int) bool { return c.holds(xs[from+i]) })
	}
	if middle < to && c.holds(xs[middle]) {
		east += sort.Search(to-middle, func(i int) bool { return !c.holds(xs[middle+i]) })
	}
	return west, east
}
