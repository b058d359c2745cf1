"""The loop: propagate; on a conflict learn and jump back; else decide. It restarts and forgets as it goes."""

from bnb.search.census import (
    ADJUSTMENT,
    HEAD,
    JPPS,
    NOGOOD,
    ORDER,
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
from bnb.search.learning.branching import Branching, age, next_literal, unshelve
from bnb.search.learning.engine import Constraints, Engine, pass_on, propagate
from bnb.search.learning.nogoods import enforce, forget, is_crowded, store
from bnb.search.learning.sharing import Box, post, unpack
from bnb.search.learning.trail import DECIDED, KIND, decide, opposite, raise_bound, settle_root, undo_to
from heuristics.serial import Profile, list_schedule
from instances.compiled.jit import jit
from instances.compiled.jobs import INFINITY, NONE, sort_by, value_of
from instances.compiled.ledger import Ledger, has_node_left, may_continue, offer, prove
from instances.compiled.network import Network
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

RESTART_UNIT = 60
"""Conflicts between restarts, times Luby's sequence."""
PATIENCE = 120
"""A nogood is forgotten when its levels × the conflicts since it last helped pass this × √conflicts."""
OVERFLOWS = 100
"""A full trail is a restart that learns nothing, so after this many the search gives up."""
CAUSE_OF_KIND = (WINDOW, WINDOW, WINDOW, SELECTION, NOGOOD, TIME_TABLING, ADJUSTMENT, JPPS, WINDOW)
"""How the census names each kind of reason."""


class Learning(Struct):
    ledger: Ledger
    census: Census
    network: Network
    engine: Engine
    analysis: Analysis
    branching: Branching
    inbox: Box
    outbox: Box
    is_guided: bool
    """Whether it branches towards the best schedule, or else towards the tighter side."""
    horizon: int
    target: int
    start: Ints
    order: Ints
    profile: Profile
    overflows: int
    restarts: int
    next_restart: int
    next_forgetting: int

    def __init__(self, constraints: Constraints, horizon: int, tree_limit: int) -> None:
        """`horizon` is the first target. No task's head + duration + tail may pass it."""
        self.network, self.horizon, self.target = constraints.network, horizon, INFINITY
        self.ledger, self.census = Ledger(len(self.network)), Census(tree_limit)
        self.inbox, self.outbox, self.is_guided = Box(), Box(), True
        self.engine = engine = Engine(constraints, horizon)
        self.analysis, self.start = Analysis(engine.trail), ints(len(self.network))
        self.order, self.profile = ints(len(self.network)), Profile(self.network)
        tasks, pairs = len(engine.precedences.duration), len(constraints.pairs)
        self.branching = Branching(
            engine.trail, engine.precedences.first, tasks, pairs, bool(constraints.tabled)
        )


@jit
def search_and_learn(search: Learning) -> None:
    ledger, engine, trail = search.ledger, search.engine, search.engine.trail
    while may_continue(ledger):
        if search.analysis.pending.size or not deduce(search):
            recover(search)
        elif not engine.is_paused:
            go_on(search)
        ledger.work += trail.work + 50
        trail.work = 0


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
    """Go back to the root, and raise all tails to the new target. Every nogood stays true."""
    trail, is_first = search.engine.trail, search.target == INFINITY
    if is_first:
        open_node(search.census, search.ledger, 0, ROOT, NONE, NONE)
    jump_to(search, 0)
    search.target = search.ledger.upper - 1
    for task, tail in enumerate(search.network.tail):
        raised = tail + search.horizon - search.target
        if raised > trail.bound[2 * task + 1] and not raise_bound(
            trail, 2 * task + 1, raised, DECIDED, NONE, NONE
        ):
            return False
    for variable in range(2 * search.branching.tasks if is_first else 0):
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
    if trail.level and not analyse(analysis, engine, search.branching):
        return
    close_node(search.census, CAUSE_OF_KIND[trail.entries[trail.size - 1, KIND]])
    if trail.level == 0 or analysis.nogood.size == 0:
        prove(search.ledger, search.target + 1)
        return
    age(search.branching)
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
        unshelve(search.branching, level)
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
    if not has_node_left(search.ledger):
        return
    variable, value = next_literal(search.branching, search.engine.trail)
    if variable == NONE:
        keep_schedule(search)
    elif variable >> 1 >= search.branching.tasks:
        decide_order(search, variable)
    else:
        decide_time(search, variable, value)


@jit
def decide_order(search: Learning, order: int) -> None:
    trail, first, best = search.engine.trail, search.engine.precedences.first, search.ledger.start
    one, other, bound = first[order], first[order ^ 1], trail.bound
    if search.is_guided:
        order ^= best[one] > best[other]
    else:
        order ^= bound[2 * one] + bound[2 * other + 1] < bound[2 * other] + bound[2 * one + 1]
    open_node(search.census, search.ledger, trail.level + 1, ORDER, first[order], first[order ^ 1])
    decide(trail, order, 1)


@jit
def decide_time(search: Learning, variable: int, value: int) -> None:
    """Start a task at `value` or later, or else sooner."""
    trail, best, task = search.engine.trail, search.ledger.start, variable >> 1
    sooner, later = (
        value - trail.bound[variable],
        opposite(trail, variable, value) - trail.bound[variable ^ 1],
    )
    if sooner == 1 or (best[task] < value if search.is_guided and task < len(best) else sooner < later):
        variable, value = variable ^ 1, opposite(trail, variable, value)
    shift = search.horizon - search.target if variable & 1 else 0
    open_node(search.census, search.ledger, trail.level + 1, HEAD + (variable & 1), task, value - shift)
    decide(trail, variable, value)


@jit
def keep_schedule(search: Learning) -> None:
    network = search.network
    for task in range(len(search.start)):
        search.start[task] = search.engine.trail.bound[2 * task]
    close_node(search.census, SCHEDULE)
    if len(network.capacity):  # Decisions may have left gaps, which a list schedule closes.
        search.order[:] = network.order
        sort_by(search.order, search.start)
        list_schedule(network, search.order, search.start, search.profile)
    offer(search.ledger, search.start, value_of(search.start, network.duration, network.tail))
