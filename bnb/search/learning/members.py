"""The tasks of each machine of a formula, end to end, for the rules and decisions about machines."""

import numpy as np

from bnb.search.learning.formula import Formula
from bnb.search.learning.trail import Trail
from bounds.tours import tours_of
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE, sort_by
from instances.compiled.network import Adjacency, linked
from instances.compiled.shop import SetupTable, first_setup_time, setup_time
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints


class Members(Struct):
    task: Ints
    duration: Ints
    presence: Ints
    variable: Grid
    """The head of each member's start, and the tail of its end, on its machine's clock."""
    end: Ints
    """By task: the point with which it ends in elapsed time."""
    orders: Adjacency
    """For machine k, its members by head (2k) and by tail (2k + 1), as they stood when last seen."""
    key: Ints
    present: Ints
    number: Ints
    """This and the next two are the fields of each `Machine`."""
    minds_neighbours: Ints
    stretch: Ints
    setups: SetupTable
    setup_points: Ints
    point_duration: Ints
    family_bit: Ints
    tours: Adjacency
    """For each machine, and each set of families as bits, the least time that their set-ups take."""

    def __init__(self, formula: Formula) -> None:
        machines, self.setups = formula.machines, formula.setups
        self.point_duration, self.setup_points = formula.timeline.duration, formula.setup_points
        self.task, self.duration, self.presence = (
            np.concatenate([ints(0), *(each[field] for each in machines)]) for field in range(3)
        )
        start, end = np.concatenate([ints(2, 0), *map(formula.points_of, machines)], axis=1)
        self.variable, self.end = np.stack((2 * start, 2 * end + 1)), formula.timeline.end
        machine = np.repeat(
            np.arange(len(machines)), np.array([len(each.tasks) for each in machines], np.int64)
        )
        members = np.tile(np.arange(len(machine)), 2)
        self.orders = Adjacency(2 * len(machines), np.append(2 * machine, 2 * machine + 1), members)
        self.key, self.present = ints(2, len(machine))
        fields = np.array([each[3:6] for each in machines], np.int64).reshape(-1, 3)
        self.number, self.minds_neighbours, self.stretch = fields.T.copy()
        tours = [tours_of(self.setups, each.number, each.tasks) for each in machines if self.setups.exist]
        self.family_bit = np.concatenate([each[0] for each in tours]) if tours else ints(len(machine))
        self.tours = Adjacency.of_lists([each[1] for each in tours] or [ints(1)] * len(machines))


@jit
def in_order(members: Members, trail: Trail, machine: int, side: int) -> Ints:
    """All members of a machine, by increasing head or tail."""
    order = linked(members.orders, 2 * machine + side)
    for member in order:
        members.key[member] = trail.bound[members.variable[side, member]]
    sort_by(order, members.key)
    trail.work += 4 * len(order)
    return order


@jit
def present_by_head(members: Members, trail: Trail, machine: int) -> Ints:
    count = 0
    for member in in_order(members, trail, machine, 0):
        members.present[count] = member
        count += trail.bound[members.presence[member]]
    return members.present[:count]


@jit
def setup_between(members: Members, machine: int, first: int, second: int) -> int:
    """From one member, or with NONE from how the machine is set up at time 0, to another."""
    number, task = members.number[machine], members.task[second]
    if number == NONE:
        return 0
    if first == NONE:
        return first_setup_time(members.setups, number, task)
    return setup_time(members.setups, number, members.task[first], task)


@jit
def overlap(members: Members, trail: Trail, machine: int, first: int, second: int) -> int:
    """By how much one member's head is too early to follow another's, or NONE, with the set-up between
    them."""
    ready = setup_between(members, machine, first, second)
    if first != NONE:
        end = members.variable[1, first] >> 1
        ready += trail.bound[2 * end] + members.point_duration[end]
    return ready - trail.bound[members.variable[0, second]]


@jit
def cannot_follow(members: Members, trail: Trail, machine: int, first: int, second: int) -> bool:
    """Whether the heads leave two neighbours too little time, or count too little for their set-up."""
    if overlap(members, trail, machine, first, second) > 0:
        return True
    if not len(members.setup_points):
        return False
    counted = trail.bound[2 * members.setup_points[members.task[second]]]
    return counted < setup_between(members, machine, first, second)
