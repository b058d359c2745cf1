"""A column of numbers or times, read exactly."""

import enum
import math
import re
from datetime import date, datetime, time, timedelta, tzinfo
from fractions import Fraction
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from instances.errors import text_of
from instances.formats.values import dates, numbers
from instances.formats.values.column import CellError, Column, is_blank, plain_text
from instances.formats.values.dates import MINUTES_AND_SECONDS
from instances.formats.values.notation import Notation
from instances.formats.values.numbers import FLOAT_DIGITS, FRACTION_DECIMALS, ONE
from instances.model.arrays import Integers, first_true
from instances.model.calendars import EPOCH, MICROSECOND, SECOND, from_wall_clock, moment_of
from instances.model.limits import TIME_LIMIT

_LONGEST_TEXT = 100
_ENDLESS = {"inf", "infinity", "∞", "never"}


class Form(enum.Enum):
    NUMBER = "a plain number"
    LENGTH = "a clock time or a length of time"
    DATE = "a date"
    ZONED_DATE = "a date with a time zone"


FormAndCount = tuple[Form | None, int]
"""A cell's form, or None if it is blank, and its count of atoms."""


@attrs.frozen(eq=False)
class Quantities:
    """A cell is worth `count` × `step` atoms: of the user's unit if it is a plain number, else of seconds.

    Clock times count from midnight, and dates from EPOCH. Blank cells count 0.
    """

    column: Column
    form: Form
    count: np.ndarray
    """Of int64, or of Python integers."""
    step: int
    blank: NDArray[np.bool_]
    zoned: tuple[datetime, ...] = ()
    """The dates that have a time zone."""

    @property
    def is_dated(self) -> bool:
        return self.form in (Form.DATE, Form.ZONED_DATE)

    @property
    def first_given(self) -> int:
        """The first row that is not blank."""
        return int(self.blank.argmin())

    def atoms(self) -> np.ndarray:
        """The worth of each cell, as Python integers."""
        return self.count.astype(object) * self.step

    def in_seconds(self, unit: int) -> "Quantities":
        """Plain numbers as lengths of time, in a unit of this many seconds."""
        return attrs.evolve(self, form=Form.LENGTH, step=self.step * unit)

    def in_zone(self, zone: tzinfo | None) -> "Quantities":
        """Dates with no time zone, as times on this zone's clocks."""
        if zone is None or self.form is not Form.DATE:
            return self
        moments = from_wall_clock(self.ticks(ONE // SECOND), zone)
        return attrs.evolve(self, form=Form.ZONED_DATE, count=moments, step=ONE // SECOND)

    def earliest(self) -> int:
        return int(self.count[~self.blank].min()) * self.step

    def grain(self) -> int:
        """The greatest count of atoms that divides every value and ONE."""
        return ONE if self.step % ONE == 0 else math.gcd(ONE, self.step * math.gcd(*self.count.tolist()))

    def cut_if_finer_than(self, tick: int) -> "Quantities":
        """Each value that is no multiple of `tick` is cut to a float's digits."""
        atoms = self.atoms()
        for row in np.flatnonzero(atoms % tick):
            atoms[row] = int(numbers.to_float_digits(Fraction(atoms[row], ONE)) * 10**18) * numbers.PARTS
        return attrs.evolve(self, count=atoms, step=1)

    def snapped_to(self, tick: int) -> "Quantities":
        """Each value that is within a millionth of a multiple of `tick` becomes that multiple."""
        atoms = self.atoms()
        nearest = (atoms + tick // 2) // tick * tick
        return attrs.evolve(self, count=np.where(abs(atoms - nearest) * 10**6 < tick, nearest, atoms), step=1)

    def refuse_finer_than(self, tick: int, cause: str) -> None:
        """Each value must be a multiple of `tick`, a divisor of ONE."""
        if self.grain() % tick:
            self.column.refuse(self.atoms() % tick != 0, cause)

    def ticks(self, tick: int, origin: int = 0, limit: int = TIME_LIMIT) -> Integers:
        """The values from `origin` on, in multiples of `tick`, which must divide them. Blanks are 0."""
        ticks = self.count
        if self.step != tick or origin:
            ticks = np.where(self.blank, 0, (self.atoms() - origin) // tick)
        fine = "" if tick == ONE else f", counted in steps of {tick / ONE:g}; round the times"
        self.column.refuse((ticks >= limit) | (ticks <= -limit), numbers.TOO_LARGE + fine)
        return ticks.astype(np.int64)

    def refuse_blanks(self) -> None:
        if (row := first_true(self.blank)) is not None:
            raise self.column.error(row, "is not a number" if self.column.shown(row) else "is missing")

    def refuse_negatives(self) -> None:
        self.column.refuse(self.count < 0, "is negative")


def read_quantities(column: Column, notation: Notation, may_be_endless: bool = False) -> Quantities:
    """All cells must be of one form, though a plain 0 goes with lengths. If allowed, infinity is blank.

    A column whose cells are all in one plain form is read in bulk, with the same result.
    """
    if (plain := plain_integers(column)) is not None:
        return Quantities(column, Form.NUMBER, plain, ONE, np.zeros(len(column), bool))
    in_bulk = _plain_decimals(column, notation) or _plain_dates(column)
    return in_bulk or read_cell_by_cell(column, notation, may_be_endless)


def read_cell_by_cell(column: Column, notation: Notation, may_be_endless: bool) -> Quantities:
    reader = _CellReader(notation, may_be_endless, minutes_first=column.unit == MINUTES_AND_SECONDS)
    readings = column.parse(reader.read)
    forms = np.array([form for form, _ in readings], dtype=object)
    count = np.array([count for _, count in readings], dtype=object)
    blank = np.equal(forms, None)  # type: ignore[call-overload]
    if Form.LENGTH in forms:
        forms[(forms == Form.NUMBER) & (count == 0)] = Form.LENGTH
    first = int(blank.argmin())
    form = forms[first] or Form.NUMBER
    if (row := first_true(~blank & (forms != form))) is not None:
        raise column.error(row, f"is {forms[row].value}, but {column.shown(first)} is {form.value}")
    return Quantities(column, form, count, 1, blank, tuple(reader.zoned))


def read_counts(column: Column, notation: Notation, default: int | None = None) -> Integers:
    """Whole numbers from 0 up, such as demands. Blank cells take the default, if there is one."""
    counts = read_quantities(column, notation)
    if default is None:
        counts.refuse_blanks()
    counts.refuse_negatives()
    if counts.form is not Form.NUMBER:
        raise column.error(counts.first_given, "is not a whole number")
    counts.refuse_finer_than(ONE, "is not a whole number")
    return np.where(counts.blank, default or 0, counts.ticks(ONE))


class _CellReader:
    def __init__(self, notation: Notation, may_be_endless: bool, minutes_first: bool) -> None:
        self._notation = notation
        self._may_be_endless = may_be_endless
        self._minutes_first = minutes_first
        self._known: dict[str, FormAndCount] = {}
        self.zoned: list[datetime] = []

    def read(self, cell: Any) -> FormAndCount:
        if not isinstance(cell, str):
            return self._read_object(cell)
        reading = self._known.get(cell)
        if reading is None:
            reading = self._known[cell] = self._read_text(plain_text(cell))
        return reading

    def _read_text(self, text: str) -> FormAndCount:
        if len(text) > _LONGEST_TEXT:
            raise CellError(numbers.TOO_LARGE if text.isdecimal() else "is not a number")
        if (moment := dates.iso_date(text)) is not None:
            return self._read_date(moment)
        if ":" not in text and (number := self._notation.number(text)) is not None:
            return Form.NUMBER, number
        if self._is_left_out(text):
            return None, 0
        if (clock := dates.clock_time(text.removeprefix("-"))) is not None:
            clock /= 60 if self._minutes_first and text.count(":") == 1 else 1
            return form_and_count(-clock if text.startswith("-") else clock)
        if (moment := self._notation.date(text)) is not None:
            return self._read_date(moment)
        if (length := self._notation.length(text.removeprefix("-"))) is not None:
            return Form.LENGTH, -length if text.startswith("-") else length
        raise CellError("is not a number, a date or a length of time")

    def _read_object(self, cell: Any) -> FormAndCount:
        if self._is_left_out(cell):
            return None, 0
        if isinstance(cell, np.datetime64 | np.timedelta64):
            cell = cell.astype(f"{cell.dtype.char}8[us]").item()
            if isinstance(cell, int):
                raise CellError("is outside the calendar")
        if isinstance(cell, date):
            return self._read_date(cell if isinstance(cell, datetime) else datetime.combine(cell, time()))
        if isinstance(cell, time):
            cell = datetime.combine(EPOCH, cell, None) - EPOCH
        if isinstance(cell, timedelta):
            return form_and_count(cell)
        return Form.NUMBER, numbers.from_python(cell)

    def _read_date(self, moment: datetime) -> FormAndCount:
        if moment.utcoffset() is not None:
            self.zoned.append(moment)
        return form_and_count(moment)

    def _is_left_out(self, cell: object) -> bool:
        if isinstance(cell, int):
            return False
        return is_blank(cell) or (self._may_be_endless and text_of(cell).lower() in _ENDLESS)


def form_and_count(moment: datetime | timedelta) -> tuple[Form, int]:
    """The form of a date or a length of time, and its count of atoms of a second."""
    if isinstance(moment, timedelta):
        return Form.LENGTH, int(moment // MICROSECOND) * (ONE // SECOND)
    form = Form.DATE if moment.utcoffset() is None else Form.ZONED_DATE
    return form, int(moment_of(moment)) * (ONE // SECOND)


def plain_integers(column: Column) -> Integers | None:
    """None unless every cell is an integer, or every cell is digits."""
    cells = column.cells
    if isinstance(cells, np.ndarray):
        return cells.astype(np.int64) if cells.dtype.kind == "i" else None
    kinds = set(map(type, cells))
    try:
        if kinds <= {int} or (kinds == {str} and "".join(cells).isdecimal()):
            return np.fromiter(map(int, cells), np.int64, len(cells))
    except (OverflowError, ValueError):
        pass
    return None


def _plain_decimals(column: Column, notation: Notation) -> Quantities | None:
    """None unless every cell is empty, or a short number with no groups of thousands."""
    values = _floats(column, notation)
    if values is None:
        return None
    blank = np.isnan(values)
    values[blank] = 0
    for decimals in range(FRACTION_DECIMALS):
        if np.abs(values).max() >= 10.0 ** (FLOAT_DIGITS - decimals):
            break
        count = np.rint(values * 10**decimals)
        if (count / 10**decimals == values).all():
            return Quantities(column, Form.NUMBER, count.astype(np.int64), ONE // 10**decimals, blank)
    return None


def _plain_dates(column: Column) -> Quantities | None:
    """None unless every cell is empty or like 2026-03-16 08:00."""
    if _joined(column, r"[1-9]\d{3}-\d\d-\d\d[ T]\d\d:\d\d(?::\d\d)?") is None:
        return None
    try:
        moments = np.array(column.cells, dtype="datetime64[s]")
    except ValueError:
        return None
    blank = np.isnat(moments)
    return Quantities(column, Form.DATE, np.where(blank, 0, moments.astype(np.int64)), ONE, blank)


def _floats(column: Column, notation: Notation) -> NDArray[np.float64] | None:
    """The cells as floats, with NaN for the empty ones; None if some cell is no plain number."""
    kinds = set(map(type, column.cells))
    if float in kinds and kinds <= {float, int, type(None)}:
        try:
            return np.array(column.cells, dtype=np.float64)
        except OverflowError:
            return None
    for mark in ".,":
        text = _joined(column, rf"(?![^\n]{{{FLOAT_DIGITS + 1}}})-?\d++(?:[{mark}]\d++)?+")
        if text is not None and notation.reads_as_decimals(text, mark):
            return np.array([cell or "nan" for cell in text.replace(mark, ".").split("\n")], dtype=np.float64)
    return None


def _joined(column: Column, pattern: str) -> str | None:
    """The cells with a line for each, if each is a text that is empty or fits the pattern."""
    try:
        text = "\n".join(column.cells)
    except TypeError:
        return None
    if text.count("\n") != len(column) - 1 or not text.strip():
        return None
    return None if re.search(rf"(?am)^(?!(?:{pattern})?$)", text) else text
