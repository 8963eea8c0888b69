"""The plan of a shop with workers, tools, parts and outside work."""

from datetime import datetime

import numpy as np
import openpyxl
import pytest
from playwright.sync_api import expect, sync_playwright

from dipso_core import NSGA2, Exact, Instance, Model, Need, Schedule, Stop, replan, solve
from dipso_core.bars import crew_pauses
from dipso_core.planning import write_plan
from dipso_core.planning.handout import Handout
from tests import plain_shop
from tests.browser import BROWSER, OFFLINE, need
from tests.shops import staffed_shop

pytestmark = pytest.mark.slow

SETTER = "Mill"  # as the machine is called
WELDER = "=<b>Welder</b> [nights]; with a name too long for a sheet"
WELDERS_SHEET = "=<b>Welder<_b> _nights_; with a"


def frames(setter=SETTER):
    """A shop with one best schedule. In hours from midnight:

    Mill    A/Leg 0-4, with the setter until 1
    Bay     A 4-5 and 7-9, as a welder is away in between
    Coater  B 8-12, A 9-14
    """
    model = Model(start="2027-01-04", unit="hours", objectives=["flow_time", "late_jobs"])
    mill, bay = model.add_machine("Mill"), model.add_machine("Bay")
    coater = model.add_machine("Coater", unlimited=True)
    model.add_resource(setter)
    model.add_resource(WELDER, closed=[(0, 4), (5, 7), (10, 24)])
    model.add_resource("Helper")
    model.add_resource("Jig", is_tool=True)
    model.add_job("A/Leg", weight=0, product="leg", quantity=8)
    model.add_job("B", release=8, due=20, product="gate", quantity=1)
    model.add_job("A", due=13, weight=3, product="frame", quantity=2)
    model.add_operation("A/Leg", {mill: 4}, needs=[Need([setter], 1)])
    model.add_operation("B", {coater: 4})
    model.add_operation("A", {bay: 3}, needs=[WELDER, "Helper", "Jig"], after=["A/Leg"])
    model.add_operation("A", {coater: 5})
    return model.build()


def at(hour):
    return datetime(2027, 1, 4, hour)


def table(folder, sheet, *headings):
    header, *rows = openpyxl.load_workbook(folder / "plan.xlsx")[sheet].values
    return [tuple(row[header.index(heading)] for heading in headings) for row in rows]


@pytest.fixture(scope="module")
def result():
    return solve(frames(), Exact())


@pytest.fixture(scope="module")
def plan(result, tmp_path_factory):
    folder = tmp_path_factory.mktemp("frames")
    write_plan(result, folder)
    return folder


def test_each_worker_has_a_list_that_ends_when_they_are_free(plan):
    book = openpyxl.load_workbook(plan / "plan.xlsx")
    assert book.sheetnames[4:-2] == ["Mill", "Bay", "Coater", "Mill (2)", WELDERS_SHEET, "Helper"]
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    assert table(plan, "Mill (2)", "from", "until", "order", "attends", "due", "status") == [
        (at(0), at(1), "A/Leg", "set-up only", at(13), "LATE")
    ]
    assert table(plan, WELDERS_SHEET, "worker", "from", "until", "machine", "with", "tool") == [
        (WELDER, at(4), at(9), "Bay", "Helper", "Jig")
    ]


def test_a_workers_list_says_when_the_work_pauses(plan, tmp_path):
    assert table(plan, "Helper", "pauses") == [("Mon 04 Jan 05:00 to 07:00",)]
    option = {"machine": 0, "processing": 3, "needs": [{"any_of": [0]}]}
    closed = [[(0, 1), (2, 4), (5, 7), (8, 9)]]
    write_plan(solve(Instance([[[option]]], resources=1, closed=closed), Exact()), tmp_path)
    assert table(tmp_path, "R1", "from", "until", "pauses") == [(1, 8, "2 to 4 and 5 to 7")]


def test_a_workers_printed_list_leaves_out_their_own_breaks_and_the_office_columns(plan):
    sheet = openpyxl.load_workbook(plan / "plan.xlsx")[WELDERS_SHEET]
    header = [cell.value for cell in sheet[1]]
    assert "pauses" not in header
    printed = sheet[sheet.print_area.rpartition("!")[2]][0]
    assert header[len(printed) :] == ["worker", "work (hours)", "status"]


