package basin

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/storm"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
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
			d.Notes.Addf(note.Assumed, "The orders' mean areas leave some order a negative share of the basin (theta). It was set to 0, and the others rescaled.")
		}
	}
	if in.Orders == nil && d.velocity == 0 && d.outlet == (storm.Outlet{}) {
		return nil // no flood was asked for
	}
	lacks := func(missing bool, what locale.Text) {
		if missing {
			d.Notes.Addf(note.NotComputed, "There is no flood without %s.", what)
		}
	}
	lacks(in.Orders == nil, locale.T("the stream orders"))
	lacks(in.Orders != nil && !whole, locale.T("the stream at the outlet: order %d has several streams, so add the order that they form", len(in.Orders)))
	lacks(d.velocity == 0, locale.T("the main channel's profile, or a velocity"))
	lacks(d.runoff == 0, locale.T("a runoff coefficient"))
	return nil
}

func (d *draft) top() storm.Order { return d.Orders[len(d.Orders)-1] }

// chooseArea prefers the area given to the outline's, and that to the top order's.
func (d *draft) chooseArea(wholeNetwork bool) {
	check := func(other float64, whose locale.Text) {
		if !d.AreaKM2.Known() {
			d.AreaKM2 = output.Number(other)
		} else if math.Abs(other/float64(d.AreaKM2)-1) > 0.1 {
			d.Notes.Addf(note.DoubtfulValue, "The area used is %s km², but %s is %s km². Check that they are the same basin.", output.Round(float64(d.AreaKM2)), whose, output.Round(other))
		}
	}
	if outline := d.AreaKM2; d.areaKM2 > 0 {
		if d.AreaKM2 = output.Number(d.areaKM2); outline.Known() {
			check(float64(outline), locale.T("the outline's"))
		}
	}
	if wholeNetwork {
		check(d.top().AreaKM2, locale.T("that of the top-order stream"))
	}
}

// design makes the storm and flood of each return period, from curves without areal reduction.
func (d *draft) design(blocks int, curveOf func(period hydro.ReturnPeriod) storm.Curve) error {
	if d.band == layer.BandDesign && d.method != "surface" {
		return note.Refusef("band", "only the mapped surface has a design band; stations' tables and your own do not")
	} else if d.band == layer.BandValue && d.method == "surface" {
		d.Notes.Addf(note.Meaning, "The storm is of the estimates. To size a structure, give {band=design}, which allows for their error.")
	}
	for i, period := range d.periods {
		curve := curveOf(period)
		s := &Storm{
			ReturnPeriod: period, Method: d.method, Band: d.band, Duration: d.minutes, Step: d.step,
			StepHours: d.step.In(hydro.Hour), DepthMM: d.reduction * curve.At(d.minutes), BlocksMM: curve.Blocks(d.step, blocks),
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
		return nil, note.Refusef("step", "%v", err)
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
	d.explain("The return period is that of the basin's rain depth, for each duration within the storm.")
	if d.reduction < 1 {
		d.explain("Every depth includes an areal reduction factor of %g.", d.reduction)
	} else if d.method != fromTable {
		d.Notes.Addf(note.Assumed, "No areal reduction is applied: these are means of point depths, which overstate the rain that falls on a large basin at once.")
	} else {
		d.explain("No areal reduction is applied to the table's depths.")
	}
	if d.step >= curve.Durations[0] {
		return
	}
	how := locale.T("from the two shortest durations")
	if len(curve.Durations) == 1 {
		how = locale.T("with an assumed slope")
	}
	remedy := locale.T("Give a local 1 h/24 h ratio for design.")
	if d.method == fromTable {
		remedy = locale.T("Add shorter durations to the table for design.")
	}
	d.Notes.Addf(note.Empirical, "Depths under %s are extrapolated %s, not measured: the storm's peak implies a 1 h/24 h ratio of %.2f. %s",
		curve.Durations[0], how, curve.At(hydro.Hour)/curve.At(hydro.Day), remedy)
}

func (d *draft) qualifyFlood() {
	if d.Flood == nil {
		return
	}
	d.explain("Flows are direct runoff at each instant, not daily means, and have no base flow. The flood's own return period may differ from the rain's.")
	d.Notes.Addf(note.Screening, "The unit hydrograph is not calibrated: its peak is proportional to the runoff coefficient and rises with the velocity. Compare it with gauged floods.")
	response := 2 * d.Unit.MeanTravelHours // about the time of concentration
	if d.Channel != nil {
		response = d.Channel.KirpichHours
	}
	if d.minutes.In(hydro.Hour) < response {
		d.Notes.Addf(note.Underestimate, "The storm is shorter than the %.3g h that the basin takes to respond; a longer one gives a higher peak.", response)
	}
	if d.step.In(hydro.Hour) > response/3 {
		d.Notes.Addf(note.Underestimate, "Blocks of %s are long for a basin that responds in %.3g h; shorter ones give a higher peak.", d.Storm.Step, response)
	}
	if t := d.Flood.Triangular; t != nil && t.PeakHours < response/5 {
		d.Notes.Addf(note.DoubtfulFit, "The triangular forms do not suit this basin: they peak in %.2g h, against a response of %.3g h, as when the top-order stream is cut short at the outlet.", t.PeakHours, response)
	}
}
