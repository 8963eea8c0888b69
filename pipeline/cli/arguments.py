"""The arguments of `dipso`.

A command's module is imported only after they are parsed, so that --help answers at once.
"""

import argparse
import sys
from importlib import import_module
from pathlib import Path

from pipeline.compose.catalog import choices
from pipeline.versions import version_of

from .console import Parser, guarded

_ALL = 10**9  # more than any front has schedules


def main(argv: list[str] | None = None) -> int:
    arguments = _parse(sys.argv[1:] if argv is None else argv)
    return guarded(lambda: import_module(f"{__package__}.{arguments.command}").run(arguments))


def _parse(words: list[str]) -> argparse.Namespace:
    parser = _parser()
    arguments, unparsed = parser.parse_known_args(words, argparse.Namespace(words=words))
    has_unknown_flag = any(word.startswith("-") for word in unparsed)
    if arguments.command == "verify" and not has_unknown_flag:
        # argparse does not parse the schedules that follow a flag.
        arguments.schedules = [*arguments.schedules, *map(Path, unparsed)]
    elif unparsed:
        parser.error(f"unrecognized arguments: {' '.join(unparsed)}")
    return arguments


def _parser() -> Parser:
    parser = Parser(
        "dipso",
        description="Schedule a flexible job shop for makespan, workloads, tardiness, late jobs, "
        "flow time, changeovers or cost.",
        epilog="For sweeps over seeds, instances and parameters, see: python -m pipeline --help",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"dipso {version_of('dipso')}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, summary, add_arguments in (
        ("solve", "find a shop's front, and write its schedules, a page and a workbook", _solve),
        ("example", "write a planner's workbook, ready to solve and to type over", _example),
        ("pick", "hand out another schedule of the last front", _pick),
        ("compare", "plan variants of a shop with the same effort, side by side", _compare),
        ("verify", "check schedules against an instance, or all those in a store", _verify),
        ("report", "rebuild the reports of a store, or make one of several sweeps", _report),
        ("archive", "pack a study, so that a referee can check it and run it again", _archive),
    ):
        sentence = f"{summary[0].upper()}{summary[1:]}."
        command = commands.add_parser(name, help=summary, description=sentence, allow_abbrev=False)
        add_arguments(command)
    return parser


def _solve(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    algorithms = ", ".join(choices("algorithm"))
    add(
        "file",
        metavar="FILE",
        help="xlsx, CSV, a folder of CSV files, benchmark text or JSON; "
        "or a name such as kacem_8x8",
    )
    add(
        "--algorithm",
        default="memetic",
        metavar="NAME",
        help=f"{algorithms}, or your own as MODULE.CLASS; default: memetic",
    )
    add(
        "--seconds",
        type=float,
        metavar="N",
        help="default: 10, or 60 for exact, unless another limit is given",
    )
    add("--iterations", type=int, metavar="N", help="a limit under which a seed repeats its result")
    add("--evaluations", type=int, metavar="N", help="likewise")
    add(
        "--workers",
        type=int,
        metavar="N",
        help="threads, for memetic and exact; "
        "default: 1, or for memetic under --seconds alone, every core",
    )
    add("--seed", type=int, default=0, metavar="N", help="default: 0")
    add("--out", type=Path, metavar="DIR", help="default: the file's stem with -schedules")
    add(
        "--charts",
        type=_count_or_all,
        metavar="N|all",
        help="how many schedules get a Gantt chart; default: by the shop's size",
    )
    add(
        "--pick",
        type=int,
        metavar="N",
        help="the schedule for plan.xlsx; default: the one that the output describes",
    )
    _add_old_plan(parser)
    _add_read_options(parser)


def _compare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="the shop as it is, with which the others are compared")
    add("others", nargs="+", metavar="VARIANT", help="a copy with a change, such as a new order")
    add("--seconds", type=float, metavar="N", help="for each variant; default: 10")
    add(
        "--iterations",
        type=int,
        metavar="N",
        help="for each search; a limit under which a seed repeats its result",
    )
    add(
        "--workers",
        type=int,
        metavar="N",
        help="threads; default: every core, or 1 with --iterations",
    )
    add("--seed", type=int, default=0, metavar="N", help="default: 0")
    add("--out", type=Path, metavar="DIR", help="default: the first file's stem with -comparison")
    _add_old_plan(parser)
    _add_read_options(parser)


