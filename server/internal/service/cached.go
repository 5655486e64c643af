package service

import (
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/server/internal/work"
)

// SendCached answers with a body that is rendered once for each key. The key must
// hold everything that the body depends on.
func (s *Site) SendCached(c echo.Context, mediaType, key string, render Render) error {
	return s.SendCachedIn(s.Load.Light, c, mediaType, key, render)
}

// SendCachedIn is SendCached with a choice of lane.
func (s *Site) SendCachedIn(lane *work.Lane, c echo.Context, mediaType, key string, render Render) error {
	r, hit, err := s.cache.get(c.Request().Context(), lane, key, render)
	if c.Set(cacheResultKey, "miss"); hit {
		c.Set(cacheResultKey, Hit)
	}
	if err != nil {
		return err
	}
	if size := int64(len(r.body)); size > largeBody && c.Request().Header.Get("Range") == "" {
		size = min(size, transferBytes)
		if !s.Load.transfers.TryAcquire(size) {
			return work.ErrBusy
		}
		defer s.Load.transfers.Release(size)
	}
	return r.send(c, mediaType)
}

// Hit is the CacheResult of an answer that was there already.
const Hit = "hit"

const cacheResultKey = "cache"

// CacheResult says whether a request hit or missed the cache. It is empty if it did not ask.
func CacheResult(c echo.Context) string {
	result, _ := c.Get(cacheResultKey).(string)
	return result
}

// AddressKey is the cache key of an answer that depends on its address alone.
func AddressKey(c echo.Context, q Query) string { return c.Request().URL.Path + "?" + q.Key() }

var pngType, cacheControlValue = []string{PNG}, []string{cacheControl}

// SendKeptTile answers the commonest request, a plain GET of a cached PNG tile, before any routing
// or parsing. It finds those whose query is spelt as in their AddressKey, as TileJSON spells it.
func (s *Site) SendKeptTile(w http.ResponseWriter, r *http.Request) (size int64, sent bool) {
	path := strings.TrimPrefix(r.URL.Path, s.public.Path)
	if !isPlainGet(r) || !strings.HasPrefix(path, "/v1/") || !strings.HasSuffix(path, ".png") || !strings.Contains(path, "/tiles/") {
		return 0, false
	}
	kept, ok := s.cache.responses.GetIfPresent(path + "?" + r.URL.RawQuery)
	if !ok {
		return 0, false
	}
	h := w.Header()
	h[echo.HeaderContentType], h[echo.HeaderCacheControl], h["Etag"], h[echo.HeaderContentLength] = pngType, cacheControlValue, kept.etag, kept.length
	n, _ := w.Write(kept.body) // a client that left needs no answer
	return int64(n), true
}
