package chart

import (
	"fmt"
	"slices"

	"github.com/isoyeta/isoyeta/internal/hydro/flood"
	"github.com/isoyeta/isoyeta/internal/locale"
)

// PeakVolume draws floods and the relation fitted to them, on logarithmic axes.
func PeakVolume(title string, events []flood.Event, relation flood.PeakVolume, lang locale.Lang) Chart {
	floods := Series{Name: lang.T("Recorded floods"), Mark: Dots}
	for _, e := range events {
		if e.DirectHM3 > 0 && e.PeakM3S > 0 {
			floods.X, floods.Y = append(floods.X, e.DirectHM3), append(floods.Y, e.PeakM3S)
		}
	}
	least, most := slices.Min(floods.X), slices.Max(floods.X)
	return Chart{
		Title: title,
		X:     Axis{Label: lang.T("Direct volume (hm³)"), Log: true},
		Y:     Axis{Label: lang.T("Direct peak (m³/s)"), Log: true},
		Series: []Series{floods, {
			Name: fmt.Sprintf("Q = %.4g V^%.3f, R² %.2f", relation.PeakAt(1), relation.Slope, relation.R2), Color: 1,
			X: []float64{least, most}, Y: []float64{relation.PeakAt(least), relation.PeakAt(most)},
		}},
	}
}
