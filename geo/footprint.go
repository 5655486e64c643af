package geo

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/note"
)

// Footprint is the ground that some polygons cover, measured on the WGS 84 ellipsoid.
// It is safe for concurrent use.
type Footprint struct {
	AreaKM2  float64
	Centroid orb.Point // lon/lat

	strips []strip
	bound  orb.Bound
}

// strip is a thin piece of a footprint, along a parallel.
type strip struct{ lat, west, east, km2PerDegree float64 }

// NewFootprint measures the union of lon/lat polygons. It refuses a polygon whose rings
// cross, and says where. In an outline of very many vertices, a loop too small to change
// the area may pass.
func NewFootprint(polygons orb.MultiPolygon) (*Footprint, error) {
	placed, err := gather(polygons)
	if err != nil {
		return nil, err
	}
	var edges []edge
	var latitudes []float64
	eachEdge(placed, func(e edge) { edges, latitudes = append(edges, e), append(latitudes, e.y0, e.y1) })
	slices.SortFunc(edges, func(a, b edge) int { return compare(a.y0, b.y0) })
	slices.Sort(latitudes)
	latitudes = slices.Compact(latitudes)
	r, err := affordableRows(edges, latitudes, len(latitudes))
	if err != nil {
		return nil, err
	}
	if err := r.checkWinding(edges, len(placed)); err != nil {
		return nil, err
	}
	if len(r.middles) > evenRows+measuredRows {
		r = newRows(latitudes, measuredRows)
	}
	f := &Footprint{bound: placed.Bound()}
	var all moments
	r.scan(edges, func(row int, crossings []crossing) {
		s := strip{lat: r.middles[row], km2PerDegree: zoneKM2(r.limits[row+1]) - zoneKM2(r.limits[row])}
		var winding int32
		for _, c := range crossings {
			if winding == 0 {
				s.west = c.x
			}
			if winding += c.winding; winding == 0 && c.x-s.west > hairline {
				s.east = c.x
				f.strips = append(f.strips, s)
				all.add(s, s.west, s.east)
			}
		}
	})
	if all.km2 <= 0 {
		return nil, errNoArea
	}
	f.AreaKM2, f.Centroid = all.km2, all.centre()
	return f, nil
}

var errNoArea = note.Errorf("the outline encloses no area")

// gather returns oriented copies of polygons, all on the same side of the date line.
func gather(polygons orb.MultiPolygon) (placed orb.MultiPolygon, err error) {
	for _, p := range polygons {
		if len(p) == 0 || len(p[0]) < 3 {
			continue
		}
		p = p.Clone()
		for _, ring := range p {
			if slices.ContainsFunc(ring, func(at orb.Point) bool { return !inDegrees(at) }) {
				return nil, note.Errorf("the outline is not in degrees of longitude and latitude")
			}
		}
		unwrapPolygon(orient(p))
		placed = append(placed, orient(p))
		shift := wrapLon(p[0][0][0], placed[0][0][0][0]) - p[0][0][0]
		for _, ring := range p {
			shiftLon(ring, shift)
		}
	}
	if placed == nil {
		return nil, errNoArea
	}
	return placed, nil
}

const (
	equatorKM           = 6378.137
	squaredEccentricity = 0.00669437999014
)

// zoneKM2 is the area between the equator and a latitude, in one degree of longitude.
func zoneKM2(lat float64) float64 {
	e, sin := math.Sqrt(squaredEccentricity), math.Sin(lat*radians)
	return radians * equatorKM * equatorKM * (1 - e*e) / 2 * (sin/(1-e*e*sin*sin) + math.Atanh(e*sin)/e)
}

// moments sums an area, and its products with longitude and latitude.
type moments struct{ km2, lon, lat float64 }

func (p *moments) add(s strip, west, east float64) {
	km2 := (east - west) * s.km2PerDegree
	p.km2, p.lon, p.lat = p.km2+km2, p.lon+km2*(west+east)/2, p.lat+km2*s.lat
}

func (p moments) centre() orb.Point { return orb.Point{wrapLon(p.lon/p.km2, 0), p.lat / p.km2} }

// Sample cuts the part of the footprint that is in a mask into some hundreds of patches,
// and returns their centroids and areas: the points and weights of a mean over that part.
func (f *Footprint) Sample(m *Mask) (centroids []orb.Point, km2 []float64) {
	const patches, mostAcross = 400, 64
	squeeze := math.Cos(f.Centroid[1] * radians)
	width, height := f.bound.Max[0]-f.bound.Min[0], f.bound.Max[1]-f.bound.Min[1]
	side := math.Sqrt(f.AreaKM2/patches) / kmPerDegree
	across := divide(f.bound.Min[0], f.bound.Max[0], int(min(mostAcross, 1+width*squeeze/side)))
	down := divide(f.bound.Min[1], f.bound.Max[1], int(min(mostAcross, 1+height/side)))
	grid := make([]moments, across.count*down.count)
	for _, s := range f.strips {
		for col := across.find(s.west); col <= across.find(s.east); col++ {
			west, east := max(s.west, across.edge(col)), min(s.east, across.edge(col+1))
			middle := (west + east) / 2
			p := &grid[down.find(s.lat)*across.count+col]
			p.addMasked(s, west, middle, m)
			p.addMasked(s, middle, east, m)
		}
	}
	for _, p := range grid {
		if p.km2 > 0 {
			centroids, km2 = append(centroids, p.centre()), append(km2, p.km2)
		}
	}
	return centroids, km2
}

// addMasked adds what a mask holds of a piece so short that the mask's edge crosses it once at most.
func (p *moments) addMasked(s strip, west, east float64, m *Mask) {
	holds := func(lon float64) bool { return m.Contains(orb.Point{wrapLon(lon, 0), s.lat}) }
	atWest, atEast := holds(west), holds(east)
	if east <= west || !atWest && !atEast {
		return
	}
	if atWest != atEast {
		low, high := west, east
		for range 10 {
			if middle := (low + high) / 2; holds(middle) == atWest {
				low = middle
			} else {
				high = middle
			}
		}
		if atWest {
			east = high
		} else {
			west = low
		}
	}
	p.add(s, west, east)
}
