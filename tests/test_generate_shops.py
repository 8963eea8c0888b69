"""The docs' figures were measured on these shops, so a change to them needs new measurements."""

import pytest

from dipso_core import read
from scripts.generate_shops import write_all

DIGESTS = {
    "waits_300": "2390f41ed8fcee74",
    "changeovers_300": "750d0ccdc6830b3b",
    "shifts_300": "382158b944abdebe",
    "no_pausing_300": "13447640d8752f5a",
    "factory_5000": "815954715bda6a1f",
    "plain_5000": "9d5a62cd79a02e79",
    "workers_300": "3fbd5b9e23e84c29",
    "assemblies_300": "e5fceb9cd303e153",
    "staffed_300": "972ca30f79413aa0",
    "staffed_3000": "dc7490e400474154",
    "upset_300": "4e28a03e5f652799",
    "upset_staffed_300": "1a9784d37129ee84",
}


@pytest.mark.slow
def test_the_files_read_as_the_shops_that_were_measured(tmp_path):
    shops = map(read, write_all(tmp_path / "generated"))
    assert {shop.name: shop.digest for shop in shops} == DIGESTS
