package layer

import (
	"math"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/output"
)

// Check is how a map of one duration and return period does at stations that are left out of it in turn.
type Check struct {
	Duration            hydro.Duration     `json:"duration,omitzero"`
	ReturnPeriod        hydro.ReturnPeriod `json:"return_period"`
	Stations            int                `json:"stations"`
	TypicalErrorPercent output.Number      `json:"typical_error_percent"` // null where no record can tell
	Exceedances         *Exceedances       `json:"exceedances"`           // null without series of the duration
}

// Exceedances counts the left-out stations' annual maxima that are above the map.
type Exceedances struct {
	Stations int           `json:"stations"`
	Years    int           `json:"years"`
	Expected output.Number `json:"expected"`
	Value    int           `json:"value"`
	Design   int           `json:"design"`
}

// Percent gives the variance of a logarithm as its typical error upwards.
func Percent(variance float64) output.Number {
	return output.Number(math.Round(1000*math.Expm1(math.Sqrt(variance))) / 10)
}

// LogMisses returns ln(estimated/observed) at each station left out, or nil if they are too few. An outlier has NaN.
func (k *Kriged) LogMisses() (misses []float64) {
	cv := &k.Quality.CrossValidation
	for i, observed := range cv.Observed {
		misses = append(misses, math.Log(float64(cv.Estimated[i]/observed)))
	}
	for _, o := range k.Model.Outliers() {
		misses[o.Index] = math.NaN()
	}
	return misses
}
