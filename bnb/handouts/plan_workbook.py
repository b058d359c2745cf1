"""A plan as an xlsx workbook: a summary, the orders, the loads, and a list for each machine and pool."""

import io
import itertools
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter

from bnb.handouts.by_order import LENGTHS, order_summary
from bnb.handouts.columns import input_columns, plant_columns, progress_columns
from bnb.handouts.station_loads import Share, daily_load_rows, load_rows
from bnb.results.charts import busiest
from bnb.results.description import description
from bnb.results.result import Result, summary_facts, task_tables
from bnb.results.text import day_text, field_names, plain, printable
from instances.errors import InputError, quoted
from instances.formats.saved import LATENESS_IN_HOURS, ORDERS_SHEET
from instances.model.clock import Clock
from instances.model.features import OF_PLANTS

MOST_ROWS, LONGEST_TEXT, LONGEST_SHEET_NAME, MOST_DIGITS = 1_048_575, 32_767, 31, 15
FIRST_DATE = datetime(1900, 3, 1)
"""This and the four above are Excel's limits. It counts text in UTF-16, where an emoji takes two places."""
CODED, CODE = r"[\x00-\x08\x0b-\x1f\ufffe\uffff]", "x[0-9A-Fa-f]{4}"
"""A cell holds these characters by their codes, as in _x001B_. A sheet's name cannot hold them."""
NOT_IN_SHEET_NAMES = re.compile(rf"[\[\]:*?/\\\t\n]|{CODED}|(?<=_)(?={CODE}_)x")
FALSE_MARKUP = re.compile(rf"_{CODE}(_{CODE}|{CODED})|^<r>.*</r>$", re.DOTALL)
"""Text that XlsxWriter fails to tell from markup: what looks like two codes in a row, or like its own XML."""
WITHIN_MARKUP = re.compile(rf"(?<=_)(?={CODE})|(?<=^<)")
MOST_SHEETS = 100
"""With more machines, their lists follow each other on one sheet."""
MOST_LOADS = 1000
"""Of more machines and pools, the busiest have their load by day."""
WIDEST_COLUMN, ROWS_MEASURED = 60, 200
PRINTED_WIDTH, MARGIN = 150, 0.4
"""So many letters stay readable across a page, between margins of so many inches."""
IN_HOURS = {field: f"{field} (h)" for field in LENGTHS}
LATE = {"type": "cell", "criteria": ">", "value": 0}
FULL = {"type": "2_color_scale", "min_type": "num", "min_value": 0.5, "min_color": "#FFFFFF"}
FULL |= {"max_type": "num", "max_value": 1, "max_color": "#F4A950"}
FORMATS: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "bottom": 1, "bg_color": "#E8EDF2"},
    "label": {"bold": True, "valign": "top"},
    "wrapped": {"text_wrap": True, "valign": "top", "align": "left"},
    "late": {"font_color": "#9C0006", "bg_color": "#FFC7CE"},
    "share": {"num_format": "0%"},
    "hours": {"num_format": "0.00", "align": "right", "indent": 1},
    "day": {"num_format": "ddd yyyy-mm-dd", "align": "left"},
    "minutes": {"num_format": "yyyy-mm-dd hh:mm", "align": "left"},
    "seconds": {"num_format": "yyyy-mm-dd hh:mm:ss", "align": "left"},
    "clock": {"num_format": "[h]:mm:ss"},
}

Columns = dict[str, Sequence[Any]]


def save_workbook(result: Result, path: Path) -> None:
    if len(result.schedule) > MOST_ROWS:
        raise InputError(f"a sheet holds {MOST_ROWS:,} rows, and the schedule has more; save it as .csv")
    book = Book(result.model.tasks.clock.zone)
    book.add_summary(
        {"instance": result.instance, "problem": description(result.model)} | summary_facts(result)
    )
    orders, plan = order_columns(result), result.plan
    book.add(ORDERS_SHEET, orders | progress_columns(result, orders))
    tables = {title: rows for title, (rows, _) in task_tables(result, MOST_ROWS).items()}
    machines, pools = (plan.machine_stations(), plan.pool_stations()) if plan else ([], [])
    if plan:
        book.add("By order", in_hours(order_summary(plan, result.changes, MOST_ROWS), plan.clock))
        tables["Load"] = load_rows(plan, MOST_ROWS) if plan.problem.features & OF_PLANTS else []
        tables["Load by day"] = daily_load_rows(plan, busiest(plan, machines + pools, MOST_LOADS))
    for title, rows in tables.items():
        if rows:
            book.add(title, {field: [row.get(field) for row in rows] for field in field_names(rows)})
    if len(machines) > MOST_SHEETS:
        book.add("Machines", orders, np.concatenate([station.tasks for station in machines]).tolist())
    for stations in (machines, pools):
        for station in stations if len(stations) <= MOST_SHEETS else ():
            book.add(station.name, orders, station.tasks.tolist())
    path.write_bytes(book.contents())


