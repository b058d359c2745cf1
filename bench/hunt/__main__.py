"""`python -m bench.hunt`."""

import faulthandler
import json
import random
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import get_args

from bench.command import run
from bench.hunt.panel import Panel, our_solvers
from bench.hunt.questions import SUM_KINDS, Kind, draw, draw_with_objective
from bench.solvers import brute_force, subsets
from bench.solvers.claim import Solver, faults_in
from bench.solvers.peers import Peer, peers
from instances.errors import InputError
from instances.formats.json.writer import problem_json

PEER: Peer = "cp-sat-1"
PROGRESS_EVERY = 1000
ORACLES = {"brute force": brute_force, "subsets": subsets}
SUM_SHARE = 0.3
"""Without `--sums`, the chance that an instance gets an objective."""


def hunt(
    *,
    count: int = 1000,
    seed: int = 0,
    kinds: list[Kind] | None = None,
    sums: bool = False,
    time_limit: float = 0.01,
    most_faults: int = 10,
    trace: bool = False,
    cluster: bool = False,
) -> int:
    """Solve random instances with every search, CP-SAT and brute force, and print each fault, shrunk.

    A fault is an exception, a schedule that fails the checker, or a bound that a schedule beats. A solve
    that reaches the time limit still takes part with its bounds. The exit status is 1 if bnb has a fault.

    Args:
        count: How many instances.
        seed: That of the first instance; each next one has the next seed.
        kinds: By default, all in turn.
        sums: Draw only problems with an objective: any terms, as sums and as ranked levels.
        time_limit: Seconds for each solve.
        most_faults: Stop after so many instances with a fault of bnb's.
        trace: Name each instance before it is solved, to find one that crashes or hangs.
        cluster: Also have the workers of a local Dask cluster share each instance.
    """
    chosen, peer = kinds or (SUM_KINDS if sums else get_args(Kind)), peers([PEER])[PEER]
    if sums and (unfit := [kind for kind in chosen if kind not in SUM_KINDS]):
        raise InputError(f"--sums doesn't go with the kind {unfit[0]}, which has an objective of its own")
    tally, began = Counter[str](), time.perf_counter()
    with scheduler() if cluster else nullcontext() as address:
        for own_seed in range(seed, seed + count):
            kind = chosen[own_seed % len(chosen)]
            has_sums = sums or (kind in SUM_KINDS and random.Random(own_seed).random() < SUM_SHARE)
            if trace:
                print(f"--kinds {kind} --seed {own_seed}{' --sums' * has_sums}", file=sys.stderr)
            tally.update(examine(kind, own_seed, has_sums, peer, time_limit, address))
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


def examine(
    kind: Kind, seed: int, has_sums: bool, peer: Solver, time_limit: float, cluster: str | None = None
) -> dict[str, int]:
    """Put one question to the panel, report any fault, and count what happened."""
    question = (draw_with_objective if has_sums else draw)(kind, seed)
    oracles = {name: oracle.solve for name, oracle in ORACLES.items() if oracle.suits(question)}
    panel = Panel(our_solvers(question, seed, cluster) | {PEER: peer} | oracles, time_limit)
    claims = panel.claims(question)
    faults = faults_in(question, claims)
    if faults:
        culprit = next(iter(faults))  # The judges come last, so they are culprits only when alone.
        small, fault = panel.shrunk(question, culprit, faults[culprit])
        problem = json.loads(problem_json(small.problem))
        report = {
            "kind": kind,
            "seed": seed,
            "sums": has_sums,
            "solver": culprit,
            "fault": fault,
            "problem": problem,
        }
        print(json.dumps(report), flush=True)
    return {
        "instances": 1,
        "enumerated": any(claims[name].is_proof for name in oracles),
        "solves": len(claims),
        "finished": sum(claim.is_proof for claim in claims.values()),
        "faults": bool(faults.keys() - {PEER}),
        "peer faults": PEER in faults,
    }


def summary(tally: Counter[str], began: float) -> str:
    return (
        f"{tally['instances']:,} instances in {time.perf_counter() - began:.0f} s,"
        f" {tally['enumerated']:,} of them also by brute force;"
        f" {tally['finished']:,} of {tally['solves']:,} solves finished;"
        f" instances with a fault: bnb {tally['faults']}, CP-SAT {tally['peer faults']}"
    )


if __name__ == "__main__":
    faulthandler.enable()
    run(hunt)
