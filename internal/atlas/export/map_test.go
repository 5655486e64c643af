package export

import (
	"bytes"
	"image/color"
	"image/png"
	"math"
	"testing"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/locale"
)

func TestMapIsUnstretchedAndMarksThePlace(t *testing.T) {
	box := orb.Bound{Min: orb.Point{178, 59}, Max: orb.Point{184, 61}}
	l := &layer.Layer{
		ID: "slope", Kind: layer.KindSurface, Title: locale.Plain("Slope"), Bounds: box.Pad(5),
		Open: layer.Fixed(layer.Content{Surface: layer.Lookup(func(p orb.Point) float64 { return p[1] })}),
	}
	opt := MapOptions{Grid: layer.GridRequest{Size: "700x200"}, Box: box, Marker: &orb.Point{-179, 60}}
	g, err := frameGrid(l, opt)
	if err != nil {
		t.Fatal(err)
	}
	across, down := geo.Distance(g.At(350, 100), g.At(351, 100)), geo.Distance(g.At(350, 100), g.At(350, 101))
	if math.Abs(across/down-1) > 1e-3 || !g.Bound.Contains(box.Min) || !g.Bound.Contains(box.Max) {
		t.Errorf("pixels of %g × %g km over %v", across, down, g.Bound)
	}
	view, err := l.View(nil)
	if err != nil {
		t.Fatal(err)
	}
	data, err := Map(t.Context(), view, opt)
	if err != nil {
		t.Fatal(err)
	}
	img, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	if got := color.RGBAModel.Convert(img.At(labelRoom+350, sheetMargin+titleLine+100)); got != (color.RGBA{0xd7, 0x19, 0x1c, 0xff}) {
		t.Errorf("the middle of the frame is %v, not the marker's red", got)
	}
}
