// Package servertest runs a server on loopback for the tests of each protocol.
package servertest

import (
	"bytes"
	"encoding/json"
	"image"
	"image/png"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/isoyeta/isoyeta/internal/demo"
	"github.com/isoyeta/isoyeta/server"
)

// Server is a running server that stops with its test.
type Server struct {
	URL string
	t   testing.TB
}

// Demo serves the demo atlas.
func Demo(t testing.TB, opt server.Options) *Server {
	t.Helper()
	file, err := demo.File()
	if err != nil {
		t.Fatal(err)
	}
	return Start(t, file, opt)
}

// Start serves an atlas file.
func Start(t testing.TB, atlasFile []byte, opt server.Options) *Server {
	t.Helper()
	handler, err := server.New("test.atlas", atlasFile, opt)
	if err != nil {
		t.Fatal(err)
	}
	running := httptest.NewServer(handler)
	t.Cleanup(running.Close)
	return &Server{running.URL, t}
}

// Response is an answer, read whole.
type Response struct {
	Status int
	Header http.Header
	Body   []byte
}

// Do sends a request. Headers come as name, value, name, value.
func (s *Server) Do(method, path string, body []byte, headers ...string) Response {
	s.t.Helper()
	request, err := http.NewRequestWithContext(s.t.Context(), method, s.URL+path, bytes.NewReader(body))
	if err != nil {
		s.t.Fatal(err)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		s.t.Fatal(err)
	}
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	if err != nil {
		s.t.Fatal(err)
	}
	return Response{response.StatusCode, response.Header, data}
}

// Get returns the body of an answer that must be 200.
func (s *Server) Get(path string, headers ...string) []byte {
	s.t.Helper()
	r := s.Do(http.MethodGet, path, nil, headers...)
	if r.Status != http.StatusOK {
		s.t.Fatalf("GET %s: %d %s", path, r.Status, r.Body)
	}
	return r.Body
}

// JSON decodes an answer into a document.
func (s *Server) JSON(path string, document any, headers ...string) {
	s.t.Helper()
	if err := json.Unmarshal(s.Get(path, headers...), document); err != nil {
		s.t.Fatalf("GET %s: %v", path, err)
	}
}

// Picture decodes a PNG answer.
func (s *Server) Picture(path string) image.Image {
	s.t.Helper()
	img, err := png.Decode(bytes.NewReader(s.Get(path)))
	if err != nil {
		s.t.Fatalf("GET %s: %v", path, err)
	}
	return img
}
