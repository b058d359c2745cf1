"""Local search on cumulative resources and projects: anneal forward-backward passes over a list schedule.

A move lists the tasks by decreasing end, disturbs that list, schedules it in the mirror, and turns the
result round again. The value alone seldom changes, so the cost adds the total overshoot of the target and
the work's centre of mass, which falls as the packing tightens. Now and then time runs the other way.
"""

import numpy as np

from heuristics.local.annealing import Annealing, cool, take_aim, tolerance
from heuristics.serial import Profile, list_schedule, turn_round
from instances.compiled.chance import Chance, below, bits
from instances.compiled.jit import jit
from instances.compiled.jobs import mirror_list
from instances.compiled.ledger import Ledger, may_continue, offer
from instances.compiled.network import Network, linked
from instances.compiled.structs import Struct
from instances.compiled.vector import Floats, Ints, ints

OVERSHOOT_WEIGHT, CENTRE_WEIGHT = 0.15, 2.0
REACH = 40
"""How far along the list a task may move."""
SHUFFLED = 20
"""How many neighbours in the list may be shuffled at once."""


class Lists(Struct):
    ledger: Ledger
    annealing: Annealing
    network: Network
    mirror: Network
    is_mirrored: bool
    """Whether the current schedule is one of the mirror."""
    mass: Floats
    profile: Profile
    order: Ints
    start: Ints
    cost: float
    trial_order: Ints
    trial_start: Ints

    def __init__(self, network: Network, start: Ints, seed: int) -> None:
        self.ledger, self.profile = Ledger(len(network)), Profile(network)
        self.network, self.mirror = network, network.mirror()
        typical = max(1, network.duration.sum() / len(network))
        self.annealing = Annealing(hot=0.25 * typical, cold=0.03 * typical, length=len(network), seed=seed)
        self.mass = masses(network)
        self.order, self.start = network.in_order_of(start), start.copy()
        self.trial_order, self.trial_start = ints(2, len(network))


def masses(network: Network) -> Floats:
    """Each task's part of all the work."""
    mass = network.demand @ (1 / (network.capacity + 1e-9)) * network.duration
    return np.asarray(mass / (mass.sum() + 1e-9))


@jit
def search_lists(search: Lists) -> None:
    ledger, annealing = search.ledger, search.annealing
    while may_continue(ledger):
        own, other = (
            (search.mirror, search.network) if search.is_mirrored else (search.network, search.mirror)
        )
        if take_aim(annealing, ledger):
            search.cost = cost_of(own, search.mass, search.start, annealing.target)
        try_move(search, own, other)
        if cool(annealing) or below(annealing.chance, 100) == 0:
            search.is_mirrored = not search.is_mirrored
            turn_round(other, search.order, search.start, search.profile)
            search.cost = cost_of(other, search.mass, search.start, annealing.target)
        ledger.work += search.profile.work
        search.profile.work = 0


@jit
def cost_of(network: Network, mass: Floats, start: Ints, target: int) -> float:
    value, overshoot, centre = 0, 0.0, 0.0
    for task in range(len(start)):
        finish = start[task] + network.duration[task] + network.tail[task]
        value, overshoot = max(value, finish), overshoot + max(0, finish - target)
        centre += mass[task] * start[task]
    return value + OVERSHOOT_WEIGHT * overshoot + CENTRE_WEIGHT * centre


@jit
def try_move(search: Lists, own: Network, other: Network) -> None:
    order, start = search.trial_order, search.trial_start
    order[:], start[:] = search.order, search.start
    mirror_list(own.duration, order, start)
    disturb(other, order, search.annealing.chance)
    list_schedule(other, order, start, search.profile)
    value = turn_round(own, order, start, search.profile)
    cost = cost_of(own, search.mass, start, search.annealing.target)
    if cost <= search.cost + tolerance(search.annealing):
        search.order[:], search.start[:], search.cost = order, start, cost
    if value < search.ledger.upper:
        offer(
            search.ledger,
            start,
            turn_round(other, order, start, search.profile) if search.is_mirrored else value,
        )


@jit
def disturb(network: Network, order: Ints, chance: Chance) -> None:
    """Shuffle a stretch of the list, or move a few tasks anywhere in it."""
    shifts = 1 + below(chance, 3)
    if bits(chance) & 1:
        shifts = min(len(order), 2 + below(chance, SHUFFLED))
        first = below(chance, len(order) - shifts + 1)
        order = order[first : first + shifts]
    for _ in range(shifts):
        origin, step = below(chance, len(order)), 2 * (bits(chance) & 1) - 1
        last = slide(network, order, origin, step, 1 + below(chance, min(len(order), REACH)))
        if last != origin and below(chance, 4) == 0:  # The last task passed takes its place.
            slide(network, order, last - step, -step, abs(last - origin) - 1)


@jit
def slide(network: Network, order: Ints, position: int, step: int, distance: int) -> int:
    """Move a task along the list, but not past one that an arc ties to it. Return its new position."""
    task = order[position]
    tied = linked(network.after if step > 0 else network.before, task)
    for _ in range(min(distance, len(order) - 1 - position if step > 0 else position)):
        for other in tied:
            if other == order[position + step]:
                return position
        order[position], order[position + step] = order[position + step], task
        position += step
    return position
