package floodmap

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/hydro/envelope"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/internal/records/flowfile"
)

const flowUnit = "m³/s"

// AreaParameter is the drainage area of a point query.
func AreaParameter() layer.Parameter {
	return layer.Parameter{Name: "area_km2", Accepts: "a drainage area in km², from 0.001 to 10000000", Parse: layer.NumberBetween(1e-3, 1e7)}
}

// Envelope is the envelope section of a point's document. A curve that the records cannot
// give is null.
type Envelope struct {
	Region        *RegionSummary `json:"region"` // null outside every region
	AreaKM2       output.Number  `json:"area_km2"`
	Unit          string         `json:"unit"`
	Creager       *Curve         `json:"creager"`
	Lowry         *Curve         `json:"lowry"`
	FrancouRodier *Curve         `json:"francou_rodier"`
	Matthai       *Fitted        `json:"matthai"`
	Crippen       *Fitted        `json:"crippen"`
	Local         *Local         `json:"local"`

	floods []envelope.Flood
}

// RegionSummary says what an envelope rests on.
type RegionSummary struct {
	ID          string        `json:"id"`
	Name        string        `json:"name"`
	Gauges      int           `json:"gauges"`
	SmallestKM2 output.Number `json:"smallest_km2"`
	LargestKM2  output.Number `json:"largest_km2"`
	Published   []published   `json:"published_lowry"`
}

// Fitted is an envelope whose shape is fitted to the region's floods.
type Fitted struct {
	Parameters any           `json:"parameters"`
	Flow       output.Number `json:"flow_m3s"`
}

// Local is the kriged Creager coefficient at the place, and the flows that it gives.
type Local struct {
	ReturnPeriods []float64        `json:"return_periods"`
	Coefficient   layer.Quantiles  `json:"coefficient"`
	Flow          *layer.Quantiles `json:"flow_m3s"` // null without an area
}

// Periods returns those of the asked return periods that flood layers cover; by default, the usual ones.
func Periods(asked []float64) []float64 {
	if asked == nil {
		return returnPeriods
	}
	return slices.DeleteFunc(slices.Clone(asked), func(period float64) bool { return period > slices.Max(returnPeriods) })
}

// Envelope answers at a place, with nil where there is no data. The area is 0 if not given.
func (m *Maps) Envelope(at orb.Point, areaKM2 float64, periods []float64, lang locale.Lang) (*Envelope, []locale.Text, error) {
	e := &Envelope{AreaKM2: output.NoData(), Unit: flowUnit}
	var warnings []locale.Text
	if areaKM2 > 0 {
		e.AreaKM2 = output.Number(areaKM2)
	}
	r := m.finder.at(at)
	if r != nil {
		warnings = m.addCurves(e, r, areaKM2, lang)
	}
	if m.coefficient != nil && m.coefficient.Mask.Contains(at) && len(periods) > 0 {
		cautions, err := m.addLocal(e, at, areaKM2, periods)
		if err != nil {
			return nil, nil, err
		}
		warnings = append(warnings, cautions...)
	}
	switch {
	case e.Lowry == nil && e.Local == nil && r != nil:
		return nil, []locale.Text{locale.Format(
			"Region %s has neither gauges nor a published flood envelope.", "La región %s no tiene estaciones ni envolvente publicada.", r.ID)}, nil
	case e.Lowry == nil && e.Local == nil:
		return nil, []locale.Text{layer.NotCovered(envelopesTitle)}, nil
	case areaKM2 == 0:
		warnings = append(warnings, locale.T(
			"Give the drainage area (area_km2) to turn the flood coefficients into flows.",
			"Indique el área de la cuenca (area_km2) para convertir los coeficientes en gastos."))
	}
	return e, warnings, nil
}

func (m *Maps) addCurves(e *Envelope, r *region, areaKM2 float64, lang locale.Lang) []locale.Text {
	e.floods = m.floods(r, 0)
	e.Region = &RegionSummary{r.ID, r.title().In(lang), len(e.floods), output.NoData(), output.NoData(), append([]published{}, r.Published...)}
	e.Creager, e.Lowry, e.FrancouRodier = m.curve(r, envelope.Creager, 0), m.curve(r, envelope.Lowry, 0), m.curve(r, envelope.FrancouRodier, 0)
	flow := func(curve func(float64) float64) output.Number {
		if areaKM2 == 0 {
			return output.NoData()
		}
		return output.Round(curve(areaKM2))
	}
	warnings := m.regionWarnings(r, 0)
	for _, c := range e.curves() {
		c.Flow = flow(c.flood)
		warnings = append(warnings, c.controlWarnings()...)
	}
	if len(e.floods) == 0 {
		return warnings
	}
	if fit, err := envelope.FitMatthai(e.floods); err == nil {
		e.Matthai = &Fitted{fit, flow(fit.Flood)}
	}
	if fit, err := envelope.FitCrippen(e.floods); err == nil {
		e.Crippen = &Fitted{fit, flow(fit.Flood)}
	}
	byArea := func(a, b envelope.Flood) int { return cmp.Compare(a.AreaKM2, b.AreaKM2) }
	smallest, largest := slices.MinFunc(e.floods, byArea).AreaKM2, slices.MaxFunc(e.floods, byArea).AreaKM2
	e.Region.SmallestKM2, e.Region.LargestKM2 = output.Number(smallest), output.Number(largest)
	if areaKM2 > 0 && (areaKM2 < smallest || areaKM2 > largest) {
		warnings = append(warnings, locale.Format(
			"The area is outside those of the region's gauges, %.5g to %.6g km², so the envelopes are extrapolated.",
			"El área queda fuera de las de las estaciones de la región, de %.5g a %.6g km², así que las envolventes se extrapolan.", smallest, largest))
	}
	return warnings
}

