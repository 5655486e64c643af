package wms_test

import (
	"bytes"
	"encoding/xml"
	"image/color"
	"image/jpeg"
	"net/http"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/testenv"
	"github.com/isoyeta/isoyeta/server"
	"github.com/isoyeta/isoyeta/server/internal/ows"
	"github.com/isoyeta/isoyeta/server/internal/servertest"
)

// Keys added to getMap replace its own. Pixel 15, 39 is at sea and 26, 22 on land.
const getMap = "/wms?service=wms&Version=1.3.0&request=GetMap&layers=hpdt&styles=&crs=CRS:84&bbox=-110,23,-106,27&width=40&height=40&format=image/png&dpi=96&map_resolution=96"

func TestGDALAndOWSLib(t *testing.T) {
	testenv.Python(t, "osgeo, owslib", "testdata/clients.py", servertest.Demo(t, server.Options{}).URL)
}

func TestPictures(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	pixel := func(query string, x, y int) color.Color {
		return color.RGBAModel.Convert(s.Picture(getMap+query).At(x, y))
	}
	for query, want := range map[string]color.RGBA{
		"": {255, 255, 255, 255}, "&BGCOLOR=0x102030": {16, 32, 48, 255}, "&transparent=true": {},
	} {
		if got := pixel(query, 15, 39); got != want {
			t.Errorf("the sea with %q is %v", query, got)
		}
	}
	usual := pixel("&transparent=true", 26, 22)
	for query, same := range map[string]bool{
		"": true, "&layers=rain-mean,hpdt&styles=viridis,": true, "&layers=hpdt_1d_100&dim_return_period=2": true,
		"&layers=hpdt,rain-mean": false, "&styles=viridis": false, "&DIM_RETURN_PERIOD=2": false, "&return_period=2": false, "&dim_band=sd": false,
	} {
		if (pixel(query, 26, 22) == usual) != same {
			t.Errorf("%q: the same colour should be %v", query, same)
		}
	}
	if got := pixel("&bbox=-400.35,-100.25,399.65,99.75&width=400&height=100&transparent=true", 200, 2); got != (color.RGBA{}) {
		t.Errorf("beyond the pole: %v", got)
	}
	if got := pixel("&bbox=-408.35,-100.25,391.65,99.75&width=400&height=100", 150, 37); got != usual {
		t.Errorf("the same place on a map larger than the world: %v, not %v", got, usual)
	}
	img, err := jpeg.Decode(bytes.NewReader(s.Get(getMap + "&format=image/jpeg&transparent=true")))
	if err != nil {
		t.Fatal(err)
	}
	if r, _, _, _ := img.At(15, 39).RGBA(); r < 0xf000 {
		t.Errorf("the sea in a JPEG is %v", img.At(15, 39))
	}
}

func TestFeatureInfoFormats(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	for _, format := range []string{"text/plain", "text/html", "application/json", "application/geo+json", "application/vnd.ogc.gml"} {
		info := getMap + "&request=GetFeatureInfo&query_layers=hpdt&info_format=" + format
		land, sea := s.Do(http.MethodGet, info+"&i=26&j=22", nil), s.Get(info+"&i=15&j=39")
		if !strings.HasPrefix(land.Header.Get("Content-Type"), format) || !bytes.Contains(land.Body, []byte("upper")) ||
			!bytes.Contains(land.Body, []byte("no basis for design")) || bytes.Contains(sea, []byte("upper")) {
			t.Errorf("%s: %s\n%s", format, land.Body, sea)
		}
	}
}

func TestExceptions(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	for _, c := range []struct{ query, code, says string }{
		{"&width=100000", "", "1 to 4096"},
		{"&layers=%3Cb%3E", "LayerNotDefined", "<b>"},
		{"&layers=" + strings.Repeat("hpdt,", 8) + "hpdt", "", "1 to 8"},
		{"&bbox=1,2,3", "", "BBOX"},
		{"&bbox=3,2,1,4", "", "BBOX"},
		{"&bbox=NaN,2,3,4", "", "BBOX"},
		{"&bbox=23,-110,27,-106", "", "west,south,east,north"},
		{"&crs=EPSG:1", "Invalid", "EPSG:3857"},
		{"&format=image/gif", "InvalidFormat", "image/png"},
		{"&styles=jet", "StyleNotDefined", "viridis"},
		{"&dim_return_period=0", "InvalidDimensionValue", "years"},
		{"&dim_returnperiod=50", "InvalidDimensionValue", "DIM_RETURN_PERIOD"},
		{"&dim_return_period=50&return_period=10", "InvalidDimensionValue", "more than once"},
		{"&request=GetFeatureInfo&query_layers=hpdt&i=40&j=0", "InvalidPoint", "0 to 39"},
		{"&request=DescribeLayer", "OperationNotSupported", "GetMap"},
	} {
		for version, mediaType := range map[string]string{"1.1.1": "application/vnd.ogc.se_xml", "1.3.0": "text/xml"} {
			var report struct {
				XMLName   xml.Name `xml:"ServiceExceptionReport"`
				Version   string   `xml:"version,attr"`
				Exception struct {
					Code string `xml:"code,attr"`
					Text string `xml:",chardata"`
				} `xml:"ServiceException"`
			}
			r := s.Do(http.MethodGet, getMap+c.query+"&version="+version, nil)
			if err := xml.Unmarshal(r.Body, &report); err != nil || r.Status != http.StatusBadRequest || report.Version != version ||
				!strings.HasPrefix(r.Header.Get("Content-Type"), mediaType) ||
				!strings.HasPrefix(report.Exception.Code, c.code) || !strings.Contains(report.Exception.Text, c.says) {
				t.Errorf("%s in %s: %d %s", c.query, version, r.Status, r.Body)
			}
		}
	}
}

// FuzzQuery covers WMTS too, which reads its queries with the same code.
func FuzzQuery(f *testing.F) {
	s := servertest.Fuzz(f)
	for _, more := range []string{
		"", "&request=GetLegendGraphic&layer=hpdt&range=1,2", "&request=GetFeatureInfo&query_layers=hpdt,rain-stations&i=26&j=22&info_format=text/html",
		"&crs=EPSG:32613&bbox=-1e9,-1e9,1e9,1e9&layers=hpdt,rain-stations", "&crs=EPSG:6372&bbox=-1e9,-1e9,1e9,1e9&layers=hpdt,rain-stations",
		"&crs=EPSG:3857&bbox=-1e9,-1e9,1e9,1e9&layers=hpdt,rain-stations", "&bbox=0,0,5e-324,5e-324&layers=hpdt,rain-stations", "&%zz=;&layers=%00",
		"&service=WMTS&version=1.0.0&request=GetTile&layer=hpdt&tilematrixset=GoogleMapsCompatible&tilematrix=2&tilerow=1&tilecol=0",
	} {
		f.Add(strings.TrimPrefix(getMap, "/wms?") + more)
	}
	f.Fuzz(func(t *testing.T, query string) {
		for _, path := range []string{"/wms", "/wmts"} {
			if operation := strings.ToLower(ows.ParseKVP(query).Get("REQUEST")); path == "/wms" && (operation == "" || strings.HasSuffix(operation, "capabilities")) {
				continue // so large a document would take most of the fuzzer's time
			}
			w, _ := s.Ask(t, http.MethodGet, path, query, "")
			if w.Code != http.StatusOK && xml.Unmarshal(w.Body.Bytes(), new(struct{})) != nil {
				t.Fatalf("%s: %d %s", path, w.Code, w.Body)
			}
		}
	})
}
