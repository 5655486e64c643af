package ogcapi

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/server/internal/service"
)

// variable is what EDR calls a parameter: one number at each place. A CoverageJSON point has no
// axis for a duration or a return period, so each combination is a variable, and so is each bound.
type variable struct {
	name string
	view *layer.View
	band string
}

var boundLabels = map[string]locale.Text{
	layer.BandLower:  locale.T("lower 90%% bound"),
	layer.BandUpper:  locale.T("upper 90%% bound"),
	layer.BandDesign: locale.T("design value"),
}

// variables combines the usual values of the parameters that a query leaves open. They are
// named as presets are, but none is left out.
func (s source) variables(q service.Query) ([]variable, error) {
	given := s.settings(s.layer.Parameters, q)
	settings, err := layer.Resolve(s.layer.Parameters, given)
	if err != nil {
		return nil, err
	}
	combinations := []layer.Preset{{Name: s.layer.ID, Settings: settings}}
	for _, p := range s.layer.Parameters {
		if p.Default == "" {
			continue
		}
		values := p.Values()
		if given[p.Name] != "" || len(values) == 0 {
			values = []string{settings[p.Name]}
		}
		var longer []layer.Preset
		for _, shorter := range combinations {
			for _, value := range values {
				next := layer.Preset{Name: shorter.Name + "_" + value, Settings: maps.Clone(shorter.Settings)}
				next.Settings[p.Name] = value
				longer = append(longer, next)
			}
		}
		combinations = longer
	}
	var variables []variable
	for _, c := range combinations {
		view, err := s.layer.View(c.Settings)
		if err != nil {
			return nil, err
		}
		variables = append(variables, variable{c.Name, view, layer.BandValue})
		if s.layer.Kind == layer.KindSurface {
			variables = append(variables, variable{c.Name + "_lower", view, layer.BandLower}, variable{c.Name + "_upper", view, layer.BandUpper})
		}
		if s.layer.HasDesign {
			variables = append(variables, variable{c.Name + "_design", view, layer.BandDesign})
		}
	}
	return variables, nil
}

// choose keeps the variables that parameter-name lists, or all if it is empty.
func choose(variables []variable, list string) ([]variable, error) {
	if list == "" {
		return variables, nil
	}
	wanted := map[string]bool{}
	for name := range strings.SplitSeq(list, ",") {
		name = strings.TrimSpace(name)
		if !slices.ContainsFunc(variables, func(v variable) bool { return v.name == name }) {
			return nil, note.Invalidf("parameter-name", cmp.Or(name, list), "names from the collection's parameter_names, such as %s", variables[0].name)
		}
		wanted[name] = true
	}
	return slices.DeleteFunc(variables, func(v variable) bool { return !wanted[v.name] }), nil
}

type coverageParameter struct {
	Type             string `json:"type"`
	ObservedProperty struct {
		Label map[string]string `json:"label"` // by language
	} `json:"observedProperty"`
	Unit struct {
		Label  map[string]string `json:"label"`
		Symbol string            `json:"symbol"`
	} `json:"unit,omitzero"`
}

func describeVariables(variables []variable, lang locale.Lang) map[string]coverageParameter {
	tag := string(cmp.Or(lang, locale.English))
	parameters := make(map[string]coverageParameter, len(variables))
	for _, v := range variables {
		label := v.view.Title.In(lang)
		if bound, ok := boundLabels[v.band]; ok {
			label += " (" + bound.In(lang) + ")"
		}
		p := coverageParameter{Type: "Parameter"}
		p.ObservedProperty.Label = map[string]string{tag: label}
		if unit := v.view.Unit; unit != "" {
			p.Unit.Label, p.Unit.Symbol = map[string]string{tag: unit}, unit
		}
		parameters[v.name] = p
	}
	return parameters
}
