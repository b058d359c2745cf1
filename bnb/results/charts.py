"""What the page's chart and the pictures share: where times lie, the rows, closed times and pauses, and the
orders' colours and short names."""

import bisect
import colorsys
import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, tzinfo
from os.path import commonprefix
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnb.results.description import links_beyond_routes
from bnb.results.plan import Plan, Station, job_names
from bnb.results.text import printable
from heuristics.interval_colouring import machines_for
from instances.model.arrays import Integers
from instances.model.calendars import FIRST, LAST, SECOND, WEEK, date_of, moment_of
from instances.model.clock import Clock
from instances.model.problems import Problem
from instances.model.resources import NO_MACHINE
from instances.model.timetables import ALWAYS

Places = NDArray[np.float64]

MOST_CLOSED = 5000
"""More breaks than this are too narrow to see."""
MOST_PAUSES = 50_000
MOST_ARROWS = 60
"""More links than this would hide the bars."""
NO_MACHINE_ROW = "no machine"
HUES = 61
"""A prime, so that names which count up in any steps use them all."""
GOLDEN_ANGLE = 0.381966
LIGHTNESS = (0.8, 0.68, 0.87)
LEAST_SAVING = 3
"""Letters that a common beginning must have to be worth leaving out."""


class Scale(NamedTuple):
    """From ticks to places on an axis: by default in the user's unit, or with dates in seconds from 1970.

    Dates lie where they do in real time, so a bar keeps its length when the clocks change. Only the labels of
    an axis are local.
    """

    clock: Clock
    label: str = ""
    unit: float = 1
    zero: float = 0

    def __call__(self, ticks: Any, is_start: bool = False) -> Places:
        """The ticks may be fractions, or NaN for a gap in a line. A start lies after a break."""
        units = np.asarray(ticks).astype(float) / self.clock.ticks_in_unit
        if (calendar := self.clock.calendar) is None:
            return self._scaled(units + self._origin())
        work = np.rint(np.nan_to_num(units) * SECOND).astype(np.int64)
        return self._scaled(
            0 * units + calendar.moments(work.ravel(), is_start).reshape(units.shape) / SECOND
        )

    def spans(self, start: Any, end: Any) -> tuple[Places, Places]:
        """The left and right ends of bars. One of no length stays at the opening where it starts."""
        left = self(start, is_start=True)
        return left, np.maximum(left, self(end))

    def after(self, elapsed: int) -> float:
        """The place of a time so many ticks after the origin, open or closed."""
        return self._scaled(self._origin() + elapsed / self.clock.ticks_in_unit)

    def elapsed_at(self, place: float) -> int:
        """The inverse of `after`."""
        return round(((place - self.zero) * self.unit - self._origin()) * self.clock.ticks_in_unit)

    def breaks(self, first: int, last: int) -> tuple[Places, Places]:
        """The begins and ends of the closed hours between these ticks, and of those on each side."""
        if (calendar := self.clock.calendar) is None:
            return np.zeros(0), np.zeros(0)
        work = np.array([first, last]) * (SECOND // self.clock.ticks_in_unit)
        since, until = calendar.moments(work, is_start=False)
        opens, closes, _ = calendar.between(since, until)
        begin, end = closes[:-1], opens[1:]
        is_shown = (begin < end) & (end >= since) & (begin <= until)
        is_shown &= np.count_nonzero(is_shown) <= MOST_CLOSED
        return self._scaled(begin[is_shown] / SECOND), self._scaled(end[is_shown] / SECOND)

    def _origin(self) -> float:
        if isinstance(origin := self.clock.origin, datetime):
            return moment_of(origin) / SECOND
        return 0.0 if origin is None else origin.total_seconds()

    def _scaled(self, place: Any) -> Any:
        return self.zero + place / self.unit


def closed_times(problem: Problem, timetable: int, until: int) -> Integers:
    """Rows (from, until) in ticks, from 0 to `until`. There are none unless the problem has calendars."""
    if timetable == ALWAYS:
        return np.zeros((0, 2), np.int64)
    until = min(until, problem.timetables.last_time)
    opens, closes, _ = problem.timetables.stretches(timetable, until)
    closed = np.minimum(np.column_stack((np.append(0, closes), np.append(opens, until))), until)
    closed = closed[closed[:, 0] < closed[:, 1]]
    return closed[: 0 if len(closed) > MOST_CLOSED else None]


def plant_timetable(problem: Problem) -> int:
    """That of a row which stands for no machine or pool."""
    return problem.timetables.plant if problem.has_calendars else ALWAYS


def closed_within(problem: Problem, timetable: Integers, begin: Integers, end: Integers) -> Integers:
    """Rows (position, from, until) of the closed times within these spans, each on the timetable beside
    it."""
    found = [np.zeros((0, 3), np.int64)]
    for number in np.unique(timetable).tolist():
        closed, spans = closed_times(problem, number, int(end.max())), np.flatnonzero(timetable == number)
        first = closed[:, 0].searchsorted(begin[spans])
        count = closed[:, 0].searchsorted(end[spans]) - first
        if count.sum() + sum(map(len, found)) > MOST_PAUSES:
            return found[0]
        rows = np.arange(count.sum()) + np.repeat(first - (count.cumsum() - count), count)
        found.append(np.column_stack((np.repeat(spans, count), closed[rows])))
    return np.concatenate(found)


def pauses(plan: Plan) -> Integers:
    """Rows (task, from, until)."""
    problem = plan.problem
    if not problem.has_calendars:
        return np.zeros((0, 3), np.int64)
    return closed_within(problem, problem.timetables.of_mode[plan.mode_rows], plan.start, plan.end)


def setup_parts(plan: Plan) -> Integers:
    """Rows (task, from, until) of the set-up before each task. A closed time cuts one in two."""
    problem, task = plan.problem, np.flatnonzero(plan.setup)
    begin, end = plan.setup_begin[task], plan.start[task]
    if problem.has_calendars and plan.machine is not None:
        cut, closes, opens = closed_within(
            problem, problem.timetables.of_machine[plan.machine[task]], begin, end
        ).T
        task, begin, end = np.append(task, task[cut]), np.append(begin, opens), np.append(end, closes)
    parts = np.column_stack((np.sort(task), begin[np.lexsort((begin, task))], end[np.lexsort((end, task))]))
    return parts[parts[:, 1] < parts[:, 2]]


def rows_by_machine(plan: Plan) -> tuple[Integers, list[int]]:
    """Each task's row, and each row's timetable. Operations that take no machine get the last rows."""
    assert plan.machine is not None
    row, has_none = plan.machine.copy(), plan.machine == NO_MACHINE
    timetables = [station.timetable for station in plan.machine_stations()]
    if has_none.any():
        lane = machines_for(plan.start[has_none], (plan.end - plan.start)[has_none])
        row[has_none] = len(timetables) + lane
        timetables += [plant_timetable(plan.problem)] * (int(lane.max()) + 1)
    return row, timetables


def load_steps(plan: Plan, station: Station, demand: Integers) -> tuple[Integers, Places]:
    """The times at which the load of these demands of its tasks changes, and the load from each on."""
    events = np.concatenate((plan.start[station.tasks], plan.end[station.tasks]))
    times, time_of = np.unique(events, return_inverse=True)
    return times, np.bincount(time_of, np.concatenate((demand, -demand))).cumsum()


def busiest(plan: Plan, stations: list[Station], most: int) -> list[Station]:
    """So many, in their order."""
    shares = [each.work / max(1, each.capacity * plan.open_time(each)) for each in stations]
    return [stations[at] for at in sorted(np.argsort(shares)[-most:])]


def arrows(plan: Plan) -> Integers:
    """Rows (task, time, task, time) for a shop's links between jobs, if they are few."""
    if not plan.problem.is_shop or len(links := links_beyond_routes(plan.problem)) > MOST_ARROWS:
        return np.zeros((0, 4), np.int64)
    since, until = plan.link_times(links)
    return np.column_stack((links[:, 0], since, links[:, 1], until))


def label_zone(clock: Clock) -> tzinfo:
    """Dates with no zone have their places as if they were in UTC."""
    return (clock.zone if clock.hours else clock.named_zone or clock.zone) or UTC


def label_offsets(clock: Clock, first: float, last: float) -> list[tuple[int, float]]:
    """The seconds by which labels are ahead of places: from `first` on, and from each change up to `last`."""
    zone, week = label_zone(clock), WEEK // SECOND

    def offset(place: int) -> float:
        moment = min(max(place * SECOND, FIRST + WEEK), LAST - WEEK)
        return (date_of(moment, zone).utcoffset() or timedelta()).total_seconds()

    changes = [(int(first), offset(int(first)))]
    for begin in range(int(first), int(last), week) if zone.utcoffset(None) is None else ():
        if (later := offset(begin + week)) != changes[-1][1]:
            wait = bisect.bisect_left(range(begin, begin + week), True, key=lambda at: offset(at) == later)
            changes.append((begin + wait, later))
    return changes


def colour(number: int) -> str:
    """Pale enough for dark text, far from its neighbours, and never red, which means late."""
    hue = 0.08 + 0.8 * ((0.6 + number * GOLDEN_ANGLE) % 1)
    return (
        "#" + bytes(round(255 * part) for part in colorsys.hls_to_rgb(hue, LIGHTNESS[number % 3], 0.62)).hex()
    )


PALETTE = tuple(map(colour, range(HUES)))


def colour_numbers(plan: Plan) -> Integers:
    """For each task, a position in the palette. It goes by the job's name, so it outlasts a replan."""
    problem = plan.problem
    names = job_names(problem, problem.job_of_task.argsort())
    return np.array([int.from_bytes(name.encode(errors="replace")) % HUES for name in names])[
        problem.job_of_task
    ]


def name_forms(plan: Plan) -> list[list[str]]:
    """Lists of names by job, for ever narrower bars: in full, the first words, and only their ends. Each
    tells the jobs apart."""
    names = list(map(printable, job_names(plan.problem, plan.problem.job_of_task.argsort())))
    words = [next(iter(name.split()), name) for name in names]
    forms = [names, words] if len(set(words)) == len(set(names)) and words != names else [names]
    common = commonest_beginning(forms[-1])
    ends = ["…" + name[len(common) :] if name.startswith(common) else name for name in forms[-1]]
    return [*forms, ends] if len(common) >= LEAST_SAVING else forms


def mode_marks(plan: Plan) -> list[str]:
    """What follows the name of each task that has several modes, as in " m2"."""
    modes = plan.problem.modes
    if modes is None or modes.number is None:
        return [""] * len(plan.start)
    choices = zip(modes.number[plan.mode_rows].tolist(), np.bincount(modes.task).tolist(), strict=True)
    return [f" m{number + 1}" * (count > 1) for number, count in choices]


def commonest_beginning(names: Sequence[str]) -> str:
    """What the names that begin like the middle one have in common. It leaves two letters of each."""
    middle = sorted(names)[len(names) // 2]
    stem = re.sub(r"\d.*", "", middle)[:LEAST_SAVING]
    alike = [name for name in names if name.startswith(stem)]
    return commonprefix([name[:-2] for name in alike]) if len(alike) > 1 else ""  # noqa: RUF071
