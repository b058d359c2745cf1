"""Assemblies, operators, modes, pauses and calendars, as a planner's tables give them."""

from datetime import datetime

import pandas as pd
import pytest

import bnb
from bnb.results.description import reading_lines
from instances.model.hours import DAY
from tests.instances.formats.files import notes_on, problem, refusal, workbook

HOUR = 3600
WEEK = {"hours": "Mon-Fri 08:00-16:00", "origin": "2031-05-09 08:00"}
GATE = "Order,Op,Machine,Hours,{}\nFrame,10,Saw,4,{}\nFrame,20,Mill,1,{}\n"
GATE += "Gate,10,Bench,2,{}\nGate,20,Booth,3,{}\n"
SHOP = [["Order", "Machine", "Hours"], ["A", "Saw", 2], ["A", "Mill", 3], ["B", "Mill", 1]]
WELDED = [[*row, cell] for row, cell in zip(SHOP, ["Operator", "Welder", "Welder x2", None], strict=True)]
NOON, EVENING = datetime(2031, 5, 9, 12), datetime(2031, 5, 9, 18)


def gate(title, *cells):
    return GATE.format(title, *cells, *[""] * (4 - len(cells)))


def between_jobs(shop):
    return [arc for arc in shop.arcs.tolist() if shop.job[arc[0]] != shop.job[arc[1]]]


def pools_of(plant):
    pools = plant.pools
    rows = zip(pools.names or (), pools.capacity.tolist(), pools.demand.tolist(), strict=True)
    return {name: (capacity, demand) for name, capacity, demand in rows}


@pytest.mark.parametrize(
    ("table", "arcs"),
    [
        *[(gate(title, "Gate", "Gate"), [[1, 2]]) for title in ("Parent order", "Assembly", "goes_into")],
        (gate("Parent", "gate"), [[1, 2]]),
        (gate("Parent", "Gate/20"), [[1, 3]]),
        (gate("Parent", "Gate", "Gate", "Gate", "Gate"), [[1, 2]]),
        (gate("Parent", "Gate", "Gate", "0", "0"), [[1, 2]]),
        (gate("Predecessors", "", "", "Frame"), [[1, 2]]),
        (gate("Predecessors", "", "10", "", "10; Frame/10"), [[0, 3]]),
        (gate("Successors", "Gate"), [[0, 2]]),
        (gate("Parent order", "SO1", "SO1", "SO2", "SO2"), []),
        (gate("Assembly", "Fence"), []),
        ("ID,Task name,Machine,Hours,Predecessors\n7,Weld,A|B,1,\n8,Weld,A,2,7\n", [[0, 1]]),
        (workbook(Jobs=SHOP, Links=[["Predecessor", "Successor"], ["A", "B"]]), [[1, 2]]),
    ],
    ids=lambda value: "workbook" if isinstance(value, bytes) else None,
)
def test_links_between_the_jobs_of_a_shop(table, arcs):
    assert between_jobs(problem(table)) == arcs


def test_a_shop_with_a_row_a_job_has_parents_too():
    shop = problem("job,Saw,Mill,Parent\n1,2,3,2\n2,4,5,\n", layout="route")
    assert (shop.machines.labels, between_jobs(shop)) == (("Saw", "Mill"), [[1, 2]])


def test_rows_with_ids_of_their_own_stay_a_project():
    table = "ID,Order,Op,Machine,Hours,Predecessors\n1,A,10,Saw,1,\n2,A,20,Mill,2,\n3,B,10,Saw,1,2\n"
    assert (problem(table).kind, problem(table).arcs.tolist()) == ("project", [[1, 2]])
    assert "--layout route" in notes_on(table)
    assert problem(table, layout="route").arcs.tolist() == [[0, 1], [1, 2]]


@pytest.mark.parametrize("table", [gate("Min wait", "", "3 ed"), gate("Min wait (edays)", "", "3")])
def test_a_wait_may_be_elapsed_time(table):
    assert problem(table, **WEEK).links.elapsed_lags[:, :4].tolist() == [[0, 1, 0, 3 * DAY]]


