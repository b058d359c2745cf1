"""The fewest machines, or the least capacity, that meet all deadlines. Vakhania (2017), section 2.4."""

import attrs
import numpy as np

from bnb.solver.bisection import bisect
from bnb.solver.lowering import Lowered, common_divisor, deadlines_in, is_hopeless, tails_for
from bnb.solver.outcome import Outcome, Watcher
from bnb.solver.race import Race
from bnb.solver.run import Run
from bnb.solver.settings import Settings
from bnb.solver.solve import check_search, judge, race_on
from instances.compiled.job_arrays import order_of
from instances.compiled.vector import Ints
from instances.errors import InputError, with_article
from instances.model.editing import with_capacity, without_objective
from instances.model.features import OF_PLANTS
from instances.model.limits import NEVER, TIME_LIMIT, TIME_RULE
from instances.model.problems import Placement, Problem


def fewest_machines(problem: Problem, settings: Settings, watcher: Watcher | None = None) -> Outcome:
    """Due dates count as deadlines. The problem's own capacity, tails and objective play no part."""
    if not problem.has_one_resource:
        raise InputError(
            f"the fewest machines is a question about one resource, and this is {with_article(problem.kind)}"
        )
    if problem.machines.setups:
        raise InputError(
            "the fewest machines with set-ups is not supported; solve with each number of machines"
        )
    if beyond := " and ".join(sorted(problem.features & OF_PLANTS)):
        raise InputError(
            f"the fewest machines with {beyond} is not supported; solve with each number of machines"
        )
    strict = with_hard_deadlines(problem)
    check_search(strict, settings)
    tasks = strict.tasks
    deadline = deadlines_in(common_divisor(strict, tasks.release, tasks.duration, tasks.tail), tasks)

    def judge_capacity(capacity: int, schedule: Placement) -> Ints | None:
        return judge(with_capacity(strict, capacity), int((schedule.start + tasks.duration).max()), schedule)

    def search(run: Run) -> None:
        def probe(capacity: int, work_limit: int) -> Race:
            lowered = Lowered(strict, tails_for(deadline, tasks.horizon), capacity)
            race = race_on(run, lowered, tasks.horizon, work_limit)
            if winner := race.winner():
                schedule, method = winner
                run.offer(peak(strict, schedule.start), schedule, method)
            return race

        if is_hopeless(tasks, deadline):
            return run.refute("longest-job")
        run.prove(max(1, int(strict.demand.max())), "largest-demand")
        most, allowed = peak(strict, tasks.release), (TIME_LIMIT - 1) // max(1, tasks.horizon)
        if most <= allowed:
            run.offer(most, Placement(tasks.release), "release")
        bisect(run, probe, largest=min(most, allowed))
        if run.is_infeasible:
            raise InputError(f"a capacity of {allowed} is too little, and more passes the limit: {TIME_RULE}")
        return None

    return Run(settings, watcher, judge_capacity).carry_out(search)


def with_hard_deadlines(problem: Problem) -> Problem:
    tasks = problem.tasks
    limits = [times for times in (tasks.stated_deadline, tasks.stated_due) if times is not None]
    if not limits:
        raise InputError("the fewest machines needs deadlines or due dates, and no job has one")
    deadline = np.minimum.reduce([np.full(len(tasks), NEVER), *limits])
    pools = problem.pools
    if len(pools):
        pools = attrs.evolve(pools, demand=pools.demand * (tasks.duration > 0))
    return attrs.evolve(
        without_objective(problem),
        tasks=attrs.evolve(tasks, deadline=deadline, due=None, tail=None),
        pools=pools,
    )


def peak(problem: Problem, start: Ints) -> int:
    """The capacity that a schedule needs, and at least 1."""
    taken = problem.demand * (problem.tasks.duration > 0)
    events = order_of(np.concatenate((start + problem.tasks.duration, start)))
    return max(1, int(np.concatenate((-taken, taken))[events].cumsum().max()))
