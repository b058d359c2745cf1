"""The order of the operations on each machine and in each job, with the heads and tails that follow.

Everything has a side: 0 for time running forward, 1 for the mirror. A move earlier is a move later in the
mirror, so it is written once. Machines and jobs are both *chains*, so a move within an open shop's job is a
move on a machine with the two swapped. Operation n, with head 0, stands before and after every chain.
"""

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE, order_of, sort_by
from instances.compiled.shop import SetupTable, Shop, first_setup_time, mode_in, setup_time
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints


class Chains(Struct):
    owner: Ints
    """Each operation's machine or job. NONE if the operation takes no time, or if the chains are fixed."""
    before: Grid
    lead: Grid
    """The duration of the operation before each, and the set-up or the wait between the two."""
    setups: SetupTable
    last: Ints
    """For each owner, its last operation while chains are built, and later any one of them."""

    def __init__(self, size: int, owners: int, setups: SetupTable) -> None:
        self.owner = np.full(size + 1, NONE)
        self.before = np.full((2, size + 1), size)
        self.lead = ints(2, size + 1)
        self.setups, self.last = setups, ints(owners)


class Orders(Struct):
    shop: Shop
    machines: Chains
    jobs: Chains
    mode: Ints
    duration: Ints
    least_head: Grid
    head: Grid
    value: int
    ends: Ints
    """The operations with which a longest path may end. The next in its job outlasts any other."""
    order: Ints
    """Each operation comes after those before it in its job and on its machine."""
    position: Ints
    dragged: Ints
    is_dragged: Ints

    def __init__(self, shop: Shop, schedule: Ints) -> None:
        size = len(shop.duration)
        self.shop, self.machines = shop, Chains(size, shop.modes.machines, shop.setups)
        self.jobs = Chains(size, int(shop.open_job.max()) + 1, SetupTable.none(0, 0))
        self.jobs.before[:, :size] = np.where(shop.in_job == NONE, size, shop.in_job)
        self.order = shop.order[order_of(schedule[shop.order])]
        self.mode, self.duration, self.position, self.dragged, self.is_dragged = ints(5, size + 1)
        self.least_head, self.head = shop.head.copy(), ints(2, size + 1)
        following, tail = shop.in_job[1], shop.head[1]
        is_outlasted = (following != NONE) & (tail <= (shop.wait + shop.duration + tail)[following])
        self.ends = np.flatnonzero(~is_outlasted | (shop.deadline < INFINITY))


@jit
def adopt(orders: Orders, schedule: Ints) -> None:
    """Take the machines and orders of a schedule. Any key that never falls along a job serves as starts."""
    shop, end = orders.shop, len(orders.order)
    for operation in range(end):
        take_mode(orders, operation, mode_in(shop.modes, schedule, operation))
    sort_by(orders.order, schedule)
    for position, operation in enumerate(orders.order):
        orders.position[operation] = position
    for chains in (orders.machines, orders.jobs):
        chains.last[:] = end
        for operation in orders.order if len(chains.last) else orders.order[:0]:
            owner = chains.owner[operation]
            link(orders, chains, 0, end if owner == NONE else chains.last[owner], operation)
            link(orders, chains, 0, operation, end)
            if owner != NONE:
                chains.last[owner] = operation
    update(orders, 0, end - 1)


@jit
def take_mode(orders: Orders, operation: int, mode: int) -> None:
    """The operation must then be linked on its machine."""
    shop, jobs, duration = orders.shop, orders.jobs, orders.shop.modes.duration[mode]
    orders.mode[operation], orders.duration[operation] = mode, duration
    orders.machines.owner[operation] = shop.modes.machine[mode] if duration else NONE
    jobs.owner[operation] = shop.open_job[operation] if duration else NONE
    before, after, end = jobs.before[0, operation], jobs.before[1, operation], len(orders.order)
    jobs.lead[1, before] = duration + shop.wait[operation]
    jobs.lead[0, after] = duration + (0 if after == end else shop.wait[after])


@jit
def gap(chains: Chains, owner: int, side: int, first: int, second: int) -> int:
    """The set-up between two operations, if they were neighbours."""
    if not chains.setups.exist:
        return 0
    if side:
        first, second = second, first
    if second == len(chains.owner) - 1 or owner == NONE:
        return 0
    if first == len(chains.owner) - 1:
        return first_setup_time(chains.setups, owner, second)
    return setup_time(chains.setups, owner, first, second)


@jit
def link(orders: Orders, chains: Chains, side: int, first: int, second: int) -> None:
    setup = gap(chains, max(chains.owner[first], chains.owner[second]), side, first, second)
    chains.before[side, second], chains.lead[side, second] = first, orders.duration[first] + setup
    chains.before[1 - side, first], chains.lead[1 - side, first] = second, orders.duration[second] + setup


