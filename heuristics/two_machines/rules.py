"""Which rule serves a two-machine shop, and what it proves."""

from typing import NamedTuple

import numpy as np

from heuristics.two_machines import johnson, unit_times
from heuristics.two_machines.two_jobs import two_job_schedule
from heuristics.two_machines.visits import Routes
from instances.model.arrays import Integers
from instances.model.problems import Problem


class Answer(NamedTuple):
    method: str
    start: Integers | None
    """In ticks and in input order."""
    is_proof: bool
    """Whether the schedule is optimal or, without one, the shop infeasible."""


def two_machine_answer(shop: Problem) -> Answer | None:
    """What the rules say of the shop, or None. None of them takes heads, tails or deadlines."""
    tasks = shop.tasks
    if len(shop.machine_labels) > 2 or tasks.deadline is not None or tasks.release.any() or tasks.tail.any():
        return None
    if not tasks.duration.any():
        return Answer("johnson", np.zeros_like(tasks.duration), is_proof=True)
    routes = Routes(shop)
    if johnson.changes_machine_once(routes):
        return by_johnson(routes)
    if unit_times.has_unit_times(routes):
        return by_unit_times(routes)
    if shop.no_idle and len(routes.first) == 2 and (start := two_job_schedule(routes)) is not None:
        return Answer("two-jobs", routes.starts_in_shop(start), is_proof=False)
    return None


def by_johnson(routes: Routes) -> Answer:
    method = "johnson" if johnson.is_flow_shop(routes) else "jackson"
    if routes.shop.no_idle:
        method, start = f"{method}-right-shift", johnson.right_shifted_schedule(routes)
    else:
        start = johnson.jackson_schedule(routes)
    return Answer(method, routes.starts_in_shop(start), is_proof=True)


def by_unit_times(routes: Routes) -> Answer:
    plain = unit_times.longest_remaining_first(routes)
    start = unit_times.algorithm_it(routes, plain)
    if routes.shop.no_idle and unit_times.idle_time(routes, start):
        return Answer("algorithm-it", None, unit_times.must_idle(routes))
    method = "longest-remaining-time" if start is plain else "algorithm-it"
    is_optimal = routes.makespan(start) == unit_times.least_makespan(routes)
    return Answer(method, routes.starts_in_shop(start), is_optimal)