@pytest.mark.parametrize(
    ("table", "options", "pools"),
    [
        (gate("Crew", 1, 2, "", 1), {"capacity": "crew=2"}, {"crew": (2, [1, 2, 0, 1])}),
        (gate("Demand", 1, 2, "", 1), {"capacity": 2}, {"Demand": (2, [1, 2, 0, 1])}),
        (
            gate("Crew", "Welder", "welder\xa0x2", "2 Welder", "Welder (3)"),
            {"capacity": "Welder=3"},
            {"Welder": (3, [1, 2, 2, 3])},
        ),
        (gate("Tool", "Jig X2", "Jig X2"), {"capacity": "Jig X2=1"}, {"Jig X2": (1, [1, 1, 0, 0])}),
        (
            gate("Operator", "Ann", "Bo", "Ann; Bo"),
            {"column": "resources=Operator"},
            {"Ann": (1, [1, 0, 1, 0]), "Bo": (1, [0, 1, 1, 0])},
        ),
        (
            "job,machine,time,Operator,Tool\nA,Saw,1,Fitter[50%],Jig\nB,Mill,1,Fitter,\n",
            {"capacity": "Fitter=1,Jig=1"},
            {"Fitter": (100, [50, 100]), "Jig": (1, [1, 0])},
        ),
        ("job,Saw,Mill,crew\nA,2,3,1\n", {"capacity": "crew=1", "layout": "route"}, {"crew": (1, [1, 1])}),
        ("job,time,crew\nA,2,1\nB,3,2\n", {"capacity": "crew=2", "machines": 3}, {"crew": (2, [1, 2])}),
        ("task,time,pred,Crew\nA,2,,Fitter x2\nB,3,A,\n", {"capacity": "Fitter=2"}, {"Fitter": (2, [2, 0])}),
        (gate("Operator", "Ann", "Bo"), {}, {}),
    ],
)
def test_operators_and_tools(table, options, pools):
    assert pools_of(problem(table, **options)) == pools


def test_a_column_too_long_to_be_kept_is_read_again(monkeypatch):
    monkeypatch.setattr("instances.formats.tables.body.MOST_RECORDED_CELLS", 0)
    table = "job,machine,time,crew\n\n" + "".join(f"J{job},Saw,1,{job % 3}\n" for job in range(1200))
    assert pools_of(problem(table, capacity="crew=2")) == {"crew": (2, [0, 1, 2] * 400)}


def test_a_data_frame_is_read_alike():
    frame = pd.DataFrame(WELDED[1:], columns=WELDED[0]).assign(
        Parent=["B", "B", None], Pauses=[True, False, True]
    )
    shop = bnb.from_table(frame, capacity={"Welder": 2}, layout="route")
    assert (pools_of(shop), between_jobs(shop)) == ({"Welder": (2, [1, 2, 0])}, [[1, 2]])
    assert shop.tasks.unbroken.tolist() == [False, True, False]


@pytest.mark.parametrize(
    "table",
    [
        "Task,Mode,Days,Crew,Cash,Predecessors\nDig,1,4,1,0,\nDig,2,2,2,5,\nPour,1,3,1,1,Dig\n",
        "Task,Mode,Days,Crew,Cash,Predecessors\nDig,Slow,4,1,0,\n,Fast,2,2,5,\nPour,,3,1,1,Dig\n",
        "Task,Mode,Days,Crew,Cash\nDig,2,2,2,5\nDig,1,4,1,0\nPour,1,3,1,1\n",
        "Job,Op,Mode,Machine,Days,Crew,Cash\nA,10,1,Saw,4,1,0\n,,2,Saw,2,2,5\nA,20,1,Mill,3,1,1\n",
        "Job,Mode,Machine,Days,Crew,Cash\nA,1,Saw,4,1,0\nA,2,Mill,2,2,5\nB,1,,3,1,1\n",
    ],
)
def test_a_row_for_each_mode(table):
    plant = problem(table, capacity="Crew=2,Cash=5", nonrenewable="Cash")
    modes = plant.modes
    assert (modes.task.tolist(), modes.duration.tolist()) == ([0, 0, 1], [4, 2, 3])
    assert (modes.demand.tolist(), plant.pools.budgets) == ([[1, 2, 1], [0, 5, 1]], {1})


