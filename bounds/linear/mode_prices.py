"""The least span of a project if each task could mix its modes, and the prices that prove it.

The modes must keep three kinds of row: each budget, each pool's work within its capacity times the span, and
each path's length within the span. A dual simplex method takes in whichever row is broken, so only the paths
that matter are ever written down. O(modes²) a pivot.

Any weighted sum of rows is a row too, a *surrogate*. Those are made in whole numbers, so that no proof rests
on the floating point of the simplex method.
"""

from typing import NamedTuple

import numpy as np

from bounds.linear.simplex import add_multiple
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.network import Network, linked
from instances.compiled.shop import ModeTable, Shop, modes_of
from instances.compiled.structs import Struct
from instances.compiled.vector import FloatGrid, Floats, Grid, Ints, ints

TOLERANCE = 1e-7
OVERDRAFT = 1e4
"""The price, in spans, of passing the budgets by their whole size. So there is always a solution."""
MOST_PIVOTS = 30
"""For each mode."""
LARGEST_SUM = 2.0**56
"""Of either side of a surrogate."""


class Surrogate(NamedTuple):
    """Like a pool and a budget in one: the amounts of a schedule's modes add up to no more than `allowance`
    and the work that a pool with this capacity can do meanwhile."""

    amount: Ints
    """By mode. The least of each task is 0."""
    allowance: int
    demand: Ints
    """By task: the most that it takes of that pool."""
    capacity: int


class ModeProgram(Struct):
    """Its variables are each mode's part of its task, then the span, then the overdraft. At a vertex as many
    rows are tight as there are edges, and each edge leaves one of them."""

    network: Network
    modes: ModeTable
    unit: float
    """Of time."""
    size: Floats
    """This and the next two go by resource: the pools, then the budgets. Each row is divided by its size."""
    rows: FloatGrid
    limit: Floats
    vertex: Floats
    edges: FloatGrid
    price: Floats
    """This and the next three go by edge. It is the dual value of the edge's row."""
    tight: Ints
    """A resource, or one more than the last for a path, or NONE where a variable is 0."""
    paths: Grid
    """Which tasks are on the path."""
    slope: Floats
    row: Floats
    """The broken row in hand."""
    used: Ints
    """The variables that it has."""
    on_path: Ints
    """This and the next two go by task."""
    end: Floats
    previous: Ints
    pivots: int
    work: int

    def __init__(self, network: Network, shop: Shop) -> None:
        modes, plant, count = shop.modes, shop.plant, len(shop.modes.task)
        self.network, self.modes, self.unit = network, modes, float(max(1, network.longest_path()))
        self.size = np.maximum(1.0, np.append(network.capacity * self.unit, plant.budget))
        is_pool = np.arange(len(self.size)) < len(network.capacity)
        amount = np.vstack((plant.demand.T * modes.duration.astype(float), plant.spending.T))
        self.rows = np.ascontiguousarray(np.c_[amount / self.size[:, None], -1.0 * is_pool, -1.0 * ~is_pool])
        self.limit = np.append(0.0 * network.capacity, plant.budget) / self.size
        self.vertex, self.row = np.zeros((2, count + 2))
        self.vertex[modes.first[:-1]] = 1
        free = np.flatnonzero(self.vertex == 0)
        self.edges = np.zeros((len(free), count + 2))
        self.edges[np.arange(len(free)), free] = 1
        self.edges[np.arange(len(free) - 2), modes.first[modes.task[free[:-2]]]] = -1
        self.price = np.append(TOLERANCE * (2 + np.sin(free[:-2])), [1, OVERDRAFT])  # Ties could cycle.
        self.tight, self.slope = np.full(len(free), NONE), np.zeros(len(free))
        self.paths, self.end = ints(len(free), len(network)), np.zeros(len(network))
        self.used, (self.on_path, self.previous) = ints(count + 2), ints(2, len(network))

    def row_prices(self) -> Floats:
        """Of each resource's row, which are 0 unless it is tight."""
        return (self.tight == np.arange(len(self.size))[:, None]) @ np.maximum(0, self.price)

    def prices(self) -> tuple[Floats, Floats, Floats]:
        """By how much the span rises for a unit more of each pool's work, of what is spent of each budget,
        and of each task's duration."""
        of_pool, of_budget = np.split(self.row_prices() * self.unit / self.size, [len(self.network.capacity)])
        is_path = self.tight == len(self.size)
        return of_pool, of_budget, np.maximum(0, self.price[is_path]) @ self.paths[is_path]

    def surrogate(self, shop: Shop, horizon: int, has_paths: bool) -> Surrogate:
        """The sum of the rows at their present prices. No span passes the horizon."""
        modes, plant, capacity = self.modes, shop.plant, self.network.capacity
        is_path, price = (self.tight == len(self.size)) & has_paths, np.maximum(0, self.price)
        of_row, longest = self.row_prices(), max(horizon, modes.duration.sum(dtype=float)) / self.unit
        largest = of_row @ (np.abs(self.rows).sum(axis=1) + longest) + price[is_path].sum() * longest
        factor = LARGEST_SUM / max(TOLERANCE, largest)
        of_pool, of_budget = np.split((factor * of_row / self.size).astype(np.int64), [len(capacity)])
        of_path = (factor * price[is_path] / self.unit).astype(np.int64)
        demand = (of_path @ self.paths[is_path])[modes.task] + plant.demand @ of_pool
        amount = demand * modes.duration + plant.spending @ of_budget
        least = np.minimum.reduceat(amount, modes.first[:-1])
        return Surrogate(
            amount - least[modes.task],
            int(plant.budget @ of_budget - least.sum()),
            np.maximum.reduceat(demand * (modes.duration > 0), modes.first[:-1]),
            int(of_path.sum() + capacity @ of_pool),
        )


