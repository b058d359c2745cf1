"""On identical machines, count jobs as well as work. O(n log n log p).

Of n = c × m + k jobs, the k machines with the most hold at least k × (c + 1). Those are no shorter than the
k × (c + 1) shortest, and each of these machines also has a first job's head and a last job's tail. The bound
is their mean, over all jobs and over the best set of longest jobs.
"""

from instances.compiled.heap import Heap, push, replace_top
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, Jobs, order_of
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

ENDS_LIMIT = 20_000
"""With more jobs, choosing the ends takes too long, and each machine gets the least head and tail."""


class Counting(Struct):
    """All demands must be 1."""

    jobs: Jobs
    longest_first: Ints
    work: Ints
    """Of the longest jobs, by their number."""
    by_difference: Ints
    """By head − tail. In a cheapest choice of ends, all the first jobs come before the last ones here."""
    is_counted: Ints
    firsts: Ints
    """For each position in that order, the cost of the cheapest first jobs before it."""
    dearest: Heap

    def __init__(self, jobs: Jobs) -> None:
        self.jobs, self.dearest = jobs, Heap(len(jobs))
        self.longest_first, self.by_difference = order_of(-jobs.duration), order_of(jobs.head - jobs.tail)
        self.work, self.is_counted, self.firsts = ints(3, len(jobs) + 1)


@jit
def counting_bound(counting: Counting) -> int:
    """The best bound from counting jobs, or 0 if no machine needs two jobs."""
    jobs, work, best, best_size = counting.jobs, counting.work, 0, 0
    for size in range(1, len(work)):
        work[size] = work[size - 1] + jobs.duration[counting.longest_first[size - 1]]
        crowded, held = crowding(size, jobs.capacity)
        load = -((work[size - held] - work[size]) // crowded)
        if size > jobs.capacity and load > best:
            best, best_size = load, size
    if best_size == 0:
        return 0
    best += jobs.head[jobs.by_head[0]] + jobs.tail[jobs.by_tail[0]]
    if len(jobs.head) > ENDS_LIMIT:
        return best
    return max(best, with_ends(counting, best_size), with_ends(counting, len(work) - 1))


@jit
def crowding(size: int, machines: int) -> tuple[int, int]:
    """Of so many jobs: how many machines have one more than the others, at best, and how many they hold."""
    crowded = (size - 1) % machines + 1
    return crowded, crowded * ((size - 1) // machines + 1)


@jit
def with_ends(counting: Counting, size: int) -> int:
    """The bound for so many of the longest jobs, under the best threshold. It is concave in that.

    A first and a last job need two jobs on each crowded machine. If one has fewer, so has every machine that
    is not crowded, and the others hold nearly all the jobs.
    """
    jobs, order = counting.jobs, counting.longest_first
    crowded, held = crowding(size, jobs.capacity)
    for position, job in enumerate(order):
        counting.is_counted[job] = position < size
    low = jobs.duration[order[min(size - 1, size - held + 2 * crowded)]]
    high = jobs.duration[order[size - held]]
    while low < high:
        middle = (low + high) >> 1
        is_rising = least_time(counting, size, middle + 1) > least_time(counting, size, middle)
        low, high = (middle + 1, high) if is_rising else (low, middle)
    bound = -(-least_time(counting, size, low) // crowded)
    rest = counting.work[size] - counting.work[jobs.capacity - crowded + 1]
    return bound if crowded == 1 else min(bound, -(-rest // (crowded - 1)))


@jit
def least_time(counting: Counting, size: int, threshold: int) -> int:
    """Of the crowded machines together: the threshold for each job that they hold, less what all shorter jobs
    lack of it, and the cheapest ends. A longer job at an end adds its excess over the threshold."""
    jobs, order, dearest = counting.jobs, counting.by_difference, counting.dearest
    crowded, held = crowding(size, jobs.capacity)
    lack = cost = dearest.size = 0
    for position, job in enumerate(order):
        counting.firsts[position] = cost if dearest.size == crowded else INFINITY
        if counting.is_counted[job]:
            lack += max(0, threshold - jobs.duration[job])
            cost += keep_cheapest(dearest, jobs.head[job] + max(0, jobs.duration[job] - threshold), crowded)
    ends, cost, dearest.size = INFINITY, 0, 0
    for position in range(len(order) - 1, -1, -1):
        job = order[position]
        if counting.is_counted[job]:
            cost += keep_cheapest(dearest, jobs.tail[job] + max(0, jobs.duration[job] - threshold), crowded)
            if dearest.size == crowded:
                ends = min(ends, counting.firsts[position] + cost)
    return held * threshold - lack + ends


@jit
def keep_cheapest(dearest: Heap, cost: int, count: int) -> int:
    """Keep the `count` least costs seen, and return the change in their sum."""
    if dearest.size < count:
        push(dearest, cost, 0)
        return cost
    change = min(0, cost - dearest.key[0])
    if change:
        replace_top(dearest, cost, 0)
    return change
