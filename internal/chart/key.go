package chart

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

type keyEntry struct {
	name  string
	thumb plot.Thumbnailer
}

// drawKey sets the entries in lines along the foot of the canvas, where they hide
// no data, and returns the height that they take.
func drawKey(canvas draw.Canvas, entries []keyEntry) vg.Length {
	const lineHeight, thumbWidth, gap = 13, 16, 4
	style := draw.TextStyle{Color: ink, Font: sans(textSize - 1), Handler: plot.DefaultTextHandler, YAlign: draw.YCenter}
	places := make([]vg.Point, len(entries))
	var next vg.Point // x from the left, y down from the first line
	for i, e := range entries {
		entries[i].name = fitted(e.name, canvas.Size().X-thumbWidth-gap, textSize-1)
		width := thumbWidth + gap + style.Width(entries[i].name)
		if next.X > 0 && next.X+width > canvas.Size().X {
			next = vg.Point{Y: next.Y + lineHeight}
		}
		places[i] = next
		next.X += width + 3*gap
	}
	for i, e := range entries {
		x, y := canvas.Min.X+places[i].X, canvas.Min.Y+next.Y-places[i].Y+lineHeight/2
		e.thumb.Thumbnail(&draw.Canvas{Canvas: canvas.Canvas, Rectangle: vg.Rectangle{
			Min: vg.Point{X: x, Y: y - gap}, Max: vg.Point{X: x + thumbWidth, Y: y + gap},
		}})
		canvas.FillText(style, vg.Point{X: x + thumbWidth + gap, Y: y + 1}, e.name)
	}
	if len(entries) == 0 {
		return 0
	}
	return next.Y + lineHeight + gap
}
