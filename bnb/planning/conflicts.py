"""Why a problem is infeasible: jobs that cannot all be scheduled, and what would help.

Jobs are excused for as long as the solver proves the problem infeasible: first in long runs, lastly one by
one. Excusing a job must never make the problem harder. Mostly it can simply be left out. But it may be what
fills a gap on a machine that may not idle, or what spares two others a long set-up. Then it stays, and only
loses its deadlines.
"""

import functools
from collections.abc import Callable

import attrs
import numpy as np

from bnb.results.conflict import Conflict
from bnb.results.plan import first_of_each_job
from bnb.search.learning.orders import shortest_setups
from bnb.solver.fewest import fewest_machines
from bnb.solver.lowering import Lowered
from bnb.solver.outcome import Outcome, Status
from bnb.solver.run import Run
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem
from bnb.solver.timelines import setup_table_of
from bnb.solver.witness import contradiction, overload
from instances.errors import InputError
from instances.model.arrays import Integers
from instances.model.editing import deadlines_of, only, with_times, without_objective
from instances.model.jobs import Jobs, steps_in_order
from instances.model.limits import NEVER
from instances.model.links import Links
from instances.model.problems import Problem

FIRST_TRY = 0.1
"""Seconds for the question on one set of jobs. Each further pass gives those left open four times as long."""
REMEDY_SECONDS = 1.0
SCHEDULED = ("feasible", "optimal")

Solve = Callable[[Problem, Settings], Outcome]
Question = Callable[[Integers], Problem]
"""The problem with all jobs excused but those of these tasks. With every job excused, it has a schedule."""


