"""The layouts of public benchmarks."""

import json

import pytest

from dipso_core import Instance, InstanceError

SHOP = Instance([[{0: 14}, {1: 22}], [{1: 31}, {0: 9}], [{0: 12}, {1: 18}]]).jobs
FLOW = Instance([[{0: 14}, {1: 22}], [{0: 31}, {1: 9}], [{0: 12}, {1: 18}]]).jobs
PAIRS = "0 14 1 22\n1 31 0 9\n0 12 1 18\n"
TIMES = "14 22\n31 9\n12 18\n"
MACHINES = "1 2\n2 1\n1 2\n"
TAILLARD = (
    "Nb of jobs, Nb of Machines, Time seed\n3 2 840612802 398197754 60 55\n"
    f"Times\n{TIMES}Machines\n{MACHINES}"
)
ENTRIES = [
    {"job": j, "operation": i, "machine": k, "duration": time}
    for j, job in enumerate(SHOP)
    for i, ((k, time),) in enumerate(job)
]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (PAIRS, {}),
        (f"3 2\n{TIMES}{MACHINES}", {}),
        (f"3 2\n{MACHINES}{TIMES}", {}),
        ("3 2\n" + PAIRS.replace("\n", " -1 -1\n"), {}),
        (TAILLARD, {}),
        (TAILLARD.replace("14", "1") + TAILLARD, {"instance": "2"}),
        (
            f"instance a\n1 1\n0 1\n+++\ninstance b\n+++\nA 3x2 shop\n3 2\n{PAIRS}+++ EOF +++\n",
            {"instance": "b"},
        ),
        ("6 3 2\n0 1\n2 3\n4 5\n1 0 14\n1 1 22\n1 1 31\n1 0 9\n1 0 12\n1 1 18\n", {}),
        (json.dumps({"instance": "x", "jobs": 3, "machines": 2, "data": ENTRIES[::-1]}), {}),
        ("３ ２\n" + PAIRS, {}),
    ],
)
def test_layouts_of_one_job_shop(load, text, options):
    assert load("a.txt", text, **options).jobs == SHOP


def test_flow_shops(load, warned):
    by_machine = "14 31 12\n22 9 18\n"
    titled = f"number of jobs\n3 2 873654221 90 80\nprocessing times :\n{by_machine}"
    assert load("a.txt", titled).jobs == FLOW
    assert "overtake" in warned()
    assert load("a.txt", f"3 2\n{TIMES}", format="flowshop").jobs == FLOW
    assert load("a.txt", f"3 2\n{by_machine}", format="flowshop").jobs == FLOW


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TAILLARD.replace("Times", "processing times :"), "open shops.*outside the model"),
        (f"3 2\n{TIMES}", "--format flowshop"),
        (TAILLARD * 2, "instances '1' and '2'.*--instance 1"),
        ("1 3\n1 2 3\n2 3 1\n", "either block may be the machines"),
        ("3 2\n" + PAIRS.replace("1 31", "0 31"), "line 3 does not visit each machine once"),
        ("3 2 1\n0 1\n0 2\n1 0 1\n1 0 1\n1 0 1\n", "both follow 0.*outside the model"),
        ("2 2 1\n0 1\n1 0\n1 0 1\n1 0 1\n", "cycle"),
    ],
)
def test_what_is_outside_the_model_or_doubtful_is_refused_as_that(load, text, message):
    with pytest.raises(InstanceError, match=message):
        load("a.txt", text)
