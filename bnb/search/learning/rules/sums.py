"""A weighted sum of bounds and flags may not pass its limit. O(members of the charges) a level.

Each charge costs at least the least over its window. What the limit leaves beyond all those is the most that
any one can cost more, and that narrows its window: so a sum becomes heads and tails for the other rules.
A reason leaves out the charges that it can do without, and asks as little as it can of the others.
"""

from bnb.search.learning.trail import (
    BY_SUM,
    DETAIL,
    SOURCE,
    VARIABLE,
    Literals,
    Trail,
    add,
    bound_before,
    raise_bound,
)
from instances.compiled.costs import Costs, cheapest_time, cost_at, earliest_within, latest_within
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE, sort_by
from instances.compiled.network import linked
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints


class Sums(Struct):
    costs: Costs
    """Its `tasks` are variables here: heads, or flags. A charge's time is the largest of their values +
    offsets."""
    limit: Ints
    false: int
    """The flag that never holds."""
    at_root: Grid
    """By level, then charge: what it costs at least without any reason."""
    earliest: Ints
    """This and the next three go by charge."""
    latest: Ints
    least: Ints
    rise: Ints
    """Of its least cost since the root."""
    risen: Ints
    """The charges of a reason."""

    def __init__(self, costs: Costs, true: int) -> None:
        self.costs, self.limit, self.false = costs, costs.limit.copy(), true ^ 1
        self.at_root = ints(*costs.rate.shape)
        self.earliest, self.latest, self.least, self.rise, self.risen = ints(5, len(costs.due))


@jit
def keep_sums(rule: Sums, trail: Trail, may_narrow: bool) -> bool:
    note_windows(rule, trail, trail.size)
    for level, limit in enumerate(rule.limit):
        total = note_costs(rule, level)
        if trail.level == 0:
            rule.at_root[level] = rule.least
        if total > limit:
            return raise_bound(trail, rule.false, 1, BY_SUM, level, NONE)
        for charge, least in enumerate(rule.least if may_narrow and limit != INFINITY else rule.least[:0]):
            if not narrow(rule, trail, level, charge, least + limit - total):
                return False
    return True


@jit
def least_cost(rule: Sums, trail: Trail) -> int:
    """On level 0. Once nothing is `worth_delaying`, it is the cost of the heads."""
    note_windows(rule, trail, trail.size)
    return note_costs(rule, 0)


@jit
def note_windows(rule: Sums, trail: Trail, position: int) -> None:
    """Those of the charges' times, as they were before this entry of the trail."""
    variables, offsets = rule.costs.tasks, rule.costs.offsets.entries
    for charge in range(len(rule.least)):
        earliest = latest = 0
        for member in range(variables.first[charge], variables.first[charge + 1]):
            variable = variables.entries[member]
            earliest = max(earliest, bound_before(trail, variable, position) + offsets[member])
            room = trail.room[variable >> 1] - bound_before(trail, variable ^ 1, position)
            latest = max(latest, room + offsets[member])
        rule.earliest[charge], rule.latest[charge] = earliest, latest
    trail.work += 10 + 15 * len(offsets)


@jit
def best_time(rule: Sums, level: int, charge: int) -> int:
    return min(rule.latest[charge], max(rule.earliest[charge], cheapest_time(rule.costs, level, charge)))


@jit
def note_costs(rule: Sums, level: int) -> int:
    total = 0
    for charge in range(len(rule.least)):
        rule.least[charge] = cost_at(rule.costs, level, charge, best_time(rule, level, charge))
        total += rule.least[charge]
    return total


