"""A planner's workers, tools, work centres, overtime and pins."""

import csv
import random
import shutil
from contextlib import suppress

import pytest

from dipso_core import Exact, InstanceError, read, solve
from dipso_core.formats.instance import reading_of
from dipso_core.formats.options import ReadOptions
from dipso_core.model.timetable import Timetable
from dipso_core.planning.example import FOLDER as EXAMPLE
from tests.workbooks import PLANS, as_xlsx, hints, workbook

RULES = PLANS / "rules"
EXPECTED = list(csv.reader((RULES / "expected.tsv").read_text().splitlines()[1:], delimiter="\t"))
ROUTING = "order,operation,machine,time"
WELDERS = "worker,skills\nW1,welding\nW2,welding\nW3,welding"
EARLY = "Mon-Fri 06:00-14:00"
LATE = "Mon-Fri 14:00-22:00"
NO_PAUSING = "setting,value\nstart,2027-01-04 06:00\nunit,minutes\npausing,no"


def crews(shop, operation=0):
    """Return an operation's time for each machine and crew, as in {"Saw W1": 60}."""
    times = {}
    for option in shop.values.operations[operation].options:
        for crew in option.needs.crews():
            names = sorted(shop.resource_names[resource] for resource in crew)
            way = " ".join([shop.machine_names[option.machine], *names])
            times[way] = min(option.time, times.get(way, option.time))
    return times


@pytest.mark.parametrize(("name", "makespan", "why"), EXPECTED, ids=[row[0] for row in EXPECTED])
def test_each_rule_gives_its_makespan(name, makespan, why, tmp_path, warned):
    shop = read(RULES / name, objectives=["makespan"])
    assert solve(shop, Exact()).front.tolist() == [[int(makespan)]], why
    twin = read(as_xlsx(RULES / name, tmp_path / f"{name}.xlsx"), objectives=["makespan"])
    assert twin == shop and not warned()


def test_the_notes_count_workers_tools_and_parts(warned):
    notes = reading_of(EXAMPLE, ReadOptions()).notes
    assert notes[:3] == [
        "3 parts to make for the orders; with no routing, and so taken as bought: 'Screw'",
        "5 workers, of whom none lists 'Hardener'",
        "3 tools",
    ]
    assert "workers: worker, skills, shifts, count" in notes and not warned()


@pytest.mark.parametrize(
    "workers",
    [
        'worker,skills\nW1,"Saw, Mill"\nW2,Mill',
        'worker,skills\nW1,"Saw\nMill"\nW2,Mill',
        "worker,Skill 1,Skill 2\nW1,Saw,Mill\nW2,Mill,",
        "Name,Machines\nW1,saw and MILL\nW2,Mill",
        "operator,skill\nW1,Saw\nW2,Mill\nw1,Mill",
        "worker,skills\nW1,all\nW2,Mill",
        "Workers\n\nworker,Saw,Mill\nW1,✓,yes\nW2,-,X",
        "employee,Saw,Mill\nW1,3,1\nW2,0,2",
    ],
)
def test_skills_as_planners_type_them(folder, workers, warned):
    shop = read(folder(routing=f"{ROUTING}\nA,1,Saw,5\nA,1,Mill,7", workers=workers))
    assert crews(shop) == {"Saw W1": 5, "Mill W1": 7, "Mill W2": 7} and not warned()


def test_a_matrix_may_be_headed_by_numbered_machines(folder):
    path = folder(routing=f"{ROUTING}\nA,1,Machine 1,5", workers="worker,Machine 1\nW1,x")
    assert crews(read(path)) == {"Machine 1 W1": 5}


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("W1 or W3,,,", {"Jig W1", "Jig W3"}),
        ('"W1, W3",2,,', {"Jig W1 W3"}),
        ("W1 + welding,,,", {"Jig W1 W2", "Jig W1 W3"}),
        ("welding,0,,", {"Jig"}),
        ("welding,,none,Die", {"Jig Die 1", "Jig Die 2"}),
        ('W1,,,"Die 2, Gauge"', {"Jig Die 2 Gauge W1"}),
        (",,,Gauge or Die 1", {"Jig Gauge", "Jig Die 1"}),
        (',,,"Drill 8,5"', {"Jig Drill 8,5"}),
        (",,,Clamp", {"Jig"}),
    ],
)
@pytest.mark.filterwarnings("ignore::dipso_core.InstanceWarning")
def test_a_row_may_list_workers_and_tools(folder, cells, expected):
    routing = f"{ROUTING},worker,crew,attended,tool\nA,1,Jig,60,{cells}"
    tools = "tool,count\nDie,2\nClamp,unlimited\nScrews,90000"
    assert set(crews(read(folder(routing=routing, workers=WELDERS, tools=tools)))) == expected


