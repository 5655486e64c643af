package cli

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/demo"
	"github.com/isoyeta/isoyeta/internal/hydro/flood"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/network/river"
	"github.com/isoyeta/isoyeta/internal/records"
	"github.com/isoyeta/isoyeta/internal/records/flowfile"
)

type floodGaugeCommand struct {
	Paths     []string         `arg:"" optional:"" name:"record" help:"Daily flows or a table of flood events, and perhaps annual peaks. Default: the demo's San Ignacio."`
	Gauge     string           `placeholder:"ID" help:"The gauge, if the files hold several."`
	Periods   returnPeriodFlag `embed:""`
	Technique []string         `enum:"scaled,selected,reduction,institute,bivariate" placeholder:"NAME" help:"Only these of scaled, selected, reduction, institute and bivariate."`
	Events    bool             `help:"List each year's flood in place of the design floods."`
	Output    string           `short:"o" placeholder:"FILE" help:"Draw the hydrographs or, with --events, peak against volume, as .svg or .png."`
	Format    formatFlag       `embed:""`

	Area          *float64 `group:"The basin" placeholder:"KM2" help:"Drainage area."`
	ChannelLength *float64 `group:"The basin" placeholder:"KM" help:"Length of the main channel, for the reduction curves' triangle."`
	ChannelSlope  *float64 `group:"The basin" placeholder:"M/M" help:"Slope of the main channel, as in 0.01."`
	TimeToPeak    *float64 `group:"The basin" placeholder:"DAYS" help:"Time to peak of the selected and bivariate hydrographs. Default: from the floods."`
	RecessionTime *float64 `group:"The basin" placeholder:"DAYS" help:"Recession time of the bivariate hydrograph. Default: the floods' mean."`

	Law     string `group:"Techniques" placeholder:"NAME" help:"Law of peaks and of d-day flows, as in gumbel, gev or logpearson3. Default: the best fit."`
	Worst   string `group:"Techniques" enum:"peak,volume,both" default:"peak" help:"The worst flood is that of the greatest peak, volume or both."`
	Margins string `group:"Techniques" enum:"gumbel,gev,mixed_gumbel" default:"gumbel" help:"Margins of the bivariate model: gumbel, gev or mixed_gumbel."`
	Days    int    `group:"Techniques" default:"15" help:"Days in the Institute of Engineering's hydrograph."`

	Flows flowFlags `embed:""`
}

func (floodGaugeCommand) Help() string {
	return "Separates each year's largest flood from its base flow, and sets five techniques' design hydrographs side by side, " +
		"by default for 10 and 100 years. Their return periods mean different things; the output says which. CSV holds the ordinates.\n\n" +
		"Example:\n\n\tisoyeta flood gauge daily.csv --channel-length 209 --channel-slope 0.0104 -o floods.svg\n" +
		"\tisoyeta flood gauge events.csv --gauge alamos --technique bivariate --format csv"
}

const demoFloodGauge = "san_ignacio"

// gaugeResult is the JSON document.
type gaugeResult struct {
	ID              string            `json:"gauge_id"`
	Name            string            `json:"name,omitempty"`
	DailyMeans      bool              `json:"daily_means"`
	FlowNote        string            `json:"flow_note"`
	Techniques      []flood.Technique `json:"techniques,omitempty"`
	PeakVolume      *flood.PeakVolume `json:"peak_volume"`
	PeakVolumeLacks string            `json:"peak_volume_lacks,omitempty"`
	Events          []map[string]any  `json:"events"`
	Warnings        []string          `json:"warnings"`

	events  []flood.Event
	periods []float64
}

