package ows

import (
	"bytes"
	"fmt"
	"html/template"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/server/internal/service"
)

// Formats of feature info, beside site.JSON and site.GeoJSON.
const (
	Plain = "text/plain"
	HTML  = "text/html"
	GML   = "application/vnd.ogc.gml" // what GDAL asks a WMS for
)

// InfoFormats lists the formats of feature info that both protocols offer.
func InfoFormats() []string { return []string{Plain, HTML, service.JSON, service.GeoJSON} }

const (
	reachPixels = 6 // how far a click may miss a dot
	maxFeatures = 100
)

// Click is a pixel of a map, counted from its north-west corner.
type Click struct {
	Grid     geo.Grid
	Col, Row int
}

// identify returns what a view has at the centre of the pixel.
func (c Click) identify(view *layer.View) []*geojson.Feature {
	at := c.Grid.CRS.ToLonLat(c.Grid.Center(c.Col, c.Row))
	at[0] = math.Remainder(at[0], 360)
	if math.IsNaN(at[0]+at[1]) || math.Abs(at[1]) > 90 {
		return nil
	}
	return view.Identify(at, geo.Distance(at, c.Grid.CRS.ToLonLat(c.Grid.Center(c.Col+reachPixels, c.Row))))
}

type finding struct {
	Title string
	*geojson.Feature
}

// SendInfo answers a click on some views, with up to FEATURE_COUNT features from each.
func SendInfo(c echo.Context, a *atlas.Atlas, k KVP, format string, click Click, views ...*layer.View) error {
	count, err := k.Int("FEATURE_COUNT", 1, math.MaxInt)
	if err != nil {
		count = 1 // as WMS asks for anything but a positive number
	}
	lang := k.Lang()
	var found []finding
	for _, view := range views {
		features := click.identify(view)
		for _, f := range features[:min(len(features), count, maxFeatures)] {
			f.ID = fmt.Sprintf("%s.%d", view.Layer.ID, len(found)+1)
			f.Properties["layer"] = view.Layer.ID
			// A GIS shows the properties alone, so the atlas's notice goes among them.
			own, _ := f.Properties["warnings"].(string)
			f.Properties["warnings"] = strings.TrimSpace(own + " " + strings.Join(a.Warnings(nil, lang), " "))
			found = append(found, finding{view.Title.In(lang), f})
		}
	}
	if format == service.JSON || format == service.GeoJSON {
		return service.SendJSON(c, format, collection(found, a.Attribution(lang)))
	}
	if format == GML {
		return service.Send(c, format, gml(found))
	}
	body, err := spell(format, found, a.Attribution(lang), lang)
	if err != nil {
		return err
	}
	return service.Send(c, format+"; charset=utf-8", body)
}

func collection(found []finding, attribution string) *geojson.FeatureCollection {
	fc := geojson.NewFeatureCollection()
	for _, f := range found {
		f.Geometry = orb.Round(f.Geometry, 1e6)
		fc.Append(f.Feature)
	}
	fc.ExtraMembers = geojson.Properties{
		"attribution": attribution,
		// Without this QGIS takes the coordinates to be in the map's CRS.
		"crs": map[string]any{"type": "name", "properties": map[string]string{"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}},
	}
	return fc
}

var (
	notInXMLName = regexp.MustCompile(`[^A-Za-z0-9_]`)
	badNameStart = regexp.MustCompile(`^([0-9]|$)`)
)

func xmlName(text string) string {
	return badNameStart.ReplaceAllString(notInXMLName.ReplaceAllString(text, "_"), "_$1")
}

// gml writes findings as GML 2, in which longitude comes first.
func gml(found []finding) []byte {
	root := Tag("FeatureCollection").With("xmlns:gml", "http://www.opengis.net/gml")
	for _, f := range found {
		at := Tag("gml:Point", Text("gml:coordinates", fmt.Sprintf("%f,%f", f.Point()[0], f.Point()[1]))).With("srsName", "EPSG:4326")
		feature := Tag(xmlName(f.Properties.MustString("layer")), Tag("geometry", at))
		for _, row := range f.Rows() {
			feature.Add(Text(xmlName(row[0]), row[1]))
		}
		root.Add(Tag("gml:featureMember", feature))
	}
	return root.Document("")
}

// Rows returns the properties that are not empty as name and text, the estimate first.
func (f finding) Rows() [][2]string {
	first := []string{"name", "value", "unit", "design", "lower", "upper", "sd"}
	var rest []string
	for name := range f.Properties {
		if !slices.Contains(first, name) {
			rest = append(rest, name)
		}
	}
	slices.Sort(rest)
	var rows [][2]string
	for _, name := range append(first, rest...) {
		switch value := f.Properties[name].(type) {
		case nil:
		case float64:
			rows = append(rows, [2]string{name, output.FormatNumber(value)})
		default:
			if text := oneLine(fmt.Sprint(value)); text != "" {
				rows = append(rows, [2]string{name, text})
			}
		}
	}
	return rows
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

var infoPage = template.Must(template.New("info").Parse(`<!DOCTYPE html>
<html><head><meta charset="utf-8"><title>Isoyeta</title>
<style>body{font:13px sans-serif}caption,th{text-align:left;font-weight:bold;vertical-align:top}th,td{padding:2px 8px 2px 0}table{margin-bottom:1em}</style>
</head><body>
{{range .Found}}<table><caption>{{.Title}}</caption>
{{range .Rows}}<tr><th>{{index . 0}}</th><td>{{index . 1}}</td></tr>
{{end}}</table>
{{else}}<p>{{.Nothing}}</p>
{{end}}<p><small>{{.Attribution}}</small></p>
</body></html>
`))

// spell writes findings as HTML or plain text.
func spell(format string, found []finding, attribution string, lang locale.Lang) ([]byte, error) {
	var b bytes.Buffer
	nothing := lang.T("No data here.")
	if format == HTML {
		err := infoPage.Execute(&b, map[string]any{"Found": found, "Nothing": nothing, "Attribution": attribution})
		return b.Bytes(), err
	}
	for _, f := range found {
		fmt.Fprintln(&b, oneLine(f.Title))
		for _, row := range f.Rows() {
			fmt.Fprintf(&b, "  %s = %s\n", row[0], row[1])
		}
	}
	if len(found) == 0 {
		fmt.Fprintln(&b, nothing)
	}
	fmt.Fprintln(&b, attribution)
	return b.Bytes(), nil
}
