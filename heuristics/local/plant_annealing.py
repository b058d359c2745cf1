"""Simulated annealing of a plant's whole schedule, as a list in the order of its starts.

A round fixes the tasks up to some position, and tries moves just behind it. Each trial lists the rest anew,
but only until it is clear that nothing has changed, or that the costs will rise too much. Each cycle begins
from the best schedule, and is longer than the last.

A makespan or a maximum lateness alone would give few moves a slope. There, the energy is the total by which
jobs pass a target just under the best value.
"""

import math

import numpy as np

from heuristics.list_scheduler import (
    KEY_SPACING,
    Scheduler,
    TaskList,
    begin_pass,
    copy_list,
    end_of,
    listed,
    next_task,
    place_next,
    place_tasks,
)
from heuristics.local.annealing import Annealing, heat_to, tolerance
from heuristics.local.list_sums import ListSums, count_pass, fix_sums
from heuristics.local.list_windows import open_window
from heuristics.local.plant_moves import PlantMoves, make_move
from instances.compiled.chance import below, fraction
from instances.compiled.costs import cost_at, counted
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE, sort_by
from instances.compiled.ledger import Ledger, may_continue, offer
from instances.compiled.network import linked
from instances.compiled.ranking import EXCESS, PARTS, VALUE, Places, copy_places
from instances.compiled.structs import Struct
from instances.compiled.tariff import Tariff, remoteness
from instances.compiled.vector import Floats, Ints, ints

HOT, HOT_UNDER_TARGET, COOLEST_START, COOLING = 4.0, 0.25, 0.15, 15.0
"""A cycle begins at so many mean durations or down to this part of that, and ends so many times colder."""
FIRST_ROUNDS, GROWTH = 20, 1.4
"""Those of the first cycle, and the factor from one cycle to the next."""
FULL_HEAT = 20
"""Rounds for each task. A shorter cycle stays colder, as it could not undo what the heat destroys."""
MOVES, TASKS_FOR_A_MOVE = 24, 100
"""A round has so many moves, and one more for each so many tasks, since it must pass over them all."""
LEAST_SPAN, MOST_SPAN = 10, 40
"""The positions from which a round's moves take their tasks."""
LONGEST = 500
"""No more tasks are listed anew. Those behind them stay put as well."""
REACH = 6
"""How far back on a machine gaps are sought."""
LASTING, DOUBT = 0.3, 1.0
"""A forecast takes this part of a task's delay to reach its goal, and all of a gain. It may be too high by so
many mean durations."""


class PlantAnnealing(Struct):
    ledger: Ledger
    annealing: Annealing
    scheduler: Scheduler
    sums: ListSums
    moves: PlantMoves
    has_target: bool
    """Whether one charge is all that costs."""
    current: Places
    by_start: Ints
    accepted: TaskList
    """The tasks of the current schedule that are not fixed."""
    energy: float
    cost: Ints
    goal: Ints
    """For each task, the first with a charge on some path from it."""
    forecast: Floats
    """By goal, the rise in its energy that a trial points to so far."""
    position: int
    """Of the round. It sweeps from the first task to the last, and so carries gains of time along."""
    moves_left: int
    """In the round."""

    def __init__(self, scheduler: Scheduler, tariff: Tariff, job: Ints, seed: int) -> None:
        """It begins from the schedule in its ledger, so it must wait for one."""
        size, costs = len(job), tariff.costs
        self.ledger, self.scheduler = Ledger(len(scheduler.places.schedule)), scheduler
        self.sums = ListSums(tariff, scheduler.shop.modes.machines)
        others = costs.tardy[0], costs.late[0], costs.setup_rate[0]
        self.has_target = np.count_nonzero(costs.rate[0]) == 1 and not any(map(np.any, others))
        hot = tariff.typical * (HOT_UNDER_TARGET if self.has_target else HOT)
        self.annealing, scheduler.reach = Annealing(hot, 0.0, FIRST_ROUNDS, seed), REACH
        self.moves = PlantMoves(scheduler, job, self.annealing.chance)
        self.current, self.by_start = Places(scheduler.places.schedule, size), scheduler.network.order.copy()
        self.accepted, self.cost, self.forecast = TaskList(size), ints(PARTS), np.zeros(size)
        self.goal = goals(scheduler.shop.in_job[1], np.diff(tariff.charges.first) > 0)


def goals(following: Ints, is_charged: np.ndarray) -> Ints:
    """From one successor of each task, or NONE."""
    goal = np.where(is_charged | (following == NONE), np.arange(len(following)), following)
    for _ in range(len(goal).bit_length()):
        goal = goal[goal]
    return goal


@jit
def anneal_plant(search: PlantAnnealing) -> None:
    ledger, scheduler = search.ledger, search.scheduler
    while may_continue(ledger):
        if search.moves_left:
            try_move(search)
        else:
            next_round(search)
        ledger.work, scheduler.work = ledger.work + scheduler.work + 100, 0