def test_an_attended_time_has_its_own_unit(folder):
    routing = f"{ROUTING},worker,attended (h)\nA,1,Jig,60,W1,0.25\nA,2,Jig,60,W1,10 min"
    operations = read(folder(routing=routing)).values.operations
    assert [step.options[0].needs[0].time for step in operations] == [15, 10]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["60,welding", "80,W1"], {"W1": 80, "W2": 60, "W3": 60}),
        (["60,welding", "40,W1", "50,W2", "70,W3"], {"W1": 40, "W2": 50, "W3": 70}),
        (["60,welding", "80,TIG"], {"W1": 80, "W2": 80, "W3": 60}),
        (["80,TIG", "50,MIG"], {"W1": 80, "W2": 50, "W3": 50}),
        (["40,brazing", "80,W1"], {"W1": 80}),
        (["60,", "80,W3"], {"W2": 60, "W3": 80}),
    ],
)
@pytest.mark.filterwarnings("ignore::dipso_core.InstanceWarning")
def test_the_more_particular_row_gives_a_workers_time(folder, rows, expected):
    workers = "worker,skills\nW1,welding;TIG;brazing\nW2,welding;TIG;MIG;Jig\nW3,welding;MIG;Jig"
    for ordered in (rows, rows[::-1]):
        routing = f"{ROUTING},worker" + "".join(f"\nA,1,Jig,{row}" for row in ordered)
        times = crews(read(folder(routing=routing, workers=workers)))
        assert times == {f"Jig {worker}": time for worker, time in expected.items()}


def test_a_named_crew_leaves_the_skill_all_other_crews(folder):
    routing = f"{ROUTING},worker,crew\nA,1,Jig,60,welding,2\nA,1,Jig,40,W1 or W2,2"
    times = crews(read(folder(routing=routing, workers=WELDERS)))
    assert times == {"Jig W1 W2": 40, "Jig W1 W3": 60, "Jig W2 W3": 60}


def test_a_machines_own_row_comes_before_its_work_centres(folder, warned):
    shop = read(
        folder(
            routing=f"{ROUTING}\nA,1,Milling,60\nA,1,Mill 2,40\nB,1,Router,5",
            machines="machine,work centre,count\nMill,Milling,2\nRouter,Milling,\nOut,,unlimited",
            changeovers="machine,from,to,time\nMill 1,A,B,1\nMilling,A,B,3\nMill,A,B,2\n,A,B,4",
            closures="machine,from,to\nMill,10,20",
        )
    )
    assert crews(shop) == {"Mill 1": 60, "Mill 2": 40, "Router": 60}
    assert [matrix and matrix[0][1] for matrix in shop.changeover] == [1, 2, 3, None]
    assert [len(closed) for closed in shop.closed] == [1, 1, 0, 0]


def test_overtime_opens_breaks_and_a_closure_wins(folder, warned):
    shop = read(
        folder(
            routing=f"{ROUTING},tool\nA,1,Saw,60,Blade",
            machines=f"machine,shifts\nSaw,{EARLY}",
            workers=f"worker,skills,shifts\nW1,Saw,{EARLY}",
            overtime="machine,from,to\n,2027-01-04 13:00,2027-01-04 18:00\nW1,1380,1440",
            closures="machine,tool,from,to\nW1,-,540,600\n,Blade,5,9",
        )
    )
    assert list(shop.closed[0][:2]) == [(720, 1440), (1920, 2880)]
    assert list(shop.resource_closed[0][:3]) == [(540, 600), (720, 1380), (1920, 2880)]
    assert list(shop.resource_closed[1]) == [(5, 9)]
    assert "no work can be done in the overtime of line 3," in warned()


