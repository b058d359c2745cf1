"""The time that is left for what follows a solve. Like a run's clock, it leaves out loading and compiling."""

import attrs

from bnb.solver.outcome import Outcome
from bnb.solver.settings import Settings
from instances.compiled.loading import net_time
from instances.stopping import Stopped, is_stop_set

SECONDS_FOR_EACH = 3e-6
"""Setting up a stage cannot pause, and takes about so long for each task or choice of machine."""


class Stopwatch:
    """As a context, it ends the block at a stop or at Ctrl-C, so that what was found by then is kept."""

    def __init__(self, limit: float) -> None:
        self.began, self.limit, self.is_interrupted = net_time(), limit, False

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, *_: object) -> bool:
        self.is_interrupted |= kind is KeyboardInterrupt
        return kind in (KeyboardInterrupt, Stopped)

    @property
    def seconds(self) -> float:
        return net_time() - self.began

    def is_up(self) -> bool:
        return is_stop_set() or self.seconds >= self.limit

    def has_time_for(self, size: int) -> bool:
        return not is_stop_set() and self.seconds + size * SECONDS_FOR_EACH < self.limit

    def limiting(self, settings: Settings, seconds: float) -> Settings:
        """For a solve of at most so long."""
        return attrs.evolve(
            settings, time_limit=max(0, min(seconds, self.limit - self.seconds)), node_limit=None
        )

    def heard(self, outcome: Outcome) -> Outcome:
        """Passes on the Ctrl-C that a solve has caught."""
        if outcome.interrupted:
            raise KeyboardInterrupt
        return outcome

    def added_to(self, outcome: Outcome) -> Outcome:
        return attrs.evolve(
            outcome,
            seconds=outcome.seconds + self.seconds,
            interrupted=outcome.interrupted or self.is_interrupted,
        )
