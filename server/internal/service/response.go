package service

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"mime"
	"net/http"
	"strconv"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/internal/locale"
)

// Media types of the answers.
const (
	JSON    = "application/json"
	GeoJSON = "application/geo+json"
	PNG     = "image/png"
	SVG     = "image/svg+xml"
	GeoTIFF = "image/tiff; application=geotiff"
	CSV     = "text/csv; charset=utf-8"
)

// An address keeps its meaning when the atlas is replaced, so copies must expire;
// the ETag then makes asking again cheap.
const cacheControl = "public, max-age=300"

// Render makes the body of a response.
type Render func(context.Context) ([]byte, error)

type response struct {
	body []byte
	// Header values, made once.
	etag, length []string
}

func newResponse(body []byte) *response {
	sum := sha256.Sum256(body)
	return &response{body, []string{`"` + hex.EncodeToString(sum[:12]) + `"`}, []string{strconv.Itoa(len(body))}}
}

// send answers GET, HEAD, byte ranges and conditional requests.
func (r *response) send(c echo.Context, mediaType string) error {
	h := c.Response().Header()
	h.Set(echo.HeaderContentType, mediaType)
	if c.Request().Method == http.MethodPost {
		h[echo.HeaderContentLength] = r.length
		return c.Blob(http.StatusOK, mediaType, r.body)
	}
	h["Etag"] = r.etag
	h.Set(echo.HeaderCacheControl, cacheControl)
	if isPlainGet(c.Request()) { // ServeContent would write in pieces
		h[echo.HeaderContentLength] = r.length
		h.Set("Accept-Ranges", "bytes")
		_, _ = c.Response().Write(r.body) // a client that left needs no answer
		return nil
	}
	http.ServeContent(c.Response(), c.Request(), "", time.Time{}, bytes.NewReader(r.body))
	return nil
}

func isPlainGet(r *http.Request) bool {
	return r.Method == http.MethodGet && r.Header["If-None-Match"] == nil && r.Header["If-Match"] == nil && r.Header["Range"] == nil
}

// Send answers with a body that was cheap to make.
func Send(c echo.Context, mediaType string, body []byte) error {
	return newResponse(body).send(c, mediaType)
}

// SendJSON answers with a document.
func SendJSON(c echo.Context, mediaType string, document any) error {
	body, err := json.Marshal(document)
	if err != nil {
		return err
	}
	return Send(c, mediaType, []byte(locale.Voice{}.Spell(string(body)+"\n")))
}

// NameDownload suggests a file name for the answer.
func NameDownload(c echo.Context, name string) {
	c.Response().Header().Set(echo.HeaderContentDisposition, mime.FormatMediaType("inline", map[string]string{"filename": name}))
}
