"""A saved schedule, matched to the tasks of a problem."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import NamedTuple

import attrs
import numpy as np

from instances.errors import InputError, quoted
from instances.formats.options import flag
from instances.formats.saved import Saved
from instances.formats.values.column import is_blank
from instances.formats.values.labels import is_untitled, label
from instances.formats.values.quantities import read_counts
from instances.model.arrays import Integers
from instances.model.editing import with_decimals
from instances.model.problems import Placement, Problem
from instances.model.resources import NO_MACHINE

UNKNOWN_MACHINE = -2
ANY_MODE = -1
"""That of an entry which leaves it to its machine to say."""
_JOINT = ", operation "
"""Between a job and its operation, in the name of an entry."""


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
        rows = rows_of_all(saved, problem)
        starts, machine, mode = (
            saved.moments("start", clock),
            machines_in(saved, problem),
            modes_in(saved, problem),
        )
        if machine is not None and problem.machines.labels:
            unknown = np.flatnonzero(machine < (NO_MACHINE if problem.numbers_modes else 0)).tolist()
            _refuse(
                [str(saved.columns["machine"].error(row, "is not a machine of this shop")) for row in unknown]
            )
        closed = np.flatnonzero(clock.are_closed(starts.elapsed(clock))[rows]).tolist()
        _refuse([outside_hours(saved, rows[task], problem, task) for task in closed])
        machine, mode = (None if each is None else each[rows] for each in (machine, mode))
        placement = Placement(starts.ticks(clock)[rows], machine, implied_modes(problem, machine, mode))
        if saved.has("end"):
            check_ends(problem, placement, saved.moments("end", clock).ticks(clock)[rows])
        return placement


def implied_modes(problem: Problem, machine: Integers | None, mode: Integers | None) -> Integers | None:
    """By task: the modes given, and any other that a task's machine leaves as its only one."""
    if problem.modes is None or (number := problem.modes.number) is None:
        return None
    rows = problem.modes.rows_of(machine, mode)
    return np.where(rows >= 0, number[rows], ANY_MODE if mode is None else mode)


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
        names = list(map(_JOINT.join, zip(names, columns["operation"].parse(label), strict=True)))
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
    """Each entry's machine, from 0. In a shop it may be NO_MACHINE, if blank, or UNKNOWN_MACHINE."""
    if not saved.has("machine"):
        if problem.has_choice and not problem.numbers_modes:
            raise _not_given("machine")
        return None
    column = saved.columns["machine"]
    if labels := problem.machines.labels:
        index = {str(name): machine for machine, name in enumerate(labels)}
        spelt, names = _speller(list(index)), column.parse(label)
        found = {
            name: NO_MACHINE if is_blank(name) else index.get(spelt(name), UNKNOWN_MACHINE)
            for name in set(names)
        }
        return np.array([found[name] for name in names], dtype=np.int64)
    return read_counts(column, saved.notation) - 1 if problem.machines.count else None


def modes_in(saved: Saved, problem: Problem) -> Integers | None:
    """Each entry's mode, from 0, or if blank ANY_MODE. None unless the problem and the schedule have any."""
    if not problem.numbers_modes:
        return None
    if not saved.has("mode"):
        if problem.has_choice and not (problem.machines.count and saved.has("machine")):
            raise _not_given("mode")
        return None
    column = saved.columns["mode"]
    number = read_counts(column, saved.notation, default=0)
    zeros = (row for row in np.flatnonzero(number == 0).tolist() if not is_blank(column.cells[row]))
    _refuse([str(column.error(row, "is not a mode: they count from 1")) for row in zeros])
    return number - 1


def _not_given(field: str) -> InputError:
    return InputError(f"the schedule must give each entry's {field}, since this problem leaves a choice")


def rows_of_all(saved: Saved, problem: Problem) -> Integers:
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


def check_ends(problem: Problem, placement: Placement, end: Integers) -> None:
    """An entry with a machine or a mode that its task lacks has no right end, and is left to the checker."""
    (start, machine, mode), clock = placement, problem.tasks.clock
    length, duration, true_end = end - start, problem.durations(machine, mode), problem.ends(*placement)
    is_wrong = end != true_end
    if problem.has_choice and problem.modes:
        is_wrong &= problem.modes.rows_of(machine, mode) >= 0

    def way(task: int) -> str:
        if not problem.has_choice:
            return ""
        if mode is not None:
            return f" in mode {mode[task] + 1}"
        return "" if machine is None else f" on machine {problem.machines.label(machine[task])}"

    def fault(task: int) -> str:
        who, unit = problem.mention(task), "" if clock.origin is None else " s"
        takes = f"its duration{way(task)} is {clock.span(duration[task])}{unit}"
        if true_end[task] != start[task] + duration[task]:
            given, due = clock.instant(end[task]), clock.instant(true_end[task])
            return f"{who} ends at {given}, but {takes}, so that with its pauses it ends at {due}"
        lacks_hours = isinstance(clock.origin, datetime) and not clock.hours and not problem.has_calendars
        advice = f"; if it pauses, give the {flag('hours', 'SHIFTS')}"
        may_pause = lacks_hours and length[task] > duration[task]
        return f"{who} runs for {clock.span(length[task])}{unit}, but {takes}" + advice * bool(may_pause)

    _refuse(list(map(fault, np.flatnonzero(is_wrong).tolist())))


def _task_names(problem: Problem, with_operations: bool) -> list[str]:
    tasks = range(len(problem.tasks))
    if not (with_operations and problem.is_shop):
        return list(map(problem.job_name, tasks))
    return [f"{problem.job_name(task)}{_JOINT}{problem.operation_name(task)}" for task in tasks]


def _had_no_names(problem: Problem) -> bool:
    """Release 0.2 read no names from a column with no title, and saved schedules by the jobs' positions."""
    return is_untitled(problem.reading.columns.get("name", "name"))


def _unnamed(problem: Problem) -> Problem:
    if problem.is_shop:
        return attrs.evolve(problem, jobs=attrs.evolve(problem.jobs, names=None))
    return attrs.evolve(problem, tasks=attrs.evolve(problem.tasks, names=None))


def _speller(known: list[str]) -> Callable[[str], str]:
    """From a name to the known one that it stands for, if a spreadsheet has changed its spacing or zeros."""

    def plain(name: str) -> tuple[str, ...]:
        parts = (" ".join(part.split()) for part in name.split(_JOINT))
        return tuple(re.sub(r"^0*+(\d*+)(\.0++)?$", r"\1", part) for part in parts)

    exact, by_plain = set(known), {plain(name): name for name in reversed(known)}
    return lambda name: name if name in exact else by_plain.get(plain(name), name)


def _refuse(faults: list[str]) -> None:
    if faults:
        more = f" (and {len(faults) - 1:,} more faults)" if len(faults) > 1 else ""
        raise ScheduleMismatch(faults[0] + more, faults)
