"""The decision at a node: the most active atom, set as the best schedule has it, or else whatever still
keeps the heads from being a schedule."""

import numpy as np

from bnb.search.census import CHOICE, HEAD, ORDER, Census, open_node
from bnb.search.learning.branching import Branching, most_active
from bnb.search.learning.choices import BITS
from bnb.search.learning.engine import Engine
from bnb.search.learning.formula import AMONG, SOFT, SOONER, TAKES, TAKES_FROM, TOGETHER, Formula
from bnb.search.learning.members import cannot_follow, present_by_head
from bnb.search.learning.rules.neighbours import open_order
from bnb.search.learning.rules.sums import worth_delaying
from bnb.search.learning.trail import Trail, decide, opposite
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.ledger import Ledger
from instances.compiled.open_time import later_by
from instances.compiled.plant import Plant
from instances.compiled.shop import ModeTable, mode_in, modes_of
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints


class Decisions(Struct):
    engine: Engine
    branching: Branching
    ledger: Ledger
    census: Census
    modes: ModeTable
    takes: Ints
    is_guided: bool
    """Whether it branches towards the best schedule, or else towards the tighter side."""
    twist: int
    """Unless 0, it takes the other side for half of the variables, and each number picks another half."""
    fixes_starts: bool
    """False when the flags alone settle a schedule."""
    may_delay: bool
    """Whether earliness has a price, so that the heads may be a dear schedule."""
    is_delaying: bool
    """Whether the literal in hand is to be made true for that reason."""
    settles_by_orders: bool
    """Whether a sum is minimised, and orders and modes settle it. The only times then worth deciding are
    those that make a job late."""
    timed_points: int
    """The points beyond these count set-ups. Decisions only ever cap them, so their heads are exact."""
    task_of: Ints
    """By point, the task whose place in the best schedule guides it, or NONE."""
    is_on_clock: Ints
    """By point. One that counts open time follows its like in elapsed time, and is not decided."""
    plant: Plant
    shared_orders: Grid
    """With one order of jobs: rows (first, second, flag) as in `Formula.orders`, by flag."""

    def __init__(self, formula: Formula, engine: Engine, ledger: Ledger, census: Census) -> None:
        self.engine, self.ledger, self.census = engine, ledger, census
        self.modes, self.takes, self.fixes_starts = formula.modes, formula.takes, bool(formula.tabled)
        self.may_delay = bool((formula.costs.early > formula.costs.rate).any())
        self.timed_points = len(formula.timeline) - len(formula.setup_points)
        self.settles_by_orders = formula.horizon != NONE and not (self.fixes_starts or self.may_delay)
        has_atoms = np.full(
            len(formula.timeline), not (self.settles_by_orders or formula.prices_only_setups), np.int64
        )
        self.plant, self.is_on_clock = formula.plant, ints(len(has_atoms))
        tasks = np.arange(len(formula.network))
        self.is_on_clock[formula.readings[:, 1]], has_atoms[formula.readings[:, 1]] = 1, 0
        self.task_of = np.full(len(has_atoms), NONE)
        self.task_of[tasks] = self.task_of[formula.timeline.end if self.plant.exists else tasks] = tasks
        charge, variable = formula.costs.tasks.pairs()
        has_atoms[variable[formula.costs.late[:, charge].any(axis=0)] >> 1] = 1
        orders = np.concatenate(formula.orders) if len(self.plant.job) else ints(0, 3)
        self.shared_orders = orders[orders[:, 2].argsort()]
        self.branching = Branching(engine.trail, has_atoms, formula.span)


@jit
def next_literal(decisions: Decisions) -> tuple[int, int]:
    """A literal that is neither true nor false, or NONE if the heads are a schedule."""
    trail, decisions.is_delaying = decisions.engine.trail, False
    variable, value = most_active(decisions.branching, trail)
    if variable != NONE:
        return variable, value
    flag = earliest_open_mode(decisions, trail)
    if flag != NONE:
        return flag, 1
    if decisions.may_delay:
        variable, value = worth_delaying(decisions.engine.sums, trail)
        decisions.is_delaying = variable != NONE
    if decisions.fixes_starts and variable == NONE:
        variable, value = earliest_loose_point(decisions, trail)
    if variable != NONE:
        return variable, value
    flag = tightest_overlap(decisions.engine)
    return overtaking(decisions.shared_orders, trail) if flag == NONE else flag, 1


@jit
def slack(trail: Trail, point: int) -> int:
    return trail.room[point] - trail.bound[2 * point] - trail.bound[2 * point + 1]


@jit
def earliest_open_mode(decisions: Decisions, trail: Trail) -> int:
    """A mode that is still open, of the task with the least head among those that have no machine yet."""
    modes, chosen, earliest = decisions.modes, NONE, INFINITY
    for task in range(len(modes.first) - 1 if modes.has_choice else 0):
        trail.work += 4
        for mode in modes_of(modes, task) if trail.bound[2 * task] < earliest else range(0):
            flag = decisions.takes[mode]
            if not trail.bound[flag] | trail.bound[flag ^ 1]:
                chosen, earliest = flag, trail.bound[2 * task]
                if mode == mode_in(modes, decisions.ledger.start, task):
                    break
    return chosen


