package records

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// Fold reduces a name to what matters when comparing: lower-case letters and
// digits, without accents or a unit in brackets. "Estación (clave)" gives "estacion".
func Fold(name string) string { return strings.Join(words(name), "") }

// Words splits a name into its folded words, with those in brackets: "Lluvia máx. (mm)" gives lluvia, max, mm.
func Words(name string) []string {
	return words(" " + strings.NewReplacer("(", " ", "[", " ").Replace(name))
}

// words splits a name at everything but letters and digits, after folding.
func words(name string) []string {
	name, _ = cutUnit(name)
	name = strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Mn, r) || unicode.Is(unicode.Cf, r):
			return -1
		case unicode.IsLetter(r) || unicode.IsDigit(r):
			return unicode.ToLower(r)
		}
		return ' '
	}, norm.NFKD.String(strings.ReplaceAll(name, "º", "°")))
	return strings.Fields(name)
}

// cutUnit splits "rain (mm)" or "rain [mm]".
func cutUnit(name string) (bare, unit string) {
	open := strings.IndexAny(name, "([")
	end := strings.LastIndexAny(name, ")]")
	if open <= 0 || end < open {
		return name, ""
	}
	return name[:open] + name[end+1:], trim(name[open+1 : end])
}

func foldedSet(lists ...[]string) map[string]bool {
	set := map[string]bool{}
	for _, name := range slices.Concat(lists...) {
		set[Fold(name)] = true
	}
	return set
}

// Find returns the column that has one of the names, compared as by Fold, or -1.
// If several have, the error lists them and suggests option.
func (t *Table) Find(option string, names ...string) (int, error) {
	return t.only(option, t.named(names))
}

func (t *Table) named(names []string) []int {
	set := foldedSet(names)
	return t.matching(func(name string) bool {
		return set[Fold(name)] || slices.ContainsFunc(names, func(want string) bool { return garbled(name, want) })
	})
}

// garbled is true if name is want with its accented letter lost to a wrong
// encoding, as in "estaci?n" or "estaciÃ³n".
func garbled(name, want string) bool {
	at := strings.IndexFunc(want, func(r rune) bool { return r > unicode.MaxASCII })
	if at < 0 {
		return false
	}
	middle, starts := strings.CutPrefix(strings.ToLower(name), want[:at])
	middle, ends := strings.CutSuffix(middle, string([]rune(want[at:])[1:]))
	return starts && ends && middle != "" && len(middle) <= 6 && !strings.ContainsFunc(middle, func(r rune) bool { return r <= unicode.MaxASCII && r != '?' })
}

func (t *Table) matching(match func(name string) bool) []int {
	var found []int
	for i, name := range t.Header {
		if match(name) {
			found = append(found, i)
		}
	}
	return found
}

// only returns the one column found. Columns with the same cells count as one.
func (t *Table) only(option string, found []int) (int, error) {
	if len(found) == 0 {
		return -1, nil
	}
	if !slices.ContainsFunc(t.Rows, func(r Row) bool {
		return slices.ContainsFunc(found[1:], func(i int) bool { return r.Cells[i] != r.Cells[found[0]] })
	}) {
		return found[0], nil
	}
	var names []locale.Text
	for _, i := range found[:min(len(found), 10)] {
		names = append(names, locale.T("%s (column %d)", quote(t.Header[i]), i+1))
	}
	return -1, ambiguity{t.Errorf(0, "cannot choose between %s; give the name or number of one with %s", locale.List(names), locale.Option(option))}
}

// ambiguity is the error of finding several columns where one is wanted.
type ambiguity struct{ error }

func (a ambiguity) Unwrap() error { return a.error }

// Column returns the column that a user named with option: by its exact name, else
// as by Fold, else by its number from 1. The error lists the columns.
func (t *Table) Column(option, name string) (int, error) {
	bare, unit := cutUnit(name)
	folded := Fold(bare)
	for _, match := range []func(string) bool{
		func(have string) bool { return have == name },
		func(have string) bool {
			rest, haveUnit := cutUnit(have)
			return folded != "" && (Fold(rest) == folded && (unit == "" || Fold(unit) == Fold(haveUnit)) || Fold(rest)+Fold(haveUnit) == folded+Fold(unit))
		},
	} {
		if found := t.matching(match); len(found) > 0 {
			return t.only(option, found)
		}
	}
	if n, err := strconv.Atoi(name); err == nil && n >= 1 && n <= len(t.Header) {
		// Where columns are named by return period, "5" must not mean the fifth.
		if !slices.ContainsFunc(t.Header, isValue) {
			return n - 1, nil
		}
	}
	return -1, t.Errorf(0, "no column %s for %s; the columns are %s", quote(name), locale.Option(option), quoteAll(t.Header))
}

// FindAll returns every column that has one of the names, compared as by Fold.
func (t *Table) FindAll(names ...string) []int { return t.named(names) }

// Place returns a column's index in the file, where blank columns count too.
func (t *Table) Place(column int) int {
	if column < len(t.places) {
		return t.places[column]
	}
	return column
}

// HoldsNumbers reports whether a column's first filled cells are mostly numbers, or it has none.
func (t *Table) HoldsNumbers(column int) bool {
	numbers, text := 0, 0
	for _, row := range t.Rows {
		cell := row.Cells[column]
		if _, kind := scanNumber(cell); kind != notNumber {
			numbers++
		} else if IsMissing(cell) {
			continue
		} else if _, kind, _ = scanQuantity(cell); kind != notNumber {
			numbers++
		} else {
			text++
		}
		if numbers+text == sampleRows {
			break
		}
	}
	return numbers >= text
}

// NoteInstead says that a column was read in place of one that the user named, perhaps for other files.
func (t *Table) NoteInstead(named string, column int) {
	t.Notef(note.OptionUnused, 0, "there is no column %q, so %q was read", named, t.Header[column])
}

// NoteUnread names the columns of numbers that stand among those of a wide table, or right after them, but are not read.
func (t *Table) NoteUnread(read []int) {
	for c := read[0]; c < min(slices.Max(read)+2, len(t.Header)); c++ {
		numbered := strings.ContainsAny(t.Header[c], "0123456789") && t.Header[c] != unnamed(c)
		if !slices.Contains(read, c) && t.HoldsNumbers(c) && (numbered || c < slices.Max(read)) {
			t.Notef(note.RowSetAside, 0, "set aside: column %s, whose heading is not a year or a return period like its neighbours'", quote(t.Header[c]))
		}
	}
}

// HasWord reports whether a name has one of the folded words.
func HasWord(name string, words ...string) bool {
	return slices.ContainsFunc(Words(name), func(w string) bool { return slices.Contains(words, w) })
}

// Matching lists the columns whose names match, but for some that have another job.
func (t *Table) Matching(match func(name string) bool, except ...int) (found []int) {
	for c, name := range t.Header {
		if !slices.Contains(except, c) && match(name) {
			found = append(found, c)
		}
	}
	return found
}

// HeaderText quotes the first columns' names, for a message.
func (t *Table) HeaderText() string {
	return strings.Trim(fmt.Sprintf("%.40q", t.Header[:min(len(t.Header), 20)]), "[]")
}

// CountsYears is true of a column named "years" that holds the lengths of records.
func (t *Table) CountsYears(column int) bool {
	return strings.HasSuffix(Fold(t.Header[column]), "s") && slices.Max(t.Integers(column)) < 1000
}
