"""The part of a formula that keeps the tasks of each machine apart: orders, and their arcs with set-ups."""

import numpy as np

from bnb.search.learning.formula import SET_UP, SOONER, TOGETHER, Formula, rows_of
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.shop import ModeTable, SetupTable
from instances.compiled.vector import Grid, Ints, ints

MOST_CUBED = 3 * 10**7
"""Families cubed, times tables, up to which all shortest set-ups are worked out exactly."""


def shortest_setups(setups: SetupTable, modes: ModeTable) -> Grid:
    """Like `setups.time`, the least time between two tasks on a machine, with or without others between."""
    size = setups.time.shape[1]
    tables = setups.time.reshape(-1, size, size).copy()
    if not setups.exist:
        return setups.time
    never = min(INFINITY // 4, int(tables.max()))
    rows = np.flatnonzero((modes.duration > 0) & (modes.machine != NONE))
    passage = np.full((len(tables), size), never)
    place = setups.table[modes.machine[rows]] // size, setups.family[modes.task[rows]]
    np.minimum.at(passage, place, modes.duration[rows])
    if tables.size * size > MOST_CUBED:
        leaving = (tables + passage[:, None, :]).min(axis=2)
        entering = np.where(passage[:, :, None] < never, tables, never).min(axis=1)
        return np.minimum(tables, leaving[:, :, None] + entering[:, None, :]).reshape(-1, size)
    for family in range(size):
        through = tables[:, :, family, None] + passage[:, family, None, None] + tables[:, None, family, :]
        np.minimum(tables, through, out=tables)
    return tables.reshape(-1, size)


def keep_apart(formula: Formula, shortest: Grid) -> None:
    """Two tasks have one order, however many machines they may share. It binds once both have one of them."""
    machines, setups = formula.machines, formula.setups
    task, presence = (np.concatenate([ints(0), *(each[field] for each in machines)]) for field in (0, 2))
    start, end = np.concatenate([ints(2, 0), *map(formula.points_of, machines)], axis=1)
    count = np.array([len(each.tasks) for each in machines], np.int64)
    tables = [NONE if each.number == NONE else setups.table[each.number] for each in machines]
    one, other = pairs_within(count)
    table = np.array(tables, np.int64).repeat(count)[one]
    (pair, order), gate = order_flags(formula, task[one], task[other], table != NONE), presence[one]
    if formula.modes.has_choice:
        key = pair * (len(shortest) + 1) + table + 1
        if setups.exist and len(formula.readings):
            key = np.unique(key, return_inverse=True)[1] * formula.true + start[one]
        gate, kept = gates(formula, (task[one], task[other]), (presence[one], presence[other]), key)
        one, other, order, gate, table = (each[kept] for each in (one, other, order, gate, table))
    for earlier, later, flag in ((one, other, order), (other, one, order ^ 1)):
        add_arcs(
            formula, (task[earlier], task[later]), (end[earlier], start[later]), (flag, gate), table, shortest
        )


def order_flags(formula: Formula, first: Ints, second: Ints, on_machine: np.ndarray) -> tuple[Ints, Ints]:
    """For these pairs of tasks: a number for each pair that differs, and the flag that says that the first
    goes first. With one order of jobs, all pairs of the same two jobs share that, if they meet on a
    machine."""
    size, job = len(formula.network), formula.plant.job
    _, lead, pair = np.unique(first * size + second, return_index=True, return_inverse=True)
    first, second = first[lead], second[lead]
    if len(job):
        one, other = job[first], job[second]
        key = np.minimum(one, other) * size + np.maximum(one, other)
        key = np.where(np.bincount(pair, on_machine) > 0, key, -1 - np.arange(len(key)))
        _, lead, jobs = np.unique(key, return_index=True, return_inverse=True)
        order = formula.flags(SOONER, first[lead], second[lead])[jobs] ^ (one != one[lead][jobs])
    else:
        order = formula.flags(SOONER, first, second)
    formula.orders.append(rows_of(first, second, order))
    return pair, order[pair]


def gates(
    formula: Formula, tasks: tuple[Ints, Ints], presence: tuple[Ints, Ints], key: Ints
) -> tuple[Ints, Ints]:
    """For each two members of a machine, a flag that holds if both are there; and the rows that need arcs.

    Rows with one key, the same tasks under the same set-ups, share their flag and their arcs.
    """
    (first, second), (has_first, has_second), true = tasks, presence, formula.true
    gate = np.where(has_first == true, has_second, has_first)
    loose = np.flatnonzero((has_first != true) & (has_second != true))
    _, lead, shared = np.unique(key[loose], return_index=True, return_inverse=True)
    gate[loose] = formula.flags(TOGETHER, first[loose[lead]], second[loose[lead]])[shared]
    formula.forbid(has_first[loose], has_second[loose], gate[loose] ^ 1)
    return gate, np.delete(np.arange(len(gate)), np.delete(loose, lead))


def add_arcs(
    formula: Formula,
    tasks: tuple[Ints, Ints],
    points: tuple[Ints, Ints],
    flags: tuple[Ints, Ints],
    table: Ints,
    shortest: Grid,
) -> None:
    """An order keeps the shortest set-up, in elapsed time and between the `points` on the machine's clock.
    Where the whole set-up is longer, that has an arc of its own, and one in elapsed time so that cycles show
    there. The flag is only the gate of that one, since `whole_setup` seeks the arc that it guards."""
    (earlier, later), (end, start), setups, timeline = tasks, points, formula.setups, formula.timeline
    place = np.where(table == NONE, 0, table + setups.family[earlier]), setups.family[later]
    least, whole = shortest[place], setups.time[place]
    formula.require(timeline.end[earlier], later, timeline.duration[earlier] + least, *flags)
    if len(own := np.flatnonzero((start != later) & (least > 0))):
        formula.require(
            end[own], start[own], timeline.duration[end[own]] + least[own], *(each[own] for each in flags)
        )
    if len(cut := np.flatnonzero(least < whole)):
        is_set_up = formula.flags(SET_UP, earlier[cut], later[cut])
        formula.require(end[cut], start[cut], timeline.duration[end[cut]] + whole[cut], is_set_up)
        is_own = start[cut] != later[cut]
        own, before = cut[is_own], timeline.end[earlier[cut[is_own]]]
        formula.require(
            before, later[own], timeline.duration[before] + whole[own], formula.true, is_set_up[is_own]
        )


def pairs_within(count: Ints) -> tuple[Ints, Ints]:
    """Of things that stand in groups of these sizes, each two positions in one group, the lower first."""
    position = np.arange(count.sum())
    later = count.cumsum().repeat(count) - position - 1
    one = position.repeat(later)
    return one, one + 1 + np.arange(len(one)) - (later.cumsum() - later).repeat(later)
