#!/usr/bin/env bash
# Make .venv and install the project into it, with the extras named by the argument. Does nothing if that is done.
set -euo pipefail
cd "$(dirname "$0")/.."
extras=${1:-exact}

wanted="$PWD $(cat pyproject.toml constraints.txt | cksum)"
[ "$(cat ".venv/installed-$extras" 2>/dev/null)" = "$wanted" ] && exit 0

# Says why this Python cannot be used, if it cannot. The limits are those of Ray's wheels.
objection='
import platform, sys, sysconfig
if not (3, 11) <= sys.version_info[:2] <= (3, 14): sys.exit("it is Python " + platform.python_version())
if platform.python_implementation() != "CPython" or sys.maxsize < 2**32: sys.exit("it is not a 64-bit CPython")
if sysconfig.get_config_var("Py_GIL_DISABLED"): sys.exit("it is a free-threaded build")
if sys.platform == "darwin" and platform.machine() != "arm64": sys.exit("Ray has no wheel for Intel Macs")
try: import ensurepip, venv
except ImportError: sys.exit("it lacks the venv module, which Debian and Ubuntu ship as python3-venv")'

make_venv() {
    local python reason reasons=""
    for python in python3 python3.14 python3.13 python3.12 python3.11 python; do
        python=${PYTHON:-$python}
        if ! command -v "$python" >/dev/null; then
            reason="not found"
        elif reason=$("$python" -c "$objection" 2>&1); then
            "$python" -m venv .venv
            return
        fi
        reasons+=$'\n'"  $python: ${reason%%$'\n'*}"
        [ -z "${PYTHON:-}" ] || break
    done
    echo "dipso needs Python 3.11 to 3.14. Install one, or set PYTHON to it. These do not serve:$reasons" >&2
    exit 2
}

.venv/bin/python -m pip --version >/dev/null 2>&1 || make_venv
echo "Installing dipso and its libraries into .venv." >&2
.venv/bin/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable ".[$extras]"
echo "$wanted" >".venv/installed-$extras"