def order_columns(result: Result) -> Columns:
    """The schedule's columns, and then the input's. An input column that would share a title is marked, or
    left out if it says the same."""
    columns = in_hours(result.schedule.columns(), result.model.tasks.clock)
    if LATENESS_IN_HOURS in columns:
        columns[LATENESS_IN_HOURS] = columns.pop(LATENESS_IN_HOURS)  # Users' formulas count on its place.
    columns |= plant_columns(plan) if (plan := result.plan) else {}
    for title, cells in input_columns(result.model) if result.schedule else ():
        if list(map(plain, cells)) != list(map(plain, columns.get(title.lower(), ()))):
            columns[unused(title, columns, " (input{})")] = cells
    return columns


def in_hours(columns: Mapping[str, Sequence[Any]], clock: Clock) -> Columns:
    """Beside dates, lengths of time count hours in place of seconds."""
    converted = Columns()
    for field, cells in columns.items():
        if field in IN_HOURS and clock.origin is not None:
            field, cells = IN_HOURS[field], [None if each is None else float(each) / 3600 for each in cells]
        converted[field] = cells
    return converted


def unused(name: str, taken: Iterable[str], mark: str, longest: int = LONGEST_TEXT) -> str:
    """The name, marked and numbered if it is taken in any letter case."""
    folded = {each.casefold() for each in taken}
    marks = itertools.chain(
        ["", mark.format("")], (mark.format(f" {number}") for number in itertools.count(2))
    )
    names = (cut(name, longest - len(each)).rstrip("'") + each for each in marks)
    return next(each for each in names if each.casefold() not in folded)


