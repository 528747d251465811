#!/bin/bash
# Usage: release.sh COMMIT. Builds that release from git, and holds today's build against it.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
commit=${1:?usage: $0 COMMIT}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git -C "$root" archive "$commit" | tar -x -C "$work"
make -s -C "$work" -j "$(nproc)" CFLAGS=-O2 >/dev/null
cd "$root"
SCCE_RELEASE=$work "${PYTHON:-python3}" -m pytest -q -n "$(nproc)" --maxprocesses 8 tests/release_check.py
