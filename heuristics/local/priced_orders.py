"""The orders on a shop's machines with what they cost, under trial moves that can be taken back.

After a trial, heads are worked out again in the common order, from the first operation that has moved and
only for as long as any change is under way. Once no operation can become earlier, costs only rise, so a trial
that is too dear ends there. In a large shop, most trials thus touch a few hundred operations.
"""

import numpy as np

from heuristics.local.disjunctive_graph import Orders, adopt, gap, relink
from instances.compiled.costs import cost_at, time_of
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY
from instances.compiled.network import linked
from instances.compiled.shop import Shop
from instances.compiled.structs import Struct
from instances.compiled.tariff import Tariff, remoteness
from instances.compiled.vector import Grid, Ints, ints

MOST_STEPS = 64
"""The operations that one trial may move."""
STEEPNESS = 4
"""To the annealing, a hopeless job weighs so many late jobs more than one that is nearly on time."""


class PricedOrders(Struct):
    orders: Orders
    """Its tails are not kept up."""
    tariff: Tariff
    is_watched: Ints
    """Whether an operation has a charge or a deadline."""
    end: Ints
    """Of those that are watched."""
    time: Ints
    """Of each charge."""
    total: Ints
    """For each level."""
    overdue: float
    """The time by which deadlines are missed."""
    missed: int
    remote: float
    """The price of each late job, times its remoteness."""
    penalty: float
    """What a unit of time weighs, by which a deadline or a ceiling is passed."""
    steps: Grid
    """This and the fields below take a trial back. Each row has an operation, its mode and its neighbours."""
    step_count: int
    changed: Ints
    old_head: Ints
    change_count: int
    old_total: Ints
    old_overdue: float
    old_missed: int
    old_remote: float
    work: int

    def __init__(self, shop: Shop, tariff: Tariff, schedule: Ints) -> None:
        size, self.orders, self.tariff = len(shop.duration), Orders(shop, schedule), tariff
        self.is_watched = np.diff(tariff.charges.first) + (shop.deadline < INFINITY)
        self.end, self.time, self.steps = ints(size), ints(len(tariff.costs.due)), ints(MOST_STEPS, 4)
        self.changed, self.old_head = ints(2, size + MOST_STEPS)
        (self.total, self.old_total), self.penalty = ints(2, len(tariff.unit)), 1.0


@jit
def take_up(priced: PricedOrders, schedule: Ints) -> None:
    """Take the machines and the orders of a schedule. An operation that may be early keeps its start."""
    orders, tariff, costs = priced.orders, priced.tariff, priced.tariff.costs
    for operation, ideal_end in enumerate(tariff.ideal_end):
        orders.least_head[0, operation] = max(
            orders.shop.head[0, operation], schedule[operation] * (ideal_end > 0)
        )
    adopt(orders, schedule)
    priced.total[:], priced.overdue, priced.missed, priced.remote = 0, 0.0, 0, 0.0
    for operation, deadline in enumerate(orders.shop.deadline):
        priced.end[operation] = orders.head[0, operation] + orders.duration[operation]
        count_overdue(priced, priced.end[operation] - deadline, 1)
        previous = orders.machines.before[0, operation]
        count_setup(priced, gap(orders.machines, orders.machines.owner[operation], 0, previous, operation))
    for charge in range(len(costs.due)):
        priced.time[charge] = time_of(costs, charge, priced.end)
        count_charge(priced, charge, 1)
    keep(priced)
    priced.work += 60 * len(priced.end)


@jit
def count_overdue(priced: PricedOrders, lateness: int, sign: int) -> None:
    if lateness > 0:
        priced.overdue, priced.missed = priced.overdue + sign * lateness, priced.missed + sign


@jit
def count_setup(priced: PricedOrders, setup: int) -> None:
    for level, rate in enumerate(priced.tariff.costs.setup_rate):
        priced.total[level] += rate * setup


@jit
def count_charge(priced: PricedOrders, charge: int, sign: int) -> None:
    costs, time = priced.tariff.costs, priced.time[charge]
    for level in range(len(priced.total)):
        priced.total[level] += sign * cost_at(costs, level, charge, time)
    if costs.late[0, charge]:
        priced.remote += sign * costs.late[0, charge] * remoteness(priced.tariff, time - costs.due[charge])


@jit
def excess(priced: PricedOrders) -> float:
    """The time by which deadlines and ceilings are passed."""
    tariff, time = priced.tariff, max(1.0, priced.overdue) if priced.missed else 0.0
    for level in range(1, len(priced.total)):
        time += max(0, priced.total[level] - tariff.costs.limit[level]) * tariff.unit[level]
    return time


@jit
def rise(priced: PricedOrders) -> float:
    """The energy, but for level 0 as it was before the trial."""
    change = priced.total[0] - priced.old_total[0] + STEEPNESS * (priced.remote - priced.old_remote)
    return change * priced.tariff.unit[0] + priced.penalty * excess(priced)


@jit
def relocate(priced: PricedOrders, operation: int, mode: int, before: int, after: int) -> bool:
    """A step of a trial: put an operation between two neighbours. False if that makes a cycle."""
    orders, step, end = priced.orders, priced.steps[priced.step_count], len(priced.end)
    step[0], step[1] = operation, orders.mode[operation]
    step[2], step[3] = orders.machines.before[0, operation], orders.machines.before[1, operation]
    priced.step_count += 1
    detour = detour_by(priced, operation)
    first, last = relink(orders, operation, mode, before, after)
    if priced.tariff.prices_setups:
        count_setup(priced, detour_by(priced, operation) - detour)
    priced.work += 80 + 6 * (last - first)
    position = orders.position[operation]
    return (before == end or orders.position[before] < position) and (
        after == end or position < orders.position[after]
    )


