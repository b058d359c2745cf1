"""A bound on a sum from prices on each resource's time: the Lagrangian relaxation of the capacities.

At any prices, let each task run where that is cheapest for it, whatever the others do. What all then pay,
with their charges, less the price of all capacity, is a lower bound. Each task keeps its arc to one
successor, so a recursion over that forest finds the cheapest places, and a shop keeps all its routes. The
volume algorithm of Barahona and Anbil seeks the prices. Set-ups, greatest lags and charges of several tasks
are left out.

Prices are constant over *cells* of equal width. A task's delay beyond its head is known only to within a
cell, and costs the least of any delay in it; the last cell has no end. So a step takes O(modes × cells),
however fine the clock, and delays that are rounded once don't add up along a route.
"""

import math

import numpy as np

from instances.compiled.costs import Costs, cheapest_time, cost_at, time_of
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.ledger import Ledger, may_continue, prove
from instances.compiled.network import Adjacency, Network, linked
from instances.compiled.shop import ModeTable, Shop, modes_of
from instances.compiled.structs import Struct
from instances.compiled.vector import FloatGrid, Floats, Ints, ints

MOMENTUM = 0.85
"""The part of the last direction that stays in the next."""
FIRST_STRIDE, LAST_STRIDE = 0.5, 0.015
"""It falls by the same factor at each step of a search."""
INTEREST = 0.3
"""A stride changes a price by up to this part of itself and of its resource's mean, and by the gap spread
over all capacity. Steps in proportion to the gap alone stall where a few machines need high prices."""
ROUNDING = 1e-13
"""For each term of a sum, far more than the relative error that it can add."""


class Forest(Struct):
    """The tasks, each with at most one successor, and what their modes use."""

    network: Network
    costs: Costs
    deadline: Ints
    successor: Ints
    slack: Ints
    """By how much a task can be delayed before its successor is."""
    modes: ModeTable
    resources: Adjacency
    """This and the next go by mode."""
    demands: Adjacency
    capacity: Ints
    total_capacity: float

    def __init__(self, network: Network, shop: Shop, costs: Costs) -> None:
        size, (before, after) = len(network), network.after.pairs()
        self.network, self.costs, self.deadline = network, costs, shop.deadline
        slack = network.head[after] - network.head[before] - network.duration[before] - shop.wait[after]
        order = np.lexsort((-network.tail[after] - network.duration[after] + slack, before))
        kept = order[np.diff(before[order], prepend=NONE) > 0]
        self.successor, self.slack = np.full(size, NONE), ints(size)
        self.successor[before[kept]], self.slack[before[kept]] = after[kept], np.maximum(0, slack[kept])
        if shop.modes.machines:
            self.modes, self.capacity = shop.modes, np.ones(shop.modes.machines, np.int64)
            mode, resource, demand = (
                np.arange(len(shop.modes.task)),
                shop.modes.machine,
                np.ones_like(shop.modes.task),
            )
        else:
            self.modes, self.capacity = (
                ModeTable(size, np.arange(size), ints(size), network.duration),
                network.capacity,
            )
            mode, resource = network.demand.nonzero()
            demand = network.demand[mode, resource]
        self.total_capacity = max(1.0, float(self.capacity.sum(dtype=float)))
        self.resources, self.demands = (
            Adjacency(len(self.modes.task), mode, each) for each in (resource, demand)
        )


