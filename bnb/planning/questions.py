"""From what a planner asks of a replan to the problem that answers it."""

import copy

import attrs
import numpy as np

from bnb.planning.relaxations import links_where
from bnb.planning.reordering import near_old_plan
from bnb.planning.replanning import Replan
from bnb.planning.request import Request
from bnb.planning.work_left import WorkLeft
from instances.errors import InputError, as_name, quoted
from instances.formats.messages import listed
from instances.formats.old_plans import old_plan, time_after
from instances.formats.options import ReadOptions, flag
from instances.formats.saved import Saved
from instances.model.editing import deadlines_of, with_times
from instances.model.limits import NEVER
from instances.model.problems import Placement, Problem
from instances.model.terms import task_lateness


def replan_of(problem: Problem, saved: Saved, request: Request) -> Replan:
    old = old_plan(saved, problem, request.now, ReadOptions(date_order=request.date_order))
    replan = Replan(old) if old.actuals is None else WorkLeft(old, old.actuals).replan()
    if request.promise is not None:
        lift_deadline(replan, as_name(request.promise))
    if request.freeze is not None:
        freeze(replan, time_after(old, request.freeze, flag("freeze", "LENGTH")))
    if request.promise is not None:
        ask_for_promise(replan)
    return replan


def carried_on(replan: Replan) -> Placement:
    """The old plan, delayed where it must be, with new work in its gaps. Failing that, as it is. A new order
    that is to be promised delays nothing."""
    if replan.promised is not None:
        is_added = np.isin(np.arange(len(replan.is_pinned)), replan.promised) & ~replan.old.is_known
        links = links_where(replan.problem.links, lambda first, second: is_added[first] == is_added[second])
        replan = copy.copy(replan)
        replan.problem = attrs.evolve(replan.problem, links=links)
    as_it_is = np.where(replan.old.is_known, replan.old.start, replan.problem.tasks.release)
    return next(iter(near_old_plan(replan)), replan.old.placement._replace(start=as_it_is))


def freeze(replan: Replan, until: int) -> None:
    """What starts before then if the old plan is carried on is pinned, and nothing else starts sooner."""
    old, release = replan.old, replan.problem.tasks.release

    def hold_back_all_but(is_let_go: np.ndarray) -> None:
        later = np.where(is_let_go | old.has_begun, release, np.maximum(release, until))
        replan.problem = with_times(replan.problem, release=later)

    hold_back_all_but(is_listed := old.is_known & (old.start < until))
    places = carried_on(replan)
    hold_back_all_but(is_frozen := is_listed & (release <= places.start) & (places.start < until))
    replan.pin(places, is_frozen)
    replan.frozen_until = until


def lift_deadline(replan: Replan, order: str) -> None:
    """Of the order that is to be promised, whose date is the question."""
    problem = replan.problem
    names = list(map(replan.old.problem.job_name, range(len(problem.tasks))))
    if order not in names:
        new = list(dict.fromkeys(np.array(names)[replan.old.is_new].tolist()))
        hint = f"; new in the file: {listed(new)}" if new else ""
        raise InputError(f"{flag('promise', 'ORDER')}: there is no order {quoted(order)}{hint}")
    if problem.tasks.due is None:
        raise InputError("a promise needs due dates, which say how long the other orders may wait")
    replan.promised = np.flatnonzero([name == order for name in names])
    deadline = deadlines_of(problem.tasks).copy()
    deadline[replan.promised[~replan.is_pinned[replan.promised]]] = NEVER
    replan.problem = with_times(problem, deadline=deadline)


def ask_for_promise(replan: Replan) -> None:
    """Each other order may be as late as if the old plan were carried on. The promised one is due at 0, so
    that the maximum lateness is the working time until its end."""
    problem, tasks = replan.problem, replan.problem.tasks
    due, is_promised = tasks.working_due, np.zeros(len(tasks), bool)
    assert due is not None
    is_promised[replan.promised] = True
    lateness = task_lateness(tasks, problem.ends(*carried_on(replan)))
    allowed = np.maximum(0, problem.jobs.greatest(lateness))[problem.job_of_task]
    latest = tasks.clock.last_within(np.where(is_promised | (due == NEVER), NEVER, due + allowed))
    replan.problem = with_times(
        problem,
        due=np.where(is_promised, 0, NEVER),
        deadline=np.minimum(latest, deadlines_of(tasks)),
    )
