"""From what a planner asks of a replan to the problem that answers it."""

import copy

import attrs
import numpy as np

from bnb.planning.relaxations import links_where
from bnb.planning.reordering import near_old_plan
from bnb.planning.replanning import Replan
from bnb.planning.request import Request
from bnb.planning.work_left import WorkLeft
from instances.checker import check
from instances.errors import InputError, as_name, quoted
from instances.formats.messages import listed
from instances.formats.old_plans import old_plan, time_after
from instances.formats.options import ReadOptions, flag
from instances.formats.saved import Saved
from instances.model.editing import deadlines_of, only, with_durations, with_times
from instances.model.limits import NEVER
from instances.model.problems import Placement, Problem
from instances.model.terms import MAKESPAN, task_lateness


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
    """The old plan, delayed where it must be, with new work in its gaps. Failing that, as it is."""
    replan, old = without_rush_order(replan), replan.old
    as_it_is = old.placement._replace(start=np.where(old.is_known, old.start, replan.problem.tasks.release))
    places, known = next(iter(near_old_plan(replan)), as_it_is), np.flatnonzero(old.is_known)
    return places.with_places(known, old.placement.take(known)) if still_stands(replan) else places


def without_rush_order(replan: Replan) -> Replan:
    """A new order that is to be promised takes no time and has no ties, and so delays nothing."""
    if replan.promised is None:
        return replan
    is_added = np.isin(np.arange(len(replan.is_pinned)), replan.promised) & ~replan.old.is_known
    links = replan.problem.links
    route = links_where(links, lambda first, second: is_added[first] == is_added[second]).arcs
    links = attrs.evolve(
        links_where(links, lambda first, second: ~(is_added[first] | is_added[second])), arcs=route
    )
    replan = copy.copy(replan)
    replan.problem = with_durations(attrs.evolve(replan.problem, links=links), np.where(is_added, 0, NEVER))
    return replan


def still_stands(replan: Replan) -> bool:
    """Whether the old plan needs no delay. A list schedule may not be able to repeat it even then."""
    problem, old, known = replan.problem, replan.old, np.flatnonzero(replan.old.is_known)
    first, second = np.concatenate((problem.arcs, problem.links.all_lags[:, :2])).T
    if not len(known) or (~old.is_known[first] & old.is_known[second]).any():
        return False
    return not check(only(with_times(problem, deadline=None), known), *old.placement.take(known)).faults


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
    if course := replan.course:  # The answer is shown as a makespan.
        replan.past_costs = {MAKESPAN: min(0, int(course.end[is_promised].max()))}
