package envelope

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/isoyeta/isoyeta/internal/note"
)

// Flood is a peak flow at a gauge.
type Flood struct {
	Gauge   string  `json:"gauge"`
	Year    int     `json:"year,omitempty"` // 0 if unknown
	M3S     float64 `json:"flood_m3s"`
	AreaKM2 float64 `json:"area_km2"`
}

// Control is a flood and the coefficient of the curve through it.
type Control struct {
	Flood
	Coefficient float64 `json:"coefficient"`
}

// Envelope is the lowest curve of a formula that no flood exceeds.
type Envelope struct {
	Formula     Formula  `json:"formula"`
	Control     Control  `json:"control"`
	RunnerUp    *Control `json:"runner_up,omitempty"` // at another gauge
	Gauges      int      `json:"gauges"`
	SmallestKM2 float64  `json:"smallest_km2"`
	LargestKM2  float64  `json:"largest_km2"`
}

// Flood is the envelope's flow at an area.
func (e Envelope) Flood(areaKM2 float64) float64 {
	return e.Formula.Flood(e.Control.Coefficient, areaKM2)
}

// Regional finds the flood with the largest coefficient. Ties go to the
// earliest year, then to the lowest id.
func Regional(f Formula, floods []Flood) (Envelope, error) {
	ranked, err := rank(f, floods)
	if err != nil {
		return Envelope{}, err
	}
	e := Envelope{Formula: f, Control: ranked[0], SmallestKM2: math.Inf(1)}
	gauges := map[string]bool{}
	for _, c := range ranked {
		gauges[c.Gauge] = true
		e.SmallestKM2, e.LargestKM2 = min(e.SmallestKM2, c.AreaKM2), max(e.LargestKM2, c.AreaKM2)
		if e.RunnerUp == nil && c.Gauge != e.Control.Gauge {
			e.RunnerUp = &c
		}
	}
	e.Gauges = len(gauges)
	return e, nil
}

// rank checks the floods and sorts them from the largest coefficient down.
func rank(f Formula, floods []Flood) ([]Control, error) {
	if !slices.Contains(Formulas(), f) {
		return nil, note.Errorf("unknown formula %q: use creager, lowry or francou_rodier", f)
	}
	if len(floods) == 0 {
		return nil, note.Errorf("there is no flood with a drainage area")
	}
	ranked := make([]Control, len(floods))
	for i, q := range floods {
		if err := Check(q.M3S, q.AreaKM2); err != nil {
			if q.Year != 0 {
				return nil, note.Errorf("gauge %s, year %d: %v", q.Gauge, q.Year, err)
			}
			return nil, note.Errorf("gauge %s: %v", q.Gauge, err)
		}
		ranked[i] = Control{q, f.Coefficient(q.M3S, q.AreaKM2)}
	}
	slices.SortStableFunc(ranked, func(a, b Control) int {
		if c := cmp.Compare(b.Coefficient, a.Coefficient); c != 0 {
			return c
		}
		return cmp.Or(cmp.Compare(yearOrLast(a.Year), yearOrLast(b.Year)), compareIDs(a.Gauge, b.Gauge))
	})
	return ranked, nil
}

func yearOrLast(year int) int {
	if year == 0 {
		return math.MaxInt
	}
	return year
}

// compareIDs puts numbers first, by value, and then other ids as text.
func compareIDs(a, b string) int {
	number := func(id string) uint64 {
		n, err := strconv.ParseUint(id, 10, 64)
		if err != nil {
			return math.MaxUint64
		}
		return n
	}
	return cmp.Or(cmp.Compare(number(a), number(b)), cmp.Compare(a, b))
}

// Records is each gauge's flood with the largest coefficient, largest first.
func Records(f Formula, floods []Flood) ([]Control, error) {
	ranked, err := rank(f, floods)
	seen := map[string]bool{}
	var records []Control
	for _, c := range ranked {
		if !seen[c.Gauge] {
			seen[c.Gauge] = true
			records = append(records, c)
		}
	}
	return records, err
}
