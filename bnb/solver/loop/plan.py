"""A plan is a table of steps, cheapest first. It is followed only as far as the race stays undecided."""

import functools
from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeVar

from bnb.solver.loop.method import Method
from bnb.solver.loop.race import Race
from bnb.solver.loop.threads import work_until
from instances.compiled.jobs import INFINITY

Part = TypeVar("Part")
Builder = Callable[[Race], list[Method] | None]
"""Builds the methods that join a race, or returns None where they don't suit it."""
Work = int | Callable[[int], int]
"""An amount of work, or a function that gives it from the number of tasks."""


class Step(NamedTuple):
    """A row of a plan. `once`, `join` and `wait` make one."""

    build: Builder
    share: float = 1
    work: Work = 0
    far: float | None = None


Plan = Iterable[Step]


def once(action: Callable[[Race], None]) -> Step:
    """A step that cannot pause, such as a first schedule or a bound. The action reports to the race."""

    def build(race: Race) -> list[Method]:
        action(race)
        return []

    return Step(build)


def join(build: Builder, share: float, work: Work = 0, far: float | None = None) -> Step:
    """A step that adds methods to the race, after which all its methods do `work` between them.

    Where the methods don't suit the instance, the step is left out, and its work with it. `far` replaces
    their share while a proof is out of reach.
    """
    return Step(build, share, work, far)


def wait(work: Work) -> Step:
    """A step in which the methods already in the race do `work` between them."""
    return Step(lambda _: [], work=work)


def shared(build: Callable[[Race], Part]) -> Callable[[Race], Part]:
    """Decorates what several steps use, so that a race builds it only when first asked, and only once."""

    @functools.wraps(build)
    def get(race: Race) -> Part:
        if build not in race.shared:
            race.shared[build] = build(race)
        return race.shared[build]

    return get


def follow(plan: Plan, race: Race) -> None:
    """Take a plan's steps, and then let the methods work until the race is decided or a limit ends it."""
    size = len(race.model)
    try:
        for build, share, work, far in plan:
            methods = build(race)
            if race.is_over():
                return
            if methods is None:
                continue
            race.admit(methods, share, far)
            if work and race.holds_back:
                work_until(race, race.work + (work(size) if callable(work) else work))
                if race.is_over():
                    return
            if not race.run.has_time_for(size):
                break
        work_until(race, INFINITY)
    finally:
        race.finish()
