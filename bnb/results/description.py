"""A problem in words: as a report's title, as what its file was read as, and by its first job in full."""

import itertools
from collections import defaultdict
from typing import Any

import attrs
import numpy as np

from bnb.results.layout import Report, facts
from bnb.results.measures import THEN, measures_of
from bnb.results.plan import Plan, job_count
from bnb.results.schedule import full_names, time_columns, weight_columns
from bnb.results.text import Facts, counted, hours_text, length_cell, names_text, printable
from instances.errors import quoted, text_of
from instances.model.arrays import Integers
from instances.model.availability import AS_THE_PLANT, Availability
from instances.model.clock import Clock
from instances.model.features import LINKS_ON_MACHINES, MODES, OF_PLANTS, PERMUTATION
from instances.model.hours import Hours
from instances.model.limits import NEVER
from instances.model.links import FS, LINK_TYPES
from instances.model.problems import Problem
from instances.model.resources import NO_MACHINE, Pools
from instances.model.setups import NO_FAMILY

MOST_CALENDARS = 4
"""A line spells out so many, and counts the others."""


def description(problem: Problem) -> str:
    """As in "flexible shop, 55 operations on 6 machines, with set-ups and waits"."""
    machines, pools, features = problem.machines, problem.pools, problem.features
    lags, renewable = problem.links.all_lags, len(pools) - len(pools.budgets)
    has_lags = (
        follows_route(problem, lags).any() and not is_no_wait(problem) if problem.is_shop else len(lags)
    )
    extras = {
        "set-ups": machines.setups,
        "waits" if problem.is_shop else "lags": has_lags,
        "calendars": machines.calendars or pools.calendars,
        counted(renewable, "resource"): machines.count and renewable,
        counted(len(pools.budgets), "budget"): pools.budgets,
        "modes": MODES in features,
        "links between jobs": LINKS_ON_MACHINES in features,
        "tasks that may not pause": problem.has_calendars and problem.tasks.unbroken is not None,
        PERMUTATION: machines.permutation,
    }
    named = [name for name, holds in extras.items() if holds]
    return size_text(problem) + (f", with {names_text(named)}" if named else "")


def reading_lines(problem: Problem, subject: str = "") -> list[str]:
    """The layout, the kind and the counts; then any titles that differ from fields, and what was left out."""
    reading, counts = problem.reading, ""
    if problem.is_shop:
        counts = f" ({counted(job_count(problem), 'job')})"
    elif problem.is_project:
        counts = f" ({counted(len(problem.arcs) + len(problem.links.all_lags), 'link')})"
    first = f"{subject}as {reading.layout}: " if reading.layout else subject
    columns = sorted(reading.columns.items(), key=lambda column: column[0] != "name")
    fields = ", ".join(field + f" = {quoted(title)}" * (title != field) for field, title in columns)
    says_more = reading.left_out or any(title != field for field, title in columns)
    second = "; ".join(filter(None, (fields, *reading.left_out))) if says_more else ""
    aim = "the " * (problem.minimize is None) + THEN.join(measure.name for measure in measures_of(problem))
    return [
        f"{first}{description(problem)}{counts}; minimising {aim}",
        *[second] * bool(second),
    ]


def size_text(problem: Problem) -> str:
    size = len(problem.tasks)
    if problem.is_shop:
        kind = (
            "no-idle " * problem.no_idle + "no-wait " * is_no_wait(problem) + problem.kind.replace("-", " ")
        )
        return f"{kind}, {counted(size, 'operation')} on {counted(problem.machines.count, 'machine')}"
    if problem.is_project:
        renewable = len(problem.pools) - len(problem.pools.budgets)
        return f"project, {counted(size, 'task')} on {counted(renewable, 'resource')}"
    if problem.cumulative:
        return f"{counted(size, 'job')} on a capacity of {problem.capacity}"
    return f"{counted(size, 'job')} on {counted(problem.capacity, 'machine')}"


def is_no_wait(problem: Problem) -> bool:
    """Whether it is a shop in which every least and greatest wait is 0."""
    if not problem.is_shop:
        return False
    waits = problem.links.all_lags[follows_route(problem, problem.links.all_lags)]
    return 0 < len(waits) == len(problem.jobs.arcs()) and not waits[:, 3:].any()


