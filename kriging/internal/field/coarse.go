package field

import "sync"

// NewCoarse is New for a part of a very large network. Choosing a patch's stations is then most of the
// work under a smooth kernel, so its cover is one level coarser: about a quarter as many patches.
func NewCoarse(f Field) *Evaluator {
	e := New(f)
	e.cover = sync.OnceValue(func() *cover {
		c := newCover(f)
		if c.smooth() {
			for i := range c.root.children {
				c.root.children[i].coarsen()
			}
		}
		return c
	})
	return e
}

// coarsen makes a leaf of each cube whose children are all leaves.
func (q *cube) coarsen() {
	last := true
	for i := range q.children {
		if child := &q.children[i]; child.children != nil {
			last = false
			child.coarsen()
		}
	}
	if last {
		q.children = nil
	}
}
