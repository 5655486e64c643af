package cli

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/isoyeta/isoyeta/internal/hydro/envelope"
	"github.com/isoyeta/isoyeta/internal/output"
)

// envelopeRow is one coefficient or flood of any analysis. Zero is blank.
type envelopeRow struct {
	analysis     string
	formula      envelope.Formula
	returnPeriod float64
	coefficient  *float64
	flood        envelope.Flood
	site         *float64
	note         string
}

func envelopeHeader() []string {
	return []string{"analysis", "formula", "return_period", "coefficient", "site_flood_m3s", "gauge", "year", "flood_m3s", "area_km2", "note"}
}

// envelopeSpelling spells numbers for a reader, or in full.
type envelopeSpelling struct{ coefficient, flow func(float64) string }

func (row envelopeRow) cells(spell envelopeSpelling) []string {
	given := func(v *float64, format func(float64) string) string {
		if v == nil {
			return ""
		}
		return format(*v)
	}
	nonZero := func(v float64, format func(float64) string) string {
		if v == 0 {
			return ""
		}
		return format(v)
	}
	return []string{
		row.analysis, string(row.formula), nonZero(row.returnPeriod, output.FormatNumber), given(row.coefficient, spell.coefficient),
		given(row.site, spell.flow), row.flood.Gauge, nonZero(float64(row.flood.Year), output.FormatNumber),
		nonZero(row.flood.M3S, spell.flow), nonZero(row.flood.AreaKM2, spell.coefficient), row.note,
	}
}

type envelopeSection struct {
	heading string
	rows    []envelopeRow
}

func (r *envelopeResult) controlRows(analysis string, all []siteEnvelope) (rows []envelopeRow) {
	for _, e := range all {
		rows = append(rows, envelopeRow{analysis, e.Formula, e.ReturnPeriod, &e.Control.Coefficient, e.Control.Flood, e.SiteM3S, r.gauge(e.Control.Gauge).Name})
		if u := e.RunnerUp; u != nil {
			rows = append(rows, envelopeRow{analysis + "_runner_up", e.Formula, e.ReturnPeriod, &u.Coefficient, u.Flood, nil, r.gauge(u.Gauge).Name})
		}
	}
	return rows
}

func (r *envelopeResult) sections(spell envelopeSpelling) []envelopeSection {
	published := envelopeSection{heading: "Published coefficients"}
	for _, p := range r.Published {
		published.rows = append(published.rows, envelopeRow{analysis: "published", formula: p.Formula, coefficient: &p.Coefficient, site: p.SiteM3S, note: p.label()})
		if credit := "\n" + p.Formula.Name() + ": " + p.Source; !strings.Contains(published.heading, credit) {
			published.heading += credit
		}
	}
	observed := envelopeSection{rows: r.controlRows("observed", r.Envelopes)}
	if len(r.Envelopes) > 0 {
		e := r.Envelopes[0]
		observed.heading = fmt.Sprintf("Observed envelopes (gauges: %d, from %s to %s km²)", e.Gauges, spell.coefficient(e.SmallestKM2), spell.coefficient(e.LargestKM2))
	}
	fitted := envelopeSection{heading: "Fitted curves, raised to cover every flood"}
	if m := r.Matthai; m != nil {
		fitted.rows = append(fitted.rows, envelopeRow{"fitted", "matthai", 0, nil, m.Control, m.SiteM3S, fmt.Sprintf("Q = %s*A^%s", spell.flow(m.A), spell.flow(m.B))})
	}
	if c := r.Crippen; c != nil {
		fitted.rows = append(fitted.rows, envelopeRow{"fitted", "crippen", 0, nil, c.Control, c.SiteM3S,
			fmt.Sprintf("Q = %s*A^%s*(sqrt(A) + 5)^%s", spell.flow(c.K1), spell.flow(c.K2), spell.flow(c.K3))})
	}
	history := envelopeSection{heading: "History: the dated floods that raised each envelope"}
	for _, f := range envelope.Formulas() {
		for _, step := range r.History[f] {
			history.rows = append(history.rows, envelopeRow{analysis: "history", formula: f, coefficient: &step.Coefficient, flood: step.Flood})
		}
	}
	scenarios := envelopeSection{heading: "Scenarios: each gauge's running maximum carried forward. They have no probability; K is not projected."}
	for _, p := range r.Scenarios {
		row := func(analysis string, s envelope.Scenario, site *float64) envelopeRow {
			return envelopeRow{analysis, p.Formula, 0, &s.Coefficient, envelope.Flood{Gauge: s.Gauge, Year: p.Horizon}, site, fmt.Sprintf("from %d years", s.Years)}
		}
		scenarios.rows = append(scenarios.rows, row("linear_scenario", p.Linear, p.LinearM3S), row("power_scenario", p.Power, p.PowerM3S))
	}
	network := envelopeSection{heading: "Maximum station: exceeded somewhere in the network once in T years; not a site's T-year value"}
	for _, m := range r.MaximumStation {
		law := fmt.Sprintf("%s, %d years", spellGumbel(m.Gumbel, spell), len(m.Series))
		for _, q := range m.Quantiles {
			network.rows = append(network.rows, envelopeRow{"maximum_station", m.Formula, q.ReturnPeriod, &q.Coefficient, envelope.Flood{}, q.SiteM3S, law})
		}
	}
	byPeriod := envelopeSection{"Envelopes of the gauges' T-year floods; at most sites far above the local T-year flood", r.controlRows("t_year", r.ByReturnPeriod)}
	return []envelopeSection{published, observed, fitted, history, scenarios, byPeriod, network}
}

