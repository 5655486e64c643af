package wms

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

func TestAxisOrdersAreThoseOfGDAL(t *testing.T) {
	args := []string{"-c", `
import sys
from osgeo import osr
for name in sys.argv[1:]:
    s = osr.SpatialReference()
    s.SetFromUserInput(name)
    print(s.GetAxisOrientation(None, 0) == osr.OAO_North)`}
	for code := range 40000 {
		if crs, err := geo.ParseCRS(strconv.Itoa(code)); err == nil {
			args = append(args, crs.String())
		}
	}
	northFirst := strings.Fields(testenv.Python(t, "osgeo", args...))
	for i, name := range args[2:] {
		if crs, _ := geo.ParseCRS(name); v130.swapsAxes(name, crs) != (northFirst[i] == "True") {
			t.Errorf("%s: north first is %s in GDAL", name, northFirst[i])
		}
	}
}

func TestZonesOverTheDateLineAndTheEquator(t *testing.T) {
	got := advertised(orb.Bound{Min: orb.Point{177, -2}, Max: orb.Point{183, 2}})[4:]
	if !slices.Equal(got, []string{"EPSG:32660", "EPSG:32760", "EPSG:32601", "EPSG:32701"}) {
		t.Error(got)
	}
}

func TestNegotiation(t *testing.T) {
	for asked, want := range map[string]version{"": v130, "1.0.0": v111, "1.2.9": v111, "1.3.0": v130, "1.10.0": v130, "2.0.0": v130} {
		if got := negotiate(asked); got != want {
			t.Errorf("%q gives %s", asked, got)
		}
	}
}
