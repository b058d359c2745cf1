"""Bounds from the choice of machines alone: each machine must get through the load that it is given.

Give each machine a weight, and let each task take the option of least weighted duration. The weighted mean
of the loads is then a bound, whatever the weights; the best ones give that of the linear program. A search
over the options closes the gap to whole tasks. It has little to try, as any other option costs a *regret*.
"""

import math

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.jobs import INFINITY, NONE
from instances.compiled.ledger import Ledger, may_continue, prove
from instances.compiled.shop import Choices, Shop, options_of
from instances.compiled.structs import Struct
from instances.compiled.vector import Floats, Grid, Ints, ints, reserve

ROUNDS, MOST_WORK = 300, 3_000_000
"""The weights are revised so many times, or fewer if rounds × options would pass the second number."""
FIRST_STEP, LAST_STEP = 0.5, 0.002
FINEST_WEIGHT = 2**20
MEMORY_WORDS = 2**20


class Weights(Struct):
    choices: Choices
    idle: Ints
    """For each machine, the least head and the least tail of the tasks that may use it."""
    weight: Floats
    best: Floats
    load: Floats

    def __init__(self, shop: Shop) -> None:
        self.choices = choices = shop.choices
        least = np.tile(shop.head.max(axis=1, keepdims=True), choices.machines)
        for side in range(2):
            np.minimum.at(least[side], choices.machine, shop.head[side, choices.task])
        self.idle = least.sum(axis=0) * (np.bincount(choices.machine) > 0)
        self.weight, self.best, self.load = np.ones((3, choices.machines))


@jit
def revise(weights: Weights, rounds: int) -> None:
    """Multiplicative weights: a machine with more than the mean load gets dearer, by ever smaller steps."""
    choices, weight, load, best = weights.choices, weights.weight, weights.load, 0.0
    for turn in range(rounds):
        for machine, idle in enumerate(weights.idle):
            load[machine] = idle
        for task in range(len(choices.first) - 1):
            least, chosen = math.inf, NONE
            for option in options_of(choices, task):
                cost = weight[choices.machine[option]] * choices.duration[option]
                least, chosen = (cost, option) if cost < least else (least, chosen)
            load[choices.machine[chosen]] += choices.duration[chosen]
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
    """The tasks stand by decreasing regret, and the options of each by increasing regret."""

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
    option: Ints
    """At each depth, the next to try."""
    load: Ints
    slack: int
    """The regret that may still be spent."""
    seen: Grid
    """By a hash: the loads of a state that was entered, and then its depth and target."""

    def __init__(self, shop: Shop, ceiling: int) -> None:
        """It tries only targets under `ceiling`, which no machine's load may pass."""
        weights, choices = Weights(shop), shop.choices
        revise(weights, max(1, min(ROUNDS, MOST_WORK // len(choices.task))))
        unit = min(FINEST_WEIGHT, INFINITY // (3 * ceiling * choices.machines))
        weight = np.rint(weights.best / weights.best.max() * unit).astype(np.int64)
        cost = weight[choices.machine] * choices.duration
        least = np.minimum.reduceat(cost, choices.first[:-1])
        regret, count = cost - least[choices.task], np.diff(choices.first)
        by_regret = np.lexsort((regret, choices.task))
        second = np.where(count > 1, regret[by_regret[choices.first[:-1] + (count > 1)]], INFINITY)
        tasks = np.lexsort((-least, -second))
        options = np.lexsort((regret, tasks.argsort()[choices.task]))
        self.machine = choices.machine[options]
        self.duration = choices.duration[options]
        self.regret = regret[options]
        self.first, self.idle = np.append(0, count[tasks].cumsum()), weights.idle
        self.carried, self.total_weight = int(least.sum() + weight @ self.idle), int(weight.sum())
        self.ledger, self.fitted, self.depth = Ledger(len(choices.schedule_of(shop.duration))), ceiling, NONE
        self.option, self.load = ints(len(self.first)), ints(choices.machines)
        self.seen = reserve(MEMORY_WORDS // (choices.machines + 2) + 1, choices.machines + 2)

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
    search.target, search.depth, search.option[0] = lower + search.stride, 0, 0
    search.slack = search.target * search.total_weight - search.carried
    search.load[:] = search.idle


@jit
def take_step(search: Assignment) -> None:
    """Try the next option of the task in hand, or else go back to the task before."""
    option = search.option[search.depth]
    if option < search.first[search.depth + 1] and search.regret[option] <= search.slack:
        search.option[search.depth] += 1
        shift(search, option, 1)
        if search.load[search.machine[option]] <= search.target and is_new(search):
            search.depth += 1
            search.option[search.depth] = search.first[search.depth]
        else:
            shift(search, option, -1)
    else:
        search.depth -= 1
        if search.depth != NONE:
            shift(search, search.option[search.depth] - 1, -1)


@jit
def shift(search: Assignment, option: int, sign: int) -> None:
    search.load[search.machine[option]] += sign * search.duration[option]
    search.slack -= sign * search.regret[option]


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
