package drought

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/hydro/drought/region"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
)

// doubtSite warns of the estimates that should not be taken as they stand.
func (r *RegionResult) doubtSite(level int, g groupFits) {
	for _, f := range g.Fits {
		doubts := map[locale.Text][]string{} // the return periods of each
		for i, e := range g.Site[f.Variable] {
			doubt := func(applies bool, pattern string, args ...any) {
				if doubt := locale.T(pattern, args...); applies {
					doubts[doubt] = append(doubts[doubt], e.T.String())
				}
			}
			pooled := f.Periods[i].StationYearError
			doubt(e.Value == nil, "has no estimate: %s", noEstimate(f))
			doubt(!e.Unusable.IsZero(), "cannot use its equation: %s", e.Unusable)
			doubt(e.Falls, "is less than at a shorter return period, since each has its own equation; prefer the station-year values")
			doubt(e.Method == region.ByRegression && e.Error != nil && pooled != nil && e.Error.Factor > 1.05*pooled.Factor,
				"comes from a regression that does worse than station-year at gauges left out")
			doubt(e.Value != nil && e.Error != nil && e.Error.Factor > 2, "is rough: its method misses gauges left out by a factor of over 2")
			for _, name := range e.Outside {
				r.Notes.Addf(note.OutOfRange, "the site's %s lies outside the range of group %s, so estimates from it are extrapolated", name, g.Name)
			}
		}
		for _, doubt := range slices.SortedFunc(maps.Keys(doubts), locale.Compare) {
			r.Notes.Addf(note.DoubtfulFit, "Q%d, group %s: the site's %s for T = %s %s", level, g.Name, f.Variable.Name(), strings.Join(doubts[doubt], ", "), doubt)
		}
	}
}

func noEstimate(f region.Fit) locale.Text {
	switch {
	case f.StationYear == nil:
		return f.NoStationYear
	case !f.StationYear.NoIndex.IsZero():
		return f.StationYear.NoIndex
	}
	return locale.T("station-year needs {area}")
}

func (r *RegionResult) writeSite(p *output.Page) {
	if r.Site == nil {
		return
	}
	var given []string
	for _, name := range slices.Sorted(maps.Keys(r.Site)) {
		given = append(given, name+" "+output.FormatNumber(r.Site[name]))
	}
	p.Headingf("== The ungauged basin: %s ==", strings.Join(given, ", "))
	for _, l := range r.Levels {
		for _, g := range l.Groups {
			if g.Site == nil {
				continue
			}
			p.Headingf("Q%d, as a basin of group %s", l.Level, g.Name)
			t := output.NewTable("variable", "T", "estimate", "method", "error", "by station-year", "note")
			for _, v := range drought.Variables() {
				for i, e := range g.Site[v] {
					var notes []string
					if e.Outside != nil {
						notes = append(notes, "extrapolated in "+strings.Join(e.Outside, ", "))
					}
					if e.Falls {
						notes = append(notes, "falls as T grows")
					}
					if e.Value == nil {
						notes = append(notes, "no estimate")
					}
					name, pooled := "", (*float64)(nil)
					if i == 0 {
						name = fmt.Sprintf("%s (%s)", v, r.Units[v])
					}
					if e.Method == region.ByRegression {
						pooled = e.StationYear
					}
					t.Add(name, e.T.String(), e.Value, strings.ReplaceAll(e.Method, "_", "-"),
						spellMiss(e.Error), pooled, strings.Join(notes, "; "))
				}
			}
			p.Table(t)
		}
	}
}
