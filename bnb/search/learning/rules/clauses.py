"""The formula's own clauses, each three flags that cannot all hold. O(clauses of the flag that was set)."""

import numpy as np

from bnb.search.learning.formula import Formula
from bnb.search.learning.trail import BY_CLAUSE, DETAIL, SOURCE, Literals, Trail, add, raise_bound
from instances.compiled.jit import jit
from instances.compiled.network import Adjacency, linked
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints


class Clauses(Struct):
    second: Adjacency
    """For each flag, the two others in each of its clauses."""
    third: Adjacency
    exist: bool

    def __init__(self, formula: Formula) -> None:
        clauses = np.concatenate(formula.clauses)
        rows = np.concatenate(
            [np.roll(clauses, turn, axis=1) for turn in range(3)] if len(clauses) else [clauses]
        )
        first, second, third = rows[rows[:, 0] != formula.true].T
        self.second, self.third = (
            Adjacency(formula.size, first, second),
            Adjacency(formula.size, first, third),
        )
        self.exist = len(clauses) > 0


@jit
def enforce_clauses(rule: Clauses, trail: Trail, flag: int) -> bool:
    bound, thirds = trail.bound, linked(rule.third, flag)
    trail.work += 3 * len(thirds)
    for position, second in enumerate(linked(rule.second, flag)):
        holding, last = (second, thirds[position]) if bound[second] else (thirds[position], second)
        if (
            bound[holding]
            and not bound[last ^ 1]
            and not raise_bound(trail, last ^ 1, 1, BY_CLAUSE, flag, holding)
        ):
            return False
    return True


@jit
def explain_clause(entry: Ints, reason: Literals) -> None:
    add(reason, entry[SOURCE], 1)
    add(reason, entry[DETAIL], 1)
