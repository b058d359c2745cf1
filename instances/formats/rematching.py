"""Operations that have no names go by their positions, which shift when a job loses or gains one."""

import functools
from collections import defaultdict
from collections.abc import Callable

from instances.formats.schedules import Matching
from instances.model.arrays import Integers
from instances.model.problems import Problem

LONGEST_ROUTE = 200


def rematched(matching: Matching, jobs: list[str], machine: Integers, shop: Problem) -> Matching:
    """Where a job has more or fewer entries than operations, they match by their machines, in order.
    `jobs` and `machine` go by entry."""
    rows, spare, options = matching.rows.copy(), dict(matching.spare), shop.machines.options
    assert options is not None
    allowed = set(zip(options.task.tolist(), options.machine.tolist(), strict=True))
    routes, entries = defaultdict[str, list[int]](list), defaultdict[str, list[int]](list)
    for task in shop.step.argsort(kind="stable").tolist():
        routes[shop.job_name(task)].append(task)
        entries[shop.job_name(task)] += [int(rows[task])] * bool(rows[task] >= 0)
    for row in spare:
        entries[jobs[row]].append(row)
    for job, route in routes.items():
        old = entries[job]
        if old and len(old) != len(route) and max(len(old), len(route)) <= LONGEST_ROUTE:
            pairs = aligned(route, old, lambda task, row: (task, machine[row]) in allowed)
            rows[route] = [pairs.get(task, -1) for task in route]
            spare |= {row: f"{job}, operation {place}" for place, row in enumerate(old, 1)}
            for row in pairs.values():
                del spare[row]
    return Matching(rows, spare)


def aligned(tasks: list[int], rows: list[int], fits: Callable[[int, int], bool]) -> dict[int, int]:
    """As many pairs as can be, in order. In doubt, the entries left over are the first, as finished work is
    what planners delete, and the tasks left over are the last."""

    @functools.cache
    def pairs_from(task: int, row: int) -> tuple[tuple[int, int], ...]:
        if task == len(tasks) or row == len(rows):
            return ()
        paired = (
            ((tasks[task], rows[row]), *pairs_from(task + 1, row + 1)) if fits(tasks[task], rows[row]) else ()
        )
        return max(pairs_from(task, row + 1), paired, pairs_from(task + 1, row), key=len)

    return dict(pairs_from(0, 0))
