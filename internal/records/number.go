package records

import (
	"slices"
	"strconv"
	"strings"
)

var missingMarkers = func() map[string]bool {
	set := map[string]bool{}
	for marker := range strings.SplitSeq("na|n/a|n.a.|n.a|nan|-nan|<na>|nat|null|nulo|nil|none|s/d|sd|s.d.|s/i|nd|n/d|n.d.|missing|no data|nodata|sin dato|sin datos|"+
		`-|--|---|–|—|.|..|...|?|*|**|***|\n|#n/a|#n/d|#value!|#¡valor!|#div/0!|#¡div/0!|#ref!|#¡ref!|#num!|#¡num!|#null!|#name?|#¿nombre?`, "|") {
		set[marker] = true
	}
	return set
}()

// IsMissing reports whether a cell is empty or a marker such as NA, NULO or S/D.
func IsMissing(cell string) bool {
	if cell == "" {
		return true
	}
	var lower [12]byte
	if len(cell) > len(lower) || isDigit(cell[0]) {
		return false
	}
	for i := range len(cell) {
		if lower[i] = cell[i]; 'A' <= cell[i] && cell[i] <= 'Z' {
			lower[i] += 'a' - 'A'
		}
	}
	return missingMarkers[string(lower[:len(cell)])]
}

// numberKind says what a cell tells about the decimal mark.
type numberKind uint8

const (
	notNumber    numberKind = iota
	unmarked                // 1234
	pointDecimal            // 12.5 or 1,234,567
	commaDecimal            // 12,5 or 1.234.567
	pointOrGroup            // 1.234
	commaOrGroup            // 1,234
	numberKinds
)

// plainNumber reads digits with an optional sign and point. With at most 15
// digits both operands of the division are exact, so it rounds as strconv does.
func plainNumber(cell string) (float64, bool) {
	var mantissa int64
	digits, scale, point := 0, 1.0, false
	for i := range len(cell) {
		switch c := cell[i]; {
		case isDigit(c):
			mantissa, digits = mantissa*10+int64(c-'0'), digits+1
			if point {
				scale *= 10
			}
		case c == '.' && !point:
			point = true
		case i > 0 || c != '-' && c != '+':
			return 0, false
		}
	}
	switch {
	case digits == 0:
		return 0, false
	case digits > 15:
		v, err := strconv.ParseFloat(cell, 64)
		return v, err == nil
	case cell[0] == '-':
		scale = -scale
	}
	return float64(mantissa) / scale, true
}

// plainSign maps typographic minus signs, spaces, apostrophes and full-width forms to ASCII.
func plainSign(r rune) rune {
	switch r {
	case '−', '–', '—', '‐', '‑':
		return '-'
	case '\u00A0', '\u202F', '\u2009':
		return ' '
	case '’':
		return '\''
	}
	if r >= '！' && r <= '～' {
		return r - '！' + '!'
	}
	return r
}

// leadingSign rewrites the negatives of accounting formats, "(12)" and "12-", as "-12".
func leadingSign(text string) string {
	if inner, ok := strings.CutSuffix(text, ")"); ok && strings.HasPrefix(inner, "(") {
		return "-" + inner[1:]
	}
	if number, ok := strings.CutSuffix(text, "-"); ok {
		return "-" + number
	}
	return text
}

// scanNumber reads a number in any usual spelling. For the two ambiguous kinds
// the value takes the mark as decimal; as a thousands mark it is 1000 times that.
func scanNumber(cell string) (float64, numberKind) {
	if v, ok := plainNumber(cell); ok {
		switch at := strings.IndexByte(cell, '.'); {
		case at < 0:
			return v, unmarked
		case len(cell)-at == 4 && leadsGroups(strings.TrimLeft(cell[:at], "+-")):
			return v, pointOrGroup
		}
		return v, pointDecimal
	}
	if cell == "" || len(cell) > 64 || cell[0] >= 'A' && cell[0] <= 'z' {
		return 0, notNumber
	}
	text := leadingSign(strings.TrimPrefix(strings.Map(plainSign, cell), "'")) // the apostrophe is a spreadsheet's mark for text
	var sign, exponent, fraction string
	if strings.HasPrefix(text, "-") || strings.HasPrefix(text, "+") {
		sign, text = text[:1], strings.TrimPrefix(text[1:], " ")
	}
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		text, exponent = text[:at], text[at:]
	}
	kind := unmarked
	if at := strings.LastIndexAny(text, ".,"); at >= 0 {
		mark := text[at : at+1]
		repeated := strings.Count(text, mark) > 1
		if kind = commaDecimal; (mark == ".") != repeated {
			kind = pointDecimal
		}
		if !repeated {
			text, fraction = text[:at], text[at+1:]
			if len(fraction) == 3 && exponent == "" && leadsGroups(text) {
				kind += pointOrGroup - pointDecimal
			}
		}
	}
	whole, ok := ungroup(text)
	if !ok || !allDigits(fraction) || strings.Contains(exponent, "_") {
		return 0, notNumber
	}
	v, err := strconv.ParseFloat(sign+whole+"."+fraction+exponent, 64)
	if err != nil {
		return 0, notNumber
	}
	return v, kind
}

func allDigits(text string) bool {
	for i := range len(text) {
		if !isDigit(text[i]) {
			return false
		}
	}
	return true
}

// leadsGroups is true of what can stand before a thousands mark: 1 to 999.
func leadsGroups(text string) bool {
	return len(text) >= 1 && len(text) <= 3 && text[0] != '0' && allDigits(text)
}

// ungroup removes thousands marks, which must be alike and three digits apart.
func ungroup(text string) (string, bool) {
	at := strings.IndexAny(text, "., '")
	if at < 0 {
		return text, allDigits(text)
	}
	groups := strings.Split(text, text[at:at+1])
	ok := leadsGroups(groups[0]) && !slices.ContainsFunc(groups[1:], func(g string) bool { return len(g) != 3 || !allDigits(g) })
	return strings.Join(groups, ""), ok
}
