"""The figures that sum up a comparison on one family."""

import math
import statistics
from collections.abc import Sequence

import attrs

from bench.report import table
from bench.solvers.claim import Claim
from bnb.results.text import seconds_text

OURS = "bnb"
SHORTEST_TIME = 1e-4
OPEN_PENALTY = 10
"""An instance that is left open counts as so many time limits."""


@attrs.frozen
class Contest:
    """All claims on one instance. A claim that proved wrong is replaced by one that says nothing."""

    instance: str
    claims: dict[str, Claim]
    time_limit: float
    published: float | None = None
    """The best value in the literature, or infinity if it knows of no schedule."""
    origin: int = 0
    """What the claims and the published value add to the objective. Gaps count from there."""

    def bounds(self, solver: str) -> tuple[float, float]:
        """In the objective's own values."""
        return self.claims[solver].lower - self.origin, self.claims[solver].upper - self.origin

    @property
    def yardstick(self) -> float:
        """What gaps are measured against. With no published value, that is the best schedule of the run."""
        return self.best_value if self.published is None or self.published == math.inf else self.published

    @property
    def best_value(self) -> float:
        return min(claim.upper for claim in self.claims.values())

    @property
    def best_peer(self) -> str:
        """The fastest to a proof, or else the one with the best schedule."""
        peers = (name for name in self.claims if name != OURS)
        return min(peers, key=lambda name: (self.cost(name), self.claims[name].upper))

    @property
    def is_lost(self) -> bool:
        return self.cost(self.best_peer) < self.cost(OURS) or self.claims[OURS].upper > self.best_value

    def cost(self, solver: str) -> float:
        claim = self.claims[solver]
        return max(SHORTEST_TIME, claim.seconds) if claim.is_proof else OPEN_PENALTY * self.time_limit

    def outcome(self, solver: str) -> str:
        claim = self.claims[solver]
        if claim.is_proof:
            return f"proved in {seconds_text(claim.seconds)}"
        if claim.is_refused:
            return "refused"
        lower, upper = self.bounds(solver)
        return "no schedule" if upper == math.inf else f"open, {lower} to {upper}"


def speed(contests: Sequence[Contest], solver: str) -> float | None:
    """The geometric mean of the best peer's time over this solver's, on the instances that a peer proves."""
    proved = [contest for contest in contests if contest.claims[contest.best_peer].is_proof]
    ratios = [contest.cost(contest.best_peer) / contest.cost(solver) for contest in proved]
    return statistics.geometric_mean(ratios) if ratios else None


def excess(contests: Sequence[Contest], solver: str) -> float | None:
    """How far on average a solver's schedules are above the yardstick's, where it has one."""
    values = ((contest.claims[solver].upper, contest.yardstick) for contest in contests)
    shares = [(own - best) / max(1, best) for own, best in values if own < math.inf]
    return statistics.fmean(shares) if shares else None


def shortfall(contests: Sequence[Contest], solver: str) -> float | None:
    """How far on average a solver's bounds are below the best known schedule, where it took part. A published
    bound is no measure, as it may be 0."""
    pairs = ((each.claims[solver], min(each.yardstick, each.best_value)) for each in contests)
    shares = [
        (best - claim.lower) / max(1, best)
        for claim, best in pairs
        if best < math.inf and not claim.is_refused
    ]
    return statistics.fmean(shares) if shares else None


def ratio_text(ratio: float | None) -> str:
    return "–" if ratio is None else f"{ratio:,.{0 if ratio >= 10 else 2}f}×"


def standing(contests: Sequence[Contest], solver: str) -> dict[str, object]:
    claims = [contest.claims[solver] for contest in contests]
    above, below = excess(contests, solver), shortfall(contests, solver)
    open_to_all = [each for each in contests if not any(claim.is_refused for claim in each.claims.values())]
    best = "found" if contests[0].published is None else "published"
    return {
        "Solver": solver,
        "Proved": f"{sum(claim.is_proof for claim in claims)} of {len(claims)}",
        "Refused": sum(claim.is_refused for claim in claims),
        "No answer": sum(
            claim.upper == math.inf and not (claim.is_proof or claim.is_refused) for claim in claims
        ),
        "Speed against the best peer": ratio_text(speed(contests, solver)),
        "Where none refused": ratio_text(speed(open_to_all, solver)),
        f"Above the best {best}": "–" if above is None else f"{above:.2%}",
        "Bounds below the best known": "–" if below is None else f"{below:.2%}",
    }


def standings(family: str, contests: Sequence[Contest]) -> str:
    losses = [
        {
            "bnb loses on": contest.instance,
            "bnb": contest.outcome(OURS),
            "Best peer": f"{contest.best_peer}: {contest.outcome(contest.best_peer)}",
        }
        for contest in contests
        if contest.is_lost
    ]
    together = sum(contest.claims[contest.best_peer].is_proof for contest in contests)
    return "\n".join(
        (
            f"### {family}\n",
            table([standing(contests, solver) for solver in contests[0].claims]),
            f"The peers together prove {together}.\n",
            table(losses) if losses else "No peer is faster or finds a better schedule on any instance.\n",
        )
    )
