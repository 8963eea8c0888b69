"""Ten days in a shop where things go wrong, with a new plan each morning.

The shop floor and the checks here share no code with the library.
"""

import csv
import random
from datetime import datetime, timedelta
from itertools import combinations, pairwise

import openpyxl

from pipeline.cli import main
from tests.commands import records

MONDAY = datetime(2027, 1, 4, 6)
MINUTE = timedelta(minutes=1)
CHANGEOVER = 30  # minutes, on a mill
SHIFTS = "Mon-Fri 06:00-14:00"
MACHINES = ["Saw", "Mill 1", "Mill 2", "Bench", "Hardener"]
# Product, operation, machine, setup, time per unit, attended
ROUTING = [
    ("Shaft", 10, "Saw", 10, 8, ""),
    ("Shaft", 20, "Mill", 20, 21, "setup"),
    ("Shaft", 30, "Hardener", 600, 0, ""),
    ("Gear", 10, "Saw", 10, 3, ""),
    ("Gear", 20, "Mill", 30, 9, "setup"),
    ("Drive", 10, "Bench", 15, 13, ""),
    ("Drive", 20, "Mill", 10, 7, "setup"),
]
PROGRESS = ["order", "operation", "machine", "worker", "started", "finished", "quantity done"]


def is_in_shift(moment):
    return moment.weekday() < 5 and 6 <= moment.hour < 14


