"""Dispatching in a job shop that looks one operation ahead, and tunes its rule to the instance.

An operation joins its machine's queue as soon as the one before it starts, so a machine may wait for an
urgent job that is on its way. Of two operations, that one goes first which does the other less harm: the
delay, times a weight that grows exponentially with the job's expected end, as in the apparent tardiness cost
of Vepsalainen and Morton. Each pass tries other values of the rule's numbers. O(n × queue) a pass.
"""

import math

import numpy as np

from instances.compiled.chance import Chance, below, fraction
from instances.compiled.heap import Heap, pop, push
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.ledger import Ledger, may_continue, offer
from instances.compiled.shop import Shop
from instances.compiled.structs import Struct
from instances.compiled.vector import Floats, Ints, ints

PACE, BLUR, SPREAD, IDLING, FEEDING, BOTTLENECK = range(6)
"""The rule's numbers. A job is expected to take PACE times its work left. Its weight grows by e for each
BLUR mean durations, and that blur grows by SPREAD with the root of the operations left. IDLING weighs a
machine's idle time, and FEEDING favours a job whose next machine is running out of work. Both fade where
that machine could end sooner than the busiest by more than the part BOTTLENECK."""
FIRST_RULE = 1.1, 3.0, 0.6, 0.4, 0.8, 0.03
STEEPEST = 30.0
"""The greatest exponent of a weight."""


class Lookahead(Struct):
    ledger: Ledger
    shop: Shop
    chance: Chance
    rule: Floats
    best_rule: Floats
    best: int
    mean: float
    start: Ints
    """Until an operation starts, the time at which it is ready."""
    free: Ints
    load: Ints
    """This and the next: the work that each machine has left, and the part of it that is queued."""
    queued: Ints
    latest_end: int
    """The greatest `free` + `load` so far."""
    first: Ints
    following: Ints
    """Each machine's queue, as a linked list."""
    due: Ints
    """When each machine next takes an operation, or INFINITY. The `events` at other times are outdated."""
    events: Heap

    def __init__(self, shop: Shop, seed: int) -> None:
        """For a job shop with no choice, set-ups or waits."""
        size = len(shop.duration)
        self.ledger, self.shop, self.chance = Ledger(size), shop, Chance(seed)
        self.rule, self.best_rule, self.best = np.array(FIRST_RULE), np.array(FIRST_RULE), INFINITY
        self.mean, (self.start, self.following) = max(1, shop.duration.mean()), ints(2, size)
        self.free, self.load, self.queued, self.first, self.due = ints(5, shop.modes.machines)
        self.events = Heap(2 * size)


@jit
def look_ahead(search: Lookahead) -> None:
    events = search.events
    while may_continue(search.ledger):
        if not events.size:
            begin_pass(search)
        if events.size:
            time, machine = -events.key[0], pop(events)
            if search.due[machine] == time:
                take(search, machine, time)
        if not events.size:
            end_pass(search)


@jit
def begin_pass(search: Lookahead) -> None:
    shop = search.shop
    search.free[:], search.load[:], search.queued[:], search.first[:], search.due[:] = 0, 0, 0, NONE, INFINITY
    search.latest_end = 1
    for operation, machine in enumerate(shop.modes.machine):
        search.load[machine] += shop.duration[operation]
        search.latest_end = max(search.latest_end, search.load[machine])
        if shop.in_job[0, operation] == NONE:
            arrive(search, operation, 0)


@jit
def end_pass(search: Lookahead) -> None:
    """Keep the rule if it did best, and vary the best for the next pass."""
    shop, value, is_in_time = search.shop, 0, True
    for operation, start in enumerate(search.start):
        value = max(value, start + shop.duration[operation] + shop.head[1, operation])
        is_in_time &= start + shop.duration[operation] <= shop.deadline[operation]
    if is_in_time:
        offer(search.ledger, search.start, value)
    if value < search.best:
        search.best, search.best_rule[:] = value, search.rule
    for number, best in enumerate(search.best_rule):
        step = (2 * fraction(search.chance) - 1) * below(search.chance, 2)
        search.rule[number] = best * math.exp(step / 4 if number == PACE else step)
    search.ledger.work += 200 + 10 * len(search.start)


