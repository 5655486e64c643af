package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/hydro/drought/region"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/records"
)

type droughtGrouping struct {
	Source      string         `json:"source"`
	Groups      []droughtGroup `json:"groups"`                // those fitted
	Descriptors []string       `json:"descriptors,omitempty"` // of the Andrews curves
	NoCurves    string         `json:"curves_refused,omitempty"`
	Proposed    []droughtGroup `json:"proposed_by_ward,omitempty"`
	Basins      []droughtMatch `json:"basins,omitempty"`
	Site        *droughtMatch  `json:"site,omitempty"`
	SiteGroup   string         `json:"site_group,omitempty"`

	curves    regional.Andrews
	means     []regional.Group // by fitted group
	siteCurve regional.Curve
}

type droughtGroup struct {
	Name   string   `json:"name"`
	Gauges []string `json:"gauges"`

	members []int
}

// droughtMatch compares a basin's curve with the mean of each fitted group.
type droughtMatch struct {
	ID       string    `json:"id"`
	Nearest  string    `json:"nearest_group"`
	SS       []float64 `json:"ss"`
	CS       []float64 `json:"cs"`
	Doubtful bool      `json:"cs_disagrees"`
}

func (g *droughtGrouping) match(id string, c regional.Curve) droughtMatch {
	m := regional.Assign(c, g.means)
	match := droughtMatch{ID: id, Nearest: g.Groups[m.Group].Name, CS: m.Cosine, Doubtful: m.Doubtful}
	for _, group := range g.means {
		match.SS = append(match.SS, c.SS(group.Mean))
	}
	return match
}

// groupsOf gathers the gauges by their labels, in the order of the names. A gauge without a label is in none.
func (r *droughtRegionResult) groupsOf(labels []string) (groups []droughtGroup) {
	for i, label := range labels {
		if label == "" {
			continue
		}
		at := slices.IndexFunc(groups, func(g droughtGroup) bool { return records.Fold(g.Name) == records.Fold(label) })
		if at < 0 {
			at, groups = len(groups), append(groups, droughtGroup{Name: label})
		}
		groups[at].Gauges, groups[at].members = append(groups[at].Gauges, r.used[i].ID), append(groups[at].members, i)
	}
	slices.SortFunc(groups, func(a, b droughtGroup) int { return cmp.Compare(a.Name, b.Name) })
	return groups
}

// group takes the groups from the list or else from Ward's proposal, and then applies --assign.
func (f droughtRegionFlags) group(r *droughtRegionResult, rules drought.Rules) error {
	g := &r.Grouping
	labels, err := f.propose(r, rules)
	if err != nil {
		return err
	}
	if g.Source = "Ward's proposal"; g.NoCurves != "" {
		g.Source = "all the gauges together"
	}
	if listed, column, err := f.listedGroups(r); err != nil {
		return err
	} else if listed != nil {
		labels, g.Source = listed, "column "+column+" of the gauge list"
	}
	for _, pair := range f.Assign {
		name, label, _ := strings.Cut(pair, "=")
		gauge, err := r.basins.gauge("--assign", name)
		if err != nil {
			return err
		}
		at := slices.Index(r.used, gauge)
		if label = strings.TrimSpace(label); label == "" || at < 0 {
			return usageError(fmt.Sprintf("--assign takes ID=GROUP, for a gauge that is not left out; not %q", pair))
		}
		labels[at] = label
	}
	if f.Assign != nil {
		g.Source += ", changed by --assign"
	}
	for i, label := range labels {
		if label == "" {
			r.basins.warnf("gauge %s is in no group, since its cell in the list is blank; --assign gives it one", r.used[i].ID)
		}
	}
	g.Groups = r.groupsOf(labels)
	if g.NoCurves == "" {
		for _, group := range g.Groups {
			g.means = append(g.means, g.curves.GroupOf(group.members))
		}
		for i, gauge := range r.used {
			g.Basins = append(g.Basins, g.match(gauge.ID, g.curves.Curves[i]))
		}
	}
	return f.placeSite(r)
}

