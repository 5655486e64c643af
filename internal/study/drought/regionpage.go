package drought

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/hydro/drought/region"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/output"
)

func spellMiss(m *region.Miss) string {
	if m == nil {
		return ""
	}
	return fmt.Sprintf("×%.2f", m.Factor)
}

// Page lays the result out.
func (r *RegionResult) Page(p *output.Page) {
	counted := "all years, with or without a drought"
	if r.Conditional {
		counted = "only the years with a drought"
	}
	p.Linef("Droughts of %d gauges; {gauge} gives one in full. The return period T counts %s.", len(r.used), counted)
	p.Linef("Timing is the middle day of a year's largest drought, counted from 1 %s; a greater T means later, not worse.", r.StartMonth)
	p.Linef("An error is the typical factor by which a method misses a gauge that is left out of its fit.")
	for _, g := range r.Gauges {
		if !g.LeftOut.IsZero() {
			p.Linef("Left out: %s (%s)", g.ID, g.LeftOut)
		}
	}
	r.writeGrouping(p)
	for _, l := range r.Levels {
		p.Headingf("== Q%d, the flow reached on %d%% of days ==", l.Level, l.Level)
		for _, id := range slices.Sorted(maps.Keys(l.Refused)) {
			p.Linef("%s: %s", id, l.Refused[id])
		}
		if len(l.Thresholds) == 0 {
			continue
		}
		r.writeGauges(p, l)
		r.writeChoices(p, l)
		for _, g := range l.Groups {
			r.writeGroup(p, l.Level, g)
		}
	}
	r.writeTransforms(p)
	r.writeSite(p)

}

func (r *RegionResult) writeGrouping(p *output.Page) {
	g := r.Grouping
	list := func(groups []Group) {
		for _, group := range groups {
			p.Linef("  %s: %s", group.Name, locale.List(group.Gauges))
		}
	}
	p.Headingf("Groups, from %s ({groups}, {group_column} and {assign} change them)", g.Source)
	list(g.Groups)
	if !g.NoCurves.IsZero() {
		p.Linef("No groups are proposed: %s.", g.NoCurves)
		return
	}
	p.Linef("The Andrews curves are of %s.", strings.Join(g.Descriptors, ", "))
	if slices.ContainsFunc(g.Proposed, func(proposed Group) bool {
		return !slices.ContainsFunc(g.Groups, func(used Group) bool { return slices.Equal(used.Gauges, proposed.Gauges) })
	}) {
		p.Linef("Ward's method proposes instead:")
		list(g.Proposed)
	} else {
		p.Linef("Ward's method gives these groups.")
	}
	if s := g.Site; s != nil {
		at := slices.Index(g.names(), s.Nearest)
		p.Linef("The site's curve is nearest to group %s (SS %s, CS %.2f).", s.Nearest, output.Round(s.SS[at]), s.CS[at])
	}
}

func (r *RegionResult) writeGauges(p *output.Page, l *regionLevel) {
	for _, v := range drought.Variables() {
		p.Headingf("Q%d %s at each gauge (%s)", l.Level, v, r.Units[v])
		t := output.ByPeriod("T=", r.ReturnPeriods, "gauge", "threshold m³/s", "drought years", "mean", "law")
		var refusals []locale.Text
		for _, g := range l.AtGauges[v] {
			row := []any{g.ID, "", g.DroughtYears, "", cmp.Or(g.Law, "none")}
			if v == drought.Deficit {
				row[1] = output.Round(float64(l.Thresholds[g.ID]))
			}
			if g.ZeroYears > 0 {
				row[2] = fmt.Sprintf("%d of %d", g.DroughtYears, g.DroughtYears+g.ZeroYears)
			}
			if g.Mean > 0 {
				row[3] = output.Round(g.Mean)
			}
			for _, value := range g.Design {
				row = append(row, output.Round(value))
			}
			if t.Add(row...); !g.Refused.IsZero() {
				refusals = append(refusals, locale.T("%s: %s", g.ID, g.Refused))
			}
		}
		p.Table(t)
		for _, refusal := range refusals {
			p.Linef("%s", refusal)
		}
	}
}

func spellTerms(a regional.Anova) string {
	var terms []string
	for _, name := range a.ByImportance() {
		terms = append(terms, fmt.Sprintf("%s (%.1f)", name, a.T[1+slices.Index(a.Predictors, name)]))
	}
	return strings.Join(terms, ", ")
}

