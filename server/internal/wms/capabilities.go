package wms

import (
	"bytes"
	"context"
	"image/png"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/server/internal/ows"
	"github.com/isoyeta/isoyeta/server/internal/service"
)

const (
	capabilities111 = "application/vnd.ogc.wms_xml"
	xlinkNamespace  = "http://www.w3.org/1999/xlink"
	mercatorTop     = 85.0511 // degrees north

	doctype111 = `<!DOCTYPE WMT_MS_Capabilities SYSTEM "http://schemas.opengis.net/wms/1.1.1/WMS_MS_Capabilities.dtd">` + "\n"
)

// capabilities describes an atlas in one version and language.
type capabilities struct {
	version
	atlas    *atlas.Atlas
	lang     locale.Lang
	home     string
	endpoint string // ends in ? or &

	knownBoxes map[orb.Bound][]*ows.Element // a layer's presets share its box, which is slow to reproject
}

func (r request) capabilities() error {
	d := capabilities{r.version, r.Atlas, r.Lang(), r.URL(r.c, "/"), r.URL(r.c, "/wms") + ows.LangPrefix(r.Lang()), map[orb.Bound][]*ows.Element{}}
	return r.SendCached(r.c, r.version.pick(capabilities111, ows.XML), "wms capabilities "+string(r.version)+d.endpoint, d.render)
}

func (d capabilities) render(context.Context) ([]byte, error) {
	tree, err := d.tree()
	if err != nil {
		return nil, err
	}
	root := ows.Tag(d.pick("WMT_MS_Capabilities", "WMS_Capabilities"), d.service(), ows.Tag("Capability",
		ows.Tag("Request",
			d.operation("GetCapabilities", d.pick(capabilities111, "text/xml")),
			d.operation("GetMap", service.PNG, jpegType),
			d.operation("GetFeatureInfo", infoFormats()...),
			d.operation(d.pick("GetLegendGraphic", "sld:GetLegendGraphic"), service.PNG)),
		ows.Tag("Exception", ows.Text("Format", d.pick(exceptions111, "XML"))),
		tree,
	)).With("version", string(d.version))
	if d.version == v130 {
		root.With("xmlns", "http://www.opengis.net/wms", "xmlns:sld", "http://www.opengis.net/sld", "xmlns:xsi", xsiNamespace,
			"xsi:schemaLocation", "http://www.opengis.net/wms http://schemas.opengis.net/wms/1.3.0/capabilities_1_3_0.xsd "+
				"http://www.opengis.net/sld http://schemas.opengis.net/sld/1.1.0/sld_capabilities.xsd")
	}
	return root.Document(d.pick(doctype111, "")), nil
}

func link(address string) *ows.Element {
	return ows.Tag("OnlineResource").With("xmlns:xlink", xlinkNamespace, "xlink:type", "simple", "xlink:href", address)
}

func (d capabilities) service() *ows.Element {
	// Version 1.1.1 has no elements for the limits.
	limits := d.lang.T("A map has at most %d layers and %d pixels a side.", maxLayers, maxSide)
	e := ows.Tag("Service", ows.Text("Name", d.pick("OGC:WMS", "WMS")), ows.Text("Title", d.atlas.Title().In(d.lang)),
		ows.Text("Abstract", limits+" "+d.atlas.Attribution(d.lang)), link(d.home))
	if d.version == v130 {
		e.Add(ows.Text("LayerLimit", strconv.Itoa(maxLayers)), ows.Text("MaxWidth", strconv.Itoa(maxSide)), ows.Text("MaxHeight", strconv.Itoa(maxSide)))
	}
	return e
}

func (d capabilities) operation(name string, formats ...string) *ows.Element {
	return ows.Tag(name, ows.Texts("Format", formats...)...).Add(ows.Tag("DCPType", ows.Tag("HTTP", ows.Tag("Get", link(d.endpoint)))))
}

func folder(title string) *ows.Element { return ows.Tag("Layer", ows.Text("Title", title)) }

// tree lists the layers by subject. Presets stand beside their layer and not under it,
// where they would inherit the dimensions that they fix.
func (d capabilities) tree() (*ows.Element, error) {
	bounds := d.atlas.Bounds()
	root := folder(d.atlas.Title().In(d.lang)).Add(ows.Texts(d.pick("SRS", "CRS"), advertised(bounds)...)...).Add(d.boxes(bounds)...)
	root.Add(ows.Tag("Attribution", ows.Text("Title", d.atlas.Attribution(d.lang))))
	groups := map[string]*ows.Element{"": root}
	for _, l := range d.atlas.Layers {
		title := l.Group.In(d.lang)
		if groups[title] == nil {
			groups[title] = folder(title)
			root.Add(groups[title])
		}
		whole, err := d.layer(ows.Whole(l))
		if err != nil {
			return nil, err
		}
		groups[title].Add(whole)
		presets, err := ows.Presets(l)
		if err != nil {
			return nil, err
		}
		if len(presets) > 0 {
			usual, err := d.presetFolder(l, presets)
			if err != nil {
				return nil, err
			}
			groups[title].Add(usual)
		}
	}
	return root, nil
}

