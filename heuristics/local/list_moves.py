"""The moves of the search over lists. Each changes the scheduler's list, for one part of the cost:

| Move | For | What it does |
| --- | --- | --- |
| `repair` | Deadlines | Brings forward jobs that miss them, or jobs shortly before those |
| `disturb` | The value | Shifts a task, or with it all that greatest lags bind to it |
| `retime` | Soft constraints, sums | Takes a task to be just on time, to its old start, or anywhere |
"""

from typing import NamedTuple

import numpy as np

from heuristics.list_scheduler import KEY_SPACING, Scheduler, listed
from instances.compiled.chance import Chance, below, fraction, mostly_few
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE, sort_by
from instances.compiled.network import Adjacency, linked
from instances.compiled.ranking import Ranking
from instances.compiled.structs import Struct
from instances.compiled.timeline import LATER, LENGTH, arcs_from
from instances.compiled.vector import Ints, ints

MOST_SHUFFLED = 100
"""A larger cluster in a random order is hopeless."""
NEAR = 6
"""A short move goes at most so many places."""
RETURN, RESCUE, YIELD, TRADE, INSERT, SWAP = range(6)
RETIMINGS = (RETURN, RESCUE, RESCUE, YIELD, TRADE, INSERT, INSERT, INSERT, SWAP, SWAP, SWAP)
"""RETURN: back to the old start. RESCUE: a late task to where it is just on time. YIELD: a task to as late as
its due date, or else its deadline, allows. TRADE: one of each. The others go to random places."""


class Traits(NamedTuple):
    """What `repair` and `disturb` know of each task."""

    cluster: Ints
    """The number of its set of tasks that hold each other on both sides."""
    urgency: Ints
    """How long before some fixed time it must start, for all deadlines to be met."""


class ListMoves(Struct):
    scheduler: Scheduler
    ranking: Ranking
    chance: Chance
    cluster: Ints
    clusters: Adjacency
    by_urgency: Ints
    overdue: Ints
    """The first `overdue_count` are the tasks that `repair` aims at, most urgent first."""
    overdue_count: int
    no_idle: bool
    may_change_modes: bool

    def __init__(
        self, scheduler: Scheduler, ranking: Ranking, traits: Traits, chance: Chance, no_idle: bool
    ) -> None:
        self.scheduler, self.ranking, self.chance, self.no_idle = scheduler, ranking, chance, no_idle
        self.cluster, size = traits.cluster, len(traits.cluster)
        self.clusters = Adjacency(int(self.cluster.max()) + 1, self.cluster, np.arange(size))
        self.overdue, self.by_urgency = ints(size), np.argsort(-traits.urgency, kind="stable")


@jit
def cluster_of(moves: ListMoves, task: int) -> Ints:
    return linked(moves.clusters, moves.cluster[task])


@jit
def disturb(moves: ListMoves) -> None:
    chance, key = moves.chance, moves.scheduler.turns.key
    for _ in range(1 + below(chance, 2)):
        task, other = below(chance, len(key)), below(chance, len(key))
        distance = int((key[other] - key[task]) * fraction(chance)) + below(chance, 3) - 1
        if below(chance, 2):
            key[task] += distance // 4
        else:
            for member in cluster_of(moves, task):
                key[member] += distance


@jit
def shuffle_cluster(moves: ListMoves, task: int, key: Ints) -> None:
    members = cluster_of(moves, task)
    for one in members if len(members) <= MOST_SHUFFLED else members[:0]:
        other = members[below(moves.chance, len(members))]
        key[one], key[other] = key[other], key[one]


@jit
def note_overdue(moves: ListMoves) -> None:
    """Aim `repair` at the tasks that miss their deadlines in the scheduler's places."""
    moves.overdue_count = 0
    for task in moves.by_urgency:
        moves.overdue[moves.overdue_count] = task
        moves.overdue_count += moves.scheduler.places.end[task] > moves.ranking.deadline[task]


@jit
def repair(moves: ListMoves) -> None:
    """Bring forward some overdue jobs, or else one job that may be holding them up."""
    chance, overdue = moves.chance, moves.overdue[: moves.overdue_count]
    takes_suspect = below(chance, 2)
    for _ in range(1 if takes_suspect else int(mostly_few(chance, len(overdue)))):
        task = overdue[int(mostly_few(chance, len(overdue) + 1)) - 1]
        bring_forward(moves, suspect(moves, task) if takes_suspect else task)
    put_predecessors_first(moves)


@jit
def suspect(moves: ListMoves, task: int) -> int:
    """A task that comes before this one in the list. Where machines may not idle, any can hold it up."""
    key, nearest = moves.scheduler.turns.key, 0
    if moves.no_idle:
        return below(moves.chance, len(key))
    wanted = key[task] - int(KEY_SPACING * mostly_few(moves.chance, len(key)))
    for other in range(len(key)):
        if abs(key[other] - wanted) < abs(key[nearest] - wanted):
            nearest = other
    return nearest


@jit
def bring_forward(moves: ListMoves, task: int) -> None:
    """With its whole job. It passes more than k jobs with a chance of about 1 / k."""
    key, job = moves.scheduler.turns.key, linked(moves.ranking.tasks, moves.ranking.job[task])
    distance = int(KEY_SPACING * min(float(len(key)), len(job) / fraction(moves.chance)))
    for member in job:
        key[member] -= distance


