"""The judge of schedules. It shares no code with the searches, and every answer passes through it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from instances.errors import InputError, quoted
from instances.model.arrays import Integers
from instances.model.limits import NEVER
from instances.model.links import FS, ends_at_finish, starts_at_finish
from instances.model.problems import Problem


class Verdict(NamedTuple):
    value: int
    """That of the objective, in its ticks."""
    faults: tuple[str, ...]
    """A sentence for each broken constraint."""


def check(
    problem: Problem, start: Integers, machine: Integers | None = None, mode: Integers | None = None
) -> Verdict:
    """Judge the starts, in ticks, and the machines and modes, from 0. Either may be left out unless it
    matters."""
    tasks = problem.tasks
    if start.shape != tasks.duration.shape:
        raise InputError(f"the schedule has {start.size} starts for {len(tasks)} tasks")
    if start[start.argmax()] >= NEVER:
        raise InputError(f"the start of {problem.mention(int(start.argmax()))} passes the limit of 2^62")
    if machine is None and mode is None and problem.has_choice:
        what = "mode" if problem.numbers_modes else "machine"
        raise InputError(f"the schedule must give each entry's {what}, since this problem leaves a choice")
    end, values = problem.ends(start, machine, mode), problem.values(start, machine, mode)
    faults = (
        *untimely(problem, start, end),
        *(closed_out(problem, start, end, machine, mode) if problem.has_calendars else ()),
        *broken_links(problem, start, end),
        *broken_sharing(problem, start, end, machine, mode),
        *broken_ceilings(problem, values),
    )
    return Verdict(values[len(problem.ceilings)], faults)


def broken_ceilings(problem: Problem, values: tuple[int, ...]) -> Iterator[str]:
    for level, ceiling in enumerate(problem.ceilings):
        if values[level] > ceiling:
            objective = problem.objectives[level]
            shown = objective.in_units
            yield f"{objective.name} is {shown(values[level])}, above its ceiling of {shown(ceiling)}"


def where(condition: np.ndarray) -> list[int]:
    return condition.nonzero()[0].tolist()


def untimely(problem: Problem, start: Integers, end: Integers) -> Iterator[str]:
    tasks, who = problem.tasks, problem.mention
    at, opens = tasks.clock.instant, tasks.clock.start
    for task in where(start < tasks.release):
        release = opens(tasks.release[task])
        yield f"{who(task)} starts at {opens(start[task])}, before its release at {release}"
    if tasks.deadline is not None:
        for task in where((end > tasks.deadline) & (tasks.deadline != NEVER)):
            yield f"{who(task)} ends at {at(end[task])}, after its deadline at {at(tasks.deadline[task])}"


def closed_out(
    problem: Problem, start: Integers, end: Integers, machine: Integers | None, mode: Integers | None
) -> Iterator[str]:
    """Tasks that start in closed time, never get their work, or pause though they may not."""
    timetables, who, at = problem.timetables, problem.mention, problem.tasks.clock.instant
    rows, duration = problem.mode_rows(machine, mode), problem.durations(machine, mode)
    number = timetables.of_mode[rows]
    before, just_after, by_end = (timetables.open_before(number, time) for time in (start, start + 1, end))
    is_closed = (before == just_after) & (start >= 0)
    for task in where(is_closed):
        closed = timetables.closed_at(rows[task], start[task])
        yield f"{who(task)} starts at {at(start[task])}, while {closed} is closed"
    for task in where((by_end - before < duration) & ~is_closed & (start >= 0)):
        yield f"{who(task)} starts at {at(start[task])}, and is not done when its calendar closes for good"
    if problem.tasks.unbroken is not None:
        for task in where(problem.tasks.unbroken & (end - start > duration) & ~is_closed):
            yield f"{who(task)} may not pause, but runs from {at(start[task])} until {at(end[task])}"


def broken_links(problem: Problem, start: Integers, end: Integers) -> Iterator[str]:
    clock, who, links = problem.tasks.clock, problem.mention, problem.links
    broken = links.arcs[end[links.arcs[:, 0]] > start[links.arcs[:, 1]]].tolist() if len(links.arcs) else []
    for before, after in broken:
        began = clock.start(start[after])
        yield f"{who(after)} starts at {began}, before {who(before)} ends at {clock.instant(end[before])}"
    for lags, is_elapsed in ((links.lags, False), (links.elapsed_lags, True)):
        if len(lags):
            yield from broken_lags(problem, (start, end), lags, is_elapsed, set(map(tuple, broken)))


def broken_lags(
    problem: Problem, times: tuple[Integers, Integers], lags: Integers, is_elapsed: bool, told: set[tuple]
) -> Iterator[str]:
    """`told` are the pairs of tasks that are already known to be out of order."""
    (start, end), clock, who = times, problem.tasks.clock, problem.mention

    def event(task: int, is_end: bool, time: int) -> str:
        return f"{who(task)} {'ends' if is_end else 'starts'} at {clock.instant(time, is_start=not is_end)}"

    first, second, link_type, least, most = lags.T
    from_end, to_end = starts_at_finish(link_type), ends_at_finish(link_type)
    since, until = np.where(from_end, end[first], start[first]), np.where(to_end, end[second], start[second])
    lag = until - since if is_elapsed else clock.working_time(until) - clock.working_time(since)
    lag = np.where((lag == 0) & (least == 0), np.minimum(0, until - since), lag)
    noun, span = ("an elapsed " if is_elapsed else "a ") + ("wait" if problem.is_shop else "lag"), clock.span
    for row in where((lag < least) | ((lag > most) & (most != NEVER))):
        if problem.is_shop and link_type[row] == FS and (first[row], second[row]) in told:
            continue
        limit = f"least is {span(least[row])}" if lag[row] < least[row] else f"most is {span(most[row])}"
        yield (
            f"{event(second[row], to_end[row], until[row])} and"
            f" {event(first[row], from_end[row], since[row])}: {noun} of {span(lag[row])}, where the {limit}"
        )


def broken_sharing(
    problem: Problem, start: Integers, end: Integers, machine: Integers | None, mode: Integers | None
) -> Iterator[str]:
    machines, pools, fixed = problem.machines, problem.pools, problem.fixed_machines
    demands = problem.demands(machine, mode)
    for pool, capacity in enumerate(pools.capacity.tolist()):
        resource = f"resource {pools.names[pool]}" if pools.names else "the resource"
        if pool not in pools.budgets:
            yield from overloads(problem, start, end, demands[pool], capacity, resource)
        elif (total := int(demands[pool].sum())) > capacity:
            yield f"the tasks take {total} of {resource} in all, which has {capacity}"
    if problem.numbers_modes:
        yield from wrong_modes(problem, machine, mode)
    elif machines.count and machine is not None:
        yield from wrong_machines(problem, machine)
    machine = problem.machines_of(machine, mode)
    if machine is None and machines.count == 1:
        machine = np.zeros_like(start)
    if machines.count and machine is None:
        yield from overloads(problem, start, end, np.ones_like(start), machines.count, "the resource")
    elif machines.count and machine is not None:
        yield from broken_sequences(problem, start, end, machine if fixed is None else fixed)
    if problem.jobs.is_open:
        yield from clashes(problem, start, end, Neighbours.of(start, end, problem.jobs.job), "run together")


def wrong_modes(problem: Problem, machine: Integers | None, mode: Integers | None) -> Iterator[str]:
    modes, machine = problem.every_mode, machine if problem.machines.count else None
    by_number = modes.rows_of(None, mode)
    for task in where(modes.rows_of(machine, mode) < 0):
        who = problem.mention(task)
        if mode is None or mode[task] < 0:
            yield f"{who} has no mode in the schedule, and its machine doesn't say which"
        elif by_number[task] < 0:
            yield f"{who} has no mode {mode[task] + 1}"
        else:
            needed = modes.machine[by_number[task]]
            place = f"machine {problem.machines.label(needed)}" if needed >= 0 else "no machine"
            yield f"{who} is in mode {mode[task] + 1}, which runs on {place}"


def wrong_machines(problem: Problem, machine: Integers) -> Iterator[str]:
    modes, count, label = problem.modes, problem.machines.count, problem.machines.label
    if modes is None:
        for task in where(machine.view(np.uint64) >= count):
            yield f"{problem.mention(task)} is on machine {label(machine[task])} of {count}"
        return
    for task in where(modes.rows_of(machine) < 0):
        allowed = modes.machine[slice(*modes.task.searchsorted((task, task + 1)))]
        needed = " or ".join(str(label(each)) for each in allowed.tolist())
        yield f"{problem.mention(task)} is on machine {label(machine[task])}, but needs {needed}"


class Neighbours(NamedTuple):
    """The tasks that take time, by owner (a machine, or a job) and then by start."""

    order: Integers
    owner: Integers
    share_owner: np.ndarray | bool
    """For each task in the order and the next."""
    gap: Integers

    @staticmethod
    def of(start: Integers, end: Integers, owner: Integers) -> "Neighbours":
        order, has_several = start.argsort(), np.count_nonzero(owner) > 0
        if has_several:
            order = order[owner[order].argsort(kind="stable")]
        if np.count_nonzero(takes_time := end > start) < len(order):
            order = order[takes_time[order]]
        first, second = order[:-1], order[1:]
        return Neighbours(
            order, owner, owner[first] == owner[second] if has_several else True, start[second] - end[first]
        )


def broken_sequences(problem: Problem, start: Integers, end: Integers, machine: Integers) -> Iterator[str]:
    """Tasks that overlap on a machine, leave no time for a set-up, or break the ban on idle time."""
    machines, clock, who = problem.machines, problem.tasks.clock, problem.mention
    held_until = np.where(machine < 0, start, end) if problem.numbers_modes else end
    order, _, share_machine, gap = neighbours = Neighbours.of(start, held_until, machine)
    yield from clashes(problem, start, end, neighbours, "share a machine")
    if machines.permutation:
        yield from overtakings(problem, order, machine)
    if machines.no_idle:
        for pair in where(share_machine & (gap > 0)):
            earlier, later = order[pair : pair + 2]
            label = machines.label(machine[earlier])
            since = clock.instant(end[earlier])
            until = clock.start(start[later])
            yield f"machine {label} is idle from {since} until {who(later)} starts at {until}"
    if machines.setups:
        needed = machines.setups.between(machine[order[1:]], order[:-1], order[1:])
        begins, ends = (open_time(problem, machine, time) for time in (start, end))
        for pair in where(share_machine & (gap >= 0) & (begins[order[1:]] - ends[order[:-1]] < needed)):
            earlier, later = order[pair : pair + 2]
            yield (
                f"{who(later)} starts at {clock.start(start[later])}, but the set-up after {who(earlier)}"
                f" on machine {machines.label(machine[later])} takes {clock.span(needed[pair])}"
                f" from {clock.instant(end[earlier])}"
            )
        first = (
            order[np.unique(machine[order], return_index=True)[1]]
            if machines.setups.initial is not None
            else order[:0]
        )
        needed = machines.setups.at_first(machine[first], first)
        for row in where((begins[first] < needed) & (needed > 0)):
            yield (
                f"{who(first[row])} starts at {clock.start(start[first[row]])}, but the first set-up"
                f" on machine {machines.label(machine[first[row]])} takes {clock.span(needed[row])}"
            )


def open_time(problem: Problem, machine: Integers, time: Integers) -> Integers:
    """That of each machine until the time beside it."""
    if not problem.has_calendars:
        return time
    return problem.timetables.open_before(problem.timetables.of_machine.take(machine, mode="clip"), time)


def overtakings(problem: Problem, order: Integers, machine: Integers) -> Iterator[str]:
    """`order` has the tasks that take time, by machine and then by start. A machine is compared with each
    later one, up to the first that has all of its jobs."""
    label, count = problem.machines.label, problem.machines.count
    sequences = np.split(order, machine[order].searchsorted(np.arange(1, count)))
    for one, tasks in enumerate(sequences):
        for other in range(one + 1, count):
            place = np.full(len(problem.tasks), -1)
            place[problem.job[sequences[other]]] = np.arange(len(sequences[other]))
            common = tasks[place[problem.job[tasks]] >= 0]
            for pair in where(np.diff(place[problem.job[common]]) < 0)[:1]:
                first, second = (quoted(problem.job_name(task)) for task in common[pair : pair + 2])
                yield (
                    f"job {first} goes before job {second} on machine {label(one)},"
                    f" but after it on machine {label(other)}"
                )
            if len(common) == len(tasks):
                break


def clashes(
    problem: Problem, start: Integers, end: Integers, neighbours: Neighbours, verb: str
) -> Iterator[str]:
    """Tasks of one owner that overlap."""
    (order, owner, share_owner, gap), at, who = neighbours, problem.tasks.clock.start, problem.mention
    for pair in where(share_owner & (gap < 0)):
        earlier, position = order[pair], pair + 1
        while position < len(order) and owner[order[position]] == owner[earlier]:
            later, position = order[position], position + 1
            if start[later] >= end[earlier]:
                break
            yield f"{who(earlier)} and {who(later)} {verb} at {at(start[later])}"
            if position < len(order) and end[later] >= end[earlier]:
                break  # Whatever else overlaps the earlier task is reported with the later one.


def overloads(
    problem: Problem, start: Integers, end: Integers, demand: Integers, capacity: int, resource: str
) -> Iterator[str]:
    """Each start that takes a resource beyond its capacity."""
    taken = demand * (end > start)
    events = np.concatenate((end, start)).argsort(kind="stable")  # At equal times, ends come first.
    load = np.concatenate((-taken, taken))[events].cumsum()
    for position in where(load > capacity):
        task = int(events[position]) - len(start)
        if task >= 0 and taken[task]:
            who, time = problem.mention(task), problem.tasks.clock.start(start[task])
            yield f"{who} starts at {time} and takes {resource} to {load[position]} of {capacity}"
