"""Jackson's preemptive schedule (JPS) piece by piece, with its components. O(n log n).

Carlier and Pinson (2004), section 2.2, Definition 1 and Proposition 6.
"""

import heapq
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

import attrs
import numpy as np

from instances.compiled.job_arrays import INFINITY, Jobs
from instances.compiled.vector import Ints

Time = TypeVar("Time", int, Fraction)


class Piece(NamedTuple):
    job: int
    begin: int
    end: int


class Component(NamedTuple, Generic[Time]):
    """The jobs that fill the resource from `begin` until `job` ends, with work no less urgent than it."""

    job: int
    jobs: Ints
    begin: Time
    end: Time


@attrs.frozen(eq=False)
class JpsSchedule:
    pieces: list[Piece]
    components: list[Component[int]]
    """One for each job, in order of end. Two of them are disjoint, or one contains the other."""
    critical: Component[int]
    """A component whose least head + total duration + least tail is the value."""
    value: int


def explicit_jps(jobs: Jobs) -> JpsSchedule:
    """There must be at least one job."""
    pieces, tail = pieces_of(jobs), jobs.tail.tolist()
    components = components_of(pieces, tail)
    critical = max(components, key=lambda component: component.end + tail[component.job])
    return JpsSchedule(pieces, components, critical, critical.end + tail[critical.job])


def pieces_of(jobs: Jobs) -> list[Piece]:
    """Of equally urgent jobs the first released runs, so only a more urgent job interrupts another."""
    order, left, tail = jobs.by_head.tolist(), jobs.duration.tolist(), jobs.tail.tolist()
    heads = [*jobs.head[jobs.by_head].tolist(), INFINITY]
    ready: list[tuple[int, int, int]] = []
    pieces: list[Piece] = []
    for rank, released in enumerate(order):
        heapq.heappush(ready, (-tail[released], rank, released))
        time, next_head = heads[rank], heads[rank + 1]
        while ready and time < next_head:
            job = ready[0][2]
            end = min(time + left[job], next_head)
            pieces.append(Piece(job, pieces.pop().begin if pieces and pieces[-1].job == job else time, end))
            left[job] -= end - time
            time = end
            if not left[job]:
                heapq.heappop(ready)
    return pieces


def components_of(pieces: list[Piece], tail: list[int]) -> list[Component[int]]:
    """A component holds the jobs that end within it, so each is a slice of one array."""
    begins = stretch_begins((begin, end, tail[job]) for job, begin, end in pieces)
    spans = {piece.job: (piece.end, begin) for piece, begin in zip(pieces, begins, strict=True)}
    order = np.array(sorted(spans, key=spans.__getitem__))
    end, begin = np.array([spans[job] for job in order.tolist()]).T
    first = end.searchsorted(begin, side="right")
    return [
        Component(job, order[first[rank] : rank + 1], int(begin[rank]), int(end[rank]))
        for rank, job in enumerate(order.tolist())
    ]


def stretch_begins(spells: Iterable[tuple[Time, Time, Time]]) -> Iterator[Time]:
    """For each (begin, end, level), in order of time: since when all spells touch and none is lower. O(n)."""
    rising: list[tuple[Time, Time]] = []  # The level of each open stretch, and its begin.
    previous_end = None
    for begin, end, level in spells:
        if begin != previous_end:
            rising.clear()
        while rising and rising[-1][0] >= level:
            begin = rising.pop()[1]
        rising.append((level, begin))
        previous_end = end
        yield begin
