"""What follows the root on one machine, on parallel machines and on a cumulative resource."""

import numpy as np

from bnb.search.carlier.cumulative import CumulativeSearch, search_cumulative
from bnb.search.carlier.deductions import Deductions
from bnb.search.carlier.one_machine import PLAIN_NODES, OneMachineSearch, search_one_machine
from bnb.search.carlier.tree import Tree
from bnb.search.packing.covering import Packing, search_packings
from bnb.solver.method import Method
from bnb.solver.methods.chronological_pairs import chronological_pair, chronological_probers
from bnb.solver.methods.linear_programs import Programs
from bnb.solver.methods.shared_parts import LOCAL_PATIENCE, jobs_in, network_in, one_and_further
from bnb.solver.portfolio import Portfolio, join, member, once, shared, wait
from bnb.solver.portfolios import shares
from bnb.solver.race import Race
from bounds.counting import Counting, counting_bound
from bounds.ends import Ends, ends_bound
from bounds.energetic import Energetic, energetic_bound
from bounds.gaps import gaps_refute
from bounds.jpps import sweep_length
from bounds.linear.routes import Routes, solve_routes
from heuristics.interval_colouring import machines_for
from heuristics.jackson import JSchedule, j_heuristic
from heuristics.local.exchanges import MANY, Exchanges, search_exchanges
from instances.compiled.job_arrays import Jobs
from instances.compiled.loading import LOADING
from instances.compiled.network import Resource
from instances.model.features import ONE_RESOURCE

QUADRATIC_LIMIT = 250
"""Jobs beyond which energetic reasoning, the routes and the packing search take too long to help."""
FEW = 6
"""Jobs to a machine, up to which energetic reasoning and the routes often beat JPPS."""


@member(ONE_RESOURCE, "gaps")
def gaps(race: Race) -> None:
    """On one machine, raise the bound by one if the gaps between urgent jobs cannot be filled."""
    if gaps_refute(jobs_in(race), race.enough):
        race.prove(race.enough + 1, "gaps")


@shared
def ends_in(race: Race) -> Ends:
    """The state of the bound from both ends, whose best case also guides the balancing."""
    return Ends(jobs_in(race))


@member(ONE_RESOURCE)
def counting_and_ends(race: Race) -> None:
    """The two bounds that hold only on parallel machines."""
    jobs = jobs_in(race)
    if jobs.capacity == 1 or not jobs.have_unit_demands():
        return
    if race.settings.uses("counting"):
        race.prove(counting_bound(Counting(jobs)), "counting")
    if not race.is_decided() and race.settings.uses("ends"):
        race.prove(ends_bound(ends_in(race), race.lower), "ends")


@member(ONE_RESOURCE)
def energetic(race: Race) -> None:
    """Energetic reasoning. Unless it is asked for, it is tried only on machines with few jobs each."""
    jobs = jobs_in(race)
    may_pay = race.settings.search == "auto" and len(jobs) <= FEW * jobs.capacity and jobs.have_unit_demands()
    if len(jobs) <= QUADRATIC_LIMIT and race.settings.uses("energetic", may_pay):
        race.prove(energetic_bound(Energetic(jobs), race.lower, race.upper), "energetic")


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


def suits_carlier(race: Race) -> bool:
    jobs = jobs_in(race)
    if jobs.capacity == 1 or race.settings.search != "auto":
        return True
    at_once = jobs.capacity if jobs.have_unit_demands() else sweep_length(jobs)
    return len(jobs) * at_once <= SWEEP_LIMIT


@member(ONE_RESOURCE, "carlier", search="carlier", when=suits_carlier)
def carlier(race: Race) -> list[Method]:
    """Carlier's search, which branches on heads and tails."""
    settings = race.settings
    tree = Tree(jobs_in(race), settings.tree_limit, improves=settings.uses("passes"))
    method = carlier_on(tree, race)
    if not settings.own:
        return [method]
    with LOADING:
        from bnb.solver.methods.own_parts import with_own_parts

    return [with_own_parts(method, tree, race)]


def carlier_on(tree: Tree, race: Race) -> Method:
    settings = race.settings
    if tree.jobs.capacity > 1:
        search = CumulativeSearch(tree, Deductions(tree, implied(race), settings.uses), settings.seed)
        return Method("carlier", search_cumulative, search, tree.ledger, tree.census)
    rules = "adjustment", "selection"
    are_asked_for = settings.search != "auto" or any(rule in settings.switched(True) for rule in rules)
    adjusts, selects = map(settings.uses, rules)
    state = OneMachineSearch(tree, adjusts, selects, plain_nodes=0 if are_asked_for else PLAIN_NODES)
    return Method("carlier", search_one_machine, state, tree.ledger, tree.census)


def implied(race: Race) -> list[Resource]:
    """The redundant resources that unequal demands imply."""
    if jobs_in(race).have_unit_demands():
        return []
    with LOADING:
        from bnb.solver.methods.redundant import find_redundant
    return find_redundant(race, network_in(race)).resources


@member(ONE_RESOURCE, "chronological", search="chronological")
def chronological(race: Race) -> list[Method] | None:
    """The chronological search on machines. With very many jobs, one machine does without it, and several
    keep it in reserve, since it may be the only exact search that they have."""
    jobs = jobs_in(race)
    if len(jobs) <= CHRONOLOGICAL_LIMIT or race.settings.search != "auto":
        return chronological_pair(race, [])
    return None if jobs.capacity == 1 else chronological_pair(race, [], share=shares.RESERVE)


