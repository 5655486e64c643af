package flood

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

type scaledModel struct {
	WorstYear int           `json:"worst_year"`
	Peaks     frequency.Fit `json:"direct_peaks"`
}

// scaled multiplies the worst flood's ordinates by the T-year peak over its own.
func (s Site) scaled(t *Technique, periods hydro.Periods) error {
	events, err := s.sample(1, locale.T("peaks and volumes"), peakOf, volumeOf)
	if err != nil {
		return err
	}
	worst, peaks := s.worstOf(events), s.directPeaks()
	law, err := s.fit(locale.T("direct peaks"), peaks)
	if err != nil {
		return err
	}
	t.doubt(locale.T("direct peaks"), law)
	t.Years, t.Model = len(peaks), scaledModel{worst.Year, law}
	t.Basis = fmt.Sprintf("the flood of %d (%.0f m³/s, %.4g hm³), the worst by %s; peaks from %s",
		worst.Year, worst.PeakM3S, worst.DirectHM3, cmp.Or(s.Worst, ByPeak), lawName(law))
	if highest := slices.Max(peaks); highest > slices.Max(column(events, peakOf)) {
		t.Notes.Addf(note.LeftOut, "the highest flood, %.0f m³/s, has no volume, so it could not be the one scaled", highest)
	}
	if !(worst.RiseDays > 0 && worst.FallDays > 0) {
		worst.RiseDays = firstKnown(worst.RiseDays, s.RiseDays, s.meanTime(riseTimeOf))
		worst.FallDays = firstKnown(worst.FallDays, s.FallDays, s.meanTime(fallTimeOf))
		if worst.RiseDays > 0 {
			t.Notes.Addf(note.Assumed, "the flood of %d lacks its times, so those given, or else the gauge's means, stand in", worst.Year)
		}
	}
	for _, T := range periods {
		if peak := law.At(T); t.positive(T, peak) {
			var d Design
			d, err = t.scale(worst, T, peak)
			t.add(d, peaks)
		}
	}
	return err
}

// scale enlarges an event to a peak. With an error, the design lacks only its shape.
func (t *Technique) scale(e Event, T hydro.ReturnPeriod, peak float64) (Design, error) {
	factor := peak / e.PeakM3S
	d := Design{ReturnPeriod: T, PeakM3S: peak, VolumeHM3: factor * e.DirectHM3, RiseDays: e.RiseDays}
	if !(e.RiseHM3 > 0 && e.FallHM3 > 0) {
		err := d.drawGamma()
		return d, err
	}
	d.RiseHM3, d.FallHM3, d.FallDays = factor*e.RiseHM3, factor*e.FallHM3, e.FallDays
	d.VolumeHM3 = d.RiseHM3 + d.FallHM3
	if e.DirectM3S == nil {
		err := t.drawLimbs(&d)
		return d, err
	}
	for day, q := range e.DirectM3S {
		d.Days, d.M3S = append(d.Days, float64(day)), append(d.M3S, factor*q)
	}
	return d, nil
}

// firstKnown is the first positive value, or 0.
func firstKnown(values ...float64) float64 {
	for _, v := range values {
		if v > 0 {
			return v
		}
	}
	return 0
}
