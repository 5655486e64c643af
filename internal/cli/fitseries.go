package cli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
	"github.com/isoyeta/isoyeta/internal/records"
	"github.com/isoyeta/isoyeta/internal/records/rainfile"
)

// seriesFlags pick one series of annual maxima out of a file.
type seriesFlags struct {
	Path       string     `arg:"" name:"series" help:"Daily rain, annual maxima, or any table or list of numbers; - is standard input."`
	Station    string     `group:"Choosing the series" placeholder:"ID" help:"The station, if the file has several."`
	Duration   string     `group:"Choosing the series" placeholder:"DAYS" help:"Duration of rain, from 1d to 10d. Default: the shortest in the file."`
	Value      string     `group:"Choosing the series" xor:"column" placeholder:"COLUMN" help:"Fit this column as it is, one value a year."`
	RainColumn string     `group:"Choosing the series" xor:"column" placeholder:"COLUMN" help:"The column of rain, if it cannot be told."`
	RainUnit   string     `group:"Choosing the series" enum:",mm,in,tenths" default:"" placeholder:"UNIT" help:"mm, in or tenths (of mm), where a rain file does not say."`
	IDColumn   string     `name:"id-column" group:"Reading tables" placeholder:"NAME" help:"Column of station ids."`
	Table      tableFlags `embed:""`
}

// annualSeries is in time order.
type annualSeries struct {
	Station string    `json:"station,omitempty"`
	Column  string    `json:"column,omitempty"`        // if it was not read as rain
	Days    int       `json:"duration_days,omitempty"` // of rain; else 0
	Years   []int     `json:"years,omitempty"`
	Values  []float64 `json:"values"`

	maxima   []rainfall.Year // of every duration
	flow     bool
	warnings []string
}

func (s *annualSeries) warnf(format string, args ...any) {
	s.warnings = append(s.warnings, fmt.Sprintf(format, args...))
}

func (s *annualSeries) note(notes []records.Note) {
	for _, n := range notes {
		s.warnings = append(s.warnings, n.String())
	}
}

// read takes the file as rain if it is, and otherwise as a plain column.
func (f seriesFlags) read() (*annualSeries, error) {
	data, err := records.ReadFile(f.Path)
	if err != nil {
		return nil, err
	}
	opt := records.PointOptions{TableOptions: f.Table.options(), ID: f.IDColumn}
	if f.Value != "" {
		return f.readColumn(data, opt)
	}
	stations, notes, rainErr := rainfile.Read(f.Path, data, rainfile.Options{PointOptions: opt, Unit: f.RainUnit, Column: f.RainColumn})
	stations = slices.DeleteFunc(stations, func(r rainfile.Record) bool { return r.Daily == nil && r.Maxima == nil })
	if rainErr == nil && len(stations) == 0 {
		rainErr = fmt.Errorf("%s holds no daily rain or annual maxima", f.Path)
	}
	if f.RainColumn == "" {
		s, err := f.readColumn(data, opt)
		_, choice := errors.AsType[usageError](err)
		// A column that is rain only by a guess, such as a river level, must not get rain's factor.
		guessed := slices.ContainsFunc(notes, func(n records.Note) bool { return strings.HasSuffix(n.Message, "was read as rain") })
		if s != nil && (s.flow || rainErr != nil || guessed && err == nil) {
			return s, err
		} else if choice && rainErr != nil {
			return nil, usageError(fmt.Sprintf("%v\nTo fit other values, %v", rainErr, err))
		}
	}
	if rainErr != nil {
		return nil, rainErr
	}
	ids := make([]string, len(stations))
	for i, r := range stations {
		ids[i] = r.ID
	}
	chosen, err := f.chooseStation(ids)
	if err != nil {
		return nil, err
	}
	s := &annualSeries{Station: ids[chosen]}
	s.note(notes)
	s.takeMaxima(stations[chosen])
	return s, f.chooseDuration(s)
}

func (f seriesFlags) chooseStation(ids []string) (int, error) {
	if f.Station == "" && len(ids) == 1 {
		return 0, nil
	}
	if i := slices.IndexFunc(ids, func(id string) bool { return records.StationKey(id) == records.StationKey(f.Station) }); i >= 0 {
		return i, nil
	}
	const listed = 40
	choices := printable(strings.Join(ids[:min(len(ids), listed)], ", "))
	if len(ids) > listed {
		choices += fmt.Sprintf(" and %d more", len(ids)-listed)
	}
	if f.Station != "" {
		return 0, usageError(fmt.Sprintf("--station: %s has no station %q; it has: %s", f.Path, f.Station, cmp.Or(choices, "no ids")))
	}
	return 0, usageError(fmt.Sprintf("%s has %d stations; choose one with --station: %s", f.Path, len(ids), choices))
}

