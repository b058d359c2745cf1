"""Weights for a certificate, from counting and from the linear programs. Floating point only proposes them,
and the checker judges them in integers."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from bnb.certificates import bnb_check
from bnb.certificates.premises import Premises
from bnb.certificates.root_proofs import Refutation
from bnb.solver.method import Method
from bnb.solver.methods.linear_programs import Programs
from bnb.solver.portfolios import shares
from bnb.solver.portfolios.project_portfolio import PATTERN_LIMIT
from bnb.solver.portfolios.resource_portfolio import QUADRATIC_LIMIT
from bnb.solver.race import Race
from bnb.solver.threads import work_until
from bounds.linear.patterns import Patterns, solve_patterns, weigh_patterns
from bounds.linear.routes import Routes, solve_routes
from bounds.linear.simplex import Simplex
from instances.compiled.job_arrays import Jobs
from instances.compiled.ledger import Ledger
from instances.compiled.network import Network, Resource
from instances.compiled.vector import Ints
from instances.model.limits import NEVER

WEIGHT_BITS = 16
COUNTING_LIMIT = 20_000
"""Jobs beyond which merely giving them to the checker would outlast a step."""
ROUTE_STEPS = 1_000_000
"""What the checker may take over one line of routes, since trying that cannot pause."""


def pattern_weights(premises: Premises, race: Race) -> Resource | None:
    """A resource on which each task takes its weight in the program over patterns, for the race's goal. The
    race goes on meanwhile. Its capacity is the heaviest pattern of any time."""
    network, table = premises.network, premises.redundant.table
    if not table or len(network) > PATTERN_LIMIT or race.is_over():
        return None
    program, ledger = Patterns(network, table.relation, race.upper - 1), Ledger(len(network))

    def advance(program: Patterns) -> None:
        ledger.is_spent = solve_patterns(program, ledger.work_limit - ledger.work)
        ledger.work += program.simplex.work

    race.admit([Method("patterns", advance, program, ledger)], shares.STRONG)
    while not (ledger.is_spent or race.is_over()):
        work_until(race, race.work + shares.FIRST_CONFLICTS)
    times, links = (0 * network.head, network.duration, 0 * network.tail), (network.before, network.after)
    timeless = Network(times, (network.demand, network.capacity), links, network.order)
    anytime, weight = Patterns(timeless, table.relation, 1), program.simplex.weight * (network.duration > 0)
    bits = min(WEIGHT_BITS, 51 - int(race.upper).bit_length())  # A pattern's work must not overflow.
    anytime.simplex.weight[:] = weight >> max(0, int(weight.max()).bit_length() - bits)
    weigh_patterns(anytime)
    resource = Resource.of_demands(anytime.simplex.weight, int(anytime.simplex.heaviest[0]))
    return resource if len(resource.tasks) and premises.is_quick_to_check(resource) else None


def routes_step(premises: Premises, target: int, weight: Ints, limit: int) -> Refutation | None:
    """None unless the checker sees in time that no machine runs more than the limit."""
    tasks, bound = np.flatnonzero(weight), premises.bound_from(target)
    step = f"false routes r1 {limit} {premises.weighed(tasks, weight[tasks])}\n"
    tick = Fraction(1, premises.problem.tasks.clock.ticks_in_unit)
    schedule = bnb_check.Schedule(
        premises.stated, premises.lowered.scale * tick, None if bound == NEVER else bound * tick
    )
    schedule.steps_left = ROUTE_STEPS
    try:
        bnb_check.Proof(schedule).take(step.split())
    except bnb_check.Invalid:
        return None
    return Refutation(target, [step])


def has_identical_machines(premises: Premises, most_jobs: int) -> bool:
    problem = premises.problem
    return not problem.is_shop and 1 < problem.machines.count < len(premises.lowered) <= most_jobs


def by_counting(premises: Premises, lower: int, goal: int) -> Refutation | None:
    """Of the c × m + k longest jobs, some k machines take k × (c + 1), the shortest of which reach up to a
    length θ. Let each job weigh λ = (c + 1) × θ − a machine's room, less what it lacks of θ. Then no machine
    runs more than c × λ."""
    if not has_identical_machines(premises, COUNTING_LIMIT):
        return None
    lowered, machines = premises.lowered, premises.lowered.capacity
    longest_first, size = np.sort(lowered.duration)[::-1], np.arange(machines + 1, len(lowered) + 1)
    work, (most, crowded) = np.append(0, longest_first.cumsum()), np.divmod(size - 1, machines)
    first = size - (crowded + 1) * (most + 1)
    load, idle = -((work[first] - work[size]) // (crowded + 1)), lowered.head.min() + lowered.tail.min()
    best = int(load.argmax())
    if (target := min(goal, int(load[best] + idle) - 1)) < lower:
        return None
    room, count = target - idle, most[best]
    threshold = min(longest_first[first[best]], room // count)
    full = (count + 1) * threshold - room
    weight = np.clip(full - (threshold - lowered.duration), 0, max(0, full))
    return routes_step(premises, target, weight, count * full) if full > 0 else None


def route_methods(premises: Premises, keep: Callable[[Refutation], None]) -> list[Method]:
    """The program over routes. It gives up at weights that are too slow to check."""
    if not has_identical_machines(premises, QUADRATIC_LIMIT):
        return []
    lowered, simplices = premises.lowered, dict[int, Simplex]()

    def make(target: int) -> Routes:
        times = lowered.head, lowered.duration, premises.tails(target)
        program = Routes(Jobs(*times, np.ones_like(lowered.head), lowered.capacity), target)
        simplices[target] = program.simplex
        return program

    def advance(programs: Programs[Routes]) -> None:
        ledger, lower = programs.ledger, programs.ledger.lower
        programs.advance()
        if ledger.lower > lower:
            simplex = simplices[ledger.lower - 1]
            if refutation := routes_step(premises, ledger.lower - 1, simplex.weight, simplex.heaviest[0]):
                keep(refutation)
            else:
                ledger.lower, ledger.is_spent = lower, True

    programs = Programs(make, solve_routes, len(lowered))
    return [Method("routes", advance, programs, programs.ledger, code=(solve_routes,))]
