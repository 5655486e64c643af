package locale

import "strings"

// An option stands in a Text between two of the code points that Unicode keeps for a program's own use.
const optionStart, optionEnd = "\uFDD0", "\uFDD1"

// Option names one of the user's options, as {name} does in a pattern.
func Option(name string) Text { return Plain(optionStart + name + optionEnd) }

// Voice is how a front end speaks. The zero value speaks English, and spells options as name or name=value.
type Voice struct {
	Lang   Lang
	Option func(name, value string) string // the value may be empty
}

// Say spells a text.
func (v Voice) Say(t Text) string { return v.Spell(t.marked(v.Lang)) }

// Spell spells the options in text that holds marshalled Texts.
func (v Voice) Spell(text string) string {
	if !strings.Contains(text, optionStart) {
		return text
	}
	var out strings.Builder
	for piece := range strings.SplitSeq(text, optionStart) {
		option, rest, closed := strings.Cut(piece, optionEnd)
		if name, value, _ := strings.Cut(option, "="); closed && v.Option != nil {
			option = v.Option(name, value)
		}
		out.WriteString(option + rest)
	}
	return out.String()
}
