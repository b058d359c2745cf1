"""The portfolio for any problem whose objective is lowered to costs."""

from bnb.solver.methods.cost_steps import (
    bound_by_heads,
    capacity_prices,
    costs_in,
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
from bnb.solver.portfolios import sequencing_portfolio, shares
from bnb.solver.race import Race

MOST_COUNTED = 1000
"""Tasks beyond which the learning search finds few better counts of late jobs."""


def general(race: Race) -> Portfolio:
    """Where late jobs count, the learning search also finds the best schedules, near a proof or not."""
    counts = costs_in(race).late[0].any() and len(race.lowered) <= MOST_COUNTED
    return (
        once(bound_by_heads),
        once(first_sequences),
        once(first_sum_list),
        join(dispatching, shares.SUPPORT, work=shares.first_rules),
        join(sequences, shares.EQUAL, work=shares.first_moves, far=shares.MAIN),
        join(annealing, shares.EQUAL, work=shares.first_moves, far=shares.MAIN),
        join(sum_lists, shares.EQUAL, work=shares.first_moves, far=shares.EQUAL),
        join(
            learning,
            shares.SPECIALIST if counts else shares.EQUAL,
            far=None if counts else shares.LAST_RESORT,
        ),
        wait(shares.LONG_TRY),
        join(capacity_prices, shares.SUPPORT),
        join(probes, shares.EQUAL, far=shares.SUPPORT),
        join(neighbourhoods, shares.SUPPORT, far=shares.EQUAL),
        join(further_sequences, shares.LAST_RESORT, far=shares.MAIN),
        join(further_annealing, shares.LAST_RESORT, far=shares.MAIN),
        join(further_sum_lists, shares.LAST_RESORT, far=shares.EQUAL),
    )


def portfolio(race: Race) -> Portfolio:
    return sequencing_portfolio.portfolio(race) if sequencing_portfolio.suits(race) else general(race)
