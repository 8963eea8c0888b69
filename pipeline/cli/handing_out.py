"""What `dipso solve` and `dipso pick` tell the user, so that no plan and no progress is lost."""

import shlex
import warnings
from argparse import Namespace
from pathlib import Path

from dipso_core import Instance, InstanceError
from dipso_core.internal import (
    WORKBOOK,
    Delivery,
    ReadOptions,
    Source,
    later_plan,
    lock_file,
    read_typed_progress,
    staleness,
)
from pipeline.errors import UserError

from .console import log
from .inputs import followed_plan, planned_at


def check_old_plan(arguments: Namespace) -> None:
    """Refuse a plan that a later one could not replace, unless that search is being repeated."""
    plan = arguments.plan.expanduser()
    if lock_file(plan):
        log.warning("warning: %s seems to be open, and only what is saved is read.", plan)
    later = later_plan(plan)
    if later is None:
        return
    if arguments.now is not None and planned_at(later) == arguments.now:
        log.warning("warning: %s. This search takes the place of both.", staleness(plan, later))
        return
    raise UserError(
        f"{staleness(plan, later)}. Give --from {shlex.quote(str(later / WORKBOOK))}. "
        f"If the shop has followed the old plan instead, delete the folder {later}."
    )


def warn_of_typed_progress(delivery: Delivery, shop: Instance) -> None:
    """Progress in a workbook that is set aside stays there, and the new plan may not know it."""
    searches = [delivery.place, *delivery.set_aside_folders]
    were_read = [followed_plan(folder) for folder in searches]
    for folder in filter(None, [delivery.aside, *delivery.set_aside_folders]):
        workbook = folder / WORKBOOK
        is_unread = workbook.is_file() and workbook.read_bytes() not in were_read
        if is_unread and _has_progress(workbook, shop):
            log.warning(
                "warning: progress was typed into %s, and the new plan was not made from that "
                "file as it is now. To take it in, plan again with --from that file and --now.",
                workbook,
            )


def say_where(delivery: Delivery, arguments: Namespace, number: int) -> None:
    if delivery.aside:
        log.info("Earlier results are now in %s.", delivery.aside)
    if delivery.warning:
        out = ["--out", str(arguments.out)] if arguments.out else []
        command = shlex.join(["dipso", "pick", arguments.file, str(number), *out])
        advice = f"Close the file, and this puts the new plan in its place: {command}"
        log.warning("warning: %s\n%s", delivery.warning, advice)


def _has_progress(workbook: Path, shop: Instance) -> bool:
    try:
        with warnings.catch_warnings(action="ignore"):
            return read_typed_progress(Source(workbook, ReadOptions()), shop, None) is not None
    except InstanceError:  # it is only being set aside, so it need not be readable
        return False
