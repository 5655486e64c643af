package cli

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/isoyeta/isoyeta/internal/chart"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/output"
)

// regionPage gathers the report's lines and tables.
type regionPage struct{ strings.Builder }

func (p *regionPage) linef(format string, args ...any) {
	p.WriteString(printable(fmt.Sprintf(format, args...)) + "\n")
}

func (p *regionPage) headingf(format string, args ...any) {
	p.WriteString("\n")
	p.linef(format, args...)
}

func (p *regionPage) table(t table) { _ = t.writeAligned(p) } // a Builder cannot fail

func (r *regionResult) writeText(w io.Writer) error {
	p := &regionPage{}
	p.linef("Region of %d gauges and %d station-years of %s peaks, in m³/s.", len(r.used()), r.StationYear.N, r.Peaks)
	p.linef("%s", r.FlowNote)
	p.linef("%s", r.PeriodNote)
	for _, section := range []func(*regionPage){r.writeTests, r.writeGauges, r.writeProposals, r.writeCurves, r.writeRegression} {
		section(p)
	}
	if len(r.Lacking) > 0 {
		p.headingf("Not done")
		for _, analysis := range slices.Sorted(maps.Keys(r.Lacking)) {
			p.linef("- %s", r.Lacking[analysis])
		}
	}
	_, err := io.WriteString(w, p.String())
	return err
}

func regionPasses(pass bool) string {
	if pass {
		return "passes"
	}
	return "fails"
}

func (r *regionResult) writeTests(p *regionPage) {
	p.headingf("Homogeneity: modified Langbein test, at the 5%% level")
	t := table{{"tested", "χ² against limit", "verdict", "passes without"}}
	for _, test := range r.Tests {
		subject, without := test.subject(), strings.Join(test.Responsible, ", ")
		if test.Fitted {
			subject += " (used below)"
		}
		if !test.Homogeneous {
			without = cmp.Or(without, "(it still fails with 3 gauges left)")
		}
		t.add(subject, fmt.Sprintf("%.1f against %.1f", test.ChiSquare, test.Critical), regionPasses(test.Homogeneous), without)
	}
	p.table(t)
}

func (r *regionResult) writeGauges(p *regionPage) {
	t := table{{"gauge", "years", "km²", "mean peak", "Q10/mean"}}
	for _, test := range r.Tests {
		t[0] = append(t[0], fmt.Sprintf("χ² of %d", test.N))
	}
	t[0] = append(t[0], "left out")
	p.headingf("Gauges, with their terms in the test")
	for _, g := range r.Gauges {
		if !g.tested {
			continue
		}
		x10, terms := "", make([]string, len(r.Tests))
		for i, test := range r.Tests {
			if at := slices.IndexFunc(test.Terms, func(term regional.Term) bool { return term.ID == g.ID }); at >= 0 {
				x10, terms[i] = fmt.Sprintf("%.2f", test.Terms[at].X10), fmt.Sprintf("%.1f", test.Terms[at].ChiSquare)
			}
		}
		t.add(slices.Concat([]string{g.ID, strconv.Itoa(g.Years), g.AreaKM2.String(), rounded(float64(g.MeanM3S)), x10}, terms, []string{g.LeftOut})...)
	}
	p.table(t)
	untested := map[string][]string{}
	for _, g := range regionFilter(r.Gauges, func(g *regionGauge) bool { return !g.tested }) {
		untested[g.LeftOut] = append(untested[g.LeftOut], g.ID)
	}
	for _, reason := range slices.Sorted(maps.Keys(untested)) {
		p.linef("Left out (%s): %s", reason, regionList(untested[reason]))
	}
}

func (p regionProposal) cells() []string {
	if p.Test == nil {
		return []string{p.Name, strconv.Itoa(len(p.Gauges)), "", "too few"}
	}
	return []string{p.Name, strconv.Itoa(len(p.Gauges)), fmt.Sprintf("%.1f against %.1f", p.Test.ChiSquare, p.Test.Critical), regionPasses(p.Test.Homogeneous)}
}

