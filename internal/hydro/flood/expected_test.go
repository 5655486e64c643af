package flood

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/hydrograph"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

type quantities = map[string]float64

func referenceSites(t *testing.T) map[string]Site {
	sites := map[string]Site{}
	for _, row := range testenv.Table(t, "data/floods/gauges.csv") {
		sites[row["station_id"]] = Site{AreaKM2: row.Float(t, "area_km2"), ChannelKM: row.Float(t, "channel_length_km"), ChannelSlope: row.Float(t, "channel_slope")}
	}
	for _, row := range testenv.Table(t, "data/floods/hydrograph_features.csv") {
		cell := func(name string) float64 {
			if row[name] == "" {
				return math.NaN()
			}
			return row.Float(t, name)
		}
		s := sites[row["station_id"]]
		s.Events = append(s.Events, Event{Year: int(cell("year")), DirectHM3: cell("volume_direct_hm3"), Features: hydrograph.Features{
			PeakM3S: cell("peak_direct_m3s"), RiseHM3: cell("volume_rise_hm3"), FallHM3: cell("volume_fall_hm3"),
			RiseDays: cell("time_to_peak_d"), FallDays: cell("recession_time_d"),
		}})
		sites[row["station_id"]] = s
	}
	return sites
}

func designQuantities(d Design) quantities {
	return quantities{"peak_direct_m3s": d.PeakM3S, "volume_direct_hm3": d.VolumeHM3, "volume_rise_hm3": d.RiseHM3, "volume_fall_hm3": d.FallHM3}
}

func atSite(t *testing.T, s Site, name string, T hydro.ReturnPeriod) quantities {
	last, _ := strconv.ParseFloat(name[strings.LastIndexAny(name, "_p")+1:], 64) // the number that ends a case's name
	switch kind, _, _ := strings.Cut(name, "_"); kind {
	case "logistic":
		pair := slices.Index([]string{"logistic_qp_vt", "logistic_qp_vp", "logistic_qp_vd", "logistic_vp_vd"}, name)
		l := s.Design(hydro.Periods{T}, "bivariate")[0].Model.(jointModel).Pairs[pair]
		x, y := l.x.(frequency.Gumbel), l.y.(frequency.Gumbel)
		return quantities{"u_x": x.Location, "alpha_x": x.Scale, "u_y": y.Location, "alpha_y": y.Scale, "m": l.M, "log_likelihood": l.LogLikelihood}
	case "joint":
		result := s.Design(hydro.Periods{T}, "bivariate")[0]
		d, w := result.Designs[0], result.Model.(jointModel).Weights
		return quantities{
			"w_qp": w[0], "w_vt": w[1], "w_vp": w[2], "w_vd": w[3],
			"peak_direct_m3s": d.PeakM3S, "volume_direct_hm3": d.VolumeHM3, "volume_rise_hm3": d.JointRiseHM3, "volume_fall_hm3": d.JointFallHM3,
		}
	case "selected":
		result := s.Design(hydro.Periods{T}, "selected")[0]
		if at := slices.IndexFunc(result.Designs, func(d Design) bool { return d.Probability == last }); at >= 0 {
			return designQuantities(result.Designs[at])
		}
		return quantities{"rho": result.Model.(lognormalPair).Correlation}
	case "triangle":
		result := s.Design(hydro.Periods{T}, "reduction")[0]
		m := result.Model.(reductionModel)
		all := designQuantities(m.design(&result, T, last))
		all["tc_h"], all["tp_h"] = m.ConcentrationHours, 24*result.Designs[0].RiseDays
		return all
	case "scale":
		event := s.Events[slices.IndexFunc(s.Events, func(e Event) bool { return strings.Contains(name, fmt.Sprint(e.Year)) })]
		event.RiseDays, event.FallDays = firstKnown(event.RiseDays, 1), firstKnown(event.FallDays, 1)
		d, err := new(Technique).scale(event, T, last)
		if err != nil {
			t.Error(err)
		}
		return designQuantities(d)
	}
	return nil
}

func TestAtSiteReference(t *testing.T) {
	sites, done := referenceSites(t), map[string]quantities{}
	for _, row := range testenv.Table(t, "expected/floods/at_site.csv") {
		T, key := hydro.ReturnPeriod(100), row["case"]+row["station_id"]+row["return_period_yr"]
		if row["return_period_yr"] != "" {
			T = row.Period(t, "return_period_yr")
		}
		if done[key] == nil {
			done[key] = atSite(t, sites[row["station_id"]], row["case"], T)
		}
		row.Among(t, done[key], row["quantity"])
	}
}

