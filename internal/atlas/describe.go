package atlas

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// Description is the document of /v1/atlas and of the info command.
type Description struct {
	Title         string     `json:"title"`
	Edition       string     `json:"edition"`
	Bounds        [4]float64 `json:"bounds"`
	Notice        string     `json:"notice"`
	Sources       []string   `json:"sources"`
	note.Findings            // of the build
}

// Describe says what the atlas is and how its build went.
func (a *Atlas) Describe(voice locale.Voice) Description {
	d := Description{
		Title: a.Title().In(voice.Lang), Edition: a.Edition, Bounds: Corners(a.Bounds()), Notice: a.Notice().In(voice.Lang),
		Sources: append([]string{}, a.contents.Sources...),
	}
	d.Notes = note.List(a.Report()).Without(note.Used).In("build")
	d.Alerts = a.Findings(d.Notes, voice).Alerts
	d.Warnings = []string{} // here each station has its own
	for _, text := range d.Notes.Texts() {
		d.Warnings = append(d.Warnings, voice.Say(text))
	}
	return d
}

// Corners gives a box as west, south, east, north, rounded outwards to about 10 m.
func Corners(b orb.Bound) [4]float64 {
	const per = 1e4
	return [4]float64{
		math.Floor(b.Min[0]*per) / per, math.Floor(b.Min[1]*per) / per,
		math.Ceil(b.Max[0]*per) / per, math.Ceil(b.Max[1]*per) / per,
	}
}

// LayerDescription is a layer's entry in the catalogue.
type LayerDescription struct {
	ID          string                 `json:"id"`
	Kind        layer.Kind             `json:"kind"`
	Group       string                 `json:"group"`
	Title       string                 `json:"title"`
	Description string                 `json:"description"`
	Unit        string                 `json:"unit"`
	Bounds      [4]float64             `json:"bounds"`
	Parameters  []ParameterDescription `json:"parameters"`
}

// ParameterDescription says what a layer's parameter takes.
type ParameterDescription struct {
	Name    string   `json:"name"`
	Title   string   `json:"title"`
	Default string   `json:"default"`
	Values  []string `json:"values"` // the usual ones
	Labels  []string `json:"labels"` // their names in plain words
	Accepts string   `json:"accepts"`
}

// DescribeLayer returns a layer's entry in the catalogue.
func DescribeLayer(l *layer.Layer, lang locale.Lang) LayerDescription {
	d := LayerDescription{
		ID: l.ID, Kind: l.Kind, Group: l.Group.In(lang), Title: l.Title.In(lang), Description: l.Description.In(lang),
		Unit: l.Unit, Bounds: Corners(l.Bounds), Parameters: []ParameterDescription{},
	}
	for _, p := range l.AllParameters() {
		labels := make([]string, len(p.Choices))
		for i, c := range p.Choices {
			labels[i] = c.Label.In(lang)
		}
		d.Parameters = append(d.Parameters, ParameterDescription{p.Name, p.Title.In(lang), p.Default, p.Values(), labels, p.Valid().In(lang)})
	}
	return d
}
