package cli

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/network/river"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/internal/records/flowfile"
)

// maxRegionGauges bounds the time of Ward's tree, which grows with the cube of the number.
const maxRegionGauges = 1000

type regionGauge struct {
	ID        string        `json:"id"`
	Name      string        `json:"name,omitempty"`
	Years     int           `json:"years"`
	AreaKM2   output.Number `json:"area_km2"`
	MeanM3S   output.Number `json:"mean_peak_m3s"`
	Regulated bool          `json:"regulated"`
	// The verdicts on the record itself; null if it is too short to test.
	Homogeneous *bool  `json:"record_homogeneous"`
	Independent *bool  `json:"record_independent"`
	LeftOut     string `json:"left_out,omitempty"` // why the fits do not use it

	source river.Gauge
	series regional.Series
	tested bool // it enters the first Langbein test, even if the fits leave it out
}

// place is the basin's centroid, or else the gauge's position; nil if unknown.
func (g *regionGauge) place() *orb.Point {
	if g.source.Centroid == nil && g.source.Located {
		return &g.source.At
	}
	return g.source.Centroid
}

func regionFilter(all []*regionGauge, keep func(*regionGauge) bool) []*regionGauge {
	return slices.DeleteFunc(slices.Clone(all), func(g *regionGauge) bool { return !keep(g) })
}

func (r *regionResult) used() []*regionGauge {
	return regionFilter(r.Gauges, func(g *regionGauge) bool { return g.LeftOut == "" })
}

func regionSeries(all []*regionGauge) (series []regional.Series) {
	for _, g := range all {
		series = append(series, g.series)
	}
	return series
}

func regionIDs(all []*regionGauge) []string {
	ids := []string{}
	for _, g := range all {
		ids = append(ids, g.ID)
	}
	return ids
}

