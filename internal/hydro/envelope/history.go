package envelope

import (
	"cmp"
	"slices"

	"github.com/isoyeta/isoyeta/internal/note"
)

// annual is each year's largest coefficient, in time order. Floods with no
// year are left out.
func annual(f Formula, floods []Flood) ([]Control, error) {
	ranked, err := rank(f, floods)
	if err != nil {
		return nil, err
	}
	ranked = slices.DeleteFunc(ranked, func(c Control) bool { return c.Year == 0 })
	if len(ranked) == 0 {
		return nil, note.Errorf("no flood has a year")
	}
	slices.SortStableFunc(ranked, func(a, b Control) int { return cmp.Compare(a.Year, b.Year) })
	return slices.CompactFunc(ranked, func(a, b Control) bool { return a.Year == b.Year }), nil
}

// History lists the dated floods that raised the envelope, in time order.
func History(f Formula, floods []Flood) ([]Control, error) {
	series, err := annual(f, floods)
	var steps []Control
	for _, c := range series {
		if len(steps) == 0 || c.Coefficient > steps[len(steps)-1].Coefficient {
			steps = append(steps, c)
		}
	}
	return steps, err
}

// Step is the largest coefficient seen up to and including a year.
type Step struct {
	Year        int     `json:"year"`
	Coefficient float64 `json:"coefficient"`
}

// Staircase has a step for each year with data, flat years included.
func Staircase(f Formula, floods []Flood) ([]Step, error) {
	series, err := annual(f, floods)
	steps := make([]Step, len(series))
	for i, c := range series {
		steps[i] = Step{c.Year, c.Coefficient}
		if i > 0 {
			steps[i].Coefficient = max(c.Coefficient, steps[i-1].Coefficient)
		}
	}
	return steps, err
}
