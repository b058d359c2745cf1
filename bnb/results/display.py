"""A result as people read it: the figures, the reason for them, and the schedule."""

from typing import Any

import numpy as np
from rich.console import Group, RenderableType

from bnb.results.data import ResultData
from bnb.results.description import description
from bnb.results.layout import facts, line, table
from bnb.results.plain_words import MOST_NAMES, Facts, conflict_rows, length_cell, move_rows, planner_facts
from bnb.results.schedule import Entry
from bnb.results.setups import setups_before
from bnb.results.text import counted, printable, seconds_text, span_text, value_name, value_text
from bnb.results.window import Window
from instances.model.arrays import Integers
from instances.model.clock import Clock, Instant
from instances.model.links import cycle_text
from instances.model.problems import Problem
from instances.model.setups import NO_FAMILY

LONGEST_SCHEDULE = 40
ROWS_AT_EACH_END = 8
LARGEST_EXPLAINED = 250_000
"""In tasks × pools, or in choices of machine. With more, finding the bottleneck would hold up the report."""
STATUS_STYLES = {
    "optimal": "bold green",
    "feasible": "bold yellow",
    "infeasible": "bold red",
    "unknown": "bold",
}


def headline(result: ResultData) -> str:
    parts = [result.status + proviso(result)]
    if result.objective is not None:
        parts.append(f"{objective_name(result)} {objective_text(result, result.objective)}")
    if result.status in ("feasible", "unknown"):
        parts.append(f"lower bound {objective_text(result, result.lower_bound)}")
    if result.late_jobs:
        parts.append(f"{result.late_jobs:,} late")
    return ", ".join([*parts, counted(result.nodes, "node"), seconds_text(result.seconds)])


def report(result: ResultData) -> RenderableType:
    title = line(f"{result.instance}: {description(result.model)}", "bold")
    status = line(result.status + " (interrupted)" * result.interrupted, STATUS_STYLES[result.status])
    figures: dict[str, object] = {**summary_facts(result), "status": status}
    if result.status == "infeasible" or size_of(result.given) <= LARGEST_EXPLAINED:
        figures["bottleneck"] = None if result.interrupted else window_text(result.bottleneck, result.given)
        figures["overload"] = window_text(result.overload, result.given)
    figures["capacity"] = result.given.pools.shortfall(result.given.tasks, result.given.mention)
    if result.cycle:
        noun = "waits" if result.given.is_shop else "lags"
        figures["cycle"] = f"the {noun} contradict each other: {cycle_text(list(result.cycle))}"
    parts: list[RenderableType] = [title, facts(figures)]
    if result.reasons:
        parts += [
            "",
            *first_rows(conflict_rows(result, result.reasons, LONGEST_SCHEDULE), len(result.reasons.tasks)),
        ]
    if result.changes and result.moved:
        parts += [
            "",
            *first_rows(move_rows(result, result.changes, LONGEST_SCHEDULE), len(result.changes.moved)),
        ]
    if result.outcome.start is not None:
        parts += ["", *schedule_table(result, result.outcome.start)]
    return Group(*parts)


def summary_facts(result: ResultData) -> Facts:
    """What a planner asks comes first; but where there is no schedule, the status does."""
    figures = {
        "status": result.status,
        objective_name(result): objective_text(result, result.objective),
        "lower bound": objective_text(result, result.lower_bound),
        "rests on": trust_text(result),
    }
    effort = {"nodes": f"{result.nodes:,}", "time": seconds_text(result.seconds), "method": result.method}
    plan = planner_facts(result)
    return (figures | plan if result.outcome.start is None else plan | figures) | effort


def proviso(result: ResultData) -> str:
    return f" if {result.rests_on} is sound" if result.rests_on else ""


def trust_text(result: ResultData) -> str | None:
    return result.rests_on and f"your bound {result.rests_on}: if that is unsound, so is the proof"


def first_rows(rows: list[dict[str, Any]], count: int) -> list[RenderableType]:
    return [
        table(rows),
        *[line(f"{count - len(rows):,} more rows are left out.", "dim")] * (count > len(rows)),
    ]


def size_of(problem: Problem) -> int:
    return len(problem.modes or problem.tasks) * max(1, len(problem.pools))


def objective_name(result: ResultData) -> str:
    if result.counts_machines:
        return "capacity" if result.problem == "cumulative" else "machines"
    return value_name(result.given)


def objective_text(result: ResultData, value: Instant | None) -> str | None:
    return value_text(value, Clock() if result.counts_machines else result.given.tasks.clock)


def window_text(window: Window | None, problem: Problem) -> str | None:
    if window is None:
        return None
    names = ", ".join(window.jobs[:MOST_NAMES])
    if len(window.jobs) > MOST_NAMES:
        names += f" and {len(window.jobs) - MOST_NAMES:,} more"
    if window.work and window.end < window.begin:  # type: ignore[operator]
        return (
            f"{names} must end by {printable(window.end)}, but cannot start before {printable(window.begin)}"
        )
    work = span_text(window.work, problem.tasks.clock)
    at_least = "at least " * (problem.is_shop and problem.has_choice)
    span = f"between {printable(window.begin)} and {printable(window.end)}"
    return f"{names} must work for {at_least}{work} {span}{place_text(window, problem)}"


def place_text(window: Window, problem: Problem) -> str:
    """What a window's jobs share. In a shop, operations that share no machine are those of one open job."""
    capacity, resource, are_several = window.capacity, window.resource, len(window.jobs) > 1
    if problem.is_shop and resource is None:
        return ", one at a time" * are_several
    if problem.is_shop and capacity <= MOST_NAMES:
        return f" on machine{'s' * (capacity > 1)} {resource}"
    if problem.machines.count:
        return f" on {counted(capacity, 'machine')}" * (are_several or resource is not None)
    return f" on resource {resource}" * (resource is not None) + f", with a capacity of {capacity}" * (
        capacity > 1
    )


def schedule_table(result: ResultData, start: Integers) -> list[RenderableType]:
    """The entries in order of start; of a long schedule, only the first and the last few."""
    problem, order, schedule = result.model, np.argsort(start, kind="stable"), result.schedule
    clock, setup = problem.tasks.clock, setups_before(problem, start, result.outcome.machine)

    def rows(tasks: Integers) -> list[dict[str, Any]]:
        return [
            entry_row(schedule[task], clock) | setup_cells(problem, task, setup[task])
            for task in tasks.tolist()
        ]

    if len(order) <= LONGEST_SCHEDULE:
        return [table(rows(order))]
    first, last = rows(order[:ROWS_AT_EACH_END]), rows(order[-ROWS_AT_EACH_END:])
    left_out = f"{len(order) - 2 * ROWS_AT_EACH_END:,} rows are left out; --json and -o give them all."
    return [table([*first, {"job": "..."}, *last]), line(left_out, "dim")]


def entry_row(entry: Entry, clock: Clock) -> dict[str, Any]:
    if clock.origin is None or entry.get("lateness") is None:
        return entry
    return entry | {"lateness": span_text(entry["lateness"], clock)}


def setup_cells(problem: Problem, task: int, setup: int) -> dict[str, Any]:
    """In a problem with set-ups: a task's family, and the set-up before it."""
    setups, clock = problem.machines.setups, problem.tasks.clock
    if not setups:
        return {}
    family = setups.family[task]
    return {
        "family": None if family == NO_FAMILY else setups.names[family],
        "set-up": length_cell(clock, setup) if setup else None,
    }
