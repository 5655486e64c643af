package cli

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/hydro/drought/region"
	"github.com/isoyeta/isoyeta/internal/output"
)

// doubtSite warns of the estimates that should not be taken as they stand.
func (r *droughtRegionResult) doubtSite(level int, g droughtGroupFits) {
	for _, f := range g.Fits {
		doubts := map[string][]string{} // the return periods of each
		for i, e := range g.Site[f.Variable] {
			note := func(applies bool, doubt string) {
				if applies {
					doubts[doubt] = append(doubts[doubt], output.FormatNumber(e.T))
				}
			}
			pooled := f.Periods[i].StationYearError
			note(e.Value == nil, "has no estimate: "+droughtNoEstimate(f))
			note(e.Unusable != "", "cannot use its equation: "+e.Unusable)
			note(e.Falls, "is less than at a shorter return period, since each has its own equation; prefer the station-year values")
			note(e.Method == region.ByRegression && e.Error != nil && pooled != nil && e.Error.Factor > 1.05*pooled.Factor,
				"comes from a regression that does worse than station-year at gauges left out")
			note(e.Value != nil && e.Error != nil && e.Error.Factor > 2, "is rough: its method misses gauges left out by a factor of over 2")
			for _, name := range e.Outside {
				r.basins.warnf("the site's %s lies outside the range of group %s, so estimates from it are extrapolated", name, g.Name)
			}
		}
		for _, doubt := range slices.Sorted(maps.Keys(doubts)) {
			r.basins.warnf("Q%d, group %s: the site's %s for T = %s %s", level, g.Name, f.Variable, strings.Join(doubts[doubt], ", "), doubt)
		}
	}
}

func droughtNoEstimate(f region.Fit) string {
	switch {
	case f.StationYear == nil:
		return f.NoStationYear
	case f.StationYear.NoIndex != "":
		return f.StationYear.NoIndex
	}
	return "station-year needs --area"
}

func (r *droughtRegionResult) writeSite(p *regionPage) {
	if r.Site == nil {
		return
	}
	var given []string
	for _, name := range slices.Sorted(maps.Keys(r.Site)) {
		given = append(given, name+" "+output.FormatNumber(r.Site[name]))
	}
	p.headingf("== The ungauged basin: %s ==", strings.Join(given, ", "))
	for _, l := range r.Levels {
		for _, g := range l.Groups {
			if g.Site == nil {
				continue
			}
			p.headingf("Q%d, as a basin of group %s", l.Level, g.Name)
			t := table{{"variable", "T", "estimate", "method", "error", "by station-year", "note"}}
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
					name, pooled := "", ""
					if i == 0 {
						name = fmt.Sprintf("%s (%s)", v, r.Units[v])
					}
					if e.Method == region.ByRegression {
						pooled = rounded(droughtKnown(e.StationYear))
					}
					t.add(name, output.FormatNumber(e.T), rounded(droughtKnown(e.Value)), strings.ReplaceAll(e.Method, "_", "-"),
						droughtMiss(e.Error), pooled, strings.Join(notes, "; "))
				}
			}
			p.table(t)
		}
	}
}
