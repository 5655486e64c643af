package server

import (
	"context"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/isoyeta/isoyeta/server/internal/work"
)

func TestOverloadTurnsWorkAwayAndStillAnswersPoints(t *testing.T) {
	s := describedDemo(t)
	const kept = "/v1/layers/hpdt/tiles/7/25/54.png"
	s.ask("get", kept)
	full := work.NewLane(1, 0, time.Minute, time.Minute)
	if _, _, err := full.Enter(context.Background()); err != nil {
		t.Fatal(err)
	}
	s.load.Light, s.load.Heavy = full, full
	s.current.Load().router, _ = s.route(s.current.Load().site)
	for _, request := range []string{
		"get /v1/layers/hpdt/tiles/7/25/55.png", "get /v1/layers/hpdt/grid.tif", "get /v1/layers/hpdt", "post /v1/points", "post /v1/basin", "get /ogc/collections/rain-stations/items",
		"get /wms?service=WMS&version=1.3.0&request=GetMap&layers=hpdt&styles=&crs=CRS:84&bbox=-108,24,-107,25&width=9&height=9&format=image/png",
	} {
		method, target, _ := strings.Cut(request, " ")
		if r := s.ask(method, target); r.Code != http.StatusServiceUnavailable || r.Header().Get("Retry-After") == "" || r.Header().Get("Cache-Control") != "" {
			t.Errorf("%s: %d %v", request, r.Code, r.Header())
		}
	}
	for target, want := range map[string]int{
		kept: 200, "/healthz": 200, "/metrics": 200, "/v1/point?lon=-107.4&lat=24.8": 200, "/v1/layers/hpdt/value?lon=-107.4&lat=24.8": 200,
		"/v1/layers/hpdt/grid.tif?size=99999": 400,
	} {
		if r := s.ask("get", target); r.Code != want {
			t.Errorf("%s: %d", target, r.Code)
		}
	}
}

func TestWorkStopsAtTheTimeout(t *testing.T) {
	s := describedDemo(t)
	s.load.Heavy = work.NewLane(1, 0, time.Minute, time.Nanosecond)
	if r := s.ask("get", "/v1/layers/hpdt/grid.tif?size=4096"); r.Code != http.StatusServiceUnavailable || !strings.Contains(r.Body.String(), "too long") {
		t.Errorf("%d %.100s", r.Code, r.Body)
	}
}
