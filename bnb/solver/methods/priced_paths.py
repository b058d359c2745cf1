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
MOST_ROUNDS = 200
COARSE_PATIENCE, LAST_PATIENCE = 2, 8
"""A graph is left when so many rounds have brought no news. On the last, a slow climb often speeds up
again."""
NEWS_GAIN, NEWS_GROWTH = 0.03, 1.25
"""It is news if the bound rises by this part of the gap. That is handed on when the work has grown so
much."""


class Pricing:
    """Each graph begins with the prices of the last, and without the nodes that were deleted there."""

    def __init__(self, readers: list[Passes]) -> None:
        """The first of the readers goes forward in time."""
        self.stage, self.readers = readers[0].stage, readers
        self.ledger = Ledger(len(self.stage.instant_start))
        self.published_work, self.published_bound = 0, -INFINITY
        """When prices were last handed on. Those of a new graph are always news."""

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
            self.published_bound, is_brief = -INFINITY, may_link and shift == clocks[-1]
            yield from self.ascend(graph, COARSE_PATIENCE, PLAIN_ROUNDS if is_brief else MOST_ROUNDS)
            price = graph.price
        if may_link:
            graph = yield from self.link(graph)
        while True:
            yield from self.exhaust(graph)

    def clocks(self) -> list[int]:
        """Their shifts, from the first to the finest that fits in memory."""
        stage, size = self.stage, len(self.stage)
        tick = int(stage.duration.sum()) // (size * (COARSE_TICKS if stage.may_idle else FINE_TICKS))
        finest = next(shift for shift in range(64) if ticks_of(stage, shift) * size <= MOST_CELLS)
        return [*range(tick.bit_length() - 1, finest, -FINER), finest]

    def link(self, plain: Graph) -> Generator[None, None, Graph]:
        """The linked graph. While that is too large, better prices and schedules may shrink it."""
        stage, ledger, size = self.stage, self.ledger, len(self.stage)
        while True:
            graph = Graph(stage, plain.shift, plain.size, min(MOST_ARCS, 2 * plain.size * (size + 1)))
            node_at = np.full((ticks_of(stage, plain.shift) + 1, size + 1), NONE)
            copy_nodes(graph, plain, node_at)
            longest = longest_useful(plain, ledger.upper)
            yield from until_done(link_neighbours, graph, ledger, plain, node_at, longest)
            if graph.cursor == graph.size:
                graph.cursor, self.published_bound = 0, -INFINITY
                return graph
            del graph, node_at
            yield from self.exhaust(plain)

    def exhaust(self, graph: Graph) -> Turns:
        """Climb afresh, as that often gets further. If it brings no news, wait for a better schedule."""
        ledger, upper, bound = self.ledger, self.ledger.upper, self.published_bound
        yield from self.ascend(graph, LAST_PATIENCE)
        if self.published_bound == bound:
            ledger.waits_for = upper
            yield
            ledger.waits_for = INFINITY

    def ascend(self, graph: Graph, patience: int, rounds: int = MOST_ROUNDS) -> Turns:
        """Afterwards the graph has the best prices, and their backward labels."""
        stage, ledger, search, bounds = self.stage, self.ledger, PriceSearch(graph, self.ledger), []
        for count in range(1, rounds + 1):
            yield from until_done(take_steps, search, count * (ROUND + len(stage) // 4))
            bounds.append(best := search.best)
            gain = NEWS_GAIN * (most_points(stage, ledger.upper) - best)
            has_stalled = count > patience and best - bounds[-1 - patience] < gain
            is_news = best - self.published_bound > gain
            if search.is_at_top or has_stalled or count == rounds:
                break
            if is_news and ledger.work > NEWS_GROWTH * self.published_work:
                next_price, graph.price[:-1] = graph.price.copy(), search.best_price
                yield from until_done(label_backward, graph, ledger)
                yield from self.publish(graph, best)
                graph.price[:] = next_price
        graph.price[:-1] = search.best_price
        yield from until_done(label_backward, graph, ledger)
        if is_news:
            yield from self.publish(graph, best)

    def publish(self, graph: Graph, bound: int) -> Turns:
        """Hand on the graph's prices and backward labels, which give this bound."""
        for reader in self.readers:
            if reader.stage.is_mirrored:
                longest = longest_useful(graph, self.ledger.upper)
                yield from until_done(label_forward, graph, self.ledger, longest)
            fill_outlook(outlook := Outlook(reader.stage, self.ledger.upper, graph.shift), graph)
            reader.take(outlook)
            self.ledger.work += SET_UP_WORK + 2 * outlook.after.size + 3 * graph.size
        self.published_work, self.published_bound = self.ledger.work, bound


def until_done(step: Callable[..., bool], *arguments: Any) -> Turns:
    while not step(*arguments):
        yield