@jit
def earliest_loose_point(decisions: Decisions, trail: Trail) -> tuple[int, int]:
    chosen, earliest = NONE, INFINITY
    trail.work += 2 * len(decisions.is_on_clock)
    for point, is_on_clock in enumerate(decisions.is_on_clock):
        if slack(trail, point) and trail.bound[2 * point] < earliest and not is_on_clock:
            chosen, earliest = 2 * point, trail.bound[2 * point]
    return chosen, earliest + 1


@jit
def tightest_overlap(engine: Engine) -> int:
    """An order for the two tasks with the least slack, of those whose heads clash on a machine."""
    members, trail, least, chosen = engine.neighbours.members, engine.trail, INFINITY, (NONE, NONE, NONE)
    for machine in range(len(members.number)):
        present = present_by_head(members, trail, machine)
        for position in range(1 - members.minds_neighbours[machine], len(present)):
            first, second = present[position - 1] if position else NONE, present[position]
            room = slack(trail, members.task[second]) + (slack(trail, members.task[first]) if position else 0)
            if room < least and cannot_follow(members, trail, machine, first, second):
                least, chosen = room, (machine, first, second)
    return NONE if least == INFINITY else open_order(engine.neighbours, trail, *chosen)


@jit
def overtaking(orders: Grid, trail: Trail) -> int:
    """An open order of two jobs whose heads go one way on one machine, and the other way on another."""
    previous = NONE
    trail.work += 4 * len(orders)
    for row in range(len(orders)):
        first, second, flag = orders[row, 0], orders[row, 1], orders[row, 2]
        by_heads = flag if trail.bound[2 * first] < trail.bound[2 * second] else flag ^ 1
        if by_heads == previous ^ 1 and not trail.bound[flag] | trail.bound[flag ^ 1]:
            return flag
        previous = by_heads
    return NONE


@jit
def is_twisted(decisions: Decisions, variable: int) -> bool:
    return ((variable + 1) * (decisions.twist * 40503 % 65521) * 2654435761 >> 20) & 1 == 1


@jit
def decide_flag(decisions: Decisions, flag: int) -> None:
    trail, modes, best = decisions.engine.trail, decisions.modes, decisions.ledger.start
    row = decisions.engine.neighbours.meaning[(flag - decisions.engine.precedences.true) >> 1]
    meaning, one, other, bound = row[0], row[1], row[2], trail.bound
    if meaning in (TAKES, TAKES_FROM):
        mode = mode_in(modes, best, one)
        holds = mode == other or (mode > other and meaning == TAKES_FROM)
    elif meaning == AMONG:
        holds = other >> min(BITS, mode_in(modes, best, one) - modes.first[one]) & 1 == 1
    elif meaning == SOFT:
        holds = True
    elif meaning == TOGETHER:
        holds = modes.machine[mode_in(modes, best, one)] == modes.machine[mode_in(modes, best, other)]
    elif decisions.is_guided or meaning != SOONER:
        holds = best[one] <= best[other]
    else:
        holds = bound[2 * one] + bound[2 * other + 1] >= bound[2 * other] + bound[2 * one + 1]
    holds = holds != is_twisted(decisions, flag)
    if meaning == SOONER:
        first, second = (one, other) if holds else (other, one)
        open_node(decisions.census, decisions.ledger, trail.level + 1, ORDER, first, second)
    else:
        open_node(decisions.census, decisions.ledger, trail.level + 1, CHOICE, one, 0)
    decide(trail, (flag | 1) - holds, 1)


@jit
def best_head(decisions: Decisions, point: int) -> int:
    """Where the best schedule has a point that starts or ends a task."""
    task, best, modes = decisions.task_of[point], decisions.ledger.start, decisions.modes
    if point == task:
        return best[task]
    mode, plant = mode_in(modes, best, task), decisions.plant
    end = later_by(plant.calendars, plant.calendar[mode], best[task], modes.duration[mode])
    return end - modes.duration[modes.first[task]]


@jit
def decide_time(decisions: Decisions, variable: int, value: int, shift: int) -> None:
    """Start a point at `value` or later, or else sooner. Tails stand `shift` above those of the target."""
    trail, point = decisions.engine.trail, variable >> 1
    sooner = value - trail.bound[variable]
    later = opposite(trail, variable, value) - trail.bound[variable ^ 1]
    is_guided = decisions.is_guided and decisions.task_of[point] != NONE
    is_sooner = best_head(decisions, point) < value if is_guided else sooner < later
    is_sooner = sooner == 1 or point >= decisions.timed_points or is_sooner != is_twisted(decisions, variable)
    if is_sooner and not decisions.is_delaying:
        variable, value = variable ^ 1, opposite(trail, variable, value)
    side = variable & 1
    open_node(decisions.census, decisions.ledger, trail.level + 1, HEAD + side, point, value - shift * side)
    decide(trail, variable, value)
