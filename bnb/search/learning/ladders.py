"""What each task takes of each resource, as far as the flags of its modes have settled it."""

import numpy as np

from bnb.search.learning.formula import Usage
from bnb.search.learning.trail import Trail, bound_before
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE, order_of
from instances.compiled.network import Adjacency
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints


class Ladders(Struct):
    """A *user* is one task of one resource. Those of a resource go by decreasing `greatest`."""

    first_user: Ints
    """This and the next go by resource."""
    capacity: Ints
    task: Ints
    """This and the next three go by user."""
    least: Ints
    greatest: Ints
    first_rung: Ints
    flag: Ints
    """This and the next go by rung."""
    amount: Ints

    def __init__(self, usages: list[Usage]) -> None:
        columns, count = [(ints(0),) * 6], 0
        for (tasks, least, _), (task, flag, amount) in ((each.least, each.rungs.T) for each in usages):
            greatest, user = least.copy(), tasks.searchsorted(task)
            np.maximum.at(greatest, user, amount)
            order = order_of(-greatest)
            columns.append(
                (tasks[order], least[order], greatest[order], count + order.argsort()[user], flag, amount)
            )
            count += len(tasks)
        self.task, self.least, self.greatest, user, flag, amount = map(
            np.concatenate, zip(*columns, strict=True)
        )
        rungs = Adjacency(count, user, np.arange(len(user)))
        self.first_rung, self.flag, self.amount = rungs.first, flag[rungs.entries], amount[rungs.entries]
        self.first_user = np.cumsum([len(each[0]) for each in columns])
        self.capacity = np.array([each.least.capacity for each in usages], np.int64)


@jit
def users_of(ladders: Ladders, resource: int) -> range:
    return range(ladders.first_user[resource], ladders.first_user[resource + 1])


@jit
def rungs_of(ladders: Ladders, user: int) -> range:
    return range(ladders.first_rung[user], ladders.first_rung[user + 1])


@jit
def amount_now(ladders: Ladders, trail: Trail, user: int) -> int:
    amount = ladders.least[user]
    for rung in rungs_of(ladders, user):
        amount = ladders.amount[rung] if trail.bound[ladders.flag[rung]] else amount
    return amount


@jit
def rung_before(ladders: Ladders, trail: Trail, user: int, position: int) -> int:
    """The highest that held before this entry of the trail, or NONE."""
    highest = NONE
    for rung in rungs_of(ladders, user):
        highest = rung if bound_before(trail, ladders.flag[rung], position) else highest
    return highest


@jit
def amount_at(ladders: Ladders, user: int, rung: int) -> int:
    return ladders.least[user] if rung == NONE else ladders.amount[rung]


@jit
def open_rung_above(ladders: Ladders, trail: Trail, user: int, amount: int) -> int:
    """The lowest that asks for more than this, unless it is ruled out already; else NONE."""
    for rung in rungs_of(ladders, user):
        if ladders.amount[rung] > amount:
            return NONE if trail.bound[ladders.flag[rung] ^ 1] else rung
    return NONE
