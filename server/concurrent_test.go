package server_test

import (
	"bytes"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/isoyeta/isoyeta/server"
	"github.com/isoyeta/isoyeta/server/internal/servertest"
)

// Much is computed on first use and then shared, so the clients meet on a fresh server.
// They ask for different tiles and languages, which the cache cannot merge into one job.
func TestConcurrentFirstRequestsEqualSerialOnes(t *testing.T) {
	serial, shared := servertest.Demo(t, server.Options{}), servertest.Demo(t, server.Options{})
	var catalogue struct{ Layers []struct{ ID, Kind string } }
	serial.JSON("/v1/layers", &catalogue)
	var rounds [][]string
	for _, l := range catalogue.Layers {
		tiles := "/v1/layers/" + l.ID + "/tiles/"
		round := []string{tiles + "9/103/218.png", tiles + "9/103/219.png"}
		if l.Kind == "surface" {
			round = append(round, tiles+"9/103/218.png?band=upper")
		}
		rounds = append(rounds, round)
	}
	for _, request := range fuzzRequests {
		if path, _, _ := strings.Cut(request, "?"); strings.Contains(request, "lang=") {
			rounds = append(rounds, []string{request, path})
		} else {
			rounds = append(rounds, []string{request, request + "&lang=es"})
		}
	}
	const wms = "/wms?service=WMS&version=1.3.0&request=GetMap&layers=hpdt,rain-stations&styles=&crs=CRS:84&width=40&height=40&format=image/png&bbox=-108,25,-107,2"
	rounds = append(rounds, []string{wms + "6", wms + "7"}, []string{"/ogc/collections/rain-stations/items?limit=2", "/ogc/collections/rain-stations/items?limit=3"})
	ask := func(s *servertest.Server, request string) servertest.Response {
		method, body := http.MethodGet, fuzzBodies[strings.Split(request, "?")[0]]
		if body != "" {
			method = http.MethodPost
		}
		return s.Do(method, request, []byte(body), "X-Forwarded-Host", "maps.example.org")
	}
	for _, round := range rounds {
		answers := make([]servertest.Response, len(round))
		var clients sync.WaitGroup
		for i, request := range round {
			clients.Go(func() { answers[i] = ask(shared, request) })
		}
		clients.Wait()
		for i, request := range round {
			if got, want := answers[i], ask(serial, request); got.Status != http.StatusOK || !bytes.Equal(got.Body, want.Body) {
				t.Errorf("%s: %d with %d bytes; alone, %d with %d", request, got.Status, len(got.Body), want.Status, len(want.Body))
			}
		}
	}
}
