"""The genetic search for a project whose tasks have modes.

Lists are crossed and disturbed as in `evolution.py`, and each task brings its mode along. In the passes that
follow, each task also takes the mode that is cheapest where it stands in the list. A mode costs what it takes
of pools and budgets, at the prices of a linear program, and more if it ends too late to beat the best
schedule. So a task with slack saves what a critical one spends. A member may pass its budgets or deadlines,
for a fine. All costs are in units of time.
"""

import numpy as np

from heuristics.local.evolution import Evolution, admit, cross, disturb, draw_list
from heuristics.serial import empty_profile, first_fit, occupy, step_from
from instances.compiled.chance import below, bits, fraction
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE, reverse, sort_by
from instances.compiled.ledger import may_continue, offer
from instances.compiled.network import Network, linked
from instances.compiled.plant import Plant
from instances.compiled.shop import ModeTable, Shop, modes_of
from instances.compiled.structs import Struct
from instances.compiled.vector import Floats, Ints, ints

FIRST_MEMBERS = 30
FINE = 1.5
"""Times a budget's price, for each unit by which it is passed. To that price is added one at which the
choice of all modes is worth the longest path. The price of a deadline is 1."""
HASTE, LATENESS = 0.02, 0.1
"""The most that any task pays for each unit by which it ends later, and for each by which it ends too late. A
critical task pays more."""
CENTRE_WEIGHT = 0.7
FIRST_NOISE, MUTATION_NOISE = 0.15, 1.5
"""On the cost of a mode that is drawn, in each task's part of the longest path."""


class ModeEvolution(Struct):
    population: Evolution
    modes: ModeTable
    plant: Plant
    deadline: Ints
    longest: int
    """What the deadlines of the last tasks allow of a schedule's value."""
    price: Floats
    """By mode, above the least of its task."""
    criticality: Floats
    """By task: the price of a unit of its duration."""
    fine: Floats
    """This and the next go by budget."""
    spent: Ints
    noise: float
    mode: Ints
    """This and the next two go by the tasks of the child."""
    due: Ints
    """When it must end, in the next pass, if the tasks after it are to beat the best schedule."""
    step: Ints
    """That of the profile at which it starts."""
    slope: float
    """This and the next are what the task in hand pays for ending later, and for ending too late."""
    late_slope: float

    def __init__(
        self, network: Network, shop: Shop, prices: tuple[Floats, Floats, Floats], seed: int
    ) -> None:
        """The prices are those of the pools' work, of the budgets, and of the tasks' durations."""
        modes, plant, first = shop.modes, shop.plant, shop.modes.first[:-1]
        self.modes, self.plant, length = modes, plant, max(1, network.longest_path())
        self.deadline = shop.deadline
        self.longest = int((shop.deadline + network.tail)[np.diff(network.after.first) == 0].max())
        of_pool, of_budget, self.criticality = prices
        price = plant.demand @ of_pool * modes.duration + plant.spending @ of_budget
        self.price = price - np.minimum.reduceat(price, first)[modes.task]
        spread = np.maximum.reduceat(plant.spending, first) - np.minimum.reduceat(plant.spending, first)
        self.fine = FINE * (of_budget + length / np.maximum(1, spread.sum(axis=0)))
        self.spent, self.noise = ints(len(of_budget)), length / len(network)
        self.population = Evolution(network, seed, FIRST_MEMBERS, has_modes=True)
        work = np.add.reduceat(plant.demand @ (1 / (network.capacity + 1e-9)) * modes.duration, first)
        self.population.mass[:] = work / (work.sum() + 1e-9)
        self.mode, (self.due, self.step) = self.population.child[0, len(network) :], ints(2, len(network))


@jit
def evolve_modes(search: ModeEvolution) -> None:
    population, ledger = search.population, search.population.ledger
    while may_continue(ledger):
        side = below(population.chance, 2)
        own = population.mirror if side else population.network
        other = population.network if side else population.mirror
        breed(search, own, side)
        value = schedule_in_modes(search, own, False)
        for turn in range(2 + side):  # The last pass goes forward.
            turn_list(search, min(search.longest, ledger.upper - 1))
            value = schedule_in_modes(search, own if turn & 1 else other, True)
        judge_child(search, value)
        ledger.work += population.profile.work + 200 * len(search.mode)
        population.profile.work = 0


@jit
def breed(search: ModeEvolution, network: Network, side: int) -> None:
    """Give the child a list and modes."""
    population, chance, size = search.population, search.population.chance, len(search.mode)
    if population.size < population.capacity:
        draw_list(population, network)
        for task in range(size):
            search.mode[task] = drawn_mode(search, task, FIRST_NOISE, NONE)
    else:
        cross(population, network, side)
        for _ in range(below(chance, 3)):
            task = below(chance, size)
            search.mode[task] = drawn_mode(search, task, MUTATION_NOISE, search.mode[task])
    if bits(chance) & 1:
        disturb(network, population.order, chance)
    search.spent[:] = 0
    for mode in search.mode:
        for budget, amount in enumerate(search.plant.spending[mode]):
            search.spent[budget] += amount


