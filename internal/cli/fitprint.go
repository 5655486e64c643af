package cli

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
	"github.com/isoyeta/isoyeta/internal/output"
)

// figure is a named number.
type figure struct {
	name  string
	value float64
}

func spellFigures(figures []figure) string {
	var parts []string
	for _, f := range figures {
		parts = append(parts, f.name+"="+rounded(f.value))
	}
	return strings.Join(parts, " ")
}

func (r *fitResult) statistics() []figure {
	m := r.Statistics
	return []figure{{"n", float64(m.N)}, {"mean", m.Mean}, {"sd", m.SD}, {"cv", m.Cv}, {"skew", m.Skew},
		{"kurtosis", m.Kurtosis}, {"l2", m.L2}, {"l3", m.L3}, {"t3", m.T3}}
}

func fitParameters(f frequency.Fit) (figures []figure) {
	for _, name := range slices.Sorted(maps.Keys(f.Parameters)) {
		figures = append(figures, figure{name, f.Parameters[name]})
	}
	return figures
}

type testVerdict struct {
	name, verdict string
	figures       []figure
}

func (r *fitResult) verdicts() []testVerdict {
	t, pass := r.Tests, map[bool]string{true: "pass", false: "fail"}
	if t.NotApplicable != "" {
		return []testVerdict{{"all", "not applicable: " + t.NotApplicable, nil}}
	}
	runs := testVerdict{"runs", "no verdict", []figure{{"count", float64(t.Runs.Count)}}}
	if t.Runs.Judged {
		runs.verdict, runs.figures = pass[t.Runs.Pass], append(runs.figures, figure{"lower", float64(t.Runs.Lower)}, figure{"upper", float64(t.Runs.Upper)})
	}
	return []testVerdict{
		{"helmert", pass[t.Helmert.Pass], []figure{{"same_sign", float64(t.Helmert.Same)}, {"changes", float64(t.Helmert.Changes)}, {"limit", t.Helmert.Limit}}},
		runs,
		{"student", pass[t.Student.Pass], []figure{{"abs_t", t.Student.T}, {"critical", t.Student.Critical}}},
		{"cramer", pass[t.Cramer.Pass], []figure{{"abs_t_long", t.Cramer.Long}, {"abs_t_short", t.Cramer.Short}, {"critical", t.Cramer.Critical}}},
		{"anderson", pass[t.Anderson.Pass], []figure{{"lags", float64(len(t.Anderson.Lags))}, {"outside", float64(t.Anderson.Outside)}}},
		{"homogeneous", pass[t.Homogeneous], nil},
		{"independent", pass[t.Independent], nil},
	}
}

func (r *fitResult) factorStatement() string {
	switch {
	case r.Design.Factor != 1:
		return fmt.Sprintf("These include the fixed-interval factor of %g; do not apply it again.", r.Design.Factor)
	case r.Series.Days == 0 && !r.Series.flow:
		return "No fixed-interval factor is applied; for rain read once a day, add --interval-factor fixed."
	}
	return "No fixed-interval factor is applied."
}

func periodHeader(periods []float64, first ...string) table {
	for _, T := range periods {
		first = append(first, "T="+output.FormatNumber(T))
	}
	return table{first}
}

func roundedRow[N ~float64](values []N, first ...string) []string {
	for _, v := range values {
		first = append(first, rounded(float64(v)))
	}
	return first
}

