// Package web is the viewer: a page and its files, embedded in the program.
package web

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"time"
)

//go:embed static
var embedded embed.FS

// make copies Leaflet into static/vendor. A plain go build has none, and sends the
// browser to the same version here; the page's integrity hashes hold for both.
const (
	vendorPrefix = "static/vendor/"
	leafletCDN   = "https://unpkg.com/leaflet@1.9.4/dist/"
)

// The system's table of types is not used: on Windows it may call scripts plain text.
var mediaTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".svg":  "image/svg+xml",
}

// Handler serves the page at / and its files under /static/.
func Handler() http.Handler { return handler{embedded} }

type handler struct{ files fs.FS }

func (h handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	name := strings.TrimPrefix(r.URL.Path, "/")
	if name == "" {
		name = "static/index.html"
	}
	data, err := fs.ReadFile(h.files, name)
	if err != nil {
		if name == vendorPrefix+"leaflet.js" || name == vendorPrefix+"leaflet.css" {
			http.Redirect(w, r, leafletCDN+path.Base(name), http.StatusFound)
		} else {
			http.NotFound(w, r)
		}
		return
	}
	if mediaType, ok := mediaTypes[path.Ext(name)]; ok {
		w.Header().Set("Content-Type", mediaType)
	}
	sum := sha256.Sum256(data)
	w.Header().Set("ETag", `"`+hex.EncodeToString(sum[:12])+`"`)
	w.Header().Set("Cache-Control", "no-cache")
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(data))
}
