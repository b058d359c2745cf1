"""The jobs that explain a bound or an infeasibility, in the user's terms."""

from typing import TYPE_CHECKING

import attrs

from bnb.results.schedule import full_names
from bnb.results.text import MOST_NAMES, counted, printable, span_text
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


def window_text(window: Window | None, problem: Problem) -> str | None:
    if window is None:
        return None
    names = ", ".join(window.jobs[:MOST_NAMES])
    if len(window.jobs) > MOST_NAMES:
        names += f" and {len(window.jobs) - MOST_NAMES:,} more"
    if window.work and window.end < window.begin:  # type: ignore[operator]
        return (
            f"{names} must end by {printable(window.end)}, but cannot start before {printable(window.begin)}"
        )
    work = span_text(window.work, problem.tasks.clock)
    at_least = "at least " * ((problem.is_shop or problem.numbers_modes) and problem.has_choice)
    span = f"between {printable(window.begin)} and {printable(window.end)}"
    return f"{names} must work for {at_least}{work} {span}{place_text(window, problem)}"


def place_text(window: Window, problem: Problem) -> str:
    """What a window's jobs share. In a shop, operations that share no machine are those of one open job."""
    capacity, resource, are_several = window.capacity, window.resource, len(window.jobs) > 1
    is_pool = resource in (problem.pools.names or ()) or (
        problem.is_shop and resource is None and capacity > 1
    )
    if problem.is_shop and resource is None and not is_pool:
        return ", one at a time" * are_several
    if problem.is_shop and not is_pool and capacity <= MOST_NAMES:
        return f" on machine{'s' * (capacity > 1)} {resource}"
    if problem.machines.count and not is_pool:
        return f" on {counted(capacity, 'machine')}" * (are_several or resource is not None)
    place = "" if resource is None else f" on resource {resource}"
    return place + f", with a capacity of {capacity}" * (capacity > 1)
