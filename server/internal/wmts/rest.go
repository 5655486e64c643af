package wmts

import (
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/server/internal/ows"
	"github.com/isoyeta/isoyeta/server/internal/service"
)

const legendFile = "legend.png"

var infoExtensions = map[string]string{ows.Plain: ".txt", ows.HTML: ".html", service.JSON: ".json", service.GeoJSON: ".geojson"}

// dimensions returns those that a layer declares. Presets have none, as they are for clients that know none.
func dimensions(n ows.Named) []layer.Parameter {
	if len(n.Fixed) > 0 {
		return nil
	}
	return n.Dimensions()
}

// tileKeys names the parts of a tile's path after the layer.
func tileKeys(n ows.Named) []string {
	keys := []string{"Style"}
	for _, p := range dimensions(n) {
		keys = append(keys, p.Name)
	}
	return append(keys, "TileMatrixSet", "TileMatrix", "TileRow", "TileCol")
}

func infoKeys(n ows.Named) []string { return append(tileKeys(n), "J", "I") }

func layerPath(n ows.Named) string { return restRoot + "/" + url.PathEscape(n.Name) }

func template(n ows.Named, keys []string) string {
	return layerPath(n) + "/{" + strings.Join(keys, "}/{") + "}"
}

// resource serves a path as the key-value request that it stands for.
func (r request) resource() error {
	parts := strings.Split(service.PathParameter(r.c, "*"), "/")
	n, err := ows.Find(r.Atlas, "LAYER", parts[0])
	if err != nil {
		return err
	}
	r.Add("LAYER", n.Name)
	values := parts[1:]
	if len(values) == 2 && values[1] == legendFile {
		r.Add("STYLE", values[0])
		return ows.SendLegend(r.c, r.Site, r.KVP)
	}
	extension := path.Ext(parts[len(parts)-1])
	keys, serve := tileKeys(n), r.tile
	formats := ows.InfoFormats()
	i := slices.IndexFunc(formats, func(format string) bool { return infoExtensions[format] == extension })
	if i >= 0 {
		r.Add("INFOFORMAT", formats[i])
		keys, serve = infoKeys(n), r.featureInfo
	}
	if len(values) != len(keys) || i < 0 && extension != ".png" {
		return note.Invalidf("path", r.c.Request().URL.Path, "%s.png", template(n, tileKeys(n)))
	}
	values[len(values)-1] = strings.TrimSuffix(values[len(values)-1], extension)
	for i, key := range keys {
		r.Add(key, values[i])
	}
	return serve()
}

// reportResource is report for REST, where a wrong value names a resource that does not exist.
func reportResource(e ows.Exception) (status int, mediaType string, body []byte) {
	if e.Status == http.StatusBadRequest {
		e.Status = http.StatusNotFound
	}
	return report(e)
}
