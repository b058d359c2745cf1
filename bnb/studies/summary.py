"""Studies of many instances in one table, by folder or by family."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from statistics import fmean
from typing import Any, TypeVar

from bnb.results.result import Result
from bnb.studies.comparisons.comparison import BoundComparison, Comparison
from bnb.studies.profiles.data import Rerun
from bnb.studies.profiles.profile import Profile
from instances.errors import InputError

Study = TypeVar("Study", bound=Comparison | Profile)


def summarize(studies: Iterable[Study] | Mapping[str, Iterable[Study]]) -> list[dict[str, Any]]:
    """A row for each group and each bound, heuristic or rule, as a data frame takes them.

    A mapping names its groups; other studies are grouped by family. Several groups are followed by "all".
    """
    named = studies if isinstance(studies, Mapping) else by_family(studies)
    groups = [(name, list(members)) for name, members in named.items()]
    everything = [study for _, members in groups for study in members]
    if len(set(map(type, everything))) > 1 or not all(
        isinstance(s, Comparison | Profile) for s in everything
    ):
        raise InputError("a summary takes studies of one kind: of bounds, of heuristics, or profiles")
    groups += [("all", everything)] * (len(groups) > 1)
    return [{"group": name} | row for name, members in groups if members for row in rows_of(members)]


def by_family(studies: Iterable[Study]) -> dict[str, list[Study]]:
    families: dict[str, list[Study]] = {}
    for study in studies:
        families.setdefault(family_of(getattr(study, "instance", "")), []).append(study)
    return families


def family_of(instance: str) -> str:
    """The start of the name: "uniform" for uniform-n50-k1, "j30" for j30_13_1, and "la" for la01."""
    first, *rest = re.split(r"[-_. ]", instance)
    return (first if rest else first.rstrip("0123456789")) or "other"


def rows_of(studies: Sequence[Any]) -> Iterator[dict[str, Any]]:
    return profile_rows(studies) if isinstance(studies[0], Profile) else comparison_rows(studies)


def comparison_rows(comparisons: Sequence[Comparison]) -> Iterator[dict[str, Any]]:
    """Gaps are to the best schedule found. A value is tight only if it equals a proved optimum."""
    every = [(comparison.scores, comparison.status == "optimal") for comparison in comparisons]
    for name in dict.fromkeys(name for scores, _ in every for name in scores):
        scores = [scores[name] for scores, _ in every if name in scores]
        proved = [scores[name] for scores, is_proved in every if name in scores and is_proved]
        gaps = [score.gap_percent for score in scores if score.gap_percent is not None]
        row = {
            comparisons[0].noun: name,
            "instances": len(scores),
            "proved": len(proved),
            "tight": sum(score.gap == 0 for score in proved),
            "mean_gap_percent": fmean(gaps) if gaps else None,
            "largest_gap_percent": max(gaps, default=None),
            "mean_seconds": fmean(score.seconds for score in scores),
        }
        if late := [
            float(score.gap) for score in scores if score.gap_percent is None and score.gap is not None
        ]:
            row["mean_lateness_gap"] = fmean(late)
        if isinstance(comparisons[0], BoundComparison):
            row["exceeds_optimum"] = sum(score.exceeds_optimum for score in scores)
        yield row


def profile_rows(profiles: Sequence[Profile]) -> Iterator[dict[str, Any]]:
    """Totals over all instances. Where a rule did not come into play, the search itself counts."""
    for rule in ["nothing", *dict.fromkeys(rule for profile in profiles for rule in profile.without)]:
        runs: list[Rerun | Result] = [profile.without.get(rule, profile.result) for profile in profiles]
        yield {
            "without": rule,
            "instances": len(runs),
            "proved": sum(run.status in ("optimal", "infeasible") for run in runs),
            "nodes": sum(run.nodes for run in runs),
            "seconds": sum(run.seconds for run in runs),
        }
