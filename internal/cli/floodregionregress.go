package cli

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/atlas/flow/gauges"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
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
	Reselected layer.Number `json:"leave_one_out_reselected_rmse"`
	SiteM3S    layer.Number `json:"site_m3s"`
}

// regionBookkeeping are words that mark a column as about the record, or as flow, and not about the basin.
var regionBookkeeping = strings.Fields(`id clave code cd codigo no lon lat long longitude latitude latitud x y easting northing centroid centroide
	year years ano anos regulated regulada regulado region huc m3s m3 cfs hm3 flood peak gasto caudal`)

func regionDescribesBasin(name string) bool {
	return records.Fold(name) != "longitud" && !slices.ContainsFunc(records.Words(name), func(w string) bool { return slices.Contains(regionBookkeeping, w) })
}

// descriptor checks the name that a flag gives.
func (r *regionResult) descriptor(flag, name string) (string, error) {
	if found, ok := r.descriptors.Find(name); ok {
		return found, nil
	} else if name == gauges.AreaDescriptor { // a record's own file may give it
		return name, nil
	}
	if len(r.descriptors.Names()) == 0 {
		return "", usageError(fmt.Sprintf("%s: no file has a descriptor %q; give a list of gauges with --stations", flag, name))
	}
	return "", usageError(fmt.Sprintf("%s: there is no descriptor %q among %s", flag, name, printable(strings.Join(r.descriptors.Names(), ", "))))
}

// column returns a descriptor's values, and the gauges that lack it.
func (r *regionResult) column(name string, of []*regionGauge) (c regional.Column, lacking []string) {
	c.Name = name
	for _, g := range of {
		v := r.descriptors.Value(g.ID, name)
		if name == gauges.AreaDescriptor {
			v = float64(g.AreaKM2)
		}
		if c.Values = append(c.Values, v); math.IsNaN(v) {
			lacking = append(lacking, g.ID)
		}
	}
	return c, lacking
}

// columns returns the descriptors that a flag names, which every gauge must have.
func (r *regionResult) columns(flag string, names []string, of []*regionGauge) (columns []regional.Column, err error) {
	for _, name := range names {
		if name, err = r.descriptor(flag, name); err != nil {
			return nil, err
		}
		c, lacking := r.column(name, of)
		if lacking != nil {
			return nil, usageError(printable(fmt.Sprintf("%s: %s is unknown at %s; fill it in, or use --exclude", flag, name, regionList(lacking))))
		}
		if slices.ContainsFunc(columns, func(held regional.Column) bool { return held.Name == name }) {
			return nil, usageError(fmt.Sprintf("%s names %q twice", flag, name))
		}
		columns = append(columns, c)
	}
	return columns, nil
}

func (r *regionResult) siteValues(names []string) (x []float64, missing []string) {
	for _, name := range names {
		v, given := r.site[name]
		if x = append(x, v); !given {
			missing = append(missing, name)
		}
	}
	return x, missing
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
	columns, err := r.columns("--predictors", cmd.Predictors, used)
	if err != nil {
		return regionData{}, err
	}
	if cmd.Predictors == nil {
		others := slices.DeleteFunc(r.descriptors.Names(), func(name string) bool { return name == gauges.AreaDescriptor || !regionDescribesBasin(name) })
		for _, name := range append([]string{gauges.AreaDescriptor}, others...) {
			if c, lacking := r.column(name, used); lacking == nil {
				columns = append(columns, c)
			} else if len(lacking) < len(used) {
				r.warnf("the regressions leave out %s, which is unknown at %s", name, regionList(lacking))
			}
		}
	}
	d := regionData{source: map[string]regional.Column{}}
	for _, c := range columns {
		candidate := c
		if low := slices.Min(c.Values); low == slices.Max(c.Values) {
			r.warnf("the regressions leave out %s, which is the same at every gauge", c.Name)
			continue
		} else if low > 0 {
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
		result := regionRule{Rule: rule, Reselected: layer.NoData(), SiteM3S: layer.NoData()}
		if m, err := regional.Select(data.y, data.x, rule); err != nil {
			result.Lacking = err.Error() + "; name fewer with --predictors"
		} else {
			result.Model, result.SiteM3S = &m, r.predictSite(data, m, rule)
		}
		if result.Model != nil && regionCanReselect(rule, len(data.y), len(data.x)) {
			if rmse, err := regional.SelectionError(data.y, data.x, rule); err == nil {
				result.Reselected = layer.Number(rmse)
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

func (r *regionResult) predictSite(data regionData, m regional.Model, rule regional.Rule) layer.Number {
	if len(r.site) == 0 {
		return layer.NoData()
	}
	x, missing := r.siteValues(data.descriptorsOf(m.Predictors))
	if missing != nil {
		r.warnf("the %s regression gives no flood at the site, for want of these in --site: %s", regionRuleName(rule), strings.Join(missing, ", "))
		return layer.NoData()
	}
	for i, p := range m.Predictors {
		if name := data.source[p].Name; name != p {
			if x[i] <= 0 {
				r.warnf("the site's %s must be above zero for the regressions that take its logarithm", name)
				return layer.NoData()
			}
			x[i] = math.Log(x[i])
		}
	}
	for _, p := range m.Outside(x) {
		if c := data.source[p]; c.Name != gauges.AreaDescriptor { // the law of area has said so
			r.warnf("the site's %s of %g lies outside the gauges' %g to %g", c.Name, r.site[c.Name], slices.Min(c.Values), slices.Max(c.Values))
		}
	}
	return layer.Number(math.Exp(m.Predict(x)))
}

func regionRuleName(rule regional.Rule) string { return strings.ReplaceAll(string(rule), "_", "-") }
