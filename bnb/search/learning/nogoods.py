"""Learnt nogoods: sets of literals that cannot all hold. Each is watched by two that don't hold yet."""

import numpy as np

from bnb.search.learning.trail import BY_NOGOOD, Literals, Trail, add, is_false, opposite, raise_bound
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints, reserve

END, LEVELS, LAST_USE, FIRST = range(4)
SECOND, THIRD = FIRST + 2, FIRST + 4
"""A nogood's words: its length in words, how many decision levels it spanned, when it last helped, and
then (variable, value) for each literal. The first two literals are the watched ones."""

ADDRESS, TRIGGER, BLOCKER, BLOCKER_VALUE = range(4)
"""A watch: its nogood, the value that wakes it, and the opposite of another of its literals, which makes a
visit needless once it holds."""

WORDS = 2**23
WATCHES = 2**21
"""64 MB each. At half of either, the search forgets."""


class Nogoods(Struct):
    trail: Trail
    words: Ints
    used: int
    watches: Grid
    watches_used: int
    watch_start: Ints
    watch_count: Ints
    watch_room: Ints
    clock: int
    """How many nogoods have been learnt."""
    step: Ints
    """By address, each nogood's step in a certificate. It is empty unless one is being written."""

    def __init__(self, trail: Trail, is_logged: bool = False) -> None:
        """A nogood has at most one literal on a variable, so a store that is not crowded has room for it."""
        self.trail, variables = trail, len(trail.bound)
        self.words = np.empty(max(WORDS, 2 * (FIRST + 2 * variables)), np.int64)
        self.watches = np.empty((WATCHES, 4), np.int64)
        self.watch_start, self.watch_count, self.watch_room = ints(3, variables)
        self.step = reserve(len(self.words) + 1) if is_logged else ints(0)


@jit
def is_crowded(nogoods: Nogoods) -> bool:
    return 2 * nogoods.used > len(nogoods.words) or 2 * nogoods.watches_used > len(nogoods.watches)


@jit
def store(nogoods: Nogoods, literals: Literals, levels: int) -> int:
    """Keep a nogood, and return its address; or NONE if there is no room."""
    if nogoods.used + FIRST + 2 * literals.size > len(nogoods.words):
        return NONE
    address, nogood = nogoods.used, nogoods.words[nogoods.used :]
    nogood[END], nogood[LEVELS], nogood[LAST_USE] = FIRST + 2 * literals.size, levels, nogoods.clock
    for position in range(literals.size):
        nogood[FIRST + 2 * position] = literals.variable[position]
        nogood[FIRST + 2 * position + 1] = literals.value[position]
    attach(nogoods)
    return address


@jit
def attach(nogoods: Nogoods) -> None:
    """Take in the nogood that stands just after all others."""
    address, nogood = nogoods.used, nogoods.words[nogoods.used :]
    nogoods.used += nogood[END]
    if nogood[END] > SECOND:
        watch(nogoods, address, FIRST, SECOND)
        watch(nogoods, address, SECOND, FIRST)


@jit
def watch(nogoods: Nogoods, address: int, watched: int, blocker: int) -> None:
    """If there is no room the watch is dropped, which loses deductions but never makes a wrong one."""
    nogood = nogoods.words[address:]
    variable, count = nogood[watched], nogoods.watch_count[nogood[watched]]
    if count == nogoods.watch_room[variable]:
        room, old, new = 2 * count + 4, nogoods.watch_start[variable], nogoods.watches_used
        if new + room > len(nogoods.watches):
            return
        for offset in range(count):
            move_watch(nogoods.watches, old + offset, new + offset)
        nogoods.watch_start[variable], nogoods.watch_room[variable] = new, room
        nogoods.watches_used = new + room
    entry = nogoods.watches[nogoods.watch_start[variable] + count]
    entry[ADDRESS], entry[TRIGGER] = address, nogood[watched + 1]
    block_by(nogoods, entry, nogood[blocker], nogood[blocker + 1])
    nogoods.watch_count[variable] = count + 1


