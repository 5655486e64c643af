package envelope

import (
	"math"
	"slices"

	"github.com/isoyeta/isoyeta/internal/note"
)

// Screening goes with every envelope of recorded floods.
var Screening = note.Screening.Notef(
	"A flood envelope has no return period and is no physical limit. Use it for screening and as a check, not alone for design.")

// Doubts says what weakens the envelope, and its use at an area; 0 is none.
func (e Envelope) Doubts(areaKM2 float64) (notes note.List) {
	if e.Formula == FrancouRodier && e.Control.Coefficient > ImplausibleK {
		notes.Addf(note.Implausible, "Gauge %s has a Francou-Rodier K above 7, beyond the world's records; check its flow, area and units.", e.Control.Gauge)
	}
	if areaKM2 > 0 && (areaKM2 < e.SmallestKM2 || areaKM2 > e.LargestKM2) {
		notes.Addf(note.OutOfRange, "The area is outside those of the region's gauges, %.5g to %.6g km², so the envelopes are extrapolated.",
			e.SmallestKM2, e.LargestKM2)
	}
	return notes
}

// AtSite is a curve's flood at an area, or NaN without an area or where the flood is impossible.
func AtSite(curve func(areaKM2 float64) float64, areaKM2 float64, notes *note.List) float64 {
	if areaKM2 == 0 {
		return math.NaN()
	} else if q := curve(areaKM2); Check(q, areaKM2) == nil {
		return q
	}
	notes.Addf(note.NotComputed, "A curve that gives an impossible flood at the site is left blank there.")
	return math.NaN()
}

// Doubts says whether the curve falls.
func (m Matthai) Doubts() (notes note.List) {
	if m.B <= 0 {
		notes.Addf(note.Implausible, "Matthai's curve falls as area grows; these gauges do not support it.")
	}
	return notes
}

// Doubts says whether the curve falls at any of the areas; 0 is none.
func (c Crippen) Doubts(areasKM2 ...float64) (notes note.List) {
	if slices.ContainsFunc(areasKM2, func(a float64) bool { return a > 0 && !c.Rises(a) }) {
		notes.Addf(note.DoubtfulFit, "Part of Crippen's curve falls as area grows; these gauges do not support it there.")
	}
	return notes
}
