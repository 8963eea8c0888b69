#!/usr/bin/env bash
# Set up, and regenerate the paper's Tables I to VIII. Arguments are further overrides, such as 'seed=range(3)'.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
bash "$root/scripts/setup.sh"
exec "$root/.venv/bin/python" -m pipeline +experiment=exp4 -m 'seed=range(30)' "$@"
