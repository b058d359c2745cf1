"""Simulated annealing of a shop's disjunctive graph under weighted sums (van Laarhoven, Aarts and Lenstra).

A walker goes back along the critical path of a job that costs something. Where it stands, a move takes an
operation past its neighbours or to another machine, or shifts the rest of its job in time. Deadlines and
ceilings may be passed at a penalty, which rises for as long as they are. Each cycle begins from the best
schedule, and is longer than the last.
"""

import math

import numpy as np

from heuristics.local.annealing import Annealing, heat_to, tolerance
from heuristics.local.disjunctive_graph import end_of, reached, ready, write_schedule
from heuristics.local.priced_orders import (
    MOST_STEPS,
    PricedOrders,
    excess,
    is_affordable,
    keep,
    relocate,
    rise,
    take_back,
    take_up,
)
from instances.compiled.chance import Chance, below, fraction, mostly_few
from instances.compiled.jit import jit
from instances.compiled.job_arrays import sort_by
from instances.compiled.ledger import Ledger, may_continue, offer
from instances.compiled.network import linked
from instances.compiled.shop import Shop
from instances.compiled.structs import Struct
from instances.compiled.tariff import Tariff
from instances.compiled.vector import Floats, Ints

(
    HOT,
    COLD,
    FIRST,
    GROWTH,
    WALK,
    STRAY,
    JOBS,
    MODES,
    FAR,
    SLOPE,
    PEN,
    JOBFAR,
    LOW,
    TRADE,
    RS,
    PMIN,
    MEND,
    BACK,
) = range(18)
P = np.array([4, 15, 2000, 1.25, 30, 0.15, 0.4, 0.3, 0.7, 8, 1.2, 20, 0.25, 0.3, 2, 2, 100, 1])


class OrderAnnealing(Struct):
    ledger: Ledger
    priced: PricedOrders
    annealing: Annealing
    chance: Chance
    schedule: Ints
    ends: Ints
    """The operations that are watched."""
    walker: int
    moves: int
    offered: int
    """The work spent on writing schedules."""
    shifting: int
    p: Floats
    ceiling: int

    def __init__(self, shop: Shop, tariff: Tariff, schedule: Ints, ceiling: int, seed: int) -> None:
        """The schedule to begin from may miss deadlines."""
        self.p = P
        tariff.far = tariff.typical * P[RS]
        self.ledger, self.priced, self.schedule = (
            Ledger(len(schedule)),
            PricedOrders(shop, tariff, schedule),
            schedule.copy(),
        )
        self.ceiling = ceiling
        take_up(self.priced, schedule)
        self.annealing = Annealing(P[HOT] * tariff.typical, 1.0, max(2, P[FIRST] / len(shop.duration)), seed)
        self.chance, self.ends = self.annealing.chance, np.flatnonzero(self.priced.is_watched)
        self.walker, self.priced.penalty, self.priced.slope = len(shop.duration), 2.0, P[SLOPE]
        self.annealing.temperature = 0.0


@jit
def anneal_orders(search: OrderAnnealing) -> None:
    ledger, priced = search.ledger, search.priced
    while may_continue(ledger):
        if not search.moves:
            next_round(search)
        search.moves -= 1
        try_move(search)
        if priced.total[0] < ledger.upper and 10 * search.offered <= ledger.work:
            offer_if_valid(search)
        ledger.work, priced.work = ledger.work + priced.work + 60, 0


@jit
def offer_if_valid(search: OrderAnnealing) -> None:
    if search.priced.total[0] < search.ledger.upper and not excess(search.priced):
        write_schedule(search.priced.orders, search.schedule)
        offer(search.ledger, search.schedule, search.priced.total[0])
        search.offered += 3 * len(search.schedule)
        search.priced.work += 3 * len(search.schedule)


@jit
def next_round(search: OrderAnnealing) -> None:
    """A round has a move for each operation. It begins with the common order sorted by heads."""
    annealing, priced, orders = search.annealing, search.priced, search.priced.orders
    annealing.temperature *= annealing.cooling
    if annealing.temperature <= annealing.cold:
        next_cycle(search)
    sort_by(orders.order, orders.head[0])
    for position, operation in enumerate(orders.order):
        orders.position[operation] = position
    priced.penalty = max(
        search.p[PMIN], min(1e6, priced.penalty * (search.p[PEN] if excess(priced) else 1 / search.p[PEN]))
    )
    search.moves, priced.work = len(orders.order), priced.work + 10 * len(orders.order)


@jit
def next_cycle(search: OrderAnnealing) -> None:
    """A cycle that is short for the size of the shop stays cold, as it could not undo what heat destroys."""
    annealing, size = search.annealing, len(search.priced.end)
    offer_if_valid(search)
    if search.ledger.upper < search.ceiling and fraction(search.chance) < search.p[BACK]:
        take_up(search.priced, search.ledger.start)
    heat = min(1.0, math.sqrt(5 * annealing.length / size)) * search.p[LOW] ** fraction(search.chance)
    annealing.length, annealing.cold = (
        annealing.length * search.p[GROWTH],
        heat * annealing.hot / search.p[COLD],
    )
    heat_to(annealing, search.p[COLD])


