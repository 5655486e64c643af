package frequency

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// Tests are the tests of homogeneity and independence, at the 5% level.
type Tests struct {
	Helmert  Helmert  `json:"helmert"`
	Runs     Runs     `json:"runs"`
	Student  Student  `json:"student"`
	Cramer   Cramer   `json:"cramer"`
	Anderson Anderson `json:"anderson"`
	// Homogeneous means that two or more of Helmert, Student and Cramer pass.
	Homogeneous bool `json:"homogeneous"`
	// Independent is Anderson's verdict.
	Independent bool `json:"independent"`
	// NotApplicable is why no test was made; the verdicts then mean nothing.
	NotApplicable locale.Text `json:"not_applicable,omitzero"`
}

// Helmert counts neighbours on the same and on opposite sides of the mean.
type Helmert struct {
	Same    int     `json:"same_sign"`
	Changes int     `json:"changes"`
	Limit   float64 `json:"limit"` // of |Same − Changes|: √(n−1)
	Pass    bool    `json:"pass"`
}

// Runs counts the runs above and not above the median.
type Runs struct {
	Count  int  `json:"count"`
	Judged bool `json:"judged"` // the accepted range is tabulated for 12 to 100 values
	Lower  int  `json:"lower"`
	Upper  int  `json:"upper"`
	Pass   bool `json:"pass"`
}

// Student compares the means of the two halves.
type Student struct {
	T        float64 `json:"abs_t"`
	Critical float64 `json:"critical"`
	Pass     bool    `json:"pass"`
}

// Cramer compares the means of the last two thirds and the last third with the whole.
type Cramer struct {
	Long     float64 `json:"abs_t_long"`
	Short    float64 `json:"abs_t_short"`
	Critical float64 `json:"critical"`
	Pass     bool    `json:"pass"`
}

// Anderson passes if at most a tenth of the serial correlations are outside their limits.
type Anderson struct {
	Lags    []Lag `json:"lags"` // 1 to n/3
	Outside int   `json:"outside"`
	Pass    bool  `json:"pass"`
}

// Lag is a serial correlation and its 95% limits.
type Lag struct {
	K     int     `json:"k"`
	R     float64 `json:"r"`
	Lower float64 `json:"lower"`
	Upper float64 `json:"upper"`
}

const (
	fewestToTest = 4   // two in each half
	largestT     = 1e6 // stands for the infinite t of two constant halves
)

// Test runs the five tests.
func Test(inTimeOrder []float64) Tests {
	x, m := inTimeOrder, Describe(inTimeOrder)
	if reason := unusable(x, m, fewestToTest); !reason.IsZero() {
		return Tests{NotApplicable: reason, Anderson: Anderson{Lags: []Lag{}}}
	}
	critical := distuv.StudentsT{Sigma: 1, Nu: float64(m.N - 2)}.Quantile(0.975)
	t := Tests{
		Helmert: helmert(x, m), Runs: runs(x), Student: student(x, m, critical),
		Cramer: cramer(x, m, critical), Anderson: anderson(x, m),
	}
	h, s, c := t.Helmert.Pass, t.Student.Pass, t.Cramer.Pass
	t.Homogeneous = h && s || h && c || s && c
	t.Independent = t.Anderson.Pass
	return t
}

func changes(x []float64, high func(float64) bool) (count int) {
	for i := 1; i < len(x); i++ {
		if high(x[i]) != high(x[i-1]) {
			count++
		}
	}
	return count
}

func helmert(x []float64, m Moments) Helmert {
	level := m.Mean - 1e-12*m.SD // a value equal to the mean is high, however the mean was rounded
	h := Helmert{Changes: changes(x, func(v float64) bool { return v >= level }), Limit: math.Sqrt(float64(m.N - 1))}
	h.Same = m.N - 1 - h.Changes
	h.Pass = math.Abs(float64(h.Same-h.Changes)) <= h.Limit
	return h
}

var acceptedRuns = [...]struct{ n, lower, upper int }{
	{12, 5, 8}, {14, 5, 10}, {16, 6, 11}, {18, 7, 12}, {20, 8, 13}, {22, 9, 14}, {24, 9, 16},
	{26, 10, 17}, {28, 11, 18}, {30, 12, 19}, {32, 13, 20}, {34, 14, 21}, {36, 15, 22}, {38, 16, 23},
	{40, 16, 25}, {50, 22, 30}, {60, 26, 36}, {70, 31, 41}, {80, 35, 47}, {100, 45, 57},
}

func runs(x []float64) Runs {
	n, median := len(x), Median(x)
	r := Runs{Count: 1 + changes(x, func(v float64) bool { return v > median })}
	for i, b := range acceptedRuns[1:] {
		if a := acceptedRuns[i]; a.n <= n && n <= b.n {
			span := b.n - a.n // interpolate, rounding outwards
			r.Lower = a.lower + (b.lower-a.lower)*(n-a.n)/span
			r.Upper = a.upper + ((b.upper-a.upper)*(n-a.n)+span-1)/span
			r.Judged, r.Pass = true, r.Lower <= r.Count && r.Count <= r.Upper
			break
		}
	}
	return r
}

func student(x []float64, m Moments, critical float64) Student {
	a, b := Describe(x[:m.N/2]), Describe(x[m.N/2:])
	na, nb := float64(a.N), float64(b.N)
	pooled := ((na-1)*a.SD*a.SD + (nb-1)*b.SD*b.SD) / (na + nb - 2)
	t := min(math.Abs(a.Mean-b.Mean)/math.Sqrt(pooled*(1/na+1/nb)), largestT)
	return Student{T: orZero(t), Critical: critical, Pass: t <= critical}
}

func cramer(x []float64, m Moments, critical float64) Cramer {
	ofLast := func(count int) float64 {
		n, k := float64(m.N), float64(count)
		tau := (mean(x[m.N-count:]) - m.Mean) / m.SD
		return orZero(math.Abs(tau) * math.Sqrt(k*(n-2)/(n-k*(1+tau*tau))))
	}
	c := Cramer{Long: ofLast((2*m.N + 2) / 3), Short: ofLast((m.N + 2) / 3), Critical: critical}
	c.Pass = max(c.Long, c.Short) <= critical
	return c
}

func anderson(x []float64, m Moments) Anderson {
	var a Anderson
	for k := 1; k <= m.N/3; k++ {
		var sum float64
		for i, later := range x[k:] {
			sum += (x[i] - m.Mean) * (later - m.Mean)
		}
		pairs := float64(m.N - k)
		half := 1.96 * math.Sqrt(pairs-1)
		lag := Lag{K: k, R: orZero(sum / (m.SD * m.SD * float64(m.N-1))), Lower: (-1 - half) / pairs, Upper: (-1 + half) / pairs}
		if lag.R < lag.Lower || lag.R > lag.Upper {
			a.Outside++
		}
		a.Lags = append(a.Lags, lag)
	}
	a.Pass = 10*a.Outside <= len(a.Lags)
	return a
}

// Doubts says which tests a record fails.
func (t Tests) Doubts() (notes note.List) {
	if t.NotApplicable.IsZero() && !t.Homogeneous {
		notes.Addf(note.Inhomogeneous, "the annual maxima fail the tests of homogeneity; look for a trend, or a change at the gauge or upstream")
	}
	if t.NotApplicable.IsZero() && !t.Independent {
		notes.Addf(note.Dependent, "the annual maxima fail Anderson's test of independence, so the record tells less than its length suggests")
	}
	return notes
}
