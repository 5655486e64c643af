package geo

import (
	"image"

	"github.com/paulmach/orb"
)

// headings are east, north, west and south as steps of column and row, so the
// next one is a left turn.
var headings = [4]image.Point{{1, 0}, {0, -1}, {-1, 0}, {0, 1}}

// edgeEnds is the corner of a cell where the edge of each heading ends, when
// the cell is on the left.
var edgeEnds = [4]image.Point{{1, 1}, {1, 0}, {0, 0}, {0, 1}}

// Polygonize outlines the cells of each label along their edges, in the grid's
// CRS. Labels go row by row from the north-west, one per cell, and 0 is outside.
// The polygons are valid and wound as in RFC 7946; cells that touch only at a
// corner are not joined. Neighbours have the same vertices along their border.
func Polygonize(g Grid, labels []int32) map[int32]orb.MultiPolygon {
	shapes := map[int32]orb.MultiPolygon{}
	if g.Cols <= 0 || len(labels) < g.Cols*g.Rows {
		return shapes
	}
	o := outliner{grid: g, labels: labels, patch: make([]int32, len(labels)), walked: make([]uint8, len(labels))}
	var cells []image.Point
	for i, label := range labels[:g.Cols*g.Rows] {
		if label == 0 || o.patch[i] != 0 {
			continue
		}
		cells = o.flood(image.Pt(i%g.Cols, i/g.Cols), cells[:0])
		// The north edge of a patch's first cell is always on its shell.
		const west = 2
		polygon := orb.Polygon{o.ring(cells[0], west)}
		for _, cell := range cells {
			for h := range headings {
				if o.walked[o.index(cell)]&(1<<h) == 0 && o.lookUp(labels, rightOf(cell, h)) != label {
					polygon = append(polygon, o.ring(cell, h))
				}
			}
		}
		shapes[label] = append(shapes[label], polygon)
	}
	return shapes
}

// outliner walks round patches: 4-connected groups of cells with one label.
type outliner struct {
	grid   Grid
	labels []int32
	patch  []int32 // per cell, 1 + the index of its patch's first cell
	walked []uint8 // per cell, a bit for each heading
}

func rightOf(cell image.Point, heading int) image.Point { return cell.Add(headings[(heading+3)%4]) }

func (o *outliner) index(cell image.Point) int { return cell.Y*o.grid.Cols + cell.X }

// lookUp returns a cell's value, or 0 beyond the grid.
func (o *outliner) lookUp(values []int32, cell image.Point) int32 {
	if cell.X < 0 || cell.Y < 0 || cell.X >= o.grid.Cols || cell.Y >= o.grid.Rows {
		return 0
	}
	return values[o.index(cell)]
}

// flood marks the patch that holds first, and appends its cells.
func (o *outliner) flood(first image.Point, cells []image.Point) []image.Point {
	label, patch := o.labels[o.index(first)], int32(o.index(first)+1)
	o.patch[o.index(first)] = patch
	cells = append(cells, first)
	for i := 0; i < len(cells); i++ {
		for _, step := range headings {
			if next := cells[i].Add(step); o.lookUp(o.labels, next) == label && o.patch[o.index(next)] == 0 {
				o.patch[o.index(next)] = patch
				cells = append(cells, next)
			}
		}
	}
	return cells
}

// ring follows a border with the patch on its left. It turns right wherever it
// can, so a hole that meets the shell at a corner stays a ring of its own.
func (o *outliner) ring(cell image.Point, heading int) orb.Ring {
	patch := o.patch[o.index(cell)]
	var ring orb.Ring
	for o.walked[o.index(cell)]&(1<<heading) == 0 {
		o.walked[o.index(cell)] |= 1 << heading
		corner, ahead := cell.Add(edgeEnds[heading]), cell.Add(headings[heading])
		across, acrossAhead := rightOf(cell, heading), rightOf(ahead, heading)
		switch {
		case o.lookUp(o.patch, acrossAhead) == patch:
			cell, heading = acrossAhead, (heading+3)%4
		case o.lookUp(o.patch, ahead) != patch:
			heading = (heading + 1) % 4
		default:
			cell = ahead
			if o.lookUp(o.labels, across) == o.lookUp(o.labels, acrossAhead) {
				continue
			}
		}
		ring = append(ring, o.grid.At(float64(corner.X), float64(corner.Y)))
	}
	return append(ring, ring[0])
}
