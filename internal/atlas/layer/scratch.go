package layer

import (
	"sync"

	"github.com/isoyeta/isoyeta/tiles"
)

// tileBands holds spare bands of a tile's size: making and collecting one costs a tenth of the tile.
var tileBands = sync.Pool{New: func() any { return new([tiles.Size * tiles.Size]float32) }}

// Scratch lends bands for the length of one evaluation.
type Scratch struct {
	lent []*[tiles.Size * tiles.Size]float32
}

// Band returns a band of so many cells, with any content.
func (s *Scratch) Band(cells int) []float32 {
	if cells > tiles.Size*tiles.Size {
		return make([]float32, cells)
	}
	band := tileBands.Get().(*[tiles.Size * tiles.Size]float32)
	s.lent = append(s.lent, band)
	return band[:cells]
}

// Unless returns a band, or lends one if that is nil.
func (s *Scratch) Unless(band []float32, cells int) []float32 {
	if band == nil {
		return s.Band(cells)
	}
	return band
}

// Return takes back every band.
func (s *Scratch) Return() {
	for _, band := range s.lent {
		tileBands.Put(band)
	}
	s.lent = nil
}
