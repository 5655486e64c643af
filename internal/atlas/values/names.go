package values

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/isoyeta/isoyeta/internal/note"
)

var (
	bracketedUnit = regexp.MustCompile(`^(.*\S)\s*[(\[]([^()\[\]]{1,16})[)\]]$`)
	notInID       = regexp.MustCompile(`[^A-Za-z0-9_-]+`)
	unitSuffixes  = map[string]string{
		"mm": "mm", "cm": "cm", "m": "m", "km": "km", "km2": "km²", "m3s": "m³/s", "hm3": "hm³",
		"msnm": "m", "hpa": "hPa", "pct": "%", "years": "years", "days": "days",
	}
)

// UnitOf reads a unit from a column's name, as in "rain (mm)" or "rain_mm".
func UnitOf(column string) string {
	if m := bracketedUnit.FindStringSubmatch(column); m != nil {
		return m[2]
	}
	if i := strings.LastIndex(column, "_"); i > 0 && !strings.HasSuffix(column[:i], "_per") {
		return unitSuffixes[strings.ToLower(column[i+1:])]
	}
	return ""
}

func withoutUnit(column string) string {
	if m := bracketedUnit.FindStringSubmatch(column); m != nil {
		return m[1]
	}
	return column
}

// pointsName names the layer of a table's points after its file.
func pointsName(file string) string {
	stem := strings.TrimSuffix(file, filepath.Ext(file))
	if strings.HasSuffix(strings.ToLower(stem), "stations") {
		return stem
	}
	return stem + "-stations"
}

// namer gives out layer ids that are unique and safe in a URL or a file name.
type namer struct {
	taken []string
	notes *note.List
}

func (n *namer) claim(name, path string) string {
	unaccented := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(name))
	base := strings.Trim(notInID.ReplaceAllString(unaccented, "_"), "_")
	if base == "" {
		base = "layer"
	}
	id := base
	// "id" and "name" are properties of every point, beside the layers' values.
	for i := 2; slices.Contains(n.taken, id) || id == "id" || id == "name"; i++ {
		id = fmt.Sprintf("%s-%d", base, i)
	}
	if id != base {
		n.notes.Add(note.Repeated.Notef("the name %s was already taken", base).At(path).About(note.Layer, id))
	}
	n.taken = append(n.taken, id)
	return id
}
