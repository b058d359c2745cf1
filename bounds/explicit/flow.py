"""A minimum cut for capacities of any size, from SciPy's maximum flow, whose own have 32 bits."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from instances.compiled.vector import Ints

SOURCE, SINK = 0, 1
BITS = 30
"""An arc and its reverse must fit in 31 bits together."""


def source_side(origin: Ints, target: Ints, capacity: NDArray[Any]) -> Ints:
    """The nodes on the source's side of the minimum cut that is nearest to it.

    No two arcs may join the same nodes, and there must be far fewer than 2^30. Each round sends flow in
    multiples of a unit that makes the numbers small. It leaves less than one unit on each arc of some cut,
    so the next round can take a finer one.
    """
    arcs = np.concatenate([origin, target]), np.concatenate([target, origin])
    shape = (int(arcs[0].max()) + 1,) * 2
    room = np.concatenate([capacity, np.zeros_like(capacity)])
    unsent = int(capacity[origin == SOURCE].sum())
    while unsent:
        unit = 1 << max(0, unsent.bit_length() - BITS)
        graph = csr_array(((np.minimum(room, unsent) // unit).astype(np.int32), arcs), shape)
        room -= maximum_flow(graph, SOURCE, SINK).flow[arcs].astype(room.dtype) * unit
        unsent = min(unsent, len(room) * (unit - 1))
    is_open = room > 0
    residual = csr_array((is_open[is_open], (arcs[0][is_open], arcs[1][is_open])), shape)
    return breadth_first_order(residual, SOURCE, return_predecessors=False)
