"""Shops of equal durations in which jobs alternate between the machines. O(n log n).

Longest remaining time first is by Hefetz and Adiri (1982), and algorithm IT by Hermès et al., section 4.
Neither is taken on trust: `least_makespan` and `must_idle` give the proofs.
"""

import numpy as np

from heuristics.two_machines.visits import MACHINES, Routes
from instances.compiled.heap import Heap, pop, push
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints


class Dispatch(Struct):
    machine: Ints
    remaining: Ints
    """For each operation, how many its job has from it on."""
    first: Ints
    slot: Ints
    ready_on_0: Heap
    ready_on_1: Heap

    def __init__(self, routes: Routes) -> None:
        self.machine, self.first, self.slot = routes.machine, routes.first, ints(len(routes))
        self.remaining = routes.length[routes.job] - routes.step
        self.ready_on_0, self.ready_on_1 = Heap(len(routes.first)), Heap(len(routes.first))


def has_unit_times(routes: Routes) -> bool:
    return not np.ptp(routes.duration) and len(routes.arrivals) == len(routes) - len(routes.first)


def longest_remaining_first(routes: Routes, late_machine: int = NONE) -> Ints:
    """In each slot, a machine takes the ready job with the most work left. `late_machine` skips the first."""
    dispatch = Dispatch(routes)
    fill_slots(dispatch, late_machine)
    return dispatch.slot * routes.duration


def algorithm_it(routes: Routes, plain: Ints) -> Ints:
    """The least makespan and then the least idle time, given the schedule of `longest_remaining_first`.

    A machine only ever waits for the longest job. It may wait once less if it begins with that job.
    """
    if not idle_time(routes, plain):
        return plain
    held_back = longest_remaining_first(routes, 1 - int(routes.machine[routes.first[routes.length.argmax()]]))
    return min(plain, held_back, key=lambda start: (routes.makespan(start), idle_time(routes, start)))


def idle_time(routes: Routes, start: Ints) -> int:
    """How long the machines wait, each between its first operation and its last."""
    starts = (start[routes.machine == machine] for machine in MACHINES)
    return sum(int(np.ptp(own) - (len(own) - 1) * routes.duration[0]) for own in starts if len(own))


def least_makespan(routes: Routes) -> int:
    """No schedule beats the longest job or a machine's load, plus one slot where no job begins on it."""
    load, beginners = (np.bincount(on, minlength=2) for on in (routes.machine, routes.machine[routes.first]))
    return int(max(routes.length.max(), (load + (beginners == 0)).max()) * routes.duration[0])


def must_idle(routes: Routes) -> bool:
    """Whether the gaps of the longest job prove that some machine waits in every schedule.

    Between two of its visits a machine needs another job's operation. If its second machine has none to
    spare, that machine begins with the longest job, and meanwhile only a job that begins on the first
    machine can keep that one busy.
    """
    longest, length = routes.length.argmax(), routes.length.max()
    home = routes.machine[routes.first[longest]]
    visits = np.array([(length + 1) // 2, length // 2])
    spare = np.bincount(routes.machine, minlength=2)[[home, 1 - home]] - (2 * visits - 1)
    begins_alone = np.count_nonzero(routes.machine[routes.first] == home) == 1
    return bool(spare.min() < 0 or (length > 2 and spare[1] == 0 and begins_alone))


@jit
def fill_slots(dispatch: Dispatch, late_machine: int) -> None:
    for operation in dispatch.first:
        make_ready(dispatch, operation)
    slot = 0
    while dispatch.ready_on_0.size or dispatch.ready_on_1.size:
        on_0 = NONE if slot == 0 and late_machine == 0 else take(dispatch, dispatch.ready_on_0, slot)
        on_1 = NONE if slot == 0 and late_machine == 1 else take(dispatch, dispatch.ready_on_1, slot)
        for operation in (on_0, on_1):
            if operation != NONE and dispatch.remaining[operation] > 1:
                make_ready(dispatch, operation + 1)
        slot += 1


@jit
def make_ready(dispatch: Dispatch, operation: int) -> None:
    if dispatch.machine[operation] == 0:
        push(dispatch.ready_on_0, dispatch.remaining[operation], operation)
    else:
        push(dispatch.ready_on_1, dispatch.remaining[operation], operation)


@jit
def take(dispatch: Dispatch, ready: Heap, slot: int) -> int:
    if ready.size == 0:
        return NONE
    operation = pop(ready)
    dispatch.slot[operation] = slot
    return operation
