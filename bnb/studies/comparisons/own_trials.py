"""The trials of the user's own bounds and heuristics. None means that one does not apply to the problem."""

import functools
import math
from collections.abc import Collection, Iterable
from fractions import Fraction
from typing import Any

from bnb.api import verify
from bnb.own import PROBLEM, Own
from bnb.studies.comparisons.comparison import REFERENCE_FIELDS
from bnb.studies.relaxation import Relaxation, Users, given_length, length_of
from bnb.studies.trials import Skipped, Trial, timed
from instances.checker import check
from instances.compiled.job_arrays import Jobs
from instances.compiled.loading import LOADING
from instances.errors import InputError, errors_in, quoted
from instances.formats.values.numbers import exact_number
from instances.model.arrays import integers
from instances.model.limits import TIME_LIMIT
from instances.model.problems import Problem
from instances.stopping import check_stop


def check_names(functions: Iterable[Own], noun: str, built_in: Collection[str]) -> None:
    """Each name becomes a column of `--summary`."""
    for own in functions:
        if not isinstance(own.name, str) or own.name in (*built_in, *REFERENCE_FIELDS, "file"):
            raise InputError(f"a {noun} of your own cannot be called {quoted(own.name)}")
        own.count_arguments()


def bound_trial(own: Own, relaxation: Relaxation) -> Trial | None:
    """A function of arrays gets each resource that it suits, and the best value counts."""
    problem, what = relaxation.problem, f"the bound {own.name}"
    if own.count_arguments() == PROBLEM:
        value, seconds = called(own, problem)
        return None if value is None else Trial.of_bound(given_length(problem, value, what), seconds)
    calls = [called(own, jobs) for jobs in suited(own, list(filter(len, relaxation.resources)))]
    values = [exact_number(value, what) for value, _ in calls if value is not None]
    if not values:
        return None
    return Trial.of_bound(max(Fraction(relaxation.floor), *values), sum(seconds for _, seconds in calls))


def heuristic_trial(own: Own, problem: Problem, users: Users | None) -> Trial | None:
    """`users` are the jobs on the problem's only resource, if it has only one."""
    if own.count_arguments() == PROBLEM:
        schedule, seconds = called(own, problem)
        if schedule is None:
            return None
        with errors_in(f"the heuristic {own.name}"):
            verification = verify(problem, schedule)
        check_faults(verification.faults)
        return Trial(math.ceil(given_length(problem, verification.objective, "its value")), seconds)
    if users is None:
        raise Skipped("for a shop or a project, it must take the problem")
    if not len(users.jobs) or not suited(own, [users.jobs]):
        return None
    start, seconds = called(own, users.jobs)
    if start is None:
        return None
    verdict = check(problem, *users.schedule_in_problem(whole_starts(own, start, len(users.jobs))))
    check_faults(verdict.faults)
    return Trial(length_of(problem, verdict.value), seconds)


def suited(own: Own, resources: list[Jobs]) -> list[Jobs]:
    lacks = [own.lack(jobs) for jobs in resources]
    if lacks and all(lacks):
        raise Skipped(lacks[0])
    return [jobs for jobs, lack in zip(resources, lacks, strict=True) if lack is None]


def check_faults(faults: tuple[str, ...]) -> None:
    if faults:
        raise Skipped(f"the checker rejects its schedule: {faults[0]}")


def whole_starts(own: Own, start: Any, count: int) -> Any:
    what = f"a start from the heuristic {own.name}"
    starts = [exact_number(each, what) for each in start] if isinstance(start, Iterable) else []
    if len(starts) != count or any(each.denominator > 1 or abs(each) >= TIME_LIMIT for each in starts):
        raise InputError(f"the heuristic {own.name} must return a whole start for each of the {count} jobs")
    return integers([int(each) for each in starts])


def called(own: Own, subject: Problem | Jobs) -> tuple[Any, float]:
    """The value and the seconds of one call. One that made numba compile is repeated."""
    check_stop()
    with own.running() as function:
        loading = LOADING.seconds
        first = timed(functools.partial(function, *arguments_for(own, subject)))
        if LOADING.seconds == loading:
            return first
        return timed(functools.partial(function, *arguments_for(own, subject)))


def arguments_for(own: Own, subject: Problem | Jobs) -> tuple[Any, ...]:
    """The arrays are copies, which the function may change."""
    if isinstance(subject, Problem):
        return (subject,)
    times = subject.head.copy(), subject.duration.copy(), subject.tail.copy()
    return (*times, subject.capacity, subject.demand.copy())[: own.count_arguments()]
