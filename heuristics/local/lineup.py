"""The sequences of one stage's machines, end to end in one array, with what each job costs there.

Costs are floats, as they only guide a search. What is offered is counted again in whole numbers.
"""

import math

import numpy as np

from heuristics.job_stage import JobStage, best_end, duration_on, mode_on
from heuristics.local.timing import Timer, time_jobs
from instances.compiled.costs import cost_at
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY
from instances.compiled.ledger import Ledger, offer
from instances.compiled.shop import setup_time
from instances.compiled.structs import Struct
from instances.compiled.vector import Floats, Ints, ints

MARGIN = 16
"""Where it pays to wait, so many jobs on each side of a change are timed anew."""
LOOK_BACK = 128
"""The slopes of so many jobs before a change are mended at once. The others wait for `refresh`."""
PENALTY = 100
"""A unit of time after a deadline costs as much as delaying all jobs by so many mean durations, so that no
gain makes up for it."""
NEARNESS = 0.005
"""A job that is put off costs this part of a mean price more for each mean duration by which it is late.
That keeps it where it comes back as soon as there is room."""
JOB_WORK = 8
TIMING_WORK = 25


class Lineup(Struct):
    stage: JobStage
    ledger: Ledger
    order: Ints
    """For each machine its beginning, and then its jobs."""
    first: Ints
    """The position of each machine's beginning, and last the length of `order`."""
    instant: Ints
    """The jobs that take no time, and are not in `order`."""
    machine: Ints
    """This and the next five go by job."""
    ready: Ints
    """The release, or later if it pays to wait."""
    end: Ints
    """For a job that is put off, that of the job before it."""
    cost: Floats
    """With that of its set-up, and any penalty."""
    busy_until: Ints
    """When its machine is next idle."""
    slope: Floats
    """What the jobs after it cost for each unit by which it is delayed."""
    penalty: float
    nearness: float
    """This and `penalty` are prices for a unit of time."""
    timer: Timer
    trial: Ints
    """This and the rest are scratch."""
    trial_time: Ints
    schedule: Ints

    def __init__(self, stage: JobStage) -> None:
        size, machines, costs = len(stage.duration), stage.machines, stage.costs
        self.schedule = stage.modes.schedule_of(stage.release)
        self.instant = (stage.duration == 0).nonzero()[0]
        self.stage, self.ledger = stage, Ledger(len(self.schedule))
        self.order, self.first = ints(size - len(self.instant) + machines), ints(machines + 1)
        self.machine, self.end, self.busy_until, self.trial, self.trial_time = ints(5, size + machines)
        self.ready, self.timer = stage.release.copy(), Timer(size)
        self.cost, self.slope = np.zeros((2, size + machines))
        duration, late = 1 + int(stage.duration.sum()) / size, int(costs.late.sum()) / size
        rate = 1 + int((costs.rate + costs.tardy + costs.early).sum()) / size + int(costs.setup_rate[0])
        self.penalty = math.ceil(PENALTY * size * (rate * duration + late))
        self.nearness = NEARNESS * late / duration


@jit
def line_up(line: Lineup, jobs: Ints, machine: Ints) -> float:
    """Put the jobs on these machines in this order, offer that, and return what it costs."""
    stage, first, size = line.stage, line.first, len(line.ready)
    first[:] = 0
    for job in jobs:
        first[machine[job]] += 1
    for each in range(stage.machines):
        first[each] += 1 + (first[each - 1] if each else 0)
    first[stage.machines] = len(line.order)
    for position in range(len(jobs) - 1, -1, -1):
        first[machine[jobs[position]]] -= 1
        line.order[first[machine[jobs[position]]]] = jobs[position]
    for each in range(stage.machines):
        first[each] -= 1
        line.order[first[each]], line.machine[size + each] = size + each, each
    return refresh(line)


@jit
def refresh(line: Lineup) -> float:
    """Time all jobs and mend all slopes, offer the schedule, and return what it costs. O(n)."""
    line.cost[:], total = 0.0, 0.0
    for machine in range(line.stage.machines):
        total += settle(line, machine, line.first[machine] + 1, line.first[machine + 1])
    offer_lineup(line)
    return total


@jit
def price_of(line: Lineup, job: int, end: int, setup: int) -> float:
    stage = line.stage
    cost = cost_at(stage.costs, 0, job, end) + stage.costs.setup_rate[0] * setup
    if end > stage.cutoff[job]:
        return cost + line.nearness * (end - stage.cutoff[job])
    return cost + line.penalty * max(0, end - stage.deadline[job])


