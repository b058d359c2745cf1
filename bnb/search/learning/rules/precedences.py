"""Arcs pass heads forward and tails backward. Immediate selection rules out those that cannot hold.

An arc binds once its two flags hold: the *guard*, which is usually an order, and the *gate*, which says that
the two tasks share a machine. If one holds and the arc would take a head past its latest start, the other
is false: so b goes before a once r_a + p_a + p_b + q_b passes the horizon. O(arcs of the point that moved).
"""

import numpy as np

from bnb.search.learning.formula import Formula
from bnb.search.learning.trail import (
    BY_ARC,
    BY_CYCLE,
    BY_SELECTION,
    DETAIL,
    KIND,
    SOURCE,
    VALUE,
    VARIABLE,
    Literals,
    Trail,
    add,
    can_list,
    entry_of,
    raise_bound,
)
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE, order_of
from instances.compiled.network import Adjacency, linked
from instances.compiled.structs import Struct
from instances.compiled.timeline import EARLIER, LATER, LENGTH, mirrored
from instances.compiled.vector import Grid, Ints, reserve

GUARD, GATE = LENGTH + 1, LENGTH + 2


class Precedences(Struct):
    arcs: Grid
    """As in the formula, but between variables: once for heads and once for tails, by their earlier one."""
    first_arc: Ints
    by_flag: Adjacency
    """For each variable, the arcs that wait for it to hold."""
    true: int
    hops: Ints
    """For each entry of the trail, how many arcs in a row led to it; `origin` has the variable they left."""
    origin: Ints
    selects: bool

    def __init__(self, trail: Trail, formula: Formula) -> None:
        heads = np.concatenate(formula.arcs)
        arcs = np.concatenate((heads, mirrored(heads, formula.timeline.duration)))
        arcs[:, :LENGTH] *= 2
        arcs[len(heads) :, :LENGTH] += 1
        self.arcs, self.true = arcs[order_of(arcs[:, EARLIER].copy())], formula.true
        self.first_arc = self.arcs[:, EARLIER].searchsorted(np.arange(formula.true + 1))
        arc, column = (self.arcs[:, GUARD:] != formula.true).nonzero()
        self.by_flag = Adjacency(formula.size, self.arcs[arc, GUARD + column], arc)
        self.hops, self.origin = reserve(2, len(trail.entries))


@jit
def arcs_of(rule: Precedences, variable: int) -> range:
    return range(rule.first_arc[variable], rule.first_arc[variable + 1])


@jit
def push_from_point(rule: Precedences, trail: Trail, variable: int) -> bool:
    arcs, bound, head = rule.arcs, trail.bound, trail.bound[variable]
    trail.work += 15 + 3 * (rule.first_arc[variable + 1] - rule.first_arc[variable])
    for arc in arcs_of(rule, variable):
        guard, gate, later = arcs[arc, GUARD], arcs[arc, GATE], arcs[arc, LATER]
        time, holding = head + arcs[arc, LENGTH], bound[guard] + bound[gate]
        binds = (holding == 2) & (time > bound[later])
        fails = (holding == 1) & (bound[guard ^ 1] + bound[gate ^ 1] == 0)
        fails &= time + bound[later ^ 1] > trail.room[later >> 1]
        if binds | fails and not apply(rule, trail, arc, trail.latest[variable]):
            return False
    return True


@jit
def push_from_flag(rule: Precedences, trail: Trail, flag: int) -> bool:
    arcs = linked(rule.by_flag, flag)
    trail.work += 5 * len(arcs)
    for arc in arcs:  # noqa: SIM110 (numba has no generator expressions)
        if not apply(rule, trail, arc, NONE):
            return False
    return True


@jit
def apply(rule: Precedences, trail: Trail, arc: int, cause: int) -> bool:
    """Draw what follows from one arc. `cause` is the entry that raised its earlier variable, or NONE."""
    bound, row = trail.bound, rule.arcs[arc]
    later, time, guard, gate = row[LATER], bound[row[EARLIER]] + row[LENGTH], row[GUARD], row[GATE]
    if time <= bound[later] or bound[guard ^ 1] or bound[gate ^ 1]:
        return True
    if bound[guard] and bound[gate]:
        return push(rule, trail, arc, time, cause)
    if bound[guard] + bound[gate] and time + bound[later ^ 1] > trail.room[later >> 1] and rule.selects:
        return raise_bound(
            trail, (gate if bound[guard] else guard) ^ 1, 1, BY_SELECTION, arc, bound[later ^ 1]
        )
    return True


@jit
def push(rule: Precedences, trail: Trail, arc: int, time: int, cause: int) -> bool:
    """Raise a head along an arc. A chain of arcs that comes back to its origin, or that has more hops than
    there are points, holds a cycle, round which the heads would creep for ever."""
    hops, origin, later = 1, rule.arcs[arc, EARLIER], rule.arcs[arc, LATER]
    if cause != NONE and trail.entries[cause, KIND] == BY_ARC:
        hops, origin = rule.hops[cause] + 1, rule.origin[cause]
    if (later == origin or 2 * hops > rule.true) and can_list(trail, 2 * rule.true):
        return refute_cycle(rule, trail, arc, time, min(hops, rule.true // 2))
    if trail.size < len(rule.hops):
        rule.hops[trail.size], rule.origin[trail.size] = hops, origin
    return raise_bound(trail, later, time, BY_ARC, arc, NONE)


@jit
def refute_cycle(rule: Precedences, trail: Trail, arc: int, time: int, hops: int) -> bool:
    """The chain of arcs that ends with this one passes some point twice, so its flags cannot all hold.
    For a certificate, the reason also names the points, in literals that always hold."""
    first, variable = trail.listed.size, rule.arcs[arc, LATER]
    add(trail.listed, variable, 0)
    for hop in range(hops):
        if hop:
            entry = trail.entries[entry_of(trail, rule.arcs[arc, EARLIER], time - rule.arcs[arc, LENGTH])]
            arc, time = entry[SOURCE], entry[VALUE]
        add(trail.listed, rule.arcs[arc, EARLIER], 0)
        add_flags(rule, arc, NONE, trail.listed)
    return raise_bound(trail, variable, trail.room[variable >> 1] + 1, BY_CYCLE, first, trail.listed.size)


@jit
def add_flags(rule: Precedences, arc: int, left_out: int, reason: Literals) -> None:
    for flag in rule.arcs[arc][GUARD:]:
        if flag != rule.true and flag != left_out:
            add(reason, flag, 1)


@jit
def explain_push(rule: Precedences, entry: Ints, value: int, reason: Literals) -> None:
    add(reason, rule.arcs[entry[SOURCE], EARLIER], value - rule.arcs[entry[SOURCE], LENGTH])
    add_flags(rule, entry[SOURCE], NONE, reason)


@jit
def explain_selection(rule: Precedences, trail: Trail, entry: Ints, reason: Literals) -> None:
    row, tail = rule.arcs[entry[SOURCE]], entry[DETAIL]
    add(reason, row[LATER] ^ 1, tail)
    add(reason, row[EARLIER], trail.room[row[LATER] >> 1] + 1 - tail - row[LENGTH])
    add_flags(rule, entry[SOURCE], entry[VARIABLE] ^ 1, reason)
