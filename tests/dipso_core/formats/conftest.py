import warnings

import pytest

from dipso_core import read


@pytest.fixture
def load(tmp_path):
    """Give a function that saves a text under a name, and reads it as an instance."""

    def load(name, text, saved_as="utf-8", **options):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode(saved_as))
        return read(tmp_path / name, **options)

    return load


@pytest.fixture
def folder(tmp_path_factory):
    """Give a function that writes sheets as a folder of CSV files, with a start on Monday at 6."""

    def folder(**sheets):
        path = tmp_path_factory.mktemp("shop")
        settings = "setting,value\nstart,2027-01-04 06:00\nunit,minutes"
        for name, text in ({"settings": settings} | sheets).items():
            (path / f"{name}.csv").write_text(text + "\n", "utf-8")
        return path

    return folder


@pytest.fixture
def warned():
    """Give a function that returns all warnings so far, as one text."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        yield lambda: "\n".join(str(warning.message) for warning in caught)
