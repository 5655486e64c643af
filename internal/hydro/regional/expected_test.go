package regional

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

// results are keyed by case, gauge, return period and quantity, leaving out those that are blank.
type results map[string]float64

func (r results) put(v float64, key ...any) {
	r[strings.Join(strings.Fields(fmt.Sprintln(key...)), " ")] = v
}

// compare checks every row of a reference table whose case has the prefix.
func (r results) compare(t *testing.T, file, prefix string) {
	t.Helper()
	rows := 0
	for _, row := range testenv.Table(t, "expected/floods/"+file) {
		if !strings.HasPrefix(row["case"], prefix) {
			continue
		}
		rows++
		key := strings.Join(strings.Fields(fmt.Sprintln(row["case"], row["station_id"], row["return_period_yr"], row["quantity"])), " ")
		row.Among(t, r, key)
	}
	if rows == 0 {
		t.Errorf("%s has no case %q", file, prefix)
	}
}

func gaugeList(t *testing.T, withRegulated bool) []testenv.Record {
	return slices.DeleteFunc(testenv.Table(t, "data/floods/gauges.csv"), func(g testenv.Record) bool { return !withRegulated && g["regulated"] == "1" })
}

func seriesOf(t *testing.T, gauges []testenv.Record, file, column string) (all []Series) {
	rows := testenv.Table(t, "data/floods/"+file)
	for _, g := range gauges {
		s := Series{ID: g["station_id"]}
		for _, row := range rows {
			if row["station_id"] == s.ID && row[column] != "" {
				s.Values = append(s.Values, row.Float(t, column))
			}
		}
		all = append(all, s)
	}
	return all
}

func totalPeaks(t *testing.T, withRegulated bool) []Series {
	return seriesOf(t, gaugeList(t, withRegulated), "annual_maxima.csv", "flow_m3s")
}

func directPeaks(t *testing.T) []Series {
	return seriesOf(t, gaugeList(t, true), "hydrograph_features.csv", "peak_direct_m3s")
}

func columnsOf(t *testing.T, gauges []testenv.Record, names string) (columns []Column) {
	for name := range strings.FieldsSeq(names) {
		c := Column{Name: name}
		for _, g := range gauges {
			c.Values = append(c.Values, g.Float(t, name))
		}
		columns = append(columns, c)
	}
	return columns
}

func basinCurves(t *testing.T) Andrews {
	return testenv.Must(NewAndrews(columnsOf(t, gaugeList(t, true), "area_km2 mean_annual_precip_mm mean_elevation_m channel_slope drainage_density_per_km")))
}

func TestStationMeans(t *testing.T) {
	r := results{}
	for kind, all := range map[string][]Series{"total": totalPeaks(t, true), "direct": directPeaks(t)} {
		for _, s := range all {
			r.put(s.Mean(), "mean", s.ID, "mean_"+kind+"_peak_m3s")
		}
	}
	r.compare(t, "station_means.csv", "")
}

func TestHomogeneity(t *testing.T) {
	r := results{}
	for name, series := range map[string][]Series{
		"langbein_all_23": totalPeaks(t, true), "langbein_unregulated_20": totalPeaks(t, false),
		"langbein_without_el_mahone": slices.DeleteFunc(totalPeaks(t, true), func(s Series) bool { return s.ID == "el_mahone" }),
	} {
		h := testenv.Must(Langbein(series))
		for _, term := range h.Terms {
			r.put(term.X10, name, term.ID, 10, "x10")
		}
		for quantity, v := range (results{"regional_k": h.K, "regional_cv": h.Cv, "regional_x10": h.X10, "chi2": h.ChiSquare, "critical": h.Critical}) {
			r.put(v, name, quantity)
		}
		r.put(map[bool]float64{true: 1}[h.Homogeneous], name, "homogeneous")
	}
	for i, cv := range tableCv {
		for j, k := range tableK {
			r.put(varianceTable[i][j], fmt.Sprintf("langbein_table_cv%g_k%g", cv, k), "a")
		}
	}
	var ids []string
	var centroids []orb.Point
	for _, g := range gaugeList(t, true) {
		ids, centroids = append(ids, g["station_id"]), append(centroids, orb.Point{g.Float(t, "centroid_lon"), g.Float(t, "centroid_lat")})
	}
	a := basinCurves(t)
	for name, list := range map[string]string{"lowland": "alamos bamicori cazanate la_tina zopilote", "sierra": "chinipas guerachic palo_dulce urique tecusiapa"} {
		var members []int
		for id := range strings.FieldsSeq(list) {
			members = append(members, slices.Index(ids, id))
		}
		for i, id := range ids {
			m := Assign(a.Curves[i], []Group{a.GroupOf(members)})
			r.put(m.SEuclid[0], "andrews", id, "seuclid_"+name)
			r.put(m.Cosine[0], "andrews", id, "cosine_"+name)
		}
	}
	for i, id := range ids {
		r.put(a.Curves[i].At(0), "andrews", id, "curve_at_h_0")
		r.put(float64(len(Within(centroids[i], centroids, RadiusKM))-1), "geographic_80km", id, "other_centroids_within")
	}
	r.compare(t, "homogeneity.csv", "")
}

