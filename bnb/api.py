"""The verbs of the public API. The solver, and numba with it, is loaded by the first call that needs it."""

import os
import threading
from collections.abc import Iterable
from typing import TYPE_CHECKING, Protocol, runtime_checkable

from bnb import own
from bnb.modelling.stated import Stated, problem_of
from bnb.planning.request import Request
from bnb.replacing import replacing
from bnb.results.result import Result, notes_on
from bnb.results.schedule import Callback, watcher_for
from bnb.results.text import printable
from bnb.results.verification import GivenSchedule, Verification, entries_for, portable
from bnb.solver.settings import Settings
from bnb.solves import fewest_machines_with
from instances.formats.messages import warn
from instances.formats.options import ReadOptions
from instances.model.problems import Problem
from instances.stopping import stoppable

if TYPE_CHECKING:
    from bnb.certificates.checking import CertificateCheck
    from bnb.results.difference import Difference

NO_SECOND_STAGE = "--max-lateness-only plays no part: an objective that is given has no second stage"


@runtime_checkable
class Saveable(Protocol):
    """An `Experiment`."""

    def save(self, path: str | os.PathLike[str]) -> None: ...


def solve(
    problem: Problem | Stated,
    *,
    minimize: str | None = None,
    minimise: str | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    threads: int | None = None,
    seed: int = 0,
    search: str = "auto",
    with_rules: Iterable[str] = (),
    without_rules: Iterable[str] = (),
    target: object = None,
    rule: own.Function | None = None,
    bound: own.Function | None = None,
    branching: own.Function | None = None,
    order: own.Function | None = None,
    start: GivenSchedule | None = None,
    now: object = None,
    freeze: object = None,
    promise: str | None = None,
    max_lateness_only: bool = False,
    callback: Callback | None = None,
    stop: threading.Event | None = None,
    cluster: str | None = None,
    proof: str | os.PathLike[str] | None = None,
) -> Result:
    """Find an optimal schedule and prove it, or prove that there is none.

    At a limit, at Ctrl-C, once `stop` is set, or when `callback` returns True, the result has the best
    schedule so far and a valid bound. `callback` hears of each better schedule. `start` is a valid schedule
    to begin from, in any form that `verify` takes. `cluster` is the address of a Dask scheduler, or "local",
    whose workers then share the problem.

    `minimize`, or `minimise`, replaces the problem's objective: a term such as "tardiness", a sum such as
    "earliness+2*tardiness", or ranked levels such as "late-jobs,tardiness".

    With due dates and no such objective, a second stage keeps the value and makes few jobs late, unless
    `max_lateness_only`. With `now`, `start` is an old plan: what has begun by then stays, and few other
    jobs move. Reported progress beats that plan. For the working time `freeze`, such as "4 h", nothing
    changes. With `promise`, the objective is the earliest end of that order that makes no other late or
    later. "moves" may be a level of `minimize`.

    With a `target`, it only asks whether a schedule of at most that value exists: see `target_met`.

    With `proof`, it also saves a certificate of the bound at that path, for `check`: see `certified_bound`.

    `rule`, `bound`, `branching` and `order` are functions of your own for the nodes of Carlier's search, on
    which the result then rests.

    With `threads=1` and the same `seed`, nodes and schedule repeat exactly.
    """
    from bnb.planning.stages import Stages

    problem = problem_of(problem, minimize, minimise)
    if max_lateness_only and problem.minimize:
        warn(NO_SECOND_STAGE)
    settings = Settings.of(
        time_limit, node_limit, threads, seed, search, with_rules, without_rules, target
    ).with_own(own.given_parts(rule=rule, bound=bound, branching=branching, order=order))
    request = Request(
        start=None if start is None else portable(start),
        now=now,
        freeze=freeze,
        promise=promise,
        max_lateness_only=max_lateness_only,
        proof=proof,
    )
    for feature, given in (("a callback", callback), ("a cluster", cluster)):
        if given is not None:
            request.refuse_beside(problem, feature)
    stages = Stages(problem, settings, request)
    watcher = None if callback is None else watcher_for(callback, stages.model)
    with stoppable(stop):
        if cluster is None:
            return noted(stages.solve(watcher))
        request.check_suits_cluster()
        from bnb.batch.cluster import solve_on

        return noted(solve_on(cluster, stages, watcher))


