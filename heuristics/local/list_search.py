"""Local search under any constraints and any ranked cost: anneal the list of `heuristics.list_scheduler`.

It keeps the best schedule by rank. The annealing sees the parts of the cost weighed together, for one *aim*
at a time. A search that begins from a list takes all tasks, and aims at the deadlines and then at the value.
One that has adopted a schedule takes one window of the best after another, and aims at its soft constraints.
Under weighted sums it goes on to windows as soon as the deadlines are met.
"""

import math

import numpy as np

from heuristics.list_scheduler import (
    FIXED,
    REACH,
    Scheduler,
    TaskList,
    begin_pass,
    copy_list,
    end_of,
    listed,
    next_task,
    place_tasks,
)
from heuristics.local.annealing import Annealing, cool, heat_to, tolerance
from heuristics.local.list_moves import (
    ListMoves,
    Traits,
    disturb,
    note_overdue,
    repair,
    retime,
    shuffle_cluster,
)
from heuristics.local.list_sums import ListSums, count_sums, fix_sums
from heuristics.local.list_windows import open_window
from heuristics.no_idle import Blocks, can_close_gaps, close_gaps
from heuristics.spending import overdraft
from instances.compiled.chance import below, fraction, mostly_few
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE, sort_by
from instances.compiled.ledger import Ledger, may_continue, offer
from instances.compiled.network import linked
from instances.compiled.ranking import (
    EXCESS,
    LATE,
    MOVED,
    PARTS,
    VAST,
    Places,
    Ranking,
    copy_places,
    count_cost,
    has_moved,
    is_better,
    priced,
)
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

FOR_DEADLINES, FOR_VALUE, FOR_LATE, FOR_MOVED, FOR_TARDINESS, FOR_SUMS = range(6)
WEIGHTS = (
    (0.5, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0),
    (1.0, 0.5, 0.0, 0.0, 0.0, 0.0, 0.0),
    (1.0, 0.0, 1.0, 0.1, 0.0, 0.0, 0.5),
    (1.0, 0.0, 3.0, 1.0, 0.2, 0.0, 0.5),
    (6.0, 0.0, 6.0, 3.0, 0.0, 1.0, 0.0),
    (4.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0),
)
"""For each aim, the weight of each part of the cost. A sum comes on top."""
HOT, COLD = 0.3, 0.02
"""In mean durations."""
SHORTEST, LONGEST = 8, 300
"""The tasks in a window."""
MOVES_FOR_EACH, MOST_MOVES = 8, 200
"""In one window. If that makes fewer for each task, it begins colder."""
STALLED_WORK, MOST_GROWTH, MOST_HEAT = 100_000, 100, 5.0
"""Under a sum, windows get more moves and heat for each so much fruitless work a task, up to these."""
SHORT_REACH = 3
"""How far back gaps are sought in every other window. In the rest, each task goes behind all before it."""


class ListSearch(Struct):
    ledger: Ledger
    annealing: Annealing
    scheduler: Scheduler
    ranking: Ranking
    moves: ListMoves
    blocks: Blocks
    sums: ListSums
    has_sums: bool
    minimises_sum: bool
    best: Places
    schedule: Ints
    """That of `best`, which may miss deadlines."""
    cost: Ints
    improved_at: int
    """The work at the last improvement."""
    fewest_late: int
    """A lower bound."""
    aim: int
    accepted: TaskList
    energy: float
    """The weighed cost of the accepted list."""
    trial_cost: Ints
    jobs: Ints
    """All jobs. The first `job_count` have a listed task, and `fixed_cost` is that of the others."""
    job_count: int
    fixed_cost: Ints
    by_start: Ints
    has_proposal: bool
    is_in_pass: bool
    needs_window: bool
    passes: int
    most_passes: int

    def __init__(
        self, scheduler: Scheduler, ranking: Ranking, traits: Traits, seed: int, no_idle: bool
    ) -> None:
        """Next, `propose` a list or `adopt` a schedule."""
        size, typical, modes = len(scheduler.network), ranking.tariff.typical, scheduler.shop.modes
        self.scheduler, self.ranking, self.accepted = scheduler, ranking, TaskList(size)
        self.annealing = Annealing(hot=HOT * typical, cold=COLD * typical, length=size, seed=seed)
        self.moves = ListMoves(scheduler, ranking, traits, self.annealing.chance, no_idle)
        has_blocks = no_idle and can_close_gaps(scheduler.network, modes)
        self.blocks = Blocks(scheduler.timeline, modes.machine if has_blocks else ints(0), scheduler.horizon)
        self.sums, self.has_sums = ListSums(ranking.tariff, modes.machines), len(ranking.tariff.unit) > 0
        self.minimises_sum = bool(ranking.tariff.unit[:1].any())
        self.best = Places(scheduler.places.schedule, size)
        self.schedule, self.ledger = self.best.schedule, Ledger(len(self.best.schedule))
        self.cost, self.trial_cost, self.fixed_cost = ints(3, PARTS)
        self.jobs, self.by_start = ranking.all_jobs(), scheduler.network.order.copy()
        self.job_count, self.cost[EXCESS], self.energy = len(self.jobs), INFINITY, math.inf
        self.most_passes = INFINITY

    def propose(self, key: Ints) -> None:
        """The next pass tries these keys, in place of a move."""
        turns, self.has_proposal = self.scheduler.turns, True
        turns.key[:], turns.tasks[:] = key, np.argsort(key, kind="stable")
        if not self.passes:
            self.accepted.key[:], self.accepted.tasks[:] = turns.key, turns.tasks


