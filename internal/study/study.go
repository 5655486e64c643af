// Package study is what the calculators share. Each of its subpackages answers one question as
//
//	Run(ctx, input, Options) (*Result, error)
//
// and knows no flags, routes or printing. Zero Options are the usual ones. Beside an error the Result holds
// only the notes found so far, which may explain it.
package study

import (
	"cmp"
	"maps"
	"slices"

	"github.com/isoyeta/isoyeta/internal/chart"
	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
)

// Result is what every study gives.
type Result interface {
	output.Result
	Found() note.List
	Chart(locale.Lang) (chart.Chart, error)
}

// Periods checks return periods, and gives the usual ones for none.
func Periods(given hydro.Periods, usual ...hydro.ReturnPeriod) (hydro.Periods, error) {
	for _, T := range given {
		if !(T > 1 && T <= 1e6) {
			return nil, note.Usagef("{return_period} must be above 1 year and at most a million, not %g", T)
		}
	}
	if len(given) == 0 {
		return usual, nil
	}
	return given, nil
}

// RisingPeriods is Periods in order, each once.
func RisingPeriods(given hydro.Periods, usual ...hydro.ReturnPeriod) (hydro.Periods, error) {
	periods, err := Periods(given, usual...)
	return hydro.Rising(periods), err
}

// OneOf checks an option that has few values, and gives an empty one the first.
func OneOf[V ~string](option string, value *V, values ...V) error {
	if *value = cmp.Or(*value, values[0]); !slices.Contains(values, *value) {
		return note.Usagef("%s is %q; it must be one of %s", locale.Option(option), *value, locale.List(values))
	}
	return nil
}

// Positive checks an option that may be left out.
func Positive(option string, value *float64, most float64) error {
	if value != nil && !(*value > 0 && *value <= most) {
		return note.Usagef("%s must be above 0 and at most %.0f, not %g", locale.Option(option), most, *value)
	}
	return nil
}

// Or is an option's value, if it was given.
func Or[V any](given *V, otherwise V) V { return *cmp.Or(given, &otherwise) }

// Parameters spells a law's parameters in order, each with its value after a separator.
func Parameters(f frequency.Fit, separator string) (parts []string) {
	for _, name := range slices.Sorted(maps.Keys(f.Parameters)) {
		parts = append(parts, name+separator+output.Round(f.Parameters[name]).String())
	}
	return parts
}

// Long is a table with one value a row, under analysis, subject, return_period, quantity and value.
type Long struct {
	*output.Table
	Lead []any // the cells before those
}

// NewLong starts a long table, after some other columns.
func NewLong(lead ...string) Long {
	return Long{Table: output.NewTable(append(lead, "analysis", "subject", "return_period", "quantity", "value")...)}
}

// Put adds a row for each pair of a quantity and its value, unless that is unknown. A T of 0 is blank.
func (t Long) Put(analysis, subject string, T hydro.ReturnPeriod, pairs ...any) {
	for pair := range slices.Chunk(pairs, 2) {
		if output.Known(pair[1]) {
			t.Add(slices.Concat(t.Lead, []any{analysis, subject, output.NonZero(T)}, pair)...)
		}
	}
}

// PutLaw adds a law of area, if there is one.
func (t Long) PutLaw(analysis string, law *regional.PowerLaw) {
	if law != nil {
		t.Put(analysis, "", 0, "coefficient", law.Coefficient, "exponent", law.Exponent, "r2", law.R2,
			"leave_one_out_rmse_ln", law.LeaveOneOut, "smallest_km2", law.SmallestKM2, "largest_km2", law.LargestKM2)
	}
}
