package field

import (
	"slices"

	"github.com/isoyeta/isoyeta/kriging/internal/kernel"
	"gonum.org/v1/gonum/floats"
)

const (
	directCells = 96 // blocks up to this have so few more cells than nodes that each is evaluated

	// varianceTolerance limits the estimated error of interpolation, as a share of the variance.
	// headroom lifts every cell by more than the true error, so that none falls below the global variance.
	varianceTolerance = 1e-3
	headroom          = 1 + 3e-3

	// dipSeparation is the number of radii within which a station's dip might hide between the nodes.
	dipSeparation = 1.1
)

// fillVariance writes the variance of a block into its chunk. stations holds all that may be near it.
func (g *grid) fillVariance(w *workspace, out chunk, b *block, stations []int32, depth int) {
	channel := len(g.sum.weights)
	if b.cells() <= directCells {
		values := w.values.take(b.cells())
		g.cover.variances(w, values, g.positions(w, b, nil))
		floats.Scale(headroom, values)
		out.put(channel, b.rect, values)
		return
	}
	child := w.level(depth + 1)
	if b.smooth {
		// The halves' circles reach outside this one, so their list is drawn wider.
		const wider = 2 * dipSeparation
		dips := false
		child.near = child.near[:0]
		for _, i := range stations {
			if d := squaredDistance(&g.sum.points, int(i), &b.centre); d <= square(wider*b.radius) {
				child.near = append(child.near, i)
				dips = dips || d <= square(dipSeparation*b.radius)
			}
		}
		stations = child.near
		if values, ok := g.varianceNodes(w, b, dips); ok {
			across, down := w.stencils(b.rect, coarse, nil)
			w.resample(out.view(channel, b.rect), values, across, down)
			return
		}
	}
	for _, half := range b.halves() {
		if g.wanted(half) {
			g.descend(w, &child.block, b, half)
			g.fillVariance(w, out, &child.block, stations, depth+1)
		}
	}
}

// varianceNodes returns the variance at the block's nodes, if it can be interpolated from them.
// Near a station, where it dips, the nugget is all that is known to lie under it.
func (g *grid) varianceNodes(w *workspace, b *block, dips bool) (values []float64, ok bool) {
	c := g.cover
	if dips && !(dipError(c.kernel, b.radius) <= varianceTolerance*c.nugget) {
		return nil, false
	}
	values = w.values.take(coarseOrder * coarseOrder)
	c.variances(w, values, g.positions(w, b, coarse))
	least := slices.Min(values)
	if dips {
		least = c.scale * c.nugget
	}
	ok = coarse.tail(values) <= varianceTolerance*least
	floats.Scale(headroom, values)
	return values, ok
}

// dipError bounds the error of interpolating the variance over a station, per unit of sill.
func dipError(k kernel.Kernel, radius float64) float64 {
	return 4 * peakError(k, radius)
}
