package drought

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

func day(year int, month time.Month, d int) time.Time {
	return time.Date(year, month, d, 0, 0, 0, 0, time.UTC)
}

func set(flows []float64, from, days int, q float64) {
	copy(flows[from:], slices.Repeat([]float64{q}, days))
}

func says(t *testing.T, got any, want string) {
	t.Helper()
	if !strings.Contains(fmt.Sprint(got), want) {
		t.Errorf("got %v, want %q", got, want)
	}
}

func TestThresholdRank(t *testing.T) {
	flows := []float64{7, 3, math.NaN(), 1, 9, 5, 2, 10, 4, 8, 6}
	for level, want := range map[int]float64{10: 10, 80: 3, 85: 2, 90: 2, 95: 1} {
		testenv.Near(t, level, Threshold(flows, level), want, 0)
	}
}

func TestDryRiverNamesALevelThatWorks(t *testing.T) {
	flows := slices.Repeat([]float64{2}, 1000)
	set(flows, 100, 205, 0)
	_, err := FromDaily(day(2001, 1, 1), flows, 80, UsualRules())
	says(t, err, "79 at most")
	if _, err = FromDaily(day(2001, 1, 1), flows, 79, UsualRules()); err != nil {
		t.Error(err)
	}
}

func TestGapsOmitYearsAndCensorEvents(t *testing.T) {
	flows := slices.Repeat([]float64{2}, 3*365)
	set(flows, 0, 4, 1)
	set(flows, 50, 36, math.NaN())     // 9.9% of 2001
	set(flows, 365+50, 37, math.NaN()) // 10.1% of 2002
	s, _ := FromDaily(day(2001, 1, 1), flows, 85, UsualRules())
	if x, zero := s.Values(Deficit); !slices.Equal(x, []float64{4 * 86.4}) || zero != 1 || !slices.Equal(s.Omitted, []int{2002}) {
		t.Errorf("deficits %v, %d years free, %v omitted", x, zero, s.Omitted)
	}
	says(t, s.Doubts(), "free of drought: 2002")
	says(t, s.Doubts(), "understated, in 2001")
	_, err := Analyse(s)
	says(t, err, "at least 5 years")
}

func TestStartMonthUnwrapsTiming(t *testing.T) {
	first := day(1960, 7, 1)
	flows := slices.Repeat([]float64{2}, 3652)
	for i := range 10 {
		set(flows, hydro.DayNumber(day(1960+i, 12, 20+2*i))-hydro.DayNumber(first), 3+i, 1)
		set(flows, hydro.DayNumber(day(1960+i, 7, 10))-hydro.DayNumber(first), 1, 50)
	}
	rules := UsualRules()
	s, _ := FromDaily(first, flows, 85, rules)
	if a := testenv.Must(Analyse(s)); a.Timing.Fitted() || !math.IsNaN(a.MonthChance(time.June)) {
		t.Errorf("timing is fitted across New Year: %v", a.Timing)
	} else {
		says(t, a.Notes, "straddle")
	}
	rules.StartMonth = WettestMonth(first, flows)
	s, _ = FromDaily(first, flows, 85, rules)
	if y := s.Years[0]; rules.StartMonth != time.July || len(s.Years) != 10 || y.Year != 1961 || y.MidDay != 174 { // 21 December
		t.Errorf("from %s: %v", rules.StartMonth, s.Years)
	}
	a := testenv.Must(Analyse(s))
	testenv.Near(t, "December and January", a.MonthChance(time.December)+a.MonthChance(time.January), 1, 0.01)
}

func TestYearsWithoutDrought(t *testing.T) {
	l := Law{Distribution: frequency.Normal{Location: 10, Scale: 20}, ZeroShare: 0.8}
	for T, want := range map[hydro.ReturnPeriod]float64{2: 0, 5: 0, 5.5: 0, 10: 10, 50: 35.631031} { // 10 + 20·z(0.9)
		testenv.Near(t, T, l.At(T), want, 1e-6)
	}
	testenv.Near(t, "exceedance", l.Exceedance(10), 0.1, 1e-12)
}

func TestEqualDurationsLeaveTheDeficit(t *testing.T) {
	var s Series
	for i := range 6 {
		s.Years = append(s.Years, Annual{Year: 2000 + i, Count: 1, Deficit: float64(10 + i*i), Longest: 3, MidDay: math.NaN()})
	}
	a := testenv.Must(Analyse(s))
	for _, want := range []string{"only 6 years", "durations are not fitted", "timing is not fitted"} {
		says(t, a.Notes, want)
	}
	_, err := a.Synthetic(10)
	says(t, err, "duration is unknown")
}

func TestHugeDroughtsSpoilTheMedian(t *testing.T) {
	var s Series
	for i, deficit := range []float64{50, 70, 60, 90, 80, 100, 40, 3000, 6000, 9000} {
		s.Years = append(s.Years, Annual{Year: 2000 + i, Deficit: deficit})
	}
	says(t, testenv.Must(Analyse(s)).Notes, "the record's 85")
}

func TestEventsKeepEveryLowDay(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		flows, x := make([]float64, 1500), 0.0
		for i := range flows {
			if x = 0.9*x + 0.4*random.NormFloat64(); random.IntN(100) == 0 {
				flows[i] = math.NaN()
			} else {
				flows[i] = math.Exp(x)
			}
		}
		first := day(1968, 3, 9)
		s, _ := FromDaily(first, flows, 85, Rules{random.IntN(12), random.Float64(), 0.01, time.Month(1 + random.IntN(12))})
		var deficit, days float64
		for _, q := range flows {
			if q < s.ThresholdM3S {
				deficit, days = deficit+86.4*(s.ThresholdM3S-q), days+1
			}
		}
		for _, e := range s.Events {
			deficit, days = deficit-e.Deficit, days-float64(e.Duration)
			if slices.ContainsFunc(flows[hydro.DayNumber(e.Start)-hydro.DayNumber(first):hydro.DayNumber(e.End)-hydro.DayNumber(first)], math.IsNaN) || e.MidDay < 1 || e.MidDay > 366 {
				t.Errorf("impossible event %v", e)
			}
		}
		testenv.Near(t, "deficit left", deficit, 0, 1e-8)
		testenv.Near(t, "days left", days, 0, 0)
	}
}

func TestSyntheticVolumeIsExact(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for i := range 200 {
		n, fullness := float64(1+random.IntN(90)), min(1, 0.01+1.1*random.Float64())
		deficit := fullness * 86.4 * 2.5 * n
		s, err := NewSynthetic(deficit, n, 100, 2.5)
		if err != nil || slices.Min(s.FlowM3S) < 0 || slices.Max(s.FlowM3S) >= 2.5 {
			t.Fatal(s, err)
		}
		testenv.Near(t, i, 86.4*(2.5*n-floats.Sum(s.FlowM3S)), deficit, 1e-9*deficit)
	}
	_, err := NewSynthetic(865, 10, 100, 1)
	says(t, err, "infeasible")
}
