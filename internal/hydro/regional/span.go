package regional

import (
	"slices"

	"github.com/isoyeta/isoyeta/internal/note"
)

// Span is the smallest and the largest of the gauged basins, in km².
type Span [2]float64

// SpanOf takes one area or more.
func SpanOf(areas []float64) Span { return Span{slices.Min(areas), slices.Max(areas)} }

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