@jit
def detour_by(priced: PricedOrders, operation: int) -> int:
    """The set-up time that an operation adds between its neighbours, where that has a price."""
    if not priced.tariff.prices_setups:
        return 0
    machines = priced.orders.machines
    machine, left = machines.owner[operation], machines.before[0, operation]
    right = machines.before[1, operation]
    around = gap(machines, machine, 0, left, operation) + gap(machines, machine, 0, operation, right)
    return around - gap(machines, machine, 0, left, right)


@jit
def is_affordable(priced: PricedOrders, most: float) -> bool:
    """Work out the heads after a trial's steps. False as soon as its `rise` is sure to pass `most`."""
    orders = priced.orders
    head, least, position_of, order = orders.head[0], orders.least_head[0], orders.position, orders.order
    in_job, on_machine = orders.jobs.before[0], orders.machines.before[0]
    next_in_job, next_on_machine = orders.jobs.before[1], orders.machines.before[1]
    job_lead, machine_lead, is_watched = orders.jobs.lead[0], orders.machines.lead[0], priced.is_watched
    changed, old_head = priced.changed, priced.old_head
    first, reach = open_trial(priced)
    position, hope, count, is_dear = first, reach, priced.change_count, rise(priced) > most
    while position <= reach and not (is_dear and position > hope):
        operation = order[position]
        start = max(head[in_job[operation]] + job_lead[operation], least[operation])
        start = max(head[on_machine[operation]] + machine_lead[operation], start)
        position += 1
        if start != head[operation]:
            last = max(position_of[next_in_job[operation]], position_of[next_on_machine[operation]])
            reach, hope = max(reach, last), max(hope, last if start < head[operation] else 0)
            changed[count], old_head[count] = operation, head[operation]
            head[operation], count = start, count + 1
            if is_watched[operation]:
                end_at(priced, operation, start + orders.duration[operation])
                is_dear = rise(priced) > most
    priced.change_count, priced.work = count, priced.work + 3 * (position - first) + 6 * count
    return not is_dear


@jit
def open_trial(priced: PricedOrders) -> tuple[int, int]:
    """Void the heads of the operations that have moved. Return the first and last positions that they
    touch."""
    orders, first, last = priced.orders, len(priced.end), 0
    for number in range(priced.step_count):
        operation = priced.steps[number, 0]
        priced.changed[number], priced.old_head[number] = operation, orders.head[0, operation]
        orders.head[0, operation] = -1
        for other in (operation, priced.steps[number, 3]):
            if other != len(priced.end):
                first, last = min(first, orders.position[other]), max(last, orders.position[other])
        last = max(last, orders.position[orders.jobs.before[1, operation]])
        last = max(last, orders.position[orders.machines.before[1, operation]])
    priced.change_count = priced.step_count
    return first, last


@jit
def end_at(priced: PricedOrders, operation: int, end: int) -> None:
    """Give a watched operation a new end, and count what that changes."""
    tariff, deadline, old_end = priced.tariff, priced.orders.shop.deadline[operation], priced.end[operation]
    count_overdue(priced, old_end - deadline, -1)
    count_overdue(priced, end - deadline, 1)
    priced.end[operation], offsets = end, linked(tariff.offsets, operation)
    for number, charge in enumerate(linked(tariff.charges, operation)):
        time = time_after(priced, charge, old_end + offsets[number], end + offsets[number])
        if time != priced.time[charge]:
            count_charge(priced, charge, -1)
            priced.time[charge] = time
            count_charge(priced, charge, 1)
    priced.work += 25


@jit
def time_after(priced: PricedOrders, charge: int, old: int, new: int) -> int:
    """A charge's time, once one of its operations has gone from one time to another."""
    costs = priced.tariff.costs
    if new >= old or old < priced.time[charge]:
        return max(new, priced.time[charge])
    priced.work += len(linked(costs.tasks, charge))
    return time_of(costs, charge, priced.end)


@jit
def keep(priced: PricedOrders) -> None:
    """End a trial."""
    priced.old_total[:], priced.step_count, priced.change_count = priced.total, 0, 0
    priced.old_overdue, priced.old_missed, priced.old_remote = priced.overdue, priced.missed, priced.remote


@jit
def take_back(priced: PricedOrders) -> None:
    orders, tariff = priced.orders, priced.tariff
    for number in range(priced.step_count - 1, -1, -1):
        step = priced.steps[number]
        relink(orders, step[0], step[1], step[2], step[3])
    head, changed, old_head, is_watched = orders.head[0], priced.changed, priced.old_head, priced.is_watched
    for number in range(priced.change_count - 1, -1, -1):
        operation = changed[number]
        head[operation] = old_head[number]
        if is_watched[operation] and old_head[number] >= 0:
            end, old_end = old_head[number] + orders.duration[operation], priced.end[operation]
            priced.end[operation], offsets = end, linked(tariff.offsets, operation)
            for index, charge in enumerate(linked(tariff.charges, operation)):
                priced.time[charge] = time_after(
                    priced, charge, old_end + offsets[index], end + offsets[index]
                )
    priced.total[:], priced.step_count, priced.change_count = priced.old_total, 0, 0
    priced.overdue, priced.missed, priced.remote = priced.old_overdue, priced.old_missed, priced.old_remote
