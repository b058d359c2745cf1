"""Large neighbourhood search: free a fragment of the incumbent, and have a learning search place it anew."""

import copy
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from bnb.search.census import Census
from bnb.search.learning.conflict_driven import Learning, drop_assumptions, has_stalled, search_and_learn
from bnb.search.learning.formula import SOONER, Formula
from bnb.search.learning.trail import DECIDED, Trail, raise_bound
from bnb.solver.board import Subscriber
from bnb.solver.method import Method
from bnb.solver.methods.learners import Learner
from bnb.solver.methods.shared_parts import timing_in
from bnb.solver.race import Race
from bounds.paths import clusters_of
from heuristics.handovers import hand_on, handovers
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.ledger import Ledger, may_continue
from instances.compiled.network import Resource
from instances.compiled.vector import Grid, Ints, ints
from instances.model.arrays import distinct_rows

FIRST_SIZE, GROWTH = 10.0, 1.05
"""Each kind of fragment has so many tasks at first: more once a search ends, fewer once it stalls."""
CONFLICTS = 100
"""A neighbourhood is given up after so many without a better schedule."""
CHOOSING_WORK, WORK_FOR_EACH_ORDER = 100_000, 20
"""What it takes to choose the assumptions in a shop."""
BUILDING_WORK, WORK_FOR_EACH_VARIABLE = 1_000_000, 200
"""What it takes to set up a search in a project."""
PATIENCE = 3e8
"""Once a project's schedule stops improving, the proof needs the time."""


class Fragments:
    """Which tasks to free: a window of time, or whole groups such as jobs, in turn."""

    def __init__(self, seed: int) -> None:
        self.random, self.turn = np.random.default_rng(seed), 0
        self.sizes = defaultdict[int, float](lambda: FIRST_SIZE)

    def kept(self, start: Ints, groupings: list[Ints]) -> NDArray[np.bool_]:
        """For the next neighbourhood, which tasks are not free. A grouping gives each task's group."""
        self.turn = (self.turn + 1) % (len(groupings) + 1)
        self.sizes[self.turn] = min(len(start), max(2, self.sizes[self.turn]))
        size = int(self.sizes[self.turn])
        if self.turn < len(groupings):
            group = groupings[self.turn]  # Tasks on no machine go with the last, if there is one.
            rank = self.random.permutation(group.max(initial=0) + 1)[group]
            return np.asarray(rank > np.sort(rank)[size - 1])
        first, is_kept = int(self.random.integers(len(start))) - size // 2, np.ones(len(start), bool)
        is_kept[start.argsort(kind="stable")[max(0, first) : first + size]] = False
        return is_kept

    def adapt(self, has_ended: bool) -> None:
        """Hear whether the last neighbourhood was searched to its end."""
        self.sizes[self.turn] *= GROWTH if has_ended else 1 / GROWTH


class ShopNeighbourhoods:
    """The machines and orders of the other operations are assumptions. So one search serves all the
    neighbourhoods, and keeps its nogoods from each to the next."""

    def __init__(self, race: Race, formula: Formula, guide: Ints) -> None:
        """`guide` is any vector of the length of a schedule."""
        problem, self.size = race.lowered.problem, len(race.lowered)
        self.ledger, self.census = Ledger(len(guide)), Census(race.settings.tree_limit)
        self.ledger.start[:], self.ledger.waits_for = guide, race.ceiling
        self.learner = Learner(race, formula, race.upper - 1, self.ledger, self.census)
        self.subscriber, self.fragments = Subscriber(race.board), Fragments(race.settings.seed)
        self.learner.search.is_waiting, self.learner.search.patience = True, CONFLICTS
        self.job = problem.job_of_task
        meaning, *tasks = np.concatenate(formula.meanings).T
        self.order = formula.true + 2 * np.flatnonzero(meaning == SOONER)
        self.one, self.other = (each[meaning == SOONER] for each in tasks)

    def method(self, share: float) -> Method:
        return Method("neighbourhoods", ShopNeighbourhoods.advance, self, self.ledger, self.census, share)

    def advance(self) -> None:
        """A turn ends early with its neighbourhood."""
        if self.learner.search.is_waiting:
            self.assume_anew()
        self.learner.advance(self.subscriber)

    def assume_anew(self) -> None:
        search, formula = self.learner.search, self.learner.formula
        self.fragments.adapt(has_ended=not has_stalled(search))
        drop_assumptions(search)
        start, mode = self.ledger.start[: self.size], self.ledger.start[self.size :]
        mode = mode if len(mode) else np.arange(self.size)
        is_kept = self.fragments.kept(start, [self.job, formula.modes.machine[mode]])
        takes = formula.takes[mode[is_kept]]
        orders = (self.order + (start[self.one] > start[self.other]))[is_kept[self.one] & is_kept[self.other]]
        flags, assumed = np.append(takes[takes >> 1 != formula.true >> 1], orders), search.assumed
        assumed.variable[: len(flags)], assumed.value[: len(flags)], assumed.size = flags, 1, len(flags)
        self.ledger.work += CHOOSING_WORK + WORK_FOR_EACH_ORDER * len(self.order)


