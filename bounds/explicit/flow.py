"""A minimum cut in a dense network, by shortest augmenting paths (Ahuja and Orlin, 1991)."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.compiled.jit import jit
from instances.compiled.vector import Grid, Ints, ints

SOURCE, SINK = 0, 1


def source_side(room: NDArray[Any]) -> NDArray[np.bool_]:
    """Flags that side of a minimum cut, and uses up `room`, the capacity from each node to each other.
    Capacities beyond 64 bits, as Python integers, go through the same code uncompiled."""
    label, count, cursor, path = ints(4, len(room) + 1)
    saturate = getattr(find_gap, "py_func", find_gap) if room.dtype == object else find_gap
    return label[:-1] >= saturate(room, label, count, cursor, path)


@jit
def find_gap(room: Grid, label: Ints, count: Ints, cursor: Ints, path: Ints) -> int:
    """A label never exceeds the distance to the sink, and flow goes one label down at a time. When the last
    node leaves some label, no flow can pass it. Return that label."""
    label[: len(room)], label[SINK], count[1], depth = 1, 0, len(room) - 1, 0
    while True:
        node = path[depth]
        if node == SINK:
            amount = room[SOURCE, path[1]]
            for step in range(depth):
                amount = min(amount, room[path[step], path[step + 1]])
            for step in range(depth):
                room[path[step], path[step + 1]] -= amount
                room[path[step + 1], path[step]] += amount
            depth = 0
        elif cursor[node] == len(room):
            count[label[node]] -= 1
            cursor[node], label[node], depth = 0, label[node] + 1, max(0, depth - 1)
            count[label[node]] += 1
            if count[label[node] - 1] == 0:
                return label[node]
        elif label[cursor[node]] == label[node] - 1 and room[node, cursor[node]] > 0:
            path[depth + 1], depth = cursor[node], depth + 1
        else:
            cursor[node] += 1
