package layer

import (
	"sync"

	"github.com/isoyeta/isoyeta/tiles"
)

// tileBands holds spare bands of a tile's size, which spares the collector.
var tileBands = sync.Pool{New: func() any { return new([tiles.Size * tiles.Size]float32) }}

// scratch lends bands for the length of one evaluation.
type scratch struct {
	lent []*[tiles.Size * tiles.Size]float32
}

// band returns a band of so many cells, with any content.
func (s *scratch) band(cells int) []float32 {
	if cells > tiles.Size*tiles.Size {
		return make([]float32, cells)
	}
	band := tileBands.Get().(*[tiles.Size * tiles.Size]float32)
	s.lent = append(s.lent, band)
	return band[:cells]
}

// unless returns a band, or lends one if that is nil.
func (s *scratch) unless(band []float32, cells int) []float32 {
	if band == nil {
		return s.band(cells)
	}
	return band
}

// giveBack takes back every band.
func (s *scratch) giveBack() {
	for _, band := range s.lent {
		tileBands.Put(band)
	}
	s.lent = nil
}
