"""Bounds from the choice of machines alone: each machine must get through the load that it is given.

Give each machine a weight, and let each task take the mode of least weighted duration. The weighted mean
of the loads is then a bound, whatever the weights; the best ones give that of the linear program. A search
over the modes closes the gap to whole tasks. It has little to try, as any other mode costs a *regret*.
"""

import math

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.ledger import Ledger, may_continue, prove
from instances.compiled.shop import ModeTable, Shop, modes_of
from instances.compiled.structs import Struct
from instances.compiled.vector import Floats, Grid, Ints, ints, reserve

ROUNDS, MOST_WORK = 300, 3_000_000
"""The weights are revised so many times, or fewer if rounds × modes would pass the second number."""
FIRST_STEP, LAST_STEP = 0.5, 0.002
FINEST_WEIGHT = 2**20
MEMORY_WORDS = 2**20


class Weights(Struct):
    modes: ModeTable
    idle: Ints
    """For each machine, the least head and the least tail of the tasks that may use it."""
    weight: Floats
    best: Floats
    load: Floats

    def __init__(self, shop: Shop) -> None:
        self.modes = modes = shop.modes
        least = np.tile(shop.head.max(axis=1, keepdims=True), modes.machines)
        for side in range(2):
            np.minimum.at(least[side], modes.machine, shop.head[side, modes.task])
        self.idle = least.sum(axis=0) * (np.bincount(modes.machine) > 0)
        self.weight, self.best, self.load = np.ones((3, modes.machines))


@jit
def revise(weights: Weights, rounds: int) -> None:
    """Multiplicative weights: a machine with more than the mean load gets dearer, by ever smaller steps."""
    modes, weight, load, best = weights.modes, weights.weight, weights.load, 0.0
    for turn in range(rounds):
        for machine, idle in enumerate(weights.idle):
            load[machine] = idle
        for task in range(len(modes.first) - 1):
            least, chosen = math.inf, NONE
            for mode in modes_of(modes, task):
                cost = weight[modes.machine[mode]] * modes.duration[mode]
                least, chosen = (cost, mode) if cost < least else (least, chosen)
            load[modes.machine[chosen]] += modes.duration[chosen]
        carried = total = 0.0
        for machine, each in enumerate(weight):
            carried, total = carried + each * load[machine], total + each
        mean, step = carried / total, FIRST_STEP * (LAST_STEP / FIRST_STEP) ** (turn / rounds)
        if mean > best:
            best = mean
            weights.best[:] = weight
        for machine in range(len(weight)):
            weight[machine] *= (1 + step * min(1.0, load[machine] / max(1.0, mean) - 1)) / total


class Assignment(Struct):
    """The tasks stand by decreasing regret, and the modes of each by increasing regret."""

    ledger: Ledger
    first: Ints
    machine: Ints
    duration: Ints
    regret: Ints
    idle: Ints
    carried: int
    """The weighted loads, with no regret."""
    total_weight: int
    target: int
    stride: int
    """How far above the bound the next target lies. It doubles with each that is refuted."""
    fitted: int
    """The least target within which the loads are known to fit."""
    depth: int
    mode: Ints
    """At each depth, the next to try."""
    load: Ints
    slack: int
    """The regret that may still be spent."""
    seen: Grid
    """By a hash: the loads of a state that was entered, and then its depth and target."""

    def __init__(self, shop: Shop, ceiling: int) -> None:
        """It tries only targets under `ceiling`, which no machine's load may pass."""
        weights, modes = Weights(shop), shop.modes
        revise(weights, max(1, min(ROUNDS, MOST_WORK // len(modes.task))))
        unit = min(FINEST_WEIGHT, INFINITY // (3 * ceiling * modes.machines))
        weight = np.rint(weights.best / weights.best.max() * unit).astype(np.int64)
        cost = weight[modes.machine] * modes.duration
        least = np.minimum.reduceat(cost, modes.first[:-1])
        regret, count = cost - least[modes.task], np.diff(modes.first)
        by_regret = np.lexsort((regret, modes.task))
        second = np.where(count > 1, regret[by_regret[modes.first[:-1] + (count > 1)]], INFINITY)
        tasks = np.lexsort((-least, -second))
        rows = np.lexsort((regret, tasks.argsort()[modes.task]))
        self.machine = modes.machine[rows]
        self.duration = modes.duration[rows]
        self.regret = regret[rows]
        self.first, self.idle = np.append(0, count[tasks].cumsum()), weights.idle
        self.carried, self.total_weight = int(least.sum() + weight @ self.idle), int(weight.sum())
        self.ledger, self.fitted, self.depth = Ledger(len(modes.schedule_of(shop.duration))), ceiling, NONE
        self.mode, self.load = ints(len(self.first)), ints(modes.machines)
        self.seen = reserve(MEMORY_WORDS // (modes.machines + 2) + 1, modes.machines + 2)

    def weighted_bound(self) -> int:
        return -(-self.carried // max(1, self.total_weight))


@jit
def search_assignments(search: Assignment) -> None:
    ledger = search.ledger
    while may_continue(ledger):
        if search.depth == NONE or not ledger.lower <= search.target < ledger.upper:
            take_aim(search)
        elif search.depth == len(search.first) - 1:
            search.fitted, search.depth = search.target, NONE
        else:
            take_step(search)
            if search.depth == NONE:
                prove(ledger, search.target + 1)
                search.stride = 2 * search.stride + 1
        ledger.work += 20 + 3 * len(search.load)


@jit
def take_aim(search: Assignment) -> None:
    lower, upper = search.ledger.lower, min(search.ledger.upper, search.fitted)
    search.ledger.is_spent, search.stride = lower >= upper, min(search.stride, max(0, upper - lower) // 2)
    search.target, search.depth, search.mode[0] = lower + search.stride, 0, 0
    search.slack = search.target * search.total_weight - search.carried
    search.load[:] = search.idle


@jit
def take_step(search: Assignment) -> None:
    """Try the next mode of the task in hand, or else go back to the task before."""
    mode = search.mode[search.depth]
    if mode < search.first[search.depth + 1] and search.regret[mode] <= search.slack:
        search.mode[search.depth] += 1
        shift(search, mode, 1)
        if search.load[search.machine[mode]] <= search.target and is_new(search):
            search.depth += 1
            search.mode[search.depth] = search.first[search.depth]
        else:
            shift(search, mode, -1)
    else:
        search.depth -= 1
        if search.depth != NONE:
            shift(search, search.mode[search.depth] - 1, -1)


@jit
def shift(search: Assignment, mode: int, sign: int) -> None:
    search.load[search.machine[mode]] += sign * search.duration[mode]
    search.slack -= sign * search.regret[mode]


@jit
def is_new(search: Assignment) -> bool:
    """A state that was entered before has failed. No target is tried twice."""
    key, machines = search.depth, len(search.load)
    for load in search.load:
        key = (key * 1_000_003 + (load & 0xFFFFFFFF)) & 0xFFFFFFFFFF
    row = search.seen[key % len(search.seen)]
    differs = row[machines] != search.depth + 1 or row[machines + 1] != search.target
    for machine, load in enumerate(search.load):
        differs |= row[machine] != load
    row[:machines], row[machines], row[machines + 1] = search.load, search.depth + 1, search.target
    return differs
