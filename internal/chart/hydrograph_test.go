package chart

import (
	"slices"
	"testing"

	"github.com/isoyeta/isoyeta/internal/locale"
)

func TestHydrographsUseHoursOnlyIfAllAreShort(t *testing.T) {
	short, long := Flow{"short", []float64{0, 0.5, 2}, []float64{0, 9, 0}}, Flow{"long", []float64{0, 1, 3}, []float64{0, 4, 0}}
	if c := Hydrographs("", []Flow{short, {}}, locale.Spanish); c.X.Label != "Tiempo (horas)" || !slices.Equal(c.Series[0].X, []float64{0, 12, 48}) {
		t.Errorf("a short flood is drawn at %v, %s", c.Series[0].X, c.X.Label)
	}
	if c := Hydrographs("", []Flow{short, long}, locale.English); c.X.Label != "Time (days)" || !slices.Equal(c.Series[0].X, []float64{0, 0.5, 2}) {
		t.Errorf("beside a long flood it is drawn at %v, %s", c.Series[0].X, c.X.Label)
	}
}
