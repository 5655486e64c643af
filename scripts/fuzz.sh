#!/usr/bin/env bash
# Runs each fuzz target in turn: fuzz.sh TIME [PATTERN]. The pattern chooses among lines
# such as "./server/internal/wms FuzzQuery". Go saves a failing input under the package's testdata.
set -euo pipefail
cd "$(dirname "$0")/.."

targets=$(grep -r --include='*_test.go' --exclude-dir=node_modules -o '^func Fuzz[A-Za-z0-9_]*' . |
  sed 's|/[^/]*:func | |' | sort | grep -E "${2:-.}") || {
  echo "fuzz: no target matches ${2:-}" >&2
  exit 2
}
failed=()
while read -r package target; do
  echo "== $package $target"
  # By default Go spends up to a minute shrinking each new input, and tries nothing else meanwhile.
  go test "$package" -run '^$' -fuzz "^$target\$" -fuzztime "$1" -fuzzminimizetime 10x </dev/null || failed+=("$package $target")
done <<<"$targets"
if ((${#failed[@]})); then
  printf 'failed: %s\n' "${failed[@]}" >&2
  exit 1
fi
