//go:build unix

package replicatest

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
	"github.com/isoyeta/isoyeta/internal/demo"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/network"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

// objectStore serves whatever atlas it was last given.
func objectStore(t *testing.T) (address string, put func([]byte)) {
	file, err := demo.File()
	if err != nil {
		t.Fatal(err)
	}
	var held atomic.Value
	held.Store(file)
	s := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(held.Load().([]byte)) }))
	t.Cleanup(s.Close)
	return s.URL + "/main.atlas?signature=secret", func(data []byte) { held.Store(data) }
}

func TestReloadUnderLoad(t *testing.T) {
	address, put := objectStore(t)
	r := startReplica(t, address)
	in := atlas.Input{Title: locale.Plain("Second edition")}
	in.Rain.Paths = []string{"data/rain-stations.csv"}
	second, err := atlas.Build(t.Context(), &mapping.Job{Intake: network.Intake{Files: demo.Files()}}, in)
	if err != nil {
		t.Fatal(err)
	}
	const tile = "/v1/layers/hpdt/tiles/7/25/54.png"
	firstTile, _ := get(t, r.url+tile)
	t.Run("loaded", func(t *testing.T) {
		more := load(t, r.url)
		more()
		put(second[:len(second)/2])
		_ = r.Process.Signal(syscall.SIGHUP)
		if cause := fmt.Sprint(r.logs("reload failed")["error"]); !strings.Contains(cause, "main.atlas: the atlas is truncated") || strings.Contains(cause, "secret") {
			t.Error(cause)
		}
		if body, _ := get(t, r.url+"/v1/atlas"); !strings.Contains(body, "Isoyeta demo") {
			t.Errorf("after a bad atlas: %.100s", body)
		}
		put(second)
		_ = r.Process.Signal(syscall.SIGHUP)
		r.logs("reloaded")
		more()
	})
	description, _ := get(t, r.url+"/v1/atlas")
	if secondTile, _ := get(t, r.url+tile); !strings.Contains(description, "Second edition") || secondTile == firstTile {
		t.Errorf("the first atlas still shows: %.100s", description)
	}
	metrics, _ := get(t, r.url+"/metrics")
	for _, want := range []string{`isoyeta_atlas_loads_total{result="failure"} 1`, `isoyeta_requests_total{code="200",route="/v1/point"}`, `isoyeta_jobs_running{lane="heavy"} 0`} {
		if !strings.Contains(metrics, want) {
			t.Errorf("the metrics lack %s", want)
		}
	}
}

func TestStoppingAnswersTheOpenRequest(t *testing.T) {
	address, _ := objectStore(t)
	r := startReplica(t, address)
	conn, err := net.Dial("tcp", strings.TrimPrefix(r.url, "http://"))
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	const body = "lon,lat\n-107.4,24.8\n"
	fmt.Fprintf(conn, "POST /v1/points HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\nContent-Length: %d\r\n\r\n", len(body))
	answers := bufio.NewReader(conn)
	for _, want := range []int{http.StatusContinue, http.StatusOK} {
		response, err := http.ReadResponse(answers, nil)
		if err != nil || response.StatusCode != want {
			t.Fatal(response, err)
		}
		_, _ = io.Copy(io.Discard, response.Body)
		if response.Body.Close(); want == http.StatusContinue {
			_ = r.Process.Signal(syscall.SIGTERM)
			r.logs("stopping")
			fmt.Fprint(conn, body)
		}
	}
	if err := r.Wait(); err != nil {
		t.Error(err)
	}
}

func TestTwoReplicasBehindNginx(t *testing.T) {
	nginx := testenv.Tool(t, "nginx")
	address, _ := objectStore(t)
	a, b := startReplica(t, address), startReplica(t, address)
	base := startNginx(t, nginx, a, b) + "/atlas"

	get(t, a.url+"/v1/layers/hpdt/tiles/6/12/27.png") // so that their pasts differ
	for _, path := range []string{
		"/v1/layers/hpdt/tiles/7/25/54.png", "/v1/layers/hpdt/tiles/9/103/219.png?band=upper", "/v1/layers/hpdt/tiles/7/25/54.mvt",
		"/v1/layers/drought-deficit/tiles/7/26/54.png", "/v1/layers/hpdt/grid.tif?size=600", "/v1/layers/envelopes/features.geojson",
		"/v1/point?lon=-107.8&lat=26.6&area_km2=500", "/report?lon=-107.4&lat=24.8", "/static/main.js",
	} {
		want, wantHeader := get(t, a.url+path)
		for _, other := range []string{a.url, b.url, base} {
			if body, header := get(t, other+path); body != want || header.Get("ETag") != wantHeader.Get("ETag") || header.Get("ETag") == "" {
				t.Errorf("%s differs at %s: ETag %s against %s", path, other, header.Get("ETag"), wantHeader.Get("ETag"))
			}
		}
	}
	if _, header := get(t, base+"/v1/layers/hpdt/tiles/7/25/54.png"); header.Get("X-Cache") != "HIT" {
		t.Errorf("the second request for a tile is a %s", header.Get("X-Cache"))
	}
	if body, _ := get(t, base+"/v1/layers/hpdt/tilejson.json"); !strings.Contains(body, base+"/v1/layers/hpdt/tiles/") {
		t.Errorf("links lack the sub-path: %s", body)
	}

	t.Run("loaded", func(t *testing.T) {
		more := load(t, base)
		more()
		if metrics, _ := get(t, b.url+"/metrics"); !strings.Contains(metrics, `route="/v1/points"`) {
			t.Error("the replica to be killed has had no load")
		}
		_ = b.Process.Kill()
		more()
	})
}

// startNginx runs the shipped configuration, with only its addresses and folders changed.
func startNginx(t *testing.T, nginx string, a, b *replica) string {
	shipped, err := os.ReadFile(filepath.Join(testenv.Root(t), "deploy", "nginx.conf"))
	if err != nil {
		t.Fatal(err)
	}
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	address, dir := free.Addr().String(), t.TempDir()
	free.Close()
	config := "daemon off; master_process off; pid nginx.pid; error_log stderr crit; events {}\nhttp { access_log off;\n"
	for _, kind := range []string{"client_body", "proxy", "fastcgi", "uwsgi", "scgi"} {
		config += kind + "_temp_path " + kind + ";\n"
	}
	config += strings.NewReplacer("listen 80", "listen "+address, "/var/cache/nginx-isoyeta", "cache",
		"127.0.0.1:8081", strings.TrimPrefix(a.url, "http://"), "127.0.0.1:8082", strings.TrimPrefix(b.url, "http://")).Replace(string(shipped)) + "}\n"
	if err := os.WriteFile(filepath.Join(dir, "nginx.conf"), []byte(config), 0o600); err != nil {
		t.Fatal(err)
	}
	process := exec.CommandContext(t.Context(), nginx, "-p", dir, "-c", "nginx.conf", "-e", "stderr")
	process.Stderr = os.Stderr
	if err := process.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = process.Wait() })
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(20 * time.Millisecond) {
		if _, _, err := fetch("http://"+address+"/atlas/healthz", ""); err == nil {
			return "http://" + address
		} else if time.Now().After(deadline) {
			t.Fatal(err)
		}
	}
}
