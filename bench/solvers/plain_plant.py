"""What a plant means, in the plain terms that an enumeration or a general solver's model needs.

It takes nothing from the product's lowering or timetables, and has a longer horizon of its own.
"""

import bisect
import functools
import itertools
import operator
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from bench.solvers.formulas import Algebra, Formulas
from bench.solvers.machines import Machine, machine_with
from bench.solvers.opening_hours import ALWAYS, OpenTime, usual_week, weekly
from bench.solvers.question import Resource
from instances.model.availability import Availability
from instances.model.hours import DAY
from instances.model.limits import NEVER
from instances.model.links import LINK_TYPES
from instances.model.problems import Placement, Problem
from instances.model.resources import NO_MACHINE

ZERO = -1
"""Time 0, as a task in gaps."""
WEEK = 7 * DAY


class Place(NamedTuple):
    start: int
    end: int


class Way(NamedTuple):
    """A mode of a task."""

    duration: int
    hours: OpenTime = ALWAYS
    may_pause: bool = True
    machine: int = NO_MACHINE
    number: int = 0
    demand: tuple[int, ...] = ()

    @property
    def held(self) -> int:
        """The machine, if it takes any of its time."""
        return self.machine if self.duration else NO_MACHINE

    def place(self, ready: int) -> Place:
        """The first that starts no sooner. If there is none, it ends at about NEVER."""
        hours, duration = self.hours, self.duration
        if not duration:
            return Place(ready, ready)
        if self.may_pause:
            work = hours.work(ready)
            return Place(hours.first_with(work + 1) - 1, hours.first_with(work + duration))
        for at in range(bisect.bisect_right(hours.end, ready), len(hours.end)):
            if (start := max(ready, hours.begin[at])) + duration <= hours.end[at]:
                return Place(start, start + duration)
        return Place(NEVER, NEVER)

    def place_ending_from(self, end: int) -> Place:
        work = self.hours.work(end - 1) + 1 - self.duration
        return self.place(self.hours.first_with(work) if self.duration else end)


class Gap(NamedTuple):
    """The least open time from the first task's start or end to the second's."""

    first: int
    second: int
    least: int = 0
    from_end: bool = True
    to_end: bool = False
    hours: OpenTime = ALWAYS

    def reach(self, places: Sequence[Place]) -> int:
        """The time that the second task's start or end must reach."""
        return self.hours.first_with(self.hours.work(places[self.first][self.from_end]) + self.least)


class Calendar(NamedTuple):
    """Weekly hours, each with its overtime, and closed times that all apply."""

    weeks: frozenset[Availability] = frozenset()
    closed: frozenset[tuple[int, int]] = frozenset()

    def joined(self, other: "Calendar") -> "Calendar":
        return Calendar(self.weeks | other.weeks, self.closed | other.closed)

    def seconds_a_week(self) -> int:
        weeks = (usual_week(each.shifts or ()) for each in self.weeks)
        return functools.reduce(operator.and_, weeks, ALWAYS).work(WEEK)


