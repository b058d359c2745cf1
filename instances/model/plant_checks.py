"""The refusals of plants that span several of a problem's records. `mention` names a task in a message."""

from collections.abc import Callable

import numpy as np

from instances.errors import InputError
from instances.model.arrays import first_true
from instances.model.jobs import Jobs
from instances.model.links import arc_array, find_cycle
from instances.model.modes import Modes
from instances.model.resources import NO_MACHINE, Machines
from instances.model.timetables import Timetables


def check_flow_shop(
    jobs: Jobs, modes: Modes | None, machines: Machines, mention: Callable[[int], str]
) -> None:
    """Refuse one order of jobs outside a flow shop. A job may skip machines."""
    need = "one order of jobs needs a flow shop"
    if modes is None or not jobs.have_routes or jobs.is_open:
        raise InputError(f"{need}, in which each job has a route over the machines")
    machine = modes.machine[modes.first_rows()]
    if (row := first_true(modes.machine != machine[modes.task])) is not None:
        raise InputError(f"{need}, but {mention(modes.task[row])} has a choice of machines")
    order = np.lexsort((jobs.step, jobs.job))
    order = order[machine[order] != NO_MACHINE]
    steps = np.column_stack((machine[order[:-1]], machine[order[1:]]))[np.diff(jobs.job[order]) == 0]
    if cycle := find_cycle(machines.count, arc_array(steps)):
        labels = " → ".join(str(machines.label(each)) for each in [*cycle, cycle[0]])
        raise InputError(f"{need}, but the routes go round the machines: {labels}")


def check_room(timetables: Timetables, mention: Callable[[int], str]) -> None:
    """Refuse a task that fits its calendars in none of its modes."""
    modes, clock = timetables.modes, timetables.clock
    fits = np.logical_or.reduceat(modes.duration <= timetables.room, modes.first_rows())
    if (task := first_true(~fits)) is None:
        return
    row = int(modes.task.searchsorted(task))
    subject, room = " together with ".join(timetables.holders(row)), int(timetables.room[row])
    others = "; nor does it fit in any other way" * bool(np.count_nonzero(modes.task == task) > 1)
    if not room:
        raise InputError(f"{subject} is never open, and {mention(task)} needs it{others}")
    unit = "" if clock.origin is None else " s"
    is_unbroken = timetables.tasks.unbroken is not None and timetables.tasks.unbroken[task]
    need, offer = (" and may not pause", "at a stretch") if is_unbroken else ("", "in all")
    raise InputError(
        f"{mention(task)} takes {clock.span(modes.duration[row])}{unit}{need},"
        f" but {subject} is open for {clock.span(room)}{unit} {offer}{others}"
    )
