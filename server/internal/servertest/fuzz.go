package servertest

import (
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/demo"
	"github.com/isoyeta/isoyeta/server"
)

// Fuzzing workers inherit this variable, which names the atlas that their parent built.
const fuzzAtlasVariable = "ISOYETA_FUZZ_ATLAS"

// Fuzzed is a server of the demo that is called without a network.
type Fuzzed struct {
	handler http.Handler
	log     *strings.Builder
}

// Fuzz serves the demo to a fuzz target. It is built once, not in each worker: instrumented,
// the build can outlast the time that Go gives a worker to start.
func Fuzz(f testing.TB) Fuzzed {
	f.Helper()
	file, err := os.ReadFile(os.Getenv(fuzzAtlasVariable))
	if err != nil {
		if file, err = demo.File(); err != nil {
			f.Fatal(err)
		}
		path := filepath.Join(f.TempDir(), "demo.atlas")
		if err := os.WriteFile(path, file, 0o600); err != nil {
			f.Fatal(err)
		}
		f.Setenv(fuzzAtlasVariable, path)
	}
	log := new(strings.Builder)
	handler, err := server.New("demo", file, server.Options{CacheBytes: 16 << 20, Log: slog.New(slog.NewTextHandler(log, nil))})
	if err != nil {
		f.Fatal(err)
	}
	return Fuzzed{handler, log}
}

// Ask sends a request, and fails the test with the server's log on a fault of the server's.
// It reports false if the path is one that net/http would refuse.
func (s Fuzzed) Ask(t *testing.T, method, path, query, body string) (*httptest.ResponseRecorder, bool) {
	t.Helper()
	target, err := url.ParseRequestURI(path)
	if err != nil {
		return nil, false
	}
	request, w := httptest.NewRequestWithContext(t.Context(), method, "/", strings.NewReader(body)), httptest.NewRecorder()
	request.URL, target.RawQuery = target, query
	s.log.Reset()
	s.handler.ServeHTTP(w, request)
	if w.Code >= http.StatusInternalServerError && w.Code != http.StatusNotImplemented { // OGC's answer to an unknown operation
		t.Fatalf("%s %s?%s: %d %s\n%s", method, path, query, w.Code, w.Body, s.log)
	}
	return w, true
}
