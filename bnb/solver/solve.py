"""From a problem to a checked outcome."""

import functools
import importlib
from collections.abc import Callable

import numpy as np

from bnb.solver.bisection import bisect
from bnb.solver.method import Plan
from bnb.solver.model import Model
from bnb.solver.outcome import Outcome, Watcher
from bnb.solver.race import Race
from bnb.solver.run import Run, SolverError
from bnb.solver.settings import Settings
from bnb.solver.turns import follow
from heuristics.machines import machines_for
from instances.checker import check
from instances.compiled.jobs import INFINITY
from instances.compiled.loading import LOADING
from instances.compiled.vector import Ints, ints
from instances.errors import InputError
from instances.model.problems import JobShop, Problem
from instances.model.tasks import NEVER, Tasks

QUICK_ROOT = 10_000
"""With so few tasks, one more root is worth trying for a first schedule even when the time is up."""
PLANS = {"job-shop": "shop", "project": "project"}


def solve_problem(
    problem: Problem, settings: Settings, start: Ints | None = None, watcher: Watcher | None = None
) -> Outcome:
    """Minimise the largest start + duration + tail, beginning from the schedule `start` if one is given."""
    if problem.kind in PLANS and settings.search == "carlier":
        raise InputError(
            f"the carlier search is for one resource, and this is a {problem.kind}; use learning"
        )
    if problem.kind == "job-shop" and settings.search == "chronological":
        raise InputError("the chronological search doesn't serve a job-shop; use learning")
    verdict = None if start is None else check(problem, start)
    if verdict and verdict.faults:
        raise InputError(f"the schedule to start from is not feasible: {verdict.faults[0]}")

    def search(run: Run) -> None:
        if verdict and start is not None:
            run.offer(verdict.value, start, "start")
        if isinstance(problem, JobShop) and settings.search == "auto":
            apply_two_machine_rules(run, problem)
        if run.is_closed:
            return
        if problem.tasks.deadline is not None or (isinstance(problem, JobShop) and problem.no_idle):
            bisect_on_value(run, problem)
        else:
            race_on(run, Model(problem))

    return Run(settings, watcher, functools.partial(judge, problem)).carry_out(search)


def apply_two_machine_rules(run: Run, shop: JobShop) -> None:
    with LOADING:
        from heuristics.two_machines.rules import two_machine_answer
    answer = two_machine_answer(shop)
    if answer and answer.start is not None:
        value = int((answer.start + shop.tasks.duration).max())
        run.offer(value, answer.start, answer.method)
        run.prove(value if answer.is_proof else 0, answer.method)
    elif answer and answer.is_proof:
        run.refute(answer.method)


def race_on(run: Run, model: Model, goal: int | None = None, work_limit: int = INFINITY) -> Race:
    race = Race(run, model, goal, work_limit)
    if goal is not None and model.floor > goal:
        race.prove(race.ceiling, "longest-job")
    elif len(model) == 0:
        race.offer(0, ints(0), "release")
        race.report()
    else:
        if goal is None and run.best:
            start = model.starts_in_model(run.best[1])
            race.offer(int((start + model.duration + model.tail).max()), start, run.method)
        follow(plan_for(model.problem.kind)(race), race)
    return race


@functools.cache
def plan_for(kind: str) -> Callable[[Race], Plan]:
    """Only the methods for this kind of problem are imported."""
    with LOADING:
        return importlib.import_module(f"bnb.solver.plans.{PLANS.get(kind, 'resource')}").plan


def bisect_on_value(run: Run, problem: Problem) -> None:
    """For problems on which even a first schedule is hard to find. For a given value a deadline is just a
    tail, so the searches need know nothing of deadlines; and a tight value pins down no-idle machines."""
    tasks = problem.tasks
    deadline = np.full(len(tasks), NEVER) if tasks.deadline is None else tasks.deadline

    def probe(goal: int, work_limit: int) -> Race:
        model = Model(problem, np.maximum(tasks.tail, tails_for(deadline, goal)))
        race = race_on(run, model, goal, work_limit)
        if race.best and race.upper < race.ceiling:
            start = model.starts_in_problem(race.start)
            run.offer(check(problem, start).value, start, race.best[2])
        return race

    if is_hopeless(tasks, deadline):
        return run.refute("longest-job")
    relaxed = race_on(run, Model(problem), goal=0, work_limit=0)
    run.prove(relaxed.model.value_in_problem(relaxed.lower), relaxed.prover)
    if run.is_closed or (run.must_stop() and len(tasks) > QUICK_ROOT):
        return None
    return bisect(run, probe, largest=tasks.horizon + int(tasks.tail.max()))


def is_hopeless(tasks: Tasks, deadline: Ints) -> bool:
    return bool((tasks.release + tasks.duration > deadline).any())


def tails_for(deadline: Ints, goal: int) -> Ints:
    """The tails under which a schedule meets the deadlines exactly when its value is within the goal."""
    return np.where(deadline == NEVER, 0, np.maximum(0, goal - deadline))


def judge(problem: Problem, value: int, start: Ints) -> Ints | None:
    machine = None
    if isinstance(problem, JobShop):
        machine = problem.machine
    elif problem.kind == "one-machine":
        machine = ints(len(start))
    elif problem.kind == "parallel":
        machine = machines_for(start, problem.tasks.duration)
    verdict = check(problem, start, machine)
    if verdict.faults or verdict.value != value:
        raise SolverError(f"the checker rejects a schedule of value {value}: {verdict}")
    return machine
