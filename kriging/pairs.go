package kriging

import (
	"iter"
	"math/rand/v2"

	"github.com/isoyeta/isoyeta/kriging/internal/kdtree"
)

const (
	allPairsSamples = 10_000 // up to here every pair is looked at
	pairBudget      = allPairsSamples * allPairsSamples / 2
)

// pairCandidates proposes the pairs of points that may be within a cutoff: all of them,
// or one in every stride if there are more than the budget.
type pairCandidates struct {
	count  int
	limit  float64      // the squared cutoff
	tree   *kdtree.Tree // nil for few points
	stride int
}

func newPairCandidates(at []vector, limit float64) *pairCandidates {
	c := &pairCandidates{count: len(at), limit: limit, stride: 1}
	if len(at) <= allPairsSamples {
		return c
	}
	const probes = 256
	c.tree = kdtree.New(at)
	partners := 0.0
	for i := range probes {
		c.tree.Near(at[c.tree.Order[i*(len(at)/probes)]], limit, 0, func(n *kdtree.Node) { partners += float64(n.To-n.From) / probes })
	}
	c.stride += int(partners * float64(len(at)) / 2 / pairBudget)
	return c
}

// all yields each point with its partners, so that no pair comes twice. The list is reused.
func (c *pairCandidates) all() iter.Seq2[int, []int] {
	if c.tree != nil {
		return c.nearby
	}
	return func(yield func(int, []int) bool) {
		everyone := make([]int, c.count)
		for i := range everyone {
			everyone[i] = i
		}
		for i := 0; i < c.count && yield(i, everyone[i+1:]); {
			i++
		}
	}
}

// nearby steps through the later points of the tree from a random start, which gives every pair the same chance.
func (c *pairCandidates) nearby(yield func(int, []int) bool) {
	const stepsPerNode = 16 // smaller nodes cost more to open than to step through
	random := rand.New(rand.NewPCG(1, 1))
	var partners []int
	for place, i := range c.tree.Order {
		partners = partners[:0]
		skip := random.IntN(c.stride)
		c.tree.Near(c.tree.Points[i], c.limit, stepsPerNode*c.stride, func(n *kdtree.Node) {
			if n.To <= place {
				return
			}
			k := max(n.From, place+1) + skip
			for ; k < n.To; k += c.stride {
				partners = append(partners, c.tree.Order[k])
			}
			skip = k - n.To
		})
		if !yield(i, partners) {
			return
		}
	}
}