// propose draws the curves and labels each gauge with its group by Ward's method; without curves all are group 1.
func (f droughtRegionFlags) propose(r *droughtRegionResult, rules drought.Rules) ([]string, error) {
	g, labels := &r.Grouping, slices.Repeat([]string{"1"}, len(r.used))
	if g.Descriptors == nil {
		g.Descriptors = r.deficitPredictors(rules)
	}
	if len(g.Descriptors) == 0 {
		g.NoCurves = "no descriptor explains the deficits, so the Andrews curves need --group-by"
		if len(r.Candidates) == 0 {
			g.NoCurves = "the Andrews curves need basin descriptors; give them as columns of --stations"
		}
		if f.Groups != nil && *f.Groups != 1 {
			return nil, usageError("--groups: " + g.NoCurves)
		}
		return labels, nil
	}
	var err error
	if g.curves, err = regional.NewAndrews(r.Transforms.Columns(g.Descriptors, r.of)); err != nil {
		return nil, usageError("--group-by: " + printable(err.Error()))
	}
	groups, err := g.curves.Groups(*cmp.Or(f.Groups, new(2)))
	if err != nil {
		return nil, usageError("--groups: " + err.Error())
	}
	if f.Groups != nil || len(groups[0].Members) >= regional.MinGauges && len(groups[1].Members) >= regional.MinGauges {
		for i, group := range groups {
			for _, member := range group.Members {
				labels[member] = strconv.Itoa(i + 1)
			}
		}
	}
	g.Proposed = r.groupsOf(labels)
	return labels, nil
}

// deficitPredictors are those of the first level that the gauges have, so that
// the groups are the same whichever levels and return periods are asked for.
func (r *droughtRegionResult) deficitPredictors(rules drought.Rules) []string {
	var levels []int
	for _, g := range r.used {
		levels = append(levels, g.source.DroughtLevels()...)
	}
	var gauged []region.Gauge
	for i, g := range r.used {
		if series, err := g.source.Droughts(slices.Min(levels), rules); err == nil {
			gauged = append(gauged, region.Gauge{ID: g.ID, Basin: r.of[i], Series: series})
		}
	}
	return region.NewStudy(gauged, r.Transforms, nil, false).Choose(drought.Deficit, r.Candidates).Ranked
}

// listedGroups reads the column of groups. It gives none if there is none, or --groups asks for Ward's.
func (f droughtRegionFlags) listedGroups(r *droughtRegionResult) (labels []string, column string, err error) {
	columns := []string{"homogeneous_group", "group", "grupo"}
	switch {
	case f.GroupColumn != "" && f.Groups != nil:
		return nil, "", usageError("give --groups or --group-column, not both")
	case f.Groups != nil:
		return nil, "", nil
	case f.GroupColumn != "":
		columns = []string{f.GroupColumn}
		err = usageError(fmt.Sprintf("--group-column: no gauge has a value in a column %q", f.GroupColumn))
	}
	for _, column := range columns {
		labels = nil
		for _, g := range r.used {
			labels = append(labels, strings.TrimSpace(r.basins.descriptors.Text(g.ID, column)))
		}
		if slices.Max(labels) != "" {
			return labels, column, nil
		}
	}
	return nil, "", err
}

func (g *droughtGrouping) names() (names []string) {
	for _, group := range g.Groups {
		names = append(names, group.Name)
	}
	return names
}

func (f droughtRegionFlags) placeSite(r *droughtRegionResult) error {
	g := &r.Grouping
	if r.Site == nil {
		if f.SiteGroup != "" {
			return usageError("--site-group needs the basin's --area or --site")
		}
		return nil
	}
	if z, err := r.Transforms.Of(g.Descriptors, r.Site); err == nil && g.NoCurves == "" {
		g.siteCurve = g.curves.CurveOf(z)
		g.Site = new(g.match("site", g.siteCurve))
	}
	switch names := g.names(); {
	case f.SiteGroup != "":
		at := slices.IndexFunc(names, func(name string) bool { return records.Fold(name) == records.Fold(f.SiteGroup) })
		if at < 0 {
			return usageError(fmt.Sprintf("--site-group: there is no group %q among %s", f.SiteGroup, printable(regionList(names))))
		}
		g.SiteGroup = names[at]
	case len(names) == 1:
		g.SiteGroup = names[0]
	case g.Site != nil:
		if g.SiteGroup = g.Site.Nearest; g.Site.Doubtful {
			r.basins.warnf("the site's curve is nearest to group %s but shaped like another; --site-group chooses", g.SiteGroup)
		}
	default:
		how := "--site-group"
		if _, missing := r.basins.siteValues(g.Descriptors); missing != nil {
			how += ", or " + strings.Join(missing, ", ") + " in --site"
		}
		r.basins.warnf("the site's group is unknown, so it gets the estimates of each; give %s", how)
	}
	return nil
}
