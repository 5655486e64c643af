package ogcapi

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"net/url"
	"slices"
	"strconv"

	"github.com/labstack/echo/v4"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/server/internal/service"
)

// The usual and the largest number of features on a page.
const (
	DefaultLimit = 100
	MaxLimit     = 10_000
)

// Feature is a GeoJSON feature. It has links and warnings when it is asked for alone.
type Feature struct {
	Type       string          `json:"type"`
	ID         any             `json:"id"`
	Geometry   json.RawMessage `json:"geometry"`
	Properties map[string]any  `json:"properties"`
	Links      []Link          `json:"links,omitempty"`
	Warnings   []string        `json:"warnings,omitempty"`
}

// Page is a GeoJSON feature collection: one page of the features that match.
type Page struct {
	Type           string    `json:"type"`
	Title          string    `json:"title"`
	NumberMatched  int       `json:"numberMatched"`
	NumberReturned int       `json:"numberReturned"`
	Links          []Link    `json:"links"`
	Warnings       []string  `json:"warnings,omitempty"`
	Features       []Feature `json:"features"`
}

// identifiers gives the features their own ids, if each has one of its own, or else their
// places in the list. Neither depends on a filter or a page.
func identifiers(features []*geojson.Feature) []any {
	own, places, seen := make([]any, len(features)), make([]any, len(features)), map[string]bool{}
	for i, f := range features {
		own[i], places[i] = f.Properties["id"], i+1
		if own[i] != nil && own[i] != "" {
			seen[fmt.Sprint(own[i])] = true
		}
	}
	if len(seen) == len(features) {
		return own
	}
	return places
}

// present returns the chosen features. Each has every property that any feature of the
// collection has, because clients take their fields from the first few.
func present(all []*geojson.Feature, chosen []int) ([]Feature, error) {
	blank := map[string]any{}
	for _, f := range all {
		for name := range f.Properties {
			blank[name] = nil
		}
	}
	ids, page := identifiers(all), geojson.NewFeatureCollection()
	for _, i := range chosen {
		f := geojson.NewFeature(all[i].Geometry)
		f.ID, f.Properties = ids[i], maps.Clone(blank)
		maps.Copy(f.Properties, all[i].Properties)
		page.Append(f)
	}
	// The common writer rounds coordinates, winds rings and cuts shapes at the date line.
	var text bytes.Buffer
	if err := geo.WriteGeoJSON(&text, page); err != nil {
		return nil, err
	}
	written := Page{Features: []Feature{}}
	err := json.Unmarshal(text.Bytes(), &written)
	return written.Features, err
}

func (r routes) items(c echo.Context) error {
	req, err := r.request(c, "geojson", "bbox", "datetime", "limit", "offset")
	if err != nil {
		return err
	}
	q := req.query
	boxes, err := parseBox(q["bbox"])
	if err != nil {
		return err
	}
	limit, err := parseCount("limit", q["limit"], DefaultLimit, 1, MaxLimit)
	if err != nil {
		return err
	}
	offset, err := parseCount("offset", q["offset"], 0, 0, math.MaxInt32)
	if err != nil {
		return err
	}
	if err := checkDatetime(q["datetime"]); err != nil {
		return err
	}
	return r.sendCached(c, service.GeoJSON, q, func(ctx context.Context) (any, error) {
		all, err := req.view.Vectors(ctx)
		if err != nil {
			return nil, err
		}
		var matched []int
		for i, f := range all.Features {
			if boxes == nil || slices.ContainsFunc(boxes, func(b orb.Bound) bool { return intersects(f.Geometry, b) }) {
				matched = append(matched, i)
			}
		}
		from := min(offset, len(matched))
		to := min(from+limit, len(matched))
		page := Page{
			Type: "FeatureCollection", Title: req.view.Title.In(q.Lang()), NumberMatched: len(matched), NumberReturned: to - from,
			Links:    []Link{req.pageLink("self", offset, limit), {req.address(""), "collection", service.JSON, ""}},
			Warnings: r.Atlas.Warnings(nil, q.Lang()),
		}
		if to < len(matched) {
			page.Links = append(page.Links, req.pageLink("next", to, limit))
		}
		if from > 0 {
			page.Links = append(page.Links, req.pageLink("prev", max(from-limit, 0), min(limit, from)))
		}
		page.Features, err = present(all.Features, matched[from:to])
		return page, err
	})
}

func (r request) pageLink(rel string, offset, limit int) Link {
	q := maps.Clone(r.query)
	q["offset"], q["limit"] = strconv.Itoa(offset), strconv.Itoa(limit)
	return Link{r.base + r.path() + "/items?" + q.Key(), rel, service.GeoJSON, ""}
}

func (r routes) item(c echo.Context) error {
	req, err := r.request(c, "geojson")
	if err != nil {
		return err
	}
	id := service.PathParameter(c, "feature")
	return r.sendCached(c, service.GeoJSON, req.query, func(ctx context.Context) (any, error) {
		all, err := req.view.Vectors(ctx)
		if err != nil {
			return nil, err
		}
		i := slices.IndexFunc(identifiers(all.Features), func(other any) bool { return fmt.Sprint(other) == id })
		if i < 0 {
			return nil, note.NotFoundf("%s has no feature %.80q", req.id, id)
		}
		features, err := present(all.Features, []int{i})
		if err != nil {
			return nil, err
		}
		f := features[0]
		f.Links = []Link{{req.address("/items/" + url.PathEscape(id)), "self", service.GeoJSON, ""}, {req.address(""), "collection", service.JSON, ""}}
		f.Warnings = r.Atlas.Warnings(nil, req.query.Lang())
		return f, nil
	})
}