func TestConstructedReference(t *testing.T) {
	flows := []float64{12, 10, 40, 210, 150, 80, 45, 28, 22, 19, 30, 18}
	events, _ := oneYear(flows...).Events()
	e := events[0]
	var blocks Design
	falling := dailyFlows([]float64{1000, 850, 720, 620, 540})
	blocks.drawBlocks(arrange(falling, growthSides(nil, 0, 5)))
	curve := fitReductionCurve([]float64{0.78, 0.62, 0.52, 0.45, 0.40}, 0)
	gamma := Design{PeakM3S: 2332, VolumeHM3: 420, RiseDays: 2}
	a, _ := gammaExponent(2332, 420, 2)
	if err := gamma.drawGamma(); err != nil {
		t.Fatal(err)
	}
	cases := map[string]quantities{
		"event_extraction": {
			"peak_direct_m3s": e.PeakM3S, "time_to_peak_d": e.RiseDays, "recession_time_d": e.FallDays,
			"volume_rise_hm3": e.RiseHM3, "volume_fall_hm3": e.FallHM3, "volume_base_hm3": e.BaseHM3,
		},
		"n_day_maximum":         {},
		"institute_alternating": {"volume_hm3": blocks.VolumeHM3},
		"reduction_curve":       {"B": curve.B, "N": curve.N},
		"gamma_shape":           {"a": a, "volume_rise_hm3": gamma.RiseHM3},
	}
	for i, mean := range highestMeans(flows, 5) {
		cases["n_day_maximum"][fmt.Sprintf("mean_%d_day_m3s", i+1)] = mean
		cases["institute_alternating"][fmt.Sprintf("flow_day_%d_m3s", i+1)] = blocks.M3S[2*i]
	}
	for _, row := range testenv.Table(t, "expected/floods/constructed.csv") {
		row.Among(t, cases[row["case"]], row["quantity"])
	}
}

func TestPeakVolumeReference(t *testing.T) {
	s := referenceSites(t)["san_ignacio"]
	p, err := s.PeakVolume()
	if err != nil {
		t.Fatal(err)
	}
	// The standardised form, which the product does not report, differs only in its slope and its spurious R².
	ratios := column(s.Events, func(e Event) float64 { return math.Log10(e.PeakM3S / e.DirectHM3 / e.DirectHM3) })
	volumes := column(s.Events, func(e Event) float64 { return math.Log10(e.DirectHM3) })
	standardised, _ := regional.Regress(ratios, []regional.Column{{Name: "volume", Values: volumes}}, true)
	cases, rows := map[string]quantities{
		"peak_volume_order_0": {"intercept": p.Intercept, "slope": p.Slope, "r2": p.R2},
		"peak_volume_order_2": {"intercept": p.Intercept, "slope": p.Slope - 2, "r2": standardised.R2},
	}, 0
	for _, row := range testenv.Table(t, "expected/floods/regressions.csv") {
		if strings.HasPrefix(row["case"], "peak_volume") {
			row.Among(t, cases[row["case"]], row["quantity"])
			rows++
		}
	}
	if rows != 6 {
		t.Errorf("compared %d rows", rows)
	}
}

func TestEveryReferenceGaugeGivesSoundHydrographs(t *testing.T) {
	for id, s := range referenceSites(t) {
		t.Run(id, func(t *testing.T) { checkTechniques(t, s.Design(hydro.Periods{1.01, 2, 100, 1e6})) })
	}
}

// The values are SciPy 1.10's, by BFGS for the GEV and by L-BFGS-B from 60 random starts for the mixture.
func TestOtherMarginsReachSciPysMaximum(t *testing.T) {
	s := referenceSites(t)["jaina"]
	for family, want := range map[frequency.Family][2]float64{frequency.FamilyGEV: {4.146925, -179.50938}, frequency.FamilyMixedGumbel: {4.94717, -176.79263}} {
		s.Margins = family
		if got := s.Design(hydro.Periods{100}, "bivariate")[0].Model.(jointModel).Pairs[0]; !near(got.M, want[0], 1e-3) || !near(got.LogLikelihood, want[1], 1e-6) {
			t.Errorf("%s: got %+v, want %v", family, got, want)
		}
	}
}
