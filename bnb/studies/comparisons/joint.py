"""The bounds that see all of a problem's resources at once: exclusive sets, and the linear programs."""

import bisect
from collections.abc import Callable
from typing import NamedTuple

from bnb.solver.methods.linear_programs import Program
from bnb.studies.comparisons.catalogue import is_cumulative, is_parallel, jpps
from bnb.studies.comparisons.comparison import too_slow
from bnb.studies.relaxation import Relaxation
from bounds.exclusive import Exclusions, exclusive_bound, relate
from bounds.linear.patterns import Patterns, solve_patterns
from bounds.linear.routes import Routes, solve_routes
from instances.compiled.network import Network

MOST_WORK = 10**9
"""What the programs of one bound get together, in the simplex method's count: about a second."""


class JointBound(NamedTuple):
    value: Callable[[Relaxation], int]
    applies: Callable[[Relaxation], bool]
    most_tasks: int


def has_demands(relaxation: Relaxation) -> bool:
    if relaxation.problem.has_one_resource:
        return is_cumulative(relaxation.resources[0])
    return bool(relaxation.network.demand.any())


def has_parallel_machines(relaxation: Relaxation) -> bool:
    jobs = relaxation.resources[0] if relaxation.problem.has_one_resource else None
    return jobs is not None and len(jobs) > 0 and is_parallel(jobs)


def exclusions(relaxation: Relaxation) -> Exclusions:
    is_alone = relaxation.problem.has_one_resource
    table = Exclusions(Network.of_jobs(relaxation.resources[0]) if is_alone else relaxation.network)
    relate(table)
    return table


def exclusive(relaxation: Relaxation) -> int:
    """One task alone is an exclusive set too."""
    table = exclusions(relaxation)
    return max(exclusive_bound(table), table.network.longest_path())


def patterns(relaxation: Relaxation) -> int:
    table = exclusions(relaxation)
    network, relation = table.network, table.relation
    return linear_bound(relaxation, lambda target: Patterns(network, relation, target), solve_patterns)


def routes(relaxation: Relaxation) -> int:
    return linear_bound(relaxation, lambda target: Routes(relaxation.resources[0], target), solve_routes)


def linear_bound(
    relaxation: Relaxation, make: Callable[[int], Program], solve: Callable[[Program, int], bool]
) -> int:
    """The least target that its program does not refute. Both kinds refute whatever JPPS does."""
    work_left = MOST_WORK

    def passes(target: int) -> bool:
        nonlocal work_left
        program = make(target)
        if not solve(program, work_left):
            raise too_slow(len(relaxation.network))
        work_left -= program.simplex.work
        return not program.simplex.refutes(program.need, program.limit)

    lower, step = max(relaxation.floor, *map(jpps, filter(len, relaxation.resources))), 1
    while not passes(lower + step - 1):
        lower, step = lower + step, 2 * step
    return lower + bisect.bisect_left(range(lower, lower + step - 1), True, key=passes)


JOINT_BOUNDS = {
    "exclusive": JointBound(exclusive, has_demands, most_tasks=1000),
    "patterns": JointBound(patterns, has_demands, most_tasks=130),
    "routes": JointBound(routes, has_parallel_machines, most_tasks=130),
}
