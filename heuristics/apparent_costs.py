"""A rule of priority for any sums: the apparent tardiness cost of Vepsalainen and Morton (1987), with the
set-ups of Lee, Bhaskaran and Pinedo (1997) and the resource prices of Morton and Pentico (1993).

A task works for a *chain* of tasks that follow it: in a shop its job, and in a project that chain which costs
most for its work. Its priority is the logarithm of that ratio, less a discount for the chain's slack.
"""

import math

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY
from instances.compiled.network import Network, linked
from instances.compiled.shop import ModeTable, Shop
from instances.compiled.structs import Struct
from instances.compiled.tariff import Tariff
from instances.compiled.vector import FloatGrid, Floats, Ints

BREVITY, CLOSING, PACE, BLUR, HASTE, SCARCITY, IDLING, SETTING_UP, SLOWNESS, FEEDING, CAUTION = range(11)
"""The rule's numbers. The ratio divides by a task's own work to the power BREVITY, and by its chain's to the
power CLOSING. Work counts by the load of its resource, to the power SCARCITY. A chain is expected to wait
PACE times its length. A priority falls by 1 for each BLUR times as much slack as that length, and by HASTE
for each mean duration by which the chain is due later, slack or none. IDLING, SETTING_UP and SLOWNESS weigh
the time that a machine would lose in these ways. FEEDING favours a task whose successor's machine is running
out of work. A chain comes first once it is within CAUTION times its length of a deadline."""
FIRST_RULES = (
    (0.6, 0.6, 1.0, 2.0, 1e-4, 2.0, 30.0, 8.0, 6.0, 1.5, 1.0),
    (1.0, 0.1, 1.0, 1.0, 1e-4, 2.0, 300.0, 4.0, 3.0, 0.5, 3.0),
    (0.3, 0.7, 1.0, 2.0, 1e-4, 4.0, 8.0, 8.0, 6.0, 1.0, 1.0),
    (0.3, 0.3, 0.3, 2.0, 0.1, 2.0, 30.0, 8.0, 6.0, 1.5, 1.0),
    (0.3, 0.3, 0.3, 2.0, 2.0, 2.0, 30.0, 16.0, 12.0, 1.5, 0.1),
)
"""A blend; nearly the classic rule; nearly the least work left for the weight; and two that go by due
dates."""
PLANT_RULE = (0.17, 0.65, 0.9, 2.3, 1e-4, 2.2, 4.5, 2.6, 2.2, 0.7, 1.0)
"""In a plant it comes before those. Its machines are often held up anyway, so their losses weigh less."""
RATE, TARDY, LATE, WORK, LENGTH = range(5)
TINY = 1e-30
"""Stands in for a price of 0, which has no logarithm."""
LEAST_PART = 0.01
"""No task counts as less than this part of a mean duration, or of the pools."""


class ApparentCosts(Struct):
    network: Network
    shop: Shop
    typical: float
    first_rules: FloatGrid
    rule: Floats
    in_play: Ints
    """Those of its numbers that matter here."""
    price: FloatGrid
    """By task, its own RATE, TARDY and LATE."""
    due: Floats
    last_due: float
    load: Floats
    """For each task, that of its resources, where the busiest has 1."""
    size: Floats
    """Its duration, times its part of the pools."""
    chain: FloatGrid
    """By task, the prices, the WORK and the LENGTH of its chain."""
    urgent: Floats
    """This and the next two are priorities: with no slack, with much, and once the chain is surely late."""
    relaxed: Floats
    lost: Floats
    latest: Floats
    """This and the next two are starts: from which the chain is expected to be late, is surely so, and is
    near a deadline."""
    last_chance: Floats
    alarm: Floats
    discount: Floats
    """For each unit of slack."""

    def __init__(self, network: Network, shop: Shop, tariff: Tariff) -> None:
        """The tasks of a charge share its prices."""
        costs, modes, size = tariff.costs, shop.modes, len(network)
        self.network, self.shop = network, shop
        self.first_rules = np.array((PLANT_RULE, *FIRST_RULES) if shop.plant.exists else FIRST_RULES)
        self.typical, self.rule = tariff.typical, self.first_rules[0].copy()
        charge, task = costs.tasks.pairs()
        prices = np.c_[costs.rate[0], costs.tardy[0], costs.late[0] / tariff.typical]
        due = tariff.dates() if shop.plant.exists else tariff.due
        self.price, self.chain, self.due = np.zeros((size, 3)), np.zeros((size, 5)), due.astype(float)
        self.last_due = float(due[due < INFINITY].max(initial=0))
        np.add.at(self.price, task, prices[charge] / np.bincount(charge)[charge, None])
        self.load, self.size = loads_and_sizes(network, modes)
        self.urgent, self.relaxed, self.lost, self.discount = np.zeros((4, size))
        self.latest, self.last_chance, self.alarm = np.zeros((3, size))
        matters = np.ones(len(self.rule), bool)
        matters[[PACE, BLUR]] = (due < INFINITY).any()
        matters[[SCARCITY, IDLING, FEEDING]] = modes.machines > 0
        matters[SETTING_UP], matters[SLOWNESS] = shop.setups.exist, modes.has_choice
        matters[[IDLING, SLOWNESS]] |= bool(shop.plant.exists)
        matters[CAUTION] = (shop.deadline < INFINITY).any()
        self.in_play = np.flatnonzero(matters)


