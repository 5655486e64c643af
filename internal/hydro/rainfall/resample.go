package rainfall

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// roundingShare is how far a printed depth may be below a shorter duration's and
// still count as equal to it.
const roundingShare = 0.005

// Cell is one depth of a finished table.
type Cell struct{ Days, ReturnPeriod, MM float64 }

// curve is the depths given for one duration, by rising return period.
type curve struct {
	days            float64
	periods, depths []float64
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
	if len(curves) > 0 && curves[0].days < 1 {
		warnings = append(warnings, locale.T("durations under a day were left out"))
		curves = slices.DeleteFunc(curves, func(c curve) bool { return c.days < 1 })
	}
	if len(curves) == 0 || curves[0].days != 1 {
		return nil, nil, note.Errorf("the table has no depths for 1 day")
	}
	lowest, highest := 0.0, math.Inf(1)
	for _, c := range curves {
		switch name := FormatDuration(c.days * minutesPerDay); {
		case last.days >= MaxDays:
		case c.days == 1 && c.depths[0] == c.depths[len(c.depths)-1]:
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
		return cmp.Or(cmp.Compare(a.Days, b.Days), cmp.Compare(a.ReturnPeriod, b.ReturnPeriod), cmp.Compare(a.MM, b.MM))
	})
	cells = slices.Compact(cells)
	var curves []curve
	for i, c := range cells {
		if c.ReturnPeriod == 1 {
			continue // common in printed tables, but annual maxima have no such quantile
		}
		valid := c.Days > 0 && c.ReturnPeriod > 1 && c.MM > 0 && !math.IsInf(c.Days+c.ReturnPeriod+c.MM, 0)
		if !valid {
			return nil, note.Errorf("%g mm for %g d and %g years: depth and duration must be positive, and the return period over 1", c.MM, c.Days, c.ReturnPeriod)
		}
		if len(curves) == 0 || curves[len(curves)-1].days != c.Days {
			curves = append(curves, curve{days: c.Days})
		} else if before := cells[i-1]; before.ReturnPeriod == c.ReturnPeriod {
			return nil, note.Errorf("two depths for %g d and %g years: %g and %g mm", c.Days, c.ReturnPeriod, before.MM, c.MM)
		} else if c.MM < before.MM {
			return nil, note.Errorf("the depth for %g d falls from %g mm at %g years to %g mm at %g years", c.Days, before.MM, before.ReturnPeriod, c.MM, c.ReturnPeriod)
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
		if covered && c.depths[i] < (1-roundingShare)*atPeriod(shorter.periods, shorter.depths, T) {
			return true
		}
	}
	return false
}

func (c curve) standard() row {
	// A steep line extended downwards would reach zero.
	const leastShareOfFirst = 0.1
	r := row{days: c.days}
	for j, T := range returnPeriods {
		r.mm[j] = max(atPeriod(c.periods, c.depths, T), leastShareOfFirst*c.depths[0])
	}
	return r
}
