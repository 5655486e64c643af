package droughtmap

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
)

const (
	deficitID    = "drought-deficit"
	durationID   = "drought-duration"
	exceedanceID = "drought-exceedance"
	monthID      = "drought-month"
	countID      = "drought-count"

	// LevelParameter names the choice of threshold flow, in layers and point queries.
	LevelParameter = "level"
)

var (
	group           = locale.T("Droughts")
	deficitTitle    = locale.T("Drought deficit")
	durationTitle   = locale.T("Drought duration")
	countTitle      = locale.T("Droughts a year")
	periodParameter = layer.ReturnPeriod(returnPeriods)

	meaning = note.Meaning.Notef("Droughts are those of an unregulated river whose basin has its centre here. Deficit and duration each have their own return period, counting years without drought.")
)

// Maps is the stored data, ready to be asked. It is safe for concurrent use.
type Maps struct {
	*Data
	mask  *geo.Mask
	level layer.Parameter
}

// Open prepares the data.
func (d *Data) Open() *Maps {
	m := &Maps{Data: d, mask: geo.NewMask(d.Mask)}
	m.level = layer.Parameter{Name: LevelParameter, Title: locale.T("Drought threshold"), Default: strconv.Itoa(d.Levels[0].Percent)}
	for _, l := range d.Levels {
		m.level.Choices = append(m.level.Choices, layer.Choice{Value: strconv.Itoa(l.Percent), Label: locale.Plain(fmt.Sprint("Q", l.Percent))})
	}
	return m
}

func (m *Maps) levelOf(s layer.Settings) *level {
	return &m.Levels[slices.Index(m.level.Values(), s[LevelParameter])]
}

// view chooses a ladder's position, and names it, from a layer's settings.
type view func(*level, layer.Settings) (l *ladder, position float64, title locale.Text)

func (m *Maps) layer(id, unit, colormap string, title, description locale.Text, choose view, own ...layer.Parameter) *layer.Layer {
	return &layer.Layer{
		ID: id, Kind: layer.KindSurface, Group: group, Title: title, Unit: unit, Colormap: colormap,
		Description: locale.T("%s A drought is a spell below the flow that the river reaches on most days: 85%% of them for Q85.", description),
		Bounds:      m.mask.Bound(), Mask: m.mask, Sites: m.sites(), Parameters: append([]layer.Parameter{m.level}, own...),
		Open: func(s layer.Settings) (layer.Content, error) {
			at := m.levelOf(s)
			l, position, title := choose(at, s)
			return l.content(position, locale.T("%s, Q%d", title, at.Percent)).Warn(meaning), nil
		},
	}
}

func (m *Maps) sites() []orb.Point { return m.Levels[0].Deficit.Models[0].Sites() }

// Layers declares the drought layers.
func (m *Maps) Layers() []*layer.Layer {
	byPeriod := func(title locale.Text, of func(*level) *ladder) view {
		return func(l *level, s layer.Settings) (*ladder, float64, locale.Text) {
			return of(l), float64(s.Period()), locale.T("%s: %g years", title, s.Period())
		}
	}
	threshold, month := m.thresholdParameter(), m.monthParameter()
	first := m.Levels[0]
	lacking := map[string]bool{durationID: first.Duration == nil, monthID: first.Month == nil, countID: first.Count == nil}
	all := []*layer.Layer{
		m.layer(deficitID, "mm", "oranges", deficitTitle, locale.T("The water lacking in the T-year drought, as a depth over the basin: 1 mm on 1 km² is 1,000 m³."),
			byPeriod(deficitTitle, func(l *level) *ladder { return l.Deficit }), periodParameter),
		m.layer(durationID, "d", "oranges", durationTitle, locale.T("The days that the T-year drought lasts."),
			byPeriod(durationTitle, func(l *level) *ladder { return l.Duration }), periodParameter),
		m.layer(exceedanceID, "", "magma_r", locale.T("Chance of a severe drought"), locale.T("The chance, from 0 to 1, that a year's worst drought passes a duration or a deficit."),
			func(l *level, s layer.Settings) (*ladder, float64, locale.Text) {
				chance, size, unit, _ := l.splitThreshold(s[threshold.Name])
				return chance, size, chanceTitle(size, unit)
			}, threshold),
		m.layer(monthID, "", "magma_r", locale.T("Month of the drought"), locale.T("The chance, from 0 to 1, that a year has a drought and that the middle of its worst falls in a month."),
			func(l *level, s layer.Settings) (*ladder, float64, locale.Text) {
				return l.Month, s.Number(month.Name), monthTitle(int(s.Number(month.Name)))
			}, month),
		m.layer(countID, "", "oranges", countTitle, locale.T("The mean number of droughts in a year."),
			func(l *level, _ layer.Settings) (*ladder, float64, locale.Text) { return l.Count, 1, countTitle }),
	}
	return slices.DeleteFunc(all, func(l *layer.Layer) bool { return lacking[l.ID] })
}

