"""Many heaps that share their items, each largest key first (Sleator and Tarjan, 1986).

A heap is known by its top, or NONE if it is empty. An operation takes O(log n) on average.
"""

from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.structs import Struct
from instances.compiled.vector import Floats, Ints, ints


class SkewHeaps(Struct):
    left: Ints
    right: Ints

    def __init__(self, items: int) -> None:
        self.left, self.right = ints(2, items)


@jit
def with_item(heaps: SkewHeaps, key: Ints | Floats, top: int, item: int) -> int:
    heaps.left[item] = heaps.right[item] = NONE
    return merge(heaps, key, top, item)


@jit
def without_top(heaps: SkewHeaps, key: Ints | Floats, top: int) -> int:
    return merge(heaps, key, heaps.left[top], heaps.right[top])


@jit
def merge(heaps: SkewHeaps, key: Ints | Floats, one: int, other: int) -> int:
    root = parent = NONE
    while one != NONE or other != NONE:
        if one == NONE or (other != NONE and key[other] > key[one]):
            one, other = other, one
        if parent == NONE:
            root = one
        else:
            heaps.left[parent] = one
        if other == NONE:
            break
        parent, one = one, heaps.right[one]
        heaps.right[parent] = heaps.left[parent]
    return root
