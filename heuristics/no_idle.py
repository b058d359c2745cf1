"""From a schedule to one in which no machine idles, with the same order on each machine.

Each machine's work becomes one block, which starts as soon as the arcs into it allow. In a flow shop one
sweep over the machines settles them, whatever the orders. Where routes cross, blocks may push each other on
for ever.
"""

import numpy as np

from heuristics.lanes import Lanes
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.network import Adjacency, Network, linked
from instances.compiled.shop import ModeTable
from instances.compiled.structs import Struct
from instances.compiled.timeline import LATER, LENGTH, Timeline, arcs_from
from instances.compiled.vector import Ints, ints

SWEEPS = 10
"""Blocks that still move after so many are given up."""


class Blocks(Struct):
    timeline: Timeline
    horizon: int
    tasks: Adjacency
    """Of each machine."""
    order: Ints
    """The machines by the mean head of their tasks, which in a flow shop is the order of the route."""
    head: Ints
    rest: Ints
    """For each task, the time from its start to the end of its block."""

    def __init__(self, timeline: Timeline, machine: Ints, horizon: int) -> None:
        """`machine` is each task's. With none, no gaps are closed."""
        self.timeline, self.horizon, users = timeline, horizon, np.bincount(machine)
        self.tasks = Adjacency(len(users), machine, np.arange(len(machine)))
        self.order = np.argsort(np.bincount(machine, timeline.head[: len(machine)]) / np.maximum(1, users))
        self.head, self.rest = ints(2, len(machine))


def can_close_gaps(network: Network, modes: ModeTable) -> bool:
    """Blocks know nothing of pools, and each task must have its one mode on a machine."""
    return not (len(network.capacity) or modes.has_choice or (modes.machine == NONE).any())


@jit
def close_gaps(blocks: Blocks, lanes: Lanes, not_before: Ints) -> bool:
    """Move the tasks on these machines. False, with none moved, if the blocks don't settle. O(arcs)."""
    duration = blocks.timeline.duration
    if not len(blocks.head):
        return False
    for last in lanes.last:
        task, rest = last, 0
        while task != NONE:
            rest += duration[task]
            blocks.rest[task], task = rest, lanes.before[task]
    for task, head in enumerate(blocks.timeline.head):
        blocks.head[task] = max(head, not_before[task])
    for _ in range(SWEEPS):
        is_settled = True
        for machine in blocks.order:
            tasks, end = linked(blocks.tasks, machine), 0
            for task in tasks:
                end = max(end, blocks.head[task] + blocks.rest[task] if duration[task] else 0)
            if end > blocks.horizon:
                return False
            is_settled &= end_at(blocks, tasks, end)
            lanes.work += 15 * len(tasks)
        if is_settled:
            for task, start in enumerate(blocks.head):
                lanes.start[task], lanes.end[task] = start, start + duration[task]
            return True
    return False


@jit
def end_at(blocks: Blocks, tasks: Ints, end: int) -> bool:
    """Place a block. False if that raises any head. A task of no duration is no part of its block."""
    timeline, head, is_settled = blocks.timeline, blocks.head, True
    for task in tasks:
        if timeline.duration[task]:
            head[task] = max(head[task], end - blocks.rest[task])
        for arc in arcs_from(timeline, task):
            later, time = timeline.arcs[arc, LATER], head[task] + timeline.arcs[arc, LENGTH]
            if time > head[later]:
                head[later], is_settled = time, False
    return is_settled
