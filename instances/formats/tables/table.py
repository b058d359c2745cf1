"""Titled columns, whichever file or Python object they came from."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from itertools import filterfalse, islice
from types import MappingProxyType
from typing import Any, NamedTuple

import attrs

from instances.errors import InputError
from instances.formats.building.draft import Draft
from instances.formats.notes import Note
from instances.formats.options import ReadOptions
from instances.formats.tables.header import Header
from instances.formats.tables.titles import read_title
from instances.formats.values.column import Column, is_blank
from instances.model.records import MOST_RECORDED_CELLS, Records

SAMPLE_SIZE = 1000
"""So many filled cells tell what a column holds."""


class Table(NamedTuple):
    header: Header
    column: Callable[[int], Column]
    """The column at a position."""
    capacities: Mapping[int, Column] = MappingProxyType({})
    """In a project, the cells of a row named "capacity", by position."""
    point_is_usual: bool = True
    noun: str = "column"
    samples: Mapping[int, Sequence[Any]] = MappingProxyType({})
    """The first filled cells of the columns that were not kept whole."""
    indents: Callable[[int], list[int]] = lambda _: []
    """How far each cell of a column is indented, in spaces, where the file tells."""
    rows: Sequence[Sequence[Any]] | None = None
    """All the cells of a file's table, where `column` serves only some; none if they were too many."""

    def draft(self, options: ReadOptions, note: Note) -> Draft:
        columns = {field: self._with_unit(position) for field, position in self.header.fields.items()}
        rows = self._all_rows(len(columns["duration"])) if self.rows is None else self.rows
        notation = options.date_order, options.decimal_mark, self.point_is_usual
        records = Records(self.header.titles, rows, self.header.fields, *notation) if rows else None
        return Draft(columns, options, note, self.point_is_usual, records=records)

    def _all_rows(self, count: int) -> list[Sequence[Any]]:
        with suppress(InputError):  # A column that plays no part may be anything.
            if count * len(self.header.titles) <= MOST_RECORDED_CELLS:
                return list(
                    zip(*(self.column(at).cells for at in range(len(self.header.titles))), strict=True)
                )
        return []

    def filled(self, position: int) -> Sequence[Any]:
        """The first cells of a column that are not blank."""
        if position in self.samples:
            return self.samples[position]
        return list(islice(filterfalse(is_blank, self.column(position).cells), SAMPLE_SIZE))

    def has_seen_all(self, position: int) -> bool:
        return len(self.filled(position)) < SAMPLE_SIZE

    def _with_unit(self, position: int) -> Column:
        column = self.column(position)
        return attrs.evolve(column, unit=column.unit or read_title(self.header.titles[position]).unit)
