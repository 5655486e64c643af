package flood

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// smallestBasinKM2 is the area above which the selected-probability technique holds.
const smallestBasinKM2 = 10

// lognormalPair has ln peak and ln volume jointly normal.
type lognormalPair struct {
	PeakMean    float64 `json:"mean_ln_peak"`
	PeakSD      float64 `json:"sd_ln_peak"`
	VolumeMean  float64 `json:"mean_ln_volume"`
	VolumeSD    float64 `json:"sd_ln_volume"`
	Correlation float64 `json:"correlation"`
}

func fitLognormalPair(events []Event) (p lognormalPair) {
	peaks, volumes := regional.Logs(column(events, peakOf)), regional.Logs(column(events, volumeOf))
	p.PeakMean, p.PeakSD = stat.MeanStdDev(peaks, nil)
	p.VolumeMean, p.VolumeSD = stat.MeanStdDev(volumes, nil)
	p.Correlation = stat.Correlation(peaks, volumes, nil)
	return p
}

// at solves P(Q > q and V > v) = 1/T and P(V > v | Q > q) = probability, which needs probability·T > 1.
func (p lognormalPair) at(T hydro.ReturnPeriod, probability float64) (peak, volume float64) {
	normal, rho := distuv.UnitNormal, clamp(p.Correlation, -0.9999, 0.9999)
	zq := -normal.Quantile(1 / (probability * float64(T)))
	zv := bisect(-12, 12, func(zv float64) float64 {
		both := quad.Fixed(func(z float64) float64 {
			return normal.Prob(z) * normal.CDF((rho*z-zv)/math.Sqrt(1-rho*rho))
		}, zq, max(zq, 0)+7, 600, nil, 0)
		return 1/float64(T) - both
	})
	return math.Exp(p.PeakMean + p.PeakSD*zq), math.Exp(p.VolumeMean + p.VolumeSD*zv)
}

// selected is the technique of Hiemstra and Francis (1979).
func (s Site) selected(t *Technique, periods hydro.Periods) error {
	events, err := s.sample(minJointYears, locale.T("peaks and volumes"), peakOf, volumeOf)
	if err != nil {
		return err
	} else if s.AreaKM2 > 0 && s.AreaKM2 <= smallestBasinKM2 {
		return note.Errorf("needs a basin above %d km²; this one has %g", smallestBasinKM2, s.AreaKM2)
	}
	pair, worst := fitLognormalPair(events), s.worstOf(events)
	if !(min(pair.PeakSD, pair.VolumeSD) > 1e-9) {
		return note.Errorf("needs peaks and volumes that vary from year to year")
	} else if !(s.AreaKM2 > 0) {
		t.Notes.Addf(note.Assumed, "it holds for basins above %d km², and this one's area is not given", smallestBasinKM2)
	}
	t.Years, t.Model = len(events), pair
	t.Basis = fmt.Sprintf("lognormal peaks and volumes, correlation %.2f; p is the chance that a flood above the peak also exceeds the volume; "+
		"* marks the volume-to-peak ratio nearest that of %d", pair.Correlation, worst.Year)
	unlikeness := func(d Design) float64 { return math.Abs(d.VolumeHM3/d.PeakM3S - worst.DirectHM3/worst.PeakM3S) }
	for _, T := range periods {
		nearest := -1
		for _, probability := range []float64{0.75, 0.5, 0.25} {
			if probability*float64(T) <= 1 {
				t.Notes.Addf(note.NotComputed, "p = %g needs a return period above %.3g years", probability, 1/probability)
				continue
			}
			d := Design{ReturnPeriod: T, Probability: probability, RiseDays: firstKnown(s.RiseDays, worst.RiseDays, s.meanTime(riseTimeOf))}
			d.PeakM3S, d.VolumeHM3 = pair.at(T, probability)
			err = cmp.Or(d.drawGamma(), err)
			if nearest < 0 || unlikeness(d) < unlikeness(t.Designs[nearest]) {
				nearest = len(t.Designs)
			}
			t.Designs = append(t.Designs, d)
		}
		if nearest >= 0 {
			t.Designs[nearest].LikeWorst = true
		}
	}
	return err
}
