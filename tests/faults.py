"""Algorithms that go wrong inside a worker. Sweeps name them by `algorithm._target_`."""

import logging
import os
import signal
import time
from dataclasses import dataclass
from pathlib import Path

import numba

from dipso_core import DIPSO, Search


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


@numba.njit
def spin(forever):
    while forever:  # which holds the GIL
        pass


@dataclass(frozen=True)
class Unruly:
    """Talks, is slow on its first run in a process, and goes wrong in a way of its own for each seed from 2."""

    def run(self, instance, seed, stop, watch):
        search = Search(instance, seed, stop, watch)
        if not os.environ.get("UNRULY_IS_WARM"):
            os.environ["UNRULY_IS_WARM"] = "1"
            time.sleep(1)
        print(f"printed by {seed}")
        logging.getLogger("mine").info("logged by %d", seed)
        os.write(2, b"written\n")
        spin(seed == 2)
        if seed == 3:
            raise KeyError("one fault")
        if seed in (4, 5):
            raise ZeroDivisionError("another")
        while search.go_on():
            search.evaluate(search.random(10))
        return search.result()
