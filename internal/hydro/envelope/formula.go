// Package envelope draws curves of peak flow against drainage area that no
// flood observed in a region exceeds (Ruiz Morelos, 2005). An envelope has no
// return period and is no physical limit: it is for screening.
//
// Flows are in m³/s, areas in km² and return periods in years. Every function
// leaves its input unchanged, and no result struct holds NaN or infinity.
package envelope

import (
	"math"

	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
)

// Formula is a family of curves with one coefficient. The families differ in
// shape, so a regional coefficient cannot be converted from one to another.
type Formula string

// The formulas.
const (
	Creager       Formula = "creager"        // Q = 1.303·C·(0.386·A)^(0.936·A^−0.048)
	Lowry         Formula = "lowry"          // Q = C·A/(A + 259)^0.85
	FrancouRodier Formula = "francou_rodier" // Q = 10⁶·(A/10⁸)^(1 − K/10)
)

// All Francou-Rodier curves meet at this area and flow, where K is undefined.
const (
	limitKM2 = 1e8
	limitM3S = 1e6
)

// ImplausibleK is the Francou-Rodier coefficient above which a flood calls for
// a warning: the world's records span 5.2 to 6.8.
const ImplausibleK = 7.0

// Formulas lists the formulas.
func Formulas() []Formula { return []Formula{Creager, Lowry, FrancouRodier} }

// Name is the formula's name for a reader.
func (f Formula) Name() string {
	switch f {
	case Creager:
		return "Creager"
	case Lowry:
		return "Lowry"
	case FrancouRodier:
		return "Francou-Rodier"
	}
	return string(f)
}

// Flood is the curve's flow at an area; NaN for an unknown formula.
func (f Formula) Flood(coefficient, areaKM2 float64) float64 {
	switch f {
	case Creager:
		return 1.303 * coefficient * math.Pow(0.386*areaKM2, 0.936*math.Pow(areaKM2, -0.048))
	case Lowry:
		return coefficient * areaKM2 / math.Pow(areaKM2+259, 0.85)
	case FrancouRodier:
		return limitM3S * math.Pow(areaKM2/limitKM2, 1-coefficient/10)
	}
	return math.NaN()
}

// Coefficient is that of the curve through a flood which passes Check.
// Francou-Rodier's is negative for a small flood from a large basin.
func (f Formula) Coefficient(floodM3S, areaKM2 float64) float64 {
	if f == FrancouRodier {
		return 10 * (1 - (math.Log10(floodM3S)-6)/(math.Log10(areaKM2)-8))
	}
	return floodM3S / f.Flood(1, areaKM2)
}

// CheckArea refuses an area at which the curves are undefined.
func CheckArea(areaKM2 float64) error {
	if !(areaKM2 > 0 && areaKM2 < limitKM2) {
		return note.Errorf("the drainage area is %g km²: it must be above 0 and below 100 million km²", areaKM2)
	}
	return nil
}

// Check refuses a flood that has no coefficient. From a million m³/s K is 10
// or more, and flow would stop growing with area.
func Check(floodM3S, areaKM2 float64) error {
	if err := CheckArea(areaKM2); err != nil {
		return err
	}
	if !(floodM3S > 0 && floodM3S < limitM3S) {
		return note.Errorf("the flow is %g m³/s: it must be above 0 and below 1 million m³/s", floodM3S)
	}
	for _, f := range Formulas() {
		if !output.Number(f.Coefficient(floodM3S, areaKM2)).Known() {
			return note.Errorf("%g m³/s from %g km² has no %s coefficient: check the area", floodM3S, areaKM2, f.Name())
		}
	}
	return nil
}
