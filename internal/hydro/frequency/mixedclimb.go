package frequency

import "math"

// EM crawls once it nears a ridge of the likelihood. There climb takes damped
// Newton steps, (observed + λ·complete information)⁻¹·gradient, each of which
// stands for about 1/λ rounds of EM. Short strides keep to the path of EM, and
// so to its maximum. Lengths are shares of each parameter's own scale.
const (
	crawl      = 0.03 // an EM round shorter than this hands over to Newton
	stride     = 0.1  // the longest Newton step
	sameSummit = 0.02 // this near a known maximum, a climb would end there
)

// vector is u₁, α₁, u₂, α₂, p.
type (
	vector [5]float64
	matrix [5]vector
)

func (d MixedGumbel) distance(o MixedGumbel) float64 {
	apart := func(a, b Gumbel) float64 {
		return max(math.Abs(a.Location-b.Location), math.Abs(a.Scale-b.Scale)) / a.Scale
	}
	return max(apart(d.First, o.First), apart(d.Second, o.Second), math.Abs(d.P-o.P)/(1-d.P))
}

// climb goes from d to the maximum that EM would reach.
func (m *mixture) climb(d MixedGumbel) summit {
	height, damping, crawling := m.expect(d), 0.25, false
	for range mostRounds {
		for _, known := range m.summits {
			if known.distance(d) < sameSummit && height <= known.logLikelihood {
				return known
			}
		}
		if crawling {
			if next, used, ok := m.newton(d, damping); ok {
				if reached := m.expect(next); reached-height >= settledGain {
					d, height, damping = next, reached, max(used/4, 1e-7)
					continue
				}
				m.expect(d)
			}
			damping = 0.25
		}
		next := m.maximise(d)
		before := height
		d, height, crawling = next, m.expect(next), d.distance(next) < crawl
		if !(height-before >= settledGain) {
			break
		}
	}
	m.summits = append(m.summits, summit{d, height})
	return summit{d, height}
}

// newton steps from d with the least damping, from the one given, that keeps within a stride.
func (m *mixture) newton(d MixedGumbel, damping float64) (next MixedGumbel, used float64, ok bool) {
	gradient, observed, complete := m.derivatives(d)
	held := [5]bool{ // parameters that press on a limit
		1: d.First.Scale <= scaleFloor && gradient[1] < 0,
		3: d.Second.Scale <= scaleFloor && gradient[3] < 0,
		4: d.P <= leastShare && gradient[4] < 0 || d.P >= m.largestShare && gradient[4] > 0,
	}
	for ; damping <= 1; damping *= 2 {
		var a matrix
		b := gradient
		for i := range a {
			for j := range i + 1 {
				if !held[i] && !held[j] {
					a[i][j] = observed[i][j] + damping*complete[i][j]
				}
			}
			if held[i] {
				a[i][i], b[i] = 1, 0
			}
		}
		if !solvePositive(&a, &b) {
			continue
		}
		next = MixedGumbel{Gumbel{d.First.Location + b[0], d.First.Scale + b[1]}, Gumbel{d.Second.Location + b[2], d.Second.Scale + b[3]}, d.P + b[4]}
		if d.distance(next) <= stride {
			next.First.Scale, next.Second.Scale = max(next.First.Scale, scaleFloor), max(next.Second.Scale, scaleFloor)
			next.P = min(max(next.P, leastShare), m.largestShare)
			return next, damping, true
		}
	}
	return d, damping, false
}

// derivatives gives, after expect(d), the gradient of the log-likelihood and the
// lower triangles of two information matrices: the observed one (Louis, 1982),
// and Fisher's were each value's population known.
func (m *mixture) derivatives(d MixedGumbel) (gradient vector, observed, complete matrix) {
	contrast := vector{4: 1 / (d.P * (1 - d.P))} // the first population's score less the second's
	var count [2]float64
	locations, rates := [2]float64{d.First.Location, d.Second.Location}, [2]float64{1 / d.First.Scale, 1 / d.Second.Scale}
	for i, v := range m.x {
		for c, sign := range [2]float64{1, -1} {
			u, a, rate := 2*c, 2*c+1, rates[c]
			w, e, y := m.weight[c][i], m.tail[c][i], (v-locations[c])*rate
			byLocation, byScale, k := (1-e)*rate, (y*(1-e)-1)*rate, w*rate*rate
			contrast[u], contrast[a] = sign*byLocation, sign*byScale
			count[c] += w
			gradient[u] += w * byLocation
			gradient[a] += w * byScale
			observed[u][u] += k * e
			observed[a][u] += k * (1 - e + y*e)
			observed[a][a] += k * (2*y*(1-e) + y*y*e - 1)
		}
		if doubt := m.weight[0][i] * m.weight[1][i]; doubt > 0 {
			for r := range observed {
				k := doubt * contrast[r]
				for c := range r + 1 {
					observed[r][c] -= k * contrast[c]
				}
			}
		}
	}
	for c, rate := range rates {
		u, a, k := 2*c, 2*c+1, count[c]*rate*rate
		complete[u][u], complete[a][u], complete[a][a] = k, k*(euler-1), k*((1-euler)*(1-euler)+math.Pi*math.Pi/6)
	}
	gradient[4] = count[0]/d.P - count[1]/(1-d.P)
	complete[4][4] = count[0]/(d.P*d.P) + count[1]/((1-d.P)*(1-d.P))
	observed[4][4] += complete[4][4]
	return gradient, observed, complete
}

// solvePositive replaces b by a⁻¹b, by Cholesky's method on the lower triangle
// and without allocating. It is false unless a is positive definite.
func solvePositive(a *matrix, b *vector) bool {
	for i := range a {
		for j := range i + 1 {
			sum := a[i][j]
			for k := range j {
				sum -= a[i][k] * a[j][k]
			}
			switch {
			case j < i:
				a[i][j] = sum / a[j][j]
				b[i] -= a[i][j] * b[j]
			case sum > 0:
				a[i][i] = math.Sqrt(sum)
				b[i] /= a[i][i]
			default:
				return false
			}
		}
	}
	for i := len(b) - 1; i >= 0; i-- {
		for k := i + 1; k < len(b); k++ {
			b[i] -= a[k][i] * b[k]
		}
		b[i] /= a[i][i]
	}
	return true
}
