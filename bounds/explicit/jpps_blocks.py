"""Jackson's pseudo-preemptive schedule (JPPS) block by block, in exact fractions. O(n² + nm²).

A job's *level* is its complete tail: its tail plus what is left of its duration. The highest levels run
first. A job that has done all that its head allows is *partially available*, and runs at a rate of at most
1. Any other is *totally available*, and may catch up at any rate. At rate α a job takes α × its demand.

Carlier and Pinson (2004), sections 2.3 and 3.3, section 3.4 for components, and section 5 for demands.
"""

import bisect
import itertools
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import attrs
import numpy as np

from bounds.explicit.jps_pieces import Component, stretch_begins
from instances.compiled.job_arrays import Jobs
from instances.compiled.vector import Ints
from instances.stopping import check_stop

FULL_RATE = Fraction(1)


@attrs.frozen
class Block:
    """A longest time in which the same jobs run at the same rates."""

    begin: Fraction
    end: Fraction
    partial: tuple[int, ...]
    """The partially available jobs, most urgent first. They run at rate 1."""
    total: tuple[int, ...]
    """The totally available jobs. They share one level, and all the capacity that the others leave."""
    rate: Fraction
    """The rate of the totally available jobs; 0 if there are none."""
    is_full: bool
    makespans: tuple[Fraction, Fraction]
    """The instantaneous makespan, time + highest level, at the begin and the end. It is linear between."""
    floor: Fraction
    """The lowest level that runs, at the end."""


@attrs.frozen
class JppsSchedule:
    blocks: list[Block]
    value: Fraction


class Group(NamedTuple):
    """Released, unfinished jobs of one level."""

    level: Fraction
    jobs: list[int]


class Flow(NamedTuple):
    """A group that runs."""

    level: Fraction
    jobs: list[int]
    rate: Fraction
    is_total: bool

    def level_after(self, span: Fraction) -> Fraction:
        return self.level - self.rate * span


def explicit_jpps(jobs: Jobs) -> JppsSchedule:
    """There must be at least one job, and each must have a demand."""
    simulation = Simulation(jobs)
    blocks: list[Block] = []
    while simulation.unreleased or simulation.waiting:
        check_stop()
        block = simulation.next_block()
        blocks.append(joined(blocks.pop(), block) if blocks and continues(blocks[-1], block) else block)
    return JppsSchedule(blocks, max(block.makespans[1] for block in blocks))


def continues(first: Block, second: Block) -> bool:
    """Whether the event between them, such as the release of a job that must wait, changed nothing."""
    return (first.partial, first.total, first.rate) == (second.partial, second.total, second.rate)


def joined(first: Block, second: Block) -> Block:
    return attrs.evolve(second, begin=first.begin, makespans=(first.makespans[0], second.makespans[1]))