@jit
def arrive(search: Lookahead, operation: int, time: int) -> None:
    """Queue the first operation of a job from this one on that takes time. Those before it start at once."""
    shop = search.shop
    while operation != NONE:
        time = search.start[operation] = max(time, shop.head[0, operation])
        if shop.duration[operation]:
            machine = shop.modes.machine[operation]
            search.following[operation], search.first[machine] = search.first[machine], operation
            search.queued[machine] += shop.duration[operation]
            wake(search, machine, time)
            return
        operation = shop.in_job[1, operation]


@jit
def wake(search: Lookahead, machine: int, time: int) -> None:
    if max(time, search.free[machine]) < search.due[machine]:
        search.due[machine] = max(time, search.free[machine])
        push(search.events, -search.due[machine], machine)


@jit
def take(search: Lookahead, machine: int, time: int) -> None:
    chosen = choose(search, machine, time)
    duration, search.start[chosen] = search.shop.duration[chosen], max(time, search.start[chosen])
    search.free[machine], search.due[machine] = search.start[chosen] + duration, INFINITY
    search.load[machine] -= duration
    search.queued[machine] -= duration
    search.latest_end = max(search.latest_end, search.free[machine] + search.load[machine])
    operation, soonest, search.first[machine] = search.first[machine], INFINITY, NONE
    while operation != NONE:
        following = search.following[operation]
        if operation != chosen:
            search.following[operation], search.first[machine] = search.first[machine], operation
            soonest = min(soonest, search.start[operation])
        operation = following
    wake(search, machine, soonest)
    arrive(search, search.shop.in_job[1, chosen], search.free[machine])
    search.ledger.work += 150


@jit
def choose(search: Lookahead, machine: int, time: int) -> int:
    """Each operation of the queue challenges the best so far."""
    shop, rule, best = search.shop, search.rule, search.first[machine]
    operation = search.following[best]
    if operation == NONE:
        return best
    idling, best_feeding = rule[IDLING] * pressure(search, machine, time), feeding(search, best, time)
    while operation != NONE:
        start, best_start = max(time, search.start[operation]), max(time, search.start[best])
        left, best_left = work_left(shop, operation), work_left(shop, best)
        blur = rule[BLUR] * search.mean * (1 + rule[SPREAD] * math.sqrt(left / search.mean))
        lateness = start - best_start + rule[PACE] * (left - best_left)
        own_feeding = feeding(search, operation, time)
        weight = math.exp(min(STEEPEST, lateness / blur + own_feeding - best_feeding))
        harm = max(0, start + shop.duration[operation] - best_start) + idling * (1 + weight) * (
            start - best_start
        )
        if harm < weight * max(0, best_start + shop.duration[best] - start):
            best, best_feeding = operation, own_feeding
        operation, search.ledger.work = search.following[operation], search.ledger.work + 50
    return best


@jit
def work_left(shop: Shop, operation: int) -> int:
    return shop.duration[operation] + shop.head[1, operation]


@jit
def pressure(search: Lookahead, machine: int, time: int) -> float:
    """About 1 for the bottleneck, and less for a machine with time to spare."""
    end = max(time, search.free[machine]) + search.load[machine]
    return math.exp(min(3.0, (end / search.latest_end - 1) / search.rule[BOTTLENECK]))


@jit
def feeding(search: Lookahead, operation: int, time: int) -> float:
    following = search.shop.in_job[1, operation]
    if following == NONE:
        return 0.0
    machine = search.shop.modes.machine[following]
    backlog = max(0, search.free[machine] - time) + search.queued[machine]
    return search.rule[FEEDING] * math.exp(-backlog / (3 * search.mean)) * pressure(search, machine, time)
