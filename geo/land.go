package geo

import (
	_ "embed"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"

	"github.com/isoyeta/isoyeta/geo/internal/landfile"
)

//go:generate go run ./internal/landgen

var (
	//go:embed land.bin
	landData []byte
	//go:embed borders.bin
	borderData []byte
)

// Land returns the land in a lon/lat box, which may run past ±180. It comes from
// Natural Earth at 1:10 million, where lakes are land and coasts hold to a km or two.
// A few of its rings touch themselves.
func Land(b orb.Bound) orb.MultiPolygon {
	return cutToBound(landNear(b), b)
}

// landNear returns whole, oriented polygons whose boxes meet b.
func landNear(b orb.Bound) orb.MultiPolygon {
	var land orb.MultiPolygon
	for _, paths := range landfile.Read(landData, b) {
		polygon := make(orb.Polygon, len(paths))
		for i, path := range paths {
			polygon[i] = orb.Ring(path)
		}
		land = append(land, orient(polygon))
	}
	return land
}

// Borders returns the land borders between countries in a lon/lat box, as Natural
// Earth draws them.
func Borders(b orb.Bound) orb.MultiLineString {
	var lines orb.MultiLineString
	for _, paths := range landfile.Read(borderData, b) {
		lines = append(lines, clip.LineString(b, paths[0])...)
	}
	return lines
}