func emptyYear(year int) rainfall.Year {
	return rainfall.Year{Year: year, MM: [rainfall.MaxDays]float64(slices.Repeat([]float64{math.NaN()}, rainfall.MaxDays))}
}

func (s *annualSeries) takeMaxima(r rainfile.Record) {
	if r.Daily != nil {
		var incomplete []int
		if s.maxima, incomplete = rainfall.AnnualMaxima(rainfall.Daily(*r.Daily)); len(incomplete) > 0 {
			s.warnf("years set aside for having under 90%% of their days: %s", strings.Trim(fmt.Sprint(incomplete), "[]"))
		}
		for i, mm := range r.Daily.MM {
			if !rainfall.Possible(mm) && !math.IsNaN(float64(mm)) {
				s.warnf("set aside as impossible: %g mm on %s", mm, r.Daily.First.AddDate(0, 0, i).Format("2006-01-02"))
			}
		}
		missing := 0
		for _, y := range s.maxima {
			missing += y.Missing
		}
		if missing > 0 {
			s.warnf("missing days that count as dry, in the years used: %d", missing)
		}
		return
	}
	for _, m := range slices.SortedStableFunc(slices.Values(r.Maxima), func(a, b rainfile.Maximum) int { return a.Year - b.Year }) {
		if m.MM < 0 || m.MM > float64(m.Days*rainfall.MaxDailyMM) {
			s.warnf("set aside as impossible: %g mm over %dd in %d", m.MM, m.Days, m.Year)
			continue
		}
		if len(s.maxima) == 0 || s.maxima[len(s.maxima)-1].Year != m.Year {
			s.maxima = append(s.maxima, emptyYear(m.Year))
		}
		s.maxima[len(s.maxima)-1].MM[m.Days-1] = m.MM
	}
}

// durations lists those with maxima, in days.
func (s *annualSeries) durations() (days []int) {
	for d := 1; d <= rainfall.MaxDays; d++ {
		if len(rainfall.Series(s.maxima, d)) > 0 {
			days = append(days, d)
		}
	}
	return days
}

func (f seriesFlags) chooseDuration(s *annualSeries) error {
	known := s.durations()
	if len(known) == 0 {
		return fmt.Errorf("%s: station %q has no usable year; a year of daily rain needs 90%% of its days", f.Path, s.Station)
	}
	wanted := f.Duration
	if minutes, ok := rainfall.ParseDuration(wanted); ok {
		wanted = rainfall.FormatDuration(minutes)
	}
	var choices []string
	for _, d := range known {
		choices = append(choices, strconv.Itoa(d)+"d")
	}
	i := slices.Index(choices, cmp.Or(strings.TrimSuffix(wanted, "d"), strconv.Itoa(known[0]))+"d")
	if i < 0 {
		return usageError(fmt.Sprintf("--duration: station %q has no maxima for %q; it has: %s", s.Station, f.Duration, strings.Join(choices, ", ")))
	}
	s.Days = known[i]
	for _, y := range s.maxima {
		if mm := y.MM[s.Days-1]; !math.IsNaN(mm) {
			s.Years, s.Values = append(s.Years, y.Year), append(s.Values, mm)
		}
	}
	return nil
}

