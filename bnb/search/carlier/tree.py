"""The path to the current node: its heads and tails, a trail that undoes them, and the branches untried."""

import numpy as np

from bnb.search.census import HEAD, OWN_BOUND, ROOT, TAIL, Census, close_node, open_node, raise_bound
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE, Jobs, restore_order
from instances.compiled.ledger import Ledger, has_node_left, may_continue, prove
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints

SIDE, JOB, VALUE, MARK, PARENT_DEPTH, PARENT_BOUND = range(6)
"""A row of the trail has the first three columns; an untried branch has all."""

TRAIL_LIMIT = 2**21
IMPROVING_PART = 3
"""Further schedules take at most one part in so many of the work."""

UNCHANGED, RAISED, CLOSED = range(3)


class Tree(Struct):
    """When the trail is half full, deductions are no longer applied. When it is full, the node is given up:
    its bound still counts, so that what is proved stays true."""

    ledger: Ledger
    census: Census
    original: Jobs
    jobs: Jobs
    mirror: Jobs
    raised: Ints
    """Where a rule writes the heads that it deduces."""
    trail: Grid
    trail_size: int
    untried: Grid
    untried_count: int
    depth: int
    branch_job: int
    """The job whose head or tail the current node's branch raised."""
    failures: Ints
    """For each job, how many nodes closed straight after a branch on it."""
    bound: int
    rounds: int
    """How often the current node has been looked at."""
    given_up: int
    """The least bound of a node that was given up."""
    improves: bool
    """Whether some nodes make further schedules."""
    improving_work: int
    consults: bool
    """Whether the search pauses before it branches, to be told a further bound on the node."""
    is_asking: bool
    first_child: Ints
    """The side, the job and the value of the branch that is taken once it has been told."""

    def __init__(self, jobs: Jobs, tree_limit: int, improves: bool) -> None:
        self.ledger, self.census = Ledger(len(jobs)), Census(tree_limit)
        self.original, self.jobs = jobs, jobs.copy()
        self.mirror, self.improves = self.jobs.mirror(), improves
        self.raised, self.failures = ints(2, len(jobs))
        rows = min(TRAIL_LIMIT, 2048 + 64 * len(jobs) * min(8, jobs.capacity))
        self.trail, self.untried = np.empty((rows, 3), np.int64), np.empty((rows, 6), np.int64)
        self.given_up, self.first_child = INFINITY, ints(3)


@jit
def side_of(tree: Tree, side: int) -> Jobs:
    """The jobs whose heads are the node's heads (HEAD) or its tails (TAIL)."""
    return tree.jobs if side == HEAD else tree.mirror


@jit
def may_expand(tree: Tree) -> bool:
    return may_continue(tree.ledger) and not tree.is_asking


@jit
def visit(tree: Tree) -> int:
    """Begin a look at the current node, and return the value that a better schedule must reach."""
    if tree.depth == 0 and tree.rounds == 0:
        open_node(tree.census, tree.ledger, 0, ROOT, NONE, NONE)
    tree.rounds += 1
    restore_order(tree.jobs)
    return tree.ledger.upper - 1


@jit
def may_improve(tree: Tree, work: int) -> bool:
    """Whether this node may spend so much on further schedules. If so, that is booked."""
    if not tree.improves or IMPROVING_PART * tree.improving_work >= tree.ledger.work:
        return False
    tree.improving_work += work
    tree.ledger.work += work
    return True


@jit
def raise_head(tree: Tree, side: int, job: int, value: int) -> None:
    head = side_of(tree, side).head
    if tree.untried_count:
        entry = tree.trail[tree.trail_size]
        entry[SIDE], entry[JOB], entry[VALUE] = side, job, head[job]
        tree.trail_size += 1
    head[job] = value


@jit
def apply_rule(tree: Tree, side: int, rule: int) -> int:
    """Raise one side to what a rule wrote in `raised`. Close the node if some job no longer fits."""
    jobs, effect = side_of(tree, side), UNCHANGED
    for job, head in enumerate(tree.raised):
        if head > jobs.head[job]:
            if head + jobs.duration[job] + jobs.tail[job] >= tree.ledger.upper:
                close(tree, rule)
                return CLOSED
            if 2 * tree.trail_size < len(tree.trail):
                raise_head(tree, side, job, head)
                tree.census.raised[rule] += 1
                effect = RAISED
    tree.raised[:] = 0
    if effect == RAISED:
        restore_order(jobs)
    return effect


