"""A schedule in the user's names and units, as a result has it and as a callback hears of it."""

import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from json.encoder import encode_basestring_ascii
from typing import Any, SupportsIndex, overload

import attrs
import numpy as np

from bnb.results.layout import Report, line, table
from bnb.results.measures import LevelValue, counts_weights, level_values, measures_of
from bnb.results.plan import Plan
from bnb.results.text import Fields, json_text, length_cell, printable, span_text
from bnb.solver.outcome import Progress, Watcher
from instances.errors import InputError, quoted
from instances.html_tables import MOST_ROWS, html_rest, html_table
from instances.model.arrays import Integers
from instances.model.clock import Clock, Instant, Span
from instances.model.limits import NEVER
from instances.model.problems import Placement, Problem
from instances.model.resources import NO_MACHINE, Label
from instances.model.setups import NO_FAMILY

Columns = dict[str, list[Any]]

LONGEST_TABLE, ROWS_AT_EACH_END = 40, 8
"""The most rows of a table in a report, and what is shown of a longer schedule."""
ENTRIES_AT_ONCE = 20_000
"""Long schedules are converted in parts of this size, which bounds the memory that they take."""


class Entry(Fields):
    """One job's or operation's place in a schedule: a dict whose keys are also attributes."""

    job: str
    operation: str
    """In shops."""
    start: Instant
    end: Instant
    """After any pauses."""
    machine: int | str | None
    """On machines, from 1; in shops, the input's label, or None for an operation that takes no machine."""
    mode: int
    """From 1, where the problem lists modes."""
    lateness: Span | None
    """With due dates, in working time; None for a job that has none."""
    step: int
    """In a shop whose input numbers its steps, and does not name its operations."""
    weight: int | Decimal
    """That of its job, where the objective counts weights."""


