"""Measures the CPU time of uncached hpdt tiles beside MapServer's: tiles.py ATLAS."""

import math
import random
import subprocess
import sys
import tempfile
import time

import mapscript
import numpy
from osgeo import gdal

from served import PROGRAM, Server

ZOOMS = range(6, 13)
MOST_TILES = 400  # at one zoom
LEAST_TILES = 30  # a zoom with fewer is drawn again, by another fresh server
RASTER_ZOOM = 9  # the GeoTIFF has this zoom's pixels, of 306 m
HALF_WORLD = math.pi * 6378137
COLOUR_STEPS = 250

gdal.UseExceptions()


def tile_at(zoom, lon, lat):
    north = math.asinh(math.tan(math.radians(lat))) / math.pi
    return zoom, int((lon / 180 + 1) / 2 * 2**zoom), int((1 - north) / 2 * 2**zoom)


def extent(zoom, x, y):
    side = 2 * HALF_WORLD / 2**zoom
    return x * side - HALF_WORLD, HALF_WORLD - (y + 1) * side, (x + 1) * side - HALF_WORLD, HALF_WORLD - y * side


def tiles_over(stations, zoom):
    """Draws tiles that hold a station, so none is empty."""
    tiles = sorted({tile_at(zoom, *station) for station in stations})
    return random.Random(zoom).sample(tiles, min(len(tiles), MOST_TILES))


def write_geotiff(atlas, bounds, folder):
    """Exports the layer in the tiles' own projection and alignment, tiled, uncompressed and with overviews."""
    west, south, east, north = bounds
    low, high = extent(*tile_at(ZOOMS[0], west, south)), extent(*tile_at(ZOOMS[0], east, north))
    box = *low[:2], *high[2:]
    cols, rows = (round((box[k + 2] - box[k]) / HALF_WORLD * 128 * 2**RASTER_ZOOM) for k in (0, 1))
    plain, path = f"{folder}/plain.tif", f"{folder}/hpdt.tif"
    command = [PROGRAM, "export", "--atlas", atlas, "hpdt", "-o", plain, "--crs", "EPSG:3857"]
    command += ["--bounds=" + ",".join(map(repr, box)), "--size", f"{cols}x{rows}"]
    subprocess.run(command, check=True, capture_output=True)
    raster = gdal.Translate(path, plain, bandList=[1], creationOptions=["TILED=YES"])
    raster.BuildOverviews("AVERAGE", [2**k for k in range(1, RASTER_ZOOM - ZOOMS[0] + 1)])
    return path


def load_map(geotiff, stops, smooth):
    """Returns a map with the layer's colours and no reprojection. It is either smooth, as our tiles are
    (bilinear, default compression), or set for speed (nearest-neighbour, light compression)."""
    projection = 'PROJECTION "init=epsg:3857" END' if smooth else ""
    resampling = 'PROCESSING "RESAMPLE=BILINEAR"' if smooth else ""
    compression = "" if smooth else 'FORMATOPTION "COMPRESSION=1"'
    classes = "".join(
        f"""CLASS EXPRESSION ([pixel] >= {a["value"]} AND [pixel] <= {b["value"]})
              STYLE COLORRANGE "{a["color"]}" "{b["color"]}" DATARANGE {a["value"]} {b["value"]} END
            END """
        for a, b in zip(stops, stops[1:])
    )
    return mapscript.fromstring(f"""MAP
        SIZE 256 256 UNITS METERS EXTENT 0 0 1 1 IMAGETYPE tile {projection}
        OUTPUTFORMAT NAME tile DRIVER AGG/PNG IMAGEMODE RGBA TRANSPARENT ON {compression} END
        LAYER NAME hpdt TYPE RASTER STATUS ON DATA "{geotiff}" {projection} {resampling}
          PROCESSING "SCALE={stops[0]["value"]},{stops[-1]["value"]}" PROCESSING "SCALE_BUCKETS={COLOUR_STEPS}"
          PROCESSING "CLOSE_CONNECTION=DEFER"
          {classes}
        END
      END""")


