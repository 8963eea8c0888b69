"""Algorithms that go wrong inside a worker. Sweeps name them by `algorithm._target_`."""

import os
import signal
import time
from dataclasses import dataclass
from pathlib import Path

from dipso_core import DIPSO


@dataclass(frozen=True)
class Faulty(DIPSO):
    folder: str = ""

    def run(self, instance, seed, stop, watch):
        first_try = not (marker := Path(self.folder, f"tried_{seed}")).exists()
        marker.touch()
        if (seed == 1 and first_try) or (seed == 2 and not Path(self.folder, "mended").exists()):
            os.kill(os.getpid(), signal.SIGKILL)
        if seed in (3, 4) and not Path(self.folder, "mended").exists():
            raise RuntimeError(f"fault of seed {seed}")
        return super().run(instance, seed, stop, watch)


@dataclass(frozen=True)
class Gated(DIPSO):
    """Says on which node it has begun, and waits for the test to open the gate."""

    folder: str = ""

    def run(self, instance, seed, stop, watch):
        Path(self.folder, f"began_on_{os.environ['NODE_NAME']}").touch()
        while not Path(self.folder, "open").exists():
            time.sleep(0.05)
        return super().run(instance, seed, stop, watch)


@dataclass(frozen=True)
class Threaded(DIPSO):
    workers: int = 2

    def run(self, instance, seed, stop, watch):
        import ray

        assert ray.get_runtime_context().get_assigned_resources() == {"CPU": self.workers}
        return super().run(instance, seed, stop, watch)
