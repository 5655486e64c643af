package tiles

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"sort"

	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/simd"
)

// Scale gives each value a colour. Values past either end take that end's colour.
// A Scale is immutable and safe for concurrent use; make one with NewScale,
// NewLogScale or NewClassScale.
type Scale struct {
	min, max float64
	log      bool
	classes  []Class
	palette  color.Palette
	edges    []float64  // step i runs from edges[i] up to edges[i+1]; the ends are infinite
	even     simd.Steps // stands in for the edges of a linear scale
}

// Class is one category of a map. An empty Label shows the value.
type Class struct {
	Value float64
	Label string
}

// Stop is a value and its colour, as "#rrggbb".
type Stop struct {
	Value float64 `json:"value"`
	Color string  `json:"color"`
}

// NewScale spreads a colour map evenly from low to high. Equal ends, as of a
// constant surface, are moved apart.
func NewScale(colormap string, low, high float64) (Scale, error) {
	return newRamp(colormap, Scale{min: low, max: high})
}

// NewLogScale spreads a colour map so that equal ratios are equally far apart.
func NewLogScale(colormap string, low, high float64) (Scale, error) {
	if !(low > 0) {
		return Scale{}, note.Errorf("range %g to %g: a logarithmic scale must start above zero", low, high)
	}
	return newRamp(colormap, Scale{min: low, max: high, log: true})
}

func newRamp(name string, s Scale) (Scale, error) {
	c, err := findColormap(name)
	if err != nil {
		return Scale{}, err
	}
	if s.min == s.max {
		s.min, s.max = NiceRange(s.min, s.max)
	}
	if !(s.min < s.max) || math.IsInf(s.max-s.min, 0) {
		return Scale{}, note.Errorf("range %g to %g: two finite, rising numbers are needed", s.min, s.max)
	}
	s.palette = c.palette()
	if perUnit := steps / (s.max - s.min); !s.log && !math.IsInf(perUnit, 0) {
		s.even = simd.Steps{Low: s.min, PerUnit: perUnit, Count: steps}
		return s, nil
	}
	s.edges = make([]float64, steps+1)
	for i := 1; i < steps; i++ {
		s.edges[i] = s.valueAt(float64(i) / steps)
	}
	s.edges[0], s.edges[steps] = math.Inf(-1), math.Inf(1)
	return s, nil
}

// NewClassScale gives each of up to 250 classes one colour. A value takes the
// colour of the nearest class.
func NewClassScale(colormap string, classes []Class) (Scale, error) {
	c, err := findColormap(colormap)
	if err != nil {
		return Scale{}, err
	}
	n := len(classes)
	if n == 0 || n > steps {
		return Scale{}, note.Errorf("%d classes: a scale needs 1 to %d", n, steps)
	}
	classes = slices.SortedFunc(slices.Values(classes), func(a, b Class) int { return cmp.Compare(a.Value, b.Value) })
	s := Scale{min: classes[0].Value, max: classes[n-1].Value, classes: classes, edges: []float64{math.Inf(-1)}}
	for i, class := range classes {
		if math.IsNaN(class.Value) || math.IsInf(class.Value, 0) || i > 0 && class.Value == classes[i-1].Value {
			return Scale{}, note.Errorf("class %q has the value %g: each needs a finite value of its own", class.Label, class.Value)
		}
		if i > 0 {
			s.edges = append(s.edges, classes[i-1].Value/2+class.Value/2)
		}
	}
	s.edges = append(s.edges, math.Inf(1))
	s.palette = newPalette(func(i int) color.NRGBA { return c.class(i%n, n) })
	return s, nil
}

// orDefault lets the zero Scale act as "rain" from 0 to 1.
func (s Scale) orDefault() Scale {
	if s.palette == nil {
		s, _ = NewScale("", 0, 1)
	}
	return s
}

// valueAt returns the value a fraction t along the scale; fraction is its inverse.
func (s Scale) valueAt(t float64) float64 {
	switch {
	case t <= 0:
		return s.min
	case t >= 1:
		return s.max
	case s.log:
		return math.Exp((1-t)*math.Log(s.min) + t*math.Log(s.max))
	}
	return s.min + t*(s.max-s.min)
}

func (s Scale) fraction(v float64) float64 {
	if s.log {
		return (math.Log(v) - math.Log(s.min)) / (math.Log(s.max) - math.Log(s.min))
	}
	return (v - s.min) / (s.max - s.min)
}

// stepOf returns the step that holds v, which must not be NaN.
func stepOf(edges []float64, v float64) int {
	return sort.Search(len(edges)-2, func(i int) bool { return v < edges[i+1] })
}

// Color returns the colour that Paint gives to v. NaN is transparent.
func (s Scale) Color(v float64) color.NRGBA {
	if math.IsNaN(v) {
		return color.NRGBA{}
	}
	s = s.orDefault()
	if s.edges == nil {
		return s.palette[s.even.Of(v)].(color.NRGBA)
	}
	return s.palette[firstStep+stepOf(s.edges, v)].(color.NRGBA)
}

// Range returns the values at the ends of the scale.
func (s Scale) Range() (low, high float64) { return s.min, s.max }

// Ticks returns round values within the range to label, or the classes' values.
func (s Scale) Ticks() []float64 {
	var ticks []float64
	for _, class := range s.classes {
		ticks = append(ticks, class.Value)
	}
	if s.log {
		ticks = logLevels(s.min, s.max)
	}
	if s.classes != nil || len(ticks) >= 4 {
		return ticks
	}
	return Levels(s.min, s.max, 6)
}

// Stops returns n colours evenly spaced along the scale, ends included, to draw
// it as a gradient. A class scale gives one stop for each class.
func (s Scale) Stops(n int) []Stop {
	values := s.Ticks()
	if s.classes == nil {
		values = make([]float64, max(n, 2))
		for i := range values {
			values[i] = s.valueAt(float64(i) / float64(len(values)-1))
		}
	}
	stops := make([]Stop, len(values))
	for i, v := range values {
		c := s.Color(v)
		stops[i] = Stop{v, fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)}
	}
	return stops
}
