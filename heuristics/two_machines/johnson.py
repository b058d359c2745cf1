"""Johnson's rule (1954) and Jackson's (1956): shops in which a job changes machine once at most. O(n log n).

The makespan is the larger load, or else that of Johnson's order for the jobs that go one way. Even a
schedule that interrupts operations cannot beat those, so a job may have several operations on a machine.

The right shift (Hermès et al., Proposition 2) always succeeds. Say the jobs that begin on machine A
need a there, and the others need b on B. Then B must begin at most a − b late, and A at most b − a.
So only one machine is shifted, and by less than the other can wait for.
"""

import numpy as np

from heuristics.two_machines.visits import Routes
from instances.model.arrays import Integers


def changes_machine_once(routes: Routes) -> bool:
    return bool(np.diff(routes.job[routes.arrivals]).all())


def is_flow_shop(routes: Routes) -> bool:
    return not np.ptp(routes.machine[routes.first])


def johnson_order(before: Integers, after: Integers) -> Integers:
    """The jobs with before ≤ after, by increasing before; then the others, by decreasing after."""
    is_front_heavy = before > after
    return np.lexsort((np.where(is_front_heavy, -after, before), is_front_heavy))


def jackson_order(routes: Routes) -> Integers:
    """A machine serves the jobs that begin on it, and then those that arrive, each in Johnson's order.

    Jobs that never leave have no work after the change, so Johnson's order puts them between the two.
    """
    has_changed = routes.machine != routes.machine[routes.first][routes.job]
    before = np.add.reduceat(routes.duration * ~has_changed, routes.first)
    after = np.add.reduceat(routes.duration * has_changed, routes.first)
    rank = np.empty_like(before)
    rank[johnson_order(before, after)] = np.arange(len(rank))
    return (has_changed * len(rank) + rank[routes.job]).argsort(kind="stable")


def jackson_schedule(routes: Routes) -> Integers:
    """An optimal schedule, with each operation as early as its machine's order allows."""
    order = jackson_order(routes)
    start = routes.back_to_back(order)
    haste = routes.haste(start)
    for queue in routes.queues(order):
        start[queue] += np.maximum.accumulate(haste[queue])
    return start


def right_shifted_schedule(routes: Routes) -> Integers:
    """A schedule of the same makespan with no idle time."""
    start = routes.without_idle_time(jackson_order(routes))
    assert start is not None
    return start
