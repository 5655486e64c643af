package rainmap

import (
	"context"

	"github.com/isoyeta/isoyeta/internal/hydro/lmoments"
	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
)

// Regional is how alike the stations' series of 1-day maxima are, by Hosking and Wallis's measures.
type Regional struct {
	Stations      int           `json:"stations"`
	CV            output.Number `json:"l_cv"`
	Skew          output.Number `json:"l_skewness"`
	Kurtosis      output.Number `json:"l_kurtosis"`
	Heterogeneity output.Series `json:"heterogeneity"` // H1, H2 and H3
	Critical      output.Number `json:"critical_discordancy"`
	Discordant    []string      `json:"discordant"`
}

// compareRecords measures discordancy and heterogeneity, on the complete years. Neither changes a depth.
func (r *regionalBuilder) compareRecords(ctx context.Context) error {
	var records []lmoments.Ratios
	var members []int
	for i, s := range r.screened {
		if s.Years != nil {
			records, members = append(records, lmoments.Of(rainfall.Series(s.Years, 1))), append(members, i)
		}
	}
	if len(records) < lmoments.FewestSites {
		return nil
	}
	a, critical := lmoments.Average(records), lmoments.CriticalDiscordancy(len(records))
	r.Regional = &Regional{len(records), output.Round(a.CV), output.Round(a.Skew), output.Round(a.Kurtosis), nil, output.Round(critical), []string{}}
	for _, h := range lmoments.MeasureHeterogeneity(records).H {
		r.Regional.Heterogeneity = append(r.Regional.Heterogeneity, output.Round(h))
	}
	for k, d := range lmoments.Discordancy(records) {
		s, own := &r.Stations[members[k]], records[k]
		if s.Discordancy = d; d > critical {
			r.Regional.Discordant = append(r.Regional.Discordant, s.ID)
			r.found[members[k]].Addf(note.UnlikeOthers, "discordant (D = %.2f, over %.2f), with an L-CV of %.2f and an L-skewness of %.2f; kept, since one true storm can do that",
				d, critical, own.CV, own.Skew)
		}
	}
	return ctx.Err()
}

// Describe gives the figures in words.
func (r *Regional) Describe() locale.Text {
	h, verdict := output.Floats(r.Heterogeneity), locale.T("acceptably homogeneous")
	if h[0] >= 2 {
		verdict = locale.T("heterogeneous, which pooling by distance allows for")
	} else if h[0] >= 1 {
		verdict = locale.T("possibly heterogeneous")
	}
	return locale.T("%d series: L-CV %.3f, L-skewness %.3f, L-kurtosis %.3f; heterogeneity H1 = %.2f, H2 = %.2f, H3 = %.2f: %s; stations with a discordancy over %.2f: %d",
		r.Stations, float64(r.CV), float64(r.Skew), float64(r.Kurtosis), h[0], h[1], h[2], verdict, float64(r.Critical), len(r.Discordant))
}
