"""How much of each machine and pool a plan takes: in all, day by day, and between any two times."""

from datetime import date, datetime
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnb.results.charts import label_zone
from bnb.results.plan import Plan, Station
from bnb.results.text import Rows, length_cell
from instances.model.arrays import Integers
from instances.model.calendars import SECOND, date_of, from_wall_clock, moment_of

MOST_DAYS = 366


class Share(float):
    """A part of a whole, which people read as a percentage."""

    def __str__(self) -> str:
        return f"{self:.0%}"


class Days(NamedTuple):
    dates: list[date]
    midnights: Integers
    """Before each date and after the last, in the ticks that pass after the origin, open or closed."""


def load_rows(plan: Plan, most: int) -> Rows:
    """The share is of the open time from the plan's first start to its last end."""
    machines, pools = plan.machine_stations(), plan.pool_stations()
    title = "resource" if pools else "machine"
    return [
        {
            title: station.name,
            "tasks": len(station.tasks),
            "work": length_cell(plan.clock, station.work),
            "busy": str(Share(station.work / max(1, plan.open_time(station) * station.capacity))),
            "ends": plan.clock.instant(plan.end[station.tasks].max()) if len(station.tasks) else None,
        }
        | ({"capacity": station.capacity} if machines and pools else {})
        | ({"open": length_cell(plan.clock, plan.open_time(station))} if plan.problem.has_calendars else {})
        for station in [*machines, *pools][:most]
    ]


def daily_load_rows(plan: Plan, stations: list[Station]) -> Rows:
    """For each day on which any is open, the share of each station's open time for which it is taken."""
    dates, midnights = days_of(plan)
    times, columns = plan.clock.working_ticks(midnights), dict[str, list[Share | None]]()
    for station in stations if dates else ():
        title = station.name
        while title == "day" or title in columns:
            title += " (other)"
        taken, opened = np.diff(taken_before(plan, station, times)), np.diff(plan.open_before(station, times))
        columns[title] = [
            Share(part / whole) if whole else None for part, whole in zip(taken, opened, strict=True)
        ]
    return [
        {"day": day} | dict(zip(columns, shares, strict=True))
        for day, *shares in zip(dates, *columns.values(), strict=True)
        if any(share is not None for share in shares)
    ]


def days_of(plan: Plan) -> Days:
    """From its first start to its last end, on the local clock. A plan with no dates has none."""
    clock, zone = plan.clock, label_zone(plan.clock)
    if not isinstance(clock.origin, datetime):
        return Days([], np.zeros(0, np.int64))

    def local_day(instant: object, earlier: int = 0) -> np.datetime64:
        assert isinstance(instant, datetime)
        return np.datetime64(date_of(moment_of(instant) - earlier, zone).date())

    first, last = local_day(clock.start(plan.setup_begin.min())), local_day(clock.instant(plan.end.max()), 1)
    days = first + np.arange(np.clip((last - first).astype(int) + 1, 1, MOST_DAYS) + 1)
    moments = from_wall_clock(days.astype("datetime64[us]").astype(np.int64), zone)
    elapsed = (moments - moment_of(clock.origin)) // (SECOND // clock.ticks_in_unit)
    return Days(days[:-1].tolist(), np.maximum(0, elapsed))


def taken_before(plan: Plan, station: Station, times: Integers) -> NDArray[np.float64]:
    """How much of its open time is taken up to each of these times, where a part of its capacity counts in
    part. A task keeps it while it pauses, and a set-up takes a machine."""
    begin = plan.setup_begin if station.is_machine else plan.start
    events = plan.open_before(station, np.r_[0, begin[station.tasks], plan.end[station.tasks]])
    order = events.argsort()
    events, level = events[order], np.r_[0, station.demand, -station.demand][order].cumsum()
    taken = np.append(0, (level[:-1] * np.diff(events)).cumsum()) / max(1, station.capacity)
    return np.interp(plan.open_before(station, times), events, taken)
