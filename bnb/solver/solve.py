"""From a problem to a checked outcome."""

import functools

from bnb.solver.deadlines import bisect_on_value
from bnb.solver.loop.board import Board
from bnb.solver.loop.model import Model
from bnb.solver.loop.run import Run, SolverError
from bnb.solver.outcome import Outcome, Watcher
from bnb.solver.plans.choice import plan_name, race_on
from bnb.solver.settings import SEARCHES, Settings
from heuristics.machines import machines_for
from instances.checker import check
from instances.compiled.loading import LOADING
from instances.compiled.vector import Ints, ints
from instances.errors import InputError
from instances.model.problems import Placement, Problem


def solve_problem(
    problem: Problem,
    settings: Settings,
    start: Placement | None = None,
    watcher: Watcher | None = None,
    board: Board | None = None,
) -> Outcome:
    """Minimise the largest start + duration + tail, beginning from the schedule `start` if one is given."""
    if settings.search not in (searches := searches_for(problem)):
        subject = (
            problem.kind if problem.is_plain else "problem with machine choice, set-ups, lags or open jobs"
        )
        if settings.bound:
            raise InputError(f"a bound of your own serves the search on one resource, not a {subject}")
        raise InputError(f"the {settings.search} search doesn't serve a {subject}; use {searches[-1]}")
    verdict = None if start is None else check(problem, *start)
    if verdict and verdict.faults:
        raise InputError(f"the schedule to start from is not feasible: {verdict.faults[0]}")

    def search(run: Run) -> None:
        if verdict and start is not None:
            run.offer(verdict.value, start, "start")
        run.read_board()
        if problem.pools.may_fall_short and len(problem.pools.too_large(problem.tasks)):
            run.refute("capacity")
        if problem.routing and problem.is_plain and settings.search == "auto":
            apply_two_machine_rules(run, problem)
        if run.is_closed:
            return
        knows_only_tails = plan_name(problem) in ("resource", "project")
        if problem.no_idle or (knows_only_tails and problem.tasks.deadline is not None):
            bisect_on_value(run, problem)
        else:
            race_on(run, Model(problem))

    return Run(settings, watcher, functools.partial(judge, problem), board).carry_out(search)


def searches_for(problem: Problem) -> tuple[str, ...]:
    unfit = {"resource": (), "project": ("carlier",)}.get(plan_name(problem), ("carlier", "chronological"))
    return tuple(search for search in SEARCHES if search not in unfit)


def apply_two_machine_rules(run: Run, shop: Problem) -> None:
    with LOADING:
        from heuristics.two_machines.rules import two_machine_answer
    answer = two_machine_answer(shop)
    if answer and answer.start is not None:
        value = int((answer.start + shop.tasks.duration).max())
        run.offer(value, Placement(answer.start), answer.method)
        run.prove(value if answer.is_proof else 0, answer.method)
    elif answer and answer.is_proof:
        run.refute(answer.method)


def judge(problem: Problem, value: int, schedule: Placement) -> Ints | None:
    """Raise SolverError unless the schedule is valid and has this value. Return each task's machine."""
    start, machine, count = *schedule, problem.machines.count
    if machine is None:
        machine = problem.machines.given
    if machine is None and count:
        machine = ints(len(start)) if count == 1 else machines_for(start, problem.tasks.duration)
    verdict = check(problem, start, machine)
    if verdict.faults or verdict.value != value:
        raise SolverError(f"the checker rejects a schedule of value {value}: {verdict}")
    return machine
