"""First prices for the jobs, from a *rent* on the machines' time. A job's price is the least sum of its cost
and the rent for its time. The rent is raised where the jobs then ask for more time than there is.

With one rent for each of a few periods, and a sample of the nodes, this comes near the best prices in a
fraction of the steps that their own search would take. No bound rests on it.
"""

import numpy as np

from bnb.search.sequencing.dilation import HIGHEST, Ascent, climb
from bnb.search.sequencing.one_stage import points
from bnb.search.sequencing.path_graph import FAR, Graph, all_prices
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.ledger import Ledger, may_continue
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

JOBS_FOR_EACH = 3
"""There is a period for so many jobs, and two more."""
STEPS_FOR_EACH, NODES_FOR_EACH = 4, 4
"""Steps for each period, and nodes in the sample for each period and job."""
SCATTER = 2_654_435_761
"""A prime whose multiples spread evenly."""


class Rents(Struct):
    graph: Graph
    sample: Ints
    length: int
    """Of a period, in ticks."""
    rent: Ints
    best_rent: Ints
    excess: Ints
    """This and the two before go by period. It is the time that is asked for, less what there is."""
    best: int
    ascent: Ascent
    steps: int
    """Those left."""
    paid: Ints
    """The rent for all time before each tick."""
    chosen: Ints
    """The tick of each job's cheapest node, or NONE."""

    def __init__(self, graph: Graph, ticks: int) -> None:
        jobs = len(graph.stage)
        self.graph, self.length = graph, -(-ticks // (2 + jobs // JOBS_FOR_EACH))
        periods = -(-ticks // self.length)
        count = min(graph.size, NODES_FOR_EACH * periods * jobs)
        self.sample = np.sort(np.arange(count) * SCATTER % graph.size)
        self.rent, self.best_rent, self.excess = ints(3, periods)
        self.ascent = Ascent(np.zeros(periods), np.ones(periods))
        self.paid, self.chosen = ints(periods * self.length + 1), ints(jobs)
        self.best, self.steps = -FAR, STEPS_FOR_EACH * periods


@jit
def seek_rents(rents: Rents, ledger: Ledger) -> bool:
    """At the end, price the graph's jobs by the best rents. False if it has paused."""
    graph = rents.graph
    while rents.steps and may_continue(ledger):
        if rents.best == -FAR:
            rents.ascent.stride = points(graph.stage, ledger.upper) / len(rents.rent) / graph.stage.machines
        owed = charge(rents, rents.rent)
        for node in rents.sample:
            consider(rents, node)
        if all_prices(graph) - owed > rents.best:
            rents.best, rents.best_rent[:] = all_prices(graph) - owed, rents.rent
        count_excess(rents)
        ledger.work += climb(rents.ascent, rents.excess, rents.rent)
        ledger.work += 4 * len(rents.sample) + 2 * len(rents.paid)
        rents.steps -= 1
    if rents.steps:
        return False
    charge(rents, rents.best_rent)
    for node in range(graph.size):
        consider(rents, node)
    return True


@jit
def charge(rents: Rents, rent: Ints) -> int:
    """Begin anew with these rents, and return what all machines' time then costs."""
    paid, graph = rents.paid, rents.graph
    for period, amount in enumerate(rent):
        first, rate = period * rents.length, max(0, amount) / rents.length
        for tick in range(1, rents.length + 1):
            paid[first + tick] = paid[first] + int(rate * tick)
    for job, outside in enumerate(graph.outside):
        graph.price[job], rents.chosen[job] = min(outside, int(HIGHEST)), NONE
    return int(graph.stage.machines * paid[len(paid) - 1])


@jit
def consider(rents: Rents, node: int) -> None:
    """Lower a job's price to what it pays at this node."""
    graph, job, tick = rents.graph, rents.graph.job[node], rents.graph.tick[node]
    if job < len(rents.chosen):
        end = tick + (graph.stage.duration[job] >> graph.shift)
        price = graph.cost[node] + rents.paid[end] - rents.paid[tick]
        if price < graph.price[job]:
            graph.price[job], rents.chosen[job] = price, tick


@jit
def count_excess(rents: Rents) -> None:
    graph, length, excess = rents.graph, rents.length, rents.excess
    excess[:] = -graph.stage.machines * length
    for job, tick in enumerate(rents.chosen):
        if tick != NONE:
            end = tick + (graph.stage.duration[job] >> graph.shift)
            for period in range(tick // length, (end - 1) // length + 1):
                excess[period] += min(end, (period + 1) * length) - max(tick, period * length)
    for period, rent in enumerate(rents.rent):
        if rent <= 0:
            excess[period] = max(0, excess[period])
