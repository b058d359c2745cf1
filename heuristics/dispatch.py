"""The J-heuristic on every machine of a shop at once: a free machine takes its most urgent ready operation.

O(n log n). Each machine's queue is a skew heap threaded through the operations.
"""

import numpy as np

from heuristics.skew_heaps import SkewHeaps, with_item, without_top
from instances.compiled.heap import Heap, pop, push
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.shop import Shop
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints


class Dispatch(Struct):
    machine: Ints
    """NONE for an operation of zero duration."""
    start: Ints
    events: Heap
    """Operation k becomes ready (item k), or machine k may take one (item n + k)."""
    free: Ints
    queue: Ints
    heaps: SkewHeaps

    def __init__(self, shop: Shop) -> None:
        """For a job shop with no choice, set-ups or waits."""
        size, machines = len(shop.duration), shop.modes.machines
        self.machine = np.where(shop.duration > 0, shop.modes.machine, NONE)
        self.start, self.events, self.free = ints(size), Heap(2 * size + machines), ints(machines)
        self.queue, self.heaps = np.full(machines, NONE), SkewHeaps(size)


@jit
def dispatch(shop: Shop, state: Dispatch) -> int:
    """Fill `state.start` and return its value. Events at one time go operations first."""
    size, events, value = len(shop.duration), state.events, 0
    for operation in range(size):
        if shop.in_job[0, operation] == NONE:
            push(events, -2 * shop.head[0, operation], operation)
    while events.size:
        time = -events.key[0] // 2
        operation = pop(events)
        if operation >= size:
            operation = take(shop, state, operation - size, time)
        elif state.machine[operation] != NONE:
            machine = state.machine[operation]
            if state.queue[machine] == NONE:
                push(events, -2 * max(time, state.free[machine]) - 1, size + machine)
            state.queue[machine] = with_item(state.heaps, shop.head[1], state.queue[machine], operation)
            continue
        state.start[operation], end = time, time + shop.duration[operation]
        value, following = max(value, end + shop.head[1, operation]), shop.in_job[1, operation]
        if following != NONE:
            push(events, -2 * max(end, shop.head[0, following]), following)
    return value


@jit
def take(shop: Shop, state: Dispatch, machine: int, time: int) -> int:
    operation = state.queue[machine]
    state.queue[machine] = without_top(state.heaps, shop.head[1], operation)
    state.free[machine] = time + shop.duration[operation]
    if state.queue[machine] != NONE:
        push(state.events, -2 * state.free[machine] - 1, len(shop.duration) + machine)
    return operation