@jit
def drawn_mode(search: ModeEvolution, task: int, noise: float, avoided: int) -> int:
    chosen, least = search.modes.first[task], np.inf
    for mode in modes_of(search.modes, task):
        cost = search.price[mode] + search.criticality[task] * search.modes.duration[mode]
        cost += noise * search.noise * fraction(search.population.chance)
        if cost < least and mode != avoided:
            chosen, least = mode, cost
    return chosen


@jit
def turn_list(search: ModeEvolution, target: int) -> None:
    """List the child's tasks by decreasing end, for a pass in the other direction."""
    population, start = search.population, search.population.child[0]
    for task, mode in enumerate(search.mode):
        search.due[task] = target - start[task]
        population.key[task] = -start[task] - search.modes.duration[mode]
    reverse(population.order)
    sort_by(population.order, population.key)


@jit
def schedule_in_modes(search: ModeEvolution, network: Network, may_change: bool) -> int:
    """Give each task of the child's list its earliest start, and return the schedule's value. Each pass
    draws how much time is worth in it."""
    population, duration, demand = search.population, search.modes.duration, search.plant.demand
    profile, start, chance, value = population.profile, population.child[0], population.chance, 0
    weight, haste, lateness = fraction(chance), HASTE * fraction(chance), LATENESS * fraction(chance)
    empty_profile(network, profile)
    for task in population.order:
        ready, hint = network.head[task], 0
        for predecessor in linked(network.before, task):
            end = start[predecessor] + duration[search.mode[predecessor]]
            if end >= ready:
                ready, hint = end, search.step[predecessor]
        first, mode = step_from(profile, hint, ready), search.mode[task]
        step = first_fit(profile, first, ready, demand[mode], duration[mode])
        if may_change:
            search.slope = haste + weight * search.criticality[task]
            search.late_slope = lateness + 2 * search.criticality[task]
            step = take_cheapest_mode(search, task, ready, first, step)
            mode = search.mode[task]
        start[task] = max(ready, profile.time[step])
        occupy(profile, step, start[task], demand[mode], duration[mode])
        search.step[task] = profile.latest
        value = max(value, start[task] + duration[mode] + network.tail[task])
    return value


@jit
def take_cheapest_mode(search: ModeEvolution, task: int, ready: int, first: int, step: int) -> int:
    """The task is ready in the step `first`, and fits in `step` as it is. Return the step in which it fits
    afterwards."""
    profile, plant, duration = search.population.profile, search.plant, search.modes.duration
    old = search.mode[task]
    least = search.price[old] + fine_after(search, old, old)
    least += cost_of_end(search, task, max(ready, profile.time[step]) + duration[old])
    for mode in modes_of(search.modes, task):
        cost = search.price[mode] + fine_after(search, old, mode)
        if mode != old and cost + cost_of_end(search, task, ready + duration[mode]) < least:
            fit = first_fit(profile, first, ready, plant.demand[mode], duration[mode])
            cost += cost_of_end(search, task, max(ready, profile.time[fit]) + duration[mode])
            if cost < least:
                least, step, search.mode[task] = cost, fit, mode
    for budget in range(len(search.spent)):
        search.spent[budget] += plant.spending[search.mode[task], budget] - plant.spending[old, budget]
    return step


@jit
def cost_of_end(search: ModeEvolution, task: int, end: int) -> float:
    return search.slope * end + search.late_slope * max(0, end - search.due[task])


@jit
def fine_after(search: ModeEvolution, old: int, new: int) -> float:
    """The child's fine if one mode took another's place. It is 0 only within all budgets."""
    fine, spending = 0.0, search.plant.spending
    for budget, limit in enumerate(search.plant.budget):
        spent = search.spent[budget] + spending[new, budget] - spending[old, budget]
        fine += search.fine[budget] * max(0, spent - limit)
    return fine


@jit
def judge_child(search: ModeEvolution, value: int) -> None:
    """Offer its schedule if that has no fine, and let it compete for a place. To be shorter than would
    beat the best schedule counts for nothing."""
    population, child, fine = search.population, search.population.child, fine_after(search, 0, 0)
    for task, mode in enumerate(search.mode):
        fine += FINE * max(0, child[0, task] + search.modes.duration[mode] - search.deadline[task])
    if fine == 0:
        offer(population.ledger, child[0], value)
    cost, child[1] = fine + max(value, population.ledger.upper - 1), child[0]
    for task, mode in enumerate(search.mode):
        child[1, task] = value - child[0, task] - search.modes.duration[mode]
        cost += search.price[mode] + CENTRE_WEIGHT * population.mass[task] * child[0, task]
    admit(population, cost)
