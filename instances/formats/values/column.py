"""One field's values as the user gave them, and where each stands."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeGuard, TypeVar

import attrs
import numpy as np

from instances.errors import InputError, quoted, text_of
from instances.model.arrays import first_true

Parsed = TypeVar("Parsed")

BLANKS = {"", "-", "–", "—", "n/a", "na", "nan", "nat", "<na>", "none", "null"}
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}


class CellError(ValueError):
    """A value is at fault. The message goes on from the value, as in "is not a number"."""


@attrs.frozen(eq=False)
class Column:
    cells: Sequence[Any] | np.ndarray
    place: Callable[[int], str]
    """Where a row's cell stands, as in "line 3, column 'duration'"."""
    unit: str | None = None
    """The unit of time that the column's title gives."""

    def __len__(self) -> int:
        return len(self.cells)

    def take(self, rows: Sequence[int]) -> "Column":
        return Column([self.cells[row] for row in rows], lambda at: self.place(rows[at]), self.unit)

    @staticmethod
    def of_cells(cells: Sequence[Any], places: Sequence[str], unit: str | None = None) -> "Column":
        return Column(cells, places.__getitem__, unit)

    @staticmethod
    def of_key(records: Sequence[Mapping[str, Any]], key: str, noun: str) -> "Column":
        """Each record's value under a key. Messages call a record by the noun and its number."""
        return Column([record.get(key) for record in records], lambda row: f"{noun} {row + 1}, {key!r}")

    def shown(self, row: int) -> str:
        """A cell as a message shows it; "" if it is empty."""
        cell = self.cells[row]
        return "" if cell is None or text_of(cell).strip() == "" else quoted(cell)

    def error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.place(row)}: {self.shown(row) or 'the value'} {cause}")

    def refuse(self, is_faulty: np.ndarray, cause: str) -> None:
        """Raises the error of the first row that is flagged."""
        if (row := first_true(is_faulty)) is not None:
            raise self.error(row, cause)

    def parse(self, read_cell: Callable[[Any], Parsed]) -> list[Parsed]:
        """Reads every cell; a CellError becomes an InputError that names the place."""
        parsed: list[Parsed] = []
        try:
            for cell in self.cells:
                parsed.append(read_cell(cell))
        except CellError as cause:
            raise self.error(len(parsed), str(cause)) from None
        return parsed


def is_many(value: object) -> TypeGuard[Iterable[Any]]:
    """True for a list or the like; false for one value, even a text or an array of no dimensions."""
    return (
        isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0
    )


def plain_text(cell: object) -> str:
    """A value as its form is judged: stripped, and with East Asian full-width characters made narrow."""
    text = text_of(cell).strip()
    return text if text.isascii() else text.translate(_FULL_WIDTH)


def is_blank(cell: object) -> bool:
    """True for the usual ways to leave a value out: None, NaN, NaT, an empty cell, a dash, n/a."""
    return cell is None or text_of(cell).strip().lower() in BLANKS
