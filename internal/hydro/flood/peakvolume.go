package flood

import (
	"math"

	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// PeakVolume is log10 Qp = Intercept + Slope·log10 Vt, of direct runoff. A linear basin has a slope of 1.
type PeakVolume struct {
	Intercept     float64 `json:"intercept"`
	Slope         float64 `json:"slope"`
	R2            float64 `json:"r2"`
	StandardError float64 `json:"standard_error_log10"`
	N             int     `json:"n"`
}

// PeakVolume fits the relation by least squares (Rogers, 1979), or says what it lacks.
func (s Site) PeakVolume() (PeakVolume, error) {
	events, err := s.sample(minYears, locale.T("peaks and volumes"), peakOf, volumeOf)
	if err != nil {
		return PeakVolume{}, err
	}
	peaks := column(events, func(e Event) float64 { return math.Log10(e.PeakM3S) })
	volumes := column(events, func(e Event) float64 { return math.Log10(e.DirectHM3) })
	m, err := regional.Regress(peaks, []regional.Column{{Name: "volume", Values: volumes}}, true)
	if err != nil {
		return PeakVolume{}, note.Errorf("needs floods that vary: %v", err)
	}
	return PeakVolume{m.Coefficients[0], m.Coefficients[1], m.R2, m.StandardError, m.N}, nil
}

// PeakAt is the direct peak that goes with a direct volume.
func (p PeakVolume) PeakAt(hm3 float64) float64 {
	return math.Pow(10, p.Intercept+p.Slope*math.Log10(hm3))
}
