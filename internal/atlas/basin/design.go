package basin

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
	"github.com/isoyeta/isoyeta/internal/hydro/storm"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/output"
)

// describeStreams works out all that does not depend on the rain, and says what a flood lacks.
func (d *draft) describeStreams(in Input) (err error) {
	if in.Reaches != nil {
		d.Channel = new(storm.NewChannel(in.Reaches))
		d.velocity = cmp.Or(d.velocity, d.Channel.VelocityMS)
	}
	if len(in.Orders) > 1 {
		d.Horton = new(storm.NewHorton(in.Orders))
	}
	whole := len(in.Orders) > 0 && d.top().Count == 1
	d.chooseArea(whole)
	if whole && d.velocity > 0 {
		if d.Unit, err = storm.NewUnit(in.Orders, d.velocity); err != nil {
			return err
		}
		if slices.Min(d.Unit.RawStart) < 0 {
			d.warn("The orders' mean areas leave some order a negative share of the basin (theta). It was set to 0, and the others rescaled.",
				"Las áreas medias dejan a algún orden una fracción negativa de la cuenca (theta). Se tomó como 0 y las demás se reescalaron.")
		}
	}
	if in.Orders == nil && d.velocity == 0 && d.outlet == (storm.Outlet{}) {
		return nil // no flood was asked for
	}
	lacks := func(missing bool, what locale.Text) {
		if missing {
			d.warn("There is no flood without %s.", "No hay avenida sin %s.", what)
		}
	}
	lacks(in.Orders == nil, locale.T("the stream orders", "los órdenes de las corrientes"))
	lacks(in.Orders != nil && !whole, locale.Format(
		"the stream at the outlet: order %d has several streams, so add the order that they form",
		"la corriente de salida: el orden %d tiene varias corrientes, así que agregue el orden que forman", len(in.Orders)))
	lacks(d.velocity == 0, locale.T("the main channel's profile, or a velocity", "el perfil del cauce principal, o una velocidad"))
	lacks(d.runoff == 0, locale.T("a runoff coefficient", "un coeficiente de escurrimiento"))
	return nil
}

func (d *draft) top() storm.Order { return d.Orders[len(d.Orders)-1] }

// chooseArea prefers the area given to the outline's, and that to the top order's.
func (d *draft) chooseArea(wholeNetwork bool) {
	check := func(other float64, whose locale.Text) {
		if !d.AreaKM2.Known() {
			d.AreaKM2 = output.Number(other)
		} else if math.Abs(other/float64(d.AreaKM2)-1) > 0.1 {
			d.warn("The area used is %s km², but %s is %s km². Check that they are the same basin.",
				"El área usada es de %s km², pero %s es de %s km². Revise que sean la misma cuenca.", output.Round(float64(d.AreaKM2)), whose, output.Round(other))
		}
	}
	if outline := d.AreaKM2; d.areaKM2 > 0 {
		if d.AreaKM2 = output.Number(d.areaKM2); outline.Known() {
			check(float64(outline), locale.T("the outline's", "la del contorno"))
		}
	}
	if wholeNetwork {
		check(d.top().AreaKM2, locale.T("that of the top-order stream", "la de la corriente de mayor orden"))
	}
}

// design makes the storm and flood of each return period, from curves without areal reduction.
func (d *draft) design(blocks int, curveOf func(period float64) storm.Curve) error {
	for i, period := range d.periods {
		curve := curveOf(period)
		s := &Storm{
			ReturnPeriod: period, Method: d.method, Duration: rainfall.FormatDuration(d.minutes), Step: rainfall.FormatDuration(d.step),
			StepHours: d.step / 60, DepthMM: d.reduction * curve.At(d.minutes), BlocksMM: curve.Blocks(d.step, blocks),
		}
		floats.Scale(d.reduction, s.BlocksMM)
		if d.runoff > 0 {
			s.RunoffCoefficient, s.ExcessDepthMM, s.ExcessMM = d.runoff, d.runoff*s.DepthMM, storm.Excess(s.BlocksMM, d.runoff)
		}
		flood, err := d.route(s)
		if err != nil {
			return err
		}
		if i > 0 {
			d.Others = append(d.Others, Design{s, flood})
			continue
		}
		d.Design = Design{s, flood}
		d.qualifyStorm(curve)
		d.qualifyFlood()
	}
	return nil
}

