package geo

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// Isoline is the contour of one level. Higher ground is on the left of each line.
type Isoline struct {
	Level float64
	Lines orb.MultiLineString
}

// Isoband is the area whose values are at least Lower and less than Upper. The lowest
// band starts at -Inf and the highest ends at +Inf.
type Isoband struct {
	Lower, Upper float64
	Polygons     orb.MultiPolygon
}

// Isolines traces levels by marching squares on the cell centres, in the grid's CRS.
// A line is closed or ends at the rim of the cells with data. The result is in rising
// order and omits levels that have no line.
func Isolines(r Raster, levels []float64) []Isoline {
	m := march(r, levels)
	lines := make([]orb.MultiLineString, len(m.levels))
	trace := func(start int) {
		v := &m.vertices[start]
		line := orb.LineString{v.at}
		for v.above >= 0 {
			next := &m.vertices[v.above]
			v.above, v = -1, next
			if line = append(line, v.at); v.onRim {
				break
			}
		}
		meshToGrid(line, r.Grid)
		lines[v.level] = append(lines[v.level], line)
	}
	for i := range m.vertices {
		if m.vertices[i].startsLine {
			trace(i)
		}
	}
	for i := range m.vertices {
		if v := &m.vertices[i]; !v.onRim && v.above >= 0 {
			trace(i)
		}
	}
	var isolines []Isoline
	for k, level := range m.levels {
		if len(lines[k]) > 0 {
			isolines = append(isolines, Isoline{level, lines[k]})
		}
	}
	return isolines
}

// Isobands returns the areas between the lines of Isolines as valid polygons, wound
// as in RFC 7946, that together cover the cells with data. The result is in rising
// order and omits empty bands.
func Isobands(r Raster, levels []float64) []Isoband {
	m := march(r, levels)
	rings := make([][]orb.Ring, len(m.levels)+1)
	for i := range m.vertices {
		start := &m.vertices[i]
		for band := start.level; band <= start.level+1; band++ {
			if *start.link(band) < 0 {
				continue
			}
			ring := orb.Ring{start.at}
			for link := start.link(band); *link >= 0; {
				next := &m.vertices[*link]
				ring = append(ring, next.at)
				*link, link = -1, next.link(band)
			}
			rings[band] = append(rings[band], ring)
		}
	}
	limits := slices.Concat([]float64{math.Inf(-1)}, m.levels, []float64{math.Inf(1)})
	var bands []Isoband
	for k := range rings {
		if len(rings[k]) == 0 {
			continue
		}
		bands = append(bands, Isoband{limits[k], limits[k+1], nest(rings[k], r.Grid.Rows)})
		for _, ring := range rings[k] {
			meshToGrid(ring, r.Grid)
		}
	}
	return bands
}

func meshToGrid(points []orb.Point, g Grid) {
	for i, p := range points {
		points[i] = g.At(p[0]/2, -p[1]/2)
	}
}

// nest gives each hole of a band to its shell. Every hole surrounds a cell centre, so
// it crosses that row of centres, and the ring crossed just before it, going east,
// bounds the same polygon.
func nest(rings []orb.Ring, rows int) (polygons orb.MultiPolygon) {
	type crossing struct {
		x    float64
		ring int
	}
	byRow := make([][]crossing, rows)
	owner := make([]int, len(rings))
	for i, ring := range rings {
		if owner[i] = -1; signedArea(ring) > 0 {
			owner[i] = len(polygons)
			polygons = append(polygons, orb.Polygon{ring})
		}
		for _, p := range ring[1:] {
			if y := int(-p[1]); float64(y) == -p[1] && y%2 == 1 {
				byRow[y/2] = append(byRow[y/2], crossing{p[0], i})
			}
		}
	}
	for _, row := range byRow {
		slices.SortFunc(row, func(a, b crossing) int { return cmp.Compare(a.x, b.x) })
		for k := 1; k < len(row); k++ {
			if hole, shell := row[k].ring, owner[row[k-1].ring]; owner[hole] < 0 && shell >= 0 {
				owner[hole] = shell
				polygons[shell] = append(polygons[shell], rings[hole])
			}
		}
	}
	return polygons
}
