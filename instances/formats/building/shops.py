"""Shops, from a row for each operation, or for each of its alternatives."""

import re

import attrs
import numpy as np

from instances.errors import InputError, quoted
from instances.formats.building.draft import TIME_FIELDS, WAIT_FIELDS, Draft
from instances.formats.building.machines import Choices, Labels, number_machines, read_choices
from instances.formats.building.setups import ticks_and_setups
from instances.formats.building.waits import with_waits_before
from instances.formats.notes import Note
from instances.formats.values.bulk import plain_integers
from instances.formats.values.column import Column, is_blank
from instances.formats.values.labels import label, note_lookalikes, own_names, positions, required_labels
from instances.formats.values.quantities import read_counts
from instances.model.arrays import Integers, distinct, first_true
from instances.model.jobs import steps_in_order
from instances.model.kinds import shop_problem
from instances.model.modes import Modes
from instances.model.problems import Problem

JOB_FIELDS = ("release", "tail", "due", "deadline", "family", *WAIT_FIELDS)
"""What a job may give for its operations."""
_ANY = ("any", "all", "*", "either", "tbd")


def holds(field: str | None, step: int, steps: int, is_open: bool) -> bool:
    """Whether a job's value of a field goes to this one of its operations."""
    if field in WAIT_FIELDS:
        return step < steps - 1 if field == "wait_after" else step > 0
    return is_open or field not in TIME_FIELDS or step == (0 if field == "release" else steps - 1)


def build_job_shop(draft: Draft, machine_labels: Labels | None = None) -> Problem:
    """`name` holds each row's job. A job goes in order of `step`, else of numbered `operation`s, else of its
    rows. Rows of the same job and step are alternatives. `order` is a step that the user did not number."""
    _check_fields(draft)
    job, job_names = _number_jobs(draft.columns["name"])
    choices = read_choices(draft, machine_labels)
    machine, labels = number_machines(choices.machine, machine_labels)
    note_lookalikes("jobs", job_names or (), draft.note)
    note_lookalikes("machines", labels, draft.note)
    if machine_labels is None:
        _note_doubtful_names(labels, draft)
    key = _step_keys(draft)
    task, first_rows = _operations(job, key)
    job, step = job[first_rows], steps_in_order(job[first_rows], key[first_rows])
    _refuse_repeats(task[choices.row], machine, choices)
    draft = attrs.evolve(
        draft, columns=_merged(draft, task, first_rows), others={"duration": choices.duration}
    )
    ticks, setups = ticks_and_setups(with_waits_before(draft, job, step), lambda: labels)
    options = Modes(task[choices.row], machine, ticks.of["duration"])
    shop = shop_problem(
        tasks=ticks.tasks(_operation_names(draft, step), duration=options.least_durations()),
        job=job,
        machine=options,
        step=step,
        machine_labels=labels,
        job_names=job_names,
        no_idle=draft.options.no_idle,
        is_open=draft.options.open_shop,
        setups=setups,
        min_wait=ticks.of.get("min_wait"),
        max_wait=ticks.of.get("max_wait"),
    )
    if "step" in draft.columns and "operation" not in draft.columns:
        shop = attrs.evolve(shop, jobs=attrs.evolve(shop.jobs, step_numbers=key[first_rows]))
    return draft.recorded(shop, first_rows.tolist())


def note_flow_shop(shop: Problem, note: Note) -> None:
    """Most published flow shops mean one order of the jobs, which a job shop can beat."""
    machine, jobs = shop.fixed_machines, int(shop.job.max()) + 1
    if machine is None or shop.kind != "job-shop" or jobs < 2 or len(machine) != jobs * shop.machines.count:
        return
    routes = machine[np.lexsort((shop.step, shop.job))].reshape(jobs, -1)
    is_flow = (routes == routes[0]).all() and len(set(routes[0].tolist())) == shop.machines.count > 1
    if is_flow and shop.step.max() < shop.machines.count:
        note(
            "this flow shop was read as a job shop, in which jobs may overtake each other;"
            " one order of the jobs on all machines (--permutation) is not supported"
        )


