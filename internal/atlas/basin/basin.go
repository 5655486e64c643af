// Package basin answers for a drainage basin: its areal rainfall, its design storm and,
// given its channel and streams, the flood.
package basin

import (
	"encoding/json"
	"slices"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/atlas/rainmap"
	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/storm"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
)

// Input is what is known of a basin. Any part may be missing.
type Input struct {
	Outline *Outline
	Reaches []storm.Reach
	Orders  []storm.Order
	Notes   note.List // from reading the files
}

// Answer is the document of /v1/basin and of the storm command. A section that cannot be given is null.
type Answer struct {
	Edition        string          `json:"edition"`
	AreaKM2        output.Number   `json:"area_km2"`
	Covered        output.Number   `json:"covered"`
	Centroid       *orb.Point      `json:"centroid"`
	Outline        json.RawMessage `json:"outline,omitempty"`
	ArealReduction float64         `json:"areal_reduction"` // already in every depth
	Hpdt           *Hpdt           `json:"hpdt"`
	Thiessen       *Thiessen       `json:"thiessen"`
	Channel        *storm.Channel  `json:"channel"`
	Orders         []storm.Order   `json:"orders"`
	Horton         *storm.Horton   `json:"horton"`
	Unit           *storm.Unit     `json:"unit_hydrograph"`
	Design
	Others   []Design `json:"other_return_periods,omitempty"`
	Meanings []string `json:"notes"` // what the numbers mean
	note.Findings

	// Shown is what CSV holds: "hpdt", "thiessen", or else the storms and floods.
	Shown string `json:"-"`

	lang locale.Lang
}

// Hpdt is the basin's depth by duration and return period, with its 90% interval and design values.
type Hpdt struct {
	rainmap.Table
	rainmap.Bands
}

// Thiessen is the same table from the stations' own.
type Thiessen struct {
	Value    output.Matrix    `json:"value"`
	Stations []rainmap.Weight `json:"stations"`
}

// Design is the storm of one return period, and its flood.
type Design struct {
	Storm *Storm `json:"storm"`
	Flood *Flood `json:"flood"`
}

// Storm is an alternating-block storm.
type Storm struct {
	ReturnPeriod      hydro.ReturnPeriod `json:"return_period"`
	Method            string             `json:"method"` // surface, thiessen or table
	Band              string             `json:"band"`   // value or design
	Duration          hydro.Duration     `json:"duration"`
	Step              hydro.Duration     `json:"step"`
	StepHours         float64            `json:"step_hours"`
	DepthMM           float64            `json:"depth_mm"`
	BlocksMM          []float64          `json:"blocks_mm"`
	RunoffCoefficient float64            `json:"runoff_coefficient,omitempty"`
	ExcessDepthMM     float64            `json:"excess_depth_mm,omitempty"`
	ExcessMM          []float64          `json:"excess_mm,omitempty"`
}

// Flood is the unit hydrograph's flood, and the peaks of its two triangular forms.
type Flood struct {
	storm.Flood
	Triangular   *storm.Burst `json:"triangular"`
	VelocityFree *storm.Burst `json:"velocity_free"`
}

// Designs returns the storm and flood of each return period, or none without rainfall.
func (a *Answer) Designs() []Design {
	if a.Storm == nil {
		return nil
	}
	return append([]Design{a.Design}, a.Others...)
}

// draft is an answer in the making.
type draft struct {
	*Answer
	request
}

func newDraft(in Input, given map[string]string, lang locale.Lang) (*draft, error) {
	r, err := newRequest(given)
	if err != nil {
		return nil, err
	}
	d := &draft{request: r, Answer: &Answer{
		AreaKM2: output.NoData(), Covered: output.NoData(), ArealReduction: r.reduction, Orders: in.Orders, Meanings: []string{},
		Findings: note.Findings{Notes: slices.Clone(in.Notes)}, lang: lang,
	}}
	if o := in.Outline; o != nil {
		d.AreaKM2, d.Centroid, d.Outline = output.Number(o.footprint.AreaKM2), &o.footprint.Centroid, o.geometry
	}
	return d, d.describeStreams(in)
}

func (d *draft) explain(pattern string, args ...any) {
	d.Meanings = append(d.Meanings, d.lang.T(pattern, args...))
}
