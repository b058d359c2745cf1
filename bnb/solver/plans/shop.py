"""The plan for every problem with machines, but for plain jobs on identical ones."""

from bnb.search.learning.encoding import shop_formula
from bnb.solver.loop.method import Method
from bnb.solver.loop.plan import Plan, join, once, shared, wait
from bnb.solver.loop.race import Race
from bnb.solver.plans import amounts, listing
from bnb.solver.plans.common import bound_by_jpps, one_and_further
from bnb.solver.plans.learners import Learners, builders_for
from bnb.solver.plans.neighbourhoods.shops import ShopNeighbourhoods
from bnb.solver.plans.shop_model import shop_in, timing_in
from bnb.solver.resources import resources_of
from bounds.assignment import Assignment, search_assignments
from bounds.jps import Jps, jps_value
from heuristics.dense import Dense, draw_dense
from heuristics.dispatch import Dispatch, dispatch
from heuristics.local.tabu import Tabu, search_tabu
from heuristics.local.windows import Windows
from heuristics.lookahead import Lookahead, look_ahead
from instances.compiled.vector import Ints
from instances.model.tasks import NEVER

MACHINES_AT_ONCE = 1000
"""The root looks at the limits after bounding so many machines."""
ASSIGNMENT_LIMIT = 300_000
"""Options beyond which ranking them would outlast a step."""
JPPS_LIMIT = 150
"""Operations beyond which the JPPS rule on sets of identical machines costs more than it saves."""
LARGE, VERY_LARGE = 500, 3000
"""Operations from which tabu search needs a better first schedule, and from which it needs windows."""
TABU_PATIENCE = 3e8
"""Tabu search gives way soon once it stalls, as the learning search finds schedules too."""
DENSE_PATIENCE = ASSIGNMENT_PATIENCE = 2e7
"""These two succeed at once or hardly at all."""


@shared
def first_schedule(race: Race) -> Ints:
    """The J-heuristic on all machines at once in a plain shop, and a list schedule in others or if that
    misses deadlines. It is offered to the race if it is valid. If not, searches still begin near it."""
    model, shop = race.model, shop_in(race)
    if model.problem.is_plain:
        value = dispatch(shop, first := Dispatch(shop))
        if model.problem.no_idle:
            return first.start
        if (first.start + shop.duration <= shop.deadline).all():
            race.offer(value, first.start, "j-heuristic")
            return first.start
    listing.first_list(race)
    return listing.priorities_in(race).schedule


def root(race: Race) -> None:
    """The longest path, a first schedule, JPS on each machine and JPPS on each group of machines."""
    listing.bound_by_paths(race)
    if timing_in(race).cycle:
        return
    first_schedule(race)
    network = timing_in(race).network
    for number, (tasks, demand, capacity) in enumerate(resources_of(race.model.problem), 1):
        if len(tasks) > capacity == 1:
            race.prove(jps_value(network.jobs(tasks, demand, 1), Jps(len(tasks))), "jps")
        elif len(tasks) > capacity:
            bound_by_jpps(race, network.jobs(tasks, demand, capacity))
        if race.is_decided() or (
            (number % MACHINES_AT_ONCE == 0 or capacity > 1) and not race.may_take_step()
        ):
            return


def has_greatest_waits(race: Race) -> bool:
    return bool((race.model.problem.links.lags[:, 4] != NEVER).any())


def suits_tabu(race: Race) -> bool:
    """Its moves make machines and jobs wait, so they must be free to."""
    return race.settings.search == "auto" and not race.model.problem.no_idle and not has_greatest_waits(race)


def tabu_for(race: Race, seeds: range) -> list[Method] | None:
    if not suits_tabu(race):
        return None
    searches = [
        Tabu(shop_in(race), race.start if race.best else first_schedule(race), seed) for seed in seeds
    ]
    return [Method("tabu", search_tabu, each, each.ledger, patience=TABU_PATIENCE) for each in searches]


tabu, further_tabu = one_and_further(tabu_for)