@pytest.mark.parametrize(
    ("title", "cells", "unbroken"),
    [
        ("Pauses", ["yes", "No", "", "n"], [1, 3]),
        ("Interruptible", ["TRUE", "FALSE", "1", "0"], [1, 3]),
        ("Splittable?", ["x", "", "x", ""], [1, 3]),
        ("No pause", ["", "x"], [1]),
        ("Non-preemptive", ["Y", "N"], [0]),
        ("Can be paused", ["no"] * 4, [0, 1, 2, 3]),
    ],
)
def test_tasks_that_may_not_pause(title, cells, unbroken):
    assert problem(gate(title, *cells), **WEEK).tasks.unbroken.nonzero()[0].tolist() == unbroken


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Pauses", ["no"] * 4),
        ("Mode", ["Air", "Air", "Sea", "Sea"]),
        ("Operators", [1] * 4),
        ("Batch", ["B1", "B1", "B2", "B2"]),
        ("Stock", ["bar", "bar", "sheet", "sheet"]),
        ("Optional", ["no"] * 4),
    ],
)
def test_a_column_that_asks_nothing_changes_nothing(title, cells):
    assert problem(gate(title, *cells)) == problem(gate("Note"))


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        (gate("Parent order", "Gaet"), {}, "line 2, column 'Parent order': 'Gaet' refers to"),
        (
            gate("Parent", "Gate", "", "Frame"),
            {},
            "line 2, column 'Parent': the links and the routes form a cycle",
        ),
        (gate("Parent", "Frame"), {}, "line 2, column 'Parent': the links and the routes form a cycle"),
        (gate("Predecessors", "", "", "20"), {}, "line 4, column 'Predecessors'"),
        ("job,op,machine,time,pred\n1,1,A,1,\n1,2,B,1,\n2,1,A,1,\n2,2,B,1,1\n", {}, "JOB/STEP"),
        (gate("Operator", "Welder", "Welder x2"), {}, "--capacity 'Welder=C'"),
        (gate("Resource", "Welder", "Welder"), {}, "--capacity 'Welder=C'"),
        (gate("Note"), {"capacity": "crew=2"}, "no column is titled 'crew'"),
        ("job,time,crew\nA,1,1\nB,2,2\n", {}, "--capacity 'crew=C'"),
        (gate("Operators", 1, 2), {}, "--capacity 'Operators=C'"),
        ("job,machine,time,Operator\nA,M1|M2,1,Ann\nB,M1|M2,1,Ann\n", {}, "resources=Operator"),
        (gate("Operator", "Welder", "Weldr"), {"capacity": "Welder=2"}, "'Weldr' has no capacity"),
        (gate("Operator", "Ann", "Ann|Bo"), {"capacity": "Ann=1,Bo=1"}, "'Ann|Bo' is a choice"),
        (gate("Pauses", "yes", "no", "yse"), {}, "line 4, column 'Pauses': 'yse' is neither yes nor no"),
        ("job,mode,machine,time\nA,1,K,1\nA,1,L,1\nA,2,M,1\nA,2,N,1\n", {}, "--ignore 'mode'"),
        ("id,name,mode,time,pred\n1,Dig,slow,4,\n2,Dig,fast,2,\n", {}, "under one id or name"),
        (gate("Stock", 3, -1), {}, "stock is not supported"),
        (gate("Batch capacity", 4, 4, 4, 4), {}, "batches of jobs are not supported"),
        (gate("Optional", "", "yes"), {}, "optional operations are not supported"),
        (gate("Blocking", *["yes"] * 4), {}, "blocking and limited buffers are not supported"),
    ],
)
def test_refusals(table, options, cause):
    assert cause in refusal(table, **options)


def test_sheets_give_machines_resources_and_downtime():
    sheets = {
        "Machines": [
            ["Our machines"],
            ["Machine", "Hours", "Initial family", "Notes"],
            ["saw", "Mon-Fri 06:00-22:00", "red", "new blade"],
            ["Mill", None, None, None],
            ["Lathe", "24/7", None, None],
        ],
        "Orders": [[*row, cell] for row, cell in zip(WELDED, ["Family", "red", "red", "blue"], strict=True)],
        "Setups (h)": [["From", "To", "Duration"], ["red", "blue", 1]],
        "Staff": [["Name", "Headcount", "Shifts"], ["Welder", 2, "Fri 08:00-20:00"], ["Painter", 1, None]],
        "Downtime": [
            ["Machine", "From", "To", "Reason"],
            ["Mill", NOON, EVENING, "oil"],
            ["Lathe", NOON, EVENING, ""],
        ],
    }
    flags = {
        "capacity": "Welder=2",
        "hours_of": {"Saw": "Mon-Fri 06:00-22:00", "Welder": "Fri 08:00-20:00"},
        "closed": {"Mill": [(NOON, EVENING)]},
        "initial_family": "Saw=red",
    }
    plant = problem(workbook(**sheets), **WEEK)
    assert plant == problem(workbook(**sheets), ignore=["Machines", "Staff", "Downtime"], **flags, **WEEK)
    assert plant == problem(workbook(**sheets), sheet="Orders", **WEEK)
    assert plant.machines.calendars[1].closed.tolist() == [[4 * HOUR, 10 * HOUR]]
    assert "capacity on 'Staff' = 'Headcount'" in reading_lines(plant)[1]
    assert problem(workbook(**sheets), capacity="Welder=5", **WEEK).pools.capacity.tolist() == [5]


