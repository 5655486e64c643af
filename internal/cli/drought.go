package cli

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"time"

	"github.com/isoyeta/isoyeta/internal/demo"
	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/network/river"
	"github.com/isoyeta/isoyeta/internal/records"
)

type droughtCommand struct {
	Paths       []string         `arg:"" optional:"" name:"flows" help:"Daily flows or annual tables of droughts. Default: the demo's nine gauges."`
	Level       []int            `placeholder:"PERCENT" help:"Thresholds, by the share of days on which they are reached. Default: 85,90,95."`
	Periods     returnPeriodFlag `embed:""`
	Conditional bool             `help:"Count only the years with a drought, which gives larger values."`
	Output      string           `short:"o" placeholder:"FILE" help:"Draw a chart of what is shown, as .svg or .png."`
	Format      formatFlag       `embed:""`

	Gauge droughtGaugeFlags `embed:""`

	StartMonth   string  `group:"Finding droughts in daily flows" placeholder:"MONTH" help:"The month that starts the year: a name, a number or wettest. Default: January."`
	GapDays      int     `group:"Finding droughts in daily flows" default:"6" help:"Pool runs of low flow that are fewer days apart than this; 0 pools none."`
	SurplusShare float64 `group:"Finding droughts in daily flows" default:"0.1" help:"Pool them only if the surplus between is under this share of the deficit that follows."`
	MinorShare   float64 `group:"Finding droughts in daily flows" default:"0.01" help:"Do not count droughts under this share of their year's largest deficit."`

	Region droughtRegionFlags `embed:""`
	Flows  flowFlags          `embed:""`
}

func (droughtCommand) Help() string {
	return "A drought is a run of days below a threshold such as Q85, the flow reached on 85% of days. For one gauge, gives the deficit, " +
		"duration and timing of each return period, and a synthetic drought. For several, finds their regions and estimates for ungauged basins.\n\n" +
		"Example:\n\n\tisoyeta drought daily.csv --level 85 --start-month wettest\n" +
		"\tisoyeta drought --gauge el_palmito --show synthetic --return-period 10,50 -o droughts.svg\n" +
		"\tisoyeta drought annual.csv --stations gauges.csv"
}

// droughtOptions are the checked flags that a gauge and a region share.
type droughtOptions struct {
	levels      []int     // rising: those of --level, or else all that the gauges have
	periods     []float64 // rising
	rules       drought.Rules
	conditional bool // return periods count only the years with a drought
	format      formatFlag
	output      string // the chart's path, or ""
}

const droughtWettest = "wettest"

func (cmd *droughtCommand) Run(c *console) error {
	o, err := cmd.options()
	if err != nil {
		return err
	}
	read, err := cmd.Flows.read(c, cmd.Paths, demo.Droughts)
	if err != nil {
		return err
	}
	read.warnings = withoutFloodRemarks(read)
	chosen := read.gauges
	if cmd.Gauge.Gauge != "" {
		g, err := findGauge(read.gauges, cmd.Gauge.Gauge)
		if err != nil {
			return err
		}
		chosen, read.warnings = []river.Gauge{g}, gaugeWarnings(read, g)
	}
	if err := cmd.suit(&o, read, chosen); err != nil {
		return err
	}
	if len(chosen) == 1 {
		if !reflect.ValueOf(cmd.Region).IsZero() {
			return usageError("--area, --site, --groups and the other flags of a region need several gauges")
		}
		if len(cmd.Paths) == 0 {
			read.warnings[0] = "no file was given, so this is a gauge of the demo. " + demo.Notice().EN
		}
		return cmd.Gauge.run(c, chosen[0], read.warnings, o)
	}
	if cmd.Gauge != (droughtGaugeFlags{}) {
		_, err := findGauge(chosen, "")
		return fmt.Errorf("--show and --variable are for one gauge, and %w", err)
	}
	return cmd.Region.run(c, read, o)
}

func (cmd *droughtCommand) options() (o droughtOptions, err error) {
	o = droughtOptions{
		levels: slices.Compact(slices.Sorted(slices.Values(cmd.Level))), conditional: cmd.Conditional, format: cmd.Format, output: cmd.Output,
		rules: drought.Rules{GapDays: cmd.GapDays, SurplusShare: cmd.SurplusShare, MinorShare: cmd.MinorShare, StartMonth: time.January},
	}
	if o.periods, err = cmd.Periods.periods(2, 5, 10, 20, 50, 100); err != nil {
		return o, err
	}
	month, monthErr := startMonth(cmd.StartMonth)
	o.rules.StartMonth = cmp.Or(month, time.January)
	switch {
	case slices.ContainsFunc(o.levels, func(level int) bool { return level < 1 || level > 99 }):
		return o, usageError("--level is a percentage of days from 1 to 99, as in 85")
	case monthErr != nil:
		return o, monthErr
	case cmd.GapDays < 0 || cmd.GapDays > 365:
		return o, usageError(fmt.Sprintf("--gap-days must be from 0 to 365, not %d", cmd.GapDays))
	case !(cmd.SurplusShare >= 0 && cmd.SurplusShare <= 1):
		return o, usageError(fmt.Sprintf("--surplus-share must be from 0 to 1, not %g", cmd.SurplusShare))
	case !(cmd.MinorShare >= 0 && cmd.MinorShare <= 1):
		return o, usageError(fmt.Sprintf("--minor-share must be from 0 to 1, not %g", cmd.MinorShare))
	}
	return o, keepInputs(cmd.Output, slices.Concat(cmd.Paths, cmd.Flows.Stations)...)
}

// suit settles the options that depend on the gauges. A region's year starts in the month that is wettest at most of them.
func (cmd *droughtCommand) suit(o *droughtOptions, read *flowRecords, chosen []river.Gauge) error {
	var levels []int
	tabled := false
	var votes [13]int
	for _, g := range chosen {
		levels = append(levels, g.DroughtLevels()...)
		if g.Daily != nil {
			votes[drought.WettestMonth(g.Daily.First, g.Daily.M3S)]++
		} else if g.DroughtYears != nil {
			tabled = true
		}
	}
	if levels == nil {
		return fmt.Errorf("droughts need daily flows or annual tables of deficits, and gauge %s has neither", printable(chosen[0].ID))
	}
	if o.levels == nil {
		o.levels = slices.Compact(slices.Sorted(slices.Values(levels)))
	}
	if tabled && (o.rules != drought.UsualRules() || cmd.StartMonth == droughtWettest) {
		read.warnings = append(read.warnings, "--start-month, --gap-days, --surplus-share and --minor-share apply to daily flows; annual tables are used as they are")
	}
	if most := slices.Max(votes[:]); cmd.StartMonth == droughtWettest && most > 0 {
		o.rules.StartMonth = time.Month(slices.Index(votes[:], most))
	}
	return nil
}

// startMonth reads --start-month. It gives 0 for none, and for the wettest.
func startMonth(text string) (time.Month, error) {
	if text == "" || text == droughtWettest {
		return 0, nil
	}
	month, err := strconv.Atoi(text)
	if err != nil {
		month = records.MonthNumber(text)
	}
	if month < 1 || month > 12 {
		return 0, usageError(fmt.Sprintf("--start-month is %q; it must be a month's name, a number from 1 to 12, or wettest", text))
	}
	return time.Month(month), nil
}