def follows_route(shop: Problem, links: Integers) -> np.ndarray:
    """Which of these rows of `lags` go from the end of an operation to the start of its job's next."""
    first, second, link_type = links[:, :3].T
    is_next = (shop.job[first] == shop.job[second]) & (shop.step[first] + 1 == shop.step[second])
    return is_next & (link_type == FS) & (not shop.jobs.is_open)


def all_links(problem: Problem) -> Integers:
    """Rows as in `lags`, with one more column that says whether each counts elapsed time."""
    links = problem.links
    arcs = np.column_stack((links.arcs, np.tile((FS, 0, NEVER), (len(links.arcs), 1))))
    rows = np.concatenate((arcs, links.all_lags))
    return np.column_stack((rows, np.arange(len(rows)) >= len(arcs) + len(links.lags)))


def links_beyond_routes(problem: Problem) -> Integers:
    """In a project, `all_links`; in a shop, all but the order of a job's operations and the waits between
    them."""
    rows = all_links(problem)
    return rows[~follows_route(problem, rows)] if problem.is_shop else rows


def link_text(problem: Problem, link: list[int], other: int) -> str:
    """The name of the `other` task of a row of `links_beyond_routes`, with any lag. An operation goes by
    the input's number for its step, if it has one."""
    (name,), (_, _, link_type, least, most, is_elapsed) = full_names(problem, [other]), link
    if (numbers := problem.jobs.step_numbers) is not None:
        name = f"{problem.job_name(other)}/{numbers[other]}"
    if (link_type, least, most) == (FS, 0, NEVER):
        return name
    return f"{name} ({LINK_TYPES[link_type]}, {lag_text(problem.tasks.clock, least, most, bool(is_elapsed))})"


def lag_text(clock: Clock, least: int, most: int, is_elapsed: bool) -> str:
    """An elapsed day has 24 hours, whatever a working day has."""

    def length(ticks: int) -> str:
        cell = length_cell(attrs.evolve(clock, hours=None) if is_elapsed else clock, ticks)
        return printable(cell) + " elapsed" * is_elapsed

    return f"at least {length(least)}" + (f", at most {length(most)}" if most != NEVER else "")


def calendars_text(problem: Problem) -> str | None:
    """The machines and pools that have calendars of their own, those with the same one together."""
    machines, pools, holders = problem.machines, problem.pools, defaultdict[Availability, list[str]](list)
    for machine, calendar in enumerate(machines.calendars or ()):
        label = machines.label(machine)
        holders[calendar].append(label if isinstance(label, str) else f"machine {label}")
    for name, calendar in zip(pools.names or ["the resource"], pools.calendars or (), strict=False):
        holders[calendar].append(name)
    holders.pop(AS_THE_PLANT, None)
    shown = itertools.islice(holders.items(), MOST_CALENDARS)
    parts = [f"{names_text(names)}: {calendar_text(each, problem.tasks.clock)}" for each, names in shown]
    parts += [f"and {len(holders) - len(parts):,} more"] * (len(holders) > len(parts))
    return " | ".join(parts) or None


def calendar_text(calendar: Availability, clock: Clock) -> str:
    parts = [] if calendar.shifts is None else ["; ".join(Hours(calendar.shifts).texts()) or "never open"]
    for word, times in (("closed", calendar.closed), ("overtime", calendar.overtime)):
        for begin, end in times[:1].tolist():
            until = "on" if end == NEVER else f"to {printable(clock.instant(end))}"
            more = f" and {counted(len(times) - 1, 'more time')}" * (len(times) > 1)
            parts.append(f"{word} from {printable(clock.instant(begin))} {until}{more}")
    return ", ".join(parts)


def plant_facts(problem: Problem) -> Facts:
    """What a plant has beside its tasks, that its description only counts."""
    if not problem.features & OF_PLANTS:
        return {}
    pools = problem.pools
    amounts = [
        f"{name} {capacity}" for name, capacity in zip(pools.names or (), pools.capacity, strict=False)
    ]
    renewable = [amount for pool, amount in enumerate(amounts) if pool not in pools.budgets]
    return {
        "calendars": calendars_text(problem),
        "resources": ", ".join(renewable) or None,
        "budgets": ", ".join(amounts[pool] for pool in sorted(pools.budgets)) or None,
    }


def budgets_text(plan: Plan) -> str | None:
    """What a schedule takes of each nonrenewable pool."""
    texts = (f"{name}: {taken} of {most} used, {most - taken} left" for name, taken, most in plan.budgets())
    return "; ".join(texts) or None


