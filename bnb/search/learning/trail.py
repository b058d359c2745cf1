"""What is known at the current node, and why.

Every variable is a lower bound that only rises, and a *literal* says that one has reached a value.
Variables come in opposed pairs, 2k and 2k + 1, whose sum may not pass the pair's `room`. A point's pair is
its head and tail, measured against a fixed horizon: a lower target is a rise of all tails. A flag's pair,
such as "a before b" and "b before a", is 0 or 1, with room 1. So every conflict is a pair out of room.
"""

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, reserve

VARIABLE, VALUE, OLD_VALUE, PREVIOUS, LEVEL, KIND, SOURCE, DETAIL = range(8)
"""An entry of the trail. PREVIOUS is the variable's entry before it; the last three give its reason."""

DECIDED, BY_ARC, BY_CLAUSE, BY_SELECTION, BY_NOGOOD, BY_TIME_TABLING, BY_SUM, BY_ENERGY = range(8)
BY_BUDGET, BY_SPAN, BY_CLOCK, BY_ADJUSTMENT, BY_JPPS, BY_CYCLE, BY_NEIGHBOURS = range(8, 15)
"""From BY_ADJUSTMENT on, the reason is written out at once, in `listed` from SOURCE up to DETAIL. Before that
of an adjustment stands its window: see `note_window`."""

ENTRIES = 2**20
LISTED = 2**21
PAUSE_WORK = 5_000_000
"""A propagation or an analysis that has taken so much work pauses, and is the first thing to go on."""


class Literals(Struct):
    variable: Ints
    value: Ints
    size: int

    def __init__(self, capacity: int) -> None:
        self.variable, self.value = np.empty(capacity, np.int64), np.empty(capacity, np.int64)


@jit
def add(literals: Literals, variable: int, value: int) -> None:
    literals.variable[literals.size], literals.value[literals.size] = variable, value
    literals.size += 1


class Trail(Struct):
    bound: Ints
    room: Ints
    latest: Ints
    """Each variable's last entry, or NONE if it has not risen since the root."""
    entries: Grid
    size: int
    propagated: int
    level: int
    level_start: Ints
    listed: Literals
    listed_start: Ints
    conflict: int
    """The variable that last rose out of its room, or NONE if the trail is full."""
    work: int

    def __init__(self, bound: Ints, room: Ints) -> None:
        self.bound, self.room, self.latest = bound, room, np.full(len(bound), NONE)
        self.entries = np.empty((ENTRIES + len(bound), 8), np.int64)
        self.level_start, self.listed_start = reserve(2, len(self.entries) + 1)
        self.listed = Literals(LISTED)


@jit
def raise_bound(trail: Trail, variable: int, value: int, kind: int, source: int, detail: int) -> bool:
    """Record a deduction, which must be news. False on a conflict."""
    if trail.size == len(trail.entries):
        trail.conflict = NONE
        return False
    entry = trail.entries[trail.size]
    entry[VARIABLE], entry[VALUE], entry[OLD_VALUE] = variable, value, trail.bound[variable]
    entry[PREVIOUS], entry[LEVEL] = trail.latest[variable], trail.level
    entry[KIND], entry[SOURCE], entry[DETAIL] = kind, source, detail
    trail.bound[variable], trail.latest[variable] = value, trail.size
    trail.size += 1
    if value + trail.bound[variable ^ 1] > trail.room[variable >> 1]:
        trail.conflict = variable
        return False
    return True


@jit
def must_pause(trail: Trail) -> bool:
    return trail.work > PAUSE_WORK


@jit
def can_list(trail: Trail, count: int) -> bool:
    return trail.listed.size + count <= len(trail.listed.value)


@jit
def note_window(trail: Trail, resource: int, side: int, head: int, tail: int) -> int:
    """Begin a listed reason with the window that would hold too much work, as one side sees it. Only a
    certificate reads that. Return where the literals begin."""
    add(trail.listed, resource, side)
    add(trail.listed, head, tail)
    return trail.listed.size


@jit
def opposite(trail: Trail, variable: int, value: int) -> int:
    """The value that the opposed variable reaches exactly when this one cannot reach `value`."""
    return trail.room[variable >> 1] - value + 1


@jit
def bounds_of(ends: Ints, task: int, side: int) -> tuple[int, int]:
    """The variables that hold back a task's start and its end, as this side sees them. They may be one.
    `ends` has the point with which each task ends."""
    return (2 * ends[task] + 1, 2 * task + 1) if side else (2 * task, 2 * ends[task])


@jit
def is_false(trail: Trail, variable: int, value: int) -> bool:
    return value + trail.bound[variable ^ 1] > trail.room[variable >> 1]


@jit
def entry_of(trail: Trail, variable: int, value: int) -> int:
    """The entry that made a true literal true, or NONE if it holds at the root."""
    position = trail.latest[variable]
    while position != NONE and trail.entries[position, OLD_VALUE] >= value:
        position, trail.work = trail.entries[position, PREVIOUS], trail.work + 1
    return position


@jit
def bound_before(trail: Trail, variable: int, position: int) -> int:
    """A variable's value before an entry was made."""
    value, entry = trail.bound[variable], trail.latest[variable]
    while entry >= position:
        value, entry = trail.entries[entry, OLD_VALUE], trail.entries[entry, PREVIOUS]
        trail.work += 4
    return value


@jit
def decide(trail: Trail, variable: int, value: int) -> None:
    """Open a level with a literal that is neither true nor false."""
    open_level(trail)
    raise_bound(trail, variable, value, DECIDED, NONE, NONE)


@jit
def assume(trail: Trail, literals: Literals) -> bool:
    """At a settled root, open a level with all these, each on its own variable. False on a conflict."""
    open_level(trail)
    trail.work += 10 * literals.size
    for position, variable in enumerate(literals.variable[: literals.size]):
        value = literals.value[position]
        if value > trail.bound[variable] and not raise_bound(trail, variable, value, DECIDED, NONE, NONE):
            return False
    return True


@jit
def open_level(trail: Trail) -> None:
    trail.level_start[trail.level], trail.listed_start[trail.level] = trail.size, trail.listed.size
    trail.level += 1


@jit
def undo_to(trail: Trail, level: int) -> None:
    if level < trail.level:
        for position in range(trail.size - 1, trail.level_start[level] - 1, -1):
            entry = trail.entries[position]
            trail.bound[entry[VARIABLE]], trail.latest[entry[VARIABLE]] = entry[OLD_VALUE], entry[PREVIOUS]
        trail.level, trail.listed.size = level, trail.listed_start[level]
        trail.size = trail.propagated = trail.level_start[level]


@jit
def is_half_full(trail: Trail) -> bool:
    return trail.size + ENTRIES // 2 > len(trail.entries) or not can_list(trail, LISTED // 2)


@jit
def settle_root(trail: Trail) -> None:
    """What the root deduces is never undone and needs no reason, so only news to pass on keeps an entry."""
    size, waiting = trail.size, trail.propagated
    trail.size = trail.propagated = trail.listed.size = 0
    for position in range(size):
        variable = trail.entries[position, VARIABLE]
        if trail.latest[variable] == position:
            trail.latest[variable] = NONE
            if position >= waiting:
                raise_bound(trail, variable, trail.bound[variable], DECIDED, NONE, NONE)
