"""A sequence of jobs for each of several identical machines, and how far each overshoots a target.

A job that would begin after its latest start is put back to it, and the jump counts as overshoot, like the
time warp of vehicle routing. Each sequence keeps the overshoot of every prefix and suffix, so the price of
a prefix, a few jobs and a suffix takes constant time.
"""

import numpy as np

from heuristics.jackson import start_in_order
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, Jobs, order_of
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints


class Sequences(Struct):
    """Each grid goes by machine, then position. A position cuts a sequence into a prefix and a suffix."""

    jobs: Jobs
    latest: Ints
    """Each job's latest start within the target."""
    machine: Ints
    length: Ints
    job: Grid
    prefix_end: Grid
    prefix_overshoot: Grid
    suffix_start: Grid
    suffix_overshoot: Grid
    overshoot: int

    def __init__(self, jobs: Jobs, key: Ints, machine: Ints) -> None:
        """Each machine runs its jobs in order of `key`."""
        self.jobs, self.latest, self.machine = jobs, ints(len(jobs)), machine
        self.length = np.bincount(machine, minlength=min(len(jobs), jobs.capacity))
        grids = ints(5, len(self.length), min(len(jobs), 2 * int(self.length.max()) + 8) + 1)
        self.job, self.prefix_end, self.prefix_overshoot, self.suffix_start, self.suffix_overshoot = grids
        by_key = order_of(key)
        self.job[np.arange(self.job.shape[1]) < self.length[:, None]] = by_key[order_of(machine[by_key])]


@jit
def sequence(sequences: Sequences, machine: int) -> Ints:
    return sequences.job[machine][: sequences.length[machine]]


@jit
def overshoot_of(sequences: Sequences, machine: int) -> int:
    return sequences.suffix_overshoot[machine, 0]


@jit
def set_target(sequences: Sequences, target: int) -> None:
    jobs = sequences.jobs
    for job in range(len(jobs.head)):
        sequences.latest[job] = target - jobs.tail[job] - jobs.duration[job]
    for machine, length in enumerate(sequences.length):
        refresh(sequences, machine, 0, length)


@jit
def refresh(sequences: Sequences, machine: int, first: int, last: int) -> None:
    """Price a sequence again after the jobs from position `first` up to `last` have changed."""
    head, duration, latest = sequences.jobs.head, sequences.jobs.duration, sequences.latest
    order, end = sequence(sequences, machine), sequences.prefix_end[machine]
    early = sequences.prefix_overshoot[machine]
    time, overshoot = end[first], early[first]
    for position in range(first, len(order)):
        job = order[position]
        time = max(time, head[job])
        overshoot += max(0, time - latest[job])
        time = min(time, latest[job]) + duration[job]
        end[position + 1], early[position + 1] = time, overshoot
    start, late = sequences.suffix_start[machine], sequences.suffix_overshoot[machine]
    sequences.overshoot += overshoot - late[0]
    start[len(order)], late[len(order)] = INFINITY, 0
    time, overshoot = start[last], late[last]
    for position in range(last - 1, -1, -1):
        job = order[position]
        time = min(time - duration[job], latest[job])
        overshoot += max(0, head[job] - time)
        time = max(time, head[job])
        start[position], late[position] = time, overshoot


@jit
def price(sequences: Sequences, machine: int, cut: int, middle: Ints, other: int, resume: int) -> int:
    """The overshoot of `machine` up to `cut`, then the jobs `middle`, then `other` from `resume` on."""
    jobs, latest = sequences.jobs, sequences.latest
    time, overshoot = sequences.prefix_end[machine, cut], sequences.prefix_overshoot[machine, cut]
    for job in middle:
        time = max(time, jobs.head[job])
        overshoot += max(0, time - latest[job])
        time = min(time, latest[job]) + jobs.duration[job]
    overshoot += max(0, time - sequences.suffix_start[other, resume])
    return overshoot + sequences.suffix_overshoot[other, resume]


@jit
def replace(sequences: Sequences, machine: int, cut: int, resume: int, middle: Ints) -> None:
    """Put `middle`, which must lie elsewhere, in place of the jobs from `cut` up to `resume`."""
    order, old = sequences.job[machine], sequences.length[machine]
    last = cut + len(middle)
    if last != resume:
        sequences.length[machine] += last - resume
        order[last : sequences.length[machine]] = order[resume:old]
    for position, job in enumerate(middle):
        order[cut + position], sequences.machine[job] = job, machine
    refresh(sequences, machine, cut, last if last == resume else sequences.length[machine])


@jit
def write_starts(sequences: Sequences, start: Ints) -> int:
    """The schedule with no jump back, and its value."""
    value = 0
    for machine in range(len(sequences.length)):
        value = max(value, start_in_order(sequences.jobs, sequence(sequences, machine), start))
    return value
