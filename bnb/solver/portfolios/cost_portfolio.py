"""The portfolio for any problem whose objective is lowered to costs."""

from bnb.solver.portfolio import Portfolio
from bnb.solver.race import Race


def portfolio(race: Race) -> Portfolio:
    return ()
