"""The portfolio for the makespan or the maximum lateness of a flow shop with one order of jobs."""

import numpy as np

from bnb.search.two_ended import TwoEnded, search_from_both_ends
from bnb.solver.method import Method
from bnb.solver.methods.cost_steps import bound_by_heads, costs_in, learning
from bnb.solver.methods.resource_bound import bound_by_resources
from bnb.solver.methods.shared_parts import LOCAL_PATIENCE, one_and_further
from bnb.solver.methods.shared_tree import SharedTree
from bnb.solver.portfolio import join, member, once, shared, wait
from bnb.solver.portfolios import shares
from bnb.solver.race import Race
from bounds.stage_pairs import StagePairs
from heuristics.local.iterated_greedy import IteratedGreedy, iterate_greedily, offer_order
from instances.compiled.flow_shop import FlowShop
from instances.compiled.job_arrays import INFINITY
from instances.compiled.simd import NARROW
from instances.model.features import DEADLINES, JOB_SHOP, MAX_LATENESS, PERMUTATION

SUPPORTED = JOB_SHOP - {DEADLINES} | {PERMUTATION, MAX_LATENESS}
MOST_JOBS = 2000
"""Beyond so many, NEH takes too long, and the search's lists of children too much memory."""
FIRST_INSERTIONS = 5_000_000
"""The work that the root may give to NEH, since it cannot pause."""


@shared
def flow_shop_in(race: Race) -> FlowShop | None:
    """None unless each job takes some time on every machine, and only its two ends have dates that matter."""
    lowered, problem, costs = race.lowered, race.lowered.problem, costs_in(race)
    stages = problem.machines.count
    if not lowered.features <= SUPPORTED or lowered.deadline is not None or not lowered.duration.all():
        return None
    if not stages > 1 or (np.bincount(problem.job) != stages).any() or len(lowered) > MOST_JOBS * stages:
        return None
    task, tail = np.lexsort((problem.step, problem.job)).reshape(-1, stages), np.full(len(lowered), -INFINITY)
    tail[costs.tasks.entries[costs.tasks.first[-2] :]] = costs.offsets.entries[costs.tasks.first[-2] :]
    head, duration, tail = lowered.head[task], lowered.duration[task], tail[task]
    done = duration.cumsum(axis=1)
    are_ends_enough = (head - done + duration <= head[:, :1]) & (tail + done <= (tail + done)[:, -1:])
    if (
        not are_ends_enough.all()
        or tail[:, -1].min() < 0
        or head.max() + duration.sum() + tail.max() >= NARROW
    ):
        return None
    return FlowShop(task, np.vstack((head[:, 0], duration.T, tail[:, -1])))


def is_for_flow_shops(race: Race) -> bool:
    return race.settings.search == "auto" and flow_shop_in(race) is not None


def table_in(race: Race) -> FlowShop:
    shop = flow_shop_in(race)
    assert shop is not None
    return shop


@shared
def greedy_in(race: Race) -> IteratedGreedy:
    return IteratedGreedy(table_in(race), race.settings.seed)


@member(SUPPORTED)
def root(race: Race) -> None:
    """NEH, as far as it gets."""
    search = greedy_in(race)
    search.ledger.work_limit = min(FIRST_INSERTIONS, shares.first_insertions(len(race.lowered)))
    iterate_greedily(search)
    offer_order(search)
    race.offer(search.ledger.upper, search.ledger.start, "neh")


def greedy_for(race: Race, seeds: range) -> list[Method]:
    first = race.settings.seed
    searches = [greedy_in(race) if seed == first else IteratedGreedy(table_in(race), seed) for seed in seeds]
    return [
        Method("iterated-greedy", iterate_greedily, each, each.ledger, patience=LOCAL_PATIENCE)
        for each in searches
    ]


greedy, further_greedy = one_and_further(member(SUPPORTED, "iterated-greedy"), greedy_for)


@member(SUPPORTED, "two-ended")
def two_ended(race: Race) -> list[Method]:
    shop, pairs, uses_pairs = table_in(race), StagePairs.of(table_in(race)), race.settings.uses("johnson")
    tree = SharedTree(race, lambda _: TwoEnded(shop, pairs, uses_pairs), search_from_both_ends)
    race.is_far = tree.is_far
    return [
        tree.method("two-ended", len(race.lowered), (search_from_both_ends,))
        for _ in range(race.settings.thread_count)
    ]


@member(SUPPORTED, when=lambda race: not two_ended.suits(race))
def learning_instead(race: Race) -> list[Method] | None:
    return learning(race)


FLOW_SHOP = (
    once(root),
    once(bound_by_heads),
    once(bound_by_resources),
    join(greedy, shares.EQUAL, work=shares.GLANCE, far=shares.MAIN),
    join(two_ended, shares.MAIN, far=shares.EQUAL),
    join(learning_instead, shares.MAIN),
    wait(shares.LONG_TRY),
    join(further_greedy, shares.LAST_RESORT, far=shares.MAIN),
)
