package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

func TestASCIIGridIsTheGeoTIFFWithItsCRS(t *testing.T) {
	const compare = `
import sys, numpy as np
from osgeo import gdal
asc, tif = map(gdal.Open, sys.argv[1:3])
assert asc.GetSpatialRef().FindMatches()[0][0].GetAuthorityCode(None) == sys.argv[3]
np.testing.assert_allclose(asc.GetGeoTransform(), tif.GetGeoTransform(), rtol=1e-12)
values = asc.ReadAsArray()
np.testing.assert_array_equal(np.where(values == asc.GetRasterBand(1).GetNoDataValue(), np.nan, values), tif.ReadAsArray())
`
	for code, cell := range map[string]string{"4326": "0.25deg", "6372": "25km", "32613": "25km"} {
		stem := filepath.Join(t.TempDir(), "rain")
		for _, ending := range []string{".asc", ".tif"} {
			run(t, "export", "rain-mean", "--crs", code, "--cell", cell, "-o", stem+ending)
		}
		testenv.Python(t, "osgeo", "-c", compare, stem+".asc", stem+".tif", code)
		if err := os.WriteFile(stem+".shp", nil, 0o600); err != nil {
			t.Fatal(err)
		}
		fails(t, 2, "shapefile", "export", "rain-mean", "-o", stem+".asc")
	}
}

func TestKMLKeepsTextAsText(t *testing.T) {
	const name = `<b>rain</b> & "snow"`
	points, out := filepath.Join(t.TempDir(), "in.csv"), filepath.Join(t.TempDir(), "out.kml")
	table := "id,lon,lat,rain\n\"" + strings.ReplaceAll(name, `"`, `""`) + "\",-105,24,10\nb,-104,24,20\nc,-105,25,30\nd,-104,25,45\ne,-104.5,24.4,22\n"
	if err := os.WriteFile(points, []byte(table), 0o600); err != nil {
		t.Fatal(err)
	}
	run(t, "grid", points, "--value", "rain", "--as", "features", "-o", out)
	if info := testenv.Run(t, "ogrinfo", "-al", out); !strings.Contains(info, "Name (String) = "+name) {
		t.Errorf("GDAL reads\n%s", info)
	}
}
