package drought

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/output"
)

// countChances are Poisson's, from no drought up to the count that 99.9% of years stay within.
func (l gaugeLevel) countChances() (chances []float64) {
	for left := 1.0; left > 0.001; left -= chances[len(chances)-1] {
		chances = append(chances, l.analysis.CountChance(len(chances)))
	}
	return chances
}

func lawTitle(l drought.Law) string {
	return strings.NewReplacer("gumbel", "Gumbel", "_mom", " by moments", "_ml", " by likelihood").Replace(l.Name)
}

func (r *GaugeResult) startMonth() time.Month {
	if r.gauge.Daily == nil {
		return r.gauge.DroughtYears[0].StartMonth
	}
	return r.options.rules.StartMonth
}

// Page lays the result out.
func (r *GaugeResult) Page(p *output.Page) {
	source := "annual tables"
	if daily := r.gauge.Daily; daily != nil {
		source = fmt.Sprintf("daily flows, %s to %s", daily.First.Format(time.DateOnly), daily.First.AddDate(0, 0, len(daily.M3S)-1).Format(time.DateOnly))
	}
	p.Linef("%s: droughts from %s", cmp.Or(r.gauge.Name, r.gauge.ID), source)
	if start := r.startMonth(); start != time.January {
		p.Linef("Years start on 1 %s, which is day 1, and are named for their end.", start)
	}
	for _, l := range r.levels {
		r.levelPage(p, l, r.options.Gauge.Show)
	}
	if _, err := r.Table(); err == nil {
		p.Lines("\n" + p.Say(r.legend(r.options.Gauge.Show)))
	}
}

func (r *GaugeResult) legend(show string) locale.Text {
	switch show {
	case "events":
		return locale.T("Days are those below the threshold. Minor droughts are not counted. Censored ones touch a missing day or an end of the record.")
	case "annual":
		return locale.T("Deficit, days and mid day are those of the year's largest drought.")
	case "fits":
		return locale.T("Laws are fitted to the years with a drought. Errors are in 1000 m³ for deficit, and else in days.")
	}
	text := locale.T("T counts all years, with a drought or not.")
	if r.options.Conditional {
		text = locale.T("T counts only the years with a drought.")
	}
	if text = locale.T("%s Deficit and duration are fitted apart, so T is not that of the pair.", text); show == "synthetic" {
		return locale.Join("\n", text, locale.T("Flow falls for the ramp's days, holds and rises again. {format=csv} gives each day's flow."))
	}
	if !slices.ContainsFunc(r.levels, func(l gaugeLevel) bool { return l.analysis.Timing.Fitted() }) {
		return text
	}
	return locale.Join("\n", text, locale.T("The mid day measures lateness, not severity: one in T years with a drought has its largest later."))
}

func (r *GaugeResult) levelPage(p *output.Page, l gaugeLevel, show string) {
	heading := l.name()
	if !math.IsNaN(l.ThresholdM3S) {
		heading += fmt.Sprintf(" = %s m³/s", output.Round(l.ThresholdM3S))
	}
	if n := len(l.Years); n > 0 {
		_, free := l.Values(drought.Deficit)
		heading += fmt.Sprintf(": a drought in %d of %d years, %d to %d", n-free, n, l.Years[0].Year, l.Years[n-1].Year)
	}
	if p.Headingf("%s", heading); l.refused != nil && (show != "annual" && show != "events" || l.Years == nil) {
		if p.Linef("No design values: %v.", l.refused); show != "events" {
			show = "annual"
		}
	}
	t := r.table(l, show)
	if show == "synthetic" {
		t = l.shapeTable()
	}
	if p.Table(t); show == "design" {
		p.Table(l.summary())
	}
}

// summary names the laws, and gives the chances of each count and month.
func (l gaugeLevel) summary() *output.Table {
	a := l.analysis
	var laws, counts, months []string
	for _, v := range drought.Variables() {
		if a.Law(v).Fitted() {
			laws = append(laws, fmt.Sprintf("%s, %s", v, lawTitle(a.Law(v))))
		}
	}
	t := output.NewTable("", "")
	t.Add("Laws:", strings.Join(laws, "; "))
	if !math.IsNaN(a.MeanCount) {
		chances := l.countChances()
		for k, chance := range chances {
			if chance >= slices.Max(chances)/4 {
				counts = append(counts, fmt.Sprintf("%d (%.0f%%)", k, 100*chance))
			}
		}
		t.Add("Droughts a year:", fmt.Sprintf("%.2f on average; by Poisson's law most often %s", a.MeanCount, strings.Join(counts, ", ")))
	}
	for i := range time.Month(12) {
		if m := (l.StartMonth+i-1)%12 + 1; a.MonthChance(m) >= 0.005 {
			months = append(months, fmt.Sprintf("%.3s %.0f%%", m, 100*a.MonthChance(m)))
		}
	}
	if months != nil {
		t.Add("Mid day falls in:", strings.Join(months, ", "))
	}
	return t
}
