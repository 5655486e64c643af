package flowfile

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/isoyeta/isoyeta/internal/note"
)

var thresholdName = regexp.MustCompile(`^q[ _.-]?(85|90|95)(?:[ _]*(?:m3s|m3_s|m3/s|cms|cfs|[(\[].*[)\]]))?$`)

// levelIn reads a column's name such as "q95_m3s", the flow reached on 95% of days; else it gives 0.
func levelIn(name string) int {
	m := thresholdName.FindStringSubmatch(strings.ToLower(name))
	if m == nil {
		return 0
	}
	level, _ := strconv.Atoi(m[1])
	return level
}

func (r *reader) thresholdColumns() []int {
	return r.columns(func(name string) bool { return levelIn(name) > 0 })
}

func (rec *Record) addThreshold(level int, m3s float64) {
	if _, known := rec.Thresholds[level]; known || !(m3s > 0) {
		return
	}
	if rec.Thresholds == nil {
		rec.Thresholds = map[int]float64{}
	}
	rec.Thresholds[level] = m3s
}

// thresholdColumn reads a column, if there is one, without making the table one of flows.
func (r *reader) thresholdColumn(c int) ([]float64, error) {
	if c < 0 || !r.t.HoldsNumbers(c) {
		return r.unknowns(), nil
	}
	defer func(u unit) { r.unit = u }(r.unit)
	flows, err := r.flows(c)
	if err != nil {
		return nil, err
	}
	return flows[0], nil
}

// readThresholds reads each gauge's Q85, Q90 and Q95. Their faults do not spoil the rest of the table.
func (r *reader) readThresholds() {
	for _, c := range r.thresholdColumns() {
		flows, err := r.thresholdColumn(c)
		if err != nil {
			r.Notef(note.MissingValue, 0, "set aside: the thresholds of column %q (%v)", r.t.Header[c], err)
		}
		for i, m3s := range flows {
			if at := r.group.Of[i]; at >= 0 {
				r.records[at].addThreshold(levelIn(r.t.Header[c]), m3s)
			}
		}
	}
	for i, rec := range r.records {
		rising := false
		for a, high := range rec.Thresholds {
			for b, low := range rec.Thresholds {
				rising = rising || a < b && high < low
			}
		}
		if rising {
			r.Notef(note.DoubtfulValue, 0, "set aside: the thresholds of gauge %q rise with the level; Q95 is the flow reached on 95%% of days, so it is the lowest", rec.ID)
			r.records[i].Thresholds = nil
		}
	}
}
