"""The jobs that explain a bound or an infeasibility, in the user's terms."""

from typing import TYPE_CHECKING

import attrs

from bnb.results.schedule import full_names
from instances.model.clock import Instant, Span
from instances.model.editing import with_capacity
from instances.model.problems import Problem

if TYPE_CHECKING:
    from bnb.solver.witness import Witness


@attrs.frozen
class Window:
    """From `begin` to `end`, these jobs must do `work` (demand × time) on a resource of this `capacity`."""

    jobs: tuple[str, ...]
    """Their names; an operation is "job/operation"."""
    positions: tuple[int, ...]
    """Their places in the schedule, from 0."""
    begin: Instant
    end: Instant
    work: Span
    capacity: int
    resource: str | None
    """The machine of a shop or the resource of a project, if the window lies on one. Machines among which
    the jobs may choose are named together, as in "Lathe 1, Lathe 2", and count with least durations."""


def bottleneck_window(problem: Problem, lower: int) -> Window | None:
    from bnb.solver.witness import bottleneck

    return window_of(problem, bottleneck(problem, lower))


def overloaded_window(problem: Problem) -> Window | None:
    from bnb.solver.witness import overload

    return window_of(problem, overload(problem))


def shortage_window(problem: Problem, needed: int | None) -> Window | None:
    """What overloads a capacity of one less than `needed`; with None, what overloads any capacity."""
    from bnb.solver.fewest import with_hard_deadlines

    strict = with_hard_deadlines(problem)
    if needed is None:
        return overloaded_window(strict)
    if needed <= max(1, strict.demand.max()):
        return None
    return overloaded_window(with_capacity(strict, needed - 1))


def cycle_names(problem: Problem) -> tuple[str, ...] | None:
    """The tasks of a cycle of lags or waits that no schedule can keep, if there is one."""
    from bnb.solver.witness import contradiction

    cycle = contradiction(problem)
    return None if cycle is None else full_names(problem, cycle)


def window_of(problem: Problem, witness: "Witness | None") -> Window | None:
    if witness is None:
        return None
    clock, positions = problem.tasks.clock, sorted(witness.tasks.tolist())
    return Window(
        jobs=full_names(problem, positions),
        positions=tuple(positions),
        begin=clock.start(witness.begin),
        end=clock.instant(witness.end),
        work=clock.span(witness.work),
        capacity=int(witness.capacity),
        resource=witness.resource,
    )
