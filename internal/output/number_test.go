package output

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestRoundTo(t *testing.T) {
	for _, c := range []struct {
		v, step float64
		want    string
	}{
		{123.456, 0, "123.5"}, {0.000123456, 0, "0.0001235"}, {-98765.4, 0, "-98770"},
		{1013.257, 0.03, "1013.26"}, {0.5, 10, "0.5"}, {math.NaN(), 0, ""},
	} {
		if got := RoundTo(c.v, c.step).String(); got != c.want {
			t.Errorf("RoundTo(%v, %v) = %q, want %q", c.v, c.step, got, c.want)
		}
	}
}

func TestJSONSpellsNumbersAsStrconvDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 20_000 {
		v := random.NormFloat64() * math.Pow10(random.IntN(17)-4)
		row := []Number{Number(v), Round(v), RoundTo(v, 1e-6), NoData(), 0}
		want := "[["
		for _, n := range row[:3] {
			want += strconv.FormatFloat(float64(n), 'f', -1, 64) + ","
		}
		got, err := json.Marshal(Matrix{row, nil, {}})
		if want += "null,0],null,[]]"; math.Abs(v) >= 1e-7 && (err != nil || string(got) != want) {
			t.Fatalf("got %s, error %v; want %s", got, err, want)
		}
	}
}
