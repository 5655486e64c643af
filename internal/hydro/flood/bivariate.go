package flood

import (
	"cmp"
	"fmt"
	"math"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// The four variables, and the four pairs of them that are fitted.
var (
	jointVariables = [4]struct {
		name locale.Text
		of   func(Event) float64
	}{{locale.T("direct peaks"), peakOf}, {locale.T("direct volumes"), volumeOf}, {locale.T("volumes before the peak"), riseOf}, {locale.T("volumes after the peak"), fallOf}}
	jointPairs = [4][2]int{{0, 1}, {0, 2}, {0, 3}, {2, 3}}
)

type jointModel struct {
	Margins [4]frequency.Fit `json:"margins"` // Qp, Vt, Vp, Vd
	Weights [4]float64       `json:"weights"` // in that order
	Pairs   [4]logistic      `json:"pairs"`   // (Qp,Vt), (Qp,Vp), (Qp,Vd), (Vp,Vd)
}

// likeliest fits a family by maximum likelihood.
func likeliest(family frequency.Family, x []float64) (f frequency.Fit) {
	for _, pair := range frequency.Pairs(family) {
		if f = frequency.FitPair(pair, x); f.Estimator == "ml" {
			break
		}
	}
	return f
}

func (t *Technique) fitJoint(events []Event, family frequency.Family) (m jointModel, err error) {
	var margins [4]margin
	for i, v := range jointVariables {
		x := column(events, v.of)
		f := likeliest(family, x)
		if !f.Applicable() && family != frequency.FamilyGumbel {
			t.Notes.Addf(note.Assumed, "the %s take a Gumbel margin, since %s does not apply: %s", v.name, family, f.NotApplicable)
			f = likeliest(frequency.FamilyGumbel, x)
		}
		if !f.Applicable() {
			return m, note.Errorf("needs a law that fits the %s: %s", v.name, f.NotApplicable)
		}
		t.doubt(v.name, f)
		m.Margins[i], margins[i] = f, newMargin(x, f.Distribution)
	}
	for i, pair := range jointPairs {
		first, second := jointVariables[pair[0]].name, jointVariables[pair[1]].name
		var ok bool
		if m.Pairs[i], ok = fitLogistic(margins[pair[0]], margins[pair[1]]); !ok {
			return m, note.Errorf("needs other margins: these give the %s and the %s no joint likelihood", first, second)
		} else if m.Pairs[i].M >= strongestAssociation {
			t.Notes.Addf(note.Assumed, "the %s are all but proportional to the %s; their m is held at %d", second, first, strongestAssociation)
		}
	}
	// Where every pair's F is 1 − 1/T, each variable's own F is (1 − 1/T)^weight, whatever T is.
	partner := func(w float64, pair int) float64 { return math.Pow(1-math.Pow(w, m.Pairs[pair].M), 1/m.Pairs[pair].M) }
	w := bisect(0, 1, func(w float64) float64 {
		return 1 - math.Pow(partner(w, 1), m.Pairs[3].M) - math.Pow(partner(w, 2), m.Pairs[3].M)
	})
	m.Weights = [4]float64{w, partner(w, 0), partner(w, 1), partner(w, 2)}
	return m, nil
}

// at returns Qp, Vt, Vp and Vd.
func (m jointModel) at(T hydro.ReturnPeriod) (values [4]float64) {
	for i, f := range m.Margins {
		values[i] = f.Distribution.Quantile(math.Pow(T.NonExceedance(), m.Weights[i]))
	}
	return values
}

// bivariate is the joint estimation of Escalante (1998).
func (s Site) bivariate(t *Technique, periods hydro.Periods) error {
	events, err := s.sample(minJointYears, locale.T("peaks and the volumes before and after them"), peakOf, volumeOf, riseOf, fallOf)
	if err != nil {
		return err
	}
	family := cmp.Or(s.Margins, frequency.FamilyGumbel)
	m, err := t.fitJoint(events, family)
	if err != nil {
		return err
	} else if least := min(m.Weights[0], m.Weights[1], m.Weights[2], m.Weights[3]); least < 1e-3 {
		return note.Errorf("needs pairs whose associations agree; m is %.3g, %.3g, %.3g and %.3g", m.Pairs[0].M, m.Pairs[1].M, m.Pairs[2].M, m.Pairs[3].M)
	}
	t.Years, t.Model = len(events), m
	t.Basis = fmt.Sprintf("%s margins by maximum likelihood; association m = %.2f between peak and volume (1 is none)", family, m.Pairs[0].M)
	for _, T := range periods {
		v := m.at(T)
		if !t.positive(T, v[:]...) {
			continue
		}
		share := v[2] / (v[2] + v[3])
		d := Design{
			ReturnPeriod: T, PeakM3S: v[0], VolumeHM3: v[1], RiseHM3: share * v[1], FallHM3: (1 - share) * v[1], JointRiseHM3: v[2], JointFallHM3: v[3],
			RiseDays: firstKnown(s.RiseDays, s.meanTime(riseTimeOf)), FallDays: firstKnown(s.FallDays, s.meanTime(fallTimeOf)),
		}
		err = cmp.Or(t.drawLimbs(&d), err)
		t.add(d, column(events, peakOf))
	}
	return err
}
