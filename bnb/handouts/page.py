"""A plan as one HTML file that needs no network: the summary, a Gantt chart to explore, and tables."""

import html
import json
from collections.abc import Mapping, Sequence
from datetime import datetime
from importlib import resources
from pathlib import Path
from string import Template
from typing import Any

import numpy as np

from bnb.handouts.stations import Station, stations_of
from bnb.results.abbreviations import shorter_names
from bnb.results.axis import bar_places, closed_places, elapsed_place, label_offsets, places
from bnb.results.colours import PALETTE, colour_numbers
from bnb.results.data import ResultData
from bnb.results.description import description
from bnb.results.display import summary_facts
from bnb.results.lateness import ends_of, job_names, jobs_of, late_tasks, task_lateness
from bnb.results.plain_words import conflict_rows, length_cell, move_rows
from bnb.results.setups import setups_before
from bnb.results.text import field_names, printable
from heuristics.machines import machines_for
from instances.model.arrays import Integers
from instances.model.clock import Clock
from instances.model.limits import NEVER

MOST_NAMED_ROWS = 100
"""Where there are no machines, more tasks than this share their rows."""
MOST_TABLE_ROWS = 10_000
SPARE = 0.02
"""The chart shows less than this part of the plan's length on each side of it."""

Rows = Sequence[Mapping[str, Any]]


def save_page(result: ResultData, path: Path) -> None:
    start, stations, files = result.outcome.start, stations_of(result), resources.files(__package__)
    tables: dict[str, Rows] = {}
    if result.reasons:
        tables["Conflict"] = conflict_rows(result, result.reasons, MOST_TABLE_ROWS)
    if start is not None:
        tables["Late orders"] = late_rows(result, start)
        tables["Moved"] = move_rows(result, result.changes, MOST_TABLE_ROWS) if result.changes else []
        tables["Load"] = load_rows(result, start, stations)
    facts = (
        f"<dt>{text(label)}<dd>{text(value)}</dd>" for label, value in summary_facts(result).items() if value
    )
    chart = None if start is None else chart_data(result, start, stations)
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


def late_rows(result: ResultData, start: Integers) -> Rows:
    problem, machine = result.model, result.outcome.machine
    clock, due, end = problem.tasks.clock, problem.tasks.due, ends_of(problem, start, machine)
    if due is None:
        return []
    late = late_tasks(problem, start, machine)[:MOST_TABLE_ROWS]
    title = "must end by" if clock.hours else "due"
    rows = zip(late.tolist(), clock.instants(due[late]), clock.instants(end[late]), strict=True)
    return [
        {
            "job": problem.job_name(task),
            title: due_date,
            "ends": ends,
            "late by": length_cell(clock, end[task] - due[task]),
        }
        for task, due_date, ends in rows
    ]


def load_rows(result: ResultData, start: Integers, stations: list[Station]) -> Rows:
    """The share is of the time from the plan's first start to its last end."""
    clock, end = result.model.tasks.clock, ends_of(result.model, start, result.outcome.machine)
    length = max(1, int(end.max() - start.min()))
    return [
        {
            "resource" if result.outcome.machine is None else "machine": name,
            "tasks": len(tasks),
            "work": length_cell(clock, work),
            "busy": f"{work / (length * max(1, capacity)):.0%}",
            "ends": clock.instant(end[tasks].max()) if len(tasks) else None,
        }
        for name, tasks, work, capacity in stations[:MOST_TABLE_ROWS]
    ]


def chart_data(result: ResultData, start: Integers, stations: list[Station]) -> dict[str, Any]:
    """What page.js draws. The lists from `row` on have an entry for each task."""
    problem, machine, columns = result.model, result.outcome.machine, result.schedule.columns()
    clock, due, job = problem.tasks.clock, problem.tasks.due, jobs_of(problem)
    end, lateness = ends_of(problem, start, machine), task_lateness(problem, start, machine)
    row, row_names = rows_of(result, start, end, stations)
    left, right = bar_places(clock, start, end)
    has_due = np.zeros(len(start), bool) if due is None else due != NEVER
    names = list(map(printable, job_names(problem, job.argsort(kind="stable"))))
    due_ticks = np.where(has_due, end - lateness, 0)
    spare = SPARE * (right.max() - left.min()) + 1
    return {
        "axis": axis_kind(clock),
        "offsets": label_offsets(clock, left.min() - spare, right.max() + spare),
        "palette": PALETTE,
        "rows": row_names,
        "jobs": names,
        "shortNames": shorter_names(names),
        "closed": np.column_stack(closed_places(clock, start.min(), end.max())).tolist(),
        "now": elapsed_place(clock, result.changes.now) if result.changes else None,
        "row": row.tolist(),
        "job": job.tolist(),
        "colour": colour_numbers(job, start).tolist(),
        "setup": places(clock, start - setups_before(problem, start, machine), is_start=True).tolist(),
        "left": left.tolist(),
        "right": right.tolist(),
        "due": np.where(has_due, places(clock, due_ticks), None).tolist(),  # type: ignore[call-overload]
        "late": [printable(length_cell(clock, ticks)) if ticks > 0 else "" for ticks in lateness.tolist()],
        "details": {
            field: list(map(printable, columns[field]))
            for field in ("operation", "machine", "start", "end")
            if field in columns
        }
        | {
            "due": [
                printable(each) * bool(has)
                for each, has in zip(clock.instants(due_ticks), has_due, strict=True)
            ]
        },
    }


def axis_kind(clock: Clock) -> str:
    if clock.origin is None:
        return "numbers"
    return "dates" if isinstance(clock.origin, datetime) else "times"


def rows_of(
    result: ResultData, start: Integers, end: Integers, stations: list[Station]
) -> tuple[Integers, list[str]]:
    """Each task's row, and the rows' names."""
    if result.outcome.machine is not None:
        return result.outcome.machine, [printable(station.name) for station in stations]
    if len(start) <= MOST_NAMED_ROWS:
        order = np.lexsort((end, start))
        return order.argsort(), [printable(result.model.job_name(task)) for task in order.tolist()]
    row = machines_for(start, end - start)
    return row, [""] * (int(row.max()) + 1)
