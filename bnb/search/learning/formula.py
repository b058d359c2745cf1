"""What the learning search is to satisfy: points in time, yes-or-no variables, and constraints over both.

A *flag* is a literal on a pair of opposed variables with room 1, so `flag ^ 1` is its negation. The flags
are numbered on from the points' variables, and the first of them is always true.
"""

import functools
import hashlib
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from instances.compiled.costs import Costs
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.network import Network, Resource
from instances.compiled.open_time import ALWAYS_OPEN
from instances.compiled.plant import NO_PLANT
from instances.compiled.shop import ModeTable, SetupTable
from instances.compiled.timeline import Timeline
from instances.compiled.vector import Grid, Ints, ints

TRUTH, SOONER, TAKES, TAKES_FROM, TOGETHER, SET_UP, SOFT, AMONG = range(8)
"""What a flag means, with two numbers a and b. SOONER: task a starts before task b. TAKES: task a takes
mode b. TAKES_FROM: it takes b or a later one. TOGETHER: tasks a and b share a machine. SET_UP: task b
starts a whole set-up after task a ends. SOFT: job a keeps a soft constraint. AMONG: task a takes one of the
modes whose places in its list are the bits of b."""


class Machine(NamedTuple):
    """Tasks that run one at a time. Each counts only once its flag in `presence` holds."""

    tasks: Ints
    duration: Ints
    presence: Ints
    number: int = NONE
    """The shop's own machine, for its set-ups."""
    minds_neighbours: bool = False
    """Whether orders alone don't settle its set-ups: a task between two others can shorten the time between
    them, or the first task needs one, or they have a price."""
    stretch: int = NONE
    """If it may not idle, the point that stands for its one stretch of work."""
    points: Grid | None = None
    """Two rows: those with which its tasks start and end, where they count its own open time."""


class Usage(NamedTuple):
    """What tasks take of something, where that may depend on their modes."""

    least: Resource
    rungs: Grid = ints(0, 3)
    """Rows (task, flag, amount), by task and then by rising amount: the flag says that it takes so much at
    least."""
    demand: Ints = ints(0)
    """If the amounts are work on a pool of this capacity: the most that each task takes of it at a time."""
    allowance: int = 0
    """By so much the amounts may pass the work that such a pool can do."""


