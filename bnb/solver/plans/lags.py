"""The plan for projects with lags, where even a first schedule may be hard to find."""

from bnb.solver.loop.plan import Plan, join, once, wait
from bnb.solver.loop.race import Race
from bnb.solver.plans import amounts, listing, project
from bnb.solver.plans.neighbourhoods.projects import neighbourhoods

LAGS = (
    once(listing.bound_by_paths),
    once(listing.first_list),
    once(project.bound_each_resource),
    once(project.bound_by_redundant_resources),
    join(listing.lists, amounts.EQUAL, work=amounts.first_lists),
    join(project.learning, amounts.MAIN, far=amounts.EQUAL),
    wait(amounts.LONG_TRY),
    join(neighbourhoods, amounts.MAIN, far=amounts.MAIN),
    join(project.climbers, amounts.STRONG),
)


def plan(_: Race) -> Plan:
    return LAGS
