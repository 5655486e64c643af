#!/usr/bin/env bash
# Times /v1/point on the atlas that build.sh makes and on the demo, beside a route that computes nothing. Needs Linux.
set -euo pipefail
cd "$(dirname "$0")/.."
exec python3 -B bench/point.py "${1:-bin/national.atlas}"
