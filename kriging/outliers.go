package kriging

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/kriging/internal/kdtree"
)

// Outlier is a sample that [Fit] left out of the model.
type Outlier struct {
	Index    int // among the samples that were given
	Sample   Sample
	Expected float64 // there, from the other samples
}

// Outliers returns the samples that were left out, in their order.
func (m *Model) Outliers() []Outlier { return slices.Clone(m.choice.Outliers) }

// Suspects are found with no model, by how far they miss their neighbours' median. A model fitted without them then judges them.
const (
	leastSitesToScreen = 8
	screenNeighbours   = 6
	suspectMisses      = 3.5 // times the usual miss
	suspectSpreads     = 1.5 // times the spread of all the values
	loneMisses         = 1.3 // times the next largest miss

	grossMisses  = 4 // times the kriging sd
	skewedMisses = 6 // the same, for a high amount that would not be gross in logarithms
	grossRatio   = 3 // for amounts: a summit may get twice its valley's rain

	// With this share of zeros the values are of something that comes in patches, and have no logarithms.
	patchyShare     = 0.1
	leastWetToJudge = 20
	// More than this share of suspects, or of negative values, belong to the field.
	strayShare = 0.05
)

// fitRobustly fits the samples without their gross outliers.
func fitRobustly(ctx context.Context, samples []Sample, opt Options) (*Model, error) {
	out := strayNegatives(samples)
	strays := out != nil
	if !strays {
		out = suspects(samples, opt.Planar)
	}
	m, err := fitWithout(ctx, samples, out, opt)
	if err != nil || out == nil {
		return m, err
	}
	outliers := m.judge(samples, out, strays)
	if len(outliers) < len(out) {
		out = out[:0]
		for _, o := range outliers {
			out = append(out, o.Index)
		}
		if m, err = fitWithout(ctx, samples, out, opt); err != nil {
			return nil, err
		}
	}
	m.choice.Outliers = outliers
	m.choice.warnOfOutliers(samples, strays)
	return m, nil
}

// strayNegatives finds a few negative values among amounts, which are known by their many zeros.
func strayNegatives(samples []Sample) (negative []int) {
	for i, s := range samples {
		if s.Value < 0 {
			negative = append(negative, i)
		}
	}
	zeros := countZeros(samples)
	if n := float64(len(samples)); !patchy(samples) || zeros < 3*len(negative) || float64(len(negative)) > max(1, strayShare*n) {
		return nil
	}
	return negative
}

func countZeros(samples []Sample) (zeros int) {
	for _, s := range samples {
		if s.Value == 0 {
			zeros++
		}
	}
	return zeros
}

func patchy(samples []Sample) bool {
	zeros := countZeros(samples)
	return zeros > 1 && float64(zeros) >= patchyShare*float64(len(samples))
}

// suspects finds the samples that are far from their neighbours' median. Amounts, which are never negative, are compared
// in logarithms. That misses a wild one where many are near zero, so one that stands alone in square roots is suspect too.
func suspects(samples []Sample, planar bool) (found []int) {
	if len(samples) < leastSitesToScreen {
		return nil
	}
	frame := frameAround(samples, planar)
	tree := kdtree.New(frame.placeAll(samples))
	values, around, near := make([]float64, len(samples)), make([]float64, len(samples)), make([]float64, 0, screenNeighbours)
	for i, s := range samples {
		near = near[:0]
		for _, j := range tree.Nearest(i, screenNeighbours) {
			near = append(near, samples[j].Value)
		}
		values[i], around[i] = s.Value, median(near)
	}
	if lowestValue(samples) < 0 {
		return farFrom(values, around, 0)
	}
	if !patchy(samples) {
		offset := median(slices.Clone(values)) / 100 // gives a zero a logarithm
		log := func(x float64) float64 { return math.Log(x + offset) }
		found = farFrom(mapped(values, log), mapped(around, log), math.Log(grossRatio))
	}
	misses := floats.SubTo(make([]float64, len(values)), mapped(values, math.Sqrt), mapped(around, math.Sqrt))
	top := floats.MaxIdx(misses)
	miss := misses[top]
	if misses[top] = 0; miss > loneMisses*floats.Max(misses) && values[top] > grossRatio*around[top] && !slices.Contains(found, top) {
		found = append(found, top)
		slices.Sort(found)
	}
	return found
}