@jit
def reached(orders: Orders, chains: Chains, side: int, operation: int) -> int:
    """The head that the operation before it in a chain gives an operation."""
    return orders.head[side, chains.before[side, operation]] + chains.lead[side, operation]


@jit
def ready(orders: Orders, chains: Chains, side: int, operation: int) -> int:
    """The head that an operation would have if it were in these chains alone."""
    return max(orders.least_head[side, operation], reached(orders, chains, side, operation))


@jit
def end_of(orders: Orders, side: int, operation: int) -> int:
    return orders.head[side, operation] + orders.duration[operation]


@jit
def update(orders: Orders, first: int, last: int) -> None:
    """Work out heads and tails again, after a change between two positions."""
    head, tail, machines, jobs, value = orders.head[0], orders.head[1], orders.machines, orders.jobs, 0
    for operation in orders.order[first:]:
        head[operation] = max(ready(orders, jobs, 0, operation), reached(orders, machines, 0, operation))
    for position in range(last, -1, -1):
        operation = orders.order[position]
        tail[operation] = max(ready(orders, jobs, 1, operation), reached(orders, machines, 1, operation))
    for operation in orders.ends:
        value = max(value, end_of(orders, 0, operation) + orders.least_head[1, operation])
    orders.value = value


@jit
def can_follow(orders: Orders, across: Chains, side: int, operation: int, past: int) -> bool:
    """Whether putting an operation just after another surely makes no cycle through the chains `across`."""
    following = across.before[1 - side, operation]
    if following == len(orders.order):
        return True
    is_too_short = orders.head[1 - side, following] < end_of(orders, 1 - side, past)
    return following != past and (is_too_short or end_of(orders, side, following) > orders.head[side, past])


@jit
def move(orders: Orders, chains: Chains, side: int, operation: int, past: int) -> None:
    """Move an operation just after a later one of its chain."""
    link(orders, chains, side, chains.before[side, operation], chains.before[1 - side, operation])
    link(orders, chains, side, operation, chains.before[1 - side, past])
    link(orders, chains, side, past, operation)
    first, last = orders.position[operation], orders.position[past]
    drag(orders, side, operation, past)
    update(orders, min(first, last), max(first, last))


@jit
def reassign(orders: Orders, operation: int, mode: int, before: int, after: int) -> None:
    """Move an operation between two neighbours on another machine."""
    first, last = relink(orders, operation, mode, before, after)
    update(orders, first, last)


@jit
def relink(orders: Orders, operation: int, mode: int, before: int, after: int) -> tuple[int, int]:
    """The same on any machine, with no new heads. Return the first and last positions that have changed."""
    machines, end, position = orders.machines, len(orders.order), orders.position
    left, right = machines.before[0, operation], machines.before[1, operation]
    machines.last[machines.owner[operation]] = right if left == end else left
    link(orders, machines, 0, left, right)
    take_mode(orders, operation, mode)
    machines.last[machines.owner[operation]] = operation
    link(orders, machines, 0, before, operation)
    link(orders, machines, 0, operation, after)
    first = last = position[operation]
    if before != end and position[before] > last:
        last = position[before]
        drag(orders, 0, operation, before)
    elif after != end and position[after] < first:
        first = position[after]
        drag(orders, 1, operation, after)
    return first, last


@jit
def drag(orders: Orders, side: int, operation: int, past: int) -> None:
    """In the common order, take an operation past another, with whatever between them depends on it."""
    on_machine, in_job, is_dragged = orders.machines.before[side], orders.jobs.before[side], orders.is_dragged
    free, last, step, count = orders.position[operation], orders.position[past], 1 - 2 * side, 0
    for position in range(free, last + step, step):
        other = orders.order[position]
        if other == operation or is_dragged[in_job[other]] | is_dragged[on_machine[other]]:
            orders.dragged[count], is_dragged[other], count = other, 1, count + 1
        else:
            orders.order[free], orders.position[other], free = other, free, free + step
    for other in orders.dragged[:count]:
        orders.order[free], orders.position[other], free = other, free, free + step
        is_dragged[other] = 0


@jit
def write_schedule(orders: Orders, schedule: Ints) -> int:
    """Return its value by the shop's own tails, whatever `least_head` has been raised to."""
    size, value = len(orders.order), 0
    for operation in range(len(schedule) - size):
        schedule[size + operation] = orders.mode[operation]
    for operation in range(size):
        schedule[operation] = orders.head[0, operation]
        value = max(value, end_of(orders, 0, operation) + orders.shop.head[1, operation])
    return value
