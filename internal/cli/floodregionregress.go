package cli

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/network/river"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/internal/records"
)

type regionRegression struct {
	Response   string           `json:"response"`
	Candidates []string         `json:"candidates"`
	Rules      []regionRule     `json:"rules"`
	Subsets    []regional.Model `json:"best_subsets,omitempty"`
}

type regionRule struct {
	Rule    regional.Rule   `json:"rule"`
	Model   *regional.Model `json:"model,omitempty"`
	Lacking string          `json:"lacking,omitempty"`
	// Reselected is the leave-one-out error with the predictors chosen afresh each time.
	Reselected output.Number `json:"leave_one_out_reselected_rmse"`
	SiteM3S    output.Number `json:"site_m3s"`
}

// regionBookkeeping are words that mark a column as about the record, or as flow, and not about the basin.
var regionBookkeeping = strings.Fields(`id clave code cd codigo no lon lat long longitude latitude latitud x y easting northing centroid centroide
	year years ano anos regulated regulada regulado region huc m3s m3 cfs hm3 flood peak gasto caudal`)

func regionDescribesBasin(name string) bool {
	return records.Fold(name) != "longitud" && !slices.ContainsFunc(records.Words(name), func(w string) bool { return slices.Contains(regionBookkeeping, w) })
}

// regionData is ln of the response, and the candidates, in logarithms if they are positive throughout.
type regionData struct {
	y      []float64
	x      []regional.Column
	source map[string]regional.Column // by candidate, as the list gives it
}

func (d regionData) descriptorsOf(predictors []string) (names []string) {
	for _, p := range predictors {
		names = append(names, d.source[p].Name)
	}
	return names
}

func (cmd *floodRegionCommand) regressionData(r *regionResult, used []*regionGauge) (regionData, error) {
	columns, err := r.candidates(cmd.Predictors, used, regionDescribesBasin)
	if err != nil {
		return regionData{}, err
	}
	d := regionData{source: map[string]regional.Column{}}
	for _, c := range columns {
		candidate := c
		if slices.Min(c.Values) > 0 {
			candidate = regional.Column{Name: "ln_" + c.Name, Values: regional.Logs(c.Values)}
		}
		d.x, d.source[candidate.Name] = append(d.x, candidate), c
	}
	for _, g := range used {
		flood := g.series.Mean()
		if cmd.Response != nil {
			flood = g.series.Gumbel().Quantile(1 - 1 / *cmd.Response)
		}
		d.y = append(d.y, math.Log(flood))
	}
	return d, nil
}

// regionCanReselect bounds the time of choosing predictors afresh without each gauge.
func regionCanReselect(rule regional.Rule, gauges, candidates int) bool {
	fits := math.Pow(float64(candidates), 3)
	if rule == regional.AllSubsets {
		fits = math.Exp2(float64(candidates))
	}
	return fits*float64(gauges*gauges) <= 1e7
}

func (cmd *floodRegionCommand) regress(r *regionResult) error {
	data, err := cmd.regressionData(r, r.used())
	if err != nil {
		return err
	}
	if len(data.x) == 0 {
		r.Lacking["regression"] = "regression needs basin descriptors; give them as columns of --stations"
		return nil
	}
	fit := &regionRegression{Response: "ln_mean_peak_m3s"}
	if cmd.Response != nil {
		fit.Response = fmt.Sprintf("ln_q%g_m3s", *cmd.Response)
	}
	for _, c := range data.x {
		fit.Candidates = append(fit.Candidates, c.Name)
	}
	fit.Subsets, _ = regional.Subsets(data.y, data.x, 5) // its rule gives the reason if there are none
	for _, rule := range regional.Rules() {
		result := regionRule{Rule: rule, Reselected: output.NoData(), SiteM3S: output.NoData()}
		if m, err := regional.Select(data.y, data.x, rule); err != nil {
			result.Lacking = err.Error() + "; name fewer with --predictors"
		} else {
			result.Model, result.SiteM3S = &m, r.predictSite(data, m, rule)
		}
		if result.Model != nil && regionCanReselect(rule, len(data.y), len(data.x)) {
			if rmse, err := regional.SelectionError(data.y, data.x, rule); err == nil {
				result.Reselected = output.Number(rmse)
			}
		}
		if m := result.Model; m != nil && float64(result.Reselected) > 2*m.StandardError+0.05 {
			r.warnf("the %s regression fits partly by chance: its error is %.2f at these gauges, but %.2f at one left out", regionRuleName(rule), m.StandardError, result.Reselected)
		}
		fit.Rules = append(fit.Rules, result)
	}
	r.Regression = fit
	return nil
}

func (r *regionResult) predictSite(data regionData, m regional.Model, rule regional.Rule) output.Number {
	if len(r.site) == 0 {
		return output.NoData()
	}
	x, missing := r.siteValues(data.descriptorsOf(m.Predictors))
	if missing != nil {
		r.warnf("the %s regression gives no flood at the site, for want of these in --site: %s", regionRuleName(rule), strings.Join(missing, ", "))
		return output.NoData()
	}
	for i, p := range m.Predictors {
		if name := data.source[p].Name; name != p {
			if x[i] <= 0 {
				r.warnf("the site's %s must be above zero for the regressions that take its logarithm", name)
				return output.NoData()
			}
			x[i] = math.Log(x[i])
		}
	}
	for _, p := range m.Outside(x) {
		if c := data.source[p]; c.Name != river.AreaDescriptor { // the law of area has said so
			r.warnf("the site's %s of %g lies outside the gauges' %g to %g", c.Name, r.site[c.Name], slices.Min(c.Values), slices.Max(c.Values))
		}
	}
	return output.Number(math.Exp(m.Predict(x)))
}

func regionRuleName(rule regional.Rule) string { return strings.ReplaceAll(string(rule), "_", "-") }