def minutes(since, until):
    return (since + at * MINUTE for at in range((until - since) // MINUTE))


class Shop:
    def __init__(self, folder, seed):
        self.folder = folder / "shop"
        self.folder.mkdir()
        self.out = folder / "out"
        self.random = random.Random(seed)
        self.orders = {}
        self.closures = []
        self.facts = {}  # by order and operation: machine, start, and end if it is finished
        self.last_product = {}  # by machine
        self.plan = {}
        self.taken = 0
        for _ in range(9):
            self.take_order(MONDAY, days=self.random.randint(3, 10))

    def take_order(self, today, days):
        self.taken += 1
        product = self.random.choice(["Shaft", "Gear", "Drive"])
        due = (today + timedelta(days)).date()
        self.orders[f"W-{self.taken}"] = product, self.random.randint(8, 24), due

    def product(self, job):
        return job.split("/")[1] if "/" in job else self.orders[job][0]

    def is_open(self, machine, moment):
        is_broken = any(one == machine and a <= moment < b for one, a, b in self.closures)
        return (machine == "Hardener" or is_in_shift(moment)) and not is_broken

    def write(self, name, header, rows):
        with (self.folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows([header.split(","), *rows])

    def plan_at(self, start, *flags):
        orders = [(name, *order) for name, order in self.orders.items()]
        self.write("orders", "order,product,quantity,due", orders)
        self.write("routing", "product,operation,machine,setup,time per unit,attended", ROUTING)
        self.write("components", "product,component,quantity", [("Drive", "Gear", 1)])
        machines = [("Saw", SHIFTS, 1), ("Mill", SHIFTS, 2), ("Bench", SHIFTS, 1)]
        self.write("machines", "machine,shifts,count", [*machines, ("Hardener", "", "unlimited")])
        workers = [("Worker 1", "Saw, Mill", SHIFTS), ("Worker 2", "Bench, Mill", SHIFTS)]
        self.write("workers", "worker,skills,shifts", workers)
        products = ["Shaft", "Gear", "Drive"]
        pairs = [("Mill", a, b, CHANGEOVER) for a in products for b in products if a != b]
        self.write("changeovers", "machine,from,to,time", pairs)
        self.write("closures", "machine,from,to", self.closures)
        self.write("settings", "setting,value", [("start", start), ("unit", "minutes")])
        options = ["--evaluations=3000", "--charts=0", "--pick=1", f"--out={self.out}"]
        assert main(["solve", str(self.folder), *flags, *options]) == 0
        self.file = min(self.out.glob("schedule_*.csv"))
        self.plan = {(row["job"], row["operation"]): row for row in records(self.file)}
        for row in self.plan.values():
            row.update({name: datetime.fromisoformat(row[name]) for name in ("start", "end")})

    def work_until(self, now, has_overruns):
        """Follow the plan, but for work that overruns and all that this holds up.

        Returns the rows of progress for what has changed.
        """
        held_up = set()
        news = {}
        for key, row in sorted(self.plan.items(), key=lambda item: item[1]["start"]):
            was = self.facts.get(key)
            if (was and was[2]) or (not was and row["start"] >= now):
                continue
            uses = {key[0].split("/")[0], row["machine"], *row["resources"].split("; ")} - {""}
            if uses & held_up and not was:
                held_up |= uses
                continue
            overruns = has_overruns and self.random.random() < 0.15
            end = row["end"] if row["end"] <= now and not overruns else None
            if end is None and row["end"] <= now:
                held_up |= uses
            self.facts[key] = row["machine"], row["start"], end
            self.last_product[row["machine"]] = self.product(key[0]), end
            count = f"{self.random.randint(30, 90)}%" if overruns else None
            news[key] = [row["machine"], row["resources"], row["start"], end, count]
        return news

    def have_upsets(self, now):
        machine = self.random.choice(MACHINES[:4])
        self.closures.append((machine, now, now + timedelta(hours=self.random.choice([2, 27]))))
        self.take_order(now, days=2)
        for order in list(self.orders):
            own = [key for key in self.plan if key[0].split("/")[0] == order]
            is_done = own and all(self.facts.get(key, (None,) * 3)[2] for key in own)
            is_untouched = own and not any(key in self.facts for key in own)
            if is_done or (is_untouched and self.random.random() < 0.05):
                del self.orders[order]

    def type_on_the_lists(self, news):
        book = openpyxl.load_workbook(self.out / "plan.xlsx")
        for machine in MACHINES:
            header, *rows = book[machine].iter_rows()
            for row in rows:
                cells = {heading.value: cell for heading, cell in zip(header, row, strict=True)}
                if told := news.get((cells["order"].value, cells["operation"].value)):
                    for heading, value in zip(PROGRESS[4:], told[2:], strict=True):
                        cells[heading].value = value
        book.save(self.out / "plan.xlsx")

    def check(self, now, old_plan):
        for key, row in self.plan.items():
            machine, start, end = self.facts.get(key, (None, None, None))
            if machine is None:
                assert row["start"] >= now, key
                assert self.is_open(row["machine"], row["start"]), key
                continue
            assert (row["machine"], row["start"]) == (machine, start), key
            assert row["end"] == end if end else row["end"] >= now, key
            if not end and row["end"] > now:
                assert self.is_open(machine, row["end"] - MINUTE), key
        assert {job.split("/")[0] for job, _ in self.plan} == set(self.orders)

        for (key, first), (other, second) in combinations(self.plan.items(), 2):
            is_apart = min(first["end"], second["end"]) <= max(now, first["start"], second["start"])
            if first["machine"] == second["machine"] != "Hardener":
                assert is_apart, (key, other)
            if key[0] == other[0]:
                assert first["end"] <= second["start"], (key, other)
            for part, whole in ((first, second), (second, first)):
                if part["job"].startswith(whole["job"] + "/"):
                    assert part["end"] <= whole["start"], (key, other)
                is_attended = part["machine"] in ("Saw", "Bench")
                if is_attended and part["resources"] == whole["resources"]:
                    assert not max(now, part["start"]) <= whole["start"] < part["end"], (key, other)
        for mill in ("Mill 1", "Mill 2"):
            self.check_changeovers(mill, now, old_plan)

    def check_changeovers(self, mill, now, old_plan):
        """One may lie before now only if the old plan had it there."""
        rows = [row for key, row in self.plan.items() if row["machine"] == mill]
        to_do = [row for row in rows if row["end"] > now]
        to_do.sort(key=lambda row: row["start"])
        runs = [(self.product(row["job"]), row["start"], row["end"]) for row in to_do]
        product, end = self.last_product.get(mill, (None, None))
        if end and runs:
            old = [row for key, row in old_plan.items() if key not in self.facts]
            starts = [row["start"] for row in old if row["machine"] == mill and row["start"] >= now]
            ahead = sum(map(is_in_shift, minutes(now, min(starts)))) if starts else CHANGEOVER
            made = max(0, CHANGEOVER - ahead)
            needed = 0 if product == runs[0][0] else CHANGEOVER - made
            assert sum(self.is_open(mill, at) for at in minutes(now, runs[0][1])) >= needed
        for (before, _, free), (after, start, _) in pairwise(runs):
            if before != after:
                assert sum(self.is_open(mill, at) for at in minutes(free, start)) >= CHANGEOVER


def live(folder, seed):
    shop = Shop(folder, seed)
    start = MONDAY
    shop.plan_at(start)
    workdays = [MONDAY + timedelta(days) for days in range(1, 15) if days % 7 < 5]
    for number, day in enumerate(workdays):
        now = day + shop.random.randint(0, 200) * MINUTE
        way = ("sheet", "followed", "lists")[(number + seed) % 3]
        news = shop.work_until(now, has_overruns=way != "followed")
        (shop.folder / "progress.csv").unlink(missing_ok=True)
        if way == "sheet":
            shop.write("progress", ",".join(PROGRESS), [[*key, *row] for key, row in news.items()])
        elif way == "lists":
            shop.type_on_the_lists(news)
        shop.have_upsets(now)
        start = shop.random.choice([start, day, now])
        old_file = shop.out / "plan.xlsx" if way == "lists" or number % 2 else shop.file
        freeze = ["--freeze=3h"] if number % 4 == 3 else []
        old_plan = shop.plan
        shop.plan_at(start, f"--from={old_file}", f"--now={now}", *freeze)
        shop.check(now, old_plan)
    assert main(["verify", str(shop.folder), str(shop.out)]) == 0
    return shop


def test_no_fact_changes_and_nothing_new_lies_in_the_past(tmp_path):
    shop = live(tmp_path, seed=0)
    assert len(shop.facts) > 30 and len(shop.orders) < shop.taken - 5
