package kriging

import (
	"sync"
	"weak"

	"github.com/isoyeta/isoyeta/kriging/internal/blend"
	"github.com/isoyeta/isoyeta/kriging/internal/field"
	"github.com/isoyeta/isoyeta/kriging/internal/kernel"
)

const (
	regionExtra = 500 // sites that a region takes from beyond its halo
	keptRegions = 12  // the latest, which the collector may not take; each holds up to 64 MB
)

// Variances from different stations agree far more closely than estimates do, so a narrow overlap serves.
var regionLayout = blend.Layout{Overlap: 0.05, Halo: 0.2, Crowd: 2500}

// regions maps the variance of a mosaic. A field's work for each cell grows with its stations,
// so each region has a field of at most 3,000. They are all real sites, never means, which keeps
// the variance at or above the global one.
type regions struct {
	groups *groups
	tree   *blend.Octree

	mu     sync.Mutex
	fields []weak.Pointer[field.Evaluator]
	kept   [keptRegions]*field.Evaluator
	next   int // in kept
}

func newRegions(g *groups) *regions {
	tree := blend.New(g.tree, regionLayout)
	return &regions{groups: g, tree: tree, fields: make([]weak.Pointer[field.Evaluator], len(tree.Cubes))}
}

// field returns a region's evaluator, whose estimates are all 0. One that was forgotten comes back the same.
func (r *regions) field(cube int) *field.Evaluator {
	r.mu.Lock()
	defer r.mu.Unlock()
	if e := r.fields[cube].Value(); e != nil {
		return e
	}
	sites, nodes := r.groups.around(r.tree, cube, regionExtra)
	for _, node := range nodes {
		sites = append(sites, r.groups.ofNode[node].central)
	}
	m := r.groups.model
	points, noise := kernel.MakePoints(len(sites)), make([]float64, len(sites))
	for i, site := range sites {
		points.Set(i, m.points.At(site))
		noise[i] = m.noise[site]
	}
	e := field.NewCoarse(m.fieldOf(points, noise, make([]float64, len(sites)), vector{}))
	r.fields[cube], r.kept[r.next], r.next = weak.Make(e), e, (r.next+1)%keptRegions
	return e
}

func (r *regions) at(p vector) (variance float64) {
	for _, part := range r.tree.Share([]vector{p}) {
		_, local := r.field(part.Cube).At(p)
		variance += part.Shares[0] * local
	}
	return variance
}
