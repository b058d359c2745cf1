"""The loop: propagate; on a conflict learn and jump back; else decide. It restarts and forgets as it goes."""

from collections.abc import Callable

from bnb.search.census import (
    ADJUSTMENT,
    COST,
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
from bnb.search.learning.engine import SUMS, Engine, pass_on, propagate
from bnb.search.learning.formula import Formula
from bnb.search.learning.nogoods import enforce, store
from bnb.search.learning.restarts import Restarts, count_restart, is_due, tidy_root
from bnb.search.learning.rules.sums import least_cost
from bnb.search.learning.schedules import Schedules, read_schedule
from bnb.search.learning.sharing import Box, post, unpack
from bnb.search.learning.trail import (
    DECIDED,
    KIND,
    Literals,
    assume,
    is_half_full,
    raise_bound,
    settle_root,
    undo_to,
)
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.ledger import Ledger, has_node_left, may_continue, offer, prove
from instances.compiled.structs import Struct
from instances.compiled.timeline import Timeline

SETUP_WORK = 500
"""What it takes to set up a search, for each of its variables."""
OVERFLOWS = 100
"""A full trail is a restart that learns nothing, so after this many the search gives up."""
GUIDED_CONFLICTS = 200
"""Where orders settle a sum, the best schedule guides the search for so long after each lower target. From
then on a proof is likelier, and the tighter side finds it with a third fewer nodes."""
CAUSE_OF_KIND = (
    *(WINDOW, WINDOW, WINDOW, SELECTION, NOGOOD, TIME_TABLING, COST, ADJUSTMENT),
    *(COST, WINDOW, WINDOW, ADJUSTMENT, JPPS, WINDOW, WINDOW),
)
"""How the census names each kind of reason."""


class Learning(Struct):
    ledger: Ledger
    census: Census
    timeline: Timeline
    engine: Engine
    analysis: Analysis
    decisions: Decisions
    restarts: Restarts
    schedules: Schedules
    inbox: Box
    outbox: Box
    assumed: Literals
    """Decisions that come before all others, all on level 1. What is learnt under them holds without them."""
    is_waiting: bool
    """Set once no schedule within the target keeps the assumptions, or once its patience is up. The search
    then waits for `drop_assumptions`."""
    patience: int
    """The conflicts that it allows itself after a lower target or new assumptions."""
    fresh_at: int
    """The count of conflicts at the last of those."""
    guided_conflicts: int
    """For so many after that, it branches towards the best schedule."""
    horizon: int
    target: int
    minimises_cost: bool
    """If so the target limits level 0 of the sums, and otherwise every end + tail."""
    overflows: int

    def __init__(
        self, formula: Formula, target: int, ledger: Ledger, census: Census, uses: Callable[[str, bool], bool]
    ) -> None:
        """Unless the formula has a horizon, that is the first `target`: no point's head + duration + tail may
        pass it. `uses` says which rules are on."""
        self.minimises_cost = formula.horizon != NONE
        horizon = formula.horizon if self.minimises_cost else target
        self.timeline, self.horizon, self.target = formula.timeline, horizon, INFINITY
        self.schedules, self.ledger, self.census = Schedules(formula), ledger, census
        self.inbox, self.outbox = Box(formula.true, horizon), Box(formula.true, horizon)
        self.assumed, self.patience = Literals(formula.size), INFINITY
        self.engine = Engine(formula, horizon, uses)
        self.analysis = Analysis(self.engine.trail)
        self.restarts = Restarts(self.engine.nogoods, self.engine.trail)
        self.decisions = Decisions(formula, self.engine, self.ledger, self.census)
        self.guided_conflicts = GUIDED_CONFLICTS if self.decisions.settles_by_orders else INFINITY


@jit
def search_and_learn(search: Learning) -> None:
    while may_continue(search.ledger) and not search.is_waiting:
        take_step(search)


@jit
def take_step(search: Learning) -> None:
    engine, trail = search.engine, search.engine.trail
    if search.analysis.pending.size or not deduce(search):
        recover(search)
    elif not engine.is_paused:
        go_on(search)
    elif trail.level == 0 and is_half_full(trail):
        settle_root(trail)
    search.ledger.work += trail.work + 50
    trail.work = 0


@jit
def drop_assumptions(search: Learning) -> None:
    """Go back to the root, where new ones may be added. The search must be waiting."""
    jump_to(search, 0)
    search.assumed.size, search.is_waiting, search.fresh_at = 0, False, search.engine.nogoods.clock


@jit
def has_stalled(search: Learning) -> bool:
    return search.engine.nogoods.clock - search.fresh_at >= search.patience


@jit
def deduce(search: Learning) -> bool:
    """Take in a lower target and other searches' nogoods, and propagate. False on a conflict."""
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
    """From a fixed point, decide, restart or give up."""
    if has_stalled(search):
        search.is_waiting = True
    elif search.engine.trail.level == 0:
        if search.minimises_cost:
            prove(search.ledger, least_cost(search.engine.sums, search.engine.trail))
        tidy_root(search.restarts)
        branch(search)
    elif is_due(search.restarts) or search.inbox.used:
        restart(search)
    else:
        branch(search)


@jit
def latest_end(search: Learning) -> int:
    return search.horizon if search.minimises_cost else search.target


@jit
def lower_target(search: Learning) -> bool:
    """Go back to the root, and raise all tails to the new target or their deadlines. Nogoods stay true."""
    trail, is_first = search.engine.trail, search.target == INFINITY
    if is_first:
        open_node(search.census, search.ledger, 0, ROOT, NONE, NONE)
    jump_to(search, 0)
    search.target, search.fresh_at = search.ledger.upper - 1, search.engine.nogoods.clock
    if search.minimises_cost:
        search.engine.sums.limit[0], search.engine.is_stale[SUMS] = search.target, 1
    for point, tail in enumerate(search.timeline.tail):
        raised = search.horizon - min(latest_end(search) - tail, search.timeline.deadline[point])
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
    trail = search.engine.trail
    if trail.conflict == NONE:  # The trail is full.
        search.overflows += 1
        search.ledger.is_spent = trail.level == 0 or search.overflows > OVERFLOWS
        restart(search)
    elif trail.level == 1 and search.assumed.size:
        search.is_waiting = True
    elif trail.level == 0 or analyse(search.analysis, search.engine, search.decisions.branching):
        learn(search)


@jit
def learn(search: Learning) -> None:
    """Keep the nogood of a conflict, and jump back. If the conflict is the root's, the target is refuted."""
    engine, analysis, trail = search.engine, search.analysis, search.engine.trail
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
        search.is_waiting = not enforce(engine.nogoods, trail, address)  # If it is all of assumptions.


@jit
def jump_to(search: Learning, level: int) -> None:
    if level < search.engine.trail.level:
        undo_to(search.engine.trail, level)
        unshelve(search.decisions.branching, level)
        search.engine.is_stale[:] = 0


@jit
def restart(search: Learning) -> None:
    jump_to(search, 0)
    count_restart(search.restarts)


@jit
def branch(search: Learning) -> None:
    trail, assumed = search.engine.trail, search.assumed
    if assumed.size and trail.level == 0:
        search.is_waiting = not assume(trail, assumed)
    elif has_node_left(search.ledger):
        search.decisions.is_guided = search.engine.nogoods.clock - search.fresh_at < search.guided_conflicts
        variable, value = next_literal(search.decisions)
        if variable == NONE:
            close_node(search.census, SCHEDULE)
            value = read_schedule(search.schedules, trail.bound)
            value = least_cost(search.engine.sums, trail) if search.minimises_cost else value
            offer(search.ledger, search.schedules.schedule, value)
        elif variable > search.engine.precedences.true:
            decide_flag(search.decisions, variable)
        else:
            decide_time(search.decisions, variable, value, search.horizon - latest_end(search))
