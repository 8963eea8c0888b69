"""The real command lines, in processes of their own, and what they leave behind."""

import csv
import os
import subprocess
import sys
import time
from contextlib import suppress
from ipaddress import ip_address
from pathlib import Path

import psutil
import pyarrow.parquet as pq

ROOT = Path(__file__).parent.parent
PIPELINE = [sys.executable, "-m", "pipeline"]
COMMAND = [str(Path(sys.executable).with_name("dipso"))]
_OWN_ALGORITHM_PAGE = (ROOT / "docs/own-algorithm.md").read_text("utf-8")
DOCS_ALGORITHM = _OWN_ALGORITHM_PAGE.split("```")[1].removeprefix("python")


def environment(**variables):
    """Leave out the user's own Ray and AWS settings, which would lead off this machine."""
    inherited = {
        key: value for key, value in os.environ.items() if not key.startswith(("RAY_", "AWS_"))
    }
    return inherited | {"PYTHONPATH": str(ROOT), "AWS_EC2_METADATA_DISABLED": "true"} | variables


def start(command, cwd, **variables):
    return subprocess.Popen(
        [str(word) for word in command],
        cwd=cwd,
        env=environment(**variables),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    )


def finish(process, code=0, tracebacks=0):
    """Wait for a process, check how it ended, and return all that it printed."""
    printed, _ = process.communicate(timeout=240)
    assert process.returncode == code, printed
    assert printed.count("Traceback") == tracebacks, printed
    return printed


def run(command, cwd, code=0, tracebacks=0, **variables):
    return finish(start(command, cwd, **variables), code, tracebacks)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.02)
    return outcome


def family(process):
    """Return a process and all its descendants."""
    parent = psutil.Process(process.pid)
    return [parent, *parent.children(recursive=True)]


def stays_on_loopback(processes):
    """Whether the processes have sockets, and both ends of each are on loopback."""
    sockets = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            sockets += process.net_connections()
    ips = [end.ip for socket in sockets for end in (socket.laddr, socket.raddr) if end]
    return bool(ips) and all(ip_address(ip.removeprefix("::ffff:")).is_loopback for ip in ips)


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def run_files(store):
    return sorted(Path(store).glob("runs/*.parquet"))


def stored_fronts(runs, filesystem=None):
    """Read the fronts as a user would, and return them by algorithm, instance and seed."""
    fronts = {}
    for row in pq.read_table(runs, filesystem=filesystem).to_pylist():
        point = row["makespan"], row["total_workload"], row["max_workload"]
        fronts.setdefault((row["algorithm"], row["instance"], row["seed"]), []).append(point)
    return fronts


def records(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
