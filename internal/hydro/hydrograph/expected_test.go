package hydrograph

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/interp"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

// regionTen returns the 23 gauges of the published equations, and their rows in the list.
func regionTen(t *testing.T) ([]Gauged, map[string]testenv.Record) {
	events := testenv.Table(t, "data/floods/hydrograph_features.csv")
	var all []Gauged
	rows := map[string]testenv.Record{}
	for _, row := range testenv.Table(t, "data/floods/gauges.csv") {
		g := Gauged{ID: row["station_id"], Basin: Basin{}}
		for _, p := range Descriptors() {
			g.Basin[p] = row.Float(t, string(p))
		}
		for _, e := range events {
			cell := func(column string) float64 { return e.Maybe(t, column) }
			if e["station_id"] == g.ID {
				g.Events = append(g.Events, Features{
					cell("peak_direct_m3s"), cell("volume_rise_hm3"), cell("volume_fall_hm3"), cell("time_to_peak_d"), cell("recession_time_d"),
				})
			}
		}
		all, rows[g.ID] = append(all, g), row
	}
	return all, rows
}

func TestPublishedHydrographs(t *testing.T) {
	gauges, list := regionTen(t)
	for _, row := range testenv.Table(t, "expected/floods/regional_hydrographs.csv") {
		g := gauges[slices.IndexFunc(gauges, func(g Gauged) bool { return g.ID == row["station_id"] })]
		T := hydro.ReturnPeriod(10) // the times have none
		if row["return_period_yr"] != "" {
			T = row.Period(t, "return_period_yr")
		}
		d, err := Published().Design(g.Basin, list[g.ID].Float(t, "mean_direct_peak_published_m3s"), hydro.Periods{T})
		if err != nil {
			t.Fatalf("%v: %v", row, err)
		}
		f := d.Floods[0]
		var ordinates interp.PiecewiseLinear
		if err := ordinates.Fit(f.Days, f.M3S); err != nil {
			t.Fatal(err)
		}
		row.Among(t, map[string]float64{
			"peak_direct_m3s": f.PeakM3S, "volume_rise_hm3": f.RiseHM3, "volume_fall_hm3": f.FallHM3,
			"time_to_peak_d": d.TimeToPeak.Days, "recession_time_d": d.Recession.Days,
			"exponent_rise": f.exponent(f.RiseHM3, f.RiseDays), "exponent_fall": f.exponent(f.FallHM3, f.FallDays),
			"flow_at_half_tp_m3s": ordinates.Predict(f.RiseDays / 2), "flow_at_tp_plus_half_tr_m3s": ordinates.Predict(f.RiseDays + f.FallDays/2),
		}, row["quantity"])
	}
}

func (e Equations) byCase() map[string]Equation {
	return map[string]Equation{
		"volume_rise": e.Rise, "volume_fall": e.Fall, "time_to_peak": *e.TimeToPeak.ByDescriptors, "recession_time": *e.Recession.ByDescriptors,
	}
}

func TestRefittedEquations(t *testing.T) {
	gauges, _ := regionTen(t)
	fitted, tested := testenv.Must(Fit(gauges, Published().Growth)).byCase(), 0
	for _, row := range testenv.Table(t, "expected/floods/regressions.csv") {
		e, ours := fitted[row["case"]]
		if !ours {
			continue
		}
		got := map[string]float64{"standard_error": e.StandardError, "r2_centred": e.R2}
		for _, term := range e.Terms {
			got["coef_"+string(term.Predictor)], got["t_"+string(term.Predictor)] = term.Coefficient, term.T
		}
		row.Among(t, got, row["quantity"])
		tested++
	}
	if tested != 28 {
		t.Errorf("%d rows were tested, want 28", tested)
	}
}

func TestPublishedRangesAndErrorsAreThoseOfTheRecords(t *testing.T) {
	gauges, list := regionTen(t)
	published, refit := Published(), testenv.Must(Fit(gauges, Published().Growth)).byCase()
	values := map[Predictor][]float64{}
	for _, g := range gauges {
		values[Peak] = append(values[Peak], g.Peaks().Values...)
		for p, v := range g.Basin {
			values[p] = append(values[p], v)
		}
	}
	for name, e := range published.byCase() {
		testenv.Near(t, name+" events", float64(e.Events), float64(refit[name].Events), 0)
		testenv.Near(t, name+" R²", e.R2, refit[name].R2, 5e-5)
		testenv.Near(t, name+" error", e.StandardError/refit[name].StandardError, 1, 5e-4)
		for _, term := range e.Terms {
			testenv.Near(t, "least "+string(term.Predictor), term.Least, slices.Min(values[term.Predictor]), 0)
			testenv.Near(t, "greatest "+string(term.Predictor), term.Greatest, slices.Max(values[term.Predictor]), 0)
		}
	}

	// The stored laws of area were fitted with SciPy's linregress.
	gauges = slices.DeleteFunc(gauges, func(g Gauged) bool { return list[g.ID]["regulated"] == "1" })
	var areas, means []float64
	for _, g := range gauges {
		areas, means = append(areas, g.Basin[Area]), append(means, list[g.ID].Float(t, "mean_direct_peak_published_m3s"))
	}
	mean, err := regional.FitPowerLaw(areas, means)
	if err != nil {
		t.Fatal(err)
	}
	natural := testenv.Must(Fit(gauges, Published().Growth))
	figures := func(p regional.PowerLaw) []float64 {
		return []float64{p.Coefficient, p.Exponent, p.R2, p.StandardError, p.LeaveOneOut, p.SmallestKM2, p.LargestKM2, float64(p.N)}
	}
	for stored, fitted := range map[regional.PowerLaw]regional.PowerLaw{
		published.MeanPeak: mean, published.TimeToPeak.ByArea: natural.TimeToPeak.ByArea, published.Recession.ByArea: natural.Recession.ByArea,
	} {
		for i, v := range figures(stored) {
			testenv.Near(t, fmt.Sprintf("figure %d of %+v", i, stored), v, figures(fitted)[i], 5e-5)
		}
	}
}

func TestPublishedWarningQuotesTheLangbeinTest(t *testing.T) {
	var series []regional.Series
	for _, row := range testenv.Table(t, "data/floods/annual_maxima.csv") {
		if len(series) == 0 || series[len(series)-1].ID != row["station_id"] {
			series = append(series, regional.Series{ID: row["station_id"]})
		}
		s := &series[len(series)-1]
		s.Values = append(s.Values, row.Float(t, "flow_m3s"))
	}
	h, err := regional.Langbein(series)
	if err != nil {
		t.Fatal(err)
	}
	want := fmt.Sprintf("(χ² %.1f against %.1f); they pass without %s", h.ChiSquare, h.Critical, strings.Join(h.Responsible, ", "))
	plain := strings.NewReplacer("_", " ", " and ", ", ")
	if got := Published().Notes[1].Text.EN; !strings.HasSuffix(plain.Replace(strings.ToLower(got)), strings.ToLower(plain.Replace(want))) {
		t.Errorf("the warning is %q, want %q", got, want)
	}
}
