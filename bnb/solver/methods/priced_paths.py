"""The two exact methods for sums on one stage. One seeks prices, on ever tighter graphs of paths. The other
is the chronological search, in ever wider passes, each bounded by the latest prices."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from bnb.search.census import Census
from bnb.search.sequencing.beam import Beam, sweep
from bnb.search.sequencing.graph_building import copy_nodes, join_at_junctions, link_neighbours, place_nodes
from bnb.search.sequencing.job_prices import PriceSearch, guess_prices, take_steps
from bnb.search.sequencing.label_layers import label_words
from bnb.search.sequencing.one_stage import Stage, most_points
from bnb.search.sequencing.path_graph import (
    Graph,
    Outlook,
    fill_outlook,
    label_backward,
    longest_useful,
    ticks_of,
)
from bnb.solver.method import Method
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.ledger import Ledger, may_continue
from instances.compiled.vector import ints

Turns = Iterator[None]
"""Work that pauses at each `yield`."""

ONE_TICK = 62
"""The shift of a clock on which all time is one tick."""
TICKS_FOR_EACH = 8
"""On the first clock a job lasts about so many ticks, or up to twice so many."""
FINER = 2
"""By so much the shift falls from one clock to the next."""
FIRST_CELLS, MOST_CELLS = 2**21, 2**22
"""Ticks times jobs, on the first clock and on any. A cell takes up to 70 bytes."""
MOST_ARCS = 40_000_000
"""Each takes 4 bytes."""
ROUND = 10
"""Steps in a round of the search for prices, and one more for every four jobs."""
PLAIN_ROUNDS = 2
"""On the exact clock, the graph with junctions only has to give the linked one a start."""
MOST_ROUNDS = 200
COARSE_GAIN, EXACT_GAIN = 0.03, 0.003
"""A graph is left when two rounds have closed less than this part of the gap."""
FIRST_WIDTH, WIDENING = 4, 4
LAYER_WORDS = 2**23
"""For the labels that a depth of the widest pass keeps. Two depths hold twice so many each: 256 MB."""
PYTHON_WORK = 30_000
"""For setting up a pass or an outlook."""
NARROW = 4
PUB = 1.5


class Pricing:
    """The method that seeks prices. `outlook` is what it has last found."""

    def __init__(self, stage: Stage) -> None:
        self.stage, self.ledger, self.price = stage, Ledger(len(stage.instant_start)), ints(len(stage))
        self.outlook, self.published = Outlook(stage, ONE_TICK), 0

    def method(self) -> Method:
        code = guess_prices, place_nodes, join_at_junctions, take_steps, label_backward, fill_outlook
        code += copy_nodes, longest_useful, link_neighbours, most_points
        return Method("paths", take_turn, self.turns(), self.ledger, code=code)

    def turns(self) -> Turns:
        stage, ledger = self.stage, self.ledger
        while not may_continue(ledger):
            yield
        guess_prices(stage, ledger.start, np.argsort(-ledger.start[stage.task]), self.price)
        for shift in self.clocks():
            ticks = ticks_of(stage, shift)
            nodes, junction = ticks * (len(stage) + 1) + 1, ints(ticks + 1)
            graph = Graph(stage, shift, nodes, 2 * nodes + ticks)
            yield from until_done(place_nodes, graph, ledger, self.outlook, junction)
            join_at_junctions(graph, junction)
            yield from self.ascend(graph, COARSE_GAIN, MOST_ROUNDS if shift else PLAIN_ROUNDS)
        if shift == 0:
            yield from self.link(graph)
        ledger.is_spent = True

    def clocks(self) -> Iterator[int]:
        """Their shifts, from the first to the finest that fits in memory."""
        stage, size = self.stage, len(self.stage)
        shift = max(0, (int(stage.duration.sum()) // (size * TICKS_FOR_EACH)).bit_length() - 1)
        while ticks_of(stage, shift) * size > FIRST_CELLS:
            shift += 1
        yield shift
        while shift and ticks_of(stage, shift := max(0, shift - FINER)) * size <= MOST_CELLS:
            yield shift

    def link(self, plain: Graph) -> Turns:
        """Seek prices on the linked graph. If that is too large, better prices or a better schedule may
        help."""
        stage, ledger, size = self.stage, self.ledger, len(self.stage)
        for tries in range(INFINITY):
            graph = Graph(stage, 0, plain.size, min(MOST_ARCS, (plain.size + 1) * (size + 2)))
            node_at = np.full((ticks_of(stage, 0) + 1, size + 1), NONE)
            copy_nodes(graph, plain, node_at)
            longest = longest_useful(plain, ledger.upper)
            yield from until_done(link_neighbours, graph, ledger, plain, node_at, longest)
            if graph.cursor == graph.size:
                break
            del graph, node_at
            if tries:
                ledger.waits_for = ledger.upper
                yield
                ledger.waits_for = INFINITY
            yield from self.ascend(plain, EXACT_GAIN, MOST_ROUNDS)
        graph.cursor = 0
        yield from self.ascend(graph, EXACT_GAIN, MOST_ROUNDS)

    def ascend(self, graph: Graph, least_gain: float, rounds: int) -> Turns:
        """Afterwards the graph has the best prices, and their backward labels."""
        search, steps, bounds = PriceSearch(graph, self.ledger, self.price), ROUND + len(self.stage) // 4, []
        for count in range(1, rounds + 1):
            yield from until_done(take_steps, search, count * steps)
            bounds.append(search.best)
            gap = most_points(self.stage, self.ledger.upper) - search.best
            has_stalled = count > 2 and search.best - bounds[-3] < least_gain * gap
            if (
                search.is_at_top
                or count == rounds
                or (has_stalled and (search.best > bounds[0] or count > 6))
            ):
                break
            if self.ledger.work > PUB * self.published:
                under_way = graph.price.copy()
                yield from self.publish(graph)
                graph.price[:] = under_way
        yield from self.publish(graph)

    def publish(self, graph: Graph) -> Turns:
        graph.price[:-1] = self.price
        yield from until_done(label_backward, graph, self.ledger)
        outlook = Outlook(self.stage, graph.shift)
        fill_outlook(outlook, graph)
        self.ledger.work += PYTHON_WORK + 2 * outlook.after.size + 3 * graph.size
        self.outlook, self.published = outlook, self.ledger.work


def until_done(step: Callable[..., bool], *arguments: Any) -> Turns:
    while not step(*arguments):
        yield


def take_turn(turns: Turns) -> None:
    next(turns, None)


def passes(pricing: Pricing, ledger: Ledger, census: Census) -> Turns:
    stage, width = pricing.stage, FIRST_WIDTH
    widest = 1 << (LAYER_WORDS // label_words(len(stage), stage.machines)).bit_length() - 1
    while True:
        outlook, upper = pricing.outlook, ledger.upper
        beam = Beam(stage, outlook, width, ledger, census)
        ledger.work += PYTHON_WORK
        while not sweep(beam) and (pricing.outlook is outlook or 2 * beam.depth > len(stage)):
            yield
        del beam
        while width == widest and pricing.outlook is outlook and ledger.upper == upper:
            ledger.work, ledger.is_spent = max(ledger.work, ledger.work_limit), pricing.ledger.is_spent
            yield
        width = (
            min(widest, width * WIDENING) if pricing.outlook is outlook else max(FIRST_WIDTH, width // NARROW)
        )


def chronological_method(pricing: Pricing) -> Method:
    ledger, census = Ledger(len(pricing.ledger.start)), Census(0)
    return Method("chronological", take_turn, passes(pricing, ledger, census), ledger, census, code=(sweep,))
