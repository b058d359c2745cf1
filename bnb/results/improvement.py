"""What a callback hears during a solve."""

from collections.abc import Callable

import attrs
import numpy as np

from bnb.results.schedule import Schedule
from bnb.solver.outcome import Progress, Watcher
from instances.errors import InputError, quoted
from instances.model.arrays import Integers
from instances.model.clock import Instant
from instances.model.problems import Placement, Problem


@attrs.frozen
class Improvement:
    """A better schedule than all before, already checked. It names machines in shops and with set-ups."""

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
        schedule = Schedule(problem, found.start.copy(), machines_in(problem, found))
        return bool(callback(Improvement(*bounds, progress.nodes, progress.seconds, schedule)))

    return watch


def machines_in(problem: Problem, found: Placement) -> Integers | None:
    if found.machine is not None:
        return found.machine.copy()
    is_lone_with_setups = problem.modes is None and problem.machines.setups
    return np.zeros_like(found.start) if is_lone_with_setups else problem.fixed_machines
