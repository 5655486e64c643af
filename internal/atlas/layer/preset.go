package layer

import (
	"maps"
	"slices"
)

// Preset is a usual choice of a layer's parameters, under a name of its own, for clients
// that cannot set parameters.
type Preset struct {
	Name     string
	Settings map[string]string
}

// maxPresets keeps a client's list of layers readable.
const maxPresets = 60

// Presets returns combinations of the usual values of the parameters that have defaults. Where
// those are too many, it takes the ones that differ from the defaults in one parameter.
func (l *Layer) Presets() []Preset {
	all := []Preset{{Name: l.ID, Settings: map[string]string{}}}
	var chosen []Parameter
	for _, p := range l.Parameters {
		if p.Default == "" {
			continue
		}
		chosen = append(chosen, p)
		var longer []Preset
		for _, shorter := range all {
			for _, value := range p.Values() {
				settings := maps.Clone(shorter.Settings)
				settings[p.Name] = value
				longer = append(longer, Preset{shorter.Name + "_" + value, settings})
			}
		}
		all = longer
	}
	if chosen == nil {
		return nil
	}
	if len(all) <= maxPresets {
		return all
	}
	return slices.DeleteFunc(all, func(preset Preset) bool {
		changed := 0
		for _, p := range chosen {
			if preset.Settings[p.Name] != p.Default {
				changed++
			}
		}
		return changed > 1
	})
}
