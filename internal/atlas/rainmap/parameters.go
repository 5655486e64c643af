package rainmap

import (
	"fmt"
	"math"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

const intensity = "intensity"

var (
	periodParameter = layer.ReturnPeriod(returnPeriods)
	ratioParameter  = layer.Parameter{
		Name: "ratio_1h_24h", Title: locale.T("1-hour over 24-hour depth"),
		Accepts: locale.T("the 1-hour depth over the 24-hour depth, from 0.1 to 0.6"), Parse: layer.NumberBetween(0.1, 0.6),
	}
	methodParameter = layer.Parameter{
		Name: "short_method", Title: locale.T("Method under a day"),
		Choices: []layer.Choice{
			{Value: "chen", Label: locale.Plain("Chen")}, {Value: "bell", Label: locale.Plain("Bell")},
			{Value: "loglog", Label: locale.T("Log-log line")},
		},
	}
	quantityParameter = layer.Parameter{
		Name: "quantity", Title: locale.T("Quantity"),
		Choices: []layer.Choice{{Value: "depth", Label: locale.T("Depth")}, {Value: intensity, Label: locale.T("Intensity")}},
	}
	depthParameter = layer.Parameter{Name: "depth_mm", Accepts: locale.T("an observed depth, from 0.1 to 10000 mm"), Parse: layer.NumberBetween(0.1, 1e4)}
)

func durationParameter(days int) layer.Parameter {
	p := layer.Parameter{
		Name: "duration", Title: locale.T("Duration"), Default: "1d",
		Accepts: locale.T("a duration from %s to %dd, as in 1d, 12h or 30min", layer.ShortestDuration, days),
		Parse:   layer.DurationUpTo(hydro.Duration(days) * hydro.Day),
	}
	for d := 1; d <= days; d++ {
		label := locale.T("%d days", d)
		if d == 1 {
			label = locale.T("1 day")
		}
		p.Choices = append(p.Choices, layer.Choice{Value: fmt.Sprintf("%dd", d), Label: label})
	}
	return p
}

// options is what a request adds to a duration and return period.
type options struct {
	ratio     float64 // 0 leaves it to the stations
	method    rainfall.ShortMethod
	intensity bool
}

func optionsOf(s layer.Settings) options {
	o := options{s.Number(ratioParameter.Name), rainfall.ShortMethod(s[methodParameter.Name]), s[quantityParameter.Name] == intensity}
	if o.method == "" {
		o.method = "chen"
	}
	return o
}

func (o options) unit() string {
	if o.intensity {
		return "mm/h"
	}
	return "mm"
}

// logUnit is the logarithm of what turns a depth into the quantity asked for.
func (o options) logUnit(minutes hydro.Duration) float64 {
	if o.intensity {
		return math.Log(hydro.Hour.In(minutes))
	}
	return 0
}

func (d *Data) hasRatios() bool { return d.Stations[0].Ratio.Known() }

// logFractions returns, for each station, ln of the share of the 1-day depth that falls in a
// shorter duration. They are zero for a day or more.
func (d *Data) logFractions(minutes hydro.Duration, o options) ([]float64, error) {
	logs := make([]float64, len(d.Stations))
	if minutes >= hydro.Day {
		return logs, nil
	}
	if o.ratio == 0 && !d.hasRatios() {
		return nil, note.Refusef(ratioParameter.Name, "is required for durations under a day, which daily gauges cannot measure; give %s", ratioParameter.Accepts)
	}
	for i := range logs {
		ratio := o.ratio
		if ratio == 0 {
			ratio = float64(d.Stations[i].Ratio)
		} else if i > 0 {
			logs[i] = logs[0]
			continue
		}
		fraction, err := rainfall.ShortFraction(o.method, ratio, minutes)
		if err != nil {
			return nil, note.Refusef("duration", "%v", err)
		}
		logs[i] = math.Log(fraction)
	}
	return logs, nil
}
