package envelope

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
)

// Matthai is the curve Q = A·area^B.
type Matthai struct {
	A       float64 `json:"a"`
	B       float64 `json:"b"`
	Control Flood   `json:"control"` // the flood that the curve touches
}

// Flood is the curve's flow at an area.
func (m Matthai) Flood(areaKM2 float64) float64 { return m.A * math.Pow(areaKM2, m.B) }

// FitMatthai takes B from least squares of ln Q on ln area, over each gauge's
// largest flood, and raises A until no flood lies above the curve.
func FitMatthai(floods []Flood) (Matthai, error) {
	b, err := exponents("Matthai", floods, math.Log)
	if err != nil {
		return Matthai{}, err
	}
	return MatthaiWithExponent(floods, b[0])
}

// MatthaiWithExponent is the lowest curve with a given B that no flood exceeds.
func MatthaiWithExponent(floods []Flood, b float64) (Matthai, error) {
	a, control, err := raise(floods, Matthai{A: 1, B: b}.Flood)
	if err != nil {
		return Matthai{}, err
	}
	return Matthai{a, b, control}, nil
}

// Crippen is the curve Q = K1·area^K2·(√area + 5)^K3, in m³/s and km² only.
type Crippen struct {
	K1      float64 `json:"k1"`
	K2      float64 `json:"k2"`
	K3      float64 `json:"k3"`
	Control Flood   `json:"control"` // the flood that the curve touches
}

// Flood is the curve's flow at an area.
func (c Crippen) Flood(areaKM2 float64) float64 {
	return c.K1 * math.Exp(c.K2*math.Log(areaKM2)+c.K3*crippenTerm(areaKM2))
}

// Rises reports whether flow grows with area at an area. A fit to few or
// scattered gauges may fall instead.
func (c Crippen) Rises(areaKM2 float64) bool {
	root := math.Sqrt(areaKM2)
	return c.K2+c.K3*root/(2*(root+5)) > 0
}

func crippenTerm(areaKM2 float64) float64 { return math.Log(math.Sqrt(areaKM2) + 5) }

// FitCrippen takes K2 and K3 from least squares of ln Q, over each gauge's
// largest flood, and raises K1 until no flood lies above the curve.
func FitCrippen(floods []Flood) (Crippen, error) {
	k, err := exponents("Crippen", floods, math.Log, crippenTerm)
	if err != nil {
		return Crippen{}, err
	}
	k1, control, err := raise(floods, Crippen{K1: 1, K2: k[0], K3: k[1]}.Flood)
	if err != nil {
		return Crippen{}, err
	}
	return Crippen{k1, k[0], k[1], control}, nil
}

// exponents regresses ln Q on a constant and some terms of the area.
func exponents(curve string, floods []Flood, terms ...func(float64) float64) ([]float64, error) {
	records, err := Records(Creager, floods)
	if err != nil {
		return nil, err
	}
	areas := map[float64]bool{}
	x, y := mat.NewDense(len(records), len(terms)+1, nil), mat.NewVecDense(len(records), nil)
	for i, r := range records {
		areas[r.AreaKM2] = true
		y.SetVec(i, math.Log(r.M3S))
		x.Set(i, 0, 1)
		for j, term := range terms {
			x.Set(i, j+1, term(r.AreaKM2))
		}
	}
	if len(areas) <= len(terms) {
		return nil, note.Errorf("%s's curve needs gauges of at least %d different areas, not %d", curve, len(terms)+1, len(areas))
	}
	var beta mat.VecDense
	if beta.SolveVec(x, y) != nil {
		return nil, note.Errorf("%s's curve needs gauges whose areas differ more", curve)
	}
	return beta.RawVector().Data[1:], nil
}

// raise finds the least factor that puts a shape on or above every flood.
func raise(floods []Flood, shape func(float64) float64) (factor float64, control Flood, err error) {
	ranked, err := rank(Creager, floods)
	if err != nil {
		return 0, Flood{}, err
	}
	for _, c := range ranked {
		ratio := c.M3S / shape(c.AreaKM2)
		if !output.Number(ratio).Known() || ratio == 0 {
			return 0, Flood{}, note.Errorf("the curve is too steep to compute: it needs gauges whose areas differ more")
		}
		if ratio > factor {
			factor, control = ratio, c.Flood
		}
	}
	return factor, control, nil
}
