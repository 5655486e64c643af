// Package report serves the printable report of a site: one page that needs nothing else.
package report

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/base64"
	"html/template"
	"math"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"
	"github.com/paulmach/orb"
	"golang.org/x/text/language"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/export"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/atlas/locate"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/server/internal/service"
)

//go:embed report.html
var source string

var layout = template.Must(template.New("report").Funcs(template.FuncMap{"number": number}).Parse(source))

var languages = language.NewMatcher([]language.Tag{language.English, language.Spanish})

// Register adds the route.
func Register(e *echo.Echo, s *service.Site) {
	service.Get(e, "/report", func(c echo.Context) error {
		q, err := service.ReadQuery(c, append(atlas.QuestionParameters(), "lon", "lat", "name")...)
		if err != nil {
			return err
		}
		h := c.Response().Header()
		if q["lang"] == "" {
			_, i := language.MatchStrings(languages, c.Request().Header.Get("Accept-Language"))
			q["lang"] = []string{"en", "es"}[i]
			h.Add(echo.HeaderVary, "Accept-Language")
		}
		h.Set(echo.HeaderContentSecurityPolicy, "default-src 'none'; img-src data:; style-src 'unsafe-inline'")
		return s.SendCached(c, "text/html; charset=utf-8", "report?"+q.Key(), func(ctx context.Context) ([]byte, error) { return render(ctx, s, q) })
	})
}

// page is what the template shows.
type page struct {
	*atlas.Point
	locale.Lang
	Atlas          atlas.Description
	Name, Position string
	Area           string
	Map            template.URL
	Pictures       map[string]template.URL
	Others         []layer.Row // every number but design rainfall, under its name in plain words
}

func render(ctx context.Context, s *service.Site, q service.Query) ([]byte, error) {
	p, err := s.Point(q)
	if err != nil {
		return nil, err
	}
	lang, at := q.Lang(), orb.Point{p.Lon, p.Lat}
	pg := page{
		Point: p, Lang: lang, Atlas: s.Atlas.Describe(locale.Voice{Lang: lang}), Name: q["name"], Area: q["area_km2"],
		Position: locate.Spell(at, lang.T("W")), Pictures: map[string]template.URL{}, Others: p.OtherRows(),
	}
	if p.Hpdt != nil {
		pg.Others = append(p.Hpdt.ObservedRows(), pg.Others...)
	}
	for i, row := range pg.Others {
		pg.Others[i].Quantity = s.Atlas.RowTitle(row).In(lang)
	}
	for name, draw := range p.Charts() {
		if drawn, ok := draw(lang); ok {
			drawn.Narrow = true
			svg, err := drawn.Render("svg")
			if err != nil {
				return nil, err
			}
			pg.Pictures[name] = inline(service.SVG, svg)
		}
	}
	if pg.Map, err = locationMap(ctx, s.Atlas, at, lang); err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = layout.Execute(&out, pg)
	return out.Bytes(), err
}

// locationMap shows the first surface that covers the place, or else the first regions.
func locationMap(ctx context.Context, a *atlas.Atlas, at orb.Point, lang locale.Lang) (template.URL, error) {
	for _, kind := range []layer.Kind{layer.KindSurface, layer.KindRegions} {
		for _, l := range a.Layers {
			if l.Kind != kind {
				continue
			}
			view, err := l.View(nil)
			if err != nil {
				return "", err
			}
			if e, _ := view.At(at); !e.Value.Known() {
				continue
			}
			reach := min(1.2, (l.Bounds.Max[1]-l.Bounds.Min[1])/2) // degrees of latitude
			across := min(1.7*reach/math.Cos(at[1]*math.Pi/180), 90)
			box := orb.Bound{Min: orb.Point{at[0] - across, max(at[1]-reach, -90)}, Max: orb.Point{at[0] + across, min(at[1]+reach, 90)}}
			png, err := export.Map(ctx, view, export.MapOptions{Box: box, Marker: &at, Lang: lang, Grid: layer.GridRequest{Size: "720"}})
			return inline(service.PNG, png), err
		}
	}
	return "", nil
}

// inline is safe to trust as a URL: the data are the program's own pictures, in base64.
func inline(mediaType string, data []byte) template.URL {
	return template.URL("data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(data))
}

// number keeps three significant digits, and every digit before the point.
func number(n output.Number) string {
	switch v := float64(n); {
	case !n.Known():
		return "–"
	case math.Abs(v) >= 100:
		return strconv.FormatFloat(math.Round(v), 'f', 0, 64)
	default:
		short, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 3, 64), 64)
		return output.FormatNumber(short)
	}
}

// Credits joins the atlas's sources.
func (p page) Credits() string { return strings.Join(p.Atlas.Sources, "; ") }
