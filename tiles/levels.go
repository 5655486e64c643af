package tiles

import (
	"math"
	"strconv"
)

// maxLevels bounds what a caller may ask of Levels.
const maxLevels = 1000

// interval is a round step: mantissa × 10^exponent.
type interval struct {
	mantissa float64
	exponent int
}

// roundInterval returns the step of 1, 2 or 5 times a power of ten nearest in ratio to rough.
func roundInterval(rough float64) interval {
	exponent := int(math.Floor(math.Log10(rough)))
	switch m := rough / math.Pow10(exponent); {
	case m < math.Sqrt(1*2):
		return interval{1, exponent}
	case m < math.Sqrt(2*5):
		return interval{2, exponent}
	case m < math.Sqrt(5*10):
		return interval{5, exponent}
	}
	return interval{1, exponent + 1}
}

// times returns k steps as the decimal a person would write: 0.3, not 0.30000000000000004.
func (s interval) times(k float64) float64 {
	if k == 0 {
		return 0 // never -0
	}
	v, _ := strconv.ParseFloat(strconv.FormatFloat(k*s.mantissa, 'f', 0, 64)+"e"+strconv.Itoa(s.exponent), 64)
	return v
}

// divisible reports whether a range is finite and wider than rounding error.
func divisible(low, high float64) bool {
	span := high - low
	return span > 1e-12*max(math.Abs(low), math.Abs(high)) && span > 1e-290 && !math.IsInf(span, 0)
}

// slack, in steps, keeps a round end from being lost to rounding.
const slack = 1e-9

// Levels returns evenly spaced round numbers from low to high, roughly as many as
// asked, for contours and axes. An empty range has none.
func Levels(low, high float64, about int) []float64 {
	if !divisible(low, high) {
		return nil
	}
	step := roundInterval((high - low) / float64(min(max(about, 2), maxLevels)))
	size := step.times(1)
	var levels []float64
	for k := math.Ceil(low/size - slack); k <= high/size+slack; k++ {
		levels = append(levels, step.times(k))
	}
	return levels
}

// NiceRange widens a range to round numbers. Equal ends move a tenth of their
// value apart each way; zero, or a range that is not finite, gives 0 to 1.
func NiceRange(low, high float64) (float64, float64) {
	low, high = min(low, high), max(low, high)
	if !divisible(low, high) {
		low, high = low-math.Abs(low)/10, high+math.Abs(high)/10
	}
	if !divisible(low, high) {
		return 0, 1
	}
	step := roundInterval((high - low) / 10)
	size := step.times(1)
	return step.times(math.Floor(low/size + slack)), step.times(math.Ceil(high/size - slack))
}

// logLevels returns at most eight round values for a logarithmic axis.
func logLevels(low, high float64) []float64 {
	const most = 8
	first, last := int(math.Floor(math.Log10(low))), int(math.Ceil(math.Log10(high)))
	var levels []float64
	for _, mantissas := range [][]float64{{1, 2, 5}, {1, 3}, {1}} {
		levels = levels[:0]
		for exponent := first; exponent <= last; exponent += 1 + (last-first)/most {
			for _, m := range mantissas {
				if v := (interval{m, exponent}).times(1); v >= low && v <= high {
					levels = append(levels, v)
				}
			}
		}
		if len(levels) <= most {
			break
		}
	}
	return levels
}
