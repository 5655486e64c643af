package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"

	"github.com/isoyeta/isoyeta/tiles"
)

func (a Axis) shows(v float64) bool {
	return !math.IsNaN(v) && !math.IsInf(v, 0) && (!a.Log || v > 0)
}

// apply styles an axis whose range already spans the data.
func (a Axis) apply(axis *plot.Axis) {
	axis.Label.Text, axis.Padding = fitted(a.Label, 300, textSize), 0
	axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(textSize), sans(textSize-1)
	axis.Label.TextStyle.Color, axis.Tick.Label.Color, axis.Color, axis.Tick.Color = ink, ink, ink, ink
	axis.Label.Padding, axis.Tick.Length = 4, 4
	if axis.Min > axis.Max { // no data
		axis.Min, axis.Max = 1, 10
	}
	var marks []float64
	if a.Log {
		margin := max(math.Pow(axis.Max/axis.Min, 0.03), 1.05)
		axis.Min, axis.Max, axis.Scale = axis.Min/margin, axis.Max*margin, logScale{}
		marks = logMarks(axis.Min, axis.Max)
	} else {
		if a.FromZero {
			axis.Min = min(axis.Min, 0)
		}
		margin := 0.03 * (axis.Max - axis.Min)
		if margin == 0 {
			margin = max(1, math.Abs(axis.Max)/10)
		}
		if axis.Min != 0 {
			axis.Min -= margin
		}
		axis.Max += margin
		marks = append(tiles.Levels(axis.Min, axis.Max, 6), 0)
	}
	ticks := a.Ticks
	if len(ticks) == 0 {
		for _, v := range marks {
			ticks = append(ticks, Tick{v, a.label(v)})
		}
	}
	var shown plot.ConstantTicks
	seen := map[float64]bool{}
	for _, t := range ticks {
		if t.At >= axis.Min && t.At <= axis.Max && !seen[t.At] {
			shown, seen[t.At] = append(shown, plot.Tick{Value: t.At, Label: t.Label}), true
		}
	}
	axis.Tick.Marker = shown
}

// logScale corrects gonum's room for an axis's label. That is drawn in the middle, but reserved
// at the mean of the ends, which on a logarithmic axis is near the top.
type logScale struct{ plot.LogScale }

func (s logScale) Normalize(low, high, x float64) float64 {
	if x == 0.5*(low+high) {
		return 0.5
	}
	return s.LogScale.Normalize(low, high, x)
}

// label shortens the large powers of ten, which would run together.
func (a Axis) label(v float64) string {
	suffix := ""
	if a.Log && v >= 1e6 {
		v, suffix = v/1e6, "M"
	} else if a.Log && v >= 1e5 {
		v, suffix = v/1e3, "k"
	}
	return strconv.FormatFloat(v, 'f', -1, 32) + suffix
}

// logMarks gives powers of ten, and 2 and 5 times them where there is room.
func logMarks(low, high float64) []float64 {
	if high < 4*low {
		return tiles.Levels(low, high, 5)
	}
	factors := []float64{1, 2, 5}
	if high > 1000*low {
		factors = factors[:1]
	}
	var marks []float64
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
		for _, f := range factors {
			marks = append(marks, f*math.Pow10(power))
		}
	}
	return marks
}
