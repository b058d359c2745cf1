"""Results or studies of many instances in one table."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

from bnb.results.result import Result
from bnb.results.text import field_names
from bnb.studies.comparisons.comparison import Comparison
from bnb.studies.figures import SUBJECTS, Row, hit_a_limit, rows_of
from bnb.studies.grouping import grouped, parameters_of
from bnb.studies.profiles.profile import Profile
from instances.errors import InputError, quoted

Study = TypeVar("Study", bound=Result | Comparison | Profile)

GROUP, ALL = "group", "all"
COUNTS = ("instances", "at_limit")


def summarize(
    studies: Iterable[Study] | Mapping[str, Iterable[Study]],
    *,
    group_by: str | Iterable[str] = (),
    figures: str | Iterable[str] = (),
    wide: bool = False,
) -> list[dict[str, Any]]:
    """A row for each group and each bound, heuristic or rule, as a data frame and `write_table` take them.

    `group_by` names parameters of the instances or their generator, such as jobs, machines and spread. With
    none, a mapping names its groups, and other studies are grouped by family. Several groups are followed by
    "all". `figures` keeps only these columns. A `wide` table has one row for each group.
    """
    named = studies.items() if isinstance(studies, Mapping) else [(None, studies)]
    members = [(name, study) for name, group in named for study in group]
    everything = [study for _, study in members]
    if len(set(map(type, everything))) > 1 or not all(
        isinstance(study, Result | Comparison | Profile) for study in everything
    ):
        raise InputError("a summary takes studies of one kind: results, bounds, heuristics, or profiles")
    by = names_in(group_by) or [GROUP]
    groups = grouped(((labels_of(study, name), study) for name, study in members), by)
    groups += [(dict.fromkeys(by) | {by[0]: ALL}, everything)] * (len(groups) > 1)
    tables = [(labels, group, list(rows_of(group))) for labels, group in groups]
    kept = chosen(names_in(figures), [row for *_, rows in tables for row in rows])
    if wide:
        return [labels | side_by_side(group, rows, kept) for labels, group, rows in tables]
    fields = [*SUBJECTS, *COUNTS, *kept]
    return [labels | (only(row, fields) if figures else row) for labels, _, rows in tables for row in rows]


def names_in(names: str | Iterable[str]) -> list[str]:
    """A name may be spelt as a flag is, and a string may list several with commas."""
    texts = names if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    parts = (part.strip().replace("-", "_") for text in texts for part in str(text).split(","))
    return list(dict.fromkeys(filter(None, parts)))


def labels_of(study: Result | Comparison | Profile, group: str | None) -> dict[str, Any]:
    parameters = parameters_of((study if isinstance(study, Result) else study.result).given)
    return parameters | {GROUP: parameters["family"] if group is None else group}


def chosen(figures: Sequence[str], rows: Sequence[Row]) -> list[str]:
    known = [field for field in field_names(rows) if field not in SUBJECTS]
    for figure in figures:
        if known and figure not in known:
            raise InputError(f"there is no figure {quoted(figure)}; there are {', '.join(known)}")
    return [figure for figure in figures or known if figure not in COUNTS]


def only(row: Row, fields: Iterable[str]) -> Row:
    return {field: row[field] for field in fields if field in row}


def side_by_side(group: Sequence[Any], rows: Sequence[Row], figures: Sequence[str]) -> Row:
    """A column is named by its bound, heuristic or rule and its figure, as in "jpps: mean_gap_percent"."""
    cells: Row = {"instances": len(group), "at_limit": sum(map(hit_a_limit, group))}
    for row in rows:
        subject = next((row[field] for field in SUBJECTS if field in row), None)
        prefix = "" if subject is None else "without " * ("without" in row) + f"{subject}: "
        cells |= {prefix + figure: value for figure, value in only(row, figures).items()}
    return cells
