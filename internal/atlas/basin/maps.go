package basin

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/atlas/rainmap"
	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
	"github.com/isoyeta/isoyeta/internal/hydro/storm"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
)

const usualPeriod = 100 // years

// FromMaps answers with the rainfall of an atlas over the basin's outline.
func FromMaps(ctx context.Context, maps *rainmap.Maps, in Input, given map[string]string, lang locale.Lang) (*Answer, error) {
	d, err := newDraft(in, given, lang)
	if err != nil {
		return nil, err
	}
	d.minutes, d.method = cmp.Or(d.minutes, minutesPerDay), cmp.Or(d.method, "surface")
	if d.periods == nil {
		d.periods = []float64{usualPeriod}
	}
	ofRain := layer.Only(rainmap.ArealParameters(), given)
	q, err := maps.Ask(ofRain)
	if err != nil {
		return nil, err
	}
	ofRain["duration"] = rainfall.FormatDuration(d.minutes)
	if _, err := maps.Ask(ofRain); err != nil {
		return nil, err
	}
	blocks, err := d.chooseStep(q.Minutes()[0])
	if err != nil {
		return nil, err
	}
	rows, periods := merged(q.Minutes(), []float64{d.minutes}), merged(rainfall.ReturnPeriods(), d.periods)
	needed := []float64{d.minutes}
	for k := 1; k < blocks && float64(k)*d.step < minutesPerDay; k++ {
		needed = append(needed, float64(k)*d.step)
	}
	q = q.Including(needed, periods)
	areal, err := q.Over(ctx, in.Outline.footprint)
	if err != nil {
		return nil, err
	}
	if d.reportCover(areal.Covered); areal.Covered == 0 {
		return d.Answer, nil
	}
	shown := func(depths rainmap.Depths) [][]output.Number {
		var kept rainmap.Depths
		for _, minutes := range rows {
			kept = append(kept, depths[slices.Index(q.Minutes(), minutes)])
		}
		return d.reduced(kept)
	}
	d.Hpdt = &Hpdt{newTable(rows, periods, shown(areal.Mean)), shown(areal.Lower), shown(areal.Upper)}
	d.Thiessen = &Thiessen{shown(areal.Thiessen), areal.Stations}
	depths := areal.Mean
	if d.method == "thiessen" {
		depths = areal.Thiessen
	}
	err = d.design(blocks, func(period float64) storm.Curve {
		c := storm.Curve{Minutes: q.Minutes()}
		for _, row := range depths {
			c.MM = append(c.MM, row[slices.Index(periods, period)])
		}
		return c
	})
	d.Notes.Add(areal.Warnings.In("hpdt")...)
	return d.Answer, err
}

func merged(a, b []float64) []float64 {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}

func (d *draft) reportCover(share float64) {
	const nearlyAll = 0.995 // two coastlines differ by less
	if d.Covered = output.Round(share); share >= nearlyAll {
		return
	}
	if share == 0 {
		d.Notes.Addf(note.NoAnswer, "None of the basin is covered: it is at sea or outside the area of the rain records.")
		return
	}
	d.Notes.Addf(note.Extrapolated, "The rainfall maps cover only %.1f%% of the basin. The mean of the surface is that part's, and stands for the whole; Thiessen weights stretch the nearest gauges over the rest.",
		math.Max(0.1, 100*share))
}

func newTable(minutes, periods []float64, value [][]output.Number) rainmap.Table {
	t := rainmap.Table{Unit: "mm", ReturnPeriods: periods, Value: value}
	for _, m := range minutes {
		t.Durations = append(t.Durations, rainfall.FormatDuration(m))
	}
	return t
}

// reduced applies the areal reduction, and rounds as a point's table does.
func (d *draft) reduced(depths rainmap.Depths) [][]output.Number {
	table := make([][]output.Number, len(depths))
	for i, row := range depths {
		for _, mm := range row {
			table[i] = append(table[i], output.Round(mm*d.reduction))
		}
	}
	return table
}
