"""From a conflict to a nogood: replace literals by their reasons until one of the last level is left."""

from bnb.search.learning.branching import Branching, bump
from bnb.search.learning.engine import Engine, explain
from bnb.search.learning.nogoods import LAST_USE
from bnb.search.learning.trail import (
    BY_ADJUSTMENT,
    BY_NOGOOD,
    DECIDED,
    KIND,
    LEVEL,
    SOURCE,
    VARIABLE,
    Literals,
    Trail,
    add,
    entry_of,
    must_pause,
    opposite,
)
from instances.compiled.heap import Heap, pop, push
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints, reserve

EXPANSIONS = 8
"""How many reasons may be opened to show that one literal follows from the others."""


class Analysis(Struct):
    nogood: Literals
    """The result, latest literal first. It is empty if the root itself fails."""
    levels: int
    jump: int
    """The level at which the nogood first deduces something."""
    pending: Heap
    """The entries that are in the conflict, latest first."""
    needed: Ints
    """For each of those, the value that the conflict needs of it; else 0."""
    reason: Literals
    opened: Literals
    """The entries whose reasons the nogood rests on, by position, with the values that were explained. Each
    comes before those that it needs."""
    kept_entry: Ints
    kept_value: Ints
    """For each variable in the nogood, its value there; else 0."""
    level_mark: Ints
    mark: int

    def __init__(self, trail: Trail) -> None:
        variables, entries = len(trail.bound), len(trail.entries)
        self.nogood, self.reason = Literals(variables), Literals((EXPANSIONS + 2) * (variables + 2))
        self.pending, self.needed, self.level_mark = Heap(entries), reserve(entries), reserve(entries + 1)
        self.kept_entry, self.kept_value = ints(2, variables)
        self.opened = Literals(entries + EXPANSIONS * variables)


@jit
def analyse(analysis: Analysis, engine: Engine, branching: Branching) -> bool:
    """Go on resolving the conflict. False if that has paused, with entries still `pending`."""
    trail, pending, conflict = engine.trail, analysis.pending, engine.trail.conflict
    if not pending.size:
        analysis.nogood.size = analysis.reason.size = analysis.opened.size = 0
        opposed = trail.bound[conflict ^ 1]
        if trail.entries[trail.size - 1, KIND] >= BY_ADJUSTMENT:  # Its reason is the same for any value.
            opposed = opposite(trail, conflict, trail.bound[conflict])
        add(analysis.reason, conflict ^ 1, opposed)
        add(analysis.reason, conflict, opposite(trail, conflict, max(0, opposed)))
        include_reason(analysis, trail, branching)
    while pending.size:
        if must_pause(trail):
            return False
        position = pop(pending)
        entry, value = trail.entries[position], analysis.needed[position]
        analysis.needed[position] = 0
        shares_level = pending.size > 0 and trail.entries[pending.key[0], LEVEL] == entry[LEVEL]
        is_deduced = entry[KIND] != DECIDED  # Several assumptions share a level.
        if analysis.nogood.size == 0 and is_deduced and (shares_level or position == trail.size - 1):
            if entry[KIND] == BY_NOGOOD:
                engine.nogoods.words[entry[SOURCE] + LAST_USE] = engine.nogoods.clock
            open_reason(analysis, engine, position, value)
            include_reason(analysis, trail, branching)
        elif not analysis.kept_value[entry[VARIABLE]]:  # A later literal on a variable implies an earlier.
            analysis.kept_entry[entry[VARIABLE]], analysis.kept_value[entry[VARIABLE]] = position, value
            add(analysis.nogood, entry[VARIABLE], value)
    minimise(analysis, engine)
    return True


@jit
def open_reason(analysis: Analysis, engine: Engine, position: int, value: int) -> None:
    explain(engine, position, value, analysis.reason)
    add(analysis.opened, position, value)


@jit
def include_reason(analysis: Analysis, trail: Trail, branching: Branching) -> None:
    reason = analysis.reason
    trail.work += 50 * reason.size
    for index in range(reason.size):
        variable, value = reason.variable[index], reason.value[index]
        position = entry_of(trail, variable, value)
        if position != NONE:
            if not analysis.needed[position]:
                push(analysis.pending, position, position)
                bump(branching, trail, variable, value)
            analysis.needed[position] = max(analysis.needed[position], value)
    reason.size = 0


@jit
def minimise(analysis: Analysis, engine: Engine) -> None:
    """Drop the literals that follow from the others, until it must pause, and count the levels left."""
    nogood, entries, kept = analysis.nogood, engine.trail.entries, analysis.kept_entry
    analysis.mark += 1
    for variable in nogood.variable[: nogood.size]:
        analysis.level_mark[entries[kept[variable], LEVEL]] = analysis.mark
    size, nogood.size = nogood.size, 0
    analysis.levels, analysis.jump, level = 0, 0, NONE
    for index in range(size):
        variable, value, opened = nogood.variable[index], nogood.value[index], analysis.opened.size
        analysis.kept_value[variable] = 0  # Only earlier literals may stand in for one.
        if index == 0 or must_pause(engine.trail) or not is_implied(analysis, engine, kept[variable], value):
            add(nogood, variable, value)
            analysis.opened.size = opened
            analysis.levels += entries[kept[variable], LEVEL] != level
            level = entries[kept[variable], LEVEL]
            if nogood.size == 2:
                analysis.jump = level


@jit
def is_implied(analysis: Analysis, engine: Engine, position: int, value: int) -> bool:
    trail, reason = engine.trail, analysis.reason
    reason.size = 0
    for _ in range(EXPANSIONS):
        entry = trail.entries[position]
        if entry[KIND] == DECIDED or analysis.level_mark[entry[LEVEL]] != analysis.mark:
            return False
        open_reason(analysis, engine, position, value)
        trail.work += 40
        position = NONE
        while position == NONE:
            if reason.size == 0:
                return True
            reason.size -= 1
            variable, value = reason.variable[reason.size], reason.value[reason.size]
            if analysis.kept_value[variable] < value:
                position = entry_of(trail, variable, value)
    return False
