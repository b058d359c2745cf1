"""`python -m bench.threads`: how much less work does the busiest of many threads need than one alone?"""

import statistics
import threading
from collections import Counter
from pathlib import Path
from unittest import mock

from bench.command import run
from bench.report import environment, table
from bnb.solver.method import Method
from bnb.solver.outcome import Outcome
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem
from instances.formats import read
from instances.model.problems import Problem


def threads(files: list[Path], /, *, threads: int = 8, shortest: float = 2, longest: float = 60) -> None:
    """Prove each instance on one thread and on several, and compare the work that they count.

    Work stands for time where there are fewer cores than threads. It leaves out what cores lose by sharing
    their memory.

    Args:
        files: The instances.
        threads: How many to compare with one.
        shortest: Instances that one thread proves in fewer seconds are left out.
        longest: So are those that it doesn't prove in so many.
    """
    rows, ratios = [], []
    for problem in map(read, files):
        alone, work = busiest(problem, Settings(threads=1, time_limit=longest))
        if alone.status == "optimal" and alone.seconds >= shortest:
            together, most = busiest(problem, Settings(threads=threads))
            if together.upper != alone.upper:
                raise AssertionError(f"{problem.name} has the optima {alone.upper} and {together.upper}")
            ratios.append(most / work)
            seconds = {"One thread": f"{alone.seconds:.1f} s", "Its work": f"{work / 1e9:.2f} G"}
            rows.append({"Instance": problem.name, **seconds, f"Busiest of {threads}": f"{ratios[-1]:.2f}"})
    print(environment())
    if rows:
        print(table(rows), f"Geometric mean: {statistics.geometric_mean(ratios):.3f}", sep="\n\n")


def busiest(problem: Problem, settings: Settings) -> tuple[Outcome, int]:
    """The outcome, and the most work that any thread did. The threads of successive steps count as one."""
    by_thread, charge = Counter[str](), Method.charge

    def counting(method: Method, work: int, has_found: bool, is_far: bool) -> None:
        by_thread[threading.current_thread().name] += work
        charge(method, work, has_found, is_far)

    with mock.patch.object(Method, "charge", counting):
        return solve_problem(problem, settings), max(by_thread.values(), default=0)


if __name__ == "__main__":
    run(threads)
