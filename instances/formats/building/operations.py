"""A shop's operations, their order and the waits between them, from a row for each or for each mode."""

import re
from typing import Any, NamedTuple

import attrs
import numpy as np

from instances.errors import InputError, quoted
from instances.formats.building.draft import TIME_FIELDS, WAIT_FIELDS, Draft
from instances.formats.building.machine_cells import Labels, ModeCells, number_machines, read_modes
from instances.formats.building.mode_rows import ModeRows, merged, mode_names, mode_numbers, tasks_of_rows
from instances.formats.building.times import Ticks
from instances.formats.messages import Note
from instances.formats.options import flag
from instances.formats.values.column import Column, is_blank
from instances.formats.values.labels import label, note_lookalikes, own_names, positions, required_labels
from instances.formats.values.quantities import plain_integers, read_counts, read_quantities
from instances.model.arrays import Integers, distinct, first_true
from instances.model.jobs import Jobs, steps_in_order
from instances.model.modes import Modes
from instances.model.problems import Problem
from instances.model.resources import NO_MACHINE

_ANY = ("any", "all", "*", "either", "tbd")
_SPREADSHEET_ERROR = r"#(N/A|NV|[A-Z/0]+[!?])"
_BEFORE_NUMBER = r"(?i:^(?:o|op|operation|step)[ ._-]?)"
_NUMBERED = rf"{_BEFORE_NUMBER}?(\d{{1,18}})([.,]\d+|[A-Za-z])?"


def holds(field: str | None, step: int, steps: int, is_open: bool) -> bool:
    """Whether a job's value of a field goes to this one of its operations."""
    if field in WAIT_FIELDS:
        return step < steps - 1 if field == "wait_after" else step > 0
    return is_open or field not in TIME_FIELDS or step == (0 if field == "release" else steps - 1)


class Operations(NamedTuple):
    jobs: Jobs
    modes: ModeRows
    labels: Labels
    job_of_row: Integers

    def keywords(self, draft: Draft, ticks: Ticks, modes: Modes) -> dict[str, Any]:
        """For `make_problem`."""
        return {
            "tasks": ticks.tasks(self.names(draft), duration=modes.least_durations()),
            "job": self.jobs,
            "machine_labels": self.labels,
            "no_idle": draft.options.no_idle,
            "min_wait": ticks.of.get("min_wait"),
            "max_wait": ticks.of.get("max_wait"),
        }

    def names(self, draft: Draft) -> tuple[str, ...] | None:
        if "operation" not in draft.columns:
            return None
        steps = list(map(str, (self.jobs.step + 1).tolist()))
        return own_names(draft.columns["operation"].parse(label), steps)


def read_operations(draft: Draft, machine_labels: Labels | None) -> tuple[Draft, Operations]:
    """`name` holds each row's job. A job goes in order of `step`, else of numbered `operation`s, else of its
    rows. Rows of the same job and step are modes. `order` is a step that the user did not number.

    The draft that comes back has a row for each operation, and beside those the durations of the modes.
    """
    if "name" not in draft.columns:
        raise InputError("there are machines, so this is a job shop, but nothing gives each operation's job")
    if len(draft) == 0:
        raise InputError("there are no jobs")
    job, job_names = _number_jobs(draft.columns["name"])
    cells, named = read_modes(draft, machine_labels), mode_names(draft)
    machine, labels = _machines(cells, named, machine_labels)
    note_lookalikes("jobs", job_names or (), draft.note)
    note_lookalikes("machines", labels, draft.note)
    if machine_labels is None:
        _note_doubtful_names(labels, draft)
    key = _step_keys(draft, job, named)
    task, first_rows = _operations(job, key)
    number = mode_numbers(draft, named, cells.row, task[cells.row]) if named else None
    if number is None:
        _refuse_repeats(task[cells.row], machine, cells)
    key = key[first_rows]
    jobs = Jobs(
        job=job[first_rows],
        step=steps_in_order(job[first_rows], key),
        names=job_names,
        is_open=draft.options.open_shop,
        step_numbers=key if "step" in draft.columns and "operation" not in draft.columns else None,
    )
    draft = merged(draft, task, first_rows).with_others(duration=cells.duration)
    modes = ModeRows(cells.row, task[cells.row], machine, number)
    return _with_waits_before(draft, jobs), Operations(jobs, modes, labels, job)


def _machines(cells: ModeCells, mode_names: list[str], labels: Labels | None) -> tuple[Integers, Labels]:
    """Only a mode that has a number or a name may go without a machine."""
    if not mode_names:
        return number_machines(cells.machine, labels)
    pairs = enumerate(zip(cells.row.tolist(), cells.machine.cells, strict=True))
    given = [at for at, (row, cell) in pairs if not (mode_names[row] and is_blank(cell))]
    machine = np.full(len(cells.row), NO_MACHINE)
    machine[given], labels = number_machines(cells.machine.take(given), labels)
    return machine, labels


def note_flow_shop(shop: Problem, note: Note) -> None:
    """Most published flow shops mean one order of the jobs, which a job shop can beat."""
    machine, jobs = shop.fixed_machines, int(shop.job.max()) + 1
    if machine is None or shop.jobs.is_open or shop.machines.permutation:
        return
    if jobs < 2 or len(machine) != jobs * shop.machines.count:
        return
    routes = machine[np.lexsort((shop.step, shop.job))].reshape(jobs, -1)
    is_flow = (routes == routes[0]).all() and len(set(routes[0].tolist())) == shop.machines.count > 1
    if is_flow and shop.step.max() < shop.machines.count:
        note(
            "this flow shop was read as a job shop, in which jobs may overtake each other;"
            " for one order of the jobs on all machines, give --permutation (permutation= in Python)"
        )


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
    if name := next(filter(_is_no_name, map(str, labels)), None):
        draft.note(f"{quoted(name)} was read as the name of a machine, which runs one operation at a time")