// readColumn reads one value a year. Once the column is known it returns a series, even with an error.
func (f seriesFlags) readColumn(data []byte, opt records.PointOptions) (*annualSeries, error) {
	if (opt.Decimal == "comma" || opt.Decimal == ",") && len(bytes.Trim(data, "0123456789,-\r\n\ufeff")) == 0 {
		// In a bare list the comma would be taken for a separator.
		data, opt.Decimal = bytes.ReplaceAll(data, []byte(","), []byte(".")), "point"
	}
	t, err := records.ReadTable(f.Path, data, opt.TableOptions)
	if err != nil {
		return nil, err
	}
	if t.Headerless && len(t.Rows) == 1 && len(t.Header) > 2 { // a list on one line
		return f.readColumn([]byte(strings.Join(t.Rows[0].Cells, "\n")), records.PointOptions{TableOptions: records.TableOptions{Decimal: opt.Decimal}})
	}
	group, err := t.GroupByStation(opt)
	if err != nil {
		return nil, err
	}
	years, timeColumns, err := rowYears(t)
	if err != nil {
		return nil, err
	}
	column, err := f.chooseColumn(t, slices.Concat(group.Columns, timeColumns))
	if err != nil {
		return nil, err
	}
	s := &annualSeries{Column: t.Header[column], flow: namesFlow(t.Header[column] + " " + t.Units[column])}
	if f.Duration != "" || f.RainUnit != "" {
		return s, usageError(fmt.Sprintf("--duration and --rain-unit are for rain files, and column %q is read as it is", s.Column))
	}
	var ids []string
	for _, station := range group.Stations {
		ids = append(ids, station.ID)
	}
	chosen, err := f.chooseStation(ids)
	if err != nil {
		return s, err
	}
	s.Station = ids[chosen]
	values, notes, err := t.Numbers(column)
	if err != nil {
		return s, err
	}
	s.note(slices.Concat(t.Notes, group.Notes, notes))
	var rows []int
	for i, row := range t.Rows {
		switch {
		case group.Of[i] != chosen:
		case math.IsNaN(values[i]) || years != nil && years[i] == 0:
			s.warnf("%s, line %d: set aside for want of a value or a year", f.Path, row.Line)
		default:
			rows = append(rows, i)
		}
	}
	if years != nil {
		slices.SortStableFunc(rows, func(a, b int) int { return years[a] - years[b] })
	}
	for k, i := range rows {
		if s.Values = append(s.Values, values[i]); years == nil {
			continue
		}
		if s.Years = append(s.Years, years[i]); k > 0 && years[i] == s.Years[k-1] {
			return s, fmt.Errorf("%s, line %d: a second value for %d; column %q must hold annual maxima, one a year (for daily rain, name it with --rain-column)",
				f.Path, t.Rows[i].Line, years[i], s.Column)
		}
	}
	if len(rows) > 0 && slices.Min(s.Values) < 0 {
		s.warnf("the least value is %g; if that is a code for a gap, blank it", slices.Min(s.Values))
	}
	return s, nil
}

// rowYears gives each row's year, or nil if the table tells none, and the columns that tell time.
func rowYears(t *records.Table) (years, columns []int, err error) {
	year, date := t.FindAll(records.YearNames()...), t.FindAll("date", "fecha")
	if t.Headerless && len(t.Header) > 1 && !slices.ContainsFunc(t.Integers(0), func(y int) bool { return y < 1600 || y > 2200 }) {
		year = []int{0}
	}
	columns = slices.Concat(year, date, t.FindAll(records.MonthNames()...), t.FindAll(records.DayNames()...))
	if len(year) > 0 {
		return t.Integers(year[0]), columns, nil
	}
	if len(date) > 0 {
		dates, _, err := t.Dates(date[0])
		if err != nil {
			return nil, nil, err
		}
		for _, d := range dates {
			years = append(years, int(d.Year))
		}
	}
	return years, columns, nil
}

func (f seriesFlags) chooseColumn(t *records.Table, labels []int) (int, error) {
	if f.Value != "" {
		return t.Column("--value", f.Value)
	}
	var names []string
	found := 0
	for c, name := range t.Header {
		filled := slices.ContainsFunc(t.Rows, func(r records.Row) bool { return !records.IsMissing(r.Cells[c]) })
		if filled && t.HoldsNumbers(c) && !slices.Contains(labels, c) {
			found, names = c, append(names, name)
		}
	}
	switch len(names) {
	case 0:
		return 0, fmt.Errorf("%s has no column of numbers", f.Path)
	case 1:
		return found, nil
	}
	message := "name the column with --value; the numeric ones are: " + printable(strings.Join(names, ", "))
	if t.Headerless && len(t.Header) == 2 {
		message += ". If this is one list with decimal commas, give --decimal comma instead"
	}
	return 0, usageError(message)
}

func namesFlow(name string) bool {
	return slices.ContainsFunc(records.Words(name), func(word string) bool {
		return slices.Contains([]string{"q", "qmax", "flow", "flows", "streamflow", "discharge", "gasto", "gastos", "caudal", "caudales", "m3", "m3s", "cms", "cfs"}, word)
	}) || strings.Contains(name, "m³")
}
