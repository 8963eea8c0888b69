import shutil
import subprocess
import sys

from tests.commands import ROOT, environment


def test_setup_says_why_a_python_does_not_serve(tmp_path):
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    for name in ("pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    pretend = (
        "import platform, sys; sys.version_info = (3, 15); "
        "platform.python_version = lambda: '3.15.0'"
    )
    python = tmp_path / "python"
    python.write_text(f'#!/bin/sh\nexec {sys.executable} -c "{pretend}\n$2"')
    python.chmod(0o755)
    variables = environment(PYTHON=str(python))
    done = subprocess.run(
        ["bash", "scripts/setup.sh"], cwd=tmp_path, env=variables, capture_output=True, text=True
    )
    assert done.returncode == 2
    assert "it is Python 3.15.0" in done.stderr
    assert not (tmp_path / ".venv").exists()
