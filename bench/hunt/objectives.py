"""Awkward objectives, with the due dates, weights and initial set-ups that they count."""

from collections.abc import Callable

import attrs
import numpy as np

from bench.hunt.constraints import some_span
from bench.hunt.drawing import Drawing
from bench.hunt.rebuilding import calendars_of, rebuilt, retimed, times_of, with_all_times
from instances.model.constructor import make_problem
from instances.model.editing import as_shop, with_decimals, with_objective, with_times, without_objective
from instances.model.jobs import Weights
from instances.model.limits import NEVER
from instances.model.problems import Problem
from instances.model.setups import ALL_MACHINES, NO_FAMILY, Setups
from instances.model.tasks import Tasks
from instances.model.terms import TERMS

MOST_JOBS = 12
"""Of `plain_jobs`."""
JOB_TERMS = ("tardiness", "tardiness", "tardiness", "late-jobs", "earliness", "completion", "flow-time")
FACTORS = ("1", "1", "1", "2", "3", "10", "0.5", "1.25", "0", "1000")


def plain_jobs(drawing: Drawing, machines: int) -> Problem:
    """With many ties, and mostly nothing but durations: here the dominance rules for sums apply."""
    duration = drawing.column(1, drawing.one_of(1, 2, 3, 3, 5, 5, 10, 10, 30, 100, 10_000))
    duration = drawing.now_and_then(0, duration) if drawing.happens(0.2) else duration
    span = int(duration.sum()) // machines
    release = drawing.column(0, span * drawing.one_of(0, 0, 0, 0, 1, 2, 6) // 4)
    deadline = drawing.now_and_then(NEVER, release + duration + drawing.column(span // 4, 3 * span // 2))
    tasks = Tasks(duration, release, deadline=deadline if drawing.happens(0.15) else None)
    problem = make_problem(tasks, machines=machines)
    return as_shop(problem) if drawing.happens(0.08) else problem


def with_some_objective(drawing: Drawing, problem: Problem) -> Problem:
    """Raises InputError if a sum could overflow, or a level comes twice."""
    changes: tuple[tuple[float, Callable[[Drawing, Problem], Problem]], ...] = (
        (0.85, with_due_dates),
        (0.75, with_weights),
        (0.6, with_initial_setups),
        (0.2, with_common_divisor),
    )
    for probability, change in changes:
        problem = change(drawing, problem) if drawing.happens(probability) else problem
    if drawing.happens(0.05):
        problem = with_decimals(problem, 1)
    setups = problem.machines.setups
    if setups and setups.initial is not None and drawing.happens(0.15):
        return problem
    terms = [*JOB_TERMS, *list(TERMS) * drawing.one_of(0, 1), *["setup-time"] * (3 if setups else 0)]
    terms = [term for term in terms if problem.tasks.due is not None or not TERMS[term].needs_due_dates]
    levels = [some_level(drawing, terms) for _ in range(drawing.one_of(1, 1, 1, 1, 2, 2, 3))]
    return with_objective(problem, ",".join(levels))


def just_in_time(drawing: Drawing, problem: Problem) -> Problem:
    """Jobs gain by waiting. If they are due in closed time, the best end may be one tick after an opening."""
    tasks = problem.tasks
    due = tasks.release + tasks.duration + drawing.column(0, 3 * int(tasks.duration.sum()))
    openings = [time for each in calendars_of(problem) for time in each.closed[:, 1] if time != NEVER]
    if openings and drawing.happens(0.7):
        due = drawing.chance.choice(openings, len(tasks))
    others = drawing.chance.choice(["+tardiness", "+tardiness", "+completion", ",makespan", "+makespan"])
    return with_objective(
        with_times(without_objective(problem), due=due, tail=None),
        f"{drawing.one_of(1, 2, 5)}*earliness{others}",
    )


def some_level(drawing: Drawing, terms: list[str]) -> str:
    chosen = drawing.chance.choice(terms, drawing.one_of(1, 1, 1, 2, 2, 3))
    if len(chosen) == 1 and drawing.happens(0.9):
        return str(chosen[0])
    return "+".join(f"{drawing.chance.choice(FACTORS)}*{term}" for term in chosen)


def with_due_dates(drawing: Drawing, problem: Problem) -> Problem:
    """Tight, loose, common or negative. Some jobs have none, and in a shop they may stand on any
    operation."""
    tasks, job = problem.tasks, problem.job_of_task
    span = int(tasks.duration.sum()) // drawing.one_of(1, 1, 2, max(1, problem.machines.count))
    least = span * drawing.one_of(-1, 0, 0, 1, 2, 3) // 4
    due = drawing.column(least, least + span * drawing.one_of(0, 1, 2, 4, 4, 6) // 4)
    if drawing.happens(0.4):
        due += tasks.release + tasks.duration
    if drawing.happens(0.15):
        due -= due % (span // 3 + 1)
    if problem.is_shop and drawing.happens(0.6):
        is_last = problem.step == problem.jobs.greatest(problem.step)[job]
        due = problem.jobs.greatest(due)[job] if drawing.happens(0.3) else np.where(is_last, due, NEVER)
    return with_times(problem, due=drawing.now_and_then(NEVER, due), tail=None)


def with_weights(drawing: Drawing, problem: Problem) -> Problem:
    """Small, zero, decimal, large, or in proportion to the durations."""
    weight = drawing.column(1, drawing.one_of(1, 2, 3, 10, 10, 10, 100, 10**4))
    if drawing.happens(0.1):
        weight = problem.tasks.duration
    elif drawing.happens(0.15):
        weight = weight * 10 ** drawing.one_of(1, 6, 9, 12, 14) + drawing.column(0, drawing.one_of(0, 2))
    weight = problem.jobs.greatest(drawing.now_and_then(0, weight))[problem.job_of_task]
    return attrs.evolve(problem, weights=Weights(weight, drawing.one_of(0, 0, 0, 0, 1, 3)))


def with_initial_setups(drawing: Drawing, problem: Problem) -> Problem:
    """Each machine begins with some task's family, with one that no task has, or with none."""
    if (setups := problem.machines.setups) is None:
        return problem
    count, chance = len(setups.names), drawing.chance
    times = chance.integers(2 * some_span(drawing, problem), size=count)
    rows = np.c_[np.full(count, ALL_MACHINES), np.full(count, count), np.arange(count), times]
    initial = chance.choice([NO_FAMILY, *range(count), count, count], problem.machines.count)
    names = *setups.names, "start"
    return rebuilt(problem, setups=Setups(setups.family, names, np.r_[setups.rows, rows], initial))


def with_common_divisor(drawing: Drawing, problem: Problem) -> Problem:
    """Of all times, or of all but one sort. Huge times stay as they are."""
    factor = drawing.one_of(2, 3, 10, 60)
    if problem.tasks.horizon > 10**12:
        return problem
    times = times_of(with_all_times(problem, lambda each: each * factor))
    if drawing.happens(0.5):
        odd = times[name := str(drawing.chance.choice(list(times)))]
        times[name] = odd + drawing.chance.integers(factor, size=len(odd)) * (odd != NEVER)
    return retimed(problem, times)
