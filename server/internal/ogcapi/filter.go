package ogcapi

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/note"
)

// parseBox reads bbox. It returns the box and its copies one turn east and west, since either
// it or a feature may reach past the date line. A box may be as thin as a point.
func parseBox(text string) ([]orb.Bound, error) {
	if text == "" {
		return nil, nil
	}
	n, ok := layer.Numbers(text)
	if ok && len(n) == 6 && n[2] <= n[5] { // with heights, which no feature has
		n = []float64{n[0], n[1], n[3], n[4]}
	}
	if !ok || len(n) != 4 || n[1] > n[3] || n[1] < -90 || n[3] > 90 || min(n[0], n[2]) < -360 || max(n[0], n[2]) > 360 || n[0]-n[2] > 360 {
		return nil, note.Invalidf("bbox", text, "west,south,east,north in degrees, longitude first, with south below north")
	}
	var boxes []orb.Bound
	for _, turn := range []float64{0, -360, 360} {
		eastTurn := turn
		if n[0] > n[2] {
			eastTurn += 360
		}
		boxes = append(boxes, orb.Bound{Min: orb.Point{n[0] + turn, n[1]}, Max: orb.Point{n[2] + eastTurn, n[3]}})
	}
	return boxes, nil
}

// intersects reports whether a geometry and a box share a point, edges included.
func intersects(g orb.Geometry, box orb.Bound) bool {
	switch g := g.(type) {
	case orb.Point:
		return box.Contains(g)
	case orb.MultiPoint:
		return anyIntersects(g, box)
	case orb.LineString:
		for i := 1; i < len(g); i++ {
			if crosses(g[i-1], g[i], box) {
				return true
			}
		}
	case orb.MultiLineString:
		return anyIntersects(g, box)
	case orb.Ring:
		return intersects(orb.LineString(g), box)
	case orb.Polygon: // a box that meets no ring is wholly inside or wholly outside
		return anyIntersects(g, box) || len(g) > 0 && planar.PolygonContains(g, box.Min)
	case orb.MultiPolygon:
		return anyIntersects(g, box)
	case orb.Collection:
		return anyIntersects(g, box)
	}
	return false
}

func anyIntersects[S ~[]G, G orb.Geometry](parts S, box orb.Bound) bool {
	return slices.ContainsFunc(parts, func(g G) bool { return intersects(g, box) })
}

// crosses holds if a segment's own box meets the box, whose corners are not all on one side of it.
func crosses(a, b orb.Point, box orb.Bound) bool {
	if !a.Bound().Extend(b).Intersects(box) {
		return false
	}
	var left, right bool
	for _, p := range [4]orb.Point{box.Min, box.Max, box.LeftTop(), box.RightBottom()} {
		side := (b[0]-a[0])*(p[1]-a[1]) - (b[1]-a[1])*(p[0]-a[0])
		left, right = left || side >= 0, right || side <= 0
	}
	return left && right
}

// checkDatetime checks an instant or an interval. Nothing served has a time, so all of it matches.
func checkDatetime(text string) error {
	if text == "" {
		return nil
	}
	invalid := note.Invalidf("datetime", text, "a time such as 2020-01-31T00:00:00Z, or two in order with / between and .. for an open end")
	ends := strings.SplitN(text, "/", 2)
	var times []time.Time
	for _, end := range ends {
		if len(ends) == 2 && (end == "" || end == "..") {
			continue
		}
		t, err := time.Parse(time.RFC3339, strings.ToUpper(strings.ReplaceAll(end, " ", "+")))
		if err != nil {
			t, err = time.Parse(time.DateOnly, end)
		}
		if err != nil {
			return invalid
		}
		times = append(times, t)
	}
	if len(times) == 0 || times[0].After(times[len(times)-1]) {
		return invalid
	}
	return nil
}

// parseCount reads a whole number. One that is too large is lowered, as the standard asks of limit.
func parseCount(name, text string, usual, least, most int) (int, error) {
	if text == "" {
		return usual, nil
	}
	n, err := strconv.Atoi(text)
	if err != nil && !errors.Is(err, strconv.ErrRange) || n < least {
		return 0, note.Invalidf(name, text, "a whole number, from %d", least)
	}
	return min(n, most), nil
}
