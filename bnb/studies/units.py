"""Between ticks and the user's units, for fractions and for values that a user gives."""

import numbers
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction

from instances.errors import InputError, quoted
from instances.formats.values.numbers import FLOAT_DIGITS, simple_fraction
from instances.model.problems import Problem


def exact_time(problem: Problem, ticks: Fraction | int) -> Fraction:
    """With dates or clock times, the seconds since the problem's origin."""
    return Fraction(ticks, problem.tasks.clock.ticks_in_unit)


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
        number = simple_fraction(as_decimal(value)) or Fraction(as_decimal(value))
    else:
        raise InputError(f"{what} must be a finite number, not {quoted(value)}")
    return number * tasks.clock.ticks_in_unit + tasks.due_origin


def as_decimal(value: numbers.Real | Decimal) -> Decimal:
    if isinstance(value, Decimal):
        return value
    number = float(value)
    return Decimal(number) if number.is_integer() else Decimal(f"{number:.{FLOAT_DIGITS}g}")
