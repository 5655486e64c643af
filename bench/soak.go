//go:build ignore

// Soak overloads a running server with every kind of request, and prints its memory, the statuses
// and the latency of point queries: go run bench/soak.go http://127.0.0.1:8080 5m.
// It fails on any server error but a 503 with Retry-After.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/maptile"
)

var (
	base   string
	bounds [4]float64
	client = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 100}}

	lock     sync.Mutex
	outcomes = map[string]int{}
	waits    []time.Duration // of point queries, in this interval
	failed   bool
)

func place() (lon, lat float64) {
	return bounds[0] + (bounds[2]-bounds[0])*rand.Float64(), bounds[1] + (bounds[3]-bounds[1])*rand.Float64()
}

func point() (path, body string) {
	lon, lat := place()
	return fmt.Sprintf("/v1/point?lon=%f&lat=%f&area_km2=500", lon, lat), ""
}

func tile() (path, body string) {
	lon, lat := place()
	t := maptile.At(orb.Point{lon, lat}, maptile.Zoom(5+rand.IntN(8)))
	ending := []string{".png", ".png", ".png?band=upper", "@2x.png?return_period=10", ".mvt"}[rand.IntN(5)]
	return fmt.Sprintf("/v1/layers/hpdt/tiles/%d/%d/%d%s", t.Z, t.X, t.Y, ending), ""
}

func heavy() (path, body string) {
	lon, lat := place()
	period := 2 + rand.IntN(9000)
	switch rand.IntN(7) {
	case 0:
		return fmt.Sprintf("/v1/layers/hpdt/grid.tif?size=2048&return_period=%d", period), ""
	case 1:
		return fmt.Sprintf("/v1/layers/hpdt/contours.geojson?return_period=%d", period), ""
	case 2:
		return fmt.Sprintf("/wms?service=WMS&version=1.3.0&request=GetMap&layers=hpdt&styles=&crs=CRS:84&format=image/png&width=2000&height=1500&bbox=%f,%f,%f,%f", lon, lat, lon+2, lat+1.5), ""
	case 3:
		return fmt.Sprintf("/report?lon=%f&lat=%f", lon, lat), ""
	case 4:
		return fmt.Sprintf("/ogc/collections/rain-stations/items?limit=500&bbox=%f,%f,%f,%f", lon, lat, lon+2, lat+2), ""
	case 5:
		return "/v1/basin", fmt.Sprintf(`{"type":"Polygon","coordinates":[[[%f,%f],[%f,%[2]f],[%[3]f,%f],[%[1]f,%f]]]}`, lon, lat, lon+0.7, lat+0.7)
	}
	return "/v1/points", "lon,lat\n" + strings.Repeat(fmt.Sprintf("%f,%f\n", lon, lat), 1000)
}

func ask(ctx context.Context, path, body string) (outcome string, answer []byte) {
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	request, _ := http.NewRequestWithContext(ctx, method, base+path, strings.NewReader(body))
	response, err := client.Do(request)
	if err == nil {
		defer response.Body.Close()
		answer, err = io.ReadAll(response.Body)
	}
	switch {
	case err != nil && ctx.Err() != nil:
		return "left", nil
	case err != nil:
		return "FAILED " + err.Error(), nil
	case response.StatusCode >= 500 && (response.StatusCode != http.StatusServiceUnavailable || response.Header.Get("Retry-After") == ""):
		return "FAILED " + response.Status + " " + path, nil
	}
	return strconv.Itoa(response.StatusCode), answer
}

// user repeats one kind of request, and gives up on one in ten.
func user(ctx context.Context, kind string, next func() (string, string), pause time.Duration) {
	for ; ctx.Err() == nil; time.Sleep(pause) {
		patience := time.Hour
		if kind != "point" && rand.IntN(10) == 0 {
			patience = rand.N(300 * time.Millisecond)
		}
		limited, cancel := context.WithTimeout(ctx, patience)
		start := time.Now()
		path, body := next()
		outcome, _ := ask(limited, path, body)
		cancel()
		lock.Lock()
		outcomes[kind+" "+outcome]++
		if failed = failed || strings.HasPrefix(outcome, "FAILED"); kind == "point" {
			waits = append(waits, time.Since(start))
		}
		lock.Unlock()
	}
}

func metric(text []byte, name string) float64 {
	v, _ := strconv.ParseFloat(string(regexp.MustCompile(`(?m)^` + name + ` (\S+)`).FindSubmatch(text)[1]), 64)
	return v
}

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: go run bench/soak.go URL DURATION")
	}
	base = os.Args[1]
	length, err := time.ParseDuration(os.Args[2])
	if err != nil {
		log.Fatal(err)
	}
	outcome, layer := ask(context.Background(), "/v1/layers/hpdt", "")
	if err := json.Unmarshal(layer, &struct{ Bounds *[4]float64 }{&bounds}); err != nil {
		log.Fatal("the layer hpdt: ", outcome)
	}
	ctx, stop := context.WithCancel(context.Background())
	var users sync.WaitGroup
	for range 16 {
		users.Go(func() { user(ctx, "tile", tile, 0) })
		users.Go(func() { user(ctx, "heavy", heavy, 200*time.Millisecond) })
	}
	users.Go(func() { user(ctx, "point", point, 20*time.Millisecond) })
	for i := range 10 {
		time.Sleep(length / 10)
		_, text := ask(ctx, "/metrics", "")
		lock.Lock()
		slices.Sort(waits)
		fmt.Printf("%6s  resident %4.0f MB  cache %3.0f MB  goroutines %3.0f  points: median %v, 99%% %v\n", time.Duration(i+1)*length/10,
			metric(text, "process_resident_memory_bytes")/1e6, metric(text, "isoyeta_cache_bytes")/1e6, metric(text, "go_goroutines"),
			waits[len(waits)/2].Round(time.Millisecond/10), waits[len(waits)*99/100].Round(time.Millisecond/10))
		waits = nil
		lock.Unlock()
	}
	stop()
	users.Wait()
	if fmt.Println(outcomes); failed {
		os.Exit(1)
	}
}