func (r *fitResult) writeText(w io.Writer, title string) error {
	type section struct {
		heading string
		table   table
	}
	tests := table{{"test", "verdict", "figures"}}
	for _, v := range r.verdicts() {
		tests.add(v.name, v.verdict, spellFigures(v.figures))
	}
	fits, quantiles := table{{"pair", "fit", "standard_error", "parameters"}}, periodHeader(r.ReturnPeriods, "pair", "fit")
	var flags string
	for _, f := range r.Fits {
		pair, name := strconv.Itoa(f.Pair), pairName(f.Fit)
		if !f.Applicable() {
			fits.add(pair, name, "", "not applicable: "+f.NotApplicable)
			continue
		}
		fits.add(pair, name, rounded(f.StandardError), spellFigures(fitParameters(f.Fit)))
		quantiles.add(roundedRow(f.Quantiles, pair, name)...)
		for _, flag := range f.Flags {
			flags += fmt.Sprintf("\nPair %d: %s.", f.Pair, flag)
		}
	}
	design := periodHeader(r.ReturnPeriods)
	design.add(roundedRow(r.Design.Values)...)
	sections := []section{
		{"Tests, at the 5% level", tests},
		{"Fits\n" + r.GEVConvention + ".", fits},
		{"Quantiles, uncorrected, for return periods T in years" + flags, quantiles},
		{fmt.Sprintf("Best fit: pair %d, %s\nDesign values from pair %d, %s\n%s", r.Best, pairName(r.Fits[r.Best-1].Fit),
			r.Design.Pair, pairName(r.Fits[r.Design.Pair-1].Fit), r.factorStatement()), design},
	}
	if r.Table != nil {
		t := periodHeader(r.Table.ReturnPeriods, "duration", "pair", "factor")
		for i, row := range r.Table.MM {
			t.add(roundedRow(row[:], fmt.Sprintf("%dd", i+1), r.Table.source(i), rounded(r.Table.Factors[i]))...)
		}
		sections = append(sections, section{"Hp-d-T table, mm, with the factor included. Every duration follows the 1-day choice of fit.", t})
	}
	if s := r.Short; s != nil {
		t := periodHeader(r.ReturnPeriods, "method", "duration")
		for _, row := range s.Rows {
			t.add(roundedRow(row.MM, string(row.Method), rainfall.FormatDuration(row.Minutes))...)
		}
		sections = append(sections, section{fmt.Sprintf("Under a day, mm: empirical, from the design values and a 1 h/24 h ratio of %g\n"+
			"Each formula is as published; Bell's ends at 2 h and 100 years.\n"+
			"Regression on %s, T = 2 to 100: i (mm/h) = k·T^m/(minutes + c)^n, %s", s.Ratio, s.RegressionOf, spellFigures(s.coefficients())), t})
	}
	if years := r.Series.Years; len(years) > 0 {
		title += fmt.Sprintf(", %d to %d", years[0], years[len(years)-1])
	}
	fmt.Fprintf(w, "%s\n%s\n", printable(title), spellFigures(r.statistics()))
	for _, s := range sections {
		fmt.Fprintf(w, "\n%s\n", s.heading)
		if err := s.table.writeAligned(w); err != nil {
			return err
		}
	}
	return nil
}

// source names the pair behind a row.
func (t *depthTable) source(row int) string {
	if t.Pairs[row] == 0 {
		return "interpolated"
	}
	return strconv.Itoa(t.Pairs[row])
}

func (s *shortDepths) coefficients() []figure {
	g := s.Regression
	return []figure{{"k", g.K}, {"m", g.M}, {"n", g.N}, {"c", g.C}, {"r2", g.R2}}
}

// longTable is the whole result, one number to a row.
func (r *fitResult) longTable() table {
	t := table{{"section", "pair", "name", "quantity", "duration", "return_period", "value", "note"}}
	addFigures := func(section, pair, name, note string, figures []figure) {
		if len(figures) == 0 {
			t.add(section, pair, name, "", "", "", "", note)
		}
		for _, f := range figures {
			t.add(section, pair, name, f.name, "", "", output.FormatNumber(f.value), note)
		}
	}
	addQuantiles := func(section, pair, name, duration, note string, values []output.Number) {
		for i, v := range values {
			t.add(section, pair, name, "quantile", duration, output.FormatNumber(r.ReturnPeriods[i]), v.String(), note)
		}
	}
	duration := ""
	if r.Series.Days > 0 {
		duration = fmt.Sprintf("%dd", r.Series.Days)
	}
	addFigures("statistics", "", "", "", r.statistics())
	for _, v := range r.verdicts() {
		addFigures("test", "", v.name, v.verdict, v.figures)
	}
	for _, f := range r.Fits {
		pair, name, notes := strconv.Itoa(f.Pair), pairName(f.Fit), slices.Clone(f.Flags)
		if !f.Applicable() {
			addFigures("fit", pair, name, "not applicable: "+f.NotApplicable, nil)
			continue
		}
		if f.Family == frequency.FamilyGEV {
			notes = append(notes, r.GEVConvention)
		}
		addFigures("fit", pair, name, strings.Join(notes, "; "), append(fitParameters(f.Fit), figure{"standard_error", f.StandardError}))
		addQuantiles("fit", pair, name, duration, "uncorrected", f.Quantiles)
	}
	const included = "includes an interval factor of %g"
	addFigures("best", strconv.Itoa(r.Best), pairName(r.Fits[r.Best-1].Fit), "", nil)
	addQuantiles("design", strconv.Itoa(r.Design.Pair), pairName(r.Fits[r.Design.Pair-1].Fit), duration, fmt.Sprintf(included, r.Design.Factor), r.Design.Values)
	if h := r.Table; h != nil {
		for i, row := range h.MM {
			for j, mm := range row {
				t.add("hpdt", h.source(i), "", "quantile", fmt.Sprintf("%dd", i+1), output.FormatNumber(h.ReturnPeriods[j]), output.FormatNumber(mm), fmt.Sprintf(included, h.Factors[i]))
			}
		}
	}
	if s := r.Short; s != nil {
		for _, row := range s.Rows {
			addQuantiles("under_a_day", "", string(row.Method), rainfall.FormatDuration(row.Minutes), "empirical", row.MM)
		}
		addFigures("regression", "", string(s.RegressionOf), "empirical; mm/h = k*T^m/(minutes + c)^n", s.coefficients())
	}
	for _, w := range r.Warnings {
		addFigures("warning", "", "", w, nil)
	}
	return t
}
