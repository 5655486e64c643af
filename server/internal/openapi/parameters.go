package openapi

import (
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/server/internal/ogcapi"
)

type parameter struct {
	Name        string `json:"name"`
	In          string `json:"in"`
	Description string `json:"description,omitempty"`
	Required    bool   `json:"required,omitempty"`
	Schema      object `json:"schema"`
	Example     any    `json:"example,omitempty"`
	Explode     *bool  `json:"explode,omitempty"`
}

func typed(name, description string, schema object) parameter {
	return parameter{Name: name, In: "query", Description: description, Schema: schema}
}

func text(name, description, example string) parameter {
	p := typed(name, description, object{"type": "string"})
	if example != "" {
		p.Example = example
	}
	return p
}

func oneOf(name, description string, values ...string) parameter {
	return typed(name, description, object{"type": "string", "enum": values})
}

func number(name, description string) parameter {
	return typed(name, description, object{"type": "number"})
}

func count(name, description string) parameter {
	return typed(name, description, object{"type": "integer", "minimum": 0})
}

// numbers is a list with commas between.
func numbers(name, description string, least, most int) parameter {
	p := typed(name, description, object{"type": "array", "items": object{"type": "number"}, "minItems": least, "maxItems": most})
	p.Explode = new(false)
	return p
}

func required(p parameter) parameter {
	p.Required = true
	return p
}

// with joins parameters and lists of them. Of two with one name, the first is kept.
func with(parts ...any) []parameter {
	var all []parameter
	for _, part := range parts {
		list, ok := part.([]parameter)
		if !ok {
			list = []parameter{part.(parameter)}
		}
		for _, p := range list {
			if !slices.ContainsFunc(all, func(q parameter) bool { return q.Name == p.Name }) {
				all = append(all, p)
			}
		}
	}
	return all
}

var (
	lang      = oneOf("lang", "The language of titles and warnings", string(locale.English), string(locale.Spanish))
	byteRange = parameter{Name: "Range", In: "header", Description: "A part of the file", Schema: object{"type": "string"}, Example: "bytes=0-16383"}
	limit     = typed("limit", "Features on a page; a larger number is lowered to the maximum",
		object{"type": "integer", "minimum": 1, "maximum": ogcapi.MaxLimit, "default": ogcapi.DefaultLimit})
)

func anyLayer(*layer.Layer) bool    { return true }
func isSurface(l *layer.Layer) bool { return l.Kind == layer.KindSurface }

// layerID names one of the layers that a route serves, or with presets also one of theirs.
func layerID(a *atlas.Atlas, name string, serves func(*layer.Layer) bool, presets bool) parameter {
	var ids []string
	for _, l := range a.Layers {
		if !serves(l) {
			continue
		}
		ids = append(ids, l.ID)
		for _, p := range l.Presets() {
			if presets {
				ids = append(ids, p.Name)
			}
		}
	}
	if ids == nil { // an enum may not be empty
		return text(name, "This atlas has no such layer", "")
	}
	return oneOf(name, "A layer of the catalogue", ids...)
}

// layerParameters lists the parameters of the layers that a route serves, and says whose each is.
// None has a default, since a client that sent it to another layer would be refused.
func layerParameters(a *atlas.Atlas, serves func(*layer.Layer) bool, of func(*layer.Layer) []layer.Parameter) []parameter {
	var list []parameter
	for _, l := range a.Layers {
		for _, p := range of(l) {
			if !serves(l) {
				continue
			}
			i := slices.IndexFunc(list, func(q parameter) bool { return q.Name == p.Name })
			if i < 0 {
				i, list = len(list), append(list, text(p.Name, p.Title.In(locale.English)+".", p.Default))
			}
			takes := ": " + p.Valid().String()
			if p.Default != "" {
				takes += "; " + p.Default + " by default"
			}
			if before, after, shared := strings.Cut(list[i].Description, takes+"."); shared {
				list[i].Description = before + ", " + l.ID + takes + "." + after
			} else {
				list[i].Description += " For " + l.ID + takes + "."
			}
		}
	}
	return list
}

func ownParameters(l *layer.Layer) []layer.Parameter { return l.Parameters }

var questionNotes = map[string]string{
	"duration":      "Durations with commas between, as in 1d,36h",
	"return_period": "Years, with commas between",
	"depth_mm":      "An observed depth, whose return period is wanted",
	"area_km2":      "A drainage area, for flood flows",
}

// questionParameters lists what a point query takes.
func questionParameters(a *atlas.Atlas) []parameter {
	ofLayers := layerParameters(a, anyLayer, ownParameters)
	var list []parameter
	for _, name := range atlas.QuestionParameters() {
		p := text(name, questionNotes[name], "")
		if i := slices.IndexFunc(ofLayers, func(q parameter) bool { return q.Name == name }); i >= 0 && p.Description == "" {
			p = ofLayers[i]
		}
		list = append(list, p)
	}
	return list
}

// reading describes parameters that settle what an uploaded file leaves open.
func reading(names ...string) (all []parameter) {
	descriptions := map[string]string{
		"crs": "The file's coordinate system, as in EPSG:32613", "decimal": "Its decimal mark, point or comma", "encoding": "Its text encoding, as in latin1",
		"sheet": "The sheet of a workbook", "where": "Take only these features, as in field=a,b", "lon_column": "The column of longitude or x",
		"lat_column": "The column of latitude or y", "id_column": "The column of ids", "name_column": "The column of names",
	}
	for _, name := range names {
		all = append(all, text(name, descriptions[name], ""))
	}
	return all
}
