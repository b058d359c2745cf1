"""A binary heap of jobs, largest key first."""

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints


class Heap(Struct):
    key: Ints
    item: Ints
    size: int

    def __init__(self, capacity: int) -> None:
        self.key, self.item = np.empty(capacity, np.int64), np.empty(capacity, np.int64)


@jit
def push(heap: Heap, key: int, item: int) -> None:
    keys, items = heap.key, heap.item
    hole = heap.size
    heap.size = hole + 1
    while hole > 0:
        parent = (hole - 1) >> 1
        if keys[parent] >= key:
            break
        keys[hole], items[hole] = keys[parent], items[parent]
        hole = parent
    keys[hole], items[hole] = key, item


@jit
def replace_top(heap: Heap, key: int, item: int) -> None:
    keys, items, size = heap.key, heap.item, heap.size
    hole, child = 0, 1
    while child < size:
        if child + 1 < size:
            child += keys[child + 1] > keys[child]
        if keys[child] <= key:
            break
        keys[hole], items[hole] = keys[child], items[child]
        hole, child = child, 2 * child + 1
    keys[hole], items[hole] = key, item


@jit
def pop(heap: Heap) -> int:
    top = heap.item[0]
    heap.size -= 1
    replace_top(heap, heap.key[heap.size], heap.item[heap.size])
    return top
