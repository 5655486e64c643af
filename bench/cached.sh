#!/usr/bin/env bash
# Requests a second for cached tiles, beside nginx serving the same files. Needs wrk, nginx, curl
# and bin/national.atlas, which build.sh makes.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'kill $(jobs -p); wait; rm -rf "$scratch"' EXIT
ours=127.0.0.1:${PORT:-18080} peer=127.0.0.1:$((${PORT:-18080} + 1))

bin/isoyeta serve "${1:-bin/national.atlas}" --addr "$ours" --log-level warn &
await() { curl -sf --retry 30 --retry-delay 1 --retry-connrefused -o /dev/null "$1"; }
await "http://$ours/healthz"
for x in {108..115}; do
  for y in {218..225}; do
    path=/v1/layers/hpdt/tiles/9/$x/$y.png
    curl -sf --create-dirs -o "$scratch/www$path" "http://$ours$path"
    echo "$path" >>"$scratch/paths"
  done
done
cat >"$scratch/nginx.conf" <<CONF
daemon off; worker_processes auto; pid nginx.pid; events {}
http {
  access_log off; sendfile on; tcp_nopush on; keepalive_requests 10000000; open_file_cache max=1000;
  client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t; uwsgi_temp_path t; scgi_temp_path t;
  server { listen $peer reuseport; root www; }
}
CONF
chmod -R a+rX "$scratch" # nginx's workers may run as another user
nginx -p "$scratch" -c nginx.conf -e stderr &
await "http://$peer$path"
cat >"$scratch/paths.lua" <<LUA
local requests, n = {}, 0
function init() for path in io.lines("$scratch/paths") do requests[#requests + 1] = wrk.format("GET", path) end end
function request() n = n % #requests + 1; return requests[n] end
LUA

rate() {
  wrk -t1 -c64 -d5s -s "$scratch/paths.lua" "http://$1" | awk '/Non-2xx|Socket errors/ { print >"/dev/stderr"; exit 1 } /Requests\/sec/ { print $2 }'
}
for _ in 1 2 3; do
  rate "$ours" >>"$scratch/ours"
  rate "$peer" >>"$scratch/peer"
done
median() { sort -n "$scratch/$1" | sed -n 2p; }
echo "$(median ours) $(median peer) $(cat "$scratch"/www/v1/layers/hpdt/tiles/9/*/* | wc -c)" |
  awk '{ printf "cached tiles of %.0f kB: isoyeta %.0f a second, nginx %.0f, a ratio of %.2f\n", $3 / 64000, $1, $2, $1 / $2 }'
