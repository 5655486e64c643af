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

// RowHeader names the cells of a Row.
func RowHeader() []string {
	return []string{"quantity", "duration", "return_period_years", "value", "lower", "upper", "unit"}
}

// Cells spells the row.
func (r Row) Cells() []string {
	return []string{r.Quantity, r.Duration, r.ReturnPeriod, r.Value.String(), r.Lower.String(), r.Upper.String(), r.Unit}
}
