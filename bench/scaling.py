"""`python -m bench.scaling`: time and memory at the largest sizes, and at the start."""

import math
import multiprocessing
import statistics
import timeit
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import Any, Literal, NamedTuple, get_args

import attrs

from bench.command import run
from bench.hunt.rebuilding import with_all_times
from bench.report import environment, peak_megabytes, table
from bnb.results.text import seconds_text
from bnb.solver.settings import Settings
from instances.generators.families import generate

Part = Literal["million", "jpps", "wide", "huge-times", "large"]
Rows = Iterator[dict[str, object]]
SEEDS = range(5)


class Measurement(NamedTuple):
    instance: str
    gap: float
    seconds: float
    megabytes: float
    """The peak of the whole process."""

    def row(self) -> dict[str, object]:
        return {
            "Instance": self.instance,
            "Gap": f"{self.gap:.3%}" if self.gap else "proved",
            "Time": seconds_text(self.seconds),
            "Peak MB": f"{self.megabytes:,.0f}",
        }


@attrs.frozen
class Experiments:
    settings: Settings
    fraction: float

    def jobs(self, count: int) -> int:
        return max(2, round(count * self.fraction))

    def afresh(self, family: str, factor: int = 1, **parameters: Any) -> Measurement:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            return process.submit(measure, self.settings, family, factor, parameters).result()

    def million(self) -> Rows:
        """Carlier's uniform instances, five seeds of each size, each in a fresh process."""
        medians = []
        for jobs in map(self.jobs, (100_000, 1_000_000)):
            runs = [self.afresh("uniform", jobs=jobs, seed=seed) for seed in SEEDS]
            medians.append(statistics.median(one.seconds for one in runs))
            yield {
                "Jobs": f"{jobs:,}",
                "Proved": f"{sum(one.gap == 0 for one in runs)} of {len(runs)}",
                "Median time": seconds_text(medians[-1]),
                "Ratio": f"{medians[-1] / medians[0]:.1f}",
                "Longest time": seconds_text(max(one.seconds for one in runs)),
                "Largest peak MB": f"{max(one.megabytes for one in runs):,.0f}",
            }

    def jpps(self) -> Rows:
        """The JPPS value on 10 machines, sorting included: the best of three runs."""
        for family in ("parallel", "jpps-nested"):
            for jobs in map(self.jobs, (1000, 10_000, 100_000, 1_000_000)):
                seconds = jpps_seconds(family, jobs)
                yield {
                    "Family": family,
                    "Jobs": f"{jobs:,}",
                    "Time": seconds_text(seconds),
                    "ns / (n log₂ n)": f"{1e9 * seconds / (jobs * math.log2(jobs)):.1f}",
                }

    def wide(self) -> Rows:
        """Many jobs on many machines, and on a large capacity."""
        jobs = self.jobs(10_000)
        yield self.afresh("parallel", jobs=jobs, machines=20).row()
        yield self.afresh("cumulative", jobs=jobs, capacity=1000).row()
        yield self.afresh("cumulative", jobs=jobs, capacity=1000, largest_demand=100, spread=0.2).row()

    def huge_times(self) -> Rows:
        """The same instances with all times multiplied by 10⁹."""
        sizes = {"uniform": 1000, "walls": 30, "parallel": 50, "cumulative": 15, "job-shop": 8, "project": 30}
        for family, jobs in sizes.items():
            plain, huge = (self.afresh(family, factor, jobs=max(5, self.jobs(jobs))) for factor in (1, 10**9))
            row = {**plain.row(), "Gap × 10⁹": huge.row()["Gap"], "Time × 10⁹": huge.row()["Time"]}
            yield row | {"Ratio": f"{huge.seconds / plain.seconds:.2f}"}

    def large(self) -> Rows:
        """A large shop and a large project."""
        yield self.afresh("job-shop", jobs=self.jobs(100), machines=20).row()
        yield self.afresh("project", jobs=self.jobs(300)).row()


def measure(settings: Settings, family: str, factor: int, parameters: dict[str, Any]) -> Measurement:
    """Solve a generated instance with its times multiplied by `factor`."""
    from bnb.solver.solve import solve_problem  # Only in the child, whose peak starts at its parent's.

    problem = generate(family, **parameters)
    if factor > 1:
        problem = with_all_times(problem, lambda times: factor * times)
    outcome = solve_problem(problem, settings)
    assert outcome.lower is not None and outcome.upper is not None
    gap = (outcome.upper - outcome.lower) / max(1, outcome.lower)
    return Measurement(problem.name, gap, outcome.seconds, peak_megabytes())


def jpps_seconds(family: str, jobs: int) -> float:
    from bounds.jpps import Jpps, jpps_value
    from instances.compiled.job_arrays import Jobs

    tasks = generate(family, jobs=jobs, machines=10).tasks
    arrays = tasks.release, tasks.duration, tasks.tail, 0 * tasks.duration + 1
    return min(timeit.repeat(lambda: jpps_value(Jobs(*arrays, 10), Jpps(jobs)), number=1, repeat=3))


def scaling(*parts: Part, time_limit: float = 10, threads: int | None = None, fraction: float = 1) -> None:
    """Print a table for each part. Run `bnb compile` first: a process that has to compile takes more memory.

    Args:
        parts: By default, all.
        time_limit: Seconds for each solve.
        threads: All cores by default.
        fraction: Multiplies the numbers of jobs, for a quick trial.
    """
    experiments = Experiments(Settings(time_limit=time_limit, threads=threads), fraction)
    measures = {
        "million": experiments.million,
        "wide": experiments.wide,
        "huge-times": experiments.huge_times,
        "large": experiments.large,
        "jpps": experiments.jpps,
    }
    print(environment(), f"{time_limit:g} s for each solve; threads: {threads or 'all cores'}.\n", sep="\n")
    for (
        part,
        rows,
    ) in measures.items():  # JPPS swells this process, so it follows the parts that weigh children.
        if part in (parts or get_args(Part)):
            print(f"### {part}\n", f"{rows.__doc__}\n", table(list(rows())), sep="\n", flush=True)


if __name__ == "__main__":
    run(scaling)
