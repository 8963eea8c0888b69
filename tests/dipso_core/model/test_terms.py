import json
from fractions import Fraction

import numpy as np
import pytest

from dipso_core import Instance, InstanceError, read
from tests.shops import real_shop

JOBS = [[{0: 2}, {0: 1, 1: 3}], [{1: 4}]]
SWAP = [[0, 1], [2, 0]]


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"release": [1]}, "release has 1 entries, but needs 2: one for each job"),
        ({"release": 5}, "release must be a list with an entry for each job"),
        ({"release": [0, -1]}, r"release\[1\] \(job J2\) has a negative time"),
        ({"due": [1, "Friday"]}, r"due\[1\] \(job J2\) has 'Friday' in place of a time"),
        ({"weight": [-2, 1]}, r"weight\[0\] \(job J1\) has a negative weight"),
        ({"wait": [[1], [0]]}, r"wait\[0\] \(job J1\) has 1 entries, but needs 2"),
        ({"family": [[0, 1.5], [0]]}, r"family\[0\]\[1\] \(operation 2 of job J1\) has 1.5"),
        ({"changeover": [SWAP]}, "changeover has 1 entries, but needs 2: one for each machine"),
        (
            {"changeover": [None, [[0]]]},
            r"changeover\[1\] \(machine M2\) has 1 entries, but needs 2: one for each job",
        ),
        ({"changeover": [SWAP, [[0, 1], [2]]]}, r"row 1 of changeover\[1\]"),
        ({"changeover": [SWAP, None], "family": [[0, 2], [1]]}, "needs 3: one for each family"),
        ({"changeover": [[[0, -1], [0, 0]], None]}, r"row 0 of changeover\[0\] .* negative time"),
        (
            {"changeover": [SWAP, None], "family": [[0, 10**9], [1]]},
            "changeover times are past the size limit",
        ),
        ({"changeover": [SWAP, None], "set_up_for": [2, None]}, "set_up_for of M1 is family 2"),
        (
            {"closed": [[], [[1, 5], [4, 6]]]},
            r"closed\[1\] \(machine M2\) has \[1, 5\] and \[4, 6\], which overlap",
        ),
        ({"closed": [[[7, 9], [1, 2]], []]}, "which are not sorted"),
        ({"closed": [[[3, 3]], []]}, r"period 0 of closed\[0\] .* does not end after it begins"),
        ({"closed": [[1, 5], []]}, r"period 0 of closed\[0\] .* must be a list"),
        ({"closed": [[[0, 1]] * 1_000_001, []]}, "closed periods are past the size limit"),
        ({"pausing": "no"}, "pausing must be true or false"),
        (
            {"cost": [[{1: 5}, None], [None]]},
            r"cost\[0\]\[0\] .* names machine 1, which cannot run it",
        ),
        ({"objectives": ["tardiness"]}, "no job has a due date"),
        ({"objectives": ["flowtime"]}, "did you mean flow_time"),
        ({"objectives": ["cost", "cost"]}, "cost twice"),
        ({"objectives": []}, "one, two or three"),
        ({"weight": [10**16, 1], "objectives": ["flow_time"]}, "too large"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_wrong_terms_are_refused_with_their_place(terms, message):
    with pytest.raises(InstanceError, match=message):
        Instance(JOBS, **terms)


def test_two_families_that_take_no_time_between_changeovers_are_refused():
    with pytest.raises(InstanceError, match="families 0 and 1 both take no time"):
        Instance([[{0: 0}], [{0: 0}]], changeover=[SWAP])


def test_terms_at_their_defaults_leave_a_shops_text_as_the_first_release_wrote_it():
    neutral = {
        "release": [0, 0],
        "due": [None] * 2,
        "weight": [1, 1],
        "changeover": [None] * 2,
        "closed": [[], []],
    }
    shop = Instance(
        JOBS,
        **neutral,
        wait=[[0, 0], [0]],
        family=[[0, 0], [1]],
        objectives=Instance(JOBS).objectives,
    )
    assert shop == Instance(JOBS) and shop.digest == Instance(JOBS).digest
    assert list(json.loads(shop.to_json())) == [
        "jobs",
        "machines",
        "name",
        "job_names",
        "machine_names",
        "operation_names",
    ]


@pytest.mark.filterwarnings("ignore::dipso_core.InstanceWarning")
@pytest.mark.parametrize("seed", range(30))
def test_keywords_a_file_and_the_stored_text_give_one_shop(seed, tmp_path):
    (path := tmp_path / "shop.json").write_text(json.dumps(keys := real_shop(seed)))
    thirds = Instance(**keys).rescaled(*[lambda number: Fraction(number, 3)] * 3)
    assert (
        read(path).digest == Instance(**keys).digest
        and Instance.from_json(thirds.to_json()) == thirds
    )
    assert read(path, objectives=["flow_time"]) == read(path).with_objectives("flow_time")


def test_arrays_serve_as_terms():
    lists = {
        "due": [3, 4.5],
        "changeover": [SWAP] * 2,
        "closed": [[[1, 2]]] * 2,
        "set_up_for": [0, 1],
    }
    assert Instance(JOBS, **{key: np.array(value) for key, value in lists.items()}) == Instance(
        JOBS, **lists
    )
