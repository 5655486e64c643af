package series

import (
	"slices"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
)

// shortDepths are those of each formula as published, which need not return its own inputs.
type shortDepths struct {
	Empirical    bool                 `json:"empirical"`
	Ratio        float64              `json:"ratio_1h_24h"`
	Rows         []shortRow           `json:"depths"`
	Regression   rainfall.Regression  `json:"regression"`
	RegressionOf rainfall.ShortMethod `json:"regression_of"`
}

type shortRow struct {
	Method  rainfall.ShortMethod `json:"method"`
	Minutes float64              `json:"minutes"`
	MM      []output.Number      `json:"depth_mm"` // null outside the formula's range
}

// addShort derives depths under a day from the 24-hour design depths.
func (r *Result) addShort(ratio float64, day func(T hydro.ReturnPeriod) float64) error {
	hour, growth := ratio*day(10), day(100)/day(10)
	chen, chenErr := rainfall.NewChen(ratio)
	depth := func(method rainfall.ShortMethod, minutes hydro.Duration, T hydro.ReturnPeriod) float64 {
		mm, err := rainfall.LogLog(day(T), rainfall.LogLogExponent(ratio, 1), minutes), error(nil)
		switch method {
		case rainfall.ChenMethod:
			mm, err = chen.Depth(hour, growth, minutes, T)
		case rainfall.BellMethod:
			mm, err = rainfall.Bell(hour, 10, minutes, T)
		}
		if err != nil {
			return float64(output.NoData())
		}
		return mm
	}
	methods := []rainfall.ShortMethod{rainfall.ChenMethod, rainfall.BellMethod, rainfall.LogLogMethod}
	r.Short = &shortDepths{Empirical: true, Ratio: ratio, RegressionOf: rainfall.ChenMethod}
	if chenErr != nil {
		r.Notes.Addf(note.NotComputed, "left out: %v", chenErr)
		methods, r.Short.RegressionOf = methods[1:], rainfall.LogLogMethod
	} else if ratio < rainfall.ChenDoubtfulRatio {
		r.Notes.Addf(note.DoubtfulFit, "Chen's formula is unreliable below a ratio of %g", rainfall.ChenDoubtfulRatio)
	}
	durations := append(hydro.ShortDurations(), hydro.Day)
	for _, method := range methods {
		for _, minutes := range durations {
			mm := r.atPeriods(func(T hydro.ReturnPeriod) float64 { return depth(method, minutes, T) })
			if slices.ContainsFunc(mm, output.Number.Known) {
				r.Short.Rows = append(r.Short.Rows, shortRow{method, minutes.In(hydro.Minute), mm})
			}
		}
	}
	var cells []rainfall.Cell
	for _, minutes := range durations {
		for _, T := range hydro.UsualPeriods(100) {
			cells = append(cells, rainfall.Cell{Duration: minutes, ReturnPeriod: T, MM: depth(r.Short.RegressionOf, minutes, T)})
		}
	}
	var err error
	r.Short.Regression, err = rainfall.EstimateRegression(cells)
	return err
}
