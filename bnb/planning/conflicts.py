"""Why a problem is infeasible: jobs that cannot all be scheduled, and what would help.

Jobs are left out for as long as the solver proves the rest infeasible: first in long runs, lastly one by one.
"""

from collections.abc import Callable

import attrs
import numpy as np

from bnb.planning.stopwatch import Stopwatch
from bnb.results.conflict import Conflict
from bnb.results.lateness import first_of_each_job, jobs_of
from bnb.solver.fewest import fewest_machines
from bnb.solver.outcome import Outcome, Status
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem
from bnb.solver.witness import contradiction, overload
from instances.errors import InputError
from instances.model.arrays import Integers
from instances.model.editing import only, with_times
from instances.model.problems import Problem
from instances.model.tasks import NEVER

FIRST_TRY = 0.1
"""Seconds for the question on one set of jobs. Each further pass gives those left open four times as long."""
REMEDY_SECONDS = 1.0


class Reasons:
    def __init__(self, problem: Problem, settings: Settings, watch: Stopwatch) -> None:
        self.problem, self.settings, self.watch = with_times(problem, due=None, tail=None), settings, watch
        self.job = jobs_of(problem)
        self.jobs = self.job[first_of_each_job(problem, problem.tasks.release.argsort(kind="stable"))]
        """They are proved to conflict. In order of release, as jobs far apart in time seldom do."""
        self.seconds = FIRST_TRY
        self.conflict = Conflict(self.tasks_of(self.jobs), is_minimal=len(self.jobs) == 1)

    def find(self, begun: Integers, can_add_machines: bool) -> None:
        """Improve `conflict` for as long as there is time. No remedy moves the `begun` tasks."""
        if self.watch.has_time_for(len(self.job)):
            self.narrow()
        if not self.watch.is_up():
            self.seek_delay(begun)
        if can_add_machines and self.problem.tasks.deadline is not None and not self.watch.is_up():
            fewest = self.quickly(fewest_machines, self.problem)
            self.conflict = attrs.evolve(self.conflict, capacity=fewest.upper if fewest else None)

    def tasks_of(self, jobs: Integers) -> Integers:
        return np.flatnonzero(np.isin(self.job, jobs))

    def narrow(self) -> None:
        witness = overload(self.problem)
        suspects = witness.tasks if witness else contradiction(self.problem)
        if suspects is not None:
            self.try_only(self.jobs[np.isin(self.jobs, self.job[suspects])])
        run = max(1, len(self.jobs) // 2)
        while not self.watch.is_up():
            count, statuses = len(self.jobs), self.leave_out(run)
            # With set-ups or no-idle, a job that was needed may no longer be once another has gone.
            is_stable = count == len(self.jobs) or not (self.problem.machines.setups or self.problem.no_idle)
            if run == 1 and "unknown" not in statuses and is_stable:
                self.conflict = attrs.evolve(self.conflict, is_minimal=True)
                return
            self.seconds *= 4 if run == 1 and "unknown" in statuses else 1
            run = max(1, min(run, len(self.jobs)) // 2)

    def leave_out(self, run: int) -> set[Status]:
        """One pass, from the last jobs to the first."""
        statuses = set()
        for first in reversed(range(0, len(self.jobs), run)):
            if self.watch.is_up():
                return {"unknown"}
            statuses.add(self.try_only(np.delete(self.jobs, slice(first, first + run))))
        return statuses

    def try_only(self, jobs: Integers) -> Status:
        if not len(jobs):
            return "feasible"
        tasks, settings = self.tasks_of(jobs), self.watch.limiting(self.settings, self.seconds)
        outcome = self.watch.heard(
            solve_problem(only(self.problem, tasks), settings, watcher=lambda _, found: found is not None)
        )
        if outcome.status == "infeasible":
            self.jobs, self.conflict = jobs, Conflict(tasks, is_minimal=len(jobs) == 1)
        return outcome.status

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
                self.conflict = attrs.evolve(self.conflict, delay=outcome.upper - relaxed.tasks.due_origin)

    def quickly(self, solve: Callable[[Problem, Settings], Outcome], problem: Problem) -> Outcome | None:
        """None if the question passes the limit on times."""
        try:
            return self.watch.heard(solve(problem, self.watch.limiting(self.settings, REMEDY_SECONDS)))
        except InputError:
            return None