@jit
def solve_modes(program: ModeProgram, work_limit: int) -> bool:
    """Pivot until the program has done so much work in all. True once there is no more to do."""
    while program.work < work_limit:
        kind, excess = broken_row(program)
        if excess <= TOLERANCE or program.pivots > MOST_PIVOTS * len(program.row):
            return True
        edge = cheapest_edge(program)
        if edge == NONE:
            return True
        move_along(program, edge, excess)
        program.tight[edge], program.paths[edge] = kind, program.on_path
    return False


@jit
def broken_row(program: ModeProgram) -> tuple[int, float]:
    """Fill `row`. Return its kind, as in `tight`, and by how much the vertex breaks it."""
    vertex, row, modes = program.vertex, program.row, program.modes
    lowest = 0
    for variable, value in enumerate(vertex):
        lowest = variable if value < vertex[lowest] else lowest
    row[:] = 0.0
    program.work += 4 * len(row)
    if vertex[lowest] < -TOLERANCE:
        row[lowest] = -1.0
        return NONE, -vertex[lowest]
    kind, worst = len(program.limit), mark_longest_path(program) - vertex[len(modes.task)]
    for mode, task in enumerate(modes.task):
        row[mode] = program.on_path[task] * modes.duration[mode] / program.unit
    row[len(modes.task)] = -1.0
    for resource, limit in enumerate(program.limit):
        excess = -limit
        for variable, value in enumerate(vertex):
            excess += program.rows[resource, variable] * value
        if excess > worst:
            kind, worst, row[:] = resource, excess, program.rows[resource]
    program.work += len(row) * (6 + len(program.limit))
    return kind, worst


@jit
def mark_longest_path(program: ModeProgram) -> float:
    """Under the mixed durations. Return its length."""
    network, end, last = program.network, program.end, program.network.order[0]
    for task in network.order:
        end[task], program.previous[task], program.on_path[task] = 0.0, NONE, 0
        for predecessor in linked(network.before, task):
            if end[predecessor] > end[task]:
                end[task], program.previous[task] = end[predecessor], predecessor
        for mode in modes_of(program.modes, task):
            end[task] += program.vertex[mode] * program.modes.duration[mode] / program.unit
        last = task if end[task] > end[last] else last
    length = end[last]
    while last != NONE:
        program.on_path[last], last = 1, program.previous[last]
    return length


@jit
def cheapest_edge(program: ModeProgram) -> int:
    """The one that mends the row in hand at the least cost, or NONE."""
    count, chosen, least = 0, NONE, np.inf
    for variable, factor in enumerate(program.row):
        program.used[count], count = variable, count + (factor != 0)
    for edge, price in enumerate(program.price):
        slope = 0.0
        for variable in program.used[:count]:
            slope += program.row[variable] * program.edges[edge, variable]
        program.slope[edge] = slope
        if slope < -TOLERANCE and max(0.0, price) + 1e-12 < -slope * least:
            chosen, least = edge, (max(0.0, price) + 1e-12) / -slope
    program.work += len(program.price) * (4 + count)
    return chosen


@jit
def move_along(program: ModeProgram, chosen: int, excess: float) -> None:
    """Go as far as makes the row in hand tight, and turn the other edges so that they keep it tight."""
    direction, fall = program.edges[chosen], -program.slope[chosen]
    for variable in range(len(direction)):
        direction[variable] /= fall
    program.price[chosen] /= fall
    add_multiple(program.vertex, direction, excess)
    for edge, slope in enumerate(program.slope):
        if edge != chosen and abs(slope) > 1e-12:
            add_multiple(program.edges[edge], direction, slope)
            program.price[edge] += slope * program.price[chosen]
            program.work += 8 + len(direction) // 4
    program.pivots += 1
