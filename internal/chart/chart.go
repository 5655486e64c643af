// Package chart draws each chart once, for the command line and the server.
package chart

import (
	"bytes"
	"image/color"
	"math"
	"regexp"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/isoyeta/isoyeta/internal/note"
)

// Chart is some series over two axes.
type Chart struct {
	Title  string
	X, Y   Axis
	Series []Series
	Narrow bool // drawn for a side panel or a phone
}

// Axis says how one coordinate is shown.
type Axis struct {
	Label    string
	Log      bool
	FromZero bool
	Ticks    []Tick // round numbers if empty
}

// Tick is a labelled position on an axis.
type Tick struct {
	At    float64
	Label string
}

// Mark is how a series is drawn.
type Mark int

// The marks.
const (
	Line Mark = iota
	Dashed
	Dots
	Rings
	Area // between Y and Lower, or zero
)

// Series is one set of points. Those that an axis cannot show are left out.
type Series struct {
	Name  string // in the key, if not empty
	Mark  Mark
	Color int // a place in the palette, or Grey
	X, Y  []float64
	Lower []float64
}

// Grey is the Color of reference lines and background data.
const Grey = -1

// palette is Okabe and Ito's, which colour-blind readers can tell apart.
var palette = []color.NRGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
	{230, 159, 0, 255}, {86, 180, 233, 255}, {30, 30, 30, 255},
}

var (
	ink       = color.NRGBA{35, 45, 55, 255}
	gridInk   = color.NRGBA{228, 232, 236, 255}
	svgFamily = regexp.MustCompile(`font-family:[^;"]*`)
)

const (
	textSize = 10
	pngDPI   = 144
)

// Render draws the chart as "svg" or "png".
func (c Chart) Render(format string) ([]byte, error) {
	width, height := vg.Points(520), vg.Points(340)
	if c.Narrow {
		width, height = vg.Points(330), vg.Points(260)
	}
	var canvas vg.CanvasWriterTo
	switch format {
	case "svg":
		canvas = vgsvg.New(width, height)
	case "png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(pngDPI))}
	default:
		return nil, note.Errorf("a chart is written as .svg or .png, not .%s", format)
	}
	if err := c.draw(draw.New(canvas)); err != nil {
		return nil, err
	}
	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return nil, err
	}
	if format == "svg" { // these share the metrics of the font that laid the text out
		return svgFamily.ReplaceAll(out.Bytes(), []byte("font-family:Liberation Sans,Arial,Helvetica,sans-serif")), nil
	}
	return out.Bytes(), nil
}

func (c Chart) draw(canvas draw.Canvas) error {
	p := plot.New()
	p.Title.Text, p.Title.Padding = fitted(c.Title, canvas.Size().X, textSize+1), 8
	p.Title.TextStyle.Font, p.Title.TextStyle.Color = sans(textSize+1), ink
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = gridInk, gridInk
	p.Add(grid)
	var entries []keyEntry
	for _, s := range c.Series {
		drawn, err := s.plotter(c.X, c.Y)
		if err != nil {
			return err
		}
		if drawn == nil {
			continue
		}
		p.Add(drawn)
		if s.Name != "" {
			entries = append(entries, keyEntry{s.Name, drawn})
		}
	}
	c.X.apply(&p.X)
	c.Y.apply(&p.Y)
	canvas.SetColor(color.White)
	canvas.Fill(canvas.Path())
	canvas = draw.Crop(canvas, 6, -12, 4, -6)
	p.Draw(draw.Crop(canvas, 0, 0, drawKey(canvas, entries), 0))
	return nil
}

func sans(size float64) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: vg.Points(size)}
}

// fitted keeps a user's text on one line of the given width, and valid in XML.
func fitted(s string, width vg.Length, size float64) string {
	runes := []rune(strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, s))
	face := font.DefaultCache.Lookup(sans(size), vg.Points(size))
	for runes = runes[:min(len(runes), 200)]; len(runes) > 1 && face.Width(string(runes)) > width; {
		runes = append(runes[:len(runes)-2], '…')
	}
	return string(runes)
}

type drawnSeries interface {
	plot.Plotter
	plot.Thumbnailer
}

func (s Series) plotter(x, y Axis) (drawnSeries, error) {
	var points, lower plotter.XYs
	for i := range s.X {
		base := 0.0
		if s.Lower != nil {
			base = s.Lower[i]
		}
		if x.shows(s.X[i]) && y.shows(s.Y[i]) && (s.Mark != Area || y.shows(base)) {
			points, lower = append(points, plotter.XY{X: s.X[i], Y: s.Y[i]}), append(lower, plotter.XY{X: s.X[i], Y: base})
		}
	}
	if len(points) == 0 {
		return nil, nil
	}
	shade := color.NRGBA{130, 138, 146, 255}
	if s.Color != Grey {
		shade = palette[s.Color%len(palette)]
	}
	switch s.Mark {
	case Dots, Rings:
		dots, err := plotter.NewScatter(points)
		if err != nil {
			return nil, err
		}
		dots.Color, dots.Radius, dots.Shape = shade, vg.Length(min(2.6, max(1, 30/math.Sqrt(float64(len(points)))))), draw.CircleGlyph{}
		if s.Mark == Rings {
			dots.Shape = draw.RingGlyph{}
		}
		return dots, nil
	case Area:
		for i := range lower {
			points = append(points, lower[len(lower)-1-i])
		}
		area, err := plotter.NewPolygon(points)
		if err != nil {
			return nil, err
		}
		shade.A = 60
		area.Color, area.LineStyle = shade, draw.LineStyle{}
		return area, nil
	}
	line, err := plotter.NewLine(points)
	if err != nil {
		return nil, err
	}
	line.Color, line.Width = shade, 1.5
	if s.Mark == Dashed {
		line.Width, line.Dashes = 1, []vg.Length{4, 3}
	}
	return line, nil
}

// Curve samples a function at even steps, for a smooth line.
func Curve(from, to float64, f func(float64) float64) (x, y []float64) {
	const steps = 120
	for i := range steps + 1 {
		at := from + (to-from)*float64(i)/steps
		x, y = append(x, at), append(y, f(at))
	}
	return x, y
}

// logCurve is Curve for a logarithmic axis.
func logCurve[X ~float64](from, to X, f func(X) float64) (x, y []float64) {
	x, y = Curve(math.Log(float64(from)), math.Log(float64(to)), func(ln float64) float64 { return f(X(math.Exp(ln))) })
	for i := range x {
		x[i] = math.Exp(x[i])
	}
	return x, y
}
