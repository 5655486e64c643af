package records

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/isoyeta/isoyeta/internal/note"
)

// Date is a date as a file gives it. Day is 0 if only a month is given, and Month
// too if only a year. The zero value is a missing date.
type Date struct {
	Year       int16
	Month, Day uint8
	Second     int32 // since midnight by the clock written; a time zone is ignored
}

// IsZero reports whether the date is missing.
func (d Date) IsZero() bool { return d.Year == 0 }

// Time returns the start of the date, in UTC.
func (d Date) Time() time.Time {
	return time.Date(int(d.Year), time.Month(max(d.Month, 1)), int(max(d.Day, 1)), 0, 0, int(d.Second), 0, time.UTC)
}

// String gives the date in ISO 8601 form, as precisely as it is known.
func (d Date) String() string {
	switch {
	case d.IsZero():
		return ""
	case d.Month == 0:
		return strconv.Itoa(int(d.Year))
	case d.Day == 0:
		return d.Time().Format("2006-01")
	case d.Second == 0:
		return d.Time().Format(time.DateOnly)
	}
	return fmt.Sprintf("%sT%02d:%02d:%02d", d.Time().Format(time.DateOnly), d.Second/3600, d.Second/60%60, d.Second%60)
}

// dateParts is a date before its column has settled the order of day and month.
type dateParts struct {
	year, month, day int // if open, day is the first number and month the second
	second           int
	open, shortYear  bool
}

var monthNumbers = func() map[string]int {
	numbers := map[string]int{"sept": 9, "set": 9, "setiembre": 9}
	for i, spanish := range strings.Fields("enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre") {
		for _, name := range []string{spanish, strings.ToLower(time.Month(i + 1).String())} {
			numbers[name], numbers[name[:3]] = i+1, i+1
		}
	}
	return numbers
}()

// MonthNumber returns 1 to 12 for a month's English or Spanish name, whole or in three letters, else 0.
func MonthNumber(name string) int { return monthNumbers[Fold(name)] }

var (
	dateFillers = foldedSet(strings.Fields("de del of st nd rd th mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday " +
		"lun mié jue vie sáb dom lunes martes miércoles jueves viernes sábado domingo"))
	clockPattern = regexp.MustCompile(`^(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?\s?m\.?)?\s*(?:z|utc|gmt|h|hrs?\.?)?\s*(?:[+-]\d\d(?::?\d\d)?)?$`)
	dateToken    = regexp.MustCompile(`\d+|\pL+`)
)

// scanDate reads a date with separators or a month's name, and perhaps a time.
func scanDate(cell string) (dateParts, bool) {
	var p dateParts
	if len(cell) < 6 || len(cell) > 64 {
		return p, false
	}
	if colon := strings.IndexByte(cell, ':'); colon >= 0 {
		start := len(strings.TrimRight(cell[:colon], "0123456789"))
		second, ok := scanClock(cell[start:])
		if !ok {
			return p, false
		}
		p.second, cell = second, strings.TrimRight(cell[:start], "Tt, ")
	}
	var value, digits [3]int
	n := 0
	for i := range len(cell) {
		switch c := cell[i]; {
		case isDigit(c) && digits[n] < 4:
			value[n], digits[n] = value[n]*10+int(c-'0'), digits[n]+1
		case (c == '-' || c == '/' || c == '.') && n < 2 && digits[n] > 0:
			n++
		default:
			return scanNamedDate(cell, p)
		}
	}
	switch {
	case digits[n] == 0 || n == 0 || n == 1 && strings.Contains(cell, "."):
		return p, false
	case digits[0] == 4:
		p.year, p.month, p.day = value[0], value[1], value[2]
	case n == 1 && digits[1] == 4:
		p.year, p.month = value[1], value[0]
	case n == 2 && (digits[2] == 4 || digits[2] == 2):
		p.day, p.month, p.year, p.open, p.shortYear = value[0], value[1], value[2], true, digits[2] == 2
	default:
		return p, false
	}
	return p, true
}

