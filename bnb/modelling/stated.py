"""The problem that a caller means: a public function takes one, or a model that states it."""

import inspect
from typing import Any, Protocol

from instances.formats.building.weights import minimising
from instances.formats.messages import warn
from instances.formats.options import one_spelling
from instances.model.problems import Problem, check_is_problem


class Stated(Protocol):
    """A `Model`, or what `from_pyjobshop` gives."""

    def problem(self) -> Problem: ...


def problem_of(given: Any, minimize: str | None = None, minimise: str | None = None) -> Problem:
    """Under its own objective, unless another is given."""
    problem = given.problem() if inspect.ismethod(getattr(given, "problem", None)) else given
    check_is_problem(problem)
    return minimising(problem, one_spelling(minimize, minimise), warn)
