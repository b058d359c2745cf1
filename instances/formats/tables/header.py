"""Which column of a table holds which field."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from instances.errors import InputError, quoted
from instances.formats.building.draft import LINK_FIELDS
from instances.formats.messages import LONGEST_PASTED, listed, pasted
from instances.formats.options import ReadOptions, flag
from instances.formats.tables.hints import WAITS, Hints
from instances.formats.tables.titles import (
    FAMILY_TITLES,
    FIELD_OF,
    JOB_STEMS,
    QUANTITY_TITLES,
    SETUP_TITLES,
    TITLES,
    Title,
    numbered_titles,
    read_title,
)
from instances.formats.values.labels import key

_MOST_OFFERED = 4
_RANK = {stem: rank for rank, stem in enumerate(FIELD_OF)}
_PROJECT_FIELDS = (*LINK_FIELDS, "level", "wbs", "resources")

Candidates = dict[str, list[int]]
"""From a field to the positions of the columns whose titles stand for it."""


class Header(NamedTuple):
    titles: list[str]
    fields: dict[str, int]
    """From a field to the position of its column."""
    left_out: frozenset[int] = frozenset()
    """The columns that the user said to ignore."""
    has_links: bool = False
    """Whether links stand beside the table, on another sheet or under another key."""
    has_shop_links: bool = False
    """Whether its links tie the jobs of a shop, and so make no project."""

    @property
    def is_project(self) -> bool:
        has_project_fields = not self.fields.keys().isdisjoint(_PROJECT_FIELDS)
        return (self.has_links or has_project_fields) and not self.has_shop_links

    @property
    def is_shop(self) -> bool:
        return "machine" in self.fields and not self.is_project

    def others(self) -> list[int]:
        """The columns that hold no field, and that the user has said nothing of."""
        taken = {*self.fields.values(), *self.left_out}
        return [position for position in range(len(self.titles)) if position not in taken]

    def shown(self, position: int) -> str:
        """How a message names a column."""
        return self.titles[position] or self.called(position)

    def called(self, position: int) -> str:
        """How a flag finds a column: by its title, or failing that as #1, #2 and so on."""
        title = self.titles[position]
        is_typable = title[:1] not in "-" and len(title) < LONGEST_PASTED - 20 and title.isprintable()
        return title if is_typable and self.titles.count(title) == 1 else f"#{position + 1}"


def known_fields(texts: Sequence[str], options: ReadOptions) -> set[str]:
    """The fields that a row would give if it were the header."""
    keys, titles = set(map(key, texts)), list(map(read_title, texts))
    fields = {field for field, wanted in options.column.items() if key(wanted) in keys}
    fields |= {title.field for title in titles if title.field}
    return fields | {"duration"} if any(title.could_be_duration for title in titles) else fields


def _heads_results(texts: list[str]) -> bool:
    """Their seconds would pass for durations."""
    keys = set(map(key, texts))
    has_figures = keys >= {"objective", "seconds"} or keys >= {"problem", "nodes"}
    return has_figures and keys >= {"instance", "status"}


def read_header(
    texts: list[str], options: ReadOptions, has_links: bool = False, has_shop_links: bool = False
) -> Header:
    """The user's choices first; then the usual titles."""
    if "duration" not in options.column and _heads_results(texts):
        raise InputError("this table holds bnb's results, not a problem")
    fields = {field: _find(field, wanted, texts) for field, wanted in options.column.items() if wanted}
    left_out = frozenset(
        at for at, text in enumerate(texts) if options.ignores(text) or options.ignores(f"#{at + 1}")
    )
    taken = left_out | {fields[field] for field in fields.keys() - {"family"}}  # A name may be a family too.
    titles = {at: read_title(text) for at, text in enumerate(texts) if at not in taken}
    declined = {field for field, wanted in options.column.items() if not wanted}
    families = [at for at, title in titles.items() if options.setups and title.stem in FAMILY_TITLES]
    header = Header(texts, fields, left_out, has_links, has_shop_links)
    chosen = {*fields, *["predecessors"] * has_links}
    candidates = _candidates(titles, chosen, declined, has_shop_links)
    fields |= _settled(header, candidates | {"family": families}, options)
    if "duration" not in fields:
        raise InputError(_no_duration(texts, [header.called(at) for at in header.others() if texts[at]]))
    if read_title(texts[fields["duration"]]).is_run_time:
        parts = {
            field: [at for at in header.others() if titles[at].stem in stems]
            for field, stems in (("quantity", QUANTITY_TITLES), ("setup", SETUP_TITLES))
        }
        fields |= _settled(header, parts, options)
    return header


def _settled(header: Header, candidates: Candidates, options: ReadOptions) -> dict[str, int]:
    """The column of each field that the user has not chosen one for."""
    candidates = {field: each for field, each in candidates.items() if each and field not in options.column}
    for field, positions in candidates.items():
        if len(positions) > 1:
            raise InputError(
                f"the columns {listed([header.titles[at] for at in positions])} could each be the {field};"
                f" choose with {_choices(field, map(header.called, positions))}"
            )
    return {field: positions[0] for field, positions in candidates.items()}


