"""Of two jobs with one duration and one demand, one whose head is no later and whose tail is no shorter can
start no later than the other: swapping them harms no schedule. So some best schedule keeps that order. O(n).
"""

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE, Jobs
from instances.compiled.network import Network
from instances.compiled.vector import Ints


def twin_pairs(jobs: Jobs) -> tuple[Ints, Ints]:
    """The leaders and their followers. They form chains, each listed from its first job on."""
    order = np.lexsort((-jobs.tail, jobs.head, jobs.demand, jobs.duration))
    duration, demand, tail = (np.diff(values[order]) for values in (jobs.duration, jobs.demand, jobs.tail))
    is_pair = (duration == 0) & (demand == 0) & (tail <= 0)
    return order[:-1][is_pair], order[1:][is_pair]


def nearest_twins(network: Network, by_rank: Ints) -> Ints:
    """For each task, the last before it in this order with its duration and demands. With arcs, none."""
    twin = np.full(len(network), NONE)
    if len(network.after.entries) == 0:
        shape = np.column_stack((network.duration, network.demand))
        order = by_rank[np.lexsort(shape[by_rank].T)]
        is_twin = (shape[order[1:]] == shape[order[:-1]]).all(axis=1)
        twin[order[1:][is_twin]] = order[:-1][is_twin]
    return twin


@jit
def order_twins(jobs: Jobs, leaders: Ints, followers: Ints, raised: Ints) -> None:
    """Raise the entries of `raised`. In the mirror, the followers lead, and the lists run backwards."""
    for pair, leader in enumerate(leaders):
        raised[followers[pair]] = max(raised[followers[pair]], raised[leader], jobs.head[leader])
