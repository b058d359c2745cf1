"""The portfolio for any problem whose objective is lowered to costs."""

from bnb.solver.methods.cost_steps import (
    bound_by_heads,
    capacity_prices,
    counting,
    learning,
    neighbourhoods,
    probes,
)
from bnb.solver.methods.sequence_steps import first_sequences, further_sequences, sequences
from bnb.solver.methods.sum_steps import (
    annealing,
    dispatching,
    first_sum_list,
    further_annealing,
    further_sum_lists,
    sum_lists,
)
from bnb.solver.portfolio import Portfolio, join, once, wait
from bnb.solver.portfolios import shares
from bnb.solver.portfolios.sequencing_portfolio import SEQUENCING, is_for_sequencing
from bnb.solver.race import Race

MOST_PROVED = 120
"""Tasks up to which the learning search may well prove a sum. Probes, which climb slowly under a sum, would
wrongly call that out of reach, so there it keeps its share."""


def general(race: Race) -> Portfolio:
    is_small = len(race.lowered) <= MOST_PROVED
    return (
        once(bound_by_heads),
        once(first_sequences),
        once(first_sum_list),
        join(dispatching, shares.SUPPORT, work=shares.first_rules),
        join(sequences, shares.EQUAL, work=shares.first_moves, far=shares.MAIN),
        join(annealing, shares.EQUAL, work=shares.first_moves, far=shares.MAIN),
        join(sum_lists, shares.EQUAL, work=0 if is_small else shares.first_moves, far=shares.EQUAL),
        join(counting, shares.SPECIALIST),
        join(learning, shares.SPECIALIST)
        if is_small
        else join(learning, shares.EQUAL, far=shares.LAST_RESORT),
        wait(shares.LONG_TRY),
        join(capacity_prices, shares.SUPPORT),
        wait(shares.FIRST_PROOF if is_small else 0),
        join(probes, shares.EQUAL, far=shares.SUPPORT),
        join(neighbourhoods, shares.SUPPORT, far=shares.EQUAL),
        join(further_sequences, shares.LAST_RESORT, far=shares.MAIN),
        join(further_annealing, shares.LAST_RESORT, far=shares.MAIN),
        join(further_sum_lists, shares.LAST_RESORT, far=shares.EQUAL),
    )


def portfolio(race: Race) -> Portfolio:
    return SEQUENCING if is_for_sequencing(race) else general(race)
