package onewrite

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"strconv"
	"testing"
	"time"
)

// Sizes around the buffer's are where a held write could be forgotten.
func TestEveryBodyArrivesWhole(t *testing.T) {
	data := make([]byte, 3<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	l, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	s := &http.Server{Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		size, _ := strconv.Atoi(r.FormValue("size"))
		if r.FormValue("way") != "chunked" {
			w.Header().Set("Content-Length", r.FormValue("size"))
		}
		if r.FormValue("way") == "copied" {
			_, _ = io.CopyN(w, bytes.NewReader(data), int64(size))
		} else {
			_, _ = w.Write(data[:size])
		}
	})}
	go func() { _ = Serve(s, l) }()
	defer s.Close()
	sizes := []int{0, 1, 8192, 50_000, len(data)}
	for size := httpBuffer - 200; size < httpBuffer+10; size++ {
		sizes = append(sizes, size, size+httpBuffer)
	}
	client := http.Client{Timeout: 20 * time.Second}
	for _, way := range []string{"sized", "chunked", "copied"} {
		for _, size := range sizes {
			response, err := client.Get(fmt.Sprintf("http://%s/?way=%s&size=%d", l.Addr(), way, size))
			if err != nil {
				t.Fatal(err)
			}
			body, err := io.ReadAll(response.Body)
			if response.Body.Close(); err != nil || !bytes.Equal(body, data[:size]) {
				t.Fatalf("%s, %d bytes: got %d, %v", way, size, len(body), err)
			}
		}
	}
}
