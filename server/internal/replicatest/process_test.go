//go:build unix

// Package replicatest runs the real program, alone and behind nginx, as an operator would.
package replicatest

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"os/signal"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/isoyeta/isoyeta/internal/cli"
)

// TestMain lets the test binary stand in for the program.
func TestMain(m *testing.M) {
	if os.Getenv("REPLICATEST_SERVE") != "" {
		ctx, _ := signal.NotifyContext(context.Background(), syscall.SIGTERM)
		os.Exit(cli.Run(ctx, []string{"serve"}, os.Stdout, os.Stderr))
	}
	os.Exit(m.Run())
}

// replica is a running server, set up by its environment alone.
type replica struct {
	*exec.Cmd
	t       *testing.T
	url     string
	entries chan map[string]any // of its log
}

func startReplica(t *testing.T, atlas string) *replica {
	t.Helper()
	r := &replica{Cmd: exec.CommandContext(t.Context(), os.Args[0]), t: t, entries: make(chan map[string]any, 1000)}
	r.Env = append(os.Environ(), "REPLICATEST_SERVE=1", "ISOYETA_ADDR=127.0.0.1:0", "ISOYETA_LOG_FORMAT=json", "ISOYETA_ATLAS="+atlas)
	log, err := r.StderrPipe()
	if err == nil {
		err = r.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = r.Wait() })
	go func() {
		defer close(r.entries)
		for lines := bufio.NewScanner(log); lines.Scan(); {
			entry := map[string]any{"msg": lines.Text()}
			_ = json.Unmarshal(lines.Bytes(), &entry)
			r.entries <- entry
		}
	}()
	r.url = strings.TrimSuffix(r.logs("serving")["url"].(string), "/")
	return r
}

// logs waits for the next entry, which must begin with the message.
func (r *replica) logs(message string) map[string]any {
	r.t.Helper()
	select {
	case entry := <-r.entries:
		if !strings.HasPrefix(fmt.Sprint(entry["msg"]), message) {
			r.t.Fatalf("the log has %v, not %q", entry, message)
		}
		return entry
	case <-time.After(2 * time.Minute):
		r.t.Fatalf("the log never had %q", message)
		return nil
	}
}

var client = &http.Client{Timeout: time.Minute, Transport: &http.Transport{MaxIdleConnsPerHost: 16, DisableCompression: true}}

// fetch posts the body, if there is one. Any status but 200 is an error.
func fetch(url, body string) (string, http.Header, error) {
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	request, err := http.NewRequest(method, url, strings.NewReader(body))
	if err != nil {
		return "", nil, err
	}
	response, err := client.Do(request)
	if err != nil {
		return "", nil, err
	}
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s: %s %.200s", url, response.Status, data)
	}
	return string(data), response.Header, err
}

func get(t *testing.T, url string) (string, http.Header) {
	t.Helper()
	body, header, err := fetch(url, "")
	if err != nil {
		t.Fatal(err)
	}
	return body, header
}

// load asks for tiles, points and lists that no cache has seen, and fails the test if any
// request fails. Its result waits for some more answers.
func load(t *testing.T, base string) (more func()) {
	ctx, stop := context.WithCancel(context.Background())
	var clients sync.WaitGroup
	var answered atomic.Int64
	for seed := range uint64(6) {
		clients.Go(func() {
			for random := rand.New(rand.NewPCG(seed, 0)); ctx.Err() == nil; answered.Add(1) {
				path, body := fmt.Sprintf("/v1/layers/hpdt/tiles/14/%d/%d.png", 3300+random.IntN(90), 6950+random.IntN(90)), ""
				if kind := random.IntN(3); kind == 0 {
					path = fmt.Sprintf("/v1/point?lat=24.8&lon=%f", -107.5+random.Float64())
				} else if kind == 1 {
					path, body = "/v1/points", "lon,lat\n-107.4,24.8\n"
				}
				if _, _, err := fetch(base+path, body); err != nil {
					t.Error(err)
				}
			}
		})
	}
	t.Cleanup(clients.Wait)
	t.Cleanup(stop)
	return func() {
		for target := answered.Load() + 150; answered.Load() < target; {
			time.Sleep(5 * time.Millisecond)
		}
	}
}
