"""Certificates by search: learning searches that keep a log race to refute a target, or else a lower one."""

import copy
import functools
import itertools
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from bnb.certificates.bnb_check import LARGEST_FILE
from bnb.certificates.logged_search import LoggedSearch, mark_needed, search_and_log
from bnb.certificates.premises import Named, Premises
from bnb.certificates.priced_proofs import pattern_weights, route_methods
from bnb.certificates.root_proofs import Refutation
from bnb.certificates.steps import BUFFER, Steps
from bnb.search.census import Census
from bnb.search.learning.conflict_driven import SETUP_WORK
from bnb.search.learning.encoding import shop_formula
from bnb.search.learning.formula import Formula
from bnb.solver.method import Method
from bnb.solver.methods.learners import BUILDING_COST, Learner
from bnb.solver.methods.probing import Prober, ProbeTargets
from bnb.solver.methods.shared_parts import shop_in
from bnb.solver.portfolios import shares
from bnb.solver.portfolios.project_portfolio import formula_with
from bnb.solver.portfolios.shop_portfolio import JPPS_LIMIT
from bnb.solver.race import Race
from bnb.solver.run import SolverError
from bnb.solver.threads import work_until
from bounds.critical import critical_set
from bounds.jpps import STEP_ALLOWANCE
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.ledger import Ledger
from instances.compiled.network import Resource
from instances.compiled.vector import Ints

LONGEST_LOG = LARGEST_FILE - 2 * BUFFER
"""In bytes. It leaves room for one more turn, and for the lines before the log."""
ENERGETIC_LIMIT = 10_000
"""Tasks beyond which one pass of the JPPS rule could outlast a step."""
TIGHT = 14
"""In a project, the JPPS rule pays on a resource whose bound is within one part in so many of the goal."""


