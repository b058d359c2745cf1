"""The search for the prices that give a graph of paths its highest bound. It prunes as the gap closes."""

from bnb.search.sequencing.dilation import Ascent, climb
from bnb.search.sequencing.one_stage import least_value, most_points
from bnb.search.sequencing.path_graph import (
    FAR,
    Graph,
    bound_of,
    count_shortfall,
    label_backward,
    label_forward,
    longest_useful,
    prune,
)
from instances.compiled.jit import jit
from instances.compiled.ledger import Ledger, may_continue, prove
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

BACKWARD, FORWARD, PRUNING = range(3)
"""The passes of a step. Most steps have only the first."""
CLOSING = 0.75
"""The graph is pruned again when the gap has shrunk to this part."""
PRUNING_STEPS = 6
"""Pruning takes about as long as so many steps, and is no more frequent."""
FIRST_STRIDE = 0.3
"""As a part of the gap, shared among the jobs."""


class PriceSearch(Struct):
    graph: Graph
    ledger: Ledger
    ascent: Ascent
    shortfall: Ints
    best_price: Ints
    best: int
    """The highest bound, in points."""
    steps: int
    under_way: int
    """The pass."""
    longest: int
    pruned_gap: int
    pruned_step: int
    is_at_top: bool
    """Whether no prices are better."""

    def __init__(self, graph: Graph, ledger: Ledger) -> None:
        """It begins at the graph's prices."""
        price, duration = graph.price[:-1].copy(), graph.stage.duration
        self.graph, self.ledger, self.best_price, self.shortfall = graph, ledger, price, ints(len(price))
        self.ascent = Ascent(price.astype(float), (duration * (len(price) / duration.sum())) ** 0.5)
        self.best, self.pruned_gap, self.pruned_step = -FAR, FAR, -PRUNING_STEPS


@jit
def take_steps(search: PriceSearch, until: int) -> bool:
    """Go on until so many steps are done in all, or the top is reached. False if it has paused."""
    graph, ledger = search.graph, search.ledger
    while may_continue(ledger):
        if search.steps >= until or search.is_at_top:
            return True
        if search.under_way == BACKWARD and label_backward(graph, ledger):
            weigh(search)
        elif search.under_way == FORWARD and label_forward(graph, ledger, search.longest):
            search.under_way = PRUNING
        elif search.under_way == PRUNING and prune(graph, ledger, search.longest):
            search.under_way = BACKWARD
            move_on(search)
    return False


@jit
def weigh(search: PriceSearch) -> None:
    """Take the bound of the prices in hand."""
    graph, ledger, stage = search.graph, search.ledger, search.graph.stage
    bound = bound_of(graph)
    gap = most_points(stage, ledger.upper) - bound
    if gap < 0:
        prove(ledger, ledger.upper)
        return
    count_shortfall(graph, search.shortfall)
    if search.steps == 0:
        search.ascent.stride = FIRST_STRIDE * gap / len(search.shortfall) ** 0.5 / stage.machines
    if bound > search.best:
        search.best, search.best_price[:] = bound, graph.price[: len(search.shortfall)]
        prove(ledger, least_value(stage, bound))
        if gap < CLOSING * search.pruned_gap and search.steps >= search.pruned_step + PRUNING_STEPS:
            search.pruned_gap, search.pruned_step = gap, search.steps
            search.under_way, search.longest = FORWARD, longest_useful(graph, ledger.upper)
            return
    move_on(search)


@jit
def move_on(search: PriceSearch) -> None:
    search.steps, search.is_at_top = search.steps + 1, True
    for shortfall in search.shortfall:
        search.is_at_top &= shortfall == 0
    search.ledger.work += climb(search.ascent, search.shortfall, search.graph.price)
