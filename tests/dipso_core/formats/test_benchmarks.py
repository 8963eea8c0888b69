"""The layouts of public benchmarks."""

import json
import random
from itertools import chain, pairwise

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
WORKERS = "2 2 3\n2  2 1 2 1 14 3 15 2 1 2 16  1 2 1 3 17\n1  1 2 2 1 18 2 19\n"
EITHER = "1 4 3\n2 1 1 1 3 4 1 2 1 3 9\n"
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
        ("3 3 1\n0 1\n1 2\n2 1\n1 0 1\n1 0 1\n1 0 1\n", "cycle, through 1 and 2$"),
        ("2 1 1\n0 2\n1 0 1\n1 0 1\n", "names operation 2, which is not listed"),
        (WORKERS.replace("3 15", "4 15"), "line 2 names worker 4 of 3"),
        (WORKERS.replace("3 15", "0 15"), "line 2 has '0' in place of a worker"),
        (WORKERS.replace("3 15", "1 15"), "line 2 names worker 1 twice for machine 1"),
        (WORKERS.removesuffix(" 2 19\n"), "line 3 ends inside an operation"),
        (WORKERS.replace("2 2 3", "3 2 3", 1), "3 jobs declared; 2 found"),
        (WORKERS.replace("2 2 3", "2 2 9999", 1), "9,999 workers and tools are past"),
        (EITHER, "with workers and without.*--format fjsplib.*--format fjssp-w"),
    ],
)
def test_what_is_outside_the_model_or_doubtful_is_refused_as_that(load, text, message):
    with pytest.raises(InstanceError, match=message):
        load("a.txt", text)


def ways(shop):
    """Each operation's times, by the names of machine and worker."""
    return [
        {
            (shop.machine_names[option.machine], shop.resource_names[worker]): option.time
            for option in operation.options
            for ((worker,), _) in option.needs
        }
        for operation in shop.values.operations
    ]


@pytest.mark.parametrize("name", ["a.fjs", "a.txt"])
@pytest.mark.parametrize("text", [WORKERS, WORKERS.replace("  ", "\n")])
def test_each_pair_of_a_machine_and_a_worker_is_an_option(load, name, text):
    shop = load(name, text)
    assert shop.job_of == (0, 0, 1)
    assert ways(shop) == [
        {("M1", "W1"): 14, ("M1", "W3"): 15, ("M2", "W2"): 16},
        {("M2", "W3"): 17},
        {("M2", "W1"): 18, ("M2", "W2"): 19},
    ]


def test_the_format_settles_a_text_that_reads_with_workers_and_without(load):
    assert ways(load("a.fjs", EITHER, format="fjssp-w")) == [{("M1", "W3"): 4}, {("M2", "W3"): 9}]
    plain = Instance([[{0: 1}, {3: 1, 1: 1, 2: 9}]])
    assert load("a.fjs", EITHER, format="fjsplib").jobs == plain.jobs
    with pytest.raises(InstanceError, match="line 1 should have the numbers of jobs, machines"):
        load("a.fjs", "1 1\n1 1 1 1 1 5\n", format="fjssp-w")


def graph_text(count, arcs):
    """Each operation takes as long as its number says, plus one."""
    lines = [f"{count} {len(arcs)} 1", *(f"{first} {second}" for first, second in arcs)]
    return "\n".join([*lines, *(f"1 0 {number + 1}" for number in range(count))])


def graph_json(count, arcs):
    operations = [{"operation": k, "machine": 0, "duration": k + 1} for k in range(count)]
    precedences = [{"before": first, "after": second} for first, second in arcs]
    return json.dumps({"operations": operations, "precedences": precedences})


def closure(arcs):
    arcs = set(arcs)
    while longer := {(a, d) for a, b in arcs for c, d in arcs if b == c} - arcs:
        arcs |= longer
    return arcs


@pytest.mark.parametrize("written", [graph_text, graph_json])
def test_jobs_and_after_keep_exactly_the_precedences_of_any_graph(load, written):
    rng = random.Random(1)
    for _ in range(40):
        order = rng.sample(range(9), 9)
        pairs = [sorted(rng.sample(range(9), 2)) for _ in range(rng.randint(1, 14))]
        arcs = [(order[first], order[second]) for first, second in pairs]
        shop = load("a.txt", written(9, arcs))
        numbers = [[time - 1 for ((_, time),) in job] for job in shop.jobs]
        kept = [pair for job in numbers for pair in pairwise(job)]
        all_afters = shop.after or [[()] * len(job) for job in numbers]
        for job, afters in zip(numbers, all_afters, strict=True):
            for number, after in zip(job, afters, strict=True):
                kept += [(numbers[other][step], number) for other, step in after]
        assert sorted(chain(*numbers)) == list(range(9))
        assert closure(kept) == closure(arcs)


def test_an_assembly_continues_its_longest_part_and_keeps_the_numbers_of_the_file(load):
    shop = load("a.txt", graph_text(5, [(0, 3), (1, 2), (2, 3), (3, 4)]))
    assert shop.job_of == (0, 1, 1, 1, 1)
    assert shop.operation_names == ("0", "1", "2", "3", "4")
    assert shop.after == (((),), ((), (), ((0, 0),), ()))