@jit
def try_move(search: OrderAnnealing) -> None:
    priced, chance, orders = search.priced, search.chance, search.priced.orders
    operation, is_held_up = walk(search)
    most, draw, first = rise(priced) + tolerance(search.annealing), fraction(chance), orders.shop.modes.first
    shifts_jobs = search.shifting < search.p[JOBS] * search.ledger.work
    least_head = orders.least_head[0, operation]
    if priced.tariff.ideal_end[operation] and below(chance, 2):
        is_valid = change_wait(search, operation)
    elif shifts_jobs:
        is_valid = shift_jobs(search, operation)
    elif draw < search.p[MODES] and first[operation + 1] - first[operation] > 1:
        is_valid = change_machine(search, operation)
    elif is_held_up:
        is_valid = pass_neighbours(search, operation)
    else:
        return
    if is_valid and priced.step_count and is_affordable(priced, most):
        keep(priced)
    else:
        orders.least_head[0, operation] = least_head
        take_back(priced)
    search.shifting += priced.work * shifts_jobs


@jit
def walk(search: OrderAnnealing) -> tuple[int, bool]:
    """The next operation on a critical path, and whether it waits for the one before it on its machine."""
    orders, operation, end = search.priced.orders, search.walker, len(search.priced.end)
    if operation == end or fraction(search.chance) * search.p[WALK] < 1:
        operation = costly_end(search)
    head, previous = orders.head[0, operation], orders.machines.before[0, operation]
    is_held_up = previous != end and reached(orders, orders.machines, 0, operation) == head
    if is_held_up:
        search.walker = previous
    else:
        search.walker = orders.jobs.before[0, operation] if head > orders.least_head[0, operation] else end
    return operation, is_held_up or (previous != end and orders.machines.setups.exist)


@jit
def costly_end(search: OrderAnnealing) -> int:
    """An operation that should end at another time, if some draws find one. Sometimes any operation."""
    priced, chance, tariff = search.priced, search.chance, search.priced.tariff
    if fraction(chance) > (0.5 if tariff.prices_setups else search.p[STRAY]):
        for _ in range(min(100, 2 * len(search.ends))):
            operation, priced.work = search.ends[below(chance, len(search.ends))], priced.work + 15
            end, offsets = priced.end[operation], linked(tariff.offsets, operation)
            if (
                end > min(tariff.due[operation], priced.orders.shop.deadline[operation])
                or end < tariff.ideal_end[operation]
            ):
                return operation
            for number, charge in enumerate(linked(tariff.charges, operation)):
                if tariff.costs.rate[0, charge] and end + offsets[number] == priced.time[charge]:
                    return operation
    return below(chance, len(priced.end))


@jit
def pass_neighbours(search: OrderAnnealing, operation: int) -> bool:
    """Take an operation before the one before it, or further; or that one behind it, or further."""
    priced, orders, end, side = (
        search.priced,
        search.priced.orders,
        len(search.priced.end),
        below(search.chance, 2),
    )
    beyond, moved, past = orders.machines.before[side], operation, orders.machines.before[0, operation]
    if side:
        moved, past = past, moved
    if fraction(search.chance) < search.p[FAR]:
        for _ in range(int(mostly_few(search.chance, 12))):
            past = past if beyond[past] == end else beyond[past]
    if side:
        return relocate(priced, moved, orders.mode[moved], past, beyond[past])
    return relocate(priced, moved, orders.mode[moved], beyond[past], past)


@jit
def change_machine(search: OrderAnnealing, operation: int) -> bool:
    orders, chance, modes = search.priced.orders, search.chance, search.priced.orders.shop.modes
    mode = modes.first[operation] + below(chance, modes.first[operation + 1] - modes.first[operation] - 1)
    mode += mode >= orders.mode[operation]
    if not (modes.duration[mode] and orders.duration[operation]):
        return False
    soonest = ready(orders, orders.jobs, 0, operation)
    time = soonest + int(fraction(chance) * (end_of(orders, 0, operation) - soonest))
    return put_at(search.priced, operation, mode, time)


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
def shift_jobs(search: OrderAnnealing, operation: int) -> bool:
    """Bring an operation's job forward, or put off that of the operation before it, or both."""
    priced, chance, orders = search.priced, search.chance, search.priced.orders
    other, distance = (
        orders.machines.before[0, operation],
        int(priced.tariff.typical * mostly_few(chance, int(search.p[JOBFAR]))),
    )
    both, side = fraction(chance) < search.p[TRADE], below(chance, 2)
    if (
        other != len(priced.end)
        and (both or side)
        and not put_off(priced, first_shifted(search, other), distance)
    ):
        return False
    return bring_forward(priced, first_shifted(search, operation), distance) if both or not side else True


@jit
def first_shifted(search: OrderAnnealing, operation: int) -> int:
    """The operation itself, or the first of its job."""
    before = search.priced.orders.jobs.before[0]
    for _ in range(MOST_STEPS // 4 * below(search.chance, 2)):
        if before[operation] == len(before) - 1:
            break
        operation = before[operation]
    return operation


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
    for _ in range(MOST_STEPS // 2):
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
def change_wait(search: OrderAnnealing, operation: int) -> bool:
    """Let an operation that may be early wait until it is just in time, or not at all, or start a little
    sooner or later than it does."""
    priced, chance, orders, kind = search.priced, search.chance, search.priced.orders, below(search.chance, 4)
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
