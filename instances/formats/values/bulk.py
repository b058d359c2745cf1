"""Quick ways to read a whole column whose cells are all in one plain form.

Each gives None for any other column, which is then read cell by cell, with the same result.
"""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from instances.formats.values.column import Column
from instances.formats.values.notation import Notation
from instances.formats.values.numbers import FLOAT_DIGITS, FRACTION_DECIMALS
from instances.model.arrays import Integers


class Scaled(NamedTuple):
    """Each cell is digits × 10^-decimals."""

    digits: Integers
    decimals: int
    blank: NDArray[np.bool_]


def plain_integers(column: Column) -> Integers | None:
    """Every cell is an integer, or every cell is digits."""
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


def plain_decimals(column: Column, notation: Notation) -> Scaled | None:
    """Every cell is empty, or a short number with no groups of thousands."""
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
            return Scaled(count.astype(np.int64), decimals, blank)
    return None


def plain_dates(column: Column) -> Scaled | None:
    """Every cell is empty or like 2026-03-16 08:00. The digits are seconds since 1970."""
    if _joined(column, r"[1-9]\d{3}-\d\d-\d\d[ T]\d\d:\d\d(?::\d\d)?") is None:
        return None
    try:
        moments = np.array(column.cells, dtype="datetime64[s]")
    except ValueError:
        return None
    blank = np.isnat(moments)
    return Scaled(np.where(blank, 0, moments.astype(np.int64)), 0, blank)


def _floats(column: Column, notation: Notation) -> NDArray[np.float64] | None:
    """NaN for the empty cells."""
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