def _check_fields(draft: Draft) -> None:
    if draft.options.machines is not None or draft.options.capacity is not None:
        raise InputError(
            "a job shop names its own machines: a number of machines or a capacity does not apply"
        )
    if "name" not in draft.columns:
        raise InputError("there are machines, so this is a job shop, but nothing gives each operation's job")
    if len(draft) == 0:
        raise InputError("there are no jobs")
    if "demand" in draft.columns:
        draft.note("demands were ignored: in a job shop each operation takes its whole machine")


def _number_jobs(column: Column) -> tuple[Integers, tuple[str, ...] | None]:
    numbers = plain_integers(column) if isinstance(column.cells, np.ndarray) else None
    if numbers is not None and np.array_equal(used := distinct(numbers), np.arange(len(used)) + 1):
        return numbers - 1, None
    labels = required_labels(column)
    names = list(dict.fromkeys(labels))
    by_position = set(names) == set(positions(len(names)))
    index = {name: job for job, name in enumerate(positions(len(names)) if by_position else names)}
    return np.array([index[name] for name in labels], dtype=np.int64), None if by_position else tuple(names)


def _note_doubtful_names(labels: Labels, draft: Draft) -> None:
    if name := next((name for name in map(str, labels) if re.search("[,;]", name)), None):
        draft.note(f"{quoted(name)} was read as one machine; write a choice of machines as in Saw|Mill")
    if name := next((name for name in map(str, labels) if is_blank(name) or name.lower() in _ANY), None):
        draft.note(f"{quoted(name)} was read as the name of a machine, which runs one operation at a time")


def _step_keys(draft: Draft) -> Integers:
    """For each row, a number that rises along its job."""
    for field in filter(draft.columns.__contains__, ("step", "order")):
        return read_counts(draft.columns[field], draft.notation)
    numbers = operation_numbers(draft.columns["operation"]) if "operation" in draft.columns else None
    return np.arange(len(draft)) if numbers is None else numbers


def operation_numbers(column: Column) -> Integers | None:
    """The numbers in 10, 20 or Op1, Op2; None for names of any other kind."""
    digits = [re.sub(r"(?i)^(o|op|operation|step)[ ._-]?", "", name) for name in column.parse(label)]
    return plain_integers(Column(digits, column.place))


def _operations(job: Integers, key: Integers) -> tuple[Integers, Integers]:
    """Each row's operation, counted in the order in which they first come, and the first row of each."""
    order = np.lexsort((key, job))
    is_first = np.append(True, (np.diff(job[order]) != 0) | (np.diff(key[order]) != 0))
    first_row = np.empty_like(order)
    first_row[order] = order[is_first][is_first.cumsum() - 1]
    first_rows = np.sort(order[is_first])
    return first_rows.searchsorted(first_row), first_rows


def _refuse_repeats(task: Integers, machine: Integers, choices: Choices) -> None:
    order = np.lexsort((machine, task))
    if (twin := first_true((np.diff(task[order]) == 0) & (np.diff(machine[order]) == 0))) is not None:
        raise choices.machine.error(int(order[twin + 1]), "comes twice for one step of one job")


def _merged(draft: Draft, task: Integers, first_rows: Integers) -> dict[str, Column]:
    """The columns with a row for each operation. What one alternative gives holds for all."""
    if len(first_rows) == len(task):
        return draft.columns
    return {
        field: column.take(
            _agreed_rows(column, task, first_rows) if field in JOB_FIELDS else first_rows.tolist()
        )
        for field, column in draft.columns.items()
    }


def _agreed_rows(column: Column, task: Integers, first_rows: Integers) -> list[int]:
    rows, cells = first_rows.tolist(), column.cells
    for row, operation in enumerate(task.tolist()):
        if is_blank(cells[row]):
            continue
        if is_blank(cells[rows[operation]]):
            rows[operation] = row
        elif not np.array_equal(cells[row], cells[rows[operation]]):
            other = f"{column.shown(rows[operation])} ({column.place(rows[operation])})"
            raise column.error(row, f"differs from {other}; alternatives differ only in machine and duration")
    return rows


def _operation_names(draft: Draft, step: Integers) -> tuple[str, ...] | None:
    if "operation" not in draft.columns:
        return None
    return own_names(draft.columns["operation"].parse(label), list(map(str, (step + 1).tolist())))
