package field

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/isoyeta/isoyeta/kriging/internal/kernel"
)

const (
	overlap       = 0.25      // how far a cube's weight reaches past its faces, in half-sides
	crowd         = 40        // a cube is split while more stations than this lie in one twice as wide
	deepest       = 30        // levels; only stations at one place get there
	patchMemory   = 128 << 20 // bytes of patches that a cover keeps: all those of a smooth field of 3,000 stations
	coverMargin   = 4         // the root's half-side, in widths of the network
	wholeNetwork  = 128       // up to this many stations make one patch
	smoothNetwork = 256       // the same for smooth kernels, whose stations screen each other less
)

// cover is a partition of unity (Ohtake and others, ACM Transactions on Graphics 22, 2003): an octree
// whose leaves each have a patch and a smooth weight. Planar data make it a quadtree.
// Its covariances are in units of the sill.
type cover struct {
	kernel kernel.Kernel
	points kernel.Points
	axes   [][3]float64 // of the drift
	scale  float64      // the sill
	noise  []float64
	nugget float64

	dimensions int
	surface    *surface // nil in the plane
	root       *cube
	spacing    []float64 // for each station, the side of the largest cube that it stands for

	mu    sync.Mutex
	built []*cube // those with a patch, oldest first
	bytes int
}

// cube is a node of the octree.
type cube struct {
	centre   [3]float64
	half     float64
	children []cube

	building sync.Mutex
	patch    atomic.Pointer[patch] // made on first use
}

func newCover(f Field) *cover {
	n := f.Points.Len()
	c := &cover{kernel: f.Kernel, points: f.Points, axes: f.DriftAxes, noise: make([]float64, n), dimensions: 3, root: new(cube)}
	// A pure nugget is the limit of a vanishing sill.
	const vanishing = 1e-30
	copy(c.noise, f.Noise)
	c.scale = max(f.Sill, vanishing*f.Nugget, math.SmallestNonzeroFloat64)
	if n > 0 {
		c.scale = max(c.scale, vanishing*slices.Max(c.noise))
	}
	c.nugget = f.Nugget / c.scale
	for i := range c.noise {
		c.noise[i] /= c.scale
	}
	if n <= wholeNetwork || c.smooth() && n <= smoothNetwork {
		return c
	}
	low, high := bounds(f.Points)
	if low[2] == high[2] {
		c.dimensions = 2
	}
	c.root.half = coverMargin * max(high[0]-low[0], high[1]-low[1], high[2]-low[2], epsilon)
	for axis := range low {
		c.root.centre[axis] = (low[axis] + high[axis]) / 2
		if axis < c.dimensions {
			// A third of the way across is never on a face, so a thin network stays in one layer of cubes.
			c.root.centre[axis] += c.root.half / 3
		}
	}
	if c.dimensions == 3 {
		c.surface = fitSurface(f.Points, f.Points.At(0), c.root.half/coverMargin)
	}
	c.split(c.root, allStations(nil, n), 0)
	c.spacing = make([]float64, n)
	c.thin(c.root, allStations(nil, n), 0)
	return c
}

// smooth reports whether the field has a slope at every point, or nearly.
func (c *cover) smooth() bool {
	shape := c.kernel.Shape
	return shape != kernel.Exponential && shape != kernel.Spherical && (shape != kernel.Power || c.kernel.Exponent > 1.5)
}

func bounds(p kernel.Points) (low, high [3]float64) {
	for axis, x := range [...][]float64{p.X, p.Y, p.Z} {
		least, most := math.Inf(1), math.Inf(-1)
		for _, v := range x {
			if v < least {
				least = v
			}
			if v > most {
				most = v
			}
		}
		low[axis], high[axis] = least, most
	}
	return low, high
}

// holds reports whether p is in the cube when that is enlarged by a factor.
func (q *cube) holds(p [3]float64, factor float64) bool {
	reach := factor * q.half
	return math.Abs(p[0]-q.centre[0]) <= reach && math.Abs(p[1]-q.centre[1]) <= reach && math.Abs(p[2]-q.centre[2]) <= reach
}

// parts returns the cube's eighths, or quarters. Bit a of the index is set on the high side of axis a.
func (q *cube) parts(dimensions int) []cube {
	parts := make([]cube, 1<<dimensions)
	for i := range parts {
		parts[i].centre, parts[i].half = q.centre, q.half/2
		for axis := range dimensions {
			parts[i].centre[axis] += q.half * (float64(i>>axis&1) - 0.5)
		}
	}
	return parts
}

func (c *cover) split(q *cube, stations []int32, depth int) {
	var around []int32
	for _, i := range stations {
		if q.holds(c.points.At(int(i)), 2) {
			around = append(around, i)
		}
	}
	if len(around) > crowd && depth < deepest {
		q.children = q.parts(c.dimensions)
		for i := range q.children {
			c.split(&q.children[i], around, depth+1)
		}
	}
}