@jit
def adopt(search: ListSearch, schedule: Ints) -> None:
    """Go on from this schedule, unless it is worse than the best. It must be valid but for deadlines. One
    that runs past the calendars, as far as they are laid out, is left alone."""
    scheduler, places = search.scheduler, search.scheduler.places
    places.schedule[:], search.trial_cost[:], search.is_in_pass = schedule, 0, False
    for task in range(len(places.end)):
        places.end[task] = end_of(scheduler, task)
        if places.end[task] == INFINITY:
            return
    count_cost(search.ranking, places, search.jobs, search.trial_cost)
    if search.has_sums:
        sort_by(search.by_start, places.start)
        open_window(scheduler, search.by_start, 0, 0, NONE)
        fix_sums(search.sums, scheduler, search.by_start)
        begin_pass(scheduler)
        count_sums(search.sums, scheduler, search.trial_cost)
    keep_if_best(search, search.by_start)
    search.needs_window = True


@jit
def search_lists(search: ListSearch) -> None:
    ledger, scheduler = search.ledger, search.scheduler
    while may_continue(ledger):
        if not search.is_in_pass:
            choose_list(search)
            begin_pass(scheduler)
        is_alive = place_tasks(scheduler, scheduler.work + ledger.work_limit - ledger.work)
        search.is_in_pass = is_alive and next_task(scheduler) != NONE
        if not search.is_in_pass:
            end_pass(search, is_alive)
        ledger.work, scheduler.work = ledger.work + scheduler.work, 0


@jit
def choose_list(search: ListSearch) -> None:
    scheduler, moves = search.scheduler, search.moves
    if search.needs_window:
        next_window(search)
    elif not search.has_proposal:
        copy_list(search.accepted, scheduler.turns)
        if search.aim == FOR_DEADLINES and moves.overdue_count:
            repair(moves)
        elif search.aim <= FOR_VALUE:
            disturb(moves)
        else:
            retime(moves)
    search.has_proposal, scheduler.is_hurried = False, search.aim == FOR_DEADLINES and search.passes > 0


@jit
def end_pass(search: ListSearch, has_succeeded: bool) -> None:
    """Until a pass succeeds at all, the keys of the tasks that it could not place are shuffled."""
    if has_succeeded:
        judge(search)
    elif search.cost[EXCESS] >= VAST and next_task(search.scheduler) != NONE:
        shuffle_cluster(search.moves, next_task(search.scheduler), search.accepted.key)
    search.needs_window = cool(search.annealing) and search.aim > FOR_VALUE
    search.needs_window |= search.minimises_sum and search.aim == FOR_VALUE
    search.passes += 1
    search.ledger.is_spent = search.passes >= search.most_passes


@jit
def judge(search: ListSearch) -> None:
    scheduler, ranking, cost = search.scheduler, search.ranking, search.trial_cost
    idles = search.moves.no_idle and not close_gaps(
        search.blocks, scheduler.machines, scheduler.turns.not_before
    )
    cost[:] = search.fixed_cost
    count_cost(ranking, scheduler.places, search.jobs[: search.job_count], cost)
    energy = count_sums(search.sums, scheduler, cost) if search.has_sums else 0.0
    debt = int(min(VAST, overdraft(scheduler.budgets) * ranking.tariff.typical))
    cost[EXCESS] = VAST if idles else min(VAST, cost[EXCESS] + debt)
    if not scheduler.overrun:
        keep_if_best(search, listed(scheduler.turns))
    if search.aim == FOR_DEADLINES and not cost[EXCESS]:
        search.aim, search.energy = FOR_VALUE, math.inf
    weights, is_invalid = WEIGHTS[search.aim], scheduler.overrun + cost[EXCESS] > 0
    energy *= search.aim == FOR_SUMS
    energy += weights[EXCESS] * (scheduler.overrun + 0.5 * ranking.tariff.typical * is_invalid)
    for part in range(PARTS):
        energy += weights[part] * ranking.unit[part] * max(cost[part], ranking.tolerated[part])
    if energy <= search.energy + tolerance(search.annealing):
        search.energy = energy
        copy_list(scheduler.turns, search.accepted)
        if search.aim == FOR_DEADLINES:
            note_overdue(search.moves)


