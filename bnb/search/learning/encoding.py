"""A shop as a formula: flags for the modes, and an order for each two tasks that may share a machine."""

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
from instances.compiled.vector import Ints, ints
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


def has_orders(shop: Shop, modes: Ints) -> bool:
    machine, open_job = shop.modes.machine[modes[shop.modes.duration[modes] > 0]], shop.open_job
    sizes = np.append(np.bincount(machine[machine != NONE]), np.bincount(open_job[open_job != NONE]))
    return int((sizes**2 // 2).sum()) <= MOST_ORDERS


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
    modes, plant, pools = shop.modes, shop.plant, pools_of(shop) if may_pool else []
    own = own_modes(modes, pools)
    is_ordered = has_orders(shop, own)
    if not is_ordered and (shop.setups.exist or len(plant.job) or (np.diff(modes.task[own]) == 0).any()):
        return None
    owner = np.full_like(modes.machine, NONE)
    owner[own] = np.where(modes.duration[own] > 0, modes.machine[own], NONE)
    has_initial, is_priced = bool(shop.setups.initial.any()), bool(costs and costs.setup_rate.any())
    users, clocks = groups_of(owner, least=1 if has_initial else 2), Clocks(timeline, shop)
    points = {
        number: clocks.points(distinct(modes.task[rows]), plant.setup_calendar[number])
        for number, rows in (users.items() if plant.calendars.exist else ())
    }
    working_end = clocks.working_ends(costs.tasks.entries if costs else ints(0))
    timeline = clocks.with_working_lags()
    zero = len(timeline)
    if no_idle:
        timeline = with_stretches(timeline, list(users.values()))
    if has_initial or is_priced:
        timeline = timeline.with_points(ints(1 + is_priced * len(network)))
        timeline.deadline[zero] = 0
    formula = Formula(network, timeline)
    formula.plant, formula.readings, formula.working_end = plant, np.concatenate(clocks.readings), working_end
    if is_priced:
        formula.setup_points = np.arange(zero + 1, len(timeline))
    if costs:
        formula.add_costs(costs)
    formula.modes, formula.setups = modes, shop.setups
    formula.takes, rung = choose(formula, modes, own)
    formula.tabled = list(map(Usage, pools))
    formula.pooled = np.concatenate([ints(0), *(pool.tasks for pool in pools)])
    shortest = shortest_setups(shop.setups, modes)
    is_cut = (shortest < shop.setups.time).reshape(-1, shortest.shape[1] ** 2)
    has_shortcuts = set(np.flatnonzero(is_cut.any(axis=1)).tolist())
    for position, (number, rows) in enumerate(users.items()):
        fastest, presence = takes_one_of(formula, rows)
        stretch = len(timeline) - len(users) + position if no_idle else NONE
        table, initial = shop.setups.table[number], shop.setups.initial[number]
        minds_neighbours = table // shortest.shape[1] in has_shortcuts or is_priced or initial > 0
        members = modes.task[fastest], modes.duration[fastest], presence
        formula.machines.append(
            machine := Machine(*members, number, minds_neighbours, stretch, points.get(number))
        )
        if initial:
            least = shortest[table + initial, shop.setups.family[machine.tasks]]
            formula.require(np.full_like(least, zero), formula.points_of(machine)[0], least, presence)
    if shop.is_open and modes.has_choice:
        add_varying_jobs(formula, shop, rung)
    elif shop.is_open:
        for tasks in groups_of(np.where(shop.duration > 0, shop.open_job, NONE)).values():
            formula.add_exclusive(tasks)
    if plant.exists:
        add_pools(formula, is_ordered)
    if is_ordered:
        keep_apart(formula, shortest)
    else:
        formula.tabled += [
            Usage(Resource(each.tasks, np.ones_like(each.tasks), 1)) for each in formula.machines
        ]
    return formula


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


def add_varying_jobs(formula: Formula, shop: Shop, rung: Ints) -> None:
    """In an open shop with a choice, an operation counts in its job once it has a mode that takes time."""
    modes, rows = shop.modes, np.flatnonzero(shop.modes.duration > 0)
    rows = rows[np.unique(modes.task[rows], return_index=True)[1]]
    task = modes.task[rows]
    for each in groups_of(np.append(shop.open_job[task], NONE)).values():
        formula.machines.append(Machine(task[each], modes.duration[rows[each]], rung[rows[each]]))