// thin sets the spacing of the stations in a cube: unless one of them already stands for
// a larger cube, the most central stands for this one.
func (c *cover) thin(q *cube, stations []int32, depth int) {
	if len(stations) == 0 {
		return
	}
	best := stations[0]
	for _, i := range stations {
		if c.spacing[best] == 0 && (c.spacing[i] > 0 || squaredDistance(&c.points, int(i), &q.centre) < squaredDistance(&c.points, int(best), &q.centre)) {
			best = i
		}
	}
	c.spacing[best] = max(c.spacing[best], 2*q.half)
	if len(stations) == 1 || depth == deepest {
		return
	}
	var groups [8][]int32
	for _, i := range stations {
		part, p := 0, c.points.At(int(i))
		for axis := range c.dimensions {
			if p[axis] > q.centre[axis] {
				part |= 1 << axis
			}
		}
		groups[part] = append(groups[part], i)
	}
	parts := q.parts(c.dimensions)
	for i := range parts {
		c.thin(&parts[i], groups[i], depth+1)
	}
}

// collect appends the leaves whose weight reaches into a box.
func (q *cube) collect(leaves []*cube, low, high *[3]float64) []*cube {
	reach := (1 + overlap) * q.half
	for axis, centre := range q.centre {
		if low[axis] >= centre+reach || high[axis] <= centre-reach {
			return leaves
		}
	}
	if q.children == nil {
		return append(leaves, q)
	}
	for i := range q.children {
		leaves = q.children[i].collect(leaves, low, high)
	}
	return leaves
}

// fade is a cube's weight along one axis, u half-sides from its centre: a smooth step from 1 to 0 across the face.
func fade(u float64) float64 {
	t := (1 + overlap - math.Abs(u)) * (1 / (2 * overlap))
	switch {
	case t >= 1:
		return 1
	case t <= 0:
		return 0
	}
	return t * t * (3 - 2*t)
}

// variances sets dst to the variance at each of up to directCells targets.
func (c *cover) variances(w *workspace, dst []float64, targets kernel.Points) {
	n := targets.Len()
	if c.root.children == nil {
		c.patchOf(w, c.root).variances(w, c, dst, targets)
		return
	}
	// Targets outside the root take the weights of the nearest place in it.
	clamped := asPoints(w.clamped.take(3 * n))
	from, to := [...][]float64{targets.X, targets.Y, targets.Z}, [...][]float64{clamped.X, clamped.Y, clamped.Z}
	for axis, centre := range c.root.centre {
		half := c.root.half
		if axis == c.dimensions {
			half = 0
		}
		for i, x := range from[axis] {
			if x < centre-half {
				x = centre - half
			} else if x > centre+half {
				x = centre + half
			}
			to[axis][i] = x
		}
	}
	low, high := bounds(clamped)
	w.leaves = c.root.collect(w.leaves[:0], &low, &high)

	var shares, local, total [directCells]float64
	var picked [directCells]int
	clear(dst)
	for _, q := range w.leaves {
		m, perHalf := 0, 1/q.half
		for i := range n {
			share := fade((clamped.X[i]-q.centre[0])*perHalf) * fade((clamped.Y[i]-q.centre[1])*perHalf) * fade((clamped.Z[i]-q.centre[2])*perHalf)
			if share > 0 {
				w.gathered.Set(m, targets.At(i))
				picked[m], shares[m] = i, share
				m++
			}
		}
		if m > 0 {
			c.patchOf(w, q).variances(w, c, local[:m], w.gathered.Slice(0, m))
		}
		for j, i := range picked[:m] {
			dst[i] += shares[j] * local[j]
			total[i] += shares[j]
		}
	}
	clear(w.leaves) // a pooled workspace must not keep the model alive
	for i := range dst {
		dst[i] /= total[i]
	}
}

// patchOf returns a leaf's patch. Past the limit on memory the oldest are forgotten; they come back the same.
func (c *cover) patchOf(w *workspace, q *cube) *patch {
	if p := q.patch.Load(); p != nil {
		return p
	}
	q.building.Lock()
	defer q.building.Unlock()
	if p := q.patch.Load(); p != nil {
		return p
	}
	p := w.selection.build(c, q)
	c.mu.Lock()
	defer c.mu.Unlock()
	for c.bytes += p.bytes(); c.bytes > patchMemory && len(c.built) > 0; c.built = c.built[1:] {
		c.bytes -= c.built[0].patch.Swap(nil).bytes()
	}
	q.patch.Store(p)
	c.built = append(c.built, q)
	return p
}
