"""What to decide next: the literal most active in recent conflicts, set as the best schedule has it.

An *atom* is something to decide: an order, or whether a task starts before some time. Each task's window
is cut into at most SLOTS stretches, and each stretch has one atom, at the time last seen in a conflict.
"""

import numpy as np

from bnb.search.learning.trail import Trail, is_false, opposite
from instances.compiled.jit import jit
from instances.compiled.jobs import INFINITY, NONE
from instances.compiled.structs import Struct
from instances.compiled.vector import Floats, Ints, ints

SLOTS = 64
MOST_SLOTS = 2**19
"""Of all tasks together, about 30 MB. Where there are many tasks, each gets fewer."""
DECAY = 0.97


class Branching(Struct):
    tasks: int
    pairs: int
    first: Ints
    fixes_starts: bool
    """False when the orders alone settle a schedule."""
    slots: int
    origin: Ints
    width: Ints
    variable: Ints
    value: Ints
    activity: Floats
    increment: float
    heap: Ints
    heap_size: int
    place: Ints
    """Each atom's place in the heap, or NONE."""
    shelved: Ints
    """Atoms taken from the heap because they were settled, with the level at which that was found."""
    shelved_level: Ints
    shelved_count: int

    def __init__(self, trail: Trail, first: Ints, tasks: int, pairs: int, fixes_starts: bool) -> None:
        self.tasks, self.pairs, self.first, self.fixes_starts = tasks, pairs, first, fixes_starts
        self.slots = slots = min(SLOTS, MOST_SLOTS // tasks + 1)
        self.origin = trail.bound[: 2 * tasks : 2] + 1
        self.width = (
            np.maximum(0, trail.room[:tasks] - trail.bound[1 : 2 * tasks : 2] - self.origin) // slots + 1
        )
        atoms = pairs + tasks * slots * fixes_starts
        self.variable = np.concatenate((2 * (tasks + np.arange(pairs)), ints(atoms - pairs)))
        self.value, self.activity, self.increment = np.ones(atoms, np.int64), np.zeros(atoms), 1.0
        (self.heap, self.shelved, self.shelved_level), self.place = ints(3, atoms), np.full(atoms, NONE)


@jit
def bump(branching: Branching, trail: Trail, variable: int, value: int) -> None:
    task = variable >> 1
    atom = task - branching.tasks
    if atom < 0:
        if not branching.fixes_starts:
            return
        head = opposite(trail, variable, value) if variable & 1 else value
        slot = min(branching.slots - 1, max(0, head - branching.origin[task]) // branching.width[task])
        atom = branching.pairs + task * branching.slots + slot
        branching.variable[atom], branching.value[atom] = 2 * task, head
    is_new = branching.activity[atom] == 0
    branching.activity[atom] += branching.increment
    if is_new:
        insert(branching, atom)
    elif branching.place[atom] != NONE:
        sift_up(branching, branching.place[atom], atom)


@jit
def age(branching: Branching) -> None:
    """After each conflict, later conflicts come to count for more."""
    branching.increment /= DECAY
    if branching.increment > 1e100:
        branching.increment *= 1e-100
        for atom, activity in enumerate(branching.activity):
            branching.activity[atom] = max(1e-200, activity * 1e-100) if activity else 0.0


@jit
def insert(branching: Branching, atom: int) -> None:
    branching.heap_size += 1
    sift_up(branching, branching.heap_size - 1, atom)


@jit
def sift_up(branching: Branching, hole: int, atom: int) -> None:
    heap, activity = branching.heap, branching.activity
    while hole > 0 and activity[heap[(hole - 1) >> 1]] < activity[atom]:
        heap[hole] = heap[(hole - 1) >> 1]
        branching.place[heap[hole]], hole = hole, (hole - 1) >> 1
    heap[hole], branching.place[atom] = atom, hole


@jit
def shelve_top(branching: Branching, level: int) -> None:
    heap, activity, top = branching.heap, branching.activity, branching.heap[0]
    branching.heap_size -= 1
    hole, child = 0, 1
    while child < branching.heap_size:
        child += activity[heap[child + 1]] > activity[heap[child]]
        heap[hole] = heap[child]
        branching.place[heap[hole]], hole, child = hole, child, 2 * child + 1
    if hole < branching.heap_size:
        sift_up(branching, hole, heap[branching.heap_size])
    branching.place[top] = NONE
    branching.shelved[branching.shelved_count], branching.shelved_level[branching.shelved_count] = top, level
    branching.shelved_count += 1


@jit
def unshelve(branching: Branching, level: int) -> None:
    while branching.shelved_count and branching.shelved_level[branching.shelved_count - 1] > level:
        branching.shelved_count -= 1
        insert(branching, branching.shelved[branching.shelved_count])


@jit
def next_literal(branching: Branching, trail: Trail) -> tuple[int, int]:
    """A literal that is neither true nor false, or NONE if the heads are a schedule."""
    while branching.heap_size:
        variable, value = branching.variable[branching.heap[0]], branching.value[branching.heap[0]]
        if trail.bound[variable] < value and not is_false(trail, variable, value):
            return variable, value
        shelve_top(branching, trail.level)
        trail.work += 80
    if branching.fixes_starts:
        return earliest_loose_task(branching, trail)
    return tightest_order(branching, trail), 1


@jit
def slack(trail: Trail, task: int) -> int:
    return trail.room[task] - trail.bound[2 * task] - trail.bound[2 * task + 1]


@jit
def earliest_loose_task(branching: Branching, trail: Trail) -> tuple[int, int]:
    chosen, earliest = NONE, INFINITY
    trail.work += 2 * branching.tasks
    for task in range(branching.tasks):
        if slack(trail, task) and trail.bound[2 * task] < earliest:
            chosen, earliest = 2 * task, trail.bound[2 * task]
    return chosen, earliest + 1


@jit
def tightest_order(branching: Branching, trail: Trail) -> int:
    chosen, least = NONE, INFINITY
    trail.work += 2 * branching.pairs
    for order in range(2 * branching.tasks, len(trail.bound), 2):
        if not trail.bound[order] | trail.bound[order + 1]:
            room = slack(trail, branching.first[order]) + slack(trail, branching.first[order + 1])
            if room < least:
                chosen, least = order, room
    return chosen
