package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/isoyeta/isoyeta/internal/hydro/drought"
)

// countChances are Poisson's, from no drought up to the count that 99.9% of years stay within.
func (l droughtLevel) countChances() (chances []float64) {
	for left := 1.0; left > 0.001; left -= chances[len(chances)-1] {
		chances = append(chances, l.analysis.CountChance(len(chances)))
	}
	return chances
}

func droughtLawTitle(l drought.Law) string {
	return strings.NewReplacer("gumbel", "Gumbel", "_mom", " by moments", "_ml", " by likelihood").Replace(l.Name)
}

func (r *droughtGauge) startMonth() time.Month {
	if r.Daily == nil {
		return r.DroughtYears[0].StartMonth
	}
	return r.options.rules.StartMonth
}

func (r *droughtGauge) print(c *console, show string) error {
	if r.options.format.Format == "json" {
		return printJSON(c.out, r.document())
	}
	show = cmp.Or(show, "design")
	var all []droughtRow
	for _, l := range r.levels {
		all = append(all, r.rows(l, show)...)
	}
	if r.options.format.Format == "csv" {
		if len(all) == 0 {
			return errors.New("no level gives this table; --show annual and --show events need no fit")
		}
		for i, row := range all {
			all[i] = append(droughtRow{{name: "gauge_id", value: r.ID}}, row...)
		}
		return droughtCSV(all).writeCSV(c.out)
	}
	r.printHeading(c.out)
	for _, l := range r.levels {
		if err := r.printLevel(c.out, l, show); err != nil {
			return err
		}
	}
	if len(all) > 0 {
		fmt.Fprintf(c.out, "\n%s\n", r.legend(show))
	}
	return nil
}

func (r *droughtGauge) printHeading(w io.Writer) {
	source := "annual tables"
	if r.Daily != nil {
		last := r.Daily.First.AddDate(0, 0, len(r.Daily.M3S)-1)
		source = fmt.Sprintf("daily flows, %s to %s", r.Daily.First.Format(time.DateOnly), last.Format(time.DateOnly))
	}
	fmt.Fprintf(w, "%s: droughts from %s\n", printable(cmp.Or(r.Name, r.ID)), source)
	if start := r.startMonth(); start != time.January {
		fmt.Fprintf(w, "Years start on 1 %s, which is day 1, and are named for their end.\n", start)
	}
}

func (r *droughtGauge) legend(show string) string {
	switch show {
	case "events":
		return "Days are those below the threshold. Minor droughts are not counted. Censored ones touch a missing day or an end of the record."
	case "annual":
		return "Deficit, days and mid day are those of the year's largest drought."
	case "fits":
		return "Laws are fitted to the years with a drought. Errors are in 1000 m³ for deficit, and else in days."
	}
	text := "T counts all years, with a drought or not."
	if r.options.conditional {
		text = "T counts only the years with a drought."
	}
	if text += " Deficit and duration are fitted apart, so T is not that of the pair."; show == "synthetic" {
		return text + "\nFlow falls for the ramp's days, holds and rises again. --format csv gives each day's flow."
	}
	if !slices.ContainsFunc(r.levels, func(l droughtLevel) bool { return l.analysis.Timing.Fitted() }) {
		return text
	}
	return text + "\nThe mid day measures lateness, not severity: one in T years with a drought has its largest later."
}

func (r *droughtGauge) printLevel(w io.Writer, l droughtLevel, show string) error {
	fmt.Fprint(w, "\n", l.name())
	if !math.IsNaN(l.ThresholdM3S) {
		fmt.Fprintf(w, " = %s m³/s", rounded(l.ThresholdM3S))
	}
	if n := len(l.Years); n > 0 {
		_, free := l.Values(drought.Deficit)
		fmt.Fprintf(w, ": a drought in %d of %d years, %d to %d", n-free, n, l.Years[0].Year, l.Years[n-1].Year)
	}
	fmt.Fprintln(w)
	if l.refused != nil && (show != "annual" && show != "events" || l.Years == nil) {
		if fmt.Fprintf(w, "No design values: %v.\n", l.refused); show != "events" {
			show = "annual"
		}
	}
	rows := r.rows(l, show)
	if show == "synthetic" {
		rows = l.shapeRows()
	}
	if len(rows) == 0 {
		return nil
	}
	if err := droughtAligned(rows).writeAligned(w); err != nil || show != "design" {
		return err
	}
	return l.summary().writeAligned(w)
}

// summary names the laws, and gives the chances of each count and month.
func (l droughtLevel) summary() table {
	a := l.analysis
	var laws, counts, months []string
	for _, v := range drought.Variables() {
		if a.Law(v).Fitted() {
			laws = append(laws, fmt.Sprintf("%s, %s", v, droughtLawTitle(a.Law(v))))
		}
	}
	t := table{{"Laws:", strings.Join(laws, "; ")}}
	if !math.IsNaN(a.MeanCount) {
		chances := l.countChances()
		for k, chance := range chances {
			if chance >= slices.Max(chances)/4 {
				counts = append(counts, fmt.Sprintf("%d (%.0f%%)", k, 100*chance))
			}
		}
		t.add("Droughts a year:", fmt.Sprintf("%.2f on average; by Poisson's law most often %s", a.MeanCount, strings.Join(counts, ", ")))
	}
	for i := range time.Month(12) {
		if m := (l.StartMonth+i-1)%12 + 1; a.MonthChance(m) >= 0.005 {
			months = append(months, fmt.Sprintf("%.3s %.0f%%", m, 100*a.MonthChance(m)))
		}
	}
	if months != nil {
		t.add("Mid day falls in:", strings.Join(months, ", "))
	}
	return t
}

// droughtCell is a value with its name in CSV and JSON and its title for a reader. Either may be
// empty, which leaves it out there. An unknown value is NaN or "".
type droughtCell struct {
	name, title string
	value       any
}

type droughtRow []droughtCell

func (c droughtCell) known() bool {
	v, isNumber := c.value.(float64)
	return c.value != "" && (!isNumber || !math.IsNaN(v))
}

func (c droughtCell) spell(number func(float64) string, yes, no string) string {
	switch v := c.value.(type) {
	case float64:
		if !c.known() {
			return ""
		}
		return number(v)
	case bool:
		return map[bool]string{true: yes, false: no}[v]
	}
	return fmt.Sprint(c.value)
}

func droughtCSV(rows []droughtRow) table {
	return droughtTable(rows, func(c droughtCell) (string, string) { return c.name, c.spell(gaugeExact, "1", "0") })
}

func droughtAligned(rows []droughtRow) table {
	return droughtTable(rows, func(c droughtCell) (string, string) { return c.title, c.spell(rounded, "yes", "") })
}

func droughtTable(rows []droughtRow, spell func(droughtCell) (heading, text string)) table {
	t := make(table, len(rows)+1)
	for i, row := range rows {
		for _, c := range row {
			heading, text := spell(c)
			if heading == "" {
				continue
			}
			if t[i+1] = append(t[i+1], text); i == 0 {
				t[0] = append(t[0], heading)
			}
		}
	}
	return t
}

// object is the row in JSON, without what is unknown.
func (row droughtRow) object() map[string]any {
	fields := map[string]any{}
	for _, c := range slices.DeleteFunc(slices.Clone(row), func(c droughtCell) bool { return c.name == "" || !c.known() }) {
		fields[c.name] = c.value
	}
	return fields
}
