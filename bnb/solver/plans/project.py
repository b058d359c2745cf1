"""The plan for projects, which also serves a cumulative resource."""

import numpy as np

from bnb.search.learning.engine import Constraints
from bnb.solver.method import Plan, Stage
from bnb.solver.plans.learners import learning
from bnb.solver.plans.methods import chronological, lists
from bnb.solver.plans.programs import Programs
from bounds.linear.patterns import Patterns, solve_patterns
from bnb.solver.race import Race
from bnb.solver.resources import network_of
from bounds.dual_feasible import DualFeasible, dual_feasible_bound, map_demands
from bounds.exclusive import Exclusions, exclusive_bound
from bounds.jpps import Jpps, jpps_value
from heuristics.serial import Profile, list_schedule
from instances.compiled.jobs import Jobs
from instances.compiled.network import Network, Resource
from instances.compiled.vector import ints
import os

E = lambda k, d: float(os.environ.get(k, d))


def plan(race: Race) -> Plan:
    model = race.model
    network = network_of(model.problem, model.head, model.duration, model.tail)
    order = network.order[(-network.tail - network.duration)[network.order].argsort(kind="stable")]
    start = ints(len(network))
    race.offer(list_schedule(network, order, start, Profile(network)), start, "list-schedule")
    race.prove(int((network.head + network.duration + network.tail).max()), "longest-job")
    yield Stage([])
    yield from plan_network(race, network)


def plan_network(race: Race, network: Network) -> Plan:
    settings = race.settings
    rows = []
    for demand, capacity in zip(network.demand.T, network.capacity.tolist(), strict=True):
        jobs = Jobs(network.head, network.duration, network.tail, demand.copy(), max(1, capacity))
        race.prove(jpps_value(jobs, Jpps(len(jobs))), "jpps")
        bound = DualFeasible(jobs)
        race.prove(dual_feasible_bound(jobs, bound), "dual-feasible")
        if map_demands(jobs, int(bound.value.argmax()), bound.mapped):
            rows.append((bound.mapped.demand, bound.mapped.capacity))
    table = Exclusions(network)
    race.prove(exclusive_bound(table), "exclusive")
    if E("G", 0):
        zero = ints(len(network))
        flat = Network((zero, network.duration, zero), (network.demand, network.capacity), (network.before, network.after), network.order)
        P = Patterns(flat, table.relation, int(network.duration.sum()))
        solve_patterns(P, 10**9)
        row = (P.simplex.weight >> 14, int(P.simplex.heaviest[0] >> 14))
        race.prove(jpps_value(Jobs(network.head, network.duration, network.tail, *row), Jpps(len(network))), "weights")
        rows = [row] if E("G", 0) == 1 else rows + [row]
    sets = table.best_sets(int(E("SETS", 2)))
    rows += [(row, 1) for row in sets]
    energy = network.with_resources(
        np.column_stack([network.demand, *(row for row, _ in rows)]),
        np.array([*network.capacity, *(c for _, c in rows)], np.int64),
    )
    if settings.search == "auto":
        yield Stage([lists(race, network, E("SL", 1))], work=500_000)
    programs = Programs(lambda target: Patterns(network, table.relation, target), solve_patterns, len(network))
    methods = [programs.method("patterns", E("SP", 1))]
    if settings.search in ("auto", "chronological") and E("SC", 1):
        methods += chronological(race, network, energy, E("SC", 1), programs)
    if E("SB", 0):
        methods += chronological(race, network, energy, E("SB", 0), programs, True)
    if settings.search in ("auto", "learning") and E("SN", 1):
        resources = [
            Resource(np.flatnonzero(d), d[d > 0], c)
            for d, c in zip(energy.demand.T, energy.capacity.tolist())
        ]
        pairs = table.rivals() if E("PAIRS", 1) else ints(0, 2)
        exclusive = [np.flatnonzero(row) for row in sets] if settings.uses("adjustment") else []
        energetic = resources[int(E("J0", 0)) : len(resources) - len(sets)] if settings.uses("jpps", False) else []
        methods.append(
            learning(
                race,
                Constraints(network, pairs, resources[: len(network.capacity)], exclusive, [], energetic),
                E("SN", 1),
            )
        )
    yield Stage(methods)
