package geo

import (
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

func TestCellCentres(t *testing.T) {
	g := Grid{LonLat(), box(-110, 20, -106, 22), 8, 4}
	if got := g.Center(0, 0); got != (orb.Point{-109.75, 21.75}) {
		t.Errorf("first centre %v", got)
	}
	if got := g.Window(2, 1, 4, 2).Center(3, 1); got != g.Center(5, 2) {
		t.Errorf("window's centre %v, grid's %v", got, g.Center(5, 2))
	}
}

func TestGridByCell(t *testing.T) {
	sinaloa, utm := box(-109.3, 22.4, -105.4, 27.1), testenv.Must(ParseCRS("32613"))
	for _, c := range []struct {
		crs        CRS
		b          orb.Bound
		cell       string
		cols, rows int
	}{
		{LonLat(), sinaloa, "0.01deg", 390, 470},
		{LonLat(), sinaloa, "0.1", 39, 47},
		{LonLat(), box(0, 59.5, 2, 60.5), "1 KM", 112, 112},
		{LonLat(), world(), "0.7", 514, 257},
		{utm, box(0, 0, 10100, 5000), "500m", 21, 10},
		{Planar(), box(0, 0, 10, 5), "2.5e-1", 40, 20},
	} {
		if g, err := GridByCell(c.crs, c.b, c.cell); err != nil || g.Cols != c.cols || g.Rows != c.rows || g.At(0, 0) != c.b.LeftTop() {
			t.Errorf("%q: %v, %v; want %d × %d", c.cell, g, err, c.cols, c.rows)
		}
	}
	for cell, want := range map[string]string{"": "positive", "-1km": "positive", "1mile": "positive", "NaN": "positive", "1e-9": "limit", "1000": "too large"} {
		if _, err := GridByCell(LonLat(), sinaloa, cell); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error %v, want one with %q", cell, err, want)
		}
	}
	if _, err := GridByCell(Planar(), sinaloa, "1km"); err == nil {
		t.Error("km accepted for coordinates of unknown unit")
	}
	if g := GridBySize(LonLat(), box(0, 55, 10, 65), 100); g.Cols != 50 || g.Rows != 100 {
		t.Errorf("GridBySize at 60°: %v", g)
	}
}

func TestValidate(t *testing.T) {
	for _, g := range []Grid{
		{LonLat(), box(0, 0, 1, 1), 0, 1},
		{LonLat(), box(0, 0, 1, 1), 1, 1 << 21},
		{LonLat(), box(170, 0, -170, 1), 1, 1},
		{LonLat(), box(2e5, 2e6, 3e5, 3e6), 1, 1},
		{Planar(), box(0, 0, math.NaN(), 1), 1, 1},
	} {
		if g.Validate() == nil {
			t.Errorf("%v passes", g)
		}
	}
}

func FuzzGridByCell(f *testing.F) {
	f.Add("1km")
	f.Add("0.01°")
	f.Fuzz(func(t *testing.T, cell string) {
		if g, err := GridByCell(LonLat(), box(-110, 20, -100, 30), cell); err == nil && g.Validate() != nil {
			t.Errorf("%q gives %v", cell, g)
		}
	})
}
