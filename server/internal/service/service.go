// Package service is what every protocol shares: the atlas, the one URL builder, the
// response cache, the bounds on work and the form of errors.
package service

import (
	"net/http"
	"net/url"
	"regexp"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/internal/atlas"
)

// Site is one atlas at one address.
type Site struct {
	Atlas *atlas.Atlas
	Load  *Load

	public *url.URL
	cache  *cache
}

// New serves an atlas. The public URL may be empty.
func New(a *atlas.Atlas, public *url.URL, cacheBytes int64, load *Load) *Site {
	return &Site{Atlas: a, Load: load, public: public, cache: newCache(cacheBytes)}
}

// Get registers a route for GET and HEAD.
func Get(e *echo.Echo, path string, h echo.HandlerFunc, m ...echo.MiddlewareFunc) {
	e.Match([]string{http.MethodGet, http.MethodHead}, path, h, m...)
}

var (
	plainHost   = regexp.MustCompile(`^[A-Za-z0-9._:\[\]-]+$`)
	plainPrefix = regexp.MustCompile(`^(/[A-Za-z0-9._~%-]+)+$`)
)

// URL makes a path, with any query, absolute as the client sees the server.
func (s *Site) URL(c echo.Context, path string) string {
	if s.public.Host != "" {
		return s.public.String() + path
	}
	r := c.Request()
	scheme, host, prefix := "http", "localhost", ""
	if r.TLS != nil || forwarded(r, "X-Forwarded-Proto") == "https" {
		scheme = "https"
	}
	for _, candidate := range []string{r.Host, forwarded(r, "X-Forwarded-Host")} {
		if plainHost.MatchString(candidate) {
			host = candidate
		}
	}
	if p := strings.TrimRight(forwarded(r, "X-Forwarded-Prefix"), "/"); plainPrefix.MatchString(p) {
		prefix = p
	}
	c.Response().Header().Set(echo.HeaderVary, "X-Forwarded-Host, X-Forwarded-Proto, X-Forwarded-Prefix")
	return scheme + "://" + host + prefix + path
}

// forwarded returns what the proxy nearest to the client put in a header.
func forwarded(r *http.Request, name string) string {
	first, _, _ := strings.Cut(r.Header.Get(name), ",")
	return strings.TrimSpace(first)
}

// StripSubPath serves the public URL's sub-path whether or not a proxy removed it.
func (s *Site) StripSubPath(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		if sub, u := s.public.Path, c.Request().URL; sub != "" {
			if u.Path == sub {
				return c.Redirect(http.StatusFound, WithQuery(s.URL(c, "/"), u.RawQuery))
			}
			if strings.HasPrefix(u.Path, sub+"/") {
				u.Path, u.RawPath = u.Path[len(sub):], ""
			}
		}
		return next(c)
	}
}

// WithQuery appends a query, if there is one.
func WithQuery(address, query string) string {
	if query == "" {
		return address
	}
	return address + "?" + query
}
