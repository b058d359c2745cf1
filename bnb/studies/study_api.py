"""The studies for Python. Their keywords are those of `solve`."""

import threading
from collections.abc import Iterable, Mapping
from typing import TypedDict, TypeVar, Unpack

from bnb.own import Function, given, named
from bnb.solver.settings import Settings
from bnb.studies.comparisons.bounds import BOUND_NAMES, bounds_with
from bnb.studies.comparisons.comparison import BoundComparison, HeuristicComparison, notes_on
from bnb.studies.comparisons.heuristics import HEURISTICS, heuristics_with
from bnb.studies.comparisons.own_trials import check_names
from bnb.studies.profiles.profile import Profile
from bnb.studies.profiles.reruns import profile_settings, profile_with
from instances.formats.messages import warn
from instances.model.problems import Problem, check_is_problem
from instances.stopping import stoppable

Compared = TypeVar("Compared", BoundComparison, HeuristicComparison)


class Search(TypedDict, total=False):
    time_limit: float | None
    node_limit: int | None
    threads: int | None
    seed: int
    search: str
    with_rules: Iterable[str]
    without_rules: Iterable[str]
    stop: threading.Event | None


def compare_bounds(
    problem: Problem, *, own: Mapping[str, Function] | None = None, **search: Unpack[Search]
) -> BoundComparison:
    """Every lower bound that applies, with its time and its gap to the optimum.

    `own` adds bounds by name. Each is a function of the problem that gives a bound on its objective, in the
    user's units, or None where it does not apply. Or it takes `head, duration, tail`, and perhaps `capacity`
    and `demand`, and bounds those jobs. One that a schedule beats is flagged.
    """
    check_is_problem(problem)
    check_names(functions := named(own or {}, "bound"), "bound", BOUND_NAMES)
    with stoppable(search.pop("stop", None)):
        return noted(bounds_with(problem, settings_of(search), None, functions))


def compare_heuristics(
    problem: Problem, *, own: Mapping[str, Function] | None = None, **search: Unpack[Search]
) -> HeuristicComparison:
    """Every heuristic that applies, with its time, its gap to the optimum and its guarantee.

    `own` adds heuristics by name. Each is a function of the problem that gives a schedule as `verify` takes
    it, or of `head, duration, tail`, and perhaps `capacity` and `demand`, that gives the starts.
    """
    check_is_problem(problem)
    check_names(functions := named(own or {}, "heuristic"), "heuristic", HEURISTICS)
    with stoppable(search.pop("stop", None)):
        return noted(heuristics_with(problem, settings_of(search), None, functions))


def profile(
    problem: Problem, *, tree_limit: int = 0, bound: Function | None = None, **search: Unpack[Search]
) -> Profile:
    """Where the nodes go, and what each pruning rule saves. The limits hold for each run.

    With a `tree_limit`, the profile also has so many nodes of the search tree. `bound` is as in `solve`; the
    search is then also run without it, and `value_differs` tells whether the two contradict each other.
    """
    check_is_problem(problem)
    with stoppable(search.pop("stop", None)):
        settings = settings_of(search).with_bound(None if bound is None else given(bound, "bound"))
        return profile_with(problem, profile_settings(settings, tree_limit), None)


def noted(comparison: Compared) -> Compared:
    for note in notes_on(comparison):
        warn(f"{comparison.instance}: {note}")
    return comparison


def settings_of(search: Search) -> Settings:
    for keyword in search.keys() - Search.__annotations__.keys():
        raise TypeError(f"there is no keyword {keyword!r}")
    limits: dict = dict(search)
    return Settings.of(**limits)
