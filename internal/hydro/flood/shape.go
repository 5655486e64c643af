package flood

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/isoyeta/isoyeta/internal/hydro/hydrograph"
	"github.com/isoyeta/isoyeta/internal/note"
)

// drawLimbs gives a design the two power curves that honour its peak, volumes and times.
func (t *Technique) drawLimbs(d *Design) error {
	if d.RiseDays == 0 || d.FallDays == 0 {
		return note.Errorf("needs a time to peak ({time_to_peak}) and a recession time ({recession_time}) to draw the hydrograph")
	}
	h, err := hydrograph.Draw(hydrograph.Features{PeakM3S: d.PeakM3S, RiseHM3: d.RiseHM3, FallHM3: d.FallHM3, RiseDays: d.RiseDays, FallDays: d.FallDays})
	if err != nil {
		return err
	}
	for _, n := range h.Notes {
		t.Notes.Addf(n.Code, "at %g years %s", d.ReturnPeriod, n.Text)
	}
	d.RiseDays, d.FallDays, d.Days, d.M3S = h.RiseDays, h.FallDays, h.Days, h.M3S
	return nil
}

// gammaExponent solves V = 0.0864 Qp tp e^a Γ(a+1) / a^(a+1) for a.
func gammaExponent(peak, hm3, riseDays float64) (float64, error) {
	const low, high = -5, 9 // of ln a
	excess := func(lnA float64) float64 {
		a := math.Exp(lnA)
		lnGamma, _ := math.Lgamma(a + 1)
		return math.Log(hm3/(dayHM3*peak*riseDays)) - (a + lnGamma - (a+1)*lnA)
	}
	if !(excess(low) < 0 && excess(high) > 0) {
		return 0, note.Errorf("needs a time to peak ({time_to_peak}) in keeping with the peak and the volume; check their units")
	}
	return math.Exp(bisect(low, high, excess)), nil
}

// drawGamma gives a design the Pearson III shape q = Qp (t/tp)^a exp(a(1 − t/tp)), which
// sets the volumes of the limbs. Its endless tail is cut when 99.99% of the volume has passed.
func (d *Design) drawGamma() error {
	if d.RiseDays == 0 {
		return note.Errorf("needs a time to peak ({time_to_peak}) to draw the hydrograph")
	}
	a, err := gammaExponent(d.PeakM3S, d.VolumeHM3, d.RiseDays)
	if err != nil {
		return err
	}
	// u is t/tp.
	flow := func(u float64) float64 { return d.PeakM3S * math.Exp(a*(math.Log(u)+1-u)) }
	passed := func(u float64) float64 { return d.VolumeHM3 * mathext.GammaIncReg(a+1, a*u) }
	end := mathext.GammaIncRegInv(a+1, 0.9999) / a
	d.RiseHM3, d.FallHM3, d.FallDays = passed(1), d.VolumeHM3-passed(1), (end-1)*d.RiseDays
	d.Days, d.M3S = []float64{0}, []float64{0}
	var step func(from, to float64) // halves a step until a straight line holds its volume
	step = func(from, to float64) {
		exact, straight := passed(to)-passed(from), dayHM3*d.RiseDays*(to-from)*(flow(from)+flow(to))/2
		if math.Abs(straight-exact) > 4e-4*exact+1e-6*d.VolumeHM3 {
			step(from, (from+to)/2)
			step((from+to)/2, to)
			return
		}
		d.Days, d.M3S = append(d.Days, to*d.RiseDays), append(d.M3S, flow(to))
	}
	const steps = 32
	for i := range steps {
		step(float64(i)/steps, float64(i+1)/steps)
	}
	for i := range steps {
		step(1+(end-1)*float64(i)/steps, 1+(end-1)*float64(i+1)/steps)
	}
	return nil
}