@jit
def position_at(line: Lineup, machine: int, time: int) -> int:
    """That of the machine's first job that ends no earlier."""
    low, high = line.first[machine] + 1, line.first[machine + 1]
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if line.end[line.order[middle]] < time else (low, middle)
    return low


@jit
def widened(line: Lineup, machine: int, low: int, high: int) -> tuple[int, int]:
    return max(line.first[machine] + 1, low - MARGIN), min(line.first[machine + 1], high + MARGIN)


@jit
def retime(line: Lineup, machine: int, jobs: Ints, following: int, ready: Ints) -> None:
    """Time all but the first of these jobs, without delaying that at the position `following`."""
    stage, until = line.stage, INFINITY
    if following < line.first[machine + 1]:
        job = line.order[following]
        until = line.end[job] - duration_on(stage, job, machine)
        until -= setup_time(stage.setups, machine, jobs[len(jobs) - 1], job)
    time_jobs(stage, line.timer, machine, jobs, line.end[jobs[0]], until, ready)
    line.ledger.work += TIMING_WORK * len(jobs)


@jit
def settle(line: Lineup, machine: int, low: int, high: int) -> float:
    """Bring a machine up to date after its jobs from position `low` to before `high` have changed. Return
    what that adds to the cost."""
    stage, order, stop = line.stage, line.order, line.first[machine + 1]
    if stage.pays_to_wait:
        low, high = widened(line, machine, low, high)
        retime(line, machine, order[low - 1 : high], high, line.ready)
    position, time, change = low, line.end[order[low - 1]], 0.0
    while position < stop:
        job = order[position]
        setup, old = setup_time(stage.setups, machine, order[position - 1], job), line.end[job]
        end = max(time + setup, line.ready[job]) + duration_on(stage, job, machine)
        time, cost = time if end > stage.cutoff[job] else end, price_of(line, job, end, setup)
        change += cost - line.cost[job]
        line.end[job], line.cost[job], line.machine[job] = time, cost, machine
        if position >= high and time == old:
            break
        position += 1
    line.ledger.work += JOB_WORK * (position - low + 1)
    if stage.has_slopes:
        mend_slopes(line, machine, low, min(position, stop - 1))
    return change


@jit
def mend_slopes(line: Lineup, machine: int, low: int, last: int) -> None:
    """From the position `last` back to `low`, and on while they change."""
    stage, costs, order = line.stage, line.stage.costs, line.order
    for position in range(last, max(line.first[machine], low - LOOK_BACK), -1):
        job, slope = order[position], 0.0
        until = line.end[job]
        if position + 1 < line.first[machine + 1]:
            after = order[position + 1]
            if until + setup_time(stage.setups, machine, job, after) >= line.ready[after]:
                end, until = line.end[after], line.busy_until[after]
                slope = costs.rate[0, after] + costs.tardy[0, after] * (end > costs.due[after])
                slope += line.slope[after] + line.penalty * (end > stage.deadline[after])
        if position < low and slope == line.slope[job] and until == line.busy_until[job]:
            break
        line.slope[job], line.busy_until[job] = slope, until
        line.ledger.work += JOB_WORK


@jit
def offer_lineup(line: Lineup) -> None:
    """Keep the schedule if it is valid and the best so far. O(n)."""
    levels, setups, end = line.stage.levels, write_schedule(line), line.trial_time
    line.ledger.work += 2 * JOB_WORK * len(line.ready)
    for level in range(len(levels.limit) - 1, -1, -1):
        value = levels.setup_rate[level] * setups
        for job, deadline in enumerate(line.stage.deadline):
            if end[job] > deadline:
                return
            value += cost_at(levels, level, job, end[job])
        if value > levels.limit[level]:
            return
        if level == 0:
            offer(line.ledger, line.schedule, value)


@jit
def write_schedule(line: Lineup) -> int:
    """Also write the true ends to `trial_time`. Return the total of the set-ups."""
    stage, size, setups = line.stage, len(line.ready), 0
    for job in line.instant:
        line.schedule[job] = line.trial_time[job] = best_end(stage, job)
    for machine in range(stage.machines):
        previous, free = size + machine, line.end[line.order[line.first[machine + 1] - 1]]
        for job in line.order[line.first[machine] + 1 : line.first[machine + 1]]:
            end, duration = line.end[job], duration_on(stage, job, machine)
            if end == line.end[previous]:
                free = end = max(free, stage.release[job]) + duration
            setups += setup_time(stage.setups, machine, previous, job)
            line.schedule[job], line.trial_time[job], previous = end - duration, end, job
            if stage.modes.has_choice:
                line.schedule[size + job] = mode_on(stage.modes, job, machine)
    return setups
