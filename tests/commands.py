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
PIPELINE, COMMAND = (
    [sys.executable, "-m", "pipeline"],
    [str(Path(sys.executable).with_name("dipso"))],
)
DOCS_ALGORITHM = (
    (ROOT / "docs/own-algorithm.md").read_text("utf-8").split("```")[1].removeprefix("python")
)


def environment(**variables):
    """Without the user's own Ray or AWS settings, which would lead off this machine."""
    inherited = {
        key: value for key, value in os.environ.items() if not key.startswith(("RAY_", "AWS_"))
    }
    return inherited | {"PYTHONPATH": str(ROOT), "AWS_EC2_METADATA_DISABLED": "true"} | variables


def start(command, cwd, **variables):
    pipes = {
        "stdout": subprocess.PIPE,
        "stderr": subprocess.STDOUT,
        "text": True,
        "start_new_session": True,
    }
    return subprocess.Popen(list(map(str, command)), cwd=cwd, env=environment(**variables), **pipes)


def finish(process, code=0, tracebacks=0):
    """All that it printed."""
    printed = process.communicate(timeout=240)[0]
    assert process.returncode == code and printed.count("Traceback") == tracebacks, printed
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
    return [parent := psutil.Process(process.pid), *parent.children(recursive=True)]


def stays_on_loopback(processes):
    """Whether they have sockets, and both ends of each are on loopback."""
    ends = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            ends += [
                end.ip
                for socket in process.net_connections()
                for end in (socket.laddr, socket.raddr)
                if end
            ]
    return ends and all(ip_address(end.removeprefix("::ffff:")).is_loopback for end in ends)


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def run_files(store):
    return sorted(Path(store).glob("runs/*.parquet"))


def stored_fronts(runs, filesystem=None):
    """By algorithm, instance and seed, read as a user would read them."""
    fronts = {}
    for row in pq.read_table(runs, filesystem=filesystem).to_pylist():
        point = row["makespan"], row["total_workload"], row["max_workload"]
        fronts.setdefault((row["algorithm"], row["instance"], row["seed"]), []).append(point)
    return fronts


def records(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
