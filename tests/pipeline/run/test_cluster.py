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

SWEEP = [*PIPELINE, "-m", "seed=range(8)", "stop.iterations=20", "figures=false"]
# On Linux this names the driver's folder for the driver alone, so no worker can reach the files by their paths.
HERE = "/proc/self/cwd" if sys.platform == "linux" else "."


WATCHED_UPLOAD = """
import threading
from ray._private import worker
upload = worker.upload_py_modules_if_needed

def untimed(runtime_env, *others, **options):
    if runtime_env.get("py_modules"):
        timers = [thread for thread in threading.enumerate() if isinstance(thread, threading.Timer)]
        assert all(timer.finished.is_set() for timer in timers), "the time for joining is still running"
        print("uploading")
    return upload(runtime_env, *others, **options)

worker.upload_py_modules_if_needed = untimed
import pipeline.__main__
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


class Cluster:
    def __init__(self, home):
        self.home, self.address, self.nodes = home, f"127.0.0.1:{free_port()}", {}
        self.variables = private_environment(home) | {
            "RAY_health_check_initial_delay_ms": "0",
            "RAY_health_check_period_ms": "500",
        }

    def add(self, name, command, **variables):
        variables = environment(**self.variables, **variables, NODE_NAME=name, PYTHONUNBUFFERED="1")
        with (log := self.home / f"{name}.log").open("w") as file:
            output = {"stdout": file, "stderr": file, "start_new_session": True}
            self.nodes[name] = subprocess.Popen(command, cwd=self.home, env=variables, **output)
        wait_until(
            lambda: "Ray runtime started" in log.read_text() or self.nodes[name].poll() is not None
        )
        assert self.nodes[name].poll() is None, log.read_text()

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
        processes = family(node := self.nodes.pop(name))
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        node.wait()
        wait_until(lambda: not any(map(is_alive, processes)))


@pytest.fixture
def cluster():
    with private_folder() as home:
        cluster = Cluster(home)
        cluster.add_head()
        yield cluster


def test_runs_use_both_workers_survive_the_death_of_one_and_refuse_other_code(cluster, tmp_path):
    """One cluster goes through all of it, as starting one is slow."""
    local = {
        ("dipso", "shop", s): points(solve(read("kacem_8x8"), DIPSO(), s, Stop(20)).front)
        for s in range(8)
    }

    def sweep(name, *overrides, **variables):
        (folder := tmp_path / name).mkdir()
        shutil.copy(BUNDLED["kacem_8x8"], folder / "shop.fjs")
        gated = "algorithm._target_=tests.faults.Gated", f"+algorithm.folder={folder}"
        files = f"instance.path={HERE}/shop.fjs", f"store={HERE}/store"
        return folder, start(
            [*SWEEP, *gated, *files, *overrides], folder, **cluster.variables, **variables
        )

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
    assert len(both := nodes_of(folder)) == 2

    (own := tmp_path / "own").mkdir()
    (own / "mine.py").write_text(f"{DOCS_ALGORITHM}\nimport helper\nassert helper.is_sent()\n")
    (own / "helper.py").write_text(
        "import os\nis_sent = lambda: 'NODE_NAME' not in os.environ or 'py_modules' in __file__"
    )
    joining = [
        sys.executable,
        "-c",
        WATCHED_UPLOAD,
        *SWEEP[len(PIPELINE) :],
        f"ray.address={cluster.address}",
    ]
    assert "uploading" in run(
        [*joining, "algorithm=mine", "instance=kacem_4x5"], own, **cluster.variables
    )

    other = shutil.copytree(
        ROOT / "dipso_core", tmp_path / "other/dipso_core", ignore=shutil.ignore_patterns("*.nb?")
    )
    (other / "stop.py").write_text((other / "stop.py").read_text() + "# another version\n")
    cluster.add_worker("other", PYTHONPATH=f"{other.parent}:{ROOT}")
    folder, driver = sweep("death", RAY_ADDRESS=cluster.address)
    wait_until(lambda: len(list(folder.glob("began_on_*"))) == 2)
    cluster.kill("b")
    (folder / "open").touch()
    assert "is refused: it has dipso version" in finish(driver)
    assert nodes_of(folder) < both and not (folder / "began_on_other").exists()


def test_a_cluster_of_another_version_says_which_to_install(cluster, tmp_path):
    older = "import ray; ray.__version__ = '2.0.0'; import pipeline.__main__"
    printed = run(
        [sys.executable, "-c", older, f"ray.address={cluster.address}"],
        tmp_path,
        2,
        **cluster.variables,
    )
    assert f'Run: pip install "ray=={version("ray")}"' in printed


def test_an_address_that_nobody_listens_on_is_a_clear_error(tmp_path):
    address = f"127.0.0.1:{free_port()}"
    assert f"cannot join the Ray cluster at {address}" in run(
        [*SWEEP, f"ray.address={address}"], tmp_path, code=2
    )


def test_an_address_that_never_answers_is_given_up(tmp_path):
    impatient = "import pipeline.run.cluster; pipeline.run.cluster.JOIN_SECONDS = 3; import pipeline.__main__"
    with socket.create_server(("127.0.0.1", 0)) as silent:
        command = [
            sys.executable,
            "-c",
            impatient,
            f"ray.address=127.0.0.1:{silent.getsockname()[1]}",
        ]
        assert "no Ray cluster answered at 127.0.0.1" in run(
            command, tmp_path, code=2, **private_environment(tmp_path)
        )
