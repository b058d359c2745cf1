"""The studies for Python. Their keywords are those of `solve`."""

import os
import threading
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypedDict, TypeVar, Unpack

import attrs

from bnb.batch.outputs import File, Outputs
from bnb.modelling.stated import Stated, problem_of
from bnb.own import PARTS, Function, given_parts, named
from bnb.solver.settings import Settings
from bnb.studies.comparisons.bounds import BOUND_NAMES, bounds_with, chosen_bounds
from bnb.studies.comparisons.comparison import BoundComparison, HeuristicComparison, notes_on
from bnb.studies.comparisons.heuristics import HEURISTICS, heuristics_with
from bnb.studies.comparisons.optima import Optima
from bnb.studies.comparisons.own_trials import check_names
from bnb.studies.experiments.experiment import Experiment
from bnb.studies.experiments.running import carry_out, earlier_runs, keep_others, planned_runs
from bnb.studies.profiles.profile import Profile
from bnb.studies.profiles.reruns import profile_settings, profile_with
from instances.errors import InputError
from instances.formats.messages import warn
from instances.formats.reading import check_keywords
from instances.model.problems import Problem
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
    problem: Problem | Stated,
    *,
    minimize: str | None = None,
    minimise: str | None = None,
    own: Mapping[str, Function] | None = None,
    only: str | Iterable[str] = (),
    optima: str | os.PathLike[str] | None = None,
    **search: Unpack[Search],
) -> BoundComparison:
    """Every lower bound that applies, with its time and its gap to the optimum.

    `own` adds bounds by name. Each is a function of the problem that gives a bound on its objective, in the
    user's units, or None where it does not apply. Or it takes `head, duration, tail`, and perhaps `capacity`
    and `demand`, and bounds those jobs. One that a schedule beats is flagged.

    `only` names the built-in bounds to take. `optima` is a CSV with each `instance` and its `optimum`, or a
    file of saved results; nothing is solved then.
    """
    problem = problem_of(problem, minimize, minimise)
    check_names(functions := named(own or {}, "bound"), "bound", BOUND_NAMES)
    known = None if optima is None else Optima.load(optima)
    with stoppable(search.pop("stop", None)):
        return noted(bounds_with(problem, settings_of(search), None, functions, chosen_bounds(only), known))


def compare_heuristics(
    problem: Problem | Stated,
    *,
    minimize: str | None = None,
    minimise: str | None = None,
    own: Mapping[str, Function] | None = None,
    optima: str | os.PathLike[str] | None = None,
    **search: Unpack[Search],
) -> HeuristicComparison:
    """Every heuristic that applies, with its time, its gap to the optimum and its guarantee.

    `own` adds heuristics by name. Each is a function of the problem that gives a schedule as `verify` takes
    it, or of `head, duration, tail`, and perhaps `capacity` and `demand`, that gives the starts. `optima` is
    as in `compare_bounds`.
    """
    problem = problem_of(problem, minimize, minimise)
    check_names(functions := named(own or {}, "heuristic"), "heuristic", HEURISTICS)
    known = None if optima is None else Optima.load(optima)
    with stoppable(search.pop("stop", None)):
        return noted(heuristics_with(problem, settings_of(search), None, functions, known))


def profile(
    problem: Problem | Stated,
    *,
    minimize: str | None = None,
    minimise: str | None = None,
    tree_limit: int = 0,
    target: object = None,
    rule: Function | None = None,
    bound: Function | None = None,
    branching: Function | None = None,
    order: Function | None = None,
    **search: Unpack[Search],
) -> Profile:
    """Where the nodes go, and what each pruning rule saves. The limits hold for each run.

    With a `tree_limit`, the profile also has so many nodes of the search tree. The other keywords are as in
    `solve`. The search is also run without each function of your own, and `value_differs` tells whether that
    contradicts it.
    """
    problem = problem_of(problem, minimize, minimise)
    with stoppable(search.pop("stop", None)):
        own = {"rule": rule, "bound": bound, "branching": branching, "order": order}
        settings = node_settings({**search, **own, "target": target})
        return profile_with(problem, profile_settings(settings, tree_limit), None)


def compare(
    problems: Iterable[Problem | Stated] | Mapping[str, Iterable[Problem | Stated]],
    configurations: Mapping[str, Mapping[str, Any]],
    *,
    minimize: str | None = None,
    minimise: str | None = None,
    seeds: int = 1,
    output: str | os.PathLike[str] | None = None,
    resume: bool = False,
    stop: threading.Event | None = None,
    **common: Any,
) -> Experiment:
    """Solve each problem in each configuration with so many seeds, and compare each configuration with the
    first.

    A configuration has a name, and the keywords of `profile` for its search: {"bare": {"without_rules":
    ["all"]}}. Further keywords hold for all that don't give their own. A run has one thread unless it is
    given more. A dict of lists of problems names their groups. `minimize` is for all problems alike.

    `output` is a .csv for the runs. With `resume`, those that it has, or the journal beside it, are not made
    again. After a `stop`, the experiment has the runs that had finished.
    """
    if not (configurations and isinstance(configurations, Mapping)) or not all(
        isinstance(name, str) and isinstance(each, Mapping) for name, each in configurations.items()
    ):
        raise InputError('configurations go by name, as in {"plain": {}, "mine": {"rule": function}}')
    if resume and output is None:
        raise InputError("resume needs the output of the comparison that it continues")
    path = None if output is None else Path(output)
    outputs = Outputs([File("output", path, lambda *_: None, (".csv",))] if path else [])
    outputs.check(())
    settings = {name: node_settings({**common, **each}) for name, each in configurations.items()}
    members = [(group, problem_of(each, minimize, minimise)) for group, each in group_members(problems)]
    plan, journal = planned_runs(members, settings, seeds), outputs.journal
    with stoppable(stop):
        experiment = Experiment(
            carry_out(plan, journal, earlier_runs(journal, path) if journal and resume else ())
        )
    if path and journal and len(experiment.runs) == len(plan):
        if resume:
            keep_others(path, experiment.runs, warn)
        experiment.save(path)
        journal.unlink(missing_ok=True)
    return experiment


def group_members(problems: Any) -> list[tuple[str | None, object]]:
    groups = problems if isinstance(problems, Mapping) else {None: problems}
    members = [
        (name, each)
        for name, group in groups.items()
        for each in (group if isinstance(group, Iterable) and not isinstance(group, str) else [group])
    ]
    if not members:
        raise InputError("a comparison takes at least one problem")
    return members


def node_settings(keywords: Mapping[str, Any]) -> Settings:
    """From those of a search, a target and the user's own functions."""
    search: Any = {name: each for name, each in keywords.items() if name not in (*PARTS, "target")}
    settings = attrs.evolve(settings_of(search), target=keywords.get("target"))
    return settings.with_own(given_parts(**{part: keywords.get(part) for part in PARTS}))


def noted(comparison: Compared) -> Compared:
    for note in notes_on(comparison):
        warn(f"{comparison.instance}: {note}")
    return comparison


def settings_of(search: Search) -> Settings:
    check_keywords(search, Search.__annotations__)
    limits: dict = dict(search)
    return Settings.of(**limits)
