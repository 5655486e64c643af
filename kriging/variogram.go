package kriging

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/kriging/internal/kernel"
)

// Variogram is a model of half the mean squared difference between two places h apart.
// With r = h/Range, it is Nugget plus
//
//	exponential   Sill·(1 − exp(−r))
//	gaussian      Sill·(1 − exp(−r²))
//	spherical     Sill·(1.5r − 0.5r³), and Sill beyond r = 1
//	matern        Sill·(1 − p·exp(−r)); p is 1, 1 + r or 1 + r + r²/3 for Smoothness 0.5, 1.5 or 2.5
//	linear        Slope·h
//	power         Slope·h^Exponent, 0 < Exponent < 2
//	nugget        nothing
//
// So Sill is the partial sill, and Range is a scale: see [Variogram.PracticalRange].
type Variogram struct {
	Model      string  `json:"model"`
	Sill       float64 `json:"sill,omitempty"`
	Range      float64 `json:"range,omitempty"` // along the long axis; km, or the unit of planar coordinates
	Slope      float64 `json:"slope,omitempty"`
	Exponent   float64 `json:"exponent,omitempty"`
	Smoothness float64 `json:"smoothness,omitempty"`
	Nugget     float64 `json:"nugget"`
	Azimuth    float64 `json:"azimuth,omitempty"` // of the long axis, in degrees clockwise from north
	Ratio      float64 `json:"ratio,omitempty"`   // short range over long range; 0 stands for 1
}

const (
	exponential = "exponential"
	gaussian    = "gaussian"
	spherical   = "spherical"
	matern      = "matern"
	linear      = "linear"
	power       = "power"
	pureNugget  = "nugget"

	// Parameters stay within these, so that no product of them overflows.
	smallestParameter = 1e-100
	largestParameter  = 1e100
	smallestRatio     = 1e-4
)

// modelName returns the usual spelling of a model's name.
func modelName(text string) (string, error) {
	name := strings.ReplaceAll(strings.ToLower(strings.TrimSpace(text)), "é", "e")
	for _, known := range []string{exponential, gaussian, spherical, matern, linear, power, pureNugget} {
		if name == known || name == known[:3] {
			return known, nil
		}
	}
	return "", note.Errorf("unknown variogram model %q: use exponential, gaussian, spherical, matern, linear, power or nugget", text)
}

type parameter struct {
	key   string
	value *float64
}

func (v *Variogram) parameters() []parameter {
	return []parameter{
		{"sill", &v.Sill}, {"range", &v.Range}, {"slope", &v.Slope}, {"exponent", &v.Exponent},
		{"smoothness", &v.Smoothness}, {"nugget", &v.Nugget}, {"azimuth", &v.Azimuth}, {"ratio", &v.Ratio},
	}
}

// keys returns the parameters that the model needs, and all that it takes.
func (v Variogram) keys() (required, all []string) {
	switch v.Model {
	case pureNugget:
		return []string{"nugget"}, []string{"nugget"}
	case linear:
		required = []string{"slope"}
	case power:
		required = []string{"slope", "exponent"}
	case matern:
		required = []string{"sill", "range", "smoothness"}
	default:
		required = []string{"sill", "range"}
	}
	return required, slices.Concat(required, []string{"nugget", "azimuth", "ratio"})
}

// ParseVariogram reads "model:key=value,…", such as "spherical:sill=15000,range=80,nugget=500".
// The keys are the fields of [Variogram], in any letter case.
func ParseVariogram(spec string) (Variogram, error) {
	head, list, _ := strings.Cut(spec, ":")
	name, err := modelName(head)
	if err != nil {
		return Variogram{}, note.Errorf("%v, as in exponential:sill=1,range=50,nugget=0.1", err)
	}
	v := Variogram{Model: name}
	required, all := v.keys()
	given := map[string]float64{}
	for item := range strings.SplitSeq(list, ",") {
		if strings.TrimSpace(item) == "" {
			continue
		}
		key, text, ok := strings.Cut(item, "=")
		key = strings.ToLower(strings.TrimSpace(key))
		number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		_, repeated := given[key]
		switch {
		case !ok:
			return Variogram{}, note.Errorf("variogram: %q is not key=value (write decimals with a point)", item)
		case !slices.Contains(all, key):
			return Variogram{}, note.Errorf("variogram: the %s model takes %s, not %q", name, strings.Join(all, ", "), key)
		case repeated:
			return Variogram{}, note.Errorf("variogram: %s is given twice", key)
		case err != nil:
			return Variogram{}, note.Errorf("variogram: %s is %q, not a number", key, text)
		case key == "ratio" && number == 0:
			return Variogram{}, ratioError(0)
		}
		given[key] = number
	}
	for _, key := range required {
		if _, ok := given[key]; !ok {
			return Variogram{}, note.Errorf("variogram: the %s model needs %s; %s is missing", name, strings.Join(required, ", "), key)
		}
	}
	for _, p := range v.parameters() {
		*p.value = given[p.key]
	}
	if err := v.validate(); err != nil {
		return Variogram{}, err
	}
	return v, nil
}

func ratioError(ratio float64) error {
	return note.Errorf("variogram: ratio is %g; it is the short range over the long one, from %g to 1", ratio, smallestRatio)
}

