"""The schedule that the heads and the flags stand for, once the search has nothing left to decide."""

from bnb.search.learning.formula import Formula
from heuristics.serial import Profile, list_schedule
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE, sort_by
from instances.compiled.network import Network
from instances.compiled.shop import ModeTable, modes_of
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints


class Schedules(Struct):
    network: Network
    end: Ints
    modes: ModeTable
    takes: Ints
    pooled: Ints
    closes_gaps: bool
    goal: int
    """This and the fields above are the formula's."""
    goal_tail: int
    schedule: Ints
    free: Ints
    order: Ints
    profile: Profile

    def __init__(self, formula: Formula) -> None:
        self.network, self.end, self.modes = formula.network, formula.timeline.end, formula.modes
        self.takes, self.pooled, self.closes_gaps = formula.takes, formula.pooled.copy(), formula.closes_gaps
        self.goal, self.goal_tail = formula.goal, formula.timeline.tail[formula.goal]
        self.schedule, self.free = self.modes.schedule_of(self.network.head), ints(self.modes.machines)
        self.order, self.profile = ints(len(self.network)), Profile(self.network)


@jit
def read_schedule(state: Schedules, bound: Ints) -> int:
    """Fill `schedule` from the variables' bounds, and return its value."""
    network, schedule, size, value = state.network, state.schedule, len(state.end), 0
    for task, end in enumerate(state.end):
        schedule[task] = bound[2 * task]
        value = max(value, bound[2 * end] + network.duration[task] + network.tail[task])
    for mode, flag in enumerate(state.takes):
        if state.modes.has_choice and bound[flag]:
            schedule[size + state.modes.task[mode]] = mode
    share_out_pools(state, bound)
    if state.closes_gaps:
        state.order[:] = network.order
        sort_by(state.order, schedule)
        value = list_schedule(network, state.order, schedule, state.profile)
    return value if state.goal == NONE else bound[2 * state.goal] + state.goal_tail


@jit
def share_out_pools(state: Schedules, bound: Ints) -> None:
    """In order of time, each task finds a free machine, since never more run at once than its pool has."""
    modes, schedule = state.modes, state.schedule
    sort_by(state.pooled, schedule)
    state.free[:] = 0
    for task in state.pooled:
        for mode in modes_of(modes, task):
            if modes.duration[mode] and state.free[modes.machine[mode]] <= schedule[task]:
                state.free[modes.machine[mode]] = bound[2 * state.end[task]] + modes.duration[mode]
                schedule[len(state.end) + task] = mode
                break
