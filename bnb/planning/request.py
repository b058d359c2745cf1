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

    def __attrs_post_init__(self) -> None:
        if self.now is not None and self.start is None:
            raise InputError(f"replanning from a time needs the old plan: give {flag('start', 'SCHEDULE')}")


NO_REQUEST = Request()