class Simulation:
    """JPPS from one decision time to the next, at a cost proportional to the number of jobs that run."""

    def __init__(self, jobs: Jobs) -> None:
        self.head, self.tail, self.demand = jobs.head.tolist(), jobs.tail.tolist(), jobs.demand.tolist()
        self.length = (jobs.head + jobs.duration + jobs.tail).tolist()
        """A job is partially available while time + level equals its length."""
        self.capacity = jobs.capacity
        self.time = Fraction(0)
        self.unreleased = jobs.by_head[::-1].tolist()
        self.waiting: list[Group] = []
        """By increasing level."""

    def next_block(self) -> Block:
        self.release()
        flows, room = self.share_capacity()
        begin, span = self.time, min(self.times_to_events(flows))
        self.run(flows, span)
        top, last = flows[0], flows[-1]
        return Block(
            begin=begin,
            end=self.time,
            partial=tuple(job for flow in flows if not flow.is_total for job in flow.jobs),
            total=tuple(last.jobs) if last.is_total else (),
            rate=last.rate if last.is_total else Fraction(0),
            is_full=not room,
            makespans=(begin + top.level, self.time + top.level_after(span)),
            floor=last.level_after(span),
        )

    def release(self) -> None:
        if not self.waiting:
            self.time = Fraction(self.head[self.unreleased[-1]])
        while self.unreleased and self.head[self.unreleased[-1]] == self.time:
            job = self.unreleased.pop()
            self.wait(self.length[job] - self.time, [job])

    def wait(self, level: Fraction, jobs: list[int]) -> None:
        """Join the group of this level, or begin one."""
        place = len(self.waiting)
        if place and level <= self.waiting[-1].level:
            place = bisect.bisect_left(self.waiting, level, key=lambda group: group.level)
        if place < len(self.waiting) and self.waiting[place].level == level:
            self.waiting[place].jobs.extend(jobs)
        else:
            self.waiting.insert(place, Group(level, jobs))

    def share_capacity(self) -> tuple[list[Flow], int]:
        """The groups that run, from the top, and the capacity left idle. Proposition 1."""
        flows, room = [], self.capacity
        while room and self.waiting:
            level, jobs = self.waiting.pop()
            jobs.sort()
            partial = self.partially_available(level, jobs) if self.demand_of(jobs) <= room else []
            if partial:
                flows.append(Flow(level, partial, FULL_RATE, is_total=False))
                room -= self.demand_of(partial)
            if total := list(itertools.filterfalse(set(partial).__contains__, jobs)):
                flows.append(Flow(level, total, Fraction(room, self.demand_of(total)), is_total=True))
                room = 0
        return flows, room

    def partially_available(self, level: Fraction, jobs: list[int]) -> list[int]:
        reach = self.time + level
        return [job for job in jobs if reach == self.length[job]]

    def demand_of(self, jobs: list[int]) -> int:
        return sum(map(self.demand.__getitem__, jobs))

    def times_to_events(self, flows: list[Flow]) -> Iterator[Fraction]:
        """How long until each event that could end the block. Proposition 2."""
        last = flows[-1]
        if self.unreleased:  # A job is released.
            yield self.head[self.unreleased[-1]] - self.time
        for flow in flows:  # A job is complete.
            yield (flow.level - max(map(self.tail.__getitem__, flow.jobs))) / flow.rate
        if self.waiting:  # A waiting group joins in.
            yield (last.level - self.waiting[-1].level) / last.rate
        if last.rate > 1:  # A totally available job has caught up.
            yield (self.time + last.level - max(map(self.length.__getitem__, last.jobs))) / (last.rate - 1)
        if last.rate < 1 and len(flows) > 1:  # Partially available jobs come down to the shared level.
            yield (flows[-2].level - last.level) / (1 - last.rate)

    def run(self, flows: list[Flow], span: Fraction) -> None:
        self.time += span
        for flow in reversed(flows):
            level, jobs = flow.level_after(span), flow.jobs
            if level == (tail := max(map(self.tail.__getitem__, jobs))):
                jobs = [job for job in jobs if self.tail[job] < tail]
            if jobs:
                self.wait(level, jobs.copy())


def jpps_components(jobs: Jobs, schedule: JppsSchedule) -> Iterator[Component[Fraction]]:
    """One for each job that ends totally available. Their spans are disjoint, or one contains the other."""
    full, tail = [block for block in schedule.blocks if block.is_full], jobs.tail.tolist()
    begins = stretch_begins((block.begin, block.end, block.floor) for block in full)
    for block, begin in zip(full, begins, strict=True):
        if block.floor.denominator == 1:  # Otherwise it is no job's tail.
            level = block.floor.numerator
            for job in (job for job in block.total if tail[job] == level):
                yield Component(job, running_above(jobs, level, begin, block.end), begin, block.end)


def running_above(jobs: Jobs, level: int, begin: Fraction, end: Fraction) -> Ints:
    """The jobs that release work above the level in this time. Nothing lower runs then, so they all do."""
    above = np.minimum(jobs.duration, jobs.duration + jobs.tail - level)
    overlaps = (jobs.head < math.ceil(end)) & (jobs.head + above > math.floor(begin))
    return np.flatnonzero(overlaps & (above > 0))
