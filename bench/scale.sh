#!/usr/bin/env bash
# Times the whole grid command on 1,000 to 100,000 simulated points, or the counts given, beside
# gstat's krige(nmax = 32). Then compares the hold-out RMSE of patches and of the global solve.
# Needs GNU time and R with gstat (Debian: time, r-cran-gstat).
set -euo pipefail
cd "$(dirname "$0")/.."
(($#)) || set -- 1000 10000 100000
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Prints seconds, then peak kilobytes.
grid() {
  /usr/bin/time -f '%e %M' -o "$scratch/time" bin/isoyeta grid "$scratch/points.csv" --size 2048x2048 \
    -o "$scratch/grid.tif" "$@" >/dev/null 2>"$scratch/log" || { cat "$scratch/log" >&2; exit 1; }
  cat "$scratch/time"
}

echo "Estimate and sd on 2048 x 2048 cells; gstat on 256 x 256, with the given variogram"
printf '%8s %18s %18s %12s %16s\n' points "automatic, masked" "given, no mask" "us a cell" "gstat us a cell"
for points in "$@"; do
  go run bench/scale.go "$points" >"$scratch/points.csv"
  automatic=$(grid)
  given=$(grid --transform log --variogram exponential:sill=1,range=1500,nugget=0.01 --mask none)
  gstat=$(Rscript bench/gstat.R "$scratch/points.csv")
  echo "$points $automatic $given $gstat" | awk '{
    printf "%8d %7.1f s %5.0f MB %7.1f s %5.0f MB %12.2f %16.1f\n", $1, $2, $3 / 1024, $4, $5 / 1024, $4 * 1e6 / 2048 / 2048, $6
  }'
done

echo "Hold-out RMSE, with an automatic variogram (patches are forced below 5,000 points)"
go test -run '^$' -bench HoldOut -benchtime 1x ./kriging | awk '/^BenchmarkHoldOut/ {
  sub(/^BenchmarkHoldOut\//, "", $1); sub(/-[0-9]+$/, "", $1)
  printf "%-30s global %s, patches %s (%+.3f%%)\n", $1, $5, $7, $9
}'
