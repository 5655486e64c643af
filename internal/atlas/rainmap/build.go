package rainmap

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/network/rain"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/kriging"
)

// Input names the records and says how station tables are made.
type Input struct {
	rain.Input
	Tables rainfall.TableOptions
}

// Screening and pooling compare every pair of stations.
const maxStations = 10_000

// Build screens the records and maps them. Without paths it returns nil.
func Build(ctx context.Context, job *mapping.Job, in Input) (*Data, error) {
	if len(in.Paths) == 0 {
		return nil, nil
	}
	screened, err := rain.Stations(ctx, &job.Intake, in.Input)
	if err != nil {
		return nil, err
	}
	return mapStations(ctx, job, screened, in.Tables)
}

// builder holds the stations while their tables are made. Its slices run parallel to Stations.
type builder struct {
	*Data
	job      *mapping.Job
	options  rainfall.TableOptions
	found    []note.List // since the screening
	screened []rain.Station
	fits     [][]frequency.Fit // of the 1-day maxima; nil without a series
}

func mapStations(ctx context.Context, job *mapping.Job, screened []rain.Station, opt rainfall.TableOptions) (*Data, error) {
	b := &builder{Data: &Data{Factor: opt.Factor}, job: job, options: opt}
	for _, s := range screened {
		if err := b.admit(s); err != nil {
			job.Notes.Add(note.SetAside.Because(err).At(s.Source).About(note.Station, s.ID))
		}
	}
	if len(b.Stations) == 0 {
		return nil, note.Errorf("no rain station is usable: each needs a position and 10 complete years")
	}
	if len(b.Stations) > maxStations {
		return nil, note.Errorf("%d rain stations is over the limit of %d", len(b.Stations), maxStations)
	}
	for _, stage := range []func(context.Context) error{b.fitSeries, b.krige, b.findRegions, b.makeTables, b.poolShapes, b.boundShapes} {
		if err := stage(ctx); err != nil {
			return nil, err
		}
	}
	b.report()
	return b.Data, nil
}

func (b *builder) admit(from rain.Station) error {
	s := station{
		ID: from.ID, Name: from.Name, At: from.At, Elevation: output.Number(from.Elevation), Ratio: output.Number(from.Ratio1h24h),
		Years: from.RecordYears, Mean: from.Mean, Cv: from.Cv, Basis: basisDerived,
	}
	for _, year := range from.Years {
		s.Series = append(append(s.Series, float64(year.Year)), year.MM[:]...)
		s.Basis = basisSeries
	}
	if from.Table != nil {
		s.Basis = basisTable
		if math.IsNaN(s.Mean) || math.IsNaN(s.Cv) {
			s.Mean, s.Cv = gumbelMoments(from.Table)
		}
	}
	if !(s.Mean > 0 && s.Cv > 0) {
		return note.Errorf("its maxima have no positive mean and spread")
	}
	if s.Basis == basisDerived {
		if _, err := rainfall.GumbelTable(s.Mean, s.Cv, b.Factor); err != nil {
			return err
		}
	}
	b.Stations, b.screened = append(b.Stations, s), append(b.screened, from)
	return nil
}

// gumbelMoments recovers the mean and Cv of the gauge's readings from a finished table's
// 2- and 20-year depths, which include the fixed-interval factor.
func gumbelMoments(t rainfall.Table) (mean, cv float64) {
	mean, sd := frequency.GumbelThrough(2, t.At(hydro.Day, 2), 20, t.At(hydro.Day, 20)).Moments()
	return mean / rainfall.FixedIntervalFactor, sd / mean
}

func (b *builder) fitSeries(ctx context.Context) error {
	b.fits, b.found = make([][]frequency.Fit, len(b.Stations)), make([]note.List, len(b.Stations))
	return b.job.Each(ctx, "fitting distributions", len(b.Stations), func(i int) {
		if b.screened[i].Years == nil {
			return
		}
		analysis := frequency.Analyse(rainfall.Series(b.screened[i].Years, 1))
		b.fits[i] = analysis.Fits
		b.found[i] = analysis.Tests.Doubts()
	})
}

