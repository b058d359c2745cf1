"""The portfolio for the makespan of a project whose tasks have modes."""

from bnb.solver.methods.cost_steps import bound_by_heads, learning, neighbourhoods, probes
from bnb.solver.methods.mode_steps import add_surrogates, bound_by_prices, evolution, further_evolution
from bnb.solver.methods.shared_parts import network_in
from bnb.solver.portfolio import join, once, wait
from bnb.solver.portfolios import shares
from bnb.solver.race import Race
from heuristics.serial import can_fill_gaps
from instances.model.features import PROJECT_WITH_MODES

MOST_MODES = 2000
"""With more, the linear program takes too much memory."""

WITH_MODES = (
    once(bound_by_heads),
    once(bound_by_prices),
    join(evolution, shares.EQUAL, work=shares.first_lists, far=shares.MAIN),
    once(add_surrogates),
    join(learning, shares.MAIN, far=shares.EQUAL),
    wait(shares.LONG_TRY),
    join(probes, shares.EQUAL, far=shares.SUPPORT),
    join(neighbourhoods, shares.SUPPORT, far=shares.EQUAL),
    join(further_evolution, shares.LAST_RESORT, far=shares.STRONG),
)


def is_for_modes(race: Race) -> bool:
    lowered = race.lowered
    has_few_modes = len(lowered) < len(lowered.modes.task) <= MOST_MODES
    return lowered.features <= PROJECT_WITH_MODES and has_few_modes and can_fill_gaps(network_in(race))
