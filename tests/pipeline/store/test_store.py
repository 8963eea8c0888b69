import json
import os
import shutil

import numpy as np
import pyarrow.parquet as pq
import pytest
from pyarrow import fs

from dipso_core import DIPSO, Instance, Schedule, Stop, read, solve
from pipeline.cli import main as dipso
from pipeline.cli.sweep import main
from pipeline.store.store import Store
from tests import plain_shop
from tests.commands import PIPELINE, ROOT, records, run, run_files, stored_fronts
from tests.shops import KACEM_FRONTS, SMALL_SHOPS, STAFFED_SHOPS, points

SMALL = "instance=kacem_4x5", "stop.iterations=3", "figures=false"


def released_store(name, tmp_path):
    """Copy a store that an earlier release made."""
    return shutil.copytree(ROOT / "tests/pipeline/store" / name, tmp_path / "store")


def test_a_run_file_holds_names_exact_times_and_history(fill, tmp_path):
    shop = tmp_path / "week.csv"
    shop.write_text("job,operation,Saw,Drill\nDoor,1,0.1,\nDoor,2,0.2,9\n")
    fill(f"instance.path={shop}", "stop.iterations=3", f"store={tmp_path}/store")
    (row,) = pq.read_table(tmp_path / "store/runs").to_pylist()
    assert row["instance"] == "week"
    assert row["job_names"] == ["Door"]
    assert row["machine_names"] == ["Saw", "Drill"]
    assert row["makespan"] == 0.3
    assert (row["machine"], row["start"], row["end"]) == ([0, 0], [0, 0.1], [0.1, 0.3])
    assert json.loads(row["parameters"]) == vars(DIPSO())
    assert Instance.from_json(row["instance_json"]) == read(shop)
    assert [sample["iteration"] for sample in row["samples"]] == [0, 1, 2, 3]


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-1], lambda data: data[:40] + b"x" + data[41:]]
)
def test_a_damaged_file_is_never_read_as_a_run(fill, tmp_path, damage):
    fill(*SMALL, f"store={tmp_path}")
    (file,) = run_files(tmp_path)
    damaged = damage(file.read_bytes())
    file.write_bytes(damaged)
    assert Store(str(tmp_path)).runs(set_aside=True) == {}
    assert [path.read_bytes() for path in tmp_path.glob("damaged/*")] == [damaged]


def test_a_newer_format_is_refused_by_name_and_left_alone(fill, tmp_path, capsys):
    fill(*SMALL, f"store={tmp_path}")
    (file,) = run_files(tmp_path)
    table = pq.read_table(file).drop_columns("format_version")
    pq.write_table(table.append_column("format_version", [[99] * len(table)]), file)
    assert main([*SMALL, f"store={tmp_path}"]) == 2
    assert f"{file.name} has store format 99" in capsys.readouterr().err
    assert file.exists()
    (tmp_path / "store.json").write_text('{"format_version": 5}')
    assert dipso(["report", str(tmp_path)]) == 2
    assert "store.json has store format 5" in capsys.readouterr().err


def test_a_store_of_format_1_opens_whole(tmp_path, capsys):
    store = released_store("format_1", tmp_path)
    assert dipso(["verify", str(store)]) == dipso(["report", str(store), "--no-figures"]) == 0
    fronts = records(next(store.glob("reports/*/fronts.csv")))
    found = [
        tuple(int(row[name]) for name in ("makespan", "total_workload", "max_workload"))
        for row in fronts
    ]
    by_dipso = [(11, 32, 10), (12, 32, 8), (13, 33, 7)]
    by_exact = KACEM_FRONTS["kacem_4x5"]
    assert found == [*by_dipso, *by_exact]


def test_a_store_of_format_2_opens_whole(tmp_path):
    store = released_store("format_2", tmp_path)
    assert dipso(["verify", str(store)]) == dipso(["report", str(store), "--no-figures"]) == 0
    rows = records(next(store.glob("reports/*/fronts.csv")))
    front = [(row["tardiness"], row["makespan"]) for row in rows if row["method"] == "exact"]
    assert front == [("12", "35"), ("13", "33"), ("14", "32"), ("18", "30")]


def test_a_store_of_format_3_opens_whole(tmp_path):
    store = released_store("format_3", tmp_path)
    assert dipso(["verify", str(store)]) == dipso(["report", str(store), "--no-figures"]) == 0
    rows = records(next(store.glob("reports/*/fronts.csv")))
    exact = [row for row in rows if row["method"] == "exact"]
    assert [(row["late_jobs"], row["makespan"]) for row in exact] == [("4", "40")]


