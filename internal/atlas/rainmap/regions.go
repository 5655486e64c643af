package rainmap

import (
	"context"
	"image"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/kriging"
)

const (
	regionGridSide = 640
	// A place inside the mask may lie this many cells from one whose centre is.
	coastCells = 4
)

// regionMap gives each cell of a lon/lat grid its region's number, or 0.
type regionMap struct {
	Bound orb.Bound  `json:"bound"`
	Cols  int        `json:"cols"`
	Rows  int        `json:"rows"`
	Runs  [][2]int32 `json:"runs"` // number and count, row by row from the north-west
}

func (m regionMap) grid() geo.Grid { return geo.Grid{Bound: m.Bound, Cols: m.Cols, Rows: m.Rows} }

func (m regionMap) labels() []int32 {
	labels := make([]int32, 0, m.Cols*m.Rows)
	for _, run := range m.Runs {
		labels = append(labels, slices.Repeat([]int32{run[0]}, int(run[1]))...)
	}
	return labels
}

func (m regionMap) cell(lonlat orb.Point) image.Point {
	b := m.Bound
	lon := b.Center()[0] + math.Remainder(lonlat[0]-b.Center()[0], 360)
	return image.Pt(
		int(math.Floor((lon-b.Min[0])/(b.Max[0]-b.Min[0])*float64(m.Cols))),
		int(math.Floor((b.Max[1]-lonlat[1])/(b.Max[1]-b.Min[1])*float64(m.Rows))))
}

// findRegions classes the kriged Cv, and lets the stations of each region choose a family.
func (b *builder) findRegions(ctx context.Context) error {
	mask := geo.NewMask(b.Mask)
	g := geo.GridBySize(geo.LonLat(), mask.Bound(), regionGridSide)
	inside, _ := mask.Fill(g)
	b.RegionMap = regionMap{Bound: g.Bound, Cols: g.Cols, Rows: g.Rows}
	cells := make([]image.Point, len(b.Stations))
	for i, s := range b.Stations {
		c := b.RegionMap.cell(s.At)
		cells[i] = image.Pt(min(max(c.X, 0), g.Cols-1), min(max(c.Y, 0), g.Rows-1))
		if cells[i] == c && mask.Contains(s.At) { // an island may be smaller than a cell
			inside[c.Y*g.Cols+c.X] = true
		}
	}
	cv := make([]float32, g.Cols*g.Rows)
	if err := b.Cv.Model.Fill(ctx, g, inside, kriging.Bands{Value: cv}); err != nil {
		return err
	}
	found := rainfall.FindRegions(cv, g.Cols, g.Rows, cells)
	for _, label := range found.Labels {
		if last := len(b.RegionMap.Runs) - 1; last >= 0 && b.RegionMap.Runs[last][0] == label {
			b.RegionMap.Runs[last][1]++
		} else {
			b.RegionMap.Runs = append(b.RegionMap.Runs, [2]int32{label, 1})
		}
	}
	for i, cv := range found.MeanCv {
		b.Regions = append(b.Regions, region{Number: i + 1, Cv: output.Round(cv)})
	}
	voters := make([][]int, len(b.Regions))
	for i, number := range found.OfStation {
		b.Stations[i].Region = number
		b.Regions[number-1].Stations++
		if b.fits[i] != nil {
			voters[number-1] = append(voters[number-1], i)
		}
	}
	for r := range b.Regions {
		b.chooseFamily(&b.Regions[r], voters[r])
	}
	return nil
}

func (b *builder) chooseFamily(r *region, voters []int) {
	var fits [][]frequency.Fit
	for _, i := range voters {
		fits = append(fits, b.fits[i])
	}
	choice, ok := rainfall.ChooseFamily(fits)
	if !ok {
		return
	}
	r.Family = choice.Family
	for v, excess := range choice.Excess {
		if excess > rainfall.PoorExcess && b.Method == Thesis {
			b.found[voters[v]].Addf(note.DoubtfulFit, "the region's family, %s, fits it %.0f%% worse than its own best", r.Family, 100*excess)
		}
	}
}

// regionFinder answers which region a place is in.
type regionFinder struct {
	*Data
	labels func() []int32
}

func newRegionFinder(d *Data) regionFinder {
	return regionFinder{d, sync.OnceValue(d.RegionMap.labels)}
}

// at returns the region of the place's cell or, on the coast, of one nearby.
func (f regionFinder) at(lonlat orb.Point) *region {
	m, labels := &f.RegionMap, f.labels()
	c := m.cell(lonlat)
	for reach := range coastCells + 1 {
		for y := max(c.Y-reach, 0); y <= min(c.Y+reach, m.Rows-1); y++ {
			for x := max(c.X-reach, 0); x <= min(c.X+reach, m.Cols-1); x++ {
				if label := labels[y*m.Cols+x]; label != 0 {
					return &f.Regions[label-1]
				}
			}
		}
	}
	return nil
}

func (f regionFinder) cv(lonlat orb.Point) float64 {
	if r := f.at(lonlat); r != nil {
		return float64(r.Cv)
	}
	return math.NaN()
}

func (f regionFinder) features() *geojson.FeatureCollection {
	members := make([][]string, len(f.Regions))
	for _, s := range f.Stations {
		members[s.Region-1] = append(members[s.Region-1], s.ID)
	}
	shapes := geo.Polygonize(f.RegionMap.grid(), f.labels())
	fc := geojson.NewFeatureCollection()
	for i, r := range f.Regions {
		feature := geojson.NewFeature(shapes[int32(r.Number)])
		feature.Properties = geojson.Properties{
			"id": r.Number, "family": string(r.Family), "cv": layer.Property(r.Cv),
			"stations": r.Stations, "station_ids": strings.Join(members[i], ";"),
		}
		fc.Append(feature)
	}
	return fc
}