@jit
def narrow(rule: Sums, trail: Trail, level: int, charge: int, budget: int) -> bool:
    """A charge of several members is kept from being too late, but none of them need keep it from being
    early."""
    costs = rule.costs
    variables, offsets = linked(costs.tasks, charge), linked(costs.offsets, charge)
    if (
        rule.latest[charge] > cheapest_time(costs, level, charge)
        and cost_at(costs, level, charge, rule.latest[charge]) > budget
    ):
        latest = latest_within(costs, level, charge, budget)
        for member, variable in enumerate(variables):
            tail = trail.room[variable >> 1] - latest + offsets[member]
            if tail > trail.bound[variable ^ 1] and not raise_bound(
                trail, variable ^ 1, tail, BY_SUM, level, charge
            ):
                return False
    if len(variables) == 1 and cost_at(costs, level, charge, rule.earliest[charge]) > budget:
        head = earliest_within(costs, level, charge, budget) - offsets[0]
        return head <= trail.bound[variables[0]] or raise_bound(
            trail, variables[0], head, BY_SUM, level, charge
        )
    return True


@jit
def explain_sum(rule: Sums, trail: Trail, position: int, value: int, reason: Literals) -> None:
    """The other charges cost too much for the entry's own to be where `value` forbids."""
    costs, entry = rule.costs, trail.entries[position]
    level, own, count = entry[SOURCE], entry[DETAIL], 0
    note_windows(rule, trail, position)
    spare = note_costs(rule, level) - rule.limit[level] - 1
    if own != NONE:
        spare += (
            cost_at(costs, level, own, forbidden_time(rule, trail, own, entry[VARIABLE], value))
            - rule.least[own]
        )
    for charge, least in enumerate(rule.least):
        rule.rise[charge], rule.risen[count] = least - rule.at_root[level, charge], charge
        count += charge != own and rule.rise[charge] > 0
    sort_by(rule.risen[:count], rule.rise)
    for index, charge in enumerate(rule.risen[:count]):
        given = rule.rise[charge] if rule.rise[charge] <= spare else spare // (count - index)
        if given < rule.rise[charge]:
            given = rule.least[charge] - list_charge(
                rule, trail, position, charge, rule.least[charge] - given, reason
            )
        spare -= given
    trail.work += 20 * count


@jit
def forbidden_time(rule: Sums, trail: Trail, charge: int, variable: int, value: int) -> int:
    """The cheapest time that a charge can have if this variable of a member stays under `value`."""
    offsets, time = linked(rule.costs.offsets, charge), 0
    for member, own in enumerate(linked(rule.costs.tasks, charge)):
        if own == variable:
            time = value - 1 + offsets[member]
        elif own == variable ^ 1:
            time = trail.room[own >> 1] - value + 1 + offsets[member]
    return time


@jit
def list_charge(rule: Sums, trail: Trail, position: int, charge: int, cost: int, reason: Literals) -> int:
    """Add the weakest literals by which a charge cost so much before an entry. Return what they make it
    cost."""
    costs, level = rule.costs, trail.entries[position, SOURCE]
    variables, offsets = linked(costs.tasks, charge), linked(costs.offsets, charge)
    if rule.latest[charge] < cheapest_time(costs, level, charge):
        time = earliest_within(costs, level, charge, cost - 1) - 1
        for member, variable in enumerate(variables):
            add(reason, variable ^ 1, trail.room[variable >> 1] - time + offsets[member])
    else:
        time = latest_within(costs, level, charge, cost - 1) + 1
        for member, variable in enumerate(variables):
            if bound_before(trail, variable, position) + offsets[member] >= time:
                add(reason, variable, time - offsets[member])
                break
    return cost_at(costs, level, charge, time)


@jit
def worth_delaying(rule: Sums, trail: Trail) -> tuple[int, int]:
    """A head that would make some charge cheaper than at the present heads, or NONE."""
    costs = rule.costs
    note_windows(rule, trail, trail.size)
    for level in range(len(rule.limit)):
        for charge, earliest in enumerate(rule.earliest):
            time, offsets = best_time(rule, level, charge), linked(costs.offsets, charge)
            for member, variable in enumerate(
                linked(costs.tasks, charge) if earliest < time else offsets[:0]
            ):
                if trail.room[variable >> 1] - trail.bound[variable ^ 1] + offsets[member] >= time:
                    return variable, time - offsets[member]
    return NONE, NONE
