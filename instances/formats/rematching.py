"""Operations that have no names go by their positions, which shift when a job loses or gains one."""

import functools
from collections import defaultdict
from collections.abc import Callable

from instances.formats.saved import Saved
from instances.formats.schedules import Matching
from instances.formats.values.labels import label
from instances.model.arrays import Integers
from instances.model.problems import Problem

LONGEST_ROUTE = 200
SAME_STEP, SAME_MACHINE, SAME_LENGTH = 8, 2, 1
"""What each speaks for an entry's being that of an operation."""

Likeness = Callable[[int, int], int]
"""Of a task and an entry. With 0 they are no pair."""


def rematched(
    matching: Matching, saved: Saved, machine: Integers, length: Integers, shop: Problem
) -> Matching:
    """A job's entries match its operations in order, by their step numbers, machines and lengths, where that
    fits better than their positions do. `machine` and `length` go by entry."""
    rows, spare, jobs = matching.rows.copy(), dict(matching.spare), saved.columns["job"].parse(label)
    likeness = likeness_in(saved, machine.tolist(), length.tolist(), shop)
    closest = SAME_MACHINE + SAME_LENGTH + SAME_STEP * saved.has("step")
    routes, entries = defaultdict[str, list[int]](list), defaultdict[str, list[int]](list)
    for task in shop.step.argsort(kind="stable").tolist():
        routes[shop.job_name(task)].append(task)
        entries[shop.job_name(task)] += [int(rows[task])] * bool(rows[task] >= 0)
    for row in spare:
        entries[jobs[row]].append(row)
    for job, route in routes.items():
        old = entries[job]
        if not old or max(len(old), len(route)) > LONGEST_ROUTE:
            continue
        by_position = list(map(likeness, route, old))
        if len(old) == len(route) and set(by_position) == {closest}:
            continue
        total, pairs = aligned(route, old, likeness)
        if len(old) != len(route) or total > sum(by_position):
            rows[route] = [pairs.get(task, -1) for task in route]
            spare |= {row: f"{job}, operation {place}" for place, row in enumerate(old, 1)}
            for row in pairs.values():
                del spare[row]
    return Matching(rows, spare)


def likeness_in(saved: Saved, machine: list[int], length: list[int], shop: Problem) -> Likeness:
    options, numbers = shop.modes, shop.jobs.step_numbers
    assert options is not None
    choices = zip(options.task.tolist(), options.machine.tolist(), strict=True)
    durations = dict(zip(choices, options.duration.tolist(), strict=True))
    steps = saved.columns["step"].parse(label) if saved.has("step") else None

    def likeness(task: int, row: int) -> int:
        duration = durations.get((task, machine[row]))
        is_same_step = steps is not None and numbers is not None and steps[row] == str(numbers[task])
        return (
            SAME_STEP * is_same_step
            + SAME_MACHINE * (duration is not None)
            + SAME_LENGTH * (duration == length[row])
        )

    return likeness


def aligned(tasks: list[int], rows: list[int], likeness: Likeness) -> tuple[int, dict[int, int]]:
    """The pairs, in order, that are most alike in all. In doubt, the entries left over are the first, as
    finished work is what planners delete, and the tasks left over are the last."""

    @functools.cache
    def pairs_from(task: int, row: int) -> tuple[int, tuple[tuple[int, int], ...]]:
        if task == len(tasks) or row == len(rows):
            return 0, ()
        ways = [pairs_from(task, row + 1), pairs_from(task + 1, row)]
        if weight := likeness(tasks[task], rows[row]):
            total, pairs = pairs_from(task + 1, row + 1)
            ways.insert(1, (weight + total, ((tasks[task], rows[row]), *pairs)))
        return max(ways, key=lambda way: way[0])

    total, pairs = pairs_from(0, 0)
    return total, dict(pairs)
