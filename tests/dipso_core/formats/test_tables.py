"""Every column of a table is used or named, and the user is asked about what is ambiguous."""

from datetime import datetime, time
from fractions import Fraction

import pytest

from dipso_core import InstanceError, read
from tests.workbooks import hints, routes, workbook

ROWS = "A,1,Saw,6\nA,2,Mill,9\nB,1,Mill,7\n"
LONG = "job,operation,machine,time\n" + ROWS
SHOP = {"A": [{"Saw": 6}, {"Mill": 9}], "B": [{"Mill": 7}]}


def with_column(heading, *cells, table=LONG):
    return "".join(
        f"{line},{cell}\n" for line, cell in zip(table.splitlines(), (heading, *cells), strict=True)
    )


@pytest.mark.parametrize(
    "header",
    [
        "Prod. Order No.,Operation No.,Work Center No.,Run Time",
        "AUFNR,VORNR,ARBPL,Dauer [min]",
        "JobNum,OprSeq,ResourceID,ProcessingTimeMinutes",
        "Auftragsnummer,Vorgang,Arbeitsplatz,Bearbeitungszeit",
        "N° commande,Opération,Poste de travail,Durée",
        "Pedido,Operación,Máquina,Tiempo de proceso",
        "Номер заказа,Операция,Станок,Время",
        "订单编号,工序号,设备名称,加工时间（分钟）",
        "ジョブ,工程,機械,処理時間",
        "ＪＯＢ,ＳＴＥＰ,Station,Minutes",
    ],
)
def test_usual_headings(load, header, warned):
    assert routes(load("a.csv", f"{header}\n{ROWS}")) == SHOP and not warned()


def test_a_code_page_is_known_by_its_headings(load):
    assert load("a.csv", "工件,工序,机器,加工时间\n门,1,锯,6\n", "gbk").machine_names == ("锯",)


@pytest.mark.parametrize(
    "text",
    [
        "Details,,Values,\n" + LONG,
        "job,operation,work,processing\n,,centre,time\n" + ROWS,
        "| job | operation | machine | time |\n|---|---|---|---|\n"
        + "".join(f"| {r.replace(',', ' | ')} |\n" for r in ROWS.split()),
        LONG.replace(",", " "),
        LONG.replace("6", "６").replace("9", "9 min").replace("7", "0:07"),
        "job,operation,machine,time\nA,,,\n,1,Saw,6\n,2,Mill,9\nA total,,,15\nB,1,Mill,7\n,,,22\n",
        "job,operation,Saw,Mill,Total\n"
        "A,1,6,,6\nA,2,,9,9\nA,Subtotal,6,9,15\nB,1,,7,7\nTotal,4,6,16,22\n",
        ",,Saw,Mill\njob,operation,min,min\nA,1,6,\nA,2,,9\nB,1,,7\n",
        "job,operation,Machines,\n,,Saw,Mill\nA,1,6,\nA,2,,9\nB,1,,7\n",
        "job,Machine 1,Time 1,Machine 2,Time 2\nA,Saw,6,Mill,9\nB,Mill,7,,\n",
        "Machines,1,2,,Times,1,2\nA,Saw,Mill,,A,6,9\nB,Mill,,,B,7,\n",
        "Times\n,O1,O2\nA,6,9\nB,7,-\n\nRoute\n,O1,O2\nA,Saw,Mill\nB,Mill,-\n",
        "job,operation,sequence,machine,time\nA,mill,20,Mill,9\nA,saw,10,Saw,6\nB,mill,10,Mill,7\n",
        "job,operation,sequence,machine,time\nA,1,0,Saw,6\nA,2,0,Mill,9\nB,1,0,Mill,7\n",
    ],
)
@pytest.mark.filterwarnings("ignore::dipso_core.InstanceWarning")
def test_layouts_of_one_shop(load, text):
    assert routes(load("a.txt" if " time\nA 1" in text else "a.csv", text)) == SHOP


@pytest.mark.parametrize("columns", ["job=Los,operation=AG,machine=Platz,time=Vorgabe, min", None])
def test_the_user_can_say_which_column_is_which(load, columns):
    text = 'Los,AG,Platz,"Vorgabe, min"\n' + ROWS
    with pytest.raises(
        InstanceError, match="headings are 'Los', 'AG', 'Platz' and 'Vorgabe, min'"
    ) as error:
        load("a.csv", text)
    options = {"columns": columns} if columns else hints(error.value)[0]
    assert routes(load("a.csv", text, **options)) == SHOP


def test_named_columns_come_before_known_ones(load):
    shop = load("a.csv", with_column("real", 1, 2, 3), columns={"time": "Real", "ignore": ["time"]})
    assert routes(shop) == {"A": [{"Saw": 1}, {"Mill": 2}], "B": [{"Mill": 3}]}


