"""Titled columns, whichever file or Python object they came from."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from itertools import filterfalse, islice
from types import MappingProxyType
from typing import Any, NamedTuple

import attrs
import numpy as np

from instances.errors import InputError, text_of
from instances.formats.building.draft import Draft
from instances.formats.building.durations import with_whole_durations
from instances.formats.building.outline import Outline
from instances.formats.building.outside_work import with_outside_cells
from instances.formats.messages import Note, ignored
from instances.formats.options import ReadOptions
from instances.formats.tables.header import Header
from instances.formats.tables.titles import read_title
from instances.formats.values.column import Column, is_blank
from instances.formats.values.labels import label
from instances.formats.values.priorities import RowWeights
from instances.formats.values.quantities import read_counts
from instances.model.records import MOST_RECORDED_CELLS, Reading, Records

SAMPLE_SIZE = 1000
"""So many rows, and so many values below them, tell what a column holds."""


def sample_of(cells: Sequence[Any] | np.ndarray) -> list[Any]:
    """A column's cells in the first rows, and then the values that come further down, each once."""
    later = {text_of(cell): cell for cell in cells[SAMPLE_SIZE:]}
    return [*cells[:SAMPLE_SIZE], *islice(later.values(), SAMPLE_SIZE)]


class Table(NamedTuple):
    header: Header
    column: Callable[[int], Column]
    """The column at a position."""
    capacities: Mapping[int, Column] = MappingProxyType({})
    """In a project, the cells of a row named "capacity", by position."""
    point_is_usual: bool = True
    noun: str = "column"
    samples: Mapping[int, Sequence[Any]] = MappingProxyType({})
    """The `sample` of each column that was not kept whole."""
    indents: Callable[[int], list[int]] = lambda _: []
    """How far each cell of a column is indented, in spaces, where the file tells."""
    rows: Sequence[Sequence[Any]] | None = None
    """All the cells of a file's table, where `column` serves only some; none if they were too many."""
    left_out: tuple[str, ...] = ()
    """A remark on each set of columns that was ignored."""
    weights: tuple[int, RowWeights] | None = None
    """The position and the values of a column that was taken for the weights by its title."""
    weight_doubt: str = ""
    demands: Sequence[int] = ()
    """The positions of the columns that hold no field, and were read as demands on resources."""

    def draft(self, options: ReadOptions, note: Note) -> Draft:
        columns = {field: self._with_unit(position) for field, position in self.header.fields.items()}
        rows = self._all_rows(len(columns["duration"])) if self.rows is None else self.rows
        details = options.date_order, options.decimal_mark, self.point_is_usual, self.header.left_out
        records = Records(self.header.titles, rows, self.header.fields, *details) if rows else None
        weights, reading = self.weights[1] if self.weights else None, self._reading()
        draft = Draft(columns, options, note, self.point_is_usual, {}, records, reading, weights)
        return with_whole_durations(with_outside_cells(draft))

    def _reading(self) -> Reading:
        header = self.header
        titles = {field: header.shown(at) for field, at in header.fields.items()}
        titles |= {"weight": header.shown(self.weights[0])} if self.weights else {}
        titles |= {f"demand {number}": header.shown(at) for number, at in enumerate(self.demands, 1)}
        asked = [header.called(at) for at in sorted(header.left_out - {*header.fields.values()})]
        left_out = self.left_out + (f"{ignored(self.noun, asked)}, as asked",) * bool(asked)
        return Reading(columns=titles, left_out=left_out, weight_doubt=self.weight_doubt)

    def _all_rows(self, count: int) -> list[Sequence[Any]]:
        with suppress(InputError):  # A column that plays no part may be anything.
            if count * len(self.header.titles) <= MOST_RECORDED_CELLS:
                return list(
                    zip(*(self.column(at).cells for at in range(len(self.header.titles))), strict=True)
                )
        return []

    def sample(self, position: int) -> Sequence[Any]:
        """A column's cells in the first rows, and then each later value once."""
        return self.samples[position] if position in self.samples else sample_of(self.column(position).cells)

    def with_field(self, field: str, position: int) -> "Table":
        return self._replace(header=self.header._replace(fields=self.header.fields | {field: position}))

    def filled(self, position: int) -> Sequence[Any]:
        """The first cells of a column that are not blank."""
        cells = self.samples[position] if position in self.samples else self.column(position).cells
        return list(islice(filterfalse(is_blank, cells), SAMPLE_SIZE))

    def has_seen_all(self, position: int) -> bool:
        return len(self.filled(position)) < SAMPLE_SIZE

    def _with_unit(self, position: int) -> Column:
        column = self.column(position)
        return attrs.evolve(column, unit=column.unit or read_title(self.header.titles[position]).unit)


LEAST_INDENT = 2
"""One space before a name is a slip."""


def outline_of(table: Table, draft: Draft) -> Outline | None:
    """By outline level or WBS; failing those, by indentation or by ids with dots."""
    columns, chosen = draft.columns, draft.options.column
    if chosen.get("level") == "":
        return None
    if "level" in columns:
        return Outline.of_levels(read_counts(columns["level"], draft.notation).tolist(), is_certain=True)
    if "wbs" in columns and (outline := Outline.of_codes(columns["wbs"].parse(label), is_certain=True)):
        return outline
    return indented_outline(table, chosen) or _dotted_outline(draft)


def indented_outline(table: Table, chosen: Mapping[str, str]) -> Outline | None:
    """Names that all end in one column are aligned to the right, and not indented."""
    fields = table.header.fields
    for position in (fields[field] for field in ("name", "id") if field in fields and "level" not in chosen):
        indents, names = table.indents(position), table.column(position).parse(label)
        levels = [(indent - indents[0]) // LEAST_INDENT for indent in indents]
        ends = {indent + len(name) for indent, name in zip(indents, names, strict=False)}
        if any(levels) and min(levels) == 0 and len(ends) > 1:
            return Outline.of_levels(levels, is_certain=False)
    return None


def _dotted_outline(draft: Draft) -> Outline | None:
    column = draft.columns.get("id") or draft.columns.get("name")
    ids = column.parse(label) if column else []
    if any(each.endswith(".1") for each in ids) and all(re.fullmatch(r"[\d.]+", each) for each in ids):
        return Outline.of_codes(ids, is_certain=False)
    return None
