"""Each kind of solve as a function of a problem, settings and a watcher: the form that a batch calls."""

import warnings
from typing import TYPE_CHECKING, cast

from bnb.planning.request import NO_REQUEST, Request
from bnb.results.conflict import Conflict
from bnb.results.result import Result
from bnb.solver.board import Board
from bnb.solver.outcome import Watcher
from bnb.solver.settings import Settings
from instances.errors import InputError, quoted
from instances.model.problems import Problem

if TYPE_CHECKING:
    from bnb.batch.work import Work


def plan_with(
    problem: Problem,
    settings: Settings,
    watcher: Watcher | None,
    request: Request,
    board: Board | None = None,
) -> Result:
    """`solve`. Its watcher knows only the problem's own ticks."""
    from bnb.planning.stages import Stages

    stages = Stages(problem, settings, request)
    return stages.solve(watcher if stages.model is problem else None, board)


def solve_with(problem: Problem, settings: Settings, watcher: Watcher | None) -> Result:
    """The search alone, as the studies run it."""
    from bnb.solver.solve import solve_problem

    return Result(problem, solve_problem(problem, settings, watcher=watcher))


def planning(settings: Settings, request: Request) -> "Work":
    """What rests on a bound of the user's own stays off the board, where other solves would trust it."""
    from bnb.batch.work import Work

    return Work(plan_with, Result, settings, {"request": request}, takes_board=settings.bound is None)


def solve_on(
    address: str,
    problem: Problem,
    settings: Settings,
    watcher: Watcher | None = None,
    request: Request = NO_REQUEST,
) -> Result:
    """`solve` on a cluster."""
    from bnb.batch.runner import Runner
    from bnb.batch.work import Failure, Instance

    if not isinstance(address, str):
        raise InputError(
            f'cluster must be the address of a Dask scheduler, or "local", not {quoted(address)}'
        )
    (finding,) = Runner(planning(settings, request), None).on_cluster(
        [Instance(problem.name, problem)], address, warnings.warn, lambda _: watcher
    )
    if isinstance(finding.answer, Failure):
        raise finding.answer.kind(finding.answer.error)
    return cast(Result, finding.answer)


def fewest_machines_with(problem: Problem, settings: Settings, watcher: Watcher | None) -> Result:
    from bnb.solver import fewest
    from bnb.solver.witness import overload

    outcome = fewest.fewest_machines(problem, settings, watcher)
    too_long = overload(fewest.with_hard_deadlines(problem)) if outcome.status == "infeasible" else None
    return Result(
        problem,
        outcome,
        counts_machines=True,
        reasons=Conflict(too_long.tasks, is_minimal=True) if too_long else None,
    )
