"""When each machine and each mode can work, in elapsed ticks: the calendars of a problem, laid out.

A mode works only while its machine and all pools that it takes are open. One that takes nothing keeps the
plant's hours. A budget has no hours but its own.
"""

import functools
from datetime import datetime
from typing import NamedTuple

import attrs
import numpy as np

from instances.errors import InputError
from instances.model.arrays import Integers, exact_sum
from instances.model.availability import AS_THE_PLANT, Availability
from instances.model.calendars import LAST, SECOND, Calendar, Stretches, moment_of
from instances.model.hours import DAY, ROUND_THE_CLOCK, Hours, Shift
from instances.model.limits import NEVER, TIME_LIMIT
from instances.model.links import Links
from instances.model.modes import Modes
from instances.model.resources import Machines, Pools
from instances.model.tasks import Tasks

ALWAYS = 0
"""The timetable that is never closed."""
WEEK = 7 * DAY
WEEKS_IN_YEAR = 53
FOR_GOOD = datetime(9998, 12, 31)
"""Planning systems write a date in the year 9999, in any time zone, for a closed time that has no end."""


class Timetable(NamedTuple):
    """It is open when all these weekly hours are, outside these closed times."""

    hours: frozenset[Availability]
    """Each with its overtime."""
    closures: frozenset[Availability]

    @property
    def weeks(self) -> frozenset[tuple[Shift, ...]]:
        return frozenset(each.shifts or () for each in self.hours)


class Week(NamedTuple):
    """A week with no closed times, holidays or change of the clocks. In ticks."""

    work: int
    longest: int
    """Its longest open stretch, which may run on into the next week. NEVER if it has no break."""