type namedCurve struct {
	*Curve
	formula envelope.Formula
}

func (c namedCurve) flood(areaKM2 float64) float64 { return c.formula.Flood(c.exact, areaKM2) }

func (e *Envelope) curves() []namedCurve {
	all := []namedCurve{{e.Creager, envelope.Creager}, {e.Lowry, envelope.Lowry}, {e.FrancouRodier, envelope.FrancouRodier}}
	return slices.DeleteFunc(all, func(c namedCurve) bool { return c.Curve == nil })
}

// Controls yields the name of each curve that a gauge sets, and that gauge.
func (e *Envelope) Controls() iter.Seq2[string, *Control] {
	return func(yield func(string, *Control) bool) {
		for _, c := range e.curves() {
			if c.Source != "published" && !yield(c.formula.Name(), c.Controlling) {
				return
			}
		}
	}
}

func (c namedCurve) controlWarnings() (warnings []locale.Text) {
	if c.formula == envelope.FrancouRodier && c.exact > envelope.ImplausibleK {
		warnings = append(warnings, locale.T(
			"The envelope is above the world's record floods; check the units of the controlling gauge.",
			"La envolvente supera las mayores avenidas del mundo; revise las unidades de la estación que la define."))
	}
	if g := c.Controlling; g != nil && c.Source != "published" {
		if strings.HasPrefix(g.Source, "reconstructed") {
			warnings = append(warnings, locale.Format(
				"The flood of gauge %s, which sets an envelope, is reconstructed, not observed.",
				"La avenida de la estación %s, que define una envolvente, es reconstruida, no observada.", g.ID))
		}
		// Daily means have a warning of their own.
		if flags := slices.DeleteFunc(slices.Clone(g.Flags), func(f string) bool { return f == flowfile.FlagDailyMeans }); len(flags) > 0 {
			warnings = append(warnings, locale.Format(
				"Gauge %s sets an envelope and is flagged: %s.", "La estación %s define una envolvente y está marcada: %s.", g.ID, strings.Join(flags, ", ")))
		}
	}
	return warnings
}

func (m *Maps) addLocal(e *Envelope, at orb.Point, areaKM2 float64, periods []float64) (warnings []locale.Text, err error) {
	e.Local = &Local{ReturnPeriods: periods}
	e.Local.Coefficient, warnings, err = layer.ByPeriod(m.coefficient, nil, periods, at)
	if areaKM2 > 0 {
		e.Local.Flow = e.Local.Coefficient.Times(envelope.Creager.Flood(1, areaKM2))
	}
	return warnings, err
}

// Rows gives the section as one number a row.
func (e *Envelope) Rows() []layer.Row {
	var rows []layer.Row
	add := func(quantity string, title locale.Text, value output.Number, unit string) {
		if value.Known() {
			rows = append(rows, layer.Row{Quantity: quantity, Title: title, Value: value, Lower: output.NoData(), Upper: output.NoData(), Unit: unit})
		}
	}
	flowOf := func(name string) locale.Text { return locale.Format("%s envelope", "Envolvente de %s", name) }
	for _, c := range e.curves() {
		add("envelope-"+string(c.formula)+"-coefficient", locale.Format("%s coefficient", "Coeficiente de %s", c.formula.Name()), c.Coefficient, "")
		add("envelope-"+string(c.formula), flowOf(c.formula.Name()), c.Flow, flowUnit)
	}
	if e.Matthai != nil {
		add("envelope-matthai", flowOf("Matthai"), e.Matthai.Flow, flowUnit)
	}
	if e.Crippen != nil {
		add("envelope-crippen", flowOf("Crippen"), e.Crippen.Flow, flowUnit)
	}
	if l := e.Local; l != nil && l.Flow != nil {
		title := locale.T("Flood from the mapped coefficient", "Gasto según el coeficiente cartografiado")
		rows = append(rows, l.Flow.Rows("flood-from-coefficient", title, flowUnit, l.ReturnPeriods)...)
	} else if l != nil {
		rows = append(rows, l.Coefficient.Rows(coefficientID, locale.Text{}, "", l.ReturnPeriods)...)
	}
	return rows
}
