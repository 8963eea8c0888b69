"""python -m pipeline: the arguments. The work is imported after them, so that --help answers at once."""

import argparse
import shlex
import sys
from itertools import pairwise
from pathlib import Path

from pipeline.compose.catalog import choices

from .console import OK, Parser, guarded


def main(argv: list[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    parser = Parser(
        "python -m pipeline",
        description="Run a sweep on Ray, store each run as Parquet, and report on it. Stored runs are not run again.",
        epilog=_overrides_help(),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument(
        "overrides",
        nargs="*",
        metavar="KEY=VALUE",
        help="Hydra overrides, on either side of a flag",
    )
    parser.add_argument(
        "-m", "--multirun", action="store_true", help="sweep keys that are given several values"
    )
    parser.add_argument(
        "-n", "--dry-run", action="store_true", help="list what would run and what is stored"
    )
    parser.add_argument("-c", "--cfg", action="store_true", help="print the config and exit")
    parser.add_argument(
        "--config-dir",
        type=Path,
        metavar="DIR",
        help="a folder with your own experiment/ or algorithm/",
    )
    arguments = parser.parse_intermixed_args(_without_job(argv))

    def run() -> int:
        from pipeline.compose.overrides import expand
        from pipeline.compose.planning import describe, make_plan

        from .running import list_runs, run_sweep

        variants = expand(arguments.overrides, arguments.multirun, arguments.config_dir)
        if arguments.cfg:
            print(describe(variants), end="")
            return OK
        plan = make_plan(variants, f"python -m pipeline {shlex.join(argv)}".strip())
        return list_runs(plan) if arguments.dry_run else run_sweep(plan)

    return guarded(
        run, "Interrupted. Finished runs are stored, and the same command runs the rest."
    )


def _without_job(argv: list[str]) -> list[str]:
    """Hydra's users write --cfg job."""
    words = ["--cfg" if word in ("--cfg=job", "-cjob") else word for word in argv]
    return [
        word
        for before, word in pairwise(["", *words])
        if word != "job" or before not in ("-c", "--cfg")
    ]


def _overrides_help() -> str:
    return f"""overrides:
  +experiment={"|".join(choices("experiment"))}
  instance={"|".join(choices("instance"))}
  instance.path=FILE|FOLDER|GLOB|[...]  instance.objectives=[NAME,...]
  algorithm={"|".join(choices("algorithm"))}|MODULE.CLASS
  algorithm.population=N  algorithm.mutation_rate=RATE  algorithm.p_dx=RATE  baselines=[NAME,...]
  reading=drifting|literal
  stop.iterations=N  stop.evaluations=N  stop.seconds=S  stop.stall=N
  seed=N  store=DIR|URI  figures=false
  control=METHOD  reference=CSV  reference_point=front|all_runs  published=CSV
  ray.address=HOST:PORT  ray.num_cpus=N  ray.cancel_after=S

the paper's Tables I to VIII:
  python -m pipeline +experiment=exp4 -m 'seed=range(30)'"""