class PlainPlant:
    """Identical machines that nothing tells apart are one more pool."""

    def __init__(self, problem: Problem, most_weeks: int = NEVER) -> None:
        """Weekly hours are laid out for at most so many weeks after the last date."""
        self.problem, self.size = problem, len(problem.tasks)
        machines, pools, tasks = problem.machines, problem.pools, problem.tasks
        self.is_pooled = machines.count > 1 and not (problem.modes or problem.has_choice)
        self.capacity = pools.capacity.tolist() + [machines.count] * self.is_pooled
        self.plant = self.calendar_of(Availability())
        self.of_machine = list(map(self.calendar_of, machines.calendars or [Availability()] * machines.count))
        self.of_pool = [
            self.calendar_of(own, keeps_hours=pool not in pools.budgets)
            for pool, own in enumerate(pools.calendars or [Availability()] * len(pools))
        ]
        modes = list(self.modes())
        self.horizon, self.is_whole = self.horizon_for(modes, most_weeks)
        """Unless it `is_whole`, a best schedule may end later."""
        self.since = 0 if tasks.due is None else min(0, int(tasks.due.min()))
        self.hours_of = functools.cache(self.laid_out)
        self.working = self.hours_of(self.plant)
        """In this, lateness and waits count."""
        self.ways: list[list[Way]] = [[] for _ in range(self.size)]
        for task, way, calendar in modes:
            self.ways[task].append(way._replace(hours=self.hours_of(calendar)))
        self.release = tasks.release.tolist()
        self.latest = [self.horizon] * self.size
        if tasks.deadline is not None:
            self.latest = np.minimum(self.horizon, tasks.deadline).tolist()
        self.formulas = Formulas(problem, self.working.work)

    def calendar_of(self, own: Availability, keeps_hours: bool = True) -> Calendar:
        clock, shifts = self.problem.tasks.clock, own.shifts
        if shifts is None and keeps_hours and clock.hours and clock.is_elapsed:
            shifts = clock.hours.shifts
        weeks = [] if shifts is None else [Availability(shifts, overtime=own.overtime)]
        return Calendar(frozenset(weeks), frozenset(map(tuple, own.closed.tolist())))

    def modes(self) -> Iterator[tuple[int, Way, Calendar]]:
        """A mode works while all that it takes is open. With no machine and no renewable pool, it keeps the
        plant's hours."""
        problem, modes, unbroken = self.problem, self.problem.every_mode, self.problem.tasks.unbroken
        demands = modes.demands(problem.pools).T.tolist()
        for row in modes.first_rows() if self.is_pooled else range(len(modes)):
            task, duration = int(modes.task[row]), int(modes.duration[row])
            machine = NO_MACHINE if self.is_pooled else int(modes.machine[row])
            taken = [pool for pool, amount in enumerate(demands[row]) if amount]
            calendars = [self.of_pool[pool] for pool in taken]
            if machine != NO_MACHINE:
                calendars.append(self.of_machine[machine])
            elif problem.pools.budgets.issuperset(taken):
                calendars.append(self.plant)
            way = Way(
                duration,
                may_pause=unbroken is None or not unbroken[task],
                machine=machine,
                number=0 if modes.number is None else int(modes.number[row]),
                demand=(*demands[row], *[1] * self.is_pooled),
            )
            yield task, way, functools.reduce(Calendar.joined, calendars) if duration else Calendar()

    def horizon_for(self, modes: list[tuple[int, Way, Calendar]], most_weeks: int) -> tuple[int, bool]:
        """Twice what all dates, durations, set-ups and lags need, one after another. Under weekly hours, each
        task also gets five weeks to wait in, and a time zone adds a year, and one for each task that may not
        pause and for each lag that ties two together."""
        problem, tasks, clock = self.problem, self.problem.tasks, self.problem.tasks.clock
        calendars = {self.plant, *self.of_machine, *self.of_pool, *(calendar for _, _, calendar in modes)}
        times = [tasks.release, *([] if tasks.due is None else [tasks.due])]
        times += [np.array(list(each.closed), np.int64) for each in calendars]
        times += [week.overtime for each in calendars for week in each.weeks]
        last = max(int(each[each != NEVER].max(initial=0)) for each in times)
        longest = [0] * self.size
        for task, way, _ in modes:
            longest[task] = max(longest[task], way.duration)
        setups, lags = problem.machines.setups, problem.links.all_lags[:, 3:]
        work = sum(longest) + sum(map(abs, lags[lags != NEVER].tolist()))
        work += self.size * int(setups.rows[:, 3].max()) if setups else 0
        if not any(each.weeks for each in calendars):
            return 2 * (last + work + 1), True
        if clock.hours and clock.hours.holidays:
            days = clock.hours.holidays[-1].toordinal() - clock.origin.toordinal() + 2  # type: ignore[union-attr]
            last = max(last, days * DAY * clock.ticks_in_unit)
        least = min(filter(None, map(Calendar.seconds_a_week, calendars)), default=WEEK) * clock.ticks_in_unit
        unbroken = 0 if tasks.unbroken is None else int(tasks.unbroken.sum())
        ties = np.count_nonzero(lags[:, 0] < 0) + np.count_nonzero(lags[:, 1] != NEVER)
        years = bool(clock.zone) * (1 + unbroken + int(ties))
        weeks = 2 * work // least + 5 * self.size + 5 + 60 * years
        return last + min(weeks, most_weeks) * WEEK * clock.ticks_in_unit, weeks <= most_weeks

    def laid_out(self, calendar: Calendar) -> OpenTime:
        weeks, closed = calendar
        if not closed and len(weeks) == 1:
            (week,) = weeks
            usual = weekly(week.shifts or (), self.problem.tasks.clock, self.since, self.horizon)
            return OpenTime([*usual, *map(tuple, week.overtime.tolist())]) if len(week.overtime) else usual
        hours = ~OpenTime(closed) if closed else ALWAYS
        for week in weeks:
            hours &= self.hours_of(Calendar(frozenset([week])))
        return hours

    def machine_hours(self, machine: int) -> OpenTime:
        return self.hours_of(self.of_machine[machine])

    @functools.cached_property
    def machines(self) -> dict[int, Machine]:
        """Each has the least duration of each task that may hold it."""
        users: dict[int, dict[int, int]] = defaultdict(dict)
        for task, ways in enumerate(self.ways):
            for way in ways:
                users[way.held][task] = min(way.duration, users[way.held].get(task, NEVER))
        return {each: machine_with(self.problem, each, users[each]) for each in users if each != NO_MACHINE}

    def links(self) -> Iterator[Gap]:
        return (gap for pair in self.paired_links() for gap in pair if gap)

    def paired_links(self) -> Iterator[tuple[Gap, Gap | None]]:
        """A greatest lag is a least one the other way round. A least lag of 0 holds in closed time too."""
        links = self.problem.links
        yield from ((Gap(first, second), None) for first, second in links.arcs.tolist())
        for rows, hours in ((links.lags, self.working), (links.elapsed_lags, ALWAYS)):
            for first, second, link_type, least, most in rows.tolist():
                from_end, to_end = (letter == "F" for letter in LINK_TYPES[link_type])
                yield (
                    Gap(first, second, least, from_end, to_end, hours if least else ALWAYS),
                    None if most == NEVER else Gap(second, first, -most, to_end, from_end, hours),
                )

    def windows(self) -> Iterator[Gap]:
        for task in range(self.size):
            yield from (Gap(ZERO, task, self.release[task]), Gap(task, ZERO, -self.latest[task]))

    def open_jobs(self) -> list[list[int]]:
        job = self.problem.jobs.job if self.problem.jobs.is_open else np.zeros(0)
        return [np.flatnonzero(job == each).tolist() for each in np.unique(job)]

    def meetings(self, users: dict[int, list[int]]) -> list[list[tuple[int, int]]]:
        """Under one order of jobs: for each two jobs, their tasks on each machine that both use."""
        pairs, job = defaultdict(list), self.problem.job_of_task.tolist()
        for tasks in users.values() if self.problem.machines.permutation else ():
            for one, other in itertools.combinations(sorted(tasks, key=job.__getitem__), 2):
                pairs[job[one], job[other]].append((one, other))
        return list(pairs.values())

    def values(self, end: Sequence[Any], working_end: Sequence[Any], setups: Any, algebra: Algebra) -> tuple:
        """One for each level. The makespan is a moment, and the other terms count working time."""
        formulas = self.formulas
        return formulas.values(
            {
                term: formulas.term(term, end if term == "makespan" else working_end, setups, algebra)
                for term in formulas.terms
            }
        )


