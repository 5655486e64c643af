// Package river gathers what a build's flow files and station lists say of each river gauge.
package river

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
	"github.com/isoyeta/isoyeta/internal/records"
	"github.com/isoyeta/isoyeta/internal/records/flowfile"
)

// Input names the flow files and settles what they leave open.
type Input struct {
	Paths        []string
	Unit, Column string
}

// Gauge is all that is known of one gauge. It has some flow, but may lack a position or an area.
type Gauge struct {
	flowfile.Record
	DailyMeans bool // the peaks are daily means, which instantaneous peaks exceed
}

// Largest returns the largest of the record flood and the peaks, if any is above zero.
func (g Gauge) Largest() (flowfile.Peak, bool) {
	var best flowfile.Peak
	if g.RecordFlood != nil {
		best = *g.RecordFlood
	}
	for _, p := range g.Peaks {
		if p.M3S > best.M3S || p.M3S == best.M3S && best.Year == 0 {
			best = p
		}
	}
	return best, best.M3S > 0
}

// Read returns the gauges that have flow, sorted by id. The order of the paths does not matter.
func Read(ctx context.Context, job *mapping.Job, in Input) ([]Gauge, error) {
	files, err := readFiles(ctx, job, in)
	if err != nil {
		return nil, err
	}
	byKey := map[string][]flowfile.Record{}
	var firstErr error
	for _, f := range files {
		if f.err != nil {
			if err := job.Skip(f.name, f.err); err != nil {
				return nil, err
			}
			firstErr = cmp.Or(firstErr, f.err)
		}
		job.Report.Notes(f.notes)
		for _, rec := range f.records {
			key := records.StationKey(rec.ID)
			byKey[key] = append(byKey[key], rec)
		}
	}
	addListed(job, in, byKey)
	var gauges []Gauge
	flowless := map[string][]string{}
	for _, key := range slices.Sorted(maps.Keys(byKey)) {
		if parts := byKey[key]; slices.ContainsFunc(parts, flowfile.Record.HasFlow) {
			gauges = append(gauges, join(job, parts))
		} else {
			flowless[parts[0].Source] = append(flowless[parts[0].Source], parts[0].ID)
		}
	}
	for _, file := range slices.Sorted(maps.Keys(flowless)) {
		job.Report.Add(mapping.Entry{Status: mapping.SetAside, File: file, Reason: "no file gives a flow for these gauges: " + list(flowless[file])})
	}
	if len(gauges) == 0 && firstErr != nil {
		return nil, firstErr
	} else if len(gauges) == 0 && len(in.Paths) > 0 {
		return nil, errors.New("the flow files hold no floods, peaks, quantiles, droughts or daily flows")
	}
	slices.SortFunc(gauges, func(a, b Gauge) int { return cmp.Compare(a.ID, b.ID) })
	return gauges, nil
}

// addListed adds what only a list of river gauges says: centroids, flags and thresholds. The catalogue has
// the rest, and has reported the lists' faults; a list of rain stations need not be one of gauges.
func addListed(job *mapping.Job, in Input, byKey map[string][]flowfile.Record) {
	for _, path := range job.Lists {
		data, _ := job.Read(path)
		listed, notes, _ := flowfile.Describe(path, data, flowfile.Options{PointOptions: job.Points, Unit: in.Unit})
		job.Report.Notes(notes)
		for _, rec := range listed {
			if key := records.StationKey(rec.ID); byKey[key] != nil {
				byKey[key] = append(byKey[key], flowfile.Record{Station: records.NewStation(rec.ID, path), Centroid: rec.Centroid, Flags: rec.Flags, Thresholds: rec.Thresholds})
			}
		}
	}
}

type parsedFile struct {
	name    string
	records []flowfile.Record
	notes   []records.Note
	err     error
}

// readFiles parses every file once and returns them in order of name.
func readFiles(ctx context.Context, job *mapping.Job, in Input) ([]parsedFile, error) {
	opt := flowfile.Options{PointOptions: job.Points, Unit: in.Unit, Column: in.Column}
	if err := opt.Check(); err != nil {
		return nil, err
	}
	var files []parsedFile
	total := records.Count(job.Files, in.Paths)
	err := records.Walk(job.Files, in.Paths, func(file records.File) error {
		f := parsedFile{name: file.Name, err: file.Err}
		if f.err == nil {
			f.records, f.notes, f.err = flowfile.Read(file.Name, file.Data, opt)
		}
		files = append(files, f)
		job.Step("reading flows", len(files), total)
		if job.Strict && f.err != nil {
			return f.err
		}
		return ctx.Err()
	})
	slices.SortStableFunc(files, func(a, b parsedFile) int { return cmp.Compare(a.name, b.name) })
	return files, err
}

// list names the first few items and counts the rest.
func list[T any](items []T) string {
	const most = 20
	var names []string
	for _, item := range items[:min(len(items), most)] {
		names = append(names, fmt.Sprint(item))
	}
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(items)-most)
	}
	return strings.Join(names, ", ")
}
