#!/bin/bash
# Installs the Python package, and runs tests/jupyter_check.py on it in a real kernel.
set -euo pipefail
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

CFLAGS=-O1 "$PYTHON" -m pip install --quiet --no-index --no-deps --target "$work/packages" bindings/python
PYTHONPATH=$work/packages JUPYTER_RUNTIME_DIR=$work IPYTHONDIR=$work "$PYTHON" -m pytest -q tests/jupyter_check.py
