"""The CSV files of published and proven results that come with the package."""

import csv
from pathlib import Path

DATA = Path(__file__).parent / "data"


def bundled_rows(file_name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((DATA / file_name).read_text().splitlines()))