def needs_text(pools: Pools, demand: Integers) -> str | None:
    """From a demand on each pool."""
    needs = [
        f"{demand[pool]} of {pools.capacity[pool]}" + (f" {pools.names[pool]}" if pools.names else "")
        for pool in np.flatnonzero(demand).tolist()
    ]
    return names_text(needs) if needs else None


def first_job(problem: Problem) -> Report:
    """A problem's first job in full. In a project, that is the first task that takes time."""
    clock, jobs = problem.tasks.clock, problem.jobs
    tasks = [int((problem.tasks.duration > 0).argmax()) if problem.is_project else 0]
    if problem.is_shop:
        tasks = sorted(np.flatnonzero(jobs.job == jobs.job[0]).tolist(), key=jobs.step.__getitem__)
    times = {} if clock.origin is None else {"work may begin": clock.start(0), "hours": hours_text(clock)}
    if any((whole := times | plant_facts(problem)).values()):
        yield from ("", facts(whole))
    for task in tasks:
        values = times_of(problem, task) | resources_of(problem, task) | links_of(problem, task)
        yield from (
            "",
            facts({"": problem.mention(task)} | values | {"other cells": other_cells(problem, task)}),
        )


def times_of(problem: Problem, task: int) -> dict[str, Any]:
    """A duration goes with its machine or mode, and most operations have no release of their own."""
    columns = time_columns(problem, np.array([task])) | weight_columns(problem, np.array([task]))
    times = {field: cell for field, (cell,) in columns.items()}
    if problem.is_shop or problem.modes:
        times["duration"] = None
    if problem.is_shop and not problem.tasks.release[task]:
        times["release"] = None
    if problem.tasks.unbroken is not None and problem.tasks.unbroken[task]:
        times["may pause"] = "no"
    return times


def resources_of(problem: Problem, task: int) -> dict[str, Any]:
    machines, pools, modes, values = problem.machines, problem.pools, problem.modes, dict[str, Any]()
    rows = np.flatnonzero(modes.task == task).tolist() if modes else []
    if modes and modes.number is not None:
        values |= {f"mode {modes.number[row] + 1}": mode_text(problem, row) for row in rows}
    elif modes:
        values["takes"] = " or ".join(mode_text(problem, row) for row in rows)
    if machines.setups and (family := machines.setups.family[task]) != NO_FAMILY:
        values["family"] = machines.setups.names[family]
    if len(pools) and (modes is None or modes.demand is None):
        values["needs"] = needs_text(pools, pools.demand[:, task])
    return values


def mode_text(problem: Problem, row: int) -> str:
    """Its duration and its machine, and its demands if modes differ in those."""
    modes, machines = problem.every_mode, problem.machines
    text = printable(length_cell(problem.tasks.clock, modes.duration[row]))
    if machines.count:
        machine = modes.machine[row]
        text += " on no machine" if machine == NO_MACHINE else f" on machine {machines.label(machine)}"
    needs = None if modes.demand is None else needs_text(problem.pools, modes.demand[:, row])
    return f"{text}, with {needs}" if needs else text


def links_of(problem: Problem, task: int) -> dict[str, Any]:
    waiting, clock, links = list[str](), problem.tasks.clock, links_beyond_routes(problem)
    for lags, is_elapsed in ((problem.links.lags, False), (problem.links.elapsed_lags, True)):
        waits = lags[follows_route(problem, lags) & (lags[:, 1] == task)] if problem.is_shop else lags[:0]
        for least, most in waits[:1, 3:].tolist():
            waiting.append(lag_text(clock, least, most, is_elapsed))
    values = {"wait before": "; ".join(waiting) or None}
    for title, own, other in (("follows", 1, 0), ("leads to", 0, 1)):
        texts = (link_text(problem, link, link[other]) for link in links[links[:, own] == task].tolist())
        values[title] = ", ".join(texts) or None
    return values


def other_cells(problem: Problem, task: int) -> str | None:
    if (records := problem.records) is None:
        return None
    cells = enumerate(zip(records.titles, map(text_of, records.rows[task]), strict=True))
    others = [pair for at, pair in cells if at not in records.fields.values() and pair[1] not in ("", "None")]
    return ", ".join(f"{title} = {cell}" for title, cell in others) or None
