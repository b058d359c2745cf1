"""Tasks on machines, as heuristics and searches see them: their modes, their set-ups and their jobs.

Where there is a choice, a schedule is a vector twice as long: the starts, and then each task's mode.
"""

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.network import Network
from instances.compiled.plant import NO_PLANT, Plant
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints


class ModeTable(Struct):
    """A *mode* is a way to do a task. Those of each task go by increasing duration."""

    first: Ints
    task: Ints
    machine: Ints
    """In a plant, it may be NONE, and two modes of a task may share one."""
    duration: Ints
    row: Ints
    """Each mode's place in the arrays that the table was made from."""
    machines: int
    has_choice: bool

    def __init__(self, size: int, task: Ints, machine: Ints, duration: Ints) -> None:
        self.row = order = np.lexsort((duration, task)) if len(task) > size else task
        self.task, self.machine, self.duration = task[order], machine[order], duration[order]
        self.first = self.task.searchsorted(np.arange(size + 1))
        self.machines, self.has_choice = int(machine.max(initial=NONE)) + 1, len(task) > size

    def spare(self) -> Ints | None:
        """By how much each task's slowest mode is longer than its fastest; None with no choice."""
        return self.duration[self.first[1:] - 1] - self.duration[self.first[:-1]] if self.has_choice else None

    def schedule_of(self, start: Ints) -> Ints:
        """These starts, with each task on its fastest machine."""
        return np.append(start, self.first[:-1]) if self.has_choice else start.copy()


@jit
def modes_of(modes: ModeTable, task: int) -> range:
    return range(modes.first[task], modes.first[task + 1])


@jit
def mode_in(modes: ModeTable, schedule: Ints, task: int) -> int:
    return schedule[len(modes.first) - 1 + task] if modes.has_choice else task


class SetupTable(Struct):
    """Set-ups, in square tables by family that stand one under the other. Family 0 needs none."""

    family: Ints
    table: Ints
    """For each machine, the row at which its table begins."""
    time: Grid
    initial: Ints
    """For each machine, the family that it is set up for at time 0."""
    exist: bool

    def __init__(self, family: Ints, table: Ints, time: Grid, initial: Ints) -> None:
        self.family, self.table, self.time, self.exist = family, table, time, len(time) > 1
        self.initial = initial

    @staticmethod
    def none(size: int, machines: int) -> "SetupTable":
        return SetupTable(ints(size), ints(machines), ints(1, 1), ints(machines))


@jit
def setup_time(setups: SetupTable, machine: int, first: int, second: int) -> int:
    """Between two neighbours on a machine."""
    if not setups.exist:
        return 0
    return setups.time[setups.table[machine] + setups.family[first], setups.family[second]]


@jit
def first_setup_time(setups: SetupTable, machine: int, task: int) -> int:
    """Before the first task on a machine."""
    if not setups.exist:
        return 0
    return setups.time[setups.table[machine] + setups.initial[machine], setups.family[task]]


class Shop(Struct):
    """Each grid has one row for forward time and one for the mirror. A project is a shop with no machines."""

    duration: Ints
    """The least."""
    head: Grid
    deadline: Ints
    """INFINITY where there is none."""
    modes: ModeTable
    setups: SetupTable
    in_job: Grid
    """The operation before each in its job, or NONE. An open shop has none. With links between jobs, this and
    `wait` mean nothing."""
    wait: Ints
    """The least time between the operation before and this one."""
    open_job: Ints
    """In an open shop, each operation's job; else NONE."""
    is_open: bool
    order: Ints
    """Each operation comes after those before it in its job."""
    plant: Plant

    def __init__(
        self,
        network: Network,
        modes: ModeTable,
        setups: SetupTable,
        times: tuple[Ints, Ints],
        open_job: Ints,
        plant: Plant = NO_PLANT,
    ) -> None:
        """`times` are the deadlines and the waits."""
        self.duration = network.duration
        self.order = network.order
        self.modes = modes
        self.setups, self.plant = setups, plant
        self.head, self.in_job = np.stack((network.head, network.tail)), np.full((2, len(network)), NONE)
        (self.deadline, self.wait), self.open_job, self.is_open = times, open_job, open_job[0] != NONE
        before, after = network.after.pairs()
        self.in_job[0, after], self.in_job[1, before] = before, after
