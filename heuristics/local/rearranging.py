"""Local search for a planner's wishes: anneal the list of one stretch of the schedule after another.

Each round aims at one part of the cost, and keeps the best schedule that it meets, so the cost never rises.
"""

import math

import numpy as np

from heuristics.local.shifts import Shifts, make_move, take_back
from heuristics.local.stretch import Stretch, mark_out, place_list
from instances.compiled.chance import Chance, below, fraction
from instances.compiled.jit import jit
from instances.compiled.jobs import INFINITY, NONE, sort_by
from instances.compiled.structs import Struct
from instances.compiled.vector import Floats, Ints, ints
from instances.compiled.wishes import (
    EXCESS,
    LATE,
    LATENESS,
    MOVED,
    PARTS,
    Places,
    copy_places,
    count_cost,
    has_moved,
    is_better,
)

WEIGHTS = (
    (1.0, 1.0, 0.1, 0.0, 0.0, 0.5),
    (1.0, 3.0, 1.0, 0.2, 0.0, 0.5),
    (6.0, 6.0, 3.0, 0.0, 1.0, 0.0),
)
"""Of the parts of the cost, in a round for the late jobs, for the moved ones, and for the total lateness.
Times count in mean durations."""
FOR_LATE, FOR_MOVED, FOR_LATENESS = range(3)
HOT, COLD = 0.4, 0.03
SHORTEST, LONGEST = 8, 300
"""The tasks in a stretch."""
MOVES_FOR_EACH, MOST_MOVES = 60, 1500
"""In one round. A stretch that gets fewer for each task begins colder."""


class Rearranging(Struct):
    stretch: Stretch
    best: Places
    cost: Floats
    """That of the best schedule."""
    fewest_late: int
    """A lower bound."""
    work: int
    improved_at: int
    """The work at the last improvement."""
    chance: Chance
    order: Ints
    """All tasks by start, as each round begins."""
    first: int
    end: int
    jobs: Ints
    """Those with a task in the stretch."""
    job_count: int
    is_marked: Ints
    shifts: Shifts
    trial: Ints
    outside: Floats
    """The cost of the other jobs."""
    trial_cost: Floats
    weights: Floats
    energy: float
    temperature: float
    cooling: float
    moves_left: int

    def __init__(self, stretch: Stretch, seed: int) -> None:
        places, size = stretch.places, len(stretch.network)
        self.stretch = stretch
        self.best = Places(places.start, places.end, places.mode)
        self.chance = Chance(seed)
        self.order = stretch.network.in_order_of(places.start)
        self.jobs, self.is_marked, self.trial = ints(3, size)
        self.shifts = Shifts(stretch, self.chance)
        self.cost, self.outside, self.trial_cost, self.weights = np.zeros((4, PARTS))
        count_cost(stretch.wishes, places, np.arange(stretch.wishes.job.max() + 1), self.cost)


@jit
def rearrange(search: Rearranging, work_limit: int) -> None:
    while search.work < work_limit:
        if search.moves_left:
            try_move(search)
        else:
            begin_round(search)
        search.work, search.stretch.work = search.work + search.stretch.work, 0


@jit
def begin_round(search: Rearranging) -> None:
    stretch, chance, order = search.stretch, search.chance, search.order
    copy_places(search.best, stretch.places, order[search.first : search.end])
    sort_by(order, search.best.start)
    choose_stretch(search)
    mark_out(stretch, order, search.first, search.end)
    list_jobs(search)
    tasks = order[search.first : search.end]
    takes_soonest = stretch.may_change_machines and search.end == len(order) and below(chance, 2)
    for task in tasks:
        stretch.stays[task] = stretch.places.start[task] >= stretch.wishes.old_start[task] >= 0
        stretch.choice[task] = (
            NONE if takes_soonest and not stretch.stays[task] else stretch.places.mode[task]
        )
    take_aim(search)
    hottest = max(COLD, HOT * min(1.0, MOST_MOVES / (MOVES_FOR_EACH * len(tasks))))
    search.moves_left = min(MOST_MOVES, MOVES_FOR_EACH * len(tasks))
    search.temperature = COLD * (hottest / COLD) ** fraction(chance)
    search.cooling = (COLD / search.temperature) ** (1 / search.moves_left)
    search.energy = energy_of(search, tasks)


