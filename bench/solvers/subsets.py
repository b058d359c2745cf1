"""A dynamic program over sets of jobs and times, for sums on identical machines. It uses no dominance."""

import functools
import math

import numpy as np

from bench.solvers.claim import Claim
from bench.solvers.formulas import Algebra
from bench.solvers.question import Question
from instances.model.features import DEADLINES, IDENTICAL_MACHINES, JOB_COSTS

MOST_JOBS, MOST_STATES = 12, 2_000_000
LARGEST_EXACT = 2**53
"""Costs are floats, for the sake of infinity."""
OVER_ARRAYS = Algebra(functools.partial(functools.reduce, np.maximum))


def suits(question: Question) -> bool:
    problem, size = question.problem, len(question.problem.tasks)
    return (
        problem.features <= JOB_COSTS | {IDENTICAL_MACHINES, DEADLINES}
        and JOB_COSTS.issuperset(question.formulas.terms)
        and size <= MOST_JOBS
        and horizon_of(question) << size <= MOST_STATES
    )


def horizon_of(question: Question) -> int:
    """Beyond every date, with room for all jobs."""
    dates = [date for job in question.formulas.jobs for date in (job.release, *job.due.values())]
    return max(dates) + int(question.problem.tasks.duration.sum()) + 2


def solve(question: Question, _: float) -> Claim:
    """O(2^n n T + 3^n m). A job of no duration needs no machine, and ends when it likes."""
    duration, cost = question.problem.tasks.duration, cost_table(question)
    if cost is None:
        return Claim()
    end, jobs = cost.argmin(axis=1), np.flatnonzero(duration)
    table = on_one_machine(cost[jobs], duration[jobs])
    shares = best_shares(table[:, -1], question.problem.machines.count)
    if table[shares, -1].sum() + cost.min(axis=1).sum() == math.inf:
        return Claim(lower=math.inf)
    for share in shares:
        time = table.shape[1] - 1
        while share:
            time = int(np.argmax(table[share] == table[share, time]))
            bit, job = next(
                (1 << place, job)
                for place, job in enumerate(jobs)
                if share >> place & 1
                and cost[job, time] < math.inf
                and table[share ^ 1 << place, time - duration[job]] + cost[job, time] == table[share, time]
            )
            end[job], time, share = time, time - duration[job], share ^ bit
    formulas = question.formulas
    values = formulas.values(
        {term: formulas.term(term, end.tolist(), 0, Algebra()) for term in formulas.terms}
    )
    return Claim.of(values, values, start=end - duration)


def cost_table(question: Question) -> np.ndarray | None:
    """By job and end. A unit of one level outweighs all later levels. None if floats would not be exact."""
    formulas, end = question.formulas, np.arange(horizon_of(question), dtype=float)
    cost = np.zeros((len(formulas.jobs), len(end)))
    for level in formulas.levels:
        own = np.zeros_like(cost)
        for task, job in enumerate(formulas.jobs):
            own[task] = sum(
                factor * job.cost(term, {task: end}, OVER_ARRAYS) for term, factor in level.items()
            )
        own = own.clip(0)  # Flow time is negative only before the release.
        cost = cost * (own.max(axis=1).sum() + 1) + own
    tasks = question.problem.tasks
    is_allowed = (end >= (tasks.release + tasks.duration)[:, None]) & (end <= question.deadline[:, None])
    return np.where(is_allowed, cost, math.inf) if cost.max(axis=1).sum() < LARGEST_EXACT else None


def on_one_machine(cost: np.ndarray, duration: np.ndarray) -> np.ndarray:
    """The least cost of ending each set of jobs by each time."""
    sets = np.arange(1 << len(duration))
    table, sizes = (
        np.full((len(sets), cost.shape[1]), math.inf),
        np.array([*map(int.bit_count, sets.tolist())]),
    )
    table[0] = 0
    for size in range(1, len(duration) + 1):
        layer = sets[sizes == size]
        for last, length in enumerate(duration):
            own = layer[layer >> last & 1 > 0]
            costs = table[own ^ 1 << last, :-length] + cost[last, length:]
            table[own, length:] = np.minimum(table[own, length:], costs)
        table[layer] = np.minimum.accumulate(table[layer], axis=1)
    return table


def best_shares(cost: np.ndarray, machines: int) -> list[int]:
    """A set of jobs for each machine, given the cost of each set on one."""
    whole = part = np.zeros(1, np.int64)
    for bit in 1 << np.arange(len(cost).bit_length() - 1 if machines > 1 else 0):
        whole, part = np.r_[whole, whole | bit, whole | bit], np.r_[part, part, part | bit]
    least = [cost]
    for _ in range(machines - 2):
        least.append(np.full_like(cost, math.inf))
        np.minimum.at(least[-1], whole, least[-2][whole ^ part] + cost[part])
    shares, left = [], len(cost) - 1
    for on_others in reversed(least[: machines - 1]):
        parts = part[whole == left]
        shares.append(int(parts[np.argmin(on_others[left ^ parts] + cost[parts])]))
        left ^= shares[-1]
    return [*shares, left]
