#!/usr/bin/env bash
# Set up, and run the tests. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."
bash scripts/setup.sh dev
# The tests start Python hundreds of times. Without bytecode, each start compiles the project anew.
unset PYTHONDONTWRITEBYTECODE
export OPENBLAS_NUM_THREADS=1 # as its idle threads spin, and both cores are busy
exec .venv/bin/python -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder "$@"
