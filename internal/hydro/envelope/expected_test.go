package envelope

import (
	"math"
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

func number(t *testing.T, r testenv.Record, column string) float64 {
	t.Helper()
	v, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		t.Fatalf("%s of %v: %v", column, r, err)
	}
	return v
}

func agrees(t *testing.T, r testenv.Record, got float64) {
	t.Helper()
	if !(math.Abs(got-number(t, r, "recomputed")) <= number(t, r, "abs_tolerance")) {
		t.Errorf("got %.9g for %v", got, r)
	}
}

func expected(t *testing.T, name string) []testenv.Record {
	t.Helper()
	rows := testenv.Table(t, "expected/envelopes/"+name+".csv")
	if len(rows) == 0 {
		t.Fatalf("%s is empty", name)
	}
	return rows
}

func TestWorkedExamples(t *testing.T) {
	type row = testenv.Record
	n := func(r row, column string) float64 { return number(t, r, column) }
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
		for _, r := range expected(t, name) {
			agrees(t, r, compute(r))
		}
	}
}

func synthetic(t *testing.T) (floods []Flood) {
	for _, r := range expected(t, "synthetic_input") {
		floods = append(floods, Flood{r["gauge_id"], int(number(t, r, "year")), number(t, r, "flood_m3s"), number(t, r, "area_km2")})
	}
	return floods
}

func TestHistory(t *testing.T) {
	for _, f := range Formulas() {
		want := slices.DeleteFunc(expected(t, "synthetic_evolution"), func(r testenv.Record) bool { return r["formula"] != string(f) })
		steps := testenv.Must(History(f, synthetic(t)))
		if len(steps) != len(want) {
			t.Fatalf("%s: %d steps, want %d", f, len(steps), len(want))
		}
		for i, r := range want {
			agrees(t, r, steps[i].Coefficient)
			if steps[i].Gauge != r["controlling_gauge_id"] || strconv.Itoa(steps[i].Year) != r["year"] {
				t.Errorf("got %v for %v", steps[i], r)
			}
		}
	}
}

func TestSyntheticFits(t *testing.T) {
	for _, r := range expected(t, "synthetic_fits") {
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
		agrees(t, r, got)
	}
}

func lermaTable(t *testing.T, name string) []testenv.Record {
	return testenv.Table(t, "data/envelopes/"+name)
}

func regionalOf(t *testing.T, r testenv.Record) Envelope {
	f := Formula(r["formula"])
	file, _, _ := strings.Cut(r["input"], " ")
	if file == "world_record_floods.csv" {
		return testenv.Must(Regional(f, WorldRecords()))
	}
	areas := map[string]float64{}
	for _, g := range lermaTable(t, "gauges.csv") {
		areas[g["gauge_id"]] = number(t, g, "area_km2")
	}
	var floods []Flood
	for _, g := range lermaTable(t, file) {
		id := g["gauge_id"]
		switch {
		case g["record_flood_m3s"] != "":
			floods = append(floods, Flood{id, 0, number(t, g, "record_flood_m3s"), areas[id]})
		case g["formula"] == "creager" && g["flood_2050_m3s"] != "" && number(t, g, "flood_2050_m3s") > 0:
			floods = append(floods, Flood{id, 0, number(t, g, "flood_2050_m3s"), areas[id]})
		case g["gumbel_scale_m3s"] != "":
			law := frequency.Gumbel{Location: number(t, g, "gumbel_location_m3s"), Scale: number(t, g, "gumbel_scale_m3s")}
			floods = append(floods, Flood{id, 0, law.At(r.Period(t, "return_period_years")), areas[id]})
		}
	}
	return testenv.Must(Regional(f, floods))
}

func TestRegionalEnvelopes(t *testing.T) {
	for _, r := range expected(t, "regional_envelopes") {
		t.Run(r["input"]+" "+r["formula"]+r["return_period_years"], func(t *testing.T) {
			e := regionalOf(t, r)
			agrees(t, r, e.Control.Coefficient)
			if e.Control.Gauge != r["controlling_site"] {
				t.Errorf("controlled by %s, want %s", e.Control.Gauge, r["controlling_site"])
			}
		})
	}
}
