"""A portfolio is a table of steps, cheapest first. It is followed only as far as the race stays undecided."""

import functools
from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeVar

import attrs

from bnb.solver.method import Method
from bnb.solver.race import Race
from bnb.solver.threads import work_until
from instances.compiled.job_arrays import INFINITY
from instances.model.features import Features

Part = TypeVar("Part")
Builder = Callable[[Race], list[Method] | None]
"""Builds the methods that join a race, or reports a finding to it at once and returns None."""
Work = int | Callable[[int], int]
"""An amount of work, or a function that gives it from the number of tasks."""


@attrs.frozen
class Member:
    """A bound, a heuristic or a search, and the races that it takes part in."""

    build: Builder
    supports: Features
    """Any other feature of the lowered problem shuts it out."""
    switch: str | None
    """Its name for `--with` and `--without`."""
    search: str
    """The `--search` that it is part of, beside "auto"."""
    when: Callable[[Race], object] | None
    """Whether it is worth its time. No proof may rest on this."""

    def suits(self, race: Race) -> bool:
        if not race.lowered.features <= self.supports or (self.when and not self.when(race)):
            return False
        return self.switch is None or race.settings.uses_method(self.switch, self.search)

    def __call__(self, race: Race) -> list[Method] | None:
        return self.build(race) if self.suits(race) else None


def member(
    supports: Features,
    switch: str | None = None,
    search: str = "auto",
    when: Callable[[Race], object] | None = None,
) -> Callable[[Builder], Member]:
    """Decorates a builder, so that a portfolio can hold it."""
    return lambda build: Member(build, supports, switch, search, when)


class Step(NamedTuple):
    """A row of a portfolio. `once`, `join` and `wait` make one."""

    build: Builder
    share: float = 1
    work: Work = 0
    far: float | None = None


Portfolio = Iterable[Step]


def once(action: Member) -> Step:
    """A step that cannot pause, such as a first schedule or a bound."""
    return Step(lambda race: action(race) or [])


def join(methods: Member, share: float, work: Work = 0, far: float | None = None) -> Step:
    """A step that adds methods to the race, after which all its methods do `work` between them.

    Where the methods don't suit the race, the step is left out, and its work with it. `far` replaces their
    share while a proof is out of reach.
    """
    return Step(methods, share, work, far)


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


def follow(portfolio: Portfolio, race: Race) -> None:
    """Take the steps, and then let the methods work until the race is decided or a limit ends it."""
    size = len(race.lowered)
    try:
        for build, share, work, far in portfolio:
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
