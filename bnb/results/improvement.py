"""What a callback hears during a solve."""

from collections.abc import Callable

import attrs

from bnb.results.schedule import Schedule
from bnb.solver.outcome import Progress, Watcher
from instances.errors import InputError, quoted
from instances.model.clock import Instant
from instances.model.problems import Placement, Problem


@attrs.frozen
class Improvement:
    """A schedule better than all before it, already checked. Parallel machines are not yet assigned."""

    objective: Instant
    lower_bound: Instant
    nodes: int
    seconds: float
    schedule: Schedule


Callback = Callable[[Improvement], bool | None]
"""Returns True to stop the search."""


def watcher_for(callback: Callback, problem: Problem, in_user_terms: Callable[[int], Instant]) -> Watcher:
    if not callable(callback):
        raise InputError(f"the callback must be a function, not {quoted(callback)}")

    def watch(progress: Progress, found: Placement | None) -> bool:
        if found is None or progress.upper is None:
            return False
        bounds = in_user_terms(progress.upper), in_user_terms(progress.lower)
        machine = problem.machines.given if found.machine is None else found.machine.copy()
        schedule = Schedule(problem, found.start.copy(), machine)
        return bool(callback(Improvement(*bounds, progress.nodes, progress.seconds, schedule)))

    return watch
