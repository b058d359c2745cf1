"""Partial schedules with equally many jobs done, of which only the undominated and the most promising stay.

A *label* is a row of numbers. One dominates another with the same jobs done, and the same last family, if
its machines are free no later and it is preferred or equal. Whatever completes the other completes it too.
"""

import numpy as np

from bnb.search.sequencing.path_graph import FAR
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints

BOUND, COST, SECOND_SUM, PRICES, DONE, PARENT, JOB, START, FAMILY, DIGEST, NEXT, MACHINES = range(12)
"""A label's words. PRICES are those of the jobs left, and JOB and START its last step. After them come the
machines by the time at which they are free, and then a bit for each job that is done."""
SLOT = 3
FREE, LAST_JOB, LAST_START = range(SLOT)
"""A machine's words."""
BITS = 63
COMPARISONS = 64
"""Only so many of the newest labels of a bucket are compared."""
SAMPLE = 256
"""Labels from which the cutoff is estimated."""


class Layer(Struct):
    labels: Grid
    size: int
    width: int
    """When it holds twice so many labels, about so many stay."""
    bits_from: int
    """The word at which a label's bits begin."""
    buckets: Ints
    mask: int
    cutoff: int
    """Labels with higher bounds are turned away."""
    least_lost: int
    """The least bound of a label that was lost for want of room."""

    def __init__(self, jobs: int, machines: int, width: int) -> None:
        self.bits_from, self.width = MACHINES + SLOT * machines, width
        self.labels = np.empty((2 * width, label_words(jobs, machines)), np.int64)
        self.buckets = np.full(1 << (2 * width - 1).bit_length(), NONE)
        self.mask = len(self.buckets) - 1
        self.cutoff = self.least_lost = FAR


def label_words(jobs: int, machines: int) -> int:
    return MACHINES + SLOT * machines + jobs // BITS + 1


@jit
def clear(layer: Layer) -> None:
    layer.size, layer.cutoff = 0, FAR
    layer.buckets[:] = NONE


@jit
def has_room_for(layer: Layer, bound: int) -> bool:
    if bound > layer.cutoff:
        layer.least_lost = min(layer.least_lost, bound)
    return bound <= layer.cutoff


@jit
def insert(layer: Layer, label: Ints) -> int:
    """Add a label unless it is dominated, and close those that it dominates by a bound of FAR. Returns the
    work."""
    index, work = layer.buckets[label[DIGEST] & layer.mask], 30
    for _ in range(COMPARISONS):
        if index == NONE:
            break
        other = layer.labels[index]
        index, work = other[NEXT], work + 10
        if other[DIGEST] == label[DIGEST] and other[BOUND] != FAR and have_same_future(layer, label, other):
            if dominates(layer, other, label):
                return work
            if dominates(layer, label, other):
                other[BOUND] = FAR
    append(layer, label)
    if layer.size == len(layer.labels):
        work += 40 * layer.size
        narrow(layer)
    return work


@jit
def append(layer: Layer, label: Ints) -> None:
    row, bucket = layer.labels[layer.size], label[DIGEST] & layer.mask
    row[:] = label
    row[NEXT], layer.buckets[bucket] = layer.buckets[bucket], layer.size
    layer.size += 1


@jit
def have_same_future(layer: Layer, label: Ints, other: Ints) -> bool:
    difference = label[FAMILY] ^ other[FAMILY]
    for word in range(layer.bits_from, len(label)):
        difference |= label[word] ^ other[word]
    return bool(difference == 0)


@jit
def dominates(layer: Layer, label: Ints, other: Ints) -> bool:
    for word in range(MACHINES + FREE, layer.bits_from, SLOT):
        if label[word] > other[word]:
            return False
    return (label[COST], label[SECOND_SUM]) <= (other[COST], other[SECOND_SUM])


@jit
def narrow(layer: Layer) -> None:
    """Keep the open labels with the lowest bounds: about half of all, and three quarters at most."""
    count, stride = layer.size, 1 + layer.size // SAMPLE
    sample = layer.buckets[: count // stride]
    for k in range(len(sample)):
        sample[k] = layer.labels[k * stride, BOUND]
    low = high = sample[0]
    for bound in sample:
        low, high = min(low, bound), max(high, bound)
    while low < high:
        middle, within = (low + high) >> 1, 0
        for bound in sample:
            within += bound <= middle
        low, high = (low, middle) if 2 * within >= len(sample) else (middle + 1, high)
    cutoff, ties = min(layer.cutoff, low), 3 * count // 4
    for index in range(count):
        ties -= layer.labels[index, BOUND] < cutoff
    clear(layer)
    layer.cutoff = cutoff
    for index in range(count):
        label = layer.labels[index]
        ties -= label[BOUND] == cutoff
        if label[BOUND] == FAR or not has_room_for(layer, label[BOUND]):
            continue
        if (label[BOUND] == cutoff and ties < 0) or layer.size == count - 1:
            layer.least_lost = min(layer.least_lost, label[BOUND])
        else:
            append(layer, label)
    if ties < 0:
        layer.cutoff = cutoff - 1
