package envelope

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
)

// LongestHorizon is how many years past the last flood a trend may be carried.
// Neither trend has a limit of its own.
const LongestHorizon = 100

// Linear is the least-squares line through a staircase.
type Linear struct {
	Intercept float64  `json:"intercept"`
	Slope     float64  `json:"slope_per_year"`
	R         *float64 `json:"r"` // Pearson's; nil for a flat staircase
}

// At is the line's coefficient in a calendar year.
func (l Linear) At(year int) float64 { return l.Intercept + l.Slope*float64(year) }

func checkSteps(steps []Step) error {
	if len(steps) < FewestYears {
		return note.Errorf("a trend needs floods in at least %d years, not %d", FewestYears, len(steps))
	}
	return nil
}

// FitLinear fits a result of Staircase.
func FitLinear(steps []Step) (Linear, error) {
	if err := checkSteps(steps); err != nil {
		return Linear{}, err
	}
	x, y := make([]float64, len(steps)), make([]float64, len(steps))
	for i, s := range steps {
		x[i], y[i] = float64(s.Year), s.Coefficient
	}
	if y[0] == y[len(y)-1] {
		return Linear{Intercept: y[0]}, nil
	}
	var l Linear
	l.Intercept, l.Slope = stat.LinearRegression(x, y, nil, false)
	if r := stat.Correlation(x, y, nil); output.Number(r).Known() {
		l.R = &r
	}
	return l, nil
}

// Power joins the ends of a staircase: Y = Y1 + (Y2 − Y1)·((X − X1)/(X2 − X1))^(1/Alpha).
type Power struct {
	First Step    `json:"first"`
	Last  Step    `json:"last"`
	Alpha float64 `json:"alpha"`
}

// At is the trend's coefficient in a calendar year from First.Year on.
func (p Power) At(year int) float64 {
	elapsed := float64(year-p.First.Year) / float64(p.Last.Year-p.First.Year)
	return p.First.Coefficient + (p.Last.Coefficient-p.First.Coefficient)*math.Pow(elapsed, 1/p.Alpha)
}

// FitPower takes the Alpha of 1 or more with the least squared error against a
// result of Staircase. A flat staircase has Alpha 1 and stays flat.
func FitPower(steps []Step) (Power, error) {
	if err := checkSteps(steps); err != nil {
		return Power{}, err
	}
	first, last := steps[0], steps[len(steps)-1]
	if first.Coefficient == last.Coefficient {
		return Power{first, last, 1}, nil
	}
	squaredError := func(exponent float64) (sum float64) {
		for _, s := range steps {
			miss := Power{first, last, 1 / exponent}.At(s.Year) - s.Coefficient
			sum += miss * miss
		}
		return sum
	}
	// The error may have several minima, so each pass scans its whole interval.
	const passes, divisions, least = 6, 50, 1e-9
	best, bestError, low, high := 1.0, squaredError(1), least, 1.0
	for range passes {
		width := (high - low) / divisions
		for i := range divisions {
			exponent := low + width*float64(i)
			if e := squaredError(exponent); e < bestError {
				best, bestError = exponent, e
			}
		}
		low, high = max(least, best-width), min(1, best+width)
	}
	return Power{first, last, 1 / best}, nil
}

// Trend is both trends of one gauge's staircase.
type Trend struct {
	Gauge   string  `json:"gauge"`
	AreaKM2 float64 `json:"area_km2"`
	Years   int     `json:"years"`
	Linear  Linear  `json:"linear"`
	Power   Power   `json:"power"`
}

// Scenario is the largest of the gauges' projected coefficients. A running
// maximum rises even in a steady climate, so it has no probability and is no
// sign that floods are growing.
type Scenario struct {
	Gauge       string  `json:"gauge"`
	Years       int     `json:"years"` // of data at that gauge
	Coefficient float64 `json:"coefficient"`
}

// Projection is the regional coefficient in a future year, by each trend.
type Projection struct {
	Formula Formula  `json:"formula"`
	Horizon int      `json:"horizon"`
	Linear  Scenario `json:"linear"`
	Power   Scenario `json:"power"`
	Trends  []Trend  `json:"trends"` // of the gauges with FewestYears dated floods
}

// Project carries each gauge's trends to a year. It refuses Francou-Rodier:
// K is a logarithm of flow, and its trends reach impossible floods.
func Project(f Formula, floods []Flood, horizon int) (Projection, error) {
	if f == FrancouRodier {
		return Projection{}, note.Errorf("the Francou-Rodier coefficient is not projected: its trends reach impossible floods")
	}
	records, err := Records(f, floods)
	if err != nil {
		return Projection{}, err
	}
	dated, lastYear := map[string][]Flood{}, 0
	for _, q := range floods {
		if q.Year != 0 {
			dated[q.Gauge], lastYear = append(dated[q.Gauge], q), max(lastYear, q.Year)
		}
	}
	p := Projection{Formula: f, Horizon: horizon}
	for _, r := range records {
		steps, err := Staircase(f, dated[r.Gauge])
		linear, linearErr := FitLinear(steps)
		power, powerErr := FitPower(steps)
		if errors.Join(err, linearErr, powerErr) != nil {
			continue // too few dated floods
		}
		p.Trends = append(p.Trends, Trend{r.Gauge, r.AreaKM2, len(steps), linear, power})
		if c := linear.At(horizon); c > p.Linear.Coefficient {
			p.Linear = Scenario{r.Gauge, len(steps), c}
		}
		if c := power.At(horizon); c > p.Power.Coefficient {
			p.Power = Scenario{r.Gauge, len(steps), c}
		}
	}
	if len(p.Trends) == 0 {
		return Projection{}, note.Errorf("a trend needs a gauge with floods in at least %d years", FewestYears)
	}
	if horizon < lastYear || horizon > lastYear+LongestHorizon {
		return Projection{}, note.Usagef("{horizon} must be from %d, the last year with a flood, to %d, not %d", lastYear, lastYear+LongestHorizon, horizon)
	}
	return p, nil
}
