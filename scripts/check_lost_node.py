"""Whether a sweep on three hosts gives the fronts of one machine, even when a worker's link is cut. Needs Linux.

The hosts are network namespaces on a bridge, inside one that has no other link and no default route. All their
processes end with this script. Ray keeps its default health checks.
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

HEAD, WORKERS = "10.77.0.1", {"a": "10.77.0.2", "b": "10.77.0.3"}
INSTANCE, ITERATIONS, SEEDS = "kacem_10x10", 2000, 16
ALLOWED_SECONDS = 90  # that the cut may add to the sweep
RAY = str(Path(sys.executable).with_name("ray"))
ISOLATED = "unshare --net --mount --pid --fork --kill-child --mount-proc --map-root-user"


def shell(command: str) -> None:
    subprocess.run(command.split(), check=True)


def lay_network() -> None:
    shell("mount -t tmpfs none /run")  # for the namespaces' names
    for command in (
        "link set lo up",
        "link add bridge0 type bridge",
        f"addr add {HEAD}/24 dev bridge0",
    ):
        shell(f"ip {command}")
    shell("ip link set bridge0 up")
    for host, address in WORKERS.items():
        shell(f"ip netns add {host}")
        shell(f"ip link add to_{host} type veth peer name eth0 netns {host}")
        shell(f"ip link set to_{host} master bridge0 up")
        for command in ("link set lo up", f"addr add {address}/24 dev eth0", "link set eth0 up"):
            shell(f"ip -n {host} {command}")


def start_cluster(home: Path) -> None:
    start = f"{RAY} start --object-store-memory={10**8} --log-style=record"
    commands = [
        f"{start} --head --node-ip-address={HEAD} --num-cpus=0 --include-dashboard=false --temp-dir={home}"
    ]
    for host, address in WORKERS.items():
        commands.append(
            f"ip netns exec {host} {start} --address={HEAD}:6379 --node-ip-address={address} --num-cpus=1"
        )
    for command in commands:
        with (log := home / "start.log").open("w") as file:
            if subprocess.run(command.split(), stdout=file, stderr=file).returncode:
                sys.exit(log.read_text())


def sweep(
    folder: Path, meanwhile: Callable[[], None]
) -> tuple[dict[int, list[list[float]]], float]:
    """Its fronts by seed, and the seconds that it took after `meanwhile`, which is called part of the way through."""
    overrides = (
        f"instance={INSTANCE} stop.iterations={ITERATIONS} seed=range({SEEDS}) figures=false"
    )
    command = [
        sys.executable,
        "-m",
        "pipeline",
        "-m",
        *overrides.split(),
        f"ray.address={HEAD}:6379",
        f"store={folder}",
    ]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as driver:
        while driver.poll() is None and len(list(folder.glob("runs/*"))) < SEEDS // 3:
            time.sleep(0.1)
        meanwhile()
        began = time.monotonic()
        try:
            driver.wait(5 * ALLOWED_SECONDS)
        finally:
            driver.kill()
    return {
        run.seed: run.front.tolist() for run in Store(str(folder)).runs().values()
    }, time.monotonic() - began


def trial(home: Path) -> bool:
    alone = {
        seed: solve(read(INSTANCE), DIPSO(), seed, Stop(ITERATIONS)).front.tolist()
        for seed in range(SEEDS)
    }
    os.environ.update(private_environment(home))
    del os.environ[
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"
    ]  # which would keep each host to its own loopback
    lay_network()
    start_cluster(home)
    whole, usual = sweep(home / "whole", lambda: None)
    cut, seconds = sweep(home / "cut", lambda: shell("ip link set to_b down"))
    for name, fronts, rest in (("Undisturbed", whole, usual), ("With a link cut", cut, seconds)):
        print(
            f"{name}: the fronts {'are the same' if fronts == alone else 'DIFFER'}, and the rest took {rest:.0f} s."
        )
    return whole == cut == alone and seconds - usual <= ALLOWED_SECONDS


if __name__ == "__main__":
    if os.getpid() == 1 and sys.argv[1:]:  # in the new namespaces
        sys.exit(0 if trial(Path(sys.argv[1])) else 1)
    with tempfile.TemporaryDirectory(prefix="dipso-", dir="/tmp") as folder:
        sys.exit(subprocess.run([*ISOLATED.split(), sys.executable, __file__, folder]).returncode)
