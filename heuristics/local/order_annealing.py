"""Simulated annealing of a shop's disjunctive graph (van Laarhoven, Aarts and Lenstra, 1992), under sums.

A walker goes back along the critical path of a job that costs something. Where it stands, a move takes an
operation past its neighbours or to another machine, or shifts a whole job in time. Deadlines and ceilings may
be passed at a penalty, which rises for as long as they are. Each cycle begins from the best schedule, and is
longer than the last.
"""

import math

import numpy as np

from heuristics.local.annealing import Annealing, heat_to, tolerance
from heuristics.local.disjunctive_graph import reached, write_schedule
from heuristics.local.order_moves import change_machine, change_wait, pass_neighbours, shift_job
from heuristics.local.priced_orders import PricedOrders, excess, is_affordable, keep, rise, take_back, take_up
from instances.compiled.chance import below, fraction, mostly_few
from instances.compiled.jit import jit
from instances.compiled.job_arrays import sort_by
from instances.compiled.ledger import Ledger, may_continue, offer
from instances.compiled.network import linked
from instances.compiled.shop import Shop
from instances.compiled.structs import Struct
from instances.compiled.tariff import Tariff
from instances.compiled.vector import Ints

HOT, COOLEST_START, COOLING = 6.0, 0.25, 20.0
"""A cycle begins at HOT mean durations or down to this part of it, and ends so many times colder."""
FIRST_MOVES, GROWTH = 2000, 1.4
"""Those of the first cycle, and the factor from one cycle to the next."""
FULL_HEAT = 0.2
"""Rounds for each operation. A shorter cycle stays colder, as it could not undo what the heat destroys."""
LONGEST_WALK, STRAYING = 30, 0.2
"""Its steps, and the part of the walks that begin at any operation."""
SHIFTING, REASSIGNING = 0.4, 0.25
"""The part of the work that shifts whole jobs, and that of the other moves which tries another machine."""
PENALTY_STEP, MOST_PENALTY = 1.05, 1e6
"""The factor by which the penalty changes in a round, and its limit."""
WRITING = 0.1
"""The most of its work that goes into writing schedules, as in a large shop each few moves give a better
one."""


class OrderAnnealing(Struct):
    ledger: Ledger
    priced: PricedOrders
    annealing: Annealing
    """It counts rounds, of a move for each operation."""
    ceiling: int
    """The ledger has a schedule once its `upper` is less."""
    schedule: Ints
    watched: Ints
    walker: int
    steps_left: int
    """In its walk."""
    moves_left: int
    """In the round."""
    shifting: int
    """This and the next are parts of its work."""
    writing: int

    def __init__(self, shop: Shop, tariff: Tariff, schedule: Ints, ceiling: int, seed: int) -> None:
        """The schedule to begin from may miss deadlines."""
        self.ledger, self.ceiling, self.schedule = Ledger(len(schedule)), ceiling, schedule.copy()
        self.priced = PricedOrders(shop, tariff, schedule)
        self.annealing = Annealing(HOT * tariff.typical, 0.0, max(2, FIRST_MOVES / len(shop.duration)), seed)
        self.watched = np.flatnonzero(self.priced.is_watched)
        take_up(self.priced, schedule)


@jit
def anneal_orders(search: OrderAnnealing) -> None:
    ledger, priced = search.ledger, search.priced
    while may_continue(ledger):
        if not search.moves_left:
            next_round(search)
        search.moves_left -= 1
        try_move(search)
        if priced.total[0] < ledger.upper and search.writing <= WRITING * ledger.work:
            offer_if_best(search)
        ledger.work, priced.work = ledger.work + priced.work + 100, 0


@jit
def offer_if_best(search: OrderAnnealing) -> None:
    priced, work = search.priced, 3 * len(search.schedule)
    if priced.total[0] < search.ledger.upper and not excess(priced):
        write_schedule(priced.orders, search.schedule)
        offer(search.ledger, search.schedule, priced.total[0])
        search.writing, priced.work = search.writing + work, priced.work + work