class ProjectNeighbourhoods:
    """The other tasks keep their order on each resource, but may shift. That is a restriction, so each
    neighbourhood gets a new search, and nothing that it learns or proves is kept."""

    def __init__(self, race: Race, rivals: Grid, whole: Formula | None = None) -> None:
        """`rivals` are pairs of tasks that cannot overlap. Any costs are those of the formula `whole`."""
        self.whole = whole
        self.network, self.timeline, _ = timing_in(race)
        size = len(self.network)
        self.rivals, self.groupings = rivals, [np.arange(size), clusters_of(self.timeline)[:size]]
        self.ledger = Ledger(size * (1 + race.lowered.modes.has_choice))
        self.ledger.waits_for = race.ceiling
        self.fragments, self.uses = Fragments(race.settings.seed), race.settings.uses
        self.search: Learning | None = None

    def method(self, patience: float = PATIENCE) -> Method:
        advance = ProjectNeighbourhoods.advance
        return Method("neighbourhoods", advance, self, self.ledger, patience=patience, code=(hand_on, impose))

    def advance(self) -> None:
        """A turn ends early with its neighbourhood."""
        if not may_continue(self.ledger):
            return
        ledger, search = self.ledger, self.search or self.next_search()
        own, self.search = search.ledger, search
        own.work, own.work_limit, own.upper = 0, max(0, ledger.work_limit - ledger.work), ledger.upper
        search_and_learn(search)
        ledger.work += own.work
        if own.upper < ledger.upper:
            ledger.upper, ledger.start[:] = own.upper, own.start
        if own.lower >= own.upper or own.is_spent or search.is_waiting:
            self.fragments.adapt(has_ended=own.lower >= own.upper)
            self.search = None

    def base(self) -> Ints:
        """The schedule for the next neighbourhood."""
        return self.ledger.start

    def next_search(self) -> Learning:
        ledger, base = self.ledger, self.base()
        formula, flags = self.restricted(base)
        search = Learning(formula, ledger.upper - 1, Ledger(len(ledger.start)), Census(0), self.uses)
        search.patience = CONFLICTS
        search.ledger.lower, search.ledger.start[:] = ledger.lower, base
        impose(search.engine.trail, flags)
        ledger.work += BUILDING_WORK + WORK_FOR_EACH_VARIABLE * formula.size
        return search

    def restricted(self, base: Ints) -> tuple[Formula, Ints]:
        """The formula for a neighbourhood of this schedule, and flags that are to hold in it."""
        is_kept = self.fragments.kept(base, self.groupings)
        demand, end = self.network.demand * is_kept[:, None], base + self.network.duration
        timeline = self.timeline.with_arcs(self.arcs_within_capacities(demand, base, end))
        formula = Formula.of_pools(self.network, timeline, self.rivals[~is_kept[self.rivals].all(axis=1)])
        if self.whole:
            formula.costs, formula.horizon = self.whole.costs, self.whole.horizon
        return formula, ints(0)

    def arcs_within_capacities(self, demand: Grid, start: Ints, end: Ints) -> Grid:
        """They keep tasks with these demands within all pools, in the way of this schedule."""
        pools = map(Resource.of_demands, demand.T, self.network.capacity.tolist())
        pairs = np.concatenate([ints(0, 2), *(handovers(pool, start, end) for pool in pools)])
        first, second = distinct_rows(pairs).T
        return np.column_stack((self.timeline.end[first], second, self.network.duration[first]))


class PlantNeighbourhoods(ProjectNeighbourhoods):
    """For a plant with no machines. The other tasks keep their modes too."""

    def __init__(self, race: Race, whole: Formula) -> None:
        super().__init__(race, ints(0, 2), whole)
        self.formula, self.lowered = whole, race.lowered

    def restricted(self, base: Ints) -> tuple[Formula, Ints]:
        formula, size = copy.copy(self.formula), len(self.network)
        start, mode = base[:size], base[size:]
        mode = mode if len(mode) else np.arange(size)
        is_kept = self.fragments.kept(start, self.groupings)
        demand, end = formula.plant.demand[mode] * is_kept[:, None], self.lowered.ends(base)
        formula.arcs = formula.arcs.copy()
        earlier, later, length = self.arcs_within_capacities(demand, start, end).T
        formula.require(earlier, later, length, formula.true)
        formula.span = int(end.max())
        return formula, formula.takes[mode[is_kept]]


@jit
def impose(trail: Trail, flags: Ints) -> None:
    """Make open flags true at the root of a new search."""
    for flag in flags:
        if not trail.bound[flag]:
            raise_bound(trail, flag, 1, DECIDED, NONE, NONE)
