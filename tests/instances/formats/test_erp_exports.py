"""A workbook as an ERP exports it: work centres, shifts, outside work, material and progress."""

from datetime import datetime, time

import pytest

import bnb
from tests.instances.formats.files import notes_on, problem, refusal, workbook

HOUR = 3600
FRIDAY, MONDAY = datetime(2031, 5, 9), datetime(2031, 5, 12)
NOON, EVENING = datetime(2031, 5, 9, 12), datetime(2031, 5, 9, 18)
WEEK = {"hours": "Mon-Fri 08:00-16:00", "origin": "2031-05-09 08:00"}
LONG, NIGHT = "Mon-Fri 06:00-22:00", "Mon-Fri 22:00-06:00"
CENTRES = ["Work centre", "Machines", "Shift", "Operators"]
DOWN = ["Machine", "From", "To"]


def orders(*machines, title="Work centre"):
    return [["Order", title, "Hours"], *([job, each, 4] for job, each in zip("ABCD", machines, strict=False))]


def export(*centres, machines=("SAW", "SAW", "CNC"), **sheets):
    rows = [CENTRES, *(centres or [["SAW", 2, "Day", 2]]), ["CNC", 1, None, 1]]
    return workbook(Orders=orders(*machines), **{"Work centres": rows}, **sheets)


def by_hand(**flags):
    return problem(workbook(Orders=orders("SAW1|SAW2", "SAW1|SAW2", "CNC")), **WEEK, **flags)


def ends(plant):
    return [entry.end for entry in bnb.solve(plant, threads=1).schedule]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Plant": [CENTRES, ["saw", 2, "Day", 5], ["CNC", None, "day", 1], ["Spare", 3, "Odd", 1]]},
        {"Plant": [["Machines", "Work centre"], [2, "SAW"], [1, "CNC"]]},
        {"Work centres": [["Name", "Work centre", "Qty"], ["Saws", "SAW", 2], ["Big one", "CNC", 1]]},
        {"Plant": [["Work centre", "Machine"], ["SAW", "SAW1"], ["SAW", "SAW2"], [None, "CNC"]]},
    ],
)
def test_a_work_centre_is_a_choice_of_its_machines(sheets):
    plant = problem(workbook(Orders=orders("SAW", "Saw", "CNC"), **sheets), **WEEK)
    assert [str(each).upper() for each in plant.machines.labels] == ["SAW1", "SAW2", "CNC"]
    assert (plant.modes, plant.has_calendars, len(plant.pools)) == (by_hand().modes, False, 0)


def test_a_centre_that_ends_in_a_digit_keeps_it_apart():
    plant = problem(export([100, 2, None, None], machines=[100, "100-2"]), **WEEK)
    assert (plant.machines.labels, plant.modes.machine.tolist()) == (("100-1", "100-2"), [0, 1, 1])


@pytest.mark.parametrize(
    ("name", "closed"),
    [("SAW", ["SAW1", "SAW2"]), ("Saw 2", ["SAW2"]), ("saw-01", ["SAW1"]), ("CNC1", ["CNC"])],
)
def test_downtime_names_a_centre_or_one_machine(name, closed):
    expected = by_hand(closed={each: [(NOON, EVENING)] for each in closed})
    assert problem(export(Downtime=[DOWN, [name, NOON, EVENING]]), **WEEK) == expected
    assert problem(export(), closed={name: [(NOON, EVENING)]}, **WEEK) == expected


def test_a_row_of_overtime_is_the_flag_and_keeps_the_operators_of_its_centre():
    centre = ["SAW", 2, "Day", 1]
    plant = problem(export(centre, Overtime=[DOWN, ["SAW", NOON, EVENING]]), **WEEK)
    assert plant == problem(export(centre), overtime={"SAW": [(NOON, EVENING)]}, **WEEK)
    assert len(plant.pools.calendars[0].overtime) == 1


