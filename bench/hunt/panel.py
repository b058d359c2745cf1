"""The solvers that one question is put to."""

import functools
import random
from collections.abc import Iterator, Mapping

import attrs

from bench.hunt.borders import checker_fault
from bench.hunt.shrinking import shrink
from bench.solvers import ours
from bench.solvers.claim import Claim, Solver, faults_in
from bench.solvers.question import Question
from bnb.certificates.coverage import uncovered
from bnb.solver.settings import METHODS, RULES, Settings
from bnb.solver.solve import searches_for
from instances.model.features import OF_PLANTS
from instances.model.problems import Placement, Problem

EAGER = {"hold-back": False}
EXACT_METHODS, LOCAL_SEARCHES = (
    ("paths", "chronological", "learning"),
    ("sequences", "lists", "neighbourhoods"),
)
"""Those for sums."""
IMPROVING = ("passes", "exchanges", "balancing", "evolution", "tabu", "neighbourhoods", "iterated-greedy")
"""Those that would find the optimum of a small problem before a search could cut it off."""
LITTLE_WORK = 2_000_000


@attrs.frozen
class Panel:
    solvers: Mapping[str, Solver]
    time_limit: float

    def claims(self, question: Question) -> dict[str, Claim]:
        return {name: solver(question, self.time_limit) for name, solver in self.solvers.items()}

    def faults(self, question: Question) -> dict[str, str]:
        return all_faults(question, self.claims(question))

    def shrunk(self, question: Question, culprit: str, fault: str) -> tuple[Question, str]:
        """A small question on which the culprit has the same sort of fault, and that fault. An overrun of the
        time limit stays as it is, since each try would take as long."""
        if fault.startswith("runs"):
            return question, fault

        def shows_fault(problem: Problem) -> bool:
            nonlocal fault
            found = self.faults(attrs.evolve(question, problem=problem)).get(culprit, "")
            if found.split()[:2] != fault.split()[:2]:
                return False
            fault = found
            return True

        problem = shrink(question.problem, shows_fault)
        return attrs.evolve(question, problem=problem), fault


def all_faults(question: Question, claims: Mapping[str, Claim]) -> dict[str, str]:
    """In a plant the checker is tried too, around the last solver's schedule. It judges the others, so its
    fault comes first."""
    found = [claim for claim in claims.values() if claim.start is not None and question.is_plant]
    for claim in found[-1:]:
        assert claim.start is not None
        if fault := checker_fault(question, Placement(claim.start, claim.machine, claim.mode)):
            return {"the checker": fault}
    return faults_in(question, claims)


def our_solvers(question: Question, seed: int, cluster: str | None = None) -> dict[str, Solver]:
    """Each is named by the command that runs it."""
    command = "bnb machines" if question.counts_machines else "bnb solve"
    solvers: dict[str, Solver] = {
        f"{command} {flags(settings)}": functools.partial(ours.solve, settings)
        for settings in varied_settings(question.problem, seed)
    }
    if len(question.problem.levels) == 1 and not (question.counts_machines or question.counts_late):
        settings = random.Random(seed).choice(list(varied_settings(question.problem, seed)))
        solvers[f"{command} {flags(settings)} --target"] = functools.partial(ours.solve_for_target, settings)
    if not (uncovered(question.problem) or question.counts_machines or question.counts_late):
        settings = Settings(threads=1 + seed % 2, seed=seed)
        solvers[f"{command} {flags(settings)} --proof"] = functools.partial(ours.solve_and_certify, settings)
    if cluster and not question.counts_machines:
        settings = Settings(threads=1, seed=seed, rules=EAGER)
        solvers[f"{command} {flags(settings)} --cluster local"] = functools.partial(
            ours.solve, settings, cluster=cluster
        )
    return solvers


def varied_settings(problem: Problem, seed: int) -> Iterator[Settings]:
    """Each search with one thread and with two; one of the two runs has rules switched at random. Also all
    the methods from the start, with one, two and eight threads, all but the local searches, and under an
    objective only some of them."""
    chance = random.Random(seed)
    for threads in (1, 2, 8):
        yield Settings(threads=threads, seed=seed, rules=EAGER)
    by_level = [
        searches_for(attrs.evolve(problem, ceilings=(0,) * rank)) for rank in range(len(problem.levels))
    ]
    for search in (search for search in by_level[0] if all(search in each for each in by_level)):
        switches = {rule: chance.random() < 0.5 for rule in RULES if chance.random() < 0.6}
        for threads, rules in zip(chance.sample((1, 2), 2), ({}, switches), strict=True):
            yield Settings(search=search, threads=threads, seed=seed, rules=rules)
    yield Settings(threads=chance.choice((1, 2)), seed=seed, rules=EAGER | dict.fromkeys(IMPROVING, False))
    if problem.features & OF_PLANTS:
        yield from settings_for_plants(chance, seed)
    elif problem.minimize:
        yield from (Settings(threads=1, seed=seed, rules=rules) for rules in choices_of_methods(chance))


def settings_for_plants(chance: random.Random, seed: int) -> Iterator[Settings]:
    """The learning search alone, since a good first schedule hides a cut through the optimum; beside some of
    the other methods; and those without it, for a little work."""
    alone = {method: method == "learning" for method in METHODS}
    some = {method: is_on or chance.random() < 0.5 for method, is_on in alone.items()}
    for rules in (alone, EAGER | alone, EAGER | some):
        yield Settings(threads=1, seed=seed, rules=rules)
    yield Settings(threads=1, seed=seed, rules=EAGER | {"learning": False}, work_limit=LITTLE_WORK)


def choices_of_methods(chance: random.Random) -> Iterator[dict[str, bool]]:
    """A local search finds the optimum of a small problem at once, and so hides an exact method that cuts it
    off. So the exact methods run without them, together and each alone. Then some are left out at random."""
    methods = *EXACT_METHODS, *LOCAL_SEARCHES
    yield dict.fromkeys(LOCAL_SEARCHES, False)
    for alone in EXACT_METHODS:
        yield EAGER | {method: method == alone for method in methods}
    kept = chance.choice(EXACT_METHODS)
    yield EAGER | {method: method == kept or chance.random() < 0.5 for method in methods}


def flags(settings: Settings) -> str:
    return " ".join(
        f"--{each.replace('=', ' ')}" for each in (*settings.flags.split(), f"seed={settings.seed}")
    )
