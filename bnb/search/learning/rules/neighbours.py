"""The whole set-up between neighbours, where the orders alone don't give it.

An order only keeps the shortest time between two tasks. Once every other task of the machine is absent, or
before the one, or after the other, the two are neighbours: the arc of their whole set-up binds, and any price
on it is due. A machine's first task has NONE for its neighbour.
O(n) for each pair of tasks, next to each other by head, that stand too close.
"""

from bnb.search.learning.formula import SET_UP, SOONER, Formula
from bnb.search.learning.members import Members, cannot_follow, overlap, present_by_head, setup_between
from bnb.search.learning.rules.precedences import GUARD, Precedences, arcs_of
from bnb.search.learning.trail import BY_NEIGHBOURS, Trail, add, can_list, raise_bound
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.network import linked
from instances.compiled.structs import Struct
from instances.compiled.timeline import LATER, LENGTH
from instances.compiled.vector import Grid, Ints, ints


class Neighbours(Struct):
    members: Members
    precedences: Precedences
    meaning: Grid
    """A row for each pair of flags, as the formula gives it."""
    sooner: Grid
    """For the two tasks in hand, by each other task: the flag which says that this one starts sooner."""

    def __init__(self, members: Members, precedences: Precedences, meaning: Grid, formula: Formula) -> None:
        self.members, self.precedences, self.meaning = members, precedences, meaning
        self.sooner = ints(2, len(formula.network))


@jit
def keep_setups(rule: Neighbours, trail: Trail) -> bool:
    members = rule.members
    for machine, minds_neighbours in enumerate(members.minds_neighbours):
        present = present_by_head(members, trail, machine) if minds_neighbours else members.present[:0]
        for position, second in enumerate(present):
            first = present[position - 1] if position else NONE
            if not cannot_follow(members, trail, machine, first, second):
                continue
            if open_order(rule, trail, machine, first, second) == NONE:
                return set_up(rule, trail, machine, first, second)
    return True


@jit
def open_order(rule: Neighbours, trail: Trail, machine: int, first: int, second: int) -> int:
    """For two members that are next to each other by head: a flag that must still be decided before they are
    known to be neighbours, or NONE."""
    members, bound = rule.members, trail.bound
    if first != NONE:
        note_orders(rule, trail, first, rule.sooner[0])
        if not bound[rule.sooner[0, members.task[second]]]:
            return rule.sooner[0, members.task[second]]
    note_orders(rule, trail, second, rule.sooner[1])
    for member in linked(members.orders, 2 * machine):
        if member != first and member != second and keeps_out(rule, trail, first, member) == NONE:
            task = members.task[member]
            if not bound[members.presence[member]]:
                return members.presence[member]
            is_before = (
                first != NONE and bound[members.variable[0, member]] <= bound[members.variable[0, first]]
            )
            return rule.sooner[0 if is_before else 1, task]
    return NONE


@jit
def note_orders(rule: Neighbours, trail: Trail, member: int, sooner: Ints) -> None:
    precedences = rule.precedences
    for arc in arcs_of(precedences, 2 * rule.members.end[rule.members.task[member]]):
        guard, trail.work = precedences.arcs[arc, GUARD], trail.work + 3
        if rule.meaning[(guard - precedences.true) >> 1, 0] == SOONER:
            sooner[precedences.arcs[arc, LATER] >> 1] = guard


@jit
def keeps_out(rule: Neighbours, trail: Trail, first: int, member: int) -> int:
    """A true flag by which a member is not between the two in hand, or NONE."""
    task, is_absent = rule.members.task[member], rule.members.presence[member] ^ 1
    for flag in (is_absent, is_absent if first == NONE else rule.sooner[0, task] ^ 1, rule.sooner[1, task]):
        if trail.bound[flag]:
            return flag
    return NONE


@jit
def set_up(rule: Neighbours, trail: Trail, machine: int, first: int, second: int) -> bool:
    """Unlike the other rules this one is needed, so a full list of reasons counts as a full trail."""
    members, listed = rule.members, trail.listed.size
    everyone, task = linked(members.orders, 2 * machine), members.task[second]
    if not can_list(trail, len(everyone) + 1):
        trail.conflict = NONE
        return False
    if first != NONE:
        add(trail.listed, rule.sooner[0, task], 1)
    for member in everyone:
        is_end = member in (first, second)
        add(trail.listed, members.presence[member] if is_end else keeps_out(rule, trail, first, member), 1)
    variable, value = members.variable[0, second], setup_between(members, machine, first, second)
    if overlap(members, trail, machine, first, second) <= 0:
        variable = 2 * members.setup_points[task]
    elif first != NONE:
        variable, value = whole_setup(rule, first, second, value), 1
    return raise_bound(trail, variable, value, BY_NEIGHBOURS, listed, trail.listed.size)


@jit
def whole_setup(rule: Neighbours, first: int, second: int, setup: int) -> int:
    """The flag of the arc that keeps this set-up between two members."""
    members, precedences, flag = rule.members, rule.precedences, NONE
    length = members.point_duration[members.variable[1, first] >> 1] + setup
    for arc in arcs_of(precedences, members.variable[1, first] ^ 1):
        row = precedences.arcs[arc]
        is_set_up = rule.meaning[(row[GUARD] - precedences.true) >> 1, 0] == SET_UP
        flag = (
            row[GUARD]
            if is_set_up and row[LATER] == members.variable[0, second] and row[LENGTH] == length
            else flag
        )
    return flag
