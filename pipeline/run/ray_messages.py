"""Keeps Ray from announcing a dead worker, as the driver names the run and the cause itself."""

from functools import cache
from typing import Any

from ray._private import worker

_WORKER_DIED = "A worker died or was killed while executing a task"


@cache
def hide_worker_deaths() -> None:
    """Drop that one message of Ray's, and let the others through.

    Ray has no setting for this, so its private function for printing is wrapped. Under a version
    without that function, the message shows.
    """
    print_message = getattr(worker, "print_to_stdstream", None)
    if print_message is None:
        return

    def print_others(data: Any, *arguments: Any, **keywords: Any) -> None:
        if _WORKER_DIED not in str(data):
            print_message(data, *arguments, **keywords)

    vars(worker)["print_to_stdstream"] = print_others
