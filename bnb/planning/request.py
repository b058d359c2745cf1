"""What a planner asks of a solve, beyond its limits."""

from typing import Any

import attrs

from bnb.results.verification import Portable
from instances.errors import InputError
from instances.formats.options import flag
from instances.model.problems import Problem

NEEDS_REPLAN = f"needs an old plan: give {flag('start', 'SCHEDULE')} and {flag('now', 'TIME')}"


@attrs.frozen(kw_only=True)
class Request:
    start: Portable | None = None
    now: Any = None
    """With this, `start` is an old plan to change."""
    freeze: Any = None
    """For so long from `now`, the old plan stands."""
    promise: Any = None
    """The order whose earliest end is sought."""
    max_lateness_only: bool = False
    date_order: str | None = None
    """That of `start` and `now`."""
    proof: Any = None
    """The file for a certificate, or a folder."""

    def __attrs_post_init__(self) -> None:
        if self.now is not None and self.start is None:
            raise InputError(f"replanning from a time needs the old plan: give {flag('start', 'SCHEDULE')}")
        for name, value in (("freeze", "LENGTH"), ("promise", "ORDER")):
            if getattr(self, name) is not None and self.now is None:
                raise InputError(f"{flag(name, value)} {NEEDS_REPLAN}")
        if self.now is not None and self.proof is not None:
            raise InputError("certificates don't cover a replan, whose bound rests on the old plan")

    def refuse_beside(self, problem: Problem, feature: str) -> None:
        """For a feature that needs the search's values to be those of the answer."""
        if self.promise is not None or problem.counts_moves:
            subject = "the level moves" if self.promise is None else "a promise"
            raise InputError(f"{subject} doesn't go with {feature}")

    def check_suits_cluster(self) -> None:
        if self.proof is not None:
            raise InputError("a certificate is made on one computer; solve without the cluster")


NO_REQUEST = Request()
