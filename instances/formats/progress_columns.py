"""The columns that report progress, in the problem's table or in the old plan."""

import re
from collections.abc import Iterable, Mapping
from itertools import product
from typing import NamedTuple

import attrs
import numpy as np

from instances.errors import InputError, quoted
from instances.formats.building.working_hours import has_no_time
from instances.formats.messages import Note, pasted
from instances.formats.options import ReadOptions, flag
from instances.formats.saved import Moments, Saved
from instances.formats.tables.titles import PROGRESS_TITLES, STATUS_OF_ORDERS, read_title, read_unit
from instances.formats.values.column import CellError, Column, is_blank
from instances.formats.values.labels import key, words_of
from instances.formats.values.notation import Notation
from instances.formats.values.numbers import ONE
from instances.formats.values.quantities import Form, Quantities, read_quantities
from instances.formats.values.states import IDLE_WORDS, state_in
from instances.model.actuals import DONE, RUNNING, WAITING, Actuals
from instances.model.arrays import Integers, first_true
from instances.model.hours import DAY
from instances.model.limits import NEVER
from instances.model.problems import Problem

TITLES = {
    "state": "Status",
    "start": "Actual start",
    "finish": "Actual finish",
    "remaining": "Remaining hours",
}
STATES = {WAITING: "Not started", RUNNING: "In progress", DONE: "Done"}
"""This and TITLES are what a workbook of ours says."""

AS_OF = " as of "
"""Between remaining work that an earlier replan was told of, and the time of that replan."""

ROUNDING = 0.02
"""Remaining work within this share of the whole duration is the whole."""


def fields_among(titles: Iterable[str]) -> dict[str, str]:
    """From each field of progress to the title that names it."""
    stems, found = {title: read_title(title).stem for title in titles}, dict[str, str]()
    for (field, pattern), title in product(PROGRESS_TITLES, stems):
        if re.fullmatch(pattern, stems[title]):
            found.setdefault(field, title)
    return found


def taken_titles(problem: Problem) -> set[str]:
    """Those of its columns that hold a field of the problem, or play no part. In lower case."""
    if (records := problem.records) is None:
        return set()
    return {records.titles[at].strip().lower() for at in (*records.fields.values(), *records.ignored)}