@attrs.frozen(eq=False, repr=False)
class Schedule(Sequence[Entry]):
    """An entry for each job or operation, in input order. Empty when no schedule was found."""

    _problem: Problem
    _start: Integers | None
    _machine: Integers | None
    _mode: Integers | None = None

    @staticmethod
    def of(plan: Plan) -> "Schedule":
        return Schedule(plan.problem, plan.start, plan.machine, plan.mode)

    def __len__(self) -> int:
        return 0 if self._start is None else len(self._start)

    @overload
    def __getitem__(self, index: SupportsIndex) -> Entry: ...
    @overload
    def __getitem__(self, index: slice) -> list[Entry]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Entry | list[Entry]:
        if not isinstance(index, slice) and not hasattr(index, "__index__"):
            raise TypeError(
                f"an index into a schedule is a position or a model's task, not {quoted(index)};"
                " to find a job by its name, look for the entries that have it as their `job`"
            )
        tasks = range(len(self))[index]
        return self._entries([tasks])[0] if isinstance(tasks, int) else self._entries(tasks)

    def __iter__(self) -> Iterator[Entry]:
        for part in self._parts():
            yield from self._entries(part)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schedule | list) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"<schedule of {len(self)} entries>"

    def _repr_html_(self) -> str:
        rows = ([printable(cell) for cell in entry.values()] for entry in self[:MOST_ROWS])
        return html_table(self.fields(), rows) + html_rest(len(self))

    def fields(self) -> list[str]:
        """The keys that its entries have, or would have."""
        return list(self._columns([]))

    def columns(self) -> Columns:
        """A list for each field of the entries, as a data frame takes them."""
        return self._columns(range(len(self)))

    def to_json(self) -> str:
        return f"[{', '.join(json_objects(self._columns(part)) for part in self._parts())}]"

    @functools.cached_property
    def _plan(self) -> Plan:
        """With no schedule, a stand-in that tells which fields one would have."""
        if self._start is not None:
            return Plan(self._problem, self._start, self._machine, self._mode)
        zeros = np.zeros(len(self._problem.tasks), np.int64)
        return Plan(self._problem, zeros, zeros if self._problem.machines.count else None)

    def _parts(self) -> Iterator[range]:
        tasks = range(len(self))
        return (tasks[first : first + ENTRIES_AT_ONCE] for first in tasks[::ENTRIES_AT_ONCE])

    def _entries(self, tasks: Sequence[int]) -> list[Entry]:
        columns = self._columns(tasks)
        return [Entry(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def _columns(self, tasks: Sequence[int]) -> Columns:
        problem, plan, chosen = self._problem, self._plan, np.array(tasks, dtype=np.int64)
        clock, due = problem.tasks.clock, problem.tasks.due
        start, end = plan.start[chosen], plan.end[chosen]
        columns = name_columns(problem, tasks)
        columns["start"], columns["end"] = clock.instants(start, is_start=True), clock.instants(end)
        for at in np.flatnonzero(start == end).tolist() if clock.calendar else ():
            # A task of no duration lies before a break, unless it waits there for its release.
            side = "start" if start[at] == problem.tasks.release[chosen[at]] else "end"
            columns["start"][at] = columns["end"][at] = columns[side][at]
        if plan.machine is not None:
            columns["machine"] = machine_names(problem, plan.machine[chosen])
        if problem.modes and (number := problem.modes.number) is not None:
            columns["mode"] = (number[plan.mode_rows[chosen]] + 1).tolist()
        if due is not None:
            dated = zip(plan.lateness[chosen].tolist(), due[chosen].tolist(), strict=True)
            columns["lateness"] = [None if date == NEVER else clock.span(late) for late, date in dated]
        if problem.jobs.step_numbers is not None:
            columns["step"] = problem.jobs.step_numbers[chosen].tolist()
        if problem.weights and any(map(counts_weights, problem.objectives)):
            columns |= weight_columns(problem, chosen)
        return columns


def name_columns(problem: Problem, tasks: Sequence[int]) -> Columns:
    """What a schedule calls these tasks: `job`, and in a shop also `operation`."""
    if problem.is_shop:
        return {
            "job": list(map(problem.job_name, tasks)),
            "operation": list(map(problem.operation_name, tasks)),
        }
    return {"job": list(map(problem.tasks.name, tasks))}


def machine_names(problem: Problem, machine: Integers) -> list[Label | None]:
    if (labels := problem.machines.labels) is None:
        return (machine + 1).tolist()
    return [None if each == NO_MACHINE else labels[each] for each in machine.tolist()]


def full_names(problem: Problem, tasks: Sequence[int]) -> tuple[str, ...]:
    """One name for each task. An operation is "job/operation"."""
    return tuple(map("/".join, zip(*name_columns(problem, tasks).values(), strict=True)))


def time_columns(problem: Problem, chosen: Integers) -> Columns:
    """The times that the problem gives these tasks."""
    tasks, clock = problem.tasks, problem.tasks.clock
    columns: Columns = {"release": clock.instants(tasks.release[chosen], is_start=True)}
    columns["duration"] = [length_cell(clock, ticks) for ticks in tasks.duration[chosen].tolist()]
    if (tail := tasks.stated_tail[chosen]).any():
        columns["tail"] = [length_cell(clock, ticks) for ticks in tail.tolist()]
    for field, dates in (("due", tasks.due), ("deadline", tasks.deadline)):
        if dates is not None:
            columns[field] = [None if at == NEVER else clock.instant(at) for at in dates[chosen].tolist()]
    return columns


def weight_columns(problem: Problem, chosen: Integers) -> Columns:
    """The weights of these tasks' jobs, if the problem has any."""
    weights = problem.weights
    return {"weight": Clock(weights.decimals).instants(weights.ticks[chosen])} if weights else {}


def json_objects(columns: Columns) -> str:
    """A JSON object for each row, with commas between. Several times faster than writing dicts."""
    template = "{" + ", ".join(f'"{field}": %s' for field in columns) + "}"
    return ", ".join(map(template.__mod__, zip(*map(json_values, columns.values()), strict=True)))


def json_values(column: list[Any]) -> Iterable[object]:
    kinds = set(map(type, column))
    if kinds == {int}:
        return column
    return map(encode_basestring_ascii if kinds == {str} else json_text, column)


def schedule_table(plan: Plan) -> Report:
    """The entries in order of start; of a long schedule, only the first and the last few."""
    order, clock, setups = plan.start.argsort(kind="stable"), plan.clock, plan.problem.machines.setups
    schedule = Schedule.of(plan)

    def row(task: int) -> dict[str, Any]:
        cells = schedule[task]
        if clock.origin is not None and cells.get("lateness") is not None:
            cells["lateness"] = span_text(cells["lateness"], clock)
        if plan.problem.has_calendars:
            cells["work"] = length_cell(clock, plan.duration[task])
        if setups:
            cells["family"] = None if setups.family[task] == NO_FAMILY else setups.names[setups.family[task]]
            cells["set-up"] = length_cell(clock, plan.setup[task]) if plan.setup[task] else None
        return cells

    yield ""
    if len(order) <= LONGEST_TABLE:
        yield table(list(map(row, order)))
    else:
        yield table(
            [*map(row, order[:ROWS_AT_EACH_END]), {"job": "..."}, *map(row, order[-ROWS_AT_EACH_END:])]
        )
        yield line(
            f"{len(order) - 2 * ROWS_AT_EACH_END:,} rows are left out; --json and -o give them all.", "dim"
        )


@attrs.frozen
class Improvement:
    """A better schedule than all before, already checked. It names machines unless they are all alike."""

    objective: Instant
    lower_bound: Instant
    nodes: int
    seconds: float
    schedule: Schedule
    objectives: tuple[LevelValue, ...] = ()
    """For each level. `objective` and `lower_bound` are those of the first."""


Callback = Callable[[Improvement], bool | None]
"""Returns True to stop the search."""


def watcher_for(callback: Callback, problem: Problem, counts_machines: bool = False) -> Watcher:
    if not callable(callback):
        raise InputError(f"the callback must be a function, not {quoted(callback)}")
    measures = measures_of(problem, counts_machines)

    def watch(progress: Progress, found: Placement | None) -> bool:
        if found is None or progress.upper is None:
            return False
        levels, in_units = level_values(measures, progress), measures[0].in_units
        bounds = in_units(progress.upper), in_units(progress.lower)
        mode = None if found.mode is None else found.mode.copy()
        schedule = Schedule(problem, found.start.copy(), machines_in(problem, found), mode)
        return bool(callback(Improvement(*bounds, progress.nodes, progress.seconds, schedule, levels)))

    return watch


def machines_in(problem: Problem, found: Placement) -> Integers | None:
    if found.machine is not None:
        return found.machine.copy()
    is_lone = problem.modes is None and (problem.machines.setups or problem.machines.calendars)
    return np.zeros_like(found.start) if is_lone else problem.machines_of(None, found.mode)
