package rainfall

import (
	"image"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestFindRegions(t *testing.T) {
	for name, c := range map[string]struct {
		cv       string // tenths; a dot is masked
		stations []image.Point
		want     string
	}{
		"an edge goes up":       {"6677", []image.Point{{0, 0}, {1, 0}, {2, 0}, {3, 0}}, "1122"},
		"closest Cv":            {"22677", []image.Point{{0, 0}, {1, 0}, {2, 0}, {3, 0}, {4, 0}}, "11222"},
		"two lone ones suffice": {"22788", []image.Point{{0, 0}, {1, 0}, {2, 0}, {3, 0}}, "11222"},
		"island":                {"33....3.77", []image.Point{{0, 0}, {1, 0}, {8, 0}, {9, 0}}, "11....2.22"},
		"lone station offshore": {"33....5", []image.Point{{0, 0}, {1, 0}, {5, 0}}, "11....2"},
		"corners do not join":   {"3./.3", []image.Point{{0, 0}, {1, 1}}, "1./.2"},
		"no stations":           {"35", nil, "11"},
		"no cells":              {"..", []image.Point{{0, 0}}, ".."},
	} {
		var cv []float32
		for _, digit := range strings.ReplaceAll(c.cv, "/", "") {
			if cv = append(cv, float32(digit-'0')/10); digit == '.' {
				cv[len(cv)-1] = float32(math.NaN())
			}
		}
		rows, got := strings.Count(c.cv, "/")+1, ""
		for _, label := range FindRegions(cv, len(cv)/rows, rows, c.stations).Labels {
			got += string(".123456789"[label])
		}
		if got != strings.ReplaceAll(c.want, "/", "") {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func noise(side, stations int) (cv []float32, cells []image.Point) {
	random := rand.New(rand.NewPCG(7, 8))
	for range side * side {
		cv = append(cv, 0.2+0.7*random.Float32())
	}
	for range stations {
		cells = append(cells, image.Pt(random.IntN(side), random.IntN(side)))
	}
	return cv, cells
}

func TestEveryRegionHasTwoStations(t *testing.T) {
	cv, cells := noise(80, 200)
	r := FindRegions(cv, 80, 80, cells)
	stations := make([]int, len(r.MeanCv))
	for _, label := range r.OfStation {
		stations[label-1]++
	}
	for i, n := range stations {
		if n < 2 {
			t.Errorf("region %d has %d stations", i+1, n)
		}
	}
}

func BenchmarkFindRegionsInNoise(b *testing.B) {
	cv, cells := noise(768, 3000)
	for b.Loop() {
		FindRegions(cv, 768, 768, cells)
	}
}
