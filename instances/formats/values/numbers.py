"""Numbers as people and programs write them.

A number is held exactly, as a whole count of 10⁻¹⁸: ONE stands for 1.
"""

import numbers
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np

from instances.formats.values.column import CellError
from instances.model.limits import TIME_RULE

MOST_DECIMALS = 18
ONE = 10**MOST_DECIMALS
TOO_LARGE = f"passes the limit: {TIME_RULE}"

_TOO_FINE = f"has more than {MOST_DECIMALS} decimals; round it"
_LONGEST = 60
_WORTH_OF_LAST_DIGIT = [10 ** (MOST_DECIMALS - decimals) for decimals in range(MOST_DECIMALS + 1)]
_SPACES = str.maketrans("\u00a0\u202f\u2009'’_−", "      -")


def from_python(value: object) -> int:
    """A float counts as its first 15 digits, as in a spreadsheet, so that 0.1 + 0.2 is 0.3."""
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal | numbers.Real):
        raise CellError("is not a number")
    if isinstance(value, int | np.integer) or (isinstance(value, float) and value.is_integer()):
        return int(value) * ONE
    if not isinstance(value, Decimal | Fraction):
        value = Decimal(f"{value:.15g}" if isinstance(value, float) else str(value))
    if isinstance(value, Decimal) and not value.is_finite():
        raise CellError("is not a finite number")
    if isinstance(value, Decimal) and value and abs(value.adjusted()) > _LONGEST:
        raise CellError(TOO_LARGE if value.adjusted() > 0 else _TOO_FINE)
    numerator, denominator = value.as_integer_ratio()
    if ONE % denominator:
        raise CellError(_TOO_FINE)
    return numerator * (ONE // denominator)


def from_text(text: str, mark: str) -> int | None:
    """The number with this decimal mark, and perhaps a sign, groups of thousands or an exponent; or None."""
    whole, _, fraction = text.partition(mark)
    if len(text) <= MOST_DECIMALS and (digits := whole + fraction).isdecimal():
        return int(digits) * _WORTH_OF_LAST_DIGIT[len(fraction)]
    if mark == ".":
        text = text.translate(_SPACES)
    else:
        text = text.translate(_SPACES).translate({ord(","): ".", ord("."): ","})
    if re.fullmatch(r"[-+]?((\d+|[1-9]\d{0,2}([ ,]\d{3})+)(\.\d*)?|\.\d+)([eE][-+]?\d{1,6})?", text):
        return from_python(Decimal(text.replace(",", "").replace(" ", "")))
    return None
