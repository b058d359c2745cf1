"""A model's links, lags and durations as one timeline, with the heads and tails that they force."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bnb.solver.loop.model import Model
from bnb.solver.resources import network_of
from bounds.paths import Paths, raise_heads
from instances.compiled.jobs import INFINITY
from instances.compiled.network import Network
from instances.compiled.timeline import Timeline
from instances.compiled.vector import Grid
from instances.model.arrays import distinct_rows
from instances.model.links import ends_at_finish, starts_at_finish
from instances.model.tasks import NEVER


class Timing(NamedTuple):
    network: Network
    """In a project, its arcs include each lag that keeps one task until another has ended."""
    timeline: Timeline
    cycle: list[int]
    """If the lags contradict each other, tasks each of which would have to be later than the one before."""


def timing_of(model: Model, must_stop: Callable[[], bool]) -> Timing:
    """Once `must_stop`, the heads and tails stay as far as they have risen."""
    problem, size = model.problem, len(model)
    network = network_of(problem, model.head.copy(), model.duration, model.tail.copy())
    spare = model.choices.spare() if problem.machines.must_be_named else None
    timeline = Timeline.of(network, model.deadline, spare)
    if not len(problem.links.lags):
        return Timing(network, timeline, [])
    timeline = timeline.with_arcs(lag_arcs(model, timeline))
    for side in (timeline, timeline.mirror()):
        paths = Paths(side, 2 * model.ceiling)
        while not raise_heads(paths):
            if must_stop():
                return Timing(network, timeline, [])
        if points := paths.cycle():
            tasks = [point if point < size else int((timeline.end == point).argmax()) for point in points]
            lowest = tasks.index(min(tasks))
            return Timing(network, timeline, list(dict.fromkeys(tasks[lowest:] + tasks[:lowest])))
    arcs, (earlier, later, length) = problem.arcs, timeline.arcs.T
    if not problem.routing:
        arcs = np.column_stack((earlier, later))[length >= np.maximum(1, timeline.duration[earlier])]
        arcs = distinct_rows(np.concatenate((problem.arcs, arcs)))
    network = network_of(
        problem, timeline.head[:size].copy(), model.duration, timeline.tail[timeline.end], arcs
    )
    return Timing(network, timeline, [])


def lag_arcs(model: Model, timeline: Timeline) -> Grid:
    """A least lag is an arc forward, and a greatest lag an arc back."""
    first, second, link_type, least, most = model.problem.links.lags.T
    from_end, to_end = starts_at_finish(link_type), ends_at_finish(link_type)
    earlier = np.where(from_end, timeline.end[first], first)
    later = np.where(to_end, timeline.end[second], second)
    offset = from_end * model.duration[first] - to_end * model.duration[second]
    forward = np.column_stack((earlier, later, least // model.scale + offset))
    back = np.column_stack((later, earlier, -(most // model.scale) - offset))
    return np.concatenate((forward, back[most != NEVER]))


def urgency(timeline: Timeline, target: int) -> np.ndarray:
    """For each point, its duration and its tail, where the deadlines count as tails for this target."""
    mirror = timeline.mirror()
    if (timeline.deadline == INFINITY).all():
        return mirror.head + mirror.duration
    tail = np.maximum(timeline.tail, np.where(timeline.deadline == INFINITY, 0, target - timeline.deadline))
    mirror = Timeline((tail, mirror.duration, mirror.tail), mirror.deadline, mirror.end, mirror.arcs)
    raise_heads(Paths(mirror, INFINITY))
    return tail + mirror.duration
