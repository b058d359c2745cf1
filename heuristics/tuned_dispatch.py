"""Dispatching by apparent costs, in a shop or a project. Each pass tries a variant of the best rule so far.

A task joins its queues as soon as its predecessors have started, so a machine may wait for an urgent job that
is on its way. All pools have one queue. A pass takes O(tasks × queue). It knows only of plain links, so the
list scheduler has the last word.

In a plant, the modes with no machine share a queue. The tasks are rated by the places that calendars and
pools leave them, and the chosen one takes the mode in which it ends soonest.
"""

import math

import numpy as np

from heuristics.apparent_costs import (
    FEEDING,
    IDLING,
    SETTING_UP,
    SLOWNESS,
    ApparentCosts,
    priority,
    rate_tasks,
)
from heuristics.list_scheduler import (
    Scheduler,
    begin_pass,
    count_placing,
    next_task,
    place_tasks,
    take_in_plant,
)
from heuristics.local.list_sums import ListSums, count_pass
from heuristics.plant_places import first_place
from heuristics.serial import fits
from instances.compiled.chance import Chance, below, fraction
from instances.compiled.heap import Heap, pop, push
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.ledger import Ledger, may_continue, offer
from instances.compiled.network import Adjacency, linked
from instances.compiled.open_time import first_fit
from instances.compiled.ranking import EXCESS, PARTS, VALUE
from instances.compiled.shop import first_setup_time, modes_of, setup_time
from instances.compiled.structs import Struct
from instances.compiled.tariff import Tariff
from instances.compiled.vector import Floats, Ints, ints

BEGINNING, DISPATCHING, LISTING = range(3)
WIDEST_STEP = 3.0
"""The greatest factor by which one of a rule's numbers changes at once."""


class TunedDispatch(Struct):
    ledger: Ledger
    scheduler: Scheduler
    sums: ListSums
    apparent: ApparentCosts
    chance: Chance
    passes: int
    best_rule: Floats
    step: Floats
    """The factors by which the rule on trial differs from the best."""
    best: Ints
    """This and the next are the parts of a cost."""
    cost: Ints
    phase: int
    ready: Ints
    """This and the next go by task."""
    blockers: Ints
    """The predecessors that have not started, or NONE once it has itself."""
    owner: Ints
    """For each mode, its queue: that of its machine, or else the last."""
    queues: Adjacency
    """This and the next five go by machine. The first `length` entries are modes, or on pools tasks."""
    length: Ints
    free: Ints
    last: Ints
    backlog: Ints
    """The work of the queued tasks for which it is the fastest."""
    turn: Ints
    """When it next takes a task, or INFINITY. The `events` at other times are outdated."""
    events: Heap
    room: Ints
    running: Heap
    """The tasks that take the rest of the pools."""

    def __init__(self, scheduler: Scheduler, tariff: Tariff, seed: int) -> None:
        network, modes, size = scheduler.network, scheduler.shop.modes, len(scheduler.network)
        self.ledger, self.scheduler = Ledger(len(scheduler.places.schedule)), scheduler
        self.chance = Chance(seed)
        self.sums = ListSums(tariff, modes.machines)
        self.apparent = ApparentCosts(network, scheduler.shop, tariff)
        self.best_rule, self.best = self.apparent.rule.copy(), np.full(PARTS, INFINITY)
        self.cost = ints(PARTS)
        self.step = np.ones_like(self.best_rule)
        count = max(1, modes.machines + scheduler.is_plant)
        self.owner = owner = modes.machine % count if len(modes.task) else ints(size)
        self.queues, self.events = Adjacency(count, owner, owner), Heap(2 * len(owner) + 2 * size + count)
        self.length, self.free, self.last, self.backlog, self.turn = ints(5, count)
        (self.ready, self.blockers), self.room = ints(2, size), network.capacity.copy()
        self.running = Heap(size)


