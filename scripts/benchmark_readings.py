"""Which choice accounts for each difference between the two readings: switch one at a time, starting from each.

Run it from the checkout's root, as python -m scripts.benchmark_readings. The runs are kept in a store.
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
from pipeline.compose.overrides import expand
from pipeline.compose.planning import make_plan
from pipeline.compose.sweep import Entry, Sweep
from pipeline.store.store import Store

COLUMNS = {
    "one solution": CLAIMS[2],
    "DX alone": CLAIMS[0],
    "the mix": CLAIMS[1],
    "within 250": CLAIMS[4],
    "all four": CLAIMS[8],
}


@dataclass(frozen=True)
class Switched(DIPSO):
    choice: str = ""  # that is made as in the other reading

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
    """The columns, by reading."""
    entries: list[Entry] = []
    for needed in (
        ["algorithm=ipox,ipox_dx"],
        ["algorithm=dx", "instance.names=[kacem_8x8,kacem_10x10]"],
        ["algorithm=dipso", "instance=kacem_4x5"],
    ):
        sweep = [*needed, *overrides, "reading=drifting,literal", "figures=false", f"store={store}"]
        subprocess.run(
            [sys.executable, "-m", "pipeline", "-m", *sweep], check=True, stdout=subprocess.DEVNULL
        )
        entries += make_plan(expand(sweep), "").sweep.entries
    runs = Store(store).runs(entry.run_id for entry in entries)
    findings = {claim.text: found for claim, found in judge(Study.of(Sweep("", entries), runs))}
    return {
        r: [findings[claim.text][r].measured.partition(" (")[0] for claim in COLUMNS.values()]
        for r in READINGS
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--store", default="outputs")
    arguments = parser.parse_args()
    seeds, target = (
        f"seed=range({arguments.seeds})",
        "algorithm._target_=scripts.benchmark_readings.Switched",
    )
    rows = {"nothing": measure([seeds], arguments.store)}
    rows |= {
        c: measure([seeds, target, f"+algorithm.choice={c}"], arguments.store)
        for c in Choices._fields
    }
    print("| Reading | Switched |", " | ".join(COLUMNS), "|\n|---|---|" + "--:|" * len(COLUMNS))
    for reading in READINGS:
        for choice, cells in rows.items():
            print("|", " | ".join([reading, choice, *cells[reading]]), "|")


if __name__ == "__main__":
    main()