def test_overtime_makes_room_for_work_that_cannot_pause(folder):
    path = folder(
        routing=f"{ROUTING}\nA,1,Saw,540",
        machines=f"machine,shifts\nSaw,{EARLY}",
        overtime="machine,from,to\nSaw,2027-01-05 14:00,2027-01-05 15:00",
        settings=NO_PAUSING,
    )
    assert solve(read(path, objectives=["makespan"]), Exact()).front.tolist() == [[1440 + 540]]


def test_only_those_whose_shifts_meet_form_a_crew(folder, warned):
    path = folder(
        routing=f"{ROUTING},crew\nA,1,Jig,60,2",
        machines="machine,shifts\nJig,Mon-Fri 06:00-22:00",
        workers=f"worker,skills,shifts,count\nE,Jig,{EARLY},2\nL,Jig,{LATE},2\nS,Jig,Sat,1",
    )
    assert set(crews(read(path))) == {"Jig E 1 E 2", "Jig L 1 L 2"}
    assert "workers.csv: line 4 gives 'S' shifts that never meet those of 'Jig'" in warned()


@pytest.mark.parametrize(
    ("attended", "expected"), [("all", {"Saw W2"}), ("60", {"Saw W1", "Saw W2"})]
)
def test_work_that_cannot_pause_needs_a_worker_who_stays(folder, attended, expected):
    path = folder(
        routing=f"{ROUTING},attended\nA,1,Saw,120,{attended}",
        machines="machine,shifts\nSaw,Sun 22:00-06:00",
        workers="worker,skills,shifts\nW1,Saw,Sun 21:00-23:59\nW2,Saw,Sun 23:00-01:00",
        settings=NO_PAUSING,
    )
    assert set(crews(read(path))) == expected


def orders_on_own_machines(count, row):
    return "".join(f"\nJ{job},1,M{job},{row}" for job in range(count))


HALF_AN_HOUR = "worker,skills,shifts\nW1,all,Mon 13:30-22:00"
LONG_PLANS = {
    "one worker for many machines": {
        "routing": ROUTING + orders_on_own_machines(40, 4800),
        "workers": f"worker,skills,shifts\nW1,all,{EARLY}",
    },
    "one tool": {
        "routing": f"{ROUTING},tool" + orders_on_own_machines(40, "4800,Die"),
        "machines": f"machine,shifts\nM0,{EARLY}"
        + "".join(f"\nM{k},{EARLY}" for k in range(1, 40)),
    },
    "half an hour a week together": {
        "routing": f"{ROUTING}\nA,1,Saw,3000",
        "machines": f"machine,shifts\nSaw,{EARLY}",
        "workers": HALF_AN_HOUR,
    },
    "a crew that seldom meets": {
        "routing": f"{ROUTING},crew\nA,1,Saw,3000,2",
        "workers": f"{HALF_AN_HOUR}\nW2,Saw,{EARLY}",
    },
    "one set-up a week": {
        "routing": f"{ROUTING},attended" + "".join(f"\nJ{k},1,Saw,60,1" for k in range(90)),
        "machines": f"machine,shifts\nSaw,{EARLY}",
        "workers": HALF_AN_HOUR,
    },
    "outside work in a chain": {
        "routing": "product,operation,machine,time,wait\nP,1,Out,60,10000",
        "orders": "order,product,after\nJ0,P," + "".join(f"\nJ{k + 1},P,J{k}" for k in range(60)),
        "machines": f"machine,shifts,count\nOut,{EARLY},unlimited",
    },
    "a late pin": {
        "routing": f"{ROUTING}\nA,1,Saw,60",
        "workers": HALF_AN_HOUR,
        "pins": "order,not before\nA,2029-01-01",
    },
    "a long absence": {
        "routing": f"{ROUTING}\nA,1,Saw,60",
        "workers": HALF_AN_HOUR,
        "closures": "worker,from,to\nW1,2027-01-04,2027-12-30",
    },
}


@pytest.mark.parametrize("name", LONG_PLANS)
def test_the_calendars_outlast_a_long_plan(folder, name):
    reading = reading_of(folder(**LONG_PLANS[name]), ReadOptions(), ["makespan"])
    options = [step.options[0] for step in reading.instance.values.operations]
    order = [(at, one.machine, next(one.needs.crews())) for at, one in enumerate(options)]
    (makespan,) = Timetable(reading.instance, order).point()
    assert 50 * 10_080 < makespan < reading.shifts_end < 12 * makespan


