"""What one machine can do, as a path through jobs and times, and the bound that prices on the jobs give.

A path may repeat a job or leave it out. Pay it a price for each job that it does: then no schedule costs less
than all prices, plus the shortest path for each machine. That holds for any prices, and it is summed in whole
numbers. A node or an arc is deleted if every path through it takes the bound to the best schedule's cost
(Tanaka, Fujikuma and Araki 2009; on several machines, Pessoa, Uchoa, Poggi de Aragão and Rodrigues 2010).

Each pass takes time linear in the arcs. It returns False if it has paused, and goes on when called again.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from bnb.search.sequencing.one_stage import Stage, cost_from, most_points, points
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.ledger import Ledger, may_continue
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, Vector, ints

Narrow = Annotated[NDArray[np.int32], Vector(np.dtype("int32"), 1)]

FAR = 2**60
"""The length of a path that doesn't exist. One that does is shorter than half of it."""
SOURCE = 0
BATCH = 2048
"""Nodes between two looks at the ledger."""
NODE_WORK = 4


class Graph(Struct):
    """A node is a job and the tick in which it starts, or else a *junction*, whose job is the number of jobs.
    Nodes go by tick, and arcs lead forward. The first node and the last are where all paths begin and end."""

    stage: Stage
    shift: int
    """A tick lasts 2 to this power."""
    size: int
    job: Narrow
    tick: Narrow
    cost: Narrow
    """In points, as are prices and lengths."""
    first: Narrow
    """Where each node's arcs begin."""
    head: Narrow
    price: Ints
    """For each job, and 0 for a junction."""
    outside: Ints
    """For each job, the least that it costs if it is on no path, or FAR if it must be on one."""
    ahead: Ints
    """The shortest path from each node on, with the node."""
    behind: Ints
    """The shortest path to each node, without it."""
    number: Narrow
    """What each node is called after pruning, or NONE."""
    cursor: int
    """The nodes that the pass under way has done."""
    kept: int
    """The nodes or arcs that it has kept."""

    def __init__(self, stage: Stage, shift: int, nodes: int, arcs: int) -> None:
        self.stage, self.shift, self.head = stage, shift, np.empty(arcs, np.int32)
        self.job, self.tick, self.cost, self.first, self.number = np.empty((5, nodes + 1), np.int32)
        self.ahead, self.behind = np.empty((2, nodes), np.int64)
        self.price, self.outside = ints(len(stage) + 1), outside_costs(stage, shift)


def outside_costs(stage: Stage, shift: int) -> Ints:
    outside = ints(len(stage))
    fill_outside_costs(stage, shift, outside)
    return outside


@jit
def fill_outside_costs(stage: Stage, shift: int, outside: Ints) -> None:
    """A job is on no path if it is dropped, or if it is shorter than a tick."""
    for job, drop in enumerate(stage.drop):
        outside[job] = FAR if drop == NONE else points(stage, drop)
        if stage.duration[job] >> shift == 0 and stage.latest[job] != NONE:
            outside[job] = points(stage, cost_from(stage, job, stage.waits_until[job]))


@jit
def arcs_of(graph: Graph, node: int) -> Narrow:
    return graph.head[graph.first[node] : graph.first[node + 1]]


@jit
def next_batch(graph: Graph, ledger: Ledger, arc_work: int) -> range:
    """The next nodes of a pass, which are charged for at once."""
    begin, graph.cursor = graph.cursor, min(graph.size, graph.cursor + BATCH)
    arcs = graph.first[graph.cursor] - graph.first[begin]
    ledger.work += NODE_WORK * (graph.cursor - begin) + arc_work * arcs
    return range(begin, graph.cursor)


@jit
def has_passed(graph: Graph) -> bool:
    """Whether the pass is over. The next then begins afresh."""
    is_over = graph.cursor == graph.size
    if is_over:
        graph.cursor = 0
    return is_over


