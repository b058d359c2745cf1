"""Certificates that need no search: a cycle of lags, a longest path, or the window that JPS or JPPS fills."""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

from bnb.certificates.premises import Named, Premises
from bounds.critical import CriticalSet, set_reaching
from instances.compiled.job_arrays import INFINITY


class Refutation(NamedTuple):
    target: int
    """INFINITY if there is no schedule at all."""
    steps: Iterable[str | bytes]


def contradiction(premises: Premises) -> Refutation | None:
    """A cycle of lags, or a task that needs more than there is."""
    if cycle := premises.cycle:
        return Refutation(INFINITY, [f"false path {' '.join(map(premises.point, [*cycle, cycle[0]]))}\n"])
    for name, (tasks, demand, capacity), _ in premises.pools:
        if len(large := tasks[demand > capacity]):
            horizon = premises.problem.horizon // premises.lowered.scale
            return Refutation(INFINITY, [f"false load {name} 0 {horizon} {premises.tasks(large[:1])}\n"])
    return None


class Window(NamedTuple):
    """Tasks that need a value by themselves: one with its head and tail, or a set on a resource."""

    critical: CriticalSet
    resource: Named | None = None


def best_window(premises: Premises, highest: int) -> Refutation:
    """For the highest target up to this one that a path or a window refutes. Deadlines are tails that grow
    with the target, so with them it bisects."""
    window = fullest(premises, highest)
    low = high = min(highest, window.critical.value - 1)
    if low < highest and premises.lowered.deadline is not None:
        window = fullest(premises, 0)
        low = window.critical.value - 1
    while low < high and not premises.race.run.must_stop():
        other = fullest(premises, middle := (low + high + 1) // 2)
        low, high, window = (
            (middle, high, other) if other.critical.value > middle else (low, middle - 1, window)
        )
    (tasks, head, tail), steps = (window.critical.jobs, window.critical.head, window.critical.tail), []
    if named := window.resource:
        steps = [named.definition, f"false load {named.name} {head} {low - tail} {premises.tasks(tasks)}\n"]
    return Refutation(low, itertools.chain(premises.paths(low, tasks), steps))


def fullest(premises: Premises, target: int) -> Window:
    """The first that refutes the target, or else the one of most value."""
    timeline, tail = premises.timeline, premises.tails(target)
    times = timeline.head, timeline.duration, tail[timeline.end]
    length = timeline.head + timeline.duration + tail
    best = Window(CriticalSet(premises.task[[length.argmax()]], 0, 0, 0, int(length.max())))
    for named in premises.resources() if best.critical.value <= target else ():
        if critical := set_reaching(best.critical.value + 1, named.resource, times):
            best = Window(critical, named)
        if best.critical.value > target or premises.race.run.must_stop():
            break
    return best
