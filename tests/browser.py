import os
import shutil

import pytest

BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
OFFLINE = [
    "--host-resolver-rules=MAP * ~NOTFOUND",
    *(
        f"--disable-{feature}"
        for feature in ["gpu", "quic", "background-networking", "component-update", "sync"]
    ),
]


def need(program, name):
    if not program:
        assert not os.environ.get("CI"), f"{name} is missing"
        pytest.skip(f"this needs {name}")
    return program
