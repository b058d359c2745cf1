"""The search for the prices that give a graph of paths its highest bound. It prunes as the gap closes."""

from bnb.search.sequencing.dilation import Ascent, climb
from bnb.search.sequencing.one_stage import cost_from, most_points, points
from bnb.search.sequencing.path_graph import (
    FAR,
    Graph,
    all_prices,
    bound_of,
    count_shortfall,
    label_backward,
    label_forward,
    longest_useful,
    prune,
)
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.ledger import Ledger, may_continue
from instances.compiled.structs import Struct
from instances.compiled.vector import Floats, Ints, ints

BACKWARD, FORWARD, PRUNING = range(3)
"""The passes of a step. Most steps have only the first."""
CLOSING = 0.75
"""The graph is pruned again when the gap has shrunk to this part."""
PRUNING_STEPS = 6
"""Pruning takes about as long as so many steps, and is no more frequent."""
FIRST_STRIDE = 0.2
"""As a part of the gap, shared among the jobs."""
HIGHEST_GUESS = 2**34
DISCOUNT, MOST_DISCOUNTS = 0.75, 10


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
        search.best, search.is_at_top = bound, True
        return
    count_shortfall(graph, search.shortfall)
    if search.steps == 0:
        search.ascent.stride = FIRST_STRIDE * gap / len(search.shortfall) ** 0.5 / stage.machines
    if bound > search.best:
        search.best, search.best_price[:] = bound, graph.price[: len(search.shortfall)]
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


@jit
def guess_prices(graph: Graph, start: Ints, latest_first: Ints, worth: Floats) -> None:
    """From the tasks' starts in a good schedule. Time is worth what a delay costs the jobs that wait for it,
    and what the dropped jobs lose for want of it. That is too much if jobs have slack, so it is discounted
    while that helps. `worth` is scratch, with a zero for each tick."""
    stage, shift, waiting, lost, lost_time, tick = graph.stage, graph.shift, 0.0, 0.0, 1.0, len(worth) - 1
    for job in latest_first:
        time = max(0, start[stage.task[job]] - stage.origin - stage.lead[job])
        cost = points(stage, cost_from(stage, job, time))
        if stage.drop[job] == NONE:
            while tick > time + stage.duration[job] // 2 >> shift:
                worth[tick], tick = waiting, tick - 1
            waiting = max(0.0, waiting + (points(stage, cost_from(stage, job, time + 1)) - cost))
            waiting *= 1 - (time == stage.release[job]) / stage.machines
        elif cost:
            lost, lost_time = lost + cost, lost_time + stage.duration[job]
    worth[: tick + 1], total = waiting, 0.0
    for tick in range(len(worth)):
        worth[tick], total = total, total + (worth[tick] / stage.machines + lost / lost_time) * (1 << shift)
    factor, bound = 1.0, charge_rent(graph, worth, 1.0)
    for _ in range(MOST_DISCOUNTS):
        previous, bound = bound, charge_rent(graph, worth, factor * DISCOUNT)
        if bound <= previous:
            break
        factor *= DISCOUNT
    charge_rent(graph, worth, factor)


@jit
def charge_rent(graph: Graph, worth: Floats, factor: float) -> float:
    """Price each job at the least sum of its cost and its rent: `factor` times the worth of its time, where
    `worth` is that of all time before each tick. Returns about the bound that this gives."""
    for job, outside in enumerate(graph.outside):
        graph.price[job] = min(outside, HIGHEST_GUESS)
    for node in range(graph.size):
        job, tick = graph.job[node], graph.tick[node]
        if job < len(graph.outside):
            rent = factor * (worth[tick + (graph.stage.duration[job] >> graph.shift)] - worth[tick])
            graph.price[job] = min(graph.price[job], graph.cost[node] + int(min(HIGHEST_GUESS, rent)))
    return float(all_prices(graph) - factor * graph.stage.machines * worth[len(worth) - 1])
