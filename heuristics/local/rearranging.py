"""Local search for a planner's wishes: anneal the list of one stretch of the schedule after another.

Each round aims at one part of the cost, and keeps the best schedule that it meets, so the cost never rises.
A move takes a task to another place in the list, with all that must stay on one side of it.
"""

import math

import numpy as np

from heuristics.local.stretch import Stretch, mark_out, place_list
from instances.compiled.chance import Chance, below, fraction
from instances.compiled.jit import jit
from instances.compiled.jobs import INFINITY, NONE, sort_by
from instances.compiled.network import linked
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
MOVES_FOR_EACH = 60
"""For each task of a stretch, in one round."""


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
    carried: Ints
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
        self.stretch, self.best, self.chance = (
            stretch,
            Places(places.start, places.end, places.option),
            Chance(seed),
        )
        self.order = stretch.network.in_order_of(places.start)
        self.jobs, self.is_marked, self.carried, self.trial = ints(4, size)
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
    size = min(len(order), int(SHORTEST * (min(LONGEST, 2 * len(order)) / SHORTEST) ** fraction(chance)) + 2)
    search.first = max(0, min(len(order) - size, troubled_position(search) - below(chance, size)))
    search.end = search.first + size
    mark_out(stretch, order, search.first, search.end)
    list_jobs(search)
    for task in order[search.first : search.end]:
        stretch.choice[task] = stretch.places.option[task]
        stretch.stays[task] = stretch.places.start[task] >= stretch.wishes.old_start[task]
    aim = below(chance, 3)
    if aim == FOR_MOVED and not search.cost[MOVED]:
        aim = FOR_LATE
    if aim == FOR_LATE and search.cost[LATE] <= max(search.fewest_late, stretch.wishes.tolerated):
        aim = FOR_MOVED if search.cost[MOVED] else FOR_LATENESS
    for part in range(PARTS):
        search.weights[part] = WEIGHTS[aim][part] / (
            stretch.wishes.typical if part in (EXCESS, LATENESS) else 1
        )
    search.moves_left, search.temperature = MOVES_FOR_EACH * size, COLD * (HOT / COLD) ** fraction(chance)
    search.cooling = (COLD / search.temperature) ** (1 / search.moves_left)
    search.energy = energy_of(search, order[search.first : search.end])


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
    stretch, chance, tasks = search.stretch, search.chance, search.order[search.first : search.end]
    trial, one = search.trial[: len(tasks)], below(chance, len(tasks))
    other = (
        below(chance, len(tasks))
        if below(chance, 2)
        else max(0, min(len(tasks) - 1, one + below(chance, 13) - 6))
    )
    task, partner, kind, trial[:] = tasks[one], tasks[other], below(chance, 8), tasks
    genes = stretch.choice[task], stretch.stays[task], stretch.choice[partner], stretch.stays[partner]
    if kind == 0 and stretch.wishes.old_start[task] >= 0:
        stretch.stays[task], stretch.choice[task] = 1, stretch.wishes.old_option[task]
        shift(search, trial, one, old_position(search, tasks, task))
    else:
        shift(search, trial, one, other)
        set_free(search, task)
    if kind >= 5 and one != other:
        shift(search, trial, position_of(trial, partner), one)
        set_free(search, partner)
    energy = energy_of(search, trial)
    if energy <= search.energy - search.temperature * math.log(fraction(chance)):
        search.energy, tasks[:] = energy, trial
    else:
        stretch.choice[task], stretch.stays[task], stretch.choice[partner], stretch.stays[partner] = genes
    search.moves_left, search.temperature = search.moves_left - 1, search.temperature * search.cooling


@jit
def set_free(search: Rearranging, task: int) -> None:
    """It no longer waits for its old start, and takes the soonest machine or any."""
    choices, stretch = search.stretch.shop.choices, search.stretch
    count, stretch.stays[task] = choices.first[task + 1] - choices.first[task], 0
    stretch.choice[task] = (
        choices.first[task] + below(search.chance, count) if below(search.chance, 2) else NONE
    )


@jit
def position_of(tasks: Ints, task: int) -> int:
    position = 0
    while tasks[position] != task:
        position += 1
    return position


@jit
def old_position(search: Rearranging, tasks: Ints, task: int) -> int:
    earlier = 0
    for other in tasks:
        earlier += (
            other != task and search.stretch.places.start[other] < search.stretch.wishes.old_start[task]
        )
    return earlier


@jit
def shift(search: Rearranging, tasks: Ints, source: int, target: int) -> None:
    """Take a task to another position. Its successors, or its predecessors, that it passes come along."""
    network, step = search.stretch.network, 1 if target > source else -1
    links = network.after if step > 0 else network.before
    carried, count, kept = search.carried, 0, source
    search.is_marked[tasks[source]] = 1
    for position in range(source, target + step, step):
        task = tasks[position]
        if search.is_marked[task]:
            carried[count], count = task, count + 1
            for other in linked(links, task):
                search.is_marked[other] = 1
        else:
            tasks[kept], kept = task, kept + step
    for index, task in enumerate(carried[:count]):
        tasks[kept + index * step], search.is_marked[task] = task, 0
        for other in linked(links, task):
            search.is_marked[other] = 0
