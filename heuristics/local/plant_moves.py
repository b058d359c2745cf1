"""The moves of the annealing of a plant's list. They change a list whose keys go by position.

| Move | What it does |
| --- | --- |
| `pass_rivals` | Takes a task past one or a few others on its machine, or on the pools |
| `change_mode` | Gives it another mode, and a place nearby |
| `shift_job` | Brings its job forward, or puts it off |
| `swap_jobs` | Gives its job the places of another, and that one its own |
"""

import numpy as np

from heuristics.list_scheduler import KEY_SPACING, Scheduler, listed
from instances.compiled.chance import Chance, below, fraction, mostly_few
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.network import Adjacency, linked
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints

MOST_PASSED = 4
"""The rivals that one task passes."""
SWAPPING, SHIFTING, REASSIGNING = 0.15, 0.3, 0.25
"""The parts of the moves that swap jobs, shift one, and change a mode. The rest pass rivals."""
ON_POOLS = 0.3
"""How often the rivals of a task that takes pools are those that take any too."""
FREEING = 0.6
"""How often the tasks of a job that moves take the modes in which they end soonest."""


class PlantMoves(Struct):
    scheduler: Scheduler
    chance: Chance
    job: Ints
    tasks: Adjacency
    """Of each job."""
    span: int
    """Moves take tasks from so many positions at the front of the list, and about as far."""

    def __init__(self, scheduler: Scheduler, job: Ints, chance: Chance) -> None:
        self.scheduler, self.chance, self.job = scheduler, chance, job
        self.tasks = Adjacency(int(job.max()) + 1, job, np.arange(len(job)))


@jit
def make_move(moves: PlantMoves) -> int:
    """Return the position from which on the list is as before."""
    turns, chance, shop = moves.scheduler.turns, moves.chance, moves.scheduler.shop
    has_one_order = len(shop.plant.job) > 0
    position, draw = below(chance, min(turns.size, moves.span)), fraction(chance)
    task = turns.tasks[position]
    if draw < SWAPPING:
        swap_jobs(moves, task, turns.tasks[below(chance, min(turns.size, moves.span))])
    elif draw < SWAPPING + SHIFTING or has_one_order:
        shift_job(moves, task, random_distance(moves, 2 * moves.span))
    elif draw > 1 - REASSIGNING and shop.modes.first[task + 1] - shop.modes.first[task] > 1:
        change_mode(moves, task)
    else:
        pass_rivals(moves, position)
    return drag_links(moves)


@jit
def random_distance(moves: PlantMoves, furthest: int) -> int:
    """Between keys, either way."""
    positions = 1 + int(furthest * fraction(moves.chance) ** 2)
    return (2 * below(moves.chance, 2) - 1) * (KEY_SPACING * positions + KEY_SPACING // 2)


@jit
def pass_rivals(moves: PlantMoves, position: int) -> None:
    turns, chance, machine = moves.scheduler.turns, moves.chance, moves.scheduler.shop.modes.machine
    task, takes_pools = turns.tasks[position], moves.scheduler.occupancy.takes_pools
    mode, step, count = turns.mode[task], 2 * below(chance, 2) - 1, int(mostly_few(chance, MOST_PASSED))
    is_on_pools = takes_pools[mode] > 0 and fraction(chance) < ON_POOLS
    while count and 0 <= position + step < turns.size:
        position += step
        other = turns.mode[turns.tasks[position]]
        count -= takes_pools[other] > 0 if is_on_pools else machine[other] == machine[mode]
    turns.key[task] = KEY_SPACING * position + step * KEY_SPACING // 2


@jit
def change_mode(moves: PlantMoves, task: int) -> None:
    turns, first = moves.scheduler.turns, moves.scheduler.shop.modes.first
    mode = first[task] + below(moves.chance, first[task + 1] - first[task] - 1)
    turns.mode[task] = mode + (mode >= turns.mode[task])
    turns.key[task] += random_distance(moves, moves.span // 2)


@jit
def shift_job(moves: PlantMoves, task: int, distance: int) -> None:
    turns, frees_modes = moves.scheduler.turns, fraction(moves.chance) < FREEING
    for member in linked(moves.tasks, moves.job[task]):
        turns.key[member] += distance
        if frees_modes:
            turns.mode[member] = NONE


@jit
def swap_jobs(moves: PlantMoves, task: int, other: int) -> None:
    distance = moves.scheduler.turns.key[other] - moves.scheduler.turns.key[task]
    shift_job(moves, task, distance + 1)
    shift_job(moves, other, -distance)


@jit
def drag_links(moves: PlantMoves) -> int:
    """Tasks that have moved take along the successors and the predecessors that they have passed. Return the
    position behind all changes."""
    turns, network, settled = moves.scheduler.turns, moves.scheduler.network, 0
    key = turns.key
    for position, task in enumerate(listed(turns)):
        if key[task] != KEY_SPACING * position:
            settled = max(settled, position, key[task] // KEY_SPACING)
            for successor in linked(network.after, task) if key[task] > KEY_SPACING * position else key[:0]:
                key[successor] = max(key[successor], key[task] + 1)
    for position in range(min(settled, turns.size - 1), -1, -1):
        task = turns.tasks[position]
        for predecessor in linked(network.before, task) if key[task] != KEY_SPACING * position else key[:0]:
            key[predecessor] = min(key[predecessor], key[task] - 1)
    return settled + 1
