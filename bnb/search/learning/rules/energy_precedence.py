"""A task starts no sooner than all that are known to go before it on its machine can have ended. O(n²) a
machine.

This is Laborie's energy precedence. Edge finding deduces as much where windows are tight, but under a sum
they seldom are, and an arc passes on only one predecessor at a time. The work includes the least set-ups.
"""

import numpy as np

from bnb.search.learning.formula import Formula
from bnb.search.learning.members import Members, in_order
from bnb.search.learning.trail import (
    BY_ENERGY,
    DETAIL,
    SOURCE,
    Literals,
    Trail,
    add,
    bound_before,
    raise_bound,
)
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, sort_by
from instances.compiled.network import Adjacency, linked
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

LARGEST_MACHINE = 300
"""One with more tasks is left to the arcs."""


class EnergyPrecedence(Struct):
    members: Members
    true: int
    first_member: Ints
    """Of each machine. Its members are numbered on from there."""
    sooner: Adjacency
    """For each member, and each of its machine: the flag that says that the second goes first. It may be
    empty."""
    before: Ints
    """The predecessors in a reason."""
    head: Ints
    """By member, for a reason."""

    def __init__(self, formula: Formula, members: Members, is_on: bool) -> None:
        self.members, self.true = members, formula.true
        self.before, self.head = ints(2, len(members.task))
        self.first_member = members.orders.first[::2] // 2
        self.sooner = (
            order_flags(formula, members, self.first_member)
            if is_on
            else Adjacency(len(members.task), ints(0), ints(0))
        )


def order_flags(formula: Formula, members: Members, first_member: Ints) -> Adjacency:
    """Two tasks with no order between them get the flag that never holds."""
    (one, other, flag), size, count = (
        np.concatenate(formula.orders).T,
        len(formula.network),
        np.diff(first_member),
    )
    keys = np.concatenate((one * size + other, other * size + one, [size * size]))
    flags, by_key = np.concatenate((flag, flag ^ 1, [formula.true ^ 1])), keys.argsort()
    mates = np.where(count <= LARGEST_MACHINE, count, 0).repeat(count)
    member = np.arange(len(mates)).repeat(mates)
    mate = np.arange(len(member)) + (first_member[:-1].repeat(count) - mates.cumsum() + mates)[member]
    wanted = members.task[mate] * size + members.task[member]
    row = by_key[keys[by_key].searchsorted(wanted)]
    return Adjacency(len(mates), member, np.where(keys[row] == wanted, flags[row], formula.true ^ 1))


@jit
def follow_predecessors(rule: EnergyPrecedence, trail: Trail, machine: int) -> bool:
    members, bound, first = rule.members, trail.bound, rule.first_member[machine]
    if first == rule.first_member[machine + 1] or not len(linked(rule.sooner, first)):
        return True
    order, tours = in_order(members, trail, machine, 0), linked(members.tours, machine)
    trail.work += 2 * len(order) ** 2
    for position in range(2, len(order)):
        member = order[position]
        sooner, families = linked(rule.sooner, member), members.family_bit[member]
        begin, work, end = INFINITY, 0, 0
        for index in range(position - 1 if bound[members.presence[member]] else -1, -1, -1):
            other = order[index]
            if bound[sooner[other - first]] & bound[members.presence[other]]:
                begin, work = min(begin, members.key[other]), work + members.duration[other]
                families |= members.family_bit[other]
                end = max(end, begin + work + tours[families])
        if end > members.key[member]:
            members.key[member] = end
            if not raise_bound(trail, members.variable[0, member], end, BY_ENERGY, machine, member):
                return False
    return True


@jit
def explain_energy(rule: EnergyPrecedence, trail: Trail, position: int, value: int, reason: Literals) -> None:
    """The fewest predecessors, from the latest head back, that cannot all have ended before `value`."""
    members, machine, member = rule.members, trail.entries[position, SOURCE], trail.entries[position, DETAIL]
    first, sooner, count = rule.first_member[machine], linked(rule.sooner, member), 0
    for place, flag in enumerate(sooner):
        other = first + place
        if bound_before(trail, flag, position) and bound_before(trail, members.presence[other], position):
            rule.before[count], count = other, count + 1
            rule.head[other] = bound_before(trail, members.variable[0, other], position)
    sort_by(rule.before[:count], rule.head)
    tours, work, families, tight = linked(members.tours, machine), 0, members.family_bit[member], count
    while tight == count or rule.head[rule.before[tight]] + work + tours[families] < value:
        tight -= 1
        work, families = (
            work + members.duration[rule.before[tight]],
            families | members.family_bit[rule.before[tight]],
        )
    add_presence(rule, member, reason)
    for other in rule.before[tight:count]:
        add(reason, sooner[other - first], 1)
        add(reason, members.variable[0, other], value - work - tours[families])
        add_presence(rule, other, reason)
    trail.work += 10 * len(sooner)


@jit
def add_presence(rule: EnergyPrecedence, member: int, reason: Literals) -> None:
    if rule.members.presence[member] != rule.true:
        add(reason, rule.members.presence[member], 1)
