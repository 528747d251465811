#!/bin/bash
# Usage: checks.sh NAME... Runs those checks of tests/tests.mk, and says how long each took.
# scripts/test.sh calls it once what they need is installed.
set -euo pipefail
cd "$(dirname "$0")/.."

build() {
    make -s -j "$(nproc)" "$1" | { grep --line-buffered -vE '^(compile|link) ' || true; }
}

# timed NAME TARGET
timed() {
    local TIMEFORMAT='%0R s, using %0U s of user and %0S s of system time' took verdict=passed
    { took=$({ time build "$2" >&3 2>&4; } 2>&1) || verdict=FAILED; } 3>&1 4>&2
    echo "== $1 $verdict after $took"
    [[ $verdict == passed ]]
}

run_check() {
    local target=check-$1
    timed "$1" "${target%-tests}"
}

# Two at a time, since a check alone leaves cores idle while it waits or takes a serial step. They
# are no background jobs, which would ignore Ctrl-C. Each one's output is held back until it ends.
run_side_by_side() {
    local name status=0
    timed "the shared build" shared-build
    logs=$(mktemp -d)
    trap 'rm -rf "$logs"' EXIT
    printf '%s\n' "$@" | xargs -P 2 -n 1 scripts/checks.sh --logged "$logs" || status=1
    echo
    for name in "$@"; do tail -n 1 "$logs/$name"; done
    echo "== all ended after $SECONDS s"
    return $status
}

if [[ $1 == --logged ]]; then
    status=0
    run_check "$3" >"$2/$3" 2>&1 || status=1
    cat "$2/$3"
    exit $status
elif (($# == 1)) || [[ " $* " =~ \ (slurm|hosts)\  ]]; then
    # Those two change the machine's state, so nothing runs beside them.
    for name in "$@"; do run_check "$name"; done
else
    run_side_by_side "$@"
fi
