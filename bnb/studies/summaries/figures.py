"""The figures of one group of results or studies: a row for each bound, heuristic or rule."""

from collections.abc import Callable, Iterator, Sequence
from statistics import fmean, median
from typing import Any

from bnb.results.result import Result
from bnb.solver.outcome import PROVED
from bnb.studies.comparisons.comparison import BoundComparison, Comparison
from bnb.studies.profiles.data import RERUNS, Rerun
from bnb.studies.profiles.profile import Profile

Row = dict[str, Any]

SUBJECTS = ("bound", "heuristic", "without")
"""The fields that say what a row is about."""
ALARMS = ("rest_on_own_bound", "value_differs", "exceeds_optimum")
"""Counts that no table leaves out, unless they are all 0."""
MEASURES: dict[str, Callable[[Any], float]] = {"mean": fmean, "median": median, "largest": max}


def rows_of(studies: Sequence[Any]) -> Iterator[Row]:
    if isinstance(studies[0], Result):
        return iter([run_figures(studies)])
    return profile_rows(studies) if isinstance(studies[0], Profile) else comparison_rows(studies)


def hit_a_limit(study: Result | Comparison | Profile) -> bool:
    runs: list[Any] = [study.result, *study.without.values()] if isinstance(study, Profile) else [study]
    return any(run.status not in PROVED for run in runs)


def measured(field: str, values: Sequence[float | None]) -> Row:
    known = [value for value in values if value is not None]
    return {f"{name}_{field}": measure(known) if known else None for name, measure in MEASURES.items()}


def comparison_rows(comparisons: Sequence[Comparison]) -> Iterator[Row]:
    """Gaps are to the best schedule found. A value is tight only if it equals a proved optimum."""
    every = [(comparison.scores, comparison.status) for comparison in comparisons]
    for name in dict.fromkeys(name for scores, _ in every for name in scores):
        scores, statuses = zip(*((each[name], status) for each, status in every if name in each), strict=True)
        proved = [score for score, status in zip(scores, statuses, strict=True) if status == "optimal"]
        row = {
            comparisons[0].noun: name,
            "instances": len(scores),
            "proved": len(proved),
            "at_limit": sum(status not in PROVED for status in statuses),
            "tight": sum(score.gap == 0 for score in proved),
            **measured("gap_percent", [score.gap_percent for score in scores]),
        }
        if late := [float(each.gap) for each in scores if each.gap_percent is None and each.gap is not None]:
            row |= measured("lateness_gap", late)
        if isinstance(comparisons[0], BoundComparison):
            unrounded = measured("gap", [score.unrounded_gap_percent for score in scores])
            row["mean_unrounded_gap_percent"] = unrounded["mean_gap"]
            row["exceeds_optimum"] = sum(score.exceeds_optimum for score in scores)
        yield row | measured("seconds", [score.seconds for score in scores])


def profile_rows(profiles: Sequence[Profile]) -> Iterator[Row]:
    """Where a rule did not come into play, the search itself counts."""
    row = {"without": "nothing"} | run_figures([profile.result for profile in profiles])
    if any(profile.result.rests_on for profile in profiles):
        row["value_differs"] = sum(profile.value_differs for profile in profiles)
    yield row
    for rule in sorted({rule for profile in profiles for rule in profile.without}, key=RERUNS.index):
        yield {"without": rule} | run_figures([each.without.get(rule, each.result) for each in profiles])


def run_figures(runs: Sequence[Rerun | Result]) -> Row:
    """`nodes` and `seconds` are totals. A run that hit a limit counts with what it had used."""
    proved = sum(run.status in PROVED for run in runs)
    row: Row = {"instances": len(runs), "proved": proved, "at_limit": len(runs) - proved}
    if trusting := sum(isinstance(run, Result) and run.rests_on is not None for run in runs):
        row["rest_on_own_bound"] = trusting
    for field in ("nodes", "seconds"):
        values = [getattr(run, field) for run in runs]
        row |= {field: sum(values)} | measured(field, values)
    return row