class Assignment:
    """A plant with a way for each task."""

    def __init__(self, plant: PlainPlant, ways: Sequence[Way]) -> None:
        self.plant, self.ways = plant, ways
        self.users: dict[int, list[int]] = {}
        for task, way in enumerate(ways):
            if way.held != NO_MACHINE:
                self.users.setdefault(way.held, []).append(task)

    def is_affordable(self) -> bool:
        plant = self.plant
        budgets = plant.problem.pools.budgets
        return all(sum(way.demand[pool] for way in self.ways) <= plant.capacity[pool] for pool in budgets)

    @functools.cached_property
    def resources(self) -> list[Resource]:
        """Machines, the jobs of an open shop, and renewable pools."""
        plant, lasting = self.plant, {task: way for task, way in enumerate(self.ways) if way.duration}
        exclusive = [*self.users.values(), *plant.open_jobs()]
        return [Resource(1, {task: 1 for task in tasks if task in lasting}) for tasks in exclusive] + [
            Resource(capacity, {task: way.demand[pool] for task, way in lasting.items() if way.demand[pool]})
            for pool, capacity in enumerate(plant.capacity)
            if pool not in plant.problem.pools.budgets
        ]

    def crowd(self, places: Sequence[Place]) -> list[int]:
        """Some tasks that run together and overload a resource, if there are any."""
        for resource in self.resources:
            demand = resource.demands
            for time in {places[task].start for task in demand}:
                running = [task for task in demand if places[task].start <= time < places[task].end]
                running.sort(key=demand.__getitem__, reverse=True)
                for count, load in enumerate(itertools.accumulate(map(demand.__getitem__, running)), 1):
                    if load > resource.capacity:
                        return running[:count]
        return []

    def overtaking(self, places: Sequence[Place]) -> list[tuple[int, int]]:
        """The meetings of two jobs that don't keep one order, if there are any."""
        for pairs in self.plant.meetings(self.users):
            if len({places[one] < places[other] for one, other in pairs}) > 1:
                return pairs
        return []

    def as_neighbours(self, machine: int, first: int, second: int) -> tuple[int, list[Gap]]:
        """The set-up between two tasks that follow each other on a machine, and their gaps. The first may be
        ZERO."""
        own = self.plant.machines[machine]
        setup = own.first_setup(second) if first == ZERO else own.setup(first, second)
        gaps = [Gap(first, second, setup, hours=self.plant.machine_hours(machine))]
        if self.plant.problem.no_idle and first != ZERO:
            gaps.append(Gap(second, first, from_end=False, to_end=True))
        return setup, gaps

    def values_of(self, start: Sequence[int]) -> tuple[int, ...] | None:
        """Those of the schedule with these starts, or None if it is not valid."""
        plant, places = self.plant, [way.place(time) for way, time in zip(self.ways, start, strict=True)]
        end, gaps, setups = [place.end for place in places], [*plant.windows(), *plant.links()], 0
        if [place.start for place in places] != list(start) or not self.is_affordable():
            return None
        for machine, tasks in self.users.items():
            for pair in itertools.pairwise([ZERO, *sorted(tasks, key=places.__getitem__)]):
                setup, own = self.as_neighbours(machine, *pair)
                gaps += own
                setups += setup
        places.append(Place(0, 0))
        is_early = any(places[gap.second][gap.to_end] < gap.reach(places) for gap in gaps)
        if is_early or self.crowd(places) or self.overtaking(places):
            return None
        return plant.values(end, list(map(plant.working.work, end)), setups, Algebra())

    def placement(self, start: Sequence[int]) -> Placement:
        problem = self.plant.problem
        machine, mode = np.array([(way.machine, way.number) for way in self.ways], np.int64).T
        return Placement(
            np.array(start, np.int64),
            machine if problem.machines.count and not self.plant.is_pooled else None,
            mode if problem.numbers_modes else None,
        )
