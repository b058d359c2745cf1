"""The portfolio for plants: problems with calendars, operators, modes, assemblies or one order of jobs."""

from bnb.solver.methods.cost_steps import (
    bound_by_heads,
    bound_by_resources,
    counting,
    learning,
    neighbourhoods,
    probes,
)
from bnb.solver.methods.sum_steps import first_sum_list, sum_lists
from bnb.solver.portfolio import Portfolio, join, once, wait
from bnb.solver.portfolios import shares
from bnb.solver.portfolios.mode_portfolio import WITH_MODES, is_for_modes
from bnb.solver.race import Race

PLANT = (
    once(bound_by_heads),
    once(first_sum_list),
    join(sum_lists, shares.EQUAL, far=shares.MAIN),
    once(bound_by_resources),
    join(counting, shares.SPECIALIST),
    join(learning, shares.SPECIALIST),
    wait(shares.LONG_TRY),
    join(probes, shares.EQUAL, far=shares.SUPPORT),
    join(neighbourhoods, shares.SUPPORT, far=shares.EQUAL),
)


def portfolio(race: Race) -> Portfolio:
    return WITH_MODES if is_for_modes(race) else PLANT
