"""The columns of a plant, such as parents and modes. Their titles may mean other things, so cells decide."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import attrs
import numpy as np

from instances.errors import InputError, quoted
from instances.formats.building.draft import Draft
from instances.formats.messages import Note, listed, pasted
from instances.formats.options import ReadOptions, flag, without
from instances.formats.tables.contents import Kind, bare, filled, kind_of, switch_in
from instances.formats.tables.hints import Hints
from instances.formats.tables.suspicions import Stray, amounts_or_flags, listed_names, names_among
from instances.formats.tables.table import Table
from instances.formats.tables.titles import read_title
from instances.formats.values.column import Column, is_blank
from instances.formats.values.labels import key, label, note_lookalikes
from instances.formats.values.notation import Notation
from instances.formats.values.quantities import read_quantities

_TASK_KEYS = ("id", "name", "step", "operation")
_SURELY_PARENTS = r"parent(order|job|workorder|wo)?(id|no|number)?|goesinto"


def with_plant_fields(table: Table, options: ReadOptions, has_calendars: bool = False) -> Table:
    """With a field for each column whose cells bear out its title. `has_calendars` tells of other sheets."""
    header = table.header
    closes = has_calendars or bool(options.hours or options.holiday or options.own_calendars)
    tests: dict[str, Callable[[Table, int], bool]] = {
        "parent": _names_parents,
        "mode": _lists_modes,
        "pauses": partial(_limits_pauses, closes),
        "outside_days": _holds_lengths,
        "material": partial(_dates_material, options),
    }
    for field, bears_out in tests.items():
        titled = [at for at in header.others() if read_title(header.titles[at]).plant_field == field]
        is_open = field not in {*header.fields, *options.column}
        found = [at for at in titled if is_open and bears_out(table, at)]
        if len(found) > 1:
            choices = " or --column ".join(pasted(f"{field}={header.called(at)}") for at in found)
            raise InputError(
                f"the columns {listed([header.titles[at] for at in found])} could each be the {field};"
                f" choose with {flag('column', choices)}"
            )
        table = table.with_field(field, found[0]) if found else table
    return table


def _names_parents(table: Table, position: int) -> bool:
    """Some cell names another job. Or else it is a slip, if the title is plain and some job has no parent; a
    column that is full of other names holds products or sales orders."""
    header = table.header
    if not header.is_shop or "name" not in header.fields:
        return False
    cells, jobs = table.column(position).cells, table.column(header.fields["name"]).cells
    pairs = {(bare(cell), bare(job)) for cell, job in zip(cells, jobs, strict=True) if not is_blank(cell)}
    others, known = [cell for cell, job in pairs if cell not in (job, "0")], names_among(jobs)
    if any(listed_names(cell, known) or listed_names(cell.partition("/")[0], known) for cell in others):
        return True
    is_plain = re.fullmatch(_SURELY_PARENTS, key(header.titles[position]))
    children = {job for cell, job in pairs if cell != "0"}
    return bool(is_plain) and 0 < len(children) < len(set(map(bare, jobs)))


def _lists_modes(table: Table, position: int) -> bool:
    """Some task has several. Where a mode comes twice, or is a word and nothing tells a job's operations
    apart, the rows may as well be steps, or alternative routings."""
    header, modes = table.header, table.column(position).cells
    positions = [at for field, at in header.fields.items() if field in _TASK_KEYS]
    positions += [at for at in header.others() if read_title(header.titles[at]).field == "name"]
    tasks = zip(*(map(bare, _continued(table.column(at).cells, modes)) for at in positions), strict=True)
    rows = [(task, bare(mode)) for task, mode in zip(tasks, modes, strict=False) if not is_blank(mode)]
    if max(Counter(task for task, _ in set(rows)).values(), default=0) < 2:
        return False
    if header.is_project:
        return True
    if header.is_shop:
        are_tasks = not header.fields.keys().isdisjoint(("step", "operation")) or header.has_shop_links
    else:
        are_tasks = not Hints(header.titles[positions[0]]).is_description
    return len(set(rows)) == len(rows) and (are_tasks or all(mode.isdecimal() for _, mode in rows))


def _limits_pauses(has_closed_time: bool, table: Table, position: int) -> bool:
    """Most cells say yes or no. One answer for all tasks matters only if something closes."""
    sample = table.sample(position)
    answers = list(map(switch_in, filled(sample)))
    differs = len(set(map(switch_in, sample))) > 1
    return 2 * answers.count(None) <= len(answers) > 0 and (differs or has_closed_time)


def _holds_lengths(table: Table, position: int) -> bool:
    """Under a bare "Outside", a number may be a flag or a supplier."""
    kind, title = kind_of(table.filled(position)), table.header.titles[position]
    return table.header.is_shop and (kind is Kind.LENGTH or (kind is Kind.NUMBER and _has_unit(title)))


def _has_unit(title: str) -> bool:
    return bool(read_title(title).unit) or key(title).startswith("days")


def _dates_material(options: ReadOptions, table: Table, position: int) -> bool:
    """Beside releases, only dates that would otherwise stop the reader."""
    stray = Stray.of(table.header.titles[position], table.sample(position))
    if stray is None or stray.kind is not Kind.DATE or options.column.get("release") == "":
        return False
    return "release" not in table.header.fields or bool(amounts_or_flags(stray))


def with_plant_cells(table: Table, draft: Draft) -> Draft:
    """The draft with its cells of modes, parents, pauses and material as the builder takes them."""
    columns = dict(draft.columns)
    if "mode" in columns and "machine" in columns:
        for field in filter(columns.__contains__, _TASK_KEYS):
            cells = _continued(columns[field].cells, columns["mode"].cells)
            columns[field] = attrs.evolve(columns[field], cells=cells)
    if "mode" in columns and "name" in columns and not table.header.is_shop:
        note_lookalikes("tasks", columns["name"].parse(label), draft.note)
    if "parent" in columns and "name" in columns and table.noun != "key":
        columns["parent"] = _without_tops(columns["parent"], columns["name"])
    if "pauses" in columns and table.noun != "key":
        title = table.header.shown(table.header.fields["pauses"])
        columns["pauses"] = _pauses(columns["pauses"], title, draft.note)
    if "material" in columns:
        material = columns.pop("material")
        columns["release"] = _later(columns["release"], material, draft) if "release" in columns else material
    return attrs.evolve(draft, columns=columns)


def _later(one: Column, other: Column, draft: Draft) -> Column:
    """The later date in each row."""
    both = Column(
        [*one.cells, *other.cells], lambda at: (one, other)[at // len(one)].place(at % len(one)), one.unit
    )
    times = read_quantities(both, Notation([both], draft.options, draft.note, draft.point_is_usual))
    first, second = np.where(times.blank, -1, times.count).reshape(2, -1)
    return both.take((np.arange(len(one)) + len(one) * (second > first)).tolist())


def _continued(cells: Iterable[Any], modes: Iterable[Any]) -> list[Any]:
    """In the row of a further mode, a blank stands for the cell above."""
    whole = list(cells)
    for row, mode in enumerate(modes):
        if row and is_blank(whole[row]) and not is_blank(mode):
            whole[row] = whole[row - 1]
    return whole


def _without_tops(parents: Column, jobs: Column) -> Column:
    """In an export that gives every job a parent, one at the top is its own."""
    if any(map(is_blank, parents.cells)):
        return parents
    pairs = zip(parents.cells, jobs.cells, strict=True)
    return attrs.evolve(parents, cells=[None if bare(cell) == bare(job) else cell for cell, job in pairs])


def _pauses(column: Column, title: str, note: Note) -> Column:
    """Whether each row may pause. Where the only marks say that some may, the unmarked ones may not."""
    answers, is_negative = list(map(switch_in, column.cells)), read_title(title).forbids_pauses
    for row in (row for row, answer in enumerate(answers) if answer is None):
        if not is_blank(column.cells[row]):
            raise column.error(row, f"is neither yes nor no; {without(title)}")
    may_pause = [answer if answer is None else answer != is_negative for answer in answers]
    if set(may_pause) == {True, None} and not is_negative:
        note(f"a task with nothing under {quoted(title)} may not pause")
        may_pause = list(map(bool, may_pause))
    if "paus" not in key(title) and True in may_pause:
        note(f"{quoted(title)} lets a task pause in closed time; no task gives way to another")
    return attrs.evolve(column, cells=may_pause)
