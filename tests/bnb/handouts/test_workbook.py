import zipfile
from datetime import datetime, timedelta

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

import bnb
from tests.commands import run, write_text
from tests.plant_schedules import works

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("ignore::bnb.InputNote")]

SHOP = """Order;Customer;Part;Op;Work center;Hours;Release date;Due date
=1+1;https://example.org;007;10;Saw: a/b;2,5;15.03.2027 08:00;15.03.2027 09:00
=1+1;https://example.org;007;20;Orders;1;15.03.2027 08:00;15.03.2027 09:00
B;@Ltd;12;10;Orders;1;15.03.2027 08:00;20.03.2027 12:00
Total;;;;;4,5;;
"""
HOURS = ("--hours", "Mon-Fri 08:00-16:00")


def sheets(path):
    return {sheet.title: list(sheet.iter_rows(values_only=True)) for sheet in openpyxl.load_workbook(path)}


def test_it_has_a_summary_the_orders_with_their_own_columns_and_each_machine():
    assert run("solve", write_text("shop.csv", SHOP), *HOURS, "-o", "plan.xlsx").status == 0
    book, at = sheets("plan.xlsx"), lambda day, hour: datetime(2027, 3, day) + timedelta(hours=hour)
    assert list(book) == ["Summary", "Orders", "Saw_ a_b", "Orders (other)"]
    assert dict(book["Summary"])["late orders"].startswith("1 of 2")
    orders = [dict(zip(book["Orders"][0], row, strict=True)) for row in book["Orders"][1:]]
    assert len(orders) == 3
    assert (
        orders[0].items()
        >= {"job": "=1+1", "start": at(15, 8), "end": at(15, 10.5), "lateness (h)": 1.5}.items()
    )
    assert orders[0].items() >= {"Order": "=1+1", "Part": "007", "Hours": 2.5}.items()
    assert orders[2].items() >= {"Customer": "@Ltd", "Due date": at(20, 12)}.items()
    assert book["Orders (other)"][1:] == sorted(book["Orders"][2:], key=lambda row: row[2])


def test_a_name_stays_text():
    assert run("solve", write_text("shop.csv", SHOP), "-o", "plan.xlsx").status == 0
    cells = [
        cell for sheet in openpyxl.load_workbook("plan.xlsx") for row in sheet.iter_rows() for cell in row
    ]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)


def test_it_serves_verify_and_replanning():
    assert run("solve", write_text("shop.csv", SHOP), *HOURS, "-o", "plan.xlsx").status == 0
    assert run("verify", "shop.csv", "plan.xlsx", *HOURS).out == "shop: valid, maximum lateness 2 h 30 min\n"
    ending = run("solve", "shop.csv", *HOURS, "--start", "plan.xlsx", "--now", "2027-03-15 09:00", "--json")
    assert ending.answers[0]["moved"] == []


@pytest.mark.parametrize(
    "problem",
    [
        bnb.problem([1.5, 0.1, 0], names=["a\x1b_x0041_b", " 007", "1e3"], machines=2),
        bnb.problem([10**17, 1 + 10**17, 3]),
        bnb.problem([1 / 3, 2 / 3, 1 / 3]),
        bnb.problem(["20:00", "9:30:01"], release="8:00", due=["9:00", None]),
        bnb.problem(["1 d", "0.000001 s", "1 s"], release="1899-12-31"),
        bnb.problem(["24 h", "1 s", "1.5 s"], release="2027-03-01T00:00-05:00"),
        bnb.problem(["40 min"] * 6, release="2027-10-31 01:00", time_zone="Europe/Berlin"),
        bnb.project([2, 3], precedences=[(0, 1)], demand=[1, 2], capacity=2),
        bnb.from_table(
            {"job": ["A", "B"], "duration": [2, 3], "demand": [1, 2], "End": [[], {}]},
            capacity=2,
            ignore="End",
        ),
        bnb.job_shop([[(machine, 1) for machine in range(120)]]),
    ],
)
def test_any_schedule_reads_back(problem):
    bnb.write(result := bnb.solve(problem), "plan.xlsx")
    assert bnb.verify(problem, "plan.xlsx").objective == result.objective


@pytest.mark.parametrize(
    "name",
    ["🪚" * 40, "a\uffffb\ufffe", "a\0\r\n\tb", "<r><t>&</r>", "_x0041_x0042_", "a_x002F_", "'" * 3, "&A]]>"],
    ids=ascii,
)
def test_any_name_makes_a_sound_workbook_that_reads_back(name):
    table = {"job": [name, "B"], "machine": [name, f"{name}2"], "duration": [1, 2], f"A {name}": [name, name]}
    problem = bnb.from_table(table, ignore=f"A {name}", name=name)
    bnb.write(bnb.solve(problem), "plan.xlsx")
    assert bnb.verify(problem, "plan.xlsx").objective == 2
    titles = [unescape(title) for title in sheets("plan.xlsx")]
    assert len(titles) == 4 and all(len(title.encode("utf-16-le")) <= 62 for title in titles)
    assert "/" not in "".join(titles)


@pytest.mark.parametrize(
    ("name", "cause"), [("🪚" * 17_000, "32,767 characters"), ("_x0041\x1b", "control")], ids=["long", "code"]
)
def test_a_name_that_no_cell_would_keep_is_refused(name, cause):
    with pytest.raises(bnb.InputError, match=cause):
        bnb.write(bnb.solve(bnb.problem([1], names=[name])), "plan.xlsx")


def test_a_machine_that_is_named_like_a_cell_is_quoted_where_a_formula_names_its_sheet():
    bnb.write(bnb.solve(bnb.job_shop([[("M1", 1)]])), "plan.xlsx")
    with zipfile.ZipFile("plan.xlsx") as archive:
        assert b">'M1'!$1:$1<" in archive.read("xl/workbook.xml")


def test_no_schedule_costs_no_earlier_plan(folder):
    assert run("solve", write_text("a.csv", "job,p,deadline\nA,2,2\nB,2,4\n"), "-o", "plan.xlsx").status == 0
    assert run("solve", write_text("a.csv", "job,p,deadline\nA,2,2\nB,2,3\n"), "-o", "plan.xlsx").status == 0
    assert [row[0] for row in sheets("plan.xlsx")["Conflict"]] == ["job", "A", "B"]
    assert (folder / "plan.xlsx.bak").exists()


@pytest.mark.parametrize("flags", [("-o", "plan.xlsx"), ("--plot", "plan.html")])
def test_handouts_are_for_one_schedule(flags):
    path = write_text("shop.csv", SHOP)
    assert "holds one instance" in run("solve", path, path, *flags).err
    assert "the name must end in" in run("bounds", path, *flags).err


def test_a_plant_has_its_loads_and_a_list_for_each_pool():
    bnb.write(works(), "plan.xlsx")
    book = sheets("plan.xlsx")
    assert list(book) == ["Summary", "Orders", "Load", "Saw", "Mill", "crew"]
    assert dict(book["Summary"])["budgets"] == "cash: 5 of 9 used, 4 left"
    gate = dict(zip(book["crew"][0], book["crew"][2], strict=True))
    expected = {"mode": 2, "work": 4, "needs": "2 of 2 crew and 4 of 9 cash", "follows": "Frame/dry"}
    assert gate.items() >= expected.items()
    assert book["Load"][1] == ("Saw", 2, 8, "62%", 18, 1, 13)
