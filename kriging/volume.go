package kriging

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// A map of medians that keeps this share of the stations' total stays one, since it needs no variance and so is faster.
	enoughVolume    = 0.95
	largestMeanGain = 4
)

// keepVolume makes the estimate a mean where medians would lose part of the total, as they do on a map of showers.
// Transformed values are seldom quite normal, so the variance in the mean's formula is scaled until the estimates
// at left-out stations add up to what those measured.
func (m *Model) keepVolume(ctx context.Context) error {
	var total, medians, means float64
	variance := m.choice.Variogram.Gamma(medianSpacing(m.network.at, 2), 0)
	for i, value := range m.observed.values {
		total, medians, means = total+m.network.sites[i].Value, medians+m.back.quantile(value), means+m.back.mean(value, variance)
	}
	flat := m.choice.Variogram.flat()
	if !flat && medians > (1+enoughVolume)/2*means { // too smooth to lose much: spare the cross-validation
		return nil
	}
	left, err := m.leaveSitesOut(ctx)
	if err != nil {
		return err
	}
	volume := func(gain float64) (sum float64) {
		for _, site := range left {
			sum += m.back.mean(site.mean, gain*site.variance)
		}
		return sum
	}
	if kept := volume(0) / total; !(kept < enoughVolume || flat && kept < 1) {
		return nil
	}
	low, high := 0.0, float64(largestMeanGain)
	for range 30 {
		if middle := (low + high) / 2; volume(middle) < total {
			low = middle
		} else {
			high = middle
		}
	}
	m.choice.MeanGain, m.back.meanGain = high, high
	return nil
}

// mean is that of the lognormal law, or of the square of a normal one whose negative part counts as 0.
func (b backTransform) mean(centre, variance float64) float64 {
	switch {
	case variance == 0 || b.transform == TransformNone:
		return b.quantile(centre)
	case b.transform == TransformLog:
		return b.quantile(centre + variance/2)
	}
	sd := math.Sqrt(variance)
	return b.quantile(math.Sqrt(max(0, (centre*centre+variance)*distuv.UnitNormal.CDF(centre/sd)+centre*sd*distuv.UnitNormal.Prob(centre/sd))))
}

// estimate is the median, or the mean if the model takes that. It stays within the interval.
func (b backTransform) estimate(centre, variance float64) float64 {
	if b.meanGain == 0 {
		return b.quantile(centre)
	}
	return min(b.mean(centre, b.meanGain*variance), b.quantile(centre+z90*math.Sqrt(variance)))
}