class Formula:
    def __init__(self, network: Network, timeline: Timeline) -> None:
        self.network, self.timeline, self.true = network, timeline, 2 * len(timeline)
        self.size = self.true + 2
        """The number of variables."""
        self.meanings: list[Grid] = [np.array([[TRUTH, 0, 0]])]
        self.arcs: list[Grid] = []
        """Rows (earlier, later, length, guard, gate). Such an arc binds once both flags hold."""
        self.clauses: list[Grid] = [ints(0, 3)]
        """Rows of three flags that cannot all hold."""
        self.orders: list[Grid] = [ints(0, 3)]
        """Rows (task, task, flag): the flag says that the first goes first."""
        self.machines: list[Machine] = []
        self.modes = ModeTable(len(network), ints(0), ints(0), ints(0))
        self.takes = ints(0)
        """For each mode, the flag that says that it is taken."""
        self.pooled = ints(0)
        """The tasks that choose among identical machines. Those count as one resource, and need no flags."""
        self.setups = SetupTable.none(len(network), 0)
        self.tabled: list[Usage] = []
        """The resources that time-tabling enforces, as the orders alone don't."""
        self.budgets: list[Usage] = []
        """Only the total of each is limited."""
        self.plant, self.readings = NO_PLANT, ints(0, 4)
        """The readings are rows (point, its like in open time, calendar, whether it is their ends that
        agree)."""
        self.working_end = timeline.end
        """For each task, the point that ends with it in the plant's working time."""
        self.span = INFINITY
        """Good schedules end by about then. No proof rests on it."""
        self.energetic: list[Resource] = []
        """The resources on which the JPPS rule runs."""
        self.goal = NONE
        """If given, this point's head and tail are a schedule's value, and only deadlines hold the tasks."""
        self.costs = Costs.none()
        """Sums, each within a limit. Their charges are over variables."""
        self.horizon = NONE
        """If given, all points end by then, and a schedule's value is level 0 of the costs."""
        self.setup_points = ints(0)
        """If set-up time has a price, the last points: the head of each is the set-up before one task."""
        self.closes_gaps = False
        """Whether a list schedule in the order of a schedule's starts is as good, and as valid."""
        self.is_logged = False
        """Whether the search writes a certificate."""
        self.arcs.append(rows_of(*timeline.arcs.T, self.true, self.true))

    @staticmethod
    def of_pools(network: Network, timeline: Timeline, rivals: Grid) -> "Formula":
        """Time-tabling keeps the network's resources. Each row of `rivals`, two tasks that cannot overlap,
        gets an order besides, which makes for shorter nogoods."""
        formula, (first, second) = Formula(network, timeline), rivals.T
        formula.tabled = list(
            map(Usage, map(Resource.of_demands, network.demand.T, network.capacity.tolist()))
        )
        order = formula.flags(SOONER, first, second)
        formula.orders.append(rows_of(first, second, order))
        formula.require(first, second, network.duration[first], order)
        formula.require(second, first, network.duration[second], order ^ 1)
        return formula

    @functools.cached_property
    def language(self) -> bytes:
        """A digest of what the variables mean, once the formula is complete."""
        return hashlib.sha256(np.append(self.true, np.concatenate(self.meanings)).tobytes()).digest()

    @property
    def has_tight_windows(self) -> bool:
        """Not if the only limit is on a sum over jobs. Edge finding then costs more than it saves."""
        costs, is_shared = self.costs, np.diff(self.costs.tasks.first) > 1
        if (
            self.horizon == NONE
            or len(costs.limit) > 1
            or (self.timeline.deadline[self.timeline.end] != INFINITY).any()
        ):
            return True
        return bool(costs.rate[0, is_shared].any())

    @property
    def prices_only_setups(self) -> bool:
        """If so, and no window is tight, then times are no part of a proof."""
        costs, count = self.costs, len(self.costs.due) - len(self.setup_points)
        prices = (each[:, :count].any() for each in (costs.rate, costs.tardy, costs.early, costs.late))
        return bool(len(self.setup_points)) and not (any(prices) or self.has_tight_windows)

    def flags(self, meaning: int, first: Ints, second: Ints) -> Ints:
        """A new flag for each pair of numbers."""
        self.meanings.append(rows_of(meaning, first, second))
        self.size += 2 * len(first)
        return np.arange(self.size - 2 * len(first), self.size, 2)

    def soft_flags(self) -> Ints:
        return self.true + 2 * np.flatnonzero(np.concatenate(self.meanings)[:, 0] == SOFT)

    def require(
        self, earlier: Ints, later: Ints, length: Ints, guard: ArrayLike, gate: ArrayLike | None = None
    ) -> None:
        self.arcs.append(rows_of(earlier, later, length, guard, self.true if gate is None else gate))

    def forbid(self, first: Ints, second: Ints, third: Ints | None = None) -> None:
        self.clauses.append(rows_of(first, second, self.true if third is None else third))

    def add_costs(self, costs: Costs) -> None:
        """From charges over the ends of tasks. Each of the `setup_points` becomes a charge too."""
        (charge, task), count, setups = costs.tasks.pairs(), len(costs.due), len(self.setup_points)
        point = np.where(
            costs.calendar[charge] == ALWAYS_OPEN, self.timeline.end[task], self.working_end[task]
        )
        members = (
            np.append(charge, count + np.arange(setups)),
            2 * np.append(point, self.setup_points),
            np.append(self.timeline.duration[point] + costs.offsets.entries, ints(setups)),
        )
        self.costs = own = Costs(members, np.append(costs.due, ints(setups)), len(costs.limit))
        for prices in ("rate", "tardy", "early", "late"):
            getattr(own, prices)[:, :count] = getattr(costs, prices)
        own.rate[:, count:], own.limit[:] = costs.setup_rate[:, None], costs.limit

    def points_of(self, machine: Machine) -> Grid:
        """Those with which its tasks start, and those with which they end."""
        return (
            np.stack((machine.tasks, self.timeline.end[machine.tasks]))
            if machine.points is None
            else machine.points
        )

    def add_exclusive(self, tasks: Ints, stretch: int = NONE) -> None:
        """Have edge finding reason on tasks that surely run one at a time. It doesn't keep them apart."""
        presence = np.full_like(tasks, self.true)
        self.machines.append(Machine(tasks, self.timeline.duration[tasks], presence, stretch=stretch))


def rows_of(*columns: ArrayLike) -> Grid:
    """A table whose columns are arrays of one length, or numbers that stand for such arrays."""
    size = next(len(each) for each in columns if isinstance(each, np.ndarray))
    rows = np.empty((size, len(columns)), np.int64)
    for position, column in enumerate(columns):
        rows[:, position] = column
    return rows