def test_work_that_waits_lists_its_new_end_or_starts_over_once_its_row_is_deleted(tmp_path):
    def shop(absences):
        option = {"machine": 0, "processing": 4, "needs": [{"any_of": [0, 1]}]}
        jobs = [[{1: 1}], [[option]]]
        return Instance(jobs, resources=2, resource_closed=[absences, [(0, 3)]])

    write_plan(solve(shop([]), Exact()), tmp_path)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    with pytest.warns(UserWarning, match="waits for R1"):
        write_plan(replan(shop([(2, 50)]), Exact(), tmp_path / "plan.xlsx", 2), tmp_path)
    header, row = openpyxl.load_workbook(tmp_path / "plan.xlsx")["changes"].values
    assert header[-3:] == ("old end", "new end", "kind") and row[-3:] == (4, 52, "shifted")
    again = replan(shop([(2, 50)]), Exact(), tmp_path / "plan.xlsx", 2)
    assert again.schedules[0].end.tolist() == [1, 52]

    book["M1"].delete_rows(2)
    book.save(tmp_path / "edited.xlsx")
    (schedule,) = replan(shop([(2, 50)]), Exact(), tmp_path / "edited.xlsx", 2).schedules
    assert schedule.end.tolist() == [1, 7]


def test_the_machines_lists_name_the_crew_and_what_to_send(plan):
    assert table(plan, "Mill", "resources", "runs alone from") == [(SETTER, at(1))]
    assert table(plan, "Bay", "resources") == [(f'"{WELDER}"; Helper; Jig',)]
    assert table(plan, "Coater", "order", "start (send)", "end (back)", "comes from") == [
        ("B", at(8), at(12), None),
        ("A", at(9), at(14), "Bay"),
    ]


def test_parts_stand_under_their_order_and_are_not_counted(plan, result):
    assert table(plan, "orders", "order", "part of", "completion", "status") == [
        ("B", None, at(12), "on time"),
        ("A", None, at(14), "LATE"),
        ("A/Leg", "A", at(4), None),
    ]
    handout = Handout.of(result)
    assert handout.sentences(handout.overview(result.schedules[0])) == [
        "1 of 2 orders is late: A, by 1 h.",
        'By weight, that makes 3 "late jobs".',
        "All is done on Mon 2027-01-04 at 14:00.",
        "No queue makes any order later. "
        f"The busiest is {WELDER}, a worker who is busy for 75% of their working time.",
    ]


def test_the_loads_count_no_pause_and_give_outside_work_no_share(plan):
    assert table(plan, "load", "kind", "work (hours)", "open (hours)", "busy", "note") == [
        ("machine", 4, 14, pytest.approx(4 / 14), None),
        ("machine", 3, 14, pytest.approx(3 / 14), None),
        ("machine", 9, 14, None, "unlimited"),
        ("worker", 1, 14, pytest.approx(1 / 14), None),
        ("worker", 3, 4, 0.75, "bottleneck"),
        ("worker", 3, 14, pytest.approx(3 / 14), None),
        ("tool", 3, 14, pytest.approx(3 / 14), None),
    ]


def last_sentence(shop, *columns):
    handout = Handout(shop, np.zeros((1, 3)), [""], 0)
    return handout.sentences(handout.overview(Schedule(*map(np.array, columns))))[-1]


def test_a_tool_without_shifts_is_the_bottleneck_of_machines_with_shifts():
    model = Model()
    die = model.add_resource("Die", is_tool=True)
    for name in ("Press 1", "Press 2"):
        press = model.add_machine(name, closed=[(0, 16)])
        model.add_operation(model.add_job(f"On {name}"), {press: 4}, needs=[die])
    assert last_sentence(model.build(), [0, 1], [16, 20], [20, 24], [[0], [0]]) == (
        "The bottleneck is Die, a tool that is in use for 100% of its machines' open time."
    )


def test_there_is_no_bottleneck_if_all_work_is_outside():
    shop = Instance([[{0: 2}]], machines=2, unlimited=[0])
    assert last_sentence(shop, [0], [0], [2]) == "All is done after 2."


def test_the_plan_is_read_back_once_and_a_change_of_worker_is_listed(plan, tmp_path):
    write_plan(replan(frames(), Exact(), plan / "plan.xlsx"), tmp_path)
    assert table(tmp_path, "changes", "change") == []
    write_plan(replan(frames("Setter 2"), Exact(), plan / "plan.xlsx"), tmp_path)
    assert table(tmp_path, "changes", "order", "change", "new resources") == [
        ("A/Leg", "with another worker or tool", "Setter 2")
    ]


def test_finished_work_keeps_a_worker_who_is_no_longer_skilled(tmp_path):
    def shop(skilled):
        option = {"machine": 0, "processing": 4, "needs": [{"any_of": [skilled]}]}
        return Instance([[[option]]], resources=2)

    old = shop(0), solve(shop(0), Exact()).schedules[0]
    with pytest.warns(UserWarning, match="does not fit the shop"):
        write_plan(replan(shop(1), Exact(), old, now=5), tmp_path)
    assert table(tmp_path, "finished", "start", "end", "resources") == [(0, 4, "R1")]
    assert table(tmp_path, "R1", "from") == []


