"""Bisection on the value, for deadlines where the searches know only tails, and for no-idle shops."""

import numpy as np

from bnb.solver.bisection import bisect
from bnb.solver.loop.model import Model, common_divisor, other_times
from bnb.solver.loop.race import Race
from bnb.solver.loop.run import Run
from bnb.solver.plans import amounts
from bnb.solver.plans.choice import race_on
from instances.checker import check
from instances.compiled.vector import Ints
from instances.model.problems import Problem
from instances.model.tasks import NEVER, Tasks

QUICK_ROOT = 10_000
"""With so few tasks, one more root is worth trying for a first schedule even when the time is up."""


def bisect_on_value(run: Run, problem: Problem) -> None:
    """For a given value a deadline is just a tail, so the searches need know nothing of deadlines. A tight
    value also pins down the machines that may not idle."""
    tasks = problem.tasks
    unit = common_divisor(tasks.release, tasks.duration, tasks.tail, *other_times(problem))
    deadline = deadlines_in(unit, tasks)

    def probe(goal: int, work_limit: int) -> Race:
        model = Model(problem, np.maximum(tasks.tail, tails_for(deadline, goal)))
        race = race_on(run, model, goal, work_limit)
        if winner := race.winner():
            schedule, method = winner
            run.offer(check(problem, *schedule).value, schedule, method)
        return race

    if is_hopeless(tasks, deadline):
        return run.refute("longest-job")
    relaxed = race_on(run, Model(problem, tasks.tail), goal=0, work_limit=0)
    run.prove(relaxed.model.value_in_problem(relaxed.lower), relaxed.prover)
    if problem.no_idle and run.status == "unknown" and run.has_time_for(len(tasks)):
        race_on(run, Model(problem), work_limit=amounts.first_lists(len(tasks)))  # For a first schedule.
    if run.is_closed or (run.must_stop() and len(tasks) > QUICK_ROOT) or not run.has_time_for(len(tasks)):
        return None
    return bisect(run, probe, largest=tasks.horizon + int(tasks.tail.max()), unit=unit)


def deadlines_in(unit: int, tasks: Tasks) -> Ints:
    """Rounded down to a divisor of all other times. Starts can be rounded so too, and no schedule is lost."""
    if tasks.deadline is None:
        return np.full(len(tasks), NEVER)
    return np.where(tasks.deadline == NEVER, NEVER, tasks.deadline // unit * unit)


def is_hopeless(tasks: Tasks, deadline: Ints) -> bool:
    return bool((tasks.release + tasks.duration > deadline).any())


def tails_for(deadline: Ints, goal: int) -> Ints:
    """The tails under which a schedule meets the deadlines exactly when its value is within the goal."""
    return np.where(deadline == NEVER, 0, np.maximum(0, goal - deadline))
