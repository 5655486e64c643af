#!/usr/bin/env bash
# Builds the release archives and their checksums into dist/. VERSION names the release
# (default: from git), and TARGETS lists the platforms.
set -euo pipefail
cd "$(dirname "$0")/.."

version=${VERSION:-$(git describe --tags --always --dirty)}
targets=${TARGETS:-linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64}
export CGO_ENABLED=0

fail() {
  echo "dist: $*" >&2
  exit 1
}
[[ -f web/static/vendor/leaflet.js ]] || fail "a release embeds Leaflet, which needs npm"
[[ $targets != *windows* ]] || command -v zip >/dev/null || fail "the Windows archives need zip"

rule=$(printf '=%.0s' {1..80})
notice() { # title, file
  printf '\n%s\n%s\n%s\n\n%s\n' "$rule" "$1" "$rule" "$(<"$2")"
}

# Prints the licences of all that is linked for GOOS and GOARCH. A package may have its own,
# as fonts do, so every folder from the package up to its module is searched.
notices() (
  shopt -s nullglob nocaseglob
  echo "Isoyeta includes the following works, each under its own terms."
  echo "Its land outlines are from Natural Earth, which is in the public domain."
  echo "Portions of this software are copyright © The FreeType Project (www.freetype.org), used under the FreeType License."
  notice "Demonstration data" internal/demo/data/README.md
  notice "Leaflet" web/static/vendor/LICENSE
  notice "Go $(go env GOVERSION)" "$(go env GOROOT)/LICENSE"
  packages=$(go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}|{{.Dir}}|{{$.Dir}}{{end}}{{end}}' . | LC_ALL=C sort)
  seen=
  while IFS='|' read -r module root dir; do
    found=
    while ((${#dir} >= ${#root})); do
      for file in "$dir"/{licen[cs]e,copying,notice}* "$dir"/{,third_party_}licen[cs]es/* "$dir"/ttfs/readm[e]; do
        [[ -f $file && $file != *.go ]] || continue
        found=yes
        [[ $seen == *"|$file|"* ]] || notice "$module: ${file#"$root"/}" "$file"
        seen+="|$file|"
      done
      dir=${dir%/*}
    done
    [[ $found ]] || fail "$module has no licence file"
  done <<<"$packages"
)

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir "$stage/dist"
for target in $targets; do
  export GOOS=${target%/*} GOARCH=${target#*/}
  name=isoyeta-$version-$GOOS-$GOARCH
  echo "$name"
  mkdir "$stage/$name"
  go build -trimpath -o "$stage/$name/" -ldflags "-s -w -X $(go list -m)/internal/cli.releaseVersion=$version" .
  notices >"$stage/$name/THIRD-PARTY-NOTICES.txt"
  # The README links to the credits of the demo's data.
  tar -cf - LICENSE README.md docs deploy internal/demo/data/README.md | tar -xf - -C "$stage/$name"
  if [[ $GOOS == windows ]]; then
    (cd "$stage" && zip -qrX "dist/$name.zip" "$name")
  else
    tar -czf "$stage/dist/$name.tar.gz" --owner=0 --group=0 --numeric-owner -C "$stage" "$name"
  fi
done
sum=(sha256sum)
command -v sha256sum >/dev/null || sum=(shasum -a 256)
(cd "$stage/dist" && "${sum[@]}" isoyeta-* >SHA256SUMS)
rm -rf dist
mv "$stage/dist" dist
