"""Puts the learning search's literals and reasons into the words of a certificate."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from bnb.search.learning.engine import Engine, explain
from bnb.search.learning.formula import SOONER, TAKES, TOGETHER, Formula
from bnb.search.learning.rules.precedences import Precedences
from bnb.search.learning.trail import (
    BY_ADJUSTMENT,
    BY_ARC,
    BY_CLAUSE,
    BY_CYCLE,
    BY_JPPS,
    BY_NOGOOD,
    BY_SELECTION,
    BY_TIME_TABLING,
    DETAIL,
    KIND,
    SOURCE,
    VARIABLE,
    Literals,
    bounds_of,
)
from instances.compiled.jit import jit
from instances.compiled.shop import ModeTable, modes_of
from instances.compiled.structs import Struct
from instances.compiled.timeline import EARLIER, LATER
from instances.compiled.vector import Grid, Ints, Vector, reserve

Bytes = Annotated[NDArray[np.uint8], Vector(np.dtype("uint8"), 1)]

BUFFER = 2**28
"""Bytes for the text of one turn."""


def spelt(text: str) -> int:
    """Up to eight letters as one number, since jitted code has no strings."""
    return int.from_bytes(text.encode("ascii"), "little")


SPACE, NEWLINE, COMMA, MINUS, ZERO, START, END = map(spelt, " \n,-0se")
AT_LEAST, AT_MOST, BEFORE, APART, OVERLAPS, ON, FALSE = map(spelt, (">=", "<=", "<", "|", "&", "@", "false"))
PATH, LOAD, BY, CLASH, SUPPOSE, CLOSE = map(
    spelt, (" path", " load ", " by ", " clash ", "suppose ", "end\n")
)
TABLED, MACHINES, ENERGETIC = range(3)


class Steps(Struct):
    engine: Engine
    horizon: int
    true: int
    meaning: Grid
    modes: ModeTable
    duration: Ints
    end: Ints
    task: Ints
    """By point."""
    task_number: Ints
    machine_number: Ints
    """This and the one before: what the certificate calls each."""
    names: Grid
    """The letter and the number of each of the formula's resources, from `first_name` of its kind on."""
    first_name: Ints
    reason: Literals
    text: Bytes
    size: int
    """It stops at the last byte, and the text is then of no use."""

    def __init__(
        self, engine: Engine, formula: Formula, numbers: tuple[Ints, Ints], names: list[list[str]]
    ) -> None:
        """`names` has a list for each of TABLED, MACHINES and ENERGETIC."""
        timeline, self.engine, self.true, self.modes = formula.timeline, engine, formula.true, formula.modes
        self.horizon, self.meaning = engine.edge_finding.horizon, np.concatenate(formula.meanings)
        self.duration, self.end, self.task = timeline.duration, timeline.end, np.arange(len(timeline))
        self.task[timeline.end] = np.arange(len(timeline.end))
        self.task_number, self.machine_number = numbers
        rows = [(ord(name[0]), int(name[1:])) for each in names for name in each]
        self.names, self.first_name = (
            np.array(rows, np.int64).reshape(-1, 2),
            np.cumsum([0, *map(len, names)]),
        )
        self.reason, self.text = Literals(3 * formula.size), reserve(BUFFER // 8).view(np.uint8)


@jit
def put(steps: Steps, letters: int) -> None:
    while letters:
        steps.text[steps.size], steps.size = letters & 255, min(steps.size + 1, BUFFER - 1)
        letters >>= 8


@jit
def put_number(steps: Steps, before: int, number: int) -> None:
    put(steps, before)
    put(steps, MINUS if number < 0 else 0)
    first, rest = steps.size, abs(number)
    while rest or steps.size == first < BUFFER - 1:
        put(steps, ZERO + rest % 10)
        rest //= 10
    for low in range(first, (first + steps.size) >> 1):
        high = first + steps.size - 1 - low
        steps.text[low], steps.text[high] = steps.text[high], steps.text[low]


@jit
def put_point(steps: Steps, point: int) -> None:
    task = steps.task[point]
    put_number(steps, START if task == point else END, steps.task_number[task])


@jit
def put_atom(steps: Steps, variable: int, value: int) -> None:
    if variable < steps.true:
        point = variable >> 1
        start = steps.horizon - steps.duration[point] - value if variable & 1 else value
        put_point(steps, point)
        time = start if steps.task[point] == point else start + steps.duration[point]
        put_number(steps, AT_MOST if variable & 1 else AT_LEAST, time)
    elif variable == steps.true ^ 1:
        put(steps, FALSE)
    else:
        put_flag(steps, variable)


@jit
def put_flag(steps: Steps, flag: int) -> None:
    row, holds = steps.meaning[(flag - steps.true) >> 1], flag & 1 == 0
    meaning, one, other = row[0], row[1], row[2]
    if meaning == SOONER and not holds:
        one, other = other, one
    put_number(steps, 0, steps.task_number[one])
    if meaning in (SOONER, TOGETHER):
        put_number(
            steps, BEFORE if meaning == SOONER else APART if holds else OVERLAPS, steps.task_number[other]
        )
        return
    sign = ON
    for mode in modes_of(steps.modes, one):
        if (mode == other if meaning == TAKES else mode >= other) == holds:
            put_number(steps, sign, steps.machine_number[steps.modes.machine[mode]])
            sign = COMMA


@jit
def put_step(steps: Steps, position: int, value: int) -> None:
    """The lines by which an entry's variable reaches a value, given the reason that the engine has for it."""
    engine, entry = steps.engine, steps.engine.trail.entries[position]
    variable, kind, source, detail = entry[VARIABLE], entry[KIND], entry[SOURCE], entry[DETAIL]
    if kind == BY_TIME_TABLING or kind >= BY_ADJUSTMENT:
        steps.reason.size = 0
        explain(engine, position, value, steps.reason)
    if kind == BY_ADJUSTMENT:
        put_edge_finding(steps, variable, value, source)
        return
    put_atom(steps, variable, value)
    if kind in (BY_ARC, BY_SELECTION):
        put_arc(steps, engine.precedences, source)
    elif kind == BY_NOGOOD:
        put_number(steps, BY, engine.nogoods.step[source])
    elif kind == BY_CLAUSE:
        put_clash(steps, (variable, source, detail))
    elif kind == BY_CYCLE:
        put_cycle(steps, variable & 1)
    elif kind == BY_TIME_TABLING:
        put_load(steps, TABLED, source, variable & 1, detail, max(value, detail + 1))
    elif kind == BY_JPPS:
        resource, side, begin, end = noted_window(steps, source)
        put_load(steps, ENERGETIC, resource, side, begin, end)
    put(steps, NEWLINE)


@jit
def noted_window(steps: Steps, source: int) -> tuple[int, int, int, int]:
    """The resource, the side, and the window's begin and end as that side sees them."""
    listed = steps.engine.trail.listed
    head, tail = listed.variable[source - 1], listed.value[source - 1]
    return listed.variable[source - 2], listed.value[source - 2], head, steps.horizon - tail


@jit
def put_arc(steps: Steps, precedences: Precedences, arc: int) -> None:
    """An arc between tails runs against time."""
    row = precedences.arcs[arc]
    put(steps, PATH)
    for column in (LATER, EARLIER) if row[EARLIER] & 1 else (EARLIER, LATER):
        put(steps, SPACE)
        put_point(steps, row[column] >> 1)


@jit
def put_cycle(steps: Steps, side: int) -> None:
    """Its reason lists the points against the arcs."""
    reason = steps.reason
    put(steps, PATH)
    for index in range(reason.size):
        variable = reason.variable[index if side else reason.size - 1 - index]
        if variable < steps.true:
            put(steps, SPACE)
            put_point(steps, variable >> 1)


@jit
def put_clash(steps: Steps, clause: tuple[int, int, int]) -> None:
    """A clause over the modes of one task needs no rule."""
    for flag in clause:
        row = steps.meaning[(flag - steps.true) >> 1]
        if row[0] == TOGETHER:
            put_number(steps, CLASH, steps.task_number[row[1]])
            put_number(steps, SPACE, steps.task_number[row[2]])


@jit
def put_load(steps: Steps, kind: int, resource: int, side: int, begin: int, end: int) -> None:
    """With the tasks of the reason in hand."""
    name, last = steps.names[steps.first_name[kind] + resource], -1
    put(steps, LOAD)
    put_number(steps, name[0], name[1])
    put_number(steps, SPACE, steps.horizon - end if side else begin)
    put_number(steps, SPACE, steps.horizon - begin if side else end)
    for variable in steps.reason.variable[: steps.reason.size]:
        if variable < steps.true and steps.task[variable >> 1] != last:
            last = steps.task[variable >> 1]
            put_number(steps, SPACE, steps.task_number[last])


@jit
def put_edge_finding(steps: Steps, variable: int, value: int, source: int) -> None:
    """Two loads: the task ends after the set's window, and so starts after the set's latest part. If it may
    go elsewhere, they refute the supposition that it takes the machine."""
    machine, side, begin, end = noted_window(steps, source)
    reason, is_optional, latest_begin = steps.reason, variable >= steps.true, begin
    for index in range(reason.size):
        if reason.variable[index] < steps.true and reason.variable[index] & 1 == side:
            latest_begin = max(latest_begin, reason.value[index])
    if is_optional:
        put(steps, SUPPOSE)
        put_atom(steps, variable ^ 1, 1)
        put(steps, NEWLINE)
    task = steps.task[(reason.variable[reason.size - 1] if is_optional else variable) >> 1]
    put_atom(steps, bounds_of(steps.end, task, side)[1], end + 1 - steps.duration[task])
    put_load(steps, MACHINES, machine, side, begin, end)
    put(steps, NEWLINE)
    put_atom(steps, steps.true ^ 1 if is_optional else variable, value)
    put_load(steps, MACHINES, machine, side, latest_begin, end)
    put(steps, NEWLINE)
    put(steps, CLOSE if is_optional else 0)
