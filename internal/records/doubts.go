package records

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
)

// slip is a usual mistake in writing a position, and how to undo it.
type slip struct {
	cause string
	undo  func(orb.Point) orb.Point
}

var slips = []slip{
	{"the longitude has the wrong sign (west is negative)", func(p orb.Point) orb.Point { return orb.Point{-p[0], p[1]} }},
	{"longitude and latitude are swapped", func(p orb.Point) orb.Point { return orb.Point{p[1], p[0]} }},
	{"the latitude has the wrong sign (south is negative)", func(p orb.Point) orb.Point { return orb.Point{p[0], -p[1]} }},
}

// noteDoubts warns of positions that are possible but probably mistaken. It changes none.
func (p *Points) noteDoubts() {
	p.noteStrays()
	p.noteSexagesimal()
}

// noteStrays names the sites far from the rest that one slip would put among them.
func (p *Points) noteStrays() {
	if len(p.Sites) < 4 {
		return
	}
	median := func(of func(orb.Point) float64) float64 {
		values := make([]float64, len(p.Sites))
		for i, site := range p.Sites {
			values[i] = of(site.At)
		}
		slices.Sort(values)
		return values[len(values)/2]
	}
	centre := orb.Point{median(orb.Point.Lon), median(orb.Point.Lat)}
	distance := func(at orb.Point) float64 { return geo.Distance(at, centre) }
	near := 4*median(distance) + 100 // km
	strays := make([]tally, len(slips)+1)
	far, explained := 0, 0
	for _, site := range p.Sites {
		if distance(site.At) < 2*near {
			continue
		}
		far++
		kind := slices.IndexFunc(slips, func(s slip) bool { return onEarth(s.undo(site.At)) && distance(s.undo(site.At)) < near })
		if kind < 0 && (site.At[0] == 0 || site.At[1] == 0 || site.At[0] == site.At[1]) {
			kind = len(slips)
		}
		if kind >= 0 {
			explained++
			strays[kind].add(site.Row.Line, fmt.Sprintf("%s at (%.8g, %.8g) lies %.0f km from the others", p.label(site.ID), site.At[0], site.At[1], distance(site.At)))
		}
	}
	if explained*2 < far { // a network that is simply wide
		return
	}
	for kind, rows := range strays {
		cause := "one coordinate is missing or copied from the other"
		if kind < len(slips) {
			cause = slips[kind].cause
		}
		p.Notes = rows.report(p.Notes, p.Table, rows.example+"; probably "+cause)
	}
}

// noteSexagesimal warns of 24.3015 written for 24°30'15". Decimals of true degrees
// reach .60 four times in ten, so twelve independent ones all below it have odds of 1 in 460.
func (p *Points) noteSexagesimal() {
	const enough = 12
	tenths, minutes, seconds := map[[2]int]bool{}, map[int]bool{}, map[int]bool{}
	secondsFit, wide := true, 0
	for k := range 2 {
		low, high := math.Inf(1), math.Inf(-1)
		own := map[[2]int]bool{}
		for _, site := range p.Sites {
			v := math.Abs(site.At[k])
			digits := int(math.Floor(v*1e4 + 1e-6))
			if digits%10000 >= 6000 {
				return
			}
			low, high = min(low, v), max(high, v)
			own[[2]int{k, digits / 1000}], minutes[digits/100%100], seconds[digits%100] = true, true, true
			secondsFit = secondsFit && digits%100 < 60
		}
		if high-low > 0.6 { // a network within one degree may miss .60 to .99 honestly
			wide++
			for bin := range own {
				tenths[bin] = true
			}
		}
	}
	if wide > 0 && len(tenths) >= enough && len(minutes) > 6 || secondsFit && len(seconds) >= enough {
		first := p.Sites[0]
		p.Notes = append(p.Notes, p.Table.notef(first.Row.Line, "no coordinate has decimals of .60 or more, so (%.8g, %.8g) and the rest may be degrees.minutes, "+
			"up to 44 km off; if so, convert them or write them like 24°30'15\"", first.At[0], first.At[1]))
	}
}
