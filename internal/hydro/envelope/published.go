package envelope

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/isoyeta/isoyeta/internal/locale"
)

// The sources of the published tables, to be shown with their values.
const (
	LowryCredit   = "SARH (1978), floods to 1975, as given by Ruiz Morelos (2005), table 2.3"
	CreagerCredit = "Fuentes et al. (1981), as given by Ruiz Morelos (2005), table 2.2"
)

// creagerCaveat holds for the whole of Mexico's Creager table.
const creagerCaveat = "The Creager table follows an older scheme of 23 regions, whose numbers and limits are not those of the 37 hydrologic regions."

// Published is the coefficient of a region, or of one part of it.
type Published struct {
	// Region is one of the 37 hydrologic regions. It is 0 in the Creager table,
	// whose older numbers must not be joined to them.
	Region      int         `json:"region,omitempty"`
	Part        string      `json:"part,omitempty"` // a subregion's letter or a zone's name, where the table has one
	Name        string      `json:"name"`
	Coefficient float64     `json:"coefficient"`
	Caveat      locale.Text `json:"caveat,omitzero"`
}

// MexicoLowry lists the parts of one of Mexico's 37 hydrologic regions.
// Regions 32, 33 and 35 have no published value.
func MexicoLowry(region int) []Published {
	return slices.DeleteFunc(slices.Clone(mexicoLowry), func(p Published) bool { return p.Region != region })
}

// MexicoLowryNamed lists all parts of the hydrologic regions that have a name,
// matched as by MexicoCreager.
func MexicoLowryNamed(name string) []Published {
	found := named(mexicoLowry, name)
	return slices.DeleteFunc(slices.Clone(mexicoLowry), func(p Published) bool {
		return !slices.ContainsFunc(found, func(q Published) bool { return q.Region == p.Region })
	})
}

// MexicoCreager lists the rows of the 23-region table whose name and part hold
// every word of name, whatever the case and accents. An empty name lists all.
func MexicoCreager(name string) []Published {
	found := named(mexicoCreager, name)
	for i := range found {
		found[i].Caveat = locale.T(creagerCaveat)
	}
	return found
}

// WorldRecords lists 40 of the world's largest floods, by area. Gauge is the river.
func WorldRecords() []Flood { return slices.Clone(worldRecords) }

func named(table []Published, name string) []Published {
	wanted := words(name)
	if len(wanted) == 0 && name != "" {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(table), func(p Published) bool {
		has := words(p.Name + " " + p.Part)
		return slices.ContainsFunc(wanted, func(w string) bool { return !slices.Contains(has, w) })
	})
}

func words(name string) []string {
	plain := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(name))
	return strings.FieldsFunc(plain, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}