class CapacityPrices(Struct):
    forest: Forest
    ledger: Ledger
    width: int
    price: FloatGrid
    """By resource, then cell, for one unit of demand and of time. After the cells come as many at no
    price."""
    paid: FloatGrid
    """The price of all time before each cell."""
    best_price: FloatGrid
    excess: FloatGrid
    """The use of each cell at the prices in hand, less its capacity, as a part of that."""
    direction: FloatGrid
    charged: FloatGrid
    """By task, then cell: what its own charges cost at least."""
    unattached: float
    """What the other charges do."""
    least: FloatGrid
    """By task, then cell: the least that it pays with all before it, if it is delayed no further."""
    trial: Floats
    own: Floats
    cell: Ints
    """Each task's, at the cheapest places."""
    best: float
    steps: int
    most_steps: int

    def __init__(self, forest: Forest, ledger: Ledger, width: int, price: FloatGrid, steps: int) -> None:
        """It begins from these prices, by resource and then cell."""
        (resources, cells), size = price.shape, len(forest.network)
        self.forest, self.ledger, self.width, self.best_price = forest, ledger, width, price
        self.price, self.paid = np.zeros((2, resources, 2 * cells))
        self.excess, self.direction = np.zeros((2, resources, cells))
        self.charged, self.least = np.zeros((2, size, cells))
        (self.trial, self.own), self.cell = np.zeros((2, cells)), ints(size)
        self.price[:, :cells], self.best, self.most_steps = price, -math.inf, steps


@jit
def seek_prices(search: CapacityPrices) -> bool:
    """True once it has taken all its steps. There must be a schedule."""
    while search.steps < search.most_steps and may_continue(search.ledger):
        if not search.steps:
            note_charges(search)
        add_up_prices(search)
        bound = bound_at_prices(search)
        note_excess(search)
        take_step(search, bound)
    return search.steps == search.most_steps


@jit
def note_charges(search: CapacityPrices) -> None:
    network, costs, modes, last = (
        search.forest.network,
        search.forest.costs,
        search.forest.modes,
        len(search.own) - 1,
    )
    end = search.cell
    for task, head in enumerate(network.head):
        end[task] = head + network.duration[task]
        for cell in range(last + 1):
            search.charged[task, cell] = (
                math.inf if end[task] + cell * search.width > search.forest.deadline[task] else 0.0
            )
    for charge in range(len(costs.due)):
        tasks, earliest, cheapest = (
            linked(costs.tasks, charge),
            time_of(costs, charge, end),
            cheapest_time(costs, 0, charge),
        )
        if len(tasks) > 1:
            search.unattached += cost_at(costs, 0, charge, max(earliest, cheapest))
            continue
        spread = search.width - 1 + modes.duration[modes.first[tasks[0] + 1] - 1] - network.duration[tasks[0]]
        for cell in range(last + 1):
            time = earliest + cell * search.width
            time = min(max(time, cheapest), INFINITY if cell == last else time + spread)
            search.charged[tasks[0], cell] += cost_at(costs, 0, charge, time)
    search.ledger.work += 5 * len(end) * last


@jit
def add_up_prices(search: CapacityPrices) -> None:
    for resource in range(len(search.price)):
        price, paid = search.price[resource], search.paid[resource]
        for cell in range(1, len(paid)):
            paid[cell] = paid[cell - 1] + price[cell - 1] * search.width


@jit
def bound_at_prices(search: CapacityPrices) -> float:
    """Prove it, less a margin for rounding, and return it."""
    forest, cells, total, value = search.forest, len(search.own), search.unattached, 0.0
    for task in forest.network.order:
        search.least[task] = search.charged[task]
    for task in forest.network.order:
        least, successor = search.least[task], forest.successor[task]
        price_task(search, task, 0, cells)
        lowest = math.inf
        for cell in range(cells):
            least[cell] = lowest = min(lowest, least[cell] + search.own[cell])
        if successor == NONE:
            total += lowest
        else:
            following, reach = search.least[successor], cells_in_slack(search, task)
            for cell in range(cells):
                following[cell] += least[min(cells - 1, cell + reach)]
    for resource, capacity in enumerate(forest.capacity):
        value += capacity * search.paid[resource, cells]
    terms = len(forest.costs.due) + len(forest.resources.entries) + len(forest.successor) + cells
    bound = total - value - ROUNDING * terms * (total + terms * value)
    if 0 < bound < INFINITY:
        prove(search.ledger, math.ceil(bound))
    search.ledger.work += 2 * len(forest.successor) * cells
    return total - value


