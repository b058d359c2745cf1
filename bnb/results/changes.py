"""How a new plan differs from the old one."""

from typing import NamedTuple

import attrs

from instances.model.arrays import Integers
from instances.model.clock import Instant
from instances.model.problems import Problem
from instances.model.resources import Label


class Move(NamedTuple):
    task: int
    old_start: Instant
    old_machine: Label | None
    """None if the old plan named none."""


@attrs.frozen(eq=False, kw_only=True)
class Changes:
    """Tasks go by position. Times are the ticks that have passed since the origin, open or closed."""

    decimals: int
    """Of the clock, which the old plan may have made finer."""
    now: int
    begun: Integers
    added: Integers
    moved: Integers
    old_start: Integers
    """This and `old_machine` have an entry for each task that moved."""
    old_machine: Integers | None
    lost_machines: dict[int, str]
    """By task, the name of an old machine that it may no longer use."""
    removed: tuple[str, ...]
    cut_off: tuple[str, ...]
    """What was running, and is gone from the problem."""
    last_gone: tuple[str, ...] = ()
    """What is gone, and would have decided the next set-up on its machine."""

    def move(self, problem: Problem, row: int) -> Move:
        task, machine = int(self.moved[row]), -1 if self.old_machine is None else self.old_machine[row]
        label = self.lost_machines.get(task) if machine < 0 else problem.machines.label(machine)
        return Move(task, problem.tasks.clock.after(self.old_start[row]), label)
