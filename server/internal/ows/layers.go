package ows

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"
	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/server/internal/service"
	"github.com/isoyeta/isoyeta/tiles"
)

// DefaultStyle names a layer's own colours.
const DefaultStyle = "default"

const dimensionPrefix = "DIM_"

// Named is what a client calls a layer: one of the catalogue, or one of its presets.
type Named struct {
	*layer.Layer
	Name    string
	Caption locale.Text
	Fixed   map[string]string // what a preset sets
}

// Whole names a layer with all its parameters open.
func Whole(l *layer.Layer) Named { return Named{Layer: l, Name: l.ID, Caption: l.Title} }

// Presets names a layer's presets, leaving out combinations that the layer refuses.
func Presets(l *layer.Layer) ([]Named, error) {
	var all []Named
	for _, p := range l.Presets() {
		view, err := l.View(p.Settings)
		if err != nil && note.Classify(err).Fault == note.Refused {
			continue
		} else if err != nil {
			return nil, err
		}
		all = append(all, Named{l, p.Name, view.Title, p.Settings})
	}
	return all, nil
}

// Find returns the named layer that a key's value asks for.
func Find(a *atlas.Atlas, key, name string) (Named, error) {
	l, fixed, err := a.Preset(name)
	if err != nil {
		return Named{}, WithCode(LayerNotDefined, note.Refusef(key, "%v", err))
	}
	return Named{Layer: l, Name: name, Fixed: fixed}, nil
}

// Dimensions returns the parameters that have a default and that the name leaves open.
func (n Named) Dimensions() []layer.Parameter {
	return slices.DeleteFunc(slices.Clone(n.AllParameters()), func(p layer.Parameter) bool {
		return p.Default == "" || n.Fixed[p.Name] != ""
	})
}

// Styles returns the default style and, where there are values to colour, the colour maps.
func (n Named) Styles() []string {
	if !n.HasValues() {
		return []string{DefaultStyle}
	}
	return append([]string{DefaultStyle}, tiles.Colormaps()...)
}

// Choose opens the view that a request's dimensions ask for. A preset keeps its own
// settings: in a request for several layers those dimensions are meant for the others.
func (n Named) Choose(k KVP) (*layer.View, error) {
	given := map[string]string{}
	for _, p := range n.AllParameters() {
		if given[p.Name] = n.Fixed[p.Name]; given[p.Name] != "" {
			continue
		}
		values := k.Dimension(p.Name)
		if len(values) > 1 {
			return nil, WithCode(InvalidDimensionValue, note.Refusef(p.Name, "is given more than once"))
		}
		if len(values) == 1 && !strings.EqualFold(values[0], "default") {
			given[p.Name] = values[0]
		}
	}
	view, err := n.View(given)
	if err != nil && note.Classify(err).Fault == note.Refused {
		err = WithCode(InvalidDimensionValue, err)
	}
	return view, err
}

// Dimension returns the distinct values given for a parameter, with or without DIM_.
func (k KVP) Dimension(name string) []string {
	name = strings.ToUpper(name)
	return slices.Compact(slices.Concat(k[dimensionPrefix+name], k[name]))
}

// CheckDimensions refuses a DIM_ key that no layer has: a misspelt return period must not
// become the default.
func CheckDimensions(a *atlas.Atlas, k KVP) error {
	var known []string
	for _, l := range a.Layers {
		for _, p := range l.AllParameters() {
			known = append(known, dimensionPrefix+strings.ToUpper(p.Name))
		}
	}
	slices.Sort(known)
	for _, key := range slices.Sorted(maps.Keys(k)) {
		if strings.HasPrefix(key, dimensionPrefix) && !slices.Contains(known, key) {
			return WithCode(InvalidDimensionValue, layer.Unknown(fmt.Sprintf("%.80s", key), slices.Compact(known)))
		}
	}
	return nil
}

// Style reads a style's name, given under a key, as a colour map. The vendor key RANGE sets its ends.
func (k KVP) Style(key, name string) (layer.Style, error) {
	style := layer.Style{Range: k.Get("RANGE")}
	if name != "" && !strings.EqualFold(name, DefaultStyle) {
		if _, err := tiles.NewScale(name, 0, 1); err != nil {
			return style, WithCode(StyleNotDefined, note.Invalidf(key, name, "one of %s, with _r to reverse", DefaultStyle+", "+strings.Join(tiles.Colormaps(), ", ")))
		}
		style.Colormap = name
	}
	return style, nil
}

// Key spells a view and its style, for the cache.
func Key(view *layer.View, style layer.Style) string {
	return fmt.Sprintf("%s?%s %q %q", view.Layer.ID, view.Settings.Query(), style.Colormap, style.Range)
}

// Open returns the view and style that LAYER, STYLE and the dimensions ask for.
func Open(a *atlas.Atlas, k KVP) (*layer.View, layer.Style, error) {
	if k.Get("LAYER") == "" {
		return nil, layer.Style{}, k.Invalid("LAYER", "a name from the capabilities")
	}
	n, err := Find(a, "LAYER", k.Get("LAYER"))
	if err != nil {
		return nil, layer.Style{}, err
	}
	style, err := k.Style("STYLE", k.Get("STYLE"))
	if err != nil {
		return nil, style, err
	}
	if err := CheckDimensions(a, k); err != nil {
		return nil, style, err
	}
	view, err := n.Choose(k)
	return view, style, err
}

// SendLegend answers with the legend of LAYER in STYLE.
func SendLegend(c echo.Context, s *service.Site, k KVP) error {
	view, style, err := Open(s.Atlas, k)
	if err != nil {
		return err
	}
	lang := k.Lang()
	return s.SendCached(c, service.PNG, "ows legend "+string(lang)+" "+Key(view, style), func(context.Context) ([]byte, error) {
		return view.Legend(style, lang)
	})
}

// Geographic returns a lon/lat box as capabilities take it, which is never over the date line.
func Geographic(b orb.Bound) orb.Bound {
	if b.Min[0] < -180 || b.Max[0] > 180 {
		b.Min[0], b.Max[0] = -180, 180
	}
	b.Min[1], b.Max[1] = max(b.Min[1], -90), min(b.Max[1], 90)
	return b
}
