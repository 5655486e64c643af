// Package locale holds text that is shown in English or Spanish.
//
// Code spells a message once, as an English pattern; es.json gives its Spanish. A pattern names one of the
// user's options as {name}, or {name=value}, and each front end spells that in its own way: see Voice.
package locale

import (
	"context"
	_ "embed" // for es.json
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"regexp"
	"slices"
	"strings"
	"time"
)

// Lang is a language. The zero value is English.
type Lang string

// The languages spoken.
const (
	English Lang = "en"
	Spanish Lang = "es"
)

//go:embed es.json
var catalogue []byte

var spanish = func() (patterns map[string]string) {
	if err := json.Unmarshal(catalogue, &patterns); err != nil {
		panic(err)
	}
	return patterns
}()

// Text is one message in each language. Without ES it is the same in both. JSON shows its English.
type Text struct{ EN, ES string }

// Both is a Text that JSON stores whole.
type Both struct {
	EN string `json:"en"`
	ES string `json:"es,omitempty"`
}

// Plain is text that is not translated, such as a name that a user gave.
func Plain(s string) Text { return Text{EN: s} }

// T fills a pattern in each language. Arguments that are Texts, errors or months follow the language.
func T(pattern string, args ...any) Text {
	if false {
		_ = fmt.Sprintf(pattern, args...) // lets go vet check the callers
	}
	t := Text{EN: fill(pattern, English, args)}
	if es, known := spanish[pattern]; known {
		t.ES = fill(es, Spanish, args)
	} else if es := fill(pattern, Spanish, args); es != t.EN {
		t.ES = es
	}
	return t
}

// T fills a pattern in this language.
func (l Lang) T(pattern string, args ...any) string { return T(pattern, args...).In(l) }

var optionInPattern = regexp.MustCompile(`\{([a-z][a-z0-9_]*(?:=[^{}]+)?)\}`)

func fill(format string, lang Lang, args []any) string {
	if strings.Contains(format, "{") {
		format = optionInPattern.ReplaceAllString(format, optionStart+"${1}"+optionEnd)
	}
	spelt := slices.Clone(args)
	for i, arg := range args {
		switch arg := arg.(type) {
		case Text:
			spelt[i] = arg.marked(lang)
		case error:
			spelt[i] = Of(arg).marked(lang)
		case time.Month:
			spelt[i] = Month(arg).marked(lang)
		}
	}
	return fmt.Sprintf(format, spelt...)
}

func (t Text) marked(lang Lang) string {
	if lang == Spanish && t.ES != "" {
		return t.ES
	}
	return t.EN
}

// In returns the text in one language, with options under their own names.
func (t Text) In(lang Lang) string { return Voice{Lang: lang}.Say(t) }

func (t Text) String() string { return t.In(English) }

// IsZero reports whether there is no text.
func (t Text) IsZero() bool { return t.EN == "" }

// MarshalText gives the English. Its options are still to be spelt, by Voice.Spell.
func (t Text) MarshalText() ([]byte, error) { return []byte(t.EN), nil }

// UnmarshalText takes what MarshalText gave.
func (t *Text) UnmarshalText(text []byte) error {
	*t = Plain(string(text))
	return nil
}

// Compare orders texts by their English.
func Compare(a, b Text) int { return strings.Compare(a.EN, b.EN) }

// Join sets texts in a row, leaving out the empty ones.
func Join(separator string, texts ...Text) Text {
	var en, es []string
	for _, t := range texts {
		if !t.IsZero() {
			en, es = append(en, t.EN), append(es, t.marked(Spanish))
		}
	}
	return Text{strings.Join(en, separator), strings.Join(es, separator)}
}

// List names the first items and counts the rest.
func List[Item any](items []Item) Text {
	const most = 30
	var names []Text
	for _, item := range items[:min(len(items), most)] {
		names = append(names, T("%v", item))
	}
	if len(items) > most {
		return T("%s and %d more", Join(", ", names...), len(items)-most)
	}
	return Join(", ", names...)
}

// Years spells rising years as "1961, 1970-1974".
func Years(years []int) string {
	var spans []string
	for i := 0; i < len(years); i++ {
		first := years[i]
		for i+1 < len(years) && years[i+1] <= years[i]+1 {
			i++
		}
		if spans = append(spans, fmt.Sprint(first)); years[i] > first {
			spans[len(spans)-1] += fmt.Sprint("-", years[i])
		}
	}
	return strings.Join(spans, ", ")
}

var spanishMonths = strings.Fields("enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre")

// Month names a month.
func Month(m time.Month) Text { return Text{m.String(), spanishMonths[(m+11)%12]} }

type bilingual interface {
	error
	Message() Text
}

// Of returns an error's message. Of another library's errors only the commonest have Spanish.
func Of(err error) Text {
	if own, ok := errors.AsType[bilingual](err); ok && own.Error() == err.Error() {
		return own.Message()
	}
	t := Plain(err.Error())
	for cause, es := range map[error]string{
		fs.ErrNotExist: "no existe el archivo o la carpeta", fs.ErrPermission: "permiso denegado",
		io.ErrUnexpectedEOF: "el archivo termina antes de tiempo", context.Canceled: "interrumpido",
	} {
		if errors.Is(err, cause) {
			t.ES = es
		}
	}
	return t
}
