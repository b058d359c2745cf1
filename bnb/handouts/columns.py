"""The input's own columns, with dates as dates and amounts as numbers."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from bnb.results.plain_words import length_cell
from instances.errors import InputError, text_of
from instances.formats.building.draft import TIME_FIELDS, WAIT_FIELDS
from instances.formats.options import ReadOptions
from instances.formats.values.column import Column, is_blank
from instances.formats.values.notation import Notation
from instances.formats.values.numbers import ONE
from instances.formats.values.quantities import Form, read_quantities
from instances.model.calendars import SECOND, date_of
from instances.model.limits import NEVER
from instances.model.problems import Problem
from instances.model.records import Records

AMOUNTS = (*TIME_FIELDS, *WAIT_FIELDS, "demand")
PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d{0,5}[1-9])?")
"""It loses nothing as a number, where a code such as 007 or 1.10 would."""


def input_columns(problem: Problem) -> list[tuple[str, Sequence[Any]]]:
    """With their titles. Where the problem came from no table, they are its times."""
    if (records := problem.records) is None:
        return time_columns(problem)
    columns = [Column([row[at] for row in records.rows], str) for at in range(len(records.titles))]
    amounts = [at for field, at in records.fields.items() if field in AMOUNTS]

    def cells(at: int) -> Sequence[Any]:
        if at in records.fields.values() and at not in amounts:
            return list(columns[at].cells)
        return typed(
            columns[at], notation_for(records, [columns[each] for each in (at, *amounts)]), at in amounts
        )

    return [(title, cells(at)) for at, title in enumerate(records.titles) if title]


def notation_for(records: Records, columns: list[Column]) -> Notation:
    options = ReadOptions(date_order=records.date_order, decimal_mark=records.decimal_mark)
    return Notation(columns, options, lambda _: None, records.point_is_usual)


def typed(column: Column, notation: Notation, is_amount: bool) -> Sequence[Any]:
    """Text becomes dates or numbers if the whole column is such."""
    texts = [cell.strip() for cell in column.cells if isinstance(cell, str) and not is_blank(cell)]
    try:
        values = read_quantities(column, notation, may_be_endless=is_amount) if texts else None
    except InputError:
        return list(column.cells)
    if values is None:
        return list(column.cells)
    atoms = [int(count) * values.step for count in values.count]
    if values.form is Form.DATE:
        read: list[Any] = [date_of(each * SECOND // ONE, None) for each in atoms]
    elif values.form is Form.NUMBER and (is_amount or all(map(PLAIN_NUMBER.fullmatch, texts))):
        read = [Decimal(f"{each / ONE:.15g}") if each % ONE else each // ONE for each in atoms]
    else:
        return list(column.cells)
    return [
        text_of(cell or "") if is_left_out else value
        for cell, is_left_out, value in zip(column.cells, values.blank, read, strict=True)
    ]


def time_columns(problem: Problem) -> list[tuple[str, Sequence[Any]]]:
    tasks, clock = problem.tasks, problem.tasks.clock
    columns: dict[str, Sequence[Any]] = {
        "release": clock.instants(tasks.release, is_start=True),
        "duration": [length_cell(clock, ticks) for ticks in tasks.duration.tolist()],
    }
    if tasks.due is None and tasks.tail.any():
        columns["tail"] = [length_cell(clock, ticks) for ticks in tasks.tail.tolist()]
    for field, times in (("due", tasks.due), ("deadline", tasks.deadline)):
        if times is not None:
            columns[field] = [None if ticks == NEVER else clock.instant(ticks) for ticks in times.tolist()]
    return list(columns.items())
