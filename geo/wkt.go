package geo

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/isoyeta/isoyeta/internal/note"
)

// ParseWKT reads the text of a .prj file: version 1 of well-known text, in the ESRI or
// the OGC dialect. It takes lon/lat, Web Mercator, and any transverse Mercator, Lambert
// conformal conic or Albers projection in any unit of length. The parameters decide, not
// an EPSG code. Another projection, or a datum apart from WGS 84, is an error that names it.
func ParseWKT(text string) (CRS, error) {
	text = strings.Trim(text, "\ufeff\x00\x1a \t\r\n")
	if strings.HasPrefix(strings.ToUpper(text), "EPSG:") {
		return ParseCRS(text)
	}
	root, _, err := scanWKT(text, 0)
	if err != nil {
		return CRS{}, note.Errorf("%.40q is not a CRS in well-known text: %v", text, err)
	}
	if root.keyword == "COMPD_CS" && len(root.children) > 0 {
		root = root.children[0] // the second is for heights
	}
	crs, err := root.crs()
	if err != nil {
		return CRS{}, note.Errorf("the CRS %.80q %v: reproject the data to WGS 84 (EPSG:4326) first", root.name(), err)
	}
	return crs, nil
}

// wktNode is KEYWORD[values and children]. The zero value stands for an absent one.
type wktNode struct {
	keyword  string
	values   []string
	children []wktNode
}

func scanWKT(text string, depth int) (n wktNode, rest string, err error) {
	const maxDepth = 16
	open := strings.IndexAny(text, "[(")
	if open < 0 || depth > maxDepth {
		return n, "", note.Errorf("its brackets are not as expected")
	}
	n.keyword, rest = strings.ToUpper(strings.TrimSpace(text[:open])), text[open+1:]
	for {
		rest = strings.TrimLeft(rest, ", \t\r\n")
		switch end := strings.IndexAny(rest, `,[]()"`); {
		case end < 0:
			return n, "", note.Errorf("it is cut short")
		case end == 0 && (rest[0] == ']' || rest[0] == ')'):
			return n, rest[1:], nil
		case end == 0 && rest[0] == '"':
			var value string
			value, rest, _ = strings.Cut(rest[1:], `"`)
			n.values = append(n.values, value)
		case rest[end] == '[' || rest[end] == '(':
			var child wktNode
			if child, rest, err = scanWKT(rest, depth+1); err != nil {
				return n, "", err
			}
			n.children = append(n.children, child)
		default:
			n.values, rest = append(n.values, strings.TrimSpace(rest[:end])), rest[end:]
		}
	}
}

func (n wktNode) child(keyword string) wktNode {
	if i := slices.IndexFunc(n.children, func(c wktNode) bool { return c.keyword == keyword }); i >= 0 {
		return n.children[i]
	}
	return wktNode{}
}

func (n wktNode) name() string {
	if len(n.values) == 0 {
		return ""
	}
	return n.values[0]
}

// key is the name in lower case without separators, on which the dialects agree.
func (n wktNode) key() string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, n.name())
}

// number gives a value, or NaN.
func (n wktNode) number(i int) float64 {
	if i < len(n.values) {
		if v, err := strconv.ParseFloat(n.values[i], 64); err == nil && finite(v) {
			return v
		}
	}
	return math.NaN()
}

func (n wktNode) crs() (CRS, error) {
	switch n.keyword {
	case "GEOGCS":
		_, err := n.ellipsoid()
		return LonLat(), err
	case "PROJCS":
	case "LOCAL_CS":
		return CRS{}, note.Errorf("is a local one, with no place on the Earth")
	default:
		return CRS{}, note.Errorf("is given as %.20q, where GEOGCS or PROJCS is needed", n.keyword)
	}
	metres := n.child("UNIT").number(1)
	if !(metres > 0) {
		return CRS{}, note.Errorf("has no unit of length")
	}
	// The OGC dialect tells Web Mercator from the ellipsoid's Mercator by name only.
	if kind, name := n.child("PROJECTION").key(), n.key(); strings.Contains(kind, "mercator") && !strings.Contains(kind, "transverse") &&
		(kind == "mercatorauxiliarysphere" || strings.Contains(name, "pseudomercator") || strings.Contains(name, "webmercator")) {
		moved := slices.ContainsFunc(n.children, func(c wktNode) bool {
			return c.keyword == "PARAMETER" && c.number(1) != 0 && (c.key() != "scalefactor" || c.number(1) != 1)
		})
		if !moved && metres == 1 && n.child("GEOGCS").child("DATUM").child("SPHEROID").number(1) == wgs84Ellipsoid.a {
			return WebMercator(), nil
		}
	}
	e, err := n.child("GEOGCS").ellipsoid()
	if err != nil {
		return CRS{}, err
	}
	e.a /= metres // so that the projection gives the file's unit
	p, err := n.projection(e)
	return CRS{label: fmt.Sprintf("%.80q", n.name()), projection: p}, err
}