def test_a_store_of_format_4_opens_whole(tmp_path):
    store = released_store("format_4", tmp_path)
    assert dipso(["verify", str(store)]) == dipso(["report", str(store), "--no-figures"]) == 0
    rows = records(next(store.glob("reports/*/fronts.csv")))
    front = [(row["tardiness"], row["moved"]) for row in rows if row["method"] == "exact"]
    assert front == [("6", "2"), ("8", "1"), ("12", "0")]


def test_a_folder_of_all_formats_is_one_table_with_the_moves(fill, tmp_path):
    for number in (1, 2, 3):
        runs = ROOT / f"tests/pipeline/store/format_{number}/runs"
        shutil.copytree(runs, tmp_path / "runs", dirs_exist_ok=True)
    path = STAFFED_SHOPS / "previous.json"
    sweep = "algorithm=exact", f"instance.path={path}", "instance.objectives=[tardiness]"
    fill(*sweep, f"store={tmp_path}")
    rows = pq.read_table(tmp_path / "runs").to_pylist()
    moves = {(row["format_version"], row["moved"]) for row in rows}
    assert moves == {(1, None), (2, None), (3, None), (4, 2)}
    assert [row["late_jobs"] for row in rows if row["format_version"] == 3] == [4]
    assert len(Store(str(tmp_path)).runs()) == 6


def test_a_store_of_format_2_resumes_and_takes_runs_with_resources(fill, tmp_path, capsys):
    store = released_store("format_2", tmp_path)
    old = {file: file.read_bytes() for file in run_files(store)}
    sweep = "algorithm=exact", f"instance.path={SMALL_SHOPS}/pausing.json", "stop.iterations=40"
    objectives = "instance.objectives=[tardiness,makespan]"
    assert main([*sweep, objectives, f"store={store}", "--dry-run"]) == 0
    assert "1 stored, 0 to run" in capsys.readouterr().out

    path = STAFFED_SHOPS / "everything.json"
    sweep = "algorithm=exact", f"instance.path={path}", "instance.objectives=[late_jobs,makespan]"
    fill(*sweep, f"store={store}")
    rows = pq.read_table(store / "runs").to_pylist()
    assert {row["format_version"] for row in rows if row["resources"] is None} == {2}
    new = [row for row in rows if row["format_version"] == 4]
    assert new[0]["discoveries"][-1]["late_jobs"] in [row["late_jobs"] for row in new]
    for row in new:
        times = (np.array(row[name], int) for name in ("machine", "start", "end", "resources"))
        scores = plain_shop.scores(json.loads(path.read_text()), Schedule(*times))
        assert scores == {name: row[name] for name in scores}
        assert row["resource_names"] == list(read(path).resource_names)
    assert all(file.read_bytes() == data for file, data in old.items())
    assert dipso(["verify", str(store)]) == 0


def test_runs_of_both_formats_are_one_table_and_the_old_files_stay_as_they_are(fill, tmp_path):
    store = released_store("format_1", tmp_path)
    old = {file: file.read_bytes() for file in run_files(store)}
    assert dipso(["report", str(store), "--no-figures"]) == 0
    assert "1" in (store / "store.json").read_text()
    fill(*SMALL, "seed=1,2,3", f"store={store}")
    assert set(pq.read_table(store / "runs")["format_version"].to_pylist()) == {1, 4}
    fill(
        "algorithm=exact",
        f"instance.path={SMALL_SHOPS}/dates.json",
        "instance.objectives=[tardiness]",
        f"store={store}",
    )
    rows = pq.read_table(store / "runs").to_pylist()
    assert [row["tardiness"] for row in rows if row["objectives"] == ["tardiness"]] == [4]
    assert {row["tardiness"] for row in rows if row["format_version"] == 1} == {None}
    assert rows[0]["discoveries"][-1]["tardiness"] == 4
    assert "4" in (store / "store.json").read_text()
    assert all(file.read_bytes() == data for file, data in old.items())
    assert dipso(["verify", str(store)]) == 0


