"""Job shops, from a row for each operation."""

import re

import numpy as np

from instances.errors import InputError, quoted
from instances.formats.building.draft import Draft
from instances.formats.building.times import build_tasks
from instances.formats.notes import Note
from instances.formats.unsupported import FLEXIBLE
from instances.formats.values.bulk import plain_integers
from instances.formats.values.column import Column
from instances.formats.values.labels import (
    as_number,
    label,
    own_names,
    plain_name,
    positions,
    required_labels,
)
from instances.formats.values.quantities import read_counts
from instances.model.arrays import Integers, first_true
from instances.model.kinds import shop_problem
from instances.model.problems import Problem
from instances.model.routing import steps_in_order

HOLDER = {"release": 0, "tail": -1, "due": -1, "deadline": -1}
"""The operation that takes each time of its job."""

Labels = tuple[int | str, ...]


def build_job_shop(draft: Draft, machine_labels: Labels | None = None) -> Problem:
    """`name` holds each operation's job. A job goes in order of `step`, else of numbered `operation`s,
    else of its rows."""
    if draft.options.machines is not None or draft.options.capacity is not None:
        raise InputError(
            "a job shop names its own machines: a number of machines or a capacity does not apply"
        )
    if "name" not in draft.columns:
        raise InputError("there are machines, so this is a job shop, but nothing gives each operation's job")
    if "demand" in draft.columns:
        draft.note("demands were ignored: in a job shop each operation takes its whole machine")
    job, job_names = _number_jobs(draft.columns["name"])
    machine, machine_labels = number_machines(draft.columns["machine"], machine_labels)
    _note_lookalikes("jobs", job_names or (), draft.note)
    _note_lookalikes("machines", machine_labels, draft.note)
    step = _steps(draft, job)
    return shop_problem(
        tasks=build_tasks(draft, _operation_names(draft, step)),
        job=job,
        machine=machine,
        step=step,
        machine_labels=machine_labels,
        job_names=job_names,
        no_idle=bool(draft.options.no_idle),
    )


def number_machines(column: Column, labels: Labels | None = None) -> tuple[Integers, Labels]:
    """Each row's machine from 0, and the machines' labels: numbers in order, or names as they come."""
    if labels is None and (numbers := plain_integers(column)) is not None:
        distinct, machine = np.unique(numbers, return_inverse=True)
        return machine, tuple(distinct.tolist())
    for row, cell in enumerate(column.cells):
        if isinstance(cell, list | tuple | set | dict):
            raise column.error(row, f"is not one machine: {FLEXIBLE}")
    names = required_labels(column)
    if labels is None:
        labels = tuple(map(as_number, dict.fromkeys(names)))
        labels = tuple(sorted(labels)) if all(isinstance(name, int) for name in labels) else labels
        _refuse_choices(column, names)
    index = {str(name): machine for machine, name in enumerate(labels)}
    machine = np.array([index.get(name, -1) for name in names], dtype=np.int64)
    if (unknown := first_true(machine < 0)) is not None:
        raise column.error(unknown, "is not among the machines")
    return machine, labels


def _refuse_choices(column: Column, names: list[str]) -> None:
    """Tells "M1, M2" and "Saw or Mill" from a single machine called "Cut/Weld"."""
    known = dict.fromkeys(names)
    for name in known:
        parts = [part.strip() for part in re.split(r"[,;/|+]| or ", name.strip("[]{}()"))]
        are_machines = (part in known or re.fullmatch(r"[^\W\d]* ?\d+", part) for part in parts)
        if len(parts) > 1 and ("|" in name or " or " in name or all(are_machines)):
            raise column.error(names.index(name), f"is not one machine: {FLEXIBLE}")


def _number_jobs(column: Column) -> tuple[Integers, tuple[str, ...] | None]:
    numbers = plain_integers(column) if isinstance(column.cells, np.ndarray) else None
    if numbers is not None and np.array_equal(distinct := np.unique(numbers), np.arange(len(distinct)) + 1):
        return numbers - 1, None
    labels = required_labels(column)
    names = list(dict.fromkeys(labels))
    by_position = set(names) == set(positions(len(names)))
    index = {name: job for job, name in enumerate(positions(len(names)) if by_position else names)}
    return np.array([index[name] for name in labels], dtype=np.int64), None if by_position else tuple(names)


def _note_lookalikes(things: str, names: Labels, note: Note) -> None:
    """A slip in one row's name would cut a job in two, or add a machine."""
    first: dict[str, int | str] = {}
    for name in names:
        plain = plain_name(name)
        if first.setdefault(plain, name) != name:
            note(f"{quoted(first[plain])} and {quoted(name)} look alike, and were read as two {things}")
            return


def _steps(draft: Draft, job: Integers) -> Integers:
    column, key = draft.columns.get("step"), None
    if column is not None:
        key = read_counts(column, draft.notation)
    elif (column := draft.columns.get("operation")) is not None:
        key = _operation_numbers(column)
    if column is None or key is None:
        return steps_in_order(job, np.arange(len(job)))
    order = np.lexsort((key, job))
    if (twin := first_true((np.diff(job[order]) == 0) & (np.diff(key[order]) == 0))) is not None:
        raise column.error(int(order[twin + 1]), f"comes twice in one job: {FLEXIBLE}")
    return steps_in_order(job, key)


def _operation_numbers(column: Column) -> Integers | None:
    """The numbers in 10, 20 or Op1, Op2; None for names of any other kind."""
    digits = [re.sub(r"(?i)^(o|op|operation|step)[ ._-]?", "", name) for name in column.parse(label)]
    return plain_integers(Column(digits, column.place))


def _operation_names(draft: Draft, step: Integers) -> tuple[str, ...] | None:
    if "operation" not in draft.columns:
        return None
    return own_names(draft.columns["operation"].parse(label), list(map(str, (step + 1).tolist())))
