"""The arguments of python -m pipeline.

The rest is imported only after they are parsed, so that --help answers at once.
"""

import argparse
import shlex
import sys
from itertools import pairwise
from pathlib import Path

from pipeline.compose.catalog import choices

from .console import OK, Parser, guarded

_IF_INTERRUPTED = "Interrupted. Finished runs are stored, and the same command runs the rest."


def main(argv: list[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else argv
    arguments = _parser().parse_intermixed_args(_without_cfg_value(words))
    command = f"python -m pipeline {shlex.join(words)}".strip()
    return guarded(lambda: _run(arguments, command), _IF_INTERRUPTED)


def _run(arguments: argparse.Namespace, command: str) -> int:
    from pipeline.compose.composition import compose_sweep
    from pipeline.compose.config_yaml import config_as_yaml
    from pipeline.compose.overrides import expand

    from .running import list_runs, run_sweep

    combinations = expand(arguments.overrides, arguments.multirun, arguments.config_dir)
    if arguments.cfg:
        print(config_as_yaml(combinations), end="")
        return OK
    composed = compose_sweep(combinations, command)
    return list_runs(composed) if arguments.dry_run else run_sweep(composed)


def _parser() -> Parser:
    parser = Parser(
        "python -m pipeline",
        description="Run a sweep on Ray, store each run as Parquet, and report on it. "
        "Stored runs are not run again.",
        epilog=_overrides_help(),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add(
        "overrides",
        nargs="*",
        metavar="KEY=VALUE",
        help="Hydra overrides, on either side of a flag",
    )
    add("-m", "--multirun", action="store_true", help="sweep keys that are given several values")
    add("-n", "--dry-run", action="store_true", help="list what would run and what is stored")
    add("-c", "--cfg", action="store_true", help="print the config and exit")
    add(
        "--config-dir",
        type=Path,
        metavar="DIR",
        help="a folder with your own experiment/ or algorithm/",
    )
    return parser


def _without_cfg_value(words: list[str]) -> list[str]:
    """Accept "--cfg job", which Hydra's users are used to, as a plain --cfg."""
    kept = []
    for previous, word in pairwise(["", *words]):
        if word in ("--cfg=job", "-cjob"):
            kept.append("--cfg")
        elif not (word == "job" and previous in ("-c", "--cfg")):
            kept.append(word)
    return kept


def _overrides_help() -> str:
    return f"""overrides:
  +experiment={"|".join(choices("experiment"))}
  instance={"|".join(choices("instance"))}
  instance.path=FILE|FOLDER|GLOB|NAME|[...]  instance.objectives=[NAME,...]
  algorithm={"|".join(choices("algorithm"))}|MODULE.CLASS
  algorithm.population=N  algorithm.mutation_rate=RATE  algorithm.p_dx=RATE  baselines=[NAME,...]
  reading=drifting|literal
  stop.iterations=N  stop.evaluations=N  stop.seconds=S  stop.stall=N
  seed=N  store=DIR|URI  figures=false
  control=METHOD  reference=CSV  reference_point=front|all_runs  published=CSV
  ray.address=HOST:PORT  ray.num_cpus=N  ray.cancel_after=S

the paper's Tables I to VIII:
  python -m pipeline +experiment=exp4 -m 'seed=range(30)'"""
