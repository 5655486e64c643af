package rainmap

import (
	"context"
	"errors"

	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
	"github.com/isoyeta/isoyeta/internal/note"
)

// makeTables gives each station the shape of its own table, by the thesis's method.
func (b *builder) makeTables(ctx context.Context) error {
	failures := make([]error, len(b.Stations))
	err := b.job.Each(ctx, "station tables", len(b.Stations), func(i int) {
		table, err := b.table(i)
		if err != nil {
			failures[i] = note.Errorf("station %s: %v", b.Stations[i].ID, err)
		}
		b.Stations[i].setShape(table)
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
	built, err := b.thesisTable(s, b.screened[i].Years, b.fits[i])
	if err != nil {
		return nil, err
	}
	s.Pair = built.Pairs[0]
	b.found[i].Add(built.Notes...)
	return built.Table, nil
}

// thesisTable fits a station's complete years in its region's family. The fits are those of its 1-day maxima.
func (d *Data) thesisTable(s *station, years []rainfall.Year, fits []frequency.Fit) (rainfall.Built, error) {
	fit, ok := frequency.BestOf(fits, d.Regions[s.Region-1].Family)
	if !ok {
		fit, _ = frequency.Best(fits)
	}
	return rainfall.BuildTable(years, fit, rainfall.TableOptions{Factor: d.Factor, PowerLaw: d.PowerLaw})
}

// poolShapes chooses the bandwidth by the cells that every station has, up to 100 years.
func (b *builder) poolShapes(ctx context.Context) error {
	var design []func(*station) float64
	for c := range b.shortest() * periodCount {
		if c%periodCount <= column100 {
			design = append(design, cellOf(1+c/periodCount, c%periodCount))
		}
	}
	b.BandwidthKM = chooseBandwidth(b.Stations, design...)
	return b.borrow(ctx)
}
