"""What a planner asks of a result, in plain words: what is late, what moved, and why there is no plan."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

import numpy as np

from bnb.results.changes import Changes
from bnb.results.conflict import Conflict
from bnb.results.data import ResultData
from bnb.results.lateness import ends_of, job_names, jobs_of
from bnb.results.schedule import name_columns
from bnb.results.text import counted, printable, span_text
from instances.model.clock import Clock, Instant
from instances.model.editing import deadlines_of
from instances.model.hours import WEEKDAYS
from instances.model.limits import NEVER

MOST_NAMES = 12

Facts = dict[str, str | None]
"""By label. None leaves a line out."""


def planner_facts(result: ResultData) -> Facts:
    """The first lines of a report."""
    changes, reasons = result.changes, result.reasons
    return (
        lateness_facts(result)
        | (change_facts(result, changes) if changes else {})
        | (conflict_facts(result, reasons) if reasons else {})
        | {"hours": hours_text(result.model.tasks.clock)}
    )


def lateness_facts(result: ResultData) -> Facts:
    problem, late, start = result.model, result.late, result.outcome.start
    if late is None or start is None or result.counts_machines:
        return {}
    clock, count = problem.tasks.clock, f"{len(late) or 'none'} of {jobs_of(problem).max() + 1:,}"
    proof = "proved the fewest" if result.late_jobs_proved else "not proved the fewest"
    lateness: Any = result.objective, result.total_lateness
    worst, total = (span_text(each, clock) for each in lateness)
    return {
        "late orders": count + f" ({proof} at this maximum lateness)" * bool(late),
        "worst": f"{printable(late[0])}, by {worst}" + f"; {total} in all" * (len(late) > 1)
        if late
        else None,
        "work ends": day_text(clock.instant(ends_of(problem, start, result.outcome.machine).max())),
    }


def change_facts(result: ResultData, changes: Changes) -> Facts:
    problem, moved = result.model, result.moved or ()
    begun = counted(len(job_names(problem, changes.begun)), "order")
    return {
        "replanned from": f"{day_text(problem.tasks.clock.after(changes.now))}, with {begun} begun",
        "moved": None if result.outcome.start is None else count_and_names(moved) or "nothing",
        "new": count_and_names(job_names(problem, changes.added)),
        "removed": count_and_names(changes.removed),
    }


def conflict_facts(result: ResultData, conflict: Conflict) -> Facts:
    problem, names = result.model, result.conflict or ()
    together = {1: "", 2: "both "}.get(len(names), "all ")
    text = f"{names_text(names)} cannot {together}be scheduled"
    if len(names) > 1:
        excused = "with any one excused" if problem.machines.setups or problem.no_idle else "without any one"
        text += f"; {excused}, the rest can" if conflict.is_minimal else "; there was no time to seek fewer"
    remedies = []
    if conflict.delay:
        delay = f"{length_cell(problem.tasks.clock, conflict.delay)} later"
        remedies.append(f"all deadlines {delay}" + " in working time" * bool(problem.tasks.clock.hours))
    if conflict.capacity:
        remedies.append(
            counted(conflict.capacity, "machine")
            if problem.machines.count
            else f"a capacity of {conflict.capacity}"
        )
    return {"conflict": text, "would help": ", or ".join(remedies) or None}


def conflict_rows(result: ResultData, conflict: Conflict, most: int | None = None) -> list[dict[str, Any]]:
    """The tasks in conflict, with their times. In a replan, the begun ones are marked, and no other is
    released before now."""
    problem, tasks = result.model, result.model.tasks
    shown = conflict.tasks[:most].tolist()
    clock, deadline, names = tasks.clock, deadlines_of(tasks), name_columns(problem, shown)
    if result.counts_machines and tasks.due is not None:
        deadline = np.minimum(deadline, tasks.due)
    release, has_begun = tasks.release[shown], np.isin(shown, result.changes.begun if result.changes else [])
    if result.changes:
        now = clock.working_ticks(np.array([result.changes.now]))
        release = np.where(has_begun, release, np.maximum(release, now))
    return [
        {field: column[row] for field, column in names.items()}
        | {"release": clock.start(release[row]), "duration": length_cell(clock, tasks.duration[task])}
        | {"deadline": None if deadline[task] == NEVER else clock.instant(deadline[task])}
        | ({"state": "begun"} if has_begun[row] else {})
        for row, task in enumerate(shown)
    ]


def move_rows(result: ResultData, changes: Changes, most: int | None = None) -> list[dict[str, Any]]:
    """The tasks that moved, in order of their new starts. Machines are named where one changed."""
    rows, schedule, start = [], result.schedule, result.outcome.start
    assert start is not None
    for row_number in start[changes.moved].argsort(kind="stable")[:most].tolist():
        task, old_start, old_machine = changes.move(result.model, row_number)
        entry = schedule[task]
        row = {field: entry[field] for field in ("job", "operation") if field in entry}
        row |= {"from": old_start, "to": entry.start}
        if changes.old_machine is not None and old_machine != entry.machine:
            row |= {"from machine": old_machine, "to machine": entry.machine}
        rows.append(row)
    return rows


def length_cell(clock: Clock, ticks: int) -> object:
    return clock.span(ticks) if clock.origin is None else span_text(clock.span(ticks), clock)


def hours_text(clock: Clock) -> str | None:
    if (hours := clock.hours) is None:
        return None
    parts = ["; ".join(hours.texts()) + f" in {hours.zone}" * bool(hours.zone)]
    parts += [counted(len(hours.holidays), "holiday")] * bool(hours.holidays)
    return f"{', '.join(parts)}; lengths are working time, and 1 d is {hours.day / 3600:g} h"


def day_text(moment: Instant) -> str:
    """A date with its weekday."""
    weekday = f"{WEEKDAYS[moment.weekday()][:3]} " if isinstance(moment, datetime) else ""
    return weekday + printable(moment)


def names_text(names: Sequence[str]) -> str:
    shown = [
        *map(printable, names[:MOST_NAMES]),
        *[f"{len(names) - MOST_NAMES:,} more"] * (len(names) > MOST_NAMES),
    ]
    return " and ".join(filter(None, (", ".join(shown[:-1]), shown[-1])))


def count_and_names(names: Sequence[str]) -> str | None:
    return f"{counted(len(names), 'order')}: {names_text(names)}" if names else None
