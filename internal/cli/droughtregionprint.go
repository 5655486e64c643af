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
	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/hydro/drought/region"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/output"
)

func droughtKnown(v *float64) float64 { return *cmp.Or(v, new(math.NaN())) }

func droughtMiss(m *region.Miss) string {
	if m == nil {
		return ""
	}
	return fmt.Sprintf("×%.2f", m.Factor)
}

func (r *droughtRegionResult) writeText(w io.Writer) error {
	p := &regionPage{}
	counted := "all years, with or without a drought"
	if r.Conditional {
		counted = "only the years with a drought"
	}
	p.linef("Droughts of %d gauges; --gauge gives one in full. The return period T counts %s.", len(r.used), counted)
	p.linef("Timing is the middle day of a year's largest drought, counted from 1 %s; a greater T means later, not worse.", r.StartMonth)
	p.linef("An error is the typical factor by which a method misses a gauge that is left out of its fit.")
	for _, g := range r.Gauges {
		if g.LeftOut != "" {
			p.linef("Left out: %s (%s)", g.ID, g.LeftOut)
		}
	}
	r.writeGrouping(p)
	for _, l := range r.Levels {
		p.headingf("== Q%d, the flow reached on %d%% of days ==", l.Level, l.Level)
		for _, id := range slices.Sorted(maps.Keys(l.Refused)) {
			p.linef("%s: %s", id, l.Refused[id])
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
	_, err := io.WriteString(w, p.String())
	return err
}

func (r *droughtRegionResult) writeGrouping(p *regionPage) {
	g := r.Grouping
	list := func(groups []droughtGroup) {
		for _, group := range groups {
			p.linef("  %s: %s", group.Name, regionList(group.Gauges))
		}
	}
	p.headingf("Groups, from %s (--groups, --group-column and --assign change them)", g.Source)
	list(g.Groups)
	if g.NoCurves != "" {
		p.linef("No groups are proposed: %s.", g.NoCurves)
		return
	}
	p.linef("The Andrews curves are of %s.", strings.Join(g.Descriptors, ", "))
	if slices.ContainsFunc(g.Proposed, func(proposed droughtGroup) bool {
		return !slices.ContainsFunc(g.Groups, func(used droughtGroup) bool { return slices.Equal(used.Gauges, proposed.Gauges) })
	}) {
		p.linef("Ward's method proposes instead:")
		list(g.Proposed)
	} else {
		p.linef("Ward's method gives these groups.")
	}
	if s := g.Site; s != nil {
		at := slices.Index(g.names(), s.Nearest)
		p.linef("The site's curve is nearest to group %s (SS %s, CS %.2f).", s.Nearest, rounded(s.SS[at]), s.CS[at])
	}
}

func (r *droughtRegionResult) periodHeadings() (cells []string) {
	for _, T := range r.ReturnPeriods {
		cells = append(cells, "T="+output.FormatNumber(T))
	}
	return cells
}

func (r *droughtRegionResult) writeGauges(p *regionPage, l *droughtRegionLevel) {
	for _, v := range drought.Variables() {
		p.headingf("Q%d %s at each gauge (%s)", l.Level, v, r.Units[v])
		t := table{slices.Concat([]string{"gauge", "threshold m³/s", "drought years", "mean", "law"}, r.periodHeadings())}
		var refusals []string
		for _, g := range l.AtGauges[v] {
			row := []string{g.ID, "", strconv.Itoa(g.DroughtYears), "", cmp.Or(g.Law, "none")}
			if v == drought.Deficit {
				row[1] = rounded(float64(l.Thresholds[g.ID]))
			}
			if g.ZeroYears > 0 {
				row[2] += fmt.Sprintf(" of %d", g.DroughtYears+g.ZeroYears)
			}
			if g.Mean > 0 {
				row[3] = rounded(g.Mean)
			}
			for _, value := range g.Design {
				row = append(row, rounded(value))
			}
			if t.add(append(row, make([]string, len(t[0])-len(row))...)...); g.Refused != "" {
				refusals = append(refusals, g.ID+": "+g.Refused)
			}
		}
		p.table(t)
		for _, refusal := range refusals {
			p.linef("%s", refusal)
		}
	}
}

func droughtTerms(a regional.Anova) string {
	var terms []string
	for _, name := range a.ByImportance() {
		terms = append(terms, fmt.Sprintf("%s (%.1f)", name, a.T[1+slices.Index(a.Predictors, name)]))
	}
	return strings.Join(terms, ", ")
}

func (r *droughtRegionResult) writeChoices(p *regionPage, l *droughtRegionLevel) {
	if len(r.Candidates) == 0 {
		return
	}
	p.headingf("Q%d predictors of the %d-year values of all gauges, by analysis of variance (candidates: %d)", l.Level, region.ChoicePeriod, len(r.Candidates))
	t := table{{"variable", "R²", "F against limit", "dropping the rest", "predictors (t)"}}
	for _, c := range l.Choices {
		if c.Best == nil {
			t.add(string(c.Variable), "", "", "", "no model passes")
			continue
		}
		dropping := ""
		if c.Full != nil {
			dropping = fmt.Sprintf("F %.2f against %.2f", c.Full.PartialF, c.Full.PartialCritical)
		}
		t.add(string(c.Variable), fmt.Sprintf("%.3f", c.Best.R2), fmt.Sprintf("%.1f against %.1f", c.Best.F, c.Best.FCritical), dropping, droughtTerms(*c.Best))
	}
	p.table(t)
}

func droughtTransform(b regional.BoxCox) string {
	if b.Scale == 0 {
		return "untransformed"
	}
	return fmt.Sprintf("λ %.5g, m %.6g", b.Lambda, b.Scale)
}

func (r *droughtRegionResult) writeGroup(p *regionPage, level int, g droughtGroupFits) {
	p.headingf("Q%d, group %s, by station-year: value = growth factor × mean", level, g.Name)
	growth := table{slices.Concat([]string{"variable", "drought years", "none in", "law"}, r.periodHeadings(), []string{"error"})}
	equations := table{{"variable", "T", "R²", "error", "station-year's", "equation"}}
	var means []string
	refused := map[string]int{}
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
			text := fmt.Sprintf("z(%s) = %.5g", droughtTransform(e.Response), e.Coefficients[0])
			for i, name := range e.Predictors {
				if name == region.SameDeficit {
					name = "deficit; " + droughtTransform(e.Transforms[name])
				}
				text += fmt.Sprintf(" %+.5g z(%s)", e.Coefficients[i+1], name)
			}
			equations.add(string(f.Variable), output.FormatNumber(period.T), fmt.Sprintf("%.2f", e.R2), droughtMiss(period.RegressionError), droughtMiss(period.StationYearError), text)
		}
		means = append(means, r.meanRule(f))
		if s := f.StationYear; s != nil {
			row := []string{string(f.Variable), strconv.Itoa(s.DroughtYears), "", s.Law}
			if s.ZeroShare > 0 {
				row[2] = fmt.Sprintf("%.0f%%", 100*s.ZeroShare)
			}
			for _, factor := range s.Growth {
				row = append(row, fmt.Sprintf("%.3f", factor))
			}
			if factors != nil {
				row = append(row, fmt.Sprintf("×%.2f to %.2f", slices.Min(factors), slices.Max(factors)))
			}
			growth.add(row...)
		}
	}
	if len(growth) > 1 {
		p.table(growth)
	}
	for _, mean := range means {
		p.linef("  %s", mean)
	}
	p.headingf("Q%d, group %s, by regression", level, g.Name)
	if len(equations) > 1 {
		p.table(equations)
	}
	for _, reason := range slices.Sorted(maps.Keys(refused)) {
		p.linef("  No equation for %d of the %d values: %s", refused[reason], len(g.Fits)*len(r.ReturnPeriods), reason)
	}
}

