package flood

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/storm"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

const reductionDays = 10

// reductionCurve is r(d) = (1 + B (d − PeakDays))^−N, the highest d-day mean flow over the peak.
type reductionCurve struct {
	B float64 `json:"b"`
	N float64 `json:"n"`
	// PeakDays is 0 for instantaneous peaks and 1 for daily means, whose r(1) is 1 by definition.
	PeakDays float64   `json:"peak_duration_d"`
	Ratios   []float64 `json:"observed_ratios"` // for 1, 2, … days
}

func (c reductionCurve) at(days int) float64 {
	return math.Pow(1+c.B*(float64(days)-c.PeakDays), -c.N)
}

// fitReductionCurve is by least squares on the ratios.
func fitReductionCurve(ratios []float64, peakDays float64) reductionCurve {
	curve := func(x []float64) reductionCurve { // the limits stop B → 0, N → ∞, which is an exponential
		return reductionCurve{math.Exp(clamp(x[0], -9, 9)), math.Exp(clamp(x[1], -12, 12)), peakDays, ratios}
	}
	best, _ := minimise(func(x []float64) (sum float64) {
		c := curve(x)
		for i, r := range ratios {
			sum += math.Pow(100*(r-c.at(i+1)), 2)
		}
		return sum
	}, []float64{-1, -1})
	return curve(best)
}

type reductionModel struct {
	Peaks              frequency.Fit   `json:"peaks"`
	Volumes            *frequency.Fit  `json:"direct_volumes,omitempty"`
	Curve              *reductionCurve `json:"curve,omitempty"`
	ConcentrationHours float64         `json:"concentration_time_h,omitzero"`
}

// concentrationHours is Kirpich's time, for a slope in m/m.
func concentrationHours(channelKM, slope float64) float64 {
	return storm.NewChannel([]storm.Reach{{LengthM: 1000 * channelKM, Slope: slope}}).KirpichHours
}

// drawTriangle has tp = √tc + 0.6 tc and tb = 2.67 tp, in hours.
func (d *Design) drawTriangle(concentrationHours float64) {
	d.RiseDays = (math.Sqrt(concentrationHours) + 0.6*concentrationHours) / 24
	d.FallDays = 1.67 * d.RiseDays
	d.RiseHM3, d.FallHM3 = dayHM3*d.PeakM3S*d.RiseDays/2, dayHM3*d.PeakM3S*d.FallDays/2
	d.VolumeHM3 = d.RiseHM3 + d.FallHM3
	d.Days, d.M3S = []float64{0, d.RiseDays, d.RiseDays + d.FallDays}, []float64{0, d.PeakM3S, 0}
}

// reduction is the technique of the Flood Studies Report (NERC, 1975), with a triangle for a hydrograph.
func (s Site) reduction(t *Technique, periods hydro.Periods) error {
	var m reductionModel
	peaks, what := s.directPeaks(), locale.T("direct peaks")
	if t.BaseFlow = s.Daily.M3S != nil || len(peaks) == 0; t.BaseFlow { // the ratios are of whole flows
		peaks, what = s.Peaks, locale.T("annual peaks")
	}
	law, err := s.fit(what, peaks)
	if err != nil {
		return err
	}
	m.Peaks, m.Curve = law, s.reductionCurve(t)
	if s.ChannelKM > 0 && s.ChannelSlope > 0 {
		m.ConcentrationHours = concentrationHours(s.ChannelKM, s.ChannelSlope)
	}
	if volumes, err := s.fit(locale.T("volumes"), column(having(s.Events, volumeOf), volumeOf)); err == nil {
		m.Volumes = &volumes
	}
	t.doubt(what, m.Peaks)
	t.Years, t.Model, t.Basis = len(peaks), m, m.basis()
	for _, T := range periods {
		if peak := m.Peaks.At(T); t.positive(T, peak) {
			t.add(m.design(t, T, peak), peaks)
		}
	}
	curve := locale.T("daily flows of 5 years for the d-day means")
	triangle := locale.T("the main channel's length and slope ({channel_length}, {channel_slope}) for the triangle")
	switch {
	case m.Curve == nil && m.ConcentrationHours == 0:
		return note.Errorf("needs %s, and %s", curve, triangle)
	case m.Curve == nil:
		return note.Errorf("needs %s", curve)
	case m.ConcentrationHours == 0:
		return note.Errorf("needs %s", triangle)
	}
	return nil
}

func (m reductionModel) basis() string {
	text := "peaks from " + lawName(m.Peaks)
	if c := m.Curve; c != nil && c.PeakDays > 0 {
		text += fmt.Sprintf("; r(d) = (1 + %.3g (d − 1))^−%.3g", c.B, c.N)
	} else if c != nil {
		text += fmt.Sprintf("; r(d) = (1 + %.3g d)^−%.3g", c.B, c.N)
	}
	if m.ConcentrationHours > 0 {
		text += fmt.Sprintf("; a triangle from Kirpich's time of %.3g hours", m.ConcentrationHours)
	}
	return text
}

func (m reductionModel) design(t *Technique, T hydro.ReturnPeriod, peak float64) Design {
	d := Design{ReturnPeriod: T, PeakM3S: peak}
	if m.Volumes != nil {
		d.FittedHM3 = max(0, m.Volumes.At(T))
	}
	if m.Curve != nil {
		for days := 1; days <= reductionDays; days++ {
			d.MeanM3S = append(d.MeanM3S, peak*m.Curve.at(days))
		}
	}
	if m.ConcentrationHours > 0 {
		if d.drawTriangle(m.ConcentrationHours); d.VolumeHM3 < 0.75*d.FittedHM3 {
			t.Notes.Addf(note.Underestimate, "the triangle holds less than three quarters of the volume fitted to the recorded floods; do not size storage with it")
		}
	}
	return d
}

// reductionCurve compares d-day flows with the peaks of the same years. It is nil if there are too few.
func (s Site) reductionCurve(t *Technique) *reductionCurve {
	series, years := t.annualMeans(s.Daily, reductionDays)
	sums, peaks, used := make([]float64, reductionDays), 0.0, 0
	for i, year := range years {
		peak, known := s.PeakOfYear[year]
		if s.PeakOfYear == nil {
			peak = series[0][i]
		} else if !known {
			continue
		}
		peaks, used = peaks+peak, used+1
		for d := range sums {
			sums[d] += series[d][i]
		}
	}
	if used < minYears || peaks == 0 {
		return nil
	}
	floats.Scale(1/peaks, sums)
	peakDays := 0.0
	if sums[0] > 0.995 { // the peaks are daily means, whatever they are called
		peakDays = 1
	}
	if sums[0] > 1.005 {
		t.Notes.Addf(note.DoubtfulValue, "the annual peaks are on average lower than the highest daily flows; check that both are of one gauge and unit")
	}
	curve := fitReductionCurve(sums, peakDays)
	return &curve
}
