"""The moves of the annealing of a shop's orders. Each makes the steps of a trial, and is False if it
fails."""

from heuristics.local.disjunctive_graph import end_of, reached, ready
from heuristics.local.priced_orders import MOST_STEPS, PricedOrders, relocate
from instances.compiled.chance import Chance, below, fraction, mostly_few
from instances.compiled.jit import jit

MOST_PASSED = 12
"""The neighbours that one operation passes."""
FURTHEST = 8
"""The mean durations by which a job is shifted. Longer shifts cost more, and are nearly always refused."""


@jit
def pass_neighbours(priced: PricedOrders, chance: Chance, operation: int) -> bool:
    """Take an operation before the one before it, or further; or that one behind it, or further."""
    orders, end, side = priced.orders, len(priced.end), below(chance, 2)
    beyond, moved, past = orders.machines.before[side], operation, orders.machines.before[0, operation]
    if side:
        moved, past = past, moved
    if below(chance, 2):
        for _ in range(int(mostly_few(chance, MOST_PASSED))):
            past = past if beyond[past] == end else beyond[past]
    if side:
        return relocate(priced, moved, orders.mode[moved], past, beyond[past])
    return relocate(priced, moved, orders.mode[moved], beyond[past], past)


@jit
def change_machine(priced: PricedOrders, chance: Chance, operation: int) -> bool:
    orders, modes = priced.orders, priced.orders.shop.modes
    mode = modes.first[operation] + below(chance, modes.first[operation + 1] - modes.first[operation] - 1)
    mode += mode >= orders.mode[operation]
    if not (modes.duration[mode] and orders.duration[operation]):
        return False
    soonest = ready(orders, orders.jobs, 0, operation)
    time = soonest + int(fraction(chance) * (end_of(orders, 0, operation) - soonest))
    return put_at(priced, operation, mode, time)


@jit
def put_at(priced: PricedOrders, operation: int, mode: int, time: int) -> bool:
    """Put an operation behind the others on the machine of a mode that are half done by this time."""
    orders, end = priced.orders, len(priced.end)
    previous, following, head = orders.machines.before[0], orders.machines.before[1], orders.head[0]
    before, after = previous[operation], following[operation]
    if mode != orders.mode[operation]:
        before, after = neighbours_on(priced, orders.shop.modes.machine[mode], orders.position[operation])
    while before != end and head[before] + orders.duration[before] // 2 > time:
        before, after, priced.work = previous[before], before, priced.work + 5
    while after != end and head[after] + orders.duration[after] // 2 < time:
        before, after, priced.work = after, following[after], priced.work + 5
    if mode == orders.mode[operation] and before == previous[operation]:
        return True
    return relocate(priced, operation, mode, before, after)


@jit
def neighbours_on(priced: PricedOrders, machine: int, position: int) -> tuple[int, int]:
    """Two neighbours on a machine, of which one is near this position."""
    orders, machines, end = priced.orders, priced.orders.machines, len(priced.end)
    for distance in range(end):
        priced.work += 4
        for other in (
            orders.order[max(0, position - distance)],
            orders.order[min(end - 1, position + distance)],
        ):
            if machines.owner[other] == machine:
                return other, machines.before[1, other]
    return end, end


@jit
def shift_job(priced: PricedOrders, chance: Chance, operation: int) -> bool:
    """Bring an operation's job forward, or put off that of the operation before it: all of it, or its
    rest."""
    in_job, end = priced.orders.jobs.before[0], len(priced.end)
    other = priced.orders.machines.before[0, operation]
    distance = int(priced.tariff.typical * mostly_few(chance, FURTHEST))
    yields = other != end and below(chance, 2) == 1
    first = other if yields else operation
    for _ in range(MOST_STEPS // 2 * below(chance, 2)):
        if in_job[first] == end:
            break
        first = in_job[first]
    return put_off(priced, first, distance) if yields else bring_forward(priced, first, distance)


@jit
def bring_forward(priced: PricedOrders, operation: int, distance: int) -> bool:
    """With the rest of its job, as far as that job allows."""
    orders, end = priced.orders, len(priced.end)
    time = ready(orders, orders.jobs, 0, operation)
    while operation != end and priced.step_count < MOST_STEPS:
        time = max(time, orders.least_head[0, operation], orders.head[0, operation] - distance)
        if orders.duration[operation]:
            if not put_at(priced, operation, orders.mode[operation], time):
                return False
            time = max(time, reached(orders, orders.machines, 0, operation))
        operation = orders.jobs.before[1, operation]
        time += orders.jobs.lead[0, operation]
    return True


@jit
def put_off(priced: PricedOrders, first: int, distance: int) -> bool:
    """With the rest of its job."""
    orders, end, operation = priced.orders, len(priced.end), first
    for _ in range(MOST_STEPS - 1):
        if orders.jobs.before[1, operation] == end:
            break
        operation = orders.jobs.before[1, operation]
    while operation != orders.jobs.before[0, first]:
        if orders.duration[operation] and not put_at(
            priced, operation, orders.mode[operation], end_of(orders, 0, operation) + distance
        ):
            return False
        operation = orders.jobs.before[0, operation]
    return True


@jit
def change_wait(priced: PricedOrders, chance: Chance, operation: int) -> bool:
    """Let an operation that may be early wait until it is just in time, or not at all, or start a little
    sooner or later than it does."""
    orders, kind = priced.orders, below(chance, 4)
    start = kind * (priced.tariff.ideal_end[operation] - orders.duration[operation])
    if kind > 1:
        start = orders.head[0, operation] + (2 * kind - 5) * int(
            mostly_few(chance, int(2 * priced.tariff.typical) + 1)
        )
    orders.least_head[0, operation] = max(orders.shop.head[0, operation], start)
    machines = orders.machines
    if not orders.duration[operation]:
        return False
    if kind == 1 and not put_at(
        priced, operation, orders.mode[operation], start + orders.duration[operation] // 2
    ):
        return False
    return relocate(
        priced,
        operation,
        orders.mode[operation],
        machines.before[0, operation],
        machines.before[1, operation],
    )
