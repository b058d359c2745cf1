"""The J-heuristic's schedule and, on one machine, its analysis."""

from fractions import Fraction

import attrs

from bnb.modelling.stated import Stated, problem_of
from bnb.results.schedule import Schedule
from bnb.studies.relaxation import Users, users_of
from heuristics.interval_colouring import machines_for
from heuristics.relatives.approximations import forward
from heuristics.relatives.kernel_analysis import analyse
from instances.checker import check
from instances.model.clock import Instant, Span
from instances.model.problems import Problem


@attrs.frozen
class KernelAnalysis:
    """Jobs are given by name, in order of start."""

    blocks: tuple[tuple[str, ...], ...]
    """A block ends only where the machine is idle."""
    overflow_job: str
    """The last job that attains the value."""
    kernel: tuple[str, ...]
    """The longest run of jobs that ends with the overflow job and has none less urgent than it."""
    emerging_jobs: tuple[str, ...]
    """The less urgent jobs before the kernel in its block."""
    live_emerging_job: str | None
    """The last of them, if there is any."""
    delay: Span
    """How long after its first release the kernel starts. 0 proves the schedule optimal."""
    lower_bound: Instant
    """The value less the delay."""
    kappa_by_length: Fraction | None
    """The value is under 1 + 1/κ times the optimum. None without a delay, and with due dates."""
    kappa_by_delay: Fraction | None
    """A larger κ, for which the value is at most 1 + 1/κ times the optimum."""


@attrs.frozen
class JSchedule:
    """What `j_heuristic` gives."""

    value: Instant
    schedule: Schedule
    analysis: KernelAnalysis | None
    """None unless jobs share one machine with no set-ups: elsewhere it would prove nothing."""


def j_heuristic(problem: Problem | Stated) -> JSchedule:
    """Whenever there is room, start the most urgent released job. Deadlines play no part.

    Set-ups play none in the order, and are then added between its neighbours.
    """
    problem = problem_of(problem)
    users = users_of(problem, "the J-heuristic")
    start, machine, _ = users.schedule_in_problem(forward(users.jobs))
    if machine is None and not problem.cumulative:
        machine = machines_for(start, problem.tasks.duration)
    return JSchedule(
        value=problem.objective.in_units(check(problem, start, machine).value),
        schedule=Schedule(problem, start, machine),
        analysis=analysis_of(users) if users.have_kernel else None,
    )


def analysis_of(users: Users) -> KernelAnalysis:
    problem, analysis = users.problem, analyse(users.jobs)
    live, has_ratio = analysis.live_emerging_job, users.have_ratios
    return KernelAnalysis(
        blocks=tuple(map(users.names, analysis.blocks)),
        overflow_job=users.name(analysis.overflow_job),
        kernel=users.names(analysis.kernel),
        emerging_jobs=users.names(analysis.emerging_jobs),
        live_emerging_job=None if live is None else users.name(live),
        delay=problem.tasks.clock.span(analysis.delay),
        lower_bound=problem.objective(max(users.floor, analysis.bound_by_delay)),
        kappa_by_length=analysis.kappa_by_length if has_ratio else None,
        kappa_by_delay=analysis.kappa_by_delay if has_ratio else None,
    )