def draw(peer, tile):
    west, south, east, north = extent(*tile)
    inset = (east - west) / 512  # MapServer's extent runs between the centres of pixels
    peer.setExtent(west + inset, south + inset, east - inset, north - inset)
    return peer.draw().getBytes()


def pixels(png):
    gdal.FileFromMemBuffer("/vsimem/tile.png", png)
    image = gdal.Open("/vsimem/tile.png")
    if image.RasterCount == 1:
        image = gdal.Translate("", image, format="MEM", rgbExpand="rgba")
    return image.ReadAsArray().astype(float)


def check_alike(tile, ours, theirs):
    ours, theirs = pixels(ours), pixels(theirs)
    drawn = ours[3] > 0
    difference = numpy.abs(ours - theirs)[:, drawn].mean()
    if not difference < 3:
        raise SystemExit(f"tile {tile}: the two pictures differ by {difference:.1f} of 255 on average")


def measure_ours(atlas, tiles, query=""):
    paths = [f"/v1/layers/hpdt/tiles/{z}/{x}/{y}.png{query}" for z, x, y in tiles]
    times = []
    for _ in range(math.ceil(LEAST_TILES / len(tiles))):
        with Server(atlas) as server:
            server.get(f"/v1/layers/hpdt/legend.png{query}")  # fixes the colours, as a viewer does on opening
            ms, bodies = server.measure(paths)
        times.append(ms)
    return sum(times) / len(times), bodies


def measure_peer(peer, tiles):
    bodies = [draw(peer, tile) for tile in tiles]  # leaves the GeoTIFF's blocks in GDAL's cache
    repeated = tiles * math.ceil(LEAST_TILES / len(tiles))
    before = time.process_time()
    for tile in repeated:
        draw(peer, tile)
    return (time.process_time() - before) * 1000 / len(repeated), bodies


def print_row(name, count, ours, smooth, fast, upper):
    print(f"{name:<12}{count:>6}{ours:>9.2f}{smooth:>18.2f}{smooth / ours:>7.1f}{fast:>16.2f}{fast / ours:>7.1f}{upper:>12.2f}")


def main(atlas, folder):
    with Server(atlas) as server:
        layer = server.json("/v1/layers/hpdt")
        stations = [f["geometry"]["coordinates"] for f in server.json("/v1/layers/hpdt/features.geojson")["features"]]
    geotiff = write_geotiff(atlas, layer["bounds"], folder)
    peers = [load_map(geotiff, layer["legend"]["stops"], smooth) for smooth in (True, False)]
    print("CPU ms a tile")
    print(f"{'zoom':<12}{'tiles':>6}{'isoyeta':>9}{'MapServer, smooth':>18}{'ratio':>7}{'MapServer, fast':>16}{'ratio':>7}{'band=upper':>12}")
    counts, rows = [], []
    for zoom in ZOOMS:
        tiles = tiles_over(stations, zoom)
        ours, our_tiles = measure_ours(atlas, tiles)
        theirs = []
        for peer in peers:
            ms, their_tiles = measure_peer(peer, tiles)
            theirs.append(ms)
            for pictures in list(zip(tiles, our_tiles, their_tiles))[:10]:
                check_alike(*pictures)
        counts.append(len(tiles))
        rows.append([ours, *theirs, measure_ours(atlas, tiles, "?band=upper")[0]])
        print_row(zoom, len(tiles), *rows[-1])
    print_row("all tiles", sum(counts), *numpy.average(rows, axis=0, weights=counts))
    print_row("zooms alike", "", *numpy.average(rows, axis=0))
    with Server(atlas) as server:
        print(f"Not counted: fixing the colours, once for each view, {server.measure(['/v1/layers/hpdt/legend.png'])[0]:.0f} ms")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], scratch)
