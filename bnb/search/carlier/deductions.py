"""The rules at a node of Carlier's search on capacity m, cheapest first."""

from collections.abc import Callable

from bnb.search.carlier.tree import CLOSED, UNCHANGED, Tree, apply_rule, close, side_of
from bnb.search.census import ADJUSTMENT, ENERGETIC, HEAD, SELECTION, SHAVING, TAIL, TIME_TABLING, TWINS
from bounds.energetic import Energetic, is_refuted
from bounds.jpps import sweep_length
from bounds.rules.jpps_adjustment import JppsAdjustment, adjust_by_jpps
from bounds.rules.selection import Selection, select_on_resource
from bounds.rules.shaving import Shaving, shave
from bounds.rules.time_tabling import TimeTabling, time_table
from bounds.rules.twins import order_twins, twin_pairs
from instances.compiled.jit import jit
from instances.compiled.job_arrays import Jobs
from instances.compiled.network import Resource, capacities, demand_grid
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints

ALLOWANCE = 2_000_000
"""Steps for one pass of a rule. Time-tabling and the adjustment then stop; the selection, shaving and
energetic reasoning are off where they could need more."""


class Deductions(Struct):
    leaders: Ints
    followers: Ints
    mirror_leaders: Ints
    mirror_followers: Ints
    time_tabling: TimeTabling
    adjustment: JppsAdjustment
    demand: Grid
    capacity: Ints
    """Of the resource, and then of those that it implies."""
    mapped: Jobs
    mirror_mapped: Jobs
    """The node's jobs on one of them."""
    selection: Selection
    mirror_selection: Selection
    shaving: Shaving
    energetic: Energetic
    tables: bool
    adjusts: bool
    selects: bool
    shaves: bool
    weighs: bool

    def __init__(self, tree: Tree, redundant: list[Resource], uses: Callable[..., bool]) -> None:
        jobs, size = tree.jobs, len(tree.jobs)
        self.leaders, self.followers = twin_pairs(jobs) if uses("twins") else (ints(0), ints(0))
        self.mirror_leaders, self.mirror_followers = self.followers[::-1].copy(), self.leaders[::-1].copy()
        self.time_tabling, self.adjustment = TimeTabling(size, ALLOWANCE), JppsAdjustment(size, ALLOWANCE)
        resources = [Resource.of_demands(jobs.demand, jobs.capacity), *redundant]
        self.demand, self.capacity = demand_grid(resources, size), capacities(resources)
        self.mapped = jobs.reweighted()
        self.mirror_mapped, self.energetic = self.mapped.mirror(), Energetic(jobs)
        self.selection, self.mirror_selection = Selection(jobs), Selection(tree.mirror)
        self.tables, self.adjusts = uses("time-tabling"), uses("adjustment")
        self.selects = size**2 * (2 + sweep_length(jobs) // 2) <= ALLOWANCE and uses("selection")
        self.shaving, self.shaves = Shaving(jobs), size**3 <= ALLOWANCE and uses("shaving", False)
        self.weighs = 20 * size**2 <= ALLOWANCE and uses("energetic", False)


@jit
def deduce(tree: Tree, rules: Deductions) -> int:
    """Stop at the first rule that has an effect."""
    for rule in (TWINS, TIME_TABLING, ADJUSTMENT, SELECTION, SHAVING):
        effect = UNCHANGED
        for side in (HEAD, TAIL):
            tree.ledger.work += len(tree.raised) * run_rule(tree, rules, rule, side)
            effect = max(effect, apply_rule(tree, side, rule))
            if effect == CLOSED:
                break
        if effect != UNCHANGED:
            return effect
    if rules.weighs:
        tree.ledger.work += 40 * len(tree.raised) ** 2
        if is_refuted(rules.energetic, tree.ledger.upper - 1):
            close(tree, ENERGETIC)
            return CLOSED
    return UNCHANGED


@jit
def run_rule(tree: Tree, rules: Deductions, rule: int, side: int) -> int:
    """Fill `tree.raised`, and return the work for each job."""
    jobs, target, raised, work = side_of(tree, side), tree.ledger.upper - 1, tree.raised, 2
    if rule == TWINS and side == HEAD:
        order_twins(jobs, rules.leaders, rules.followers, raised)
    elif rule == TWINS:
        order_twins(jobs, rules.mirror_leaders, rules.mirror_followers, raised)
    elif rule == TIME_TABLING and rules.tables:
        work = 30 + time_table(jobs, target, raised, rules.time_tabling) // len(raised)
    elif rule == ADJUSTMENT and rules.adjusts:
        mapped = rules.mapped if side == HEAD else rules.mirror_mapped
        for resource, capacity in enumerate(rules.capacity):
            mapped.demand[:], mapped.capacity = rules.demand[resource], capacity
            work += 8 * adjust_by_jpps(mapped, target, raised, rules.adjustment)
    elif rule == SELECTION and rules.selects:
        select_on_resource(jobs, target, raised, rules.selection if side == HEAD else rules.mirror_selection)
        work = 10 * len(raised)
    elif rule == SHAVING and rules.shaves:
        shave(jobs, target, raised, rules.shaving)
        work = (150 + 10 * len(raised)) * len(raised)
    return work