@member(ONE_RESOURCE, "chronological-probing", when=lambda race: len(race.lowered) <= CHRONOLOGICAL_LIMIT)
def probes(race: Race) -> list[Method] | None:
    return chronological_probers(race, [])


def is_partition(jobs: Jobs) -> bool:
    return not (np.ptp(jobs.head) or np.ptp(jobs.tail))


def suits_packing(race: Race) -> bool:
    jobs = jobs_in(race)
    return len(jobs) <= QUADRATIC_LIMIT and (len(jobs) <= FEW * jobs.capacity or is_partition(jobs))


@member(ONE_RESOURCE, "packing", when=suits_packing)
def packing(race: Race) -> list[Method]:
    """The search that fills one machine at a time. It is at its best with one head and one tail."""
    search = Packing(jobs_in(race), race.lower, race.settings.tree_limit)
    share = shares.SPECIALIST if is_partition(jobs_in(race)) else shares.STRONG
    return [Method("packing", search_packings, search, search.ledger, search.census, share)]


@member(ONE_RESOURCE)
def routes(race: Race) -> list[Method] | None:
    """The linear bound over the sequences that one machine can run. It pays while those are short."""
    jobs = jobs_in(race)
    if len(jobs) > QUADRATIC_LIMIT or not race.settings.uses("routes", len(jobs) <= FEW * jobs.capacity):
        return None
    return [Programs(lambda target: Routes(jobs, target), solve_routes, len(jobs)).method("routes")]


@shared
def has_room_for_sequences(race: Race) -> bool:
    jobs = jobs_in(race)
    if len(jobs) * jobs.capacity < SURE_FIT:
        return True
    longest = int(np.bincount(machines_for(race.start, jobs.duration)).max())
    return jobs.capacity * longest < SLOT_LIMIT


def exchanges_for(race: Race, seeds: range) -> list[Method]:
    """The local search that moves and swaps jobs, from the best schedule."""
    searches = [Exchanges(jobs_in(race), race.start, seed) for seed in seeds]
    return [
        Method("local-search", search_exchanges, each, each.ledger, patience=LOCAL_PATIENCE)
        for each in searches
    ]


exchanges, further_exchanges = one_and_further(
    member(ONE_RESOURCE, "exchanges", when=has_room_for_sequences), exchanges_for
)


def needs_balancing(race: Race) -> bool:
    jobs = jobs_in(race)
    is_fine_or_long = int(jobs.duration.sum()) >= FINE * len(jobs) or len(jobs) >= MANY * jobs.capacity
    return is_fine_or_long and has_room_for_sequences(race)


@member(ONE_RESOURCE, "balancing", when=needs_balancing)
def balancing(race: Race) -> list[Method]:
    """The local search that splits the loads of machines anew, for fine times or many jobs to a machine."""
    guide = ends_in(race).best_leaf()
    j_heuristic(guide, schedule := JSchedule(guide))
    search = Exchanges(jobs_in(race), schedule.start, race.settings.seed, guide)
    return [Method("balancing", search_exchanges, search, search.ledger, patience=LOCAL_PATIENCE)]


ONE_MACHINE = (
    join(carlier, shares.SUPPORT, work=shares.first_nodes),
    join(exchanges, shares.STRONG, work=shares.LONGER_TRY),
    once(gaps),
    join(chronological, shares.FAVOURED),
    wait(shares.LONG_TRY),
    join(probes, shares.RESERVE),
    join(further_exchanges, shares.LAST_RESORT),
)

PARALLEL = (
    once(counting_and_ends),
    join(balancing, shares.MAIN, work=shares.GLANCE),
    join(exchanges, shares.STRONG, work=shares.SHORT_TRY),
    once(energetic),
    join(chronological, shares.EQUAL),
    join(packing, shares.EQUAL),
    join(routes, shares.STRONG),
    wait(shares.LONG_TRY),
    join(carlier, shares.RESERVE),
    join(probes, shares.RESERVE),
    join(further_exchanges, shares.LAST_RESORT),
)

CUMULATIVE_END = (
    once(energetic),
    join(carlier, shares.LAST_RESORT),
)
"""A cumulative resource is first treated as a project with no arcs, and then gets these steps."""

BEFORE_CHOSEN_SEARCH = (
    once(counting_and_ends),
    once(energetic),
)


def after_root(race: Race) -> Portfolio:
    jobs, search = jobs_in(race), race.settings.search
    if search != "auto":
        yield from BEFORE_CHOSEN_SEARCH
        yield from chosen_search(search, jobs.have_unit_demands())
    elif jobs.capacity == 1:
        yield from ONE_MACHINE
    elif jobs.have_unit_demands():
        yield from PARALLEL
    else:
        yield from as_project()
        yield from CUMULATIVE_END


def chosen_search(search: str, has_unit_demands: bool) -> Portfolio:
    if search == "carlier":
        return [join(carlier, shares.EQUAL)]
    if search == "chronological" and has_unit_demands:
        return [join(chronological, shares.EQUAL)]
    return as_project()


def as_project() -> Portfolio:
    with LOADING:
        from bnb.solver.portfolios.project_portfolio import AFTER_ROOT
    return AFTER_ROOT
