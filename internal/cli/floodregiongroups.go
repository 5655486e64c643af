package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/records"
)

// regionProposal is a set of gauges that might make a region.
type regionProposal struct {
	Name   string         `json:"name"` // the gauge at its centre, or the group's number
	Gauges []string       `json:"gauges"`
	Test   *regionVerdict `json:"langbein"` // null with too few gauges
}

type regionVerdict struct {
	ChiSquare   float64 `json:"chi_square"`
	Critical    float64 `json:"critical"`
	Homogeneous bool    `json:"homogeneous"`
}

func proposeRegion(name string, among []*regionGauge, members []int) regionProposal {
	var chosen []*regionGauge
	for _, m := range members {
		chosen = append(chosen, among[m])
	}
	p := regionProposal{Name: name, Gauges: regionIDs(chosen)}
	if h, err := regional.Langbein(regionSeries(chosen)); err == nil {
		p.Test = &regionVerdict{h.ChiSquare, h.Critical, h.Homogeneous}
	}
	return p
}

type regionsByDistance struct {
	RadiusKM float64          `json:"radius_km"`
	Regions  []regionProposal `json:"regions"`
}

func (cmd *floodRegionCommand) radius() float64 {
	if cmd.Radius == nil {
		return regional.RadiusKM
	}
	return *cmd.Radius
}

// centre interprets --near; it is nil without it.
func (cmd *floodRegionCommand) centre(r *regionResult) (*orb.Point, error) {
	if cmd.Near == "" {
		return nil, nil
	}
	g, err := r.gauge("--near", cmd.Near)
	if lon, lat, isPair := strings.Cut(cmd.Near, ","); err != nil && isPair {
		x, errX := records.ParseCoordinate(lon, false)
		y, errY := records.ParseCoordinate(lat, true)
		if errX != nil || errY != nil {
			return nil, usageError(fmt.Sprintf("--near takes a gauge, or a longitude and then a latitude as in -108.3,26.7, not %q", cmd.Near))
		}
		return &orb.Point{x, y}, nil
	}
	if err == nil && g.place() == nil {
		err = fmt.Errorf("--near: gauge %q has no position; give it with --stations", g.ID)
	}
	if err != nil {
		return nil, err
	}
	return g.place(), nil
}

// byDistance proposes the region around each gauge, unless --near has chosen one.
func (cmd *floodRegionCommand) byDistance(r *regionResult) error {
	if cmd.Near != "" {
		return nil
	}
	placed := regionFilter(r.used(), func(g *regionGauge) bool { return g.place() != nil })
	if len(placed) == 0 {
		r.Lacking["by_distance"] = "regions by distance need the gauges' positions or basin centroids; give them with --stations"
		return nil
	}
	if lost := regionFilter(r.used(), func(g *regionGauge) bool { return g.place() == nil }); len(lost) > 0 {
		r.warnf("regions by distance leave out the gauges with no position: %s", regionList(regionIDs(lost)))
	}
	var places []orb.Point
	for _, g := range placed {
		places = append(places, *g.place())
	}
	r.ByDistance = &regionsByDistance{RadiusKM: cmd.radius()}
	tested := map[string]regionProposal{}
	for i, g := range placed {
		members := regional.Within(places[i], places, cmd.radius())
		key := fmt.Sprint(members)
		if _, done := tested[key]; !done {
			tested[key] = proposeRegion("", placed, members)
		}
		r.ByDistance.Regions = append(r.ByDistance.Regions, regionProposal{g.ID, tested[key].Gauges, tested[key].Test})
	}
	return nil
}

type regionsByAndrews struct {
	Descriptors []string         `json:"descriptors"`
	Groups      []regionProposal `json:"groups"`
	Basins      []regionMatch    `json:"basins"`
	Site        *regionMatch     `json:"site,omitempty"`

	curves    regional.Andrews
	groups    []regional.Group
	siteCurve regional.Curve
}