@jit
def put_predecessors_first(moves: ListMoves) -> None:
    scheduler, key, timeline = moves.scheduler, moves.scheduler.turns.key, moves.scheduler.timeline
    for position in range(len(key) - 1, -1, -1):
        task = moves.by_urgency[position]
        for arc in arcs_from(timeline, timeline.end[task]):
            if timeline.arcs[arc, LENGTH] > 0:
                key[task] = min(key[task], key[scheduler.task_of[timeline.arcs[arc, LATER]]] - 1)
    scheduler.work += 5 * (len(key) + len(timeline.arcs))


@jit
def retime(moves: ListMoves) -> None:
    """The scheduler's places, which are those of a list much like this one, tell which times lie where."""
    chance, ranking = moves.chance, moves.ranking
    turns, places = moves.scheduler.turns, moves.scheduler.places
    kind, one = RETIMINGS[below(chance, len(RETIMINGS))], below(chance, turns.size)
    task, late = turns.tasks[one], late_task(moves) if kind in (RESCUE, TRADE) else NONE
    if ranking.tariff.ideal_end[task] and below(chance, 2):
        change_wait(moves, task)
    elif kind == RETURN and ranking.old_start[task] >= 0:
        shift(moves, task, position_at(moves, task, places.start, ranking.old_start[task] - 1))
        turns.not_before[task], turns.mode[task] = ranking.old_start[task], ranking.old_mode[task]
    elif kind in (YIELD, TRADE) or late != NONE:
        if kind != RESCUE:
            is_kept_on_time = kind == YIELD and places.end[task] <= ranking.due[task] and below(chance, 2)
            limit = ranking.due[task] if is_kept_on_time else ranking.deadline[task]
            shift_to_time(moves, task, min(limit, ranking.deadline[task]))
        if late != NONE:
            shift_to_time(moves, late, ranking.due[late] - (places.end[late] - places.start[late]))
    else:
        near = max(0, min(turns.size - 1, one + below(chance, 2 * NEAR + 1) - NEAR))
        other = below(chance, turns.size) if below(chance, 2) else near
        partner = turns.tasks[other]
        shift(moves, task, other)
        if kind == SWAP and one != other:
            shift(moves, partner, one)


@jit
def change_wait(moves: ListMoves, task: int) -> None:
    """Let a task for which earliness has a price end at its due date, just as another starts, or a little
    sooner or later. Sometimes all tasks that wait around it move as far."""
    chance, turns, places = moves.chance, moves.scheduler.turns, moves.scheduler.places
    tariff, kind = moves.ranking.tariff, below(chance, 4)
    end = tariff.ideal_end[task]
    if kind == 1:
        end = min(end, places.start[turns.tasks[below(chance, turns.size)]])
    elif kind > 1:
        end = places.end[task] + (2 * below(chance, 2) - 1) * int(
            mostly_few(chance, int(2 * tariff.typical) + 1)
        )
    delay, reach = end - places.end[task], (kind == 3) * mostly_few(chance, turns.size) * tariff.typical
    if kind < 2:
        shift_to_time(moves, task, end)
    for other in listed(turns):
        if other == task or (
            tariff.ideal_end[other] and abs(places.start[other] - places.start[task]) < reach
        ):
            turns.not_before[other] = max(0, places.start[other] + delay)


@jit
def late_task(moves: ListMoves) -> int:
    """The shorter of two, as that is the likelier to fit; or NONE."""
    tasks, duration, chosen = listed(moves.scheduler.turns), moves.scheduler.network.duration, NONE
    for _ in range(2):
        first = below(moves.chance, len(tasks))
        for step in range(len(tasks)):
            task = tasks[first - step if step <= first else step]
            if moves.scheduler.places.end[task] > moves.ranking.due[task]:
                chosen = task if chosen == NONE or duration[task] < duration[chosen] else chosen
                break
    return chosen


@jit
def position_at(moves: ListMoves, task: int, times: Ints, time: int) -> int:
    """The position behind the other listed tasks whose `times` are at most `time`."""
    position = 0
    for other in listed(moves.scheduler.turns):
        position += other != task and times[other] <= time
    return position


@jit
def shift_to_time(moves: ListMoves, task: int, time: int) -> None:
    """Take a task behind all, or nearly all, that end by this time."""
    spare = below(moves.chance, 1 + below(moves.chance, NEAR))
    shift(moves, task, max(0, position_at(moves, task, moves.scheduler.places.end, time) - spare))


@jit
def shift(moves: ListMoves, task: int, target: int) -> None:
    """Take a task to another position, with the successors or the predecessors that it passes. It no longer
    waits for its old start, but may for its ideal end, and it keeps its mode, takes the soonest, or takes
    any. Under one order of jobs, its whole job goes along."""
    turns, network, first = moves.scheduler.turns, moves.scheduler.network, moves.scheduler.shop.modes.first
    tasks, key, source, draw = listed(turns), turns.key, 0, below(moves.chance, 4)
    if draw < 2 and moves.may_change_modes:
        turns.mode[task] = NONE if draw else first[task] + below(moves.chance, first[task + 1] - first[task])
    sort_by(tasks, key)
    for position, each in enumerate(tasks):
        key[each], source = KEY_SPACING * position, position if each == task else source
    step = 1 if target > source else -1
    key[task] = KEY_SPACING * target + step * KEY_SPACING // 2
    ideal_start = max(0, moves.ranking.tariff.ideal_end[task] - network.duration[task])
    turns.not_before[task] = ideal_start * (draw & 1)
    if len(moves.scheduler.shop.plant.job):
        for member in linked(moves.ranking.tasks, moves.ranking.job[task]):
            key[member] = key[task]
        return
    for position in range(source, target, step):
        each = tasks[position]
        if key[each] != KEY_SPACING * position:
            for other in linked(network.after if step > 0 else network.before, each):
                if step * (key[other] - key[each]) <= 0:
                    key[other] = key[each] + step