func chanceTitle(size float64, unit string) locale.Text {
	return locale.T("Yearly chance of a drought over %g %s", size, unit)
}

func monthTitle(month int) locale.Text {
	return locale.T("Chance of a drought centred in %s", time.Month(month))
}

// splitThreshold reads "50d" or "0.5mm", and returns the ladder of that unit if it spans the size.
func (l *level) splitThreshold(text string) (chance *ladder, size float64, unit string, ok bool) {
	text = strings.ToLower(text)
	chance, unit = l.DurationChance, "d"
	if strings.HasSuffix(text, "mm") {
		chance, unit = l.DeficitChance, "mm"
	}
	number, hasUnit := strings.CutSuffix(text, unit)
	size, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	return chance, size, unit, hasUnit && err == nil && chance != nil && size >= chance.Rungs[0] && size <= slices.Max(chance.Rungs)
}

func (m *Maps) thresholdParameter() layer.Parameter {
	l := &m.Levels[0] // all have the same rungs
	depths := l.DeficitChance.Rungs
	p := layer.Parameter{
		Name: "threshold", Title: locale.T("Worse than"), Default: output.FormatNumber(depths[len(depths)/2]) + "mm",
		Accepts: locale.T("a deficit from %gmm to %gmm", depths[0], slices.Max(depths)),
		Parse: func(text string) (string, bool) {
			_, size, unit, ok := l.splitThreshold(text)
			return output.FormatNumber(size) + unit, ok
		},
	}
	if days := l.DurationChance; days != nil {
		p.Default, p.Accepts = "50d", locale.T("a duration from %gd to %gd, or %s", days.Rungs[0], slices.Max(days.Rungs), p.Accepts)
		for _, size := range []float64{10, 20, 50, 100, 150} {
			p.Choices = append(p.Choices, layer.Choice{Value: output.FormatNumber(size) + "d", Label: locale.T("%g days", size)})
		}
	}
	for _, size := range depths {
		p.Choices = append(p.Choices, layer.Choice{Value: output.FormatNumber(size) + "mm", Label: locale.Plain(output.FormatNumber(size) + " mm")})
	}
	return p
}

// monthParameter opens on the month that is likeliest over all gauges.
func (m *Maps) monthParameter() layer.Parameter {
	p := layer.Parameter{Name: "month", Title: locale.T("Month")}
	l, best := m.Levels[0].Month, -1.0
	if l == nil {
		return p
	}
	for k, model := range l.Models {
		var chances []float64
		for _, s := range model.Model.Samples() {
			chances = append(chances, l.back(s.Value))
		}
		p.Choices = append(p.Choices, layer.Choice{Value: strconv.Itoa(k + 1), Label: locale.Month(time.Month(k + 1))})
		if mean := stat.Mean(chances, nil); mean > best {
			best, p.Default = mean, strconv.Itoa(k+1)
		}
	}
	return p
}
