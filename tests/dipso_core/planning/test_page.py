"""plan.html, clicked in Chromium."""

from datetime import datetime

import pytest
from playwright.sync_api import expect, sync_playwright

from dipso_core import Exact, read, replan, solve
from dipso_core.planning import write_plan
from dipso_core.planning.page import opening_on
from tests.browser import BROWSER, OFFLINE, need
from tests.workbooks import workbook

pytestmark = pytest.mark.slow

ORDER, MACHINE = "<b>&amp;</script>", "=A1"


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=need(BROWSER, "Chromium"), args=OFFLINE)


@pytest.fixture
def visit(browser):
    """Open a page, which must raise no error, use no network, and take no name for a tag."""
    size = {"width": 1400, "height": 1600}
    page = browser.new_page(viewport=size, timezone_id="Pacific/Auckland")
    faults = []
    page.on("pageerror", faults.append)
    page.on("request", lambda request: request.url.startswith("http") and faults.append(request))

    def visit(path):
        page.goto(path.as_uri())
        expect(page.locator("body")).to_have_attribute("aria-busy", "false", timeout=60_000)
        return page

    yield visit
    assert not faults and not page.locator("b").count()


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_planner_looks_through_the_front(joinery, rows, visit):
    page = visit(joinery / "out/plan.html")
    expect(page.locator("#summary")).to_contain_text("No order is late")
    expect(page.locator("#gantt .name")).to_have_text([MACHINE, "Router", "Booth"])
    expect(page.locator("#load tr.marked")).to_contain_text("Booth (bottleneck)")
    expect(page.locator("#key [data-kind=changeover]")).to_be_visible()
    expect(page.locator("#key [data-kind=late]")).to_be_hidden()

    page.mouse.move(*middle(page.locator("#front .trace").first.locator(".point").nth(1)))
    expect(page.locator("#front .hovertext")).to_contain_text("late by")
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("#summary")).to_contain_text("of 4 orders")
    expect(page.locator("#late li").first).to_contain_text("while Booth is closed")
    expect(page.locator("#key [data-kind=late]")).to_be_visible()
    last = datetime.fromisoformat(max(row["end"] for row in rows[1] if row["job"] == ORDER))
    expect(page.locator("#orders tr", has_text=ORDER)).to_contain_text(f"{last:%a %Y-%m-%d %H:%M}")

    page.click("#by-order")
    expect(page.locator("#gantt .name")).to_contain_text([ORDER, "W-102", "W-103", "W-104"])
    page.mouse.move(*middle(page.locator("#gantt .label", has_text="Router").first))
    first = next(row for row in rows[1] if row["machine"] == "Router")
    expect(page.locator("#tip")).to_contain_text(f"{first['job']}, operation {first['operation']}")
    expect(page.locator("#tip")).to_contain_text(first["start"])
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("#orders tr.followed")).to_contain_text(first["job"])

    ruler = page.locator("#gantt .ruler")
    x, y = middle(page.locator("#gantt"))
    whole = ruler.text_content()
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 200, y, steps=3)
    page.mouse.up()
    expect(ruler).not_to_have_text(whole)
    page.click("#zoom-all")
    expect(ruler).to_have_text(whole)


@pytest.fixture(scope="module")
def monday(tmp_path_factory):
    """Friday's plan is A, B, C. By Monday 09:00 the start has moved on, and the lathe has broken.

    A  Fri 08-14, finished
    B  Fri 14-16 and Mon 08-09, under way, and on from 11 to 13
    C  3 hours and D 2 hours. D has become urgent, so it is worth one move to put it first.
    """
    folder = tmp_path_factory.mktemp("week")

    def shop(start, due, **sheets):
        workbook(
            orders=f"order,product,due,customer,note\nA,a,2027-01-08 14:00,,\n"
            f"B,b,2027-01-11 11:00,Customer 1,{ORDER}\nC,c,2027-01-11 14:00,,\nD,d,{due},,",
            routing="product,operation,machine,time,description\n"
            "a,10,Lathe,6,\nb,10,Lathe,5,Turn\nc,10,Lathe,3,\nd,10,Lathe,2,",
            machines="machine,shifts\nLathe,Mon-Fri 08:00-16:00",
            settings=f"setting,value\nstart,{start}\nunit,hours",
            **sheets,
        ).save(folder / "shop.xlsx")
        return folder / "shop.xlsx"

    friday = read(shop("2027-01-08 08:00", "2027-01-12"), objectives=["tardiness"])
    write_plan(solve(friday, Exact()), folder / "friday")
    closures = "machine,from,to,reason\nLathe,2027-01-11 09:00,2027-01-11 11:00,Belt"
    changed = shop("2027-01-11 08:00", "2027-01-11 15:00", closures=closures)
    today = read(changed).with_objectives("tardiness", "moved")
    result = replan(today, Exact(), folder / "friday/plan.xlsx", datetime(2027, 1, 11, 9))
    write_plan(result, folder / "monday", pick=int(result.scores["moved"].argmin()))
    return folder


def test_the_page_after_planning_again(monday, visit):
    path = monday / "monday/plan.html"
    path.write_bytes(opening_on(path.read_bytes(), 0))
    page = visit(path)
    expect(page.locator("#schedule :checked")).to_contain_text("move 1 operation")
    expect(page.locator("#moves tbody tr")).to_have_count(1)
    expect(page.locator("#gantt .moved")).to_have_count(1)
    page.click("#next")
    expect(page.locator("#gantt .moved")).to_have_count(0)
    expect(page.locator("#gantt .reason")).to_have_text("Belt")

    page.click("#zoom-all")
    page.focus("#gantt")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#tip div")).to_contain_text(["Fri 2027-01-08 08:00 to 14:00", "Finished"])
    page.keyboard.press("ArrowRight")
    expect(page.locator("#tip div")).to_contain_text(["B, operation 10 Turn", "Under way", ORDER])
    page.keyboard.press("Enter")
    expect(page.locator("#followed")).to_contain_text("2 h late")
    expect(page.locator("#followed")).to_contain_text("Customer 1")


def test_a_folded_weekend_leaves_each_day_its_name_and_its_work(monday, visit):
    def span(locator):
        box = locator.bounding_box()
        return box["x"], box["x"] + box["width"]

    page = visit(monday / "friday/plan.html")
    expect(page.locator("#orders tr:last-child td.moment").first).to_have_text("Tue 2027-01-12")

    # Friday and Monday have 8 open hours each, and A fills the first 6.
    days = page.locator("#gantt .day", has_text="Jan")
    expect(days).to_have_text(["Fri 8 Jan", "Mon 11 Jan"])
    left, right = span(page.locator("#gantt .work").first)
    hour = (right - left) / 6
    middles = [(middle(day)[0] - left) / hour for day in days.all()]
    assert middles == pytest.approx([4, 12.5], abs=0.2)

    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(page.locator("#sheets .label")).to_have_text(["A", "B", "B", "C", "D"])
    page.click("#fold")
    expect(page.locator("#gantt .day")).to_contain_text(["Fri 8", "Sat 9", "Sun 10", "Mon 11"])