func (r *regionResult) writeProposals(p *regionPage) {
	if d := r.ByDistance; d != nil {
		p.headingf("Regions by distance: the gauges within %g km (--near fits one)", d.RadiusKM)
		t := table{{"around", "gauges", "χ² against limit", "verdict"}}
		for _, region := range d.Regions {
			t.add(region.cells()...)
		}
		p.table(t)
	}
	a := r.ByAndrews
	if a == nil {
		return
	}
	p.headingf("Regions by Andrews curves (--group fits one)")
	p.linef("Descriptors: %s", strings.Join(a.Descriptors, ", "))
	t := table{{"group", "gauges", "χ² against limit", "verdict", "members"}}
	for _, group := range a.Groups {
		t.add(append(group.cells(), regionList(group.Gauges))...)
	}
	p.table(t)
	var doubtful []string
	for _, b := range a.Basins {
		if b.Doubtful {
			doubtful = append(doubtful, b.ID)
		}
	}
	if s := a.Site; s != nil {
		p.linef("The site belongs to group %d (SEUCLID %s, COSINE %.2f).", s.Group, rounded(s.SEuclid[s.Group-1]), s.Cosine[s.Group-1])
		if s.Doubtful {
			doubtful = append(doubtful, "the site")
		}
	}
	if doubtful != nil {
		p.linef("Nearest to one group but shaped like another (COSINE): %s", regionList(doubtful))
	}
}

func (p *regionPage) law(name string, law *regional.PowerLaw) {
	if law != nil {
		p.linef("  %s = %.5g A^%.4f, for A of %g to %g km²; R² %.2f; leave-one-out error a factor of %.2f",
			name, law.Coefficient, law.Exponent, law.SmallestKM2, law.LargestKM2, law.R2, math.Exp(law.LeaveOneOut))
	}
}

func (r *regionResult) writeCurves(p *regionPage) {
	s, f := r.StationYear, r.IndexFlood
	var parameters []string
	for _, name := range slices.Sorted(maps.Keys(s.Fit.Parameters)) {
		parameters = append(parameters, name+" "+rounded(s.Fit.Parameters[name]))
	}
	p.headingf("Station-year: flood = growth factor × mean peak")
	p.linef("  %s: %s; standard error %s", chart.FitName(s.Fit, locale.English), strings.Join(parameters, ", "), rounded(s.Fit.StandardError))
	if s.Fit.Family == frequency.FamilyGEV {
		p.linef("  %s", s.GEVConvention)
	}
	p.law("mean peak", s.Law)
	if f != nil {
		p.linef("Index flood: flood = median ratio × Q2.33")
		p.law("Q2.33", f.Law)
	}
	t := table{{"T", "growth factor", "site m³/s", "median ratio", "site m³/s", "ratio from"}}
	site := func(floods []float64, i int) string {
		if floods == nil {
			return ""
		}
		return rounded(floods[i])
	}
	for i, T := range r.ReturnPeriods {
		row := []string{output.FormatNumber(T), fmt.Sprintf("%.3f", s.Factors[i]), site(s.SiteM3S, i)}
		if f != nil {
			from := fmt.Sprintf("%d gauges", f.Ratios[i].Gauges)
			if f.Ratios[i].Extrapolated {
				from = "extrapolated"
			}
			row = append(row, fmt.Sprintf("%.3f", f.Ratios[i].Value), site(f.SiteM3S, i), from)
		}
		t.add(row...)
	}
	p.WriteString("\n")
	p.table(t)
}

func (r *regionResult) writeRegression(p *regionPage) {
	fit := r.Regression
	if fit == nil {
		return
	}
	p.headingf("Regression of %s (candidates: %d; errors are in ln)", fit.Response, len(fit.Candidates))
	t := table{{"rule", "predictors", "R²", "adjusted", "standard error", "leave-one-out", "choosing again", "site m³/s"}}
	var equations []string
	rules := map[string][]string{}
	for _, rule := range fit.Rules {
		equation := "not fitted: " + rule.Lacking
		if m := rule.Model; m != nil {
			row := []string{regionRuleName(rule.Rule), strconv.Itoa(len(m.Predictors))}
			for _, v := range []float64{m.R2, m.AdjustedR2, m.StandardError, m.LeaveOneOut, float64(rule.Reselected)} {
				row = append(row, strings.TrimSuffix(fmt.Sprintf("%.3f", v), "NaN"))
			}
			t.add(append(row, rounded(float64(rule.SiteM3S)))...)
			equation = fmt.Sprintf("%.6g", m.Coefficients[0])
			for i, name := range m.Predictors {
				equation += fmt.Sprintf("\n%+.6g %s (t %.1f)", m.Coefficients[i+1], printable(name), m.T[i+1])
			}
		}
		if rules[equation] == nil {
			equations = append(equations, equation)
		}
		rules[equation] = append(rules[equation], regionRuleName(rule.Rule))
	}
	p.table(t)
	p.linef(`"Choosing again" repeats the choice of predictors without each gauge: it is the error to expect at a new site.`)
	for _, equation := range equations {
		fmt.Fprintf(p, "%s: %s\n", strings.Join(rules[equation], ", "), strings.ReplaceAll(equation, "\n", "\n    "))
	}
}