def loads_and_sizes(network: Network, modes: ModeTable) -> tuple[Floats, Floats]:
    """A task loads all its machines alike, and counts as on its fastest, or on its busiest pool if that is
    busier."""
    if modes.machines:
        load = np.bincount(1 + modes.machine, modes.duration / np.diff(modes.first)[modes.task])
        load[0], part = 0, network.demand / np.maximum(1, network.capacity)
        on_pools = ((part > 0) * (network.duration @ part)).max(axis=1, initial=0)
        own = np.maximum(load[1 + modes.machine[modes.first[:-1]]], on_pools)
        return own / max(1, load.max(), own.max()), network.duration.astype(float)
    part = network.demand / np.maximum(1, network.capacity)
    busy = network.duration @ part
    return np.ones(len(network)), network.duration * (part @ busy / max(1, busy.sum()) + LEAST_PART)


@jit
def rate_tasks(apparent: ApparentCosts) -> None:
    """Work out all that the priorities under its `rule` depend on, but for the time. O(tasks + arcs)."""
    rule, order = apparent.rule, apparent.network.order
    for position in range(len(order) - 1, -1, -1):
        task = order[position]
        work = TINY + apparent.size[task] * apparent.load[task] ** rule[SCARCITY]
        choose_chain(apparent, task, work)
        time_chain(apparent, task)
        chain = apparent.chain[task]
        latest = min(apparent.latest[task], apparent.last_due - apparent.network.tail[task])
        divisor = rule[BREVITY] * math.log(apparent.size[task] + LEAST_PART * apparent.typical)
        divisor += rule[CLOSING] * math.log(chain[WORK]) + rule[HASTE] * latest / apparent.typical
        apparent.urgent[task] = math.log(TINY + chain[RATE] + chain[TARDY] + chain[LATE]) - divisor
        apparent.lost[task] = math.log(TINY + chain[RATE] + chain[TARDY]) - divisor
        apparent.relaxed[task] = math.log(TINY + chain[RATE]) - divisor
        apparent.discount[task] = 1 / (rule[BLUR] * (apparent.typical + chain[LENGTH]))


@jit
def choose_chain(apparent: ApparentCosts, task: int, work: float) -> None:
    chain, price = apparent.chain[task], apparent.price[task]
    own = price[RATE] + price[TARDY] + price[LATE]
    chain[:], best = 0.0, own / work
    for successor in linked(apparent.network.after, task):
        rest = apparent.chain[successor]
        ratio = (own + rest[RATE] + rest[TARDY] + rest[LATE]) / (work + rest[WORK])
        if ratio >= best:
            chain[:], best = rest, ratio
    for column in (RATE, TARDY, LATE):
        chain[column] += price[column]
    chain[WORK] += work
    chain[LENGTH] += apparent.network.duration[task]


@jit
def time_chain(apparent: ApparentCosts, task: int) -> None:
    """By the most urgent of all tasks that follow."""
    rule, duration, due = apparent.rule, apparent.network.duration[task], apparent.due[task]
    latest, last_chance, alarm = due, due, float(apparent.shop.deadline[task])
    for successor in linked(apparent.network.after, task):
        wait = apparent.shop.wait[successor]
        latest = min(latest, apparent.latest[successor] - wait)
        alarm = min(alarm, apparent.alarm[successor] - wait)
        if due == INFINITY:
            last_chance = min(last_chance, apparent.last_chance[successor] - wait)
    apparent.latest[task] = latest - (1 + rule[PACE]) * duration
    apparent.last_chance[task] = last_chance - duration
    apparent.alarm[task] = alarm - duration - rule[CAUTION] * (duration + apparent.typical)


@jit
def priority(apparent: ApparentCosts, task: int, start: int) -> float:
    value = apparent.urgent[task] - max(0.0, apparent.latest[task] - start) * apparent.discount[task]
    value = apparent.lost[task] if start > apparent.last_chance[task] else max(value, apparent.relaxed[task])
    if start > apparent.alarm[task]:
        return apparent.urgent[task] - math.log(TINY) + (start - apparent.alarm[task]) / apparent.typical
    return value
