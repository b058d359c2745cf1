"""An old plan for a problem that is already drawn, what has happened since, and what the planner asks."""

import contextlib
from typing import Any

import attrs
import numpy as np

from bench.hunt import objectives
from bench.hunt.drawing import Drawing
from bench.solvers.plain_plant import PlainPlant
from bench.solvers.plain_replan import WEEKS_AHEAD, Fact, Situation, Slot, slots_in
from bnb.planning.request import Request
from bnb.results.result import Result
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem
from instances.errors import InputError
from instances.model.availability import Availability
from instances.model.editing import as_shop, only, with_objective
from instances.model.features import NO_IDLE, PERMUTATION
from instances.model.levels import Level
from instances.model.problems import Problem
from instances.model.terms import MOVES

PLANNING_WORK = 300_000
"""For the old plan, which is then the same each time."""
Entry = dict[str, Any]


def draw_replan(whole: Problem, seed: int) -> tuple[Situation, Request] | None:
    """None if there is no old plan, or the model refuses a change."""
    drawing = Drawing.of_size(np.random.default_rng([seed, 4]), len(whole.tasks))
    with contextlib.suppress(InputError):
        if whole.tasks.due is None and drawing.happens(0.6):
            whole = objectives.with_due_dates(drawing, whole)
        if planned := with_old_plan(drawing, whole, seed):
            return changed(drawing, *planned)
    return None


def with_old_plan(
    drawing: Drawing, whole: Problem, seed: int
) -> tuple[Problem, dict[int, Slot], dict[int, Entry]] | None:
    """One job may be new, and one dropped. The entries go by task, and a dropped one's by a negative key."""
    job, tasks = whole.job_of_task, np.arange(len(whole.tasks))
    new, dropped = (drawing.chance.choice(job) if drawing.happens(each) else -1 for each in (0.6, 0.15))
    before, after = tasks[job != new], tasks[job != dropped]
    if not np.isin(before, after).any():
        return None
    earlier, problem = (only(whole, each, named=True) for each in (before, after))
    earlier = with_objective(earlier, "flow-time" if drawing.happens(0.3) else None)
    first = Result(earlier, solve_problem(earlier, Settings(threads=1, seed=seed, work_limit=PLANNING_WORK)))
    if first.plan is None:
        return None
    keys = np.where(np.isin(before, after), after.searchsorted(before), -1 - before).tolist()
    slots = zip(keys, slots_in(earlier, first.outcome.placement), strict=True)
    return (
        with_objective(problem, whole.minimize),
        {task: slot for task, slot in slots if task >= 0},
        dict(zip(keys, map(dict, first.schedule), strict=True)),
    )