// offsetDatums have the ellipsoid of WGS 84 or GRS 80, but the EPSG dataset shifts them by 10 m or more.
var offsetDatums = []string{"ggrs", "greek", "israel", "kudams", "kuwaitutility", "vietnam", "vn2000", "ouvea", "cyprus", "cgrs"}

// ellipsoid gives that of a GEOGCS, if its degrees may be taken as those of WGS 84.
func (n wktNode) ellipsoid() (ellipsoid, error) {
	const maxShiftMetres = 5
	datum := n.child("DATUM")
	spheroid, shift := datum.child("SPHEROID"), datum.child("TOWGS84")
	e := ellipsoid{spheroid.number(1), spheroid.number(2)}
	switch {
	case !finite(e.a + e.inverseF):
		return e, note.Errorf("has no datum")
	case math.Abs(e.a-grs80.a) > 1 || math.Abs(e.inverseF-grs80.inverseF) > 1e-3,
		math.Hypot(math.Hypot(shift.number(0), shift.number(1)), shift.number(2)) > maxShiftMetres,
		slices.ContainsFunc(offsetDatums, func(name string) bool { return strings.Contains(datum.key(), name) }):
		return e, note.Errorf("is on the datum %.80q, which needs a shift that is not built in", datum.name())
	case math.Abs(n.child("PRIMEM").number(1)) > 0:
		return e, note.Errorf("counts longitude from %.80q", n.child("PRIMEM").name())
	case math.Abs(n.child("UNIT").number(1)/radians-1) > 1e-4:
		return e, note.Errorf("has angles in %.80q", n.child("UNIT").name())
	}
	return e, nil
}

var wktMethods = map[string]method{
	"transversemercator": transverseMercator, "gausskruger": transverseMercator,
	"lambertconformalconic": lambert, "lambertconformalconic1sp": lambert, "lambertconformalconic2sp": lambert,
	"albers": albers, "albersconicequalarea": albers, "albersequalarea": albers,
}

// projection reads the method and parameters of a PROJCS.
func (n wktNode) projection(e ellipsoid) (projection, error) {
	kind := n.child("PROJECTION")
	m, known := wktMethods[kind.key()]
	if !known {
		return projection{}, note.Errorf("has the projection %.80q, which is not supported", kind.name())
	}
	unset := math.NaN()
	p := projection{method: m, ellipsoid: e, lon0: unset, lat1: unset, lat2: unset, scale: 1}
	parameters := map[string]*float64{
		"falseeasting": &p.east0, "falsenorthing": &p.north0, "scalefactor": &p.scale,
		"centralmeridian": &p.lon0, "longitudeofcenter": &p.lon0, "longitudeoforigin": &p.lon0,
		"latitudeoforigin": &p.lat0, "latitudeofcenter": &p.lat0, "centralparallel": &p.lat0,
		"standardparallel1": &p.lat1, "standardparallel2": &p.lat2,
	}
	for _, c := range n.children {
		switch {
		case c.keyword == "AXIS" && slices.ContainsFunc(c.values[min(1, len(c.values)):], func(v string) bool {
			return strings.EqualFold(v, "west") || strings.EqualFold(v, "south")
		}):
			return projection{}, note.Errorf("has an axis that runs west or south")
		case c.keyword != "PARAMETER":
		case parameters[c.key()] == nil || !finite(c.number(1)):
			return projection{}, note.Errorf("has the parameter %.80q, which is unknown or not a number", c.name())
		default:
			*parameters[c.key()] = c.number(1)
		}
	}
	if m == transverseMercator {
		p.lat1, p.lat2 = 0, 0
	} else {
		if math.IsNaN(p.lat1) {
			p.lat1 = p.lat0
		}
		if math.IsNaN(p.lat2) {
			p.lat2 = p.lat1
		}
		p.ellipsoid.a *= p.scale // a conic's scale factor acts as a smaller globe
	}
	steepest := max(math.Abs(p.lat1), math.Abs(p.lat2))
	if !finite(p.lon0) || p.scale <= 0 || math.Abs(p.lat0) > 90 || steepest >= 90 || m != transverseMercator && p.lat1 == -p.lat2 {
		return projection{}, note.Errorf("has missing or impossible parameters")
	}
	return p, nil
}
