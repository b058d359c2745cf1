"""A small, awkward question of each kind."""

import contextlib
from typing import Literal, get_args

import attrs
import numpy as np

from bench.hunt import constraints, objectives
from bench.hunt.drawing import Drawing
from bench.hunt.rebuilding import rebuilt
from bench.solvers.question import Question
from instances.errors import InputError
from instances.model.arrays import Integers
from instances.model.constructor import make_problem
from instances.model.editing import only, with_times
from instances.model.problems import Problem
from instances.model.tasks import Tasks

PlainKind = Literal["one-machine", "parallel", "cumulative", "job-shop", "no-idle", "project", "machines"]
Kind = Literal[
    PlainKind, "machine-setups", "shop-setups", "flexible", "unrelated", "waits", "open-shop", "lags", "late"
]

SUM_KINDS: tuple[Kind, ...] = (
    *(kind for kind in get_args(Kind) if kind not in ("late", "machines")),
    *("one-machine", "parallel") * 3,
    "machine-setups",
)
"""Those that can take any objective. The ones with methods of their own for sums come more often."""


def draw(kind: Kind, seed: int) -> Question:
    if kind == "late":
        return Question(with_late_jobs(seed), counts_late=True)
    drawing = Drawing.from_seed(seed)
    if kind not in get_args(PlainKind):
        return Question(
            constraints.at_some_scale(drawing, constrained(attrs.evolve(drawing, may_be_huge=False), kind))
        )
    if kind in ("job-shop", "no-idle"):
        return Question(shop(drawing, no_idle=kind == "no-idle"))
    if kind == "project":
        return Question(project(drawing))
    return Question(on_one_resource(drawing, kind), counts_machines=kind == "machines")


def draw_with_objective(kind: Kind, seed: int) -> Question:
    """Many are cut down to the size of brute force."""
    chance = np.random.default_rng([seed, 2])
    while True:
        if kind in ("one-machine", "parallel") and chance.random() < 0.8:
            drawing = Drawing.of_size(chance, int(chance.integers(3, objectives.MOST_JOBS + 1)))
            problem = objectives.plain_jobs(drawing, drawing.one_of(2, 2, 3, 4) if kind == "parallel" else 1)
        else:
            problem = draw(kind, int(chance.integers(2**32))).problem
            size = int(chance.integers(3, 7) if chance.random() < 0.6 else len(problem.tasks))
            problem = only(problem, np.arange(len(problem.tasks))[:size])
            drawing = Drawing.of_size(chance, len(problem.tasks))
        with contextlib.suppress(InputError):
            return Question(objectives.with_some_objective(drawing, problem))


def with_late_jobs(seed: int) -> Problem:
    """Of any other kind, with due dates soon after the jobs could end."""
    chance = np.random.default_rng([seed, 1])
    problem = draw(
        chance.choice([kind for kind in get_args(Kind) if kind not in ("late", "machines")]), seed
    ).problem
    tasks = problem.tasks
    slack = chance.integers(int(tasks.duration.sum()) // chance.integers(1, 9) + 1, size=len(tasks))
    due = tasks.release + tasks.duration + slack * (chance.random(len(tasks)) < 0.8)
    try:
        return with_times(problem, due=due, tail=None)
    except InputError:  # Huge times have left no room for them.
        return problem


def constrained(drawing: Drawing, kind: Kind) -> Problem:
    """A shop has the constraint that its kind names, and often others that combine with it."""
    if kind == "lags":
        return constraints.with_lags(drawing, project(drawing))
    if kind == "machine-setups":
        jobs = on_one_resource(drawing, "one-machine" if drawing.happens(0.5) else "parallel")
        return constraints.with_setups(drawing, rebuilt(jobs, count=min(jobs.capacity, 4)))
    problem = shop(drawing, is_open=kind == "open-shop", has_routes=kind != "unrelated")
    if kind == "waits" or (kind != "open-shop" and drawing.happens(0.25)):
        problem = constraints.with_some_waits(drawing, problem)
    if kind in ("waits", "open-shop") and drawing.happens(0.15):
        return rebuilt(problem, no_idle=True)
    if kind in ("flexible", "unrelated") or drawing.happens(0.25):
        problem = constraints.with_choice(drawing, problem)
    if kind == "shop-setups" or drawing.happens(0.25):
        problem = constraints.with_setups(drawing, problem)
    return problem


def on_one_resource(drawing: Drawing, kind: Kind) -> Problem:
    is_cumulative = kind == "cumulative" or (kind == "machines" and drawing.happens(0.5))
    duration = drawing.durations()
    if is_cumulative:
        capacity = drawing.one_of(1, 2, 3, 4, 5, 7, 10, 20, 1000)
        demand = drawing.demands(capacity)
    else:
        capacity = 1 if kind == "one-machine" else drawing.one_of(2, 2, 3, 3, 4, 5, 8)
        demand = np.ones_like(duration)
    span = int(duration.max() + duration @ demand // capacity)
    if kind == "machines":
        tasks = drawing.tasks(duration, span, capacity * drawing.size, needs_deadlines=True)
    else:
        tasks = drawing.tasks(duration, span, capacity)
    if is_cumulative:
        return make_problem(tasks, capacity=capacity, demand=demand)
    return make_problem(tasks, machines=capacity)


def shop(drawing: Drawing, no_idle: bool = False, is_open: bool = False, has_routes: bool = True) -> Problem:
    """Either each job visits each machine once, or routes are ragged and may return to a machine."""
    machines, chance = drawing.one_of(1, 2, 2, 3, 3, 4, 5), drawing.chance
    if drawing.happens(0.5):
        job = np.arange(drawing.size) // machines
        machine = np.lexsort((chance.random(drawing.size), job)) % machines
    else:
        job = np.unique(chance.integers(drawing.size // 2, size=drawing.size), return_inverse=True)[1]
        machine = drawing.column(0, machines - 1)
    tasks = tied_tasks(drawing, drawing.durations(), 1)
    job = job if has_routes else np.arange(drawing.size)
    return make_problem(tasks, job=job, machine=machine, no_idle=no_idle, is_open=is_open)


def project(drawing: Drawing) -> Problem:
    size, chance = drawing.size, drawing.chance
    capacity = [drawing.one_of(1, 2, 3, 5, 10, 20) for _ in range(drawing.one_of(0, 1, 1, 2, 2, 3, 3, 4))]
    demand = np.array([drawing.demands(most) for most in capacity], dtype=np.int64).reshape(-1, size)
    is_arc = np.triu(chance.random((size, size)) * size < drawing.one_of(0, 1, 2, 4), 1)
    arcs = chance.permutation(size)[np.argwhere(is_arc)]
    tasks = tied_tasks(drawing, drawing.durations(), max(capacity, default=1))
    return make_problem(tasks, capacity=capacity, demand=demand, arcs=arcs)


def tied_tasks(drawing: Drawing, duration: Integers, capacity: int) -> Tasks:
    """Shops and projects often have nothing but durations."""
    if drawing.happens(0.5):
        return drawing.tasks(duration, int(duration.max() + duration.sum() // 2), capacity)
    is_huge = drawing.may_be_huge and drawing.happens(0.15)
    return Tasks(drawing.enlarged({"duration": duration}, capacity)["duration"] if is_huge else duration)
