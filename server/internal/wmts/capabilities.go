package wmts

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/server/internal/ows"
	"github.com/isoyeta/isoyeta/server/internal/service"
	"github.com/isoyeta/isoyeta/tiles"
)

const (
	halfWorld = math.Pi * orb.EarthRadius // metres of Web Mercator
	pixelSize = 0.28e-3                   // metres; the standard's pixel, for scale denominators
)

// capabilities describes an atlas in one language.
type capabilities struct {
	atlas *atlas.Atlas
	lang  locale.Lang
	base  string // the server's address
}

func (r request) capabilities() error {
	d := capabilities{r.Atlas, r.Lang(), r.URL(r.c, "")}
	return r.SendCached(r.c, ows.XML, "wmts capabilities "+string(d.lang)+d.base, d.render)
}

func (d capabilities) render(context.Context) ([]byte, error) {
	contents := ows.Tag("Contents")
	for _, l := range d.atlas.Layers {
		presets, err := ows.Presets(l)
		if err != nil {
			return nil, err
		}
		for _, n := range append([]ows.Named{ows.Whole(l)}, presets...) {
			contents.Add(d.layer(n))
		}
	}
	return ows.Tag("Capabilities",
		ows.Tag("ows:ServiceIdentification",
			ows.Text("ows:Title", d.atlas.Title().In(d.lang)), ows.Text("ows:Abstract", d.atlas.Attribution(d.lang)),
			ows.Text("ows:ServiceType", "OGC WMTS"), ows.Text("ows:ServiceTypeVersion", version)),
		ows.Tag("ows:OperationsMetadata", d.operation("GetCapabilities"), d.operation("GetTile"), d.operation("GetFeatureInfo")),
		contents.Add(tileMatrixSet()),
		ows.Tag("ServiceMetadataURL").With("xlink:href", d.link(capabilitiesPath)),
	).With("xmlns", "http://www.opengis.net/wmts/1.0", "xmlns:ows", owsNamespace, "xmlns:xlink", "http://www.w3.org/1999/xlink",
		"xmlns:xsi", xsiNamespace, "version", version,
		"xsi:schemaLocation", "http://www.opengis.net/wmts/1.0 http://schemas.opengis.net/wmts/1.0/wmtsGetCapabilities_response.xsd",
	).Document(""), nil
}

// link is the address of a resource that holds words.
func (d capabilities) link(path string) string {
	return d.base + path + strings.TrimRight(ows.LangPrefix(d.lang), "?&")
}

func (d capabilities) operation(name string) *ows.Element {
	encoding := ows.Tag("ows:Constraint", ows.Tag("ows:AllowedValues", ows.Text("ows:Value", "KVP"))).With("name", "GetEncoding")
	get := ows.Tag("ows:Get", encoding).With("xlink:href", d.base+"/wmts"+ows.LangPrefix(d.lang))
	return ows.Tag("ows:Operation", ows.Tag("ows:DCP", ows.Tag("ows:HTTP", get))).With("name", name)
}

func (d capabilities) layer(n ows.Named) *ows.Element {
	b := ows.Geographic(n.Bounds)
	e := ows.Tag("Layer",
		ows.Text("ows:Title", n.Caption.In(d.lang)),
		ows.Text("ows:Abstract", strings.Join(d.atlas.Warnings(note.List{note.Meaning.Of(n.Description)}, d.lang), " ")),
		ows.Tag("ows:WGS84BoundingBox",
			ows.Text("ows:LowerCorner", fmt.Sprintf("%f %f", b.Min[0], b.Min[1])),
			ows.Text("ows:UpperCorner", fmt.Sprintf("%f %f", b.Max[0], b.Max[1]))),
		ows.Text("ows:Identifier", n.Name))
	for _, style := range n.Styles() {
		e.Add(ows.Tag("Style", ows.Text("ows:Title", style), ows.Text("ows:Identifier", style),
			ows.Tag("LegendURL").With("format", service.PNG, "xlink:href", d.link(layerPath(n)+"/"+style+"/"+legendFile)),
		).With("isDefault", strconv.FormatBool(style == ows.DefaultStyle)))
	}
	e.Add(ows.Text("Format", service.PNG)).Add(ows.Texts("InfoFormat", ows.InfoFormats()...)...)
	for _, p := range dimensions(n) {
		e.Add(ows.Tag("Dimension", ows.Text("ows:Title", p.Title.In(d.lang)), ows.Text("ows:Identifier", p.Name),
			ows.Text("Default", p.Default)).Add(ows.Texts("Value", p.Values()...)...))
	}
	e.Add(ows.Tag("TileMatrixSetLink", ows.Text("TileMatrixSet", matrixSet)),
		ows.Tag("ResourceURL").With("format", service.PNG, "resourceType", "tile", "template", d.base+template(n, tileKeys(n))+".png"))
	for _, format := range ows.InfoFormats() {
		e.Add(ows.Tag("ResourceURL").With("format", format, "resourceType", "FeatureInfo",
			"template", d.link(template(n, infoKeys(n))+infoExtensions[format])))
	}
	return e
}

func tileMatrixSet() *ows.Element {
	set := ows.Tag("TileMatrixSet", ows.Text("ows:Identifier", matrixSet),
		ows.Text("ows:SupportedCRS", "urn:ogc:def:crs:EPSG::3857"),
		ows.Text("WellKnownScaleSet", "urn:ogc:def:wkss:OGC:1.0:GoogleMapsCompatible"))
	side := strconv.Itoa(tiles.Size)
	for z := range lastMatrix + 1 {
		count := 1 << z
		set.Add(ows.Tag("TileMatrix", ows.Text("ows:Identifier", strconv.Itoa(z)),
			ows.Text("ScaleDenominator", strconv.FormatFloat(2*halfWorld/tiles.Size/pixelSize/float64(count), 'f', -1, 64)),
			ows.Text("TopLeftCorner", fmt.Sprintf("%.8f %.8f", -halfWorld, halfWorld)),
			ows.Text("TileWidth", side), ows.Text("TileHeight", side),
			ows.Text("MatrixWidth", strconv.Itoa(count)), ows.Text("MatrixHeight", strconv.Itoa(count))))
	}
	return set
}
