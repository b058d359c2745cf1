"""A shop as a formula: flags for the modes, and an order for each two tasks that may share a machine."""

from collections import defaultdict

import numpy as np

from bnb.search.learning.formula import TAKES, TAKES_FROM, Formula, Machine
from bnb.search.learning.orders import keep_apart, shortest_setups
from instances.compiled.costs import Costs
from instances.compiled.job_arrays import NONE
from instances.compiled.network import Adjacency, Network, Resource
from instances.compiled.shop import ModeTable, Shop
from instances.compiled.timeline import Timeline
from instances.compiled.vector import Ints, ints

MOST_ORDERS = 400_000
"""With more pairs, time-tabling keeps the machines instead, if they have no choice and no set-ups."""


def pools_of(shop: Shop) -> list[Resource]:
    """The sets of machines that cannot be told apart, and whose tasks can use no others."""
    modes, alike = shop.modes, defaultdict(list)
    if shop.setups.exist or not modes.has_choice:
        return []
    for rows in groups_of(modes.machine).values():
        alike[modes.task[rows].tobytes(), modes.duration[rows].tobytes()].append(rows)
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
    sizes = np.append(np.bincount(machine), np.bincount(open_job[open_job != NONE]))
    return int((sizes**2 // 2).sum()) <= MOST_ORDERS


def shop_formula(
    network: Network,
    timeline: Timeline,
    shop: Shop,
    no_idle: bool,
    may_pool: bool = True,
    costs: Costs | None = None,
) -> Formula | None:
    """None if the shop is too large for orders, and time-tabling cannot stand in for them."""
    modes, pools = shop.modes, pools_of(shop) if may_pool else []
    own = own_modes(modes, pools)
    is_ordered = has_orders(shop, own)
    if not is_ordered and (shop.setups.exist or (np.diff(modes.task[own]) == 0).any()):
        return None
    owner = np.full_like(modes.machine, NONE)
    owner[own] = np.where(modes.duration[own] > 0, modes.machine[own], NONE)
    has_initial, is_priced = bool(shop.setups.initial.any()), bool(costs and costs.setup_rate.any())
    users, zero = groups_of(owner, least=1 if has_initial else 2), len(timeline)
    if no_idle:
        timeline = with_stretches(timeline, list(users.values()))
    if has_initial or is_priced:
        timeline = timeline.with_points(ints(1 + is_priced * len(network)))
        timeline.deadline[zero] = 0
    formula = Formula(network, timeline)
    if is_priced:
        formula.setup_points = np.arange(zero + 1, len(timeline))
    if costs:
        formula.add_costs(costs)
    formula.modes, formula.setups = modes, shop.setups
    formula.takes, rung = choose(formula, modes, own)
    formula.tabled, formula.pooled = pools, np.concatenate([ints(0), *(pool.tasks for pool in pools)])
    shortest = shortest_setups(shop.setups, modes)
    is_cut = (shortest < shop.setups.time).reshape(-1, shortest.shape[1] ** 2)
    has_shortcuts = set(np.flatnonzero(is_cut.any(axis=1)).tolist())
    for position, (number, rows) in enumerate(users.items()):
        members = modes.task[rows], modes.duration[rows], formula.takes[rows]
        stretch = len(timeline) - len(users) + position if no_idle else NONE
        table = shop.setups.table[number] // shortest.shape[1]
        initial = shop.setups.initial[number]
        minds_neighbours = table in has_shortcuts or is_priced or initial > 0
        formula.machines.append(Machine(*members, number, minds_neighbours, stretch))
        if initial:
            least = shortest[shop.setups.table[number] + initial, shop.setups.family[members[0]]]
            formula.require(np.full_like(least, zero), members[0], least, members[2])
    if shop.is_open and modes.has_choice:
        add_varying_jobs(formula, shop, rung)
    elif shop.is_open:
        for tasks in groups_of(np.where(shop.duration > 0, shop.open_job, NONE)).values():
            formula.add_exclusive(tasks)
    if is_ordered:
        keep_apart(formula, shortest)
    else:
        formula.tabled += [Resource(each.tasks, np.ones_like(each.tasks), 1) for each in formula.machines]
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


def choose(formula: Formula, modes: ModeTable, own: Ints) -> tuple[Ints, Ints]:
    """Make each task take one mode, and last as long as that says. Return each mode's flag and rung.

    A ladder of flags says "this mode or a slower one". A task takes the highest rung that holds, and each
    rung is an arc from its start to its end: so it lasts at least as long as its fastest mode left.
    Modes that are not among `own` get no ladder: the first of each task stands for them all.
    """
    task, duration, true = modes.task, modes.duration, formula.true
    if not modes.has_choice:
        return np.full_like(task, true), np.full_like(task, true)
    is_first = np.diff(task, prepend=NONE) != 0
    is_last, higher = np.roll(is_first, -1), own[~is_first[own]]
    rung = np.where(is_first, true, true ^ 1)
    rung[higher] = formula.flags(TAKES_FROM, task[higher], higher)
    above = np.where(is_last, true ^ 1, np.roll(rung, -1))
    takes, inner = np.where(is_first, above ^ 1, rung), higher[~is_last[higher]]
    takes[inner] = formula.flags(TAKES, task[inner], inner)
    formula.forbid(above[inner], rung[inner] ^ 1)
    formula.forbid(takes[inner], rung[inner] ^ 1)
    formula.forbid(takes[inner], above[inner])
    formula.forbid(takes[inner] ^ 1, rung[inner], above[inner] ^ 1)
    step = higher[duration[higher] > duration[higher - 1]]
    start, end, least = task[step], formula.timeline.end[task[step]], duration[modes.first[task[step]]]
    formula.require(start, end, duration[step] - least, rung[step])
    formula.require(end, start, least - duration[step - 1], rung[step] ^ 1)
    return takes, rung


def add_varying_jobs(formula: Formula, shop: Shop, rung: Ints) -> None:
    """In an open shop with a choice, an operation counts in its job once it has a mode that takes time."""
    modes, rows = shop.modes, np.flatnonzero(shop.modes.duration > 0)
    rows = rows[np.unique(modes.task[rows], return_index=True)[1]]
    task = modes.task[rows]
    for each in groups_of(np.append(shop.open_job[task], NONE)).values():
        formula.machines.append(Machine(task[each], modes.duration[rows[each]], rung[rows[each]]))
