package drought

import (
	"fmt"
	"math"
	"slices"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/network/river"
	"github.com/isoyeta/isoyeta/internal/note"
)

// GaugeResult is all that is found at one gauge.
type GaugeResult struct {
	note.Findings

	gauge   river.Gauge
	options settings
	levels  []gaugeLevel
}

// gaugeLevel has a series unless its years are nil, and an analysis unless it is refused.
type gaugeLevel struct {
	drought.Series
	refused  error
	analysis drought.Analysis
	designs  []designDrought
}

func (l gaugeLevel) name() string { return fmt.Sprint("Q", l.Level) }

// designDrought is the drought of a return period, NaN where unknown.
type designDrought struct {
	period                    hydro.ReturnPeriod
	deficit, duration, midDay float64
	synthetic                 drought.Synthetic
	lacks                     error // why there is no synthetic drought
}

func (r *GaugeResult) analyse() error {
	g := r.gauge
	if g.Regulated() {
		r.Notes.Addf(note.Regulated, "the river is regulated, so its low flows reflect how dams were run and may not follow a law of chance")
	}

	var said echoes
	for _, level := range r.options.Level {
		l, notes := r.analyseLevel(level)
		r.levels = append(r.levels, l)
		said.add(l.name(), notes...)
	}
	r.Notes.Add(said.merged()...)
	if !slices.ContainsFunc(r.levels, func(l gaugeLevel) bool { return l.Years != nil || l.Events != nil }) {
		return note.Errorf("no level gives a series of droughts at gauge %s", g.ID)
	} else if r.options.Gauge.Show == "events" && g.Daily == nil {
		return note.Errorf("single droughts come from daily flows; annual tables hold only each year's largest, which {show=annual} lists")
	}
	return nil
}

func (r *GaugeResult) analyseLevel(level int) (l gaugeLevel, notes note.List) {
	if l.Series, l.refused = r.gauge.Droughts(level, r.options.rules); l.refused == nil {
		notes = l.Doubts()
		l.analysis, l.refused = drought.Analyse(l.Series)
	}
	if l.refused != nil {
		return l, append(notes, note.NoAnswer.Because(l.refused))
	}
	years := len(l.Years)
	if r.options.Conditional {
		l.analysis, years = l.analysis.Conditional(), l.analysis.Deficit.N
	}
	a := l.analysis
	notes.Add(a.Notes...)
	if days, _ := l.Values(drought.Timing); l.Daily && drought.Wraps(days) {
		notes.Addf(note.Meaning, "{start_month} sets the start of the year; this river's wettest month is %s", drought.WettestMonth(r.gauge.Daily.First, r.gauge.Daily.M3S))
	}
	var impossible, crossing []string
	for i, T := range r.options.ReturnPeriod {
		d := designDrought{period: T, deficit: a.Deficit.At(T), duration: a.Duration.At(T), midDay: a.Timing.At(T)}
		d.synthetic, d.lacks = a.Synthetic(T)
		l.designs = append(l.designs, d)
		if d.deficit > drought.DayVolume*l.ThresholdM3S*d.duration {
			impossible = append(impossible, T.String())
		}
		if slices.ContainsFunc(r.levels, func(higher gaugeLevel) bool { return higher.designs != nil && higher.designs[i].deficit < d.deficit }) {
			crossing = append(crossing, T.String())
		}
	}
	if impossible != nil {
		notes.Addf(note.DoubtfulFit, "for T = %s years the deficit is more than a dry river would lack in the duration; do not use the two as a pair", locale.List(impossible))
	}
	if crossing != nil {
		notes.Addf(note.DoubtfulFit, "for T = %s years the deficit exceeds that of a higher threshold, which only separate fits can cause", locale.List(crossing))
	}
	frequency.CheckReach(&notes, years, r.options.ReturnPeriod...)
	if math.IsNaN(l.ThresholdM3S) {
		notes.Addf(note.NotComputed, "a synthetic drought needs the threshold flow; give it in a column threshold_m3s, or as q85_m3s, q90_m3s and q95_m3s in a list of gauges")
	}
	return l, notes
}

// candidates are a variable's laws, the best first; none if it is not fitted.
func (l gaugeLevel) candidates(v drought.Variable) []drought.Law {
	if !l.analysis.Law(v).Fitted() {
		return nil
	}
	x, _ := l.Values(v)
	laws := drought.Candidates(x)
	for i := range laws {
		laws[i].ZeroShare = l.analysis.Law(v).ZeroShare
	}
	return laws
}
