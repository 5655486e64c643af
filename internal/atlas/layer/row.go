package layer

import (
	"slices"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/output"
)

// Row is one number of an answer, in the one layout that every CSV uses.
type Row struct {
	Quantity     string
	Title        locale.Text        // the quantity in plain words; empty if it is a layer
	Duration     hydro.Duration     // 0 if it has none
	ReturnPeriod hydro.ReturnPeriod // likewise
	Value        output.Number
	Lower, Upper output.Number
	Design       output.Number // 0 if it has none
	Unit         string
}

// RowTable makes a table of Rows, with any more columns that the caller fills.
func RowTable(rows []Row, more ...string) *output.Table {
	t := output.NewTable(slices.Concat([]string{"quantity", "duration", "return_period_years", "value", "lower", "upper", "unit"}, more, []string{BandDesign})...)
	for _, row := range rows {
		t.Add(row.Cells()...)
	}
	return t
}

// Cells lists the row's values. The design value comes last, so that the older columns keep their places.
func (r Row) Cells(more ...any) []any {
	cells := []any{r.Quantity, output.NonZero(r.Duration), output.NonZero(r.ReturnPeriod), r.Value, r.Lower, r.Upper, r.Unit}
	return append(append(cells, more...), output.NonZero(r.Design))
}
