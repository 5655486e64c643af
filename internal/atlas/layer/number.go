package layer

import (
	"math"
	"strconv"
)

// Number is a float64 that JSON shows as null, and text as nothing, when there is
// no data.
type Number float64

// NoData is the Number of a place without coverage.
func NoData() Number { return Number(math.NaN()) }

// Known reports whether there is a value.
func (n Number) Known() bool { return !math.IsNaN(float64(n)) && !math.IsInf(float64(n), 0) }

func (n Number) String() string {
	if !n.Known() {
		return ""
	}
	return FormatNumber(float64(n))
}

// MarshalJSON writes the number, or null.
func (n Number) MarshalJSON() ([]byte, error) {
	if !n.Known() {
		return []byte("null"), nil
	}
	return []byte(n.String()), nil
}

// UnmarshalJSON reads the number, or null.
func (n *Number) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		*n = NoData()
		return nil
	}
	v, err := strconv.ParseFloat(string(data), 64)
	*n = Number(v)
	return err
}

// FormatNumber gives the shortest spelling, without an exponent for ordinary sizes.
func FormatNumber(v float64) string {
	if size := math.Abs(v); size != 0 && (size < 1e-7 || size >= 1e15) {
		return strconv.FormatFloat(v, 'g', -1, 64)
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// shownDigits is more than any estimate deserves, and enough that rounding is
// small beside the colour steps and the fast evaluator's error.
const shownDigits = 4

// Round keeps four significant digits. It never reverses the order of two numbers.
func Round(v float64) Number { return RoundTo(v, 0) }

// RoundTo keeps four significant digits, or those down to the size of step if
// that is more: 1013.25 hPa differs from its neighbours only in the last two.
func RoundTo(v, step float64) Number {
	if v == 0 || !Number(v).Known() {
		return Number(v)
	}
	decimals := shownDigits - 1 - int(math.Floor(math.Log10(math.Abs(v))))
	if step > 0 {
		decimals = max(decimals, -int(math.Floor(math.Log10(step))))
	}
	switch {
	case decimals > 22: // past the powers of ten that a float64 holds exactly
		return Number(v)
	case decimals < 0:
		return Number(math.Round(v/math.Pow10(-decimals)) * math.Pow10(-decimals))
	}
	return Number(math.Round(v*math.Pow10(decimals)) / math.Pow10(decimals))
}

// Floats converts numbers for calculation or drawing.
func Floats(numbers []Number) []float64 {
	values := make([]float64, len(numbers))
	for i, n := range numbers {
		values[i] = float64(n)
	}
	return values
}
