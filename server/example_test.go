package server_test

import (
	"encoding/json"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/isoyeta/isoyeta/server"
)

// The build command makes an atlas of some samples, and a program of one's own serves it under /maps.
func Example() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	folder, err := os.MkdirTemp("", "atlas")
	check(err)
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "rain.atlas")
	build := exec.Command("go", "run", "github.com/isoyeta/isoyeta", "build", "--values", "-", "-o", path,
		"--variogram", "exponential:sill=400,range=100,nugget=20")
	build.Stdin = strings.NewReader("lon,lat,rain_mm\n-107.39,24.81,82\n-106.41,23.25,118\n-106.69,24.41,96\n-107.36,24.32,75\n")
	check(build.Run())

	atlas, err := os.ReadFile(path)
	check(err)
	maps, err := server.New(path, atlas, server.Options{PublicURL: "https://example.org/maps"})
	check(err)
	site := http.NewServeMux()
	site.Handle("/maps/", http.StripPrefix("/maps", maps))

	answer := httptest.NewRecorder()
	site.ServeHTTP(answer, httptest.NewRequest("GET", "/maps/v1/layers/rain_mm/value?lon=-106.89&lat=23.92", nil))
	var estimate struct{ Value, Lower, Upper float64 }
	check(json.NewDecoder(answer.Body).Decode(&estimate))
	fmt.Printf("%.0f mm, from %.0f to %.0f\n", estimate.Value, estimate.Lower, estimate.Upper)
	// Output: 96 mm, from 70 to 122
}
