// Package dense factors and solves symmetric positive definite systems, with AVX2 where the
// processor has it. Large ones use every core; the bits do not depend on how many there are.
package dense

import (
	"fmt"
	"math"
	"sync"
)

// PivotError reports a matrix that is not positive definite.
type PivotError struct {
	Row   int     // where the factorisation stopped, from 0
	Pivot float64 // what was left of that row's diagonal
}

func (e *PivotError) Error() string {
	return fmt.Sprintf("matrix is not positive definite: pivot %g in row %d", e.Pivot, e.Row)
}

// Cholesky replaces the lower triangle of the row-major n×n matrix a by L, where a = L·Lᵀ.
// The upper triangle is neither read nor written. The error is a *PivotError.
//
// Row i of L solves L[:i,:i]·x = a[i,:i]. So a panel of rows is a triangular solve, which
// follows the panels above it as they finish.
func Cholesky(a []float64, n int) error {
	l := Matrix{a, n}
	front := newFrontier()
	eachPanel(n, n, func(p *panel) {
		for s := range p.strips() {
			z, first, count := p.strip(s)
			for c := range count {
				for j, v := range l.Row(first+c, first+c+1) {
					z.Data[j*stripWidth+c] = v
				}
			}
		}
		for solved := 0; solved < p.first; {
			ready := front.beyond(solved)
			if ready == solved {
				return
			}
			p.forward(l, 0, solved, ready)
			solved = ready
		}
		for s := range p.strips() {
			z, first, count := p.strip(s)
			Forward(l.From(p.first, 0), z, p.first, first, stripWidth)
			if err := finishStrip(l, z, first, count); err != nil {
				front.advance(p.first, err)
				return
			}
		}
		front.advance(p.first+p.count, nil)
	})
	return front.err
}

// finishStrip writes count rows of L from a strip that is solved up to its diagonal block.
func finishStrip(l, z Matrix, first, count int) error {
	for c := range count {
		row := l.Row(first+c, first)
		for j := range row {
			row[j] = z.Data[j*stripWidth+c]
		}
	}
	var explained [stripWidth * stripWidth]float64
	MulAdd(Matrix{explained[:], stripWidth}, l.From(first, 0), z, count, first, stripWidth)
	block := l.From(first, first)
	for i := range count {
		row := block.Row(i, i+1)
		for j := range row {
			above := block.Row(j, j+1)
			rest := row[j] - explained[i*stripWidth+j]
			for k, v := range above[:j] {
				rest -= v * row[k]
			}
			switch {
			case j < i:
				row[j] = rest / above[j]
			case rest > 0 && rest <= math.MaxFloat64:
				row[j] = math.Sqrt(rest)
			default:
				return &PivotError{first + i, rest}
			}
		}
	}
	return nil
}

// frontier counts the finished rows of a factorisation.
type frontier struct {
	mu    sync.Mutex
	moved sync.Cond
	rows  int
	err   error
}

func newFrontier() *frontier {
	f := new(frontier)
	f.moved.L = &f.mu
	return f
}

// beyond waits until more than rows are finished and returns how many. After a failure it returns rows.
func (f *frontier) beyond(rows int) int {
	f.mu.Lock()
	defer f.mu.Unlock()
	for f.rows <= rows && f.err == nil {
		f.moved.Wait()
	}
	if f.err != nil {
		return rows
	}
	return f.rows
}

func (f *frontier) advance(rows int, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.rows, f.err = rows, err
	f.moved.Broadcast()
}
