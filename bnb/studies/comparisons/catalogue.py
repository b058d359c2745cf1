"""The bounds that are compared. Each is for one resource; a shop or a project gets the best of its own."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from bounds.counting import Counting, counting_bound
from bounds.dual_feasible import FAMILIES, K_MACHINES, PARAMETERS, map_demands
from bounds.ends import Ends, ends_bound
from bounds.energetic import Energetic, energetic_bound
from bounds.jpps import Jpps, exact_jpps, jpps_value
from bounds.jps import Jps, jps_value
from heuristics.jackson import JSchedule, j_heuristic
from heuristics.relatives.analysis import analyse
from instances.compiled.jobs import Jobs, longest_job
from instances.compiled.loading import LOADING

MOST_STEPS = 10**8
"""A bound is skipped beyond this, which is some seconds of work. A step is about one move in a heap."""


class Bound(NamedTuple):
    value: Callable[[Jobs], Fraction | int]
    """Not rounded up, where the method has fractions."""
    applies: Callable[[Jobs], bool]
    steps: Callable[[Jobs], int] = len
    counts_idlers: bool = True
    """Whether the tasks that take no resource count too, each by its own length."""


def is_any(_: Jobs) -> bool:
    return True


def is_one_machine(jobs: Jobs) -> bool:
    return jobs.capacity == 1


def is_parallel(jobs: Jobs) -> bool:
    return jobs.capacity > 1 and jobs.have_unit_demands()


def is_cumulative(jobs: Jobs) -> bool:
    return not jobs.have_unit_demands()


def jpps(jobs: Jobs) -> int:
    return jpps_value(jobs, Jpps(len(jobs)))


def total_load(jobs: Jobs) -> Fraction:
    return jobs.total_load() - Fraction(-int(jobs.duration @ jobs.demand) % jobs.capacity, jobs.capacity)


def counting(jobs: Jobs) -> int:
    return max(longest_job(jobs), counting_bound(Counting(jobs)))


def best_mapped(jobs: Jobs, functions: range) -> Fraction:
    """The best JPPS under these dual feasible functions."""
    mapped = jobs.reweighted()
    values = (exact_jpps(mapped) for function in functions if map_demands(jobs, function, mapped))
    return max(values, default=Fraction(0))


def energetic(jobs: Jobs) -> int:
    """Energetic reasoning refutes whatever JPPS does, so the bisection begins there."""
    return energetic_bound(Energetic(jobs), jpps(jobs), j_heuristic(jobs, JSchedule(jobs)))


def preemptive(jobs: Jobs) -> Fraction:
    with LOADING:
        from bounds.explicit.preemptive import preemptive_optimum
    return preemptive_optimum(jobs)


def jpps_steps(jobs: Jobs) -> int:
    """At each head, JPPS visits the jobs that could be running then, as far as they fit together."""
    heads, ends = np.unique(jobs.head), np.sort(jobs.head + jobs.duration)
    running = jobs.head[jobs.by_head].searchsorted(heads, "right") - ends.searchsorted(heads, "right")
    return len(jobs) + int(np.minimum(running, jobs.capacity * len(jobs) // int(jobs.demand.sum())).sum())


BOUNDS = {
    "longest-job": Bound(longest_job, is_any),
    "total-load": Bound(total_load, is_any, counts_idlers=False),
    "emerging-job": Bound(lambda jobs: analyse(jobs).bound_by_length, is_one_machine),
    "kernel-delay": Bound(lambda jobs: analyse(jobs).bound_by_delay, is_one_machine),
    "jps": Bound(lambda jobs: jps_value(jobs, Jps(len(jobs))), is_one_machine),
    "jpps": Bound(exact_jpps, is_any, jpps_steps),
    "preemptive": Bound(preemptive, is_parallel, lambda jobs: 100 * len(jobs) ** 2),
    "counting": Bound(counting, is_parallel, lambda jobs: 200 * len(jobs)),
    "ends": Bound(
        lambda jobs: ends_bound(Ends(jobs), jpps(jobs)), lambda jobs: jobs.capacity > 1, jpps_steps
    ),
    "k-machines": Bound(
        lambda jobs: best_mapped(jobs, range(K_MACHINES * PARAMETERS, (K_MACHINES + 1) * PARAMETERS)),
        is_cumulative,
        lambda jobs: PARAMETERS * PARAMETERS * len(jobs),
    ),
    "dual-feasible": Bound(
        lambda jobs: best_mapped(jobs, range(FAMILIES * PARAMETERS)),
        is_cumulative,
        lambda jobs: 3 * PARAMETERS * jpps_steps(jobs),
    ),
    "energetic": Bound(energetic, is_any, lambda jobs: 25 * len(jobs) ** 2),
}
