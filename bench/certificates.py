"""`python -m bench.certificates`: how many optima get a certificate in time, and what checking those
costs."""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import bnb
from bench.command import run
from bench.report import environment, table
from bnb.batch.inputs import files_in
from bnb.certificates import bnb_check


class Trial(NamedTuple):
    is_optimal: bool
    is_certified: bool
    seconds: float
    megabytes: float
    checking_seconds: float
    is_confirmed: bool


def certificates(*folders: Path, time_limit: float = 10, threads: int | None = None) -> int:
    """Solve with a certificate, and give each to a copy of the checker, in a Python that sees no packages.

    It prints a line for each instance, and then a table. The exit status is 1 if the checker does not confirm
    some certified bound.

    Args:
        folders: Each is a family, of files that the checker reads by itself and whose times are numbers.
        time_limit: Seconds for solving and certifying each instance.
        threads: All cores by default.
    """
    with tempfile.TemporaryDirectory() as scratch:
        checker = Path(shutil.copy(bnb_check.__file__, scratch))
        families = {
            folder.name: [trial(file, checker, time_limit, threads) for file in files_in(str(folder))]
            for folder in folders
        }
    print(table([row_of(name, trials) for name, trials in families.items()]), environment(), sep="\n")
    return int(not all(each.is_confirmed for trials in families.values() for each in trials))


def trial(file: str, checker: Path, time_limit: float, threads: int | None) -> Trial:
    proof = checker.with_name("trial.proof")
    result = bnb.solve(bnb.read(file), time_limit=time_limit, threads=threads, proof=proof)
    began, command = time.perf_counter(), [sys.executable, "-I", "-S", str(checker), file, str(proof)]
    ending = subprocess.run(command, capture_output=True, text=True)
    seconds, megabytes = time.perf_counter() - began, proof.stat().st_size / 1e6
    bound = result.certified_bound
    claim = "infeasible" if bound is None else Fraction(str(bound))
    verdict = (ending.stdout + ending.stderr).strip()
    print(
        f"{result.instance}: {result.headline()}; {megabytes:.3f} MB, in {seconds:.2f} s {verdict}",
        flush=True,
    )
    is_optimal, is_confirmed = (
        result.status == "optimal",
        not ending.returncode and verdict.endswith(f" {claim}"),
    )
    return Trial(
        is_optimal, is_optimal and result.certified, result.seconds, megabytes, seconds, is_confirmed
    )


def row_of(family: str, trials: list[Trial]) -> dict[str, object]:
    """The sizes and times are those of the certified optima, as the median and the greatest."""

    def spread(values: list[float]) -> str:
        return f"{statistics.median(values):.2g}, {max(values):.2g}" if values else ""

    certified = [each for each in trials if each.is_certified]
    return {
        "Instances": f"{len(trials)} {family}",
        "Optimal": sum(each.is_optimal for each in trials),
        "Certified": len(certified),
        "Solving and certifying, s": spread([each.seconds for each in certified]),
        "Size, MB": spread([each.megabytes for each in certified]),
        "Checking, s": spread([each.checking_seconds for each in certified]),
    }


if __name__ == "__main__":
    run(certificates)
