package rainfall

import (
	"cmp"
	"container/heap"
	"image"
	"math"
	"slices"
)

// cvEdges divide Cv into classes; an edge belongs to the class above it.
var cvEdges = [...]float32{0.3, 0.4, 0.5, 0.6, 0.7, 0.8}

// Regions are areas of like Cv, numbered from 1 by their first cell in row order.
type Regions struct {
	Labels    []int32   // per cell; 0 is outside
	MeanCv    []float64 // per region, at index label-1
	OfStation []int     // each station's label; 0 only if every cell is masked
}

// area is a group of cells that merging may add to.
type area struct {
	cells, stations int
	sumCv           float64
	neighbours      []int32 // may repeat, or have been merged since
	mergedInto      int32   // itself until merged
}

func (a *area) meanCv() float64 { return a.sumCv / float64(a.cells) }

// partition is a grid divided into areas. Area 0 is the outside.
type partition struct {
	cols, rows int
	labels     []int32
	areas      []area
}

// FindRegions groups the 4-connected cells of each class of Cv, which is NaN where
// masked. Smallest first, a group with under two stations joins the neighbour with
// the closest mean Cv; an island with none joins the nearest region. A station is
// given as its column and row, and counts in the nearest unmasked cell.
func FindRegions(cv []float32, cols, rows int, stationCells []image.Point) Regions {
	p := partition{cols: cols, rows: rows, labels: make([]int32, len(cv)), areas: make([]area, 1)}
	p.group(cv)
	r := Regions{Labels: p.labels, OfStation: make([]int, len(stationCells))}
	if len(p.areas) == 1 {
		return r
	}
	homes := make([]int, len(stationCells))
	for i, cell := range stationCells {
		homes[i] = p.nearestUnmasked(cell)
		p.areas[p.labels[homes[i]]].stations++
	}
	p.mergeSparse()
	p.joinIslands()
	numbers := make([]int32, len(p.areas))
	for i, label := range p.labels {
		if a := p.find(label); a != 0 {
			if numbers[a] == 0 {
				r.MeanCv = append(r.MeanCv, p.areas[a].meanCv())
				numbers[a] = int32(len(r.MeanCv))
			}
			r.Labels[i] = numbers[a]
		}
	}
	for i, home := range homes {
		r.OfStation[i] = int(r.Labels[home])
	}
	return r
}

// cvClass is 0 for NaN.
func cvClass(cv float32) int {
	if math.IsNaN(float64(cv)) {
		return 0
	}
	class := 1
	for class <= len(cvEdges) && cv >= cvEdges[class-1] {
		class++
	}
	return class
}

func (p *partition) holds(x, y int) bool { return x >= 0 && y >= 0 && x < p.cols && y < p.rows }

func (p *partition) group(cv []float32) {
	var pending []int
	for first := range cv {
		class := cvClass(cv[first])
		if class == 0 || p.labels[first] != 0 {
			continue
		}
		label := int32(len(p.areas))
		a := area{mergedInto: label}
		p.labels[first] = label
		for pending = append(pending, first); len(pending) > 0; {
			cell := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			a.cells++
			a.sumCv += float64(cv[cell])
			for _, step := range [4]image.Point{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
				x, y := cell%p.cols+step.X, cell/p.cols+step.Y
				if !p.holds(x, y) {
					continue
				}
				next := y*p.cols + x
				if other := p.labels[next]; other == 0 && cvClass(cv[next]) == class {
					p.labels[next] = label
					pending = append(pending, next)
				} else if other != 0 && other != label {
					a.neighbours = append(a.neighbours, other)
					p.areas[other].neighbours = append(p.areas[other].neighbours, label)
				}
			}
		}
		p.areas = append(p.areas, a)
	}
}

// nearestUnmasked searches ever larger squares round a cell.
func (p *partition) nearestUnmasked(at image.Point) int {
	at = image.Pt(min(max(at.X, 0), p.cols-1), min(max(at.Y, 0), p.rows-1))
	nearest, least := 0, math.MaxInt
	for r := 0; r*r < least; r++ {
		for k := -r; k <= r; k++ {
			for _, step := range [4]image.Point{{k, -r}, {-r, k}, {r, k}, {k, r}} {
				if c := at.Add(step); r*r+k*k < least && p.holds(c.X, c.Y) && p.labels[c.Y*p.cols+c.X] != 0 {
					nearest, least = c.Y*p.cols+c.X, r*r+k*k
				}
			}
		}
	}
	return nearest
}

