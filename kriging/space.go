package kriging

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/note"
)

const (
	degree = math.Pi / 180

	// WGS 84.
	equatorialRadiusKM  = 6378.137
	eccentricitySquared = 6.69437999014e-3

	largestCoordinate = 1e15
)

// vector is a position in a frame: east, north and up.
type vector = [3]float64

func dot(a, b vector) float64  { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }
func minus(a, b vector) vector { return vector{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }

func squaredDistance(a, b *vector) float64 {
	x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
	return x*x + y*y + z*z
}

// frame places points in Euclidean space around a network's centre. Lon/lat points keep their
// places on the ellipsoid, in km, so every variogram is valid and no meridian or pole is special.
// A chord is within 1% of the distance over the ground up to 3,000 km.
type frame struct {
	planar          bool
	centre          orb.Point
	origin          vector
	east, north, up vector
}

func frameAround(samples []Sample, planar bool) frame {
	var sum vector
	for _, s := range samples {
		p := vector{s.At[0], s.At[1]}
		if !planar {
			p = geocentric(s.At)
		}
		for k := range sum {
			sum[k] += p[k] / float64(len(samples))
		}
	}
	if planar {
		return frameAt(orb.Point{sum[0], sum[1]}, true)
	}
	lat := math.Atan2(sum[2], (1-eccentricitySquared)*math.Hypot(sum[0], sum[1]))
	return frameAt(orb.Point{math.Atan2(sum[1], sum[0]) / degree, lat / degree}, false)
}

func frameAt(centre orb.Point, planar bool) frame {
	if planar {
		return frame{planar: true, centre: centre}
	}
	sinLon, cosLon := math.Sincos(centre[0] * degree)
	sinLat, cosLat := math.Sincos(centre[1] * degree)
	return frame{
		centre: centre,
		origin: geocentric(centre),
		east:   vector{-sinLon, cosLon, 0},
		north:  vector{-sinLat * cosLon, -sinLat * sinLon, cosLat},
		up:     vector{cosLat * cosLon, cosLat * sinLon, sinLat},
	}
}

func geocentric(p orb.Point) vector {
	sinLon, cosLon := math.Sincos(p[0] * degree)
	sinLat, cosLat := math.Sincos(p[1] * degree)
	normal := equatorialRadiusKM / math.Sqrt(1-eccentricitySquared*sinLat*sinLat)
	return vector{normal * cosLat * cosLon, normal * cosLat * sinLon, normal * (1 - eccentricitySquared) * sinLat}
}

func (f *frame) place(p orb.Point) vector {
	if f.planar {
		return vector{p[0] - f.centre[0], p[1] - f.centre[1], 0}
	}
	d := minus(geocentric(p), f.origin)
	return vector{dot(d, f.east), dot(d, f.north), dot(d, f.up)}
}

func (f *frame) placeAll(samples []Sample) []vector {
	at := make([]vector, len(samples))
	for i, s := range samples {
		at[i] = f.place(s.At)
	}
	return at
}

func checkPoint(p orb.Point, planar bool) error {
	x, y := math.Abs(p[0]), math.Abs(p[1])
	switch {
	case !(x <= largestCoordinate && y <= largestCoordinate):
		return note.Errorf("(%g, %g) is not a position", p[0], p[1])
	case planar:
	case y > 90 && y <= 360 && x <= 90:
		return note.Errorf("latitude %g is beyond ±90: are longitude and latitude swapped?", p[1])
	case x > 540 || y > 90: // a grid that starts near the date line may run a full turn past it
		return note.Errorf("(%g, %g) is not a longitude and latitude: are these projected or planar coordinates?", p[0], p[1])
	}
	return nil
}

// diagonal returns the diagonal of the box around points, in the east–north plane.
func diagonal(at []vector) float64 {
	low, high := boxAround(at)
	return math.Hypot(high[0]-low[0], high[1]-low[1])
}

func boxAround(at []vector) (low, high vector) {
	low, high = at[0], at[0]
	for _, p := range at {
		for k := range p {
			low[k], high[k] = min(low[k], p[k]), max(high[k], p[k])
		}
	}
	return low, high
}
