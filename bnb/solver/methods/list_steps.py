"""The steps that serve any constraints: longest paths, list schedules, and the local search over them."""

from collections.abc import Iterator

import numpy as np

from bnb.solver.method import Method
from bnb.solver.methods.shared_parts import shop_in, timing_in
from bnb.solver.portfolio import member, shared
from bnb.solver.race import Race
from bnb.solver.timelines import urgency
from bounds.paths import Paths, clusters_of, raise_heads
from heuristics.list_scheduler import KEY_SPACING, Scheduler
from heuristics.local.list_moves import Traits
from heuristics.local.list_search import ListSearch, search_lists
from instances.compiled.costs import Costs
from instances.compiled.job_arrays import INFINITY
from instances.compiled.ranking import Ranking
from instances.compiled.tariff import Tariff
from instances.compiled.timeline import Timeline
from instances.compiled.vector import Ints, ints
from instances.model.features import SHOP_OR_PROJECT
from instances.model.problems import Problem

FIRST_PASS_TURN = 20_000_000
"""Work on the first list schedule between looks at the limits. So much is done even with no time at all."""
LIST_PATIENCE = 1e8
"""Lists soon stop improving, and the learning search then finds better schedules than they do."""


@member(SHOP_OR_PROJECT)
def bound_by_paths(race: Race) -> None:
    """The longest path. Lags that contradict each other, or a task too long for its window, refute all."""
    network, timeline, cycle = timing_in(race)
    if cycle or (timeline.head + timeline.duration > timeline.deadline).any():
        race.prove(race.ceiling, "cycle" if cycle else "longest-path")
    race.prove(network.longest_path(), "longest-path")


@shared
def timeline_in(race: Race) -> Timeline:
    """An open shop with no idle time is listed as a flow shop, in which the gaps can always be closed."""
    timeline, shop = timing_in(race).timeline, shop_in(race)
    if not (race.lowered.problem.no_idle and shop.is_open):
        return timeline
    order = np.lexsort((shop.modes.machine, shop.open_job))
    arcs = np.c_[order[:-1], order[1:], shop.duration[order[:-1]]][np.diff(shop.open_job[order]) == 0]
    times = timeline.head.copy(), timeline.duration, timeline.tail.copy()
    flow = Timeline(times, timeline.deadline, timeline.end, arcs)
    for side in (flow, flow.mirror()):
        raise_heads(Paths(side, INFINITY))
    return flow


@shared
def traits_in(race: Race) -> Traits:
    timeline, size = timeline_in(race), len(race.lowered)
    return Traits(clusters_of(timeline)[:size], urgency(timeline, race.lowered.horizon)[:size])


def keys_by(group: Ints, urgency: Ints, within: Ints) -> Ints:
    """Group by group, from the one with the most urgent task, and in each by increasing `within`."""
    greatest, key = np.full(int(group.max()) + 1, -INFINITY), ints(len(group))
    np.maximum.at(greatest, group, urgency)
    key[np.lexsort((within, group, -greatest[group]))] = KEY_SPACING * np.arange(len(group))
    return key


def scheduler_for(race: Race, seed: int) -> Scheduler:
    horizon = min(INFINITY, 2 * race.lowered.horizon)
    return Scheduler(timing_in(race).network, shop_in(race), timeline_in(race), horizon, seed)


@shared
def list_search_in(race: Race) -> ListSearch:
    """The search over lists. In its first, the longest tails come first, and what greatest lags bind
    together follows the middles of its windows."""
    lowered, timeline, traits, seed = race.lowered, timeline_in(race), traits_in(race), race.settings.seed
    tail, own = timing_in(race).network.tail, urgency(timeline, race.lower)[: len(lowered)]
    ranking = Ranking(
        lowered.problem.job_of_task, Tariff(Costs.none(), lowered.duration), shop_in(race).deadline, tail
    )
    search = ListSearch(scheduler_for(race, seed), ranking, traits, seed, lowered.problem.no_idle)
    search.propose(keys_by(traits.cluster, own, timeline.head[: len(lowered)] - own))
    return search


def cautious_keys(race: Race) -> Iterator[Ints]:
    """Lists that mind the deadlines, however far off: by the ends of jobs, then the middles of windows.
    Under one order of jobs, the last follows the links between them."""
    (cluster, own), timeline, size = traits_in(race), timeline_in(race), len(race.lowered)
    job = race.lowered.problem.job_of_task
    if race.lowered.deadline is not None:
        last = np.full(size, INFINITY)
        np.minimum.at(last, job, own - race.lowered.duration)
        yield keys_by(job, last[job], -own)
    middle = timeline.head[:size] - own
    yield keys_by(cluster if race.lowered.problem.is_shop else job, -middle, middle)
    if race.lowered.problem.machines.permutation:
        yield keys_by(job, -depths_of_jobs(race.lowered.problem)[job], middle)


def depths_of_jobs(problem: Problem) -> Ints:
    """A link from any of a job's operations to another job makes that one deeper, unless such links go
    round."""
    pairs = problem.job[np.concatenate((problem.arcs, problem.links.all_lags[:, :2]))]
    pairs, count = pairs[pairs[:, 0] != pairs[:, 1]], int(problem.job.max()) + 1
    depth, zeros = ints(2, count)
    jobs = Timeline(
        (depth, zeros, zeros), zeros, np.arange(count), np.c_[pairs, np.ones(len(pairs), np.int64)]
    )
    raise_heads(Paths(jobs, count))
    return depth


@member(SHOP_OR_PROJECT)
def first_list(race: Race) -> None:
    first_passes(race, list_search_in(race))


def first_passes(race: Race, search: ListSearch) -> None:
    """The list proposed, which aims at a low value, and failing that some that aim only at being valid."""
    one_pass(race, search)
    for key in cautious_keys(race) if search.ledger.upper == INFINITY else ():
        if race.incumbent or race.is_over():
            break
        search.propose(key)
        one_pass(race, search)


def one_pass(race: Race, search: ListSearch) -> None:
    ledger, search.most_passes = search.ledger, search.passes + 1
    while not ledger.is_spent and not (ledger.work and race.is_over()):
        ledger.work_limit = ledger.work + FIRST_PASS_TURN
        search_lists(search)
    if ledger.upper < INFINITY:
        race.offer(ledger.upper, ledger.start, "list-schedule")
    search.most_passes, ledger.is_spent = INFINITY, False


@member(SHOP_OR_PROJECT, "lists")
def lists(race: Race) -> list[Method]:
    search = list_search_in(race)
    return [Method("local-search", search_lists, search, search.ledger, patience=LIST_PATIENCE)]


@member(SHOP_OR_PROJECT, "lists", when=lambda race: not (race.incumbent and race.holds_back))
def repairs(race: Race) -> list[Method]:
    """The search over lists, only until the race has a schedule."""

    def repair(search: ListSearch) -> None:
        search_lists(search)
        search.ledger.is_spent = search.ledger.upper < race.ceiling

    search = list_search_in(race)
    return [Method("local-search", repair, search, search.ledger)]