@pytest.mark.parametrize(
    ("heading", "cells", "term", "value"),
    [
        ("Release", (3, "", 5), "release", (3, 5)),
        ("Deadline", (30, 30, "-"), "due", (30, None)),
        ("Weight", (2, 2, 0.5), "weight", (2, Fraction(1, 2))),
        ("Cooling time", (4, "", ""), "wait", ((4, 0), (0,))),
        ("Family", ("oak", "pine", "Oak"), "family", ((0, 1), (0,))),
        ("Rüstzeit", (1, "", 2), "operations", (((0, 7),), ((1, 9),), ((1, 9),))),
    ],
)
def test_the_terms_of_a_shop_are_used(load, heading, cells, term, value, warned):
    assert getattr(load("a.csv", with_column(heading, *cells)), term) == value and not warned()


def test_units_are_converted_and_quantities_multiplied(load):
    text = (
        "order,qty,op,machine,setup (min),hours per unit,due (days)\n"
        "A,10,1,Saw,30,0.2,2\n"
        "A,,2,Mill,,6 min,\n"
    )
    shop = load("a.csv", text)
    assert (routes(shop), shop.due) == ({"A": [{"Saw": Fraction(5, 2)}, {"Mill": 1}]}, (48,))
    assert routes(load("a.csv", text, unit="minutes")) == {"A": [{"Saw": 150}, {"Mill": 60}]}


def test_a_time_beside_a_quantity_is_for_the_whole_job_unless_the_user_says_otherwise(load, warned):
    for table in (LONG, "job,operation,Saw,Mill\nA,1,6,\nA,2,,9\nB,1,,7\n"):
        text = with_column("quantity", 2, 2, 3, table=table)
        assert routes(load("a.csv", text)) == SHOP
        assert routes(load("a.csv", text, **hints(warned())[-1])) == {
            "A": [{"Saw": 12}, {"Mill": 18}],
            "B": [{"Mill": 21}],
        }


@pytest.mark.parametrize(
    "table", [LONG, "job,operation,M1,M2\nA,1,6,\nA,2,,9\nB,1,,7\n"], ids=["long", "matrix"]
)
@pytest.mark.parametrize(
    ("heading", "cells", "words"),
    [
        ("Operator", (1, 2, 1), "may count workers"),
        ("Operator", ("yes", "no", "no"), "looks like workers"),
        ("Workers needed", (1, 2, 1), "no sheet or column names the workers"),
        ("Labor time", (1, 2, 1), "looks like workers"),
        ("Tool", ("T1+T2+T3+T4", "", ""), "line 2 needs 4 tools"),
        ("Predecessor", ("", 1, ""), "looks like predecessors"),
        ("transport_time_min", (3, 4, 5), "transport, and that is outside the model"),
        ("Weight (kg)", (3, 3, 5), "left out"),
        ("Priority", (1, 1, 2), "left out"),
        ("Zone", (17, 17, 4), "left out"),
        ("Setup", ("yes", "no", "no"), "holds no numbers"),
    ],
)
def test_other_columns_are_named_and_change_nothing(load, table, heading, cells, words, warned):
    assert load("a.csv", with_column(heading, *cells, table=table)) == load("a.csv", table)
    assert repr(heading) in warned() and words in warned()


@pytest.mark.parametrize(
    "machines",
    [
        "Machine D,Machine H,Machine S",
        "Mill (H),Finish,Assembly",
        "Worker 1,Worker 2,Worker 3",
        "Oven,Lathe Type A,Tool grinder",
    ],
)
def test_machines_may_have_names_like_other_things(load, machines):
    shop = load("a.csv", f"job,operation,{machines}\nA,1,4,5,6\nA,2,1,2,3\n")
    assert routes(shop)["A"][0] == dict(zip(machines.split(","), (4, 5, 6), strict=True))


@pytest.mark.parametrize(
    ("cell", "time", "step"),
    [
        ("Saw;Mill", 4, {"Saw": 4, "Mill": 4}),
        ("Saw / Mill", 4, {"Saw": 4, "Mill": 4}),
        ("['Saw', 'Laser']", "[4, 5]", {"Saw": 4, "Laser": 5}),
        ("M1 M2", "4|5", {"M1": 4, "M2": 5}),
        ("Saw, large", 4, {"Saw, large": 4}),
        ("Cut/Weld", 4, {"Cut/Weld": 4}),
    ],
)
def test_a_cell_lists_machines_or_names_one(load, cell, time, step, warned):
    assert routes(load("a.csv", f'{LONG}C,1,"{cell}","{time}"\n'))["C"] == [step]
    assert ("read as one machine" in warned()) == (len(step) == 1)


