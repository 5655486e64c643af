package wmts_test

import (
	"bytes"
	"encoding/xml"
	"net/http"
	"testing"

	"github.com/isoyeta/isoyeta/internal/testenv"
	"github.com/isoyeta/isoyeta/server"
	"github.com/isoyeta/isoyeta/server/internal/servertest"
)

// Keys added to getTile replace its own.
const getTile = "/wmts?service=WMTS&version=1.0.0&request=GetTile&layer=hpdt&style=default&TileMatrixSet=GoogleMapsCompatible&TileMatrix=6&TileRow=27&TileCol=12"

func TestGDALAndOWSLib(t *testing.T) {
	testenv.Python(t, "osgeo, owslib", "testdata/clients.py", servertest.Demo(t, server.Options{}).URL)
}

func TestTilesAreThoseOfV1(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	want := s.Get("/v1/layers/hpdt/tiles/6/12/27.png?return_period=10&band=upper&colormap=viridis")
	for _, path := range []string{
		getTile + "&format=image/png&style=viridis&DIM_RETURN_PERIOD=10&band=upper",
		"/wmts/1.0.0/hpdt/viridis/default/10/upper/GoogleMapsCompatible/6/27/12.png",
		"/wmts/1.0.0/hpdt_1d_10/viridis/GoogleMapsCompatible/6/27/12.png?band=upper",
	} {
		if !bytes.Equal(s.Get(path), want) {
			t.Errorf("%s differs", path)
		}
	}
}

func TestFeatureInfoWithoutFormat(t *testing.T) {
	body := servertest.Demo(t, server.Options{}).Get(getTile + "&request=GetFeatureInfo&infoformat=text/html&i=232&j=114")
	if !bytes.Contains(body, []byte("<th>value</th>")) {
		t.Errorf("%s", body)
	}
}

func TestExceptions(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	for _, c := range []struct {
		path          string
		status        int
		code, locator string
	}{
		{getTile + "&layer=%3Cb%3E", 400, "InvalidParameterValue", "LAYER"},
		{getTile + "&tilerow=64", 400, "TileOutOfRange", "TILEROW"},
		{getTile + "&tilecol=a", 400, "InvalidParameterValue", "TILECOL"},
		{getTile + "&tilematrix=99", 400, "InvalidParameterValue", "TILEMATRIX"},
		{getTile + "&format=image/gif", 400, "InvalidParameterValue", "FORMAT"},
		{getTile + "&return_period=0", 400, "InvalidParameterValue", "return_period"},
		{getTile + "&request=GetFeatureInfo&i=256&j=0", 400, "PointIJOutOfRange", "I"},
		{getTile + "&request=GetMap", 501, "OperationNotSupported", "REQUEST"},
		{"/wmts?request=GetTile&layer=hpdt", 400, "MissingParameterValue", "TILEMATRIXSET"},
		{"/wmts?acceptversions=2.0.0", 400, "VersionNegotiationFailed", "ACCEPTVERSIONS"},
		{"/wmts/1.0.0/nothing/default/GoogleMapsCompatible/0/0/0.png", 404, "InvalidParameterValue", "LAYER"},
		{"/wmts/1.0.0/hpdt", 404, "InvalidParameterValue", "path"},
	} {
		var report struct {
			XMLName   xml.Name `xml:"http://www.opengis.net/ows/1.1 ExceptionReport"`
			Exception struct {
				Code    string `xml:"exceptionCode,attr"`
				Locator string `xml:"locator,attr"`
			}
		}
		r := s.Do(http.MethodGet, c.path, nil)
		if err := xml.Unmarshal(r.Body, &report); err != nil || r.Status != c.status || report.Exception.Code != c.code || report.Exception.Locator != c.locator {
			t.Errorf("%s: %d %s", c.path, r.Status, r.Body)
		}
	}
}
