"""The chronological search for sums: each step gives one more job to the machine that is free first.

A pass goes breadth first, and keeps a limited number of labels at each depth. It finds schedules, and no
schedule costs less than the least bound of a label that it had no room for. A pass that lost none is a proof
(complete anytime beam search: Zhang 1998; Kuroiwa and Beck 2023). A label's bound is its cost, the prices of
the jobs left, and for each machine the shortest path onwards.
"""

import numpy as np

from bnb.search.census import ROOT, Census, open_node
from bnb.search.sequencing.label_layers import (
    BITS,
    BOUND,
    COST,
    DIGEST,
    DONE,
    FAMILY,
    FREE,
    JOB,
    LAST_JOB,
    LAST_START,
    MACHINES,
    PARENT,
    PRICES,
    SECOND_SUM,
    SLOT,
    START,
    Layer,
    clear,
    has_room_for,
    insert,
)
from bnb.search.sequencing.one_stage import (
    Stage,
    cost_from,
    most_points,
    offer_starts,
    points,
    swap_is_better,
)
from bnb.search.sequencing.outlook import Outlook
from bnb.search.sequencing.path_graph import FAR, Narrow
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.ledger import Ledger, may_continue
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

MOST_STEPS = 2**23
"""Labels that a pass may expand. Their steps take 16 bytes each."""
MIXER, DIGEST_MASK = 0x2545F491, 2**31 - 1
"""For hashing, with products that cannot overflow."""


class Beam(Struct):
    """One pass."""

    stage: Stage
    outlook: Outlook
    ledger: Ledger
    census: Census
    even: Layer
    odd: Layer
    """This and `even` hold the labels of the depths in turn."""
    bound: int
    """What the pass has proved, in points."""
    depth: int
    position: int
    """Of the next label to expand."""
    parent: Narrow
    job: Narrow
    start: Ints
    """This and the two before: the last step of each label that has been expanded."""
    steps: int
    begin: Ints
    """When the machines begin, in the next root. They go by time."""
    spare: int
    """The sum of those times."""
    left: Ints
    """The jobs that the label in hand has not done."""
    child: Ints
    """This and the next two are scratch."""
    starts: Ints
    schedule: Ints

    def __init__(self, outlook: Outlook, width: int, ledger: Ledger, census: Census) -> None:
        stage = self.stage = outlook.stage
        self.outlook, self.ledger, self.census, self.begin = outlook, ledger, census, ints(stage.machines)
        self.spare = stage.machines * stage.span - int(stage.duration.sum()) if stage.is_mirrored else 0
        self.even, self.odd = (Layer(len(stage), stage.machines, width) for _ in range(2))
        steps = min(MOST_STEPS, 2 * width * len(stage))
        (self.parent, self.job), self.start = np.empty((2, steps), np.int32), np.empty(steps, np.int64)
        self.left, self.starts = ints(2, len(stage))
        self.child, self.schedule, self.depth = ints(self.even.labels.shape[1]), ledger.start.copy(), NONE


@jit
def sweep(beam: Beam) -> bool:
    """Go on with the pass, and say whether it is over."""
    stage, ledger = beam.stage, beam.ledger
    while may_continue(ledger):
        layer, following = (beam.odd, beam.even) if beam.depth & 1 else (beam.even, beam.odd)
        if beam.depth == NONE:
            open_next_root(beam)
        elif layer.size == 0:
            beam.bound = min(layer.least_lost, following.least_lost)
            return True
        elif beam.position == layer.size:
            clear(layer)
            ledger.work += layer.width
            beam.depth, beam.position = beam.depth + 1, 0
        elif beam.steps == len(beam.start):
            return True
        else:
            label = layer.labels[beam.position]
            beam.position += 1
            if label[BOUND] > most_points(stage, ledger.upper):
                continue
            if label[DONE] == beam.depth:
                expand(beam, label, following)
            elif has_room_for(following, label[BOUND]):
                ledger.work += insert(following, label)
    return False


@jit
def open_next_root(beam: Beam) -> None:
    """In the mirror there is one for each way to share the work, in which no machine has a whole job more
    than another. The last machine takes what the others leave."""
    stage, begin, last = beam.stage, beam.begin, len(beam.begin) - 1
    begin[last] = beam.spare - total(begin[:last])
    if begin[last] <= min(stage.span, begin[0] + stage.longest):
        open_root(beam)
    beam.ledger.work += 4 * len(begin)
    for machine in range(last - 1, NONE, -1):
        begin[machine:] = begin[machine] + 1
        if total(begin) <= beam.spare and begin[machine] <= begin[0] + stage.longest:
            return
    beam.depth = 0


@jit
def open_root(beam: Beam) -> None:
    root = beam.child
    root[:] = 0
    root[PARENT] = root[JOB] = root[FAMILY] = NONE
    for job, price in enumerate(beam.outlook.price):
        root[PRICES] += price if price != FAR else 0
        beam.left[job] = job
    for machine, time in enumerate(beam.begin):
        root[MACHINES + SLOT * machine + FREE], root[MACHINES + SLOT * machine + LAST_JOB] = time, NONE
    settle(beam, beam.left, beam.even)


@jit
def total(numbers: Ints) -> int:
    result = 0
    for number in numbers:
        result += number
    return result


