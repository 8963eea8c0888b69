#!/usr/bin/env bash
# Make .venv and install the project into it, with the extras named by the argument. Does nothing if that is done.
set -euo pipefail
cd "$(dirname "$0")/.."
extras=${1:-exact}

wanted="$PWD $(cat pyproject.toml constraints.txt | cksum)"
[ "$(cat ".venv/installed-$extras" 2>/dev/null)" = "$wanted" ] && exit 0

if ! .venv/bin/python -m pip --version >/dev/null 2>&1; then
    for python in ${PYTHON:-python3 python3.13 python3.12 python3.11} ""; do
        [ -n "$python" ] || { echo "dipso needs Python 3.11 or later. Set PYTHON to one." >&2; exit 2; }
        "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && break
    done
    "$python" -m venv .venv
fi
echo "Installing dipso and its libraries into .venv." >&2
.venv/bin/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable ".[$extras]"
echo "$wanted" >".venv/installed-$extras"
