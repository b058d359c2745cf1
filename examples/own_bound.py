"""A bound and a heuristic of your own. Also: bnb profile FILE --bound own_bound.py:crowding"""

import numba
import numpy as np

import bnb


def two_on_a_machine(problem):
    """Of the m + 1 longest jobs on m machines, two share a machine."""
    tasks = problem.tasks
    if problem.kind != "parallel" or len(tasks) <= problem.capacity:
        return None
    longest = tasks.duration.argsort()[::-1][: problem.capacity + 1]
    ticks = tasks.release[longest].min() + tasks.duration[longest[-2:]].sum() + tasks.tail[longest].min()
    return problem.objective(ticks)


@numba.njit
def crowding(head, duration, tail, capacity):
    """The m machines begin and end with different jobs. That holds for the jobs from each head on."""
    best = 0.0
    for least in head:
        later = np.flatnonzero(head >= least)
        if len(later) >= capacity:
            idle = sum_of_least(head[later], capacity) + sum_of_least(tail[later], capacity)
            best = max(best, (idle + duration[later].sum()) / capacity)
    return best


@numba.njit
def sum_of_least(times, count):
    total = 0
    for _ in range(count):
        total += times.min()
        times[times.argmin()] = 2**62
    return total


def first_come(head, duration, tail, capacity):
    """A heuristic: each job in order of release takes the machine that is free first."""
    start, free = head.copy(), np.zeros(capacity, int)
    for job in head.argsort():
        start[job] = max(head[job], free.min())
        free[free.argmin()] = start[job] + duration[job]
    return start


if __name__ == "__main__":
    problems = bnb.generate_all("parallel", jobs=8, machines=3, spread=2, count=10)
    bounds = [
        bnb.compare_bounds(each, own={"two": two_on_a_machine, "crowding": crowding}) for each in problems
    ]
    for row in bnb.summarize(bounds):
        print(f"{row['bound']:12} tight on {row['tight']:2}, mean gap {row['mean_gap_percent']:5.2f}%")
    bnb.plot(bounds, "gaps.png")
    profiles = [bnb.profile(each, bound=crowding, node_limit=50_000) for each in problems]
    print("nodes saved:", sum(each.without["own-bound"].nodes_saved for each in profiles))
    print("values that differ:", sum(each.value_differs for each in profiles))
    print(bnb.compare_heuristics(problems[0], own={"first-come": first_come}))
