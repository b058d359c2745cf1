"""Numbers as people and programs write them.

A number is held exactly, as a whole count of *atoms*, of which ONE make 1. That holds 18 decimals, and the
simple fractions: those whose denominators divide one of SIMPLE.
"""

import numbers
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np

from instances.errors import InputError, quoted
from instances.formats.values.column import CellError
from instances.model.limits import TIME_RULE

MOST_DECIMALS = 18
PARTS = 27 * 7 * 11 * 13
ONE = 10**MOST_DECIMALS * PARTS
SIMPLE = (604_800, 11 * 13 * 60)
"""The first is the seconds in a week, and so serves every unit of time."""
FLOAT_DIGITS, FRACTION_DECIMALS = 15, 10
"""A number with so many decimals, that is a simple fraction to so many digits, is that fraction."""
TOO_LARGE = f"passes the limit: {TIME_RULE}"

_TOO_FINE = f"has more than {MOST_DECIMALS} decimals; round it"
_LONGEST = 60
_WORTH_OF_LAST_DIGIT = [ONE // 10**decimals for decimals in range(FRACTION_DECIMALS)]
_SPACES = str.maketrans("\u00a0\u202f\u2009'’_−", "      -")


def from_python(value: object) -> int:
    """A float counts as its first 15 digits, as in a spreadsheet, so that 0.1 + 0.2 is 0.3."""
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal | numbers.Real):
        raise CellError("is not a number")
    if isinstance(value, int | np.integer) or (isinstance(value, float) and value.is_integer()):
        return int(value) * ONE
    if not isinstance(value, Decimal | Fraction):
        value = Decimal(f"{value:.{FLOAT_DIGITS}g}" if isinstance(value, float) else str(value))
    if isinstance(value, Decimal) and not value.is_finite():
        raise CellError("is not a finite number")
    if isinstance(value, Decimal) and value and abs(value.adjusted()) > _LONGEST:
        raise CellError(TOO_LARGE if value.adjusted() > 0 else _TOO_FINE)
    if isinstance(value, Decimal):
        value = simple_fraction(value) or value
    numerator, denominator = value.as_integer_ratio()
    if ONE % denominator:
        raise CellError(_TOO_FINE)
    return numerator * (ONE // denominator)


def simple_fraction(value: Decimal) -> Fraction | None:
    """The fraction that 0.333333333333333 stands for. A fraction that decimals can hold needs no guess."""
    if not -_LONGEST * 2 < int(value.as_tuple().exponent) <= -FRACTION_DECIMALS:
        return None
    (top, bottom), places = value.as_integer_ratio(), FLOAT_DIGITS - 1 - value.adjusted()
    for denominator in SIMPLE:
        numerator = (2 * top * denominator + bottom) // (2 * bottom)
        error = abs(numerator * bottom - top * denominator)
        is_near = error * 10 ** min(max(places, FRACTION_DECIMALS), FLOAT_DIGITS) < bottom * denominator
        if is_near and numerator * 10**MOST_DECIMALS % denominator:
            return Fraction(numerator, denominator)
    return None


def to_float_digits(value: Fraction) -> Fraction:
    """Without the noise of a program that writes its floats in full, as in 0.30000000000000004."""
    return Fraction(f"{float(value):.{FLOAT_DIGITS}g}")


def exact_number(given: object, what: str) -> Fraction:
    """A number that a program computed, less a float's noise. `what` names it in a refusal."""
    value = given
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Real):
        number = float(value)
        value = Decimal(number) if number.is_integer() else Decimal(f"{number:.{FLOAT_DIGITS}g}")
    if not (isinstance(value, Decimal) and value.is_finite()):
        raise InputError(f"{what} must be a finite number, not {quoted(given)}")
    return simple_fraction(value) or Fraction(value)


def from_text(text: str, mark: str) -> int | None:
    """The number with this decimal mark, and perhaps a sign, groups of thousands or an exponent; or None."""
    whole, _, fraction = text.partition(mark)
    if (
        len(text) <= _LONGEST
        and len(fraction) < FRACTION_DECIMALS
        and (digits := whole + fraction).isdecimal()
    ):
        return int(digits) * _WORTH_OF_LAST_DIGIT[len(fraction)]
    if mark == ".":
        text = text.translate(_SPACES)
    else:
        text = text.translate(_SPACES).translate({ord(","): ".", ord("."): ","})
    if re.fullmatch(r"[-+]?((\d+|[1-9]\d{0,2}([ ,]\d{3})+)(\.\d*)?|\.\d+)([eE][-+]?\d{1,6})?", text):
        return from_python(Decimal(text.replace(",", "").replace(" ", "")))
    return None
