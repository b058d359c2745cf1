"""States that have no completion within the target. They refute every state that they dominate.

A state is the set placed, the time from which the others may start, and the tasks still running. A failed
state dominates another with the same set if it is no later and leaves no less room at any time. With
precedences or several resources, that is judged task by task. What fails a target fails any lower one.
"""

import numpy as np

from bnb.search.chronological.path import Path, running_after
from instances.compiled.jit import jit
from instances.compiled.network import Network
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints

NEXT, DIGEST, NOW, RUNNING, MEMBERS = range(5)
"""An entry's words: these, then the rest of the set, then (end, task) for each running task."""

WORDS = 2**23
"""64 MB. When the entries fill it, all are forgotten."""
FIRST_BUCKETS = 256
COMPARISONS = 48
"""Only so many of the newest entries of a bucket are compared."""


class Memory(Struct):
    words: Ints
    used: int
    """Word 0 is never used, so that 0 can end a chain."""
    buckets: Ints
    bucket_count: int
    entries: int
    by_profile: bool

    def __init__(self, network: Network) -> None:
        self.words, self.buckets = np.empty(WORDS, np.int64), np.empty(WORDS // 8, np.int64)
        self.by_profile = len(network.capacity) == 1 and len(network.after.entries) == 0


@jit
def forget(memory: Memory) -> None:
    memory.used, memory.entries, memory.bucket_count = 1, 0, FIRST_BUCKETS
    memory.buckets[:FIRST_BUCKETS] = 0


@jit
def remember(memory: Memory, path: Path, now: int) -> None:
    running, header = running_after(path, now), MEMBERS + len(path.members)
    if memory.used + header + 2 * len(running) > len(memory.words):
        forget(memory)
    if memory.entries == memory.bucket_count < len(memory.buckets):
        grow(memory, header)
    entry = memory.words[memory.used :]
    entry[DIGEST], entry[NOW], entry[RUNNING] = path.digest, now, len(running)
    entry[MEMBERS:header] = path.members
    for position, task in enumerate(running):
        entry[header + 2 * position], entry[header + 2 * position + 1] = path.end[task], task
    link(memory, memory.used)
    memory.used += header + 2 * len(running)
    memory.entries += 1


@jit
def link(memory: Memory, address: int) -> None:
    bucket = memory.words[address + DIGEST] & (memory.bucket_count - 1)
    memory.words[address + NEXT], memory.buckets[bucket] = memory.buckets[bucket], address


@jit
def grow(memory: Memory, header: int) -> None:
    memory.bucket_count *= 2
    memory.buckets[: memory.bucket_count] = 0
    address = 1
    while address < memory.used:
        link(memory, address)
        address += header + 2 * memory.words[address + RUNNING]


@jit
def is_dominated(memory: Memory, path: Path, now: int) -> bool:
    address, header = memory.buckets[path.digest & (memory.bucket_count - 1)], MEMBERS + len(path.members)
    for _ in range(COMPARISONS):
        if not address:
            break
        entry = memory.words[address:]
        if (
            entry[DIGEST] == path.digest
            and entry[NOW] <= now
            and is_same(entry[MEMBERS:header], path.members)
        ):
            running = entry[header : header + 2 * entry[RUNNING]]
            if uses_no_more(running, path, now) if memory.by_profile else ends_no_later(running, path, now):
                return True
        address = entry[NEXT]
    return False


@jit
def is_same(words: Ints, members: Ints) -> bool:
    difference = 0
    for position, word in enumerate(words):
        difference |= word ^ members[position]
    return difference == 0


@jit
def ends_no_later(running: Ints, path: Path, now: int) -> bool:
    for position in range(0, len(running), 2):
        if running[position] > max(now, path.end[running[position + 1]]):
            return False
    return True


@jit
def uses_no_more(running: Ints, path: Path, now: int) -> bool:
    """Compare the two loads backwards in time, just before each remembered end."""
    demand, own, spare = path.network.demand, path.depth - 1, 0
    for position in range(len(running) - 2, -1, -2):
        end = running[position]
        if end <= now:
            break
        while own >= 0 and path.end[path.by_end[own]] >= end:
            spare += demand[path.by_end[own], 0]
            own -= 1
        spare -= demand[running[position + 1], 0]
        if spare < 0:
            return False
    return True
