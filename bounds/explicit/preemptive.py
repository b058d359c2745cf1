"""The optimum on parallel machines when jobs may be interrupted and moved: what JPPS approximates.

A value gives each job a window. The jobs fit if a flow can take each one's duration to the slots of time
in its window, with no more than a slot's length from one job, and m times that in all (Horn, 1974). If
they don't, a minimum cut names a set of jobs that lacks room, and the value rises until that set has it.
The network has O(n²) arcs, and is cut by shortest augmenting paths (Ahuja and Orlin, 1991).
"""

import bisect
import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bounds.jpps import Jpps, jpps_value
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, Jobs, longest_job
from instances.compiled.vector import Grid, Ints, ints
from instances.stopping import check_stop

SOURCE, SINK, FIRST_JOB = 0, 1, 2
"""The nodes are the source, the sink, the jobs and then the slots."""


def preemptive_optimum(jobs: Jobs) -> Fraction:
    """All demands must be 1."""
    value = Fraction(max(longest_job(jobs), jpps_value(jobs, Jpps(len(jobs))) - 1))
    while len(crowd := crowded_jobs(jobs, value)):
        check_stop()
        value = least_value_for(jobs, crowd, math.floor(value))
    return value


def crowded_jobs(jobs: Jobs, value: Fraction) -> Ints:
    """A set of jobs that most lacks room within this value. It is empty if all fit."""
    scale, machines = value.denominator, min(jobs.capacity, len(jobs))
    exact = np.int64 if value.numerator * machines < INFINITY // len(jobs) else object
    begin, end = jobs.head.astype(exact) * scale, value.numerator - jobs.tail.astype(exact) * scale
    times = np.unique(np.concatenate([begin, end]))
    length, duration = np.diff(times), jobs.duration.astype(exact) * scale
    job, slot = slice(FIRST_JOB, FIRST_JOB + len(jobs)), slice(FIRST_JOB + len(jobs), None)
    room = np.zeros((FIRST_JOB + len(jobs) + len(length),) * 2, exact)
    room[SOURCE, job], room[slot, SINK] = duration, length * machines
    np.copyto(room[job, slot], length, where=(begin[:, None] <= times[:-1]) & (times[1:] <= end[:, None]))
    reached = source_side(room)
    return np.flatnonzero(reached[job] & room[SOURCE].any())


def least_value_for(jobs: Jobs, crowd: Ints, too_low: int) -> Fraction:
    """The value at which these jobs have just enough room. Room is linear between whole values."""
    work = int(jobs.duration[crowd].sum())
    values = range(too_low, too_low + work + 1)
    enough = values[bisect.bisect_left(values, work, key=lambda value: room_for(jobs, crowd, value))]
    less, more = room_for(jobs, crowd, enough - 1), room_for(jobs, crowd, enough)
    return enough - Fraction(more - work, more - less)


def room_for(jobs: Jobs, crowd: Ints, value: int) -> int:
    """The machine time that these jobs can use within their windows, each on one machine at a time."""
    times = np.concatenate([jobs.head[crowd], value - jobs.tail[crowd]])
    order = times.argsort(kind="stable")
    open_windows = np.where(order < len(crowd), 1, -1).cumsum()[:-1]
    return int((np.minimum(open_windows, jobs.capacity) * np.diff(times[order])).sum())


def source_side(room: NDArray[Any]) -> NDArray[np.bool_]:
    """Flags the source's side of a minimum cut. It uses up `room`, the capacity from each node to each
    other. Capacities beyond 64 bits, as Python integers, go through the same code uncompiled."""
    label, count, cursor, path = ints(4, len(room) + 1)
    saturate = getattr(find_gap, "py_func", find_gap) if room.dtype == object else find_gap
    return label[:-1] >= saturate(room, label, count, cursor, path)


@jit
def find_gap(room: Grid, label: Ints, count: Ints, cursor: Ints, path: Ints) -> int:
    """A label never exceeds the distance to the sink, and flow goes one label down at a time. When the last
    node leaves some label, no flow can pass it. Return that label."""
    label[: len(room)], label[SINK], count[1], depth = 1, 0, len(room) - 1, 0
    while True:
        node = path[depth]
        if node == SINK:
            amount = room[SOURCE, path[1]]
            for step in range(depth):
                amount = min(amount, room[path[step], path[step + 1]])
            for step in range(depth):
                room[path[step], path[step + 1]] -= amount
                room[path[step + 1], path[step]] += amount
            depth = 0
        elif cursor[node] == len(room):
            count[label[node]] -= 1
            cursor[node], label[node], depth = 0, label[node] + 1, max(0, depth - 1)
            count[label[node]] += 1
            if count[label[node] - 1] == 0:
                return label[node]
        elif label[cursor[node]] == label[node] - 1 and room[node, cursor[node]] > 0:
            path[depth + 1], depth = cursor[node], depth + 1
        else:
            cursor[node] += 1
