"""Notes on times that can be read, but may not mean what their author meant."""

import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from instances.formats.building.draft import Draft
from instances.formats.building.working_hours import has_no_time
from instances.formats.notes import Note
from instances.formats.options import flag
from instances.formats.values.column import plain_text
from instances.formats.values.numbers import ONE
from instances.formats.values.quantities import Form, Quantities
from instances.formats.values.units import unit_seconds
from instances.model.arrays import first_true
from instances.model.hours import DAY, Hours, time_text

DAY_NUMBERS = range(36_526 * ONE, 73_051 * ONE)
"""The numbers by which spreadsheets hold the dates of this century."""


def is_bare_date(cell: object) -> bool:
    return ":" not in plain_text(cell) and has_no_time(cell)


def note_early_limits(values: Quantities, before_release: NDArray[np.bool_], draft: Draft) -> None:
    """Due dates and deadlines that may be a day earlier than their author meant."""
    column, first, note = values.column, values.first_given, draft.note
    if values.form is Form.LENGTH and (row := first_true(before_release)) is not None:
        note(f"{column.place(row)}: this is before the release; write 1:00 on the next day as 25:00")
    if values.is_dated and draft.options.due_time is None and is_bare_date(column.cells[first]):
        note(
            f"{column.place(first)}: a date with no time means 00:00, when that day begins;"
            f" change that with {flag('due_time', '17:00')}"
        )


def note_uneven_days(times: Iterable[Quantities], draft: Draft) -> None:
    """Lengths in days, where the working days are not all as long."""
    if not draft.options.hours or len(set((hours := Hours(draft.options.hours)).day_lengths())) == 1:
        return
    lengths = [values.column for values in times if not values.is_dated]
    units = {draft.options.duration_unit, *(column.unit for column in lengths)}
    texts = (cell for column in lengths for cell in column.cells if isinstance(cell, str))
    if DAY in (unit_seconds(unit or "") for unit in (*units, *set(re.findall("[A-Za-z]+", " ".join(texts))))):
        draft.note(
            f"the working days differ in length, and a day of duration counts as {time_text(hours.day)} hours"
        )


def note_unknowns(values: Quantities, note: Note) -> None:
    """A release or tail of "n/a" may be unknown, and not 0."""
    for row in np.flatnonzero(values.blank).tolist():
        if isinstance(cell := values.column.cells[row], str) and any(map(str.isalpha, cell)):
            note(str(values.column.error(row, "counts as an empty cell")))
            return


def note_day_numbers(instants: list[Quantities], durations: Quantities, draft: Draft) -> None:
    """Dates that have lost their format count days, and would be read in the unit of the durations."""

    def could_be_dates(values: Quantities) -> bool:
        if values.form is not Form.NUMBER or values.column.unit:
            return False
        return values.earliest() in DAY_NUMBERS and int(values.count.max()) * values.step in DAY_NUMBERS

    unit = unit_seconds(durations.column.unit or draft.options.duration_unit or "")
    if instants and unit not in (None, DAY) and all(map(could_be_dates, instants)):
        cause = (
            "was read in the unit of the durations, but looks like a date that a spreadsheet saved as a"
            " number; if it is one, format the column as dates and save again"
        )
        draft.note(str(instants[0].column.error(instants[0].first_given, cause)))