func spellGumbel(g envelope.Gumbel, spell envelopeSpelling) string {
	return fmt.Sprintf("Gumbel location %s, scale %s", spell.flow(g.Location), spell.flow(g.Scale))
}

// gumbelTable lists the laws that were fitted to annual peaks.
func (r *envelopeResult) gumbelTable() table {
	t := periodHeader(r.ReturnPeriods, "gauge", "years", "location", "scale")
	for _, g := range r.Gauges {
		if g.Gumbel == nil {
			continue
		}
		values := []float64{g.Gumbel.Location, g.Gumbel.Scale}
		for _, T := range r.ReturnPeriods {
			values = append(values, max(0, g.Gumbel.Quantile(T)))
		}
		t.add(roundedRow(values, g.ID, strconv.Itoa(g.Years))...)
	}
	return t
}

func (r *envelopeResult) writeText(w io.Writer) error {
	spell := envelopeSpelling{func(v float64) string { return output.RoundTo(v, 0.001).String() }, rounded}
	if r.AreaKM2 == nil {
		fmt.Fprintln(w, "Give --area KM2 for each curve's flood at a site.")
	} else {
		fmt.Fprintf(w, "Site: %s km²\n", output.FormatNumber(*r.AreaKM2))
	}
	section := func(heading string, t table) error {
		if len(t) < 2 {
			return nil
		}
		fmt.Fprintf(w, "\n%s\n", heading)
		return t.writeAligned(w)
	}
	for _, s := range r.sections(spell) {
		t := table{envelopeHeader()}
		for _, row := range s.rows {
			t.add(row.cells(spell)...)
		}
		if err := section(s.heading, t); err != nil {
			return err
		}
	}
	if err := section("Gumbel's law at each gauge, m³/s", r.gumbelTable()); err != nil {
		return err
	}
	lacking := table{{"analysis", "reason"}}
	for _, l := range r.Lacking {
		lacking.add(l.Analysis, l.Reason)
	}
	return section("Not computed", lacking)
}

// longTable is the whole result, with each gauge's record and quantiles.
func (r *envelopeResult) longTable() table {
	spell := envelopeSpelling{output.FormatNumber, output.FormatNumber}
	t := table{envelopeHeader()}
	add := func(row envelopeRow) { t.add(row.cells(spell)...) }
	for _, s := range r.sections(spell) {
		for _, row := range s.rows {
			add(row)
		}
	}
	for _, g := range r.Gauges {
		for _, f := range envelope.Formulas() {
			if c, ok := g.Coefficients[f]; ok {
				add(envelopeRow{analysis: "gauge_record", formula: f, coefficient: &c, flood: *g.Record, note: g.RecordSource})
			}
		}
		for _, q := range g.Quantiles {
			note := q.Source
			if note == "gumbel" {
				note = spellGumbel(*g.Gumbel, spell)
			}
			add(envelopeRow{analysis: "gauge_quantile", returnPeriod: q.ReturnPeriod, flood: envelope.Flood{Gauge: g.ID, M3S: q.M3S, AreaKM2: g.AreaKM2}, note: note})
		}
	}
	for _, p := range r.Published {
		add(envelopeRow{analysis: "source", formula: p.Formula, note: p.label() + ": " + p.Source})
	}
	for _, l := range r.Lacking {
		add(envelopeRow{analysis: "not_computed", note: l.Analysis + ": " + l.Reason})
	}
	for _, w := range r.Warnings {
		add(envelopeRow{analysis: "warning", note: w})
	}
	return t
}