@pytest.mark.parametrize(
    "kinds", [("Renewable", "yes", "no"), ("Type", "Renewable", "Non-renewable"), ("Consumable", None, "x")]
)
def test_a_sheet_says_which_resources_are_renewable(kinds):
    tasks = [
        ["Task", "Days", "Crew", "Cash", "Predecessors"],
        ["Dig", 4, 1, 3, None],
        ["Pour", 2, 2, 4, "Dig"],
    ]
    resources = zip(("Resource", "Crew", "Cash"), ("Capacity", "200%", 9), kinds, strict=True)
    project = problem(workbook(Tasks=tasks, Limits=resources))
    assert (pools_of(project), project.pools.budgets) == ({"Crew": (2, [1, 2]), "Cash": (9, [3, 4])}, {1})


def test_jobs_that_name_no_machine_take_any_on_the_sheet():
    machines = [["Machine", "Shift"], ["Old", "Fri 08:00-12:00"], ["New", None]]
    plant = problem(workbook(Jobs=[["Job", "Hours"], ["A", 2]], Machines=machines), **WEEK)
    assert (plant.machines.labels, plant.modes.machine.tolist()) == (("Old", "New"), [0, 1])


def test_a_sheet_that_the_jobs_have_no_use_for_is_left_out():
    content = workbook(Orders=SHOP, Tools=[["Tool", "Qty"], ["Jig", 2]])
    assert problem(content).reading.left_out == ("ignored the sheet 'Tools'",)


@pytest.mark.parametrize(
    ("name", "rows", "cause"),
    [
        (
            "Downtime",
            [["Machine", "From", "To"], ["Mil", NOON, EVENING]],
            "row 2, column 'Machine': 'Mil' is no",
        ),
        ("Downtime", [["Machine", "From", "To"], ["Mill", NOON, NOON]], "closes nothing"),
        ("Downtime", [["Machine", "From", "To"], ["Mill", EVENING, NOON]], "row 2"),
        ("Open", [["Machine", "From", "To"], ["Mill", NOON, EVENING]], "'Open' would be ignored"),
        ("Machines", [["Machine", "Hours"], ["Saw", "24/7"], ["Mil", "24/7"]], "--ignore 'Mil'"),
        ("Machines", [["Machine", "Shift"], ["Saws", "24/7"]], "'Saws' is no machine"),
        ("Machines", [["Machine", "Hours"], ["Saw", "06:00-14:00"]], "row 2, column 'Hours'"),
        ("Machines", [["Machine", "Shift"], ["Saw", "Day"], ["Mill", "Night"]], "--hours-of 'Night="),
        ("Machines", [["Machine", "Hours", "Speed"], ["Saw", "24/7", 2]], "its column 'Speed'"),
        ("Machines", [["Machine", "Batch size"], ["Saw", 4]], "batches of jobs are not supported"),
        ("Resources", [["Resource", "Capacity"], ["Saw", 2]], "no capacity for the machine 'Saw'"),
    ],
)
def test_a_sheet_that_cannot_be_read_stops_the_reader(name, rows, cause):
    content = workbook(Orders=SHOP, **{name: rows})
    assert cause in refusal(content, **WEEK)
    assert not problem(content, ignore=name, **WEEK).has_calendars


def test_a_question_for_a_capacity_tells_why_the_sheet_did_not_give_it():
    content = workbook(Orders=WELDED, Resources=[["Resource", "Capacity", "Zork"], ["Welder", 2, 7]])
    assert "its column 'Zork' was not understood" in refusal(content)
    assert pools_of(problem(content, ignore="Zork")) == {"Welder": (2, [1, 2, 0])}
