package cli

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/chart"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/output"
)

type fitCommand struct {
	Output         string      `short:"o" placeholder:"FILE" help:"Draw the probability plot, as .svg or .png."`
	ReturnPeriod   []float64   `placeholder:"YEARS" help:"Return periods, as in 10,100. Default: ten, from 2 to 10000."`
	Distribution   string      `placeholder:"NAME" help:"Design with this family, family/estimator or pair number, as in gev, gumbel/ml or 14. Default: the least standard error."`
	IntervalFactor string      `group:"Rainfall" enum:",fixed,by-duration,none" default:"" placeholder:"KIND" help:"Correction for gauges read once a day: fixed (1.13), by-duration or none. Default: fixed for rain files, else none."`
	Ratio          *float64    `name:"ratio-1h-24h" group:"Rainfall" placeholder:"R" help:"The 1-hour depth over the 24-hour depth; adds empirical depths under a day."`
	Format         formatFlag  `embed:""`
	Series         seriesFlags `embed:""`
}

func (fitCommand) Help() string {
	return "Rain files are in mm and get the fixed-interval factor. Any other column is fitted as it is, unless " +
		"--interval-factor says that it holds 1-day rain maxima in mm.\n\n" +
		"Example:\n\n\tisoyeta fit maxima.csv --station 25115 --return-period 10,100 -o plot.svg"
}

// maxSeries bounds the time of the mixed Gumbel, which grows with the square of the length.
const maxSeries = 2000

// fitResult's lists of quantiles and depths follow ReturnPeriods.
type fitResult struct {
	Series        *annualSeries     `json:"series"`
	ReturnPeriods []float64         `json:"return_periods"`
	Statistics    frequency.Moments `json:"statistics"`
	Tests         frequency.Tests   `json:"tests"`
	Fits          []fitQuantiles    `json:"fits"`
	GEVConvention string            `json:"gev_convention"`
	Best          int               `json:"best"`
	Design        designValues      `json:"design"`
	Table         *depthTable       `json:"hpdt,omitempty"`
	Short         *shortDepths      `json:"under_a_day,omitempty"`
	Warnings      []string          `json:"warnings"`
}

type fitQuantiles struct {
	frequency.Fit
	Quantiles []output.Number `json:"uncorrected_quantiles,omitempty"`
}

type designValues struct {
	Pair   int             `json:"pair"`
	Factor float64         `json:"interval_factor"` // already in Values
	Values []output.Number `json:"values"`
}

// depthTable is the Hp-d-T table, with a row per duration from 1 day.
type depthTable struct {
	ReturnPeriods []float64      `json:"return_periods"`
	Pairs         []int          `json:"pairs"`
	Factors       []float64      `json:"interval_factors"` // already in MM
	MM            rainfall.Table `json:"depth_mm"`
}

// shortDepths are those of each formula as published, which need not return its own inputs.
type shortDepths struct {
	Empirical    bool                 `json:"empirical"`
	Ratio        float64              `json:"ratio_1h_24h"`
	Rows         []shortRow           `json:"depths"`
	Regression   rainfall.Regression  `json:"regression"`
	RegressionOf rainfall.ShortMethod `json:"regression_of"`
}

type shortRow struct {
	Method  rainfall.ShortMethod `json:"method"`
	Minutes float64              `json:"minutes"`
	MM      []output.Number      `json:"depth_mm"` // null outside the formula's range
}

func (cmd *fitCommand) Run(c *console) error {
	if err := cmd.check(); err != nil {
		return err
	}
	s, err := cmd.Series.read()
	if err != nil {
		return err
	}
	r, err := cmd.analyse(s)
	c.warn(s.warnings...)
	if err != nil {
		return err
	}
	r.Warnings = append([]string{}, s.warnings...)
	if err := c.writeChart(cmd.Output, cmd.plot(r)); err != nil {
		return err
	}
	switch cmd.Format.Format {
	case "json":
		return printJSON(c.out, r)
	case "csv":
		return r.longTable().writeCSV(c.out)
	}
	return r.writeText(c.out, cmd.title(s))
}

func (cmd *fitCommand) check() error {
	if len(cmd.ReturnPeriod) == 0 {
		cmd.ReturnPeriod = rainfall.ReturnPeriods()
	}
	if err := checkReturnPeriods(cmd.ReturnPeriod); err != nil {
		return err
	}
	if cmd.Ratio != nil {
		if _, err := rainfall.ShortFraction(rainfall.LogLogMethod, *cmd.Ratio, 60); err != nil {
			return usageError("--ratio-1h-24h: " + err.Error())
		}
	}
	return keepInputs(cmd.Output, cmd.Series.Path)
}

