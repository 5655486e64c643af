#!/usr/bin/env bash
# Runs the tests of concurrent code under the race detector, which makes them some ten times slower.
set -euo pipefail
cd "$(dirname "$0")/.."

# Small packages that exist to be concurrent run whole.
go test -race ./internal/atomicfile ./kriging/internal/dense ./server/internal/service ./server/internal/work

# Elsewhere a test is chosen by its name. The first line is the convention for new tests.
names='Concurrent|Cores|CoreCount|ItsContext'
names+='|ForgottenPatches|LargeGridMatches|PoolFollows'      # kriging's caches and workers
names+='|SameInputGivesSameBytes|BadFileIsReported'          # the build's workers
names+='|Overload|WorkStops|ReloadUnderLoad|StoppingAnswers' # the server's life
packages=$(grep -rlE --include='*_test.go' --exclude-dir=node_modules "^func Test\w*($names)" . | sed 's|/[^/]*$||' | sort -u)
# shellcheck disable=SC2086
go test -race -run "$names" $packages
