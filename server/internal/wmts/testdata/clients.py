"""Reads the WMTS with GDAL and OWSLib. The argument is the address of a server of the demo atlas."""
import json
import math
import re
import sys
from urllib.request import urlopen

from osgeo import gdal
from owslib.wmts import WebMapTileService

gdal.UseExceptions()
gdal.SetConfigOption("GDAL_ENABLE_WMS_CACHE", "NO")
base = sys.argv[1]
LON, LAT, ZOOM = -107.4, 24.8, 18

depth = json.load(urlopen(f"{base}/v1/point?lon={LON}&lat={LAT}&duration=1d&return_period=50"))["hpdt"]["value"][0][0]
east, north = LON / 180, math.asinh(math.tan(math.radians(LAT))) / math.pi
col, i = divmod(int((1 + east) * 128 * 2**ZOOM), 256)
row, j = divmod(int((1 - north) * 128 * 2**ZOOM), 256)
tile = urlopen(f"{base}/v1/layers/hpdt/tiles/{ZOOM}/{col}/{row}.png?duration=1d&return_period=50").read()
gdal.FileFromMemBuffer("/vsimem/tile.png", tile)
colour = gdal.Translate("", "/vsimem/tile.png", format="MEM", rgbExpand="rgba").ReadRaster(i, j, 1, 1)
assert colour[3] == 255

for url in base + "/wmts", base + "/wmts/1.0.0/WMTSCapabilities.xml":
    wmts = WebMapTileService(url)
    assert {entry["id"] for entry in json.load(urlopen(base + "/v1/layers"))["layers"]} < set(wmts.contents)
    where = dict(tilematrixset="GoogleMapsCompatible", tilematrix=str(ZOOM), row=row, column=col, format="image/png")
    assert wmts.gettile(layer="hpdt_1d_50", **where).read() == tile
    assert wmts.gettile(layer="hpdt", duration="1d", return_period="50", **where).read() == tile
    assert urlopen(wmts["hpdt"].styles["default"]["legend"]).read(4) == b"\x89PNG"

    # OWSLib has no call for feature info, so its template is filled in.
    template = next(r["template"] for r in wmts["hpdt"].resourceURLs if r["format"] == "application/json")
    info = json.load(urlopen(template.format(Style="default", duration="1d", return_period=50, band="value", I=i, J=j,
                                             TileMatrixSet="GoogleMapsCompatible", TileMatrix=ZOOM, TileRow=row, TileCol=col)))
    assert info["features"][0]["properties"]["value"] == depth, (info, depth)

    dataset = gdal.Open(f"WMTS:{url},layer=hpdt_1d_50")
    metres = math.pi * 6378137
    x, y = map(int, gdal.ApplyGeoTransform(gdal.InvGeoTransform(dataset.GetGeoTransform()), east * metres, north * metres))
    assert dataset.ReadRaster(x, y, 1, 1) == colour
    text = dataset.GetRasterBand(1).GetMetadataItem(f"Pixel_{x}_{y}", "LocationInfo")
    assert depth in map(float, re.findall(r'value(?: = |":)([\d.]+)', text)), (text, depth)
