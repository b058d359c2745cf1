"""What a planner asks of a solve, beyond its limits."""

from typing import Any

import attrs

from bnb.results.verification import Portable
from instances.errors import InputError
from instances.formats.options import flag


@attrs.frozen(kw_only=True)
class Request:
    start: Portable | None = None
    now: Any = None
    """With this, `start` is an old plan to change."""
    max_lateness_only: bool = False
    date_order: str | None = None
    """That of `start` and `now`."""
    proof: Any = None
    """The file for a certificate, or a folder."""

    def __attrs_post_init__(self) -> None:
        if self.now is not None and self.start is None:
            raise InputError(f"replanning from a time needs the old plan: give {flag('start', 'SCHEDULE')}")
        if self.now is not None and self.proof is not None:
            raise InputError("certificates don't cover a replan, whose bound rests on the old plan")

    def check_suits_cluster(self) -> None:
        if self.proof is not None:
            raise InputError("a certificate is made on one computer; solve without the cluster")


NO_REQUEST = Request()
