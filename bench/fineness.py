"""`python -m bench.fineness`: how do the nodes of Carlier's search grow as times get finer?"""

import math
import statistics

import attrs

import bnb
from bench.command import run
from bench.report import environment, table
from instances.model.problems import Problem
from instances.model.tasks import Tasks

FINEST = 10**6
FAMILIES = {
    "One machine, 30 jobs": ("mixed", {"jobs": 30}),
    "3 machines, 10 jobs": ("few", {"jobs": 10, "machines": 3}),
    "5 machines, 12 jobs": ("few", {"jobs": 12, "machines": 5}),
    "Capacity 10, 12 jobs": ("cumulative", {"jobs": 12, "spread": FINEST // 12}),
}


def rounded(problem: Problem, longest: int) -> Problem:
    """The same problem, measured so coarsely that its durations go up to `longest`."""
    tasks, tick = problem.tasks, FINEST // longest
    duration, release, tail = (-(-times // tick) for times in (tasks.duration, tasks.release, tasks.tail))
    return attrs.evolve(problem, tasks=Tasks(duration, release, tail))


def fineness(*, count: int = 40, node_limit: int = 100_000) -> None:
    """Print the geometric mean of the nodes, and in brackets how many solves reached the limit.

    Args:
        count: Instances of each family. Each is solved at every fineness.
        node_limit: For each solve.
    """
    rows = []
    for name, (family, parameters) in FAMILIES.items():
        problems = [bnb.generate(family, seed=seed, longest=FINEST, **parameters) for seed in range(count)]
        row = {"Instances": name}
        for longest in (10**2, 10**4, FINEST):
            results = [
                bnb.solve(rounded(problem, longest), search="carlier", threads=1, node_limit=node_limit)
                for problem in problems
            ]
            mean = math.exp(statistics.fmean(math.log(result.nodes) for result in results))
            row[f"Up to {longest:,}"] = f"{mean:,.0f} ({sum(each.status != 'optimal' for each in results)})"
        rows.append(row)
    print(environment(), table(rows), sep="\n\n")


if __name__ == "__main__":
    run(fineness)