def _add_old_plan(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--from",
        type=Path,
        dest="plan",
        metavar="SCHEDULE",
        help="an old plan to start from, as CSV or plan.xlsx",
    )
    add(
        "--now",
        metavar="TIME",
        help="with --from or a sheet of progress: what has begun by then stays, "
        "and nothing else starts before it",
    )
    add(
        "--freeze",
        metavar="LENGTH",
        help="such as 8h: what the old plan starts so soon after --now keeps its machine and order",
    )


def _example(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        type=Path,
        default=Path("example.xlsx"),
        metavar="FILE",
        help="default: example.xlsx",
    )


def _pick(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the shop")
    parser.add_argument("number", type=int, metavar="N", help="the schedule")
    parser.add_argument("--out", type=Path, metavar="DIR", help="the folder that dipso solve wrote")
    _add_read_options(parser)


def _verify(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="INSTANCE|STORE")
    parser.add_argument(
        "schedules",
        nargs="*",
        type=Path,
        metavar="SCHEDULE",
        help="a CSV, plan.xlsx, or a folder from dipso solve",
    )
    parser.add_argument(
        "--now",
        metavar="TIME",
        help="take what began before this as it is; default: the time at which it was planned",
    )
    parser.add_argument(
        "--from",
        type=Path,
        dest="plan",
        metavar="SCHEDULE",
        help="the plan before it, whose begun work must not have changed",
    )
    _add_read_options(parser)


def _report(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("store", metavar="STORE", help="a folder or a URI")
    add(
        "--sweep",
        action="append",
        default=[],
        metavar="NAME",
        help="only sweeps whose names begin with this; given several times, one report of them all",
    )
    add(
        "--method",
        action="append",
        default=[],
        metavar="NAME[=NEW]",
        help="a method to show, and its new name; "
        "give it once for each, in the order of the columns",
    )
    add("--name", help="keep this choice as a study of its own; default: the sweeps' names")
    add("--control", metavar="METHOD", help="the method that the others are tested against")
    add(
        "--published",
        metavar="CSV",
        help="results to show beside the measured ones: method, instance and objectives",
    )
    add("--reference", metavar="CSV", help="fronts to score against, where none is proven")
    add(
        "--reference-point",
        choices=["front", "all_runs"],
        help="of hypervolumes: what it lies just beyond",
    )
    add("--no-figures", action="store_true", help="leave the pictures out")


def _archive(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("store", metavar="STORE", help="a folder or a URI")
    add(
        "--sweep",
        action="append",
        default=[],
        metavar="NAME",
        help="give it once for each; default: all",
    )
    add(
        "--out",
        type=Path,
        metavar="FILE.zip",
        help="default: the sweep's name, or study.zip for several",
    )


def _add_read_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of `dipso_core.read`."""
    parser.add_argument(
        "--objectives",
        metavar="NAME,...",
        help="one to three of makespan, total_workload, max_workload, tardiness, late_jobs, "
        "flow_time, changeover, cost and moved; default: the file's; or else tardiness and others "
        "if there are due dates, and the first three if not; "
        "for solve with --from and --now, the first of those against moved",
    )
    add = parser.add_argument_group("where a file is ambiguous").add_argument
    formats = ["fjsplib", "fjssp-w", "jobshop", "flowshop", "parallel", "json", "table"]
    add("--format", choices=formats)
    add("--first-machine", type=int, choices=[0, 1], help="the number of the first machine")
    add(
        "--cannot-run",
        metavar="TIME|none",
        help='the time that stands for "cannot run", such as 0 or 9999',
    )
    add("--decimal", choices=["point", "comma"])
    add("--encoding", metavar="NAME", help="such as cp1250")
    add("--sheet", metavar="NAME", help="of a workbook")
    add(
        "--columns",
        metavar="ROLE=HEADING,...",
        help="which column is which, as in 'job=Auftrag,time=Dauer'",
    )
    add("--unit", choices=["seconds", "minutes", "hours", "days"], help="of times that have none")
    add("--start", metavar="DATE", help="of time 0, such as '2027-01-04 06:00'")
    add(
        "--dates",
        choices=["day-first", "month-first", "serial", "none"],
        help="how dates are written",
    )
    add("--instance", metavar="NAME", help="of several in one file")


def _count_or_all(text: str) -> int:
    if text == "all":
        return _ALL
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"must be a whole number or all, not {text!r}")
    return int(text)