func mapped(values []float64, f func(float64) float64) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = f(v)
	}
	return out
}

// farFrom returns the few values that miss those around them by far more than the rest do, and by over some least.
func farFrom(values, around []float64, least float64) (found []int) {
	misses := floats.SubTo(make([]float64, len(values)), values, around)
	least = max(least, suspectMisses*robustSD(misses), suspectSpreads*robustSD(values))
	for i, miss := range misses {
		if math.Abs(miss) > least {
			found = append(found, i)
		}
	}
	if float64(len(found)) > max(2, strayShare*float64(len(values))) {
		return nil
	}
	return found
}

// median sorts the values.
func median(values []float64) float64 {
	slices.Sort(values)
	return (values[len(values)/2] + values[(len(values)-1)/2]) / 2
}

// robustSD is the median absolute deviation, scaled to a normal law's sd.
func robustSD(values []float64) float64 {
	deviations := slices.Clone(values)
	centre := median(deviations)
	for i, v := range deviations {
		deviations[i] = math.Abs(v - centre)
	}
	return 1.4826 * median(deviations)
}

// judge returns those of the samples left out of the model that it does not account for; or all, if they are strays.
func (m *Model) judge(samples []Sample, out []int, strays bool) (outliers []Outlier) {
	for _, i := range out {
		if s := samples[i]; strays || m.isGross(s) {
			outliers = append(outliers, Outlier{i, s, m.At(s.At).Value})
		}
	}
	return outliers
}

func (m *Model) isGross(s Sample) bool {
	mean, variance := m.moments(s.At)
	own := observe([]Sample{s}, m.choice.Transform)
	misses := math.Abs(own.values[0]-mean) / math.Sqrt(variance+own.errorVariance[0])
	if math.IsInf(m.back.floor, -1) || s.Value < 0 { // not amounts; and a negative one has no root or logarithm
		return !(misses <= grossMisses)
	}
	middle := m.back.quantile(mean)
	switch {
	case s.Value <= middle:
		return s.Value*grossRatio < middle && misses > grossMisses
	case patchy(m.network.samples) && len(m.network.samples)-countZeros(m.network.samples) < leastWetToJudge: // too few are wet to show how wet one can be
		return false
	}
	inLogs := math.Log(s.Value/middle) / math.Log(m.back.quantile(mean+math.Sqrt(variance))/middle)
	return s.Value > grossRatio*middle && (misses > skewedMisses || misses > grossMisses && inLogs > grossMisses)
}

func (c *choice) warnOfOutliers(samples []Sample, strays bool) {
	var names []locale.Text
	for _, o := range c.Outliers {
		names = append(names, locale.T("%s (%s, against %s)", label(samples, o.Index), formatNumber(o.Sample.Value, 6), formatNumber(o.Expected, 3)))
	}
	switch {
	case names == nil:
	case strays:
		c.warn("left out as negative among amounts that are otherwise 0 or more: %s", locale.List(names))
	default:
		c.warn("left out as far from what the other stations give there: %s", locale.List(names))
	}
}

// withOutliers puts something for each outlier back among those of the samples in the model.
func withOutliers[T any](kept []T, outliers []Outlier, of func(Outlier) T) []T {
	all := make([]T, 0, len(kept)+len(outliers))
	for _, o := range outliers {
		before := o.Index - len(all)
		all, kept = append(append(all, kept[:before]...), of(o)), kept[before:]
	}
	return append(all, kept...)
}

// checkOutliers refuses stored outliers that could not have been among some kept samples.
func checkOutliers(outliers []Outlier, kept int) bool {
	previous := -1
	for k, o := range outliers {
		if o.Index <= previous || o.Index > kept+k {
			return false
		}
		previous = o.Index
	}
	return true
}
