"""Runs the rules to a fixed point, cheapest first, and asks the right rule for the reason of a deduction."""

from collections.abc import Callable

import numpy as np

from bnb.search.learning.formula import Formula, Machine, Usage
from bnb.search.learning.members import Members
from bnb.search.learning.nogoods import Nogoods, explain_nogood, wake
from bnb.search.learning.rules.calendar_rules import (
    CalendarRules,
    explain_conversion,
    explain_span,
    keep_calendars,
    note_rise,
)
from bnb.search.learning.rules.clauses import Clauses, enforce_clauses, explain_clause
from bnb.search.learning.rules.edge_finding import EdgeFinding, find_edges
from bnb.search.learning.rules.energy_precedence import EnergyPrecedence, explain_energy, follow_predecessors
from bnb.search.learning.rules.explained_time_tabling import TimeTabling, explain_time_tabling, time_table
from bnb.search.learning.rules.neighbours import Neighbours, keep_setups
from bnb.search.learning.rules.precedences import (
    Precedences,
    explain_push,
    explain_selection,
    push_from_flag,
    push_from_point,
)
from bnb.search.learning.rules.pseudo_preemptive import PseudoPreemptive, adjust_resource
from bnb.search.learning.rules.sums import Sums, explain_sum, keep_sums
from bnb.search.learning.rules.tick_tabling import TickTabling, can_table_by_ticks, table_by_ticks
from bnb.search.learning.rules.totals import Budgets, explain_budget, keep_budget
from bnb.search.learning.trail import (
    BY_ARC,
    BY_BUDGET,
    BY_CLAUSE,
    BY_CLOCK,
    BY_ENERGY,
    BY_NOGOOD,
    BY_SELECTION,
    BY_SPAN,
    BY_SUM,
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
from instances.compiled.job_arrays import NONE
from instances.compiled.network import Adjacency, linked
from instances.compiled.structs import Struct, blank
from instances.compiled.vector import Ints, ints
from instances.model.arrays import distinct

SUMS = 0
"""The first group."""
RUNS = 20
"""Edge finding and JPPS run at most so often a group in one propagation. So do the sums, after which they
only check. The search is exact without them, and on machines that may not idle they could push each other for
as long as the times are large."""


class Engine(Struct):
    trail: Trail
    nogoods: Nogoods
    precedences: Precedences
    clauses: Clauses
    calendar_rules: CalendarRules
    sums: Sums
    budgets: Budgets
    time_tabling: TimeTabling
    tick_tabling: TickTabling
    """Unless it is blank, the first tabled resource's group runs it for all."""
    energy: EnergyPrecedence
    edge_finding: EdgeFinding
    pseudo_preemptive: PseudoPreemptive
    neighbours: Neighbours
    groups: Adjacency
    """For each pair of variables, the groups that look at it. The groups are the sums, the budgets, the
    tabled resources, the machines for edge finding, the resources for JPPS, and last the rule for
    neighbours."""
    is_stale: Ints
    minds_neighbours: bool
    group: int
    """The group in hand. Those before it are not stale."""
    optional_runs: int
    is_paused: bool

    def __init__(self, formula: Formula, horizon: int, uses: Callable[[str, bool], bool]) -> None:
        """`uses` says whether a rule is on, given whether it is by default."""
        timeline, bound, duration = formula.timeline, ints(formula.size), formula.timeline.duration
        bound[: formula.true : 2], bound[1 : formula.true : 2] = timeline.head, timeline.tail
        bound[formula.true] = 1
        self.trail = Trail(
            bound, np.append(horizon - duration, np.ones(formula.size // 2 - len(duration), int))
        )
        self.nogoods, members = Nogoods(self.trail, formula.is_logged), Members(formula)
        self.clauses = Clauses(formula) if len(formula.clauses) > 1 else blank(Clauses)
        self.precedences = Precedences(self.trail, formula)
        self.sums = Sums(formula.costs, formula.true)
        self.calendar_rules = (
            CalendarRules(formula, horizon) if formula.plant.calendars.exist else blank(CalendarRules)
        )
        self.budgets = Budgets(formula, horizon) if formula.budgets else blank(Budgets)
        by_ticks = can_table_by_ticks(formula, horizon) and uses("ticks", True)
        self.time_tabling = TimeTabling(formula, horizon) if formula.tabled else blank(TimeTabling)
        self.tick_tabling = TickTabling(formula, horizon) if by_ticks else blank(TickTabling)
        self.edge_finding = EdgeFinding(members, formula.true, horizon)
        self.precedences.selects = uses("selection", True)
        self.edge_finding.adjusts = uses("adjustment", formula.has_tight_windows)
        self.energy = EnergyPrecedence(formula, members, uses("energy-precedence", formula.horizon != NONE))
        self.pseudo_preemptive = (
            PseudoPreemptive(formula.energetic, formula.network.duration, horizon)
            if formula.energetic
            else blank(PseudoPreemptive)
        )
        self.neighbours = Neighbours(members, self.precedences, np.concatenate(formula.meanings), formula)
        watched = [formula.costs.tasks.entries >> 1]
        watched += [each.rungs[:, 1] >> 1 for each in formula.budgets]
        if by_ticks:
            watched += [self.tick_tabling.tasks] + [ints(0)] * (len(formula.tabled) - 1)
        else:
            watched += [watched_in(each, formula) for each in formula.tabled]
        watched += [watched_by(each, formula) for each in formula.machines]
        watched += [each.tasks for each in formula.energetic]
        group, pair = Adjacency.of_lists(watched).pairs()
        self.groups = Adjacency(formula.size // 2, pair, group)
        self.is_stale = np.ones(len(watched) + 1, np.int64)
        self.minds_neighbours = bool(members.minds_neighbours.any())


def watched_by(machine: Machine, formula: Formula) -> Ints:
    if not (formula.modes.has_choice or formula.plant.exists):
        return machine.tasks
    return distinct((*formula.points_of(machine), machine.presence >> 1))


def watched_in(usage: Usage, formula: Formula) -> Ints:
    tasks = usage.least.tasks
    if not formula.plant.exists:
        return tasks
    return distinct(np.concatenate((tasks, formula.timeline.end[tasks], usage.rungs[:, 1] >> 1)))


@jit
def propagate(engine: Engine) -> bool:
    """False on a conflict. Otherwise it has reached the fixed point, unless it `is_paused`."""
    trail, budgets, last = engine.trail, len(engine.budgets.limit), len(engine.is_stale) - 1
    tabled = budgets + len(engine.time_tabling.ladders.capacity)
    if not engine.is_paused:
        engine.group, engine.optional_runs = 0, RUNS * len(engine.is_stale)
        engine.is_stale[1 : 1 + budgets * (trail.level == 0)] = 1  # Their limits follow the root's windows.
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
        elif engine.calendar_rules.waiting and not engine.time_tabling.resume_at:
            if not keep_calendars(engine.calendar_rules, trail):
                return False
        elif engine.is_stale[group] or engine.time_tabling.resume_at:
            engine.is_stale[group], is_optional = 0, tabled < group < last
            engine.optional_runs -= is_optional or group == SUMS
            if (engine.optional_runs >= 0 or not is_optional) and not run_group(engine, group):
                return False
        else:
            engine.group += 1
    return True


@jit
def pass_on(engine: Engine, variable: int) -> bool:
    trail = engine.trail
    trail.work += 20
    if variable < engine.precedences.true:
        is_consistent = push_from_point(engine.precedences, trail, variable)
    else:
        is_consistent = not engine.clauses.exist or enforce_clauses(engine.clauses, trail, variable)
        is_consistent = is_consistent and push_from_flag(engine.precedences, trail, variable)
    if engine.calendar_rules.exist:
        note_rise(engine.calendar_rules, variable)
    for group in linked(engine.groups, variable >> 1):
        engine.is_stale[group] = 1
    engine.is_stale[len(engine.is_stale) - 1] = engine.minds_neighbours
    return is_consistent and wake(engine.nogoods, trail, variable)


@jit
def run_group(engine: Engine, group: int) -> bool:
    budgets, machines = len(engine.budgets.limit), len(engine.neighbours.members.number)
    tabled = budgets + len(engine.time_tabling.ladders.capacity)
    if group == SUMS:
        return keep_sums(engine.sums, engine.trail, engine.optional_runs >= 0)
    if group <= budgets:
        return keep_budget(engine.budgets, engine.trail, group - 1)
    if group <= tabled and len(engine.tick_tabling.duration):
        return table_by_ticks(engine.tick_tabling, engine.trail)
    if group <= tabled:
        return time_table(engine.time_tabling, engine.trail, group - 1 - budgets)
    if group <= tabled + machines:
        machine, size = group - 1 - tabled, engine.trail.size
        is_consistent = follow_predecessors(engine.energy, engine.trail, machine)
        return is_consistent and (
            size < engine.trail.size or find_edges(engine.edge_finding, engine.trail, machine)
        )
    if group < len(engine.is_stale) - 1:
        return adjust_resource(engine.pseudo_preemptive, engine.trail, group - 1 - tabled - machines)
    return keep_setups(engine.neighbours, engine.trail)


@jit
def explain(engine: Engine, position: int, value: int, reason: Literals) -> None:
    """Add literals that held before an entry, and that force its variable up to `value` at least."""
    trail, entry = engine.trail, engine.trail.entries[position]
    if entry[KIND] == BY_ARC:
        explain_push(engine.precedences, entry, value, reason)
    elif entry[KIND] == BY_SELECTION:
        explain_selection(engine.precedences, trail, entry, reason)
    elif entry[KIND] == BY_CLAUSE:
        explain_clause(entry, reason)
    elif entry[KIND] == BY_NOGOOD:
        explain_nogood(engine.nogoods, entry[SOURCE], reason)
    elif entry[KIND] == BY_TIME_TABLING:
        explain_time_tabling(engine.time_tabling, trail, position, value, reason)
    elif entry[KIND] == BY_ENERGY:
        explain_energy(engine.energy, trail, position, value, reason)
    elif entry[KIND] == BY_SUM:
        explain_sum(engine.sums, trail, position, value, reason)
    elif entry[KIND] == BY_BUDGET:
        explain_budget(engine.budgets, trail, position, reason)
    elif entry[KIND] == BY_SPAN:
        explain_span(engine.calendar_rules, trail, position, value, reason)
    elif entry[KIND] == BY_CLOCK:
        explain_conversion(engine.calendar_rules, entry, value, reason)
    else:
        for index in range(entry[SOURCE], entry[DETAIL]):
            add(reason, trail.listed.variable[index], trail.listed.value[index])
