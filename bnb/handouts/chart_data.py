"""What the page's scripts know of a plan: its rows, bars and days, and the details of each task."""

from collections import Counter
from datetime import datetime
from typing import Any

import numpy as np

from bnb.handouts.columns import plant_columns
from bnb.handouts.station_loads import days_of
from bnb.results.changes import Changes
from bnb.results.charts import (
    NO_MACHINE_ROW,
    PALETTE,
    Scale,
    arrows,
    busiest,
    closed_times,
    colour_numbers,
    label_offsets,
    load_steps,
    mode_marks,
    name_forms,
    pauses,
    plant_timetable,
    rows_by_machine,
    setup_parts,
)
from bnb.results.plan import Plan, Station
from bnb.results.schedule import Columns, Schedule
from bnb.results.text import day_text, length_cell, printable
from heuristics.interval_colouring import machines_for
from instances.model.arrays import Integers
from instances.model.clock import Clock
from instances.model.limits import NEVER

MOST_NAMED_ROWS = 100
"""Where there are no machines, more tasks than this share their rows."""
MOST_LOADS = 20
"""Of more stations than this, the page shows the load of the busiest."""
DETAILS = ("machine", "mode", "start", "end", "weight")
"""What the page tells of a task from the schedule, after its step."""
MOSTLY_CLOSED, NARROWED = 3 / 4, 1 / 8
"""While such a part of its rows is closed, the chart gives time this part of its width."""
SPARE = 0.02
"""The chart shows less than this part of the plan's length on each side of it."""


def chart_data(plan: Plan, changes: Changes | None) -> dict[str, Any]:
    """The `loads` have the last rows. The lists from `row` on have an entry for each task."""
    problem, clock, start, end, at = plan.problem, plan.clock, plan.start, plan.end, Scale(plan.clock)
    (row, row_names, timetables), (names, *short_names) = rows_of(plan), name_forms(plan)
    stations = [*plan.machine_stations(), *(pools := plan.pool_stations())]
    loads = busiest(plan, pools, MOST_LOADS)
    timetables += [load.timetable for load in loads]
    closed = {each: closed_times(problem, each, int(end.max() * (1 + SPARE))) for each in set(timetables)}
    folds = (
        folds_of(at, closed, timetables)
        if problem.has_calendars
        else np.c_[(breaks := np.column_stack(at.breaks(start.min(), end.max()))), np.zeros(len(breaks))]
    )
    left, right = at.spans(start, end)
    spare = SPARE * (right.max() - left.min()) + 1
    has_due, days = plan.due != NEVER, days_of(plan)
    return {
        "axis": axis_kind(clock),
        "offsets": label_offsets(clock, left.min() - spare, right.max() + spare),
        "folds": folds.tolist(),
        "days": list(map(day_text, days.dates)),
        "midnights": list(map(at.after, days.midnights.tolist())),
        "now": at.after(changes.now) if changes else None,
        "palette": PALETTE,
        "rows": row_names + [printable(f"{load.name} ({load.capacity})") for load in loads],
        "stations": [{"name": printable(each.name), "tasks": each.tasks.tolist()} for each in stations],
        "loads": [load_data(plan, load) for load in loads],
        "timetable": timetables,
        "timetables": {each: at(times).tolist() for each, times in closed.items()},
        "pauses": spans_of_tasks(at, pauses(plan)),
        "setups": spans_of_tasks(at, setup_parts(plan)),
        "arrows": [
            [first, float(at(since)), second, float(at(until))]
            for first, since, second, until in arrows(plan).tolist()
        ],
        "jobs": names,
        "shortNames": short_names,
        "row": row.tolist(),
        "job": problem.job_of_task.tolist(),
        "colour": colour_numbers(plan).tolist(),
        "left": left.tolist(),
        "right": right.tolist(),
        "due": np.where(has_due, at(plan.due * has_due), None).tolist(),  # type: ignore[call-overload]
        "details": details(plan, changes),
    }


