"""Certificates by search: learning searches that keep a log race to refute a target, or else a lower one."""

import copy
import functools
import itertools
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bnb.certificates.logged_search import LoggedSearch, mark_needed, search_and_log
from bnb.certificates.premises import Named, Premises
from bnb.certificates.root_proofs import Refutation
from bnb.certificates.steps import Steps
from bnb.search.census import Census
from bnb.search.learning.conflict_driven import SETUP_WORK, Learning
from bnb.search.learning.encoding import shop_formula
from bnb.search.learning.formula import Formula
from bnb.solver.method import Method
from bnb.solver.methods.probing import Prober, ProbeTargets
from bnb.solver.methods.shared_parts import shop_in
from bnb.solver.portfolios.shop_portfolio import JPPS_LIMIT
from bnb.solver.race import Race
from bnb.solver.run import Run, SolverError
from bnb.solver.threads import work_until
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.ledger import Ledger
from instances.compiled.network import Resource
from instances.compiled.vector import Ints


class NamedFormula(NamedTuple):
    formula: Formula
    resources: tuple[list[Named], list[Named], list[Named]]
    """Its tabled resources, its machines, and its resources for the JPPS rule."""


def formula_of(premises: Premises) -> NamedFormula | None:
    """None for a shop that is too large."""
    network, timeline = premises.network, premises.timeline
    if premises.problem.is_shop:
        shop = shop_formula(network, timeline, shop_in(premises.race), no_idle=False)
        return None if shop is None else with_names_of_shop(shop, premises)
    redundant, numbers = premises.redundant, itertools.count(1)
    formula = Formula.of_pools(network, timeline, redundant.rivals)
    machines = [premises.weights(each, next(numbers)) for each in redundant.machines]
    for each in redundant.machines:
        formula.add_exclusive(each.tasks)
    energetic = premises.pools + [premises.weights(each, next(numbers)) for each in redundant.mapped]
    return NamedFormula(formula, (premises.pools, machines, [] if len(timeline.arcs) else energetic))


def with_names_of_shop(formula: Formula, premises: Premises) -> NamedFormula:
    """Its tabled resources are its groups of identical machines, and then perhaps its machines again."""
    modes, machines, groups = formula.modes, list[Named](), list[Named]()
    for each in formula.machines:
        is_job = each.number == NONE
        name = (
            f"j{premises.job_number[each.tasks[0]]}" if is_job else f"m{premises.machine_number[each.number]}"
        )
        machines.append(Named(name, Resource(each.tasks, np.ones_like(each.tasks), 1)))
    for (tasks, _, capacity), *_ in formula.tabled:
        if capacity > 1:
            members = modes.machine[modes.task == tasks[0]] if len(tasks) else []
            groups.append(premises.group(members, tasks, len(groups) + 1))
    tabled = (groups + machines)[: len(formula.tabled)]
    return NamedFormula(formula, (tabled, machines, tabled if len(formula.timeline) <= JPPS_LIMIT else []))


class Provers:
    """The leader aims at the goal, guided by the best schedule. The others probe up from what is proved."""

    def __init__(
        self, premises: Premises, named: NamedFormula, folder: Path, keep: Callable[[Refutation], None]
    ) -> None:
        """The logs are written in the folder. `keep` hears of each refutation, on any thread."""
        self.premises, self.named, self.folder, self.keep = premises, named, folder, keep

    def race(self, run: Run, lower: int, goal: int, guide: Ints | None) -> None:
        """For targets from `lower` up to `goal`."""
        race, formula = Race(run, self.premises.lowered), self.named.formula
        race.is_silent, race.lower, race.ceiling = True, lower, goal + 1
        guide = formula.modes.schedule_of(formula.network.head) if guide is None else guide
        ledger, targets = Ledger(len(guide)), ProbeTargets()
        ledger.start[:] = guide
        advance = self.prover(None, goal, ledger, Census(0))
        methods = [Method("learning", lambda _: advance(), None, ledger, code=(search_and_log, mark_needed))]
        for seed in race.seeds(run.settings.thread_count - 1):
            methods.append(Prober(race, targets, functools.partial(self.prover, seed + 1), guide).method())
        race.admit(methods, 1)
        try:
            work_until(race, INFINITY)
        finally:
            race.finish()
        if race.incumbent:
            raise SolverError("the search for a certificate found a schedule that beats the bound")

    def prover(self, seed: int | None, target: int, ledger: Ledger, census: Census) -> Callable[[], None]:
        """With a seed, it is not guided."""
        premises, (formula, resources) = self.premises, self.named
        formula = copy.copy(formula)
        formula.is_logged, formula.energetic = True, [each.resource for each in resources[2]]
        search = Learning(formula, target, ledger, census, lambda _, by_default: by_default)
        if seed is not None:
            search.guided_conflicts, search.decisions.twist = 0, seed % 2**31
        names = [[each.name for each in kind] for kind in resources]
        steps = Steps(search.engine, formula, (premises.number, premises.machine_number), names)
        logged = LoggedSearch(search, steps, self.folder)
        ledger.work += SETUP_WORK * formula.size

        def advance() -> None:
            lower = ledger.lower
            logged.advance()
            if ledger.lower > lower:
                definitions = dict.fromkeys(each.definition for kind in resources for each in kind)
                paths = premises.paths(search.target)
                self.keep(Refutation(search.target, itertools.chain(definitions, paths, logged.needed())))

        return advance
