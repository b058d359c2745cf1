"""A schedule that was made for an earlier state of a problem, and the time from which it may change."""

import functools
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from instances.errors import InputError
from instances.formats.messages import Note, warn
from instances.formats.options import ReadOptions, flag
from instances.formats.placements import Matching, machines_in, matching, modes_in, outside_hours
from instances.formats.progress_columns import Reports, actuals_in, merged, reports_in, unknown_status
from instances.formats.saved import LATENESS_IN_HOURS, Moments, Saved
from instances.formats.values.column import Column, is_blank
from instances.formats.values.labels import label
from instances.formats.values.notation import Notation
from instances.formats.values.numbers import ONE
from instances.formats.values.quantities import Form, read_quantities
from instances.model.actuals import WAITING, Actuals
from instances.model.arrays import Integers, first_true
from instances.model.editing import with_decimals
from instances.model.limits import TIME_LIMIT
from instances.model.problems import Placement, Problem
from instances.model.resources import NO_MACHINE
from instances.model.terms import task_lateness

LONGEST_FREEZE = 100 * 365 * 86_400
"""Beside dates, in seconds of working time."""


class OldPlan(NamedTuple):
    """In ticks, with an entry for each task of the problem as it is now."""

    problem: Problem
    """On a clock that is fine enough for the old starts."""
    now: int
    is_new: np.ndarray
    """Whether the old schedule lacks the task."""
    has_begun: np.ndarray
    """As reported, or with no `actuals` as planned."""
    start: Integers
    end: Integers
    machine: Integers | None
    """None if the schedule names no machines."""
    mode: Integers | None
    """None unless the problem numbers them. This and `machine` are −1 where the task may no longer use
    them."""
    lost_machines: dict[int, str]
    """For each such task, what the schedule calls its machine."""
    can_stay: np.ndarray
    """Whether its start lies in time that ticks, and it may still use its machine and its mode."""
    elapsed_now: int
    elapsed_start: Integers
    """This and `elapsed_now` count closed hours too."""
    gone: tuple[str, ...]
    """The jobs that only the old schedule has."""
    cut_off: tuple[str, ...]
    """The entries that no task has, and that are running now."""
    last_gone: tuple[str, ...]
    """With set-ups, what is gone and was the last to begin on its machine."""
    only_grew: bool
    """Whether the problem differs by nothing but new tasks, as far as the schedule shows."""
    actuals: Actuals | None
    """None if no progress is reported."""
    notes: tuple[str, ...]

    @property
    def is_known(self) -> np.ndarray:
        """Whether the task has a place."""
        return ~self.is_new | self.has_begun

    @property
    def placement(self) -> Placement:
        return Placement(self.start, self.machine, self.mode)


def old_plan(saved: Saved, problem: Problem, now: object, options: ReadOptions) -> OldPlan:
    clock, column = problem.tasks.clock, Column([now], lambda _: flag("now", "TIME"))
    present = Moments.read(column, Notation([column], options, warn), clock)
    with saved.named_in_errors():
        starts = saved.moments("start", clock)
        ends = saved.moments("end", clock) if saved.has("end") else starts
        problem = with_decimals(problem, max(each.decimals(clock) for each in (present, starts, ends)))
        clock, (rows, spare) = problem.tasks.clock, matching(saved, problem)
        start, end = starts.ticks(clock), ends.ticks(clock)
        old_machine, old_mode = machines_in(saved, problem), modes_in(saved, problem)
    if problem.is_shop and problem.tasks.names is None and old_machine is not None and "job" in saved.columns:
        length = _open_before(problem, old_machine, end) - _open_before(problem, old_machine, start)
        rows, spare = _rematched(Matching(rows, spare), saved, old_machine, length, problem)
    is_known, notes = rows >= 0, list[str]()
    reports = reports_in(problem, saved, rows, options)
    problem, actuals = _with_actuals(problem, reports, present, notes.append)
    clock = problem.tasks.clock
    start, end = starts.ticks(clock), ends.ticks(clock)
    is_closed = clock.are_closed(starts.elapsed(clock))[rows]
    time = int(present.ticks(clock)[0])
    machine, mode = (None if each is None else each[rows] for each in (old_machine, old_mode))
    placement, is_lost = _as_allowed(problem, Placement(start[rows], machine, mode))
    is_assumed = is_known & (start[rows] < time) & (actuals is None)
    if is_assumed.any():
        notes.append(
            f"no progress is reported, so all counts as having gone as planned{unknown_status(reports)}"
        )
    if (task := first_true(is_assumed & is_closed)) is not None:
        raise contradiction(problem, outside_hours(saved, rows[task], problem, task))
    lost = {
        task: label(saved.columns["machine"].cells[rows[task]])
        for task in np.flatnonzero(is_known & is_lost).tolist()
        if machine is not None and not is_blank(saved.columns["machine"].cells[rows[task]])
    }
    if (task := first_true(is_assumed & is_lost)) is not None:
        fault = f"began on machine {lost.get(task, 'none')}, which it may not use"
        if problem.numbers_modes:
            on = f" on machine {lost[task]}" if task in lost else ""
            fault = f"began{on} in a mode that it does not have, or that the schedule does not give"
        raise contradiction(problem, f"{problem.mention(task)} {fault}")
    jobs = saved.columns["job"].parse(label) if "job" in saved.columns else spare
    remaining = set(map(problem.job_name, range(len(rows))))
    new_end = problem.ends(*placement)
    is_as_before = ~is_known | (end[rows] == new_end) | (ends is starts)
    return OldPlan(
        problem=problem,
        now=time,
        is_new=~is_known,
        has_begun=is_assumed if actuals is None else actuals.state != WAITING,
        start=placement.start,
        end=new_end if ends is starts else end[rows],
        machine=placement.machine,
        mode=placement.mode,
        lost_machines=lost,
        can_stay=is_known & ~is_closed & ~is_lost,
        elapsed_now=int(present.elapsed(clock)[0]),
        elapsed_start=starts.elapsed(clock)[rows],
        gone=tuple(dict.fromkeys(jobs[row] for row in spare if jobs[row] not in remaining)),
        cut_off=tuple(name for row, name in spare.items() if start[row] < time < end[row]),
        last_gone=_last_gone(spare, start, time, old_machine) if problem.machines.setups else (),
        only_grew=bool(is_as_before.all())
        and all(max(end[row] - 1, start[row]) < time for row in spare)
        and _keeps_due_dates(saved, problem, rows, new_end),
        actuals=actuals,
        notes=tuple(notes),
    )