def changed(
    drawing: Drawing, problem: Problem, old: dict[int, Slot], entries: dict[int, Entry]
) -> tuple[Situation, Request]:
    clock, job, chance = problem.tasks.clock, problem.job_of_task, drawing.chance
    times = [0, *(time for slot in old.values() for time in slot[:2])]
    new = [task for task in range(len(job)) if task not in old]

    def some_time() -> int:
        return int(chance.choice(times) if drawing.happens(0.5) else chance.integers(max(times) + 2))

    now, is_upset = (
        min(some_time(), some_time()),
        len(entries) > len(old) and bool(problem.machines.setups or problem.no_idle),
    )
    freeze = whole_seconds(problem, some_time() // drawing.one_of(1, 2, 8)) if drawing.happens(0.35) else None
    if not (problem.no_idle or clock.calendar) and drawing.happens(0.35):
        since = now + drawing.one_of(0, 0, some_time() // 2, -now // 2)
        problem, is_upset = with_other_hours(drawing, problem, since, since + 1 + some_time() // 2), True
    promised: list[int] = []
    if problem.tasks.due is not None and drawing.happens(0.35):
        promised = new if new and drawing.happens(0.8) else np.flatnonzero(job == chance.choice(job)).tolist()
    if new and new != promised:
        is_upset |= bool(promised) or not problem.links.follow(problem.jobs)
    if drawing.happens(0.1 if promised else 0.45):
        levels = list(problem.levels) if drawing.happens(0.85) else []
        levels.insert(chance.integers(len(levels) + 1), Level.of(MOVES))
        problem = with_objective(problem, tuple(levels))
    facts = None
    if not problem.features & {NO_IDLE, PERMUTATION} and drawing.happens(0.5):
        share = drawing.one_of(0, 30, 100) / 100
        facts, is_upset = reported(drawing, problem, old, entries, now, share), is_upset or share > 0
    situation = Situation(
        problem=problem, now=now, old=old, facts=facts, freeze=freeze, promised=promised, is_upset=is_upset
    )
    return situation, Request(
        start=list(entries.values()),
        now=clock.start(now),
        freeze=None if freeze is None else length(problem, freeze),
        promise=problem.job_name(promised[0]) if promised else None,
    )


def whole_seconds(problem: Problem, ticks: int) -> int:
    """Rounded up to those, if there are dates."""
    clock = problem.tasks.clock
    return ticks + -ticks % clock.ticks_in_unit if clock.origin else ticks


def length(problem: Problem, ticks: int) -> object:
    clock = problem.tasks.clock
    return f"{clock.span(ticks)} s" if clock.origin else clock.span(ticks)


def with_other_hours(drawing: Drawing, problem: Problem, since: int, until: int) -> Problem:
    """Downtime, or under weekly hours perhaps overtime, for about half the machines and pools."""
    field = "overtime" if problem.tasks.clock.hours and drawing.happens(0.5) else "closed"

    def calendars(given: tuple[Availability, ...] | None, count: int) -> list[Availability]:
        return [
            attrs.evolve(each, **{field: [*getattr(each, field), (since, until)]})
            if drawing.happens(0.5)
            else each
            for each in given or [Availability()] * count
        ]

    machines, pools = problem.machines, problem.pools
    return attrs.evolve(
        problem,
        machines=attrs.evolve(machines, calendars=calendars(machines.calendars, machines.count)),
        pools=attrs.evolve(pools, calendars=calendars(pools.calendars, len(pools))),
    )


def reported(
    drawing: Drawing,
    problem: Problem,
    old: dict[int, Slot],
    entries: dict[int, Entry],
    now: int,
    share: float,
) -> dict[int, Fact]:
    """The facts, which are also typed into the entries. This share of them take no heed of the plan."""
    clock, chance, facts = problem.tasks.clock, drawing.chance, {}
    plant = PlainPlant(as_shop(problem) if problem.machines.count else problem, WEEKS_AHEAD)
    since = -now * drawing.happens(0.2 * (not (clock.hours or problem.machines.setups)))
    for task, slot in old.items():
        way, entry = next(filter(slot.is_in, plant.ways[task])), entries[task]
        start, end, work = slot.start, slot.end, way.hours.work
        has_begun, rest = start < now, max(0, work(end) - work(now))
        if drawing.happens(share):
            start, end = sorted(chance.integers(since, now + 1, size=2).tolist())
            has_begun, is_running = drawing.happens(0.6), way.duration > 0 and drawing.happens(0.4)
            rest = int(chance.integers(1, way.duration + 2)) * is_running
        entry["Status"] = "Not started"
        if has_begun:
            end, rest = min(now, end), whole_seconds(problem, rest)
            facts[task], entry["Status"] = Fact(start, end, rest), "In progress" if rest else "Done"
            cells: Entry = {"Actual start": str(clock.start(start))}
            cells |= (
                {"Remaining time": length(problem, rest)}
                if rest
                else {"Actual finish": str(clock.start(end))}
            )
            is_as_planned = (start, end) == (slot.start, min(now, slot.end)) and way.place(start) == slot[:2]
            if is_as_planned and rest == work(slot.end) - work(end):  # Then any cell follows from the rest.
                cells = {title: cell for title, cell in cells.items() if drawing.happens(0.5)}
            entry |= cells
    return facts
