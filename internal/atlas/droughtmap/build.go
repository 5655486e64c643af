// Package droughtmap maps the frequency of streamflow droughts, at the centroids of gauged basins.
// A deficit grows with its basin, so it is mapped as a depth over the basin, in mm.
package droughtmap

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/network/river"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/kriging"
)

// Data is the drought part of an atlas. Its JSON names are the file format.
type Data struct {
	Levels []level      `json:"levels"` // rising
	Mask   geo.MaskSpec `json:"mask"`
}

// level is the droughts below the flow that is reached on a share of days. The ladders of a
// variable that the records lack are nil, at every level.
type level struct {
	Percent        int     `json:"percent"`
	Gauges         int     `json:"gauges"`
	Deficit        *ladder `json:"deficit"` // by return period
	Duration       *ladder `json:"duration"`
	DeficitChance  *ladder `json:"deficit_chance"` // by threshold
	DurationChance *ladder `json:"duration_chance"`
	Month          *ladder `json:"month"`
	Count          *ladder `json:"count"`
}

var (
	returnPeriods = hydro.UsualPeriods(100)
	durationsDays = []float64{1, 5, 10, 20, 35, 50, 75, 100, 150, 200, 365}
	months        = []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}
)

// site is a gauge's analysis at one level.
type site struct {
	drought.Analysis
	id      string
	at      orb.Point
	areaKM2 float64
}

// depthMM is the T-year deficit over the basin: 1000 m³ on 1 km² is 1 mm.
func (s site) depthMM(years float64) float64 {
	return s.Deficit.At(hydro.ReturnPeriod(years)) / s.areaKM2
}

// Build maps the gauges that have daily flows or annual droughts. Without any it returns nil.
// Years of daily flows start in the given month or, for 0, in each gauge's wettest.
func Build(ctx context.Context, job *mapping.Job, read []river.Gauge, start time.Month) (*Data, error) {
	byLevel := map[int][]site{}
	var all []site
	for _, g := range read {
		for percent, s := range analyse(job, g, start) {
			byLevel[percent], all = append(byLevel[percent], s), append(all, s)
		}
	}
	if all == nil {
		return nil, nil
	}
	d, depths := &Data{}, depthRungs(all)
	everyLevelHas := func(id string, known func(site) bool) bool {
		for _, sites := range byLevel {
			if !slices.ContainsFunc(sites, known) {
				job.Notes.Add(note.NotComputed.Notef("not made: it needs a gauge that gives this at each level").About(note.Layer, id))
				return false
			}
		}
		return true
	}
	withDuration := everyLevelHas(durationID, func(s site) bool { return s.Duration.Fitted() })
	withMonth := everyLevelHas(monthID, func(s site) bool { return s.Timing.Fitted() })
	withCount := everyLevelHas(countID, func(s site) bool { return !math.IsNaN(s.MeanCount) })
	b := &builder{}
	for _, percent := range slices.Sorted(maps.Keys(byLevel)) {
		b.sites = byLevel[percent]
		l := level{
			Percent: percent, Gauges: len(b.sites), Deficit: b.amount(output.Floats(returnPeriods), site.depthMM),
			DeficitChance: b.chance(depths, -1, func(s site, mm float64) float64 { return s.Deficit.Exceedance(mm * s.areaKM2) }),
		}
		if withDuration {
			l.Duration = b.amount(output.Floats(returnPeriods), func(s site, years float64) float64 { return s.Duration.At(hydro.ReturnPeriod(years)) })
			l.DurationChance = b.chance(durationsDays, -1, func(s site, days float64) float64 { return s.Duration.Exceedance(days) })
		}
		if withMonth {
			l.Month = b.chance(months, 0, func(s site, month float64) float64 { return s.MonthChance(time.Month(month)) })
		}
		if withCount {
			l.Count = b.amount([]float64{1}, func(s site, _ float64) float64 { return s.MeanCount })
		}
		d.Levels = append(d.Levels, l)
	}
	failures := make([]error, len(b.fits))
	err := job.Each(ctx, "kriging droughts", len(b.fits), func(i int) { failures[i] = b.fits[i](ctx) })
	if err = cmp.Or(err, cmp.Or(failures...)); err != nil {
		return nil, note.Errorf("the drought layers: %v", err)
	}
	job.Kriged("", deficitID, d.Levels[0].Deficit.Models[len(returnPeriods)-1])
	d.Mask, err = mask(job, all)
	return d, err
}

