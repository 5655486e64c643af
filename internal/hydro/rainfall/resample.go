package rainfall

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// roundingShare is how far a printed depth may be below a shorter duration's and
// still count as equal to it.
const roundingShare = 0.005

// Cell is one depth of a finished table.
type Cell struct {
	Duration     hydro.Duration
	ReturnPeriod hydro.ReturnPeriod
	MM           float64
}

// curve is the depths given for one duration, by rising return period.
type curve struct {
	duration hydro.Duration
	periods  hydro.Periods
	depths   []float64
}

// Resample moves a finished table, on any durations and return periods, to those
// of Table. No factor is applied. Return periods are extrapolated on Gumbel paper,
// with a warning; durations never are.
func Resample(cells []Cell) (t Table, warnings []locale.Text, err error) {
	curves, err := groupCurves(cells)
	if err != nil {
		return nil, nil, err
	}
	var rows []row
	var last curve
	var single, falling []string
	if len(curves) > 0 && curves[0].duration < hydro.Day {
		warnings = append(warnings, locale.T("durations under a day were left out"))
		curves = slices.DeleteFunc(curves, func(c curve) bool { return c.duration < hydro.Day })
	}
	if len(curves) == 0 || curves[0].duration != hydro.Day {
		return nil, nil, note.Errorf("the table has no depths for 1 day")
	}
	lowest, highest := returnPeriods[0], hydro.Longest
	for _, c := range curves {
		switch name := c.duration.String(); {
		case last.duration >= MaxDays*hydro.Day:
		case c.duration == hydro.Day && c.depths[0] == c.depths[len(c.depths)-1]:
			return nil, nil, note.Errorf("the table needs different 1-day depths for two or more return periods")
		case len(c.periods) < 2:
			single = append(single, name)
		case rows != nil && c.fallsBelow(last):
			falling = append(falling, name)
		default:
			rows, last = append(rows, c.standard()), c
			lowest, highest = max(lowest, c.periods[0]), min(highest, c.periods[len(c.periods)-1])
		}
	}
	if single != nil {
		warnings = append(warnings, locale.T("left out %s: only one return period is given", strings.Join(single, ", ")))
	}
	if falling != nil {
		warnings = append(warnings, locale.T("left out %s: depth falls with duration", strings.Join(falling, ", ")))
	}
	if lowest > returnPeriods[0] {
		warnings = append(warnings, locale.T("return periods under %g years are extrapolated", lowest))
	}
	if highest < returnPeriods[9] {
		warnings = append(warnings, locale.T("return periods over %g years are extrapolated", highest))
	}
	t, raised := fill(rows)
	if raised > 0 {
		warnings = append(warnings, locale.T("depths raised to those of a shorter duration: %d", raised))
	}
	return t, warnings, nil
}

func groupCurves(cells []Cell) ([]curve, error) {
	cells = slices.Clone(cells)
	slices.SortFunc(cells, func(a, b Cell) int {
		return cmp.Or(cmp.Compare(a.Duration, b.Duration), cmp.Compare(a.ReturnPeriod, b.ReturnPeriod), cmp.Compare(a.MM, b.MM))
	})
	cells = slices.Compact(cells)
	var curves []curve
	for i, c := range cells {
		if c.ReturnPeriod == 1 {
			continue // common in printed tables, but annual maxima have no such quantile
		}
		valid := c.Duration > 0 && c.ReturnPeriod > 1 && c.MM > 0 && !math.IsInf(float64(c.Duration)+float64(c.ReturnPeriod)+c.MM, 0)
		if !valid {
			return nil, note.Errorf("%g mm for %s and %g years: depth and duration must be positive, and the return period over 1", c.MM, c.Duration, c.ReturnPeriod)
		}
		if len(curves) == 0 || curves[len(curves)-1].duration != c.Duration {
			curves = append(curves, curve{duration: c.Duration})
		} else if before := cells[i-1]; before.ReturnPeriod == c.ReturnPeriod {
			return nil, note.Errorf("two depths for %s and %g years: %g and %g mm", c.Duration, c.ReturnPeriod, before.MM, c.MM)
		} else if c.MM < before.MM {
			return nil, note.Errorf("the depth for %s falls from %g mm at %g years to %g mm at %g years", c.Duration, before.MM, before.ReturnPeriod, c.MM, c.ReturnPeriod)
		}
		last := &curves[len(curves)-1]
		last.periods, last.depths = append(last.periods, c.ReturnPeriod), append(last.depths, c.MM)
	}
	return curves, nil
}

// fallsBelow compares two curves over the return periods that both cover.
func (c curve) fallsBelow(shorter curve) bool {
	for i, T := range c.periods {
		covered := T >= shorter.periods[0] && T <= shorter.periods[len(shorter.periods)-1]
		if covered && c.depths[i] < (1-roundingShare)*hydro.OnGumbelPaper(shorter.periods, shorter.depths, T) {
			return true
		}
	}
	return false
}

func (c curve) standard() row {
	// A steep line extended downwards would reach zero.
	const leastShareOfFirst = 0.1
	r := row{days: c.duration.In(hydro.Day)}
	for j, T := range returnPeriods {
		r.mm[j] = max(hydro.OnGumbelPaper(c.periods, c.depths, T), leastShareOfFirst*c.depths[0])
	}
	return r
}
