"""The studies for Python. Their keywords are those of `solve`."""

import threading
from collections.abc import Iterable, Mapping
from typing import TypedDict, Unpack

from bnb.api import check_is_problem
from bnb.solver.settings import Settings, rule_switches
from bnb.studies.comparisons.bounds import OwnBound, bounds_with, check_own_bounds
from bnb.studies.comparisons.comparison import BoundComparison, HeuristicComparison
from bnb.studies.comparisons.heuristics import heuristics_with
from bnb.studies.profiles.profile import Profile
from bnb.studies.profiles.reruns import profile_settings, profile_with
from instances.model.problems import Problem
from instances.stopping import stoppable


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
    problem: Problem, *, own: Mapping[str, OwnBound] | None = None, **search: Unpack[Search]
) -> BoundComparison:
    """Every lower bound that applies, with its time and its gap to the optimum.

    `own` adds bounds by name. Each is a function of the problem that gives a bound on its objective, in the
    user's units, or None where it does not apply. One that a schedule beats is flagged.
    """
    check_is_problem(problem)
    check_own_bounds(own or {})
    with stoppable(search.pop("stop", None)):
        return bounds_with(problem, settings_of(search), None, own or {})


def compare_heuristics(problem: Problem, **search: Unpack[Search]) -> HeuristicComparison:
    """Every heuristic that applies, with its time, its gap to the optimum and its guarantee."""
    check_is_problem(problem)
    with stoppable(search.pop("stop", None)):
        return heuristics_with(problem, settings_of(search), None)


def profile(problem: Problem, *, tree_limit: int = 0, **search: Unpack[Search]) -> Profile:
    """Where the nodes go, and what each pruning rule saves. The limits hold for each run.

    With a `tree_limit`, the profile also has so many nodes of the search tree.
    """
    check_is_problem(problem)
    with stoppable(search.pop("stop", None)):
        return profile_with(problem, profile_settings(settings_of(search), tree_limit), None)


def settings_of(search: Search) -> Settings:
    for keyword in search.keys() - Search.__annotations__.keys():
        raise TypeError(f"there is no keyword {keyword!r}")
    limits: dict = dict(search)
    rules = rule_switches(limits.pop("with_rules", ()), limits.pop("without_rules", ()))
    return Settings(rules=rules, **limits)
