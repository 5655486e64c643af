package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/hydro/envelope"
	"github.com/isoyeta/isoyeta/internal/network/river"
	"github.com/isoyeta/isoyeta/internal/output"
)

type envelopeResult struct {
	AreaKM2        *float64                                `json:"site_area_km2,omitempty"`
	Published      []publishedEnvelope                     `json:"published,omitempty"`
	Envelopes      []siteEnvelope                          `json:"envelopes,omitempty"`
	Matthai        *siteMatthai                            `json:"matthai,omitempty"`
	Crippen        *siteCrippen                            `json:"crippen,omitempty"`
	History        map[envelope.Formula][]envelope.Control `json:"history,omitempty"`
	Scenarios      []siteProjection                        `json:"scenarios,omitempty"`
	ReturnPeriods  []float64                               `json:"return_periods,omitempty"`
	ByReturnPeriod []siteEnvelope                          `json:"by_return_period,omitempty"`
	MaximumStation []networkLaw                            `json:"maximum_station,omitempty"`
	Gauges         []envelopeGauge                         `json:"gauges,omitempty"`
	Lacking        []lackingAnalysis                       `json:"not_computed"`
	Warnings       []string                                `json:"warnings"`
}

// atSite is a curve's flood at --area, if there is one.
type atSite struct {
	SiteM3S *float64 `json:"site_flood_m3s,omitempty"`
}

type siteEnvelope struct {
	ReturnPeriod float64 `json:"return_period,omitempty"`
	envelope.Envelope
	atSite
}

type siteMatthai struct {
	envelope.Matthai
	atSite
}

type siteCrippen struct {
	envelope.Crippen
	atSite
}

type siteProjection struct {
	envelope.Projection
	LinearM3S *float64 `json:"linear_site_flood_m3s,omitempty"`
	PowerM3S  *float64 `json:"power_site_flood_m3s,omitempty"`
}

type networkLaw struct {
	envelope.MaximumStation
	Quantiles []networkQuantile `json:"quantiles"`
}

type networkQuantile struct {
	ReturnPeriod float64 `json:"return_period"`
	Coefficient  float64 `json:"coefficient"`
	atSite
}

type lackingAnalysis struct {
	Analysis string `json:"analysis"`
	Reason   string `json:"reason"`
}

func (r *envelopeResult) warnf(format string, args ...any) {
	if w := fmt.Sprintf(format, args...); !slices.Contains(r.Warnings, w) {
		r.Warnings = append(r.Warnings, w)
	}
}

func (r *envelopeResult) warnOfGauges(problem string, ids []string) {
	if len(ids) > 0 {
		r.warnf("%s: %s", problem, strings.Join(ids, ", "))
	}
}

func (r *envelopeResult) lacks(analysis string, reason any) {
	if l := (lackingAnalysis{analysis, fmt.Sprint(reason)}); !slices.Contains(r.Lacking, l) {
		r.Lacking = append(r.Lacking, l)
	}
}

func (r *envelopeResult) site(flood func(areaKM2 float64) float64) atSite {
	if r.AreaKM2 == nil {
		return atSite{}
	}
	q := flood(*r.AreaKM2)
	if err := envelope.Check(q, *r.AreaKM2); err != nil {
		r.warnf("a curve that gives an impossible flood at the site is left blank there")
		return atSite{}
	}
	return atSite{&q}
}

func (r *envelopeResult) siteOf(f envelope.Formula, coefficient float64) atSite {
	return r.site(func(area float64) float64 { return f.Flood(coefficient, area) })
}

func (r *envelopeResult) analyse(read []river.Gauge, horizon *int) error {
	if err := r.takeGauges(read); err != nil {
		return err
	}
	var peaks, floods []envelope.Flood
	undated := 0
	for _, g := range r.Gauges {
		if peaks = append(peaks, g.peaks...); g.Record != nil {
			floods = append(floods, *g.Record)
			if g.Record.Year == 0 {
				undated++
			}
		}
	}
	if len(floods) == 0 {
		r.lacks("observed envelopes, history and scenarios", "they need record floods or annual peaks")
	} else {
		floods = append(floods, peaks...)
		if err := r.addObserved(floods); err != nil {
			return err
		}
		r.addHistory(floods, undated)
		if err := r.addScenarios(floods, horizon); err != nil {
			return err
		}
	}
	r.addMaximumStation(peaks)
	return r.addReturnPeriods()
}

// regional finds each formula's envelope, and warns of what weakens it.
func (r *envelopeResult) regional(floods []envelope.Flood, T float64) (all []siteEnvelope, err error) {
	for _, f := range envelope.Formulas() {
		e, err := envelope.Regional(f, floods)
		if err != nil {
			return nil, err
		}
		all = append(all, siteEnvelope{T, e, r.site(e.Flood)})
		g := r.gauge(e.Control.Gauge)
		if len(g.Flags) > 0 {
			r.warnf("gauge %s controls an envelope, and its file flags it: %s", g.ID, strings.Join(g.Flags, ", "))
		}
		if T == 0 && strings.HasPrefix(g.RecordSource, "reconstructed") {
			r.warnf("gauge %s controls an envelope with a reconstructed flood", g.ID)
		}
		if f == envelope.FrancouRodier && e.Control.Coefficient > envelope.ImplausibleK {
			r.warnf("gauge %s has a Francou-Rodier K above 7, beyond the world's records; check its flow, area and units", g.ID)
		}
		if a := r.AreaKM2; a != nil && (*a < e.SmallestKM2 || *a > e.LargestKM2) {
			r.warnf("the site's area is outside those of the gauges, %s to %s km²; its floods are extrapolated", output.FormatNumber(e.SmallestKM2), output.FormatNumber(e.LargestKM2))
		}
	}
	return all, nil
}

