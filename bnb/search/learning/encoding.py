"""A shop as a formula: flags for the modes, and an order for each two tasks that may share a machine."""

import itertools
from collections import defaultdict

import numpy as np

from bnb.search.learning.choices import choose, takes_one_of, usage_of
from bnb.search.learning.clocks import Clocks
from bnb.search.learning.formula import Formula, Machine, Usage
from bnb.search.learning.orders import keep_apart, shortest_setups
from instances.compiled.costs import Costs
from instances.compiled.job_arrays import NONE
from instances.compiled.network import Adjacency, Network, Resource
from instances.compiled.shop import ModeTable, Shop
from instances.compiled.timeline import Timeline
from instances.compiled.vector import Grid, Ints, ints
from instances.model.arrays import distinct

MOST_ORDERS = 400_000
"""With more pairs, time-tabling keeps the machines instead, if they have no choice and no set-ups."""
MOST_EXCLUSIVE = 200
"""Tasks on one pool that get orders."""


def pools_of(shop: Shop) -> list[Resource]:
    """The sets of machines that cannot be told apart, and whose tasks can use no others."""
    modes, plant, alike = shop.modes, shop.plant, defaultdict(list)
    if shop.setups.exist or not modes.has_choice:
        return []
    for rows in groups_of(modes.machine).values():
        columns = (plant.calendar, plant.demand, plant.spending) if plant.exists else ()
        alike[tuple(each[rows].tobytes() for each in (modes.task, modes.duration, *columns))].append(rows)
    count, pools = np.diff(modes.first), []
    for machines in alike.values():
        tasks = modes.task[machines[0]]
        if len(machines) > 1 and (count[tasks] == len(machines)).all():
            tasks = tasks[shop.duration[tasks] > 0]
            pools.append(Resource(tasks, np.ones_like(tasks), len(machines)))
    return pools


def own_modes(modes: ModeTable, pools: list[Resource]) -> Ints:
    """The modes of the tasks that are in no pool."""
    is_own = np.ones(len(modes.first) - 1, bool)
    for pool in pools:
        is_own[pool.tasks] = False
    return np.flatnonzero(is_own[modes.task])