def lookahead(race: Race) -> list[Method] | None:
    problem = race.model.problem
    if race.settings.search != "auto" or problem.no_idle or not problem.is_plain or not race.has_tasks(LARGE):
        return None
    search = Lookahead(shop_in(race), race.settings.seed)
    return [
        Method("lookahead", look_ahead, search, search.ledger, patience=amounts.first_passes(len(race.model)))
    ]


def windows(race: Race) -> list[Method] | None:
    is_free = race.model.deadline is None and not shop_in(race).is_open
    if not suits_tabu(race) or not is_free or race.best is None or not race.has_tasks(VERY_LARGE):
        return None
    searches = [Windows(shop_in(race), race.start, seed) for seed in race.seeds(race.settings.thread_count)]
    return [Method("windows", Windows.advance, search, search.ledger) for search in searches]


def dense(race: Race) -> list[Method] | None:
    if race.settings.search != "auto" or race.model.problem.no_idle or not shop_in(race).is_open:
        return None
    search = Dense(shop_in(race), race.settings.seed)
    return [Method("dense", draw_dense, search, search.ledger, patience=DENSE_PATIENCE)]


def assignment(race: Race) -> list[Method] | None:
    """The bound by weighted loads, and then the search for machines that the loads allow."""
    has_suitable_choice = len(race.model) < len(shop_in(race).choices.task) <= ASSIGNMENT_LIMIT
    if not has_suitable_choice or not race.settings.uses("assignment", race.settings.search == "auto"):
        return None
    search = Assignment(shop_in(race), race.model.ceiling)
    race.prove(search.weighted_bound(), "assignment")
    return [Method("assignment", search_assignments, search, search.ledger, patience=ASSIGNMENT_PATIENCE)]


def lists(race: Race) -> list[Method] | None:
    return listing.lists(race) if has_greatest_waits(race) and not race.model.problem.no_idle else None


def repairs(race: Race) -> list[Method] | None:
    """Where tabu search doesn't suit, `lists` repairs too."""
    return listing.repairs(race) if suits_tabu(race) else None


@shared
def learners_in(race: Race) -> Learners | None:
    network, timeline, _ = timing_in(race)
    formula = shop_formula(network, timeline, shop_in(race), race.model.problem.no_idle)
    if formula is None:
        return None
    if len(timeline) <= JPPS_LIMIT and race.settings.uses("jpps"):
        formula.energetic = list(formula.tabled)
    return Learners(race, formula, first_schedule(race))


learning, climbers = builders_for(learners_in)


def neighbourhoods(race: Race) -> list[Method] | None:
    """Where tabu search doesn't suit, these find most of the better schedules."""
    learners = learners_in(race)
    if (
        race.settings.search != "auto"
        or race.goal is not None
        or len(race.model) > VERY_LARGE
        or not learners
    ):
        return None
    search = ShopNeighbourhoods(race, learners.formula, learners.guide)
    return [search.method(amounts.EQUAL if suits_tabu(race) else amounts.SPECIALIST)]


SHOP = (
    once(root),
    join(repairs, amounts.EQUAL),
    join(assignment, amounts.SUPPORT),
    join(dense, amounts.EQUAL, work=amounts.first_moves),
    join(lookahead, amounts.EQUAL, work=amounts.first_passes),
    join(windows, amounts.EQUAL),
    join(tabu, amounts.EQUAL, work=amounts.first_moves, far=amounts.EQUAL),
    join(lists, amounts.EQUAL, work=amounts.first_moves),
    join(learning, amounts.EQUAL, far=amounts.LAST_RESORT),
    wait(amounts.LONG_TRY),
    join(climbers, amounts.EQUAL),
    join(neighbourhoods, amounts.LAST_RESORT, far=amounts.RESERVE),
    join(further_tabu, amounts.LAST_RESORT, far=amounts.EQUAL),
)


FIRST_WITHOUT_IDLING = (
    once(listing.bound_by_paths),
    once(listing.first_list),
    join(listing.repairs, amounts.EQUAL),
)
"""It only seeks a schedule. The bisection on the value follows, whose races have goals."""


def plan(race: Race) -> Plan:
    return FIRST_WITHOUT_IDLING if race.model.problem.no_idle and race.goal is None else SHOP
