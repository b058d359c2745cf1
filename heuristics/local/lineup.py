"""The sequences of one stage's machines, end to end in one array, with what each job costs there.

Costs are floats, as they only guide a search. What is offered is counted again in whole numbers.
"""

import numpy as np

from heuristics.job_stage import JobStage, best_end, duration_on, mode_on
from heuristics.local.timing import Timer, time_jobs
from instances.compiled.costs import cost_at
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY
from instances.compiled.ledger import Ledger
from instances.compiled.shop import setup_time
from instances.compiled.structs import Struct
from instances.compiled.vector import FloatGrid, Floats, Ints, ints

LATER, EARLIER = range(2)
MARGIN = 16
"""Where it pays to wait, so many jobs on each side of a change are timed anew."""
LOOK_BACK = 128
"""The slopes of so many jobs before a change are mended at once. The others wait for `settle_all`."""
JOB_WORK = 5
TIMING_WORK = 25


class Lineup(Struct):
    stage: JobStage
    ledger: Ledger
    order: Ints
    """For each machine its beginning, and then its jobs."""
    first: Ints
    """The position of each machine's beginning, and last the length of `order`."""
    machine: Ints
    """This and the next five go by job."""
    ready: Ints
    """The release, or later if it pays to wait."""
    end: Ints
    cost: Floats
    """With that of its set-up, and the penalty."""
    busy_until: Ints
    """When its machine is next idle."""
    slope: FloatGrid
    """For each unit that it ends LATER, the jobs after it cost at least so much more. For each unit EARLIER,
    they cost at most so much less."""
    total: float
    penalty: float
    """The price of each unit of time after a deadline."""
    misses: int
    """The jobs that end after their deadlines."""
    timer: Timer

    def __init__(self, stage: JobStage) -> None:
        size, machines = len(stage.duration), stage.machines
        self.stage, self.ledger = stage, Ledger(size * (1 + stage.modes.has_choice))
        self.order, self.first = ints(np.count_nonzero(stage.duration) + machines), ints(machines + 1)
        self.machine, self.end, self.busy_until = ints(3, size + machines)
        self.ready, self.timer = stage.release.copy(), Timer(size)
        self.cost, self.slope = np.zeros(size), np.zeros((size + machines, 2))


@jit
def line_up(line: Lineup, jobs: Ints, machine: Ints) -> None:
    """Put the jobs on these machines in this order, and offer that."""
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
    settle_all(line)
    offer_lineup(line)


@jit
def settle_all(line: Lineup) -> None:
    line.cost[:], line.total = 0.0, 0.0
    for machine in range(line.stage.machines):
        settle(line, machine, line.first[machine] + 1, line.first[machine + 1])


@jit
def price_of(line: Lineup, job: int, end: int, setup: int) -> float:
    stage = line.stage
    cost = cost_at(stage.costs, 0, job, end) + stage.costs.setup_rate[0] * setup
    return cost + line.penalty * max(0, end - stage.deadline[job])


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
def settle(line: Lineup, machine: int, low: int, high: int) -> None:
    """Bring a machine up to date after its jobs from position `low` to before `high` have changed."""
    stage, order, stop = line.stage, line.order, line.first[machine + 1]
    if stage.pays_to_wait:
        low, high = widened(line, machine, low, high)
        retime(line, machine, order[low - 1 : high], high, line.ready)
    position, time = low, line.end[order[low - 1]]
    while position < stop:
        job = order[position]
        setup, old = setup_time(stage.setups, machine, order[position - 1], job), line.end[job]
        time = max(time + setup, line.ready[job]) + duration_on(stage, job, machine)
        cost = price_of(line, job, time, setup)
        line.total += cost - line.cost[job]
        line.misses += int(time > stage.deadline[job]) - int(old > stage.deadline[job])
        line.end[job], line.cost[job], line.machine[job] = time, cost, machine
        if position >= high and time == old:
            break
        position += 1
    line.ledger.work += JOB_WORK * (position - low + 1)
    if not stage.pays_to_wait:
        mend_slopes(line, machine, low, min(position, stop - 1))


@jit
def mend_slopes(line: Lineup, machine: int, low: int, last: int) -> None:
    """From the position `last` back to `low`, and on while they change."""
    stage, costs, order = line.stage, line.stage.costs, line.order
    for position in range(last, max(line.first[machine], low - LOOK_BACK), -1):
        job, later, earlier = order[position], 0.0, 0.0
        until = line.end[job]
        if position + 1 < line.first[machine + 1]:
            after = order[position + 1]
            end, setup = line.end[after], setup_time(stage.setups, machine, job, after)
            if until + setup >= line.ready[after]:
                lateness, until = end - costs.due[after], line.busy_until[after]
                own = costs.rate[0, after] + costs.tardy[0, after] * (lateness > 0)
                own += line.penalty * (end > stage.deadline[after])
                later, earlier = line.slope[after, LATER] + own, line.slope[after, EARLIER] + own
                if costs.late[0, after] and lateness > 0:
                    earlier += costs.late[0, after] / lateness
        if position < low and earlier == line.slope[job, EARLIER] and until == line.busy_until[job]:
            break
        line.slope[job, LATER], line.slope[job, EARLIER], line.busy_until[job] = later, earlier, until
        line.ledger.work += JOB_WORK


@jit
def offer_lineup(line: Lineup) -> None:
    """Keep the schedule if it is valid and the best so far. O(n)."""
    stage, ledger, size, value = line.stage, line.ledger, len(line.ready), 0
    ledger.work += JOB_WORK * size
    for job in range(size):
        if not stage.duration[job]:
            line.end[job] = best_end(stage, job)
        if line.end[job] > stage.deadline[job]:
            return
        value += cost_at(stage.costs, 0, job, line.end[job])
    for position in range(1, len(line.order) if stage.costs.setup_rate[0] else 0):
        job = line.order[position]
        if job < size:
            setup = setup_time(stage.setups, line.machine[job], line.order[position - 1], job)
            value += stage.costs.setup_rate[0] * setup
    if value >= ledger.upper:
        return
    ledger.upper = value
    for job in range(size):
        mode = stage.modes.first[job]
        if stage.duration[job] and stage.modes.has_choice:
            mode = mode_on(stage.modes, job, line.machine[job])
        ledger.start[job] = line.end[job] - stage.modes.duration[mode]
        if stage.modes.has_choice:
            ledger.start[size + job] = mode
