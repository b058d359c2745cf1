"""JPS adjustment with its reasons, on each set of tasks that run one at a time. O(n²) a set.

If a task and a set cannot all end by the set's latest end, the task follows the set. These are the
deductions of `bounds.rules.jps_adjustment`, found level by level so that each comes with its set. A task that
may yet go elsewhere belongs to no set. If it would have to follow one and cannot, it loses the machine.
As in Vilím's rule for batches, the work of a set includes the least set-ups between its families.
"""

from bnb.search.learning.members import Members, in_order
from bnb.search.learning.trail import BY_ADJUSTMENT, Trail, add, can_list, note_window, raise_bound
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.network import linked
from instances.compiled.simd import (
    LANES,
    NARROW,
    NarrowGrid,
    bit_length,
    bits_of,
    in_each_lane,
    lanes_at,
    maximum,
    narrow_ints,
    where,
)
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

HEAD, DURATION, DEADLINE = range(3)
LARGEST_SET = 300
"""A larger set is left to the orders or to time-tabling."""


class EdgeFinding(Struct):
    members: Members
    true: int
    horizon: int
    adjusts: bool
    machine: int
    all_setups: int
    """For all the families of the machine in hand."""
    side: int
    size: int
    member: Ints
    """Those of the machine in hand that are not absent, by head. The next arrays follow this one."""
    head: Ints
    duration: Ints
    deadline: Ints
    """INFINITY for a member that may yet go elsewhere."""
    family_bit: Ints
    rough: NarrowGrid
    """The heads, durations and deadlines without their lowest `shift` bits. They only say where to look."""
    shift: int
    work_from: Ints
    """This and the next two are about the urgent tasks from each position on: their durations in all."""
    families_from: Ints
    end_from: Ints
    """How soon they can all have ended."""

    def __init__(self, members: Members, true: int, horizon: int) -> None:
        self.members, self.true, self.horizon = members, true, horizon
        self.member, self.head, self.duration, self.deadline, self.family_bit = ints(5, LARGEST_SET)
        self.work_from, self.families_from, self.end_from = ints(3, LARGEST_SET)
        self.rough, self.shift = (
            narrow_ints(3, LARGEST_SET),
            (int(horizon) // (NARROW // LARGEST_SET)).bit_length(),
        )


@jit
def find_edges(rule: EdgeFinding, trail: Trail, machine: int) -> bool:
    stretch = rule.members.stretch[machine]
    if not rule.adjusts or len(linked(rule.members.orders, 2 * machine)) > LARGEST_SET:
        return True
    tours = linked(rule.members.tours, machine)
    rule.all_setups = tours[len(tours) - 1]
    for side in range(2):
        gather(rule, trail, machine, side)
        for first in range(0, rule.size, LANES):
            tight = tight_deadlines(rule, first)
            while tight:
                deadline, tight = rule.deadline[first + bit_length(tight & -tight) - 1], tight & (tight - 1)
                if deadline != INFINITY and not adjust_for(rule, trail, deadline):
                    return False
        if stretch != NONE and not delay_stretch(rule, trail, 2 * stretch + side):
            return False
    return True


@jit
def gather(rule: EdgeFinding, trail: Trail, machine: int, side: int) -> None:
    members, bound, size, present = rule.members, trail.bound, 0, 0
    rough, shift = rule.rough, rule.shift
    for member in in_order(members, trail, machine, side):
        presence, tail = members.presence[member], bound[members.variable[1 - side, member]]
        rule.member[size], rule.head[size] = member, members.key[member]
        rule.duration[size], rule.family_bit[size] = members.duration[member], members.family_bit[member]
        rule.deadline[size] = rule.horizon - tail if bound[presence] else INFINITY
        rough[HEAD, size], rough[DURATION, size] = (
            -(-rule.head[size] >> shift),
            -(-rule.duration[size] >> shift),
        )
        rough[DEADLINE, size] = min(NARROW, rule.deadline[size] >> shift)
        size, present = size + 1 - bound[presence ^ 1], present + bound[presence]
    rule.machine, rule.side, rule.size = machine, side, size
    trail.work += 30 + 2 * size * present


@jit
def tight_deadlines(rule: EdgeFinding, first: int) -> int:
    """A bit for each of eight deadlines, from this position on, for which `adjust_for` may find something.
    Each set is charged all the set-ups."""
    head, duration, due = rule.rough[HEAD], rule.rough[DURATION], rule.rough[DEADLINE]
    deadline = lanes_at(due, first)
    work = end = work_with_one = end_with_one = in_each_lane(0)
    for position in range(rule.size - 1, -1, -1):
        is_urgent = deadline >= due[position]
        work = work + where(is_urgent, duration[position], 0)
        end = maximum(end, where(is_urgent, work + head[position], 0))
    work, setups = in_each_lane(0), -(-rule.all_setups >> rule.shift)
    for position in range(rule.size - 1, -1, -1):
        may_move, own = end + setups > head[position], where(deadline >= due[position], duration[position], 0)
        work_with_one = maximum(work_with_one + own, work + where(may_move, duration[position], 0))
        work = work + own
        end_with_one = maximum(end_with_one, where(may_move, work_with_one + head[position], 0))
    return bits_of(maximum(end, end_with_one) + setups > deadline) & (1 << min(LANES, rule.size - first)) - 1


@jit
def adjust_for(rule: EdgeFinding, trail: Trail, deadline: int) -> bool:
    """The *urgent* tasks are those that must end by `deadline`. Try each other task against them.

    Of the sets that begin at an earlier position, the one from `first` ends latest, at `fullest`. The task
    may also begin a set itself.
    """
    head, duration, tours = rule.head, rule.duration, linked(rule.members.tours, rule.machine)
    work, families, end = 0, 0, -INFINITY
    for position in range(rule.size - 1, -1, -1):
        is_urgent = rule.deadline[position] <= deadline
        work += duration[position] if is_urgent else 0
        families |= rule.family_bit[position] if is_urgent else 0
        end = max(end, head[position] + work + tours[families] if is_urgent else -INFINITY)
        rule.work_from[position], rule.families_from[position], rule.end_from[position] = work, families, end
    first, fullest = NONE, -INFINITY
    for position in range(rule.size):
        set_begins = NONE
        if rule.deadline[position] <= deadline:
            own_end = head[position] + rule.work_from[position] + tours[rule.families_from[position]]
            if own_end > fullest:
                first, fullest = position, own_end
            if fullest > deadline:
                set_begins = position
        elif (
            first != NONE
            and end_with(rule, first, position) > deadline
            and is_news(rule, trail, position, end, deadline)
        ):
            set_begins = first
        elif rule.work_from[position] and end_with(rule, position, position) > deadline:
            is_pushed = is_news(rule, trail, position, rule.end_from[position], deadline)
            set_begins = position if is_pushed else NONE
        if set_begins != NONE and not conclude(rule, trail, deadline, set_begins, position):
            return False
    return True


@jit
def end_with(rule: EdgeFinding, first: int, other: int) -> int:
    """How soon the urgent tasks from a position on can have ended, with one that is not urgent."""
    setups = linked(rule.members.tours, rule.machine)[rule.families_from[first] | rule.family_bit[other]]
    return rule.head[first] + rule.work_from[first] + rule.duration[other] + setups


@jit
def is_news(rule: EdgeFinding, trail: Trail, position: int, head: int, deadline: int) -> bool:
    """Whether anything follows if this task, on the machine, starts from `head` and ends after `deadline`."""
    members, member = rule.members, rule.member[position]
    if rule.deadline[position] != INFINITY:
        return head > trail.bound[members.variable[rule.side, member]]
    latest = rule.horizon - trail.bound[members.variable[1 - rule.side, member]]
    return (
        max(head + rule.duration[position], deadline + 1) > latest
        and not trail.bound[members.presence[member] ^ 1]
    )


@jit
def conclude(rule: EdgeFinding, trail: Trail, deadline: int, first: int, last: int) -> bool:
    """The task at `last` ends after all other urgent tasks from `first` on. If it is urgent, that fails.

    Its new head is the earliest end of that set, which the part from position `tight` on attains.
    """
    if not can_list(trail, 3 * rule.size + 2):
        return True
    begin, end, tight = rule.head[first], rule.end_from[first], first
    while tight + 1 < rule.size and rule.end_from[tight + 1] == end:
        tight += 1
    is_overload = rule.deadline[last] <= deadline
    soonest_end, members, member = end_with(rule, first, last), rule.members, rule.member[last]
    soonest_end -= rule.duration[last] if is_overload else 0  # It was in the set already.
    listed = note_window(trail, rule.machine, rule.side, begin, rule.horizon - soonest_end + 1)
    variable, is_optional = members.variable[rule.side, member], rule.deadline[last] == INFINITY
    if is_optional and end + rule.duration[last] <= soonest_end:
        end, tight = soonest_end - rule.duration[last], rule.size
    for position in range(first, rule.size):
        if rule.deadline[position] <= deadline:
            head = begin if is_overload or position < tight else rule.head[tight]
            list_member(rule, trail, position, head, rule.horizon - soonest_end + 1)
    if is_overload:
        end = rule.horizon + 1
    elif is_optional:
        add(trail.listed, variable, begin)
        add(
            trail.listed,
            members.variable[1 - rule.side, member],
            rule.horizon - end - rule.duration[last] + 1,
        )
        variable, end = members.presence[member] ^ 1, 1
    else:
        list_member(rule, trail, last, begin, 0)
    return raise_bound(trail, variable, end, BY_ADJUSTMENT, listed, trail.listed.size)


@jit
def list_member(rule: EdgeFinding, trail: Trail, position: int, head: int, tail: int) -> None:
    members, member = rule.members, rule.member[position]
    add(trail.listed, members.variable[rule.side, member], head)
    if tail > 0:
        add(trail.listed, members.variable[1 - rule.side, member], tail)
    if members.presence[member] != rule.true:
        add(trail.listed, members.presence[member], 1)


@jit
def delay_stretch(rule: EdgeFinding, trail: Trail, stretch: int) -> bool:
    """A machine that may not idle starts no sooner than its load before its tasks can all have ended."""
    work, end, tight = 0, -INFINITY, 0
    for position in range(rule.size - 1, -1, -1):
        work += rule.duration[position]
        if rule.head[position] + work > end:
            end, tight = rule.head[position] + work, position
    if end - work <= trail.bound[stretch] or not can_list(trail, rule.size):
        return True
    listed = trail.listed.size
    for position in range(tight, rule.size):
        list_member(rule, trail, position, rule.head[tight], 0)
    return raise_bound(trail, stretch, end - work, BY_ADJUSTMENT, listed, trail.listed.size)