func scanClock(text string) (second int, ok bool) {
	if text == "00:00:00" {
		return 0, true
	}
	m := clockPattern.FindStringSubmatch(strings.ToLower(strings.Map(plainSign, text)))
	if m == nil {
		return 0, false
	}
	var part [3]int
	for i := range part {
		part[i], _ = strconv.Atoi(m[i+1]) // absent seconds are 0
	}
	if m[4] != "" && part[0] <= 12 {
		if part[0] %= 12; m[4] == "p" {
			part[0] += 12
		}
	}
	second = part[0]*3600 + part[1]*60 + part[2]
	return second, second <= 86400 && part[1] < 60 && part[2] <= 60
}

// scanNamedDate reads "5 de enero de 1961", "Jan 5, 1961", "05-ene-61" or "enero 1961".
func scanNamedDate(cell string, p dateParts) (dateParts, bool) {
	var numbers []string
	for _, token := range dateToken.FindAllString(cell, -1) {
		switch month := MonthNumber(token); {
		case isDigit(token[0]) && len(token) <= 4:
			numbers = append(numbers, token)
		case month > 0 && (p.month == 0 || p.month == 3): // "mar" is also Tuesday
			p.month = month
		case !dateFillers[Fold(token)]:
			return p, false
		}
	}
	if p.month == 0 || len(numbers) == 0 || len(numbers) > 2 || len(numbers) == 1 && len(numbers[0]) != 4 {
		return p, false
	}
	day, year := numbers[0], numbers[len(numbers)-1]
	if len(day) == 4 {
		day, year = year, day
	}
	if len(numbers) == 2 {
		p.day, _ = strconv.Atoi(day)
	}
	p.year, _ = strconv.Atoi(year)
	p.shortYear = len(year) == 2
	return p, len(year) == 2 || len(year) == 4
}

