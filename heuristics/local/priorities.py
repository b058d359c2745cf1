"""Local search under any constraints: anneal the keys by which `heuristics.insertion` lists the tasks.

A move shifts the keys of one task and of all that greatest lags bind to it, such as a job that may not wait.
Until a pass succeeds, the keys of the tasks that it could not place are shuffled instead.
"""

import numpy as np

from heuristics.insertion import Insertion, begin_pass, place_next, write_schedule
from heuristics.local.annealing import Annealing, cool, tolerance
from instances.compiled.chance import below, fraction
from instances.compiled.jit import jit
from instances.compiled.jobs import INFINITY
from instances.compiled.ledger import Ledger, may_continue, offer
from instances.compiled.network import Links, linked
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints


class Priorities(Struct):
    ledger: Ledger
    annealing: Annealing
    insertion: Insertion
    cluster: Ints
    """For each task, the number of the set of tasks that hold each other on both sides."""
    clusters: Links
    key: Ints
    cost: float
    schedule: Ints
    passes: int
    most_passes: int

    def __init__(self, insertion: Insertion, cluster: Ints, key: Ints, seed: int) -> None:
        size, network = len(key), insertion.network
        self.schedule = insertion.shop.choices.schedule_of(network.head)
        self.ledger = Ledger(len(self.schedule))
        self.insertion = insertion
        self.key = key
        self.cost = INFINITY
        self.cluster, self.clusters = cluster, Links(int(cluster.max()) + 1, cluster, np.arange(size))
        typical = max(1, network.duration.sum() / size)
        self.annealing = Annealing(hot=0.5 * typical, cold=0.05 * typical, length=size, seed=seed)
        self.most_passes = INFINITY


@jit
def search_priorities(search: Priorities) -> None:
    ledger, insertion = search.ledger, search.insertion
    while may_continue(ledger):
        if not insertion.waiting.size:
            insertion.key[:] = search.key
            if search.passes:
                disturb(search)
            begin_pass(insertion)
        if not place_next(insertion):
            give_up(search)
        elif not insertion.waiting.size:
            judge(search)
        ledger.work, insertion.work = ledger.work + insertion.work, 0
        ledger.is_spent = search.passes >= search.most_passes


@jit
def disturb(search: Priorities) -> None:
    chance, key = search.annealing.chance, search.insertion.key
    for _ in range(1 + below(chance, 2)):
        task, other = below(chance, len(key)), below(chance, len(key))
        members = linked(search.clusters, search.cluster[task])
        shift = int((search.key[other] - search.key[task]) * fraction(chance)) + below(chance, 3) - 1
        if below(chance, 2):
            key[task] += shift // 4
        else:
            for member in members:
                key[member] += shift


@jit
def give_up(search: Priorities) -> None:
    insertion, chance, search.passes = search.insertion, search.annealing.chance, search.passes + 1
    if search.cost == INFINITY and insertion.waiting.size:
        members, key = linked(search.clusters, search.cluster[insertion.waiting.item[0]]), search.key
        for one in members:
            other = members[below(chance, len(members))]
            key[one], key[other] = key[other], key[one]
    insertion.waiting.size = 0


@jit
def judge(search: Priorities) -> None:
    value, excess = write_schedule(search.insertion, search.schedule)
    cost, search.passes = float(value) + 2.0 * excess, search.passes + 1
    if not excess:
        offer(search.ledger, search.schedule, value)
    if cost <= search.cost + tolerance(search.annealing):
        search.key[:], search.cost = search.insertion.key, cost
    cool(search.annealing)
