"""The whole set-up between neighbours, on machines where a task in between could shorten it.

An order only keeps the shortest time between two tasks. Once every other task of the machine is absent, or
before the one, or after the other, the two are neighbours, and the arc of their whole set-up binds.
O(n) for each pair of tasks, next to each other by head, that stand too close.
"""

from bnb.search.learning.formula import SET_UP, SOONER, Formula
from bnb.search.learning.members import Members, overlap, present_by_head
from bnb.search.learning.rules.precedences import GUARD, Precedences, arcs_of
from bnb.search.learning.trail import BY_NEIGHBOURS, Trail, add, can_list, raise_bound
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.network import linked
from instances.compiled.shop import setup_time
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
    for machine, has_shortcuts in enumerate(members.has_shortcuts):
        present = present_by_head(members, trail, machine) if has_shortcuts else members.present[:0]
        for position in range(1, len(present)):
            first, second = present[position - 1], present[position]
            if overlap(members, trail, machine, first, second) <= 0:
                continue
            if open_order(rule, trail, machine, first, second) == NONE:
                return set_up(rule, trail, machine, first, second)
    return True


@jit
def open_order(rule: Neighbours, trail: Trail, machine: int, first: int, second: int) -> int:
    """For two members that are next to each other by head: a flag that must still be decided before they are
    known to be neighbours, or NONE."""
    members, bound = rule.members, trail.bound
    one, other = members.task[first], members.task[second]
    note_orders(rule, trail, first, rule.sooner[0])
    if not bound[rule.sooner[0, other]]:
        return rule.sooner[0, other]
    note_orders(rule, trail, second, rule.sooner[1])
    for member in linked(members.orders, 2 * machine):
        if member != first and member != second and keeps_out(rule, trail, member) == NONE:
            task = members.task[member]
            if not bound[members.presence[member]]:
                return members.presence[member]
            return rule.sooner[0 if bound[2 * task] <= bound[2 * one] else 1, task]
    return NONE


@jit
def note_orders(rule: Neighbours, trail: Trail, member: int, sooner: Ints) -> None:
    precedences = rule.precedences
    for arc in arcs_of(precedences, rule.members.variable[1, member] ^ 1):
        guard, trail.work = precedences.arcs[arc, GUARD], trail.work + 3
        if rule.meaning[(guard - precedences.true) >> 1, 0] == SOONER:
            sooner[precedences.arcs[arc, LATER] >> 1] = guard


@jit
def keeps_out(rule: Neighbours, trail: Trail, member: int) -> int:
    """A true flag by which a member is not between the two in hand, or NONE."""
    task = rule.members.task[member]
    for flag in (rule.members.presence[member] ^ 1, rule.sooner[0, task] ^ 1, rule.sooner[1, task]):
        if trail.bound[flag]:
            return flag
    return NONE


@jit
def set_up(rule: Neighbours, trail: Trail, machine: int, first: int, second: int) -> bool:
    """Unlike the other rules this one is needed, so a full list of reasons counts as a full trail."""
    members, precedences, listed = rule.members, rule.precedences, trail.listed.size
    everyone, one, other = linked(members.orders, 2 * machine), members.task[first], members.task[second]
    if not can_list(trail, len(everyone) + 1):
        trail.conflict = NONE
        return False
    add(trail.listed, rule.sooner[0, other], 1)
    for member in everyone:
        is_end = member in (first, second)
        add(trail.listed, members.presence[member] if is_end else keeps_out(rule, trail, member), 1)
    whole = members.point_duration[one] + setup_time(members.setups, members.number[machine], one, other)
    flag = NONE
    for arc in arcs_of(precedences, members.variable[1, first] ^ 1):
        row = precedences.arcs[arc]
        is_set_up = rule.meaning[(row[GUARD] - precedences.true) >> 1, 0] == SET_UP
        flag = row[GUARD] if is_set_up and row[LATER] == 2 * other and row[LENGTH] == whole else flag
    return raise_bound(trail, flag, 1, BY_NEIGHBOURS, listed, trail.listed.size)
