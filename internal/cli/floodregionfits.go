package cli

import (
	"fmt"
	"slices"

	"github.com/isoyeta/isoyeta/internal/chart"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/locale"
)

type regionGrowth struct {
	regional.Growth
	GEVConvention string             `json:"gev_convention"`
	Factors       []float64          `json:"growth_factors"`
	Law           *regional.PowerLaw `json:"mean_from_area,omitempty"`
	SiteM3S       []float64          `json:"site_m3s,omitempty"`
}

type regionIndexFlood struct {
	regional.IndexFlood
	Ratios  []regional.Ratio   `json:"ratios"`
	Law     *regional.PowerLaw `json:"index_from_area,omitempty"`
	SiteM3S []float64          `json:"site_m3s,omitempty"`
}

// regionAreas pairs the areas that are known with a value of each gauge.
func regionAreas(all []*regionGauge, value func(*regionGauge) float64) (areas, values []float64) {
	for _, g := range all {
		if g.AreaKM2.Known() {
			areas, values = append(areas, float64(g.AreaKM2)), append(values, value(g))
		}
	}
	return areas, values
}

// atSite scales ratios by a law's value at --area, if there are both.
func (cmd *floodRegionCommand) atSite(r *regionResult, law *regional.PowerLaw, ratios []float64) (floods []float64) {
	if cmd.Area == nil || law == nil {
		return nil
	}
	if *cmd.Area < law.SmallestKM2 || *cmd.Area > law.LargestKM2 {
		r.warnf("the site's %g km² lie outside the gauges' %g to %g km²", *cmd.Area, law.SmallestKM2, law.LargestKM2)
	}
	for _, ratio := range ratios {
		floods = append(floods, ratio*law.At(*cmd.Area))
	}
	return floods
}

func (cmd *floodRegionCommand) stationYear(r *regionResult) (err error) {
	used, s := r.used(), &r.StationYear
	if s.Growth, err = regional.FitGrowth(regionSeries(used), frequency.Family(cmd.Distribution), cmd.Estimator); err != nil {
		return err
	}
	s.GEVConvention = frequency.GEVConvention
	for _, flag := range s.Fit.Flags {
		r.warnf("growth curve (%s): %s", chart.FitName(s.Fit, locale.English), flag)
	}
	for _, T := range r.ReturnPeriods {
		s.Factors = append(s.Factors, s.At(T))
	}
	if longest := slices.Max(r.ReturnPeriods); longest > frequency.LongestSupported(s.N) {
		r.warnf("a return period of %g years is far beyond the %d station-years pooled", longest, s.N)
	}
	law, err := regional.FitPowerLaw(regionAreas(used, func(g *regionGauge) float64 { return g.series.Mean() }))
	if err != nil {
		r.Lacking["area_law"] = err.Error() + "; --stations gives the areas"
		if cmd.Area != nil {
			return usageError("--area: " + r.Lacking["area_law"])
		}
		return nil
	}
	if lost := regionFilter(used, func(g *regionGauge) bool { return !g.AreaKM2.Known() }); len(lost) > 0 {
		r.warnf("the laws of area leave out the gauges with no area: %s", regionList(regionIDs(lost)))
	}
	if law.R2 < 0.5 || law.Exponent <= 0 {
		r.warnf("area explains these gauges' mean floods badly (exponent %.2f, R² %.2f); do not rely on it at a site", law.Exponent, law.R2)
	}
	s.Law, s.SiteM3S = &law, cmd.atSite(r, &law, s.Factors)
	return nil
}

func (cmd *floodRegionCommand) indexFlood(r *regionResult) error {
	used := r.used()
	fit, err := regional.FitIndexFlood(regionSeries(used))
	if err != nil {
		r.Lacking["index_flood"] = fmt.Sprintf("no index flood: %v", err)
		return nil
	}
	f := &regionIndexFlood{IndexFlood: fit}
	index := map[string]float64{}
	var outside []string
	for _, g := range fit.Gauges {
		if g.Inside {
			index[g.ID] = g.Index
		} else {
			outside = append(outside, g.ID)
		}
	}
	if outside != nil {
		r.warnf("the index flood leaves out the gauges outside Dalrymple's band: %s", regionList(outside))
	}
	var ratios []float64
	for _, T := range r.ReturnPeriods {
		f.Ratios, ratios = append(f.Ratios, fit.At(T)), append(ratios, fit.At(T).Value)
	}
	if !slices.IsSorted(ratios) {
		r.warnf("the index-flood ratios fall where T grows, because other gauges or the fitted line take over; prefer the station-year curve")
	}
	inside := regionFilter(used, func(g *regionGauge) bool { return index[g.ID] > 0 })
	if law, err := regional.FitPowerLaw(regionAreas(inside, func(g *regionGauge) float64 { return index[g.ID] })); err == nil {
		f.Law = &law
	} else if r.StationYear.Law != nil {
		r.Lacking["index_law"] = "no index at a site: " + err.Error()
	}
	f.SiteM3S, r.IndexFlood = cmd.atSite(r, f.Law, ratios), f
	return nil
}
