package layer

import (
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
	Unit         string
}

// RowTable makes a table of Rows.
func RowTable(rows ...Row) *output.Table {
	t := output.NewTable("quantity", "duration", "return_period_years", "value", "lower", "upper", "unit")
	for _, row := range rows {
		t.Add(row.Cells()...)
	}
	return t
}

// Cells lists the row's values.
func (r Row) Cells() []any {
	return []any{r.Quantity, output.NonZero(r.Duration), output.NonZero(r.ReturnPeriod), r.Value, r.Lower, r.Upper, r.Unit}
}