func (r *envelopeResult) gauge(id string) envelopeGauge {
	return r.Gauges[slices.IndexFunc(r.Gauges, func(g envelopeGauge) bool { return g.ID == id })]
}

func (r *envelopeResult) addObserved(floods []envelope.Flood) (err error) {
	if r.Envelopes, err = r.regional(floods, 0); err != nil {
		return err
	}
	if m, err := envelope.FitMatthai(floods); err != nil {
		r.lacks("Matthai", err)
	} else if r.Matthai = (&siteMatthai{m, r.site(m.Flood)}); m.B <= 0 {
		r.warnf("Matthai's curve falls as area grows; these gauges do not support it")
	}
	c, err := envelope.FitCrippen(floods)
	if err != nil {
		r.lacks("Crippen", err)
		return nil
	}
	r.Crippen = &siteCrippen{c, r.site(c.Flood)}
	if e := r.Envelopes[0]; !c.Rises(e.SmallestKM2) || !c.Rises(e.LargestKM2) || r.AreaKM2 != nil && !c.Rises(*r.AreaKM2) {
		r.warnf("part of Crippen's curve falls as area grows; these gauges do not support it there")
	}
	return nil
}

func (r *envelopeResult) addHistory(floods []envelope.Flood, undated int) {
	r.History = map[envelope.Formula][]envelope.Control{}
	for _, f := range envelope.Formulas() {
		steps, err := envelope.History(f, floods)
		if err != nil {
			r.lacks("history", err)
			return
		}
		r.History[f] = steps
	}
	if undated > 0 {
		r.warnf("record floods left out of the history for want of a year: %d", undated)
	}
}

func (r *envelopeResult) addScenarios(floods []envelope.Flood, horizon *int) error {
	year := defaultHorizon
	if horizon != nil {
		year = *horizon
	}
	for _, e := range r.Envelopes {
		if e.Formula == envelope.FrancouRodier {
			continue
		}
		p, err := envelope.Project(e.Formula, floods, year)
		if _, ok := errors.AsType[*envelope.HorizonError](err); ok && horizon != nil {
			return usageError("--horizon: " + err.Error())
		} else if err != nil {
			r.lacks("scenarios", err)
			continue
		}
		r.Scenarios = append(r.Scenarios, siteProjection{p, r.siteOf(p.Formula, p.Linear.Coefficient).SiteM3S, r.siteOf(p.Formula, p.Power.Coefficient).SiteM3S})
		r.warnf("the trends are scenarios with no probability: a running maximum rises even in a steady climate")
		if min(p.Linear.Coefficient, p.Power.Coefficient) < e.Control.Coefficient*(1-1e-9) {
			r.warnf("a %s scenario lies below the envelope already observed, which cannot fall; use the observed one", e.Formula.Name())
		}
	}
	return nil
}

func (r *envelopeResult) addMaximumStation(peaks []envelope.Flood) {
	if !slices.ContainsFunc(peaks, func(q envelope.Flood) bool { return q.Gauge != peaks[0].Gauge }) {
		r.lacks("maximum station", "it needs annual peaks from at least two gauges")
		return
	}
	for _, f := range envelope.Formulas() {
		m, err := envelope.FitMaximumStation(f, peaks)
		if err != nil {
			r.lacks("maximum station", err)
			continue
		}
		if len(m.Series) < envelope.ShortRecord {
			r.warnf("the maximum station rests on only %d years", len(m.Series))
		}
		law := networkLaw{m, []networkQuantile{}}
		for _, T := range r.ReturnPeriods {
			c := m.Gumbel.Quantile(T)
			if envelope.Check(f.Flood(c, 1), 1) != nil {
				r.lacks(fmt.Sprintf("maximum station, %s, %g years", f.Name(), T), "no flood has a coefficient of "+rounded(c))
				continue
			}
			if f == envelope.FrancouRodier && c > envelope.ImplausibleK {
				r.warnf("the maximum station's K passes 7, beyond the world's records: Gumbel's law overshoots on K")
			}
			law.Quantiles = append(law.Quantiles, networkQuantile{T, c, r.siteOf(f, c)})
		}
		r.MaximumStation = append(r.MaximumStation, law)
	}
}

// floodsOf lists the gauges' T-year floods.
func (r *envelopeResult) floodsOf(T float64) (floods []envelope.Flood) {
	for _, g := range r.Gauges {
		if i := slices.IndexFunc(g.Quantiles, func(q gaugeQuantile) bool { return q.ReturnPeriod == T && q.M3S > 0 }); i >= 0 {
			floods = append(floods, envelope.Flood{Gauge: g.ID, M3S: g.Quantiles[i].M3S, AreaKM2: g.AreaKM2})
		}
	}
	return floods
}

func (r *envelopeResult) addReturnPeriods() error {
	var missing []string
	for _, T := range r.ReturnPeriods {
		floods := r.floodsOf(T)
		if len(floods) == 0 {
			missing = append(missing, output.FormatNumber(T))
			continue
		}
		found, err := r.regional(floods, T)
		if err != nil {
			return fmt.Errorf("the %g-year flood of %w", T, err)
		}
		r.ByReturnPeriod = append(r.ByReturnPeriod, found...)
	}
	if len(missing) > 0 {
		r.lacks("envelopes for "+strings.Join(missing, ", ")+" years",
			fmt.Sprintf("they need a gauge with at least %d annual peaks, or with quantiles that span the return period", envelope.FewestYears))
	}
	return nil
}