// regionList names the first few and counts the rest.
func regionList(names []string) string {
	const most = 15
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

func newRegionGauge(source river.Gauge, direct bool) *regionGauge {
	g := &regionGauge{
		ID: source.ID, Name: source.Name, AreaKM2: output.Number(source.AreaKM2), MeanM3S: output.NoData(),
		Regulated: slices.Contains(source.Flags, flowfile.FlagRegulated), source: source, series: regional.Series{ID: source.ID},
	}
	if direct {
		for _, e := range source.FloodEvents() {
			if !math.IsNaN(e.PeakM3S) {
				g.series.Values = append(g.series.Values, e.PeakM3S)
			}
		}
	} else {
		for _, p := range source.Peaks {
			g.series.Values = append(g.series.Values, p.M3S)
		}
	}
	if g.Years = len(g.series.Values); g.Years > 0 {
		g.MeanM3S = output.Number(g.series.Mean())
	}
	if tests := frequency.Test(g.series.Values); tests.NotApplicable == "" {
		g.Homogeneous, g.Independent = &tests.Homogeneous, &tests.Independent
	}
	return g
}

func (cmd *floodRegionCommand) chooseGauges(all []river.Gauge, r *regionResult) error {
	for _, g := range all {
		r.Gauges = append(r.Gauges, newRegionGauge(g, cmd.Peaks == "direct"))
	}
	if cmd.Peaks == "direct" && !slices.ContainsFunc(r.Gauges, func(g *regionGauge) bool { return g.Years > 0 }) {
		return usageError("--peaks direct needs daily flows or a table of events, to take the base flow from the peaks")
	}
	only, err := r.gaugeSet("--gauges", cmd.Gauges)
	if err != nil {
		return err
	}
	excluded, err := r.gaugeSet("--exclude", cmd.Exclude)
	if err != nil {
		return err
	}
	centre, err := cmd.centre(r)
	if err != nil {
		return err
	}
	for _, g := range r.Gauges {
		switch fault := g.series.Check(); {
		case excluded[g] || len(only) > 0 && !only[g]:
			g.LeftOut = "not chosen"
		case centre != nil && g.place() == nil:
			g.LeftOut = "it has no position"
			r.warnf("gauge %s is set aside: %s", g.ID, g.LeftOut)
		case centre != nil && regional.Within(*centre, []orb.Point{*g.place()}, cmd.radius()) == nil:
			g.LeftOut = fmt.Sprintf("beyond %g km", cmd.radius())
		case fault != nil:
			g.LeftOut = fault.Error()
			r.warnf("gauge %s is set aside: %s", g.ID, g.LeftOut)
		case g.Regulated && !cmd.IncludeRegulated:
			g.LeftOut, g.tested = "regulated", true
		default:
			g.tested = true
		}
	}
	if ids := regionIDs(regionFilter(r.Gauges, func(g *regionGauge) bool { return g.LeftOut == "regulated" })); len(ids) > 0 {
		r.warnf("the fits leave out the regulated gauges (%s); --include-regulated keeps them", regionList(ids))
	} else if !slices.ContainsFunc(r.Gauges, func(g *regionGauge) bool { return g.Regulated || r.descriptors.Text(g.ID, "regulated") != "" }) {
		r.warnf(`no file says which rivers are regulated, so all are taken as natural; mark them in a "regulated" column of --stations, or use --exclude`)
	}
	if n := len(regionFilter(r.Gauges, func(g *regionGauge) bool { return g.tested })); n > maxRegionGauges {
		return fmt.Errorf("%d gauges are over the limit of %d for one region; choose some with --near or --gauges", n, maxRegionGauges)
	}
	return r.checkSize()
}

func (r *regionResult) checkSize() error {
	if n := len(r.used()); n < regional.MinGauges {
		return fmt.Errorf("a region needs at least %d gauges with %d or more annual peaks; this one has %d, of the %d read", regional.MinGauges, regional.MinYears, n, len(r.Gauges))
	}
	return nil
}

// regionTest is the Langbein test of one set of gauges.
type regionTest struct {
	Of     string `json:"of"` // all, unregulated or fitted
	N      int    `json:"gauges"`
	Fitted bool   `json:"used_by_fits"`
	regional.Homogeneity
}

func (t regionTest) subject() string {
	if t.Of == "all" {
		return fmt.Sprintf("all %d gauges", t.N)
	}
	return fmt.Sprintf("the %d %s gauges", t.N, t.Of)
}

// testRegion tests every gauge of the region and, if the fits use fewer, those too.
func (cmd *floodRegionCommand) testRegion(r *regionResult) error {
	used := r.used()
	sets := [][]*regionGauge{regionFilter(r.Gauges, func(g *regionGauge) bool { return g.tested })}
	if len(used) < len(sets[0]) {
		sets = append(sets, used)
	}
	names := []string{"all", "unregulated"}
	if cmd.Group != "" {
		names[1] = "fitted"
	}
	for i, set := range sets {
		h, err := regional.Langbein(regionSeries(set))
		if err != nil {
			return err
		}
		t := regionTest{names[i], len(set), len(set) == len(used), h}
		r.Tests = append(r.Tests, t)
		for _, w := range locale.All(h.Warnings, locale.English) {
			r.warnf("%s", w)
		}
		if t.Fitted && !h.Homogeneous {
			r.warnf("the fits use %s, which fail the Langbein test (%.1f against %.1f; responsible: %s), so one growth curve may not suit them all",
				t.subject(), h.ChiSquare, h.Critical, cmp.Or(regionList(h.Responsible), "the gauges as a whole"))
		}
	}
	r.describeRecords(used)
	return nil
}

func (r *regionResult) describeRecords(used []*regionGauge) {
	var sources []river.Gauge
	var unsteady, dependent []string
	for _, g := range used {
		sources = append(sources, g.source)
		if g.Homogeneous != nil && !*g.Homogeneous {
			unsteady = append(unsteady, g.ID)
		}
		if g.Independent != nil && !*g.Independent {
			dependent = append(dependent, g.ID)
		}
	}
	r.FlowNote = dailyMeansNote(sources)
	if unsteady != nil {
		r.warnf("records that change with time (Helmert, Student, Cramer) are kept unless --exclude names them: %s", regionList(unsteady))
	}
	if dependent != nil {
		r.warnf("records that fail Anderson's test of independence are kept unless --exclude names them: %s", regionList(dependent))
	}
}