def _with_actuals(
    problem: Problem, reports: list[Reports], present: Moments, note: Note
) -> tuple[Problem, Actuals | None]:
    """The problem on a clock that holds the reported times."""
    if not any(each.tell_anything for each in reports):
        return problem, None
    times = [each.times(problem, note) for each in reports]
    decimals = (column.decimals(problem.tasks.clock) for each in times for column in each.values())
    problem = with_decimals(problem, max(decimals, default=0))
    now = int(present.elapsed(problem.tasks.clock)[0])
    first, *others = (actuals_in(*each, problem, now, note) for each in zip(reports, times, strict=True))
    return problem, merged(first, others[0], problem, note) if others else first


def time_after(old: OldPlan, length: object, place: str) -> int:
    """So much working time from now, rounded up to a tick."""
    clock, column = old.problem.tasks.clock, Column([length], lambda _: place)
    options = ReadOptions(hours=clock.hours.shifts if clock.hours else None)
    values = read_quantities(column, Notation([column], options, warn))
    values.refuse_blanks()
    values.refuse_negatives()
    if values.form is not (Form.NUMBER if clock.origin is None else Form.LENGTH) and values.count.any():
        raise column.error(0, "is no plain number" if clock.origin is None else "is no length such as 4h")
    ticks = -(-values.atoms()[0] * clock.ticks_in_unit // ONE)
    if ticks > (TIME_LIMIT if clock.origin is None else LONGEST_FREEZE * clock.ticks_in_unit):
        raise column.error(0, "is too long")
    return int(clock.last_within(clock.working_time(np.array([old.now])) + ticks)[0])


def contradiction(problem: Problem, fault: str) -> InputError:
    advice = "if it is finished, delete it from the problem"
    if problem.has_calendars:
        advice += f", and if downtime has upset it, give an earlier {flag('now', 'TIME')}"
    return InputError(f"work that has begun contradicts the problem: {fault}; {advice}")


def _open_before(problem: Problem, machine: Integers, time: Integers) -> Integers:
    """The open time of each machine, or where there is none the plant's, until the time beside it."""
    if not problem.has_calendars:
        return time
    timetables = problem.timetables
    number = np.append(timetables.of_machine, timetables.plant)[np.maximum(-1, machine)]
    return timetables.open_before(number, time)


def _last_gone(spare: dict[int, str], start: Integers, now: int, machine: Integers | None) -> tuple[str, ...]:
    begun = (row for row in start.argsort(kind="stable").tolist() if start[row] < now)
    last = {0 if machine is None else machine[row]: row for row in begun}
    return tuple(spare[row] for on, row in last.items() if row in spare and on != NO_MACHINE)


def _as_allowed(problem: Problem, old: Placement) -> tuple[Placement, np.ndarray]:
    """With −1 for the machine and mode of each task that may no longer use them; and which tasks those are.
    Modes change their numbers when one is taken out, so a task's only mode on its old machine is its old
    one."""
    (start, machine, mode), modes, count = old, problem.modes, problem.machines.count
    if modes is not None and modes.number is not None:
        rows = modes.rows_of(machine, mode)
        if machine is not None:
            rows = np.where((rows < 0) & (machine >= 0), modes.rows_of(machine), rows)
        machine, mode = np.where(rows < 0, -1, (modes.machine[rows], modes.number[rows]))
        return Placement(start, machine if count else None, mode), rows < 0
    if machine is None:
        return old, np.zeros(len(start), bool)
    is_lost = modes.rows_of(machine) < 0 if modes else (machine < 0) | (machine >= count)
    return Placement(start, np.where(is_lost, -1, machine)), is_lost


def _keeps_due_dates(saved: Saved, problem: Problem, rows: Integers, end: Integers) -> bool:
    """Whether the tasks that the schedule shows as late are those that it would make late now."""
    field = next(filter(saved.has, ("lateness", LATENESS_IN_HOURS)), None)
    if field is None or problem.tasks.due is None:
        return True
    was_late = read_quantities(saved.columns[field], saved.notation).count[rows] > 0
    return bool((was_late == (task_lateness(problem.tasks, end) > 0))[rows >= 0].all())


LONGEST_ROUTE = 200
SAME_STEP, SAME_MACHINE, SAME_LENGTH = 8, 2, 1
"""How much each likeness speaks for pairing an entry with an operation."""

Likeness = Callable[[int, int], int]
"""How alike a task and an entry are. With 0 they are no pair."""


def _rematched(
    matching: Matching, saved: Saved, machine: Integers, length: Integers, shop: Problem
) -> Matching:
    """Operations that have no names go by their positions, which shift when a job loses or gains one. So a
    job's entries match its operations in order, by their step numbers, machines and lengths, where that fits
    better. `machine` and `length` go by entry."""
    rows, spare, jobs = matching.rows.copy(), dict(matching.spare), saved.columns["job"].parse(label)
    likeness = _likeness_in(saved, machine.tolist(), length.tolist(), shop)
    closest = SAME_MACHINE + SAME_LENGTH + SAME_STEP * saved.has("step")
    routes, entries = defaultdict[str, list[int]](list), defaultdict[str, list[int]](list)
    for task in shop.step.argsort(kind="stable").tolist():
        routes[shop.job_name(task)].append(task)
        entries[shop.job_name(task)] += [int(rows[task])] * bool(rows[task] >= 0)
    for row in spare:
        entries[jobs[row]].append(row)
    for job, route in routes.items():
        old = entries[job]
        if not old or max(len(old), len(route)) > LONGEST_ROUTE:
            continue
        by_position = list(map(likeness, route, old))
        if len(old) == len(route) and set(by_position) == {closest}:
            continue
        total, pairs = _aligned(route, old, likeness)
        if len(old) != len(route) or total > sum(by_position):
            rows[route] = [pairs.get(task, -1) for task in route]
            spare |= {row: f"{job}, operation {place}" for place, row in enumerate(old, 1)}
            for row in pairs.values():
                del spare[row]
    return Matching(rows, spare)


def _likeness_in(saved: Saved, machine: list[int], length: list[int], shop: Problem) -> Likeness:
    modes, numbers = shop.modes, shop.jobs.step_numbers
    assert modes is not None
    choices = zip(modes.task.tolist(), modes.machine.tolist(), strict=True)
    durations = defaultdict[tuple[int, int], set[int]](set)
    for choice, duration in zip(choices, modes.duration.tolist(), strict=True):
        durations[choice].add(duration)
    steps = saved.columns["step"].parse(label) if saved.has("step") else None

    def likeness(task: int, row: int) -> int:
        own = durations.get((task, machine[row]), ())
        is_same_step = steps is not None and numbers is not None and steps[row] == str(numbers[task])
        return SAME_STEP * is_same_step + SAME_MACHINE * bool(own) + SAME_LENGTH * (length[row] in own)

    return likeness


def _aligned(tasks: list[int], rows: list[int], likeness: Likeness) -> tuple[int, dict[int, int]]:
    """The pairs, in order, that are most alike in all. In doubt, the entries left over are the first, as
    finished work is what planners delete, and the tasks left over are the last."""

    @functools.cache
    def pairs_from(task: int, row: int) -> tuple[int, tuple[tuple[int, int], ...]]:
        if task == len(tasks) or row == len(rows):
            return 0, ()
        ways = [pairs_from(task, row + 1), pairs_from(task + 1, row)]
        if weight := likeness(tasks[task], rows[row]):
            total, pairs = pairs_from(task + 1, row + 1)
            ways.insert(1, (weight + total, ((tasks[task], rows[row]), *pairs)))
        return max(ways, key=lambda way: way[0])

    total, pairs = pairs_from(0, 0)
    return total, dict(pairs)