def test_the_calendars_do_not_grow_with_the_workers(folder):
    ends = []
    for size in (1, 20):
        routing = ROUTING + orders_on_own_machines(5 * size, 4800)
        workers = f"worker,skills,shifts,count\nW,all,{EARLY},{size}"
        ends.append(reading_of(folder(routing=routing, workers=workers), ReadOptions()).shifts_end)
    assert ends[0] == ends[1]


def test_pins_name_operations_by_number_name_or_machine(folder):
    shop = read(
        folder(
            routing="order,sequence,operation,machine,time\n"
            "A,10,Cut,Saw;Laser,5\nA,20,Mill,M1;M2,6\nA,30,Cut,Saw;Laser,7",
            pins="order,operation,machine,not before\na,030,Laser,\nA,,M2,\nA,mill,,9\nA,,,4",
        )
    )
    assert [set(crews(shop, step)) for step in range(3)] == [{"Saw", "Laser"}, {"M2"}, {"Laser"}]
    assert shop.not_before == ((4, 9, 0),)


STAFFED = f"{ROUTING},worker,crew,attended,tool\nA,1,Jig,60,W1,,,\nA,2,Jig,60,"
FAULTS = [
    ({"routing": STAFFED + "weldng,,,"}, "routing.* 3 asks for 'weldng', but nobody.*'welding'"),
    ({"routing": STAFFED + "W1,2,,"}, "routing.* 3 needs a crew of 2, which cannot be formed"),
    ({"routing": STAFFED + ",2,,"}, "routing.* 3 needs a crew of 2 on Jig, which cannot"),
    ({"routing": STAFFED + "welding,3,,Die"}, "routing.* 3 needs a crew of 3 and 1 tool, but"),
    ({"routing": STAFFED + "welding,999999999999,,"}, "routing.* 3 .*at most 3"),
    ({"routing": STAFFED + "welding,0.5,,"}, "routing.* 3 has the crew 0.5, which is no whole"),
    ({"routing": STAFFED + "W1 + W2,3,,"}, "routing.* 3 has a crew of 3, but"),
    ({"routing": STAFFED + "W1,,half,"}, "routing.* 3 has 'half' for attended"),
    ({"routing": STAFFED + ",,,W2"}, "routing.* 3 has the tool 'W2', but a worker"),
    ({"routing": STAFFED + ",,,Die+Die"}, "routing.* 3 needs more copies"),
    ({"workers": "worker,skils\nW1,Jig"}, "workers.* 1 has the column 'skils'; did you mean"),
    ({"workers": "worker,Jig\nW1,soon"}, "workers.* 2 has 'soon' under 'Jig'"),
    ({"workers": "worker,count\nW1,1\nW,9999999"}, "workers.* 3: .*past the size limit"),
    ({"workers": "worker,count\nW 2,1\nW,2"}, "workers.* 3 has a count that makes the name 'W 2'"),
    ({"workers": f"worker,shifts\nW1,{EARLY}\nW1,{LATE}"}, "workers.* 3 repeats the worker"),
    (
        {"workers": f"worker,shifts\nW1,{LATE}", "machines": f"machine,shifts\nJig,{EARLY}"},
        "workers.* 2 gives 'W1' shifts that never meet those of 'Jig', so operation 1 of A",
    ),
    (
        {"routing": STAFFED + "W1 + W2,,,", "workers": f"worker,shifts\nW1,{EARLY}\nW2,{LATE}"},
        "routing.* 3 needs a crew for operation 2 of A that cannot be formed",
    ),
    (
        {"workers": "worker,shifts\nW1,Mon 06:00-06:30", "settings": NO_PAUSING},
        "routing.* 2 .*cannot pause, and no crew is there for long enough",
    ),
    ({"closures": "worker,from,to\nW11,1,2"}, "closures.* 2 has the worker 'W11'.*mean 'W1'"),
    ({"closures": "worker,from,to\nW1,,2099-01-01"}, "closures.* 2 closes W1 for over a year"),
    ({"machines": "machine,count\nJig,0"}, "routing.* 2 .*only machines whose count is 0"),
    ({"machines": "machine,count\nJig,99999999"}, "machines.* 2: .*past the size limit"),
    (
        {
            "machines": "machine,count\nJig,unlimited",
            "changeovers": "machine,from,to,time\nJig,A,A,1",
        },
        "changeovers.* 2 gives Jig a changeover, but it is unlimited",
    ),
    ({"pins": "order,machine\nAA,Jig"}, "pins.* 2 has the order 'AA'.*did you mean 'A'"),
    ({"pins": "order,machine\nA,Jig"}, "pins.* 2 has no operation, and Jig can run several"),
    ({"pins": "order,operation,machine\nA,3,Jig"}, "pins.* 2 has the operation '3', but A has"),
    (
        {"pins": "order,operation,machine\nA,1,Saw", "machines": "machine\nJig\nSaw"},
        "pins.* 2 pins operation 1 of A to Saw, but the routing gives it no time there",
    ),
]


