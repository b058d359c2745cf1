"""`python -m bench.lateness`: how few late jobs does the second stage reach, beside CP-SAT?"""

import functools
from collections.abc import Callable

import numpy as np

import bnb
from bench.command import run
from bench.report import environment, table
from bench.solvers.claim import Claim
from bench.solvers.cp_sat import fewest_late
from bench.solvers.question import Question
from bnb.planning.request import NO_REQUEST
from bnb.planning.stages import Stages
from bnb.results.plan import Plan
from bnb.solver.settings import Settings
from instances.model.editing import with_times
from instances.model.problems import Problem

DAY, LOAD = 48, 1.1
"""An order book counts in half hours, and has so much work for each hour of its machines."""


def order_book(orders: int, machines: int, seed: int) -> Problem:
    """Orders arrive each morning, and are due that afternoon or on one of the next three."""
    random = np.random.default_rng(seed)
    duration = random.choice([1, 2, 3, 4, 5, 6, 8, 12, 16, 24], orders)
    release = DAY * random.integers(0, max(1, duration.sum() / machines / DAY / LOAD), orders)
    due = release + DAY * random.integers(0, 4, orders) + 20
    return bnb.problem(duration, release=release, due=due, machines=machines)


def with_due_dates(family: str, seed: int, **parameters: int) -> Problem:
    """Each job is due at between half and all of the makespan of a quick schedule."""
    problem = bnb.generate(family, seed=seed, **parameters)
    job, makespan = problem.job_of_task, bnb.solve(problem, node_limit=100, threads=1).outcome.upper or 0
    due = np.random.default_rng(seed).integers(makespan // 2, makespan, job.max() + 1)
    return with_times(problem, due=due[job], tail=None)


FAMILIES: dict[str, Callable[..., Problem]] = {
    "40 orders, 1 machine": functools.partial(order_book, 40, 1),
    "100 orders, 3 machines": functools.partial(order_book, 100, 3),
    "1,000 orders, 5 machines": functools.partial(order_book, 1000, 5),
    "Job shop, 15 × 5": functools.partial(with_due_dates, "job-shop", jobs=15, machines=5),
    "Job shop, 50 × 8": functools.partial(with_due_dates, "job-shop", jobs=50, machines=8),
    "Flexible shop, 10 × 5": functools.partial(with_due_dates, "flexible-shop", jobs=10, machines=5),
    "Project, 30 tasks": functools.partial(with_due_dates, "project", jobs=30),
}


def peer_bounds(first: bnb.Result, seconds: float) -> tuple[int, int]:
    """CP-SAT's bounds on the fewest late jobs within the value of this result, which it gets as a hint."""
    outcome, question = first.outcome, Question(first.given)
    assert outcome.upper is not None and first.late_jobs is not None
    fewest, best = fewest_late(
        question,
        Claim(0, outcome.upper + question.origin, outcome.start, machine=outcome.machine),
        8,
        seconds,
    )
    assert best.start is not None
    return fewest, min(first.late_jobs, len(Plan(first.given, best.start, best.machine).late_tasks()))


def lateness(*families: str, count: int = 5, peer_seconds: float = 5) -> None:
    """Print the late jobs in all, before and after the second stage and after CP-SAT, and the proofs.

    Args:
        families: The beginnings of their names. All by default.
        count: Instances of each family.
        peer_seconds: For CP-SAT, with eight workers. bnb's search for the optimum gets as long.
    """
    rows, _ = [], bnb.compile("plans")
    for name, draw in FAMILIES.items():
        if not name.startswith(families or ""):
            continue
        figures = []
        for problem in (draw(seed=seed) for seed in range(count)):
            first = bnb.solve(problem, max_lateness_only=True, time_limit=peer_seconds)
            second = Stages(problem, Settings(), NO_REQUEST).conclude(first.outcome)
            (lower, upper), ours = peer_bounds(first, peer_seconds), second.late_jobs or 0
            if ours < lower or (second.objective == first.objective and upper < second.fewest_late):
                raise AssertionError(f"{name}: bnb has {ours} late jobs, and CP-SAT from {lower} to {upper}")
            figures.append(
                (
                    first.late_jobs,
                    ours,
                    second.late_jobs_proved,
                    upper,
                    lower == upper,
                    second.seconds - first.seconds,
                )
            )
        before, after, proved, peer, peer_proved, seconds = zip(*figures, strict=True)
        rows.append(
            {"Instances": name, "Late before": sum(before), "After": sum(after), "Proved": sum(proved)}
            | {
                "Longest time": f"{max(seconds):.2f} s",
                "CP-SAT": sum(peer),
                "CP-SAT proves": sum(peer_proved),
            }
        )
    print(environment(["ortools"]), table(rows), sep="\n\n")


if __name__ == "__main__":
    run(lateness)
