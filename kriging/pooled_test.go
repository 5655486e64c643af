package kriging

import (
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/maptile"

	"github.com/isoyeta/isoyeta/tiles"
)

func TestTilesAreRecognised(t *testing.T) {
	locate := func(p orb.Point) vector { return vector{p[0], p[1]} }
	for zoom := range maptile.Zoom(25) {
		for _, at := range []orb.Point{{-107.4, 24.8}, {179.9999, -85}, {-180, 85}} {
			want := maptile.At(at, zoom)
			g := tiles.Grid(want, 1+int(zoom%2))
			got := cellsOf(g, nil, locate).Tile
			if got == nil || got.Z != int(zoom) || got.X != int(want.X) || got.Y != int(want.Y) {
				t.Fatalf("tile %v is taken for %+v", want, got)
			}
			if shifted := cellsOf(g.Window(1, 0, g.Cols, g.Rows), nil, locate).Tile; shifted != nil {
				t.Fatalf("tile %v, moved by a pixel, is taken for %+v", want, shifted)
			}
		}
	}
}
