"""Sweeps on a private Ray, undisturbed and otherwise."""

import os
import re
import shutil
import signal
from functools import cache

import pytest

from dipso_core import DIPSO, Stop, read, solve
from pipeline.analysis.paper import VARIANTS
from pipeline.store.store import Store
from tests.commands import (
    COMMAND,
    PIPELINE,
    family,
    finish,
    is_alive,
    records,
    run,
    run_files,
    start,
    stays_on_loopback,
    stored_fronts,
    wait_until,
)
from tests.shops import KACEM_FRONTS, points

pytestmark = pytest.mark.slow

_SWEEP = [*PIPELINE, "-m", "instance=kacem_8x8", "stop.iterations=100", "figures=false"]
SWEEP = [*_SWEEP, "ray.num_cpus=2"]
# Each worker takes two seconds to import its libraries.
ON_ONE_WORKER = [*_SWEEP, "ray.num_cpus=1"]


@cache
def front_of(seed):
    return points(solve(read("kacem_8x8"), DIPSO(), seed, Stop(100)).front)


def undisturbed(seeds):
    """Return the fronts that SWEEP should store."""
    return {("dipso", "kacem_8x8", seed): front_of(seed) for seed in seeds}


def test_the_headline_command_writes_all_eight_tables_and_then_has_nothing_to_do(tmp_path):
    smaller = "seed=range(2)", "stop.iterations=10", "figures=false"
    command = [*PIPELINE, "+experiment=exp4", "-m", *smaller]
    assert "Table VIII" in run(command, tmp_path)
    fronts = stored_fronts(tmp_path / "outputs/runs")
    assert len(fronts) == 40
    for (algorithm, instance, seed), front in fronts.items():
        assert front == points(solve(read(instance), VARIANTS[algorithm], seed, Stop(10)).front)
    (report,) = (tmp_path / "outputs/reports").iterdir()
    assert len(list(report.glob("table_[1-8].*"))) == 8 * 3
    papers_instances = set(list(KACEM_FRONTS)[:4])
    assert {row["instance"] for row in records(report / "table_4.csv")} == papers_instances
    assert "all valid" in run([*COMMAND, "verify", "outputs"], tmp_path)

    (tmp_path / "ray.py").write_text("raise SystemExit('Ray was imported')")
    (tmp_path / "matplotlib.py").write_text("raise SystemExit('matplotlib was imported')")
    assert "40 runs, 40 stored, 0 to run" in run(command, tmp_path)


def test_after_kill_9_and_ctrl_c_no_process_is_left_and_the_same_command_finishes(tmp_path):
    command = [*SWEEP, "seed=range(60)"]
    store = tmp_path / "outputs"

    def interrupt(when, how):
        wait_until(lambda: when(driver))
        processes = family(driver)
        assert stays_on_loopback(processes)
        how(driver.pid)
        wait_until(lambda: not any(map(is_alive, processes)), seconds=40)

    def kill(pid):
        os.kill(pid, signal.SIGKILL)

    def press_ctrl_c(pid):
        os.killpg(pid, signal.SIGINT)

    def has_started_ray(driver):
        return any(process.name() == "raylet" for process in family(driver))

    with start(command, tmp_path) as driver:
        interrupt(has_started_ray, kill)
    with start(command, tmp_path) as driver:
        interrupt(lambda _: run_files(store), kill)
    stored = len(run_files(store))
    with start(command, tmp_path) as driver:
        interrupt(lambda _: len(run_files(store)) > stored, press_ctrl_c)
        assert "Interrupted" in finish(driver, 130)

    truncated, *kept = run_files(store)
    truncated.write_bytes(truncated.read_bytes()[:900])
    written = [file.stat().st_mtime_ns for file in kept]
    printed = run(command, tmp_path)
    assert f"{truncated.name} is damaged" in printed
    assert f"{len(kept)} stored" in printed
    assert len(list(store.glob(f"damaged/{truncated.name}*"))) == 1
    assert [file.stat().st_mtime_ns for file in kept] == written
    assert stored_fronts(store / "runs") == undisturbed(range(60))


def test_two_sweeps_on_one_store_both_finish_and_a_run_has_a_cpu_for_each_worker(tmp_path):
    command = [*SWEEP, "algorithm._target_=tests.faults.Threaded"]
    drivers = [start([*command, f"seed=range({seeds})"], tmp_path) for seeds in ("0,20", "10,30")]
    for driver in drivers:
        finish(driver)
    assert stored_fronts(tmp_path / "outputs/runs") == undisturbed(range(30))
    seeds = [
        [int(row["seed"]) for row in records(file)]
        for file in tmp_path.glob("outputs/reports/*/runs.csv")
    ]
    assert sorted(seeds) == [list(range(20)), list(range(10, 30))]