class Reports(NamedTuple):
    """The columns of one file, with a cell for each task."""

    columns: dict[str, Column]
    titles: dict[str, str]
    options: ReadOptions
    point_is_usual: bool = True

    @staticmethod
    def among(
        columns: Mapping[str, Column], problem: Problem, options: ReadOptions, point_is_usual: bool = True
    ) -> "Reports":
        """Failing a title, the status is in the column that denies that some work has begun."""
        taken = taken_titles(problem)
        free = [title for title in columns if title.strip().lower() not in taken]
        denials = (title for title in free if WAITING in map(state_in, set(map(str, columns[title].cells))))
        titles = fields_among(free)
        if "state" not in titles and (title := next(denials, None)) is not None:
            titles["state"] = title
        filled = {field: columns[title] for field, title in titles.items()}
        filled = {field: each for field, each in filled.items() if not all(map(is_blank, each.cells))}
        return Reports(filled, titles, options, point_is_usual)

    @property
    def tell_anything(self) -> bool:
        words = self.columns["state"].cells if "state" in self.columns else ()
        return bool(self.columns.keys() - {"state"}) or any(state_in(each) is not None for each in words)

    def states(self, size: int) -> Integers:
        def state(cell: object) -> int:
            if (found := state_in(cell)) is None and not is_blank(cell) and key(cell) not in IDLE_WORDS:
                raise CellError(
                    f"is no status; write {', '.join(map(quoted, STATES.values()))}, or leave the column out"
                    f" with {flag('ignore', pasted(self.titles['state']))}"
                )
            return WAITING if found is None else found

        return np.array(self.columns["state"].parse(state) if "state" in self.columns else [WAITING] * size)

    def times(self, problem: Problem, note: Note) -> dict[str, Moments]:
        """By field of `Actuals`. The remaining work counts from 0."""
        columns = {field: each for field, each in self.columns.items() if field != "state"}
        if (both := columns.get("remaining")) and any(AS_OF in str(cell) for cell in both.cells):
            parts = [
                cell.partition(AS_OF)[::2] if isinstance(cell, str) else (cell, "") for cell in both.cells
            ]
            columns["remaining"], columns["as_of"] = (
                Column(cells, both.place) for cells in zip(*parts, strict=True)
            )
        notation = Notation(columns.values(), self.options, note, self.point_is_usual)
        return {
            field: Moments(self._remaining(column, notation, problem), 0)
            if field == "remaining"
            else Moments.read(column, notation, problem.tasks.clock, may_be_blank=True)
            for field, column in columns.items()
        }

    def _remaining(self, column: Column, notation: Notation, problem: Problem) -> Quantities:
        """In the problem's unit, and beside dates in whole seconds. A plain number has the unit of its title,
        or else that of the durations."""
        title, is_in_seconds = self.titles["remaining"], problem.tasks.clock.origin is not None
        usual = read_title(problem.reading.columns.get("duration", "")).unit
        own = read_title(title).unit or read_unit(words_of(title)[0]) or usual

        def amount(cell: object) -> int:
            values = read_quantities(
                Column([cell], lambda _: column.place(list(column.cells).index(cell))), notation
            )
            values.refuse_negatives()
            atoms, unit = int(values.atoms()[0]), self.options.seconds_in(own)
            if values.is_dated or (values.form is Form.LENGTH and not is_in_seconds):
                raise CellError(f"is {values.form.value}, and no amount of work like the durations")
            if not is_in_seconds:
                return atoms * (unit or 1) // (self.options.seconds_in(usual) or unit or 1)
            if values.form is Form.NUMBER and atoms and not unit:
                raise CellError("has no unit; write it as in 45 min, or 1.5 h")
            return (atoms * (unit or 1 if values.form is Form.NUMBER else 1) + ONE // 2) // ONE * ONE

        atoms = np.array(column.parse(lambda cell: 0 if is_blank(cell) else amount(cell)), object)
        return Quantities(column, Form.NUMBER, atoms, 1, np.array(list(map(is_blank, column.cells))))


def reports_in(problem: Problem, saved: Saved, rows: Integers, options: ReadOptions) -> list[Reports]:
    """The table's, and then the old plan's. `rows` has each task's entry there, or −1."""
    hours = problem.tasks.clock.hours
    options = attrs.evolve(options, hours=hours.shifts if hours else None)

    def of_entries(column: Column) -> Column:
        cells = [None if row < 0 else column.cells[row] for row in rows.tolist()]
        return Column(
            cells, lambda task: ": ".join(filter(None, (saved.file_name, column.place(rows[task]))))
        )

    others = {title: of_entries(column) for title, column in saved.others.items()}
    reports = [Reports.among(others, problem, options)]
    if records := problem.records:

        def of_table(at: int) -> Column:
            cells = [row[at] for row in records.rows]
            return Column(cells, lambda task: f"{problem.mention(task)}, column {quoted(records.titles[at])}")

        options = attrs.evolve(options, date_order=records.date_order, decimal_mark=records.decimal_mark)
        columns = {title: of_table(at) for at, title in enumerate(records.titles)}
        reports.insert(0, Reports.among(columns, problem, options, records.point_is_usual))
    return reports


def actuals_in(
    reports: Reports, times: Mapping[str, Moments], problem: Problem, now: int, note: Note
) -> Actuals:
    """`now` counts elapsed ticks. A task is as far on as any of its cells says."""
    clock, size = problem.tasks.clock, len(problem.tasks)
    start, finish, remaining, as_of = (
        np.where(each.values.blank, NEVER, each.elapsed(clock))
        if (each := times.get(field))
        else np.full(size, NEVER)
        for field in ("start", "finish", "remaining", "as_of")
    )
    too_late = f"has not come yet: {flag('now', 'TIME')} is {clock.after(now)}"
    for field, ticks in (("start", start), ("finish", finish)):
        if field in times:
            reports.columns[field].refuse((ticks > now) & (ticks != NEVER), too_late)
    if "finish" in times:
        is_day = np.array(list(map(has_no_time, reports.columns["finish"].cells))) & (finish != NEVER)
        if (task := first_true(is_day)) is not None:
            cause = "has no time, and counts as the end of that day, or as now"
            note(str(reports.columns["finish"].error(task, cause)))
        finish[is_day] = np.minimum(now, finish[is_day] + DAY * clock.ticks_in_unit)
        reports.columns["finish"].refuse((finish < start) & (start != NEVER), "is before the actual start")
    said = reports.states(size)
    if problem.is_shop and re.fullmatch(STATUS_OF_ORDERS, key(reports.titles.get("state", ""))):
        said[said == RUNNING] = WAITING  # It doesn't say which of the order's operations.
    state = np.maximum.reduce([said, RUNNING * (start != NEVER), DONE * (finish != NEVER)])
    least = problem.tasks.duration
    most = problem.modes.greatest_durations() if problem.modes else least
    is_other = (remaining != NEVER) & (
        (remaining < (1 - ROUNDING) * least) | (remaining > (1 + ROUNDING) * most)
    )
    has_no_word = list(map(is_blank, reports.columns["state"].cells)) if "state" in reports.columns else True
    is_implied = is_other & has_no_word & (state == WAITING)
    state[is_implied] = np.where(remaining[is_implied] > 0, RUNNING, DONE)
    return Actuals(state, start, finish, np.where(state == RUNNING, remaining, NEVER), np.minimum(as_of, now))


def merged(table: Actuals, plan: Actuals, problem: Problem, note: Note) -> Actuals:
    """Each task is as far on as either says, and the old plan fills the table's blanks."""
    one, other = (np.stack((each.start, each.finish, each.remaining)) for each in (table, plan))
    differs = (one != other) & (one != NEVER) & (other != NEVER)
    differs[-1] &= table.as_of == plan.as_of
    if (task := first_true(differs.any(axis=0))) is not None:
        note(f"the table and the old plan report {problem.mention(task)} differently; the table counts")
    state, (start, finish, remaining) = (
        np.maximum(table.state, plan.state),
        np.where(one == NEVER, other, one),
    )
    return Actuals(
        state=state,
        start=np.where(start > finish, NEVER, start),
        finish=finish,
        remaining=np.where(state == RUNNING, remaining, NEVER),
        as_of=np.where(table.remaining == NEVER, plan.as_of, table.as_of),
    )


def unknown_status(reports: Iterable[Reports]) -> str:
    """For the note that no progress is reported: a word that may have been meant as such."""
    try:
        for each in reports:
            each.states(0)
    except InputError as error:
        return f" ({error})"
    return ""