def _is_no_name(text: str) -> bool:
    return is_blank(text) or text.lower() in _ANY or bool(re.fullmatch(_SPREADSHEET_ERROR, text))


def _step_keys(draft: Draft, job: Integers, mode_names: list[str]) -> Integers:
    """For each row, a number that rises along its job."""
    for field in filter(draft.columns.__contains__, ("step", "order")):
        return read_counts(draft.columns[field], draft.notation)
    numbers = operation_numbers(draft.columns["operation"]) if "operation" in draft.columns else None
    if numbers is None and "operation" in draft.columns and not draft.options.open_shop:
        _note_falling_numbers(draft.columns["operation"], job, draft.note)
    if numbers is not None or not mode_names:
        return np.arange(len(draft)) if numbers is None else numbers
    names = draft.columns["operation"].parse(label) if "operation" in draft.columns else [""] * len(draft)
    latest, keys = dict[int, str](), []
    for own, name in zip(job.tolist(), names, strict=True):
        latest[own] = name or latest.get(own, "")
        keys.append((own, latest[own]))
    return tasks_of_rows(mode_names, keys)


def operation_numbers(column: Column) -> Integers | None:
    """The numbers in 10, 20 or Op1, Op2; None for names of any other kind."""
    digits = [re.sub(_BEFORE_NUMBER, "", name) for name in column.parse(label)]
    return plain_integers(Column(digits, column.place))


def _note_falling_numbers(column: Column, job: Integers, note: Note) -> None:
    """One operation such as 10.0 or 15a, or one with no name, leaves all jobs in the order of their rows."""
    names, latest = column.parse(label), dict[int, int]()
    numbers = {name: int(found[1]) for name in set(names) if (found := re.fullmatch(_NUMBERED, name))}
    for row, (own, name) in enumerate(zip(job.tolist(), names, strict=True)):
        if name not in numbers:
            continue
        if numbers[name] < latest.get(own, 0):
            cause = (
                "runs after a higher number, in the order of the rows, since not all operations are numbered"
                f" as in 10, 20 or Op1, Op2; to go by the numbers, give {flag('column', 'step=TITLE')}"
            )
            note(str(column.error(row, cause)))
            return
        latest[own] = numbers[name]


def _operations(job: Integers, key: Integers) -> tuple[Integers, Integers]:
    """Each row's operation, counted in the order in which they first come, and the first row of each."""
    order = np.lexsort((key, job))
    is_first = np.append(True, (np.diff(job[order]) != 0) | (np.diff(key[order]) != 0))
    first_row = np.empty_like(order)
    first_row[order] = order[is_first][is_first.cumsum() - 1]
    first_rows = np.sort(order[is_first])
    return first_rows.searchsorted(first_row), first_rows


def _refuse_repeats(task: Integers, machine: Integers, modes: ModeCells) -> None:
    order = np.lexsort((machine, task))
    if (twin := first_true((np.diff(task[order]) == 0) & (np.diff(machine[order]) == 0))) is not None:
        raise modes.machine.error(int(order[twin + 1]), "comes twice for one step of one job")


def _with_waits_before(draft: Draft, jobs: Jobs) -> Draft:
    """The draft of a shop's operations, with `min_wait` and `max_wait` as the model takes them."""
    columns = dict(draft.columns)
    if not draft.options.open_shop:  # There the model refuses every wait.
        for field in filter(columns.__contains__, ("min_wait", "max_wait")):
            hint = f"; for a wait after each operation, give {flag('column', 'wait_after=TITLE')}"
            cause = "is a wait before a job's first operation, which follows none; leave it empty"
            is_stray = _has_wait(draft, field) & (jobs.step == 0)
            columns[field].refuse(is_stray, cause + hint * (field == "min_wait"))
    if "wait_after" in columns:
        if "min_wait" in columns:
            raise InputError("give the least waits before the operations or after them, not both")
        columns["min_wait"] = _moved_to_next(draft, attrs.evolve(jobs, is_open=False).arcs())
        del columns["wait_after"]
    if draft.options.no_wait:
        columns["max_wait"] = Column(np.zeros_like(jobs.job), lambda _: "no-wait")
    return attrs.evolve(draft, columns=columns)


def refuse_waits(draft: Draft) -> None:
    """A problem that is no shop may have no waits."""
    for field in filter(draft.columns.__contains__, (*WAIT_FIELDS, "outside_days")):
        cause = (
            "is a wait between the operations of a job, and this is no shop (a project has links with lags);"
            f" to solve without waits, give {flag('ignore', 'TITLE')}"
        )
        draft.columns[field].refuse(_has_wait(draft, field), cause)


def _has_wait(draft: Draft, field: str) -> np.ndarray:
    notation = draft.round_the_clock.notation
    waits = read_quantities(draft.columns[field], notation, may_be_endless=field == "max_wait")
    return waits.count != 0


def _moved_to_next(draft: Draft, arcs: Integers) -> Column:
    """`wait_after` as waits before. A job's first operation takes the empty cell of some job's last."""
    waits, is_last = draft.columns["wait_after"], ~np.isin(np.arange(len(draft)), arcs[:, 0])
    cause = "is a wait after a job's last operation; leave it empty, or make it a tail"
    waits.refuse(is_last & _has_wait(draft, "wait_after"), cause)
    source = np.full(len(is_last), is_last.argmax())
    source[arcs[:, 1]] = arcs[:, 0]
    return waits.take(source.tolist())
