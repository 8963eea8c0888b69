"""A head and worker nodes as separate processes, on loopback."""

import shutil
import socket
import subprocess
import sys
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import psutil
import pyarrow.parquet as pq
import pytest

from dipso_core import DIPSO, Stop, read, solve
from dipso_core.formats.instance import BUNDLED
from pipeline.run.cleanup import private_folder
from pipeline.run.cluster import private_environment
from tests.commands import (
    DOCS_ALGORITHM,
    PIPELINE,
    ROOT,
    environment,
    family,
    finish,
    is_alive,
    run,
    start,
    stays_on_loopback,
    stored_fronts,
    wait_until,
)
from tests.shops import points

pytestmark = pytest.mark.slow

ARGUMENTS = ["-m", "seed=range(8)", "stop.iterations=20", "figures=false"]
SWEEP = [*PIPELINE, *ARGUMENTS]
# On Linux this is the driver's folder only for the driver, so no worker can reach its files.
HERE = "/proc/self/cwd" if sys.platform == "linux" else "."

# Runs the pipeline, and fails if the time limit for joining also covers the upload of modules.
WATCHED_UPLOAD = """
import threading
from ray._private import worker
upload = worker.upload_py_modules_if_needed

def untimed(runtime_env, *others, **options):
    if runtime_env.get("py_modules"):
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                assert thread.finished.is_set(), "the time for joining is still running"
        print("uploading")
    return upload(runtime_env, *others, **options)

worker.upload_py_modules_if_needed = untimed
import pipeline.__main__
"""
# On a worker node, this module checks that it is the copy that Ray sent.
SENT_HELPER = """
import os
is_sent = lambda: 'NODE_NAME' not in os.environ or 'py_modules' in __file__
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


class Cluster:
    def __init__(self, home):
        self.home = home
        self.address = f"127.0.0.1:{free_port()}"
        self.nodes = {}
        self.variables = private_environment(home) | {
            "RAY_health_check_initial_delay_ms": "0",
            "RAY_health_check_period_ms": "500",
        }

    def add(self, name, command, **variables):
        variables = environment(**self.variables, **variables, NODE_NAME=name, PYTHONUNBUFFERED="1")
        log = self.home / f"{name}.log"
        with log.open("w") as file:
            output = {"stdout": file, "stderr": file, "start_new_session": True}
            node = subprocess.Popen(command, cwd=self.home, env=variables, **output)
        self.nodes[name] = node
        wait_until(lambda: "Ray runtime started" in log.read_text() or node.poll() is not None)
        assert node.poll() is None, log.read_text()

    def add_head(self):
        place = (
            "--node-ip-address=127.0.0.1",
            f"--port={self.address.split(':')[1]}",
            f"--temp-dir={self.home}",
        )
        size = "--num-cpus=0", f"--object-store-memory={10**8}", "--include-dashboard=false"
        any_ports = "--min-worker-port=0", "--max-worker-port=0", "--dashboard-agent-listen-port=0"
        ray = Path(sys.executable).with_name("ray")
        self.add("head", [ray, "start", "--head", "--block", *place, *size, *any_ports])

    def add_worker(self, name, **variables):
        self.add(name, [sys.executable, "-m", "tests.worker_node", self.address], **variables)

    def kill(self, name):
        node = self.nodes.pop(name)
        processes = family(node)
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        node.wait()
        wait_until(lambda: not any(map(is_alive, processes)))


@pytest.fixture(scope="module")
def cluster():
    with private_folder() as home:
        cluster = Cluster(home)
        cluster.add_head()
        yield cluster


def test_runs_use_both_workers_survive_the_death_of_one_and_refuse_other_code(cluster, tmp_path):
    """One cluster goes through all of it, as starting one is slow."""
    local = {
        ("dipso", "shop", seed): points(solve(read("kacem_8x8"), DIPSO(), seed, Stop(20)).front)
        for seed in range(8)
    }

    def sweep(name, *overrides, **variables):
        folder = tmp_path / name
        folder.mkdir()
        shutil.copy(BUNDLED["kacem_8x8"], folder / "shop.fjs")
        gated = "algorithm._target_=tests.faults.Gated", f"+algorithm.folder={folder}"
        files = f"instance.path={HERE}/shop.fjs", f"store={HERE}/store"
        command = [*SWEEP, *gated, *files, *overrides]
        return folder, start(command, folder, **cluster.variables, **variables)

    def nodes_of(folder):
        assert stored_fronts(folder / "store/runs") == local
        return set(pq.read_table(folder / "store/runs")["node"].to_pylist())

    cluster.add_worker("a")
    cluster.add_worker("b")
    folder, driver = sweep("both", f"ray.address={cluster.address}")
    wait_until(lambda: len(list(folder.glob("began_on_*"))) == 2)
    assert all(stays_on_loopback(family(process)) for process in [driver, *cluster.nodes.values()])
    (folder / "open").touch()
    finish(driver)
    both = nodes_of(folder)
    assert len(both) == 2

    own = tmp_path / "own"
    own.mkdir()
    (own / "mine.py").write_text(f"{DOCS_ALGORITHM}\nimport helper\nassert helper.is_sent()\n")
    (own / "helper.py").write_text(SENT_HELPER)
    watched = [sys.executable, "-c", WATCHED_UPLOAD, *ARGUMENTS]
    overrides = f"ray.address={cluster.address}", "algorithm=mine", "instance=kacem_4x5"
    assert "uploading" in run([*watched, *overrides], own, **cluster.variables)

    other = tmp_path / "other/dipso_core"
    shutil.copytree(ROOT / "dipso_core", other, ignore=shutil.ignore_patterns("*.nb?"))
    (other / "stop.py").write_text((other / "stop.py").read_text() + "# another version\n")
    cluster.add_worker("other", PYTHONPATH=f"{other.parent}:{ROOT}")
    folder, driver = sweep("death", RAY_ADDRESS=cluster.address)
    wait_until(lambda: len(list(folder.glob("began_on_*"))) == 2)
    cluster.kill("b")
    (folder / "open").touch()
    assert "is refused: it has dipso version" in finish(driver)
    assert nodes_of(folder) < both
    assert not (folder / "began_on_other").exists()


def test_a_cluster_of_another_version_says_which_to_install(cluster, tmp_path):
    older = "import ray; ray.__version__ = '2.0.0'; import pipeline.__main__"
    command = [sys.executable, "-c", older, f"ray.address={cluster.address}"]
    printed = run(command, tmp_path, code=2, **cluster.variables)
    assert f'Run: pip install "ray=={version("ray")}"' in printed


def test_an_address_that_nobody_listens_on_is_a_clear_error(tmp_path):
    address = f"127.0.0.1:{free_port()}"
    printed = run([*SWEEP, f"ray.address={address}"], tmp_path, code=2)
    assert f"cannot join the Ray cluster at {address}" in printed


def test_an_address_that_never_answers_is_given_up(tmp_path):
    impatient = (
        "import pipeline.run.cluster; pipeline.run.cluster.JOIN_SECONDS = 3; "
        "import pipeline.__main__"
    )
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        command = [sys.executable, "-c", impatient, f"ray.address={address}"]
        printed = run(command, tmp_path, code=2, **private_environment(tmp_path))
    assert "no Ray cluster answered at 127.0.0.1" in printed
