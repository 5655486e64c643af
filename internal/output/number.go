package output

import (
	"math"
	"slices"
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
func (n Number) MarshalJSON() ([]byte, error) { return appendJSON(make([]byte, 0, 16), n), nil }

// Series is Numbers that JSON writes in one call, which is faster than one by one.
type Series []Number

// MarshalJSON writes the list.
func (s Series) MarshalJSON() ([]byte, error) { return appendSeries(nil, s), nil }

// Matrix is rows of Numbers that JSON writes in one call.
type Matrix [][]Number

// MarshalJSON writes the list of rows.
func (m Matrix) MarshalJSON() ([]byte, error) {
	return appendList(make([]byte, 0, 80*len(m)), m, appendSeries), nil
}

func appendSeries(text []byte, s []Number) []byte {
	return appendList(slices.Grow(text, 2+7*len(s)), s, appendJSON)
}

func appendList[T any](text []byte, items []T, appendItem func([]byte, T) []byte) []byte {
	if items == nil {
		return append(text, "null"...)
	}
	text = append(text, '[')
	for i, item := range items {
		if i > 0 {
			text = append(text, ',')
		}
		text = appendItem(text, item)
	}
	return append(text, ']')
}

func appendJSON(text []byte, n Number) []byte {
	if !n.Known() {
		return append(text, "null"...)
	}
	return appendNumber(text, float64(n))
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
func FormatNumber(v float64) string { return string(appendNumber(make([]byte, 0, 24), v)) }

func appendNumber(text []byte, v float64) []byte {
	// Up to 15 digits that read back as v are its shortest spelling, and rounded numbers have few.
	const million, most = 1e6, 1e15
	if m := math.Round(math.Abs(v) * million); m > 0 && m < most && m/million == math.Abs(v) {
		if v < 0 {
			text = append(text, '-')
		}
		text = strconv.AppendUint(text, uint64(m)/million, 10)
		rest := uint32(uint64(m) % million)
		if rest > 0 {
			text = append(text, '.')
		}
		for ; rest > 0; rest = rest * 10 % million {
			text = append(text, '0'+byte(rest*10/million))
		}
		return text
	}
	if size := math.Abs(v); size != 0 && (size < 1e-7 || size >= 1e15) {
		return strconv.AppendFloat(text, v, 'g', -1, 64)
	}
	return strconv.AppendFloat(text, v, 'f', -1, 64)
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
func Floats[N ~float64](numbers []N) []float64 {
	values := make([]float64, len(numbers))
	for i, n := range numbers {
		values[i] = float64(n)
	}
	return values
}