func (r *RegionResult) writeChoices(p *output.Page, l *regionLevel) {
	if len(r.Candidates) == 0 {
		return
	}
	p.Headingf("Q%d predictors of the %d-year values of all gauges, by analysis of variance (candidates: %d)", l.Level, region.ChoicePeriod, len(r.Candidates))
	t := output.NewTable("variable", "R²", "F against limit", "dropping the rest", "predictors (t)")
	for _, c := range l.Choices {
		if c.Best == nil {
			t.Add(string(c.Variable), "", "", "", "no model passes")
			continue
		}
		dropping := ""
		if c.Full != nil {
			dropping = fmt.Sprintf("F %.2f against %.2f", c.Full.PartialF, c.Full.PartialCritical)
		}
		t.Add(string(c.Variable), fmt.Sprintf("%.3f", c.Best.R2), fmt.Sprintf("%.1f against %.1f", c.Best.F, c.Best.FCritical), dropping, spellTerms(*c.Best))
	}
	p.Table(t)
}

func spellTransform(b regional.BoxCox) string {
	if b.Scale == 0 {
		return "untransformed"
	}
	return fmt.Sprintf("λ %.5g, m %.6g", b.Lambda, b.Scale)
}

func (r *RegionResult) writeGroup(p *output.Page, level int, g groupFits) {
	p.Headingf("Q%d, group %s, by station-year: value = growth factor × mean", level, g.Name)
	growth := output.ByPeriod("T=", r.ReturnPeriods, "variable", "drought years", "none in", "law")
	growth.AddColumns("error")
	equations := output.NewTable("variable", "T", "R²", "error", "station-year's", "equation")
	var means []string
	refused := map[locale.Text]int{}
	for _, f := range g.Fits {
		var factors []float64
		for _, period := range f.Periods {
			if period.StationYearError != nil {
				factors = append(factors, period.StationYearError.Factor)
			}
			e := period.Equation
			if e == nil {
				refused[period.NoEquation]++
				continue
			}
			text := fmt.Sprintf("z(%s) = %.5g", spellTransform(e.Response), e.Coefficients[0])
			for i, name := range e.Predictors {
				if name == region.SameDeficit {
					name = "deficit; " + spellTransform(e.Transforms[name])
				}
				text += fmt.Sprintf(" %+.5g z(%s)", e.Coefficients[i+1], name)
			}
			equations.Add(string(f.Variable), period.T.String(), fmt.Sprintf("%.2f", e.R2), spellMiss(period.RegressionError), spellMiss(period.StationYearError), text)
		}
		means = append(means, r.meanRule(p, f))
		if s := f.StationYear; s != nil {
			row := []any{string(f.Variable), s.DroughtYears, "", s.Law}
			if s.ZeroShare > 0 {
				row[2] = fmt.Sprintf("%.0f%%", 100*s.ZeroShare)
			}
			for _, factor := range s.Growth {
				row = append(row, fmt.Sprintf("%.3f", factor))
			}
			if factors != nil {
				row = append(row, fmt.Sprintf("×%.2f to %.2f", slices.Min(factors), slices.Max(factors)))
			}
			growth.Add(row...)
		}
	}
	if growth.Rows != nil {
		p.Table(growth)
	}
	for _, mean := range means {
		p.Linef("  %s", mean)
	}
	p.Headingf("Q%d, group %s, by regression", level, g.Name)
	if equations.Rows != nil {
		p.Table(equations)
	}
	for _, reason := range slices.SortedFunc(maps.Keys(refused), locale.Compare) {
		p.Linef("  No equation for %d of the %d values: %s", refused[reason], len(g.Fits)*len(r.ReturnPeriods), reason)
	}
}

// meanRule says how an ungauged basin gets its mean.
func (r *RegionResult) meanRule(p *output.Page, f region.Fit) string {
	s := f.StationYear
	switch {
	case s == nil || !s.NoIndex.IsZero():
		return fmt.Sprintf("no mean %s for an ungauged basin: %s", f.Variable, p.Say(noEstimate(f)))
	case s.AreaLaw == nil:
		return fmt.Sprintf("mean %s (%s) = %s, the average of the gauges", f.Variable, r.Units[f.Variable], output.Round(s.Average))
	}
	law := s.AreaLaw
	return fmt.Sprintf("mean %s (%s) = %.5g A^%.4f, for A of %g to %g km²; R² %.2f", f.Variable, r.Units[f.Variable], law.Coefficient, law.Exponent, law.SmallestKM2, law.LargestKM2, law.R2)
}

func (r *RegionResult) writeTransforms(p *output.Page) {
	if len(r.EquationCandidates) == 0 {
		return
	}
	if r.Site == nil {
		p.Headingf("Candidates of the equations. Their Box-Cox transform is z = ((x/m)^λ − 1)/λ.")
	} else {
		p.Headingf("Candidates of the equations: those given for the site. Their Box-Cox transform is z = ((x/m)^λ − 1)/λ.")
	}
	t := output.NewTable("descriptor", "transform")
	for _, name := range r.EquationCandidates {
		t.Add(name, spellTransform(r.Transforms[name]))
	}
	p.Table(t)
}
