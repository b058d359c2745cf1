"""How one file writes its values. A cell that could be read two ways is settled by the other cells."""

import re
from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import cached_property

from instances.errors import quoted
from instances.formats.messages import Note
from instances.formats.options import ReadOptions, flag
from instances.formats.values import dates, numbers
from instances.formats.values.column import CellError, Column, plain_text

_AMOUNT_WITH_UNIT = r"([\d.,]+) ?([a-zí]+)[.?]?,? ?"


class Notation:
    """Reads text as numbers, lengths of time and dates. Each method gives None for text of another kind."""

    def __init__(
        self, columns: Iterable[Column], options: ReadOptions, note: Note, point_is_usual: bool = True
    ) -> None:
        """`point_is_usual` says that in this kind of file 1.234 is a decimal, unless other cells object."""
        self._columns = list(columns)
        self._options = options
        self._note = note
        self._point_is_usual = point_is_usual

    def number(self, text: str) -> int | None:
        """A count of atoms."""
        if self._options.decimal_mark:
            return numbers.from_text(text, self._options.decimal_mark)
        if "," not in text and "." not in text:
            return numbers.from_text(text, ".")
        readings = _readings(text)
        if len(readings) < 2:
            return next(iter(readings.values()), None)
        if self._decimal_mark is None:
            raise CellError(
                "can be read two ways, with decimals or with thousands;"
                f" say which mark is decimal with {flag('decimal_mark', '. or ,')}"
            )
        return readings[self._decimal_mark]

    def reads_as_decimals(self, lines: str, mark: str) -> bool:
        """True if `number` takes this mark for the decimal one in each of these lines of numbers."""
        if self._options.decimal_mark:
            return mark == self._options.decimal_mark
        return not re.search(rf"(?m)[{mark}]\d{{3}}$", lines) or mark == self._decimal_mark

    def length(self, text: str) -> int | None:
        """45 min, 1.5 h, 1h 30m or PT1H30M, as a count of atoms of a second."""
        text = _spelt_out(" ".join(text.lower().split()))
        if not re.fullmatch(f"(?:{_AMOUNT_WITH_UNIT})+", text):
            return None
        total = 0
        for digits, unit in re.findall(_AMOUNT_WITH_UNIT, text):
            amount, seconds = self.number(digits), self._options.seconds_in(unit)
            if amount is None or seconds is None:
                return None
            total += amount * seconds
        return total

    def date(self, text: str) -> datetime | None:
        parts = dates.date_parts(text)
        if parts is None:
            return None
        first, second = parts[:2]
        order = dates.evident_order(first, second)
        if first.isdecimal() and second.isdecimal() and len(first) < 4:
            order = self._date_order or ("dmy" if int(first) == int(second) else None)
        if order is None:
            raise CellError(
                "can be read two ways, day first or month first;"
                f" say which with {flag('date_order', 'dmy or mdy')}"
            )
        return dates.written_date(parts, order)

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The mark of the cells that can be read only one way, if they agree."""
        amounts = "\n".join(self._marked_amounts())
        evident = [mark for mark in ".," if re.search(_evidence_for(mark), amounts)]
        if evident:
            return evident[0] if len(evident) == 1 else None
        return "." if self._point_is_usual and "," not in amounts else None

    @cached_property
    def _date_order(self) -> str | None:
        """The order of the dates that are all digits and do not begin with a full year."""
        if self._options.date_order:
            return self._options.date_order
        order = example = None
        for text in self._texts():
            if match := re.match(r"\D{0,12}(\d\d?)([-/. ]) ?(\d\d?)[-/. ] ?(\d+)", text):
                example = match
                if order := dates.evident_order(match[1], match[3]):
                    break
        if example and ((order and len(example[4]) < 4) or (not order and example[2] == ".")):
            order = order or "dmy"
            self._note(
                f"dates such as {quoted(example.string)} were read in the order {order};"
                f" change that with {flag('date_order', 'dmy, mdy or ymd')}"
            )
        return order

    def _marked_amounts(self) -> Iterator[str]:
        """The numbers that hold a point or a comma, without their units."""
        amounts = (text.rstrip("abcdefghijklmnopqrstuvwxyz ") for text in map(str.lower, self._texts()))
        return (amount for amount in amounts if len(amount) < 100 and ("," in amount or "." in amount))

    def _texts(self) -> Iterator[str]:
        cells = (cell for column in self._columns for cell in column.cells)
        return (plain_text(cell) for cell in cells if isinstance(cell, str))


def _spelt_out(text: str) -> str:
    """PT1H30M, 1h30 and "1 day, 2:00:00", each as amounts with their units."""
    if iso := re.fullmatch(r"p([\d.]+[wd])?(?:t([\d.hms]+))?", text):
        return (iso[1] or "") + (iso[2] or "")
    if re.fullmatch(r"\d+ ?h ?[0-5]\d", text):
        return text + "min"
    days = re.fullmatch(r"(\d+ days?),? (\d+:.*)", text)
    if days and (time := dates.clock_time(days[2])) is not None:
        return f"{days[1]} {time.total_seconds():.6f}s"
    return text


def _evidence_for(mark: str) -> str:
    """A pattern for a number in which this mark cannot part thousands, or in which the other one must."""
    this, other = f"[{mark}]", "[,]" if mark == "." else "[.]"
    forms = (
        rf"\d*{this}(?!\d{{3}}$)\d+",  # 1.5
        rf"(0|\d{{4,}}){this}\d+",  # 0.125 and 1234.567
        rf"\d+(({other}|[^\S\n])\d{{3}})+{this}\d+",  # 1,234.567
        rf"\d+({other}\d{{3}}){{2,}}",  # 1,234,567
    )
    return rf"(?m)^-?({'|'.join(forms)})$"


def _readings(text: str) -> dict[str, int]:
    """The number under each decimal mark that makes it one."""
    last = max(text.rfind("."), text.rfind(","))
    could_be_thousands = len(text) - last == 4
    marks = ".," if could_be_thousands else text[last]
    return {mark: number for mark in marks if (number := numbers.from_text(text, mark)) is not None}
