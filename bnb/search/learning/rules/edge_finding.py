"""JPS adjustment with its reasons, on each set of tasks that run one at a time. O(n²) a set.

If a task and a set cannot all end by the set's latest end, the task follows the set. These are the
deductions of `bounds.rules.jps_adjustment`, found level by level so that each comes with its set.
"""

from bnb.search.learning.trail import BY_ADJUSTMENT, Trail, add, can_list, raise_bound
from instances.compiled.jit import jit
from instances.compiled.jobs import INFINITY, NONE, sort_by
from instances.compiled.network import Links, linked
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

LARGEST_SET = 300
"""A larger set is left to the orders or to time-tabling."""


class EdgeFinding(Struct):
    variables: Links
    """For set k, its heads (2k) and its tails (2k + 1), in increasing order when last seen."""
    stretch: Ints
    """On a machine that may not idle, the task that stands for its one stretch of work; else NONE."""
    task_duration: Ints
    horizon: int
    adjusts: bool
    head: Ints
    duration: Ints
    deadline: Ints
    end_from: Ints
    """How soon the urgent tasks from each position on can all have ended."""

    def __init__(self, sets: list[Ints], stretch: Ints, duration: Ints, horizon: int) -> None:
        variables = [2 * tasks + side for tasks in sets for side in (0, 1)]
        self.variables, self.stretch = Links.of_lists(variables), stretch
        self.task_duration, self.horizon = duration, horizon
        self.head, self.duration, self.deadline, self.end_from = ints(4, len(duration))


@jit
def find_edges(rule: EdgeFinding, trail: Trail, group: int) -> bool:
    if not rule.adjusts or len(linked(rule.variables, 2 * group)) > LARGEST_SET:
        return True
    for side in range(2):
        variables = linked(rule.variables, 2 * group + side)
        sort_by(variables, trail.bound)
        for position, variable in enumerate(variables):
            rule.head[position], rule.duration[position] = (
                trail.bound[variable],
                rule.task_duration[variable >> 1],
            )
            rule.deadline[position] = rule.horizon - trail.bound[variable ^ 1]
        trail.work += 30 + 3 * len(variables) ** 2
        for deadline in rule.deadline[: len(variables)]:
            if not adjust_for(rule, trail, variables, deadline):
                return False
        if rule.stretch[group] != NONE and not delay_stretch(
            rule, trail, variables, 2 * rule.stretch[group] + side
        ):
            return False
    return True


@jit
def adjust_for(rule: EdgeFinding, trail: Trail, variables: Ints, deadline: int) -> bool:
    """The *urgent* tasks are those that must end by `deadline`. Try each other task against them.

    `work` is that of the urgent tasks from the current position on. Of the sets that begin at an earlier
    position, the one from `first` ends latest, at `fullest`. The task may also begin a set itself.
    """
    head, duration = rule.head, rule.duration
    work, end, longest = 0, -INFINITY, 0
    for position in range(len(variables) - 1, -1, -1):
        is_urgent = rule.deadline[position] <= deadline
        work += duration[position] if is_urgent else 0
        end = max(end, head[position] + work if is_urgent else -INFINITY)
        longest = max(longest, 0 if is_urgent or head[position] >= deadline else duration[position])
        rule.end_from[position] = end
    if end + longest <= deadline:
        return True
    first, fullest = NONE, -INFINITY
    for position, variable in enumerate(variables):
        set_begins = NONE
        if rule.deadline[position] <= deadline:
            if head[position] + work > fullest:
                first, fullest = position, head[position] + work
            if fullest > deadline:
                set_begins = position
            work -= duration[position]
        elif fullest + duration[position] > deadline and end > trail.bound[variable]:
            set_begins = first
        elif head[position] + work + duration[position] > deadline:
            set_begins = position if rule.end_from[position] > trail.bound[variable] else NONE
        if set_begins != NONE and not conclude(rule, trail, variables, deadline, set_begins, position):
            return False
    return True


@jit
def conclude(rule: EdgeFinding, trail: Trail, variables: Ints, deadline: int, first: int, last: int) -> bool:
    """The task at `last` ends after all other urgent tasks from `first` on. If it is urgent, that fails.

    Its new head is the earliest end of that set, which the part from position `tight` on attains.
    """
    if not can_list(trail, 2 * len(variables)):
        return True
    begin, end, work, tight = rule.head[first], -INFINITY, 0, first
    for position in range(len(variables) - 1, first - 1, -1):
        if rule.deadline[position] <= deadline and position != last:
            work += rule.duration[position]
            if rule.head[position] + work > end:
                end, tight = rule.head[position] + work, position
    tail = rule.horizon - (begin + work + rule.duration[last] - 1)
    listed, is_overload = trail.listed.size, rule.deadline[last] <= deadline
    for position in range(first, len(variables)):
        if rule.deadline[position] <= deadline:
            add(
                trail.listed,
                variables[position],
                begin if is_overload or position < tight else rule.head[tight],
            )
            add(trail.listed, variables[position] ^ 1, tail)
    if is_overload:
        end = rule.horizon + 1
    else:
        add(trail.listed, variables[last], begin)
    return raise_bound(trail, variables[last], end, BY_ADJUSTMENT, listed, trail.listed.size)


@jit
def delay_stretch(rule: EdgeFinding, trail: Trail, variables: Ints, stretch: int) -> bool:
    """A machine that may not idle starts no sooner than its load before its tasks can all have ended."""
    work, end, tight = 0, -INFINITY, 0
    for position in range(len(variables) - 1, -1, -1):
        work += rule.duration[position]
        if rule.head[position] + work > end:
            end, tight = rule.head[position] + work, position
    if end - work <= trail.bound[stretch] or not can_list(trail, len(variables)):
        return True
    listed = trail.listed.size
    for variable in variables[tight:]:
        add(trail.listed, variable, rule.head[tight])
    return raise_bound(trail, stretch, end - work, BY_ADJUSTMENT, listed, trail.listed.size)
