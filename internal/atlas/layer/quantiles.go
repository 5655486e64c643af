package layer

import (
	"maps"
	"slices"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
)

// Quantiles is a quantity by return period, with its 90% interval.
type Quantiles struct {
	Value  output.Series `json:"value"`
	Lower  output.Series `json:"lower"`
	Upper  output.Series `json:"upper"`
	Design output.Series `json:"design,omitempty"`
}

// Add appends the next return period's numbers, rounded.
func (q *Quantiles) Add(value, lower, upper float64) {
	if q.Value == nil {
		const usual = 12
		room := make(output.Series, 3*usual)
		q.Value, q.Lower, q.Upper = room[:0:usual], room[usual:usual:2*usual], room[2*usual:2*usual]
	}
	q.Value, q.Lower, q.Upper = append(q.Value, output.Round(value)), append(q.Lower, output.Round(lower)), append(q.Upper, output.Round(upper))
}

// Times returns the quantiles multiplied by a factor.
func (q Quantiles) Times(factor float64) *Quantiles {
	scaled := &Quantiles{}
	for i, value := range q.Value {
		scaled.Add(factor*float64(value), factor*float64(q.Lower[i]), factor*float64(q.Upper[i]))
	}
	for _, design := range q.Design {
		scaled.Design = append(scaled.Design, output.Round(factor*float64(design)))
	}
	return scaled
}

// Rows gives one row for each return period.
func (q Quantiles) Rows(quantity string, title locale.Text, unit string, periods hydro.Periods) []Row {
	var rows []Row
	for i, period := range periods {
		rows = append(rows, Row{Quantity: quantity, Title: title, ReturnPeriod: period, Value: q.Value[i], Lower: q.Lower[i], Upper: q.Upper[i], Unit: unit})
		if q.Design != nil {
			rows[i].Design = q.Design[i]
		}
	}
	return rows
}

// ByPeriod asks a layer at a place for each return period, with its other parameters as given.
func ByPeriod(l *Layer, given map[string]string, periods hydro.Periods, at orb.Point) (q Quantiles, warnings note.List, err error) {
	settings := map[string]string{}
	maps.Copy(settings, given)
	for i, period := range periods {
		settings[periodName] = period.String()
		view, err := l.View(settings)
		if err != nil {
			return q, nil, err
		}
		e := view.estimate(at)
		q.Add(float64(e.Value), float64(e.Lower), float64(e.Upper))
		if l.HasDesign {
			q.Design = append(q.Design, e.Design)
		}
		if i == len(periods)-1 {
			warnings = view.warnings(at, e)
		}
	}
	return q, warnings, nil
}

// Within returns those of the asked return periods that a subject's usual ones reach, and says which it lacks.
// For none it gives the usual ones.
func Within(asked, usual hydro.Periods, subject locale.Text) (periods hydro.Periods, notes note.List) {
	if asked == nil {
		return usual, nil
	}
	longest := slices.Max(usual)
	periods = slices.DeleteFunc(slices.Clone(asked), func(T hydro.ReturnPeriod) bool { return T > longest })
	if beyond := asked[len(periods):]; len(beyond) > 0 {
		notes.Addf(note.NoAnswer, "%s stop at %g years, so there is no value for %s.", subject, longest, locale.List(beyond))
	}
	return periods, notes
}