type regionMatch struct {
	ID       string    `json:"id"`
	Group    int       `json:"group"`   // from 1
	SEuclid  []float64 `json:"seuclid"` // by group
	Cosine   []float64 `json:"cosine"`
	Doubtful bool      `json:"cosine_disagrees"`
}

func (a *regionsByAndrews) match(id string, c regional.Curve) regionMatch {
	m := regional.Assign(c, a.groups)
	return regionMatch{id, m.Group + 1, m.SEuclid, m.Cosine, m.Doubtful}
}

// byAndrews groups the gauges and, with --group, narrows the region to one group.
func (cmd *floodRegionCommand) byAndrews(r *regionResult) error {
	used := r.used()
	a, err := cmd.groupBasins(r, used)
	if err != nil {
		if cmd.Group != "" || cmd.GroupBy != nil || cmd.Groups != nil {
			return err
		}
		r.Lacking["by_andrews"] = err.Error()
		return nil
	}
	r.ByAndrews = a
	x, missing := r.siteValues(a.Descriptors)
	if missing == nil {
		a.siteCurve = a.curves.CurveOf(x)
		a.Site = new(a.match("site", a.siteCurve))
	}
	if cmd.Group == "" {
		return nil
	}
	chosen, _ := strconv.Atoi(cmd.Group)
	if cmd.Group == "site" {
		if a.Site == nil {
			return usageError("--group site needs these in --site: " + printable(strings.Join(missing, ", ")))
		}
		chosen = a.Site.Group
	}
	if chosen < 1 || chosen > len(a.Groups) {
		return usageError(fmt.Sprintf("--group must be 1 to %d or site, not %q", len(a.Groups), cmd.Group))
	}
	for i, g := range used {
		if !slices.Contains(a.groups[chosen-1].Members, i) {
			g.LeftOut = fmt.Sprintf("not in group %d", chosen)
		}
	}
	return r.checkSize()
}

func (cmd *floodRegionCommand) groupBasins(r *regionResult, used []*regionGauge) (*regionsByAndrews, error) {
	names, n := cmd.GroupBy, 2
	if cmd.Groups != nil {
		n = *cmd.Groups
	}
	var err error
	if names == nil {
		if names, err = cmd.tellingDescriptors(r, used); err != nil {
			return nil, err
		}
	}
	columns, err := r.columns("--group-by", names, used)
	if err != nil {
		return nil, err
	}
	a := &regionsByAndrews{}
	if a.curves, err = regional.NewAndrews(columns); err == nil {
		a.groups, err = a.curves.Groups(n)
	}
	if err != nil {
		return nil, fmt.Errorf("grouping by Andrews curves: %w", err)
	}
	a.Descriptors = a.curves.Descriptors
	for i, group := range a.groups {
		a.Groups = append(a.Groups, proposeRegion(strconv.Itoa(i+1), used, group.Members))
	}
	for i, g := range used {
		a.Basins = append(a.Basins, a.match(g.ID, a.curves.Curves[i]))
	}
	return a, nil
}

// tellingDescriptors are those of the best subset or, with too many candidates for that,
// of the stepwise regression, by falling |t|.
func (cmd *floodRegionCommand) tellingDescriptors(r *regionResult, used []*regionGauge) ([]string, error) {
	data, err := cmd.regressionData(r, used)
	if err != nil {
		return nil, err
	}
	if len(data.x) == 0 {
		return nil, errors.New("grouping by Andrews curves needs basin descriptors; give them as columns of --stations")
	}
	m, err := regional.Select(data.y, data.x, regional.AllSubsets)
	if err != nil {
		m, _ = regional.Select(data.y, data.x, regional.Stepwise)
	}
	if len(m.Predictors) == 0 {
		return nil, errors.New("no descriptor explains the floods, so the Andrews curves need --group-by")
	}
	return data.descriptorsOf(m.ByImportance()), nil
}
