#!/usr/bin/env bash
# Fails if an exported Go name of the last release is gone or has changed. It needs the git history.
set -euo pipefail
cd "$(dirname "$0")/.."

released=4c151e6
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
GOBIN=$work go install golang.org/x/exp/cmd/apidiff@v0.0.0-20261121134650-e1094eeca1b5

# One folder for each release lets Go's build cache serve the next run.
old=$(go env GOCACHE)/isoyeta-$released
if [ ! -d "$old" ]; then
  mkdir "$work/old"
  git archive "$released" | tar -x -C "$work/old"
  mv "$work/old" "$old"
fi
(cd "$old" && "$work/apidiff" -m -w "$work/api" "$(go list -m)" 2>"$work/log") || { cat "$work/log" >&2; exit 1; }
broken=$("$work/apidiff" -m -incompatible "$work/api" "$(go list -m)" 2>"$work/log") || { cat "$work/log" >&2; exit 1; }
if [ -n "$broken" ]; then
  echo "Go names of release $released have changed:"$'\n'"$broken" >&2
  exit 1
fi
