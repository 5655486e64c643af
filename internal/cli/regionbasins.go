package cli

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/network/river"
	"github.com/isoyeta/isoyeta/internal/records"
)

// regionBasins are the gauged basins and the ungauged one, as a region of floods or of droughts knows them.
type regionBasins struct {
	Gauges   []*regionGauge `json:"gauges"` // all that were read
	Warnings []string       `json:"warnings"`

	descriptors river.Descriptors
	site        map[string]float64 // descriptors of the ungauged basin
}

func (r *regionBasins) warnf(format string, args ...any) {
	if w := fmt.Sprintf(format, args...); !slices.Contains(r.Warnings, w) {
		r.Warnings = append(r.Warnings, w)
	}
}

func (r *regionBasins) readDescriptors(read *flowRecords) (err error) {
	reported := len(read.job.Report)
	if r.descriptors, err = river.ReadDescriptors(read.job, slices.DeleteFunc(read.files, func(path string) bool { return path == "-" })); err != nil {
		return err
	}
	for _, w := range read.job.Report[reported:].Warnings() {
		r.warnf("%s", w)
	}
	return nil
}

// readSite interprets --area and --site.
func (r *regionBasins) readSite(area *float64, pairs []string) error {
	r.site = map[string]float64{}
	if area != nil {
		r.site[river.AreaDescriptor] = *area
	}
	for _, pair := range pairs {
		name, text, _ := strings.Cut(pair, "=")
		v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil || !(math.Abs(v) < 1e12) {
			return usageError(fmt.Sprintf("--site takes COLUMN=NUMBER with a decimal point, not %q", pair))
		}
		if name, err = r.descriptor("--site", name); err != nil {
			return err
		}
		if _, twice := r.site[name]; twice {
			return usageError(fmt.Sprintf("the site's %s is given twice", name))
		}
		r.site[name] = v
	}
	if km2, given := r.site[river.AreaDescriptor]; given && !(km2 > 0 && km2 <= 1e7) {
		return usageError(fmt.Sprintf("--area must be above 0 and at most 10 million km², not %g", km2))
	}
	return nil
}

// gauge finds a gauge by its id or, failing that, by a name that only it has.
func (r *regionBasins) gauge(flag, name string) (*regionGauge, error) {
	key := records.StationKey(name)
	found := regionFilter(r.Gauges, func(g *regionGauge) bool { return records.StationKey(g.ID) == key })
	if len(found) == 0 && key != "" {
		found = regionFilter(r.Gauges, func(g *regionGauge) bool { return records.StationKey(g.Name) == key })
	}
	if len(found) > 1 {
		return nil, usageError(fmt.Sprintf("%s: %q is the name of gauges %s; give an id", flag, name, printable(regionList(regionIDs(found)))))
	} else if len(found) == 0 {
		return nil, usageError(fmt.Sprintf("%s: there is no gauge %q among %s", flag, name, printable(regionList(regionIDs(r.Gauges)))))
	}
	return found[0], nil
}

func (r *regionBasins) gaugeSet(flag string, names []string) (map[*regionGauge]bool, error) {
	set := map[*regionGauge]bool{}
	for _, name := range names {
		g, err := r.gauge(flag, name)
		if err != nil {
			return nil, err
		}
		set[g] = true
	}
	return set, nil
}

// descriptor checks the name that a flag gives.
func (r *regionBasins) descriptor(flag, name string) (string, error) {
	if found, ok := r.descriptors.Find(name); ok {
		return found, nil
	} else if name == river.AreaDescriptor { // a record's own file may give it
		return name, nil
	}
	if len(r.descriptors.Names()) == 0 {
		return "", usageError(fmt.Sprintf("%s: no file has a descriptor %q; give a list of gauges with --stations", flag, name))
	}
	return "", usageError(fmt.Sprintf("%s: there is no descriptor %q among %s", flag, name, printable(strings.Join(r.descriptors.Names(), ", "))))
}

// column returns a descriptor's values, and the gauges that lack it.
func (r *regionBasins) column(name string, of []*regionGauge) (c regional.Column, lacking []string) {
	c.Name = name
	for _, g := range of {
		v := r.descriptors.Value(g.ID, name)
		if name == river.AreaDescriptor {
			v = float64(g.AreaKM2)
		}
		if c.Values = append(c.Values, v); math.IsNaN(v) {
			lacking = append(lacking, g.ID)
		}
	}
	return c, lacking
}

// columns returns the descriptors that a flag names, which every gauge must have.
func (r *regionBasins) columns(flag string, names []string, of []*regionGauge) (columns []regional.Column, err error) {
	for _, name := range names {
		if name, err = r.descriptor(flag, name); err != nil {
			return nil, err
		}
		c, lacking := r.column(name, of)
		if lacking != nil {
			return nil, usageError(printable(fmt.Sprintf("%s: %s is unknown at %s; fill it in, or use --exclude", flag, name, regionList(lacking))))
		}
		if slices.ContainsFunc(columns, func(held regional.Column) bool { return held.Name == name }) {
			return nil, usageError(fmt.Sprintf("%s names %q twice", flag, name))
		}
		columns = append(columns, c)
	}
	return columns, nil
}

func (r *regionBasins) siteValues(names []string) (x []float64, missing []string) {
	for _, name := range names {
		v, given := r.site[name]
		if x = append(x, v); !given {
			missing = append(missing, name)
		}
	}
	return x, missing
}

// candidates are the descriptors of --predictors or, without it, the usual ones that every gauge has.
func (r *regionBasins) candidates(named []string, of []*regionGauge, usual func(name string) bool) ([]regional.Column, error) {
	columns, err := r.columns("--predictors", named, of)
	if named == nil {
		others := slices.DeleteFunc(r.descriptors.Names(), func(name string) bool { return name == river.AreaDescriptor || !usual(name) })
		for _, name := range append([]string{river.AreaDescriptor}, others...) {
			if c, lacking := r.column(name, of); lacking == nil {
				columns = append(columns, c)
			} else if len(lacking) < len(of) {
				r.warnf("the regressions leave out %s, which is unknown at %s", name, regionList(lacking))
			}
		}
	}
	return slices.DeleteFunc(columns, func(c regional.Column) bool {
		same := slices.Min(c.Values) == slices.Max(c.Values)
		if same {
			r.warnf("the regressions leave out %s, which is the same at every gauge", c.Name)
		}
		return same
	}), err
}
