package kriging

import (
	"math"

	"github.com/isoyeta/isoyeta/kriging/internal/blend"
	"github.com/isoyeta/isoyeta/kriging/internal/kdtree"
	"github.com/isoyeta/isoyeta/kriging/internal/kernel"
	"gonum.org/v1/gonum/floats"
)

// datum is an observation for a patch: a site, or the mean of several.
type datum struct {
	at           vector // in units of the range
	value, noise float64
}

// group is what stands for the sites of a node of the tree, seen from afar.
type group struct {
	datum       // their mean or the central site, whichever says more of the field
	central int // the site nearest to their centroid
}

// groups lets a patch see a whole network: near sites one by one, and far ones in ever larger groups.
type groups struct {
	model  *Model
	tree   *kdtree.Tree
	ofNode []group
}

func newGroups(m *Model) *groups {
	at := make([]vector, m.points.Len())
	for i := range at {
		at[i] = m.points.At(i)
	}
	g := &groups{model: m, tree: kdtree.New(at)}
	g.ofNode = make([]group, len(g.tree.Nodes))
	scratch := kernel.MakePoints(extensionSites)
	for i, n := range g.tree.Nodes {
		g.ofNode[i] = g.summarise(g.tree.Order[n.From:n.To], scratch)
	}
	return g
}

func (g *groups) site(i int) datum {
	return datum{g.tree.Points[i], g.model.observed.values[i], g.model.noise[i]}
}

// summarise prefers the mean where the nugget outweighs the field's variation among the sites.
// Without it, patches of noisy data would each follow the noise of a different few.
func (g *groups) summarise(sites []int, scratch kernel.Points) group {
	var mean datum
	first, total := g.site(sites[0]), 0.0
	for _, i := range sites {
		s := g.site(i)
		weight := first.noise / s.noise
		total += weight
		mean.value += weight / total * (s.value - mean.value)
		for axis, x := range s.at {
			mean.at[axis] += weight / total * (x - mean.at[axis])
		}
	}
	central := sites[0]
	for _, i := range sites {
		if squaredDistance(&g.tree.Points[i], &mean.at) < squaredDistance(&g.tree.Points[central], &mean.at) {
			central = i
		}
	}
	c := &g.model.covariance
	mean.noise = first.noise/total + c.sill*(g.extension(sites, scratch)+relativeJitter)
	if mean.noise < g.model.noise[central] {
		return group{mean, central}
	}
	return group{g.site(central), central}
}

// extensionSites is the size of the sample from which an extension variance is taken.
const extensionSites = 24

// extension returns the variance, in sills, of the field's mean over the sites less its value at
// their centroid c: K(0) − 2·mean K(c, i) + mean K(i, j).
func (g *groups) extension(sites []int, scratch kernel.Points) float64 {
	n := min(len(sites), extensionSites)
	some, k := scratch.Slice(0, n), g.model.covariance.kernel
	for j := range n {
		some.Set(j, g.tree.Points[sites[j*len(sites)/n]])
	}
	var table [extensionSites * extensionSites]float64
	count := float64(n)
	k.Table(table[:], n, some, some)
	among := floats.Sum(table[:n*n]) / (count * count)
	k.Row(table[:], vector{floats.Sum(some.X) / count, floats.Sum(some.Y) / count, floats.Sum(some.Z) / count}, some)
	return max(0, k.At(0)-2*floats.Sum(table[:n])/count+among)
}

// around returns every site that a cube's share reaches, and extra sites and nodes for the rest
// of the network. Those nodes all look about the same size from the cube. A cube in a gap
// rests on them alone, so it gets more.
func (g *groups) around(o *blend.Octree, cube, extra int) (sites, nodes []int) {
	q := o.Cubes[cube]
	core, reach := kdtree.Around(q.Centre, q.Half), kdtree.Around(q.Centre, (1+o.Overlap)*q.Half)
	count := max(min(q.Points, o.Crowd)+extra, 3*(extra-q.Points))
	return g.tree.Cut(count, func(n *kdtree.Node) float64 {
		if n.SquaredGap(&reach) == 0 {
			return math.Inf(1)
		}
		return squaredDistance(&n.Low, &n.High) / n.SquaredGap(&core)
	})
}

// overview returns count sites and nodes that cover the network evenly.
func (g *groups) overview(count int) (sites, nodes []int) {
	return g.tree.Cut(count, func(n *kdtree.Node) float64 { return squaredDistance(&n.Low, &n.High) })
}

// submodel returns an unsolved model of the sites, in their order, and then the nodes' groups.
// It has no network: it works on scaled positions and transformed values alone.
func (g *groups) submodel(sites, nodes []int) *Model {
	n := len(sites) + len(nodes)
	m := &Model{
		choice: g.model.choice, covariance: g.model.covariance, cache: new(systemCache),
		points: kernel.MakePoints(n), noise: make([]float64, n), observed: &observations{values: make([]float64, n)},
	}
	set := func(i int, d datum) {
		m.points.Set(i, d.at)
		m.observed.values[i], m.noise[i] = d.value, d.noise
	}
	for i, site := range sites {
		set(i, g.site(site))
	}
	for i, node := range nodes {
		set(len(sites)+i, g.ofNode[node].datum)
	}
	return m
}