@jit
def is_done(label: Ints, bits_from: int, job: int) -> bool:
    return bool(label[bits_from + job // BITS] >> job % BITS & 1)


@jit
def finish(beam: Beam, job: int, cost: int) -> None:
    """Mark a job as done in the child."""
    child = beam.child
    child[beam.even.bits_from + job // BITS] |= 1 << job % BITS
    child[COST] += cost
    child[PRICES] -= beam.outlook.price[job]
    child[DONE] += 1


@jit
def onwards(outlook: Outlook, machine: Ints) -> int:
    """The shortest path that is left to a machine."""
    rest = outlook.rest[machine[FREE] >> outlook.shift]
    if machine[LAST_JOB] == NONE:
        return int(rest)
    return int(max(rest, outlook.after[machine[LAST_START] >> outlook.shift, machine[LAST_JOB]]))


@jit
def expand(beam: Beam, label: Ints, following: Layer) -> None:
    """Try each job next. None starts after another could have been done, or has had to start. In the
    mirror none ends before every machine has begun, as it would do better on that one."""
    stage, outlook, ledger, machine = beam.stage, beam.outlook, beam.ledger, label[MACHINES:]
    open_node(beam.census, ledger, beam.depth, ROOT, NONE, NONE)
    beam.parent[beam.steps], beam.job[beam.steps] = label[PARENT], label[JOB]
    beam.start[beam.steps] = label[START]
    beam.steps += 1
    free, last, count = machine[FREE], machine[LAST_JOB], 0
    until = INFINITY if stage.may_idle else free
    for job in range(len(beam.left)):
        if not is_done(label, following.bits_from, job):
            beam.left[count], count = job, count + 1
            if stage.drop[job] == NONE:
                until = min(until, outlook.latest[job])
            if not stage.has_setups:
                until = min(until, max(free, stage.waits_until[job]) + stage.duration[job] - 1)
    left, setup = beam.left[:count], stage.setup[len(beam.left) if last == NONE else last]
    others, last_begin = label[PRICES], 0
    for slot in range(MACHINES + SLOT, following.bits_from, SLOT):
        others += onwards(outlook, label[slot:])
        if stage.is_mirrored and label[slot + LAST_JOB] == NONE:
            last_begin = label[slot + FREE]
    ledger.work += 30 + 2 * len(beam.left)
    for job in left:
        earliest = max(free + setup[job], stage.release[job])
        latest = min(until, outlook.latest[job], max(earliest, stage.waits_until[job]))
        for start in range(earliest, latest + 1):
            after = outlook.after[start >> outlook.shift, job]
            ledger.work += 2 if after == FAR else 10
            if after == FAR or start + stage.duration[job] < last_begin:
                continue
            cost = cost_from(stage, job, start)
            bound = points(stage, label[COST] + cost) + others - outlook.price[job] + after
            if bound > most_points(stage, ledger.upper):
                continue
            if last != NONE and swap_is_better(stage, last, machine[LAST_START], job, start):
                continue
            if has_room_for(following, bound):
                beam.child[:] = label
                finish(beam, job, cost)
                occupy(beam, job, start)
                settle(beam, left, following)


@jit
def occupy(beam: Beam, job: int, start: int) -> None:
    """Give the child's first machine a job. No later job starts sooner, on any machine."""
    stage, child, slot = beam.stage, beam.child, MACHINES
    end = start + stage.duration[job]
    child[PARENT], child[JOB], child[START], child[FAMILY] = beam.steps - 1, job, start, stage.family[job]
    child[SECOND_SUM] += stage.urgency[job] * end
    while slot + SLOT < beam.even.bits_from and child[slot + SLOT + FREE] < end:
        for word in range(slot, slot + SLOT):
            child[word] = child[word + SLOT]
        child[slot + FREE] = max(start, child[slot + FREE])
        slot += SLOT
    child[slot + FREE], child[slot + LAST_JOB], child[slot + LAST_START] = end, job, start


@jit
def settle(beam: Beam, left: Ints, layer: Layer) -> None:
    """Drop the jobs for which the child is too late, and bound it. Then offer it or keep it.

    Where machines never idle, the same jobs take the same time in all. Only equal times can dominate then, so
    they are hashed too.
    """
    stage, outlook, ledger, child = beam.stage, beam.outlook, beam.ledger, beam.child
    ledger.work += 20 + len(left)
    for job in left:
        if outlook.latest[job] < child[MACHINES + FREE] and job != child[JOB]:
            if stage.drop[job] == NONE:
                return
            finish(beam, job, stage.drop[job])
    if stage.fixed + child[COST] >= ledger.upper:
        return
    if child[DONE] == len(beam.left):
        offer_child(beam)
        return
    bound, digest = points(stage, child[COST]) + child[PRICES], child[FAMILY] & DIGEST_MASK
    for slot in range(MACHINES, layer.bits_from, SLOT):
        bound = min(FAR, bound + onwards(outlook, child[slot:]))
        if not stage.may_idle and stage.machines > 1:
            digest = mixed(digest, child[slot + FREE])
    for word in child[layer.bits_from :]:
        digest = mixed(mixed(digest, word), word >> 31)
    child[BOUND], child[DIGEST] = bound, digest
    if bound <= most_points(stage, ledger.upper) and has_room_for(layer, bound):
        ledger.work += insert(layer, child)


@jit
def mixed(digest: int, word: int) -> int:
    product = ((digest ^ word) & DIGEST_MASK) * MIXER
    return (product ^ product >> 29) & DIGEST_MASK


@jit
def offer_child(beam: Beam) -> None:
    beam.starts[:] = NONE
    step, job, start = beam.child[PARENT], beam.child[JOB], beam.child[START]
    while job != NONE:
        beam.starts[job] = start
        step, job, start = beam.parent[step], beam.job[step], beam.start[step]
    offer_starts(beam.stage, beam.ledger, beam.starts, beam.schedule)
