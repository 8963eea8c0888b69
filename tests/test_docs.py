import re

import pytest

from tests.commands import ROOT


@pytest.mark.parametrize("page", ["own-algorithm.md", "planning.md", "shops.md", "solving.md"])
def test_the_examples_run_and_their_assertions_hold(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = "".join(
        re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"))
    )
    assert "assert " in examples
    exec(examples, {"__name__": __name__})