// find returns the area that a label now belongs to.
func (p *partition) find(label int32) int32 {
	for a := &p.areas[label]; a.mergedInto != label; a = &p.areas[label] {
		a.mergedInto = p.areas[a.mergedInto].mergedInto
		label = a.mergedInto
	}
	return label
}

func (p *partition) merge(from, into int32) {
	a, b := &p.areas[from], &p.areas[into]
	b.cells += a.cells
	b.stations += a.stations
	b.sumCv += a.sumCv
	b.neighbours = append(b.neighbours, a.neighbours...)
	*a = area{mergedInto: into}
}

// sizeQueue orders areas by cells, in an entry's high half, then by label.
type sizeQueue []int64

func (q sizeQueue) Len() int           { return len(q) }
func (q sizeQueue) Less(i, j int) bool { return q[i] < q[j] }
func (q sizeQueue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *sizeQueue) Push(x any)        { *q = append(*q, x.(int64)) }
func (q *sizeQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

func (p *partition) mergeSparse() {
	var queue sizeQueue
	for label := 1; label < len(p.areas); label++ {
		queue = append(queue, int64(p.areas[label].cells)<<32|int64(label))
	}
	for heap.Init(&queue); len(queue) > 0; {
		entry := heap.Pop(&queue).(int64)
		label := int32(entry)
		a := &p.areas[label]
		if a.stations >= 2 || a.mergedInto != label {
			continue
		}
		if int64(a.cells) != entry>>32 { // it has grown, and must wait its new turn
			heap.Push(&queue, int64(a.cells)<<32|int64(label))
			continue
		}
		for i, n := range a.neighbours {
			a.neighbours[i] = p.find(n)
		}
		a.neighbours = slices.DeleteFunc(a.neighbours, func(n int32) bool { return n == label })
		if len(a.neighbours) > 0 {
			gap := func(n int32) float64 { return math.Abs(p.areas[n].meanCv() - a.meanCv()) }
			p.merge(label, slices.MinFunc(a.neighbours, func(m, n int32) int {
				return cmp.Or(cmp.Compare(gap(m), gap(n)), cmp.Compare(m, n))
			}))
		}
	}
}

// joinIslands merges each area without stations into the nearest one that has some.
func (p *partition) joinIslands() {
	if !slices.ContainsFunc(p.areas, func(a area) bool { return a.cells > 0 && a.stations == 0 }) {
		return
	}
	nearest := p.nearestGauged()
	shores := make([]int, len(p.areas)) // per island, 1 + its cell closest to a gauged area
	for cell, label := range p.labels {
		if a := p.find(label); a != 0 && p.areas[a].stations == 0 && nearest[cell] >= 0 {
			if shore := shores[a] - 1; shore < 0 || p.squareDistance(cell, nearest[cell]) < p.squareDistance(shore, nearest[shore]) {
				shores[a] = cell + 1
			}
		}
	}
	for island, shore := range shores {
		if shore > 0 {
			p.merge(int32(island), p.find(p.labels[nearest[shore-1]]))
		}
	}
}

func (p *partition) squareDistance(a, b int) int {
	dx, dy := a%p.cols-b%p.cols, a/p.cols-b/p.cols
	return dx*dx + dy*dy
}

// nearestGauged gives each cell the nearest cell of an area with stations, or -1,
// to within a fraction of a cell, by sweeps that pass it on between neighbours.
func (p *partition) nearestGauged() []int {
	nearest := make([]int, len(p.labels))
	for cell, label := range p.labels {
		nearest[cell] = -1
		if p.areas[p.find(label)].stations > 0 {
			nearest[cell] = cell
		}
	}
	for _, way := range [3]int{1, -1, 1} {
		for cell := (1 - way) / 2 * (len(nearest) - 1); cell >= 0 && cell < len(nearest); cell += way {
			for _, step := range [4]image.Point{{1, 0}, {1, 1}, {0, 1}, {-1, 1}} {
				x, y := cell%p.cols-way*step.X, cell/p.cols-way*step.Y
				if nearest[cell] == cell || !p.holds(x, y) {
					continue
				}
				offer := nearest[y*p.cols+x]
				if offer >= 0 && (nearest[cell] < 0 || p.squareDistance(cell, offer) < p.squareDistance(cell, nearest[cell])) {
					nearest[cell] = offer
				}
			}
		}
	}
	return nearest
}
