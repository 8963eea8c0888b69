from dataclasses import replace

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from dipso_core import Instance, Schedule
from dipso_core.model.past import Fact, Past
from dipso_core.model.values import Downtime
from dipso_core.plots import plot_front, plot_gantt
from dipso_core.plots.gantt import fill_with_gantt
from dipso_core.plots.labels import Label, add_outlines, add_texts


def test_a_gantt_chart_has_a_bar_and_a_name_for_each_operation():
    instance = Instance(
        [[{0: 2}, {1: 3}], [{1: 2}]], job_names=["$a_$", "b"], machine_names=["Saw", r"$\bad$"]
    )
    figure = Figure()
    schedule = Schedule(*np.array([[0, 1, 1], [0, 2, 0], [2, 5, 2]]))
    ax = plot_gantt(instance, schedule, figure.subplots())
    figure.draw_without_rendering()
    bars = [path.get_extents() for path in ax.collections[0].get_paths()]
    spans_and_rows = [(bar.x0, bar.x1, round(bar.y0 + bar.y1) // 2) for bar in bars]
    assert spans_and_rows == [(0, 2, 0), (2, 5, 1), (0, 2, 1)]
    assert [text.get_text() for text in ax.texts] == ["$a_$", "$a_$", "b"]
    assert [label.get_text() for label in ax.get_yticklabels()] == ["Saw", r"$\bad$"]


def test_a_front_is_drawn_on_the_given_axes():
    ax = Figure().subplots()
    assert plot_front(np.array([[11, 32, 10], [13, 33, 7]]), ax) is ax
    assert ax.collections[0].get_offsets().tolist() == [[11, 32], [13, 33]]
    assert ax.collections[0].get_array().tolist() == [10, 7]


def test_closures_changeovers_and_late_work_are_marked():
    shop = Instance(
        [[{0: 2}], [{0: 4}]], due=[2, 9], changeover=[[[0, 1], [1, 0]]], closed=[[[5, 8], [20, 30]]]
    )
    ax = plot_gantt(shop, Schedule(*np.array([[0, 0], [0, 3], [2, 10]])), Figure().subplots())
    spans = {
        c.get_label(): [tuple(path.get_extents().intervalx) for path in c.get_paths()]
        for c in ax.collections[1:]
    }
    assert spans == {"Changeover": [(2, 3)], "Closed": [(5, 8)], "Past its due date": [(9, 10)]}


def test_outside_work_has_lanes_and_the_next_machine_moves_down():
    shop = Instance([[{0: 4}], [{0: 4}], [{0: 2}], [{1: 1}]], unlimited=[0])
    schedule = Schedule(*np.array([[0, 0, 0, 1], [0, 1, 4, 0], [4, 5, 6, 1]]))
    ax = plot_gantt(shop, schedule, Figure().subplots())
    middles = [path.get_extents().intervaly.mean() for path in ax.collections[0].get_paths()]
    assert middles == pytest.approx([0, 1, 0, 2])
    assert [text.get_position()[1] for text in ax.texts] == [0, 1, 0, 2]
    assert ax.get_yticks().tolist() == [0.5, 2]


def test_a_pause_is_marked_only_while_the_worker_is_needed():
    option = {"machine": 0, "processing": 6.5, "needs": [{"any_of": [0], "time": 2}]}
    shop = Instance([[[option]]], resource_closed=[[[1.5, 3], [5, 7]]])
    schedule = Schedule(*map(np.array, ([0], [0], [8], [[0]])))
    marks = plot_gantt(shop, schedule, Figure().subplots()).collections[1]
    assert marks.get_label() == "Worker or tool away"
    assert [tuple(path.get_extents().intervalx) for path in marks.get_paths()] == [(1.5, 3)]


@pytest.mark.parametrize(
    ("days", "names"),
    [(0.1, ["Mon 04 Jan 2027"]), (3, ["Mon", "Tue", "Wed"]), (21, ["04 Jan", "11 Jan", "18 Jan"])],
)
def test_a_name_stands_under_the_middle_of_its_day_or_week(days, names):
    shop = Instance([[{0: 1}]], start="2027-01-04", unit="days")
    schedule = Schedule(*np.array([[0]]), np.array([0]), np.array([days]))
    ax = plot_gantt(shop, schedule, Figure((5, 2)).subplots())
    labels = ax.get_xticklabels(minor=True)
    assert all(name in label.get_text() for name, label in zip(names, labels, strict=True))
    middles = (np.arange(len(names)) + 0.5) * days / len(names)
    assert ax.get_xticks(minor=True) == pytest.approx(middles, rel=0.02)


def test_a_part_has_the_colour_of_its_order():
    after = [[[]], [[[0, 0]]], [[]], [[[1, 0]]]]
    shop = Instance([[{0: 1}]] * 4, weight=[0, 0, 1, 1], after=after)
    schedule = Schedule(*np.array([[0, 0, 0, 0], [0, 1, 2, 3], [1, 2, 3, 4]]))
    bars = plot_gantt(shop, schedule, Figure().subplots()).collections[0]
    pin, wheel, other, cart = map(tuple, bars.get_facecolors())
    assert pin == wheel == cart != other


def test_the_past_a_breakdown_and_a_move_are_marked():
    shop = Instance([[{0: 2}], [{0: 1, 1: 1}]], closed=[[[2, 6]], []], previous=[[None], [[1, 0]]])
    broken = replace(shop.values.machines[0], downtime=(Downtime(2, 4, "belt"),))
    machines = (broken, shop.values.machines[1])
    values = replace(shop.values, machines=machines, past=Past(1, {0: Fact(0, -5, -3)}))
    schedule = Schedule(*np.array([[0, 0], [-5, 6], [-3, 7]]))
    ax = plot_gantt(Instance.of(values, "shop", None), schedule, Figure().subplots())
    spans = {
        c.get_label(): tuple(c.get_paths()[0].get_extents().intervalx) for c in ax.collections[1:]
    }
    assert spans == {"Closed": (2, 6), "Breakdown or holiday": (2, 4), "Finished": (-5, -3)}
    lines = {line.get_label(): line.get_xdata()[0] for line in ax.lines}
    assert (lines["Now"], lines["Moved"], ax.get_xlim()[0]) == (1, 6, -5)


def test_late_jobs_are_labelled_as_weighted_and_have_whole_ticks():
    front = np.array([[1, 9.5], [2, 2.5]])
    ax = plot_front(front, Figure().subplots(), ["late_jobs", "makespan"])
    assert ax.get_xlabel() == "Late jobs (weighted)"
    assert (ax.get_xticks() % 1 == 0).all()


def test_fronts_of_one_and_two_objectives():
    two = plot_front(np.array([[1, 9], [4, 2]]), Figure().subplots(), ["flow_time", "cost"])
    assert (two.get_xlabel(), two.get_ylabel(), len(two.figure.axes)) == ("Flow time", "Cost", 1)
    one = plot_front(np.array([[17]]), Figure().subplots(), ["tardiness"])
    assert (one.get_xlabel(), [text.get_text() for text in one.texts]) == ("Tardiness", ["17"])


def test_outlines_stand_where_texts_would():
    labels = [(0.3, 0.5, Label("$J1$", 8, 0)), (0.7, 0.2, Label("Säge", 8, 90))]
    inked = []
    for add in (add_texts, add_outlines):
        ax = Figure((3, 2), 130).add_axes((0, 0, 1, 1), frameon=False, xticks=[], yticks=[])
        add(ax, labels)
        canvas = FigureCanvasAgg(ax.figure)
        canvas.draw()
        dark = np.argwhere(np.asarray(canvas.buffer_rgba())[..., 0] < 128)
        inked.append([dark.min(axis=0), dark.max(axis=0)])
    assert np.abs(np.subtract(*inked)).max() <= 3


def chart(job_names):
    """Draw a long, a short and a tiny bar in a figure that is one column wide."""
    shop = Instance([[{0: 180}], [{0: 19}], [{0: 1}]], job_names=job_names)
    schedule = Schedule(*np.array([[0, 0, 0], [0, 180, 199], [180, 199, 200]]))
    ax = fill_with_gantt(shop, schedule, Figure((3.5, 1), layout="constrained").subplots())
    ax.figure.draw_without_rendering()
    return ax


def test_the_key_has_only_the_numbers_that_bars_show():
    ax = chart(["Axle", "A name too long for its bar", "_Pin"])
    assert [text.get_text() for text in ax.texts] == ["Axle", "#2"]
    key = [text.get_text() for text in ax.get_legend().get_texts()]
    assert key == ["Axle", "#2 A name too long for its bar", "_Pin"]


def test_a_key_takes_no_room_from_the_bars():
    plain = chart(["J1", "J2", "J3"])
    keyed = chart(["Axle", "A name too long for its bar", "Pin"])
    assert plain.get_legend() is None
    assert keyed.bbox.height == pytest.approx(plain.bbox.height, rel=0.05)
    assert keyed.get_legend().get_window_extent().y0 >= 0