// cvVariance is n times the variance of ln Cv in a sample of n Gumbel values:
// (kurtosis − 1)/4 + Cv² − skewness·Cv.
func cvVariance(cv float64) float64 { return 1.1 + cv*cv - 1.14*cv }

// Fewer stations than this, each with its sampling error, cannot tell variogram models apart.
const stationsToChooseModel = 50

// krige maps the index and the Cv, each station with its sampling error.
func (b *builder) krige(ctx context.Context) (err error) {
	b.job.Step("kriging", 0, 2)
	var means, cvs []kriging.Sample
	for _, s := range b.Stations {
		means = append(means, kriging.Sample{At: s.At, Name: s.ID, Value: s.Mean, ErrorSD: s.Mean * s.Cv / math.Sqrt(s.years())})
		cvs = append(cvs, kriging.Sample{At: s.At, Name: s.ID, Value: s.Cv, ErrorSD: s.Cv * math.Sqrt(cvVariance(s.Cv)/s.years())})
	}
	inLogs := kriging.Options{Transform: kriging.TransformLog}
	if len(b.Stations) < stationsToChooseModel {
		inLogs.Model = "exponential"
	}
	if b.Index, err = layer.Krige(ctx, means, inLogs); err != nil {
		return note.Errorf("kriging the mean maximum: %v", err)
	}
	b.job.Step("kriging", 1, 2)
	if b.Cv, err = layer.Krige(ctx, cvs, inLogs); err != nil {
		return note.Errorf("kriging the Cv: %v", err)
	}
	b.job.Step("kriging", 2, 2)
	b.Mask, err = b.job.Mask.Spec(places(b.Stations))
	return err
}

// makeTables gives each station the shape of its own table.
func (b *builder) makeTables(ctx context.Context) error {
	failures := make([]error, len(b.Stations))
	err := b.job.Each(ctx, "station tables", len(b.Stations), func(i int) {
		s := &b.Stations[i]
		table, err := b.table(i)
		if err != nil {
			failures[i] = note.Errorf("station %s: %v", s.ID, err)
		}
		s.OwnDays = len(table)
		for _, row := range table {
			for _, depth := range row {
				s.Shape = append(s.Shape, math.Log(depth/s.Mean))
			}
		}
	})
	return errors.Join(err, errors.Join(failures...))
}

func (b *builder) table(i int) (rainfall.Table, error) {
	s := &b.Stations[i]
	switch s.Basis {
	case basisTable:
		return b.screened[i].Table, nil
	case basisDerived:
		return rainfall.GumbelTable(s.Mean, s.Cv, b.Factor)
	}
	fit, ok := frequency.BestOf(b.fits[i], b.Regions[s.Region-1].Family)
	if !ok {
		fit, _ = frequency.Best(b.fits[i])
	}
	built, err := rainfall.BuildTable(b.screened[i].Years, fit, b.options)
	if err != nil {
		return nil, err
	}
	s.Pair = built.Pairs[0]
	b.found[i].Add(built.Notes...)
	return built.Table, nil
}

func (b *builder) report() {
	for i := range b.Stations {
		s, from := &b.Stations[i], b.screened[i]
		basis := map[string]locale.Text{
			basisSeries:  locale.T("%d years of maxima, region %d", s.Years, s.Region),
			basisTable:   locale.T("a finished table, taken to include the fixed-interval factor"),
			basisDerived: locale.T("a Gumbel curve derived from its mean and Cv"),
		}[s.Basis]
		for _, n := range slices.Concat(note.List{note.Used.Of(locale.Join("; ", basis, from.Gaps))}, b.found[i]) {
			b.job.Notes.Add(n.At(from.Source).About(note.Station, s.ID))
		}
		s.Flags = slices.Concat(from.Notes, b.found[i]).Texts() // screening has reported its own
	}
	b.job.Kriged("", meanID, b.Index)
	b.job.Kriged("", cvID, b.Cv)
	b.job.Notes.Add(note.Used.Notef("%d stations in %d regions; durations to %d days; shapes pooled with a bandwidth of %g km",
		len(b.Stations), len(b.Regions), b.Days, b.BandwidthKM).About(note.Layer, hpdtID))
}
