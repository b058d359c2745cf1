"""The steps that serve any constraints: longest paths, list schedules, and the local search over them."""

import numpy as np

from bnb.solver.loop.method import Method
from bnb.solver.loop.plan import shared
from bnb.solver.loop.race import Race
from bnb.solver.plans.shop_model import shop_in, timing_in
from bnb.solver.timing import urgency
from bounds.paths import clusters_of
from heuristics.insertion import Insertion
from heuristics.local.priorities import Priorities, search_priorities
from instances.compiled.jobs import INFINITY
from instances.compiled.vector import ints

KEY_SPACING = 16
"""Between neighbours in the first list, so that a move can put a task between them."""
FIRST_PASS_TURN = 20_000_000
"""Work on the first list schedule between looks at the limits. So much is done even with no time at all."""
LIST_PATIENCE = 1e8
"""Lists soon stop improving, and the learning search then finds better schedules than they do."""


def bound_by_paths(race: Race) -> None:
    """The longest path. Lags that contradict each other, or a task too long for its window, refute all."""
    network, timeline, cycle = timing_in(race)
    if cycle or (timeline.head + timeline.duration > timeline.deadline).any():
        race.prove(race.ceiling, "cycle" if cycle else "longest-path")
    race.prove(network.longest_path(), "longest-path")


@shared
def priorities_in(race: Race) -> Priorities:
    """The most urgent tasks come first, and with each of them all that greatest lags bind to it."""
    (network, timeline, _), size = timing_in(race), len(race.model)
    cluster, own = clusters_of(timeline)[:size], urgency(timeline, race.lower)[:size]
    greatest, key = ints(len(timeline)), ints(size)
    np.maximum.at(greatest, cluster, own)
    key[np.lexsort((-own, cluster, -greatest[cluster]))] = KEY_SPACING * np.arange(size)
    insertion = Insertion(network, shop_in(race), timeline, 2 * race.model.ceiling)
    return Priorities(insertion, cluster, key, race.settings.seed)


def first_list(race: Race) -> None:
    """One list schedule, which may fail with greatest lags or deadlines, and leaves machines idle."""
    search = priorities_in(race)
    ledger, search.most_passes = search.ledger, 1
    while not ledger.is_spent and not (ledger.work and race.is_over()):
        ledger.work_limit = ledger.work + FIRST_PASS_TURN
        search_priorities(search)
        ledger.is_spent |= ledger.upper < INFINITY
    if ledger.upper < INFINITY and not race.model.problem.no_idle:
        race.offer(ledger.upper, ledger.start, "list-schedule")
    search.most_passes, ledger.is_spent = INFINITY, False


def lists(race: Race) -> list[Method] | None:
    if race.settings.search != "auto":
        return None
    search = priorities_in(race)
    return [Method("local-search", search_priorities, search, search.ledger, patience=LIST_PATIENCE)]
