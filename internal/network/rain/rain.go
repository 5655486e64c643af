// Package rain reads a user's rainfall files, joins the records of each
// station and checks them, alone and against their neighbours. Whatever it
// doubts or leaves out goes in the build's report, with the reason.
package rain

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
	"github.com/isoyeta/isoyeta/internal/records"
)

// Input names the rainfall files, folders and archives.
type Input struct {
	Paths  []string
	Unit   string // "mm", "in" or "tenths"; "" leaves it to each file
	Column string // the column of depths; "" finds it
}

// Station is a located station with a series, a mean and Cv, or a finished table.
type Station struct {
	records.Station
	Years       []rainfall.Year // rainfall.MinYears or more, each with a 1-day maximum, or none
	Mean, Cv    float64         // of 1-day maxima, own or published; NaN if there is only a table
	RecordYears int             // 0 if unknown
	Table       rainfall.Table  // a finished one, or nil
	Gaps        string          // what is missing from the record; usual, so not a flag
	Flags       []string
}

// gauge is a station being screened.
type gauge struct {
	Station
	parts      []part // its records, the most trusted first
	daily      rainfall.Daily
	incomplete []int    // years with too few days
	dropped    int      // years removed as copied or falsely dry
	neighbours []*gauge // nearest first
	setAside   string   // the reason, once it is
}

func (g *gauge) flag(format string, args ...any) {
	g.Flags = append(g.Flags, fmt.Sprintf(format, args...))
}

// Stations returns the stations fit for use, sorted by id. It reports their flags
// and everything set aside, but leaves the caller to report each one's use.
func Stations(ctx context.Context, job *mapping.Job, in Input) ([]Station, error) {
	parts, err := read(ctx, job, in)
	if err != nil {
		return nil, err
	}
	where := space{planar: job.Points.CRS.IsPlanar()}
	gauges := join(parts, &job.Catalogue, where)
	if err := job.Each(ctx, "finding annual maxima", len(gauges), func(i int) { gauges[i].gatherSeries() }); err != nil {
		return nil, err
	}

	located := remaining(gauges)
	where.link(located, func(g *gauge) bool { return len(g.Years) > 0 })
	// Every comparison sees the records as read: years are removed only afterwards.
	findings := make([]finding, len(located))
	if err := job.Each(ctx, "comparing neighbours", len(located), func(i int) { findings[i] = located[i].compare() }); err != nil {
		return nil, err
	}
	applyFindings(located, findings, where)
	for _, g := range located {
		g.chooseBasis()
	}

	kept := remaining(located)
	where.link(kept, func(*gauge) bool { return true })
	stations := make([]Station, len(kept))
	for i, g := range kept {
		g.checkMean()
		g.checkCv()
		stations[i] = g.Station
	}
	report(&job.Report, gauges)
	return stations, nil
}

func remaining(gauges []*gauge) []*gauge {
	return slices.DeleteFunc(slices.Clone(gauges), func(g *gauge) bool { return g.setAside != "" })
}

func report(r *mapping.Report, gauges []*gauge) {
	named, used := map[string]bool{}, map[string]bool{}
	var files []string
	for _, g := range gauges {
		entry := mapping.Entry{Status: mapping.Flagged, File: g.Source, Subject: "station " + g.ID}
		for _, entry.Reason = range g.Flags {
			r.Add(entry)
		}
		if g.setAside != "" {
			entry.Status, entry.Reason = mapping.SetAside, g.setAside
			r.Add(entry)
		}
		named[g.Source] = true
		for _, p := range g.parts {
			files = append(files, p.Source)
			used[p.Source] = used[p.Source] || g.setAside == ""
		}
	}
	slices.SortFunc(files, compareFiles)
	for _, file := range slices.Compact(files) {
		switch {
		case named[file]:
		case used[file]:
			r.Add(mapping.Entry{Status: mapping.Used, File: file, Reason: "joined to the same stations' records in other files"})
		default:
			r.Add(mapping.Entry{Status: mapping.SetAside, File: file, Reason: "all its stations were set aside"})
		}
	}
}

// compareFiles goes by a file's own name first, so that its folder seldom matters.
func compareFiles(a, b string) int {
	if order := strings.Compare(filepath.Base(a), filepath.Base(b)); order != 0 {
		return order
	}
	return strings.Compare(a, b)
}

// listYears writes sorted years as "1961, 1970-1974".
func listYears(years []int) string {
	var spans []string
	for i := 0; i < len(years); i++ {
		first := i
		for i+1 < len(years) && years[i+1] <= years[i]+1 {
			i++
		}
		span := strconv.Itoa(years[first])
		if years[i] > years[first] {
			span += "-" + strconv.Itoa(years[i])
		}
		spans = append(spans, span)
	}
	return strings.Join(spans, ", ")
}

// count writes "1 day" or "3 days".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
