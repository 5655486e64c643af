package rainfile

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/isoyeta/isoyeta/internal/records"
)

var maximumWord = regexp.MustCompile(`^(p?max|amax|ams)`)

// saysMaximum is true of a table with a column named as annual maxima of rain.
func (r *reader) saysMaximum() bool {
	return len(r.columns(func(name string) bool {
		return (isRainName(name) || madeOf(name, vagueWords)) && slices.ContainsFunc(records.Words(name), maximumWord.MatchString)
	})) > 0
}

// dateColumn also takes a column of dates under another name or none.
func (r *reader) dateColumn() int {
	if c := r.find(dateNames); c >= 0 {
		return c
	}
	if c := max(r.find(dayNames), 0); r.find(yearNames) < 0 && !slices.Contains(r.group.Columns, c) && !r.t.HoldsNumbers(c) {
		if dates, _, err := r.t.Dates(c); err == nil && dates[0].Month > 0 {
			return c
		}
	}
	return -1
}

// isDaily is true of a dated table, unless it gives the date of each year's maximum.
func (r *reader) isDaily() bool {
	year, date := r.find(yearNames), r.dateColumn()
	if date < 0 && (year < 0 || r.find(monthNames) < 0 && r.find(dayOfYearNames) < 0) {
		return false
	}
	if !r.saysMaximum() && (year < 0 || len(r.t.Rows) < 5) {
		return true
	}
	years, err := r.years()
	if err != nil {
		return true
	}
	duration := r.find(durationNames)
	type key struct {
		station, year int
		duration      string
	}
	seen := map[key]bool{}
	for i, row := range r.t.Rows {
		k := key{station: r.group.Of[i], year: years[i]}
		if duration >= 0 {
			k.duration = row.Cells[duration]
		}
		seen[k] = true
	}
	return len(seen)*10 < len(r.t.Rows)*9
}

// days dates each row, from a column of dates or from year, month and day.
func (r *reader) days() ([]int32, error) {
	const monthly = "these are monthly values, with no day; daily ones or annual maxima are needed"
	t := r.t
	date, year, month, day, ordinal := r.dateColumn(), r.find(yearNames), r.find(monthNames), r.find(dayNames), r.find(dayOfYearNames)
	r.used = append(r.used, date, year, month, day, ordinal, r.find(hourNames))
	days := slices.Repeat([]int32{records.NoDay}, len(t.Rows))
	clocks := make([]int32, len(t.Rows))
	var undated []int
	switch {
	case date >= 0 && (year < 0 || month < 0 || day < 0):
		dates, notes, err := t.Dates(date)
		if err != nil {
			return nil, err
		}
		r.notes = append(r.notes, notes...)
		for i, d := range dates {
			if n, ok := records.DayNumber(int(d.Year), int(d.Month), int(d.Day)); ok {
				days[i], clocks[i] = n, d.Second
			} else if !d.IsZero() || records.IsMissing(t.Rows[i].Cells[date]) {
				undated = append(undated, t.Rows[i].Line)
			}
		}
		if at := slices.IndexFunc(dates, func(d records.Date) bool { return !d.IsZero() && d.Day == 0 }); at >= 0 && len(undated)*2 > len(days) {
			if dates[at].Month == 0 {
				return nil, r.errorf(t.Rows[at].Line, "column %q holds years; if the values are annual maxima, name it year", t.Header[date])
			}
			return nil, r.errorf(t.Rows[at].Line, monthly)
		}
	case day < 0 && ordinal < 0:
		return nil, r.errorf(0, monthly)
	default:
		byOrdinal := month < 0 || day < 0
		if !byOrdinal {
			ordinal = day
		}
		years, months, numbers := t.Integers(year), t.Integers(max(month, 0)), t.Integers(ordinal)
		for i, row := range t.Rows {
			n, ok := records.DayNumber(years[i], months[i], numbers[i])
			if byOrdinal {
				last, _ := records.DayNumber(years[i], 12, 31)
				n, ok = records.DayNumber(years[i], 1, 1)
				n += int32(numbers[i] - 1)
				ok = ok && numbers[i] >= 1 && n <= last
			}
			if ok {
				days[i] = n
			} else {
				undated = append(undated, row.Line)
			}
		}
	}
	if len(undated)*2 > len(days) {
		return nil, r.errorf(undated[0], "most rows have no valid date; years need four digits")
	}
	r.setAside(undated, "the row has no valid date")
	return days, r.refuseSubDaily(days, clocks)
}

