package hydrograph

import (
	"math"

	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// Predictor is a quantity that the equations use, named as its column in a list of gauges.
type Predictor string

// The direct peak, and the descriptors of a basin.
const (
	Peak      Predictor = "peak_direct_m3s"
	Area      Predictor = "area_km2"
	Elevation Predictor = "mean_elevation_m"
	Length    Predictor = "channel_length_km"
	Slope     Predictor = "channel_slope"
	Density   Predictor = "drainage_density_per_km"
	Order     Predictor = "stream_order"
)

// Descriptors lists the predictors that describe a basin.
func Descriptors() []Predictor { return []Predictor{Area, Elevation, Length, Slope, Density, Order} }

var predictors = map[Predictor]struct {
	symbol, unit string
	name         locale.Text
	most         float64 // no river basin exceeds it
}{
	Peak:      {"Qp", " m³/s", locale.T("direct peak"), 1e6},
	Area:      {"A", " km²", locale.T("area"), 1e7},
	Elevation: {"E", " m", locale.T("mean elevation"), 8000},
	Length:    {"L", " km", locale.T("channel length"), 7500},
	Slope:     {"S", " m/m", locale.T("channel slope"), 1},
	Density:   {"Dd", " km/km²", locale.T("drainage density"), 1000},
	Order:     {"O", "", locale.T("stream order"), 15},
}

// Symbol stands for the predictor in a formula.
func (p Predictor) Symbol() string { return predictors[p].symbol }

// Name is the predictor in words.
func (p Predictor) Name() locale.Text { return predictors[p].name }

// Unit follows a value, and begins with a space if there is one.
func (p Predictor) Unit() string { return predictors[p].unit }

// Check refuses a value that no river basin has.
func (p Predictor) Check(v float64) error {
	if most := predictors[p].most; !(v > 0 && v <= most) {
		return note.Errorf("the %s must be above 0 and at most %.0f%s, not %g", p.Name(), most, p.Unit(), v)
	}
	if p == Order && v != math.Trunc(v) {
		return note.Errorf("the stream order must be a whole number, not %g", v)
	}
	return nil
}

// Basin holds the descriptors that are known of a basin. It needs an Area.
type Basin map[Predictor]float64

func (b Basin) check() error {
	for _, p := range Descriptors() {
		if v, known := b[p]; known || p == Area {
			if err := p.Check(v); err != nil {
				return err
			}
		}
	}
	return nil
}

// lacks lists the descriptors among those wanted that are not known.
func (b Basin) lacks(wanted []Predictor) []Predictor {
	var missing []Predictor
	for _, p := range wanted {
		if _, known := b[p]; !known && p != Peak {
			missing = append(missing, p)
		}
	}
	return missing
}

func listNames(all []Predictor) locale.Text {
	var names []locale.Text
	for _, p := range all {
		names = append(names, p.Name())
	}
	return locale.List(names)
}
