package tiles

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"math"
	"strconv"
	"strings"

	"golang.org/x/image/font"
)

// The legend's layout, in pixels.
const (
	legendWidth = 320
	margin      = 12
	innerWidth  = legendWidth - 2*margin
	lineHeight  = 18
	barHeight   = 16
	swatchWidth = 22
)

// Legend returns a PNG key to a scale, 320 pixels wide on white: a labelled colour
// bar, or a swatch for each class. A long title wraps.
func Legend(s Scale, title, unit string) []byte {
	s = s.orDefault()
	heading, body := newFaces()
	if unit != "" {
		title += " (" + strings.ReplaceAll(unit, " ", "\u00A0") + ")"
	}
	lines := wrap(heading, title, innerWidth, 4)
	top := margin + len(lines)*lineHeight + 4*min(len(lines), 1)
	height := top + barHeight + lineHeight + margin
	if s.classes != nil {
		height = top + len(s.classes)*lineHeight + margin - 4
	}
	img := newSheet(height)
	writeLines(img, heading, lines, margin, margin)
	if s.classes == nil {
		drawBar(img, body, s, top)
	}
	for i, class := range s.classes {
		y := top + i*lineHeight
		swatch := image.Rect(margin, y, margin+swatchWidth, y+lineHeight-4)
		fill(img, swatch, ink)
		fill(img, swatch.Inset(1), s.Color(class.Value))
		if class.Label == "" {
			class.Label = formatTick(class.Value)
		}
		writeLines(img, body, wrap(body, class.Label, innerWidth-swatchWidth-8, 1), margin+swatchWidth+8, y-1)
	}
	return encodeSheet(img)
}

// PointLegend returns a PNG key to the dots of DrawPoints.
func PointLegend(title string) []byte {
	heading, _ := newFaces()
	lines := wrap(heading, title, innerWidth-swatchWidth, 4)
	img := newSheet(2*margin + max(len(lines), 1)*lineHeight - 2)
	dot := image.NewPaletted(image.Rect(0, 0, 16, 16), colormaps[0].palette())
	drawDot(dot, 8, 8, 4)
	draw.Draw(img, dot.Rect.Add(image.Pt(margin, margin)), dot, image.Point{}, draw.Over)
	writeLines(img, heading, lines, margin+swatchWidth, margin)
	return encodeSheet(img)
}

// drawBar draws the colours and labels as many ticks as fit.
func drawBar(img *image.RGBA, face font.Face, s Scale, top int) {
	ticks := s.Ticks()
	if len(ticks) < 2 {
		ticks = []float64{s.min, s.max}
	}
	labels, widest := make([]string, len(ticks)), 0
	for i, v := range ticks {
		labels[i] = formatTick(v)
		widest = max(widest, textWidth(face, labels[i]))
	}
	inset := min(max(margin, widest/2+4), legendWidth/4) // room for a label centred on either end
	bar := image.Rect(inset, top, legendWidth-inset, top+barHeight)
	fill(img, bar.Inset(-1), ink)
	for x := bar.Min.X; x < bar.Max.X; x++ {
		fill(img, image.Rect(x, bar.Min.Y, x+1, bar.Max.Y), s.Color(s.valueAt((float64(x-bar.Min.X)+0.5)/float64(bar.Dx()))))
	}
	place := func(v float64) int { return bar.Min.X - 1 + int(math.Round(s.fraction(v)*float64(bar.Dx()+1))) }
	gap := legendWidth
	for i := 1; i < len(ticks); i++ {
		gap = min(gap, place(ticks[i])-place(ticks[i-1]))
	}
	every := 1 + (widest+5)/max(gap, 1)
	for i, v := range ticks {
		x := place(v)
		fill(img, image.Rect(x, bar.Max.Y, x+1, bar.Max.Y+5), ink)
		if i%every == 0 {
			writeLines(img, face, labels[i:i+1], x-textWidth(face, labels[i])/2, bar.Max.Y+5)
		}
	}
}

func formatTick(v float64) string {
	format := byte('f')
	if size := math.Abs(v); size >= 1e8 || size > 0 && size < 1e-4 {
		format = 'g'
	}
	return strconv.FormatFloat(v, format, -1, 64)
}

func newSheet(height int) *image.RGBA {
	img := image.NewRGBA(image.Rect(0, 0, legendWidth, height))
	fill(img, img.Rect, color.White)
	return img
}

func fill(img *image.RGBA, r image.Rectangle, c color.Color) {
	draw.Draw(img, r, image.NewUniform(c), image.Point{}, draw.Src)
}

func encodeSheet(img *image.RGBA) []byte {
	var out bytes.Buffer
	_ = png.Encode(&out, img) // fails only for an empty image or a failing writer
	return out.Bytes()
}
