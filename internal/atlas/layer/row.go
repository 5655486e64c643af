package layer

import (
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/output"
)

// Row is one number of an answer, in the one layout that every CSV uses.
type Row struct {
	Quantity     string
	Title        locale.Text // the quantity in plain words; empty if it is a layer
	Duration     string
	ReturnPeriod string
	Value        output.Number
	Lower, Upper output.Number
	Unit         string
}

// RowTable starts a table of Rows.
func RowTable() *output.Table {
	return output.NewTable("quantity", "duration", "return_period_years", "value", "lower", "upper", "unit")
}

// Cells lists the row's values.
func (r Row) Cells() []any {
	return []any{r.Quantity, r.Duration, r.ReturnPeriod, r.Value, r.Lower, r.Upper, r.Unit}
}
