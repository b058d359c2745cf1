"""Which literals have been most active in recent conflicts.

An *atom* is something to decide: a flag, or whether a point starts before some time. Each point's window
is cut into at most SLOTS stretches, and each stretch has one atom, at the time last seen in a conflict.
"""

import numpy as np

from bnb.search.learning.trail import Trail, is_false, opposite
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.structs import Struct
from instances.compiled.vector import Floats, Ints, ints

SLOTS = 64
MOST_SLOTS = 2**19
"""Of all points together, about 30 MB. Where there are many points, each gets fewer."""
DECAY = 0.97


class Branching(Struct):
    points: int
    flags: int
    slots: int
    has_atoms: Ints
    """For each point."""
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

    def __init__(self, trail: Trail, has_atoms: Ints, span: int) -> None:
        """All times beyond `span` share a stretch."""
        points, self.has_atoms = len(has_atoms), has_atoms
        flags = len(trail.room) - points
        self.points, self.flags = points, flags
        self.slots = slots = min(SLOTS, MOST_SLOTS // points + 1)
        self.origin = trail.bound[: 2 * points : 2] + 1
        latest = np.minimum(span, trail.room[:points] - trail.bound[1 : 2 * points : 2])
        self.width = np.maximum(0, latest - self.origin) // slots + 1
        atoms = flags + points * slots
        self.variable = np.concatenate((2 * (points + np.arange(flags)), ints(atoms - flags)))
        self.value, self.activity, self.increment = np.ones(atoms, np.int64), np.zeros(atoms), 1.0
        (self.heap, self.shelved, self.shelved_level), self.place = ints(3, atoms), np.full(atoms, NONE)


@jit
def bump(branching: Branching, trail: Trail, variable: int, value: int) -> None:
    point = variable >> 1
    atom = point - branching.points
    if atom < 0:
        if not branching.has_atoms[point]:
            return
        head = opposite(trail, variable, value) if variable & 1 else value
        slot = min(branching.slots - 1, max(0, head - branching.origin[point]) // branching.width[point])
        atom = branching.flags + point * branching.slots + slot
        branching.variable[atom], branching.value[atom] = 2 * point, head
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
def most_active(branching: Branching, trail: Trail) -> tuple[int, int]:
    """Of the atoms that have been in a conflict, one that is neither true nor false, or NONE."""
    while branching.heap_size:
        variable, value = branching.variable[branching.heap[0]], branching.value[branching.heap[0]]
        if trail.bound[variable] < value and not is_false(trail, variable, value):
            return variable, value
        shelve_top(branching, trail.level)
        trail.work += 80
    return NONE, NONE
