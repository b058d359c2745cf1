"""Between ticks and the user's units, for fractions and for values that a user gives."""

import numbers
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction

from instances.errors import InputError, quoted
from instances.model.problems import Problem

FLOAT_DIGITS = 15
"""A float counts with so many digits, so that 0.1 + 0.2 is 0.3."""


def exact_time(problem: Problem, ticks: Fraction | int) -> Fraction:
    """With dates or clock times, the seconds since the problem's origin."""
    return Fraction(ticks, 10**problem.tasks.clock.decimals)


def exact_objective(problem: Problem, ticks: Fraction | int) -> Fraction:
    return exact_time(problem, ticks - problem.tasks.due_origin)


def objective_ticks(problem: Problem, value: object, what: str) -> Fraction:
    """The inverse of `problem.objective` and of `exact_objective`. `what` names the value in a refusal."""
    tasks = problem.tasks
    if isinstance(value, datetime | timedelta) and tasks.due is None:
        return Fraction(tasks.clock.instant_ticks(value))
    if isinstance(value, numbers.Rational):
        number = Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, numbers.Real | Decimal) and as_decimal(value).is_finite():
        number = Fraction(as_decimal(value))
    else:
        raise InputError(f"{what} must be a finite number, not {quoted(value)}")
    return number * 10**tasks.clock.decimals + tasks.due_origin


def as_decimal(value: numbers.Real | Decimal) -> Decimal:
    if isinstance(value, Decimal):
        return value
    number = float(value)
    return Decimal(number) if number.is_integer() else Decimal(f"{number:.{FLOAT_DIGITS}g}")
