// Package drought finds the droughts of a river and their frequency, at one gauge or over a region.
package drought

import (
	"cmp"
	"context"
	"reflect"
	"slices"
	"time"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/network"
	"github.com/isoyeta/isoyeta/internal/network/river"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/study"
)

// Options shape the study.
type Options struct {
	Level        []int // thresholds, by the percentage of days on which they are reached; by default all that the gauges have
	ReturnPeriod hydro.Periods
	Conditional  bool   // return periods count only the years with a drought
	StartMonth   string // of the year: a name, a number or wettest
	Rules        *Rules // for finding droughts in daily flows; their month is StartMonth

	Gauge  GaugeOptions
	Region RegionOptions
}

// Rules say how runs of low flow are pooled into droughts.
type Rules = drought.Rules

// GaugeOptions are those of one gauge.
type GaugeOptions struct {
	Gauge    string // study only this one
	Show     string // design, events, annual, fits or synthetic; JSON holds them all
	Variable string // that the chart draws: deficit, duration or timing
}

// RegionOptions are those of several gauges, and of an ungauged basin among them.
type RegionOptions struct {
	Exclude          []string
	IncludeRegulated bool
	Predictors       []string
	Groups           *int     // of Andrews curves, by Ward's method
	GroupBy          []string // the curves' descriptors, the most important first
	GroupColumn      string   // of the gauge list, that gives the groups
	Assign           []string // ID=GROUP
	RegionChart      string   // growth, area or andrews

	Area      *float64 // km²
	Site      []string // the basin's other descriptors, as COLUMN=VALUE
	SiteGroup string
}

// settings are the checked options.
type settings struct {
	Options
	rules drought.Rules
}

// Run gives a *GaugeResult for one gauge, and a *RegionResult for several.
func Run(ctx context.Context, n river.Network, o Options) (study.Result, error) {
	r := &GaugeResult{}
	n.Notes = n.Notes.Without(note.IncompleteYears, note.DailyMeans, note.RecordFlood) // those are about floods
	r.Notes = n.Remarks()
	if o.Gauge.Gauge != "" {
		at, err := network.Find(n.Gauges, "gauge", o.Gauge.Gauge)
		if err != nil {
			return r, err
		}
		r.Notes, n.Gauges = n.RemarksOn(n.Gauges[at]), n.Gauges[at:at+1]
	}
	s, err := o.settle(n.Gauges, &r.Notes)
	switch {
	case err != nil:
		return r, err
	case len(n.Gauges) == 1 && !reflect.ValueOf(o.Region).IsZero():
		return r, note.Usagef("{area}, {site}, {groups} and the other options of a region need several gauges")
	case len(n.Gauges) == 1:
		r.gauge, r.options = n.Gauges[0], s
		return r, r.analyse()
	case o.Gauge != (GaugeOptions{}):
		_, err := network.Find(n.Gauges, "gauge", "")
		return r, note.Errorf("{show} and {variable} are for one gauge, and %v", err)
	}
	regional := &RegionResult{ReturnPeriods: s.ReturnPeriod, Conditional: s.Conditional, Findings: r.Findings, options: s}
	return regional, regional.analyse(ctx, n)
}

// settle checks the options, and fills in those that depend on the gauges.
// A region's year starts in the month that is wettest at most of them.
func (o Options) settle(gauges []river.Gauge, notes *note.List) (settings, error) {
	s := settings{o, study.Or(o.Rules, drought.UsualRules())}
	month, err := river.ParseStartMonth(o.StartMonth)
	s.rules.StartMonth = cmp.Or(month, time.January)
	if err = cmp.Or(err, s.check()); err != nil {
		return s, err
	}
	var levels []int
	var votes [13]int
	tabled := false
	for _, g := range gauges {
		if levels = append(levels, g.DroughtLevels()...); g.Daily != nil {
			votes[drought.WettestMonth(g.Daily.First, g.Daily.M3S)]++
		} else if g.DroughtYears != nil {
			tabled = true
		}
	}
	if levels == nil {
		return s, note.Errorf("droughts need daily flows or annual tables of deficits, and these gauges have neither: %s", locale.List(network.IDs(gauges)))
	} else if o.Level != nil {
		levels = o.Level
	}
	s.Level = slices.Compact(slices.Sorted(slices.Values(levels)))
	if tabled && (s.rules != drought.UsualRules() || o.StartMonth == river.Wettest) {
		notes.Addf(note.OptionUnused, "{start_month}, {gap_days}, {surplus_share} and {minor_share} apply to daily flows; annual tables are used as they are")
	}
	if most := slices.Max(votes[:]); o.StartMonth == river.Wettest && most > 0 {
		s.rules.StartMonth = time.Month(slices.Index(votes[:], most))
	}
	return s, nil
}

func (s *settings) check() (err error) {
	switch r := s.rules; {
	case slices.ContainsFunc(s.Level, func(level int) bool { return level < 1 || level > 99 }):
		return note.Usagef("{level} is a percentage of days from 1 to 99, as in 85")
	case r.GapDays < 0 || r.GapDays > 365:
		return note.Usagef("{gap_days} must be from 0 to 365, not %d", r.GapDays)
	case !(r.SurplusShare >= 0 && r.SurplusShare <= 1):
		return note.Usagef("{surplus_share} must be from 0 to 1, not %g", r.SurplusShare)
	case !(r.MinorShare >= 0 && r.MinorShare <= 1):
		return note.Usagef("{minor_share} must be from 0 to 1, not %g", r.MinorShare)
	}
	s.ReturnPeriod, err = study.RisingPeriods(s.ReturnPeriod, hydro.UsualPeriods(100)...)
	return cmp.Or(err, study.OneOf("show", &s.Gauge.Show, "design", "events", "annual", "fits", "synthetic"),
		study.OneOf("variable", &s.Gauge.Variable, "deficit", "duration", "timing"),
		study.OneOf("region_chart", &s.Region.RegionChart, "growth", "area", "andrews"))
}

// echoes gathers the notes that say the same of several levels or gauges.
type echoes struct {
	notes note.List
	of    map[locale.Text][]string
}

func (e *echoes) add(of string, notes ...note.Note) {
	if e.of == nil {
		e.of = map[locale.Text][]string{}
	}
	for _, n := range notes {
		if e.of[n.Text] = append(e.of[n.Text], of); len(e.of[n.Text]) == 1 {
			e.notes.Add(n)
		}
	}
}

// merged gives each note once, after the list of those that it holds of.
func (e *echoes) merged() note.List {
	return e.notes.Map(func(n note.Note) note.Note {
		n.Text = locale.Join(": ", locale.List(e.of[n.Text]), n.Text)
		return n
	})
}