class Reasons:
    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem, self.run = with_times(without_objective(problem), due=None, tail=None), run
        self.job = problem.job_of_task
        self.jobs = self.job[first_of_each_job(problem, problem.tasks.release.argsort(kind="stable"))]
        """They are proved to conflict. In order of release, as jobs far apart in time seldom do."""
        self.seconds = FIRST_TRY
        self.questions: list[Question] = [functools.partial(only, self.problem)]
        """Asked in turn until one is infeasible. The last is exact, and any other a quick relaxation."""
        self.conflict = Conflict(self.tasks_of(self.jobs), is_minimal=len(self.jobs) == 1)

    def find(self, begun: Integers, can_add_machines: bool) -> None:
        """Improve `conflict` for as long as there is time. No remedy moves the `begun` tasks."""
        if self.run.has_time_to_set_up(len(self.job)):
            self.narrow()
        if not self.run.must_stop():
            self.seek_delay(begun)
        if can_add_machines and self.problem.tasks.deadline is not None and not self.run.must_stop():
            fewest = self.quickly(fewest_machines, self.problem)
            self.conflict = attrs.evolve(self.conflict, capacity=fewest.upper if fewest else None)

    def tasks_of(self, jobs: Integers) -> Integers:
        return np.flatnonzero(np.isin(self.job, jobs))

    def jobs_among(self, tasks: Integers) -> Integers:
        return self.jobs[np.isin(self.jobs, self.job[tasks])]

    def keep(self, jobs: Integers) -> None:
        self.jobs, self.conflict = jobs, Conflict(self.tasks_of(jobs), is_minimal=len(jobs) == 1)

    def choose_questions(self) -> None:
        problem, relaxed = self.problem, without_shortcuts(self.problem)
        if relaxed is None:
            return
        dated, exact = np.flatnonzero(deadlines_of(problem.tasks) != NEVER), with_ties_of
        if len(dated) and self.status_of(with_times(problem, deadline=None), REMEDY_SECONDS) in SCHEDULED:
            exact = with_deadlines_of
            self.keep(self.jobs_among(dated))
        self.questions = [functools.partial(only, relaxed), functools.partial(exact, problem)]

    def narrow(self) -> None:
        self.choose_questions()
        witness = overload(self.problem)
        suspects = witness.tasks if witness else contradiction(self.problem)
        if suspects is not None:
            self.try_only(self.jobs_among(np.asarray(suspects)))
        run = max(1, len(self.jobs) // 2)
        while not self.run.must_stop():
            statuses = self.excuse(run)
            if run == 1 and "unknown" not in statuses:
                self.conflict = attrs.evolve(self.conflict, is_minimal=True)
                return
            self.seconds *= 4 if run == 1 and "unknown" in statuses else 1
            run = max(1, min(run, len(self.jobs)) // 2)

    def excuse(self, run: int) -> set[Status]:
        """One pass, from the last jobs to the first."""
        statuses = set()
        for first in reversed(range(0, len(self.jobs), run)):
            if self.run.must_stop():
                return {"unknown"}
            statuses.add(self.try_only(np.delete(self.jobs, slice(first, first + run))))
        return statuses

    def try_only(self, jobs: Integers) -> Status:
        if not len(jobs):
            return "feasible"
        for question in self.questions:
            status = self.status_of(question(self.tasks_of(jobs)), self.seconds)
            if status == "infeasible":
                self.keep(jobs)
                break
        return status

    def status_of(self, problem: Problem, seconds: float) -> Status:
        """The first schedule ends the solve."""
        solve = functools.partial(solve_problem, watcher=lambda _, found: found is not None)
        return self.ask(solve, problem, seconds).status

    def seek_delay(self, begun: Integers) -> None:
        """With the deadlines as due dates, the maximum lateness is by how much they must all move."""
        deadline = self.problem.tasks.deadline
        if deadline is None:
            return
        is_begun = np.isin(np.arange(len(deadline)), begun)
        due, pins = np.where(is_begun, NEVER, deadline), np.where(is_begun, deadline, NEVER)
        if (due != NEVER).any():
            relaxed = with_times(self.problem, due=due, deadline=pins, tail=None)
            outcome = self.quickly(solve_problem, relaxed)
            if outcome and outcome.upper is not None:
                self.conflict = attrs.evolve(self.conflict, delay=outcome.upper)

    def quickly(self, solve: Solve, problem: Problem) -> Outcome | None:
        """None if the question passes the limit on times."""
        try:
            return self.ask(solve, problem, REMEDY_SECONDS)
        except InputError:
            return None

    def ask(self, solve: Solve, problem: Problem, seconds: float) -> Outcome:
        """A solve of at most so long. A Ctrl-C that it has caught is passed on."""
        seconds = max(0, min(seconds, self.run.time_limit - self.run.seconds))
        outcome = solve(problem, attrs.evolve(self.run.settings, time_limit=seconds))
        if outcome.interrupted:
            raise KeyboardInterrupt
        return outcome


def without_shortcuts(problem: Problem) -> Problem | None:
    """A relaxation in which no task helps another: machines may idle, and each set-up is the shortest by way
    of any tasks. None if the problem is like that already."""
    machines, setups = problem.machines, problem.machines.setups
    if machines.no_idle:
        return attrs.evolve(problem, machines=attrs.evolve(machines, no_idle=False))
    if setups is None:
        return None
    model = Lowered(problem)
    table, size = setup_table_of(model), len(setups.names) + 1
    shortest = shortest_setups(table, model.modes)
    if (shortest == table.time).all():
        return None
    least = shortest.reshape(-1, size, size).min(axis=0)[1:, 1:] * model.scale
    rows = np.c_[setups.rows[:, :3], least[setups.rows[:, 1], setups.rows[:, 2]]]
    setups = attrs.evolve(setups, rows=rows)
    return attrs.evolve(problem, machines=attrs.evolve(machines, setups=setups))


def with_deadlines_of(problem: Problem, tasks: Integers) -> Problem:
    """All other tasks may end whenever they like."""
    deadline = np.full(len(problem.tasks), NEVER)
    deadline[tasks] = deadlines_of(problem.tasks)[tasks]
    return with_times(problem, deadline=deadline)


def with_ties_of(problem: Problem, tasks: Integers) -> Problem:
    """For a shop that may have no schedule even without deadlines. Of the jobs other than those of these
    tasks, each operation also becomes a job by itself, free of routes and waits."""
    problem, lags = with_deadlines_of(problem, tasks), problem.links.lags
    if not problem.is_shop:
        return problem
    job = len(problem.tasks) + np.arange(len(problem.tasks))
    job[tasks] = problem.job[tasks]
    job = np.unique(job, return_inverse=True)[1]
    jobs = Jobs(job=job, step=steps_in_order(job, problem.step), is_open=problem.jobs.is_open)
    links = Links(arcs=jobs.arcs(), lags=lags[np.isin(lags[:, 0], tasks)])
    return attrs.evolve(problem, jobs=jobs, links=links)
