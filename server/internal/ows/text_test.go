package ows

import (
	"bytes"
	"encoding/xml"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/isoyeta/isoyeta/internal/locale"
)

const markup = `<b title="x">Río & 'Presa'</b>]]>`

func TestTextStaysTextInXML(t *testing.T) {
	var got struct {
		Title string `xml:"title,attr"`
		Text  string `xml:",chardata"`
	}
	err := xml.Unmarshal(Text("a", markup+"\x00").With("title", markup).Document(""), &got)
	if err != nil || got.Title != markup || got.Text != markup+"\uFFFD" {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestTextStaysTextInHTML(t *testing.T) {
	f := geojson.NewFeature(orb.Point{})
	f.Properties[markup] = markup
	page, err := spell(HTML, []finding{{markup, f}}, markup, locale.English)
	if err != nil || bytes.Contains(page, []byte("<b ")) || bytes.Count(page, []byte("&lt;b ")) != 4 {
		t.Errorf("%s, %v", page, err)
	}
}