@jit
def cells_in_slack(search: CapacityPrices, task: int) -> int:
    return min(len(search.own), -(-search.forest.slack[task] // search.width))


@jit
def turning_points(search: CapacityPrices, head: int, duration: int) -> tuple[int, int, int, int]:
    """The delays within a cell among which is the cheapest: its ends, and where a price changes for either
    end of the task."""
    return 0, -head % search.width, -(head + duration) % search.width, search.width - 1


@jit
def price_task(search: CapacityPrices, task: int, first: int, end: int) -> tuple[int, int]:
    """Fill `own` from the first cell to before the end. Return the mode and the start that give its first."""
    forest, own, trial, best = search.forest, search.own[first:end], search.trial[first:end], (NONE, NONE)
    head = forest.network.head[task] + first * search.width
    own[:] = math.inf
    for mode in modes_of(forest.modes, task):
        duration, demands = forest.modes.duration[mode], linked(forest.demands, mode)
        for delay in turning_points(search, head, duration):
            trial[:] = 0.0
            for position, resource in enumerate(linked(forest.resources, mode)):
                add_paid(search, resource, head + delay + duration, demands[position], trial)
                add_paid(search, resource, head + delay, -demands[position], trial)
            if trial[0] < own[0]:
                best = mode, head + delay
            for cell in range(len(own)):
                own[cell] = min(own[cell], trial[cell])
            search.ledger.work += 20 + len(own) * (1 + len(demands)) // 2
            if search.width == 1:
                break
    search.own[len(search.own) - 1] = 0.0
    return best


@jit
def add_paid(search: CapacityPrices, resource: int, time: int, demand: int, total: Floats) -> None:
    """Add the price of so much demand up to this time, and to each further entry up to one cell later."""
    first, rest = min(len(search.own), time // search.width), float(time % search.width)
    paid, price = search.paid[resource][first:], search.price[resource][first:]
    for cell in range(len(total)):
        total[cell] += demand * (paid[cell] + rest * price[cell])


@jit
def note_excess(search: CapacityPrices) -> None:
    forest, cells, width = search.forest, len(search.own), search.width
    for resource in range(len(forest.capacity)):
        search.excess[resource][:] = -1.0
    for position in range(len(forest.successor) - 1, -1, -1):
        task = forest.network.order[position]
        least, successor, cell = search.least[task], forest.successor[task], cells - 1
        if successor != NONE:
            cell = min(cell, search.cell[successor] + cells_in_slack(search, task))
        while cell and least[cell - 1] <= least[cell]:
            cell -= 1
        search.cell[task] = cell
        if cell < cells - 1:
            mode, start = price_task(search, task, cell, cell + 1)
            end, demands = start + forest.modes.duration[mode], linked(forest.demands, mode)
            for used in range(start // width, min(cells, -(-end // width))):
                time = min(end, (used + 1) * width) - max(start, used * width)
                for index, resource in enumerate(linked(forest.resources, mode)):
                    search.excess[resource, used] += demands[index] / forest.capacity[resource] * time / width
    search.ledger.work += len(forest.successor) * (50 + cells)


@jit
def take_step(search: CapacityPrices, bound: float) -> None:
    cells, is_best = len(search.own), bound > search.best
    search.best, stride = (
        max(search.best, bound),
        FIRST_STRIDE * (LAST_STRIDE / FIRST_STRIDE) ** (search.steps / search.most_steps),
    )
    spread = (search.ledger.upper - search.best) / (cells * search.width) / search.forest.total_capacity
    for resource in range(len(search.price)):
        price, direction = search.price[resource][:cells], search.direction[resource]
        mean = search.paid[resource, cells] / (cells * search.width)
        if is_best:
            search.best_price[resource] = price
        for cell, excess in enumerate(search.excess[resource]):
            direction[cell] = MOMENTUM * direction[cell] + (1 - MOMENTUM) * excess
            step = stride * (spread + INTEREST * (mean + price[cell])) * min(1.0, direction[cell])
            price[cell] = max(0.0, price[cell] + step)
    search.steps += 1
    search.ledger.work += 8 * len(search.price) * cells