def rival_pairs(shop: Shop, modes: Ints) -> int:
    """About how many pairs of these modes share a machine, or an open job."""
    machine, open_job = shop.modes.machine[modes[shop.modes.duration[modes] > 0]], shop.open_job
    sizes = np.append(np.bincount(machine[machine != NONE]), np.bincount(open_job[open_job != NONE]))
    return int((sizes**2 // 2).sum())


def shop_formula(
    network: Network,
    timeline: Timeline,
    shop: Shop,
    no_idle: bool,
    may_pool: bool = True,
    costs: Costs | None = None,
) -> Formula | None:
    """For a plant, it may have no machines. None if the shop is too large for orders, and time-tabling cannot
    stand in for them."""
    modes, plant = shop.modes, shop.plant
    pools = pools_of(shop) if may_pool else []
    own = own_modes(modes, pools)
    is_ordered = rival_pairs(shop, own) <= MOST_ORDERS
    if not is_ordered and (shop.setups.exist or len(plant.job) or (np.diff(modes.task[own]) == 0).any()):
        return None
    owner = np.full_like(modes.machine, NONE)
    owner[own] = np.where(modes.duration[own] > 0, modes.machine[own], NONE)
    users = groups_of(owner, least=1 if shop.setups.initial.any() else 2)
    points = ShopPoints(timeline, shop, users, no_idle, costs)
    formula = points.formula(network)
    if costs:
        formula.add_costs(costs)
    formula.modes, formula.setups = modes, shop.setups
    formula.takes, rung = choose(formula, modes, own)
    formula.tabled = list(map(Usage, pools))
    formula.pooled = np.concatenate([ints(0), *(pool.tasks for pool in pools)])
    shortest = shortest_setups(shop.setups, modes)
    add_machines(formula, users, points, shortest)
    if shop.is_open:
        add_open_jobs(formula, shop, rung)
    if plant.exists:
        add_pools(formula, is_ordered)
    if is_ordered:
        keep_apart(formula, shortest)
    else:
        formula.tabled += [
            Usage(Resource(each.tasks, np.ones_like(each.tasks), 1)) for each in formula.machines
        ]
    return formula


class ShopPoints:
    """Those that a shop needs beyond its tasks', in this order: the points on clocks, the stretches of
    machines that may not idle, one at time 0, and the set-ups that have a price."""

    def __init__(
        self, timeline: Timeline, shop: Shop, users: dict[int, Ints], no_idle: bool, costs: Costs | None
    ) -> None:
        """`users` has the modes of each machine."""
        self.plant, clocks = shop.plant, Clocks(timeline, shop)
        self.on_clock = {
            number: clocks.points(distinct(shop.modes.task[rows]), self.plant.setup_calendar[number])
            for number, rows in (users.items() if self.plant.calendars.exist else ())
        }
        """This and `stretch` go by machine."""
        self.working_end = clocks.working_ends(costs.tasks.entries if costs else ints(0))
        self.timeline = clocks.with_working_lags()
        self.readings = np.concatenate(clocks.readings)
        self.stretch = dict(zip(users, itertools.count(len(self.timeline)))) if no_idle else {}
        if no_idle:
            self.timeline = with_stretches(self.timeline, list(users.values()))
        self.zero, is_priced = len(self.timeline), bool(costs and costs.setup_rate.any())
        if is_priced or shop.setups.initial.any():
            self.timeline = self.timeline.with_points(ints(1 + is_priced * len(shop.duration)))
            self.timeline.deadline[self.zero] = 0

    def formula(self, network: Network) -> Formula:
        """With nothing but these points and their arcs."""
        formula = Formula(network, self.timeline)
        formula.plant, formula.readings, formula.working_end = self.plant, self.readings, self.working_end
        formula.setup_points = np.arange(self.zero + 1, len(self.timeline))
        return formula


def add_machines(formula: Formula, users: dict[int, Ints], points: ShopPoints, shortest: Grid) -> None:
    """Each with the tasks of its modes in `users`, and the least set-ups from its initial family."""
    modes, setups, families = formula.modes, formula.setups, shortest.shape[1]
    is_cut = (shortest < setups.time).reshape(-1, families**2)
    has_shortcuts = set(np.flatnonzero(is_cut.any(axis=1)).tolist())
    for number, rows in users.items():
        fastest, presence = takes_one_of(formula, rows)
        table, initial = setups.table[number], setups.initial[number]
        machine = Machine(
            modes.task[fastest],
            modes.duration[fastest],
            presence,
            number,
            minds_neighbours=table // families in has_shortcuts
            or len(formula.setup_points) > 0
            or initial > 0,
            stretch=points.stretch.get(number, NONE),
            points=points.on_clock.get(number),
        )
        formula.machines.append(machine)
        if initial:
            least = shortest[table + initial, setups.family[machine.tasks]]
            formula.require(np.full_like(least, points.zero), formula.points_of(machine)[0], least, presence)


def groups_of(owner: Ints, least: int = 2) -> dict[int, Ints]:
    """The positions of each owner that has so many. NONE is no owner."""
    links = Adjacency(int(owner.max()) + 2, owner + 1, np.arange(len(owner)))
    several = np.flatnonzero(np.diff(links.first[1:]) >= least).tolist()
    return {each: links.entries[links.first[each + 1] : links.first[each + 2]] for each in several}


def with_stretches(timeline: Timeline, machines: list[Ints]) -> Timeline:
    """A machine that may not idle gets a point as long as its load, inside which all its tasks lie."""
    machine, task = Adjacency.of_lists(machines).pairs()
    stretch = len(timeline) + machine
    timeline = timeline.with_points(
        np.array([timeline.duration[tasks].sum() for tasks in machines], np.int64)
    )
    inside = (stretch, task, 0 * task), (task, stretch, timeline.duration[task] - timeline.duration[stretch])
    return timeline.with_arcs(np.concatenate(inside, axis=1).T)


def add_pools(formula: Formula, has_orders: bool) -> None:
    """A plant's pools, their work, and its budgets. Tasks that each take more than half of a pool also run
    one at a time."""
    plant, modes, network = formula.plant, formula.modes, formula.network
    for pool, capacity in enumerate(network.capacity.tolist()):
        formula.tabled.append(usage := usage_of(formula, plant.demand[:, pool], capacity))
        load = usage_of(formula, plant.demand[:, pool] * modes.duration, capacity)
        demand = np.maximum.reduceat(plant.demand[:, pool], modes.first[:-1])
        formula.budgets.append(load._replace(demand=demand[load.least.tasks]))
        large = usage.least.tasks[2 * usage.least.demand > capacity]
        if has_orders and 1 < len(large) <= MOST_EXCLUSIVE:
            formula.add_exclusive(large)
    formula.budgets += [
        usage_of(formula, plant.spending[:, k], each) for k, each in enumerate(plant.budget.tolist())
    ]


def add_open_jobs(formula: Formula, shop: Shop, rung: Ints) -> None:
    """The operations of each job run one at a time. With a choice, one counts once it has a mode that takes
    time."""
    if not shop.modes.has_choice:
        for tasks in groups_of(np.where(shop.duration > 0, shop.open_job, NONE)).values():
            formula.add_exclusive(tasks)
        return
    modes, rows = shop.modes, np.flatnonzero(shop.modes.duration > 0)
    rows = rows[np.unique(modes.task[rows], return_index=True)[1]]
    task = modes.task[rows]
    for each in groups_of(np.append(shop.open_job[task], NONE)).values():
        formula.machines.append(Machine(task[each], modes.duration[rows[each]], rung[rows[each]]))
