package tiles

import (
	"image"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gomedium"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"
)

var goFonts = sync.OnceValues(func() (medium, regular *opentype.Font) {
	medium, _ = opentype.Parse(gomedium.TTF) // both are compiled in and known to parse
	regular, _ = opentype.Parse(goregular.TTF)
	return medium, regular
})

// newFaces returns faces for one picture; a face is not safe for concurrent use.
func newFaces() (heading, body font.Face) {
	medium, regular := goFonts()
	heading, _ = opentype.NewFace(medium, &opentype.FaceOptions{Size: 14, DPI: 72, Hinting: font.HintingFull})
	body, _ = opentype.NewFace(regular, &opentype.FaceOptions{Size: 13, DPI: 72, Hinting: font.HintingFull})
	return heading, body
}

func textWidth(face font.Face, text string) int { return font.MeasureString(face, text).Ceil() }

// writeLines writes text whose first line has its top left corner at (x, y).
func writeLines(img *image.RGBA, face font.Face, lines []string, x, y int) {
	const ascent = 13
	for i, line := range lines {
		d := font.Drawer{Dst: img, Src: image.NewUniform(ink), Face: face, Dot: fixed.P(x, y+ascent+i*lineHeight)}
		d.DrawString(line)
	}
}

// wrap breaks text into at most maxLines lines, at spaces or underscores where it
// can, and ends with an ellipsis what does not fit.
func wrap(face font.Face, text string, width, maxLines int) []string {
	words := strings.FieldsFunc(norm.NFC.String(text), func(r rune) bool { return r == ' ' || unicode.IsControl(r) })
	rest := []rune(strings.Join(words, " "))
	var lines []string
	for len(rest) > 0 {
		end, lastBreak := 1, 0
		for ; end < min(len(rest), width) && textWidth(face, string(rest[:end+1])) <= width; end++ {
			if rest[end] == ' ' || rest[end] == '_' {
				lastBreak = end + 1
			}
		}
		switch {
		case end == len(rest):
		case len(lines) == maxLines-1:
			return append(lines, string(rest[:max(end-3, 0)])+"…")
		case lastBreak > 0 && rest[end] != ' ':
			end = lastBreak
		}
		lines = append(lines, strings.TrimSpace(string(rest[:end])))
		rest = rest[end:]
	}
	return lines
}
