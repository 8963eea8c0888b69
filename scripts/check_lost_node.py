"""Checks that a sweep on three hosts gives the fronts of one machine, even if a link is cut.

It needs Linux. The hosts are network namespaces on a bridge, inside one that has no other link and
no default route. All their processes end with this script. Ray keeps its default health checks.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from dipso_core import DIPSO, Stop, read, solve
from pipeline.run.cluster import private_environment
from pipeline.store.store import Store

HEAD = "10.77.0.1"
WORKERS = {"a": "10.77.0.2", "b": "10.77.0.3"}
INSTANCE = "kacem_10x10"
ITERATIONS = 2000
SEEDS = 16
ALLOWED_SECONDS = 90  # the most that the cut may add to the sweep
RAY = str(Path(sys.executable).with_name("ray"))
ISOLATED = "unshare --net --mount --pid --fork --kill-child --mount-proc --map-root-user"

Fronts = dict[int, list[list[float]]]  # by seed


def shell(command: str) -> None:
    subprocess.run(command.split(), check=True)


def set_up_network() -> None:
    shell("mount -t tmpfs none /run")  # where ip keeps the namespaces' names
    shell("ip link set lo up")
    shell("ip link add bridge0 type bridge")
    shell(f"ip addr add {HEAD}/24 dev bridge0")
    shell("ip link set bridge0 up")
    for host, address in WORKERS.items():
        shell(f"ip netns add {host}")
        shell(f"ip link add to_{host} type veth peer name eth0 netns {host}")
        shell(f"ip link set to_{host} master bridge0 up")
        shell(f"ip -n {host} link set lo up")
        shell(f"ip -n {host} addr add {address}/24 dev eth0")
        shell(f"ip -n {host} link set eth0 up")


def start_cluster(home: Path) -> None:
    start = f"{RAY} start --object-store-memory={10**8} --log-style=record"
    log = home / "start.log"
    head = f"--head --node-ip-address={HEAD} --num-cpus=0 --include-dashboard=false"
    start_node(f"{start} {head} --temp-dir={home}", log)
    for host, address in WORKERS.items():
        worker = f"--address={HEAD}:6379 --node-ip-address={address} --num-cpus=1"
        start_node(f"ip netns exec {host} {start} {worker}", log)


def start_node(command: str, log: Path) -> None:
    with log.open("w") as file:
        started = subprocess.run(command.split(), stdout=file, stderr=file)
    if started.returncode:
        sys.exit(log.read_text())


def sweep(store: Path, meanwhile: Callable[[], None]) -> tuple[Fronts, float]:
    """Run a sweep, and call `meanwhile` a third of the way through.

    Return the fronts, and the seconds that the rest of the sweep took.
    """
    overrides = [
        f"instance={INSTANCE}",
        f"stop.iterations={ITERATIONS}",
        f"seed=range({SEEDS})",
        "figures=false",
        f"ray.address={HEAD}:6379",
        f"store={store}",
    ]
    command = [sys.executable, "-m", "pipeline", "-m", *overrides]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as driver:
        while driver.poll() is None and len(list(store.glob("runs/*"))) < SEEDS // 3:
            time.sleep(0.1)
        meanwhile()
        began = time.monotonic()
        try:
            driver.wait(5 * ALLOWED_SECONDS)
        finally:
            driver.kill()
    fronts = {run.seed: run.front.tolist() for run in Store(str(store)).runs().values()}
    return fronts, time.monotonic() - began


def fronts_on_one_machine() -> Fronts:
    shop = read(INSTANCE)
    stop = Stop(iterations=ITERATIONS)
    return {seed: solve(shop, DIPSO(), seed, stop).front.tolist() for seed in range(SEEDS)}


def print_outcome(name: str, is_same: bool, seconds: float) -> None:
    verdict = "are the same" if is_same else "DIFFER"
    print(f"{name}: the fronts {verdict}, and the rest took {seconds:.0f} s.")


def trial(home: Path) -> bool:
    expected = fronts_on_one_machine()
    os.environ.update(private_environment(home))
    # This setting would keep each host to its own loopback.
    del os.environ["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"]
    set_up_network()
    start_cluster(home)

    whole, whole_seconds = sweep(home / "whole", lambda: None)
    cut, cut_seconds = sweep(home / "cut", lambda: shell("ip link set to_b down"))
    print_outcome("Undisturbed", whole == expected, whole_seconds)
    print_outcome("With a link cut", cut == expected, cut_seconds)
    return whole == cut == expected and cut_seconds - whole_seconds <= ALLOWED_SECONDS


if __name__ == "__main__":
    # The script runs itself again, as the first process of the new namespaces.
    is_isolated = os.getpid() == 1 and len(sys.argv) > 1
    if is_isolated:
        sys.exit(0 if trial(Path(sys.argv[1])) else 1)
    with tempfile.TemporaryDirectory(prefix="dipso-", dir="/tmp") as folder:
        sys.exit(subprocess.run([*ISOLATED.split(), sys.executable, __file__, folder]).returncode)
