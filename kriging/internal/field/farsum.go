package field

import (
	"math"
	"slices"

	"github.com/isoyeta/isoyeta/kriging/internal/kernel"
	"gonum.org/v1/gonum/floats"
)

const (
	leafCells = 256 // blocks up to this sum their near stations cell by cell

	// A station is far from a block at this many radii from its centre. A relative
	// tolerance needs more, since a kernel falls steeply across the block.
	separation         = 1.5
	relativeSeparation = 1.9
)

// fillSums writes the sums of a block into its chunk.
func (g *grid) fillSums(w *workspace, out chunk, l *level, depth int) {
	s := g.sum
	if l.cells() > fineNodes {
		s.absorb(w, l)
	}
	switch {
	case len(l.near) == 0 && l.drifted && s.spread(w, out, l):
	case l.cells() <= leafCells:
		n := l.cells()
		values, cells := w.values.take(len(s.weights)*n), g.positions(w, &l.block, nil)
		across, down := w.stencils(l.rect, fine, nil)
		for c := range s.weights {
			w.resample(matrix(values[c*n:], l.cols), l.far[c*fineNodes:], across, down)
		}
		s.add(w, values, l.near, cells)
		if !l.drifted {
			s.addDrift(values, cells)
		}
		for c := s.divide(values, n); c < len(s.weights); c++ {
			out.put(c, l.rect, values[c*n:])
		}
	default:
		for _, half := range l.halves() {
			if child := w.level(depth + 1); g.wanted(half) {
				g.handDown(w, child, l, half)
				g.fillSums(w, out, child, depth+1)
			}
		}
	}
}

// spread interpolates a block's cells from its far sums. It refuses means that are less smooth than their sums.
func (s *sum) spread(w *workspace, out chunk, l *level) bool {
	nodes := w.nodes.take(len(l.far))
	copy(nodes, l.far)
	first := s.divide(nodes, fineNodes)
	for c := 1; c < len(s.weights); c++ {
		if !(fine.tail(nodes[c*fineNodes:]) <= s.relative*l.floor[c]/slices.Max(nodes[:fineNodes])) {
			return false
		}
	}
	across, down := w.stencils(l.rect, fine, nil)
	for c := first; c < len(s.weights); c++ {
		w.resample(out.view(c, l.rect), nodes[c*fineNodes:], across, down)
	}
	return true
}

// divide turns the sums behind Means, n to a channel, into the means. It returns the first channel that is a result.
func (s *sum) divide(sums []float64, n int) int {
	if s.relative == 0 {
		return 0
	}
	for c := 1; c < len(s.weights); c++ {
		floats.Div(sums[c*n:][:n], sums[:n])
	}
	return 1
}

// begin leaves all of the sums still to do.
func (s *sum) begin(l *level) {
	l.far, l.floor = make([]float64, len(s.weights)*fineNodes), make([]float64, len(s.weights))
	l.near, l.drifted = allStations(l.near, s.points.Len()), s.drift == [4]float64{}
}

// handDown makes child the given half of parent.
func (g *grid) handDown(w *workspace, child, parent *level, half rect) {
	across, down := g.descend(w, &child.block, &parent.block, half)
	child.takeSums(w, parent, across, down)
}

// takeSums starts the level from its parent's sums. The far sum is a polynomial, so nothing is lost.
func (l *level) takeSums(w *workspace, parent *level, across, down *stencil) {
	l.far = append(l.far[:0], parent.far...)
	for at := 0; at < len(l.far); at += fineNodes {
		w.resample(matrix(l.far[at:], fineOrder), parent.far[at:], across, down)
	}
	l.floor = append(l.floor[:0], parent.floor...)
	l.near = append(l.near[:0], parent.near...)
	l.drifted = parent.drifted
}