func (r *gaugeResult) warnf(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

func (cmd *floodGaugeCommand) Run(c *console) error {
	periods, err := cmd.Periods.periods(10, 100)
	if err = cmp.Or(err, cmd.check()); err != nil {
		return err
	}
	read, err := cmd.Flows.read(c, cmd.Paths, demo.Floods)
	if err != nil {
		return err
	}
	g, err := cmd.choose(read.gauges)
	if err != nil {
		return err
	}
	r := &gaugeResult{ID: g.ID, Name: g.Name, Warnings: gaugeWarnings(read, g), Events: []map[string]any{}, periods: periods}
	if len(cmd.Paths) == 0 {
		r.Warnings[0] = "no file was given, so this is a gauge of the demo. " + demo.Notice().EN
	}
	site, err := cmd.site(r, read, g)
	if err == nil {
		r.describe(g, site)
		err = cmd.analyse(r, site)
	}
	if c.warn(r.Warnings...); err != nil {
		return err
	}
	if cmd.Output != "" {
		plot, err := cmd.plot(r)
		if err == nil {
			err = c.writeChart(cmd.Output, plot)
		}
		if err != nil {
			return err
		}
	}
	return cmd.print(c, r)
}

func (cmd *floodGaugeCommand) check() error {
	for _, flag := range []struct {
		name  string
		value *float64
		most  float64
	}{
		{"area", cmd.Area, 1e7}, {"channel-length", cmd.ChannelLength, 7000}, {"channel-slope", cmd.ChannelSlope, 1},
		{"time-to-peak", cmd.TimeToPeak, 365}, {"recession-time", cmd.RecessionTime, 365},
	} {
		if v := flag.value; v != nil && !(*v > 0 && *v <= flag.most) {
			return usageError(fmt.Sprintf("--%s must be above 0 and at most %.0f, not %g; --help gives its unit", flag.name, flag.most, *v))
		}
	}
	if cmd.Days < 2 || cmd.Days > flood.MaxDays {
		return usageError(fmt.Sprintf("--days must be from 2 to %d, not %d", flood.MaxDays, cmd.Days))
	}
	if cmd.Law != "" && !slices.Contains(frequency.Families(), frequency.Family(cmd.Law)) {
		return usageError(fmt.Sprintf("--law is %q; it must be one of %s", cmd.Law, strings.Trim(fmt.Sprint(frequency.Families()), "[]")))
	}
	return keepInputs(cmd.Output, slices.Concat(cmd.Paths, cmd.Flows.Stations)...)
}

func (cmd *floodGaugeCommand) choose(all []river.Gauge) (river.Gauge, error) {
	want := cmd.Gauge
	if len(cmd.Paths) == 0 {
		want = cmp.Or(want, demoFloodGauge)
	} else if want == "" && len(all) == 1 {
		return all[0], nil
	}
	return findGauge(all, want)
}

// findGauge finds a gauge by its id, or else by its name.
func findGauge(all []river.Gauge, want string) (river.Gauge, error) {
	var ids []string
	var named []river.Gauge
	for _, g := range all {
		if want != "" && records.StationKey(g.ID) == records.StationKey(want) {
			return g, nil
		} else if want != "" && records.Fold(g.Name) == records.Fold(want) {
			named = append(named, g)
		}
		ids = append(ids, printable(g.ID))
	}
	if len(named) == 1 {
		return named[0], nil
	}
	const most = 30
	if len(ids) > most {
		ids = append(ids[:most], "…")
	}
	if want == "" {
		return river.Gauge{}, usageError(fmt.Sprintf("the files hold %d gauges; choose one with --gauge: %s", len(all), strings.Join(ids, ", ")))
	}
	return river.Gauge{}, usageError(fmt.Sprintf("no gauge has the id %q; the ids are %s", want, strings.Join(ids, ", ")))
}

// gaugeWarnings leaves out what was said of other gauges.
func gaugeWarnings(read *flowRecords, g river.Gauge) []string {
	others := map[string]bool{}
	for _, e := range read.job.Report {
		others[e.String()] = strings.HasPrefix(e.Subject, "gauge ") && e.Subject != "gauge "+g.ID
	}
	return slices.DeleteFunc(append([]string{}, read.warnings...), func(w string) bool { return others[w] })
}

// site joins the record, the gauge lists and the flags, which come first.
func (cmd *floodGaugeCommand) site(r *gaugeResult, read *flowRecords, g river.Gauge) (flood.Site, error) {
	listed, err := river.ReadDescriptors(read.job, read.files)
	given := func(flag *float64, otherwise float64) float64 {
		if flag != nil {
			return *flag
		}
		return otherwise
	}
	s := flood.Site{
		Events: g.FloodEvents(), Daily: g.DailyFlows(), AreaKM2: given(cmd.Area, g.AreaKM2),
		ChannelKM:    given(cmd.ChannelLength, listed.Value(g.ID, "channel_length_km")),
		ChannelSlope: given(cmd.ChannelSlope, listed.Value(g.ID, "channel_slope")),
		RiseDays:     given(cmd.TimeToPeak, 0), FallDays: given(cmd.RecessionTime, 0),
		Law: frequency.Family(cmd.Law), Margins: frequency.Family(cmd.Margins), Worst: flood.Criterion(cmd.Worst), Days: cmd.Days,
	}
	if s.ChannelSlope > 1 {
		r.warnf("the listed channel_slope of %g is not in m/m, and is set aside", s.ChannelSlope)
		s.ChannelSlope = math.NaN()
	}
	if !g.DailyMeans {
		s.PeakOfYear = map[int]float64{}
	}
	for _, p := range g.Peaks {
		if s.Peaks = append(s.Peaks, p.M3S); !g.DailyMeans {
			s.PeakOfYear[p.Year] = p.M3S
		}
	}
	return s, err
}

// describe says what kind of record this is, and what is wrong with it.
func (r *gaugeResult) describe(g river.Gauge, s flood.Site) {
	r.events, r.DailyMeans, r.FlowNote = s.Events, g.DailyMeans, dailyMeansNote([]river.Gauge{g})
	for _, e := range s.Events {
		r.Events = append(r.Events, gaugeEventJSON(e))
	}
	if g.Events == nil && g.Daily != nil {
		if r.DailyMeans = true; !g.DailyMeans {
			r.FlowNote = "Flows are daily means, which instantaneous peaks exceed. Only the reduction curves use the annual peaks given."
		}
		_, skipped := s.Daily.Events()
		for _, year := range skipped {
			r.warnf("%d gives no flood event, since %s", year.Year, year.Reason)
		}
	}
	if len(s.Events) > 0 {
		highest := slices.MaxFunc(s.Events, func(a, b flood.Event) int { return cmp.Compare(a.TotalM3S, b.TotalM3S) })
		if share := highest.BaseM3S / highest.TotalM3S; share > 1.0/3 {
			r.warnf("%.0f%% of the highest flood (%s m³/s in %d) counts as base flow, as when a flood rises in steps; "+
				"the techniques that leave base flow out will understate this river's floods", 100*share, rounded(highest.TotalM3S), highest.Year)
		}
	}
	if slices.Contains(g.Flags, flowfile.FlagRegulated) {
		r.warnf("the river is regulated, so its floods reflect how dams were run and may not follow a law of chance")
	}
	tests := frequency.Test(s.Peaks)
	if tests.NotApplicable == "" && !tests.Homogeneous {
		r.warnf("the annual peaks fail the tests of homogeneity; look for a dam, a diversion or a change of gauge")
	}
	if tests.NotApplicable == "" && !tests.Independent {
		r.warnf("the annual peaks fail the test of independence, so the record tells less than its length suggests")
	}
}

// analyse fails only if there is nothing to show.
func (cmd *floodGaugeCommand) analyse(r *gaugeResult, s flood.Site) error {
	if relation, err := s.PeakVolume(); err != nil {
		r.PeakVolumeLacks = err.Error()
	} else {
		r.PeakVolume = &relation
	}
	if cmd.Events && len(s.Events) == 0 {
		return fmt.Errorf("gauge %s has no flood events; they come from whole years of daily flows, or from a table of events", printable(r.ID))
	} else if cmd.Events {
		return nil
	}
	r.Techniques = s.Design(r.periods, cmd.Technique...)
	years, lacks := math.MaxInt, ""
	for _, t := range r.Techniques {
		for _, w := range t.Warnings {
			r.warnf("%s: %s", t.ID, w)
		}
		if lacks += "\n  " + t.ID + " " + t.Lacks; len(t.Designs) > 0 {
			years = min(years, t.Years)
		}
	}
	if years == math.MaxInt {
		return fmt.Errorf("the record of gauge %s gives no design flood:%s", printable(r.ID), lacks)
	}
	if limit := frequency.LongestSupported(years); slices.Max(r.periods) > limit {
		r.warnf("%d years of floods say little of return periods beyond %.0f years", years, limit)
	}
	return nil
}
