"""Between ticks and the user's units, for fractions and for values that a user gives."""

from datetime import datetime, timedelta
from fractions import Fraction

from instances.formats.values.numbers import exact_number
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
    return exact_number(value, what) * tasks.clock.ticks_in_unit + tasks.due_origin
