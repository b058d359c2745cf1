"""Local search under any constraints: anneal the keys by which `heuristics.insertion` lists the tasks.

A move shifts the keys of one task and of all that greatest lags bind to it, such as a job that may not wait.
Until a pass keeps all deadlines, the search *repairs* instead: the cost is the total lateness, and a move
brings late jobs forward, or jobs shortly before them. Until a pass succeeds at all, the keys of the tasks
that it could not place are shuffled.
"""

from typing import NamedTuple

import numpy as np

from heuristics.insertion import KEY_SPACING, Insertion, begin_pass, place_next, write_schedule
from heuristics.local.annealing import Annealing, cool, tolerance
from heuristics.no_idle import Blocks, close_gaps
from instances.compiled.chance import Chance, below, fraction
from instances.compiled.jit import jit
from instances.compiled.jobs import INFINITY
from instances.compiled.ledger import Ledger, may_continue, offer
from instances.compiled.network import Adjacency, linked
from instances.compiled.structs import Struct
from instances.compiled.timeline import LATER, LENGTH, arcs_from
from instances.compiled.vector import Ints, ints

MOST_SHUFFLED = 100
"""A larger cluster in a random order is hopeless."""


class Traits(NamedTuple):
    """Of each task."""

    cluster: Ints
    """The number of its set of tasks that hold each other on both sides."""
    job: Ints
    urgency: Ints
    """How long before some fixed time it must start, for all deadlines to be met."""


class Groups(Struct):
    """Tasks whose keys move together."""

    group: Ints
    members: Adjacency

    def __init__(self, group: Ints) -> None:
        self.group, self.members = group, Adjacency(int(group.max()) + 1, group, np.arange(len(group)))


@jit
def group_of(groups: Groups, task: int) -> Ints:
    return linked(groups.members, groups.group[task])


class Priorities(Struct):
    ledger: Ledger
    annealing: Annealing
    insertion: Insertion
    clusters: Groups
    jobs: Groups
    blocks: Blocks
    key: Ints
    """This, `cost`, `schedule` and `late` are those of the last pass that was accepted."""
    cost: float
    schedule: Ints
    late: Ints
    """While repairing, the first `late_count` are the tasks that miss their deadlines, most urgent first."""
    late_count: int
    by_urgency: Ints
    trial: Ints
    is_repairing: bool
    has_proposal: bool
    passes: int
    most_passes: int

    def __init__(
        self,
        insertion: Insertion,
        key: Ints,
        seed: int,
        traits: Traits | None = None,
        no_idle: bool = False,
    ) -> None:
        """Moves need the `traits`; a single pass does not."""
        size, shop, timeline = len(key), insertion.shop, insertion.timeline
        self.schedule = shop.modes.schedule_of(insertion.network.head)
        self.ledger, self.trial = Ledger(len(self.schedule)), self.schedule.copy()
        self.insertion, self.key, self.cost = insertion, key, INFINITY
        cluster, job, urgency = traits or [np.arange(size)] * 3
        self.clusters, self.jobs = Groups(cluster), Groups(job)
        self.blocks = Blocks(timeline, shop.modes.machine if no_idle else ints(0), insertion.horizon)
        self.late, self.by_urgency = ints(size), np.argsort(-urgency, kind="stable")
        typical = max(1, shop.duration.sum() / size)
        self.annealing = Annealing(hot=0.5 * typical, cold=0.05 * typical, length=size, seed=seed)
        self.is_repairing, self.most_passes = True, INFINITY
        self.propose(key)

    def propose(self, key: Ints) -> None:
        """The next pass tries these keys, in place of a move."""
        self.insertion.key[:], self.has_proposal = key, True


@jit
def search_priorities(search: Priorities) -> None:
    ledger, insertion = search.ledger, search.insertion
    while may_continue(ledger):
        if not insertion.waiting.size:
            if not search.has_proposal:
                move(search)
            search.has_proposal, insertion.is_hurried = False, search.is_repairing and search.passes > 0
            begin_pass(insertion)
        if not place_next(insertion):
            give_up(search)
        elif not insertion.waiting.size:
            judge(search)
        ledger.work, insertion.work = ledger.work + insertion.work, 0
        ledger.is_spent = search.passes >= search.most_passes


