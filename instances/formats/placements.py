"""A saved schedule, matched to the tasks of a problem."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import NamedTuple

import attrs
import numpy as np

from instances.errors import InputError, quoted
from instances.formats.options import flag
from instances.formats.saved import Saved
from instances.formats.values.labels import is_untitled, label
from instances.formats.values.quantities import read_counts
from instances.model.arrays import Integers
from instances.model.editing import with_decimals
from instances.model.problems import Placement, Problem


class ScheduleMismatch(InputError):
    """The schedule was read, but is not one of this problem: a job is missing, say, or has another length."""

    def __init__(self, message: str, faults: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.faults = tuple(faults)


class Matching(NamedTuple):
    rows: Integers
    """Each task's entry, or −1."""
    spare: dict[int, str]
    """The entries that no task has, with their names."""


def fine_enough(saved: Saved, problem: Problem) -> Problem:
    """The problem on a clock that holds the schedule's starts. A replan may have made them finer."""
    with saved.named_in_errors():
        return with_decimals(
            problem, saved.moments("start", problem.tasks.clock).decimals(problem.tasks.clock)
        )


def placement_in(saved: Saved, problem: Problem) -> Placement:
    """Each task must have one entry, in any order."""
    clock = problem.tasks.clock
    with saved.named_in_errors():
        rows = _rows_of_all(saved, problem)
        starts, machine = saved.moments("start", clock), machines_in(saved, problem)
        if machine is not None and problem.machines.labels:
            unknown = np.flatnonzero(machine < 0).tolist()
            _refuse(
                [str(saved.columns["machine"].error(row, "is not a machine of this shop")) for row in unknown]
            )
        closed = np.flatnonzero(starts.are_closed(clock)[rows]).tolist()
        _refuse([outside_hours(saved, rows[task], problem, task) for task in closed])
        start, machine = starts.ticks(clock)[rows], None if machine is None else machine[rows]
        if saved.has("end"):
            _check_lengths(problem, saved.moments("end", clock).ticks(clock)[rows] - start, machine)
        return Placement(start, machine)


def outside_hours(saved: Saved, row: int, problem: Problem, task: int) -> str:
    return f"{problem.mention(task)} starts at {saved.columns['start'].cells[row]}, outside the working hours"


def matching(saved: Saved, problem: Problem) -> Matching:
    """Tasks of one name take their entries in order. With no names, all do. Ids serve as names."""
    columns, count = saved.columns, len(problem.tasks)
    if "job" not in columns:
        entries, tasks = len(columns["start"]), np.arange(count)
        return Matching(
            np.where(tasks < entries, tasks, -1), {row: str(row + 1) for row in range(count, entries)}
        )
    names, wanted = columns["job"].parse(label), _task_names(problem, "operation" in columns)
    if problem.ids and len(set(names) & set(problem.ids)) > len(set(names) & set(wanted)):
        wanted = list(problem.ids)
    if _had_no_names(problem) and set(names).isdisjoint(map(problem.job_name, range(count))):
        wanted = _task_names(_unnamed(problem), "operation" in columns)
    if problem.is_shop and "operation" in columns:
        names = list(map("{}, operation {}".format, names, columns["operation"].parse(label)))
    if names == wanted:
        return Matching(np.arange(count), {})
    waiting: dict[str, list[int]] = {}
    spelt = _speller(wanted)
    for row in reversed(range(len(names))):
        waiting.setdefault(spelt(names[row]), []).append(row)
    rows = [queue.pop() if (queue := waiting.get(spelt(name))) else -1 for name in wanted]
    return Matching(
        np.array(rows),
        {row: names[row] for row in sorted(row for queue in waiting.values() for row in queue)},
    )


def machines_in(saved: Saved, problem: Problem) -> Integers | None:
    """Each entry's machine, from 0. One that a shop lacks is −1."""
    if not saved.has("machine"):
        if problem.has_choice:
            raise InputError(
                "the schedule must give each entry's machine, since this problem leaves a choice"
            )
        return None
    column = saved.columns["machine"]
    if labels := problem.machines.labels:
        index = {str(name): machine for machine, name in enumerate(labels)}
        spelt = _speller(list(index))
        return np.array([index.get(spelt(name), -1) for name in column.parse(label)], dtype=np.int64)
    return read_counts(column, saved.notation) - 1 if problem.machines.count else None


def _rows_of_all(saved: Saved, problem: Problem) -> Integers:
    (rows, spare), entries = matching(saved, problem), len(saved.columns["start"])
    if "job" not in saved.columns:
        _refuse([f"the schedule has {entries} entries for {len(rows)} jobs"] * (entries != len(rows)))
    _refuse(
        [
            f"{problem.mention(task)} is missing from the schedule"
            for task in np.flatnonzero(rows < 0).tolist()
        ]
        + [
            f"{saved.columns['job'].place(row)}: {quoted(name)} is not in the problem, or comes too often"
            for row, name in spare.items()
        ]
    )
    return rows


def _check_lengths(problem: Problem, length: Integers, machine: Integers | None) -> None:
    """An entry on a machine that its task may not use has no right length, and is left to the checker."""
    machines, clock = problem.machines, problem.tasks.clock
    duration = problem.durations(machine)
    is_wrong = length != duration
    chosen = machine if problem.has_choice else None
    if chosen is not None and problem.modes:
        is_wrong &= problem.modes.rows_of(chosen) >= 0

    def fault(task: int) -> str:
        on = "" if chosen is None else f" on machine {machines.label(chosen[task])}"
        unit = "" if clock.origin is None else " s"
        may_pause = isinstance(clock.origin, datetime) and not clock.hours and length[task] > duration[task]
        return (
            f"{problem.mention(task)} runs for {clock.span(length[task])}{unit},"
            f" but its duration{on} is {clock.span(duration[task])}{unit}"
        ) + f"; if it pauses, give the {flag('hours', 'SHIFTS')}" * bool(may_pause)

    _refuse(list(map(fault, np.flatnonzero(is_wrong).tolist())))


def _task_names(problem: Problem, with_operations: bool) -> list[str]:
    tasks = range(len(problem.tasks))
    if not (with_operations and problem.is_shop):
        return list(map(problem.job_name, tasks))
    return [f"{problem.job_name(task)}, operation {problem.operation_name(task)}" for task in tasks]


def _had_no_names(problem: Problem) -> bool:
    """Release 0.2 read no names from a column with no title, and saved schedules by the jobs' positions."""
    return is_untitled(problem.reading.columns.get("name", "name"))


def _unnamed(problem: Problem) -> Problem:
    if problem.is_shop:
        return attrs.evolve(problem, jobs=attrs.evolve(problem.jobs, names=None))
    return attrs.evolve(problem, tasks=attrs.evolve(problem.tasks, names=None))


def _speller(known: list[str]) -> Callable[[str], str]:
    """From a name to the known one that it stands for, if a spreadsheet has lost its spacing or its zeros."""

    def plain(name: str) -> str:
        return name.lstrip("0") if name.isdecimal() else " ".join(name.split())

    exact, by_plain = set(known), {plain(name): name for name in reversed(known)}
    return lambda name: name if name in exact else by_plain.get(plain(name), name)


def _refuse(faults: list[str]) -> None:
    if faults:
        more = f" (and {len(faults) - 1:,} more faults)" if len(faults) > 1 else ""
        raise ScheduleMismatch(faults[0] + more, faults)
