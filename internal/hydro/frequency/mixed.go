package frequency

import (
	"math"

	"github.com/isoyeta/isoyeta/internal/locale"
)

// The mixed Gumbel likelihood is unbounded and has several maxima. It is climbed
// by expectation-maximisation (EM) from every split of the sample, within limits.
const (
	scaleFloor   = 0.2   // in standard deviations
	leastShare   = 0.5   // of the first population; the second keeps two values' worth
	leastBenefit = 1e-3  // in log-likelihood, over a single Gumbel
	settledGain  = 1e-10 // in log-likelihood, per round
	mostRounds   = 20000
)

// summit is where a climb ended.
type summit struct {
	MixedGumbel
	logLikelihood float64
}

func (d MixedGumbel) floored() bool { return min(d.First.Scale, d.Second.Scale) <= scaleFloor }

func mixedGumbelML(s sample) Fit { return mixedGumbelBy(s, (*mixture).climb) }

func mixedGumbelBy(s sample, climb func(*mixture, MixedGumbel) summit) Fit {
	z := s.standardised()
	_, single := likeliestGumbel(z)
	m := newMixture(z.x)
	var best summit
	found := false
	for upper := 2; upper <= s.N/2; upper++ {
		split := s.N - upper
		top := climb(m, MixedGumbel{flooredGumbel(z.x[:split]), flooredGumbel(z.x[split:]), float64(split) / float64(s.N)})
		if !(top.First.Location < top.Second.Location && top.logLikelihood > single+leastBenefit) {
			continue
		}
		if !found || best.floored() && !top.floored() || best.floored() == top.floored() && top.logLikelihood > best.logLikelihood {
			best, found = top, true
		}
	}
	if !found {
		return Fit{NotApplicable: locale.T("no second population of larger values improves on a single Gumbel")}
	}
	restore := func(g Gumbel) Gumbel { return Gumbel{s.Mean + s.SD*g.Location, s.SD * g.Scale} }
	d := MixedGumbel{restore(best.First), restore(best.Second), best.P}
	f := Fit{
		Distribution:  d,
		LogLikelihood: best.logLikelihood - float64(s.N)*math.Log(s.SD),
		Parameters: map[string]float64{
			"u1": d.First.Location, "alpha1": d.First.Scale, "u2": d.Second.Location, "alpha2": d.Second.Scale, "p": d.P,
		},
	}
	if best.floored() {
		f.Flags = []locale.Text{locale.T("the scale of one population rests on its floor of 0.2 standard deviations")}
	}
	return f
}

func flooredGumbel(sorted []float64) Gumbel {
	m := describeSorted(sorted)
	return gumbelWithMean(m.Mean, max(GumbelByMoments(m.Mean, m.SD).Scale, scaleFloor))
}

// mixture is a standardised sample and the state of the latest expectation step.
type mixture struct {
	x            []float64
	weight, tail [2][]float64 // per population: the chance of belonging to it, and e^(−(x−u)/α)
	largestShare float64
	summits      []summit // of earlier climbs
}

func newMixture(x []float64) *mixture {
	m := &mixture{x: x, largestShare: 1 - 2/float64(len(x))}
	for c := range 2 {
		m.weight[c], m.tail[c] = make([]float64, len(x)), make([]float64, len(x))
	}
	return m
}

// largestExponent keeps e^(−(x−u)/α) finite; the density is zero long before.
const largestExponent = 300

// expect shares each value between the populations, and gives the log-likelihood.
func (m *mixture) expect(d MixedGumbel) float64 {
	rate1, rate2 := 1/d.First.Scale, 1/d.Second.Scale
	base1, base2 := math.Log(d.P*rate1), math.Log((1-d.P)*rate2)
	sum, product := 0.0, 1.0
	for i, v := range m.x {
		t1, t2 := min((d.First.Location-v)*rate1, largestExponent), min((d.Second.Location-v)*rate2, largestExponent)
		e1, e2 := math.Exp(t1), math.Exp(t2)
		log1, log2 := base1+t1-e1, base2+t2-e2
		likelier, odds := 0, 0.0
		if log2 > log1 {
			likelier, log1, log2 = 1, log2, log1
		}
		if log2-log1 > -largestExponent {
			odds = math.Exp(log2 - log1)
		}
		w := 1 / (1 + odds)
		m.weight[likelier][i], m.weight[1-likelier][i] = w, odds*w
		m.tail[0][i], m.tail[1][i] = e1, e2
		sum += log1
		if product *= 1 + odds; product > 1e300 { // one logarithm serves many values
			sum, product = sum+math.Log(product), 1
		}
	}
	return sum + math.Log(product)
}

// maximise refits the mixture to the weights that expect(d) left.
func (m *mixture) maximise(d MixedGumbel) MixedGumbel {
	share := min(max(mean(m.weight[0]), leastShare), m.largestShare)
	return MixedGumbel{m.refit(0, d.First), m.refit(1, d.Second), share}
}

// refit is the weighted maximum-likelihood Gumbel of one population, by Newton's
// method on the scale, starting from g.
func (m *mixture) refit(population int, g Gumbel) Gumbel {
	const lastStep = 1e-3 // relative; the error left is of the order of its square
	weight, tail := m.weight[population], m.tail[population]
	for round := 0; ; round++ {
		var total, centre, s0, s1, s2 float64
		for i, v := range m.x {
			y, e := v-g.Location, weight[i]*tail[i]
			total += weight[i]
			centre += weight[i] * y
			s0 += e
			s1 += e * y
			s2 += e * y * y
		}
		tilted := s1 / s0
		variance := s2/s0 - tilted*tilted
		step := (centre/total - tilted - g.Scale) / (1 + variance/(g.Scale*g.Scale))
		scale := max(g.Scale+step, scaleFloor)
		if !(math.Abs(scale-g.Scale) > lastStep*scale) || round == 50 {
			change := 1/scale - 1/g.Scale // ln Σw·e^(−y/α) is expanded in 1/α
			return Gumbel{g.Location - scale*(math.Log(s0/total)-change*tilted+change*change*variance/2), scale}
		}
		g.Scale = scale
		for i, v := range m.x {
			tail[i] = math.Exp(min((g.Location-v)/scale, largestExponent))
		}
	}
}