// meanRule says how an ungauged basin gets its mean.
func (r *droughtRegionResult) meanRule(f region.Fit) string {
	s := f.StationYear
	switch {
	case s == nil || s.NoIndex != "":
		return fmt.Sprintf("no mean %s for an ungauged basin: %s", f.Variable, droughtNoEstimate(f))
	case s.AreaLaw == nil:
		return fmt.Sprintf("mean %s (%s) = %s, the average of the gauges", f.Variable, r.Units[f.Variable], rounded(s.Average))
	}
	law := s.AreaLaw
	return fmt.Sprintf("mean %s (%s) = %.5g A^%.4f, for A of %g to %g km²; R² %.2f", f.Variable, r.Units[f.Variable], law.Coefficient, law.Exponent, law.SmallestKM2, law.LargestKM2, law.R2)
}

func (r *droughtRegionResult) writeTransforms(p *regionPage) {
	if len(r.EquationCandidates) == 0 {
		return
	}
	if r.Site == nil {
		p.headingf("Candidates of the equations. Their Box-Cox transform is z = ((x/m)^λ − 1)/λ.")
	} else {
		p.headingf("Candidates of the equations: those given for the site. Their Box-Cox transform is z = ((x/m)^λ − 1)/λ.")
	}
	t := table{{"descriptor", "transform"}}
	for _, name := range r.EquationCandidates {
		t.add(name, droughtTransform(r.Transforms[name]))
	}
	p.table(t)
}

// plot draws the deficits of the first level that has a fit.
func (f droughtRegionFlags) plot(r *droughtRegionResult) (chart.Chart, error) {
	g := r.Grouping
	if f.RegionChart == "andrews" {
		if g.NoCurves != "" {
			return chart.Chart{}, fmt.Errorf("nothing to draw: %s", g.NoCurves)
		}
		return chart.AndrewsCurves(fmt.Sprintf("Andrews curves of %d basins", len(r.used)), g.curves, g.means, g.siteCurve, locale.English, g.names()...), nil
	}
	for _, l := range r.Levels {
		var curves []chart.Growth
		for _, group := range l.Groups {
			s := group.Fits[0].StationYear
			if s == nil {
				continue
			}
			if f.RegionChart != "area" {
				curves = append(curves, chart.Growth{Name: fmt.Sprintf("Group %s, %d drought years", group.Name, s.DroughtYears), Pool: s.Pool, ZeroShare: s.ZeroShare, At: s.Fit.AtReturnPeriod})
			} else if s.AreaLaw != nil && cmp.Or(g.SiteGroup, group.Name) == group.Name {
				title := fmt.Sprintf("Mean Q%d deficit in group %s", l.Level, group.Name)
				return chart.AreaLaw(title, "Mean deficit of drought years (1000 m³)", s.Areas, s.Means, *s.AreaLaw, locale.English), nil
			}
		}
		if curves != nil {
			title := fmt.Sprintf("Station-year growth of the Q%d deficit", l.Level)
			return chart.GrowthCurves(title, "Deficit over the gauge's mean", curves, slices.Max(r.ReturnPeriods), locale.English), nil
		}
	}
	return chart.Chart{}, fmt.Errorf("nothing to draw: %s", droughtNoEstimate(r.Levels[0].Groups[0].Fits[0]))
}
