"""The loop: propagate; on a conflict learn and jump back; else decide. It restarts and forgets as it goes."""

from bnb.search.census import (
    ADJUSTMENT,
    BOUND,
    JPPS,
    NOGOOD,
    ROOT,
    SCHEDULE,
    SELECTION,
    TIME_TABLING,
    WINDOW,
    Census,
    close_node,
    open_node,
)
from bnb.search.learning.analysis import Analysis, analyse
from bnb.search.learning.branching import age, unshelve
from bnb.search.learning.decisions import Decisions, decide_flag, decide_time, next_literal
from bnb.search.learning.engine import Engine, pass_on, propagate
from bnb.search.learning.formula import Formula
from bnb.search.learning.nogoods import enforce, forget, is_crowded, store
from bnb.search.learning.sharing import Box, post, unpack
from bnb.search.learning.trail import (
    DECIDED,
    KIND,
    Literals,
    decide,
    is_false,
    raise_bound,
    settle_root,
    undo_to,
)
from heuristics.serial import Profile, list_schedule
from instances.compiled.jit import jit
from instances.compiled.jobs import INFINITY, NONE, sort_by
from instances.compiled.ledger import Ledger, has_node_left, may_continue, offer, prove
from instances.compiled.network import Network
from instances.compiled.structs import Struct
from instances.compiled.timeline import Timeline
from instances.compiled.vector import Ints, ints

RESTART_UNIT = 60
"""Conflicts between restarts, times Luby's sequence."""
PATIENCE = 120
"""A nogood is forgotten when its levels × the conflicts since it last helped pass this × √conflicts."""
OVERFLOWS = 100
"""A full trail is a restart that learns nothing, so after this many the search gives up."""
CAUSE_OF_KIND = (
    WINDOW,
    WINDOW,
    WINDOW,
    SELECTION,
    NOGOOD,
    TIME_TABLING,
    ADJUSTMENT,
    JPPS,
    WINDOW,
    WINDOW,
    BOUND,
)
"""How the census names each kind of reason."""


class Learning(Struct):
    ledger: Ledger
    census: Census
    timeline: Timeline
    engine: Engine
    analysis: Analysis
    decisions: Decisions
    inbox: Box
    outbox: Box
    assumed: Literals
    """Decisions that come before all others, one to a level. What is learnt under them holds without them."""
    is_refuted: bool
    """Set once no schedule within the target keeps the assumptions. The search then waits for others."""
    horizon: int
    target: int
    schedule: Ints
    closes_gaps: bool
    network: Network
    order: Ints
    profile: Profile
    overflows: int
    restarts: int
    next_restart: int
    next_forgetting: int

    def __init__(self, formula: Formula, horizon: int, tree_limit: int) -> None:
        """`horizon` is the first target. No point's head + duration + tail may pass it."""
        self.network, self.timeline, self.horizon, self.target = (
            formula.network,
            formula.timeline,
            horizon,
            INFINITY,
        )
        self.schedule = formula.choices.schedule_of(formula.network.head)
        self.ledger, self.census = Ledger(len(self.schedule)), Census(tree_limit)
        self.ledger.start[:] = self.schedule
        self.inbox, self.outbox, self.assumed = Box(), Box(), Literals(formula.size)
        self.engine = Engine(formula, horizon)
        self.analysis = Analysis(self.engine.trail)
        self.decisions = Decisions(formula, self.engine, self.ledger, self.census)
        self.closes_gaps, self.order, self.profile = (
            formula.closes_gaps,
            ints(len(self.network)),
            Profile(self.network),
        )


@jit
def search_and_learn(search: Learning) -> None:
    while may_continue(search.ledger) and not search.is_refuted:
        take_step(search)


@jit
def take_step(search: Learning) -> None:
    engine, trail = search.engine, search.engine.trail
    if search.analysis.pending.size or not deduce(search):
        recover(search)
    elif not engine.is_paused:
        go_on(search)
    search.ledger.work += trail.work + 50
    trail.work = 0


@jit
def drop_assumptions(search: Learning) -> None:
    """Go back to the root, where new ones may be added. The search must not have paused."""
    jump_to(search, 0)
    search.assumed.size, search.is_refuted = 0, False


@jit
def deduce(search: Learning) -> bool:
    """Take in a lower target and the partner's nogoods, and propagate. False on a conflict."""
    engine, trail = search.engine, search.engine.trail
    if not engine.is_paused:
        if search.target >= search.ledger.upper and not lower_target(search):
            return False
        if trail.level == 0 and not unpack(search.inbox, engine.nogoods, trail):
            return False
    counted, is_consistent = trail.propagated, propagate(engine)
    for position in range(counted, trail.propagated if engine.is_paused else trail.size):
        search.census.raised[CAUSE_OF_KIND[trail.entries[position, KIND]]] += 1
    return is_consistent


