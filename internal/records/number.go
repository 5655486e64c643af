package records

import (
	"math"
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

// plainSign maps typographic minus signs, spaces and apostrophes to ASCII.
func plainSign(r rune) rune {
	switch r {
	case '−', '–', '—', '‐', '‑':
		return '-'
	case '\u00A0', '\u202F', '\u2009':
		return ' '
	case '’':
		return '\''
	}
	return r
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
	text := strings.TrimPrefix(strings.Map(plainSign, cell), "'") // a spreadsheet's mark for text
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

// Numbers reads a column as numbers, one per row, NaN where missing. The decimal
// mark is decided from the column, then from the rest of the file; if neither
// tells, the error says so. A few unreadable cells become NaN, with a note.
func (t *Table) Numbers(column int) ([]float64, []Note, error) {
	return t.columnValues(t.Rows, column)
}

func (t *Table) columnValues(rows []Row, column int) ([]float64, []Note, error) {
	values, seen, notes, err := t.numbers(rows, column)
	if err != nil {
		return nil, nil, err
	}
	bad := seen[notNumber]
	if bad.count*2 > countNumbers(values)+bad.count {
		return nil, nil, t.errorf(bad.lines[0], "column %s holds text such as %s, not numbers", quote(t.Header[column]), quote(bad.example))
	}
	notes = bad.report(notes, t, quote(bad.example)+" in column "+quote(t.Header[column])+" is not a number; taken as missing")
	return values, append(notes, t.clearMissingCodes(rows, column, values)...), nil
}

func countNumbers(values []float64) int {
	n := 0
	for _, v := range values {
		if !math.IsNaN(v) {
			n++
		}
	}
	return n
}

// numbers parses a column and tallies its kinds of cell; missing codes stay numbers.
func (t *Table) numbers(rows []Row, column int) (values []float64, seen [numberKinds]tally, notes []Note, err error) {
	values = make([]float64, len(rows))
	kinds := make([]numberKind, len(rows))
	unit := t.Units[column]
	for i, row := range rows {
		cell := row.Cells[column]
		if values[i], kinds[i] = scanNumber(cell); kinds[i] == notNumber {
			if IsMissing(cell) {
				values[i] = math.NaN()
				continue
			}
			var suffix string
			if values[i], kinds[i], suffix = scanQuantity(cell); suffix != "" && unit != "" && Fold(suffix) != Fold(unit) {
				return nil, seen, nil, t.errorf(row.Line, "%s is in another unit than the rest of column %s (%s)", quote(cell), quote(t.Header[column]), unit)
			} else if suffix != "" {
				unit = suffix
			}
		}
		seen[kinds[i]].add(row.Line, cell)
	}
	grouped, notes, err := t.thousandsKind(column, &seen)
	for i, kind := range kinds {
		if kind == grouped && kind != notNumber {
			values[i] = math.Round(values[i] * 1000)
		}
	}
	return values, seen, notes, err
}

// scanQuantity reads a number with its unit, as in "12.5 mm". Otherwise it gives NaN.
func scanQuantity(cell string) (v float64, kind numberKind, unit string) {
	for _, unit := range []string{"mm", "cm", "km", "msnm", "m", "in", "ft", "m3/s", "m³/s", "cfs", "km2", "km²", "%", "°C", "°"} {
		if number, ok := strings.CutSuffix(cell, unit); ok {
			if v, kind = scanNumber(trim(number)); kind != notNumber {
				return v, kind, unit
			}
		}
	}
	return math.NaN(), notNumber, ""
}

// thousandsKind decides which of 1.234 and 1,234 has a thousands mark in a
// column; notNumber means neither.
func (t *Table) thousandsKind(column int, seen *[numberKinds]tally) (numberKind, []Note, error) {
	name := quote(t.Header[column])
	point, comma := seen[pointDecimal], seen[commaDecimal]
	typed := t.separator == 0
	if t.decimal == '.' && comma.count > 0 {
		return 0, nil, t.errorf(comma.lines[0], "%s in column %s contradicts --decimal point", quote(comma.example), name)
	}
	if t.decimal == ',' && point.count > 0 && !typed {
		return 0, nil, t.errorf(point.lines[0], "%s in column %s contradicts --decimal comma", quote(point.example), name)
	}
	doubt := seen[commaOrGroup]
	if doubt.count == 0 {
		doubt = seen[pointOrGroup]
	}
	mixed := point.count > 0 && comma.count > 0
	switch {
	case mixed && doubt.count > 0:
		return 0, nil, t.errorf(doubt.lines[0], "column %s mixes %s and %s, so %s is ambiguous; use one decimal mark", name, quote(point.example), quote(comma.example), quote(doubt.example))
	case mixed:
		return 0, []Note{t.notef(max(point.lines[0], comma.lines[0]), "column %s mixes %s and %s; both marks were read as decimal", name, quote(point.example), quote(comma.example))}, nil
	case doubt.count == 0:
		return 0, nil, nil
	}
	onlyPoints := seen[commaOrGroup].count == 0
	mark, inferred := t.decimal, false
	switch {
	case typed && onlyPoints && comma.count == 0:
		return 0, nil, nil
	case mark != 0:
	case typed && comma.count > 0 && seen[pointOrGroup].count > 0: // a true number among cells of text, or text itself
		doubt = seen[pointOrGroup]
	case point.count > 0:
		mark = '.'
	case comma.count > 0:
		mark = ','
	default:
		mark, inferred = t.fileMark(), true
		if mark == 0 && onlyPoints && t.separator != ';' {
			if t.separator == ',' || seen[unmarked].count == 0 {
				return 0, nil, nil
			}
			return 0, []Note{t.notef(doubt.lines[0], "the point in %s, column %s, was read as decimal; if it marks thousands, give --decimal comma", quote(doubt.example), name)}, nil
		}
	}
	if mark == 0 {
		return 0, nil, t.errorf(doubt.lines[0], "%s in column %s may have a decimal or a thousands mark; give --decimal point or --decimal comma", quote(doubt.example), name)
	}
	grouped := commaOrGroup
	if mark == ',' {
		grouped = pointOrGroup
	}
	if g := seen[grouped]; g.count > 0 && t.decimal == 0 && (inferred || g.count == 1) {
		return grouped, []Note{t.notef(g.lines[0], "%s in column %s was read with a thousands mark, as other numbers have the decimal mark %q; --decimal settles it", quote(g.example), name, string(mark))}, nil
	}
	return grouped, nil, nil
}

// fileMark returns the decimal mark on which the start of the file agrees, or 0.
func (t *Table) fileMark() byte {
	var seen [numberKinds]bool
	for _, row := range t.Rows[:min(len(t.Rows), 1+200_000/len(t.Header))] {
		for _, cell := range row.Cells {
			_, kind := scanNumber(cell)
			seen[kind] = true
		}
	}
	switch {
	case seen[pointDecimal] == seen[commaDecimal]:
		return 0
	case seen[commaDecimal]:
		return ','
	case t.separator == 0: // true numbers say nothing about how text was typed
		return 0
	}
	return '.'
}

// clearMissingCodes turns codes such as -9999 into NaN. The short ones, -99 to
// -999.9, stay if the column has other values as low, as longitudes do.
func (t *Table) clearMissingCodes(rows []Row, column int, values []float64) []Note {
	isLong := func(v float64) bool {
		return math.Abs(v) >= 1e20 || slices.Contains([]float64{-9999, -9999.9, -9999.99, -99999, -99999.9, -999999, -32768}, v)
	}
	isShort := func(v float64) bool { return slices.Contains([]float64{-99, -99.9, -99.99, -999, -999.9, -999.99}, v) }
	isHigh := func(v float64) bool { return v == 999.9 || v == 9999 || v == 9999.9 || v == 99999 }
	lowest, highest := 0.0, 0.0
	for _, v := range values {
		if v < lowest && !isLong(v) && !isShort(v) {
			lowest = v
		} else if v > highest && !isLong(v) && !isHigh(v) {
			highest = v
		}
	}
	var codes, suspects tally
	for i, v := range values {
		switch {
		case !(math.Abs(v) >= 99):
		case isLong(v) || isShort(v) && lowest > v*0.7:
			codes.add(rows[i].Line, rows[i].Cells[column])
			values[i] = math.NaN()
		case isHigh(v) && v > 2*highest:
			suspects.add(rows[i].Line, rows[i].Cells[column])
		}
	}
	name := quote(t.Header[column])
	notes := codes.report(nil, t, codes.example+" in column "+name+" is taken as a code for missing")
	return suspects.report(notes, t, suspects.example+" in column "+name+" was read as a value; if it is a code for missing, replace it with NA")
}