@jit
def next_round(search: OrderAnnealing) -> None:
    """With the common order sorted by heads again, the effects of a move stay close together."""
    annealing, priced, orders = search.annealing, search.priced, search.priced.orders
    annealing.temperature *= annealing.cooling
    if annealing.temperature <= annealing.cold:
        next_cycle(search)
    sort_by(orders.order, orders.head[0])
    for position, operation in enumerate(orders.order):
        orders.position[operation] = position
    penalty = priced.penalty * (PENALTY_STEP if excess(priced) else 1 / PENALTY_STEP)
    priced.penalty = max(1.0, min(MOST_PENALTY, penalty))
    search.moves_left, priced.work = len(orders.order), priced.work + 10 * len(orders.order)


@jit
def next_cycle(search: OrderAnnealing) -> None:
    annealing = search.annealing
    offer_if_best(search)
    if search.ledger.upper < search.ceiling:
        take_up(search.priced, search.ledger.start)
    heat = min(1.0, math.sqrt(annealing.length / (FULL_HEAT * len(search.priced.end))))
    annealing.cold = annealing.hot * heat * COOLEST_START ** fraction(annealing.chance) / COOLING
    annealing.length *= GROWTH
    heat_to(annealing, COOLING)


@jit
def try_move(search: OrderAnnealing) -> None:
    priced, chance, orders = search.priced, search.annealing.chance, search.priced.orders
    operation, is_held_up = walk(search)
    most, least_head = rise(priced) + tolerance(search.annealing), orders.least_head[0, operation]
    shifts, first = search.shifting < SHIFTING * search.ledger.work, orders.shop.modes.first
    if priced.tariff.ideal_end[operation] and below(chance, 2):
        is_valid = change_wait(priced, chance, operation)
    elif shifts:
        is_valid = shift_job(priced, chance, operation)
    elif first[operation + 1] - first[operation] > 1 and fraction(chance) < REASSIGNING:
        is_valid = change_machine(priced, chance, operation)
    elif is_held_up:
        is_valid = pass_neighbours(priced, chance, operation)
    else:
        return
    if is_valid and priced.step_count and is_affordable(priced, most):
        keep(priced)
    else:
        orders.least_head[0, operation] = least_head
        take_back(priced)
    search.shifting += (priced.work + 100) * shifts


@jit
def walk(search: OrderAnnealing) -> tuple[int, bool]:
    """The next operation on a critical path, and whether the one before it on its machine may hold it up."""
    orders, operation, end = search.priced.orders, search.walker, len(search.priced.end)
    if operation == end or not search.steps_left:
        operation = costly_end(search)
        search.steps_left = int(mostly_few(search.annealing.chance, LONGEST_WALK)) + 1
    head, previous = orders.head[0, operation], orders.machines.before[0, operation]
    is_held_up = previous != end and reached(orders, orders.machines, 0, operation) == head
    if is_held_up:
        search.walker = previous
    else:
        search.walker = orders.jobs.before[0, operation] if head > orders.least_head[0, operation] else end
    search.steps_left -= 1
    return operation, is_held_up or (previous != end and orders.machines.setups.exist)


@jit
def costly_end(search: OrderAnnealing) -> int:
    """An operation that should end at another time, if some draws find one; or any operation."""
    priced, chance, watched = search.priced, search.annealing.chance, search.watched
    if fraction(chance) > STRAYING * (1 + priced.tariff.prices_setups):
        for _ in range(min(100, 2 * len(watched))):
            operation, priced.work = watched[below(chance, len(watched))], priced.work + 15
            if is_costly(priced, operation):
                return operation
    return below(chance, len(priced.end))


@jit
def is_costly(priced: PricedOrders, operation: int) -> bool:
    tariff, end, offsets = priced.tariff, priced.end[operation], linked(priced.tariff.offsets, operation)
    for number, charge in enumerate(linked(tariff.charges, operation)):
        if tariff.costs.rate[0, charge] and end + offsets[number] == priced.time[charge]:
            return True
    return (
        not tariff.ideal_end[operation]
        <= end
        <= min(tariff.due[operation], priced.orders.shop.deadline[operation])
    )