@jit
def dispatch_and_tune(search: TunedDispatch) -> None:
    ledger, scheduler, events = search.ledger, search.scheduler, search.events
    while may_continue(ledger):
        if search.phase == BEGINNING:
            begin_dispatching(search)
        elif search.phase == LISTING:
            is_alive = place_tasks(scheduler, ledger.work_limit - ledger.work)
            if not is_alive or next_task(scheduler) == NONE:
                judge_rule(search, is_alive)
        elif not events.size:
            begin_pass(scheduler)
            search.phase = LISTING
        else:
            time = -events.key[0]
            machine = pop(events)
            if search.turn[machine] == time:
                search.turn[machine] = INFINITY
                if scheduler.is_plant:
                    take_in_open_time(search, machine, time)
                elif scheduler.shop.modes.machines:
                    take_on_machine(search, machine, time)
                else:
                    take_on_pools(search, time)
        ledger.work, scheduler.work = ledger.work + scheduler.work + 40, 0


@jit
def begin_dispatching(search: TunedDispatch) -> None:
    network, search.phase = search.scheduler.network, DISPATCHING
    rate_tasks(search.apparent)
    if search.scheduler.is_plant:
        search.scheduler.turns.mode[:], search.scheduler.turns.not_before[:] = NONE, 0
        begin_pass(search.scheduler)
    search.length[:], search.free[:], search.last[:] = 0, 0, NONE
    search.backlog[:], search.turn[:] = 0, INFINITY
    search.ready[:], search.room[:], search.running.size = network.head, network.capacity, 0
    for task in range(len(search.ready)):
        search.blockers[task] = len(linked(network.before, task))
        if not search.blockers[task]:
            join_queues(search, task)
    search.ledger.work += 150 * len(search.ready)


@jit
def judge_rule(search: TunedDispatch, has_succeeded: bool) -> None:
    places, cost, best = search.scheduler.places, search.cost, search.best
    cost[EXCESS] = INFINITY
    if has_succeeded:
        count_pass(search.sums, search.scheduler, cost)
    if not cost[EXCESS]:
        offer(search.ledger, places.schedule, cost[VALUE])
    has_gained = has_succeeded and (cost[EXCESS], cost[VALUE]) < (best[EXCESS], best[VALUE])
    if has_gained:
        best[:], search.best_rule[:] = cost, search.apparent.rule
    search.passes, search.phase = search.passes + 1, BEGINNING
    next_rule(search, has_gained and search.passes > len(search.apparent.first_rules))


@jit
def next_rule(search: TunedDispatch, repeats_step: bool) -> None:
    """After the first rules, change a few numbers of the best, and go on in any direction that pays."""
    rule, in_play, step, chance = search.apparent.rule, search.apparent.in_play, search.step, search.chance
    if not repeats_step:
        step[:] = 1.0
        for _ in range(1 + below(chance, 3)):
            step[in_play[below(chance, len(in_play))]] = WIDEST_STEP ** (2 * fraction(chance) - 1)
    for number, best in enumerate(search.best_rule):
        rule[number] = best * step[number]
    if search.passes < len(search.apparent.first_rules):
        rule[:] = search.apparent.first_rules[search.passes]


@jit
def join_queues(search: TunedDispatch, task: int) -> None:
    modes = search.scheduler.shop.modes
    if not len(modes.task):
        enqueue(search, 0, task, search.ready[task])
        return
    search.backlog[search.owner[modes.first[task]]] += modes.duration[modes.first[task]]
    for mode in modes_of(modes, task):
        enqueue(search, search.owner[mode], mode, offered_at(search, mode))


@jit
def offered_at(search: TunedDispatch, mode: int) -> int:
    """A slower machine gets its chance only once the task has waited for as long as it would lose there."""
    modes = search.scheduler.shop.modes
    return (
        search.ready[modes.task[mode]] + modes.duration[mode] - modes.duration[modes.first[modes.task[mode]]]
    )


@jit
def enqueue(search: TunedDispatch, machine: int, entry: int, time: int) -> None:
    linked(search.queues, machine)[search.length[machine]] = entry
    search.length[machine] += 1
    give_turn(search, machine, time)


