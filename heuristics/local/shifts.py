"""Moves in the list of a stretch. Each takes one task or two to other places, and can be taken back."""

from heuristics.local.stretch import Stretch
from instances.compiled.chance import Chance, below
from instances.compiled.jit import jit
from instances.compiled.jobs import NONE
from instances.compiled.network import linked
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints

NEAR = 6
"""A short move goes at most so many places."""
RETURN, RESCUE, YIELD, TRADE, INSERT, SWAP = range(6)
KINDS = (RETURN, RESCUE, RESCUE, YIELD, TRADE, INSERT, INSERT, INSERT, SWAP, SWAP, SWAP)
"""RETURN: back to the old start. RESCUE: a late task to where it is just on time. YIELD: a task to as late as
its due date, or else its deadline, allows. TRADE: one of each. The others go to random places."""


class Shifts(Struct):
    stretch: Stretch
    chance: Chance
    is_marked: Ints
    carried: Ints
    changed: Grid
    """Rows (task, choice, stays), as they were before the last move."""
    changed_count: int

    def __init__(self, stretch: Stretch, chance: Chance) -> None:
        self.stretch, self.chance, self.changed = stretch, chance, ints(2, 3)
        self.is_marked, self.carried = ints(2, len(stretch.network))


@jit
def make_move(shifts: Shifts, tasks: Ints) -> None:
    """The stretch's places, which are those of a list much like this one, tell which times lie where."""
    chance, wishes, places = shifts.chance, shifts.stretch.wishes, shifts.stretch.places
    kind, one, shifts.changed_count = KINDS[below(chance, len(KINDS))], below(chance, len(tasks)), 0
    task, late = tasks[one], late_task(shifts, tasks) if kind in (RESCUE, TRADE) else NONE
    if kind == RETURN and wishes.old_start[task] >= 0:
        move_to_time(shifts, tasks, task, wishes.old_start[task])
        shifts.stretch.stays[task], shifts.stretch.choice[task] = 1, wishes.old_mode[task]
        return
    if kind in (YIELD, TRADE):
        is_kept_on_time = kind == YIELD and places.end[task] <= wishes.due[task] and below(chance, 2)
        limit = min(wishes.due[task], wishes.deadline[task]) if is_kept_on_time else wishes.deadline[task]
        move_to_time(shifts, tasks, task, limit, by_end=True)
    if late != NONE:
        latest = wishes.due[late] - (places.end[late] - places.start[late])
        move_to_time(shifts, tasks, late, latest, by_end=True)
    if not shifts.changed_count:
        near = max(0, min(len(tasks) - 1, one + below(chance, 2 * NEAR + 1) - NEAR))
        other = below(chance, len(tasks)) if below(chance, 2) else near
        partner = tasks[other]
        move(shifts, tasks, task, other)
        if kind == SWAP and one != other:
            move(shifts, tasks, partner, one)


@jit
def take_back(shifts: Shifts) -> None:
    for row in range(shifts.changed_count - 1, -1, -1):
        task = shifts.changed[row, 0]
        shifts.stretch.choice[task] = shifts.changed[row, 1]
        shifts.stretch.stays[task] = shifts.changed[row, 2]


@jit
def late_task(shifts: Shifts, tasks: Ints) -> int:
    """The shorter of two, as that is the likelier to fit; or NONE."""
    stretch, chosen = shifts.stretch, NONE
    for _ in range(2):
        first = below(shifts.chance, len(tasks))
        for step in range(len(tasks)):
            task = tasks[first - step if step <= first else step]
            if stretch.places.end[task] > stretch.wishes.due[task]:
                is_shorter = (
                    chosen == NONE or stretch.network.duration[task] < stretch.network.duration[chosen]
                )
                chosen = task if is_shorter else chosen
                break
    return chosen


@jit
def move_to_time(shifts: Shifts, tasks: Ints, task: int, time: int, by_end: bool = False) -> None:
    """Behind the tasks that start before that time; or `by_end`, behind all or nearly all that end by it."""
    places, position = shifts.stretch.places, 0
    for other in tasks:
        position += other != task and (places.end[other] <= time if by_end else places.start[other] < time)
    spare = below(shifts.chance, 1 + below(shifts.chance, NEAR)) if by_end else 0
    move(shifts, tasks, task, max(0, position - spare))


@jit
def move(shifts: Shifts, tasks: Ints, task: int, target: int) -> None:
    """It no longer waits for its old start, and it keeps its machine, takes the soonest, or takes any."""
    stretch, modes = shifts.stretch, shifts.stretch.shop.modes
    saved = shifts.changed[shifts.changed_count]
    saved[0], saved[1], saved[2] = task, stretch.choice[task], stretch.stays[task]
    shifts.changed_count, stretch.stays[task], draw = shifts.changed_count + 1, 0, below(shifts.chance, 4)
    if draw == 0 and stretch.may_change_machines:
        stretch.choice[task] = modes.first[task] + below(
            shifts.chance, modes.first[task + 1] - modes.first[task]
        )
    elif draw == 1 and stretch.may_change_machines:
        stretch.choice[task] = NONE
    source = 0
    while tasks[source] != task:
        source += 1
    shift(shifts, tasks, source, target)


@jit
def shift(shifts: Shifts, tasks: Ints, source: int, target: int) -> None:
    """Take a task to another position. Its successors, or its predecessors, that it passes come along."""
    network, step, is_marked = shifts.stretch.network, 1 if target > source else -1, shifts.is_marked
    links, count, kept = network.after if step > 0 else network.before, 0, source
    is_marked[tasks[source]] = 1
    for position in range(source, target + step, step):
        task = tasks[position]
        if is_marked[task]:
            shifts.carried[count], count = task, count + 1
            for other in linked(links, task):
                is_marked[other] = 1
        else:
            tasks[kept], kept = task, kept + step
    for index, task in enumerate(shifts.carried[:count]):
        tasks[kept + index * step], is_marked[task] = task, 0
        for other in linked(links, task):
            is_marked[other] = 0