@jit
def move(search: Priorities) -> None:
    search.insertion.key[:] = search.key
    if search.late_count:
        repair(search)
    else:
        disturb(search)


@jit
def disturb(search: Priorities) -> None:
    chance, key = search.annealing.chance, search.insertion.key
    for _ in range(1 + below(chance, 2)):
        task, other = below(chance, len(key)), below(chance, len(key))
        shift = int((search.key[other] - search.key[task]) * fraction(chance)) + below(chance, 3) - 1
        if below(chance, 2):
            key[task] += shift // 4
        else:
            for member in group_of(search.clusters, task):
                key[member] += shift


@jit
def repair(search: Priorities) -> None:
    """Bring forward some late jobs, or else one job that may be holding them up."""
    chance, late = search.annealing.chance, search.late[: search.late_count]
    if below(chance, 2):
        for _ in range(int(mostly_few(chance, len(late)))):
            bring_forward(search, late[int(mostly_few(chance, len(late) + 1)) - 1])
    else:
        bring_forward(search, suspect(search, late[int(mostly_few(chance, len(late) + 1)) - 1]))
    put_predecessors_first(search)


@jit
def mostly_few(chance: Chance, limit: int) -> float:
    """From 1 to just under `limit`, with each order of magnitude as likely as the next."""
    return float(limit ** (1 - fraction(chance)))


@jit
def suspect(search: Priorities, task: int) -> int:
    """One that comes before this in the list. Where machines may not idle, any task can hold it up."""
    chance, key = search.annealing.chance, search.insertion.key
    if len(search.blocks.order):
        return below(chance, len(key))
    return nearest(key, key[task] - int(KEY_SPACING * mostly_few(chance, len(key))))


@jit
def bring_forward(search: Priorities, task: int) -> None:
    """With its whole job. It passes more than k jobs with a chance of about 1 / k."""
    chance, key, job = search.annealing.chance, search.insertion.key, group_of(search.jobs, task)
    shift = int(KEY_SPACING * min(float(len(key)), len(job) / fraction(chance)))
    for member in job:
        key[member] -= shift


@jit
def nearest(key: Ints, wanted: int) -> int:
    best = 0
    for task in range(len(key)):
        if abs(key[task] - wanted) < abs(key[best] - wanted):
            best = task
    return best


@jit
def put_predecessors_first(search: Priorities) -> None:
    insertion, key, timeline = search.insertion, search.insertion.key, search.insertion.timeline
    for position in range(len(key) - 1, -1, -1):
        task = search.by_urgency[position]
        for arc in arcs_from(timeline, timeline.end[task]):
            if timeline.arcs[arc, LENGTH] > 0:
                key[task] = min(key[task], key[insertion.task_of[timeline.arcs[arc, LATER]]] - 1)
    insertion.work += 5 * (len(key) + len(timeline.arcs))


@jit
def give_up(search: Priorities) -> None:
    insertion, chance, search.passes = search.insertion, search.annealing.chance, search.passes + 1
    if search.cost == INFINITY and insertion.waiting.size:
        members, key = group_of(search.clusters, insertion.waiting.item[0]), search.key
        for one in members if len(members) <= MOST_SHUFFLED else members[:0]:
            other = members[below(chance, len(members))]
            key[one], key[other] = key[other], key[one]
    insertion.waiting.size = 0


@jit
def judge(search: Priorities) -> None:
    insertion, search.passes = search.insertion, search.passes + 1
    idles = len(search.blocks.order) > 0 and not close_gaps(search.blocks, insertion.machines)
    value, excess = write_schedule(insertion, search.trial)
    excess = INFINITY if idles else excess
    if not excess:
        offer(search.ledger, search.trial, value)
        if search.is_repairing:
            search.is_repairing, search.cost = False, INFINITY
    cost = float(excess) if search.is_repairing else value + 2.0 * excess
    if cost <= search.cost + tolerance(search.annealing):
        search.key[:], search.cost, search.schedule[:] = insertion.key, cost, search.trial
        list_late(search)
    cool(search.annealing)


@jit
def list_late(search: Priorities) -> None:
    insertion, search.late_count = search.insertion, 0
    for task in search.by_urgency if search.is_repairing else search.by_urgency[:0]:
        search.late[search.late_count] = task
        search.late_count += insertion.end[task] > insertion.shop.deadline[task]
