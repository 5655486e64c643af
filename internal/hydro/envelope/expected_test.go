package envelope

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

// The expected tables hold figures of Ruiz Morelos (2005) beside values
// recomputed outside this program. The synthetic series are invented.

func TestWorkedExamples(t *testing.T) {
	type row = testenv.Record
	n := func(r row, column string) float64 { return r.Float(t, column) }
	for name, compute := range map[string]func(row) float64{
		"coefficient_from_flood": func(r row) float64 { return Formula(r["formula"]).Coefficient(n(r, "flood_m3s"), n(r, "area_km2")) },
		"flood_from_coefficient": func(r row) float64 { return Formula(r["formula"]).Flood(n(r, "coefficient"), n(r, "area_km2")) },
		"gumbel_quantiles": func(r row) float64 {
			g := frequency.Gumbel{Location: n(r, "location"), Scale: n(r, "scale")}
			if r["return_period_years"] == "" {
				return g.Location + g.Scale*n(r, "reduced_variate")
			}
			return g.At(hydro.ReturnPeriod(n(r, "return_period_years")))
		},
		"gumbel_small_sample": func(r row) float64 {
			mean, sd := frequency.ReducedMoments(int(n(r, "n")))
			return map[string]float64{"mean_y": mean, "sd_y": sd}[r["quantity"]]
		},
		"linear_projection": func(r row) float64 {
			return Linear{Intercept: n(r, "intercept"), Slope: n(r, "slope_per_year")}.At(int(n(r, "year")))
		},
		"power_projection": func(r row) float64 {
			return Power{Step{int(n(r, "x1")), n(r, "y1")}, Step{int(n(r, "x2")), n(r, "y2")}, n(r, "alpha")}.At(int(n(r, "year")))
		},
	} {
		for _, r := range testenv.Table(t, "expected/envelopes/"+name+".csv") {
			r.Agrees(t, compute(r))
		}
	}
}

func synthetic(t *testing.T) (floods []Flood) {
	for _, r := range testenv.Table(t, "expected/envelopes/synthetic_input.csv") {
		floods = append(floods, Flood{r["gauge_id"], int(r.Float(t, "year")), r.Float(t, "flood_m3s"), r.Float(t, "area_km2")})
	}
	return floods
}

func TestHistory(t *testing.T) {
	for _, f := range Formulas() {
		want := slices.DeleteFunc(testenv.Table(t, "expected/envelopes/synthetic_evolution.csv"), func(r testenv.Record) bool { return r["formula"] != string(f) })
		steps := testenv.Must(History(f, synthetic(t)))
		if len(steps) != len(want) {
			t.Fatalf("%s: %d steps, want %d", f, len(steps), len(want))
		}
		for i, r := range want {
			r.Agrees(t, steps[i].Coefficient)
			if steps[i].Gauge != r["controlling_gauge_id"] || strconv.Itoa(steps[i].Year) != r["year"] {
				t.Errorf("got %v for %v", steps[i], r)
			}
		}
	}
}

func TestSyntheticFits(t *testing.T) {
	for _, r := range testenv.Table(t, "expected/envelopes/synthetic_fits.csv") {
		f, floods := Formula(r["formula"]), synthetic(t)
		law := testenv.Must(FitMaximumStation(f, floods)).Gumbel
		if r["series"] != "maximum_station" {
			floods = slices.DeleteFunc(floods, func(q Flood) bool { return q.Gauge != r["series"] })
			var peaks []float64
			for _, q := range floods {
				peaks = append(peaks, q.M3S)
			}
			flows := testenv.Must(frequency.GumbelSmallSample(peaks))
			law = frequency.Gumbel{Location: f.Coefficient(flows.Location, floods[0].AreaKM2), Scale: f.Coefficient(flows.Scale, floods[0].AreaKM2)}
		}
		steps, record := testenv.Must(Staircase(f, floods)), testenv.Must(Regional(f, floods)).Control
		line := testenv.Must(FitLinear(steps))
		got, known := map[string]float64{
			"n": float64(len(steps)), "record_coefficient": record.Coefficient, "record_year": float64(record.Year),
			"stepped_slope": line.Slope, "stepped_r": *line.R, "stepped_linear_2050": line.At(2050),
			"gumbel_location": law.Location, "gumbel_scale": law.Scale, "gumbel_T100": law.At(100),
		}[r["quantity"]]
		if !known {
			t.Fatalf("unknown quantity in %v", r)
		}
		r.Agrees(t, got)
	}
}

func regionalOf(t *testing.T, r testenv.Record) Envelope {
	f := Formula(r["formula"])
	file, _, _ := strings.Cut(r["input"], " ")
	if file == "world_record_floods.csv" {
		return testenv.Must(Regional(f, WorldRecords()))
	}
	areas := map[string]float64{}
	for _, g := range testenv.Table(t, "data/envelopes/gauges.csv") {
		areas[g["gauge_id"]] = g.Float(t, "area_km2")
	}
	var floods []Flood
	for _, g := range testenv.Table(t, "data/envelopes/"+file) {
		id := g["gauge_id"]
		switch {
		case g["record_flood_m3s"] != "":
			floods = append(floods, Flood{id, 0, g.Float(t, "record_flood_m3s"), areas[id]})
		case g["formula"] == "creager" && g["flood_2050_m3s"] != "" && g.Float(t, "flood_2050_m3s") > 0:
			floods = append(floods, Flood{id, 0, g.Float(t, "flood_2050_m3s"), areas[id]})
		case g["gumbel_scale_m3s"] != "":
			law := frequency.Gumbel{Location: g.Float(t, "gumbel_location_m3s"), Scale: g.Float(t, "gumbel_scale_m3s")}
			floods = append(floods, Flood{id, 0, law.At(r.Period(t, "return_period_years")), areas[id]})
		}
	}
	return testenv.Must(Regional(f, floods))
}

func TestRegionalEnvelopes(t *testing.T) {
	for _, r := range testenv.Table(t, "expected/envelopes/regional_envelopes.csv") {
		t.Run(r["input"]+" "+r["formula"]+r["return_period_years"], func(t *testing.T) {
			e := regionalOf(t, r)
			r.Agrees(t, e.Control.Coefficient)
			if e.Control.Gauge != r["controlling_site"] {
				t.Errorf("controlled by %s, want %s", e.Control.Gauge, r["controlling_site"])
			}
		})
	}
}
