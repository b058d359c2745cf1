"""`python -m bench.experiment`: the experiment of Vakhania, Pérez and Carballo (2015), section 3.1."""

import statistics
from collections.abc import Sequence
from typing import NamedTuple

import attrs
import numpy as np

from bench.command import run
from bench.report import table
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem
from heuristics.jackson import JSchedule, j_heuristic
from heuristics.kernel import Kernel, find_kernel
from instances.compiled.job_arrays import NONE, Jobs
from instances.generators.families import generate
from instances.model.problems import Problem
from instances.model.tasks import Tasks

TYPICAL_RATIO = 1.009
"""What the paper says most of its other instances are within."""


class Published(NamedTuple):
    """One of the paper's ten tables, of 20 instances. It lists those that have an emerging job."""

    longest: int
    jobs: int
    listed: int
    within_typical: int
    worst: float


PAPER = (
    Published(50, 50, 2, 1, 1.0563),
    Published(50, 200, 2, 2, 1.0045),
    Published(50, 800, 0, 0, 1),
    Published(50, 3200, 1, 1, 1.0005),
    Published(100, 50, 8, 0, 1.0350),
    Published(100, 100, 8, 4, 1.0135),
    Published(100, 200, 12, 11, 1.0094),
    Published(100, 500, 10, 10, 1.0041),
    Published(100, 1000, 3, 3, 1.0010),
    Published(100, 2000, 7, 7, 1.0007),
)


class Trial(NamedTuple):
    """The J-schedule of one instance. Values are largest completions, with tails from the latest due date."""

    value: int
    optimum: int
    lateness: int
    delay: int
    """0 without an emerging job."""
    has_zero_gap: bool
    """Whether a job of the kernel starts at its release, where the paper would end the block."""

    @property
    def guarantee(self) -> float:
        """1 + 1/κ, with κ from the delay."""
        return self.value / (self.value - self.delay)

    @property
    def ratio(self) -> float:
        return self.value / self.optimum


def trial(problem: Problem) -> Trial:
    tasks = problem.tasks
    jobs = Jobs(tasks.release, tasks.duration, tasks.tail, np.ones_like(tasks.duration), 1)
    schedule, kernel = JSchedule(jobs), Kernel()
    value = j_heuristic(jobs, schedule)
    find_kernel(jobs, schedule, kernel)
    members = schedule.order[kernel.first : schedule.overflow + 1]
    optimum = solve_problem(problem, Settings(threads=1)).upper
    assert optimum is not None
    delay = 0 if kernel.emerging == NONE else kernel.delay
    has_zero_gap = bool((schedule.start[members] == tasks.release[members]).any())
    return Trial(value, optimum + tasks.due_origin, value - tasks.due_origin, delay, has_zero_gap)


def due_after_release(problem: Problem, seed: int) -> Problem:
    """Draw each due date again, between its job's release and the end of the paper's range."""
    tasks = problem.tasks
    due = np.random.default_rng([seed, 1]).integers(tasks.release, 50 * len(tasks))
    return attrs.evolve(problem, tasks=Tasks(tasks.duration, tasks.release, due=due))


def row(label: str, paper: Sequence[Published], trials: Sequence[Trial]) -> dict[str, object]:
    delayed = [one for one in trials if one.delay]
    typical = sum(one.guarantee <= TYPICAL_RATIO for one in delayed)
    worst = max(one.guarantee for one in trials)
    return {
        "Durations, jobs": label,
        "With an emerging job": f"{len(delayed)} ({sum(group.listed for group in paper)})",
        f"Of those, within {TYPICAL_RATIO}": f"{typical} ({sum(group.within_typical for group in paper)})",
        "Worst 1 + 1/κ": f"{worst:.4f} ({max(group.worst for group in paper):.4f})",
        "Median lateness": f"{statistics.median(one.lateness for one in trials):,.0f}",
        "Optimal": f"{sum(one.value == one.optimum for one in trials)} of {len(trials)}",
        "Worst true ratio": f"{max(one.ratio for one in trials):.4f}",
    }


def report(title: str, groups: dict[Published, list[Trial]]) -> str:
    everything = [one for trials in groups.values() for one in trials]
    rows = [row(f"1–{group.longest}, {group.jobs}", [group], trials) for group, trials in groups.items()]
    cut_short = [one for one in everything if one.delay and one.has_zero_gap]
    return (
        f"### {title}\n\n{table([*rows, row('All', PAPER, everything)])}\n"
        f"Instances whose emerging job a gap of length 0 would hide: {len(cut_short)}.\n"
    )


def experiment(*, seed: int = 0, count: int = 20) -> None:
    """Hold the J-heuristic against the optimum at the paper's ten sizes. Its figures are in brackets.

    Args:
        seed: That of the first instance; each next one has the next seed.
        count: Instances of each size. The paper has 20.
    """
    printed: dict[Published, list[Trial]] = {group: [] for group in PAPER}
    implied: dict[Published, list[Trial]] = {group: [] for group in PAPER}
    for own_seed, group in enumerate((group for group in PAPER for _ in range(count)), seed):
        problem = generate("vakhania", jobs=group.jobs, longest=group.longest, seed=own_seed)
        printed[group].append(trial(problem))
        implied[group].append(trial(due_after_release(problem, own_seed)))
    print(report("Independent due dates", printed), report("Due dates after releases", implied), sep="\n")


if __name__ == "__main__":
    run(experiment)
