"""A plan as one HTML file that needs no network: the summary, a Gantt chart to explore, and tables."""

import html
import json
from datetime import datetime
from importlib import resources
from pathlib import Path
from string import Template
from typing import Any

import numpy as np

from bnb.handouts.columns import plant_columns
from bnb.handouts.station_loads import load_rows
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
from bnb.results.description import description
from bnb.results.plan import Plan, Station
from bnb.results.result import Result, summary_facts, task_tables
from bnb.results.text import Rows, field_names, length_cell, printable
from heuristics.interval_colouring import machines_for
from instances.model.arrays import Integers
from instances.model.clock import Clock
from instances.model.features import OF_PLANTS
from instances.model.limits import NEVER

MOST_NAMED_ROWS = 100
"""Where there are no machines, more tasks than this share their rows."""
MOST_TABLE_ROWS = 10_000
MOST_LOADS = 20
"""Of a plant with more pools than this, the busiest get rows."""
DETAILS: tuple[str, ...] = ("operation", "machine", "mode", "start", "end", "weight")
"""What the page tells of the bar under the pointer, before its due date."""
SPARE = 0.02
"""The chart shows less than this part of the plan's length on each side of it."""


def save_page(result: Result, path: Path) -> None:
    plan, files = result.plan, resources.files(__package__)
    tables = {title: rows for title, (rows, _) in task_tables(result, MOST_TABLE_ROWS).items()}
    if plan:
        tables = {"Late orders": late_rows(plan), **tables, "Load": load_rows(plan, MOST_TABLE_ROWS)}
    facts = (
        f"<dt>{text(label)}<dd>{text(value)}</dd>" for label, value in summary_facts(result).items() if value
    )
    chart = plan and chart_data(result, plan)
    page = Template((files / "page.html").read_text(encoding="utf-8")).substitute(
        title=text(result.instance),
        description=text(description(result.model)),
        facts="\n".join(facts),
        tables="\n".join(table(title, rows) for title, rows in tables.items() if rows),
        chart=json.dumps(chart, separators=(",", ":")).replace("<", "\\u003c"),
        style=(files / "page.css").read_text(encoding="utf-8"),
        script=(files / "page.js").read_text(encoding="utf-8"),
    )
    path.write_text(page, encoding="utf-8")


def text(value: object) -> str:
    return html.escape(printable(value))


def table(title: str, rows: Rows) -> str:
    fields = field_names(rows)
    head = "".join(f"<th>{text(field)}" for field in fields)
    body = "\n".join("<tr>" + "".join(f"<td>{text(row.get(field))}</td>" for field in fields) for row in rows)
    note = f"<p>These are the first {MOST_TABLE_ROWS:,}.</p>" * (len(rows) == MOST_TABLE_ROWS)
    kind = "orders" if fields[0] == "job" else "load"
    contents = f"<h2>{title}</h2><table><thead><tr>{head}<tbody>\n{body}</table>{note}"
    return f'<section class="{kind}">{contents}</section>'


def late_rows(plan: Plan) -> Rows:
    clock, late = plan.clock, plan.late_tasks()[:MOST_TABLE_ROWS]
    end, lateness = plan.end[late], plan.lateness[late]
    title = "must end by" if clock.calendar else "due"
    rows = zip(
        late.tolist(), clock.instants(plan.due[late]), clock.instants(end), lateness.tolist(), strict=True
    )
    return [
        {"job": plan.problem.job_name(task), title: due, "ends": ends, "late by": length_cell(clock, ticks)}
        for task, due, ends, ticks in rows
    ]


def chart_data(result: Result, plan: Plan) -> dict[str, Any]:
    """What page.js draws. The `loads` have the last rows. The lists from `row` on have an entry for each
    task."""
    clock, start, end, columns = plan.clock, plan.start, plan.end, result.schedule.columns()
    (row, row_names, timetables), (names, *short_names) = rows_of(plan), name_forms(plan)
    problem, at = plan.problem, Scale(clock)
    loads = busiest(plan, plan.pool_stations(), MOST_LOADS) if problem.features & OF_PLANTS else []
    timetables += [load.timetable for load in loads]
    until = int(end.max() * (1 + SPARE))
    left, right = at.spans(start, end)
    spare = SPARE * (right.max() - left.min()) + 1
    has_due = plan.due != NEVER
    due = np.where(has_due, plan.due, 0)
    details = {field: columns[field] for field in DETAILS if field in columns} | plant_columns(plan)
    details["due"] = [date if has else None for date, has in zip(clock.instants(due), has_due, strict=True)]
    return {
        "axis": axis_kind(clock),
        "offsets": label_offsets(clock, left.min() - spare, right.max() + spare),
        "palette": PALETTE,
        "rows": row_names + [printable(f"{load.name} ({load.capacity})") for load in loads],
        "loads": [load_data(plan, load) for load in loads],
        "timetable": timetables,
        "timetables": {each: at(closed_times(problem, each, until)).tolist() for each in set(timetables)},
        "pauses": spans_of_tasks(at, pauses(plan)),
        "setups": spans_of_tasks(at, setup_parts(plan)),
        "arrows": [
            [first, float(at(since)), second, float(at(until))]
            for first, since, second, until in arrows(plan).tolist()
        ],
        "jobs": names,
        "shortNames": short_names,
        "closed": np.column_stack(at.breaks(start.min(), end.max())).tolist(),
        "now": at.after(result.changes.now) if result.changes else None,
        "row": row.tolist(),
        "job": problem.job_of_task.tolist(),
        "colour": colour_numbers(plan).tolist(),
        "left": left.tolist(),
        "right": right.tolist(),
        "due": np.where(has_due, at(due), None).tolist(),  # type: ignore[call-overload]
        "late": [printable(length_cell(clock, late)) if late > 0 else "" for late in plan.lateness.tolist()],
        "details": {field: list(map(printable, cells)) for field, cells in details.items()},
    }


def spans_of_tasks(at: Scale, rows: Integers) -> list[tuple[int, float, float]]:
    """Rows (task, from, until), from ticks to places."""
    left, right = at.spans(rows[:, 1], rows[:, 2])
    return list(zip(rows[:, 0].tolist(), left.tolist(), right.tolist(), strict=True))


def load_data(plan: Plan, load: Station) -> list[list[float]]:
    """Each time at which the load changes, with its share of the capacity from then on."""
    times, level = load_steps(plan, load, load.demand)
    return np.column_stack((Scale(plan.clock)(times), level / max(1, load.capacity))).tolist()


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
