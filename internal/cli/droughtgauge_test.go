package cli

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

type droughtGaugeJSON struct {
	StartMonth int `json:"start_month"`
	Warnings   []string
	Levels     []struct {
		Threshold float64 `json:"threshold_m3s"`
		Refused   string
		Omitted   []int `json:"omitted_years"`
		Events    []struct{ Censored bool }
		Annual    []map[string]any
		Design    []struct {
			Deficit   float64 `json:"deficit_1000m3"`
			Duration  float64 `json:"duration_days"`
			Synthetic struct {
				Flow []float64 `json:"flow_m3s"`
			}
		}
	}
}

func droughtsAt(t *testing.T, args ...string) (doc droughtGaugeJSON) {
	t.Helper()
	runJSON(t, &doc, append([]string{"drought"}, args...)...)
	return doc
}

// droughtRiver is a seasonal river from 1990 on, lowered by an amount; days for which skip is true are left out.
func droughtRiver(t *testing.T, years int, lowered float64, skip func(time.Time) bool) string {
	var text strings.Builder
	text.WriteString("date,flow_m3s\n")
	for day := time.Date(1990, 1, 1, 0, 0, 0, 0, time.UTC); day.Year() < 1990+years; day = day.AddDate(0, 0, 1) {
		year := float64(day.Year())
		flow := 6 + 0.2*math.Sin(year*year) + 5*math.Cos(2*math.Pi*(float64(day.YearDay())+9*math.Sin(year))/365) - lowered
		if skip == nil || !skip(day) {
			fmt.Fprintf(&text, "%s,%.3f\n", day.Format(time.DateOnly), max(0, flow))
		}
	}
	return write(t, "river.csv", text.String())
}

func TestDroughtGaugeOfTheDemo(t *testing.T) {
	args := []string{"--gauge", "El Palmito", "--level", "95", "--return-period", "10", "--conditional"}
	d := droughtsAt(t, args...).Levels[0].Design[0]
	if math.Abs(d.Deficit/1280.566-1) > 0.001 || len(d.Synthetic.Flow) != 57 || math.Abs(slices.Min(d.Synthetic.Flow)-0.21751) > 1e-4 {
		t.Errorf("got %v", d)
	}
	if anyYear := droughtsAt(t, args[:6]...).Levels[0].Design[0]; anyYear.Deficit >= d.Deficit {
		t.Errorf("years without drought do not lower the deficit: %v", anyYear.Deficit)
	}
}

func TestDroughtGaugeOnThePlatte(t *testing.T) {
	path := testenv.Shared(t, "real/usgs-streamflow/csv/06766000_daily.csv")
	doc := droughtsAt(t, path)
	for i, cfs := range []float64{125, 114, 99} { // by sorting the file
		if l := doc.Levels[i]; math.Abs(l.Threshold-cfs*0.028316846592) > 1e-9 || len(l.Annual) != 51 || !slices.Equal(l.Omitted, []int{1939, 1991}) || len(l.Design) != 6 {
			t.Errorf("level %d: threshold %v, %d years, omitted %v, refused %q", i, l.Threshold, len(l.Annual), l.Omitted, l.Refused)
		}
	}
	wet := droughtsAt(t, path, "--start-month", "wettest", "--level", "85")
	if !strings.Contains(fmt.Sprint(doc.Warnings), "straddle") || strings.Contains(fmt.Sprint(wet.Warnings), "straddle") || wet.StartMonth != 6 {
		t.Errorf("from January: %q; from month %d: %q", doc.Warnings, wet.StartMonth, wet.Warnings)
	}
}

func TestDroughtGaugeThatRunsDry(t *testing.T) {
	path := droughtRiver(t, 12, 1.2, nil)
	levels := droughtsAt(t, path).Levels
	if len(levels[0].Design) == 0 || levels[2].Design != nil || !strings.Contains(levels[2].Refused, "Q95 is 0") {
		t.Errorf("Q85: %q; Q95: %q", levels[0].Refused, levels[2].Refused)
	}
	fails(t, 1, "choose a smaller level", "drought", path, "--level", "95")
}

func TestDroughtGaugeWithGaps(t *testing.T) {
	doc := droughtsAt(t, "--level", "85", droughtRiver(t, 12, 0, func(d time.Time) bool {
		return d.Year() == 1993 && d.Month() < 3 || d.Year() == 1995 && d.YearDay() == 180
	}))
	censored := slices.DeleteFunc(doc.Levels[0].Events, func(e struct{ Censored bool }) bool { return !e.Censored })
	if said := fmt.Sprint(doc.Warnings); len(censored) != 2 || len(doc.Levels[0].Annual) != 11 ||
		!strings.Contains(said, "free of drought: 1993") || !strings.Contains(said, "understated, in 1995") || strings.Contains(said, "peak") {
		t.Errorf("%d censored; %s", len(censored), said)
	}
}

func TestDroughtGaugeTooShort(t *testing.T) {
	path := droughtRiver(t, 4, 0, nil)
	if l := droughtsAt(t, path).Levels[0]; l.Design != nil || len(l.Annual) != 4 || len(l.Events) != 4 || !strings.Contains(l.Refused, "at least 5 years") {
		t.Errorf("got %v", l)
	}
	if out := run(t, "drought", path); !strings.Contains(out, "No design values") || !strings.Contains(out, "\n1993 ") {
		t.Error(out)
	}
	fails(t, 1, "at least 5 years", "drought", path, "--format", "csv")
}

func TestDroughtGaugeReadsItsOwnAnnualTable(t *testing.T) {
	daily := []string{droughtRiver(t, 12, 0, nil), "--start-month", "oct"}
	table := write(t, "annual.csv", run(t, slices.Concat([]string{"drought"}, daily, []string{"--show", "annual", "--format", "csv"})...))
	want, got := droughtsAt(t, daily...), droughtsAt(t, table)
	for i, l := range want.Levels {
		if got.StartMonth != 10 || len(l.Design) == 0 || !reflect.DeepEqual(got.Levels[i].Design, l.Design) || !reflect.DeepEqual(got.Levels[i].Annual, l.Annual) {
			t.Errorf("got %v, want %v", got.Levels[i], l)
		}
	}
}

func TestDroughtGaugeViews(t *testing.T) {
	path := droughtRiver(t, 12, 0, nil)
	for show, column := range map[string]string{"design": "deficit_1000m3", "events": "runs_pooled", "annual": "drought_count", "fits": "is_best", "synthetic": "flow_m3s"} {
		picture := filepath.Join(t.TempDir(), "chart.svg")
		out := run(t, "drought", path, "--show", show, "--format", "csv", "-o", picture) + run(t, "drought", path, "--show", show)
		if svg, _ := os.ReadFile(picture); !strings.Contains(out, column) || strings.Contains(out, "NaN") || !strings.Contains(string(svg), "Q85") {
			t.Errorf("%s: %s", show, out)
		}
	}
}

func TestDroughtGaugeRefusals(t *testing.T) {
	fails(t, 2, "from 1 to 99", "drought", "--level", "100")
	fails(t, 2, "--start-month", "drought", "--start-month", "13")
	fails(t, 2, "choose one with --gauge", "drought", "--show", "annual")
	fails(t, 1, "only 85, 90, 95", "drought", "--gauge", "sardinas", "--level", "80")
	fails(t, 1, "come from daily flows", "drought", "--gauge", "sardinas", "--show", "events")
	fails(t, 1, "have neither", "drought", write(t, "peaks.csv", "year,peak_m3s\n1970,3\n1971,4\n"))
}
