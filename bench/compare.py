"""`python -m bench.compare`: bnb beside CP-SAT and CP Optimizer."""

import csv
import functools
import math
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import attrs

from bench.command import run
from bench.report import environment
from bench.sets import SETS, Kind, generated
from bench.solvers import ours
from bench.solvers.claim import Claim, Solver, faults_in
from bench.solvers.peers import PACKAGES, Peer
from bench.solvers.peers import peers as installed_peers
from bench.solvers.question import Question
from bench.standings import OURS, Contest, standings
from bnb.batch.inputs import files_in
from bnb.results.text import cell_text
from bnb.solver.settings import Settings
from instances.errors import InputError
from instances.formats import read_all
from instances.formats.messages import listed
from instances.model.problems import Problem

COLUMNS = ("family", "instance", "solver", "proved", "lower", "upper", "seconds", "fault", "refused")
WARM_UP_SECONDS = 0.05


def compare(
    *folders: Path,
    families: list[Kind] | None = None,
    peers: list[Peer] | None = None,
    time_limit: float = 10,
    threads: int | None = None,
    seed: int = 0,
    first: int | None = None,
    published: Path | None = None,
    output: Path = Path("comparison.csv"),
) -> int:
    """Run bnb and its peers, one at a time, check every answer, and print a table for each family.

    The exit status is 1 if bnb gave a wrong answer.

    Args: folders: Folders or files, each a family. Without any, the generated families. families: Generated
    families to run. peers: By default, all that are installed. time_limit: Seconds for each solver on each
    instance. threads: For bnb; all cores by default. seed: Draws other generated instances. first: Take only
    so many instances of each family. published: A CSV with `instance` and `upper`, the best known value in
    ticks, against which to measure the gaps. Without it they are measured against the best schedule of the
    run, which flatters the winner. output: The CSV, with a row for each instance and solver. Its bounds are
    in ticks.
    """
    rivals = installed_peers(peers)
    solvers: dict[str, Solver] = {
        OURS: functools.partial(ours.solve, Settings(threads=threads, time_limit=time_limit))
    }
    solvers.update(rivals.items())
    chosen = {str(folder): problems_in(folder) for folder in folders}
    chosen |= {kind: generated(kind, seed) for kind in families or ([] if folders else SETS)}
    known = published_values(published, chosen.values()) if published else {}
    print(environment(dict.fromkeys(PACKAGES[name] for name in rivals)))
    print(f"{time_limit:g} s for each instance; bnb's threads: {threads or 'all cores'}.\n")
    is_wrong = False
    with output.open("w", newline="", encoding="utf-8", buffering=1) as file:
        writer = csv.writer(file)
        writer.writerow(COLUMNS)
        for family, problems in chosen.items():
            contests = []
            for contest, faults in hold_contests(problems[:first], solvers, time_limit):
                contests.append(attrs.evolve(contest, published=known.get(contest.instance)))
                writer.writerows(rows(family, contest, faults))
                is_wrong |= OURS in faults
            print(standings(family, contests), flush=True)
    return int(is_wrong)


def problems_in(path: Path) -> list[Problem]:
    return [problem for file in files_in(str(path)) or [str(path)] for problem in read_all(file)]


def published_values(path: Path, families: Iterable[list[Problem]]) -> dict[str, float]:
    """From each problem's origin, as claims are. An empty cell says that no schedule is known."""
    with path.open(newline="", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if {"instance", "upper"} <= row.keys()]
    known = {row["instance"]: float(row["upper"] or math.inf) for row in rows}
    problems = [problem for family in families for problem in family]
    if lacking := [problem.name for problem in problems if problem.name not in known]:
        raise InputError(f"{path} has no row with an instance and an upper for {listed(lacking)}")
    return {problem.name: known[problem.name] + Question(problem).origin for problem in problems}


def hold_contests(
    problems: Sequence[Problem], solvers: Mapping[str, Solver], time_limit: float
) -> Iterator[tuple[Contest, dict[str, str]]]:
    """Each contest, with the faults of the solvers that were wrong in it."""
    for solver in solvers.values():
        solver(Question(problems[0]), WARM_UP_SECONDS)
    for problem in problems:
        question = Question(problem)
        claims = {name: solver(question, time_limit) for name, solver in solvers.items()}
        faults = faults_in(question, claims)
        contest = Contest(
            problem.name, claims | dict.fromkeys(faults, Claim()), time_limit, origin=question.origin
        )
        outcomes = "; ".join(f"{name} {contest.outcome(name)}" for name in claims)
        print(f"{problem.name}: {outcomes}", file=sys.stderr)
        for name, fault in faults.items():
            print(f"**Wrong on {problem.name}:** {name} {fault}.\n")
        yield contest, faults


def rows(family: str, contest: Contest, faults: Mapping[str, str]) -> Iterator[list[str]]:
    for solver, claim in contest.claims.items():
        bounds = (None if bound == math.inf else bound for bound in contest.bounds(solver))
        cells = family, contest.instance, solver, claim.is_proof, *bounds, claim.seconds, faults.get(solver)
        yield list(map(cell_text, (*cells, claim.is_refused)))


if __name__ == "__main__":
    run(compare)
