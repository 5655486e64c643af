package atlas

import (
	"strings"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/output"
)

// Info is the description of an atlas with each layer's quality: the result of the info command.
type Info struct {
	Description
	Layers []layerInfo `json:"layers"`
}

type layerInfo struct {
	LayerDescription
	*layer.Quality
}

// Info describes the atlas and its layers.
func (a *Atlas) Info(voice locale.Voice) (*Info, error) {
	info := &Info{Description: a.Describe(voice)}
	for _, l := range a.Layers {
		view, err := l.View(nil)
		if err != nil {
			return nil, err
		}
		info.Layers = append(info.Layers, layerInfo{DescribeLayer(l, voice.Lang), view.Quality})
	}
	return info, nil
}

// Speak does nothing: Describe has spelt the notes.
func (*Info) Speak(locale.Voice) {}

// Table has a row for each layer.
func (info *Info) Table() (*output.Table, error) { return info.table(), nil }

func (info *Info) table() *output.Table {
	t := output.NewTable("layer", "kind", "title", "unit", "parameters", "leave_one_out_rmse", "leave_one_out_r2")
	for _, l := range info.Layers {
		var names []string
		for _, p := range l.Parameters {
			names = append(names, p.Name)
		}
		row := []any{l.ID, l.Kind, l.Title, l.Unit, strings.Join(names, " ")}
		if l.Quality != nil {
			row = append(row, l.CrossValidation.RMSE, l.CrossValidation.R2)
		}
		t.Add(row...)
	}
	return t
}

// Page sets the table under the atlas's title.
func (info *Info) Page(p *output.Page) {
	b := info.Bounds
	p.Linef("%s\nEdition  %s\nBounds   %g,%g,%g,%g\nSources  %s\n", info.Title, info.Edition, b[0], b[1], b[2], b[3], strings.Join(info.Sources, "; "))
	p.Table(info.table())
}
