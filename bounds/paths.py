"""Longest paths along arcs of signed length, by Bellman and Ford's method with a queue.

They raise each head to what the arcs force, or else find a cycle of positive length, which no schedule can
keep. O(points × arcs) at worst, and nearly linear when the queue begins in the order of most arcs.
"""

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.structs import Struct
from instances.compiled.timeline import LATER, LENGTH, Timeline, arcs_from
from instances.compiled.vector import Ints, ints

STEP = 2_000_000
"""The arcs that one call looks at before it pauses."""


class Paths(Struct):
    timeline: Timeline
    queue: Ints
    front: int
    size: int
    is_queued: Ints
    cause: Ints
    """For each point, the one that last raised it, or NONE."""
    raised: int
    """How many heads have risen since the last look for a cycle."""
    visit: Ints
    on_cycle: int
    """A point on a positive cycle, or NONE."""
    ceiling: int
    has_begun: bool

    def __init__(self, timeline: Timeline, ceiling: int) -> None:
        """No path without a cycle may take a head beyond `ceiling`."""
        size = len(timeline)
        self.timeline, self.queue, self.size = timeline, ints(size), size
        self.is_queued, self.cause, self.visit = ints(size), np.full(size, NONE), ints(size)
        self.on_cycle, self.ceiling = NONE, ceiling

    def cycle(self) -> list[int]:
        """The points of the cycle that was found, in the order of its arcs; empty if there is none."""
        if self.on_cycle == NONE:
            return []
        points = [self.on_cycle]
        while (point := int(self.cause[points[-1]])) != self.on_cycle:
            points.append(point)
        return points[::-1]


@jit
def raise_heads(paths: Paths) -> bool:
    """False if it has paused. Otherwise the heads are final, or there is a point `on_cycle`."""
    timeline, head, queue, work = paths.timeline, paths.timeline.head, paths.queue, 0
    if not paths.has_begun:
        paths.has_begun = True
        enqueue_in_order(paths, 0)
    while paths.size and paths.on_cycle == NONE and work < STEP:
        point = queue[paths.front]
        paths.front, paths.size, paths.is_queued[point] = (paths.front + 1) % len(queue), paths.size - 1, 0
        for arc in arcs_from(timeline, point):
            later, time, work = timeline.arcs[arc, LATER], head[point] + timeline.arcs[arc, LENGTH], work + 1
            if time > head[later] and paths.on_cycle == NONE:
                head[later], paths.cause[later], paths.raised = time, point, paths.raised + 1
                if not paths.is_queued[later]:
                    queue[(paths.front + paths.size) % len(queue)], paths.is_queued[later] = later, 1
                    paths.size += 1
                if paths.raised % len(queue) == 0 or time > paths.ceiling:
                    find_cycle(paths)
    return not paths.size or paths.on_cycle != NONE


@jit
def enqueue_in_order(paths: Paths, least: int) -> None:
    """By a depth-first search along the arcs of `least` length or more, in reverse order of its finishing."""
    timeline, stack, next_arc, free = paths.timeline, paths.cause, paths.visit, paths.size
    for root in range(len(stack)):
        depth = 0 if paths.is_queued[root] else 1
        stack[0], next_arc[0], paths.is_queued[root] = root, timeline.first_arc[root], 1
        while depth:
            point, arc = stack[depth - 1], next_arc[depth - 1]
            next_arc[depth - 1] += 1
            if arc == timeline.first_arc[point + 1]:
                depth, free = depth - 1, free - 1
                paths.queue[free] = point
            elif timeline.arcs[arc, LENGTH] >= least and not paths.is_queued[timeline.arcs[arc, LATER]]:
                later = timeline.arcs[arc, LATER]
                stack[depth], next_arc[depth], paths.is_queued[later] = later, timeline.first_arc[later], 1
                depth += 1
    stack[:] = NONE


@jit
def find_cycle(paths: Paths) -> None:
    """Any cycle among the causes is positive."""
    paths.visit[:] = NONE
    for root in range(len(paths.visit)):
        point = root
        while point != NONE and paths.visit[point] == NONE:
            paths.visit[point], point = root, paths.cause[point]
        if point != NONE and paths.visit[point] == root:
            paths.on_cycle = point
            return


def clusters_of(timeline: Timeline) -> Ints:
    """A number for each point, shared by those that arcs join both ways round, by Kosaraju's method."""
    paths, cluster = Paths(timeline, INFINITY), np.full(len(timeline), NONE)
    flood(paths, timeline.mirror(), cluster)
    return cluster


@jit
def flood(paths: Paths, mirror: Timeline, cluster: Ints) -> None:
    enqueue_in_order(paths, -INFINITY)
    stack, number = paths.visit, 0
    for root in paths.queue:
        if cluster[root] != NONE:
            continue
        stack[0], cluster[root], depth = root, number, 1
        while depth:
            depth -= 1
            for arc in arcs_from(mirror, stack[depth]):
                point = mirror.arcs[arc, LATER]
                if cluster[point] == NONE:
                    stack[depth], cluster[point], depth = point, number, depth + 1
        number += 1
