"""Results or studies of many instances in one table."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

from bnb.results.result import Result
from bnb.results.text import field_names
from bnb.studies.comparisons.comparison import Comparison
from bnb.studies.profiles.profile import Profile
from bnb.studies.summaries.figures import ALARMS, SUBJECTS, Row, hit_a_limit, rows_of
from bnb.studies.summaries.grouping import grouped, parameters_of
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
    if not isinstance(studies, Iterable):
        raise InputError("a summary takes a list of results or studies, or a dict of such lists")
    named = studies.items() if isinstance(studies, Mapping) else [(None, studies)]
    members = [(name, study) for name, group in named for study in group]
    everything = [study for _, study in members]
    if len(set(map(type, everything))) > 1 or not all(
        isinstance(study, Result | Comparison | Profile) for study in everything
    ):
        raise InputError("a summary takes studies of one kind: results, bounds, heuristics, or profiles")
    by = names_in(group_by) or [GROUP]
    groups = grouped(((labels_of(study, name), study) for name, study in members), by)
    if len(groups) > 1:
        groups.append((dict.fromkeys(by) | {by[0]: ALL}, everything))
    tables = [(labels, group, list(rows_of(group))) for labels, group in groups]
    kept = chosen(names_in(figures), [row for *_, rows in tables for row in rows])
    if wide:
        return [labels | side_by_side(group, rows, kept) for labels, group, rows in tables]
    fields = [*SUBJECTS, *COUNTS, *kept]
    return [labels | (only(row, fields) if figures else row) for labels, _, rows in tables for row in rows]


def names_in(names: str | Iterable[str]) -> list[str]:
    """A name may be spelt as a flag is, and a string may list several with commas."""
    texts = names if isinstance(names, Iterable) and not isinstance(names, str) else [names or ""]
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
    alarms = [alarm for alarm in ALARMS if any(row.get(alarm) for row in rows)]
    return [figure for figure in dict.fromkeys([*(figures or known), *alarms]) if figure not in COUNTS]


def only(row: Row, fields: Iterable[str]) -> Row:
    return {field: row[field] for field in fields if field in row}


def side_by_side(group: Sequence[Any], rows: Sequence[Row], figures: Sequence[str]) -> Row:
    """A column is named by its subject and its figure, as in "jpps: mean_gap_percent". A subject that
    lacks some of the instances also has their count."""
    cells: Row = {"instances": len(group), "at_limit": sum(map(hit_a_limit, group))}
    for row in rows:
        fields = figures if row["instances"] == len(group) else [*figures, "instances"]
        cells |= {heading(row) + figure: value for figure, value in only(row, fields).items()}
    return cells


def heading(row: Row) -> str:
    if "without" in row:
        return "with the rules: " if row["without"] == "nothing" else f"without {row['without']}: "
    return "".join(f"{row[field]}: " for field in SUBJECTS if field in row)
