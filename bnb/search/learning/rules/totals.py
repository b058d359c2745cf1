"""The total that the tasks take of a budget may not pass it. O(rungs) a budget.

What the least amounts leave is the most that any one task can take more, and that rules out its dearer modes.
Time is a budget too: a pool can do only so much work while the windows of its tasks are open.
"""

import numpy as np

from bnb.search.learning.formula import Formula
from bnb.search.learning.ladders import (
    Ladders,
    amount_at,
    amount_now,
    open_rung_above,
    rung_before,
    rungs_of,
    users_of,
)
from bnb.search.learning.trail import BY_BUDGET, DETAIL, SOURCE, Literals, Trail, add, raise_bound
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE, sort_by
from instances.compiled.network import Adjacency, linked
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints


class Budgets(Struct):
    ladders: Ladders
    tasks: Adjacency
    """This and the next four go by budget. Only one that is a pool's work has tasks."""
    demands: Adjacency
    events: Adjacency
    """Where the window of each such task opens (2k) and closes (2k + 1), in order as last seen."""
    allowance: Ints
    limit: Ints
    moment: Ints
    end: Ints
    horizon: int
    false: int
    amount: Ints
    """This and the next two go by user."""
    at_root: Ints
    rise: Ints
    risen: Ints
    """The users of a reason."""

    def __init__(self, formula: Formula, horizon: int) -> None:
        self.ladders, self.horizon, self.false = Ladders(formula.budgets), horizon, formula.true ^ 1
        self.tasks = Adjacency.of_lists([each.least.tasks[: len(each.demand)] for each in formula.budgets])
        self.demands = Adjacency.of_lists([each.demand for each in formula.budgets])
        self.events = Adjacency.of_lists([np.arange(2 * len(each.demand)) for each in formula.budgets])
        self.moment, self.end = ints(len(self.events.entries)), formula.timeline.end
        self.allowance = np.array([each.allowance for each in formula.budgets], np.int64)
        self.limit = self.ladders.capacity.copy()
        self.amount, self.at_root, self.rise, self.risen = ints(4, len(self.ladders.task))


@jit
def keep_budget(rule: Budgets, trail: Trail, budget: int) -> bool:
    ladders, total = rule.ladders, 0
    for user in users_of(ladders, budget):
        rule.amount[user] = amount_now(ladders, trail, user)
        total += rule.amount[user]
    trail.work += 10 + 8 * len(users_of(ladders, budget))
    if trail.level == 0:
        note_root(rule, trail, budget)
    spare = rule.limit[budget] - total
    if spare < 0:
        return raise_bound(trail, rule.false, 1, BY_BUDGET, budget, NONE)
    for user in users_of(ladders, budget):
        if ladders.greatest[user] <= spare:
            break
        rung = open_rung_above(ladders, trail, user, rule.amount[user] + spare)
        if rung != NONE and not raise_bound(trail, ladders.flag[rung] ^ 1, 1, BY_BUDGET, budget, rung):
            return False
    return True


@jit
def note_root(rule: Budgets, trail: Trail, budget: int) -> None:
    """What holds there needs no reason."""
    for user in users_of(rule.ladders, budget):
        rule.at_root[user] = rule.amount[user]
    if len(linked(rule.tasks, budget)):
        rule.limit[budget] = rule.allowance[budget] + most_work(rule, trail, budget)


@jit
def most_work(rule: Budgets, trail: Trail, budget: int) -> int:
    """At each time, the pool does no more than its capacity, nor than the tasks whose windows are open."""
    events, demands, moment = linked(rule.events, budget), linked(rule.demands, budget), rule.moment
    for position, task in enumerate(linked(rule.tasks, budget)):
        moment[2 * position] = trail.bound[2 * task]
        moment[2 * position + 1] = rule.horizon - trail.bound[2 * rule.end[task] + 1]
    sort_by(events, moment)
    work = load = time = 0
    for event in events:
        work += min(load, rule.ladders.capacity[budget]) * (moment[event] - time)
        time = moment[event]
        load += -demands[event >> 1] if event & 1 else demands[event >> 1]
    trail.work += 10 * len(events)
    return work


@jit
def explain_budget(rule: Budgets, trail: Trail, position: int, reason: Literals) -> None:
    """The other tasks take too much. Those that have risen least since the root are excused first."""
    ladders, budget, own = rule.ladders, trail.entries[position, SOURCE], trail.entries[position, DETAIL]
    spare, count = -1 - rule.limit[budget], 0
    for user in users_of(ladders, budget):
        is_own = ladders.first_rung[user] <= own < ladders.first_rung[user + 1]
        amount = amount_at(ladders, user, own if is_own else rung_before(ladders, trail, user, position))
        rule.rise[user], rule.risen[count] = amount - rule.at_root[user], user
        spare, count = spare + amount, count + (not is_own and rule.rise[user] > 0)
    sort_by(rule.risen[:count], rule.rise)
    for user in rule.risen[:count]:
        given = rule.rise[user]
        for rung in rungs_of(ladders, user) if given > spare else range(0):
            given = rule.at_root[user] + rule.rise[user] - ladders.amount[rung]
            if given <= spare:
                add(reason, ladders.flag[rung], 1)
                break
        spare -= given
    trail.work += 15 * len(users_of(ladders, budget))
