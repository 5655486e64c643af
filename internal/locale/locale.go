// Package locale holds text that is shown in English or Spanish.
package locale

import "fmt"

// Lang is a language. The zero value is English.
type Lang string

// The languages spoken.
const (
	English Lang = "en"
	Spanish Lang = "es"
)

// Text is one message in each language. Without ES it is the same in both.
type Text struct {
	EN string `json:"en"`
	ES string `json:"es,omitempty"`
}

// T pairs an English text with its Spanish.
func T(en, es string) Text { return Text{EN: en, ES: es} }

// Plain is text that is not translated, such as a name that a user gave.
func Plain(s string) Text { return Text{EN: s} }

// Format fills both patterns with the same arguments. An argument that is a Text
// is given in the pattern's language.
func Format(en, es string, args ...any) Text {
	in := func(lang Lang) []any {
		out := make([]any, len(args))
		for i, arg := range args {
			if text, ok := arg.(Text); ok {
				arg = text.In(lang)
			}
			out[i] = arg
		}
		return out
	}
	return Text{EN: fmt.Sprintf(en, in(English)...), ES: fmt.Sprintf(es, in(Spanish)...)}
}

// In returns the text in one language.
func (t Text) In(lang Lang) string {
	if lang == Spanish && t.ES != "" {
		return t.ES
	}
	return t.EN
}

// Pick returns whichever of two texts is in this language.
func (l Lang) Pick(en, es string) string { return T(en, es).In(l) }

// All returns the distinct texts in one language, in order. It is never nil, so
// that JSON shows an empty list.
func All(texts []Text, lang Lang) []string {
	out := make([]string, 0, len(texts))
	seen := make(map[Text]bool, len(texts))
	for _, t := range texts {
		if !seen[t] {
			seen[t] = true
			out = append(out, t.In(lang))
		}
	}
	return out
}
