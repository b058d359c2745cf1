"""The verbs of the public API. The solver, and numba with it, is loaded by the first call that needs it."""

import os
import threading
import warnings
from collections.abc import Iterable
from typing import cast

from bnb.results.given import GivenSchedule, placed
from bnb.results.improvement import Callback, watcher_for
from bnb.results.result import Result
from bnb.results.verification import Verification
from bnb.solver.loop.board import Board
from bnb.solver.outcome import Watcher
from bnb.solver.settings import Settings, rule_switches
from bnb.staging import staged
from instances.errors import InputError, quoted
from instances.model.problems import Placement, Problem
from instances.stopping import stoppable


def solve(
    problem: Problem,
    *,
    time_limit: float | None = None,
    node_limit: int | None = None,
    threads: int | None = None,
    seed: int = 0,
    search: str = "auto",
    with_rules: Iterable[str] = (),
    without_rules: Iterable[str] = (),
    start: GivenSchedule | None = None,
    callback: Callback | None = None,
    stop: threading.Event | None = None,
    cluster: str | None = None,
) -> Result:
    """Find an optimal schedule and prove it, or prove that there is none.

    At a limit, at Ctrl-C, once `stop` is set, or when `callback` returns True, the result has the best
    schedule so far and a valid bound. `callback` hears of each better schedule. `start` is a valid schedule
    to begin from, in any form that `verify` takes. `cluster` is the address of a Dask scheduler, or "local",
    whose workers then share the problem.

    With `threads=1` and the same `seed`, nodes and schedule repeat exactly.
    """
    check_is_problem(problem)
    rules = rule_switches(with_rules, without_rules)
    settings = Settings(
        time_limit=time_limit, node_limit=node_limit, threads=threads, seed=seed, search=search, rules=rules
    )
    watcher = None if callback is None else watcher_for(callback, problem, problem.objective)
    with stoppable(stop):
        if cluster is None:
            return solve_with(problem, settings, watcher, start)
        return solve_on(cluster, problem, settings, watcher, start)


def fewest_machines(
    problem: Problem,
    *,
    time_limit: float | None = None,
    node_limit: int | None = None,
    threads: int | None = None,
    seed: int = 0,
    search: str = "auto",
    with_rules: Iterable[str] = (),
    without_rules: Iterable[str] = (),
    callback: Callback | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Find the fewest machines, or the least capacity, on which every job meets its deadline and due date.

    The result's `objective` and `lower_bound` count machines. The keywords are those of `solve`.
    """
    check_is_problem(problem)
    rules = rule_switches(with_rules, without_rules)
    settings = Settings(
        time_limit=time_limit, node_limit=node_limit, threads=threads, seed=seed, search=search, rules=rules
    )
    watcher = None if callback is None else watcher_for(callback, problem, int)
    with stoppable(stop):
        return fewest_machines_with(problem, settings, watcher)


def verify(problem: Problem, schedule: GivenSchedule) -> Verification:
    """The value of a schedule, or each constraint that it breaks.

    `schedule` is a result, the path of a saved one, a list or a data frame of entries such as
    {"job": "A", "start": 28}, or a list of starts in input order.
    """
    from instances.checker import check
    from instances.formats.schedules import ScheduleMismatch

    check_is_problem(problem)
    try:
        start, machine = placed(schedule, problem)
    except ScheduleMismatch as mismatch:
        return Verification(problem, None, mismatch.faults)
    verdict = check(problem, start, machine)
    return Verification(problem, verdict.value, verdict.faults)


def write(problem: Problem, path: str | os.PathLike[str]) -> None:
    """Save a problem as JSON that `read` gives back equal. The file is replaced only when complete."""
    from instances.formats.json.writer import problem_json

    check_is_problem(problem)
    with staged(path) as draft:
        draft.write_text(problem_json(problem), encoding="utf-8")


def solve_with(
    problem: Problem,
    settings: Settings,
    watcher: Watcher | None,
    start: GivenSchedule | None = None,
    board: Board | None = None,
) -> Result:
    """`solve`, in the form that a batch calls."""
    from bnb.solver.solve import solve_problem

    first = None if start is None else placed(start, problem)
    if first and not problem.machines.must_be_named:
        first = Placement(first.start)
    return Result(problem, solve_problem(problem, settings, first, watcher, board))


def solve_on(
    address: str,
    problem: Problem,
    settings: Settings,
    watcher: Watcher | None = None,
    start: GivenSchedule | None = None,
) -> Result:
    """`solve` on a cluster."""
    from bnb.batch.runner import Runner
    from bnb.batch.work import Failure, Instance, Work

    if not isinstance(address, str):
        raise InputError(
            f'cluster must be the address of a Dask scheduler, or "local", not {quoted(address)}'
        )
    options = {} if start is None else {"start": placed(start, problem)}
    runner = Runner(Work(solve_with, Result, settings, options, takes_board=True), None)
    (finding,) = runner.on_cluster(
        [Instance(problem.name, problem)], address, warnings.warn, lambda _: watcher
    )
    if isinstance(finding.answer, Failure):
        raise finding.answer.kind(finding.answer.error)
    return cast(Result, finding.answer)


def fewest_machines_with(problem: Problem, settings: Settings, watcher: Watcher | None) -> Result:
    """`fewest_machines`, in the form that a batch calls."""
    from bnb.solver import fewest

    return Result(problem, fewest.fewest_machines(problem, settings, watcher), counts_machines=True)


def check_is_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(
            f"expected a problem, not a {type(problem).__name__}; bnb.read and bnb.problem make one"
        )
