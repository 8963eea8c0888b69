"""Finds the choice that accounts for each difference between the two readings of the paper.

Starting from each reading, it switches one choice at a time. Run it from the checkout's root, as
python -m scripts.benchmark_readings. The runs are kept in a store.
"""

import argparse
import subprocess
import sys
from dataclasses import dataclass

from dipso_core import DIPSO, Instance, Result, Schedule, Stop
from dipso_core.algorithms.dipso import READINGS, Choices, SwarmSearch
from dipso_core.solve import Watcher
from pipeline.analysis.claims import CLAIMS, judge
from pipeline.analysis.study import Study
from pipeline.compose.composition import compose_sweep
from pipeline.compose.overrides import expand
from pipeline.compose.sweep import Entry, Sweep
from pipeline.store.store import Store

COLUMNS = {
    "one solution": CLAIMS[2],
    "DX alone": CLAIMS[0],
    "the mix": CLAIMS[1],
    "within 250": CLAIMS[4],
    "all four": CLAIMS[8],
}
# The runs that those claims need.
SWEEPS = (
    ["algorithm=ipox,ipox_dx"],
    ["algorithm=dx", "instance.names=[kacem_8x8,kacem_10x10]"],
    ["algorithm=dipso", "instance=kacem_4x5"],
)


@dataclass(frozen=True)
class Switched(DIPSO):
    """DIPSO with one choice made as in the other reading."""

    choice: str = ""

    def run(
        self,
        instance: Instance,
        seed: int,
        stop: Stop,
        watch: Watcher | None,
        start: Schedule | None = None,
    ) -> Result:
        choices = READINGS[self.reading]
        switched = choices._replace(**{self.choice: not getattr(choices, self.choice)})
        return SwarmSearch(self, switched, instance, seed, start).run(stop, watch)


def measure(overrides: list[str], store: str) -> dict[str, list[str]]:
    """Run the sweeps, and return what was measured for each column, by reading."""
    entries: list[Entry] = []
    for needed in SWEEPS:
        sweep = [*needed, *overrides, "reading=drifting,literal", "figures=false", f"store={store}"]
        command = [sys.executable, "-m", "pipeline", "-m", *sweep]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        entries += compose_sweep(expand(sweep)).sweep.entries
    runs = Store(store).runs(entry.run_id for entry in entries)
    study = Study.of(Sweep("", entries), runs)
    findings = {claim.text: by_reading for claim, by_reading in judge(study)}

    cells = {}
    for reading in READINGS:
        measured = [findings[claim.text][reading].measured for claim in COLUMNS.values()]
        cells[reading] = [text.partition(" (")[0] for text in measured]
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--store", default="outputs")
    arguments = parser.parse_args()

    seeds = f"seed=range({arguments.seeds})"
    target = "algorithm._target_=scripts.benchmark_readings.Switched"
    rows = {"nothing": measure([seeds], arguments.store)}
    for choice in Choices._fields:
        rows[choice] = measure([seeds, target, f"+algorithm.choice={choice}"], arguments.store)

    print("| Reading | Switched |", " | ".join(COLUMNS), "|")
    print("|---|---|" + "--:|" * len(COLUMNS))
    for reading in READINGS:
        for choice, cells in rows.items():
            print("|", " | ".join([reading, choice, *cells[reading]]), "|")


if __name__ == "__main__":
    main()