@jit
def choose_stretch(search: Rearranging) -> None:
    """Around a troubled task. Some stretches have only that task's machine, and so reach much further."""
    stretch, chance, order = search.stretch, search.chance, search.order
    machine = search.stretch.shop.modes.machine
    size = int(SHORTEST * (min(LONGEST, 2 * len(order)) / SHORTEST) ** fraction(chance)) + 2
    position, machines = troubled_position(search), stretch.shop.modes.machines
    is_long = len(order) > LONGEST * fraction(chance)
    stretch.may_change_machines = machines < 2 or stretch.shop.is_open or not is_long or below(chance, 3) == 0
    size = min(len(order), size if stretch.may_change_machines else size * machines)
    search.first = max(0, min(len(order) - size, position - below(chance, size)))
    search.end = search.first + size
    if not stretch.may_change_machines:
        own, others, search.end = machine[search.best.mode[order[position]]], 0, search.first
        for task in order[search.first : search.first + size]:
            if machine[search.best.mode[task]] == own:
                order[search.end], search.end = task, search.end + 1
            else:
                search.trial[others], others = task, others + 1
        order[search.end : search.end + others] = search.trial[:others]


@jit
def take_aim(search: Rearranging) -> None:
    wishes = search.stretch.wishes
    aim = (FOR_LATE, FOR_LATE, FOR_MOVED, FOR_LATENESS)[below(search.chance, 4)]
    if aim == FOR_MOVED and not search.cost[MOVED]:
        aim = FOR_LATE
    if aim == FOR_LATE and search.cost[LATE] <= max(search.fewest_late, wishes.tolerated):
        aim = FOR_MOVED if search.cost[MOVED] else FOR_LATENESS
    for part in range(PARTS):
        search.weights[part] = WEIGHTS[aim][part] / (wishes.typical if part in (EXCESS, LATENESS) else 1)


@jit
def troubled_position(search: Rearranging) -> int:
    """That of a task that is late, has moved or misses its deadline, if a few draws find one."""
    wishes, best, position = search.stretch.wishes, search.best, 0
    for _ in range(len(search.order) if search.cost[EXCESS] else 1 + below(search.chance, 100)):
        position = below(search.chance, len(search.order))
        task = search.order[position]
        if best.end[task] > wishes.deadline[task]:
            break
        if not search.cost[EXCESS] and (best.end[task] > wishes.due[task] or has_moved(wishes, best, task)):
            break
    return position


@jit
def list_jobs(search: Rearranging) -> None:
    wishes, search.job_count = search.stretch.wishes, 0
    for task in search.order[search.first : search.end]:
        job = wishes.job[task]
        if not search.is_marked[job]:
            search.jobs[search.job_count], search.is_marked[job] = job, 1
            search.job_count += 1
    search.is_marked[:] = 0
    count_cost(wishes, search.best, search.jobs[: search.job_count], search.outside)
    for part in range(PARTS):
        search.outside[part] = search.cost[part] - search.outside[part]


@jit
def energy_of(search: Rearranging, tasks: Ints) -> float:
    """Place the list, and keep the schedule if it is valid and no worse than the best."""
    stretch, wishes, cost = search.stretch, search.stretch.wishes, search.trial_cost
    overrun = place_list(stretch, tasks)
    if overrun >= INFINITY:
        return math.inf
    count_cost(wishes, stretch.places, search.jobs[: search.job_count], cost)
    energy = overrun * search.weights[EXCESS]
    for part in range(PARTS):
        cost[part] += search.outside[part]
        energy += search.weights[part] * max(cost[part], wishes.tolerated if part == LATE else 0)
    if not overrun and not is_better(wishes, search.cost, cost):
        if is_better(wishes, cost, search.cost):
            search.improved_at = search.work
        search.cost[:] = cost
        copy_places(stretch.places, search.best, tasks)
    return energy + 0.5 * (overrun + cost[EXCESS] > 0) * search.weights[EXCESS] * wishes.typical


@jit
def try_move(search: Rearranging) -> None:
    tasks = search.order[search.first : search.end]
    trial = search.trial[: len(tasks)]
    trial[:] = tasks
    make_move(search.shifts, trial)
    energy = energy_of(search, trial)
    if energy <= search.energy - search.temperature * math.log(fraction(search.chance)):
        search.energy, tasks[:] = energy, trial
    else:
        take_back(search.shifts)
    search.moves_left, search.temperature = search.moves_left - 1, search.temperature * search.cooling