// dateFromNumber reads yyyymmdd, yyyymm, a year or a spreadsheet's count of days.
// Counts that look like years (1904 to 1906) are counts only if serials is set.
func (t *Table) dateFromNumber(v float64, serials bool) (dateParts, bool) {
	n := int(min(max(v, 0), 1e9))
	switch whole := float64(n) == v; {
	case whole && n >= 1e7 && n < 1e8:
		return dateParts{year: n / 10000, month: n / 100 % 100, day: n % 100}, true
	case whole && n >= 1e5 && n < 1e6:
		return dateParts{year: n / 100, month: n % 100}, true
	case whole && IsYear(v) && !serials:
		return dateParts{year: n}, true
	case !serials || n < 1 || n >= 1e5 || n == 60 && !t.date1904:
		return dateParts{}, false
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if t.date1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if n < 60 { // Excel counts a 29 February 1900
		v++
	}
	at := epoch.Add(time.Duration(math.Round(v*86400)) * time.Second)
	return dateParts{year: at.Year(), month: int(at.Month()), day: at.Day(), second: at.Hour()*3600 + at.Minute()*60 + at.Second()}, true
}

// IsYear is true of the years that a record may have.
func IsYear[N int | float64](v N) bool { return v >= 1600 && v <= 2200 }

// date checks the parts against the calendar.
func (p dateParts) date(order string) (Date, bool) {
	if p.open && order == "mdy" {
		p.day, p.month = p.month, p.day
	} else if p.open && p.shortYear && order == "ymd" {
		p.day, p.year = p.year, p.day
	}
	if p.shortYear {
		if p.year += 1900; p.year < 1930 {
			p.year += 100
		}
	}
	if !IsYear(p.year) || p.month > 12 || p.month == 0 && p.day > 0 || p.open && p.day == 0 ||
		p.day > 28 && p.day > time.Date(p.year, time.Month(p.month+1), 0, 0, 0, 0, 0, time.UTC).Day() {
		return Date{}, false
	}
	return Date{int16(p.year), uint8(p.month), uint8(p.day), int32(p.second)}, true
}

// Dates reads a column as dates, one per row. Whether 01/02/1961 has the day or
// the month first is decided from the whole column; if nothing tells, the error
// says so. A few unreadable or impossible dates become missing, with a note.
func (t *Table) Dates(column int) ([]Date, error) {
	order, serials, err := t.dateLayout(column)
	if err != nil {
		return nil, err
	}
	dates := make([]Date, len(t.Rows))
	var bad, short, counted tally
	good := 0
	for i, row := range t.Rows {
		cell := row.Cells[column]
		if IsMissing(cell) {
			continue
		}
		p, ok := scanDate(cell)
		if !ok {
			if v, kind := scanNumber(cell); kind != notNumber {
				if p, ok = t.dateFromNumber(v, serials); ok && serials && v < 1e5 && t.separator != 0 {
					counted.add(row.Line, cell)
				}
			}
		}
		if ok {
			dates[i], ok = p.date(order)
		}
		if !ok {
			bad.add(row.Line, cell)
			continue
		}
		if good++; p.shortYear {
			short.add(row.Line, cell)
		}
	}
	name := quote(t.Header[column])
	if bad.Count > good {
		return nil, t.Errorf(bad.First(), "%s in column %s is not a date; write dates like 1961-01-31, or check {date_order}", quote(bad.example), name)
	}
	bad.report(t.Origin, note.MissingValue, "%s in column %s is not a date; taken as missing", quote(bad.example), name)
	if short.Count > 0 {
		t.Notef(note.AssumedFormat, short.First(), "two-digit years, as in %s, were read as 1930 to 2029", quote(short.example))
	}
	if counted.Count > 0 {
		t.Notef(note.AssumedFormat, counted.First(), "numbers in column %s, such as %s, were read as a spreadsheet's days since 1900", name, counted.example)
	}
	return dates, nil
}

// dateLayout decides a column's order of day and month, and whether its numbers count days.
func (t *Table) dateLayout(column int) (order string, serials bool, err error) {
	var dayFirst, monthFirst, yearFirst, either tally
	years, counts := 0, 0
	for _, row := range t.Rows {
		cell := row.Cells[column]
		if len(cell) == 10 && cell[4] == '-' {
			continue
		}
		p, ok := scanDate(cell)
		switch {
		case !ok:
			if v, _ := scanNumber(cell); IsYear(v) {
				years++
			} else if v > 366 && v < 1e5 {
				counts++
			}
		case !p.open || p.day == p.month:
		case p.shortYear && p.day > 31:
			yearFirst.add(row.Line, cell)
		case p.day > 12 && p.day <= 31 && p.month <= 12:
			dayFirst.add(row.Line, cell)
		case p.month > 12 && p.month <= 31 && p.day <= 12:
			monthFirst.add(row.Line, cell)
		case p.day <= 12 && p.month <= 12:
			either.add(row.Line, cell)
		}
	}
	name := quote(t.Header[column])
	switch order = t.dateOrder; {
	case order == "dmy" && monthFirst.Count > dayFirst.Count:
		err = t.Errorf(monthFirst.First(), "%s in column %s contradicts {date_order=dmy}", quote(monthFirst.example), name)
	case order == "mdy" && dayFirst.Count > monthFirst.Count:
		err = t.Errorf(dayFirst.First(), "%s in column %s contradicts {date_order=mdy}", quote(dayFirst.example), name)
	case order != "":
	case yearFirst.Count > dayFirst.Count/10 && monthFirst.Count == 0:
		order = "ymd"
	case dayFirst.Count > 0 && monthFirst.Count > 0:
		err = t.Errorf(monthFirst.First(), "column %s mixes %s with %s (line %d); mend the dates or give {date_order}", name, quote(monthFirst.example), quote(dayFirst.example), dayFirst.First())
	case monthFirst.Count > 0:
		order = "mdy"
	case dayFirst.Count == 0 && either.Count > 0:
		err = t.Errorf(either.First(), "%s in column %s may have the day or the month first; give {date_order=dmy} or {date_order=mdy}", quote(either.example), name)
	}
	// A spreadsheet that expects the other order converts only days up to 12, and swaps them.
	if text := dayFirst.Count + monthFirst.Count; err == nil && counts > 0 && text > 1 && either.Count == 0 {
		err = t.Errorf(0, "column %s mixes date cells with text such as %s: the spreadsheet has probably swapped day and month; import the original again as text", name, quote(dayFirst.example+monthFirst.example))
	}
	return order, counts > years/10, err
}
