"""Algorithms that go wrong inside a worker. Sweeps name them by `algorithm._target_`."""

import ctypes
import logging
import os
import signal
import time
from dataclasses import dataclass, replace
from pathlib import Path

from dipso_core import DIPSO, Search


@dataclass(frozen=True)
class Faulty(DIPSO):
    """Seed 1 is killed once. The other faults last until the file "mended" exists.

    Seed 2 ends in a segmentation fault, seeds 3 and 4 raise, and seed 5 misstates its objectives.
    """

    folder: str = ""

    def run(self, instance, seed, stop, watch):
        result = super().run(instance, seed, stop, watch)
        if Path(self.folder, "mended").exists():
            return result
        marker = Path(self.folder, "killed")
        if seed == 1 and not marker.exists():
            marker.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        if seed == 2:
            print("last words")
            os.kill(os.getpid(), signal.SIGSEGV)
        if seed in (3, 4):
            raise RuntimeError(f"fault of seed {seed}")
        return replace(result, front=result.front - 1) if seed == 5 else result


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
    """Fails unless Ray has reserved a CPU for each of its workers."""

    workers: int = 2

    def run(self, instance, seed, stop, watch):
        import ray

        assert ray.get_runtime_context().get_assigned_resources() == {"CPU": self.workers}
        return super().run(instance, seed, stop, watch)


@dataclass(frozen=True)
class Unruly:
    """Prints, and is slow on its first run in a process. Seed 2 hangs, and seeds 3 to 5 raise."""

    def run(self, instance, seed, stop, watch):
        search = Search(instance, seed, stop, watch)
        if not os.environ.get("UNRULY_IS_WARM"):
            os.environ["UNRULY_IS_WARM"] = "1"
            time.sleep(1)
        print(f"printed by {seed}")
        logging.getLogger("mine").info("logged by %d", seed)
        os.write(2, b"written\n")
        if seed == 2:
            ctypes.PyDLL(None).sleep(999)  # which keeps the GIL, as a jitted loop may
        if seed == 3:
            raise KeyError("one fault")
        if seed in (4, 5):
            raise ZeroDivisionError("another")
        while search.go_on():
            search.evaluate(search.random(10))
        return search.result()
