package web

import (
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"testing"
	"testing/fstest"
)

func TestMissingLeafletRedirectsToThePinnedVersion(t *testing.T) {
	manifest, err := os.ReadFile("../package.json")
	if err != nil {
		t.Fatal(err)
	}
	pinned := regexp.MustCompile(`"leaflet": "([^"]+)"`).FindSubmatch(manifest)[1]
	for path, want := range map[string]string{
		"/static/vendor/leaflet.js": "https://unpkg.com/leaflet@" + string(pinned) + "/dist/leaflet.js",
		"/static/vendor/other.js":   "",
	} {
		w := httptest.NewRecorder()
		handler{fstest.MapFS{}}.ServeHTTP(w, httptest.NewRequest(http.MethodGet, path, nil))
		if got := w.Header().Get("Location"); got != want {
			t.Errorf("%s redirects to %q, want %q", path, got, want)
		}
	}
}
