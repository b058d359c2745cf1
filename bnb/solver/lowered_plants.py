"""The part of the lowering that only plants need: their modes, their calendars and their working lags.

A mode that cannot fit its calendar or a capacity is left out. Weekly hours are laid out as far as the
horizon, or else as far as memory allows, in which case a search over them proves only what
`LoweredSums.reaches`.

The common divisor must also divide the times at which calendars open and close. It then loses nothing if no
task is ever held back for the sake of its end: that could make it end a single tick after an opening. For
fixed orders and modes, the earliest starts are such multiples, and rounding a schedule's starts down keeps it
valid.
"""

import math

import numpy as np

from instances.compiled.open_time import ALWAYS_OPEN, Calendars
from instances.compiled.plant import Plant
from instances.compiled.shop import ModeTable
from instances.compiled.vector import Grid, Ints, ints
from instances.model.calendars import Stretches
from instances.model.editing import as_shop, with_modes
from instances.model.features import EARLINESS, GREATEST_LAGS, Features
from instances.model.limits import NEVER
from instances.model.links import ends_at_finish, starts_at_finish
from instances.model.problems import Problem

MOST_STRETCHES = 1_000_000
"""Of weekly hours, in all calendars together."""


def usable_modes(problem: Problem) -> np.ndarray:
    """For each row of `every_mode`, whether it could be taken if there were no other task."""
    modes, pools = problem.every_mode, problem.pools
    counts = (modes.duration > 0) | ~pools.is_renewable[:, None]
    is_usable = ~(counts & (modes.demands(pools) > pools.capacity[:, None])).any(axis=0)
    return is_usable & (modes.duration <= problem.timetables.room) if problem.has_calendars else is_usable


def is_stuck(problem: Problem) -> bool:
    """Whether some task has no usable mode."""
    return not np.logical_or.reduceat(usable_modes(problem), problem.every_mode.first_rows()).all()


def with_usable_modes(problem: Problem) -> Problem:
    is_usable = usable_modes(problem)
    problem = as_shop(problem) if problem.machines.count else problem
    return problem if is_usable.all() else with_modes(problem, is_usable)


class Layout:
    """The calendars of a problem, from time 0 on."""

    def __init__(self, problem: Problem, horizon: int) -> None:
        timetables, self.problem = problem.timetables, problem
        in_a_week = sum(len(shifts) for each in timetables.all for shifts in each.weeks)
        reach = int(problem.tasks.release.max()) + MOST_STRETCHES // max(1, in_a_week) * timetables.week
        self.until = min(horizon, reach) if in_a_week else horizon
        self.is_whole = self.until == horizon
        self.stretches = [timetables.stretches(number, self.until) for number in range(len(timetables))]

    def divisor(self, features: Features) -> int:
        """The greatest that the calendars allow, or 0 for any."""
        if features & {EARLINESS, GREATEST_LAGS} or ends_at_finish(self.problem.links.all_lags[:, 2]).any():
            return 1
        times = (times[times < self.until] for each in self.stretches for times in each[:2])
        return math.gcd(*(int(np.gcd.reduce(each)) for each in times))

    def calendars(self, scale: int) -> Calendars:
        def lowered(stretches: Stretches) -> Grid:
            begin, end, worked = (
                each[: max(1, stretches.begin.searchsorted(self.until))] for each in stretches
            )
            return np.stack((np.minimum(begin, self.until), np.minimum(end, self.until), worked)) // scale

        parts = list(map(lowered, self.stretches))
        first = np.cumsum([0, *(each.shape[1] for each in parts)])
        return Calendars(first, *np.concatenate(parts, axis=1))


def plant_of(problem: Problem, modes: ModeTable, layout: Layout | None, scale: int) -> Plant:
    pools, unbroken = problem.pools, problem.tasks.unbroken
    timetables = problem.timetables if layout else None
    demand, is_renewable = problem.every_mode.demands(pools).T[modes.row], pools.is_renewable
    return Plant(
        calendars=layout.calendars(scale) if layout else Calendars.none(),
        calendar=timetables.of_mode[modes.row] if timetables else ints(len(modes.task)),
        may_pause=np.ones_like(problem.tasks.duration) if unbroken is None else (~unbroken).astype(np.int64),
        setup_calendar=timetables.of_machine if timetables else ints(problem.machines.count),
        working=timetables.plant if timetables else ALWAYS_OPEN,
        working_lags=working_lags(
            problem.links.lags if problem.tasks.clock.is_elapsed else ints(0, 5), scale
        ),
        demand=np.ascontiguousarray(demand[:, is_renewable] * (modes.duration > 0)[:, None]),
        spending=np.ascontiguousarray(demand[:, ~is_renewable]),
        budget=pools.capacity[~is_renewable],
        job=problem.job if problem.machines.permutation else ints(0),
    )


def working_lags(lags: Ints, scale: int) -> Grid:
    """A least lag is one forward, and a greatest lag one back."""
    first, second, link_type, least, most = lags.T
    since, until = (first, starts_at_finish(link_type)), (second, ends_at_finish(link_type))
    forward = np.column_stack((*since, *until, least // scale))
    back = np.column_stack((*until, *since, -(most // scale)))
    return np.concatenate((forward[least != 0], back[most != NEVER]))