def test_a_false_proof_of_format_1_is_neither_trusted_nor_reused_but_a_sound_one_is(
    fill, tmp_path, capsys
):
    store = released_store("false_proof", tmp_path)
    assert dipso(["report", str(store), "--no-figures"]) == 0
    rows = records(next(store.glob("reports/*/summary.csv")))
    assert {row["instance"]: (row["reference"], row["proven_runs"]) for row in rows} == {
        "rates": ("pooled", "0"),
        "whole": ("proven", "1"),
    }
    sweep = "algorithm=exact", f"instance.path={store}/shops/*", f"store={store}"
    assert main([*sweep, "--dry-run"]) == 0
    assert "2 runs, 1 stored, 1 to run" in capsys.readouterr().out
    runs = Store(str(store)).runs(fill(*sweep).specs)
    assert [run.proven for run in runs.values()] == [True, True]


@pytest.mark.parametrize("left", [b"", bytes(21)])
def test_a_marker_that_a_power_cut_emptied_is_written_again(report, tmp_path, left):
    report(tmp_path, *SMALL)
    whole = (tmp_path / "store.json").read_bytes()
    (tmp_path / "store.json").write_bytes(left)
    report(tmp_path, *SMALL)
    assert (tmp_path / "store.json").read_bytes() == whole


def test_a_file_is_on_the_disk_before_it_gets_its_name(tmp_path, monkeypatch):
    synced = []

    def record_size_and_whether_named(file):
        synced.append((os.fstat(file).st_size, (tmp_path / "a").exists()))

    monkeypatch.setattr(os, "fsync", record_size_and_whether_named)
    Store(str(tmp_path)).write("a", b"12345")
    assert synced[-1] == (5, False)
    assert (tmp_path / "a").exists()


@pytest.fixture
def s3_endpoint(monkeypatch):
    from moto.server import ThreadedMotoServer  # only here, as it is slow to import

    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    yield "{}:{}".format(*server.get_host_and_port())
    server.stop()


def make_bucket(endpoint):
    """Return the S3 filesystem with a new bucket, and the query by which a URI reaches it."""
    settings = {"endpoint_override": endpoint, "scheme": "http", "region": "us-east-1"}
    login = {"access_key": "key", "secret_key": "hidden"}
    s3 = fs.S3FileSystem(allow_bucket_creation=True, **login, **settings)
    s3.create_dir("bucket")
    return s3, "&".join(f"{key}={value}" for key, value in settings.items())


@pytest.mark.slow
def test_a_sweep_resumes_from_s3_and_shows_the_password_nowhere(s3_endpoint, fill, tmp_path):
    s3, query = make_bucket(s3_endpoint)
    uri = f"s3://key:hidden@bucket/study?{query}"
    sweep = "seed=0,1", *SMALL, f"store={uri}"
    fill(*sweep)
    printed = run([*PIPELINE, "-m", *sweep], tmp_path)
    assert "2 stored, 0 to run" in printed
    assert "hidden" not in printed
    shop = read("kacem_4x5")
    expected = {
        ("dipso", "kacem_4x5", seed): points(solve(shop, DIPSO(), seed, Stop(3)).front)
        for seed in (0, 1)
    }
    assert stored_fronts("bucket/study/runs", s3) == expected
    everything = s3.get_file_info(fs.FileSelector("bucket", recursive=True))
    files = [info.path for info in everything if info.is_file]
    assert any(path.endswith("index.html") for path in files)
    assert not any(b"hidden" in s3.open_input_file(path).read() for path in files)


@pytest.mark.slow
def test_a_sweep_writes_to_s3_with_credentials_refreshed_in_the_real_home(s3_endpoint, tmp_path):
    s3, query = make_bucket(s3_endpoint)
    expired = {
        "Version": 1,
        "AccessKeyId": "key",
        "SecretAccessKey": "hidden",
        "Expiration": "2020-01-01T00:00:00Z",
    }
    (tmp_path / "keys.json").write_text(json.dumps(expired))
    (tmp_path / "login").write_text(f'echo "$HOME" >>{tmp_path}/homes; cat "$HOME/keys.json"')
    (tmp_path / ".aws").mkdir()
    (tmp_path / ".aws/config").write_text(f"[default]\ncredential_process = sh {tmp_path}/login\n")
    uri = f"s3://bucket/new?{query}"  # The mock keeps the runs of earlier tests.
    run([*PIPELINE, *SMALL, f"store={uri}", "ray.num_cpus=1"], tmp_path, HOME=str(tmp_path))
    front = points(solve(read("kacem_4x5"), DIPSO(), 0, Stop(3)).front)
    assert stored_fronts("bucket/new/runs", s3) == {("dipso", "kacem_4x5", 0): front}
    homes = (tmp_path / "homes").read_text().splitlines()
    assert len(homes) > 1
    assert set(homes) == {str(tmp_path)}
