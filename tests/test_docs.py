"""The docs' examples, and the site that is built from them."""

import re
import sys
from importlib import import_module

import pytest

from tests.commands import ROOT, run

# A script, style sheet, font or picture whose address names a host.
LOADS_FROM_A_HOST = re.compile(
    r"""(\bsrc=|<link\b[^>]*\bhref=|\burl\(|@import\s+)["']?(https?:)?//"""
)
PUBLIC_MODULES = [
    "dipso_core",
    "dipso_core.planning",
    "dipso_core.plots",
    "dipso_core.pymoo",
    "pipeline",
]


def python_examples(page):
    return "".join(re.findall(r"(?s)```python\n(.*?)```", page.read_text("utf-8")))


@pytest.mark.parametrize("page", ["model.md", "own-algorithm.md", "shops.md", "solving.md"])
def test_the_examples_run_and_their_assertions_hold(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = python_examples(ROOT / "docs" / page)
    assert "assert " in examples
    exec(examples, {"__name__": __name__})


def test_the_readmes_example_prints_a_front(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec(python_examples(ROOT / "README.md"), {})
    assert capsys.readouterr().out.startswith("[[")


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    pages = [page.name for page in (ROOT / "docs").glob("*.md")]
    assert [name for name in pages if f"](docs/{name}) |" not in readme] == []


@pytest.mark.slow
def test_the_site_has_every_public_name_and_loads_nothing_from_other_hosts(tmp_path):
    run([sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path], ROOT)
    for path in [*tmp_path.rglob("*.html"), *tmp_path.rglob("*.css")]:
        assert not LOADS_FROM_A_HOST.search(path.read_text("utf-8")), path.name
    reference = (tmp_path / "reference.html").read_text("utf-8")
    documented = set(re.findall(r'<h[23] id="[\w.]+\.(\w+)"', reference))
    for module in PUBLIC_MODULES:
        assert set(getattr(import_module(module), "__all__", [])) <= documented
