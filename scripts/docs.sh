#!/usr/bin/env bash
# Set up, and build the docs into site/. A broken link or docstring fails the build. Arguments go to mkdocs.
set -euo pipefail
cd "$(dirname "$0")/.."
bash scripts/setup.sh docs
exec .venv/bin/python -m mkdocs build --strict "$@"
