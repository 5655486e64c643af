package geo

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

// indexSource gives each cell its column and its row in g, but no data in the first cell.
func indexSource(g Grid) Source {
	return func(_ context.Context, w Grid, bands [][]float32) error {
		col := int(math.Round((w.Bound.Min[0] - g.Bound.Min[0]) / (g.Bound.Max[0] - g.Bound.Min[0]) * float64(g.Cols)))
		row := int(math.Round((g.Bound.Max[1] - w.Bound.Max[1]) / (g.Bound.Max[1] - g.Bound.Min[1]) * float64(g.Rows)))
		for i := range bands[0] {
			if i+col+row > 0 {
				bands[0][i], bands[1][i] = float32(col+i%w.Cols), float32(row+i/w.Cols)
			}
		}
		return nil
	}
}

func noValues(context.Context, Grid, [][]float32) error { return nil }

type discard struct{ io.Writer }

func (discard) Seek(offset int64, _ int) (int64, error) { return offset, nil }

func tiffFile(t *testing.T, g Grid, bands []Band, src Source, opt GeoTIFFOptions) string {
	file := testenv.Must(os.Create(filepath.Join(t.TempDir(), "grid.tif")))
	if err := errors.Join(WriteGeoTIFF(t.Context(), file, g, bands, src, opt), file.Close()); err != nil {
		t.Fatal(err)
	}
	return file.Name()
}

// NumPy works out each overview from the full grid.
const checkOverviews = `
import sys, warnings, numpy as np
from osgeo import gdal
from osgeo_utils.samples.validate_cloud_optimized_geotiff import validate
warnings.simplefilter("ignore")
for path in sys.argv[1:]:
    assert validate(path, full_check=True)[:2] == ([], [])
means, classes = map(gdal.Open, sys.argv[1:])
assert means.GetMetadataItem("TITLE") == "<a> & ñ"
for b in 1, 2:
    band = means.GetRasterBand(b)
    full = band.ReadAsArray()
    assert band.GetOverviewCount() == 4
    for i in range(4):
        got, k = band.GetOverview(i).ReadAsArray(), 2 << i
        padded = np.pad(full.astype(float), [(0, -n % k) for n in full.shape], constant_values=np.nan)
        want = np.nanmean(padded.reshape(got.shape[0], k, got.shape[1], k), axis=(1, 3))
        np.testing.assert_allclose(got, want, rtol=1e-6)
        picked = classes.GetRasterBand(b).GetOverview(i).ReadAsArray()
        assert (np.isnan(picked) == np.isnan(want)).all() and np.isin(picked[~np.isnan(picked)], full).all()
`

func TestGeoTIFFIsCloudOptimised(t *testing.T) {
	t.Parallel()
	g, bands := Grid{LonLat(), box(-110, 20, -100, 23), 2101, 523}, make([]Band, 2)
	holed := func(ctx context.Context, w Grid, values [][]float32) error {
		err := indexSource(g)(ctx, w, values)
		for i, col := range values[0] {
			if int(col+values[1][i])%90 < 41 {
				values[0][i] = float32(math.NaN())
			}
		}
		return err
	}
	testenv.Python(t, "osgeo", "-c", checkOverviews,
		tiffFile(t, g, bands, holed, GeoTIFFOptions{Metadata: map[string]string{"TITLE": "<a> & ñ"}}),
		tiffFile(t, g, bands, holed, GeoTIFFOptions{Classes: true}))
}

func TestGeoTIFFAsGDALReadsIt(t *testing.T) {
	t.Parallel()
	bands := []Band{{`<año> &amp; "x"`, "m³/s"}, {"sd", ""}}
	for _, g := range []Grid{
		{LonLat(), box(170, -20, 190, -19), 8500, 300}, // several windows each way
		{testenv.Must(ParseCRS("6372")), box(15e5, 1e6, 2e6, 14e5), 500, 400},
		{testenv.Must(ParseCRS("6365")), box(-110, 20, -100, 30), 3, 2},
		{Planar(), box(-5, -5, 5, 5), 257, 256},
	} {
		path, again := tiffFile(t, g, bands, indexSource(g), GeoTIFFOptions{}), tiffFile(t, g, bands, indexSource(g), GeoTIFFOptions{})
		if !bytes.Equal(testenv.Must(os.ReadFile(path)), testenv.Must(os.ReadFile(again))) {
			t.Fatalf("%v: the bytes differ", g)
		}
		var info struct {
			Size             []int
			CoordinateSystem struct{ WKT string }
			Bands            []struct{ Description, Unit, Type, NoDataValue string }
		}
		if err := json.Unmarshal([]byte(testenv.Run(t, "gdalinfo", "-json", path)), &info); err != nil {
			t.Fatal(err)
		}
		if b := info.Bands[0]; (Band{b.Description, b.Unit}) != bands[0] || b.Type != "Float32" || b.NoDataValue != "NaN" || !slices.Equal(info.Size, []int{g.Cols, g.Rows}) {
			t.Errorf("%v: GDAL reads %+v", g, info)
		}
		if wkt := info.CoordinateSystem.WKT; g.CRS.IsPlanar() != (wkt == "") || wkt != "" && !strings.HasSuffix(wkt, fmt.Sprintf(`ID["EPSG",%d]]`, g.CRS.EPSG())) {
			t.Errorf("%v: CRS %q", g, wkt)
		}
		for at, want := range map[[2]float64]string{
			{0.99, 0.99}:                   "nan\nnan\n",
			{float64(g.Cols) - 0.99, 1.01}: fmt.Sprintf("%d\n1\n", g.Cols-1),
			{1.5, float64(g.Rows) - 0.01}:  fmt.Sprintf("1\n%d\n", g.Rows-1),
		} {
			p := g.At(at[0], at[1])
			if got := testenv.Run(t, "gdallocationinfo", "-valonly", "-geoloc", path, fmt.Sprint(p[0]), fmt.Sprint(p[1])); got != want {
				t.Errorf("%v: at %v GDAL reads %q, want %q", g, at, got, want)
			}
		}
	}
}

func TestGeoTIFFLimits(t *testing.T) {
	out, bands := discard{io.Discard}, []Band{{Name: "value"}}
	cells := 0
	err := WriteGeoTIFF(t.Context(), out, Grid{LonLat(), world(), 10000, 10000}, bands, func(_ context.Context, w Grid, _ [][]float32) error {
		if cells += w.Cols * w.Rows; w.Cols*w.Rows > 2<<20 {
			t.Errorf("a window of %d × %d", w.Cols, w.Rows)
		}
		return nil
	}, GeoTIFFOptions{})
	if err != nil || cells != 1e8 {
		t.Errorf("%d cells, error %v", cells, err)
	}
	if err := WriteGeoTIFF(t.Context(), out, Grid{LonLat(), world(), 32768, 32768}, bands, nil, GeoTIFFOptions{}); err == nil || !strings.Contains(err.Error(), "4 GB") {
		t.Errorf("4 GB: error %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := WriteGeoTIFF(ctx, out, Grid{LonLat(), world(), 9, 9}, bands, noValues, GeoTIFFOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: error %v", err)
	}
}

func BenchmarkWriteGeoTIFF(b *testing.B) {
	for b.Loop() {
		file := testenv.Must(os.Create(filepath.Join(b.TempDir(), "grid.tif")))
		err := WriteGeoTIFF(b.Context(), file, Grid{LonLat(), world(), 2048, 2048}, make([]Band, 2), noValues, GeoTIFFOptions{})
		if err := errors.Join(err, file.Close()); err != nil {
			b.Fatal(err)
		}
	}
}
