package hydrograph

import (
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/note"
)

// Equations give a region's design floods from a basin's descriptors, in the form
// proposed by Contreras Castro (1998).
type Equations struct {
	MeanPeak     regional.PowerLaw `json:"mean_peak_direct_m3s"`
	Growth       frequency.Fit     `json:"growth_curve"` // of direct peaks over their gauge's mean
	StationYears int               `json:"station_years"`
	Rise         Equation          `json:"volume_rise_hm3"`
	Fall         Equation          `json:"volume_fall_hm3"`
	TimeToPeak   Timing            `json:"time_to_peak_d"`
	Recession    Timing            `json:"recession_time_d"`
	Notes        note.List         `json:"-"` // they go with every design
}

// Equation is a sum of terms, with no intercept, fitted to a region's pooled events.
type Equation struct {
	Terms         []Term  `json:"terms"`
	Events        int     `json:"events"`
	R2            float64 `json:"r2_centred"`
	StandardError float64 `json:"standard_error"`
	LeaveOneOut   float64 `json:"leave_one_out_rmse,omitempty"`
}

// Term is a predictor's coefficient, with the range of values that it was fitted to.
type Term struct {
	Predictor   Predictor `json:"predictor"`
	Coefficient float64   `json:"coefficient"`
	T           float64   `json:"t,omitempty"`
	Least       float64   `json:"least"`
	Greatest    float64   `json:"greatest"`
}

// Timing gives the length of a limb in days. ByArea, a law of the gauges' mean
// times, serves where the site or the region lacks the descriptors.
type Timing struct {
	ByDescriptors *Equation         `json:"by_descriptors"` // nil if the gauges cannot support it
	ByArea        regional.PowerLaw `json:"by_area"`
}

func (e Equation) predictors() []Predictor {
	all := make([]Predictor, len(e.Terms))
	for i, t := range e.Terms {
		all[i] = t.Predictor
	}
	return all
}

// at needs a basin that has every predictor.
func (e Equation) at(b Basin) float64 {
	sum := 0.0
	for _, t := range e.Terms {
		sum += t.Coefficient * b[t.Predictor]
	}
	return sum
}

// checkMapScale refuses a drainage density or stream order so far above the gauges'
// that it must come from a finer map: both grow with the number of streams drawn.
func (e Equation) checkMapScale(b Basin) error {
	for _, t := range e.Terms {
		v := b[t.Predictor]
		if t.Predictor == Density && v > 2*t.Greatest || t.Predictor == Order && v > t.Greatest+1 {
			return note.Errorf("a %s of %g%s is far above the %g to %g that the equations were fitted to. It depends on the map's scale, "+
				"and a fine elevation model gives much more: read it from maps like the gauges', or leave it out to take the time from the area",
				t.Predictor.Name(), v, t.Predictor.Unit(), t.Least, t.Greatest)
		}
	}
	return nil
}

// Published returns the equations of Contreras Castro (1998) for the Fuerte and Sinaloa
// rivers, from 510 events at 23 gauges. The measures of fit are those of a refit to the
// events still legible. The source has no laws of area: these are fitted to its
// unregulated gauges.
func Published() Equations {
	ranges := map[Predictor][2]float64{
		Peak: {0.22, 8682}, Area: {223, 34450}, Elevation: {405, 2408.8}, Length: {20.2, 440},
		Slope: {0.00156, 0.02159}, Density: {0.0097, 0.0906}, Order: {1, 5},
	}
	term := func(coefficient float64, p Predictor) Term {
		return Term{Predictor: p, Coefficient: coefficient, Least: ranges[p][0], Greatest: ranges[p][1]}
	}
	growth := frequency.GEV{Location: 0.55445, Scale: 0.59493, Shape: -0.15040}
	return Equations{
		MeanPeak: regional.PowerLaw{
			Coefficient: 0.19355, Exponent: 0.9167944, R2: 0.9072, StandardError: 0.4206, LeaveOneOut: 0.4427,
			SmallestKM2: 223, LargestKM2: 33590, N: 20,
		},
		Growth: frequency.Fit{
			Pair: frequency.Pairs(frequency.FamilyGEV)[0], Family: frequency.FamilyGEV, Estimator: "moments", Distribution: growth,
			Parameters: map[string]float64{"location": growth.Location, "scale": growth.Scale, "shape": growth.Shape},
		},
		StationYears: 510,
		Rise:         Equation{Terms: []Term{term(0.12961277, Peak)}, Events: 460, R2: 0.5383, StandardError: 152.5},
		Fall:         Equation{Terms: []Term{term(0.08925481, Peak), term(0.00168175, Area)}, Events: 460, R2: 0.8065, StandardError: 58.14},
		TimeToPeak: Timing{
			ByDescriptors: &Equation{
				Terms:  []Term{term(0.000563, Elevation), term(0.008569, Length), term(18.3873, Density)},
				Events: 413, R2: 0.2090, StandardError: 1.635,
			},
			ByArea: regional.PowerLaw{
				Coefficient: 0.92307, Exponent: 0.12729, R2: 0.3444, StandardError: 0.2310, LeaveOneOut: 0.2408,
				SmallestKM2: 275, LargestKM2: 33590, N: 19,
			},
		},
		Recession: Timing{
			ByDescriptors: &Equation{
				Terms:  []Term{term(0.00426, Length), term(34.9678, Slope), term(12.2022, Density), term(0.34489, Order)},
				Events: 413, R2: 0.1368, StandardError: 1.146,
			},
			ByArea: regional.PowerLaw{
				Coefficient: 1.33573, Exponent: 0.078088, R2: 0.4948, StandardError: 0.1038, LeaveOneOut: 0.1095,
				SmallestKM2: 275, LargestKM2: 33590, N: 19,
			},
		},
		Notes: note.List{
			note.Screening.Notef("the published equations hold only for the Fuerte and Sinaloa rivers, in the north of Mexico's hydrologic region 10"),
			note.Inhomogeneous.Notef("the annual maxima of their 23 gauges fail the Langbein test (χ² 57.9 against 33.9); they pass without El Mahone, Palo Dulce and San Ignacio"),
		},
	}
}
