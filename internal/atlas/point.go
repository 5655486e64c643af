package atlas

import (
	"maps"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/locale"
)

// Question asks for everything known at a place.
type Question struct {
	At   orb.Point
	Lang locale.Lang
}

// Point is the answer: the document of /v1/point and of the query command. A
// section without coverage is null.
type Point struct {
	Lon      float64                   `json:"lon"`
	Lat      float64                   `json:"lat"`
	Edition  string                    `json:"edition"`
	Hpdt     *struct{}                 `json:"hpdt"`
	Envelope *struct{}                 `json:"envelope"`
	Flood    *struct{}                 `json:"flood"`
	Drought  *struct{}                 `json:"drought"`
	Values   map[string]layer.Estimate `json:"values"`
	Warnings []string                  `json:"warnings"`
}

// CheckPlace refuses coordinates that are not on the globe.
func CheckPlace(at orb.Point) error {
	if !(math.Abs(at[0]) <= 360) {
		return layer.Invalid("lon", layer.FormatNumber(at[0]), "degrees from -180 to 180, west negative")
	}
	if !(math.Abs(at[1]) <= 90) {
		return layer.Invalid("lat", layer.FormatNumber(at[1]), "degrees from -90 to 90; longitude and latitude may be swapped")
	}
	return nil
}

// Point answers a question.
func (a *Atlas) Point(q Question) (*Point, error) {
	if err := CheckPlace(q.At); err != nil {
		return nil, err
	}
	p := &Point{Lon: q.At[0], Lat: q.At[1], Edition: a.Edition}
	warnings, err := a.addValues(p, q.At)
	if err != nil {
		return nil, err
	}
	p.Warnings = a.Warnings(warnings, q.Lang)
	return p, nil
}

// addValues asks every surface that has no parameters to choose.
func (a *Atlas) addValues(p *Point, at orb.Point) (warnings []locale.Text, err error) {
	values, covered := map[string]layer.Estimate{}, false
	for _, l := range a.Layers {
		if l.Kind != layer.KindSurface || len(l.Parameters) > 0 {
			continue
		}
		view, err := l.View(nil)
		if err != nil {
			return nil, err
		}
		estimate, cautions := view.At(at)
		values[l.ID], covered = estimate, covered || estimate.Value.Known()
		warnings = append(warnings, cautions...)
	}
	if covered {
		p.Values = values
	} else if len(values) > 0 {
		warnings = []locale.Text{layer.NotCovered(locale.T("Mapped values", "Valores cartografiados"))}
	}
	return warnings, nil
}

// Warnings puts an answer's warnings, and the atlas's notice, in one language.
func (a *Atlas) Warnings(warnings []locale.Text, lang locale.Lang) []string {
	if notice := a.Notice(); notice.EN != "" {
		warnings = append(slices.Clip(warnings), notice)
	}
	return locale.All(warnings, lang)
}

// Rows gives the answer as one number a row. A place without data has one empty row.
func (p *Point) Rows() []layer.Row {
	var rows []layer.Row
	for _, id := range slices.Sorted(maps.Keys(p.Values)) {
		e := p.Values[id]
		rows = append(rows, layer.Row{Quantity: id, Value: e.Value, Lower: e.Lower, Upper: e.Upper, Unit: e.Unit})
	}
	if len(rows) == 0 {
		return []layer.Row{{Value: layer.NoData(), Lower: layer.NoData(), Upper: layer.NoData()}}
	}
	return rows
}
