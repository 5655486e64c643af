package flowfile

import (
	"regexp"
	"slices"
)

// feature is what a column of a table of events holds: flows, then volumes, then times.
type feature int

const (
	totalPeak feature = iota
	baseFlow
	directPeak
	riseVolume
	fallVolume
	directVolume
	baseVolume
	riseTime
	fallTime
	baseTime
	featureCount
	noFeature feature = -1
)

func anyWord(words string) *regexp.Regexp { return regexp.MustCompile(`\b(` + words + `)\b`) }

// The patterns match folded words joined by spaces.
var (
	volumeName = anyWord(`vol|volume|volumen|vp|vd|vt|vb`)
	timeName   = anyWord(`time|tiempo|duration|duracion|tp|tr|tb`)
	riseName   = anyWord(`rise|rising|before|to peak|ascenso|subida|antes|vp|tp`)
	fallName   = anyWord(`fall|falling|after|recession|descenso|bajada|despues|recesion|vd|tr`)
	baseName   = anyWord(`base|baseflow|qb|vb|tb`)
	directName = anyWord(`direct|directo|qp`)
	otherName  = anyWord(`end|final|fin|annual|anual|yearly|monthly|mensual|mean|medio|sediments?|sedimentos?|azolves?|rain|lluvia|storage|almacenado`)
)

// featureUnits are tried in order, and convert to hm³ or days.
var featureUnits = []struct {
	name   *regexp.Regexp
	factor float64
	time   bool
}{
	{anyWord(`mil(es)?( de)? m ?a?3|thousands?( of)? m ?3|1000 ?m ?a?3|10 ?3 ?m ?3|dam ?3`), 1e-3, false},
	{anyWord(`hm ?a?3|mm ?3|mcm|millones( de)? m ?a?3|millions?( of)? m ?3|10 ?6 m ?3`), 1, false},
	{anyWord(`acre ?(ft|feet)|ac ft|af`), 43560 * float64(cubicFeet) / 1e6, false},
	{regexp.MustCompile(`^\D*\bm ?a?3$`), 1e-6, false},
	{anyWord(`d|days?|dias?`), 1, true},
	{anyWord(`h|hrs?|hours?|horas?`), 1.0 / 24, true},
}

// featureUnit is the hm³ or days in a column's unit, or 0 if unknown.
func (r *reader) featureUnit(f feature, column int) float64 {
	for _, text := range []string{r.t.Units[column], r.t.Header[column]} {
		for _, u := range featureUnits {
			if u.time == (f >= riseTime) && u.name.MatchString(folded(text)) {
				return u.factor
			}
		}
	}
	return 0
}

func featureOf(name string) feature {
	text, peak := folded(name), hasWord(name, peakWords)
	volume, time := volumeName.MatchString(text), timeName.MatchString(text)
	rise, fall, base := riseName.MatchString(text), fallName.MatchString(text), baseName.MatchString(text)
	switch {
	case volume && otherName.MatchString(text):
		return noFeature
	case volume && base:
		return baseVolume
	case volume && fall:
		return fallVolume
	case volume && rise:
		return riseVolume
	case volume:
		return directVolume
	case time && base:
		return baseTime
	case time && fall:
		return fallTime
	case time && (rise || hasWord(name, []string{"pico"})):
		return riseTime
	case time, base && otherName.MatchString(text):
		return noFeature
	case base:
		return baseFlow
	case directName.MatchString(text):
		return directPeak
	case isFlowName(name) && peak, hasWord(name, []string{"total"}) && (peak || hasWord(name, flowWords)):
		return totalPeak
	}
	return noFeature
}

// eventColumns finds the columns of a table of flood events, or returns nil for any other table.
// Annual peaks beside a vague or repeated column, such as a volume with no unit, stay annual peaks.
func (r *reader) eventColumns(used []int) (map[feature]int, error) {
	columns := map[feature]int{}
	var clash error
	for _, c := range r.columns(func(name string) bool { return featureOf(name) != noFeature }) {
		f := featureOf(r.t.Header[c])
		if slices.Contains(used, c) && r.featureUnit(f, c) == 0 || !r.t.HoldsNumbers(c) {
			continue
		}
		if held, taken := columns[f]; !taken {
			columns[f] = c
		} else if direct := directName.MatchString(folded(r.t.Header[c])); direct == directName.MatchString(folded(r.t.Header[held])) {
			clash = r.Errorf(0, "columns %q and %q seem to hold the same feature of a flood; remove or rename one", r.t.Header[held], r.t.Header[c])
		} else if direct {
			columns[f] = c
		}
	}
	has := func(features ...feature) bool {
		return slices.ContainsFunc(features, func(f feature) bool { _, ok := columns[f]; return ok })
	}
	switch {
	case !has(totalPeak, directPeak):
	case has(riseVolume, fallVolume), has(directPeak) && has(totalPeak, baseFlow):
		return columns, clash
	case has(directVolume) && r.featureUnit(directVolume, columns[directVolume]) > 0 && clash == nil:
		return columns, nil
	}
	return nil, nil
}
