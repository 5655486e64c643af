// Package hydrograph turns a flood's peak, volumes and times into ordinates, and
// estimates those features at an ungauged site from regional equations.
package hydrograph

import (
	"math"
	"slices"

	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// HM3PerM3SDay is the volume of 1 m³/s flowing for a day.
const HM3PerM3SDay = 0.0864

// Features describe a flood's direct runoff: its peak, and the volume and time
// before and after the peak. Those that are unknown are NaN.
type Features struct {
	PeakM3S  float64 `json:"peak_direct_m3s"`
	RiseHM3  float64 `json:"volume_rise_hm3"`
	FallHM3  float64 `json:"volume_fall_hm3"`
	RiseDays float64 `json:"time_to_peak_d"`
	FallDays float64 `json:"recession_time_d"`
}

// Hydrograph is flow against time. The ordinates are joined by straight lines, and
// are not evenly spaced. Its Features are those drawn, after any stretch.
type Hydrograph struct {
	Features
	Days  []float64 `json:"time_d"`
	M3S   []float64 `json:"flow_m3s"`
	Notes note.List `json:"-"`
}

// VolumeHM3 is the stated volume, which the ordinates enclose within 0.1%.
func (h Hydrograph) VolumeHM3() float64 { return h.RiseHM3 + h.FallHM3 }

const (
	flattestExponent = 0.25 // below it a limb is nearly a rectangle
	steepestExponent = 1e4  // above it a limb is a needle, and its volume a mistake
)

var (
	timeToPeak    = locale.T("time to peak")
	recessionTime = locale.T("recession time")
)

// Draw gives the two power curves that honour all five features:
//
//	rise: q = Qp (t/tp)^a              a = 0.0864 Qp tp / Vp − 1
//	fall: q = Qp (1 − (t − tp)/tr)^b   b = 0.0864 Qp tr / Vd − 1
//
// A limb too short for its volume is stretched until its exponent is 0.25, with a warning.
func Draw(f Features) (Hydrograph, error) {
	if err := f.check(); err != nil {
		return Hydrograph{}, err
	}
	h := Hydrograph{Features: f}
	h.RiseDays = h.stretch(timeToPeak, f.RiseHM3, f.RiseDays)
	h.FallDays = h.stretch(recessionTime, f.FallHM3, f.FallDays)
	rise, fall := h.exponent(h.RiseHM3, h.RiseDays), h.exponent(h.FallHM3, h.FallDays)
	shorter, longer := min(h.RiseDays, h.FallDays), max(h.RiseDays, h.FallDays)
	if !(max(rise, fall) <= steepestExponent && longer/shorter <= 1e6) {
		return Hydrograph{}, note.Errorf("no hydrograph has a peak of %.4g m³/s with %.4g hm³ in %.4g days before it and %.4g hm³ in %.4g days after; check the units",
			f.PeakM3S, f.RiseHM3, f.RiseDays, f.FallHM3, f.FallDays)
	}
	for _, u := range limbSteps(rise) {
		h.Days, h.M3S = append(h.Days, u*h.RiseDays), append(h.M3S, h.PeakM3S*math.Pow(u, rise))
	}
	steps := limbSteps(fall)
	for _, u := range slices.Backward(steps[:len(steps)-1]) {
		h.Days, h.M3S = append(h.Days, h.RiseDays+(1-u)*h.FallDays), append(h.M3S, h.PeakM3S*math.Pow(u, fall))
	}
	return h, nil
}

func (f Features) check() error {
	names := []locale.Text{Peak.Name(), locale.T("volume before the peak"), locale.T("volume after the peak"), timeToPeak, recessionTime}
	for i, v := range []float64{f.PeakM3S, f.RiseHM3, f.FallHM3, f.RiseDays, f.FallDays} {
		if math.IsNaN(v) {
			return note.Errorf("a hydrograph needs the %s, which is unknown", names[i])
		}
		if v <= 0 || math.IsInf(v, 0) {
			return note.Errorf("a hydrograph's %s must be positive and finite, not %.4g", names[i], v)
		}
	}
	return nil
}

// exponent is that of the power curve which encloses a limb's volume in its time.
func (f Features) exponent(hm3, days float64) float64 { return HM3PerM3SDay*f.PeakM3S*days/hm3 - 1 }

// stretch returns a limb's time, lengthened if the limb could not hold its volume.
func (h *Hydrograph) stretch(name locale.Text, hm3, days float64) float64 {
	needed := (1 + flattestExponent) * hm3 / (HM3PerM3SDay * h.PeakM3S)
	if days >= needed {
		return days
	}
	h.Notes.Addf(note.Assumed, "the %s was stretched from %.3g to %.3g days, to hold %.4g hm³ under a peak of %.5g m³/s", name, days, needed, hm3, h.PeakM3S)
	return needed
}

// limbSteps returns points from 0 to 1 at which the trapezoid rule integrates u^a
// within 0.1%: even steps, halved where the curve bends too much for them.
func limbSteps(a float64) []float64 {
	const evenSteps = 40
	steps := []float64{0}
	var refine func(from, to float64)
	refine = func(from, to float64) {
		exact := math.Pow(to, a+1) - math.Pow(from, a+1) // as a share of the whole limb
		trapezoid := (a + 1) * (to - from) * (math.Pow(from, a) + math.Pow(to, a)) / 2
		if math.Abs(trapezoid-exact) <= 4e-4*exact+5e-6 {
			steps = append(steps, to)
			return
		}
		refine(from, (from+to)/2)
		refine((from+to)/2, to)
	}
	for i := range evenSteps {
		refine(float64(i)/evenSteps, float64(i+1)/evenSteps)
	}
	return steps
}
