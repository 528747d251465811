#!/bin/bash
# Usage: release.sh COMMIT... Builds those releases from git, and holds today's build against each.
# Only the kernels that this machine runs are fully optimised, which is quicker and changes no bit.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
: "${1:?usage: $0 COMMIT...}"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
kernels=$("$root/scce" --version | sed -n 's/^kernels: //p')
for commit in "$@"; do
    mkdir "$work/$commit"
    git -C "$root" archive "$commit" | tar -x -C "$work/$commit"
    make -s -C "$work/$commit" CFLAGS=-O2 "build/src/kernels/$kernels.o" >/dev/null
    make -s -C "$work/$commit" -j "$(nproc)" -o build/flags CFLAGS=-Og >/dev/null
done
cd "$root"
OPENBLAS_NUM_THREADS=1 SCCE_RELEASES=$work "${PYTHON:-python3}" -m pytest -q -n "$(nproc)" --maxprocesses 8 \
    tests/release_check.py
