"""One stage of machines under a sum, as its heuristics see it: each job is one task, and costs by its end."""

import numpy as np

from instances.compiled.costs import Costs, cheapest_time
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.shop import ModeTable, SetupTable, modes_of
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints
from instances.model.limits import TIME_LIMIT


class JobStage(Struct):
    """With n jobs, number n + k stands for the beginning of machine k, and has its initial family."""

    levels: Costs
    costs: Costs
    """One level that stands for all."""
    release: Ints
    duration: Ints
    """The least. A job that needs no time needs no machine."""
    deadline: Ints
    cutoff: Ints
    """A job that would end after this is *put off* until all others have ended, as that costs no more."""
    modes: ModeTable
    setups: SetupTable
    machines: int
    is_pooled: bool
    """Whether the machines are identical and have no set-ups. The modes then play no part."""
    are_alike: bool
    """Whether a run of jobs takes the same time on each machine."""
    pays_to_wait: bool
    has_slopes: bool
    """Whether each job's cost is convex, and never falls."""

    def __init__(
        self,
        levels: Costs,
        times: tuple[Ints, Ints, Ints],
        machines: ModeTable | int,
        setups: SetupTable,
        horizon: int,
    ) -> None:
        """`times` are the releases, the durations and the deadlines. `machines` is a number if pooled."""
        self.levels, (self.release, self.duration, self.deadline) = levels, times
        self.costs = costs = levels if len(levels.limit) == 1 else as_one_level(levels, horizon)
        size = len(self.release)
        if isinstance(machines, ModeTable):
            self.modes, self.machines = machines, machines.machines
            is_uniform = (machines.duration == self.duration[machines.task]).all()
            is_full = len(machines.task) == size * self.machines
            self.are_alike = is_full and is_uniform and not setups.table.any()
        else:
            self.modes = ModeTable(size, np.arange(size), ints(size), self.duration)
            self.machines, self.is_pooled, self.are_alike = min(size, machines), True, True
            setups = SetupTable.none(size, self.machines)
        family = np.concatenate((setups.family, setups.initial))
        self.setups = SetupTable(family, setups.table, setups.time, setups.initial)
        self.pays_to_wait, counts_jobs = bool((costs.early > costs.rate).any()), costs.late.any()
        self.has_slopes, self.cutoff = not (counts_jobs or self.pays_to_wait), np.full(size, INFINITY)
        if counts_jobs and not (setups.exist or self.pays_to_wait):
            may_go_last = (costs.rate[0] + costs.tardy[0] == 0) & (self.deadline == INFINITY)
            self.cutoff[may_go_last] = (costs.due * (costs.late[0] > 0))[may_go_last]


def as_one_level(levels: Costs, horizon: int) -> Costs:
    """A unit of a level with a limit outweighs all later levels, as far as the sum does not overflow."""
    size, longest = len(levels.due), horizon + int(np.abs(levels.due).max())
    timed = (levels.rate + levels.tardy + levels.early).sum(axis=1) + levels.setup_rate
    most = [
        longest * int(rate) + int(late) for rate, late in zip(timed, levels.late.sum(axis=1), strict=True)
    ]
    factor, total = ints(len(most)), 0
    for level in (0, *range(len(most) - 1, 0, -1)):
        factor[level] = max(1, min(total, TIME_LIMIT // (len(most) * most[level] + 1)))
        total += int(factor[level]) * most[level]
    costs = Costs((np.arange(size), np.arange(size), ints(size)), levels.due, 1)
    for price in ("rate", "tardy", "early", "late", "setup_rate"):
        getattr(costs, price)[0] = factor @ getattr(levels, price)
    return costs


@jit
def mode_on(modes: ModeTable, job: int, machine: int) -> int:
    """NONE if the job may not use the machine."""
    in_order = modes.first[job] + machine
    if in_order < modes.first[job + 1] and modes.machine[in_order] == machine:
        return in_order
    for mode in modes_of(modes, job):
        if modes.machine[mode] == machine:
            return mode
    return NONE


@jit
def duration_on(stage: JobStage, job: int, machine: int) -> int:
    if stage.are_alike:
        return stage.duration[job]
    return stage.modes.duration[mode_on(stage.modes, job, machine)]


@jit
def best_end(stage: JobStage, job: int) -> int:
    """Where the job would end if it had a machine to itself."""
    wanted = min(cheapest_time(stage.costs, 0, job), stage.deadline[job])
    return max(stage.release[job] + stage.duration[job], wanted)
