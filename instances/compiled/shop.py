"""A job shop as its heuristics see it. Each grid has one row for forward time and one for the mirror."""

import numpy as np

from instances.compiled.jobs import NONE
from instances.compiled.network import Network
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints


class Shop(Struct):
    duration: Ints
    machine: Ints
    """NONE for an operation of zero duration."""
    machines: int
    head: Grid
    in_job: Grid
    """The operation before each in its job, or NONE."""
    order: Ints
    """Each operation comes after those before it in its job."""

    def __init__(self, network: Network, machine: Ints) -> None:
        self.duration, self.order = network.duration, network.order
        self.machine, self.machines = np.where(network.duration > 0, machine, NONE), int(machine.max()) + 1
        self.head, self.in_job = np.stack((network.head, network.tail)), np.full((2, len(network)), NONE)
        before, after = network.after.pairs()
        self.in_job[0, after], self.in_job[1, before] = before, after
