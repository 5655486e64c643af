#!/usr/bin/env bash
# Times the whole grid command beside gstat's krige(nmax = 32) on the same data.
# Needs GNU time and R with gstat (Debian: time, r-cran-gstat).
set -euo pipefail
cd "$(dirname "$0")/.."
stations=${1:-../shared/expected/kriging/north_american_rainfall.csv}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Prints the median of five runs: seconds, then peak kilobytes.
measure() {
  for _ in 1 2 3 4 5; do
    /usr/bin/time -f '%e %M' -o "$scratch/time" "$@" >/dev/null 2>"$scratch/log" || { cat "$scratch/log" >&2; exit 1; }
    cat "$scratch/time"
  done | sort -n | sed -n 3p
}

grid=$(measure bin/isoyeta grid "$stations" --value precip_mm --transform log \
  --variogram exponential:sill=1,range=1500,nugget=0.01 --mask none --size 2048x2048 -o "$scratch/grid.tif")
fit=$(measure bin/isoyeta grid "$stations" --value precip_mm --mask none --size 16x16 -o "$scratch/fit.tif")
gstat=$(Rscript bench/gstat.R "$stations")

echo "$grid $fit $gstat" | awk '{
  ours = $1 * 1e6 / 2048 / 2048
  printf "isoyeta, 2048 x 2048 cells: %.2f s, %.3f us a cell, %.0f MB\n", $1, ours, $2 / 1024
  printf "gstat, 256 x 256 cells:     %.1f us a cell, so isoyeta is %.0f times faster\n", $5, $5 / ours
  printf "isoyeta, automatic fit:     %.2f s, %.0f MB\n", $3, $4 / 1024
}'