def test_a_dead_worker_is_retried_and_runs_that_keep_failing_are_all_listed(tmp_path):
    faulty = "algorithm._target_=tests.faults.Faulty", f"+algorithm.folder={tmp_path}"
    sweep = "seed=range(7)", *faulty
    # Neither the crash nor the invalid result adds a traceback.
    printed = run([*SWEEP, *sweep], tmp_path, code=1, tracebacks=1)
    assert "seed 2: WorkerCrashedError: its process died" in printed
    assert "seed 3: RuntimeError: fault of seed 3" in printed
    assert "fault of seed 4" in printed
    assert "seed 5: schedule 0 has the makespan" in printed
    assert "raylet" not in printed
    store = tmp_path / "outputs"
    (record,) = Store(str(store)).sweeps()
    logs = {file.stem: file.read_text() for file in store.glob("logs/*")}
    assert {entry.seed for entry in record.entries if entry.run_id in logs} == {2, 3, 4}
    assert logs[record.entries[2].run_id].startswith("last words\n")
    (report,) = (store / "reports").iterdir()
    assert "partial: it lacks 4 of 7 runs" in (report / "index.html").read_text()
    assert stored_fronts(store / "runs") == undisturbed([0, 1, 6])

    (tmp_path / "mended").touch()
    assert "3 stored, 4 to run" in run([*ON_ONE_WORKER, *sweep], tmp_path)
    assert "partial" not in (report / "index.html").read_text()
    assert not list(report.glob("missing.*"))


def test_a_hung_run_is_cancelled_each_fault_is_shown_once_and_what_runs_say_is_kept(tmp_path):
    limits = (
        "stop.seconds=0.2",
        "ray.cancel_after=16",
        "instance=kacem_4x5",
        "figures=false",
        "ray.num_cpus=2",
    )
    command = [*PIPELINE, "-m", "algorithm=tests.faults.Unruly", "seed=range(6)", *limits]
    printed = run(command, tmp_path, code=1, tracebacks=2)
    assert "on kacem_4x5, seed 2 is still running after" in printed
    assert "its other seeds took" in printed
    assert "seed 2: it was cancelled after 16 s, with a limit of 0.2 s" in printed
    assert printed.count("It did not end") == 1
    assert re.search(r'cancelled in:\n.*faults.py", line \d+ in run', printed)
    assert "seed 3: KeyError: 'one fault'" in printed
    assert "ZeroDivisionError: another (and 1 more)" in printed
    assert "timing.py" not in printed
    assert "printed by" not in printed
    assert "raylet" not in printed

    store = tmp_path / "outputs"
    (sweep,) = Store(str(store)).sweeps()
    logs = [(store / f"logs/{entry.run_id}.txt").read_text() for entry in sweep.entries]
    assert logs[1] == "printed by 1\nINFO:mine:logged by 1\nwritten\n"
    assert logs[2].startswith("printed by 2")
    assert "KeyError: 'one fault'" in logs[3]
    finished = records(store / "reports" / sweep.name / "runs.csv")
    assert [(row["seed"], row["overran"]) for row in finished] == [("0", "false"), ("1", "false")]


def test_a_run_that_the_memory_monitor_kills_ends_as_a_failure_that_names_memory(tmp_path):
    always_low = {"RAY_memory_usage_threshold": "0.001", "RAY_memory_monitor_refresh_ms": "50"}
    command = [*PIPELINE, "instance=kacem_8x8", "stop.seconds=60", "ray.num_cpus=1"]
    printed = run(command, tmp_path, code=1, **always_low)
    assert "seed 0: out of memory" in printed


@pytest.mark.skipif(not shutil.which("taskset"), reason="this needs taskset")
def test_cores_are_counted_by_affinity_and_a_run_gets_no_more_than_there_are(tmp_path):
    one_core = ["taskset", "--cpu-list", min(os.sched_getaffinity(0))]
    exact = "algorithm=exact", "algorithm.workers=2", "instance=kacem_4x5", "figures=false"
    printed = run([*one_core, *PIPELINE, *exact], tmp_path)
    assert "has 2 workers, but no node has more than 1 CPUs" in printed


def test_a_private_ray_of_an_unchecked_version_is_not_started(tmp_path):
    info = tmp_path / "ray-2.99.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: ray\nVersion: 2.99.0\n")
    (tmp_path / "ray.py").write_text("raise SystemExit('Ray was imported')")
    assert "but this is Ray 2.99.0. Join a cluster" in run(SWEEP, tmp_path, code=2)


@pytest.mark.parametrize(
    ("mount", "cause"), [("size=32k", "No space left"), ("ro", "Read-only file system")]
)
def test_a_full_or_read_only_disk_is_a_clear_error(tmp_path, mount, cause):
    script = f'mkdir -p disk && mount -t tmpfs -o {mount} none disk && "$@"'
    on_disk = ["unshare", "-rm", "sh", "-c", script, "-"]
    can_mount = shutil.which("unshare") and start([*on_disk, "true"], tmp_path).wait() == 0
    if not can_mount:
        pytest.skip("this needs a private mount namespace")
    printed = run([*on_disk, *ON_ONE_WORKER, "seed=range(9)", "store=disk"], tmp_path, code=2)
    assert "cannot write disk/" in printed
    assert cause in printed