@jit
def label_backward(graph: Graph, ledger: Ledger) -> bool:
    """Fill `ahead`. Most time goes here, so it takes four arcs at once."""
    ahead, first, head = graph.ahead, graph.first, graph.head
    job, cost, price = graph.job, graph.cost, graph.price
    ahead[graph.size - 1], graph.cursor = 0, max(1, graph.cursor)
    while graph.cursor < graph.size and may_continue(ledger):
        high = graph.size - graph.cursor
        low = max(0, high - BATCH)
        for node in range(high - 1, low - 1, -1):
            least, begin, arc = FAR, first[node], first[node + 1]
            while arc >= begin + 4:
                arc -= 4
                pair = min(ahead[head[arc]], ahead[head[arc + 1]])
                least = min(least, min(pair, min(ahead[head[arc + 2]], ahead[head[arc + 3]])))
            while arc > begin:
                arc -= 1
                least = min(least, ahead[head[arc]])
            ahead[node] = least + cost[node] - price[job[node]]
        graph.cursor += high - low
        ledger.work += 2 * (high - low) + (first[high] - first[low]) // 2
    return has_passed(graph)


@jit
def all_prices(graph: Graph) -> int:
    total = 0
    for job, outside in enumerate(graph.outside):
        total += min(graph.price[job], outside)
    return total


@jit
def bound_of(graph: Graph) -> int:
    """In points, after `label_backward`."""
    if graph.ahead[SOURCE] > FAR // 2:
        return FAR
    return int(all_prices(graph) + graph.stage.machines * graph.ahead[SOURCE])


@jit
def count_shortfall(graph: Graph, shortfall: Ints) -> None:
    """For each job, 1 less the times that it is done if all machines take the shortest path: a
    subgradient."""
    for job, outside in enumerate(graph.outside):
        shortfall[job] = graph.price[job] < outside
    node = SOURCE
    while node != graph.size - 1:
        arcs = arcs_of(graph, node)
        node = arcs[0]
        for head in arcs:
            if graph.ahead[head] < graph.ahead[node]:
                node = head
        if graph.job[node] < len(shortfall):
            shortfall[graph.job[node]] -= graph.stage.machines


@jit
def longest_useful(graph: Graph, upper: int) -> int:
    """No machine takes a longer path in a schedule that costs less than `upper`."""
    return int(graph.ahead[SOURCE] + most_points(graph.stage, upper) - bound_of(graph))


@jit
def label_forward(graph: Graph, ledger: Ledger, longest: int) -> bool:
    """Fill `behind`, and number the nodes that lie on a path of at most `longest`."""
    behind = graph.behind
    if graph.cursor == 0:
        behind[: graph.size] = FAR
        behind[SOURCE] = graph.kept = 0
    while graph.cursor < graph.size and may_continue(ledger):
        for node in next_batch(graph, ledger, 1):
            graph.number[node] = NONE
            if behind[node] + graph.ahead[node] <= longest:
                graph.number[node], length = graph.kept, length_through(graph, node)
                graph.kept += 1
                for head in arcs_of(graph, node):
                    behind[head] = min(behind[head], length)
    return has_passed(graph)


@jit
def length_through(graph: Graph, node: int) -> int:
    """The shortest path to a node, with it."""
    return int(graph.behind[node] + graph.cost[node] - graph.price[graph.job[node]])


@jit
def prune(graph: Graph, ledger: Ledger, longest: int) -> bool:
    """After `label_forward`, delete the nodes and arcs that lie on no path of at most `longest`."""
    ahead, head, number = graph.ahead, graph.head, graph.number
    if graph.cursor == 0:
        graph.kept = 0
    while graph.cursor < graph.size and may_continue(ledger):
        arcs = graph.kept
        for node in next_batch(graph, ledger, 2):
            new = number[node]
            if new != NONE:
                left, old_arcs = longest - length_through(graph, node), arcs_of(graph, node)
                graph.first[new] = arcs
                for other in old_arcs:
                    head[arcs] = number[other]
                    arcs += ahead[other] <= left
                graph.job[new], graph.tick[new] = graph.job[node], graph.tick[node]
                graph.cost[new], graph.behind[new], ahead[new] = (
                    graph.cost[node],
                    graph.behind[node],
                    ahead[node],
                )
        graph.kept = arcs
    if not has_passed(graph):
        return False
    graph.size = number[graph.size - 1] + 1
    graph.first[graph.size] = graph.kept
    return True
