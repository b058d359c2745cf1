"""The entries of a saved schedule, as `bnb solve` writes them (JSON, JSON Lines, CSV, xlsx) or as a
spreadsheet saves them again."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from datetime import date, datetime, time
from itertools import chain, islice
from typing import Any, NamedTuple

from instances.errors import InputError, errors_in, quoted
from instances.formats.detection import as_text, is_json, is_workbook
from instances.formats.json.documents import check_version, read_documents
from instances.formats.messages import Note, listed, noting_in, warn
from instances.formats.options import ReadOptions
from instances.formats.source import Source, load, reading, source_name
from instances.formats.tables.contents import is_filler, total_label
from instances.formats.tables.delimited import SEPARATORS, rows
from instances.formats.tables.grid import MOST_ROWS_ABOVE_HEADER
from instances.formats.text.lines import Text
from instances.formats.values.column import Column, is_blank
from instances.formats.values.labels import unprotect
from instances.formats.values.notation import Notation
from instances.formats.values.numbers import MOST_DECIMALS, ONE
from instances.formats.values.quantities import Form, Quantities, form_and_count, read_quantities
from instances.model.arrays import Integers
from instances.model.clock import Clock
from instances.model.limits import TIME_LIMIT
from instances.model.problems import Problem

ORDERS_SHEET = "Orders"
LATENESS_IN_HOURS = "lateness (h)"
_FIELDS = (
    "instance",
    "job",
    "operation",
    "step",
    "start",
    "end",
    "machine",
    "mode",
    "lateness",
    LATENESS_IN_HOURS,
)

Columns = dict[str, Column]


class Saved(NamedTuple):
    """The entries for one problem, not yet matched to its tasks."""

    columns: Columns
    notation: Notation
    file_name: str | None = None

    def named_in_errors(self) -> AbstractContextManager[None]:
        return errors_in(self.file_name) if self.file_name else nullcontext()

    def has(self, field: str) -> bool:
        return field in self.columns and not all(map(is_blank, self.columns[field].cells))

    @property
    def others(self) -> Columns:
        """Those that are no part of a schedule, by title."""
        return {title: column for title, column in self.columns.items() if title not in _FIELDS}

    def moments(self, field: str, clock: Clock) -> "Moments":
        return Moments.read(self.columns[field], self.notation, clock)


class Moments(NamedTuple):
    """Points in time, in the form of a problem's."""

    values: Quantities
    origin: int

    @staticmethod
    def read(column: Column, notation: Notation, clock: Clock, may_be_blank: bool = False) -> "Moments":
        values = read_quantities(column, notation).in_zone(clock.zone)
        if not may_be_blank:
            values.refuse_blanks()
        form, origin = (Form.NUMBER, 0) if clock.origin is None else form_and_count(clock.origin)
        if values.form is not form:
            raise column.error(
                values.first_given,
                f"is {values.form.value}, but the problem's times are like {clock.start(0)}",
            )
        if clock.parts > 1:  # Sums of fractions that were cut to 15 digits are a little off.
            values = values.snapped_to(ONE // clock.ticks_in_unit)
        return Moments(values, origin)

    def decimals(self, clock: Clock) -> int:
        """The fewest decimals with which this clock would hold all the moments; its own if none would."""
        grain, most = self.values.grain() * clock.parts, MOST_DECIMALS if clock.origin is None else 6
        return next(
            (each for each in range(clock.decimals, most + 1) if grain * 10**each % ONE == 0), clock.decimals
        )

    def ticks(self, clock: Clock) -> Integers:
        return clock.working_ticks(self.elapsed(clock))

    def elapsed(self, clock: Clock) -> Integers:
        """The ticks since the origin, open or closed."""
        tick, cause = ONE // clock.ticks_in_unit, "is finer than the problem's times, which go in steps of"
        self.values.refuse_finer_than(tick, f"{cause} {clock.span(1)}")
        return self.values.ticks(tick, self.origin, limit=2 * TIME_LIMIT)


def saved_in(
    source: Source,
    problem: Problem | None,
    *,
    file_name: str | None = None,
    note: Note = warn,
    **options: Any,
) -> Saved:
    """Of several schedules, that of the problem's name is taken. The arguments are those of `read_all`; only
    the options on notation play a part."""
    file_name, settings = file_name or source_name(source), ReadOptions(**options)
    remark = noting_in(file_name, note)
    with reading(file_name):
        if is_workbook(data := load(source)):
            columns = _workbook_columns(data, problem)
        else:
            text = as_text(data, settings, remark)
            columns = _json_columns(text, problem) if is_json(text) else _csv_columns(text, problem)
    times = [columns[field] for field in ("start", "end") if field in columns]
    return Saved(columns, Notation(times, settings, remark), file_name)


def saved_as(entries: Sequence[Mapping[str, Any]]) -> Saved:
    """A saved schedule from entries such as {"job": "A", "start": 28}."""
    columns = _entry_columns(entries)
    return Saved(columns, Notation([columns["start"]], ReadOptions(), warn))


def _json_columns(text: Text, problem: Problem | None) -> Columns:
    documents = read_documents(text)
    results = [
        each for each in documents if isinstance(each, dict) and each.keys() & {"schedule", "instance"}
    ]
    if not results:
        return _entry_columns(documents)
    name = _instance([str(result.get("instance")) for result in results], problem)
    chosen = [result for result in results if str(result.get("instance")) == name]
    if len(chosen) > 1:
        raise InputError(f"there are {len(chosen)} results for {quoted(name)}; keep one")
    check_version(chosen[0])
    return _entry_columns(chosen[0].get("schedule"))


def _entry_columns(entries: Any) -> Columns:
    if not isinstance(entries, Sequence) or not entries:
        raise InputError("there is no schedule")
    if not all(isinstance(entry, Mapping) and "start" in entry for entry in entries):
        raise InputError('this is no schedule: each entry must be an object with a "start"')
    fields = sorted(field for field in set().union(*entries) if isinstance(field, str))
    return {field: Column.of_key(entries, field, "entry") for field in fields}


def _csv_columns(text: Text, problem: Problem | None) -> Columns:
    text.check_lines()
    top = text.data.lstrip()[:10_000].decode(errors="ignore").split("\n")
    header = next((line for line in top if _is_header(re.split(f'[{SEPARATORS}"]', line))), top[0])
    lines = rows(text, max(SEPARATORS, key=header.count))
    return _table_columns(((number, list(map(unprotect, cells))) for number, cells in lines), "line", problem)


def _workbook_columns(data: bytes, problem: Problem | None) -> Columns:
    """A workbook has no time zones, so its dates are on the problem's clocks."""
    from instances.formats.tables.book import Book, damage_reported

    def zoned(cell: Any) -> Any:
        if not isinstance(cell, date):
            return cell
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        return moment.replace(tzinfo=problem.tasks.clock.zone if problem else None)

    with damage_reported():
        book = Book(data)
        name = ORDERS_SHEET if ORDERS_SHEET in book.names() else book.names()[0]
        filled = [(number, list(map(zoned, cells))) for number, cells in book[name].grid.rows()]
    with errors_in(f"sheet {quoted(name)}"):
        return _table_columns(iter(filled), "row", problem)


def _table_columns(rows: Iterator[tuple[int, list[Any]]], noun: str, problem: Problem | None) -> Columns:
    filled = (row for row in rows if any(str(cell).strip() for cell in row[1]))
    top = list(islice(filled, MOST_ROWS_ABOVE_HEADER))
    above = next((at for at, (_, cells) in enumerate(top) if _is_header(cells)), 0)
    header = [str(title).strip() for title in top[above][1]] if top else []
    titles = list(map(str.lower, header))
    if "start" not in titles:
        raise InputError(f"this is no schedule: no column is titled 'start' among {listed(titles)}")
    body = [row for row in chain(top[above + 1 :], filled) if not is_filler(row[1], header)]
    for number, cells in body:
        if len(cells) != len(titles):
            raise InputError(f"{noun} {number} has {len(cells)} cells, and the header {len(titles)}")
    if body and is_blank(body[-1][1][titles.index("start")]) and total_label(body[-1][1]):
        body.pop()
    if not body:
        raise InputError("there is no schedule")

    def column(field: str) -> Column:
        at = titles.index(field)
        return Column(
            [cells[at] for _, cells in body], lambda row: f"{noun} {body[row][0]}, column {field!r}"
        )

    return _of_instance({title: column(title) for title in titles}, problem)


def _is_header(cells: Sequence[Any]) -> bool:
    """It takes two fields, since a task or a line above the table may be called Start."""
    fields = {str(cell).strip().lower() for cell in cells}.intersection(_FIELDS)
    return "start" in fields and len(fields) > 1


def _of_instance(columns: Columns, problem: Problem | None) -> Columns:
    if "instance" not in columns:
        return columns
    instances = list(columns.pop("instance").cells)
    name = _instance(instances, problem)
    kept = [row for row, instance in enumerate(instances) if instance == name]
    return {field: column.take(kept) for field, column in columns.items()}


def _instance(names: list[str], problem: Problem | None) -> str:
    distinct = list(dict.fromkeys(names))
    if len(distinct) == 1:
        return distinct[0]
    if problem is None:
        raise InputError(f"there are schedules for {listed(distinct)}; keep one")
    if problem.name not in distinct:
        raise InputError(f"there is no schedule for {quoted(problem.name)}, only for {listed(distinct)}")
    return problem.name