func (v Variogram) validate() error {
	if name, err := modelName(v.Model); err != nil {
		return err
	} else if name != v.Model {
		return note.Errorf("variogram: write the model %q as %q", v.Model, name)
	}
	_, all := v.keys()
	for _, p := range v.parameters() {
		switch x := *p.value; {
		case x == 0:
		case !slices.Contains(all, p.key):
			return note.Errorf("variogram: the %s model takes no %s", v.Model, p.key)
		case x < 0 && p.key != "azimuth":
			return note.Errorf("variogram: %s is %g; it cannot be negative", p.key, x)
		case !(math.Abs(x) <= largestParameter), p.key != "azimuth" && x < smallestParameter:
			return note.Errorf("variogram: %s is %g; its size must be from %g to %g", p.key, x, smallestParameter, largestParameter)
		}
	}
	switch {
	case v.Range == 0 && slices.Contains(all, "range"):
		return note.Errorf("variogram: the %s model needs a range above 0", v.Model)
	case v.Model == power && (v.Exponent == 0 || v.Exponent >= 2):
		return note.Errorf("variogram: exponent is %g; it must be above 0 and below 2", v.Exponent)
	case v.Model == matern && v.Smoothness != 0.5 && v.Smoothness != 1.5 && v.Smoothness != 2.5:
		return note.Errorf("variogram: smoothness is %g; use 0.5, 1.5 or 2.5", v.Smoothness)
	case v.ratio() > 1 || v.ratio() < smallestRatio:
		return ratioError(v.Ratio)
	}
	return nil
}

// String returns the text that [ParseVariogram] reads back to the same variogram.
func (v Variogram) String() string { return v.format(-1) }

func (v Variogram) format(digits int) string {
	required, _ := v.keys()
	var items []string
	for _, p := range v.parameters() {
		if *p.value != 0 || p.key == "nugget" || slices.Contains(required, p.key) {
			items = append(items, p.key+"="+formatNumber(*p.value, digits))
		}
	}
	return v.Model + ":" + strings.Join(items, ",")
}

// formatNumber rounds to significant digits (−1 keeps all) and avoids exponents at everyday sizes.
func formatNumber(x float64, digits int) string {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	if size := math.Abs(x); size >= 1e-4 && size < 1e12 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// Gamma returns the semivariance at a distance along an azimuth in degrees. It is 0 at distance 0.
func (v Variogram) Gamma(distance, azimuth float64) float64 {
	if distance == 0 {
		return 0
	}
	if v.flat() {
		return v.Nugget
	}
	sin, cos := math.Sincos((azimuth - v.Azimuth) * degree)
	h := math.Abs(distance) * math.Hypot(cos, sin/v.ratio())
	k := v.kernel()
	if v.unbounded() {
		return v.Nugget - v.Slope*k.At(h)
	}
	return v.Nugget + v.Sill*(1-k.At(h/v.Range))
}

// PracticalRange returns the distance along the long axis at which the model reaches 95% of
// its sill (the spherical model, all of it). It is 0 for models without a range.
func (v Variogram) PracticalRange() float64 {
	factor, _ := v.rangeConvention()
	return factor * v.Range
}

// rangeConvention returns the practical range over Range, and the formula that defines Range.
func (v Variogram) rangeConvention() (factor float64, formula string) {
	if v.Model == pureNugget || v.unbounded() {
		return 0, ""
	}
	switch v.kernel().Shape {
	case kernel.Gaussian:
		return math.Sqrt(3), "1 - exp(-(h/range)^2)"
	case kernel.Spherical:
		return 1, "1.5 h/range - 0.5 (h/range)^3"
	case kernel.Matern15:
		return 4.744, "1 - (1 + h/range) exp(-h/range)"
	case kernel.Matern25:
		return 5.919, "1 - (1 + h/range + (h/range)^2/3) exp(-h/range)"
	}
	return 3, "1 - exp(-h/range)"
}

func (v Variogram) kernel() kernel.Kernel {
	switch {
	case v.Model == gaussian:
		return kernel.Kernel{Shape: kernel.Gaussian}
	case v.Model == spherical:
		return kernel.Kernel{Shape: kernel.Spherical}
	case v.Model == matern && v.Smoothness == 1.5:
		return kernel.Kernel{Shape: kernel.Matern15}
	case v.Model == matern && v.Smoothness == 2.5:
		return kernel.Kernel{Shape: kernel.Matern25}
	case v.Model == linear:
		return kernel.Kernel{Shape: kernel.Power, Exponent: 1}
	case v.Model == power:
		return kernel.Kernel{Shape: kernel.Power, Exponent: v.Exponent}
	}
	return kernel.Kernel{Shape: kernel.Exponential}
}

func (v Variogram) unbounded() bool { return v.Model == linear || v.Model == power }

// flat reports whether the variogram has no spatial part.
func (v Variogram) flat() bool { return v.Sill == 0 && v.Slope == 0 }

func (v Variogram) ratio() float64 {
	if v.Ratio == 0 {
		return 1
	}
	return v.Ratio
}

// times returns the variogram multiplied by a factor.
func (v Variogram) times(factor float64) Variogram {
	v.Sill, v.Slope, v.Nugget = v.Sill*factor, v.Slope*factor, v.Nugget*factor
	return v
}
