package tiles_test

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/maptile"

	"github.com/isoyeta/isoyeta/internal/testenv"
	"github.com/isoyeta/isoyeta/tiles"
)

func TestPMTilesWithLeavesRunsAndRepeats(t *testing.T) {
	f, err := os.Create(filepath.Join(t.TempDir(), "leaves.pmtiles"))
	if err != nil {
		t.Fatal(err)
	}
	archive, random := tiles.NewPMTiles(f), rand.New(rand.NewPCG(1, 2))
	archive.Bounds = orb.Bound{Min: orb.Point{170, -20}, Max: orb.Point{190, -10}}
	written, distinct := map[maptile.Tile]string{}, map[string]bool{}
	for tile := range tiles.Walk(0, 8, func(maptile.Tile) bool { return true }) {
		content := "sea"
		if tile.X < 100 {
			content = fmt.Sprint(tile, strings.Repeat(".", random.IntN(100)))
		}
		written[tile], distinct[content] = content, true
		if err := archive.Add(tile, []byte(content)); err != nil {
			t.Fatal(err)
		}
	}
	if archive.Add(maptile.Tile{}, []byte("late")) == nil {
		t.Error("a tile out of order was taken")
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	var header [12]uint64
	if err := f.Close(); err != nil {
		t.Fatal(err)
	}
	data, _ := os.ReadFile(f.Name())
	if _, err := binary.Decode(data, binary.LittleEndian, &header); err != nil {
		t.Fatal(err)
	}
	leaves, addressed, entries, contents := header[6], int(header[9]), int(header[10]), int(header[11])
	if leaves == 0 || addressed != len(written) || contents != len(distinct) || entries > contents+1000 {
		t.Errorf("%d bytes of leaves, %d tiles, %d entries, %d contents", leaves, addressed, entries, contents)
	}
	testenv.Run(t, "go-pmtiles", "verify", f.Name())
	for _, tile := range []maptile.Tile{{}, {X: 3, Y: 1, Z: 2}, {X: 99, Y: 70, Z: 7}, {X: 37, Y: 201, Z: 8}, {X: 255, Z: 8}} {
		if got := testenv.Run(t, "go-pmtiles", "tile", f.Name(), fmt.Sprint(tile.Z), fmt.Sprint(tile.X), fmt.Sprint(tile.Y)); got != written[tile] {
			t.Errorf("tile %v is %q, want %q", tile, got, written[tile])
		}
	}
}
