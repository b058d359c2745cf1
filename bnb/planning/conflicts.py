"""Why a problem is infeasible: jobs that cannot all be scheduled, and what would help.

Jobs are excused for as long as the solver proves the problem infeasible: first in long runs, lastly one by
one. Excusing a job must never make the problem harder. Mostly it can simply be left out. But it may be what
fills a gap on a machine that may not idle, or what spares two others a long set-up. Then it stays, and only
loses its deadlines.

In a plant, the jobs that are left are then tried without each other cause that `relaxations` lists.
"""

import bisect
import functools
from collections.abc import Callable

import attrs
import numpy as np

from bnb.planning.relaxations import links_where, suspects, without
from bnb.results.conflict import Cause, Conflict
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
from instances.model.editing import as_shop, deadlines_of, only, with_times, without_objective
from instances.model.features import INITIAL_SETUPS, OF_PLANTS
from instances.model.jobs import Jobs, steps_in_order
from instances.model.limits import NEVER
from instances.model.modes import Modes
from instances.model.problems import Problem

FIRST_TRY = 0.1
"""Seconds for the question on one set of jobs. Each further pass gives those left open four times as long."""
REMEDY_SECONDS = 1.0
SCHEDULED = ("feasible", "optimal")

Solve = Callable[[Problem, Settings], Outcome]
Excuse = Callable[[Problem, Integers], Problem]
"""The problem with all jobs excused but those of these tasks. With every job excused, it has a schedule."""


