"""Arcs and orders pass heads forward and tails backward. Immediate selection settles orders.

An order is an arc that the search may choose: one for each pair of tasks that cannot overlap. Selection
sets b before a once r_a + p_a + p_b + q_b passes the horizon. O(arcs and orders of the task that moved).
"""

import numpy as np

from bnb.search.learning.trail import (
    BY_ARC,
    BY_CYCLE,
    BY_ORDER,
    BY_SELECTION,
    DETAIL,
    KIND,
    SOURCE,
    VALUE,
    Literals,
    Trail,
    add,
    can_list,
    entry_of,
    raise_bound,
)
from instances.compiled.jit import jit
from instances.compiled.jobs import NONE
from instances.compiled.network import Links, linked
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints, reserve


class Precedences(Struct):
    duration: Ints
    followers: Links
    """For each head or tail, those that it pushes; `lags` says by how much."""
    lags: Links
    rivals: Links
    """For each task, those that it cannot overlap; `orders` has the variable "this task first" for each."""
    orders: Links
    first: Ints
    """For each order variable, the task that it puts first."""
    hops: Ints
    """For each entry of the trail, how many arcs and orders in a row led to it."""
    selects: bool

    def __init__(self, trail: Trail, duration: Ints, arcs: Grid, pairs: Grid) -> None:
        """`arcs` has rows (variable, variable, lag), and `pairs` has rows (task, task)."""
        size, tasks = len(duration), pairs.ravel()
        self.duration, self.first = duration, np.concatenate((ints(2 * size), tasks))
        self.followers, self.lags = (Links(2 * size, arcs[:, 0], arcs[:, column]) for column in (1, 2))
        self.rivals = Links(size, tasks, pairs[:, ::-1].ravel())
        self.orders = Links(size, tasks, 2 * size + np.arange(len(tasks)))
        self.hops = reserve(len(trail.entries))


@jit
def push_from_task(rule: Precedences, trail: Trail, variable: int) -> bool:
    bound, task, side = trail.bound, variable >> 1, variable & 1
    head, lags, orders = bound[variable], linked(rule.lags, variable), linked(rule.orders, task)
    end = head + rule.duration[task]
    trail.work += 15 + 3 * len(orders)
    for position, follower in enumerate(linked(rule.followers, variable)):
        lag = lags[position]
        if head + lag > bound[follower] and not push(
            rule, trail, follower, head + lag, BY_ARC, variable, lag
        ):
            return False
    for position, rival in enumerate(linked(rule.rivals, task)):
        precedes, follower, is_consistent = orders[position] ^ side, 2 * rival + side, True
        if bound[precedes]:
            if end > bound[follower]:
                is_consistent = push(rule, trail, follower, end, BY_ORDER, variable, precedes)
        elif end + bound[follower ^ 1] > trail.room[rival] and not bound[precedes ^ 1] and rule.selects:
            is_consistent = raise_bound(trail, precedes ^ 1, 1, BY_SELECTION, variable, bound[follower ^ 1])
        if not is_consistent:
            return False
    return True


@jit
def push_from_order(rule: Precedences, trail: Trail, order: int) -> bool:
    for side in range(2):
        earlier, later = 2 * rule.first[order ^ side] + side, 2 * rule.first[order ^ side ^ 1] + side
        end = trail.bound[earlier] + rule.duration[earlier >> 1]
        if end > trail.bound[later] and not push(rule, trail, later, end, BY_ORDER, earlier, order):
            return False
    return True


@jit
def push(
    rule: Precedences, trail: Trail, variable: int, value: int, kind: int, source: int, detail: int
) -> bool:
    """Raise a head along an arc. More hops than tasks mean a cycle, which would creep for ever."""
    cause = trail.latest[source]
    hops = rule.hops[cause] + 1 if cause != NONE and BY_ARC <= trail.entries[cause, KIND] <= BY_ORDER else 1
    if hops > len(rule.duration) + 1 and can_list(trail, hops):
        return refute_cycle(rule, trail, source)
    if trail.size < len(rule.hops):
        rule.hops[trail.size] = hops
    return raise_bound(trail, variable, value, kind, source, detail)


@jit
def refute_cycle(rule: Precedences, trail: Trail, variable: int) -> bool:
    """The chain of arcs behind this variable passes some task twice, so its orders cannot all hold."""
    first, position = trail.listed.size, trail.latest[variable]
    for _ in range(len(rule.duration)):
        entry = trail.entries[position]
        if entry[KIND] == BY_ORDER:
            add(trail.listed, entry[DETAIL], 1)
        position = entry_of(trail, entry[SOURCE], entry[VALUE] - lag_of(rule, entry))
    return raise_bound(trail, variable, trail.room[variable >> 1] + 1, BY_CYCLE, first, trail.listed.size)


@jit
def lag_of(rule: Precedences, entry: Ints) -> int:
    return entry[DETAIL] if entry[KIND] == BY_ARC else rule.duration[entry[SOURCE] >> 1]


@jit
def explain_push(rule: Precedences, entry: Ints, value: int, reason: Literals) -> None:
    add(reason, entry[SOURCE], value - lag_of(rule, entry))
    if entry[KIND] == BY_ORDER:
        add(reason, entry[DETAIL], 1)


@jit
def explain_selection(rule: Precedences, trail: Trail, order: int, entry: Ints, reason: Literals) -> None:
    head, side, tail_value = entry[SOURCE], entry[SOURCE] & 1, entry[DETAIL]
    rival = rule.first[order ^ side]
    add(reason, 2 * rival + (side ^ 1), tail_value)
    add(reason, head, trail.room[rival] + 1 - tail_value - rule.duration[head >> 1])
