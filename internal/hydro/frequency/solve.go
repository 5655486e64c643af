package frequency

import (
	"cmp"
	"math"
	"slices"
)

// root finds the zero of f between a and b, by the Illinois rule of false
// position. If f does not change sign it gives the end where f is nearer zero.
func root(f func(float64) float64, a, b float64) float64 {
	fa, fb := f(a), f(b)
	if (fa < 0) == (fb < 0) {
		if math.Abs(fa) < math.Abs(fb) {
			return a
		}
		return b
	}
	tolerance := 1e-14 * max(math.Abs(a), math.Abs(b))
	for i := 0; i < 300 && fb != 0 && math.Abs(b-a) > tolerance; i++ {
		x := b - fb*(b-a)/(fb-fa)
		fx := f(x)
		if (fx < 0) == (fb < 0) {
			fa /= 2
		} else {
			a, fa = b, fb
		}
		b, fb = x, fx
	}
	return b
}

// peak finds the one maximum of f between a and b, by golden section.
func peak(f func(float64) float64, a, b float64) float64 {
	const golden = math.Phi - 1
	c, d := b-golden*(b-a), a+golden*(b-a)
	fc, fd := f(c), f(d)
	for range 32 {
		if fc > fd {
			b, d, fd = d, c, fc
			c = b - golden*(b-a)
			fc = f(c)
		} else {
			a, c, fc = c, d, fd
			d = a + golden*(b-a)
			fd = f(d)
		}
	}
	return (a + b) / 2
}

// vertex is a point and the height there.
type vertex struct {
	at     [3]float64
	height float64
}

// climb finds a maximum of f near start by Nelder and Mead's simplex, for
// coordinates of order 1. It reports whether the simplex closed on a point.
func climb(f func([3]float64) float64, start [3]float64) (top vertex, settled bool) {
	const firstStep, lastStep = 0.1, 1e-6
	along := func(from, to [3]float64, t float64) vertex {
		for j := range from {
			from[j] += t * (to[j] - from[j])
		}
		return vertex{from, f(from)}
	}
	s := [4]vertex{3: {start, f(start)}}
	for j := range start {
		at := start
		at[j] += firstStep
		s[j] = vertex{at, f(at)}
	}
	for range 2000 {
		slices.SortStableFunc(s[:], func(a, b vertex) int { return cmp.Compare(b.height, a.height) })
		var centre [3]float64
		var size float64
		for j := range centre {
			centre[j] = (s[0].at[j] + s[1].at[j] + s[2].at[j]) / 3
			for _, v := range s[1:] {
				size = max(size, math.Abs(v.at[j]-s[0].at[j]))
			}
		}
		if size < lastStep {
			return s[0], true
		}
		next := along(centre, s[3].at, -1)
		if next.height > s[0].height {
			if further := along(centre, next.at, 2); further.height > next.height {
				next = further
			}
		} else if next.height <= s[2].height {
			if next.height > s[3].height {
				s[3] = next
			}
			if next = along(centre, s[3].at, 0.5); next.height <= s[3].height {
				s[1], s[2] = along(s[0].at, s[1].at, 0.5), along(s[0].at, s[2].at, 0.5)
				next = along(s[0].at, s[3].at, 0.5)
			}
		}
		s[3] = next
	}
	return s[0], false
}
