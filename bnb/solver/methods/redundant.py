"""Resources that the real ones imply. They give bounds at the root, and the searches reason on them too."""

from typing import NamedTuple

from bnb.solver.race import Race
from bounds.dual_feasible import DualFeasible, map_demands, try_functions
from bounds.exclusive import Exclusions, exclusive_bound, relate
from heuristics.serial import can_fill_gaps
from instances.compiled.network import Network, Resource
from instances.compiled.vector import Grid, ints
from instances.model.features import PROJECT_WITH_LAGS

MAPPING_LIMIT = 60_000
"""Tasks times resources, beyond which the dual feasible functions are not worth their time."""
TABLE_LIMIT = 500
"""Tasks beyond which nothing quadratic is worth its time: exclusive sets, orders, the JPPS rule."""
NEAR = 25
"""A map of the demands whose bound is within one part in so many of the best may still cut nodes."""
KEPT_SETS = 2
"""The exclusive sets that the searches reason on. Each costs them as much as a machine at every node."""


class Redundant(NamedTuple):
    mapped: list[Resource]
    machines: list[Resource]
    """Sets of tasks of which no two can overlap."""
    table: Exclusions | None

    @property
    def resources(self) -> list[Resource]:
        return self.mapped + self.machines

    @property
    def rivals(self) -> Grid:
        """Rows of two tasks that cannot overlap. There are none without a table."""
        return self.table.rivals() if self.table else ints(0, 2)


def find_redundant(race: Race, network: Network) -> Redundant:
    """It proves bounds on the way, so it minds the features itself, whichever method asks for it."""
    if not race.lowered.features <= PROJECT_WITH_LAGS:
        return Redundant([], [], None)
    mapped = mapped_resources(race, network)
    if len(network) > TABLE_LIMIT or not can_fill_gaps(network):
        return Redundant(mapped, [], None)
    table = Exclusions(network)
    relate(table)
    if race.settings.uses("exclusive"):
        race.prove(exclusive_bound(table), "exclusive")
    return Redundant(mapped, table.best_sets(KEPT_SETS), table)


def mapped_resources(race: Race, network: Network) -> list[Resource]:
    """Bound by dual feasible functions, and return the best map of the demands if it comes near the bound."""
    if network.demand.size > MAPPING_LIMIT or not race.settings.uses("dual-feasible"):
        return []
    best, mapped = race.lower - race.lower // NEAR, []
    for jobs in network.jobs_by_resource():
        bound = DualFeasible(jobs, allowance=MAPPING_LIMIT)
        between_looks = MAPPING_LIMIT // (len(jobs) * min(len(jobs), jobs.capacity)) + 1
        for first in range(0, len(bound.value), between_looks):
            if race.is_over():
                return []
            race.prove(try_functions(jobs, first, first + between_looks, bound), "dual-feasible")
        value = int(bound.value.max())
        if value > best and map_demands(jobs, int(bound.value.argmax()), bound.mapped):
            best, mapped = value, [Resource.of_demands(bound.mapped.demand, bound.mapped.capacity)]
    return mapped