@jit
def block_by(nogoods: Nogoods, entry: Ints, variable: int, value: int) -> None:
    entry[BLOCKER], entry[BLOCKER_VALUE] = variable ^ 1, opposite(nogoods.trail, variable, value)


@jit
def move_watch(watches: Grid, source: int, destination: int) -> None:
    for column in range(4):
        watches[destination, column] = watches[source, column]


@jit
def wake(nogoods: Nogoods, trail: Trail, variable: int) -> bool:
    """Visit the nogoods whose watched literal on this variable now holds. False on a conflict."""
    watches, bound = nogoods.watches, trail.bound[variable]
    position = nogoods.watch_start[variable]
    end = position + nogoods.watch_count[variable]
    trail.work += 3 * (end - position)
    while position < end:
        entry = watches[position]
        if min(bound - entry[TRIGGER], entry[BLOCKER_VALUE] - 1 - trail.bound[entry[BLOCKER]]) < 0:
            position += 1
            continue
        address = entry[ADDRESS]
        nogood = nogoods.words[address:]
        trail.work += 40
        if nogood[FIRST] == variable:
            swap(nogood, FIRST, SECOND)
        block_by(nogoods, entry, nogood[FIRST], nogood[FIRST + 1])
        if is_false(trail, nogood[FIRST], nogood[FIRST + 1]):
            position += 1
        elif find_watch(nogood, trail):
            end, nogoods.watch_count[variable] = end - 1, nogoods.watch_count[variable] - 1
            move_watch(watches, end, position)
            watch(nogoods, address, SECOND, FIRST)
        elif not enforce(nogoods, trail, address):
            return False
    return True


@jit
def find_watch(nogood: Ints, trail: Trail) -> bool:
    """Put a literal that doesn't hold in second place, if there is one."""
    for word in range(THIRD, nogood[END], 2):
        if trail.bound[nogood[word]] < nogood[word + 1]:
            swap(nogood, SECOND, word)
            return True
    return False


@jit
def swap(nogood: Ints, one: int, other: int) -> None:
    nogood[one], nogood[other] = nogood[other], nogood[one]
    nogood[one + 1], nogood[other + 1] = nogood[other + 1], nogood[one + 1]


@jit
def enforce(nogoods: Nogoods, trail: Trail, address: int) -> bool:
    """All literals but the first hold, so the first must not."""
    variable, value = nogoods.words[address + FIRST], nogoods.words[address + FIRST + 1]
    return raise_bound(trail, variable ^ 1, opposite(trail, variable, value), BY_NOGOOD, address, NONE)


@jit
def explain_nogood(nogoods: Nogoods, address: int, reason: Literals) -> None:
    nogood = nogoods.words[address:]
    for word in range(SECOND, nogood[END], 2):
        add(reason, nogood[word], nogood[word + 1])


@jit
def forget(nogoods: Nogoods, trail: Trail, patience: int) -> None:
    """At a settled root, keep only the nogoods that span few levels or have helped lately."""
    address, end = 0, nogoods.used
    nogoods.used = nogoods.watches_used = 0
    nogoods.watch_count[:] = 0
    nogoods.watch_room[:] = 0
    trail.work += 3 * end
    while address < end:
        nogood = nogoods.words[address : address + nogoods.words[address + END]]
        if len(nogoods.step):
            nogoods.step[nogoods.used] = nogoods.step[address]
        address += len(nogood)
        is_useful = (nogoods.clock - nogood[LAST_USE]) * nogood[LEVELS] < patience
        if is_useful and simplify(nogood, trail) and nogood[END] > SECOND:
            nogoods.words[nogoods.used : nogoods.used + nogood[END]] = nogood[: nogood[END]]
            attach(nogoods)


@jit
def simplify(nogood: Ints, trail: Trail) -> bool:
    """Drop the literals that hold at the root. False if some literal cannot hold there."""
    kept = FIRST
    for word in range(FIRST, nogood[END], 2):
        if is_false(trail, nogood[word], nogood[word + 1]):
            return False
        if trail.bound[nogood[word]] < nogood[word + 1]:
            swap(nogood, kept, word)
            kept += 2
    nogood[END] = kept
    return True
