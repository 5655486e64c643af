package tiles

import (
	"image/color"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

// Lightness that runs one way is what keeps a map readable without hue.
func TestSequentialMapsRunOneWayInLightness(t *testing.T) {
	luma := func(c color.NRGBA) float64 { return 0.299*float64(c.R) + 0.587*float64(c.G) + 0.114*float64(c.B) }
	for _, name := range Colormaps() {
		s, reversed := testenv.Must(NewScale(name, 0, 25)), testenv.Must(NewScale(name+"_r", 0, 25))
		if s.Color(0) != reversed.Color(25) || s.Color(25) != reversed.Color(0) {
			t.Errorf("%s_r is not %s reversed", name, name)
		}
		direction := luma(s.Color(25)) - luma(s.Color(0))
		for v := 0.0; v < 25 && name != "diverging" && name != "categorical"; v++ {
			if (luma(s.Color(v+1))-luma(s.Color(v)))*direction <= 0 {
				t.Errorf("%s turns back at %g", name, v)
			}
		}
	}
}

func TestScaleSpacing(t *testing.T) {
	linear, log := testenv.Must(NewScale("viridis", 0, 2)), testenv.Must(NewLogScale("viridis", 1, 100))
	if linear.Color(0.61) != log.Color(math.Pow(10, 0.61)) || linear.Color(-1) != linear.Color(0) || log.Color(-1) != log.Color(1) {
		t.Error("the logarithmic scale is not the linear one of logarithms")
	}
	// The ends of viridis as Matplotlib gives them.
	if stops := log.Stops(3); stops[0] != (Stop{1, "#440154"}) || math.Abs(stops[1].Value-10) > 1e-12 || stops[2] != (Stop{100, "#fde725"}) {
		t.Errorf("stops %v", stops)
	}
	if got := log.Ticks(); !slices.Equal(got, []float64{1, 2, 5, 10, 20, 50, 100}) {
		t.Errorf("ticks %v", got)
	}
	if low, high := testenv.Must(NewScale("", 50, 50)).Range(); low != 45 || high != 55 {
		t.Errorf("a constant surface has the range %g to %g", low, high)
	}
}

func TestClassesHaveColoursOfTheirOwn(t *testing.T) {
	var classes []Class
	for i := range 37 {
		classes = append(classes, Class{Value: float64(37 - i)})
	}
	s, seen := testenv.Must(NewClassScale("categorical", classes)), map[string]bool{}
	for _, stop := range s.Stops(5) {
		seen[stop.Color] = true
	}
	if len(seen) != 37 || s.Color(3.4) != s.Color(3) {
		t.Errorf("%d colours for 37 classes", len(seen))
	}
}

func TestBadScalesAreRefused(t *testing.T) {
	refused := func(want string) func(Scale, error) {
		return func(_ Scale, err error) {
			t.Helper()
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("error %v, want %q", err, want)
			}
		}
	}
	refused("viridis, magma")(NewScale("jet", 0, 1))
	refused("rising")(NewScale("rain", 2, 1))
	refused("finite")(NewScale("rain", 0, math.NaN()))
	refused("finite")(NewScale("rain", -1e308, 1e308))
	refused("above zero")(NewLogScale("rain", 0, 1))
	refused("1 to 250")(NewClassScale("rain", nil))
	refused("of its own")(NewClassScale("rain", []Class{{1, "a"}, {1, "b"}}))
}

func TestLevels(t *testing.T) {
	for _, c := range []struct {
		low, high float64
		about     int
		want      []float64
	}{
		{23, 187, 8, []float64{40, 60, 80, 100, 120, 140, 160, 180}},
		{0.1, 0.7, 6, []float64{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7}},
		{-12, 11, 5, []float64{-10, -5, 0, 5, 10}},
		{5, 5, 5, nil}, {0, math.Inf(1), 5, nil}, {math.NaN(), 1, 5, nil},
	} {
		if got := Levels(c.low, c.high, c.about); !slices.Equal(got, c.want) {
			t.Errorf("Levels(%g, %g, %d) = %v, want %v", c.low, c.high, c.about, got, c.want)
		}
	}
}

func TestRoundRangesHoldTheData(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		size := math.Pow(10, random.Float64()*30-15)
		low := random.NormFloat64() * size
		high := low + size*math.Pow(10, random.Float64()*6-4)
		span := high - low
		if a, b := NiceRange(low, high); a > low || b < high || b-a > 1.35*span {
			t.Fatalf("NiceRange(%g, %g) = %g, %g", low, high, a, b)
		}
		if l := Levels(low, high, 10); len(l) < 6 || len(l) > 16 || l[0] < low || l[len(l)-1] > high {
			t.Fatalf("Levels(%g, %g, 10) = %v", low, high, l)
		}
	}
}
