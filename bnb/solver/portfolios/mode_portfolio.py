"""The portfolio for the makespan of a project whose tasks have modes."""

from bnb.solver.methods.cost_steps import bound_by_heads, learning, probes
from bnb.solver.methods.mode_steps import (
    add_surrogates,
    bound_by_prices,
    evolution,
    further_evolution,
    list_before_prices,
    lists_for_deadlines,
    population_neighbourhoods,
)
from bnb.solver.methods.resource_bound import bound_by_resources
from bnb.solver.methods.shared_parts import network_in
from bnb.solver.portfolio import join, once, wait
from bnb.solver.portfolios import shares
from bnb.solver.race import Race
from heuristics.serial import can_fill_gaps
from instances.model.features import PROJECT_WITH_MODES

WITH_MODES = (
    once(bound_by_heads),
    once(list_before_prices),
    once(bound_by_prices),
    join(evolution, shares.EQUAL, work=shares.first_lists, far=shares.MAIN),
    join(lists_for_deadlines, shares.SUPPORT),
    once(bound_by_resources),
    once(add_surrogates),
    join(learning, shares.MAIN, far=shares.EQUAL),
    wait(shares.LONG_TRY),
    join(probes, shares.EQUAL, far=shares.SUPPORT),
    join(population_neighbourhoods, shares.SUPPORT, far=shares.STRONG),
    join(further_evolution, shares.LAST_RESORT, far=shares.STRONG),
)


def is_for_modes(race: Race) -> bool:
    return (
        race.lowered.features <= PROJECT_WITH_MODES
        and race.lowered.modes.has_choice
        and can_fill_gaps(network_in(race))
    )