// analyse returns a gauge's analyses by level, and reports those that cannot be made.
func analyse(job *mapping.Job, g river.Gauge, start time.Month) map[int]site {
	levels := g.DroughtLevels()
	report := func(code note.Code, pattern string, args ...any) { job.Notes.Add(g.Notef(code, pattern, args...)) }
	left := note.SetAside
	if g.HasFloods() {
		left = note.LeftOut
	}
	if err := usable(g); levels == nil || err != nil {
		if levels != nil {
			report(left, "left out of the drought maps: %v", err)
		}
		return nil
	}
	rules := drought.UsualRules()
	if g.Daily != nil {
		rules.StartMonth = cmp.Or(start, drought.WettestMonth(g.Daily.First, g.Daily.M3S))
	}
	sites := map[int]site{}
	for _, percent := range levels {
		s := site{id: g.ID, at: *g.Place(), areaKM2: g.AreaKM2}
		series, err := g.Droughts(percent, rules)
		if err == nil {
			s.Analysis, err = drought.Analyse(series)
		}
		if err != nil {
			report(note.LeftOut, "left out of the Q%d drought maps: %v", percent, err)
			continue
		}
		for _, n := range append(series.Doubts(), s.Notes...) {
			report(n.Code, "Q%d droughts: %s", percent, n.Text)
		}
		sites[percent] = s
	}
	if len(sites) > 0 {
		report(note.Used, "for its droughts, in years that start in %s", rules.StartMonth)
	} else if left == note.SetAside {
		report(left, "no level gives a drought frequency")
	}
	return sites
}

func usable(g river.Gauge) error {
	if g.Regulated() {
		return note.Errorf("its river is regulated")
	}
	return g.CheckMappable()
}

// depthRungs are round depths, from well below the gauges' deficits to above them all.
func depthRungs(sites []site) (rungs []float64) {
	const mostRungs = 15
	low, high := math.Inf(1), 0.0
	for _, s := range sites {
		rare := s.depthMM(float64(slices.Max(returnPeriods)))
		low, high = min(low, rare/20), max(high, rare)
	}
	for decade := int(math.Floor(math.Log10(max(low, high/1e4)))); len(rungs) < mostRungs; decade++ {
		for _, round := range []float64{1, 2, 5} {
			if rungs = append(rungs, float64(output.Round(round*math.Pow10(decade)))); rungs[len(rungs)-1] > high {
				return rungs
			}
		}
	}
	return rungs
}

// One gauge shows no variation, so this much is assumed, on the kriged scale.
const loneSD = 0.5

// builder makes ladders of its sites, and collects the fits that they still need.
type builder struct {
	sites []site
	fits  []func(context.Context) error
}

// amount is the ladder of a quantity that is zero or more, and never falls.
func (b *builder) amount(rungs []float64, value func(site, float64) float64) *ladder {
	var greatest []float64
	for _, s := range b.sites {
		greatest = append(greatest, value(s, slices.Max(rungs)))
	}
	greatest = slices.DeleteFunc(greatest, math.IsNaN)
	slices.Sort(greatest)
	// Small beside the values, yet not so small that a zero is an outlier in logarithms.
	return b.fill(&ladder{Rungs: rungs, Order: 1, Offset: cmp.Or(greatest[len(greatest)/2]/20, 1)}, value)
}

func (b *builder) chance(rungs []float64, order int, value func(site, float64) float64) *ladder {
	return b.fill(&ladder{Rungs: rungs, Order: order}, value)
}

func (b *builder) fill(l *ladder, value func(site, float64) float64) *ladder {
	l.Models = make([]*layer.Kriged, len(l.Rungs))
	for k, rung := range l.Rungs {
		var samples []kriging.Sample
		for _, s := range b.sites {
			if v := value(s, rung); !math.IsNaN(v) {
				samples = append(samples, kriging.Sample{At: s.at, Name: s.id, Value: l.forward(v)})
			}
		}
		b.fits = append(b.fits, func(ctx context.Context) (err error) {
			// One family and the same gauges for every rung keep neighbouring rungs alike.
			opt := kriging.Options{Transform: kriging.TransformNone, Model: "exponential", KeepOutliers: true}
			if len(samples) == 1 {
				opt.Model, opt.Variogram = "", &kriging.Variogram{Model: "nugget", Nugget: loneSD * loneSD}
			}
			l.Models[k], err = layer.Krige(ctx, samples, opt)
			return err
		})
	}
	return l
}

// mask limits the default one to the hull of the basins, each taken as a disc of its area.
func mask(job *mapping.Job, sites []site) (geo.MaskSpec, error) {
	const leastRadiusKM = 15
	radii := map[orb.Point]float64{}
	for _, s := range sites {
		radii[s.at] = max(radii[s.at], math.Sqrt(s.areaKM2/math.Pi), leastRadiusKM)
	}
	centres := slices.SortedFunc(maps.Keys(radii), func(a, b orb.Point) int { return slices.Compare(a[:], b[:]) })
	spec, err := job.Mask.Spec(centres)
	if spec.Outline == nil && job.Mask.ReachKM == 0 {
		spec.Outline = orb.MultiPolygon{{mapping.Hull(centres, func(p orb.Point) float64 { return radii[p] })}}
	}
	return spec, err
}