@jit
def give_turn(search: TunedDispatch, machine: int, time: int) -> None:
    if max(time, search.free[machine]) < search.turn[machine]:
        search.turn[machine] = max(time, search.free[machine])
        push(search.events, -search.turn[machine], machine)


@jit
def start_task(search: TunedDispatch, task: int, start: int, duration: int) -> None:
    """In the list, it also waits for its ideal end."""
    scheduler, turns = search.scheduler, search.scheduler.turns
    turns.not_before[task] = turns.key[task] = max(start, search.sums.tariff.ideal_end[task] - duration)
    search.blockers[task], scheduler.work = NONE, scheduler.work + 200
    for successor in linked(scheduler.network.after, task):
        search.ready[successor] = max(
            search.ready[successor], start + duration + scheduler.shop.wait[successor]
        )
        search.blockers[successor] -= 1
        if not search.blockers[successor]:
            join_queues(search, successor)


@jit
def best_in_queue(search: TunedDispatch, machine: int, time: int) -> tuple[int, int]:
    """Drop the tasks that have started from a machine's queue. Return the mode of the highest priority, and
    the soonest time at which any is offered."""
    modes, queue = search.scheduler.shop.modes, linked(search.queues, machine)
    chosen, highest, length, soonest = NONE, -math.inf, 0, INFINITY
    for mode in queue[: search.length[machine]]:
        if search.blockers[modes.task[mode]] != NONE:
            queue[length], length, soonest = mode, length + 1, min(soonest, offered_at(search, mode))
            if search.scheduler.is_plant:
                value = priority_in_plant(search, mode, time, highest)
            else:
                value = priority_on_machine(search, mode, time, highest)
            if value > highest:
                chosen, highest = mode, value
    search.length[machine] = length
    return chosen, soonest


@jit
def take_on_machine(search: TunedDispatch, machine: int, time: int) -> None:
    modes = search.scheduler.shop.modes
    chosen, soonest = best_in_queue(search, machine, time)
    search.scheduler.work += 16 * search.length[machine]
    if soonest <= time:
        task, duration = modes.task[chosen], modes.duration[chosen]
        start = max(search.ready[task], search.free[machine] + setup_for(search, machine, task))
        search.scheduler.turns.mode[task] = chosen
        search.backlog[modes.machine[modes.first[task]]] -= modes.duration[modes.first[task]]
        if duration:
            search.free[machine], search.last[machine] = start + duration, task
        start_task(search, task, start, duration)
    give_turn(search, machine, max(time, soonest))


@jit
def setup_for(search: TunedDispatch, machine: int, task: int) -> int:
    setups, last = search.scheduler.shop.setups, search.last[machine]
    return (
        first_setup_time(setups, machine, task) if last == NONE else setup_time(setups, machine, last, task)
    )


@jit
def priority_on_machine(search: TunedDispatch, mode: int, time: int, highest: float) -> float:
    """It need only be right if it passes `highest`."""
    apparent, shop = search.apparent, search.scheduler.shop
    modes, rule = search.scheduler.shop.modes, search.apparent.rule
    task, start = modes.task[mode], max(time, search.ready[modes.task[mode]])
    value = priority(apparent, task, start)
    if value + rule[FEEDING] <= highest:
        return value
    loss = rule[IDLING] * (start - time) + rule[SETTING_UP] * setup_for(search, modes.machine[mode], task)
    value -= (loss + rule[SLOWNESS] * (modes.duration[mode] - shop.duration[task])) / apparent.typical
    return value + feeding(search, task, time)


@jit
def feeding(search: TunedDispatch, task: int, time: int) -> float:
    """What a task gains in priority if its successor's machine is running out of work."""
    apparent, shop = search.apparent, search.scheduler.shop
    successor = shop.in_job[1, task]
    if successor == NONE:
        return 0.0
    machine = search.owner[shop.modes.first[successor]]
    backlog = max(0, search.free[machine] - time) + search.backlog[machine]
    return float(apparent.rule[FEEDING] * apparent.load[successor] / (1 + backlog / (3 * apparent.typical)))


