import zipfile
from datetime import datetime, timedelta

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

import bnb
from tests.commands import run, write_text
from tests.plant_schedules import weekend, works
from tests.schedules import across_a_change_of_the_clocks, by_hand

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
    assert list(book) == ["Summary", "Orders", "By order", "Load by day", "Saw_ a_b", "Orders (other)"]
    assert dict(book["Summary"])["late orders"].startswith("1 of 2")
    orders = [dict(zip(book["Orders"][0], row, strict=True)) for row in book["Orders"][1:]]
    assert len(orders) == 3
    assert (
        orders[0].items()
        >= {"job": "=1+1", "start": at(15, 8), "end": at(15, 10.5), "lateness (h)": 1.5}.items()
    )
    assert orders[0].items() >= {"Order": "=1+1", "Part": "007", "Hours": 2.5}.items()
    assert orders[2].items() >= {"Customer": "@Ltd", "Due date": at(20, 12)}.items()
    assert book["Orders (other)"][1:] == sorted(
        (row[:-4] for row in book["Orders"][2:]), key=lambda row: row[2]
    )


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
    assert len(titles) == 5 and all(len(title.encode("utf-16-le")) <= 62 for title in titles)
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
    assert list(book) == ["Summary", "Orders", "By order", "Load", "Saw", "Mill", "crew"]
    assert dict(book["Summary"])["budgets"] == "cash: 5 of 9 used, 4 left"
    gate = dict(zip(book["crew"][0], book["crew"][2], strict=True))
    expected = {"mode": 2, "work": 4, "needs": "2 of 2 crew and 4 of 9 cash", "follows": "Frame/dry"}
    assert gate.items() >= expected.items()
    assert book["Load"][1] == ("Saw", 2, 8, "62%", 18, 1, 13)


def saved(result, title):
    bnb.write(result, "plan.xlsx")
    return sheets("plan.xlsx")[title]


def test_each_order_has_its_due_date_end_lateness_and_longest_wait():
    """A waits twice for the saw, which is longer in all than its one wait for the mill."""
    table = """Order,Machine,Hours,Release date,Due date
A,Saw,1,2027-03-05 08:00,2027-03-05 16:00
A,Mill,1,2027-03-05 08:00,2027-03-05 16:00
A,Saw,1,2027-03-05 08:00,2027-03-05 16:00
B,Saw,2,2027-03-05 08:00,
B,Mill,4,2027-03-05 08:00,
B,Saw,4,2027-03-05 08:00,
"""
    problem = bnb.read(write_text("shop.csv", table), hours=HOURS[1])
    result = by_hand(problem, [hour * 3600 for hour in (2, 6, 10, 0, 2, 6)], [0, 1, 0, 0, 1, 0])
    assert saved(result, "By order") == [
        ("job", "due", "end", "lateness (h)", "waits longest for", "wait (h)"),
        ("A", datetime(2027, 3, 5, 16), datetime(2027, 3, 8, 11), 3, "Saw", 5),
        ("B", None, datetime(2027, 3, 8, 10), None, None, None),
    ]
    assert saved(result, "Load by day") == [
        ("day", "Saw", "Mill"),
        (datetime(2027, 3, 5), 5 / 8, 5 / 8),
        (datetime(2027, 3, 8), 3 / 8, 0),
    ]


def test_an_order_waits_for_its_operator_or_its_part_and_not_for_an_idle_machine():
    table = """Order,Machine,Duration,Operator,Parent order
A,Jig,4,Welder,C
B,Bench,2,Welder,
C,Oven,1,,
D,Saw,1,,
"""
    problem = bnb.read(write_text("shop.csv", table), capacity={"Welder": 1})
    rows = saved(by_hand(problem, [0, 4, 4, 7], problem.machine), "By order")
    assert sorted(rows[1:]) == [
        ("A", 4, None, None),
        ("B", 6, "Welder", 4),
        ("C", 5, "A", 4),
        ("D", 8, None, None),
    ]


def test_a_wait_that_the_route_asks_for_is_not_blamed_on_a_machine():
    table = "Order,Machine,Duration,Min wait\nA,Saw,1,0\nA,Mill,1,5\nB,Mill,7,0\n"
    problem = bnb.read(write_text("shop.csv", table))
    assert saved(by_hand(problem, [0, 7, 0], problem.machine), "By order")[1] == ("A", 8, "Mill", 1)


def test_the_load_of_a_day_is_of_each_machines_own_hours():
    assert [(day.day, *shares) for day, *shares in saved(weekend(), "Load by day")[1:]] == [
        (26, 1, 0),
        (27, 2 / 16, None),
        (28, 0, None),
        (29, 0, 1),
        (30, 0, 2 / 8),
    ]


@pytest.mark.parametrize(("day", "hours"), [("2027-03-28", 23), ("2027-10-31", 25)])
def test_a_day_is_as_long_as_the_clocks_make_it(day, hours):
    rows = saved(across_a_change_of_the_clocks(day, ()), "Load by day")
    assert rows[1:] == [(datetime.fromisoformat(day), pytest.approx(5 / hours))]


def test_a_set_up_takes_its_machine_whatever_that_is_called():
    table = "Order,Machine,Hours,Family,Release date\nA,day,2,red,2027-03-05\nB,day,2,blue,2027-03-05\n"
    setups = write_text("setups.csv", "from,to,hours\nred,blue,2\nblue,red,2\n")
    problem = bnb.read(write_text("shop.csv", table), hours=HOURS[1], setups=setups)
    assert saved(bnb.solve(problem), "Load by day") == [("day", "day (other)"), (datetime(2027, 3, 5), 6 / 8)]


def test_a_machines_list_prints_on_the_width_of_a_page_and_stays_large_enough_to_read():
    notes = {f"Note {number}": ["a remark of some length"] for number in range(20)}
    problem = bnb.from_table({"job": ["A"], "machine": ["Saw"], "duration": [1]} | notes, ignore=list(notes))
    assert saved(bnb.solve(problem), "Saw")[0][-1] == "Note 19"
    sheet = openpyxl.load_workbook("plan.xlsx")["Saw"]
    assert sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.page_setup.fitToHeight == 0
    assert sheet.print_area == "'Saw'!$A$1:$I$2"


def test_a_link_names_a_step_by_its_number():
    table = "Order,Step,Machine,Duration,Parent order\nA,10,Saw,1,B\nA,20,Jig,1,B\nB,10,Oven,1,\n"
    titles, row = saved(bnb.solve(bnb.read(write_text("shop.csv", table))), "Oven")
    assert row[titles.index("follows")] == "A/20"