func (d *draft) route(s *Storm) (*Flood, error) {
	if d.Unit == nil || d.runoff == 0 {
		return nil, nil
	}
	area, topKM := float64(d.AreaKM2), d.top().LengthM/1000
	routed, err := d.Unit.Route(s.ExcessMM, s.StepHours, area)
	if err != nil {
		return nil, &layer.ParameterError{Parameter: "step", Problem: err.Error()}
	}
	f := &Flood{Flood: routed}
	if d.Horton == nil {
		return f, nil
	}
	f.Triangular = new(storm.WorstBurst(s.ExcessMM, s.StepHours, area, func(float64) storm.Triangle { return d.Horton.Triangle(topKM, d.velocity) }))
	if d.outlet != (storm.Outlet{}) {
		f.VelocityFree = new(storm.WorstBurst(s.ExcessMM, s.StepHours, area, func(mmPerHour float64) storm.Triangle {
			return d.Horton.VelocityFree(topKM, area, mmPerHour, d.outlet)
		}))
	}
	return f, nil
}

func (d *draft) qualifyStorm(curve storm.Curve) {
	d.note("The return period is that of the basin's rain depth, for each duration within the storm.",
		"El periodo de retorno es el de la lámina de lluvia en la cuenca, para cada duración dentro de la tormenta.")
	if d.reduction < 1 {
		d.note("Every depth includes an areal reduction factor of %g.", "Todas las láminas incluyen un factor de reducción por área de %g.", d.reduction)
	} else if d.method != fromTable {
		d.warn("No areal reduction is applied: these are means of point depths, which overstate the rain that falls on a large basin at once.",
			"No se aplica reducción por área: son medias de láminas puntuales, que exageran la lluvia que cae a la vez en una cuenca grande.")
	} else {
		d.note("No areal reduction is applied to the table's depths.", "No se aplica reducción por área a las láminas de la tabla.")
	}
	if d.step >= curve.Minutes[0] {
		return
	}
	how := locale.T("from the two shortest durations", "de las dos duraciones más cortas")
	if len(curve.Minutes) == 1 {
		how = locale.T("with an assumed slope", "con una pendiente supuesta")
	}
	remedy := locale.T("Give a local 1 h/24 h ratio for design.", "Para diseño, dé un cociente 1 h/24 h local.")
	if d.method == fromTable {
		remedy = locale.T("Add shorter durations to the table for design.", "Para diseño, agregue duraciones más cortas a la tabla.")
	}
	d.warn("Depths under %s are extrapolated %s, not measured: the storm's peak implies a 1 h/24 h ratio of %.2f. %s",
		"Las láminas de menos de %s se extrapolan %s, no se miden: el pico de la tormenta implica un cociente 1 h/24 h de %.2f. %s",
		rainfall.FormatDuration(curve.Minutes[0]), how, curve.At(60)/curve.At(minutesPerDay), remedy)
}

func (d *draft) qualifyFlood() {
	if d.Flood == nil {
		return
	}
	d.note("Flows are direct runoff at each instant, not daily means, and have no base flow. The flood's own return period may differ from the rain's.",
		"Los gastos son escurrimiento directo instantáneo, no medios diarios, y no incluyen gasto base. El periodo de retorno de la avenida puede diferir del de la lluvia.")
	d.warn("The unit hydrograph is not calibrated: its peak is proportional to the runoff coefficient and rises with the velocity. Compare it with gauged floods.",
		"El hidrograma unitario no está calibrado: su pico es proporcional al coeficiente de escurrimiento y crece con la velocidad. Compárelo con avenidas aforadas.")
	response := 2 * d.Unit.MeanTravelHours // about the time of concentration
	if d.Channel != nil {
		response = d.Channel.KirpichHours
	}
	if d.minutes/60 < response {
		d.warn("The storm is shorter than the %.3g h that the basin takes to respond; a longer one gives a higher peak.",
			"La tormenta dura menos que las %.3g h que la cuenca tarda en responder; una más larga da un pico mayor.", response)
	}
	if d.step/60 > response/3 {
		d.warn("Blocks of %s are long for a basin that responds in %.3g h; shorter ones give a higher peak.",
			"Los bloques de %s son largos para una cuenca que responde en %.3g h; unos más cortos dan un pico mayor.", d.Storm.Step, response)
	}
	if t := d.Flood.Triangular; t != nil && t.PeakHours < response/5 {
		d.warn("The triangular forms do not suit this basin: they peak in %.2g h, against a response of %.3g h, as when the top-order stream is cut short at the outlet.",
			"Las formas triangulares no convienen a esta cuenca: su pico llega en %.2g h, contra una respuesta de %.3g h, como cuando la corriente de mayor orden se corta en la salida.", t.PeakHours, response)
	}
}
