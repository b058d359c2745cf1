"""A small dense simplex method for covering jobs with columns that are generated on demand.

Each job needs some amount. A column serves a set of jobs, and belongs to a group, which has a limit. The
program minimises the amount of columns used, with a high price on any need that is left unmet.
"""

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.structs import Struct
from instances.compiled.vector import FloatGrid, Floats, Ints, ints

UNIT = 2**30
"""The weight of a dual value of 1."""
SHORTAGE = 50
"""The price of a unit of need left unmet, where a unit of a column costs 1."""
TOLERANCE = 1e-6


class Simplex(Struct):
    """A covering program in the making. Its rows are the jobs, then the groups."""

    jobs: int
    inverse: FloatGrid
    """The inverse of the basis, transposed."""
    amount: Floats
    dual: Floats
    direction: Floats
    weight: Ints
    heaviest: Ints
    """For each group, an upper bound on the weight of its columns. It is current once all are priced."""
    column: Ints
    """The jobs of the column that pricing has found."""
    column_size: int
    next_group: int
    priced: int
    """How many groups have been priced since the weights last changed."""
    pivots: int
    work: int

    def __init__(self, need: Ints, limit: Ints) -> None:
        rows, self.jobs = len(need) + len(limit), len(need)
        amount = np.concatenate((need, limit)) / need.mean()
        self.amount = amount * (1 + 1e-7 * np.sin(np.arange(rows)))  # Unequal amounts keep it from cycling.
        self.inverse, self.direction = np.identity(rows), np.zeros(rows)
        self.dual = np.where(np.arange(rows) < len(need), SHORTAGE, 0.0)
        self.weight = np.full(len(need), SHORTAGE * UNIT)
        self.heaviest, self.column = ints(len(limit)), ints(rows)

    def refutes(self, need: Ints, limit: Ints) -> bool:
        """Whether the jobs weigh more than all groups can carry. Exact, whatever the weights."""
        return bool(
            need.astype(object) @ self.weight.astype(object)
            > limit.astype(object) @ self.heaviest.astype(object)
        )


@jit
def is_solved(simplex: Simplex) -> bool:
    return simplex.priced >= len(simplex.heaviest)


@jit
def worthwhile(simplex: Simplex, group: int) -> int:
    """The weight that a column of this group must exceed to improve the solution."""
    return int(UNIT * min(1e6, 1 + TOLERANCE - simplex.dual[simplex.jobs + group]))


@jit
def take_column(simplex: Simplex, weight: int) -> None:
    """Hear the heaviest column of `next_group`, or a bound on it if `column` is empty."""
    group = simplex.next_group
    simplex.next_group = (group + 1) % len(simplex.heaviest)
    simplex.heaviest[group], simplex.priced = weight, simplex.priced + 1
    is_stalling = simplex.pivots > 200 * len(simplex.dual)
    if simplex.column_size and weight > worthwhile(simplex, group) and not is_stalling:
        simplex.column[simplex.column_size] = simplex.jobs + group
        pivot(simplex, simplex.column[: simplex.column_size + 1], 1.0, 1.0)
        restore_signs(simplex)
        for job in range(simplex.jobs):
            simplex.weight[job] = int(UNIT * max(0.0, min(simplex.dual[job], float(SHORTAGE))))
        simplex.priced = 0


@jit
def restore_signs(simplex: Simplex) -> None:
    """Bring in surplus, shortage and slack, until no dual value is out of its range."""
    for _ in range(len(simplex.dual)):
        worst, excess, sign, cost = NONE, TOLERANCE, 0.0, 0.0
        for row, dual in enumerate(simplex.dual):
            price = float(SHORTAGE) if row < simplex.jobs else 0.0
            if dual - price > excess:
                worst, excess, sign, cost = row, dual - price, 1.0, price
            elif row < simplex.jobs and -dual > excess:
                worst, excess, sign, cost = row, -dual, -1.0, 0.0
        if worst == NONE:
            return
        simplex.column[0] = worst
        pivot(simplex, simplex.column[:1], sign, cost)


@jit
def pivot(simplex: Simplex, rows: Ints, sign: float, cost: float) -> None:
    """Bring in the column that has `sign` in these rows."""
    direction, amount = simplex.direction, simplex.amount
    direction[:] = 0.0
    simplex.pivots += 1
    for row in rows:
        add_multiple(direction, simplex.inverse[row], sign)
        cost -= sign * simplex.dual[row]
    leaving, step = NONE, np.inf
    for position, rate in enumerate(direction):
        if rate > 1e-7 and max(0.0, amount[position]) + 1e-11 < step * rate:
            leaving, step = position, (max(0.0, amount[position]) + 1e-11) / rate
    if leaving == NONE:
        return
    rate = direction[leaving]
    direction[leaving] -= 1.0
    add_multiple(amount, direction, -amount[leaving] / rate)
    simplex.work += 10 * len(direction)
    for row in range(len(direction)):
        entry = simplex.inverse[row, leaving] / rate
        if abs(entry) > 1e-13:
            add_multiple(simplex.inverse[row], direction, -entry)
            simplex.dual[row] += cost * entry
            simplex.work += 8 + len(direction) // 5


@jit
def add_multiple(total: Floats, term: Floats, factor: float) -> None:
    for position in range(len(total)):
        total[position] += factor * term[position]
