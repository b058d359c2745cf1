"""`python -m bench.hunt`."""

import faulthandler
import functools
import json
import random
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, NamedTuple, get_args

from bench.command import run
from bench.hunt import replans as replanning
from bench.hunt.panel import Panel, all_faults, our_solvers
from bench.hunt.questions import (
    PLANT_KINDS,
    SUM_KINDS,
    Kind,
    PlantKind,
    draw,
    draw_plant,
    draw_with_objective,
)
from bench.solvers import brute_force, plant_enumeration, subsets
from bench.solvers.claim import Solver
from bench.solvers.peers import Peer, peers
from bench.solvers.question import Question
from bench.solvers.ranking import late_jobs_as_a_level
from instances.errors import InputError
from instances.formats.json.writer import problem_json
from instances.model.limits import NEVER

PEER: Peer = "cp-sat-1"
PROGRESS_EVERY = 1000
ORACLES = {"brute force": brute_force, "subsets": subsets}
FEW_WEEKS, ALL_WEEKS_EVERY = 3, 11
"""CP-SAT needs literals for each shift. So in most plants it looks only a few weeks ahead, for a schedule."""
SUM_SHARE = 0.3
"""Without `--sums`, the chance that an instance gets an objective."""


class Case(NamedTuple):
    """All that it takes to draw a question again."""

    kind: Any
    seed: int
    sums: bool
    plants: bool
    replans: bool = False

    def question(self) -> Question:
        return (draw_plant if self.plants else draw_with_objective if self.sums else draw)(
            self.kind, self.seed
        )

    def flags(self) -> str:
        switches = (f" --{name}" for name in ("sums", "plants", "replans") if getattr(self, name))
        return f"--kinds {self.kind} --seed {self.seed}{''.join(switches)}"


def hunt(
    *,
    count: int = 1000,
    seed: int = 0,
    kinds: list[PlantKind] | None = None,
    sums: bool = False,
    plants: bool = False,
    replans: bool = False,
    time_limit: float = 0.01,
    most_faults: int = 10,
    trace: bool = False,
    cluster: bool = False,
) -> int:
    """Solve random instances with every search, CP-SAT and brute force, and print each fault, shrunk.

    A fault is an exception, a schedule that fails the checker, a bound that a schedule beats, or an invalid
    certificate. A solve that reaches the time limit still takes part with its bounds. The exit status is 1 if
    bnb has a fault.

    Args:
        count: How many instances.
        seed: That of the first instance; each next one has the next seed.
        kinds: By default, all in turn.
        sums: Draw only problems with an objective: any terms, as sums and as ranked levels.
        plants: Draw only plants: calendars, operators, modes, budgets, links between jobs and one order of
            jobs, mixed with all else. The checker is tried too.
        replans: Plan each instance, change it, and try only the replan. Its faults are not shrunk.
        time_limit: Seconds for each solve.
        most_faults: Stop after so many instances with a fault of bnb's.
        trace: Name each instance before it is solved, to find one that crashes or hangs.
        cluster: Also have the workers of a local Dask cluster share each instance.
    """
    fit, peer = PLANT_KINDS if plants else SUM_KINDS if sums else get_args(Kind), peers([PEER])[PEER]
    for kind in (kind for kind in kinds or () if kind not in fit):
        if kind in PLANT_KINDS:
            raise InputError(f"the kind {kind} needs --plants")
        flag = "--plants" if plants else "--sums"
        raise InputError(f"{flag} doesn't go with the kind {kind}, which has an objective of its own")
    if replans and cluster:
        raise InputError("--replans doesn't go with --cluster")
    chosen = kinds or fit
    tally, began = Counter[str](), time.perf_counter()
    with scheduler() if cluster else nullcontext() as address:
        for own_seed in range(seed, seed + count):
            kind = chosen[own_seed % len(chosen)]
            has_sums = sums or (kind in SUM_KINDS and random.Random(own_seed).random() < SUM_SHARE)
            case = Case(kind, own_seed, has_sums and not plants, plants, replans)
            if trace:
                print(case.flags(), file=sys.stderr)
            tally.update(
                examine_replan(case, time_limit) if replans else examine(case, peer, time_limit, address)
            )
            if tally["faults"] >= most_faults:
                break
            if tally["instances"] % PROGRESS_EVERY == 0 and tally["instances"] < count:
                print(summary(tally, began), file=sys.stderr)
    print(summary(tally, began), file=sys.stderr)
    return int(tally["faults"] > 0)


@contextmanager
def scheduler() -> Iterator[str]:
    """The address of a new cluster on this computer."""
    from bnb.batch.connection import local_cluster

    with local_cluster() as cluster:
        yield cluster.scheduler_address


def examine(case: Case, peer: Solver, time_limit: float, cluster: str | None = None) -> dict[str, int]:
    """Put one question to the panel, report any fault, and count what happened."""
    question = case.question()
    oracles = {name: oracle.solve for name, oracle in ORACLES.items() if oracle.suits(question)}
    is_plant = case.plants or (question.is_plant and question.counts_late)
    judges = judges_of_plant(question, case.seed) if is_plant else {PEER: peer} | oracles
    panel = Panel(our_solvers(question, case.seed, cluster) | judges, time_limit)
    claims = panel.claims(question)
    faults = all_faults(question, claims)
    if faults:
        culprit = next(iter(faults))  # The judges come last, so they are culprits only when alone.
        small, fault = panel.shrunk(question, culprit, faults[culprit])
        problem = json.loads(problem_json(small.problem))
        report = case._asdict() | {"solver": culprit, "fault": fault, "problem": problem}
        print(json.dumps(report), flush=True)
    return {
        "instances": 1,
        "enumerated": any(claims[name].is_proof for name in judges if name != PEER),
        "solves": len(claims),
        "finished": sum(claim.is_proof for claim in claims.values()),
        "covered": any(name.endswith("--proof") for name in claims),
        "certified": any(claim.is_certified for claim in claims.values()),
        "faults": bool(faults.keys() - {PEER}),
        "peer faults": PEER in faults,
    }


def examine_replan(case: Case, time_limit: float) -> dict[str, int]:
    """The same for a replan of the case's problem."""
    tally, fault = replanning.examine(case.question().problem, case.seed, time_limit)
    if fault:
        print(json.dumps(case._asdict() | fault), flush=True)
    return tally | {"instances": 1, "faults": bool(fault)}


def judges_of_plant(question: Question, seed: int) -> dict[str, Solver]:
    from bench.solvers import cp_sat_plants

    weeks = FEW_WEEKS if seed % ALL_WEEKS_EVERY else NEVER
    judges: dict[str, Solver] = {PEER: functools.partial(cp_sat_plants.solve, 1, most_weeks=weeks)}
    if plant_enumeration.suits(question):
        judges["brute force"] = plant_enumeration.solve
    return {name: functools.partial(late_jobs_as_a_level, judge) for name, judge in judges.items()}


def summary(tally: Counter[str], began: float) -> str:
    return (
        f"{tally['instances']:,} instances in {time.perf_counter() - began:.0f} s,"
        f" {tally['enumerated']:,} of them also by brute force;"
        f" {tally['finished']:,} of {tally['solves']:,} solves finished;"
        f" {tally['certified']:,} of {tally['covered']:,} answers certified in full;"
        f" instances with a fault: bnb {tally['faults']}, CP-SAT {tally['peer faults']}"
    )


if __name__ == "__main__":
    faulthandler.enable()
    run(hunt)
