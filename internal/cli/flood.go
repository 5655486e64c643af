package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
	"github.com/isoyeta/isoyeta/internal/demo"
	"github.com/isoyeta/isoyeta/internal/network/river"
)

type floodCommand struct {
	Region floodRegionCommand `cmd:"" help:"Test a region's gauges for homogeneity and fit its growth curve and equations."`
	Site   floodSiteCommand   `cmd:"" help:"Give the regional design hydrograph of an ungauged site."`
	Gauge  floodGaugeCommand  `cmd:"" help:"Give one gauge's design hydrographs by five techniques."`
}

func (floodCommand) Help() string {
	return "Example:\n\n\tisoyeta flood region maxima.csv --stations gauges.csv\n\tisoyeta flood gauge daily.csv --return-period 100"
}

// flowFlags say how to read river-gauge records.
type flowFlags struct {
	Stations   []string   `group:"Reading flows" sep:"none" placeholder:"FILE" help:"A list of gauges with their positions, drainage areas and other basin descriptors."`
	FlowUnit   string     `group:"Reading flows" enum:",m3s,cfs" default:"" placeholder:"UNIT" help:"m3s or cfs, where a file does not say."`
	FlowColumn string     `group:"Reading flows" placeholder:"COLUMN" help:"The column of flow, if it cannot be told."`
	Points     pointFlags `embed:""`
}

// flowRecords is what flowFlags read.
type flowRecords struct {
	gauges   []river.Gauge
	job      *mapping.Job // reads the user's files, or the demo's
	files    []string     // every input, records and lists alike
	warnings []string
}

// read gathers the gauges of the files or, without any, of one of the demo's networks.
func (f flowFlags) read(c *console, paths []string, standIn demo.Network) (*flowRecords, error) {
	opt, err := f.Points.options()
	if err != nil {
		return nil, err
	}
	r := &flowRecords{job: &mapping.Job{Points: opt, Strict: true}}
	if len(paths) == 0 {
		if f.Stations != nil {
			return nil, usageError("--stations describes gauges; give the files of their records too")
		}
		r.job.Files, paths, r.warnings = demo.Files(), standIn.Paths, []string{"no file was given, so these are " + standIn.Title + ". " + demo.Notice().EN}
	}
	r.files = slices.Concat(paths, f.Stations)
	if err := r.job.ReadStations(f.Stations); err != nil {
		return nil, err
	}
	if r.gauges, err = river.Read(c.ctx, r.job, river.Input{Paths: paths, Unit: f.FlowUnit, Column: f.FlowColumn}); err != nil {
		return nil, err
	}
	remarks := slices.DeleteFunc(slices.Clone(r.job.Report), func(e mapping.Entry) bool {
		return strings.HasPrefix(e.Reason, "marked ") || strings.HasPrefix(e.Reason, "no position is given") ||
			strings.HasPrefix(e.Reason, "the list gives no positions") || strings.HasPrefix(e.Reason, `positions come from columns "centroid`)
	})
	r.warnings = append(r.warnings, remarks.Warnings()...)
	return r, nil
}

const allDailyMeansNote = "Flows are daily means. Instantaneous peaks are higher, most of all in small basins."

// dailyMeansNote says what kind of flow the gauges' peaks are.
func dailyMeansNote(all []river.Gauge) string {
	daily := 0
	for _, g := range all {
		if g.DailyMeans {
			daily++
		}
	}
	switch daily {
	case 0:
		return "The files do not mark these flows as daily means. If they are, instantaneous peaks are higher."
	case len(all):
		return allDailyMeansNote
	}
	return fmt.Sprintf("Flows are daily means at %d of the %d gauges. Instantaneous peaks are higher, most of all in small basins.", daily, len(all))
}

type returnPeriodFlag struct {
	ReturnPeriod []float64 `placeholder:"YEARS" help:"Return periods, as in 10,100."`
}

// periods returns the checked return periods in rising order, or the usual ones.
func (f returnPeriodFlag) periods(usual ...float64) ([]float64, error) {
	if len(f.ReturnPeriod) == 0 {
		return usual, nil
	}
	if err := checkReturnPeriods(f.ReturnPeriod); err != nil {
		return nil, err
	}
	return slices.Compact(slices.Sorted(slices.Values(f.ReturnPeriod))), nil
}