@jit
def take_in_open_time(search: TunedDispatch, machine: int, time: int) -> None:
    """`take_on_machine` for a plant."""
    scheduler = search.scheduler
    modes, plant, opening = scheduler.shop.modes, scheduler.shop.plant, time
    if machine < modes.machines:
        opening = max(time, search.free[machine])
        opening = first_fit(plant.calendars, plant.setup_calendar[machine], opening, 1, True)[0]
    if time < opening < INFINITY:
        give_turn(search, machine, opening)
        return
    chosen, soonest = best_in_queue(search, machine, time)
    scheduler.work += 200 + 30 * search.length[machine]
    if soonest <= time and not start_in_plant(search, modes.task[chosen]):
        search.events.size = 0
        judge_rule(search, False)
    else:
        give_turn(search, machine, max(time, soonest))


@jit
def start_in_plant(search: TunedDispatch, task: int) -> bool:
    """False if its calendars end too soon."""
    scheduler, places, modes = search.scheduler, search.scheduler.places, search.scheduler.shop.modes
    scheduler.head[task] = search.ready[task]
    if not take_in_plant(scheduler, task):
        return False
    count_placing(scheduler)
    start, end, mode = places.start[task], places.end[task], places.mode[task]
    scheduler.turns.mode[task], queue = mode, search.owner[mode]
    search.backlog[search.owner[modes.first[task]]] -= modes.duration[modes.first[task]]
    if end > start:
        search.free[queue] = max(search.free[queue], start if modes.machine[mode] == NONE else end)
        search.last[queue] = task
    start_task(search, task, start, end - start)
    return True


@jit
def priority_in_plant(search: TunedDispatch, mode: int, time: int, highest: float) -> float:
    """It need only be right if it passes `highest`. Pauses count as slowness."""
    apparent, shop, rule = search.apparent, search.scheduler.shop, search.apparent.rule
    task, machine = shop.modes.task[mode], shop.modes.machine[mode]
    ready = max(time, search.ready[task])
    value = priority(apparent, task, ready)
    if value + rule[FEEDING] <= highest:
        return value
    setup = 0 if machine == NONE else setup_for(search, machine, task)
    value += feeding(search, task, time) - rule[SETTING_UP] * setup / apparent.typical
    if value - rule[IDLING] * max(0, ready - time - setup) / apparent.typical <= highest:
        return -math.inf
    search.scheduler.work += 50
    start, end, _ = first_place(search.scheduler.occupancy, mode, ready, INFINITY)
    loss = rule[IDLING] * max(0, start - time - setup) + rule[SLOWNESS] * (end - start - shop.duration[task])
    return float(value - loss / apparent.typical)


@jit
def take_on_pools(search: TunedDispatch, time: int) -> None:
    """Start the best task that is ready and fits. If there is none, wait for an end or an arrival."""
    network, queue = search.scheduler.network, search.queues.entries
    running, room = search.running, search.room
    while running.size and -running.key[0] <= time:
        for pool, demand in enumerate(network.demand[pop(running)]):
            room[pool] += demand
    chosen, highest, soonest = NONE, -math.inf, -running.key[0] if running.size else INFINITY
    for position, task in enumerate(queue[: search.length[0]]):
        if search.ready[task] > time:
            soonest = min(soonest, search.ready[task])
        elif fits(network.demand[task], room) and priority(search.apparent, task, time) > highest:
            chosen, highest = position, priority(search.apparent, task, time)
    search.scheduler.work += 8 * search.length[0]
    if chosen != NONE:
        task, search.length[0] = queue[chosen], search.length[0] - 1
        queue[chosen] = queue[search.length[0]]
        for pool, demand in enumerate(network.demand[task]):
            room[pool] -= demand
        push(running, -time - network.duration[task], task)
        start_task(search, task, time, network.duration[task])
    give_turn(search, 0, soonest if chosen == NONE else time)