@pytest.mark.parametrize(
    ("text", "jobs"),
    [
        (
            "order,part,op,machine,time\nA,hub,1,M,1\nA,rim,1,M,2\nB,hub,1,M,3\n",
            ("A/hub", "A/rim", "B/hub"),
        ),
        ("order,part,op,machine,time\nA,hub,1,M,1\nA,hub,2,M,2\nB,hub,1,M,3\n", ("A", "B")),
        (
            "part,work order,op,machine,time\nhub,7,1,M,1\nhub,8,1,M,2\nrim,9,1,M,3\n",
            ("7", "8", "9"),
        ),
        ("job,op,machine,time\nTotal,1,M,1\nSum,1,M,2\n", ("Total", "Sum")),
    ],
)
@pytest.mark.filterwarnings("ignore::dipso_core.InstanceWarning")
def test_what_a_job_is(load, text, jobs):
    assert load("a.csv", text).job_names == jobs


@pytest.mark.parametrize(
    ("release", "due", "options"),
    [
        ("2027-01-04 06:00", "2027-01-15", {}),
        ("04/01/2027 6:00 AM", "15/01/2027", {}),
        ("1/4/27 06:00", "1/15/27", {}),
        ("04.01.2027 06:00", "15.01.2027 24:00", {}),
        ("2027-01-04T06:00:00", "Fri 15 Jan 2027", {}),
        ("2027年1月4日 06:00", "20270115", {"dates": "serial"}),
        ("46391.25", "46402", {"dates": "serial"}),
        ("", "January 15th 2027", {"start": datetime(2027, 1, 4, 6)}),
    ],
)
def test_dates(load, release, due, options):
    shop = load("a.csv", f"job,op,machine,hours,release,due\nA,1,M,2,{release},{due}\n", **options)
    assert (shop.start, shop.unit) == (datetime(2027, 1, 4, 6), "hours")
    assert (shop.release, shop.due) == ((0,), (11 * 24 + 18,))


@pytest.mark.parametrize(
    ("text", "shops"),
    [
        ("job,op,machine,hours,release,due\nA,1,M,2,01/02/2027,02/02/2027\n", 2),
        ("job,op,machine,hours,release,due\nA,1,M,2,46391,46402\n", 2),
        ("job,op,machine,hours,due\nA,1,M,2,2027-01-15\n", 1),
        ("job,machine,time\nA,M1,2\nA,M2,3\n", 2),
        ('job,op,machine,time\nA,1,"M1,M2","6,7"\n', 2),
        ("order,item,op,machine,time\nA,bolt,1,M,1\nA,nut,2,M,2\n", 2),
        ("job,op,M1,M2\nA,1,-1,4\n", 1),
        (with_column("due", 10, 20, 30), 1),
    ],
)
@pytest.mark.filterwarnings("ignore::dipso_core.InstanceWarning")
def test_an_error_offers_each_shop_that_a_table_may_mean(load, text, shops):
    with pytest.raises(InstanceError) as error:
        load("a.csv", text)
    offered = [hint for hint in hints(error.value) if "HEADING" not in str(hint)]
    assert len({load("a.csv", text, **hint) for hint in offered}) == shops


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (LONG, {"columns": "tme=time"}, "did you mean time?"),
        (LONG, {"columns": "due=machin"}, "headings are .* did you mean 'machine'"),
        (LONG, {"columns": "time"}, "must be like"),
        (LONG, {"start": "soon"}, "option start has 'soon' in place of a date"),
        (LONG.replace("Mill,9", "#REF!,9"), {}, "line 3 has the error #REF!"),
        (
            with_column("release", "2027-02-30", "", ""),
            {},
            "line 2 has '2027-02-30' in place of a date",
        ),
    ],
)
def test_slips(load, text, options, message):
    with pytest.raises(InstanceError, match=message):
        load("a.csv", text, **options)


def test_names_that_differ_in_punctuation_are_pointed_out(load, warned):
    load("a.csv", LONG.replace("B,1,Mill", "B,1,Mill."))
    assert "'Mill' and 'Mill.' are read as two machines" in warned()


def test_a_workbooks_formulas_count_only_where_they_are_needed(tmp_path, warned):
    book = workbook(
        Plan=[["job", "op", "Saw (h)", "Note"], ["A", 1, time(1, 30), "=1+1"]], Old="a,b\n1,2"
    )
    path = tmp_path / "a.xlsx"
    book.save(path)
    assert routes(read(path)) == {"A": [{"Saw (h)": Fraction(3, 2)}]} and "'Note'" in warned()


@pytest.mark.parametrize(
    "start", [b"\xd0\xcf\x11\xe0", b"PK\3\4 mimetypeapplication/vnd.oasis.opendocument.spreadsheet"]
)
def test_other_kinds_of_workbook_are_refused_as_that(load, start):
    with pytest.raises(InstanceError, match="save it as xlsx"):
        load("a.bin", start)
