"""JPS adjustment with its reasons, on each set of tasks that run one at a time. O(n²) a set.

If a task and a set cannot all end by the set's latest end, the task follows the set. These are the
deductions of `bounds.rules.jps_adjustment`, found level by level so that each comes with its set. A task that
may yet go elsewhere belongs to no set. If it would have to follow one and cannot, it loses the machine.
"""

from bnb.search.learning.members import Members, in_order
from bnb.search.learning.trail import BY_ADJUSTMENT, Trail, add, can_list, raise_bound
from instances.compiled.jit import jit
from instances.compiled.jobs import INFINITY, NONE
from instances.compiled.network import linked
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

LARGEST_SET = 300
"""A larger set is left to the orders or to time-tabling."""


class EdgeFinding(Struct):
    members: Members
    true: int
    horizon: int
    adjusts: bool
    side: int
    size: int
    member: Ints
    """Those of the machine in hand that are not absent, by head. The next arrays follow this one."""
    head: Ints
    duration: Ints
    deadline: Ints
    """INFINITY for a member that may yet go elsewhere."""
    end_from: Ints
    """How soon the urgent tasks from each position on can all have ended."""

    def __init__(self, members: Members, true: int, horizon: int) -> None:
        self.members, self.true, self.horizon = members, true, horizon
        self.member, self.head, self.duration, self.deadline, self.end_from = ints(5, LARGEST_SET)


@jit
def find_edges(rule: EdgeFinding, trail: Trail, machine: int) -> bool:
    stretch = rule.members.stretch[machine]
    if not rule.adjusts or len(linked(rule.members.orders, 2 * machine)) > LARGEST_SET:
        return True
    for side in range(2):
        gather(rule, trail, machine, side)
        for deadline in rule.deadline[: rule.size]:
            if deadline != INFINITY and not adjust_for(rule, trail, deadline):
                return False
        if stretch != NONE and not delay_stretch(rule, trail, 2 * stretch + side):
            return False
    return True


@jit
def gather(rule: EdgeFinding, trail: Trail, machine: int, side: int) -> None:
    members, bound, size, present = rule.members, trail.bound, 0, 0
    for member in in_order(members, trail, machine, side):
        presence, tail = members.presence[member], bound[members.variable[1 - side, member]]
        rule.member[size], rule.head[size], rule.duration[size] = (
            member,
            members.key[member],
            members.duration[member],
        )
        rule.deadline[size] = rule.horizon - tail if bound[presence] else INFINITY
        size, present = size + 1 - bound[presence ^ 1], present + bound[presence]
    rule.side, rule.size = side, size
    trail.work += 30 + 3 * size * present


@jit
def adjust_for(rule: EdgeFinding, trail: Trail, deadline: int) -> bool:
    """The *urgent* tasks are those that must end by `deadline`. Try each other task against them.

    `work` is that of the urgent tasks from the current position on. Of the sets that begin at an earlier
    position, the one from `first` ends latest, at `fullest`. The task may also begin a set itself.
    """
    head, duration = rule.head, rule.duration
    work, end, longest = 0, -INFINITY, 0
    for position in range(rule.size - 1, -1, -1):
        is_urgent = rule.deadline[position] <= deadline
        work += duration[position] if is_urgent else 0
        end = max(end, head[position] + work if is_urgent else -INFINITY)
        longest = max(longest, 0 if is_urgent or head[position] >= deadline else duration[position])
        rule.end_from[position] = end
    if end + longest <= deadline:
        return True
    first, fullest = NONE, -INFINITY
    for position in range(rule.size):
        set_begins = NONE
        if rule.deadline[position] <= deadline:
            if head[position] + work > fullest:
                first, fullest = position, head[position] + work
            if fullest > deadline:
                set_begins = position
            work -= duration[position]
        elif fullest + duration[position] > deadline and is_news(rule, trail, position, end, deadline):
            set_begins = first
        elif head[position] + work + duration[position] > deadline and work:
            set_begins = (
                position if is_news(rule, trail, position, rule.end_from[position], deadline) else NONE
            )
        if set_begins != NONE and not conclude(rule, trail, deadline, set_begins, position):
            return False
    return True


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
    if not can_list(trail, 3 * rule.size):
        return True
    begin, end, work, tight = rule.head[first], -INFINITY, 0, first
    for position in range(rule.size - 1, first - 1, -1):
        if rule.deadline[position] <= deadline and position != last:
            work += rule.duration[position]
            if rule.head[position] + work > end:
                end, tight = rule.head[position] + work, position
    soonest_end, members, member = begin + work + rule.duration[last], rule.members, rule.member[last]
    listed, is_overload = trail.listed.size, rule.deadline[last] <= deadline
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
