"""A problem in words: as a report's title, as what its file was read as, and by its first job in full."""

from typing import Any

import numpy as np

from bnb.results.layout import Report, facts
from bnb.results.measures import THEN, measures_of
from bnb.results.plan import job_count
from bnb.results.schedule import time_columns, weight_columns
from bnb.results.text import counted, hours_text, length_cell, names_text, printable
from instances.errors import quoted, text_of
from instances.model.limits import NEVER
from instances.model.links import LINK_TYPES
from instances.model.problems import Problem
from instances.model.setups import NO_FAMILY


def description(problem: Problem) -> str:
    """As in "flexible shop, 55 operations on 6 machines, with set-ups and waits"."""
    has_lags = len(problem.links.lags) > 0 and not is_no_wait(problem)
    extras = ["set-ups"] * bool(problem.machines.setups) + ["waits" if problem.is_shop else "lags"] * has_lags
    return size_text(problem) + f", with {' and '.join(extras)}" * bool(extras)


def reading_lines(problem: Problem, subject: str = "") -> list[str]:
    """The layout, the kind and the counts; then any titles that differ from fields, and what was left out."""
    reading, counts = problem.reading, ""
    if problem.is_shop:
        counts = f" ({counted(job_count(problem), 'job')})"
    elif problem.is_project:
        counts = f" ({counted(len(problem.arcs) + len(problem.links.lags), 'link')})"
    first = f"{subject}as {reading.layout}: " if reading.layout else subject
    columns = sorted(reading.columns.items(), key=lambda column: column[0] != "name")
    fields = ", ".join(field + f" = {quoted(title)}" * (title != field) for field, title in columns)
    says_more = reading.left_out or any(title != field for field, title in columns)
    second = "; ".join(filter(None, (fields, *reading.left_out))) if says_more else ""
    aim = "the " * (problem.minimize is None) + THEN.join(measure.name for measure in measures_of(problem))
    return [
        f"{first}{description(problem)}{counts}; minimising {aim}",
        *[second] * bool(second),
    ]


def size_text(problem: Problem) -> str:
    size = len(problem.tasks)
    if problem.is_shop:
        kind = (
            "no-idle " * problem.no_idle + "no-wait " * is_no_wait(problem) + problem.kind.replace("-", " ")
        )
        return f"{kind}, {counted(size, 'operation')} on {counted(problem.machines.count, 'machine')}"
    if problem.is_project:
        return f"project, {counted(size, 'task')} on {counted(len(problem.capacity), 'resource')}"
    if problem.cumulative:
        return f"{counted(size, 'job')} on a capacity of {problem.capacity}"
    return f"{counted(size, 'job')} on {counted(problem.capacity, 'machine')}"


def is_no_wait(problem: Problem) -> bool:
    """Whether it is a shop in which every least and greatest wait is 0."""
    lags = problem.links.lags
    return problem.is_shop and 0 < len(lags) == len(problem.arcs) and not lags[:, 3:].any()


def first_job(problem: Problem) -> Report:
    """A problem's first job in full. In a project, that is the first task that takes time."""
    clock, jobs = problem.tasks.clock, problem.jobs
    tasks = [int((problem.tasks.duration > 0).argmax()) if problem.is_project else 0]
    if problem.is_shop:
        tasks = sorted(np.flatnonzero(jobs.job == jobs.job[0]).tolist(), key=jobs.step.__getitem__)
    if clock.origin is not None:
        yield from ("", facts({"work may begin": clock.start(0), "hours": hours_text(clock)}))
    for task in tasks:
        values = times_of(problem, task) | resources_of(problem, task) | links_of(problem, task)
        yield from (
            "",
            facts({"": problem.mention(task)} | values | {"other cells": other_cells(problem, task)}),
        )


def times_of(problem: Problem, task: int) -> dict[str, Any]:
    """In a shop the duration goes with the machine, and most operations have no release of their own."""
    columns = time_columns(problem, np.array([task])) | weight_columns(problem, np.array([task]))
    times = {field: cell for field, (cell,) in columns.items()}
    if problem.is_shop:
        times |= {"duration": None, "release": times["release"] if problem.tasks.release[task] else None}
    return times


def resources_of(problem: Problem, task: int) -> dict[str, Any]:
    machines, pools, values = problem.machines, problem.pools, dict[str, Any]()
    if modes := problem.modes:
        values["takes"] = " or ".join(
            f"{printable(length_cell(problem.tasks.clock, modes.duration[row]))}"
            f" on machine {machines.label(modes.machine[row])}"
            for row in np.flatnonzero(modes.task == task)
        )
    if machines.setups and (family := machines.setups.family[task]) != NO_FAMILY:
        values["family"] = machines.setups.names[family]
    if demands := [
        f"{pools.demand[pool, task]} of {pools.capacity[pool]}"
        + (f" {pools.names[pool]}" if pools.names else "")
        for pool in range(len(pools))
        if pools.demand[pool, task]
    ]:
        values["needs"] = names_text(demands)
    return values


def links_of(problem: Problem, task: int) -> dict[str, Any]:
    """In a shop, just the wait before the operation."""
    clock, arcs, lags = problem.tasks.clock, problem.arcs, problem.links.lags

    def lag_text(least: int, most: int) -> str:
        limit = f", at most {printable(length_cell(clock, most))}" if most != NEVER else ""
        return f"at least {printable(length_cell(clock, least))}{limit}"

    if problem.is_shop:
        waits = lags[lags[:, 1] == task, 3:].tolist()
        return {"wait before": lag_text(*waits[0])} if waits else {}
    values = {}
    for title, own, other in (("follows", 1, 0), ("leads to", 0, 1)):
        names = list(map(problem.tasks.name, arcs[arcs[:, own] == task, other].tolist()))
        names += [
            f"{problem.tasks.name(lag[other])} ({LINK_TYPES[lag[2]]}, {lag_text(*lag[3:])})"
            for lag in lags[lags[:, own] == task].tolist()
        ]
        values[title] = ", ".join(names) or None
    return values


def other_cells(problem: Problem, task: int) -> str | None:
    if (records := problem.records) is None:
        return None
    cells = enumerate(zip(records.titles, map(text_of, records.rows[task]), strict=True))
    others = [pair for at, pair in cells if at not in records.fields.values() and pair[1] not in ("", "None")]
    return ", ".join(f"{title} = {cell}" for title, cell in others) or None
