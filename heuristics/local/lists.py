"""Local search on cumulative resources and projects: anneal the list behind a list schedule.

A move shifts a task in the list. The cost is the total overshoot of the target, which unlike the value
falls with every late task that gains. Now and then the schedule is turned round, and the search goes on in
the mirror: that is forward-backward improvement.
"""

from heuristics.local.annealing import Annealing, cool, take_aim, tolerance
from heuristics.serial import Profile, list_schedule, turn_round
from instances.compiled.chance import below, bits
from instances.compiled.jit import jit
from instances.compiled.jobs import sort_by
from instances.compiled.ledger import Ledger, may_continue, offer
from instances.compiled.network import Network, linked
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints
import os


class Lists(Struct):
    ledger: Ledger
    annealing: Annealing
    network: Network
    mirror: Network
    is_mirrored: bool
    profile: Profile
    order: Ints
    start: Ints
    cost: float
    trial_order: Ints
    trial_start: Ints
    mark: Ints
    moves: int
    shifts: int
    weight: float

    def __init__(self, network: Network, start: Ints, seed: int) -> None:
        self.ledger, self.profile = Ledger(len(network)), Profile(network)
        self.network, self.mirror = network, network.mirror()
        typical = network.duration.sum() / len(network)
        E = lambda k, d: float(os.environ.get(k, d))
        self.annealing = Annealing(
            typical * E("LH", 0.15), typical * E("LC", 0.02), len(network) * E("LL", 1), seed
        )
        self.order, self.start = network.in_order_of(start), start.copy()
        self.trial_order, self.trial_start, self.mark = ints(3, len(network))
        self.moves, self.shifts, self.weight = int(E("LM", 1)), int(E("LS", 2)), E("LW", 0.2)


@jit
def search_lists(search: Lists) -> None:
    ledger, annealing = search.ledger, search.annealing
    while may_continue(ledger):
        if take_aim(annealing, ledger):
            search.cost = cost_of(search, search.network, search.start)
        try_move(search)
        cool(annealing)
        ledger.work += search.profile.work
        search.profile.work = 0


@jit
def cost_of(search: Lists, network: Network, start: Ints) -> float:
    total, value = 0.0, 0
    for task in range(len(start)):
        finish = start[task] + network.duration[task] + network.tail[task]
        value = max(value, finish)
        total += max(0, finish - search.annealing.target)
    return value + search.weight * total


@jit
def try_move(search: Lists) -> None:
    order, start, chance = search.trial_order, search.trial_start, search.annealing.chance
    order[:] = search.order
    if bits(chance) & 1:
        start[:] = search.start
        turn_round(search.mirror, order, start, search.profile)
        sort_by(order, start)
        for _ in range(1 + below(chance, search.shifts)):
            shift(search, search.mirror)
        list_schedule(search.mirror, order, start, search.profile)
    else:
        for _ in range(1 + below(chance, search.shifts)):
            shift(search, search.network)
        list_schedule(search.network, order, start, search.profile)
        turn_round(search.mirror, order, start, search.profile)
    offer(search.ledger, start, turn_round(search.network, order, start, search.profile))
    cost = cost_of(search, search.network, start)
    if cost <= search.cost + tolerance(search.annealing):
        sort_by(order, start)
        search.order[:], search.start[:], search.cost = order, start, cost


@jit
def shift(search: Lists, network: Network) -> None:
    """Move a random task of the trial list to a random place among those that its arcs allow."""
    order, chance, mark = search.trial_order, search.annealing.chance, search.mark
    position = below(chance, len(order))
    task, step = order[position], 2 * (bits(chance) & 1) - 1
    neighbours = linked(network.after if step > 0 else network.before, task)
    for neighbour in neighbours:
        mark[neighbour] = 1
    for _ in range(1 + below(chance, min(len(order), 40))):
        if not 0 <= position + step < len(order) or mark[order[position + step]]:
            break
        order[position], position = order[position + step], position + step
    order[position] = task
    for neighbour in neighbours:
        mark[neighbour] = 0