func TestRegionalFrequency(t *testing.T) {
	r := results{}
	for kind, series := range map[string][]Series{"total_peaks": totalPeaks(t, true), "direct_peaks": directPeaks(t)} {
		for _, estimator := range []string{"moments", "lmoments", "ml"} {
			g, name := testenv.Must(FitGrowth(series, frequency.FamilyGEV, estimator)), kind+"_gev_"+estimator
			law := g.Fit.Distribution.(frequency.GEV)
			r.put(float64(g.N), kind, "n")
			r.put(law.Location, name, "u")
			r.put(law.Scale, name, "alpha")
			r.put(law.Shape, name, "k")
			for _, T := range (hydro.Periods{10, 100, 500}) {
				r.put(g.At(T), name, T, "growth_factor")
			}
		}
	}
	published := Growth{Fit: frequency.Fit{Distribution: frequency.GEV{Location: 0.55445, Scale: 0.59493, Shape: -0.1504}}}
	index := testenv.Must(FitIndexFlood(totalPeaks(t, false)))
	for _, T := range (hydro.Periods{2, 5, 10, 20, 50, 100, 500}) {
		r.put(published.At(T), "published_parameters", T, "growth_factor")
		r.put(index.At(T).Value, "index_flood", T, "median_ratio")
	}
	r.put(index.MeanRatio, "index_flood 10 mean_gumbel_ratio")
	for _, g := range index.Gauges {
		r.put(g.Index, "index_flood", g.ID, "2.33 index_m3s")
		r["index_flood gauges_outside_band"] += map[bool]float64{false: 1}[g.Inside]
	}
	c := columnsOf(t, gaugeList(t, false), "area_km2 mean_direct_peak_published_m3s")
	law := testenv.Must(FitPowerLaw(c[0].Values, c[1].Values))
	for quantity, v := range (results{"c": law.Coefficient, "b": law.Exponent, "r2": law.R2, "se_ln": law.StandardError, "loo_rmse_ln": law.LeaveOneOut}) {
		r.put(v, "mean_area_law", quantity)
	}
	r.compare(t, "regional_frequency.csv", "")
}

func TestStepwiseMeanFlood(t *testing.T) {
	c := columnsOf(t, gaugeList(t, false), `mean_direct_peak_published_m3s area_km2 mean_annual_precip_mm basin_slope
		mean_elevation_m channel_length_km channel_slope drainage_density_per_km runoff_coefficient`)
	for i := range c {
		c[i] = Column{"ln_" + c[i].Name, Logs(c[i].Values)}
	}
	m := testenv.Must(Select(c[0].Values, c[1:], Stepwise))
	r := results{"stepwise_mean_flood standard_error": m.StandardError, "stepwise_mean_flood r2_centred": m.R2}
	for i, name := range append([]string{"intercept"}, m.Predictors...) {
		r.put(m.Coefficients[i], "stepwise_mean_flood", "coef_"+name)
	}
	r.compare(t, "regressions.csv", "stepwise")
}

func TestTablesAreThosePublished(t *testing.T) {
	for _, row := range testenv.Table(t, "data/floods/langbein_variance.csv") {
		if got := varianceTable[slices.Index(tableCv, row.Float(t, "cv"))][slices.Index(tableK, row.Float(t, "k"))]; got != row.Float(t, "a") {
			t.Errorf("%v: got %v", row, got)
		}
	}
	for _, row := range testenv.Table(t, "data/floods/langbein_small_sample.csv") {
		got := smallSampleTable[slices.Index(tableCv, row.Float(t, "cv"))][slices.Index(tableN, row.Float(t, "n"))][slices.Index(tableK, row.Float(t, "k"))]
		if row["fc"] == "" && got != 0 || row["fc"] != "" && got != row.Float(t, "fc") {
			t.Errorf("%v: got %v", row, got)
		}
	}
}

// The labels are of SciPy's fcluster(linkage(z, "ward"), n, "maxclust"), lettered in order of appearance.
func TestWardAgreesWithSciPy(t *testing.T) {
	a := basinCurves(t)
	for n, want := range map[int]string{3: "aabacacbcbcacbccbcaccca", 4: "aabacadbcbcacbddbcacdda", 6: "aabacdebcbfdcbeebcaceea"} {
		got := make([]byte, len(a.Curves))
		for i, g := range a.ward(n) {
			for _, basin := range g.Members {
				got[basin] = 'a' + byte(i)
			}
		}
		if string(got) != want {
			t.Errorf("%d groups: got %s, want %s", n, got, want)
		}
	}
}
