#!/usr/bin/env bash
# Times uncached tiles of the atlas that build.sh makes, beside MapServer drawing the same layer from a GeoTIFF.
# Needs Linux, and MapScript and GDAL for the system's Python (Debian: python3-mapscript, python3-gdal).
set -euo pipefail
cd "$(dirname "$0")/.."
exec /usr/bin/python3 -B bench/tiles.py "${1:-bin/national.atlas}"
