package flowfile

import (
	"math"
	"slices"

	"github.com/isoyeta/isoyeta/internal/hydro/flood"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// PeakRank decides whose peaks count when several files describe a gauge: those of the highest rank.
type PeakRank int

// The ranks. That of a table of annual peaks is zero.
const (
	peaksOfEvents PeakRank = -1 // they stand in where there is no such table
	PeaksChosen   PeakRank = 1  // Options.Column names them in a table of events
)

// sumTolerance is how far rounding may take a sum from its parts, as a share of it.
const sumTolerance = 0.02

// readEvents reads a table with a row per flood; year dates a row.
func (r *reader) readEvents(columns map[feature]int, year func(row int) float64) error {
	values := map[feature][]float64{}
	for f := range featureCount {
		values[f] = r.unknowns()
		if c, ok := columns[f]; ok {
			var err error
			if values[f], err = r.featureValues(f, c); err != nil {
				return err
			}
		}
	}
	_, hasBase := columns[baseFlow]
	_, hasDirect := columns[directPeak]
	_, hasTotal := columns[totalPeak]
	if !hasBase && !hasDirect {
		r.Notef(note.AssumedFormat, 0, "no base flow is given, so the floods' peaks and volumes were taken as direct runoff")
		values[directPeak] = values[totalPeak]
	}
	events := make([]flood.Event, len(r.t.Rows))
	var entries []entry
	var blank, badFlows, badVolumes []int
	for i, row := range r.t.Rows {
		e := &events[i]
		e.Year, e.TotalM3S, e.BaseM3S, e.PeakM3S = int(year(i)), values[totalPeak][i], values[baseFlow][i], values[directPeak][i]
		e.RiseHM3, e.FallHM3, e.DirectHM3, e.BaseHM3 = values[riseVolume][i], values[fallVolume][i], values[directVolume][i], values[baseVolume][i]
		e.RiseDays, e.FallDays = values[riseTime][i], values[fallTime][i]
		if !complete(&e.PeakM3S, &e.BaseM3S, &e.TotalM3S) {
			badFlows = append(badFlows, row.Line)
			continue
		}
		if !complete(&e.RiseHM3, &e.FallHM3, &e.DirectHM3) {
			e.RiseHM3, e.FallHM3, e.DirectHM3, badVolumes = math.NaN(), math.NaN(), math.NaN(), append(badVolumes, row.Line)
		}
		if fall := values[baseTime][i] - e.RiseDays; math.IsNaN(e.FallDays) && fall > 0 {
			e.FallDays = fall
		}
		peak := e.TotalM3S
		if math.IsNaN(peak) {
			peak = e.PeakM3S
		}
		if math.IsNaN(peak) {
			blank = append(blank, row.Line)
		} else if r.group.Of[i] >= 0 {
			entries = append(entries, entry{r.group.Of[i], i, year(i), peak})
		}
	}
	r.SetAside(note.RowSetAside, blank, "the row gives no flow")
	r.SetAside(note.RowSetAside, badFlows, "the total peak is not the direct peak plus the base flow")
	r.SetAside(note.RowSetAside, badVolumes, "the volumes, since those of the rise and the fall do not add up to the direct volume")
	entries = r.onePerYear(entries)
	for _, e := range entries {
		rec := &r.records[e.record]
		if rec.Events = append(rec.Events, events[e.row]); hasDirect || hasBase {
			rec.PeakRank = peaksOfEvents
		}
	}
	heading := r.t.Header[columns[directPeak]]
	if hasTotal {
		heading = r.t.Header[columns[totalPeak]]
	} else if !hasBase {
		r.Notef(note.AssumedFormat, 0, "no base flow is given, so the annual peaks are those of direct runoff")
	}
	return r.keepEventPeaks(entries, heading)
}

// keepEventPeaks stores the events' peaks, or else the column that the user chose.
func (r *reader) keepEventPeaks(entries []entry, heading string) error {
	c, err := r.t.Column("flow_column", r.opt.Column)
	if r.opt.Column != "" && err == nil { // otherwise the flag is meant for other files
		flows, err := r.flows(c)
		if err != nil {
			return err
		}
		for i, e := range entries {
			entries[i].m3s, r.records[e.record].PeakRank = flows[0][e.row], PeaksChosen
		}
		entries, heading = r.keep(entries, note.RowSetAside, func(e entry) bool { return !math.IsNaN(e.m3s) }, locale.T("the row gives no flow")), r.t.Header[c]
	} else if r.opt.Column != "" {
		r.t.NoteInstead(r.opt.Column, slices.Index(r.t.Header, heading))
	}
	r.keepPeaks(entries, heading)
	return nil
}

// complete fills in the one unknown of a + b = sum, and reports whether the three agree.
func complete(a, b, sum *float64) bool {
	switch {
	case math.IsNaN(*sum):
		*sum = *a + *b
	case math.IsNaN(*a):
		*a = *sum - *b
	case math.IsNaN(*b):
		*b = *sum - *a
	}
	return !(*a < 0 || *b < 0 || math.Abs(*a+*b-*sum) > sumTolerance**sum)
}

// featureValues reads a column in m³/s, hm³ or days. Negative values are reported and become NaN.
func (r *reader) featureValues(f feature, column int) ([]float64, error) {
	if f <= directPeak {
		flows, err := r.flows(column)
		if err != nil {
			return nil, err
		}
		return flows[0], nil
	}
	factor, name := r.featureUnit(f, column), r.t.Header[column]
	if factor == 0 && f < riseTime {
		return nil, r.Errorf(0, "column %q states no unit of volume that is read; end its name with hm3, m3 or acre_ft", name)
	} else if factor == 0 {
		return nil, r.Errorf(0, "column %q states no unit of time that is read; end its name with d or h", name)
	}
	values, err := r.t.Numbers(column)
	var negative []int
	for i, v := range values {
		if values[i] = v * factor; v < 0 {
			values[i], negative = math.NaN(), append(negative, r.t.Rows[i].Line)
		}
	}
	r.SetAside(note.RowSetAside, negative, "the negative value of %s", name)
	return values, err
}
