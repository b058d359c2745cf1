"""The part of a formula that keeps the tasks of each machine apart: orders, and their arcs with set-ups."""

import numpy as np

from bnb.search.learning.formula import SET_UP, SOONER, TOGETHER, Formula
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
    never, rows = min(INFINITY // 4, int(tables.max())), np.flatnonzero(modes.duration > 0)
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
    machines, size = formula.machines, len(formula.network)
    task, presence = (np.concatenate([ints(0), *(each[field] for each in machines)]) for field in (0, 2))
    count = np.array([len(each.tasks) for each in machines], np.int64)
    tables = [NONE if each.number == NONE else formula.setups.table[each.number] for each in machines]
    one, other = pairs_within(count)
    first, second, table = task[one], task[other], np.array(tables, np.int64).repeat(count)[one]
    _, lead, pair = np.unique(first * size + second, return_index=True, return_inverse=True)
    order, gate = formula.flags(SOONER, first[lead], second[lead])[pair], presence[one]
    if formula.modes.has_choice:
        key = pair * (len(shortest) + 1) + table + 1
        gate, kept = gates(formula, (first, second), (presence[one], presence[other]), key)
        first, second, order, gate, table = (each[kept] for each in (first, second, order, gate, table))
    add_arcs(formula, (first, second), (order, gate), table, shortest)
    add_arcs(formula, (second, first), (order ^ 1, gate), table, shortest)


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
    formula: Formula, tasks: tuple[Ints, Ints], flags: tuple[Ints, Ints], table: Ints, shortest: Grid
) -> None:
    """An order keeps the shortest set-up. Where the whole one is longer, that has an arc of its own."""
    (earlier, later), setups, timeline = tasks, formula.setups, formula.timeline
    place = np.where(table == NONE, 0, table + setups.family[earlier]), setups.family[later]
    end, duration = timeline.end[earlier], timeline.duration[earlier]
    formula.require(end, later, duration + shortest[place], *flags)
    if len(cut := np.flatnonzero(shortest[place] < setups.time[place])):
        whole = (duration + setups.time[place])[cut]
        formula.require(end[cut], later[cut], whole, formula.flags(SET_UP, earlier[cut], later[cut]))


def pairs_within(count: Ints) -> tuple[Ints, Ints]:
    """Of things that stand in groups of these sizes, each two positions in one group, the lower first."""
    position = np.arange(count.sum())
    later = count.cumsum().repeat(count) - position - 1
    one = position.repeat(later)
    return one, one + 1 + np.arange(len(one)) - (later.cumsum() - later).repeat(later)