@jit
def branch(tree: Tree, job: int, head: int, tail: int, first: int) -> None:
    """Split the node: one child raises the job's head, the other its tail. Side `first` goes first."""
    if not has_node_left(tree.ledger):
        return
    if tree.trail_size >= len(tree.trail):
        tree.given_up = min(tree.given_up, tree.bound)
        backtrack(tree)
        return
    later = tree.untried[tree.untried_count]
    later[SIDE], later[JOB], later[VALUE] = 1 - first, job, tail if first == HEAD else head
    child = tree.first_child
    child[SIDE], child[JOB], child[VALUE] = first, job, head if first == HEAD else tail
    tree.is_asking = tree.consults
    if not tree.is_asking:
        descend(tree)


@jit
def tell_bound(tree: Tree, bound: int) -> None:
    """Go on from a node that is asking for a further bound."""
    tree.bound, tree.is_asking = max(tree.bound, bound), False
    raise_bound(tree.census, tree.bound)
    if tree.bound >= tree.ledger.upper:
        close(tree, OWN_BOUND)
    else:
        descend(tree)


@jit
def descend(tree: Tree) -> None:
    later, child = tree.untried[tree.untried_count], tree.first_child
    later[MARK], later[PARENT_DEPTH], later[PARENT_BOUND] = tree.trail_size, tree.depth, tree.bound
    tree.untried_count += 1
    enter(tree, child[SIDE], child[JOB], child[VALUE])


@jit
def enter(tree: Tree, side: int, job: int, value: int) -> None:
    raise_head(tree, side, job, value)
    tree.depth, tree.rounds, tree.branch_job = tree.depth + 1, 0, job
    open_node(tree.census, tree.ledger, tree.depth, side, job, value)


@jit
def close(tree: Tree, cause: int) -> None:
    close_node(tree.census, cause)
    tree.failures[tree.branch_job] += 1
    tree.raised[:] = 0
    backtrack(tree)


@jit
def backtrack(tree: Tree) -> None:
    """Go to the deepest untried branch that may still hold a better schedule."""
    while tree.untried_count:
        tree.untried_count -= 1
        later = tree.untried[tree.untried_count]
        if later[PARENT_BOUND] < tree.ledger.upper:
            while tree.trail_size > later[MARK]:
                tree.trail_size -= 1
                entry = tree.trail[tree.trail_size]
                side_of(tree, entry[SIDE]).head[entry[JOB]] = entry[VALUE]
            tree.depth, tree.bound = later[PARENT_DEPTH], later[PARENT_BOUND]
            enter(tree, later[SIDE], later[JOB], later[VALUE])
            return
    tree.bound, tree.ledger.is_spent = INFINITY, True


@jit
def lower_target(tree: Tree, fall: int) -> None:
    """Keep each raised tail's latest end when the target falls, so that all that is closed stays closed."""
    least = tree.original.tail
    for job, tail in enumerate(tree.jobs.tail):
        tree.jobs.tail[job] = max(least[job], tail - fall)
    for rows, count in ((tree.trail, tree.trail_size), (tree.untried, tree.untried_count)):
        for row in range(count):
            if rows[row, SIDE] == TAIL:
                rows[row, VALUE] = max(least[rows[row, JOB]], rows[row, VALUE] - fall)
    for row in range(tree.untried_count):
        tree.untried[row, PARENT_BOUND] -= fall
    tree.bound = max(0, tree.bound - fall)


@jit
def report_bound(tree: Tree) -> None:
    """Bounds rise along the path, so the shallowest node with an untried branch has the least.

    Bounds that were told may be unsound, and a later schedule may beat them. So they count only at the end.
    """
    if tree.consults and not tree.ledger.is_spent:
        return
    least = tree.untried[0, PARENT_BOUND] if tree.untried_count else tree.bound
    prove(tree.ledger, min(least, tree.given_up))
