"""What follows the root on one machine, on parallel machines and on a cumulative resource."""

from bnb.solver.loop.plan import Plan, join, once, wait
from bnb.solver.loop.race import Race
from bnb.solver.plans import amounts
from bnb.solver.plans import resource_bounds as bounds
from bnb.solver.plans import resource_methods as methods
from bnb.solver.plans.common import jobs_in
from instances.compiled.loading import LOADING

ONE_MACHINE = (
    join(methods.carlier, amounts.SUPPORT, work=amounts.first_nodes),
    join(methods.exchanges, amounts.STRONG, work=amounts.LONGER_TRY),
    once(bounds.gaps),
    join(methods.chronological, amounts.FAVOURED),
    wait(amounts.LONG_TRY),
    join(methods.probes, amounts.RESERVE),
    join(methods.further_exchanges, amounts.LAST_RESORT),
)

PARALLEL = (
    once(bounds.counting_and_ends),
    join(methods.balancing, amounts.MAIN, work=amounts.GLANCE),
    join(methods.exchanges, amounts.STRONG, work=amounts.SHORT_TRY),
    once(bounds.energetic),
    join(methods.chronological, amounts.EQUAL),
    join(methods.packing, amounts.SPECIALIST),
    join(methods.routes, amounts.STRONG),
    wait(amounts.LONG_TRY),
    join(methods.carlier, amounts.RESERVE),
    join(methods.probes, amounts.RESERVE),
    join(methods.further_exchanges, amounts.LAST_RESORT),
)

CUMULATIVE_END = (
    once(bounds.energetic),
    join(methods.carlier, amounts.LAST_RESORT),
)
"""A cumulative resource is first treated as a project with no arcs, and then gets these steps."""

BEFORE_CHOSEN_SEARCH = (
    once(bounds.counting_and_ends),
    once(bounds.energetic),
)


def after_root(race: Race) -> Plan:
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


def chosen_search(search: str, has_unit_demands: bool) -> Plan:
    if search == "carlier":
        return [join(methods.carlier, amounts.EQUAL)]
    if search == "chronological" and has_unit_demands:
        return [join(methods.chronological, amounts.EQUAL)]
    return as_project()


def as_project() -> Plan:
    with LOADING:
        from bnb.solver.plans.project import AFTER_ROOT
    return AFTER_ROOT