class Reasons:
    def __init__(self, problem: Problem, run: Run, has_begun: np.ndarray) -> None:
        """No remedy moves the tasks that have begun, which the problem must have pinned."""
        self.problem, self.run = with_times(without_objective(problem), due=None, tail=None), run
        self.job, self.has_begun = problem.job_of_task, has_begun
        self.jobs = self.job[first_of_each_job(problem, problem.tasks.release.argsort(kind="stable"))]
        """They are proved to conflict. In order of release, as jobs far apart in time seldom do."""
        self.seconds = FIRST_TRY
        self.excused: Excuse = only
        self.relaxed: Problem | None = None
        """If jobs cannot simply be left out of the problem, a relaxation in which they can, to ask first."""
        self.conflict = Conflict(self.tasks_of(self.jobs), is_minimal=len(self.jobs) == 1)

    def find(self) -> None:
        """Improve `conflict` for as long as there is time."""
        problem, is_plant = self.problem, bool(self.problem.features & OF_PLANTS)
        if self.run.has_time_to_set_up(len(self.job)):
            self.narrow()
        if not self.run.must_stop():
            self.seek_delay()
        if (is_plant or INITIAL_SETUPS in problem.features) and not self.run.must_stop():
            self.seek_causes()
        can_add_machines = problem.has_one_resource and not (problem.machines.setups or is_plant)
        if can_add_machines and problem.tasks.deadline is not None and not self.run.must_stop():
            fewest = self.quickly(fewest_machines, problem)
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
        self.relaxed, self.excused = relaxed, exact

    def narrow(self) -> None:
        self.choose_questions()
        witness = overload(self.problem)
        tasks = witness.tasks if witness else contradiction(self.problem)
        if tasks is not None:
            self.try_only(self.jobs_among(np.asarray(tasks)))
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
        tasks = self.tasks_of(jobs)
        status = self.status_of(only(self.relaxed, tasks), self.seconds) if self.relaxed else "unknown"
        if status != "infeasible":
            status = self.status_of(self.excused(self.problem, tasks), self.seconds)
        if status == "infeasible":
            self.keep(jobs)
        return status

    def status_of(self, problem: Problem, seconds: float) -> Status:
        """The first schedule ends the solve."""
        solve = functools.partial(solve_problem, watcher=lambda _, found: found is not None)
        return self.ask(solve, problem, seconds).status

    def seek_delay(self) -> None:
        """With the deadlines as due dates, the maximum lateness is by how much they must all move. That
        counts the plant's working time, so it won't do where a task ends while the plant is closed."""
        deadline, clock = deadlines_of(self.problem.tasks), self.problem.tasks.clock
        due, pins = np.where(self.has_begun, NEVER, deadline), np.where(self.has_begun, deadline, NEVER)
        if (due == NEVER).all():
            return
        outcome = self.quickly(solve_problem, with_times(self.problem, due=due, deadline=pins, tail=None))
        if outcome is None or outcome.upper is None:
            return
        end = self.problem.ends(*outcome.placement)
        end, due = end[end > due], due[end > due]
        if (clock.working_time(end - 1) < clock.working_time(due) + outcome.upper).all():
            self.conflict = attrs.evolve(self.conflict, delay=outcome.upper)
        else:
            self.conflict = attrs.evolve(self.conflict, elapsed_delay=int((end - due).max()))

    def seek_causes(self) -> None:
        for cause in filter(self.fits_without, suspects(only(self.problem, self.conflict.tasks))):
            least = cause if cause.capacity is None else self.with_least_capacity(cause)
            self.conflict = attrs.evolve(self.conflict, causes=(*self.conflict.causes, least))

    def with_least_capacity(self, cause: Cause) -> Cause:
        """The least at which the jobs are found to fit, as they do at that of the cause."""
        assert cause.capacity is not None
        lower = range(int(self.problem.pools.capacity[cause.pool]) + 1, cause.capacity)
        place = bisect.bisect_left(
            lower, True, key=lambda each: self.fits_without(cause._replace(capacity=each))
        )
        return cause._replace(capacity=lower.start + place)

    def fits_without(self, cause: Cause) -> bool:
        """Whether the jobs of the conflict are found to have a schedule then. Begun work may end sooner. They
        must not need the help of operations that have lost their ties."""
        if self.run.must_stop():
            return False
        try:
            problem = without(self.problem, cause)
            end = problem.ends(problem.tasks.release, None)
            problem = with_times(problem, deadline=np.where(self.has_begun, end, deadlines_of(problem.tasks)))
            excuses = (only, with_ties_of) if self.excused is with_ties_of else (self.excused,)
            questions = (excused(problem, self.conflict.tasks) for excused in excuses)
            return all(self.status_of(each, REMEDY_SECONDS) in SCHEDULED for each in questions)
        except InputError:  # It passes the limit on times.
            return False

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
    """For a problem that may have no schedule even without deadlines. Of the jobs other than those of these
    tasks, each operation also becomes a job by itself, free of routes, waits and links."""
    problem, is_kept = with_deadlines_of(problem, tasks), np.isin(np.arange(len(problem.tasks)), tasks)
    if problem.has_calendars or len(problem.pools):
        problem = needing_nothing(as_shop(problem), ~is_kept)
    if not problem.is_shop:
        return problem
    job = np.where(is_kept, problem.job, len(is_kept) + np.arange(len(is_kept)))
    job = np.unique(job, return_inverse=True)[1]
    jobs = Jobs(job=job, step=steps_in_order(job, problem.step), is_open=problem.jobs.is_open)
    links = links_where(problem.links, lambda one, other: is_kept[one] & is_kept[other])
    return attrs.evolve(problem, jobs=jobs, links=links)


def needing_nothing(shop: Problem, is_excused: np.ndarray) -> Problem:
    """So that no budget or calendar is too small for the excused tasks, they take nothing of any pool, and
    with calendars each gets a further mode that takes no time."""
    modes, pools = shop.every_mode, shop.pools
    demand = modes.demands(pools) * ~is_excused[modes.task]
    added = modes.first_rows()[is_excused & shop.has_calendars]
    rows, duration = np.append(np.arange(len(modes)), added), np.append(modes.duration, 0 * added)
    modes = Modes.listed(
        modes.task[rows], modes.machine[rows], duration, demand[:, rows] if len(pools) else None
    )
    return attrs.evolve(
        shop,
        tasks=attrs.evolve(shop.tasks, duration=modes.least_durations()),
        modes=modes,
        pools=attrs.evolve(pools, demand=modes.least_demands()) if len(pools) else pools,
    )