def _choices(field: str, titles: Iterable[str]) -> str:
    return flag("column", " or --column ".join(pasted(f"{field}={title}") for title in titles))


def _no_duration(texts: list[str], unknown: list[str]) -> str:
    """One of several columns of times, taken for the duration, would drop the others. So this asks of all."""
    layout = (
        f"{flag('layout', 'route')} if every job passes them from left to right, with --open-shop if in any"
        " order, or --layout choice if it takes one of them"
    )
    if series := [texts[at] for at in numbered_titles(texts)]:
        return f"there seem to be durations for each machine, under {listed(series)}; give {layout}"
    causes = [f"no column gives the duration: the titles are {listed([*filter(None, texts)], 12)}"]
    if len(timely := [title for title in unknown if Hints(title).is_timely and not Hints(title).is_rate]) > 1:
        causes.append(
            f"{listed(timely)} hold times, so say what each is, or leave it out with --ignore TITLE"
        )
        causes += [WAITS] * any(Hints(title).is_wait for title in timely)
    lengths = [title for title in timely if not Hints(title).is_setup]
    likely = [title for title in unknown if "duration" in key(title)] or lengths[:_MOST_OFFERED]
    causes.append(f"choose the duration with {_choices('duration', likely or ['TITLE'])}")
    if len(unknown) > 1 and not timely:
        causes.append(f"for a column of durations for each machine, give {layout}")
    return "; ".join(causes)


def _find(field: str, wanted: str, texts: list[str]) -> int:
    if field not in TITLES:
        raise InputError(
            f"there is no field {quoted(field)}; the fields are {', '.join(TITLES)};"
            " those of a workbook's other sheets are chosen as in --column SHEET:FIELD=TITLE"
        )
    return find_column(wanted, texts)


def find_column(wanted: str, texts: list[str]) -> int:
    """By its title, or by its number from 1."""
    found = (
        [at for at, text in enumerate(texts) if text == wanted]
        or [at for at in range(len(texts)) if f"#{at + 1}" == wanted]
        or [at for at, text in enumerate(texts) if key(text) == key(wanted)]
        or [at for at in range(len(texts)) if str(at + 1) == wanted]
    )
    if len(found) != 1:
        raise InputError(
            f"{'several columns are' if found else 'no column is'} titled {quoted(wanted)} among"
            f" {listed(texts, 12)}; a column can also be chosen by its number"
        )
    return found[0]


def _candidates(titles: dict[int, Title], chosen: set[str], declined: set[str], is_shop: bool) -> Candidates:
    found = {field: [at for at, title in titles.items() if title.field == field] for field in TITLES}
    if not found["duration"] and "duration" not in chosen:  # Then "Est. hours" is no earliest start.
        found["duration"] = [at for at, title in titles.items() if title.could_be_duration]
    wholes = [at for at in found["duration"] if not titles[at].is_for_one_piece]
    found["duration"] = wholes or found["duration"]
    found["release"] = [at for at in found["release"] if not titles[at].could_be_duration]
    present = chosen | {field for field in found if found[field]} - {"wbs", *declined}
    names = {at: titles[at].stem for at in sorted(found["name"], key=lambda at: _RANK[titles[at].stem])}
    if not (is_shop or present.isdisjoint(_PROJECT_FIELDS)):
        ids = [at for at, stem in names.items() if stem.endswith(("id", "no", "nr", "number", "code", "#"))]
        ids += [at for at, stem in names.items() if stem == "activity" and "name" in names.values()]
        others = [at for at in (*names, *found["operation"]) if at not in ids]
        return found | _one_name(others) | {"id": ids[:1], "wbs": found["wbs"][:1]}
    found["wbs"] = found["active"] = []
    if is_shop:
        return found | _linked_shop_names(names, found["operation"], "name" in chosen)
    if "machine" in present:
        return found | _shop_names(names, found["operation"])
    return found | _one_name([*names, *found["operation"]])


def _one_name(positions: list[int]) -> Candidates:
    """No answer depends on what a job is called, so rivals for the name are no error."""
    return {"name": positions[:1], "operation": [], "step": []}


def _shop_names(names: dict[int, str], operations: list[int]) -> Candidates:
    """Beside a column for the job, "task" or "name" stands for the operation."""
    jobs = [at for at, stem in names.items() if stem.startswith(("job", "order", "workorder"))]
    job = [*jobs, *names][:1]
    tasks = [
        at for at, stem in names.items() if at not in job and stem.startswith(("name", "task", "activity"))
    ]
    return {"name": job, "operation": operations or tasks[:1]}


def _linked_shop_names(names: dict[int, str], operations: list[int], has_job: bool) -> Candidates:
    """Beside a column for the job, "id" calls the operations. Without one, each id is a job."""
    ids = [at for at, stem in names.items() if stem in ("id", "taskid", "activityid")]
    others = {at: stem for at, stem in names.items() if at not in ids}
    if has_job or any(stem.startswith(JOB_STEMS) for stem in names.values()):
        return _shop_names(others, operations) | {"id": ids[:1]}
    return _shop_names({at: names[at] for at in ids[:1]} | others, operations)