@jit
def keep_if_best(search: ListSearch, tasks: Ints) -> None:
    """Keep the scheduler's places of these tasks, if their `trial_cost` is no worse than the best."""
    ranking, cost = search.ranking, search.trial_cost
    if not is_better(ranking, search.cost, cost):
        if is_better(ranking, cost, search.cost):
            search.improved_at = search.ledger.work
        search.cost[:] = cost
        copy_places(search.scheduler.places, search.best, tasks)
        if not cost[EXCESS]:
            offer(search.ledger, search.schedule, priced(ranking, cost))


@jit
def next_window(search: ListSearch) -> None:
    """List a window of the best schedule, with an aim and a cycle of annealing. Tasks that start no sooner
    than in the old plan wait for their old starts, and those that may be early for their present ones."""
    scheduler, chance, turns = search.scheduler, search.moves.chance, search.scheduler.turns
    sort_by(search.by_start, search.best.start)
    scheduler.places.schedule[:], scheduler.places.end[:] = search.schedule, search.best.end
    first, end, machine = choose_window(search)
    open_window(scheduler, search.by_start, first, end, machine)
    search.moves.may_change_modes = machine == NONE
    scheduler.reach = REACH if scheduler.looks_ahead else SHORT_REACH * below(chance, 2)
    for task in listed(turns):
        old_start = search.ranking.old_start[task]
        turns.not_before[task] = old_start if old_start <= search.best.start[task] else 0
        if search.ranking.tariff.ideal_end[task]:
            turns.not_before[task] = search.best.start[task]
    copy_list(turns, search.accepted)
    split_jobs(search)
    if search.has_sums:
        fix_sums(search.sums, scheduler, search.by_start)
    search.aim, search.energy = choose_aim(search), math.inf
    moves = min(MOST_MOVES, MOVES_FOR_EACH * turns.size)
    if search.aim == FOR_SUMS:
        stalled = (search.ledger.work - search.improved_at) // (STALLED_WORK * len(search.by_start))
        moves = int(moves * mostly_few(chance, min(MOST_GROWTH, 1 + stalled)))
    search.annealing.length = moves
    hottest = max(1.1, HOT / COLD * min(MOST_HEAT, moves / (MOVES_FOR_EACH * turns.size)))
    heat_to(search.annealing, hottest ** fraction(chance))


@jit
def choose_window(search: ListSearch) -> tuple[int, int, int]:
    """Positions around a troubled task, and NONE; or that task's machine, and positions further apart."""
    chance, shop, tasks = search.moves.chance, search.scheduler.shop, len(search.by_start)
    if search.moves.no_idle or len(shop.plant.job):
        return 0, tasks, NONE
    size = int(SHORTEST * (min(LONGEST, 2 * tasks) / SHORTEST) ** fraction(chance)) + 2
    position, machine, is_long = troubled_position(search), NONE, tasks > LONGEST * fraction(chance)
    if shop.modes.machines > 1 and not shop.is_open and is_long and below(chance, 3):
        machine = shop.modes.machine[search.best.mode[search.by_start[position]]]
        size *= 1 if machine == NONE else shop.modes.machines
    size = min(tasks, size)
    first = max(0, min(tasks - size, position - below(chance, size)))
    return first, first + size, machine


@jit
def troubled_position(search: ListSearch) -> int:
    """That of a task that misses its deadline, is late or has moved, if a few draws find one."""
    ranking, best, chance, position = search.ranking, search.best, search.moves.chance, 0
    for _ in range(len(search.by_start) if search.cost[EXCESS] else 1 + below(chance, 100)):
        position = below(chance, len(search.by_start))
        task = search.by_start[position]
        if best.end[task] > ranking.deadline[task]:
            break
        if not search.cost[EXCESS] and (best.end[task] > ranking.due[task] or has_moved(ranking, best, task)):
            break
    return position


@jit
def choose_aim(search: ListSearch) -> int:
    if search.minimises_sum:
        return FOR_SUMS
    aim = (FOR_LATE, FOR_LATE, FOR_MOVED, FOR_TARDINESS)[below(search.moves.chance, 4)]
    if aim == FOR_MOVED and not search.cost[MOVED]:
        aim = FOR_LATE
    if aim == FOR_LATE and search.cost[LATE] <= max(search.fewest_late, search.ranking.tolerated[LATE]):
        aim = FOR_MOVED if search.cost[MOVED] else FOR_TARDINESS
    return aim


@jit
def split_jobs(search: ListSearch) -> None:
    """Put the jobs with a listed task first, and count the cost of the others."""
    jobs, search.job_count, search.fixed_cost[:] = search.jobs, 0, 0
    for position, job in enumerate(jobs):
        for task in linked(search.ranking.tasks, job):
            if search.scheduler.state[task] != FIXED:
                jobs[position], jobs[search.job_count] = jobs[search.job_count], job
                search.job_count += 1
                break
    count_cost(search.ranking, search.best, jobs[search.job_count :], search.fixed_cost)
