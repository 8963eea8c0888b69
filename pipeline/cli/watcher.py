"""A search's progress on the terminal."""

import signal

import rich.progress
from rich.console import Console

from dipso_core import Instance, Progress, Stop
from dipso_core.words import described, plural

from .console import log


class Watcher:
    """Shows progress, and turns the first Ctrl-C of a search into a request to stop."""

    def __init__(self, name: str, instance: Instance, stop: Stop) -> None:
        self.instance = instance
        self.stop, self.interrupted, self._searching, self._logged = stop, False, False, 0.0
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
        if self.interrupted or not self._searching:
            raise KeyboardInterrupt
        self.interrupted = True

    def __call__(self, progress: Progress) -> bool:
        self._searching = True
        done = [getattr(progress, name) / limit for name, limit in vars(self.stop).items() if limit]
        lowest = described(self.instance.objectives[:1], progress.front[0, :1])
        text = f"{progress.seconds:.0f} s, {plural(len(progress.front), 'point')}, {lowest}"
        self._bar.update(self._task, completed=max(done, default=1), description=text)
        if self._bar.disable and progress.seconds >= self._logged + 2 + self._logged / 4:
            self._logged = progress.seconds
            log.info("%s", text)
        return self.interrupted
