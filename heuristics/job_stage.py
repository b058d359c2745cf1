"""One stage of machines under a sum, as its heuristics see it: each job is one task, and costs by its end."""

import numpy as np

from instances.compiled.costs import Costs, cheapest_time
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.shop import ModeTable, SetupTable, modes_of
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints


class JobStage(Struct):
    """With n jobs, number n + k stands for the beginning of machine k, and has its initial family."""

    costs: Costs
    release: Ints
    duration: Ints
    """The least. A job that needs no time needs no machine."""
    deadline: Ints
    modes: ModeTable
    setups: SetupTable
    machines: int
    is_pooled: bool
    """Whether the machines are identical and have no set-ups. The modes then play no part."""
    are_alike: bool
    """Whether a run of jobs takes the same time on each machine."""
    pays_to_wait: bool

    def __init__(
        self, costs: Costs, times: tuple[Ints, Ints, Ints], machines: ModeTable | int, setups: SetupTable
    ) -> None:
        """`times` are the releases, the durations and the deadlines. `machines` is a number if pooled."""
        self.costs, (self.release, self.duration, self.deadline) = costs, times
        size = len(self.release)
        if isinstance(machines, ModeTable):
            self.modes, self.machines = machines, machines.machines
            is_uniform = (machines.duration == self.duration[machines.task]).all()
            is_full = len(machines.task) == size * self.machines
            self.are_alike = is_full and is_uniform and not setups.table.any()
        else:
            self.modes = ModeTable(size, np.arange(size), np.zeros_like(self.duration), self.duration)
            self.machines, self.is_pooled, self.are_alike = min(size, machines), True, True
        family = np.concatenate((setups.family, setups.initial))
        self.setups = SetupTable(family, setups.table, setups.time, setups.initial)
        self.pays_to_wait = np.count_nonzero(costs.early[0] > costs.rate[0]) > 0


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
