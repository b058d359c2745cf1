"""Jobs of one task each, as the exact methods for their sums see them, and the schedules that those seek.

Many schedules may cost the same, and two rules that each keep one of them could lose all between them. So
ties are broken by a second sum, of each job's `urgency` times its end. A schedule is *preferred* if it has
the least cost, and among those the least second sum. A rule cuts off a schedule only if another beats it in
that order, so every preferred schedule passes all rules, however its jobs are dealt to the machines.
"""

import math

import numpy as np

from instances.compiled.costs import Costs, charged, cost_at
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.ledger import Ledger, offer
from instances.compiled.shop import SetupTable
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints

PRECISION = 28
"""Bounds are summed in whole *points*, of which the first schedule's cost has about 2 to this power."""
LARGEST_SUM = 2**60
MOST_SHARINGS = 1_000_000
"""Each pass in the mirror tries them all. They are few enough for five machines and durations up to 100."""


class Stage(Struct):
    """Its jobs are the tasks that take time. Each begins with the least set-up that it can have."""

    costs: Costs
    task: Ints
    origin: int
    """Times count from here."""
    duration: Ints
    lead: Ints
    """The set-up that is part of the duration."""
    setup: Grid
    """What is left of the set-up between two jobs. The last row is for the first job."""
    family: Ints
    release: Ints
    waits_until: Ints
    """A job that starts later than this gains nothing by it, so no idle time comes before it."""
    latest: Ints
    """The last start. A job that may be dropped is on time up to it."""
    drop: Ints
    """If a job costs the same however late it is, it can go last: it is *dropped* at this cost. Else NONE."""
    urgency: Ints
    machines: int
    has_setups: bool
    may_idle: bool
    is_mirrored: bool
    """Whether time runs back from the origin."""
    earliest_end: int
    """No machine finishes sooner."""
    span: int
    """Nor any later."""
    longest: int
    """Of the durations."""
    instant_start: Ints
    """By task. Those that take no time have their best starts here, and cost `fixed` together."""
    fixed: int
    dearest: int
    """Costs from here up are of no use."""
    up: int
    down: int
    """This and `up`: the bits by which a cost is shifted to give points."""

    def __init__(
        self, costs: Costs, times: tuple[Ints, Ints, Ints], machines: int, setups: SetupTable, upper: int
    ) -> None:
        """`times` are the releases, the durations and the deadlines."""
        release, duration, deadline = times
        self.costs, self.task = costs, np.flatnonzero(duration)
        task, size = self.task, len(self.task)
        self.machines, self.has_setups, self.family = min(machines, size), setups.exist, setups.family[task]
        self.setup, self.lead = split_setups(setups, self.family)
        self.origin = 0 if setups.exist else int(release[task].min())
        best_end = np.where(costs.early[0] > costs.rate[0], costs.due, 0)
        self.instant_start = np.maximum(release, np.minimum(best_end, deadline) - duration)
        instants = np.flatnonzero(duration == 0).tolist()
        self.fixed = sum(cost_at(costs, 0, each, int(self.instant_start[each])) for each in instants)

        self.duration = duration[task] + self.lead
        self.release = np.maximum(0, release[task] - self.lead - self.origin)
        self.waits_until = np.maximum(0, self.instant_start[task] - self.lead - self.origin)
        self.may_idle = setups.exist or bool(self.waits_until.any())
        is_flat = costs.rate[0] + costs.tardy[0] + costs.early[0] == 0
        may_drop = (is_flat & (deadline == INFINITY))[task] & (not setups.exist)
        self.drop = np.where(may_drop, costs.late[0, task], NONE)
        last_end = np.where(may_drop, np.where(self.drop, costs.due[task], NONE), deadline[task])
        work = int(self.duration.sum()) + int(self.setup.max(axis=0).sum())
        all_busy_until = int(self.waits_until.max()) + (work - self.duration) // self.machines
        self.latest = np.minimum(last_end - self.origin - self.duration, all_busy_until)
        self.latest[self.latest < self.release] = NONE
        self.span, self.longest = int((self.latest + self.duration).max()), int(self.duration.max())
        if self.machines == 1 or not self.may_idle:
            surely = int(self.duration[~may_drop].sum()) - (self.machines - 1) * self.longest
            self.earliest_end = max(0, surely // self.machines)

        self.urgency = urgencies(self.duration, costs.due[task], work + int(self.waits_until.max()))
        self.dearest, spare_bits = upper, PRECISION - upper.bit_length()
        self.up, self.down = max(0, spare_bits), max(0, -spare_bits)

    def __len__(self) -> int:
        return len(self.task)

    def has_mirror(self) -> bool:
        """Whether the work fills the machines exactly, and not too many ways share it among them."""
        if self.may_idle or self.drop.max() != NONE or self.duration.sum() > self.machines * self.span:
            return False
        return math.comb(self.longest + self.machines - 1, self.machines - 1) <= MOST_SHARINGS * self.machines

    def mirror(self) -> None:
        """Reverse time. The machines then begin at times of their own, and all finish together."""
        last = self.span - self.duration
        self.release[:], self.latest[:] = last - self.latest, last
        self.urgency *= -1
        self.origin, self.earliest_end, self.is_mirrored = self.origin + self.span, self.span, True


def split_setups(setups: SetupTable, family: Ints) -> tuple[Grid, Ints]:
    """The set-ups between the jobs less the least before each job, and those least ones."""
    size = len(family)
    if not setups.exist:
        return ints(size + 1, size), ints(size)
    setup = setups.time[setups.table[0] + np.append(family, setups.initial[0])[:, None], family]
    np.fill_diagonal(setup, setup[size])
    lead = setup.min(axis=0)
    return np.ascontiguousarray(setup - lead), lead


def urgencies(duration: Ints, due: Ints, horizon: int) -> Ints:
    """Any positive numbers are sound. With these, of two neighbours the one that is due first goes first."""
    size = len(due)
    rank = np.lexsort((duration, due)).argsort()
    shrink = 1 + size * int(duration.sum()) * horizon // LARGEST_SUM
    return np.maximum(1, duration // min(shrink, LARGEST_SUM) * (size - rank))


@jit
def starts_in(stage: Stage, shift: int, job: int, tick: int) -> tuple[int, int]:
    """A job's first and last start in a tick that lasts 2 to the power `shift`."""
    return max(tick << shift, stage.release[job]), min((tick + 1 << shift) - 1, stage.latest[job])


@jit
def stated_end(stage: Stage, job: int, start: int) -> int:
    return int(stage.origin + (-start if stage.is_mirrored else start + stage.duration[job]))


@jit
def cost_from(stage: Stage, job: int, start: int) -> int:
    return cost_at(stage.costs, 0, stage.task[job], stated_end(stage, job, start))


@jit
def points(stage: Stage, cost: int) -> int:
    """Rounded down, so the points of a sum are at least the sum of the points."""
    return (min(cost, stage.dearest) << stage.up) >> stage.down


@jit
def most_points(stage: Stage, upper: int) -> int:
    """Of the jobs in a schedule that costs less than `upper`."""
    return points(stage, upper - 1 - stage.fixed)


@jit
def least_value(stage: Stage, bound: int) -> int:
    """Of a schedule whose jobs have at least so many points."""
    bound = max(0, min(bound, points(stage, stage.dearest) + 1))
    return stage.fixed + (-(-bound >> stage.up) << stage.down)


@jit
def swap_is_better(stage: Stage, first: int, start: int, second: int, second_start: int) -> bool:
    """Whether two neighbours on a machine fit into the same time the other way round, and do better so."""
    sooner = max(start, stage.release[second])
    later, end = sooner + stage.duration[second], second_start + stage.duration[second]
    if stage.has_setups or later > min(stage.latest[first], end - stage.duration[first]):
        return False
    gain = cost_from(stage, first, start) + cost_from(stage, second, second_start)
    gain -= cost_from(stage, first, later) + cost_from(stage, second, sooner)
    if gain:
        return gain > 0
    return bool(stage.urgency[second] * (second_start - sooner) > stage.urgency[first] * (later - start))


@jit
def offer_starts(stage: Stage, ledger: Ledger, start: Ints, schedule: Ints) -> None:
    """Offer the schedule with these starts of the jobs, where NONE drops one. `schedule` is scratch."""
    free = 0
    for job, time in enumerate(start):
        free = max(free, time + stage.duration[job] if time != NONE else 0)
    schedule[:] = stage.instant_start
    for job, time in enumerate(start):
        if time == NONE:
            time = max(free, stage.release[job])
            free = time + stage.duration[job]
        schedule[stage.task[job]] = stated_end(stage, job, time)
    value = charged(stage.costs, 0, schedule)
    for job, task in enumerate(stage.task):
        schedule[task] -= stage.duration[job] - stage.lead[job]
    offer(ledger, schedule, value)