// presetFolder holds presets, in a folder for each value of the first parameter that several share.
func (d capabilities) presetFolder(l *layer.Layer, presets []ows.Named) (*ows.Element, error) {
	top := folder(l.Title.In(d.lang) + d.lang.T(": usual choices"))
	first := ows.Whole(l).Dimensions()[0]
	sharing := map[string]int{}
	for _, n := range presets {
		sharing[n.Fixed[first.Name]]++
	}
	folders := map[string]*ows.Element{}
	for _, n := range presets {
		e, err := d.layer(n)
		if err != nil {
			return nil, err
		}
		value := n.Fixed[first.Name]
		if sharing[value] == 1 {
			top.Add(e)
			continue
		}
		if folders[value] == nil {
			folders[value] = folder(first.Title.In(d.lang) + ": " + first.Label(value).In(d.lang))
			top.Add(folders[value])
		}
		folders[value].Add(e)
	}
	return top, nil
}

func (d capabilities) layer(n ows.Named) (*ows.Element, error) {
	e := ows.Tag("Layer", ows.Text("Name", n.Name), ows.Text("Title", n.Caption.In(d.lang)),
		ows.Text("Abstract", strings.Join(d.atlas.Warnings(note.List{note.Meaning.Of(n.Description)}, d.lang), " "))).With("queryable", "1")
	e.Add(d.boxes(n.Bounds)...).Add(d.dimensions(n)...)
	width, height, err := d.legendSize(n)
	if err != nil {
		return nil, err
	}
	for _, style := range n.Styles() {
		query := url.Values{
			"SERVICE": {"WMS"}, "VERSION": {string(d.version)}, "REQUEST": {"GetLegendGraphic"},
			"FORMAT": {service.PNG}, "LAYER": {n.Name}, "STYLE": {style},
		}
		e.Add(ows.Tag("Style", ows.Text("Name", style), ows.Text("Title", style),
			ows.Tag("LegendURL", ows.Text("Format", service.PNG), link(d.endpoint+query.Encode())).With("width", width, "height", height)))
	}
	return e, nil
}

// legendSize measures a legend for 1.1.1, which requires that.
func (d capabilities) legendSize(n ows.Named) (width, height string, err error) {
	if d.version != v111 {
		return "", "", nil
	}
	view, err := n.View(n.Fixed)
	if err != nil {
		return "", "", err
	}
	var style layer.Style
	if n.Kind == layer.KindSurface {
		style.Range = "0,1" // a colour bar's size is the same for any range, and finding the true one is slow
	}
	legend, err := view.Legend(style, d.lang)
	if err != nil {
		return "", "", err
	}
	size, err := png.DecodeConfig(bytes.NewReader(legend))
	return strconv.Itoa(size.Width), strconv.Itoa(size.Height), err
}

func (d capabilities) dimensions(n ows.Named) []*ows.Element {
	var dimensions, extents []*ows.Element
	for _, p := range n.Dimensions() {
		values := strings.Join(p.Values(), ",")
		if d.version == v130 {
			dimensions = append(dimensions, ows.Text("Dimension", values).With("name", p.Name, "default", p.Default).WithEmpty("units"))
		} else {
			dimensions = append(dimensions, ows.Tag("Dimension").With("name", p.Name).WithEmpty("units"))
			extents = append(extents, ows.Text("Extent", values).With("name", p.Name, "default", p.Default))
		}
	}
	return append(dimensions, extents...)
}

func number(v float64) string { return strconv.FormatFloat(v, 'f', 6, 64) }

func corners(b orb.Bound) []string {
	return []string{"minx", number(b.Min[0]), "miny", number(b.Min[1]), "maxx", number(b.Max[0]), "maxy", number(b.Max[1])}
}

// boxes gives a lon/lat box as it is, and in each CRS that is advertised there.
func (d capabilities) boxes(lonlat orb.Bound) []*ows.Element {
	if known := d.knownBoxes[lonlat]; known != nil {
		return known
	}
	g := ows.Geographic(lonlat)
	boxes := []*ows.Element{ows.Tag("LatLonBoundingBox").With(corners(g)...)}
	if d.version == v130 {
		boxes[0] = ows.Tag("EX_GeographicBoundingBox",
			ows.Text("westBoundLongitude", number(g.Min[0])), ows.Text("eastBoundLongitude", number(g.Max[0])),
			ows.Text("southBoundLatitude", number(g.Min[1])), ows.Text("northBoundLatitude", number(g.Max[1])))
	}
	for _, name := range advertised(lonlat) {
		crs, err := geo.ParseCRS(name)
		b := crs.BoundFromLonLat(lonlat)
		if crs.IsLonLat() {
			b = g
		} else if crs == geo.WebMercator() {
			b = crs.BoundFromLonLat(orb.Bound{Min: orb.Point{g.Min[0], max(g.Min[1], -mercatorTop)}, Max: orb.Point{g.Max[0], min(g.Max[1], mercatorTop)}})
		}
		unbounded := slices.ContainsFunc(slices.Concat(b.Min[:], b.Max[:]), func(v float64) bool { return !output.Number(v).Known() })
		if err != nil || unbounded {
			continue
		}
		if d.swapsAxes(name, crs) {
			b = swapped(b)
		}
		boxes = append(boxes, ows.Tag("BoundingBox").With(d.pick("SRS", "CRS"), name).With(corners(b)...))
	}
	d.knownBoxes[lonlat] = boxes
	return boxes
}