@jit
def go_on(search: Learning) -> None:
    """From a fixed point, decide or restart."""
    nogoods, trail = search.engine.nogoods, search.engine.trail
    if trail.level == 0:
        tidy_root(search)
        branch(search)
    elif nogoods.clock >= search.next_restart or is_crowded(nogoods) or trail.size == len(trail.entries):
        restart(search)
    else:
        branch(search)


@jit
def lower_target(search: Learning) -> bool:
    """Go back to the root, and raise all tails to the new target or their deadlines. Nogoods stay true."""
    trail, is_first = search.engine.trail, search.target == INFINITY
    if is_first:
        open_node(search.census, search.ledger, 0, ROOT, NONE, NONE)
    jump_to(search, 0)
    search.target = search.ledger.upper - 1
    for point, tail in enumerate(search.timeline.tail):
        raised = search.horizon - min(search.target - tail, search.timeline.deadline[point])
        if raised > trail.bound[2 * point + 1] and not raise_bound(
            trail, 2 * point + 1, raised, DECIDED, NONE, NONE
        ):
            return False
    for variable in range(search.engine.precedences.true if is_first else 0):
        if not pass_on(search.engine, variable):
            return False
    return True


@jit
def recover(search: Learning) -> None:
    """Learn from a conflict. If it is the root's, the target is refuted."""
    engine, analysis, trail = search.engine, search.analysis, search.engine.trail
    if trail.conflict == NONE:  # The trail is full.
        search.overflows += 1
        search.ledger.is_spent = trail.level == 0 or search.overflows > OVERFLOWS
        restart(search)
        return
    if trail.level and not analyse(analysis, engine, search.decisions.branching):
        return
    close_node(search.census, CAUSE_OF_KIND[trail.entries[trail.size - 1, KIND]])
    if trail.level == 0 or analysis.nogood.size == 0:
        prove(search.ledger, search.target + 1)
        return
    age(search.decisions.branching)
    jump_to(search, analysis.jump)
    engine.nogoods.clock += 1
    address = store(engine.nogoods, analysis.nogood, analysis.levels)
    if address == NONE:  # Conflicts in a row have filled the store. The root forgets.
        restart(search)
    else:
        post(search.outbox, engine.nogoods.words[address:])
        enforce(engine.nogoods, trail, address)


@jit
def jump_to(search: Learning, level: int) -> None:
    if level < search.engine.trail.level:
        undo_to(search.engine.trail, level)
        unshelve(search.decisions.branching, level)
        search.engine.is_stale[:] = 0


@jit
def restart(search: Learning) -> None:
    jump_to(search, 0)
    search.restarts += 1
    search.next_restart = search.engine.nogoods.clock + RESTART_UNIT * luby(search.restarts)


@jit
def luby(index: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, …, from index 1."""
    while True:
        power = 1
        while 2 * power <= index:
            power *= 2
        if index == 2 * power - 1:
            return power
        index -= power - 1


@jit
def tidy_root(search: Learning) -> None:
    nogoods, trail = search.engine.nogoods, search.engine.trail
    settle_root(trail)
    if nogoods.clock >= search.next_forgetting or is_crowded(nogoods):
        patience = int(PATIENCE * nogoods.clock**0.5)
        forget(nogoods, trail, patience)
        while is_crowded(nogoods):
            patience //= 4
            forget(nogoods, trail, patience)
        search.next_forgetting = nogoods.clock + 1000


@jit
def branch(search: Learning) -> None:
    trail, assumed = search.engine.trail, search.assumed
    if trail.level < assumed.size:
        variable, value = assumed.variable[trail.level], assumed.value[trail.level]
        search.is_refuted = is_false(trail, variable, value)
        if not search.is_refuted:
            decide(trail, variable, value)
    elif has_node_left(search.ledger):
        variable, value = next_literal(search.decisions)
        if variable == NONE:
            keep_schedule(search)
        elif variable > search.engine.precedences.true:
            decide_flag(search.decisions, variable)
        else:
            decide_time(search.decisions, variable, value, search.horizon - search.target)


@jit
def keep_schedule(search: Learning) -> None:
    network, bound, schedule, choices = (
        search.network,
        search.engine.trail.bound,
        search.schedule,
        search.decisions.choices,
    )
    size, value = len(network.head), 0
    for task, end in enumerate(search.timeline.end):
        schedule[task] = bound[2 * task]
        value = max(value, bound[2 * end] + network.duration[task] + network.tail[task])
    for option, flag in enumerate(search.decisions.takes):
        if choices.has_choice and bound[flag]:
            schedule[size + choices.task[option]] = option
    close_node(search.census, SCHEDULE)
    if search.closes_gaps:
        search.order[:] = network.order
        sort_by(search.order, schedule)
        value = list_schedule(network, search.order, schedule, search.profile)
    offer(search.ledger, schedule, value)