func (cmd *fitCommand) analyse(s *annualSeries) (*fitResult, error) {
	factor := rainfall.Factor(cmd.IntervalFactor)
	switch {
	case len(s.Values) > maxSeries:
		return nil, fmt.Errorf("%s has %d values; a series holds one a year, and at most %d", cmd.Series.Path, len(s.Values), maxSeries)
	case s.flow && (cmd.Ratio != nil || factor != "" && factor != rainfall.NoFactor):
		return nil, usageError(fmt.Sprintf("column %q holds flows; --interval-factor and --ratio-1h-24h are for rain", s.Column))
	case s.Days == 0 && factor != "" && (factor != rainfall.NoFactor || cmd.Ratio != nil):
		s.Days = 1
	}
	if cmd.Ratio != nil && s.Days != 1 {
		return nil, usageError("--ratio-1h-24h needs 1-day rain maxima; if a plain column holds them, say so with --interval-factor")
	}
	a := frequency.Analyse(s.Values)
	fit, err := cmd.choose(a.Fits)
	if err != nil {
		return nil, err
	}
	r := &fitResult{
		Series: s, ReturnPeriods: cmd.ReturnPeriod, Statistics: a.Statistics, Tests: a.Tests,
		GEVConvention: frequency.GEVConvention, Best: a.Best, Design: designValues{Pair: fit.Pair, Factor: 1},
	}
	for _, f := range a.Fits {
		row := fitQuantiles{Fit: f}
		if f.Applicable() {
			row.Quantiles = r.atPeriods(f.AtReturnPeriod)
		}
		r.Fits = append(r.Fits, row)
	}
	if s.Days > 0 {
		r.Design.Factor = factor.For(s.Days)
	}
	design := func(T float64) float64 { return r.Design.Factor * fit.AtReturnPeriod(T) }
	r.Design.Values = r.atPeriods(design)
	r.doubt(fit)
	if len(s.durations()) > 1 {
		if r.Table, err = cmd.depthTable(s, factor); err != nil {
			s.warnf("no Hp-d-T table: %v", err)
		}
	}
	if cmd.Ratio != nil {
		return r, r.addShort(*cmd.Ratio, design)
	}
	return r, nil
}

func (r *fitResult) atPeriods(value func(T float64) float64) []output.Number {
	values := make([]output.Number, len(r.ReturnPeriods))
	for i, T := range r.ReturnPeriods {
		values[i] = output.Number(value(T))
	}
	return values
}

func pairName(f frequency.Fit) string { return string(f.Family) + "/" + f.Estimator }

// choose takes the best of the fits that --distribution allows.
func (cmd *fitCommand) choose(fits []frequency.Fit) (frequency.Fit, error) {
	name := strings.ReplaceAll(strings.ToLower(cmd.Distribution), "-", "_")
	allowed := slices.DeleteFunc(slices.Clone(fits), func(f frequency.Fit) bool {
		return !slices.Contains([]string{"", string(f.Family), pairName(f), fmt.Sprint(f.Pair)}, name)
	})
	if len(allowed) == 0 {
		var names []string
		for _, f := range fits {
			names = append(names, pairName(f))
		}
		return frequency.Fit{}, usageError(fmt.Sprintf("--distribution: %q is not a number from 1 to %d, nor one of these or its family: %s",
			cmd.Distribution, len(fits), strings.Join(names, ", ")))
	}
	fit, ok := frequency.Best(allowed)
	if !ok {
		return fit, fmt.Errorf("%s: cannot fit %s: %s", cmd.Series.Path, cmp.Or(name, "any distribution"), allowed[0].NotApplicable)
	}
	return fit, nil
}

// doubt warns of what weakens the design values.
func (r *fitResult) doubt(fit frequency.Fit) {
	s, n := r.Series, r.Statistics.N
	if n < rainfall.MinYears {
		s.warnf("only %d values; a design needs at least %d years", n, rainfall.MinYears)
	}
	if r.Tests.NotApplicable == "" && !r.Tests.Homogeneous {
		s.warnf("the series is not homogeneous; look for a trend or a change of gauge")
	}
	if r.Tests.NotApplicable == "" && !r.Tests.Independent {
		s.warnf("the values are not independent by Anderson's test")
	}
	if slices.Contains(s.Values, 0) {
		s.warnf("an annual maximum is zero; if it stands for a gap, remove it")
	}
	for _, flag := range fit.Flags {
		s.warnf("%s: %s", pairName(fit), flag)
	}
	if longest := frequency.LongestSupported(n); slices.Max(r.ReturnPeriods) > longest {
		s.warnf("return periods above %g years are far extrapolations from %d years of record", longest, n)
	}
	if largest := slices.Max(s.Values); fit.Distribution.CDF(largest) > 1-1e-4 {
		s.warnf("%s puts the largest observed value, %g, beyond 10,000 years", pairName(fit), largest)
	}
}

