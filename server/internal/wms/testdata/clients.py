"""Reads the WMS with GDAL and OWSLib. The argument is the address of a server of the demo atlas."""
import json
import re
import sys
from urllib.request import urlopen

from osgeo import gdal, osr
from owslib.crs import Crs
from owslib.util import ServiceException
from owslib.wms import WebMapService

gdal.UseExceptions()
base = sys.argv[1]
url = base + "/wms"
LON, LAT = -107.4, 24.8


def get(path):
    return json.load(urlopen(base + path))


def reference(name):
    srs = osr.SpatialReference()
    srs.SetFromUserInput(name)
    srs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return srs


def box(crs, lon, lat):
    """The box of a 120 x 80 map of pixels of about 20 m, with the place in pixel 30, 20."""
    x, y, _ = osr.CoordinateTransformation(reference("CRS:84"), reference(crs)).TransformPoint(lon, lat)
    cell = 0.0002 if reference(crs).IsGeographic() else 20
    return x - 30.5 * cell, y - 59.5 * cell, x + 89.5 * cell, y + 20.5 * cell


def rgba(png):
    gdal.FileFromMemBuffer("/vsimem/map.png", png)
    return gdal.Translate("", "/vsimem/map.png", format="MEM", rgbExpand="rgba")


def centre_of_dot(picture):
    alpha = picture.GetRasterBand(4).ReadRaster()
    cells = [divmod(i, picture.RasterXSize) for i, a in enumerate(alpha) if a]
    assert cells, "the map is empty"
    return [round(sum(cell[axis] for cell in cells) / len(cells), 1) for axis in (1, 0)]


depth = get(f"/v1/point?lon={LON}&lat={LAT}&duration=1d&return_period=50")["hpdt"]["value"][0][0]
station = get("/v1/layers/rain-stations/features.geojson")["features"][0]["geometry"]["coordinates"]

for version in "1.1.1", "1.3.0":
    wms = WebMapService(url, version=version)
    assert wms.identification.version == version
    assert {entry["id"] for entry in get("/v1/layers")["layers"]} < set(wms.contents)
    hpdt = wms["hpdt"]
    west, south, east, north = hpdt.boundingBoxWGS84
    assert west < LON < east and south < LAT < north
    assert {"EPSG:4326", "CRS:84", "EPSG:3857", "EPSG:6372", "EPSG:32613"} <= set(hpdt.crsOptions)
    assert urlopen(wms["hpdt_1d_50"].styles["viridis"]["legend"]).read(4) == b"\x89PNG"
    if version == "1.3.0":
        assert hpdt.dimensions["return_period"]["default"] == "100"
        assert "return_period" not in wms["hpdt_1d_50"].dimensions

    for crs in hpdt.crsOptions:
        def view(lon, lat):
            b = box(crs, lon, lat)
            # OWSLib's own table of axis orders lacks EPSG:6372, which has northing first.
            if version == "1.3.0" and crs == "EPSG:6372" and Crs(crs).axisorder == "xy":
                b = b[1], b[0], b[3], b[2]
            return dict(srs=crs, bbox=b, size=(120, 80), format="image/png")

        png = wms.getmap(layers=["rain-stations"], transparent=True, **view(*station)).read()
        assert centre_of_dot(rgba(png)) == [30, 20], (version, crs, centre_of_dot(rgba(png)))
        info = wms.getfeatureinfo(layers=["hpdt"], query_layers=["hpdt"], xy=(30, 20), info_format="application/json",
                                  dim_duration="1d", dim_return_period="50", **view(LON, LAT))
        feature, = json.loads(info.read())["features"]
        assert feature["geometry"]["coordinates"] == [LON, LAT], (version, crs, feature)
        assert feature["properties"]["value"] == depth, (version, crs, feature, depth)

        def through_gdal(name, lon, lat):
            b = box(crs, lon, lat)
            srs = reference(crs)
            if version == "1.3.0" and crs != "CRS:84" and (srs.EPSGTreatsAsLatLong() or srs.EPSGTreatsAsNorthingEasting()):
                b = b[1], b[0], b[3], b[2]
            return f"WMS:{url}?SERVICE=WMS&VERSION={version}&REQUEST=GetMap&LAYERS={name}&{'SRS' if version == '1.1.1' else 'CRS'}={crs}" \
                   f"&BBOX={','.join(map(repr, b))}&FORMAT=image/png&TRANSPARENT=TRUE"

        w, s, e, n = box(crs, *station)
        picture = gdal.Translate("", through_gdal("rain-stations", *station), format="MEM", width=120, height=80, projWin=(w, n, e, s))
        assert all(abs(a - b) < 0.5 for a, b in zip(centre_of_dot(picture), (30, 20))), (version, crs, centre_of_dot(picture))

    try:
        wms.getmap(layers=["nothing"], **view(LON, LAT))
        raise AssertionError("an unknown layer was drawn")
    except ServiceException as e:
        assert "LayerNotDefined" in str(e)

    listed = gdal.Open(f"WMS:{url}?VERSION={version}&REQUEST=GetCapabilities").GetSubDatasets()
    dataset = gdal.Open(next(name for name, _ in listed if "LAYERS=hpdt_1d_50&" in name))
    col, row = gdal.ApplyGeoTransform(gdal.InvGeoTransform(dataset.GetGeoTransform()), LON, LAT)
    text = dataset.GetRasterBand(1).GetMetadataItem(f"Pixel_{int(col)}_{int(row)}", "LocationInfo")
    assert float(re.search(r"<value>(.+)</value>", text)[1]) == depth, (version, text, depth)
