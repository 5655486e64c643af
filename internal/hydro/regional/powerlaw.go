package regional

import (
	"math"
	"slices"

	"github.com/isoyeta/isoyeta/internal/note"
)

// PowerLaw is Coefficient·A^Exponent, with A in km². Its R² and errors are of logarithms.
type PowerLaw struct {
	Coefficient   float64 `json:"coefficient"`
	Exponent      float64 `json:"exponent"`
	R2            float64 `json:"r2"`
	StandardError float64 `json:"standard_error_ln"`
	LeaveOneOut   float64 `json:"leave_one_out_rmse_ln"`
	SmallestKM2   float64 `json:"smallest_km2"`
	LargestKM2    float64 `json:"largest_km2"`
	N             int     `json:"n"`
}

// FitPowerLaw fits ln value = ln c + b·ln area by least squares, with no bias correction.
func FitPowerLaw(areas, values []float64) (PowerLaw, error) {
	if len(areas) < MinGauges {
		return PowerLaw{}, note.Errorf("a law of area needs at least %d gauges with an area, not %d", MinGauges, len(areas))
	}
	for _, v := range slices.Concat(areas, values) {
		if !(v > 0) {
			return PowerLaw{}, note.Errorf("a law of area needs areas and values above zero, not %g", v)
		}
	}
	m, err := Regress(Logs(values), []Column{{"area_km2", Logs(areas)}}, true)
	if err != nil {
		return PowerLaw{}, err
	}
	p := PowerLaw{
		Coefficient: math.Exp(m.Coefficients[0]), Exponent: m.Coefficients[1], R2: m.R2, StandardError: m.StandardError,
		LeaveOneOut: m.LeaveOneOut, SmallestKM2: slices.Min(areas), LargestKM2: slices.Max(areas), N: m.N,
	}
	if !usable(p.Coefficient) || !usable(1/p.Coefficient) {
		return PowerLaw{}, note.Errorf("areas of %g to %g km² are too alike for a law of area", p.SmallestKM2, p.LargestKM2)
	}
	return p, nil
}

// At evaluates the law at an area in km².
func (p PowerLaw) At(area float64) float64 { return p.Coefficient * math.Pow(area, p.Exponent) }

// Logs returns the natural logarithm of each value.
func Logs(values []float64) []float64 {
	logs := make([]float64, len(values))
	for i, v := range values {
		logs[i] = math.Log(v)
	}
	return logs
}