@pytest.mark.parametrize(("sheets", "message"), FAULTS)
@pytest.mark.filterwarnings("ignore::dipso_core.InstanceWarning")
def test_a_fault_is_named_with_its_sheet_and_row(folder, tmp_path, sheets, message):
    path = folder(**{"routing": STAFFED + ",,,", "workers": WELDERS} | sheets)
    for source in (path, as_xlsx(path, tmp_path / "a.xlsx")):
        with pytest.raises(InstanceError, match=message):
            read(source)


def test_a_total_is_no_worker_machine_or_product(folder, warned):
    path = folder(
        routing=f"{ROUTING}\nA,1,Saw,5",
        workers="worker,skills,count\nW,Saw,2\nTotal,,2",
        machines="machine,count\nSaw,1\nTotal,1",
        components="product,component,quantity\nA,Screw,4\nTotal,,4",
    )
    shop = read(path)
    assert (shop.machine_names, shop.resource_names) == (("Saw",), ("W 1", "W 2"))
    assert warned().count("left out as totals: line 3") == 3


def test_a_misspelt_machine_among_the_skills_is_named(folder, warned):
    read(folder(routing=f"{ROUTING}\nA,1,Saw,5\nA,2,Mill,5", workers="worker,skills\nW1,Saw;Mil"))
    assert "'Mil', in line 2; did you mean 'Mill'?" in warned()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("workers", "name,phone\nWorker 1,555"),
        ("workers", "worker,shift,skills\nWorker 1,early,first aid"),
        ("workers", "on site,12\non leave,1"),
        ("tools", "tool,quantity\nHammer,a few\nHammer,2"),
        ("tools", "item,supplier\nHammer,Shop"),
        ("components", "part,supplier\nHinge,Shop"),
        ("overtime", "employee,from,to\nWorker 1,14:00,16:00"),
        ("overtime", "date,from,to\n2027-01-04,14:00,16:00"),
        ("pins", "size,length\n4,20"),
        ("comments", "who,what\nWorker 1,Call back"),
        ("progress", "week,orders shipped\n1,12"),
    ],
)
def test_a_sheet_for_another_purpose_is_named_and_changes_nothing(tmp_path, name, text, warned):
    path = shutil.copytree(PLANS / "joinery", tmp_path / "joinery")
    (path / f"{name}.csv").write_text(text)
    assert read(path).to_json() == read(PLANS / "joinery").to_json()
    assert name in warned() and "left out" in warned()


@pytest.mark.parametrize(
    "routing",
    [
        "job,op,machine,time,Operator,Tool\nA,1,Saw,5,W1,Die",
        "job,op,Saw,Operator,Tool\nA,1,5,W1,Die",
    ],
)
def test_names_in_a_lone_routing_exist_once(tmp_path, routing):
    path = tmp_path / "a.csv"
    path.write_text(routing)
    reading = reading_of(path, ReadOptions())
    assert crews(reading.instance) == {"Saw Die W1": 5}
    assert all(words in " ".join(reading.notes) for words in ("1 worker", "1 tool", "'Operator'"))
    assert crews(read(path, columns="ignore=Operator+Tool")) == {"Saw": 5}


def test_numbers_name_workers_if_the_user_says_so(load, warned):
    text = "job,op,machine,time,Operator\nA,1,Saw,5,7"
    assert crews(load("a.csv", text)) == {"Saw": 5}
    assert crews(load("a.csv", text, **hints(warned())[0])) == {"Saw 7": 5}


