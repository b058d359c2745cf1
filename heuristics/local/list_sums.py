"""What a list schedule costs under weighted sums. Only the charges of listed tasks are counted anew."""

import math

import numpy as np

from heuristics.lanes import Lanes, setup_before
from heuristics.list_scheduler import FIXED, Scheduler, listed
from heuristics.spending import overdraft
from instances.compiled.costs import cost_at, counted
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.network import linked
from instances.compiled.ranking import EXCESS, VALUE, VAST
from instances.compiled.structs import Struct
from instances.compiled.tariff import Tariff, remoteness
from instances.compiled.vector import Ints, ints


class ListSums(Struct):
    tariff: Tariff
    charges: Ints
    """The first `count` are those with a listed task."""
    count: int
    fixed_time: Ints
    """This and the next go by charge. It is the time that the fixed tasks alone would give it."""
    time: Ints
    fixed_total: Ints
    """For each level, what the fixed tasks alone decide."""
    last: Ints
    """For each machine, while its set-ups are added up."""

    def __init__(self, tariff: Tariff, machines: int) -> None:
        """At first all tasks are listed."""
        self.tariff, self.count = tariff, len(tariff.costs.due)
        self.charges, (self.fixed_time, self.time) = np.arange(self.count), ints(2, self.count)
        self.fixed_total, self.last = ints(len(tariff.unit)), ints(machines)


@jit
def fix_sums(sums: ListSums, scheduler: Scheduler, by_start: Ints) -> None:
    """Count what a window that has just been opened cannot change. O(tasks)."""
    costs, setups = sums.tariff.costs, fixed_setups(sums, scheduler, by_start)
    for level, rate in enumerate(costs.setup_rate):
        sums.fixed_total[level] = rate * setups
    sums.count = 0
    for charge in range(len(costs.due)):
        time, is_open, offsets = 0, False, linked(costs.offsets, charge)
        for position, task in enumerate(linked(costs.tasks, charge)):
            if scheduler.state[task] == FIXED:
                time = max(time, counted(costs, charge, scheduler.places.end[task]) + offsets[position])
            else:
                is_open = True
        sums.charges[sums.count], sums.fixed_time[charge] = charge, time
        sums.count += is_open
        for level in range(0 if is_open else len(costs.limit)):
            sums.fixed_total[level] += cost_at(costs, level, charge, time)


@jit
def fixed_setups(sums: ListSums, scheduler: Scheduler, by_start: Ints) -> int:
    lanes, places, total = scheduler.machines, scheduler.places, 0
    sums.last[:] = NONE
    for task in by_start if sums.tariff.prices_setups else by_start[:0]:
        machine = scheduler.shop.modes.machine[places.mode[task]]
        if places.end[task] > places.start[task] and machine != NONE:
            if scheduler.state[task] == FIXED and task != lanes.roof[machine]:
                total += setup_before(lanes, machine, sums.last[machine], task)
            sums.last[machine] = task
    return total


@jit
def listed_setups(lanes: Lanes, tasks: Ints) -> int:
    """Those before the tasks of a pass, and before the roofs."""
    total = 0
    for task in tasks:
        if lanes.lane[task] != NONE:
            total += setup_before(lanes, lanes.lane[task], lanes.before[task], task)
    for lane, roof in enumerate(lanes.roof):
        if roof != NONE:
            total += setup_before(lanes, lane, lanes.last[lane], roof)
    return total


@jit
def count_pass(sums: ListSums, scheduler: Scheduler, cost: Ints) -> float:
    """`count_sums` afresh, with the deadlines of the listed tasks and the budgets."""
    end, deadline = scheduler.places.end, scheduler.shop.deadline
    cost[EXCESS] = int(min(VAST, overdraft(scheduler.budgets)))
    for task in listed(scheduler.turns):
        cost[EXCESS] = min(VAST, cost[EXCESS] + max(0, end[task] - deadline[task]))
    return count_sums(sums, scheduler, cost)


@jit
def count_sums(sums: ListSums, scheduler: Scheduler, cost: Ints) -> float:
    """Add a pass to the parts of its `cost`. Return level 0 as a time, smoothed for annealing."""
    tariff, costs, tasks = sums.tariff, sums.tariff.costs, listed(scheduler.turns)
    setups = listed_setups(scheduler.machines, tasks) if tariff.prices_setups else 0
    time_charges(sums, tasks, scheduler.places.end)
    cost[VALUE] = total_of(sums, 0, setups)
    for level in range(1, len(costs.limit)):
        excess = max(0, total_of(sums, level, setups) - costs.limit[level]) * tariff.unit[level]
        cost[EXCESS] = min(VAST, cost[EXCESS] + math.ceil(min(VAST, excess)))
    energy = float(cost[VALUE] - sums.fixed_total[0])
    for charge in sums.charges[: sums.count]:
        energy += costs.late[0, charge] * remoteness(tariff, sums.time[charge] - costs.due[charge])
    scheduler.work += 5 * (len(tasks) + sums.count * (1 + len(costs.limit)))
    return energy * tariff.unit[0]


@jit
def time_charges(sums: ListSums, tasks: Ints, end: Ints) -> None:
    for charge in sums.charges[: sums.count]:
        sums.time[charge] = sums.fixed_time[charge]
    for task in tasks:
        offsets = linked(sums.tariff.offsets, task)
        for position, charge in enumerate(linked(sums.tariff.charges, task)):
            sums.time[charge] = max(
                sums.time[charge], counted(sums.tariff.costs, charge, end[task]) + offsets[position]
            )


@jit
def total_of(sums: ListSums, level: int, setups: int) -> int:
    total = sums.fixed_total[level] + sums.tariff.costs.setup_rate[level] * setups
    for charge in sums.charges[: sums.count]:
        total += cost_at(sums.tariff.costs, level, charge, sums.time[charge])
    return total