class Book:
    def __init__(self, zone: tzinfo | None) -> None:
        self._file, self._zone = io.BytesIO(), zone
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True, "use_zip64": True})
        self._formats = {name: self._book.add_format(look) for name, look in FORMATS.items()}

    def contents(self) -> bytes:
        self._book.close()
        return self._file.getvalue()

    def add_summary(self, facts: Mapping[str, str | None]) -> None:
        sheet = self._sheet("Summary")
        sheet.set_column(0, 0, 24)
        sheet.set_column(1, 1, 100)
        for row, (label, text) in enumerate((label, text) for label, text in facts.items() if text):
            self._write_text(sheet, row, 0, label, "label")
            self._write_text(sheet, row, 1, text, "wrapped")

    def add(self, name: str, columns: Columns, rows: Sequence[int] | None = None) -> None:
        """A table with all rows of the columns, or a list of work with these. A list prints only the columns
        that leave it large enough to read."""
        sheet, is_list, widths = self._sheet(name), rows is not None, []
        rows = range(len(next(iter(columns.values())))) if rows is None else rows
        for at, (title, cells) in enumerate(columns.items()):
            widths.append(self._add_column(sheet, at, title, [cells[row] for row in rows]))
        if is_list:
            sheet.print_area(0, 0, len(rows), np.count_nonzero(np.cumsum(widths) <= PRINTED_WIDTH) - 1)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(rows), len(columns) - 1)
        sheet.repeat_rows(0)

    def _add_column(self, sheet: Any, at: int, title: str, cells: list[Any]) -> int:
        """Returns its width."""
        self._write_text(sheet, 0, at, title, "title")
        for row, cell in enumerate(cells, 1):
            self._write(sheet, row, at, cell)
        look = self._formats["hours"] if title in IN_HOURS.values() else None
        letters = (0 if look else letters_in(cell) for cell in cells[:ROWS_MEASURED])
        width = min(WIDEST_COLUMN, max(len(title) + 3, *letters, 6) + 1)
        sheet.set_column(at, at, width, look)
        if any(isinstance(cell, Share) for cell in cells[:ROWS_MEASURED]):
            sheet.conditional_format(1, at, len(cells), at, FULL)
        elif title in ("lateness", LATENESS_IN_HOURS) and cells:
            sheet.conditional_format(1, at, len(cells), at, LATE | {"format": self._formats["late"]})
        return width

    def _sheet(self, name: str) -> Any:
        taken = ["History", *self._book.sheetnames]  # Excel keeps that name for itself.
        allowed = NOT_IN_SHEET_NAMES.sub("_", encodable(name)).strip("' ") or "Machine"
        sheet = self._book.add_worksheet(unused(allowed, taken, " (other{})", LONGEST_SHEET_NAME))
        sheet.set_landscape()
        sheet.set_margins(left=MARGIN, right=MARGIN)
        sheet.fit_to_pages(1, 0)
        sheet.set_header("&C&A")
        return sheet

    def _write(self, sheet: Any, row: int, column: int, value: Any) -> None:
        """Text is never taken for a formula or a link. What a cell cannot hold exactly is written as text."""
        value = value.item() if isinstance(value, np.generic) and value.dtype.kind not in "mM" else value
        value = value.astype(f"{value.dtype.char}8[us]").item() if isinstance(value, np.generic) else value
        if value is None or (isinstance(value, float | datetime) and value != value):
            return
        is_day = type(value) is date
        value = datetime.combine(value, time()) if is_day else value
        if isinstance(value, datetime) and self._fits_cell(value):
            look = self._formats["day" if is_day else "seconds" if value.second else "minutes"]
            sheet.write_datetime(row, column, value.replace(tzinfo=None), look)
        elif isinstance(value, timedelta) and value.days >= 0 and not value.microseconds:
            sheet.write_number(row, column, value / timedelta(days=1), self._formats["clock"])
        elif isinstance(value, Share):
            sheet.write_number(row, column, value, self._formats["share"])
        elif isinstance(value, int | float | Decimal) and not isinstance(value, bool) and is_exact(value):
            sheet.write_number(row, column, float(value))
        elif (text := encodable(plain(value))) != cut(text, LONGEST_TEXT):
            raise InputError(f"a cell holds {LONGEST_TEXT:,} characters, and {quoted(text)} has more")
        elif text:
            self._write_text(sheet, row, column, text)

    def _write_text(self, sheet: Any, row: int, column: int, text: str, look: str = "plain") -> None:
        """Text that looks like markup goes in pieces, of which none does."""
        text, style = cut(text, LONGEST_TEXT), self._formats[look]
        if not FALSE_MARKUP.search(text):
            sheet.write_string(row, column, text, style)
        elif re.search(CODED, text):  # In pieces, XlsxWriter would code them twice.
            raise InputError(f"a cell cannot hold {quoted(text)}; leave out its control characters")
        else:
            pieces = (part for piece in WITHIN_MARKUP.split(text) for part in (style, piece))
            sheet.write_rich_string(row, column, *pieces, style)

    def _fits_cell(self, moment: datetime) -> bool:
        """A cell has no offset from UTC, so it cannot hold the second of two times that look the same."""
        wall = moment.replace(tzinfo=None)
        is_repeat = self._zone is not None and moment.utcoffset() not in (None, self._zone.utcoffset(wall))
        return wall >= FIRST_DATE and not moment.microsecond and not is_repeat


def letters_in(cell: Any) -> int:
    if isinstance(cell, date) and cell == cell:
        return len(printable(cell) if isinstance(cell, datetime) else day_text(cell)) + 1
    return len(plain(cell))


def is_exact(number: int | float | Decimal) -> bool:
    if isinstance(number, float):
        return math.isfinite(number)
    return Decimal(f"{Decimal(number):.{MOST_DIGITS}g}") == number


def cut(text: str, places: int) -> str:
    """The text up to so many places of UTF-16, and never within a character."""
    return encodable(text).encode("utf-16-le")[: 2 * places].decode("utf-16-le", errors="ignore")


def encodable(text: str) -> str:
    """A file's name may hold bytes that are no characters."""
    return text.encode(errors="backslashreplace").decode()
