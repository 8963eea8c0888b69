"""plan.html, clicked in Chromium."""

from datetime import datetime

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser import BROWSER, OFFLINE, need

pytestmark = pytest.mark.slow

ORDER, MACHINE = "<b>&amp;</script>", "=A1"


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_planner_looks_through_the_front(joinery, rows):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=need(BROWSER, "Chromium"), args=OFFLINE
        )
        size = {"width": 1400, "height": 1200}
        page = browser.new_page(viewport=size, timezone_id="Pacific/Auckland")
        faults = []
        page.on("pageerror", faults.append)
        page.on(
            "request", lambda request: request.url.startswith("http") and faults.append(request.url)
        )
        page.goto((joinery / "out/plan.html").as_uri())
        expect(page.locator("body")).to_have_attribute("aria-busy", "false", timeout=60_000)
        expect(page.locator("#summary")).to_contain_text("No order is late")
        expect(page.locator("#gantt .ytick")).to_have_text([MACHINE, "Router", "Booth"])
        expect(page.locator("#load tr.marked")).to_contain_text("Booth (bottleneck)")
        for mark in ("closed", "changeover"):
            expect(page.locator(f"#key-{mark}")).to_be_visible()

        page.mouse.move(*middle(page.locator("#front .trace").last.locator(".point").nth(1)))
        expect(page.locator("#front .hovertext")).to_contain_text("Schedule 2")
        page.mouse.down()
        page.mouse.up()
        expect(page.locator("#summary")).to_contain_text("of 4 orders")
        expect(page.locator("#orders tr.marked").first).to_contain_text("late")
        expect(page.locator("#key-late")).to_be_visible()
        last = datetime.fromisoformat(max(row["end"] for row in rows[1] if row["job"] == ORDER))
        expect(page.locator("#orders tr", has_text=ORDER)).to_contain_text(
            f"{last:%a %Y-%m-%d %H:%M}"
        )

        page.click("#by-order")
        expect(page.locator("#gantt .ytick")).to_contain_text([ORDER, "W-102", "W-103", "W-104"])
        page.mouse.move(*middle(page.locator("#gantt .textpoint text", has_text="Router").first))
        first = next(row for row in rows[1] if row["machine"] == "Router")
        expect(page.locator("#tip")).to_contain_text(
            f"{first['job']}, operation {first['operation']}"
        )
        expect(page.locator("#tip")).to_contain_text(first["start"])
        page.mouse.down()
        page.mouse.up()
        expect(page.locator("#orders tr.followed")).to_contain_text(first["job"])

        ticks = page.locator("#gantt .xaxislayer-above")
        x, y = middle(page.locator("#gantt"))
        whole = ticks.text_content()
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + 200, y, steps=3)
        page.mouse.up()
        expect(ticks).not_to_have_text(whole)
        page.click("#zoom-all")
        expect(ticks).to_have_text(whole)
        assert "Tue 5 Jan" in whole and not page.locator("b").count() and not faults
