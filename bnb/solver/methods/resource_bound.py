"""JPPS on each machine, group of machines and pool of a plant, for a makespan or a maximum lateness.

A resource is judged in its open time: that in which any of its tasks could work. A value and the deadlines
give each task a latest end, and so a tail on that clock. Calendars bend the way from the value to those
tails, so the least value that fits is found by bisection. Durations and demands are the least.
"""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache, lru_cache, partial

import numpy as np

from bnb.solver.methods.cost_steps import heads_in, lowered_in
from bnb.solver.methods.shared_parts import shop_in, timing_in
from bnb.solver.networks import resources_of
from bnb.solver.portfolio import member
from bnb.solver.race import Race
from bounds.calendar_paths import CalendarPaths, raise_heads_by_calendars
from bounds.jpps import STEP_ALLOWANCE, Jpps, jpps_value
from instances.compiled.costs import least_charged, limit_ends, time_of
from instances.compiled.job_arrays import Jobs
from instances.compiled.network import Resource
from instances.compiled.vector import Ints
from instances.model.calendars import Stretches
from instances.model.features import ANY_PLANT


class ResourceBound:
    """For one charge, whose *time* is the makespan or the maximum lateness."""

    def __init__(self, race: Race, charge: int, head: Ints) -> None:
        self.race, self.charge, self.head, self.lowered = race, charge, head, lowered_in(race)
        self.timeline, self.shop = timing_in(race).timeline, shop_in(race)
        self.paths = CalendarPaths(self.timeline, self.shop, back_from=self.lowered.horizon)
        self.jpps = Jpps(len(self.lowered), STEP_ALLOWANCE)
        self.open_time = cache(self.shop.plant.calendars.union)
        self.latest_ends = lru_cache(1)(self.find_latest_ends)

    def prove(self) -> None:
        race, costs, timeline = self.race, self.lowered.costs, self.timeline
        earliest, rate = (self.head + timeline.duration)[timeline.end], int(costs.rate[0, self.charge])
        rest = least_charged(costs, earliest) - rate * (time := time_of(costs, self.charge, earliest))
        for resource in resources_of(self.lowered.problem):
            if not race.may_take_step():
                break
            if len(resource.tasks) > 1:
                fits = partial(self.may_fit, resource, self.clock_of(resource))
                if not fits(time):
                    time = self.first_that_fits(fits, range(time + 1, -((rest - race.upper) // rate)))
                    race.prove(min(race.upper, rest + rate * time), "jpps")

    def first_that_fits(self, fits: Callable[[int], bool], times: range) -> int:
        """Or their end. Once time runs out, it is one after the last that has been refuted."""
        return times.start + bisect_left(
            times, True, key=lambda time: not self.race.may_take_step() or fits(time)
        )

    def clock_of(self, resource: Resource) -> Stretches | None:
        plant, modes = self.shop.plant, self.shop.modes
        if not plant.calendars.exist:
            return None
        takes_it = np.zeros(len(self.lowered), bool)
        takes_it[resource.tasks] = True
        return self.open_time(frozenset(plant.calendar[takes_it[modes.task]].tolist()))

    def find_latest_ends(self, time: int) -> Ints | None:
        """By task, or None if some task has no room. From the horizon on, an end is as good as free."""
        end, deadline = self.timeline.end, self.timeline.deadline
        limit_ends(self.lowered.costs, self.charge, time, latest := deadline[end])
        mirrored = -deadline
        mirrored[end] = -latest
        return -mirrored[end] if raise_heads_by_calendars(self.paths, mirrored) else None

    def may_fit(self, resource: Resource, clock: Stretches | None, time: int) -> bool:
        if (latest := self.latest_ends(time)) is None:
            return False
        if not (is_due := latest[resource.tasks] < self.lowered.horizon).any():
            return True
        tasks, demand = resource.tasks[is_due], resource.demand[is_due]
        head, end = self.head[tasks], latest[tasks]
        head, end = (clock.worked_by(head), clock.worked_by(end)) if clock else (head, end)
        last = int(end.max())
        jobs = Jobs(head, self.timeline.duration[tasks], last - end, demand, resource.capacity)
        return bool(jpps_value(jobs, self.jpps) <= last)


@member(ANY_PLANT)
def bound_by_resources(race: Race) -> None:
    lowered, head = lowered_in(race), heads_in(race)
    for charge in lowered.largest:
        if head is not None and lowered.costs.rate[0, charge]:
            ResourceBound(race, charge, head).prove()
