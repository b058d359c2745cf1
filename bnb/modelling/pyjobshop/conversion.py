"""A PyJobShop model on its way to the solver, and a schedule on its way back."""

from typing import TYPE_CHECKING, Any

from bnb import api
from bnb.modelling.pyjobshop.translation import Translation
from bnb.results.plan import Plan
from bnb.results.result import Result
from instances.errors import InputError, errors_in
from instances.model.problems import Problem

if TYPE_CHECKING:
    import pyjobshop


def from_pyjobshop(data: "pyjobshop.Model | pyjobshop.ProblemData") -> "Conversion":
    """A PyJobShop model, or its data, ready to `solve`. Values of the objective are PyJobShop's own.

    What bnb cannot state exactly raises an InputError that names it.
    """
    try:
        from pyjobshop import Consumable, Model, ProblemData  # noqa: F401  Older versions lack the first.
    except ImportError:
        raise ImportError(
            "this needs PyJobShop 0.0.9 or later: pip install 'carlier-bnb[pyjobshop]'"
        ) from None
    if not isinstance(data, Model | ProblemData):
        raise InputError(f"expected a Model or a ProblemData of PyJobShop, not a {type(data).__name__}")
    with errors_in("PyJobShop's model"):
        try:
            data = data.data() if isinstance(data, Model) else data
        except ValueError as error:
            raise InputError(error) from None
        return Conversion(data)


class Conversion:
    """What `from_pyjobshop` gives. `solve`, `verify`, `describe` and `write` take it as they take a
    problem."""

    def __init__(self, data: "pyjobshop.ProblemData") -> None:
        translation = Translation(data)
        self._data, self._equipment, self._problem = data, translation.equipment, translation.problem()

    def problem(self) -> Problem:
        """Its tasks are PyJobShop's, in their order. Milestones of no duration may follow them."""
        return self._problem

    def solve(self, **settings: Any) -> Result:
        """As `bnb.solve`, with the same keywords."""
        return api.solve(self._problem, **settings)

    def solution(self, result: Result) -> "pyjobshop.Solution":
        """The result's schedule, as PyJobShop's plots and solvers take it. With no schedule it has no
        tasks."""
        from pyjobshop import Solution

        if not isinstance(result, Result) or result.given.tasks != self._problem.tasks:
            raise InputError("expected the result of solving this PyJobShop model")
        if (plan := result.plan) is None:
            return Solution(self._data, [])
        return Solution(
            self._data, [self._scheduled(plan, task) for task in range(len(self._equipment.modes_of_task))]
        )

    def _scheduled(self, plan: Plan, task: int) -> "pyjobshop.ScheduledTask":
        from pyjobshop import ScheduledTask

        modes, row = plan.problem.every_mode, plan.mode_rows[task]
        choices, machine_of = self._equipment.modes_of_task[task], self._equipment.machine_of_mode
        if modes.number is None:
            machine = modes.machine[row] if plan.machine is None else plan.machine[task]
            index = next(mode for mode in choices if machine_of[mode] == machine)
        else:
            index = choices[modes.number[row]]
        mode, start, end = self._data.modes[index], int(plan.start[task]), int(plan.end[task])
        return ScheduledTask(index, list(mode.resources), start, end, breaks=end - start - mode.duration)

    def __repr__(self) -> str:
        return f"<PyJobShop's model as {self._problem!r}>"
