package flood

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
)

// strongestAssociation caps m, whose likelihood has no maximum when one variable is a multiple of the other.
const strongestAssociation = 50

// margin is a sample and the law fitted to it alone.
type margin struct {
	x   []float64
	sd  float64
	law frequency.Distribution // Gumbel, GEV or MixedGumbel
}

func newMargin(x []float64, law frequency.Distribution) margin {
	return margin{x, stat.StdDev(x, nil), law}
}

// start gives the law as free variables: locations and log scales in standard deviations, then shape or share.
func (m margin) start() []float64 {
	free := func(location, scale float64) []float64 { return []float64{location / m.sd, math.Log(scale / m.sd)} }
	switch d := m.law.(type) {
	case frequency.GEV:
		return append(free(d.Location, d.Scale), d.Shape)
	case frequency.MixedGumbel:
		return slices.Concat(free(d.First.Location, d.First.Scale), free(d.Second.Location, d.Second.Scale), []float64{d.P})
	}
	d := m.law.(frequency.Gumbel)
	return free(d.Location, d.Scale)
}

// split is the margin with a mixed law restarted from its largest values as the second population.
func (m margin) split(upper int) margin {
	if _, mixed := m.law.(frequency.MixedGumbel); mixed {
		sorted, at := slices.Sorted(slices.Values(m.x)), len(m.x)-upper
		gumbel := func(x []float64) frequency.Gumbel {
			return frequency.GumbelByMoments(stat.Mean(x, nil), max(stat.StdDev(x, nil), 0.4*m.sd))
		}
		m.law = frequency.MixedGumbel{First: gumbel(sorted[:at]), Second: gumbel(sorted[at:]), P: float64(at) / float64(len(sorted))}
	}
	return m
}

// with is the inverse of start, within the limits that keep the likelihood bounded.
func (m margin) with(free []float64) frequency.Distribution {
	gumbel := func(at int, floor float64) frequency.Gumbel {
		return frequency.Gumbel{Location: m.sd * free[at], Scale: m.sd * max(math.Exp(free[at+1]), floor)}
	}
	switch m.law.(type) {
	case frequency.GEV:
		g := gumbel(0, 0)
		return frequency.GEV{Location: g.Location, Scale: g.Scale, Shape: clamp(free[2], -1, 1)}
	case frequency.MixedGumbel:
		return frequency.MixedGumbel{First: gumbel(0, 0.2), Second: gumbel(2, 0.2), P: clamp(free[4], 0.5, 1-2/float64(len(m.x)))}
	}
	return gumbel(0, 0)
}

// marginTerms returns ln(−ln F) and ln(f/F) at x, NaN outside the law's range.
func marginTerms(law frequency.Distribution, x float64) (lnA, lnRate float64) {
	switch d := law.(type) {
	case frequency.GEV:
		if lnA = (d.Location - x) / d.Scale; math.Abs(d.Shape) > 1e-9 {
			lnA = math.Log1p(d.Shape*lnA) / d.Shape
		}
		return lnA, (1-d.Shape)*lnA - math.Log(d.Scale)
	case frequency.MixedGumbel:
		var below, above, density float64
		for i, g := range [2]frequency.Gumbel{d.First, d.Second} {
			share, a := [2]float64{d.P, 1 - d.P}[i], math.Exp(min((g.Location-x)/g.Scale, 700))
			part := share * math.Exp(-a)
			below, above, density = below+part, above-share*math.Expm1(-a), density+part*a/g.Scale
		}
		if below < above {
			return math.Log(-math.Log(below)), math.Log(density / below)
		}
		return math.Log(-math.Log1p(-above)), math.Log(density / below)
	}
	d := law.(frequency.Gumbel)
	lnA = (d.Location - x) / d.Scale
	return lnA, lnA - math.Log(d.Scale)
}

// logistic is F(x,y) = exp(−[(−ln Fx)^M + (−ln Fy)^M]^(1/M)); M = 1 is independence.
type logistic struct {
	M             float64 `json:"m"`
	LogLikelihood float64 `json:"log_likelihood"`
	x, y          frequency.Distribution
}

// logDensity, with a = −ln Fx, b = −ln Fy, S = a^m + b^m and W = S^(1/m), is
// −W + (m−1) ln ab + (1/m − 2) ln S + ln(W + m − 1) + ln(fx/Fx) + ln(fy/Fy).
func (l logistic) logDensity(x, y float64) float64 {
	lnA, rateX := marginTerms(l.x, x)
	lnB, rateY := marginTerms(l.y, y)
	lnS := floats.LogSumExp([]float64{l.M * lnA, l.M * lnB})
	w := math.Exp(lnS / l.M)
	return -w + (l.M-1)*(lnA+lnB) + (1/l.M-2)*lnS + math.Log(w+l.M-1) + rateX + rateY
}

// fitLogistic maximises the likelihood over both margins and m, from the single fits and m = 2.
// Mixed margins have several maxima, so they also start from a few splits of the sample.
func fitLogistic(x, y margin) (logistic, bool) {
	second := 1 + len(x.start())
	model := func(free []float64) logistic {
		l := logistic{M: min(1+free[0]*free[0], strongestAssociation), x: x.with(free[1:second]), y: y.with(free[second:])}
		for i := range x.x {
			l.LogLikelihood += l.logDensity(x.x[i], y.x[i])
		}
		return l
	}
	misfit := func(free []float64) float64 { return -model(free).LogLikelihood }
	tried := slices.Concat([]float64{1}, x.start(), y.start())
	best, least := minimise(misfit, tried)
	for _, upper := range []int{2, len(x.x) / 4, len(x.x) / 2} {
		if start := slices.Concat([]float64{1}, x.split(upper).start(), y.split(upper).start()); !slices.Equal(start, tried) {
			tried = start
			if other, value := minimise(misfit, start); value < least {
				best, least = other, value
			}
		}
	}
	return model(best), least < math.MaxFloat64
}
