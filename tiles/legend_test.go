package tiles

import (
	"bytes"
	"image"
	"image/color"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

func colours(img image.Image) map[color.NRGBA]bool {
	seen, size := map[color.NRGBA]bool{}, img.Bounds().Size()
	for i := range size.X * size.Y {
		seen[pixel(img, i%size.X, i/size.X)] = true
	}
	return seen
}

func TestLegendShowsTheScaleAndClipsNothing(t *testing.T) {
	long := strings.Repeat("Precipitación máxima en 24 horas ", 9)
	for _, s := range []Scale{
		testenv.Must(NewScale("rain", 0, 300)), testenv.Must(NewScale("diverging", -2e6, 2e6)), testenv.Must(NewLogScale("magma", 0.001, 4e4)),
		testenv.Must(NewClassScale("categorical", []Class{{1, "Costa"}, {2, long}, {3, ""}})),
	} {
		img := decode(t, Legend(s, long, "m³/s"))
		seen := colours(img)
		for _, stop := range s.Stops(8) {
			if !seen[s.Color(stop.Value)] {
				t.Errorf("the colour of %g is not in the legend", stop.Value)
			}
		}
		last := img.Bounds().Max.Sub(image.Pt(1, 1))
		for i := range max(last.X, last.Y) {
			x, y := min(i, last.X), min(i, last.Y)
			for _, c := range []color.NRGBA{pixel(img, x, 0), pixel(img, x, last.Y), pixel(img, 0, y), pixel(img, last.X, y)} {
				if c != (color.NRGBA{0xff, 0xff, 0xff, 0xff}) {
					t.Fatalf("range %g to %g: drawing reaches the edge", s.min, s.max)
				}
			}
		}
	}
}

func TestLegendDrawsAccentsHoweverEncoded(t *testing.T) {
	if composed := PointLegend("Estación"); !bytes.Equal(composed, PointLegend("Estacio\u0301n")) || bytes.Equal(composed, PointLegend("Estacion")) {
		t.Error("the accent is lost or depends on its encoding")
	}
}

func TestWrapKeepsEveryLetterThatFits(t *testing.T) {
	face, _ := newFaces()
	const title = "mean_annual_maximum_daily_rainfall_of_the_summer_season en la cuenca del río Piaxtla"
	lines := wrap(face, title, 200, 9)
	if strings.ReplaceAll(strings.Join(lines, ""), " ", "") != strings.ReplaceAll(title, " ", "") {
		t.Errorf("lines %q", lines)
	}
	for _, line := range lines {
		if textWidth(face, line) > 200 {
			t.Errorf("%q is too wide", line)
		}
	}
}