@pytest.mark.parametrize(
    "sheet",
    [
        {"Downtime and overtime": [DOWN, ["SAW", NOON, EVENING]]},
        {"Extras": [["Work centre", "Factor"], ["SAW", 0.8]]},
    ],
)
def test_a_sheet_that_names_a_centre_is_read_or_stops_the_reader(sheet):
    assert "would be ignored, but it names" in refusal(export(**sheet), **WEEK)


def test_a_sheet_of_holidays_gets_advice_until_they_are_given():
    book = export(Holidays=[["Date"], [MONDAY]])
    assert "may work in the times on the sheet 'Holidays'" in str(notes_on(book, **WEEK))
    assert "may work" not in str(notes_on(book, holiday=MONDAY, **WEEK))


def test_set_ups_and_initial_families_of_a_centre_hold_on_its_machines():
    flags = {"column": {"family": "Order"}, "ignore": "C"}
    plant = problem(export(), setups={("A", "B", "SAW"): "1 h"}, initial_family="SAW=A", **flags, **WEEK)
    setups = {("A", "B", "SAW1"): "1 h", ("A", "B", "SAW2"): "1 h"}
    assert plant == by_hand(setups=setups, initial_family="SAW1=A,SAW2=A", **flags)


@pytest.mark.parametrize(
    ("shift", "flags", "sheets", "hours"),
    [
        (LONG, {}, {}, LONG),
        ("24/5", {}, {}, "Mon-Fri 00:00-24:00"),
        (2, {"hours_of": f"2={LONG}"}, {}, LONG),
        ("Long", {"hours_of": f"SAW={LONG}"}, {}, LONG),
        ("Day + Night", {"hours_of": f"night={NIGHT}"}, {}, [WEEK["hours"], NIGHT]),
        ("Day", {}, {"Shifts": [["Shift", "Hours"], ["Day", LONG], ["Other", "1-2"]]}, LONG),
        ("N", {}, {"Shifts": [["Name", "Days", "Start", "End"], ["N", "Mon-Fri", time(22), time(6)]]}, NIGHT),
    ],
)
def test_a_shift_is_written_out_or_named(shift, flags, sheets, hours):
    plant = problem(export(["SAW", 2, shift, None], **sheets), **flags, **WEEK)
    assert plant == by_hand(hours_of={"SAW1": hours, "SAW2": hours})


def test_operators_limit_how_many_machines_run_in_the_hours_of_their_centre():
    content = export(["SAW", 3, LONG, 2], machines=["SAW"] * 3)
    assert sorted(end.hour for end in ends(problem(content, **WEEK))) == [12, 12, 16]
    evening = {**WEEK, "origin": "2031-05-09 17:00"}
    assert {end.hour for end in ends(problem(content, capacity="SAW operators=3", **evening))} == {21}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (export(["SAW", 2, "24h", 2]), "row 2, column 'Shift': '24h' names a shift"),
        (export(["SAW", 1.5, None, 1]), "row 2, column 'Machines': '1.5' is no whole number"),
        (export(["SAW", 2, None, 0]), "could run no machine"),
        (export(["SAW", 0, None, 1]), "'SAW' has no machine on the sheet"),
        (export(["SAW", 2, None, 1], ["SAW", 3, None, 1]), "differs from an earlier row of 'SAW'"),
        (export(["SAW", 2, None, 1], ["SAW2", 1, None, 1]), "a second machine or centre 'SAW2'"),
        (export(machines=["SAW", "SAWW"]), "row 3, column 'Work centre': 'SAWW' has no machine"),
        (export(["SAW", 2, None, 1], machines=["SAW|CNC"]), "needs SAW operators on only some"),
        (export(Shifts=[["Shift", "Hours", "Break"], ["Day", LONG, 30]]), "its column 'Break'"),
        (export(Shifts=[["Shift", "Mon"], ["Day", "06:00-14:00"]]), "'Shifts' would be ignored"),
        (export(Downtime=[DOWN, ["SAW3", NOON, EVENING]]), "'SAW3' is no machine"),
        (
            workbook(Orders=orders("A"), Plant=[["Machine", "Work centre"], ["A", "A"], ["B", "A"]]),
            "'A' is also the name of several machines",
        ),
        (workbook(Jobs=[["Job", "Hours"], ["A", 1]], Plant=[CENTRES, ["SAW", 2]]), "need a shop"),
        (workbook(Orders=orders("SAW"), Output=[["Machine", "Qty"], ["SAW", 9]]), "would be ignored"),
        (
            workbook(Orders=orders("SAW"), Machines=[[*CENTRES[:2], "Hours"], ["SAW", 2, 8]]),
            "its column 'Hours' was not understood",
        ),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_work_centres_that_cannot_be_read(content, cause):
    assert cause in refusal(content, **WEEK)


