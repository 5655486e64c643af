package regional

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/isoyeta/isoyeta/internal/note"
)

// Rule is a way to choose predictors.
type Rule string

// The rules.
const (
	AllSubsets Rule = "all_subsets" // the greatest adjusted R²
	Forward    Rule = "forward"     // add the largest |t| while it is significant
	Backward   Rule = "backward"    // from all, drop the smallest |t| while it is not
	Stepwise   Rule = "stepwise"    // forward, with a backward pass after each entry
)

// Rules lists the rules.
func Rules() []Rule { return []Rule{AllSubsets, Forward, Backward, Stepwise} }

const (
	levelToEnter, levelToStay = 0.05, 0.10 // two-sided
	rowsPerPredictor          = 3
	maxSubsetCandidates       = 15
)

// Select chooses among candidate predictors, and returns a model with an intercept and at most
// a third as many predictors as rows. It may have none. Those added one by one are in order of entry.
func Select(y []float64, candidates []Column, rule Rule) (Model, error) {
	s := selection{y, candidates}
	if err := checkColumns(len(y), candidates); err != nil {
		return Model{}, err
	}
	if _, err := s.fit(nil); err != nil {
		return Model{}, err
	}
	switch rule {
	case AllSubsets:
		ranked, err := Subsets(y, candidates, 1)
		if err != nil {
			return Model{}, err
		}
		return ranked[0], nil
	case Forward, Stepwise:
		return s.fit(s.forward(rule == Stepwise))
	case Backward:
		return s.backward()
	}
	return Model{}, note.Errorf("unknown rule %q", rule)
}

// Subsets fits every subset of the candidates that Select could return, and keeps the best
// few by adjusted R². Of two that fit alike the smaller comes first.
func Subsets(y []float64, candidates []Column, keep int) ([]Model, error) {
	if len(candidates) > maxSubsetCandidates {
		return nil, note.Errorf("trying all subsets takes at most %d candidates, not %d", maxSubsetCandidates, len(candidates))
	}
	s := selection{y, candidates}
	empty, err := s.fit(nil)
	if err != nil {
		return nil, err
	}
	ranked := []Model{empty}
	score := func(m Model) float64 { return m.AdjustedR2 - negligible*float64(len(m.Predictors)) }
	for set := uint(1); set < 1<<len(candidates); set++ {
		if bits.OnesCount(set) > s.most() {
			continue
		}
		var chosen []int
		for rest := set; rest != 0; rest &= rest - 1 {
			chosen = append(chosen, bits.TrailingZeros(rest))
		}
		if m, err := s.fit(chosen); err == nil {
			ranked = append(ranked, m)
			slices.SortStableFunc(ranked, func(a, b Model) int { return cmp.Compare(score(b), score(a)) })
			ranked = ranked[:min(keep, len(ranked))]
		}
	}
	return ranked, nil
}

// SelectionError is the leave-one-out error of a rule: the predictors are chosen afresh without
// each row. A model's own LeaveOneOut keeps those that all the rows chose, which flatters it.
func SelectionError(y []float64, candidates []Column, rule Rule) (float64, error) {
	if err := checkColumns(len(y), candidates); err != nil {
		return 0, err
	}
	sum := 0.0
	for row := range y {
		without := func(values []float64) []float64 { return slices.Concat(values[:row], values[row+1:]) }
		rest, held := make([]Column, len(candidates)), map[string]float64{}
		for j, c := range candidates {
			rest[j], held[c.Name] = Column{c.Name, without(c.Values)}, c.Values[row]
		}
		m, err := Select(without(y), rest, rule)
		if err != nil {
			return 0, err
		}
		var x []float64
		for _, name := range m.Predictors {
			x = append(x, held[name])
		}
		miss := y[row] - m.Predict(x)
		sum += miss * miss
	}
	return math.Sqrt(sum / float64(max(1, len(y)))), nil
}

type selection struct {
	y          []float64
	candidates []Column
}

func (s selection) most() int { return len(s.y) / rowsPerPredictor }

func (s selection) fit(chosen []int) (Model, error) {
	x := make([]Column, len(chosen))
	for i, c := range chosen {
		x[i] = s.candidates[c]
	}
	return Regress(s.y, x, true)
}

// significant reports whether predictor i passes the two-sided t test.
func (m Model) significant(i int, level float64) bool {
	student := distuv.StudentsT{Sigma: 1, Nu: float64(m.N - len(m.Coefficients))}
	return 2*student.Survival(math.Abs(m.T[i+1])) <= level
}

func (s selection) forward(dropping bool) []int {
	var chosen []int
	// The level to stay is looser than that to enter, so no set recurs; the count is a safeguard.
	for step := 0; len(chosen) < s.most() && step < 10*len(s.candidates); step++ {
		var best Model
		entrant, last := -1, len(chosen)
		for c := range s.candidates {
			if slices.Contains(chosen, c) {
				continue
			}
			if m, err := s.fit(append(slices.Clip(chosen), c)); err == nil && (entrant < 0 || m.SSE < best.SSE) {
				best, entrant = m, c
			}
		}
		if entrant < 0 || !best.significant(last, levelToEnter) {
			break
		}
		if chosen = append(chosen, entrant); dropping {
			chosen = s.prune(chosen)
		}
	}
	return chosen
}

// prune drops the weakest predictor while it is not significant, or there are too many.
func (s selection) prune(chosen []int) []int {
	for len(chosen) > 0 {
		m, err := s.fit(chosen)
		if err != nil {
			break
		}
		weakest := 0
		for i := range chosen {
			if math.Abs(m.T[i+1]) < math.Abs(m.T[weakest+1]) {
				weakest = i
			}
		}
		if m.significant(weakest, levelToStay) && len(chosen) <= s.most() {
			break
		}
		chosen = slices.Delete(chosen, weakest, weakest+1)
	}
	return chosen
}

// backward starts from every candidate that does not follow from those before it.
func (s selection) backward() (Model, error) {
	if need := len(s.candidates) + 2; len(s.y) < need {
		return Model{}, note.Errorf("starting from all %d candidates needs %d gauges, not %d", len(s.candidates), need, len(s.y))
	}
	var chosen []int
	for c := range s.candidates {
		if _, err := s.fit(append(slices.Clip(chosen), c)); err == nil {
			chosen = append(chosen, c)
		}
	}
	return s.fit(s.prune(chosen))
}

// ByImportance lists the predictors by falling |t|.
func (m Model) ByImportance() []string {
	strength := map[string]float64{}
	for i, t := range m.T[len(m.T)-len(m.Predictors):] {
		strength[m.Predictors[i]] = math.Abs(t)
	}
	return slices.SortedStableFunc(slices.Values(m.Predictors), func(a, b string) int { return cmp.Compare(strength[b], strength[a]) })
}
