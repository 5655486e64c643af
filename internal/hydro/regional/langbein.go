package regional

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/note"
)

// Homogeneity is the outcome of the modified Langbein test, at the 5% level.
type Homogeneity struct {
	ChiSquare   float64 `json:"chi_square"`
	Critical    float64 `json:"critical"`
	Homogeneous bool    `json:"homogeneous"`
	// The regional 10-year value over the mean, and the GEV shape and Cv that entered the tables.
	X10   float64 `json:"regional_x10"`
	K     float64 `json:"regional_k"`
	Cv    float64 `json:"regional_cv"`
	Terms []Term  `json:"terms"` // largest first
	// Responsible are the gauges to remove for the rest to pass, taking the largest term each
	// time and testing again. It is empty if the test passes, or if no 3 gauges left so would.
	Responsible []string  `json:"responsible"`
	Notes       note.List `json:"-"`
}

// Term is one gauge's part in the test.
type Term struct {
	ID        string  `json:"id"`
	Years     int     `json:"years"`
	X10       float64 `json:"x10"` // the 10-year value over the mean
	Variance  float64 `json:"variance"`
	ChiSquare float64 `json:"chi_square"`

	lCv, lSkew float64
}

// Langbein tests whether the gauges' 10-year values over their means differ by more
// than sampling explains (Lu and Stedinger, 1992). Every series must pass Check.
func Langbein(series []Series) (Homogeneity, error) {
	if err := checkRegion(series); err != nil {
		return Homogeneity{}, err
	}
	terms := make([]Term, len(series))
	for i, s := range series {
		m := frequency.Describe(s.Values)
		terms[i] = Term{ID: s.ID, Years: m.N, X10: tenYearRatio(m.L2/m.Mean, gevShape(m.T3)), lCv: m.L2 / m.Mean, lSkew: m.T3}
	}
	h := testTerms(terms)
	var removed []string
	for rest := h; !rest.Homogeneous && len(rest.Terms) > MinGauges; {
		removed = append(removed, rest.Terms[0].ID)
		if rest = testTerms(rest.Terms[1:]); rest.Homogeneous {
			h.Responsible = removed
		}
	}
	return h, nil
}

func testTerms(terms []Term) Homogeneity {
	h := Homogeneity{Terms: slices.Clone(terms), Responsible: []string{}}
	var years, lCv, lSkew float64
	for _, t := range terms {
		n := float64(t.Years)
		years, lCv, lSkew, h.X10 = years+n, lCv+n*t.lCv, lSkew+n*t.lSkew, h.X10+n*t.X10
	}
	h.X10 /= years
	h.setShape(lCv/years, lSkew/years)
	beyond, anyFilled := 0, false
	for i := range h.Terms {
		t := &h.Terms[i]
		n := float64(t.Years)
		v, filled := variance(h.Cv, h.K, n)
		t.Variance, t.ChiSquare = v, (t.X10-h.X10)*(t.X10-h.X10)/v
		h.ChiSquare += t.ChiSquare
		anyFilled = anyFilled || filled
		if clamp(tableN, n) != n {
			beyond++
		}
	}
	if beyond > 0 {
		h.Notes.Addf(note.Assumed, "the Langbein tables cover records of 10 to 100 years; the nearest length was used for %d of the gauges", beyond)
	}
	if anyFilled {
		h.Notes.Addf(note.Assumed, "the Langbein tables have no factor for short records at a Cv of %.2f; that of 30 years was used, so the test rejects too readily", h.Cv)
	}
	slices.SortStableFunc(h.Terms, func(a, b Term) int { return cmp.Compare(b.ChiSquare, a.ChiSquare) })
	h.Critical = distuv.ChiSquared{K: float64(len(terms) - 1)}.Quantile(0.95)
	h.Homogeneous = h.ChiSquare <= h.Critical
	return h
}

// setShape finds the regional k and Cv, and brings them within the tables.
func (h *Homogeneity) setShape(lCv, lSkew float64) {
	k := gevShape(lSkew)
	if h.K = clamp(tableK, k); h.K != k {
		h.Notes.Addf(note.Assumed, "the regional GEV shape of %.3f is beyond the Langbein tables; %g was used", k, h.K)
	}
	if k <= -0.5 { // the law has no variance
		k = h.K
	}
	cv := lCv * math.Pi / (math.Sqrt(6) * math.Ln2)
	if g := math.Gamma(1 + k); math.Abs(k) > 1e-5 {
		cv = lCv * math.Sqrt(math.Gamma(1+2*k)-g*g) / (math.Abs(1-math.Exp2(-k)) * g)
	}
	if h.Cv = clamp(tableCv, cv); h.Cv != cv {
		h.Notes.Addf(note.Assumed, "the regional Cv of %.3f is beyond the Langbein tables; %g was used", cv, h.Cv)
	}
}

// gevShape is Hosking's approximation of k from the L-skewness.
func gevShape(lSkew float64) float64 {
	c := 2/(lSkew+3) - math.Ln2/math.Log(3)
	return 7.859*c + 2.9554*c*c
}

// tenYearRatio is the 10-year quantile of a GEV law with mean 1.
func tenYearRatio(lCv, k float64) float64 {
	if math.Abs(k) < 1e-6 {
		return 1 + 2.4139*lCv
	}
	return 1 + lCv/(1-math.Exp2(-k))*(1-math.Pow(-math.Log(0.9), k)/math.Gamma(1+k))
}