FOREIGN = workbook(
    Orders=orders("SAW", "SAW", "CNC", title="Platz"),
    Plätze=[["Our plant"], ["Platz", "Wie viele", "Modell"], ["SAW", 2, LONG], ["CNC", 1, None]],
    Störungen=[["Anlage", "Ab", "Ende"], ["SAW1", NOON, EVENING]],
    Folge=[["Erst", "Dann", "Pause (h)"], ["A", "B", 2]],
)
CHOICES = [
    *("machine=Platz", "Plätze:machines=Wie viele", "plätze:shift=#3"),
    *("Störungen:machine=Anlage", "Störungen:from=Ab", "Störungen:until=Ende"),
    *("Folge:predecessor=Erst", "Folge:successor=Dann", "Folge:lag=Pause (h)"),
]


def test_columns_are_chosen_on_every_sheet():
    usual = export(
        ["SAW", 2, LONG, None],
        Downtime=[DOWN, ["SAW1", NOON, EVENING]],
        Links=[["Predecessor", "Successor", "Lag (h)"], ["A", "B", 2]],
    )
    assert problem(FOREIGN, column=CHOICES, **WEEK) == problem(usual, **WEEK)


@pytest.mark.parametrize(
    ("choice", "cause"),
    [
        ("Nowhere:machines=X", "there is no sheet 'Nowhere'"),
        ("Plätze:machines=X", "sheet 'Plätze': no column is titled 'X'"),
        ("Plätze:operators=Wie viele", "one column was chosen for several"),
        ("Plätze:operators=", "needs a title"),
        ("Orders:due=Order", "it holds the jobs"),
        ("operators=Modell", "SHEET:FIELD=TITLE"),
    ],
)
def test_a_choice_of_a_column_is_never_lost(choice, cause):
    assert cause in refusal(FOREIGN, column=[*CHOICES, choice], **WEEK)


def test_columns_are_chosen_on_sheets_of_set_ups_and_of_shifts():
    setups, rota = [["Old", "New", "Takes (h)"], ["A", "B", 1]], [["Code", "When"], ["L", LONG]]
    choices = ["Setups:from=Old", "Setups:to=New", "Setups:duration=#3", "Rota:shift=Code", "Rota:hours=When"]
    content = export(["SAW", 2, "L", None], Setups=setups, Rota=rota)
    assert problem(content, column=["family=Order", *choices], **WEEK) == by_hand(
        column="family=Order", setups={("A", "B"): "1 h"}, hours_of={"SAW1": LONG, "SAW2": LONG}
    )


def test_a_field_that_the_sheet_lacks_is_refused():
    assert "no field 'speed'" in refusal(export(), column="Work centres:speed=Shift", **WEEK)
    assert "not those of a sheet" in refusal(export(Other=[["A", "B"]]), column="Other:from=A", **WEEK)


def route(*steps, title="Outside days"):
    return "\n".join([f"Order,Machine,Hours,{title}", *(f"A,{step}" for step in steps)])


