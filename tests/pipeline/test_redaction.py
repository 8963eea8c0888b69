import json
from contextlib import suppress

import pytest

from pipeline.cli import main as dipso
from pipeline.cli.sweep import main
from pipeline.redaction import without_secrets

SAS = "abfs://box@account.dfs.core.windows.net/study?sv=2024&sig=t0ps3cr3t%2Bkey"


@pytest.mark.parametrize(
    ("uri", "shown"),
    [
        (SAS, "abfs://box@account.dfs.core.windows.net/study?sv=REDACTED&sig=REDACTED"),
        (
            "s3://id:with/slash@bucket/a?region=eu&session_token=x",
            "s3://bucket/a?region=eu&session_token=REDACTED",
        ),
        ("abfs://:password@host/box", "abfs://host/box"),
        ("hdfs://host:8020/me@home", "hdfs://host:8020/me@home"),
    ],
)
def test_only_the_secrets_go(uri, shown):
    assert without_secrets(f"'store={uri}' seed=1") == f"'store={shown}' seed=1"


@pytest.mark.parametrize(
    "arguments", ["--cfg", "--dry-run", "store={},b", "--stor={}", "stor={}", "ray.num_cpus='{}'"]
)
def test_no_message_shows_a_token(arguments, capsys):
    uri = SAS.replace("abfs", "unknown")
    with suppress(SystemExit):
        main([f"store={uri}", arguments.format(uri)])
    printed = "".join(capsys.readouterr())
    assert printed
    assert "t0ps3cr3t" not in printed


def test_no_stored_file_holds_a_token_and_no_report_shows_that_of_an_older_record(fill, tmp_path):
    overrides = (
        f"store=file://{tmp_path}?sig=t0ps3cr3t",
        "instance=kacem_4x5",
        "stop.iterations=1",
        "figures=false",
    )
    fill(*overrides)
    assert main(list(overrides)) == 0
    assert not any(b"t0ps3cr3t" in file.read_bytes() for file in tmp_path.rglob("*.*"))
    (record,) = tmp_path.glob("sweeps/*.json")
    record.write_text(json.dumps(json.loads(record.read_text()) | {"command": SAS}))
    assert dipso(["report", str(tmp_path), "--no-figures"]) == 0
    page = next(tmp_path.glob("reports/*/index.html")).read_text()
    assert "account.dfs" in page
    assert "t0ps3cr3t" not in page
