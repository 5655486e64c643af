package dense

import (
	"runtime"
	"sync"
	"sync/atomic"
)

const (
	stripWidth = 12             // vectors solved side by side: what the registers hold
	panelWidth = 3 * stripWidth // vectors that share one pass over L and still fit the second-level cache
	// parallelWork is the vectors × n² above which goroutines pay: about a millisecond.
	parallelWork = 1 << 26
)

// panel holds vectors first to first+count−1, each of length n, as the columns of a few strips.
type panel struct {
	first, count, n int
	data            []float64
}

var panels = sync.Pool{New: func() any { return new(panel) }}

func (p *panel) strips() int { return (p.count + stripWidth - 1) / stripWidth }

// strip returns strip s, the index of its first vector and the number of its vectors.
func (p *panel) strip(s int) (z Matrix, first, count int) {
	return Matrix{p.data[s*p.n*stripWidth:], stripWidth}, p.first + s*stripWidth, min(stripWidth, p.count-s*stripWidth)
}

// forward solves rows from to to−1 of every strip, whose entries before row zeros are all zero.
func (p *panel) forward(l Matrix, zeros, from, to int) {
	for i := from; i < to; i += Band {
		for s := range p.strips() {
			z, _, _ := p.strip(s)
			Forward(l.From(i, zeros), z.From(zeros, 0), i-zeros, min(i+Band, to)-zeros, stripWidth)
		}
	}
}

// eachPanel calls work with a zeroed panel for each run of vectors. The calls start in order and may overlap.
func eachPanel(vectors, n int, work func(*panel)) {
	var taken atomic.Int64
	run := func() {
		p := panels.Get().(*panel)
		defer panels.Put(p)
		if len(p.data) < n*panelWidth {
			p.data = make([]float64, n*panelWidth)
		}
		for {
			first := int(taken.Add(panelWidth)) - panelWidth
			if first >= vectors {
				return
			}
			p.first, p.count, p.n = first, min(panelWidth, vectors-first), n
			clear(p.data[:p.strips()*n*stripWidth])
			work(p)
		}
	}
	var helpers sync.WaitGroup
	if int64(vectors)*int64(n)*int64(n) > parallelWork {
		for range min(runtime.GOMAXPROCS(0)-1, (vectors-1)/panelWidth) {
			helpers.Go(run)
		}
	}
	run()
	helpers.Wait()
}