def test_workers_are_read_beside_a_routing_of_any_name(tmp_path):
    book = workbook(Sheet1=f"{ROUTING}\nA,1,Saw,5", Operators="name,skills\nW1,Saw")
    book.save(tmp_path / "a.xlsx")
    assert crews(read(tmp_path / "a.xlsx")) == {"Saw W1": 5}


@pytest.mark.filterwarnings("ignore::dipso_core.InstanceWarning")
def test_any_cell_may_be_wrong(folder, tries=60):
    rng = random.Random(0)
    sheets = {
        file.stem: list(csv.reader(file.read_text("utf-8").splitlines()))
        for file in sorted(EXAMPLE.iterdir())
        if file.stem != "notes"
    }
    cells = ["", "0", "-1", "x", "3", "0.5", "9" * 12, "2999-12-31", "Sun", "unlimited", "+", "no"]
    cells += ["all", "setup", "Frame", "Hinge", "A-207", "Milling", "Fitter", "Vice 1", "welding"]
    were_read = 0
    for _ in range(tries):
        edited = {name: [list(row) for row in rows] for name, rows in sheets.items()}
        for _ in range(rng.randint(1, 2)):
            row = rng.choice(rng.choice(list(edited.values())))
            row[rng.randrange(len(row))] = rng.choice(cells)
        texts = {
            name: "\n".join(",".join(f'"{cell}"' for cell in row) for row in rows)
            for name, rows in edited.items()
        }
        with suppress(InstanceError):
            assert read(folder(**texts)).jobs
            were_read += 1
    assert 0 < were_read < tries


@pytest.mark.parametrize(
    ("sheet", "rows", "words"),
    [
        ("closures", "W1,2026-01-06,2026-01-07", "wrong year: line 2; did you mean 2027-01-06?"),
        ("closures", "Saw,2072-01-06,2072-01-07", "wrong year: line 2"),
        ("closures", "W1,2026-11-06,2026-11-07\nW1,2027-12-06,2027-12-07", ""),
        ("closures", ",2026-01-06,2026-01-06\n,2027-01-06,2027-01-06", ""),
        ("overtime", "Saw,2027-01-05 06:00,2027-01-05 16:00", "no work can be done"),
        ("overtime", "W1,2027-01-09,2027-01-09", "no work can be done"),
        ("overtime", "Saw,2027-01-09,2027-01-09\nW1,2027-01-09 08:00,2027-01-09 12:00", ""),
        ("overtime", "Mill,2027-01-05 14:00,2027-01-05 16:00", ""),
        ("overtime", "Saw,2027-01-02,2027-01-02", ""),
    ],
)
def test_only_periods_that_miss_their_aim_get_a_warning(folder, sheet, rows, words, warned):
    read(
        folder(
            routing=f"{ROUTING},attended\nA,1,Saw,60,\nA,2,Mill,60,10",
            machines=f"machine,shifts\nSaw,{EARLY}\nMill,{EARLY}",
            workers=f"worker,skills,shifts\nW1,all,{EARLY}",
            **{sheet: f"machine,from,to\n{rows}"},
        )
    )
    assert words in warned() and bool(words) == bool(warned())


def test_what_lies_before_the_start_changes_nothing(folder, warned):
    shop = {"machines": f"machine,shifts\nSaw,{EARLY}", "routing": f"{ROUTING}\nA,1,Saw,60"}
    past = {
        "routing": f"{ROUTING},release\nA,1,Saw,60,2026-12-21",
        "closures": "machine,from,to\nSaw,2026-12-22,2026-12-23\nSaw,,2026-12-24",
        "overtime": "machine,from,to\nSaw,2026-12-26,2026-12-27",
        "pins": "order,not before\nA,2026-12-28",
    }
    assert read(folder(**shop | past)).values == read(folder(**shop)).values and not warned()


def test_a_machine_that_the_routing_never_names_is_warned_of(folder, warned):
    sheets = {
        "orders": "order,product\nA,Plate",
        "routing": "product,operation,machine,time\nPlate,10,Brake,5\nPin,10,Turning,5",
    }
    read(folder(**sheets, machines="machine,work centre,count\nBrake,,2\nLathe,Turning,"))
    assert not warned()
    read(folder(**sheets, machines="machine,work centre\nBrake,\nBrake B,Brake\nLathe,Turning"))
    assert "no work can go to 'Brake B', which the routing never names" in warned()
    assert "a work centre of another name" in warned()
