package floodmap

import (
	"context"
	"math"
	"sync"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/kriging"
)

// regionFinder tells which region a place is in. Where they overlap, the first wins.
type regionFinder struct {
	regions []region
	masks   []func() *geo.Mask // made on first use
}

func newRegionFinder(regions []region) regionFinder {
	f := regionFinder{regions: regions}
	for _, r := range regions {
		f.masks = append(f.masks, sync.OnceValue(func() *geo.Mask { return geo.NewMask(geo.MaskSpec{Outline: r.Shape}) }))
	}
	return f
}

func (f regionFinder) at(lonlat orb.Point) *region {
	for i, mask := range f.masks {
		if mask().Contains(lonlat) {
			return &f.regions[i]
		}
	}
	return nil
}

// regionSurface gives each region one value, or NaN.
type regionSurface struct {
	regionFinder
	values map[string]float64
}

func (s regionSurface) At(lonlat orb.Point) kriging.Prediction {
	return layer.Lookup(func(at orb.Point) float64 {
		if r := s.at(at); r != nil {
			return s.values[r.ID]
		}
		return math.NaN()
	}).At(lonlat)
}

func (s regionSurface) Fill(ctx context.Context, g geo.Grid, _ []bool, out kriging.Bands) error {
	layer.Clear(out)
	for i := len(s.regions) - 1; i >= 0 && ctx.Err() == nil; i-- {
		inside, count := s.masks[i]().Fill(g)
		value := float32(s.values[s.regions[i].ID])
		for cell := 0; count > 0 && cell < len(inside); cell++ {
			if inside[cell] {
				out.Value[cell] = value
			}
		}
	}
	return ctx.Err()
}
