"""A search's progress on the terminal."""

import signal

import rich.progress
from rich.console import Console

from dipso_core import Instance, Progress, Stop
from dipso_core.words import plural

from .console import log
from .units import printed

# Without a terminal there is no bar, but lines that come further and further apart.
FIRST_LOG_SECONDS = 2.0
LOG_GROWTH = 1.25


class Watcher:
    """Shows progress, and turns the first Ctrl-C of a search into a request to stop."""

    def __init__(self, name: str, instance: Instance, stop: Stop) -> None:
        self.instance = instance
        self.stop = stop
        self.interrupted = False
        self._is_searching = False
        self._next_log = FIRST_LOG_SECONDS
        console = Console(stderr=True)
        columns = name, rich.progress.BarColumn(20), rich.progress.TextColumn("{task.description}")
        self._bar = rich.progress.Progress(
            *columns, console=console, transient=True, disable=not console.is_terminal
        )
        self._task = self._bar.add_task("", total=1)

    def __enter__(self) -> "Watcher":
        self._handler = signal.signal(signal.SIGINT, self._interrupt)
        self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if not self._bar.disable:
            self._bar.stop()
        signal.signal(signal.SIGINT, self._handler)

    def _interrupt(self, *_: object) -> None:
        if self.interrupted or not self._is_searching:
            raise KeyboardInterrupt
        self.interrupted = True

    def __call__(self, progress: Progress) -> bool:
        self._is_searching = True
        limits = {name: limit for name, limit in vars(self.stop).items() if limit}
        share_done = max((getattr(progress, name) / limits[name] for name in limits), default=1)
        first = printed(self.instance, self.instance.objectives[0], [progress.front[0, 0]])
        lowest = f"{first.name} {first.cells[0]} {first.unit or ''}".rstrip()
        text = f"{progress.seconds:.0f} s, {plural(len(progress.front), 'point')}, {lowest}"
        self._bar.update(self._task, completed=share_done, description=text)
        if self._bar.disable and progress.seconds >= self._next_log:
            self._next_log = FIRST_LOG_SECONDS + LOG_GROWTH * progress.seconds
            log.info("%s", text)
        return self.interrupted