// absorb moves the stations whose terms are smooth across the block into its far sum. Distance
// proposes them and the Chebyshev coefficients of their sum decide, so large weights and curved
// grids cost time rather than accuracy.
func (s *sum) absorb(w *workspace, l *level) {
	if l.resolved && !l.drifted {
		s.addDrift(l.far, l.nodes())
		l.drifted = true
	}
	if !l.smooth {
		return
	}
	for _, caution := range [...]float64{1, 2, 4} {
		s.partition(w, l, caution)
		if len(w.far) == 0 || s.tryFar(w, l) {
			return
		}
		l.near = append(l.near, w.far...)
	}
}

// partition moves the stations that look far from l.near to w.far, and drops those past the horizon.
func (s *sum) partition(w *workspace, l *level, caution float64) {
	reach := bulge * l.radius
	beyond := square(s.horizon + reach)
	apart := square(caution * separation * l.radius)
	if s.relative > 0 {
		apart = square(caution * relativeSeparation * l.radius)
	}
	// Weights below these are too small for their kernel's peak, or its rim, to matter.
	faintPeak := s.absolute / (square(square(caution)) * peakError(s.kernel, l.radius))
	faintRim := s.absolute / (square(square(caution)) * rimError * square(l.radius))
	rimFrom, rimTo := math.Inf(1), math.Inf(1)
	switch s.kernel.Shape {
	case kernel.Gaussian: // smooth everywhere, on the scale of its range
		if caution*l.radius < 1.2 {
			apart = -1
		}
	case kernel.Pool: // its poles lie at the complex distance i
		apart--
	case kernel.Spherical: // its curvature jumps at the range
		rimFrom, rimTo = square(max(0, 1-reach)), square(1+reach)
	}
	near, far := l.near[:0], w.far[:0]
	for _, i := range l.near {
		d, weight := squaredDistance(&s.points, int(i), &l.centre), math.Abs(s.weights[0][i])
		switch {
		case d > beyond:
		case (d > apart || weight < faintPeak) && (d < rimFrom || d > rimTo || weight < faintRim):
			far = append(far, i)
		default:
			near = append(near, i)
		}
	}
	l.near, w.far = near, far
}

// rimError·radius² bounds the error of interpolating the spherical kernel across its range,
// with room for the many rims that may cross one block.
const rimError = 0.03

// peakError bounds the error of interpolating a kernel over a block that holds its peak.
// It comes from the lowest power of the distance that is not smooth there.
func peakError(k kernel.Kernel, radius float64) float64 {
	switch {
	case k.Shape == kernel.Power:
		return math.Pow(radius/4, k.Exponent)
	case radius > 0.5:
		return 2
	case k.Shape == kernel.Exponential || k.Shape == kernel.Spherical:
		return radius / 4
	case k.Shape == kernel.Matern15:
		return radius * square(radius) / 100
	}
	return radius * square(square(radius)) / 100
}

// tryFar adds the stations w.far to the far sum, unless interpolating them would err too much.
func (s *sum) tryFar(w *workspace, l *level) bool {
	channels := len(s.weights)
	scratch := w.nodes.zeros(channels * (fineNodes + 2))
	floor, whole, terms := scratch[:channels], scratch[channels:2*channels], scratch[2*channels:]
	s.add(w, terms, w.far, l.nodes())
	if s.relative > 0 {
		copy(floor, l.floor)
		s.addFloor(floor, w.far, &l.block)
		copy(whole, floor)
		s.addFloor(whole, l.near, &l.block)
	}
	for c := range channels {
		if !(fine.tail(terms[c*fineNodes:]) <= s.absolute+s.relative*whole[c]) {
			return false
		}
	}
	floats.Add(l.far, terms)
	copy(l.floor, floor)
	return true
}

// addFloor adds to each channel the least that some stations' Σ|w·K| is anywhere in a block, for the Pool kernel.
func (s *sum) addFloor(floor []float64, stations []int32, b *block) {
	for _, i := range stations {
		least := 1 / square(1+square(math.Sqrt(squaredDistance(&s.points, int(i), &b.centre))+bulge*b.radius))
		for c, weights := range s.weights {
			floor[c] += least * math.Abs(weights[i])
		}
	}
}

func square(x float64) float64 { return x * x }