class Timetables:
    """Those that differ, by number."""

    def __init__(self, tasks: Tasks, modes: Modes, machines: Machines, pools: Pools) -> None:
        """`modes` has a row for every way to do each task."""
        self.tasks, self.clock, self.modes = tasks, tasks.clock, modes
        self.machines, self.pools = machines, pools
        self._numbers = {Timetable(frozenset(), frozenset()): ALWAYS}
        self._layouts: dict[int, tuple[int, Stretches]] = {}
        of_machines = machines.calendars or (AS_THE_PLANT,) * machines.count
        of_pools = pools.calendars or (AS_THE_PLANT,) * len(pools)
        if not isinstance(self.clock.origin, datetime) and any(
            each.shifts is not None for each in (*of_machines, *of_pools)
        ):
            raise InputError("working hours need dates, and this problem has none")
        self.plant = self._number(self._own(AS_THE_PLANT))
        """That in which lateness and waits count."""
        self.of_machine = np.array([self._number(self._own(each)) for each in of_machines], np.int64)
        own = [self._own(each, pool not in pools.budgets) for pool, each in enumerate(of_pools)]
        self.of_pool = np.array(list(map(self._number, own)), np.int64)
        self.of_mode = self._of_modes(modes.demands(pools) > 0, pools.is_renewable)

    def __len__(self) -> int:
        return len(self._numbers)

    def _own(self, availability: Availability, keeps_hours: bool = True) -> Timetable:
        shifts, hours = availability.shifts, self.clock.hours
        if shifts is None and hours and keeps_hours:
            shifts = hours.shifts
        closed = availability.closed.copy()
        if isinstance(self.clock.origin, datetime):
            closed[closed[:, 1] >= self._ticks(moment_of(FOR_GOOD)), 1] = NEVER
        closures = [Availability(closed=closed)] if len(closed) else []
        own_hours = [] if shifts is None else [Availability(shifts, overtime=availability.overtime)]
        return Timetable(frozenset(own_hours), frozenset(closures))

    def _number(self, *timetables: Timetable) -> int:
        """Of the timetable that is open when all these are."""
        common = Timetable(*(frozenset().union(*parts) for parts in zip(*timetables, strict=True)))
        return self._numbers.setdefault(common, len(self._numbers))

    def _of_modes(self, takes: np.ndarray, is_renewable: np.ndarray) -> Integers:
        """A mode of no duration needs no open time."""
        bare = np.where(takes[is_renewable].any(axis=0), ALWAYS, self.plant)
        number = np.where(
            self.modes.machine < 0, bare, np.append(self.of_machine, ALWAYS)[self.modes.machine]
        )
        for pool in np.flatnonzero(self.of_pool).tolist():
            known, timetables = np.unique(number[takes[pool]]), list(self._numbers)
            joint = [self._number(timetables[each], timetables[self.of_pool[pool]]) for each in known]
            number[takes[pool]] = np.array(joint, np.int64)[known.searchsorted(number[takes[pool]])]
        return number * (self.modes.duration > 0)

    @functools.cached_property
    def all(self) -> list[Timetable]:
        return list(self._numbers)

    @functools.cached_property
    def weeks(self) -> list[Week]:
        usual = {shifts: self._usual_week(shifts) for shifts in {each.weeks for each in self.all}}
        return [usual[each.weeks] for each in self.all]

    def _usual_week(self, weeks: frozenset[tuple[Shift, ...]]) -> Week:
        days = [np.array(Hours(shifts).stretches(), np.int64).reshape(-1, 2) for shifts in weeks]
        begin, end = _between([_gaps(*np.r_[each, each + WEEK].T) for each in days], 2 * WEEK)
        work, unit = int((end - begin).sum()) // 2, self.clock.ticks_in_unit
        return Week(work * unit, NEVER if work == WEEK else int((end - begin).max(initial=0)) * unit)

    @functools.cached_property
    def settled(self) -> int:
        """From this time on, every week is like the last, but for changes of the clocks."""
        times = [each.closed for timetable in self.all for each in timetable.closures]
        times += [each.overtime for timetable in self.all for each in timetable.hours]
        last = max((int(each[each != NEVER].max(initial=0)) for each in times), default=0)
        if self.clock.hours and self.clock.hours.holidays:
            day = datetime.fromordinal(self.clock.hours.holidays[-1].toordinal())
            last = max(last, self._ticks(moment_of(day) + 2 * DAY * SECOND))
        return max(0, last)

    def _ticks(self, moment: int) -> int:
        assert isinstance(self.clock.origin, datetime)
        return (moment - moment_of(self.clock.origin)) * self.clock.ticks_in_unit // SECOND

    @functools.cached_property
    def last_time(self) -> int:
        """Dates end with the year 9999."""
        return (
            self._ticks(LAST - WEEK * SECOND) if isinstance(self.clock.origin, datetime) else 2 * TIME_LIMIT
        )

    @property
    def week(self) -> int:
        return WEEK * self.clock.ticks_in_unit

    def horizon(self, ready: int, links: Links) -> int:
        """If waiting gains nothing from `ready` on, some best schedule ends by then.

        With no weekly hours, time after the last closure is like any other. With them, a week in which no
        task runs, and which no set-up or lag needs, can be cut out. So each task adds the weeks that it
        spans, those of its longest set-up or lag, and one for a gap. A change of the clocks can take an hour
        from a week, or make one week of a year unlike the others. A task that fits only then may wait a year,
        and so may each group of tasks that lags hold together.
        """
        tasks, begin = self.tasks, max(ready, self.settled)
        if not any(each.weeks for each in self.all):
            return begin + exact_sum(tasks.duration) + tasks.delay
        least = min(week.work for week in self.weeks if week.work)
        weeks = (exact_sum(tasks.duration) + tasks.delay) // least + 4 * len(tasks) + 3
        if self.clock.zone:
            is_rare = self._outlasts_usual_weeks & (self.modes.duration <= self.room)
            years = 1 + len(set(self.modes.task[is_rare].tolist())) + links.most_tied_groups()
            weeks += weeks // 10 + WEEKS_IN_YEAR * years
        return min(begin + weeks * self.week, max(ready, self.last_time))

    def stretches(self, number: int, until: int) -> Stretches:
        """The open times from 0 to `until` at least. None touch, and the first may be empty."""
        until = max(0, min(until, self.last_time))
        if self._layouts.get(number, (-1,))[0] < until:
            hours, closures = self.all[number]
            until = until if hours else self.last_time
            closed = [each.closed for each in closures] + [self._breaks(each, until) for each in hours]
            begin, end = _between(closed, until)
            begin, end = (begin, end) if len(begin) else np.zeros((2, 1), np.int64)
            self._layouts[number] = until, Stretches(begin, end, np.append(0, (end - begin).cumsum()))
        return self._layouts[number][1]

    def _breaks(self, hours: Availability, until: int) -> Integers:
        clock, tick, shifts = self.clock, SECOND // self.clock.ticks_in_unit, hours.shifts or ()
        assert isinstance(clock.origin, datetime)
        calendar = Calendar.of(
            attrs.evolve(clock.hours or Hours(ROUND_THE_CLOCK), shifts=shifts), clock.origin
        )
        begin, end = calendar.laid_out(until * tick) if shifts else np.zeros((2, 0), np.int64)
        usual = (np.column_stack((begin, end)) - calendar.origin) // tick
        return np.column_stack(_between([usual, hours.overtime], NEVER))

    def open_before(self, number: Integers, time: Integers) -> Integers:
        """The open time from 0 to each of these times, on the timetable beside it."""
        work = time.copy()
        for each, at in _groups(number):
            work[at] = self.stretches(each, int(time[at].max())).worked_by(time[at])
        return work

    def finish(self, number: Integers, start: Integers, duration: Integers) -> Integers:
        """When work that begins at these times is done, or NEVER."""
        end = start + duration
        for each, at in _groups(number):
            weeks = 2 * (int(duration[at].max()) // (self.weeks[each].work or NEVER) + 1)
            latest = int(start[at].max())
            soon, at_last = latest + WEEKS_IN_YEAR * self.week, max(latest, self.settled)
            for until in (soon, at_last):
                begin, _, worked = stretches = self.stretches(each, until + weeks * self.week)
                if ((done := stretches.worked_by(start[at]) + duration[at]) <= worked[-1]).all():
                    break
            last = np.clip(worked.searchsorted(done) - 1, 0, len(begin) - 1)
            end[at] = np.where(done > worked[-1], NEVER, begin[last] + done - worked[last])
        return end

    def holders(self, row: int) -> dict[str, int]:
        """What a mode takes that is ever closed, as messages name it, with its timetable."""
        machine, holders = self.modes.machine[row], {}
        if machine >= 0:
            holders[f"machine {self.machines.label(machine)}"] = int(self.of_machine[machine])
        for pool in np.flatnonzero(self.modes.demands(self.pools)[:, row]).tolist():
            holders[self.pools.mention(pool)] = int(self.of_pool[pool])
        return {name: number for name, number in holders.items() if number != ALWAYS} or {
            "the plant": self.plant
        }

    def closed_at(self, row: int, time: int) -> str:
        """The name of something that keeps a mode from working at this time."""
        moment = np.array([time, time + 1])
        holders = self.holders(row).items()
        return next(
            (
                name
                for name, number in holders
                if not np.diff(self.stretches(number, time + 1).worked_by(moment))[0]
            ),
            "the plant",
        )

    @functools.cached_property
    def _is_unbroken(self) -> np.ndarray:
        """By mode."""
        unbroken = self.tasks.unbroken
        return np.zeros(len(self.modes), bool) if unbroken is None else unbroken[self.modes.task]

    @functools.cached_property
    def _outlasts_usual_weeks(self) -> np.ndarray:
        """The modes that may not pause, and are longer than any stretch of a usual week."""
        longest = np.array([week.longest for week in self.weeks])
        return self._is_unbroken & (self.modes.duration > longest[self.of_mode])

    @functools.cached_property
    def room(self) -> Integers:
        """For each mode, the most work that it could ever get: in all, or if it may not pause in one
        stretch. A change of the clocks can make a stretch longer than usual."""
        total, longest = np.zeros((2, len(self)), np.int64)
        for number, (timetable, week) in enumerate(zip(self.all, self.weeks, strict=True)):
            ends = [each.closed[-1, 0] for each in timetable.closures if each.closed[-1, 1] == NEVER]
            if ends:
                begin, end, worked = self.stretches(number, int(min(ends)))
                total[number], longest[number] = worked[-1], (end - begin).max()
            else:
                total[number], longest[number] = NEVER * (week.work > 0), week.longest
                if self.clock.zone and number in self.of_mode[self._outlasts_usual_weeks]:
                    begin, end, _ = self.stretches(number, self.settled + (WEEKS_IN_YEAR + 1) * self.week)
                    longest[number] = (end - begin).max()
                if any(len(each.overtime) for each in timetable.hours):
                    begin, end, worked = self.stretches(number, self.settled + self.week)
                    total[number] = max(total[number], worked[-1])
                    longest[number] = max(longest[number], (end - begin).max())
        return np.where(self._is_unbroken, longest[self.of_mode], total[self.of_mode])


def _groups(number: Integers) -> list[tuple[int, Integers]]:
    """Each timetable but ALWAYS, with its positions."""
    order = number.argsort(kind="stable")
    numbers, first = np.unique(number[order], return_index=True)
    return [
        each for each in zip(numbers.tolist(), np.split(order, first[1:]), strict=False) if each[0] != ALWAYS
    ]


def _gaps(begin: Integers, end: Integers) -> Integers:
    """Rows (from, until) of all time outside these stretches, which are in order."""
    gaps = np.column_stack((np.append(-NEVER, end), np.append(begin, NEVER)))
    return gaps[gaps[:, 0] < gaps[:, 1]]


def _between(closed: list[Integers], until: int) -> tuple[Integers, Integers]:
    """The begins and ends of the stretches that these closed times leave from 0 to `until`."""
    rows = np.concatenate([[[-NEVER, 0]], *closed, [[until, NEVER]]])
    rows = rows[rows[:, 0].argsort(kind="stable")]
    begin, end = np.maximum.accumulate(rows[:-1, 1]), rows[1:, 0]
    return begin[begin < end], end[begin < end]
