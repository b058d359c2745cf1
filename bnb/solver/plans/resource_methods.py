"""The methods for one resource. Each function builds one, or returns None if it doesn't suit the instance."""

import numpy as np

from bnb.search.carlier.cumulative import CumulativeSearch, search_cumulative
from bnb.search.carlier.deductions import Deductions
from bnb.search.carlier.one_machine import PLAIN_NODES, OneMachineSearch, search_one_machine
from bnb.search.carlier.tree import Tree
from bnb.search.packing.search import Packing, search_packings
from bnb.solver.loop.method import Method
from bnb.solver.loop.plan import shared
from bnb.solver.loop.race import Race
from bnb.solver.plans.amounts import RESERVE
from bnb.solver.plans.chronological import chronological_climbers, chronological_pair
from bnb.solver.plans.common import LOCAL_PATIENCE, jobs_in, network_in, one_and_further
from bnb.solver.plans.programs import Programs
from bnb.solver.plans.resource_bounds import FEW, QUADRATIC_LIMIT, ends_in
from bounds.jpps import sweep_length
from bounds.linear.routes import Routes, solve_routes
from heuristics.jackson import JSchedule, j_heuristic
from heuristics.local.exchanges import MANY, Exchanges, search_exchanges
from heuristics.machines import machines_for
from instances.compiled.jobs import Jobs
from instances.compiled.loading import LOADING
from instances.compiled.network import Resource

CHRONOLOGICAL_LIMIT = 5000
"""Jobs beyond which one descent of the chronological search takes too long to help."""
SWEEP_LIMIT = 100_000
"""Jobs times those that run at once, beyond which a search with JPPS at each node is too slow to help."""
SURE_FIT = 20_000_000
"""Jobs times machines, under which exchanges fit in memory however the jobs are spread."""
SLOT_LIMIT = 2_500_000
"""Machines times the longest sequence, beyond which exchanges on a larger instance take too much memory."""
FINE = 100
"""The mean duration from which exchanges seldom hit an exact sum."""


def carlier(race: Race) -> list[Method] | None:
    """Carlier's search, which branches on heads and tails."""
    jobs, settings = jobs_in(race), race.settings
    if jobs.capacity > 1 and settings.search == "auto" and not has_short_sweeps(jobs):
        return None
    tree = Tree(jobs, settings.tree_limit, improves=settings.uses("passes"))
    method = carlier_on(tree, race)
    if settings.bound is None:
        return [method]
    with LOADING:
        from bnb.solver.plans.consulting import consulting
    return [consulting(method, tree, settings.bound, race.model.problem.cumulative)]


def carlier_on(tree: Tree, race: Race) -> Method:
    settings = race.settings
    if tree.jobs.capacity > 1:
        search = CumulativeSearch(tree, Deductions(tree, implied(race), settings.uses), settings.seed)
        return Method("carlier", search_cumulative, search, tree.ledger, tree.census)
    rules = settings.uses("adjustment"), settings.uses("selection")
    state = OneMachineSearch(tree, *rules, plain_nodes=PLAIN_NODES if settings.search == "auto" else 0)
    return Method("carlier", search_one_machine, state, tree.ledger, tree.census)


def has_short_sweeps(jobs: Jobs) -> bool:
    at_once = jobs.capacity if jobs.have_unit_demands() else sweep_length(jobs)
    return len(jobs) * at_once <= SWEEP_LIMIT


def implied(race: Race) -> list[Resource]:
    """The redundant resources that unequal demands imply."""
    if jobs_in(race).have_unit_demands():
        return []
    with LOADING:
        from bnb.solver.plans.redundant import find_redundant
    return find_redundant(race, network_in(race)).resources


def chronological(race: Race) -> list[Method] | None:
    """The chronological search on machines. With very many jobs, one machine does without it, and several
    keep it in reserve, since it may be the only exact search that they have."""
    jobs = jobs_in(race)
    if len(jobs) <= CHRONOLOGICAL_LIMIT or race.settings.search != "auto":
        return chronological_pair(race, [])
    return None if jobs.capacity == 1 else chronological_pair(race, [], share=RESERVE)


def probes(race: Race) -> list[Method] | None:
    return chronological_climbers(race, []) if len(race.model) <= CHRONOLOGICAL_LIMIT else None


def packing(race: Race) -> list[Method] | None:
    """The search that fills one machine at a time, where all heads are equal and all tails are too."""
    jobs = jobs_in(race)
    if len(jobs) > QUADRATIC_LIMIT or np.ptp(jobs.head) or np.ptp(jobs.tail):
        return None
    if not race.settings.uses("packing"):
        return None
    search = Packing(jobs, race.settings.tree_limit)
    return [Method("packing", search_packings, search, search.ledger, search.census)]


def routes(race: Race) -> list[Method] | None:
    """The linear bound over the sequences that one machine can run. It pays while those are short."""
    jobs = jobs_in(race)
    if len(jobs) > QUADRATIC_LIMIT or not race.settings.uses("routes", len(jobs) <= FEW * jobs.capacity):
        return None
    return [Programs(lambda target: Routes(jobs, target), solve_routes, len(jobs)).method("routes")]


def exchanges_for(race: Race, seeds: range) -> list[Method] | None:
    """The local search that moves and swaps jobs, from the best schedule."""
    if not has_room_for_sequences(race):
        return None
    searches = [Exchanges(jobs_in(race), race.start, seed) for seed in seeds]
    return [
        Method("local-search", search_exchanges, each, each.ledger, patience=LOCAL_PATIENCE)
        for each in searches
    ]


exchanges, further_exchanges = one_and_further(exchanges_for)


def balancing(race: Race) -> list[Method] | None:
    """The local search that splits the loads of machines anew, for fine times or many jobs to a machine."""
    jobs = jobs_in(race)
    is_needed = int(jobs.duration.sum()) >= FINE * len(jobs) or len(jobs) >= MANY * jobs.capacity
    if not (has_room_for_sequences(race) and is_needed):
        return None
    guide = ends_in(race).best_leaf()
    j_heuristic(guide, schedule := JSchedule(guide))
    search = Exchanges(jobs, schedule.start, race.settings.seed, guide)
    return [Method("balancing", search_exchanges, search, search.ledger, patience=LOCAL_PATIENCE)]


@shared
def has_room_for_sequences(race: Race) -> bool:
    jobs = jobs_in(race)
    if len(jobs) * jobs.capacity < SURE_FIT:
        return True
    longest = int(np.bincount(machines_for(race.start, jobs.duration)).max())
    return jobs.capacity * longest < SLOT_LIMIT
