"""Runs the rules to a fixed point, cheapest first, and asks the right rule for the reason of a deduction."""

from typing import NamedTuple

import numpy as np

from bnb.search.learning.nogoods import Nogoods, explain_nogood, wake
from bnb.search.learning.rules.edge_finding import EdgeFinding, find_edges
from bnb.search.learning.rules.precedences import (
    Precedences,
    explain_push,
    explain_selection,
    push_from_order,
    push_from_task,
)
from bnb.search.learning.rules.pseudo_preemptive import PseudoPreemptive, adjust_resource
from bnb.search.learning.rules.time_tabling import TimeTabling, explain_time_tabling, time_table
from bnb.search.learning.trail import (
    BY_ARC,
    BY_NOGOOD,
    BY_ORDER,
    BY_SELECTION,
    BY_TIME_TABLING,
    DETAIL,
    KIND,
    SOURCE,
    VARIABLE,
    Literals,
    Trail,
    add,
    must_pause,
)
from instances.compiled.jit import jit
from instances.compiled.jobs import NONE
from instances.compiled.network import Links, Network, Resource, linked
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints

RUNS = 20
"""Edge finding and JPPS run at most so often a group in one propagation. The search is exact without them,
and on machines that may not idle they could push each other for as long as the times are large."""


class Constraints(NamedTuple):
    """What the engine enforces, beside the arcs of the network."""

    network: Network
    pairs: Grid
    """Rows of two tasks that cannot overlap. Each gets an order."""
    tabled: list[Resource]
    """The resources that the orders alone don't enforce."""
    exclusive: list[Ints]
    """Sets of tasks that run one at a time, for edge finding."""
    no_idle: list[Ints]
    """Sets that must also run with no gap. Each gets one more task, which stands for that stretch."""
    energetic: list[Resource]
    """The resources on which the JPPS rule runs."""


class Engine(Struct):
    trail: Trail
    nogoods: Nogoods
    precedences: Precedences
    time_tabling: TimeTabling
    edge_finding: EdgeFinding
    pseudo_preemptive: PseudoPreemptive
    groups: Links
    """For each task, the groups that it belongs to: tabled resources, then exclusive sets, then JPPS."""
    is_stale: Ints
    group: int
    """The group in hand. Those before it are not stale."""
    optional_runs: int
    is_paused: bool

    def __init__(self, constraints: Constraints, horizon: int) -> None:
        network, pairs, tabled, exclusive, no_idle, energetic = constraints
        loads = [network.duration[tasks].sum() for tasks in no_idle]
        duration = np.concatenate((network.duration, np.array(loads, np.int64)))
        bound = ints(2 * (len(duration) + len(pairs)))
        bound[: 2 * len(network)] = np.column_stack((network.head, network.tail)).ravel()
        self.trail = Trail(bound, np.concatenate((horizon - duration, np.ones(len(pairs), np.int64))))
        self.nogoods = Nogoods(len(bound))
        self.precedences = Precedences(self.trail, duration, arcs_of(network, no_idle, duration), pairs)
        self.time_tabling = TimeTabling(tabled, duration, horizon)
        stretch = np.concatenate((np.arange(len(network), len(duration)), np.full(len(exclusive), NONE)))
        self.edge_finding = EdgeFinding(no_idle + exclusive, stretch, duration, horizon)
        self.pseudo_preemptive = PseudoPreemptive(energetic, duration, horizon)
        members = [each.tasks for each in tabled] + no_idle + exclusive + [each.tasks for each in energetic]
        group, task = Links.of_lists(members).pairs()
        self.groups, self.is_stale = Links(len(duration), task, group), np.ones(len(members), np.int64)


def arcs_of(network: Network, no_idle: list[Ints], duration: Ints) -> Grid:
    """Rows (variable, variable, lag), for heads and then for tails."""
    before, after = network.after.pairs()
    machine, task = Links.of_lists(no_idle).pairs()
    stretch = len(network) + machine
    rows = []
    for side, (earlier, later) in enumerate(((before, after), (after, before))):
        rows.append((2 * earlier + side, 2 * later + side, duration[earlier]))
        rows.append((2 * stretch + side, 2 * task + side, ints(len(task))))
        rows.append((2 * task + side, 2 * stretch + side, duration[task] - duration[stretch]))
    return np.concatenate(rows, axis=1).T


@jit
def propagate(engine: Engine) -> bool:
    """False on a conflict. Otherwise it has reached the fixed point, unless it `is_paused`."""
    trail, tabled = engine.trail, len(engine.time_tabling.capacity)
    if not engine.is_paused:
        engine.group, engine.optional_runs = 0, RUNS * len(engine.is_stale)
    engine.is_paused = False
    while engine.group < len(engine.is_stale) or trail.propagated < trail.size:
        group = engine.group
        if must_pause(trail):
            engine.is_paused = True
            return True
        if trail.propagated < trail.size and not engine.time_tabling.resume_at:
            entry, engine.group = trail.propagated, 0
            trail.propagated += 1
            trail.work += group // 2
            variable = trail.entries[entry, VARIABLE]
            if trail.latest[variable] == entry and not pass_on(engine, variable):
                return False
        elif engine.is_stale[group] or engine.time_tabling.resume_at:
            engine.is_stale[group] = 0
            engine.optional_runs -= group >= tabled
            if (engine.optional_runs >= 0 or group < tabled) and not run_group(engine, group):
                return False
        else:
            engine.group += 1
    return True


@jit
def pass_on(engine: Engine, variable: int) -> bool:
    engine.trail.work += 20
    if variable >> 1 >= len(engine.precedences.duration):
        is_consistent = push_from_order(engine.precedences, engine.trail, variable)
    else:
        is_consistent = push_from_task(engine.precedences, engine.trail, variable)
        for group in linked(engine.groups, variable >> 1):
            engine.is_stale[group] = 1
    return is_consistent and wake(engine.nogoods, engine.trail, variable)


@jit
def run_group(engine: Engine, group: int) -> bool:
    tabled, exclusive = len(engine.time_tabling.capacity), len(engine.edge_finding.stretch)
    if group < tabled:
        return time_table(engine.time_tabling, engine.trail, group)
    if group < tabled + exclusive:
        return find_edges(engine.edge_finding, engine.trail, group - tabled)
    return adjust_resource(engine.pseudo_preemptive, engine.trail, group - tabled - exclusive)


@jit
def explain(engine: Engine, position: int, value: int, reason: Literals) -> None:
    """Add literals that held before an entry, and that force its variable up to `value` at least."""
    trail, entry = engine.trail, engine.trail.entries[position]
    if entry[KIND] in (BY_ARC, BY_ORDER):
        explain_push(engine.precedences, entry, value, reason)
    elif entry[KIND] == BY_SELECTION:
        explain_selection(engine.precedences, trail, entry[VARIABLE], entry, reason)
    elif entry[KIND] == BY_NOGOOD:
        explain_nogood(engine.nogoods, entry[SOURCE], reason)
    elif entry[KIND] == BY_TIME_TABLING:
        explain_time_tabling(engine.time_tabling, trail, position, value, reason)
    else:
        for index in range(entry[SOURCE], entry[DETAIL]):
            add(reason, trail.listed.variable[index], trail.listed.value[index])
