package layer

import (
	"testing"

	"github.com/isoyeta/isoyeta/geo"
)

func FuzzGridRequest(f *testing.F) {
	f.Add("EPSG:32613", "200000,2700000,300000,2800000", "", "1km")
	f.Add("", "170,-20,-170,-10", "20x10", "")
	f.Fuzz(func(t *testing.T, crs, bounds, size, cell string) {
		l := &Layer{}
		l.Bounds, _ = ParseBounds("bounds", "-110,20,-100,30", geo.LonLat())
		g, err := l.Grid(GridRequest{crs, bounds, size, cell}, GridLimits{LongSide: 10, MaxCells: 1e5})
		if err == nil && (g.Cols < 1 || g.Rows < 1 || g.Cols*g.Rows > 1e5) {
			t.Errorf("%d × %d cells", g.Cols, g.Rows)
		}
	})
}