@jit
def next_round(search: PlantAnnealing) -> None:
    """Its first pass has no move, and gives the energy to compare with."""
    annealing, scheduler = search.annealing, search.scheduler
    annealing.temperature *= annealing.cooling
    if annealing.temperature <= annealing.cold:
        next_cycle(search)
    sort_by(search.by_start, search.current.start)
    scheduler.places.schedule[:], scheduler.places.end[:] = search.current.schedule, search.current.end
    first, end = next_stretch(search)
    open_window(scheduler, search.by_start, first, end, NONE)
    fix_sums(search.sums, scheduler, search.by_start)
    copy_list(scheduler.turns, search.accepted)
    annealing.target = search.ledger.upper - 1 - int(annealing.temperature)
    search.energy, search.moves_left = math.inf, MOVES + len(search.by_start) // TASKS_FOR_A_MOVE
    begin_pass(scheduler)
    if place_tasks(scheduler, INFINITY):
        judge(search, math.inf)


@jit
def next_stretch(search: PlantAnnealing) -> tuple[int, int]:
    """The positions to list anew. Under one order of jobs, those are all."""
    moves, size = search.moves, len(search.by_start)
    if len(search.scheduler.job_turn):
        moves.span = size
        return 0, size
    moves.span = int(LEAST_SPAN * (MOST_SPAN / LEAST_SPAN) ** fraction(moves.chance))
    search.position = (search.position + 1 + below(moves.chance, moves.span)) % size
    first = max(0, search.position - moves.span // 2)
    return first, min(size, first + LONGEST)


@jit
def next_cycle(search: PlantAnnealing) -> None:
    annealing, scheduler, current = search.annealing, search.scheduler, search.current
    current.schedule[:] = search.ledger.start
    scheduler.places.schedule[:] = current.schedule
    for task in range(len(current.end)):
        current.end[task] = end_of(scheduler, task)
    heat = min(1.0, math.sqrt(annealing.length / (FULL_HEAT * len(current.end))))
    annealing.cold = annealing.hot * heat * COOLEST_START ** fraction(annealing.chance) / COOLING
    annealing.length *= GROWTH
    heat_to(annealing, COOLING)


@jit
def try_move(search: PlantAnnealing) -> None:
    scheduler, most = search.scheduler, tolerance(search.annealing)
    search.moves_left -= 1
    copy_list(search.accepted, scheduler.turns)
    settled = make_move(search.moves)
    begin_pass(scheduler)
    if is_promising(search, settled, most + DOUBT * search.sums.tariff.typical):
        judge(search, most)


@jit
def is_promising(search: PlantAnnealing, settled: int, most: float) -> bool:
    """Place the list, unless past the position `settled` all is as it was, or the energy looks like rising by
    more than `most`."""
    scheduler, places, current = search.scheduler, search.scheduler.places, search.current
    rise, has_changed = 0.0, False
    for task in listed(scheduler.turns):
        search.forecast[search.goal[task]] = 0.0
    while next_task(scheduler) != NONE:
        task = next_task(scheduler)
        if not place_next(scheduler):
            return False
        delay, goal = places.end[task] - current.end[task], search.goal[task]
        has_changed |= delay != 0 or places.mode[task] != current.mode[task]
        if delay or search.forecast[goal]:
            delay = delay if task == goal or delay < 0 else int(LASTING * delay)
            end = current.end[goal]
            forecast = energy_at(search, goal, end + delay) - energy_at(search, goal, end)
            rise += forecast - search.forecast[goal]
            search.forecast[goal], scheduler.work = forecast, scheduler.work + 15
        if scheduler.taken > settled and (rise > most or not has_changed):
            return False
    return place_tasks(scheduler, INFINITY)


@jit
def energy_at(search: PlantAnnealing, task: int, end: int) -> float:
    """That of a task's charges, if it alone decided them."""
    tariff, costs, energy = search.sums.tariff, search.sums.tariff.costs, 0.0
    for position, charge in enumerate(linked(tariff.charges, task)):
        time = counted(costs, charge, end) + linked(tariff.offsets, task)[position]
        if search.has_target:
            energy += costs.rate[0, charge] * max(0, time - search.annealing.target)
        else:
            energy += cost_at(costs, 0, charge, time)
            if costs.late[0, charge]:
                energy += costs.late[0, charge] * remoteness(tariff, time - costs.due[charge])
    return energy * tariff.unit[0]


@jit
def judge(search: PlantAnnealing, most: float) -> None:
    """Accept a whole pass, if it is valid and the energy rises by no more than `most`."""
    scheduler, places, turns = search.scheduler, search.scheduler.places, search.scheduler.turns
    energy = count_pass(search.sums, scheduler, search.cost)
    if scheduler.overrun or search.cost[EXCESS]:
        return
    offer(search.ledger, places.schedule, search.cost[VALUE])
    if search.has_target:
        energy = 0.0
        for task in listed(turns):
            energy += energy_at(search, task, places.end[task])
    if energy <= search.energy + most:
        search.energy = energy
        copy_places(places, search.current, listed(turns))
        if not len(scheduler.job_turn):
            sort_by(listed(turns), places.start)
        for position, task in enumerate(listed(turns)):
            turns.key[task], turns.mode[task] = KEY_SPACING * position, places.mode[task]
        copy_list(turns, search.accepted)
        scheduler.work += 10 * turns.size
