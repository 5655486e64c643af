package region

import (
	"maps"
	"slices"

	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/note"
)

// SameDeficit is the predictor of a duration that is the deficit of its return period.
const SameDeficit = "deficit_1000m3"

// Equation is a regression of transformed design values on transformed predictors, with no bias correction.
type Equation struct {
	regional.Anova
	Response   regional.BoxCox `json:"response_transform"`
	Transforms Transforms      `json:"predictor_transforms"`
}

// at is the design value of a basin.
func (e *Equation) at(b Basin) (float64, error) {
	x, err := e.Transforms.Of(e.Predictors, b)
	if err != nil {
		return 0, err
	}
	if value, ok := e.Response.Back(e.Predict(x)); ok && value > 0 {
		return value, nil
	}
	return 0, note.Errorf("the equation has no value so far from the gauges in %v", e.Predictors)
}

// outside names the predictors of a basin that lie beyond those of the gauges.
func (e *Equation) outside(b Basin) []string {
	if x, err := e.Transforms.Of(e.Predictors, b); err == nil {
		return e.Outside(x)
	}
	return nil
}

// sample is what one equation is fitted to.
type sample struct {
	ids        []string
	values     []float64
	basins     []Basin
	candidates []string
	response   regional.BoxCox
	transforms Transforms
}

// best is the passing equation of least standard error, or nil.
func (s sample) best(most int) *Equation {
	a := regional.BestPassing(s.response.All(s.values), s.transforms.Columns(s.candidates, s.basins), most)
	if a == nil {
		return nil
	}
	e := &Equation{*a, s.response, maps.Clone(s.transforms)}
	maps.DeleteFunc(e.Transforms, func(name string, _ regional.BoxCox) bool { return !slices.Contains(a.Predictors, name) })
	return e
}

func (s sample) without(ids []string) sample {
	rest := s
	rest.ids, rest.values, rest.basins = nil, nil, nil
	for i, id := range s.ids {
		if !slices.Contains(ids, id) {
			rest.ids, rest.values, rest.basins = append(rest.ids, id), append(rest.values, s.values[i]), append(rest.basins, s.basins[i])
		}
	}
	return rest
}

// withDeficit is a basin with SameDeficit, if that is known.
func (b Basin) withDeficit(deficit *float64) Basin {
	with := Basin{}
	if maps.Copy(with, b); deficit != nil {
		with[SameDeficit] = *deficit
	}
	return with
}