def folds_of(at: Scale, closed: dict[int, Integers], timetables: list[int]) -> np.ndarray:
    """Rows (from, until, the part of its width that is left), from the timetable of each row of the chart."""
    times = np.unique(np.concatenate([*closed.values()]))
    count = sum(
        rows * (closed[each].ravel().searchsorted(times, "right") % 2)
        for each, rows in Counter(timetables).items()
    )
    part = np.select([count == len(timetables), count >= MOSTLY_CLOSED * len(timetables)], [0, NARROWED], 1)
    changes = np.flatnonzero(np.diff(part, prepend=1))
    times, part = at(times[changes]), part[changes]
    return np.column_stack((times[:-1], times[1:], part[:-1]))[part[:-1] < 1]


def details(plan: Plan, changes: Changes | None) -> dict[str, list[str]]:
    """Texts by field and task. A field that is empty for all is left out."""
    schedule, clock = Schedule.of(plan).columns(), plan.clock
    step = "step" if "step" in schedule else "operation"
    columns = {field: schedule[field] for field in (step, *DETAILS) if field in schedule}
    columns |= plant_columns(plan) | setup_column(plan)
    columns["due"] = plan.due_dates(np.arange(len(plan.start)))
    columns["late by"] = [length_cell(clock, late) if late > 0 else None for late in plan.lateness.tolist()]
    columns |= replan_column(plan, changes) if changes else {}
    texts = {field: list(map(printable, cells)) for field, cells in columns.items()}
    return {field: cells for field, cells in texts.items() if any(cells)}


def setup_column(plan: Plan) -> Columns:
    if (setups := plan.problem.machines.setups) is None or plan.machine is None:
        return {}
    before = setups.family.copy() if setups.initial is None else setups.initial[plan.machine]
    first, second = plan.neighbours()
    before[second] = setups.family[first]
    texts = [
        f"from {setups.names[old]} to {setups.names[new]}, {printable(length_cell(plan.clock, ticks))}"
        if ticks
        else None
        for old, new, ticks in zip(before, setups.family, plan.setup.tolist(), strict=True)
    ]
    return {"set-up": texts}


def replan_column(plan: Plan, changes: Changes) -> Columns:
    """The chart marks a bar by the first word of its text."""
    texts = np.full(len(plan.start), None)
    texts[changes.begun], texts[changes.added] = "begun", "new"
    texts[changes.moved] = [f"moved from {printable(plan.clock.after(old))}" for old in changes.old_start]
    return {"replan": texts.tolist()}


def spans_of_tasks(at: Scale, rows: Integers) -> list[tuple[int, float, float]]:
    """Rows (task, from, until), from ticks to places."""
    left, right = at.spans(rows[:, 1], rows[:, 2])
    return list(zip(rows[:, 0].tolist(), left.tolist(), right.tolist(), strict=True))


def load_data(plan: Plan, load: Station) -> dict[str, Any]:
    """The steps are the times at which the load changes, each with the load from then on."""
    times, level = load_steps(plan, load, load.demand)
    steps = np.column_stack((Scale(plan.clock)(times), level)).tolist()
    return {"name": printable(load.name), "capacity": load.capacity, "steps": steps}


def axis_kind(clock: Clock) -> str:
    if clock.origin is None:
        return "numbers"
    return "dates" if isinstance(clock.origin, datetime) else "times"


def rows_of(plan: Plan) -> tuple[Integers, list[str], list[int]]:
    """Each task's row, and the rows' names and timetables."""
    problem = plan.problem
    if plan.machine is not None:
        row, timetables = rows_by_machine(plan)
        names = [printable(station.name) for station in plan.machine_stations()]
        return row, names + [NO_MACHINE_ROW] * (len(timetables) - len(names)), timetables
    if len(plan.start) <= MOST_NAMED_ROWS:
        order, marks = np.lexsort((plan.end, plan.start)), mode_marks(plan)
        row, names = (
            order.argsort(),
            [printable(problem.job_name(task)) + marks[task] for task in order.tolist()],
        )
    else:
        row = machines_for(plan.start, plan.end - plan.start)
        names = [""] * (int(row.max()) + 1)
    return row, names, [plant_timetable(problem)] * len(names)