def fewest_machines(
    problem: Problem | Stated,
    *,
    time_limit: float | None = None,
    node_limit: int | None = None,
    threads: int | None = None,
    seed: int = 0,
    search: str = "auto",
    with_rules: Iterable[str] = (),
    without_rules: Iterable[str] = (),
    callback: Callback | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Find the fewest machines, or the least capacity, on which every job meets its deadline and due date.

    The result's `objective` and `lower_bound` count machines. The keywords are those of `solve`.
    """
    problem = problem_of(problem)
    settings = Settings.of(time_limit, node_limit, threads, seed, search, with_rules, without_rules)
    watcher = None if callback is None else watcher_for(callback, problem, counts_machines=True)
    with stoppable(stop):
        return noted(fewest_machines_with(problem, settings, watcher))


def verify(
    problem: Problem | Stated,
    schedule: GivenSchedule,
    *,
    minimize: str | None = None,
    minimise: str | None = None,
    now: object = None,
    date_order: str | None = None,
) -> Verification:
    """The value of a schedule, or each constraint that it breaks. It says nothing of any bound.

    `schedule` is a result, the path of a saved one, a list or a data frame of entries such as
    {"job": "A", "start": 28}, or a list of starts in input order. `date_order` is that of a file's dates.
    `minimize` is as for `solve`. With the `now` of a replan, reported progress counts as fact.
    """
    from instances import checker
    from instances.formats.old_plans import old_plan
    from instances.formats.placements import ScheduleMismatch, fine_enough, placement_in

    problem = problem_of(problem, minimize, minimise)
    saved = entries_for(problem, portable(schedule), date_order)
    problem = fine_enough(saved, problem)
    plan = None if now is None else old_plan(saved, problem, now, ReadOptions(date_order=date_order))
    try:
        if plan and plan.actuals:
            from bnb.planning.verifying import verify_replan

            return verify_replan(plan, saved)
        placement = placement_in(saved, problem)
    except ScheduleMismatch as mismatch:
        return Verification(problem, (), mismatch.faults)
    faults = checker.check(problem, *placement).faults
    return Verification(problem, () if faults else problem.values(*placement), faults)


def check(
    problem: Problem | Stated,
    certificate: str | os.PathLike[str],
    *,
    minimize: str | None = None,
    minimise: str | None = None,
) -> "CertificateCheck":
    """The bound that a certificate proves, or the first of its steps that fails.

    `certificate` is the path that `solve` got as `proof`. `minimize` is as for `solve`.
    """
    from bnb.certificates.checking import check_certificate

    problem = problem_of(problem, minimize, minimise)
    return check_certificate(problem, certificate)


def diff(old: GivenSchedule, new: GivenSchedule, *, date_order: str | None = None) -> "Difference":
    """How two plans differ: in their figures, and order by order. Each is in a form that `verify` takes, with
    its ends. Neither is checked."""
    from bnb.results.difference import Listed, difference

    return difference(*(Listed.of(entries_for(None, portable(each), date_order)) for each in (old, new)))


def describe(problem: Problem | Stated) -> str:
    """What the problem was read as: its kind, its counts, its columns, and its first job in full."""
    from bnb.results.description import first_job, reading_lines
    from bnb.results.layout import rendered

    problem = problem_of(problem)
    lines = map(printable, reading_lines(problem, f"{problem.name}: "))
    return "\n".join([*lines, rendered(first_job(problem))])


def write(problem: Problem | Stated | Result | Saveable, path: str | os.PathLike[str]) -> None:
    """Save a problem as JSON that `read` gives back equal; or a result as `-o` does, as .json, .csv or .xlsx.

    An experiment is saved as a .csv of its runs. The file is replaced only when complete.
    """
    from bnb.batch.outputs import write_result
    from instances.formats.json.writer import problem_json

    if isinstance(problem, Result):
        return write_result(problem, path)
    if isinstance(problem, Saveable):
        return problem.save(path)
    problem = problem_of(problem)
    if os.fspath(path).lower().endswith((".csv", ".xlsx")):
        warn(f"{os.fspath(path)}: a problem is saved as JSON, which a spreadsheet will not open")
    if doubt := problem.reading.weight_doubt:
        warn(f"{os.fspath(path)}: saved without weights: {doubt}")
    elif problem.reading.weight_remark and not problem.minimize:
        warn(f"{os.fspath(path)}: {problem.reading.weight_remark}")
    with replacing(path) as draft:
        draft.write_text(problem_json(problem), encoding="utf-8")
    return None


def noted(result: Result) -> Result:
    for note in notes_on(result):
        warn(note)
    return result
