package regional

import (
	"slices"

	"github.com/isoyeta/isoyeta/internal/note"
)

// Span is the smallest and the largest of the gauged basins, in km².
type Span [2]float64

// Areas holds the gauged basins' areas by region. The zero value is ready for use.
type Areas struct {
	all      []float64
	byRegion map[string][]float64
}

func (a *Areas) Add(region string, areaKM2 float64) {
	if a.byRegion == nil {
		a.byRegion = map[string][]float64{}
	}
	a.all, a.byRegion[region] = append(a.all, areaKM2), append(a.byRegion[region], areaKM2)
}

// SpanIn is that of a region's basins or, if those are too few, of all. It needs one basin or more.
func (a *Areas) SpanIn(region string) Span {
	areas := a.byRegion[region]
	if len(areas) < MinGauges {
		areas = a.all
	}
	return Span{slices.Min(areas), slices.Max(areas)}
}

// areaMargin is the factor by which a basin may lie outside the span. Smaller basins flood from other storms than large ones.
const areaMargin = 2

// Span is that of the gauges behind the law.
func (l PowerLaw) Span() Span { return Span{l.SmallestKM2, l.LargestKM2} }

// Refuse says why a basin gets no regional flood, and what to use. It is nil for one that gets it.
func (s Span) Refuse(areaKM2 float64) (notes note.List) {
	switch {
	case areaKM2 < s[0]/areaMargin:
		notes.Addf(note.OutOfRange, "There is no regional flood for %g km², under half the smallest gauged basin (%.5g km²): it would be far too low. Use a rainfall-runoff method with the design rainfall here, such as the rational method or the storm command.", areaKM2, s[0])
	case areaKM2 > s[1]*areaMargin:
		notes.Addf(note.OutOfRange, "There is no regional flood for %g km², over twice the largest gauged basin (%.6g km²). Use the record of a gauge on that river, or route the floods of its sub-basins.", areaKM2, s[1])
	}
	return notes
}
