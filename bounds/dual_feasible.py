"""Bounds from dual feasible functions: maps of demands under which whatever fitted together still does.

JPPS on the mapped demands is a bound too, and often a much better one. The k-machine relaxation of
Carlier and Pinson (2004), section 5, is the first of the three families here.
"""

from bounds.jpps import Jpps, jpps_value
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, Jobs
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

K_MACHINES, THRESHOLD, ROUNDING = range(3)
FAMILIES = 3
PARAMETERS = 10
"""How many members of each family are tried."""


class DualFeasible(Struct):
    mapped: Jobs
    jpps: Jpps
    value: Ints
    """The bound from each function, or 0 where it was not tried. See `family_of`."""

    def __init__(self, jobs: Jobs, allowance: int = INFINITY) -> None:
        """Each JPPS gets the allowance."""
        self.mapped, self.jpps = jobs.reweighted(), Jpps(len(jobs), allowance)
        self.value = ints(FAMILIES * PARAMETERS)


@jit
def family_of(function: int) -> int:
    return function // PARAMETERS


@jit
def image(family: int, k: int, demand: int, capacity: int) -> int:
    if family == K_MACHINES:  # A job takes a machine for each (k + 1)th of the capacity that it exceeds.
        return max(0, ((k + 1) * demand - 1) // capacity)
    if family == THRESHOLD:  # Jobs under k vanish, and a job that only they fit beside takes everything.
        return capacity if demand > capacity - k else demand if demand >= k else 0
    if 2 * demand > capacity:  # Count in halves of k, and give a large job all that it blocks.
        return 2 * (capacity // k - (capacity - demand) // k)
    return capacity // k if 2 * demand == capacity else 2 * (demand // k)


@jit
def map_demands(jobs: Jobs, function: int, mapped: Jobs) -> bool:
    """Give `mapped` its demands and capacity under one function. False if this capacity has no such one.

    The mapped capacity is at most the real one, so the limit on times still rules out overflow.
    """
    family, k, capacity = family_of(function), function % PARAMETERS + 1, jobs.capacity
    if family != K_MACHINES:
        k = max(k + 1, k * (capacity // 2) // PARAMETERS)
    if k > (capacity - 1 if family == K_MACHINES else capacity // 2) or capacity > 2**56:
        return False
    mapped.capacity = image(family, k, capacity, capacity)
    for job, demand in enumerate(jobs.demand):
        mapped.demand[job] = image(family, k, demand, capacity)
    return True


@jit
def try_functions(jobs: Jobs, first: int, end: int, bound: DualFeasible) -> int:
    """The best bound from the functions of these numbers."""
    best = 0
    for function in range(first, min(end, len(bound.value))):
        if map_demands(jobs, function, bound.mapped):
            bound.value[function] = jpps_value(bound.mapped, bound.jpps)
            best = max(best, bound.value[function])
    return best
