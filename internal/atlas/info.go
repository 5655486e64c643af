package atlas

import (
	"maps"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/atlas/rainmap"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
)

// Info is the description of an atlas with each layer's quality: the result of the info command.
type Info struct {
	Description
	Regional *rainmap.Regional `json:"rain_homogeneity,omitempty"`
	Layers   []layerInfo       `json:"layers"`

	Unchecked note.List `json:"-"` // what was asked and is not given
}

type layerInfo struct {
	LayerDescription
	*layer.Quality
	Check *layer.Check `json:"left_out,omitempty"`
}

// Info describes the atlas and its layers, each at the given duration and return period if it takes them.
func (a *Atlas) Info(given map[string]string, voice locale.Voice) (*Info, error) {
	info := &Info{Description: a.Describe(voice)}
	if a.rain != nil {
		info.Regional = a.rain.Regional
	}
	checked := false
	for _, l := range a.Layers {
		view, err := l.View(nil)
		if err != nil {
			return nil, err
		}
		entry := layerInfo{LayerDescription: DescribeLayer(l, voice.Lang), Quality: view.Quality}
		if l.HasDesign {
			if view, err = l.View(layer.Only(l.Parameters, given)); err == nil {
				entry.Check, checked = view.Check(), true
			} else if !checked {
				return nil, err
			} else { // floods stop at a shorter return period than rain
				info.Unchecked.Add(note.NotComputed.Because(err).About(note.Layer, l.ID))
			}
		}
		info.Layers = append(info.Layers, entry)
	}
	for _, option := range slices.Sorted(maps.Keys(given)) {
		if given[option] != "" && (!checked || a.rain == nil && option == "duration") {
			info.Unchecked.Addf(note.OptionUnused, "%s was not used: this atlas has no layer that takes it.", locale.Option(option))
		}
	}
	return info, nil
}

// Speak does nothing: Describe has spelt the notes.
func (*Info) Speak(locale.Voice) {}

// Table has a row for each layer.
func (info *Info) Table() (*output.Table, error) {
	t := info.table()
	t.AddColumns(checkColumns...)
	for i, l := range info.Layers {
		if l.Check != nil {
			t.Rows[i] = append(t.Rows[i], checkCells(l.Check)...)
		}
	}
	return t, nil
}

var checkColumns = []string{"duration", "return_period_years", "typical_error_percent", "station_years", "expected_exceedances", "exceeded_estimate", "exceeded_design"}

func checkCells(c *layer.Check) []any {
	cells := []any{output.NonZero(c.Duration), c.ReturnPeriod, c.TypicalErrorPercent}
	if e := c.Exceedances; e != nil {
		cells = append(cells, e.Years, e.Expected, e.Value, e.Design)
	}
	return cells
}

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
	layers, checks := info.table(), output.NewTable(append([]string{"layer"}, checkColumns...)...)
	for i, l := range info.Layers {
		if l.Check != nil { // in place of the scores of its index, which are not its own
			layers.Rows[i] = layers.Rows[i][:len(layers.Rows[i])-2]
			checks.Add(append([]any{l.ID}, checkCells(l.Check)...)...)
		}
	}
	p.Table(layers)
	if len(checks.Rows) > 0 {
		p.Section(checks, "With each station left out in turn. It shares its years with the rest, so new storms may exceed the map more often.")
	}
	if info.Regional != nil {
		p.Linef("\nRain, %s", info.Regional.Describe())
	}
}