@pytest.mark.parametrize(
    ("table", "end"),
    [
        (route("Saw,2,", "Plater,0,3", "Mill,1,"), datetime(2031, 5, 12, 11)),
        (route("Saw,2,3", "Mill,1,0"), datetime(2031, 5, 12, 11)),
        (route("Saw,2,", ",,72", "Mill,1,", title="Subcontract (h)"), datetime(2031, 5, 12, 11)),
        (route(",,3", "Mill,1,"), datetime(2031, 5, 12, 9)),
        (route("Saw,2,", ",,1", ",,0.5"), datetime(2031, 5, 10, 22)),
    ],
)
def test_outside_days_are_elapsed_time(table, end):
    assert max(ends(problem(table, **WEEK))) == end


def test_a_supplier_takes_any_number_of_orders_and_needs_no_row_among_the_centres():
    steps = [("OUT", 0, 3), ("SAW", 1, None)]
    rows = [["Order", "Machine", "Hours", "Outside days"], *([job, *step] for job in "AB" for step in steps)]
    content = workbook(Orders=rows, Plant=[CENTRES, ["SAW", 2], ["Spare", 1]])
    assert max(ends(problem(content, **WEEK))) == datetime(2031, 5, 12, 9)


@pytest.mark.parametrize(
    ("table", "flags", "cause"),
    [
        (route("Saw,2,", "Mill,1,3"), {}, "line 3, column 'Outside days': '3' is outside work that ends"),
        (route("Saw,2,-1", "Mill,1,"), {}, "negative"),
        (route("Saw,2,1", "Mill,1,"), {"open_shop": True}, "open shop"),
        (route("Saw,2,1", "Mill,1,", title="Plating days"), {}, "--column 'outside_days=Plating days'"),
        ("job,hours,away\nA,1,2", {"column": "outside_days=away"}, "this is no shop"),
    ],
)
def test_outside_days_that_cannot_be_read(table, flags, cause):
    assert cause in refusal(table, **flags, **WEEK)


def test_work_waits_for_the_later_of_its_release_and_its_material():
    rows = [["A", 1, FRIDAY, MONDAY], ["B", 1, MONDAY, FRIDAY], ["C", 1, None, NOON], ["D", 1, NOON, None]]
    both = problem(workbook(Jobs=[["Job", "Hours", "Release", "Material available"], *rows]))
    assert both.tasks.release.tolist() == [60 * HOUR, 60 * HOUR, 0, 0]
    table = f"Job,Hours,{{}}\nA,1,{FRIDAY}\nB,1,{MONDAY}"
    assert problem(table.format("Material date")) == problem(table.format("Release"))


@pytest.mark.parametrize(
    "titles",
    ["Status,Actual start,Actual finish,Remaining hours", "Op status,Started,Finished on,Hours left"],
)
def test_progress_is_kept_for_a_replan(titles):
    table = f"Order,Machine,Hours,{titles}\nA,Saw,2,Done,{NOON},{EVENING},0\nA,Mill,3,Started,{EVENING},,1.5"
    plant = problem(table, **WEEK)
    assert plant == problem("Order,Machine,Hours\nA,Saw,2\nA,Mill,3", **WEEK)
    assert list(plant.records.rows[1][3:]) == ["Started", str(EVENING), "", "1.5"]
    assert "counts only in a replan" in notes_on(table, **WEEK)
    assert "flags that differ" in refusal(table.replace("Done", "On hold"), **WEEK)


@pytest.mark.parametrize("name", ["SAW", "Saw 2"])
def test_overtime_of_a_centre_or_its_machine_keeps_the_operators_there_too(name):
    book = export(["SAW", 2, "Day", 1], machines=["SAW"] * 3)
    assert max(ends(problem(book, **WEEK))) == datetime(2031, 5, 12, 12)
    late = datetime(2031, 5, 9, 20)
    assert max(ends(problem(book, overtime={name: [(NOON, late)]}, **WEEK))) == late