@pytest.mark.parametrize("seed", range(40))
def test_pauses_and_loads_agree_with_the_plain_rules(seed):
    plain = staffed_shop(seed, jobs=6, steps=3) | {"pausing": True}
    shop = Instance(**plain)
    result = solve(shop, NSGA2(population=1), seed, Stop(evaluations=1))
    schedule = result.schedules[0]
    view = Handout.of(result).overview(schedule)
    pauses = crew_pauses(view.exact)
    duties = [[] for _ in range(shop.resources)]
    for number, step in enumerate(plain_shop.steps(plain)):
        machine, start = schedule.machine[number], schedule.start[number]
        crew = [one for one in schedule.resources[number].tolist() if one >= 0]
        option = plain_shop.option(plain, *step, machine, crew)
        worked = plain_shop.worked_ticks(plain, option, crew, start)
        shown = pauses.get(number, plain["closed"][machine])
        ticks = range(start, schedule.end[number])
        assert [tick for tick in ticks if not is_within(shown, tick)] == worked
        for resource, span in plain_shop.held(option, crew):
            duties[resource].append((start, worked[span - 1] + 1, span))

    options = [option for job in plain["jobs"] for step in job for option in step]
    for resource, places in enumerate(view.duties):
        listed = view.holds.start[places], view.holds.end[places], view.holds.work[places]
        assert list(zip(*listed, strict=True)) == sorted(duties[resource])
        if not duties[resource]:
            continue
        machines = [
            option["machine"]
            for option in options
            if any(resource in one["any_of"] for one in option.get("needs", []))
        ]
        available = sum(
            any(plain_shop.is_open(plain, machine, tick) for machine in machines)
            for tick in range(schedule.end.max())
            if not is_within(plain["resource_closed"][resource], tick)
        )
        work = sum(span for *_, span in duties[resource])
        assert view.utilisation[shop.machines + resource] == work / available


def is_within(periods, tick):
    return any(since <= tick < until for since, until in periods)


@pytest.mark.slow
def test_a_planner_and_a_worker_look_at_the_page(plan):
    def bars():
        return sorted(page.evaluate("gantt.view.bars.map((bar) => [bar.row, bar.from, bar.to])"))

    def cells(selector):
        return page.locator(f"{selector} tbody td")

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=need(BROWSER, "Chromium"), args=OFFLINE
        )
        page = browser.new_page(viewport={"width": 1400, "height": 1200})
        faults = []
        page.on("pageerror", faults.append)
        page.goto((plan / "plan.html").as_uri())
        expect(page.locator("body")).to_have_attribute("aria-busy", "false", timeout=60_000)
        expect(page.locator("#gantt .name")).to_have_text(["Mill", "Bay", "Coater", "Coater"])
        assert bars() == [[0, 0, 4], [1, 4, 5], [1, 7, 9], [2, 8, 12], [3, 9, 14]]
        expect(cells("#outside")).to_contain_text(["08:00", "12:00", "B", "09:00", "14:00", "A"])
        expect(page.locator("#orders td:first-child")).to_have_text(["A", "A/Leg", "B"])
        expect(page.locator("#load td:first-child")).to_have_text(["Mill", "Bay"])
        expect(cells("#tool-load")).to_contain_text(["Jig", "3 h", "21%"])

        box = page.locator("#gantt .label", has_text="A/Leg").bounding_box()
        page.mouse.move(box["x"], box["y"] + box["height"] / 2)
        expect(page.locator("#tip")).to_contain_text("part of A")
        expect(page.locator("#tip")).to_contain_text(f"{SETTER} until Mon 2027-01-04 01:00")
        page.mouse.down()
        page.mouse.up()
        expect(page.locator("#orders tr.followed td:first-child")).to_have_text(["A", "A/Leg"])

        page.click("#worker-load tr.marked")
        expect(page.locator("#whose")).to_contain_text(WELDER)
        expect(cells("#work-list")).to_contain_text(["04:00", "09:00", "Bay", "Helper", "Jig"])
        assert bars()[:3] == [[0, 0, 1], [1, 4, 5], [1, 7, 9]]
        page.select_option("#worker", label=SETTER)
        expect(cells("#work-list")).to_contain_text(["00:00", "01:00", "A/Leg", "set-up only"])

        page.click("#by-order")
        expect(page.locator("#gantt .name")).to_have_text(["B", "! A", "A/Leg"])
        assert not page.locator("b").count() and not faults
