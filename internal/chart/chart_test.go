package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"strings"
	"testing"
)

func TestUsersTextStaysText(t *testing.T) {
	const name = "<img src=x onerror=alert(1)>"
	svg, err := Chart{Title: name + "\x01", Series: []Series{{Name: name, X: []float64{1, 2}, Y: []float64{3, 4}}}}.Render("svg")
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	for d := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if data, ok := token.(xml.CharData); ok {
			text.Write(data)
		}
	}
	if strings.Count(text.String(), name) != 2 {
		t.Errorf("the chart's text is %q", text.String())
	}
}

func TestAwkwardDataStillDraws(t *testing.T) {
	for _, y := range [][]float64{nil, {5}, {5, 5}, {0, -1}, {math.NaN(), math.Inf(1), 2}} {
		for _, log := range []bool{false, true} {
			c := Chart{Y: Axis{Log: log}, Series: []Series{{Mark: Dots, X: make([]float64, len(y)), Y: y}}}
			if svg, err := c.Render("svg"); err != nil || bytes.Contains(svg, []byte("NaN")) {
				t.Errorf("%v, log %v: error %v, or NaN in the drawing", y, log, err)
			}
		}
	}
}