func (cmd *fitCommand) depthTable(s *annualSeries, factor rainfall.Factor) (*depthTable, error) {
	oneDay, err := cmd.choose(frequency.FitAll(rainfall.Series(s.maxima, 1)))
	if err != nil {
		return nil, fmt.Errorf("1-day maxima: %w", err)
	}
	built, err := rainfall.BuildTable(s.maxima, oneDay, rainfall.TableOptions{Factor: factor})
	if err != nil {
		return nil, err
	}
	for _, w := range built.Warnings {
		s.warnf("Hp-d-T table: %s", w)
	}
	t := &depthTable{ReturnPeriods: rainfall.ReturnPeriods(), Pairs: built.Pairs, MM: built.Table}
	for i := range built.Table {
		t.Factors = append(t.Factors, factor.For(i+1))
	}
	return t, nil
}

// addShort derives depths under a day from the 24-hour design depths.
func (r *fitResult) addShort(ratio float64, day func(T float64) float64) error {
	hour, growth := ratio*day(10), day(100)/day(10)
	chen, chenErr := rainfall.NewChen(ratio)
	depth := func(method rainfall.ShortMethod, minutes, T float64) float64 {
		mm, err := rainfall.LogLog(day(T), rainfall.LogLogExponent(ratio, 1), minutes), error(nil)
		switch method {
		case rainfall.ChenMethod:
			mm, err = chen.Depth(hour, growth, minutes, T)
		case rainfall.BellMethod:
			mm, err = rainfall.Bell(hour, 10, minutes, T)
		}
		if err != nil {
			return float64(output.NoData())
		}
		return mm
	}
	methods := []rainfall.ShortMethod{rainfall.ChenMethod, rainfall.BellMethod, rainfall.LogLogMethod}
	r.Short = &shortDepths{Empirical: true, Ratio: ratio, RegressionOf: rainfall.ChenMethod}
	if chenErr != nil {
		r.Series.warnf("left out: %v", chenErr)
		methods, r.Short.RegressionOf = methods[1:], rainfall.LogLogMethod
	} else if ratio < rainfall.ChenDoubtfulRatio {
		r.Series.warnf("Chen's formula is unreliable below a ratio of %g", rainfall.ChenDoubtfulRatio)
	}
	durations := []float64{5, 10, 15, 30, 60, 120, 180, 360, 720, 1440}
	for _, method := range methods {
		for _, minutes := range durations {
			mm := r.atPeriods(func(T float64) float64 { return depth(method, minutes, T) })
			if slices.ContainsFunc(mm, output.Number.Known) {
				r.Short.Rows = append(r.Short.Rows, shortRow{method, minutes, mm})
			}
		}
	}
	var cells []rainfall.Cell
	for _, minutes := range durations {
		for _, T := range []float64{2, 5, 10, 20, 50, 100} {
			cells = append(cells, rainfall.Cell{Days: minutes / 1440, ReturnPeriod: T, MM: depth(r.Short.RegressionOf, minutes, T)})
		}
	}
	var err error
	r.Short.Regression, err = rainfall.EstimateRegression(cells)
	return err
}

func (cmd *fitCommand) title(s *annualSeries) string {
	place := filepath.Base(cmd.Series.Path)
	if s.Station != "" {
		place = "Station " + s.Station
	}
	if s.Days > 0 {
		return fmt.Sprintf("%s: annual maxima of %d-day rain, mm", place, s.Days)
	}
	return place + ": " + s.Column
}

// plot shows the design fit and the best of three other families.
func (cmd *fitCommand) plot(r *fitResult) chart.Chart {
	shown := []frequency.Fit{r.Fits[r.Design.Pair-1].Fit}
	for _, f := range slices.SortedStableFunc(slices.Values(r.Fits), func(a, b fitQuantiles) int { return cmp.Compare(a.StandardError, b.StandardError) }) {
		if f.Applicable() && len(shown) < 4 && !slices.ContainsFunc(shown, func(o frequency.Fit) bool { return o.Family == f.Family }) {
			shown = append(shown, f.Fit)
		}
	}
	label := r.Series.Column
	if r.Series.Days > 0 {
		label = "Depth (mm), without the fixed-interval factor"
	}
	return chart.Probability(cmd.title(r.Series), label, r.Series.Values, shown, locale.English)
}
