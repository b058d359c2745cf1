"""`python -m bench.memory`: does memory stay level in a long solve?"""

import math
from pathlib import Path
from typing import Any

import psutil

from bench.command import run
from bench.report import environment, table
from bench.sets import Kind
from bnb.solver.outcome import Progress
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem
from instances.formats import read
from instances.generators.families import generate

OPEN: dict[Kind, tuple[str, dict[str, Any]]] = {
    "one-machine": ("walls", {"jobs": 150, "walls": 49, "longest": 10**6}),
    "parallel": ("few", {"jobs": 100, "machines": 35, "longest": 10**6}),
    "cumulative": ("cumulative", {"jobs": 80, "capacity": 20, "longest": 100}),
    "job-shop": ("job-shop", {"jobs": 20, "machines": 20}),
    "project": ("project", {"jobs": 120, "factor": 1, "strength": 0.2}),
    "flexible": ("flexible-shop", {"jobs": 30, "machines": 15, "steps": 15, "choices": 5, "longest": 99}),
    "setups": ("job-shop", {"jobs": 20, "machines": 15, "families": 10}),
    "waits": ("job-shop", {"jobs": 30, "machines": 10, "max_wait": 0}),
    "lags": ("lagged-project", {"jobs": 200, "factor": 1, "strength": 0.2, "bounded": 0.1}),
    "open-shop": ("open-shop", {"jobs": 15, "machines": 15, "families": 15}),
    "plant": ("plant", {"jobs": 40, "machines": 10, "crew": 4, "tardy": 0.6, "families": 5}),
    "modes": ("multi-mode-project", {"jobs": 100, "factor": 1, "strength": 0.15, "allowance": 0.3}),
}
"""Instances that are meant to stay open."""


def memory(
    file: Path | None = None,
    *,
    kind: Kind = "cumulative",
    seconds: float = 600,
    samples: int = 20,
    threads: int | None = None,
    search: str = "auto",
) -> None:
    """Solve one open instance for a long time, and print the resident memory as it goes.

    Args:
        file: The instance. Without one, a generated instance of the kind.
        kind: Of the generated instance.
        seconds: The time limit.
        samples: How many rows to print.
        threads: All cores by default.
        search: As for bnb solve.
    """
    family, parameters = OPEN[kind]
    problem = read(file) if file else generate(family, **parameters)
    settings = Settings(time_limit=seconds, threads=threads, search=search)
    print(environment(), f"{problem.name}, search {search}, threads: {threads or 'all cores'}.\n", sep="\n")
    sampler = Sampler(seconds / max(1, samples))
    outcome = solve_problem(problem, settings, watcher=sampler.watch)
    sampler.sample(Progress(outcome.seconds, outcome.nodes, outcome.lower or 0, outcome.upper))
    print(f"\n{sampler.summary()}")
    if outcome.status in ("optimal", "infeasible"):
        print("The instance was closed before the time limit; a longer run needs a harder one.")


class Sampler:
    def __init__(self, period: float) -> None:
        self.period, self.due = period, 0.0
        self.megabytes: list[float] = []

    def watch(self, progress: Progress, _: object) -> None:
        if progress.seconds >= self.due:
            self.due += self.period
            self.sample(progress)

    def sample(self, progress: Progress) -> None:
        self.megabytes.append(psutil.Process().memory_info().rss / 1e6)
        row = {
            "Seconds": f"{progress.seconds:.1f}",
            "Resident MB": f"{self.megabytes[-1]:,.0f}",
            "Nodes": f"{progress.nodes:,}",
            "Bound": progress.lower,
            "Value": progress.upper,
        }
        lines = table([row]).splitlines()
        print(*(lines if len(self.megabytes) == 1 else lines[-1:]), sep="\n", flush=True)

    def summary(self) -> str:
        first_half = self.megabytes[: math.ceil(len(self.megabytes) / 2)]
        return (
            f"At most {max(first_half):,.0f} MB in the first half, and {max(self.megabytes):,.0f} MB in all."
        )


if __name__ == "__main__":
    run(memory)
