package droughtmap

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/kriging"
)

// A probability is held this far from 0 and 1, where its logit is infinite.
const leastChance = 0.001

// ladder maps a quantity at each of some rungs: return periods, thresholds or months. Kriging
// weights can be negative, so order between rungs is kept by a running extreme in each cell.
type ladder struct {
	Rungs  []float64       `json:"rungs"`
	Models []*layer.Kriged `json:"models"`
	Order  int             `json:"order"` // 1 if it never falls along the rungs, -1 if it never rises, else 0
	// Offset is c of ln(x + c), which lets x be zero. Without one the quantity is a probability, kriged as its logit.
	Offset float64 `json:"offset"`
}

func (l *ladder) forward(x float64) float64 {
	if l.Offset > 0 {
		return math.Log(x + l.Offset)
	}
	x = min(max(x, leastChance), 1-leastChance)
	return math.Log(x / (1 - x))
}

func (l *ladder) back(z float64) float64 {
	if l.Offset == 0 {
		return 1 / (1 + math.Exp(-z))
	}
	if x := math.Exp(z) - l.Offset; !(x < 1e-6*l.Offset) { // less is the rounding of zero
		return x
	}
	return 0
}

// climb is the estimate and its two bounds at one rung, on the kriged scale.
type climb [3]float64

// step moves to the next rung, whose own estimate is given.
func (l *ladder) step(from climb, first bool, mean, sd float64) climb {
	to := climb{mean, mean - layer.Z90*sd, mean + layer.Z90*sd}
	for i := range to {
		if !first && float64(l.Order)*(to[i]-from[i]) < 0 {
			to[i] = from[i]
		}
	}
	return to
}

// surface is a ladder at one position: a share along the way from the rung before last to the last.
type surface struct {
	*ladder
	first, last int
	along       float64
}

// surface interpolates in the logarithm of the rungs, which must span the position.
func (l *ladder) surface(position float64) surface {
	last, exact := slices.BinarySearch(l.Rungs, position)
	s := surface{l, 0, last, 1}
	if l.Order == 0 {
		s.first = last
	} else if !exact {
		s.along = math.Log(position/l.Rungs[last-1]) / math.Log(l.Rungs[last]/l.Rungs[last-1])
	}
	return s
}

// between returns one of the three numbers, from its values at the last two rungs.
func (s surface) between(before, at float64) float64 {
	if s.along < 1 {
		// Rounding must not carry the result past either rung.
		at = min(max(before+s.along*(at-before), min(before, at)), max(before, at))
	}
	return s.back(at)
}

func (s surface) prediction(before, at climb) kriging.Prediction {
	for i := range at {
		at[i] = s.between(before[i], at[i])
	}
	return kriging.Prediction{Value: at[0], Lower: at[1], Upper: at[2], SD: (at[2] - at[1]) / (2 * layer.Z90)}
}

func (s surface) At(lonlat orb.Point) kriging.Prediction {
	var before, at climb
	for k := s.first; k <= s.last; k++ {
		mean, sd := s.Models[k].Model.AtTransformed(lonlat)
		before, at = at, s.step(at, k == s.first, mean, sd)
	}
	return s.prediction(before, at)
}

// everyRung is At for all the rungs, in one pass.
func (l *ladder) everyRung(lonlat orb.Point) *layer.Quantiles {
	q := &layer.Quantiles{}
	var at climb
	for k, model := range l.Models {
		mean, sd := model.Model.AtTransformed(lonlat)
		at = l.step(at, k == 0, mean, sd)
		q.Add(l.back(at[0]), l.back(at[1]), l.back(at[2]))
	}
	return q
}

// Fill climbs the rungs as At does, in the wanted bands themselves.
func (s surface) Fill(ctx context.Context, g geo.Grid, inside []bool, out kriging.Bands) error {
	cells := g.Cols * g.Rows
	for _, bound := range []*[]float32{&out.Lower, &out.Upper} {
		if out.SD != nil && *bound == nil {
			*bound = make([]float32, cells)
		}
	}
	rung := kriging.Bands{Value: make([]float32, cells), Transformed: true}
	if out.Lower != nil || out.Upper != nil {
		rung.SD = make([]float32, cells)
	}
	for k := s.first; k <= s.last; k++ {
		if err := s.Models[k].Model.Fill(ctx, g, inside, rung); err != nil {
			return err
		}
		s.stepBand(out.Value, k, rung, 0)
		s.stepBand(out.Lower, k, rung, -layer.Z90)
		s.stepBand(out.Upper, k, rung, layer.Z90)
	}
	for i := range out.SD {
		out.SD[i] = (out.Upper[i] - out.Lower[i]) / (2 * layer.Z90)
	}
	return nil
}

// stepBand moves a band to rung k, where it lies z sds from the mean. At the last rung it leaves the kriged scale.
func (s surface) stepBand(band []float32, k int, rung kriging.Bands, z float32) {
	order := float32(s.Order)
	for i, before := range band {
		at := rung.Value[i]
		if z != 0 {
			at += z * rung.SD[i]
		}
		if k == s.first {
			before = at
		} else if order*(at-before) < 0 {
			at = before
		}
		if band[i] = at; k == s.last {
			band[i] = float32(s.between(float64(before), float64(at)))
		}
	}
}

// content presents one position, with the gauges' own values as features.
func (l *ladder) content(position float64, title locale.Text) layer.Content {
	s := l.surface(position)
	c := l.Models[s.last].Content()
	c.Surface, c.Step, c.Title = s, 0, title
	c.Kriged = &layer.Quantity{Title: locale.T("%s (logit)", title)}
	if l.Offset > 0 {
		c.Kriged.Title = locale.T("%s (logarithm)", title)
	}
	features := c.Features
	c.Features = func() *geojson.FeatureCollection {
		fc, before, at := features(), l.Models[max(s.last-1, 0)].Model.Samples(), l.Models[s.last].Model.Samples()
		for i, f := range fc.Features {
			f.Properties["value"] = float64(output.Round(s.prediction(climb{before[i].Value}, climb{at[i].Value}).Value))
		}
		return fc
	}
	return c
}