// refuseSubDaily stops at a station with values for different times of one day.
// They are not summed: a missing hour would pass for a dry one.
func (r *reader) refuseSubDaily(days, clocks []int32) error {
	hour := r.find(hourNames)
	if hour == r.dateColumn() {
		hour = -1
	}
	last := slices.Repeat([]int{-1}, len(r.records))
	count, line := 0, 0
	for i, row := range r.t.Rows {
		station := r.group.Of[i]
		if station < 0 || days[i] == records.NoDay {
			continue
		}
		if j := last[station]; j >= 0 && days[j] == days[i] && (clocks[j] != clocks[i] || hour >= 0 && r.t.Rows[j].Cells[hour] != row.Cells[hour]) {
			if count++; line == 0 {
				line = row.Line
			}
		}
		last[station] = i
	}
	if count*100 > len(days) {
		return r.errorf(line, "a day has values for several times, so these are sub-daily data; sum them to days first")
	}
	return nil
}

func (r *reader) readDaily() error {
	days, err := r.days()
	if err != nil {
		return err
	}
	columns, wide, err := r.depthColumns()
	if err != nil {
		return err
	}
	if wide {
		r.stationPerColumn(columns)
	}
	depths, err := r.depths(columns, true)
	if err != nil {
		return err
	}
	if !wide {
		r.clearFailed(depths[0])
		return r.assemble(depths, [][]int32{days})
	}
	for k, values := range depths {
		var readings []records.Reading
		for i, v := range values {
			if days[i] != records.NoDay && !math.IsNaN(v) {
				readings = append(readings, records.Reading{Day: days[i], Line: int32(r.t.Rows[i].Line), Value: float32(v)})
			}
		}
		if err := r.setDaily(k, readings); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readMatrix() error {
	m, err := r.t.DayMatrix()
	if err != nil {
		return err
	}
	r.notes, r.used = append(r.notes, m.Notes...), []int{}
	if m.Year != 0 && r.group.Stations[0].ID == "" {
		r.records[0].ID = idWithoutYear(r.records[0].ID, m.Year)
	}
	depths, err := r.depths(m.Columns, true)
	if err != nil {
		return err
	}
	return r.assemble(depths, m.Days)
}

var keyInName = regexp.MustCompile(`^\D*[ _-](\d{4,8})(?:[ _-]\D*)?$`)

// idWithoutYear makes one station of 25115_1984.csv and 25115_1985.csv.
func idWithoutYear(id string, year int) string {
	rest := regexp.MustCompile(`(^|[ _-])`+strconv.Itoa(year)+`($|[ _-])`).ReplaceAllString(id, "_")
	if m := keyInName.FindStringSubmatch("_" + rest); m != nil {
		return m[1]
	}
	return cmp.Or(strings.Trim(rest, "_"), id)
}

// assemble gives each station the values of its rows; both arguments run by column, then row.
func (r *reader) assemble(depths [][]float64, days [][]int32) error {
	readings := make([][]records.Reading, len(r.records))
	for i, station := range r.group.Of {
		for k := range depths {
			if station >= 0 && days[k][i] != records.NoDay {
				readings[station] = append(readings[station], records.Reading{Day: days[k][i], Line: int32(r.t.Rows[i].Line), Value: float32(depths[k][i])})
			}
		}
	}
	for station := range readings {
		if err := r.setDaily(station, readings[station]); err != nil {
			return err
		}
	}
	return nil
}
