"""The method that seeks prices for the jobs of one stage, on ever tighter graphs of paths: first on coarse
clocks, then on the finest, and last with neighbours linked. It hands them to the chronological search."""

from collections.abc import Callable, Generator
from typing import Any

import numpy as np

from bnb.search.sequencing.graph_building import copy_nodes, join_at_junctions, link_neighbours, place_nodes
from bnb.search.sequencing.job_prices import PriceSearch, take_steps
from bnb.search.sequencing.one_stage import most_points
from bnb.search.sequencing.outlook import Outlook, fill_outlook, ticks_of
from bnb.search.sequencing.path_graph import Graph, label_backward, label_forward, longest_useful
from bnb.search.sequencing.rents import Rents, seek_rents
from bnb.solver.method import Method, Turns, take_turn
from bnb.solver.methods.beam_passes import SET_UP_WORK, Passes
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.ledger import Ledger
from instances.compiled.vector import ints

FINE_TICKS, COARSE_TICKS = 64, 16
"""On the first clock a job lasts at least about so many ticks. Where machines may idle, releases bound the
search well enough that a coarse clock often does."""
FINER = 2
"""By so much the shift falls from one clock to the next."""
MOST_CELLS = 3_000_000
"""Ticks times jobs. A cell takes about 100 bytes."""
MOST_ARCS = 32_000_000
"""Each takes 4 bytes."""
ROUND = 10
"""Steps in a round of the search for prices, and one more for every four jobs."""
PLAIN_ROUNDS = 2
"""On the last clock, the graph with junctions only has to give the linked one a start."""
IDLE_ROUNDS, MOST_ROUNDS = 6, 200
"""The search may need the first so many to better the prices that it began with."""
COARSE_GAIN, EXACT_GAIN = 0.15, 0.01
"""A graph is left when two rounds have closed less than this part of the gap."""
NEWS, NEWS_GAIN = 1.5, 0.1
"""Prices are handed on when the work has grown by this factor, and the bound by this part of the gap."""


class Pricing:
    """Each graph begins with the prices of the last, and without the nodes that were deleted there."""

    def __init__(self, readers: list[Passes]) -> None:
        """The first of the readers goes forward in time."""
        self.stage, self.readers = readers[0].stage, readers
        self.ledger = Ledger(len(self.stage.instant_start))
        self.published_work, self.published_bound = 0, -INFINITY
        """When prices were last handed on."""

    def method(self) -> Method:
        building = place_nodes, join_at_junctions, copy_nodes, link_neighbours, longest_useful
        code = (*building, seek_rents, take_steps, most_points, label_backward, label_forward, fill_outlook)
        return Method("paths", take_turn, self.turns(), self.ledger, code=code)

    def turns(self) -> Turns:
        stage, ledger, price = self.stage, self.ledger, None
        while ledger.work >= ledger.work_limit:
            yield
        clocks = self.clocks()
        may_link = int(stage.duration.min()) >> clocks[-1] > 0
        for shift in clocks:
            ticks = ticks_of(stage, shift)
            nodes, junction = ticks * (len(stage) + 1) + 1, ints(ticks + 1)
            graph = Graph(stage, shift, nodes, 2 * nodes + ticks)
            yield from until_done(place_nodes, graph, ledger, self.readers[0].outlook, junction)
            join_at_junctions(graph, junction)
            if price is None:
                yield from until_done(seek_rents, Rents(graph, ticks), ledger)
            else:
                graph.price[:] = price
            is_brief = may_link and shift == clocks[-1]
            yield from self.ascend(graph, COARSE_GAIN, PLAIN_ROUNDS if is_brief else MOST_ROUNDS)
            price = graph.price
        if may_link:
            graph = yield from self.link(graph)
            yield from self.ascend(graph, EXACT_GAIN, MOST_ROUNDS)
        ledger.is_spent = True

    def clocks(self) -> list[int]:
        """Their shifts, from the first to the finest that fits in memory."""
        stage, size = self.stage, len(self.stage)
        tick = int(stage.duration.sum()) // (size * (COARSE_TICKS if stage.may_idle else FINE_TICKS))
        finest = next(shift for shift in range(64) if ticks_of(stage, shift) * size <= MOST_CELLS)
        return [*range(tick.bit_length() - 1, finest, -FINER), finest]

    def link(self, plain: Graph) -> Generator[None, None, Graph]:
        """The linked graph. While that is too large, better prices may help, and then a better schedule."""
        stage, ledger, size, upper = self.stage, self.ledger, len(self.stage), INFINITY
        while True:
            graph = Graph(stage, plain.shift, plain.size, min(MOST_ARCS, 2 * plain.size * (size + 1)))
            node_at = np.full((ticks_of(stage, plain.shift) + 1, size + 1), NONE)
            copy_nodes(graph, plain, node_at)
            longest = longest_useful(plain, ledger.upper)
            yield from until_done(link_neighbours, graph, ledger, plain, node_at, longest)
            if graph.cursor == graph.size:
                graph.cursor = 0
                return graph
            del graph, node_at
            ledger.waits_for = upper
            yield
            ledger.waits_for, upper = INFINITY, ledger.upper
            yield from self.ascend(plain, EXACT_GAIN, MOST_ROUNDS)

    def ascend(self, graph: Graph, least_gain: float, rounds: int) -> Turns:
        """Afterwards the graph has the best prices, and their backward labels."""
        stage, ledger, search, bounds = self.stage, self.ledger, PriceSearch(graph, self.ledger), []
        for count in range(1, rounds + 1):
            yield from until_done(take_steps, search, count * (ROUND + len(stage) // 4))
            bounds.append(best := search.best)
            gap = most_points(stage, ledger.upper) - best
            has_stalled = count > 2 and best - bounds[-3] < least_gain * gap
            has_stalled &= best > bounds[0] or count > IDLE_ROUNDS
            if search.is_at_top or has_stalled or count == rounds:
                break
            if ledger.work > NEWS * self.published_work and best - self.published_bound > NEWS_GAIN * gap:
                next_price, graph.price[:-1] = graph.price.copy(), search.best_price
                yield from self.publish(graph, best)
                graph.price[:] = next_price
        graph.price[:-1] = search.best_price
        yield from self.publish(graph, best)

    def publish(self, graph: Graph, bound: int) -> Turns:
        """Hand on the graph's prices, which give this bound."""
        yield from until_done(label_backward, graph, self.ledger)
        for reader in self.readers:
            if reader.stage.is_mirrored:
                longest = longest_useful(graph, self.ledger.upper)
                yield from until_done(label_forward, graph, self.ledger, longest)
            fill_outlook(outlook := Outlook(reader.stage, graph.shift), graph)
            reader.take(outlook)
            self.ledger.work += SET_UP_WORK + 2 * outlook.after.size + 3 * graph.size
        self.published_work, self.published_bound = self.ledger.work, bound


def until_done(step: Callable[..., bool], *arguments: Any) -> Turns:
    while not step(*arguments):
        yield
