"""The portfolio for plants: problems with calendars, operators, modes, assemblies or one order of jobs."""

from bnb.solver.methods.cost_steps import (
    bound_by_heads,
    counting,
    learning,
    neighbourhoods,
    probes,
)
from bnb.solver.methods.mode_steps import add_surrogates
from bnb.solver.methods.resource_bound import bound_by_resources
from bnb.solver.methods.sum_steps import (
    dispatching,
    first_sum_list,
    further_plant_annealing,
    further_sum_lists,
    plant_annealing,
    sum_lists,
)
from bnb.solver.portfolio import Portfolio, join, once, wait
from bnb.solver.portfolios import shares
from bnb.solver.portfolios.cost_portfolio import MOST_PROVED
from bnb.solver.portfolios.mode_portfolio import WITH_MODES, is_for_modes
from bnb.solver.race import Race
from instances.compiled.loading import LOADING
from instances.model.features import PERMUTATION

MOST_ANNEALED = 2000
"""Tasks beyond which a better rule of priority gains more than moves do."""

FOR_PROOFS = (
    join(plant_annealing, shares.STRONG, work=shares.first_moves, far=shares.MAIN),
    join(sum_lists, shares.EQUAL),
    once(add_surrogates),
    join(counting, shares.SPECIALIST),
    join(learning, shares.SPECIALIST),
    wait(shares.LONG_TRY),
    join(probes, shares.EQUAL, far=shares.SUPPORT),
    join(neighbourhoods, shares.SUPPORT, far=shares.EQUAL),
    join(further_plant_annealing, shares.LAST_RESORT),
    join(further_sum_lists, shares.LAST_RESORT),
)
FOR_SCHEDULES = (
    join(plant_annealing, shares.MAIN, work=shares.first_moves, far=shares.SPECIALIST),
    join(sum_lists, shares.EQUAL, far=shares.MAIN),
    once(add_surrogates),
    join(counting, shares.SPECIALIST),
    join(learning, shares.EQUAL, far=shares.RESERVE),
    wait(shares.LONG_TRY),
    join(probes, shares.SUPPORT, far=shares.SUPPORT),
    join(neighbourhoods, shares.SUPPORT, far=shares.EQUAL),
    join(further_plant_annealing, shares.EQUAL, far=shares.SPECIALIST),
    join(further_sum_lists, shares.LAST_RESORT, far=shares.EQUAL),
)


def general(race: Race) -> Portfolio:
    """Where the learning search may well prove a plant, the heuristics only spare it the way down."""
    is_small, is_large = len(race.lowered) <= MOST_PROVED, len(race.lowered) > MOST_ANNEALED
    first_schedules = (
        once(bound_by_heads),
        once(first_sum_list),
        once(bound_by_resources),
        join(dispatching, shares.SPECIALIST if is_large else shares.SUPPORT, work=shares.plant_rules),
    )
    return (*first_schedules, *(FOR_PROOFS if is_small else FOR_SCHEDULES))


def portfolio(race: Race) -> Portfolio:
    if PERMUTATION in race.lowered.features:
        with LOADING:
            from bnb.solver.portfolios.flow_portfolio import FLOW_SHOP, is_for_flow_shops

        return FLOW_SHOP if is_for_flow_shops(race) else general(race)
    return WITH_MODES if is_for_modes(race) else general(race)