class Provers:
    """Each choice of resources for the JPPS rule has a leader, which aims at the goal, and a prober, which
    works up from what is proved. They share no nogoods, so that each log is a proof by itself."""

    def __init__(
        self, premises: Premises, goal: int, folder: Path, keep: Callable[[Refutation], None]
    ) -> None:
        """The logs are written in the folder. `keep` hears of each refutation, on any thread."""
        self.premises, self.goal, self.folder, self.keep = premises, goal, folder, keep
        self.race = Race(premises.race.run, premises.lowered, ceiling=goal + 1)
        self.tabled: list[Named] = []
        self.machines: list[Named] = []
        """These two name the formula's."""
        self.formula = self.for_shop() if premises.problem.is_shop else self.for_pools()

    def for_shop(self) -> Formula | None:
        """Its tabled resources are its groups of identical machines, and then perhaps its machines again."""
        premises = self.premises
        formula = shop_formula(premises.network, premises.timeline, shop_in(premises.race), no_idle=False)
        for each in formula.machines if formula else ():
            job, machine = premises.job_number[each.tasks[0]], premises.machine_number[each.number]
            name = f"j{job}" if each.number == NONE else f"m{machine}"
            self.machines.append(Named(name, Resource(each.tasks, np.ones_like(each.tasks), 1)))
        for (tasks, _, capacity), *_ in formula.tabled if formula else ():
            if capacity > 1:
                modes = premises.lowered.modes
                machines = modes.machine[np.isin(modes.task, tasks[:1])]
                self.tabled.append(premises.group(machines, tasks, len(self.tabled) + 1))
        self.tabled = (self.tabled + self.machines)[: len(formula.tabled) if formula else 0]
        return formula

    def for_pools(self) -> Formula:
        premises, redundant = self.premises, self.premises.redundant
        self.tabled = premises.pools
        self.machines = [premises.weights(each, number) for number, each in enumerate(redundant.machines, 1)]
        return formula_with(redundant, premises.network, premises.timeline)

    def refute(self, lower: int, guide: Ints | None) -> None:
        """Targets from `lower` up to the goal, until that falls or a limit comes."""
        race, formula = self.race, self.formula
        if formula is None or not race.run.has_time_for(formula.size, BUILDING_COST):
            return
        race.prove(lower, "root")
        guide = formula.modes.schedule_of(formula.network.head) if guide is None else guide
        try:
            race.admit(route_methods(self.premises, self.keep), shares.MAIN)
            for share, energetic in self.choices():
                if race.is_over():
                    break
                race.admit(self.methods(formula, energetic, guide), share)
                work_until(race, race.work + shares.FIRST_CONFLICTS)
            work_until(race, INFINITY)
        finally:
            race.finish()
        if race.incumbent:
            raise SolverError("the search for a certificate found a schedule that beats the bound")

    def choices(self) -> Iterator[tuple[float, list[Named]]]:
        """A share and some resources for the JPPS rule, cheapest first. The race goes on in between.
        A later choice joins only where its bounds show that it suits."""
        premises, network, goal = self.premises, self.premises.network, self.goal
        if premises.problem.is_shop or len(network) > ENERGETIC_LIMIT:
            yield shares.EQUAL, self.tabled if len(premises.timeline) <= JPPS_LIMIT else []
            return

        def bound_of(named: Named) -> int:
            return critical_set(network.jobs(*named.resource), STEP_ALLOWANCE).value

        numbers = itertools.count(len(self.machines) + 1)
        resources = self.tabled + [
            premises.weights(each, next(numbers)) for each in premises.redundant.mapped
        ]
        resources = [each for each in resources if len(each.resource.tasks)]
        yield shares.EQUAL, [] if len(premises.timeline.arcs) else resources
        tight = [each for each in resources if bound_of(each) > goal - goal // TIGHT]
        if tight and len(premises.timeline.arcs):
            yield shares.STRONG, tight
        if (resource := pattern_weights(premises, self.race)) is not None:
            priced = premises.weights(resource, next(numbers))
            if bound_of(priced) >= max([goal - goal // TIGHT, *map(bound_of, resources)]):
                yield shares.SPECIALIST, [priced, *tight]

    def methods(self, formula: Formula, energetic: list[Named], guide: Ints) -> list[Method]:
        race, formula, ledger = self.race, copy.copy(formula), Ledger(len(guide))
        formula.is_logged, formula.energetic = True, [each.resource for each in energetic]
        ledger.start[:], prover = guide, functools.partial(self.prover, formula, energetic)
        advance = prover(None, race.upper - 1, ledger, Census(0))
        leader = Method("learning", lambda _: advance(), None, ledger, code=(search_and_log, mark_needed))
        probe = functools.partial(prover, race.settings.seed + 1)
        return [leader, Prober(race, ProbeTargets(), probe, guide).method(shares.SUPPORT)]

    def prover(
        self,
        formula: Formula,
        energetic: list[Named],
        seed: int | None,
        target: int,
        ledger: Ledger,
        census: Census,
    ) -> Callable[[], None]:
        """What gives a new search a turn. With no seed, it branches towards the ledger's schedule."""
        premises, resources = self.premises, (self.tabled, self.machines, energetic)
        learner = Learner(self.race, formula, target, ledger, census)
        if seed is not None:
            learner.diversify(seed)
        search, names = learner.search, [[each.name for each in kind] for kind in resources]
        steps = Steps(search.engine, formula, (premises.number, premises.machine_number), names)
        logged = LoggedSearch(search, steps, self.folder)
        ledger.work += SETUP_WORK * formula.size

        def advance() -> None:
            lower = ledger.lower
            logged.advance()
            ledger.is_spent |= logged.log.written > LONGEST_LOG
            if ledger.lower > lower:
                definitions = dict.fromkeys(each.definition for kind in resources for each in kind)
                paths = premises.paths(search.target)
                self.keep(Refutation(search.target, itertools.chain(definitions, paths, logged.needed())))

        return advance
