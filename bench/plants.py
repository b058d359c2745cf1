"""`python -m bench.plants`: how soon does a large plant get a schedule, whatever the fineness of its
clock?"""

import time
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime
from itertools import product
from multiprocessing import get_context
from typing import Any

import attrs
import numpy as np

from bench.command import run
from bench.hunt.rebuilding import remade, retimed, times_of, with_all_times
from bench.report import environment, peak_megabytes, table
from bnb.results.text import seconds_text
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem
from instances.checker import check
from instances.generators.families import generate
from instances.model.clock import Clock
from instances.model.editing import with_decimals
from instances.model.hours import Hours, Shift
from instances.model.problems import Problem

STEPS = 10
PLANT: dict[str, Any] = {
    "steps": STEPS,
    "machines": 50,
    "longest": 600,
    "days": 365,
    "downtime": 12,
    "crew": 20,
    "tardy": 0.6,
}
TICKS = {"minute": (0, 60), "second": (0, 1), "millisecond": (3, 1)}
"""The decimals of a second that the clock needs for each, and the tick in steps of that clock."""
CALENDARS = ("closed times", "weekly hours")
MONDAY = datetime(2027, 1, 4)


def large_plant(operations: int, calendars: str, tick: str) -> Problem:
    """Each duration is shortened by some ticks, less than a minute, so that no coarser clock would do."""
    is_weekly, (decimals, step) = calendars == "weekly hours", TICKS[tick]
    problem = generate(
        "plant", jobs=operations // STEPS, shifts=0 if is_weekly else 2, assemblies=0.2, families=20, **PLANT
    )
    problem = with_all_times(problem, lambda minutes: 60 * minutes)
    problem = with_decimals(with_weekly_hours(problem) if is_weekly else problem, decimals)
    duration = times_of(problem)["duration"]
    less = step * np.random.default_rng(0).integers(60 * 10**decimals // step, size=len(duration))
    return retimed(problem, {"duration": duration - less})


def with_weekly_hours(problem: Problem) -> Problem:
    """The plant and its crew work two shifts on weekdays. Every other machine works up to five hours
    less. Operations that may not pause still fit."""

    def weekdays(hours: int) -> tuple[Shift, ...]:
        return tuple(Shift(day, 6 * 3600, (6 + hours) * 3600) for day in range(5))

    own = [
        attrs.evolve(calendar, shifts=weekdays(10 + machine % 6) if machine % 2 else None)
        for machine, calendar in enumerate(problem.machines.calendars or ())
    ]
    clock = Clock(origin=MONDAY, hours=Hours(weekdays(16)))
    return remade(problem, tasks=attrs.evolve(problem.tasks, clock=clock), machine_calendars=own)


def measure(operations: int, calendars: str, tick: str, settings: Settings) -> dict[str, object]:
    problem = large_plant(operations, calendars, tick)
    began = time.perf_counter()
    outcome = solve_problem(problem, settings, watcher=lambda progress, _: progress.upper is not None)
    seconds, is_valid = time.perf_counter() - began, outcome.start is not None
    is_valid = is_valid and not check(problem, *outcome.placement).faults
    return {
        "Calendars": calendars,
        "Tick": tick,
        "First valid schedule": seconds_text(seconds) if is_valid else "none",
        "Peak MB": f"{peak_megabytes():,.0f}",
    }


def plants(*, operations: int = 10_000, time_limit: float = 10, threads: int | None = None) -> None:
    """Solve one plant until its first schedule, each time in a fresh process. Run `bnb compile` first.

    It has 50 machines, a year of shifts and downtime, a crew, set-ups, assemblies and due dates. The time
    includes loading the solver and checking the schedule, and the peak is that of the whole process.

    Args:
        operations: Ten to a job.
        time_limit: Seconds for each solve.
        threads: All cores by default.
    """
    settings = Settings(time_limit=time_limit, threads=threads)
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        rows = [
            pool.submit(measure, operations, *case, settings).result() for case in product(CALENDARS, TICKS)
        ]
    print(environment(), table(rows), sep="\n")


if __name__ == "__main__":
    run(plants)
