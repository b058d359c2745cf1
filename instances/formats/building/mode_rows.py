"""Rows that are ways to do one task: which belong together, and what holds for all of them."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np

from instances.formats.building.draft import JOB_FIELDS, SHOP_LINK_FIELDS, Draft
from instances.formats.values.column import Column, is_blank
from instances.formats.values.labels import label
from instances.model.arrays import Integers, first_true
from instances.model.jobs import steps_in_order
from instances.model.modes import Modes
from instances.model.resources import NO_MACHINE

_TASK_FIELDS = (*JOB_FIELDS, *SHOP_LINK_FIELDS, "outside_days")


class ModeRows(NamedTuple):
    """An entry for each mode."""

    row: Integers
    task: Integers
    machine: Integers
    number: Integers | None
    """From 0, if the input lists modes."""

    def modes(self, duration: Integers, demand: Integers | None) -> Modes:
        """`demand` goes by pool, then by row of the draft. Alternatives that differ in it get numbers."""
        number, demand = self.number, None if demand is None else demand[:, self.row]
        if number is None and demand is not None and (demand != demand[:, self._firsts()[self.task]]).any():
            number = steps_in_order(self.task, np.arange(len(self.task)))
        return Modes(self.task, self.machine, duration, number, None if number is None else demand)

    def first_rows(self) -> Integers:
        """Of each task."""
        return self.row[self._firsts()]

    def _firsts(self) -> Integers:
        return np.unique(self.task, return_index=True)[1]


def mode_names(draft: Draft) -> list[str]:
    """Each row's, or "". The list is empty if no row has one."""
    cells = draft.columns["mode"].parse(label) if "mode" in draft.columns else []
    names = ["" if is_blank(name) else name for name in cells]
    return names if any(names) else []


def tasks_of_rows(modes: list[str], keys: Iterable[Hashable]) -> Integers:
    """Each row's task, from 0. A row is a further mode of the latest task with its key, unless that has this
    mode already, or one of the two names none."""
    latest, tasks, count = dict[Hashable, tuple[int, set[str]]](), [], 0
    for mode, key in zip(modes, keys, strict=True):
        if key not in latest or not mode or not latest[key][1].isdisjoint((mode, "")):
            latest[key] = count, set()
            count += 1
        latest[key][1].add(mode)
        tasks.append(latest[key][0])
    return np.array(tasks, np.int64)


def mode_numbers(draft: Draft, names: list[str], row: Integers, task: Integers) -> Integers:
    """For modes in these rows and of these tasks. They go in the order of their numbers, else of the rows."""
    column, is_named = draft.columns["mode"].take(row.tolist()), np.array(list(map(bool, names)))[row]
    column.refuse(is_named & (np.bincount(row)[row] > 1), "has several machines; give each a mode of its own")
    are_numbers = all(name.isdecimal() and len(name) < 19 for name in filter(None, names))
    codes = {name: int(name or 0) if are_numbers else at for at, name in enumerate(dict.fromkeys(names))}
    code = np.array([codes[name] for name in names])[row]
    order = np.lexsort((code, task))
    is_twin = (np.diff(task[order]) == 0) & (np.diff(code[order]) == 0) & is_named[order[1:]]
    if (twin := first_true(is_twin)) is not None:
        raise column.error(int(order[twin + 1]), "comes twice for one task")
    number = steps_in_order(task, code if are_numbers else row)
    if (at := first_true(is_named & ((number + 1 != code) | (not are_numbers)))) is not None:
        draft.note(str(column.error(at, f"is mode {number[at] + 1} in a schedule, which counts them from 1")))
    return number


def read_task_modes(draft: Draft) -> tuple[Draft, ModeRows | None]:
    """In a project. A row with no name goes on from the one above. The draft that comes back has a row for
    each task, and beside those the durations of the modes."""
    if not (names := mode_names(draft)):
        return draft, None
    column = next((draft.columns[field] for field in ("id", "wbs", "name") if field in draft.columns), None)
    keys = column.parse(label) if column else [""] * len(draft)
    for at in range(1, len(keys)):
        keys[at] = keys[at] or keys[at - 1]
    task, row = tasks_of_rows(names, keys), np.arange(len(draft))
    modes = ModeRows(row, task, np.full(len(row), NO_MACHINE), mode_numbers(draft, names, row, task))
    return merged(draft, task, modes.first_rows()).with_others(duration=draft.columns["duration"]), modes


def merged(draft: Draft, task: Integers, first_rows: Integers) -> Draft:
    """The draft with a row for each task. What one mode gives holds for all."""
    if len(first_rows) == len(task):
        return draft
    rows = first_rows.tolist()
    columns = {
        field: column.take(_agreed_rows(column, task, first_rows) if field in _TASK_FIELDS else rows)
        for field, column in draft.columns.items()
    }
    return draft.with_task_rows(rows).with_columns(**columns)


def _agreed_rows(column: Column, task: Integers, first_rows: Integers) -> list[int]:
    rows, cells = first_rows.tolist(), column.cells
    for row, own in enumerate(task.tolist()):
        if is_blank(cells[row]) or cells[row] is cells[rows[own]]:
            continue
        if is_blank(cells[rows[own]]):
            rows[own] = row
        elif not np.array_equal(cells[row], cells[rows[own]]):
            other = f"{column.shown(rows[own])} ({column.place(rows[own])})"
            raise column.error(
                row, f"differs from {other}; alternatives differ only in machine and duration, and in demands"
            )
    return rows
