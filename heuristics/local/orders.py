"""An order on each machine of a shop, with the heads and tails that follow from it.

Everything has a side: 0 for time running forward, 1 for the mirror. A move earlier is a move later in the
mirror, so it is written once.
"""

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.jobs import NONE, order_of, sort_by
from instances.compiled.shop import Shop
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints


class Orders(Struct):
    shop: Shop
    on_machine: Grid
    """The operation before each on its machine, or NONE."""
    head: Grid
    value: int
    order: Ints
    """Each operation comes after those before it in its job and on its machine."""
    position: Ints
    last: Ints
    dragged: Ints
    is_dragged: Ints

    def __init__(self, shop: Shop, start: Ints) -> None:
        size = len(start)
        self.shop, self.on_machine, self.head = shop, np.full((2, size), NONE), ints(2, size)
        self.order = shop.order[order_of(start[shop.order])]
        self.position, self.dragged, self.is_dragged = ints(3, size)
        self.last = ints(shop.machines)


@jit
def adopt(orders: Orders, start: Ints) -> None:
    """Take the orders of a schedule, or of any key that never falls along a job."""
    orders.last[:] = NONE
    sort_by(orders.order, start)
    for position, operation in enumerate(orders.order):
        orders.position[operation], machine = position, orders.shop.machine[operation]
        if machine != NONE:
            link(orders, 0, orders.last[machine], operation)
            link(orders, 0, operation, NONE)
            orders.last[machine] = operation
    update(orders, 0, len(start) - 1)


@jit
def link(orders: Orders, side: int, first: int, second: int) -> None:
    if first != NONE:
        orders.on_machine[1 - side, first] = second
    if second != NONE:
        orders.on_machine[side, second] = first


@jit
def end_of(orders: Orders, side: int, operation: int) -> int:
    return 0 if operation == NONE else orders.head[side, operation] + orders.shop.duration[operation]


@jit
def ready(orders: Orders, side: int, operation: int) -> int:
    """The head that an operation would have with its machine to itself."""
    return max(orders.shop.head[side, operation], end_of(orders, side, orders.shop.in_job[side, operation]))


@jit
def update(orders: Orders, first: int, last: int) -> None:
    """Work out heads and tails again, after a change between two positions."""
    head, tail, value = orders.head[0], orders.head[1], 0
    for operation in orders.order[first:]:
        head[operation] = max(ready(orders, 0, operation), end_of(orders, 0, orders.on_machine[0, operation]))
    for position in range(last, -1, -1):
        operation = orders.order[position]
        tail[operation] = max(ready(orders, 1, operation), end_of(orders, 1, orders.on_machine[1, operation]))
    for operation, duration in enumerate(orders.shop.duration):
        value = max(value, head[operation] + duration + tail[operation])
    orders.value = value


@jit
def can_move(orders: Orders, side: int, operation: int, past: int) -> bool:
    """Whether moving an operation just after a later one of its machine surely makes no cycle."""
    following = orders.shop.in_job[1 - side, operation]
    if following == NONE:
        return True
    is_too_short = orders.head[1 - side, following] < end_of(orders, 1 - side, past)
    return following != past and (is_too_short or end_of(orders, side, following) > orders.head[side, past])


@jit
def move(orders: Orders, side: int, operation: int, past: int) -> None:
    """Move an operation just after `past`. In the common order, it drags along whatever depends on it."""
    before, after, in_job = orders.on_machine[side], orders.on_machine[1 - side], orders.shop.in_job[side]
    link(orders, side, before[operation], after[operation])
    link(orders, side, operation, after[past])
    link(orders, side, past, operation)
    first, last, step = orders.position[operation], orders.position[past], 1 - 2 * side
    free, count = first, 0
    for position in range(first, last + step, step):
        other = orders.order[position]
        if other == operation or is_dragged(orders, in_job[other]) or is_dragged(orders, before[other]):
            orders.dragged[count], orders.is_dragged[other], count = other, 1, count + 1
        else:
            orders.order[free], orders.position[other], free = other, free, free + step
    for other in orders.dragged[:count]:
        orders.order[free], orders.position[other], free = other, free, free + step
        orders.is_dragged[other] = 0
    update(orders, min(first, last), max(first, last))


@jit
def is_dragged(orders: Orders, operation: int) -> bool:
    return operation != NONE and orders.is_dragged[operation] == 1
