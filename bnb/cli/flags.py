"""The flags that commands share. A command takes a group of them as one parameter."""

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import attrs
from cyclopts import CycloptsError, Group, Parameter, Token

from bnb.own import PARTS, Own
from bnb.planning.request import Request
from bnb.results.verification import ScheduleFile
from bnb.solver.settings import METHODS, RULES, SEARCHES, Settings
from instances.formats import FORMATS
from instances.formats.flag_files import with_saved
from instances.model.terms import TERMS

INPUT_GROUP = Group("Input", sort_key=1)
SEARCH_GROUP = Group("Search", sort_key=2)
OUTPUT_GROUP = Group("Output", sort_key=3)
PLAN_GROUP = Group("Plans", sort_key=4)
SUMMARY_GROUP = Group("The table that sums up a batch", sort_key=5)
TABLE_GROUP = Group("Tables that can be read in more than one way", sort_key=6)
OWN_GROUP = Group("Your own Python or numba functions, for the nodes of the carlier search", sort_key=7)


def whole_number(_: type, tokens: Sequence[Token]) -> int:
    """Left to itself, Cyclopts would round 1.5."""
    try:
        return int(tokens[0].value)
    except ValueError:
        raise ValueError(f"expected a whole number, not {tokens[0].value!r}") from None


def refuse_unknown_flags(_: type, files: str | list[str] | None) -> None:
    """Since "-" is a file, a misspelt flag arrives among the files."""
    for file in [files] if isinstance(files, str) else files or ():
        if file.startswith("-") and file != "-" and not os.path.exists(file):
            raise CycloptsError(msg=f"There is no flag {file!r}; --help lists them.")


def flag(placeholder: str, **details: Any) -> Parameter:
    return Parameter(metavar=placeholder, **details)


PATH = Parameter(allow_leading_hyphen=True, validator=refuse_unknown_flags)
Files = Annotated[list[str], PATH, Parameter(name="FILE", help="Files, folders, or - for standard input.")]


MINIMIZE_HELP = (
    f"Set or override the objective: {', '.join(TERMS)}; a sum, as in `earliness+2*tardiness`;"
    " or ranked levels, as in `late-jobs,tardiness`. In a replan, moves may be a level."
)


class Resolved(NamedTuple):
    options: dict[str, Any]
    """The keywords of `read_all`."""
    notes: list[str]


@Parameter(name="*", group=INPUT_GROUP)
@attrs.frozen(kw_only=True)
class InputFlags:
    minimize: Annotated[str | None, flag("EXPRESSION", alias="--minimise", help=MINIMIZE_HELP)] = None
    priority: Annotated[str | None, flag("WEIGHTS")] = None
    """The weight of each priority in a table, as in 1=5,2=2,3=1 or rush=10,stock=1."""
    machines: Annotated[str | None, flag("M")] = None
    """Set or override the number of identical machines."""
    capacity: Annotated[str | None, flag("C")] = None
    """Set or override the capacity. Named resources take one each: 4,2 or crew=4,crane=2."""
    nonrenewable: Annotated[tuple[str, ...], flag("NAME")] = ()
    """A resource of which only the total is limited, such as money. May be repeated."""
    instance: Annotated[str | None, flag("NAME")] = None
    """Take one instance of a file that holds several."""
    format: Annotated[str | None, flag("NAME", help=f"Override the detection: {', '.join(FORMATS)}.")] = None
    no_idle: bool = False
    """Shops: no machine waits between its first and last operation."""
    no_wait: bool = False
    """Shops: each operation starts as soon as the one before it in its job ends."""
    open_shop: bool = False
    """Shops: a job's operations go in any order, one at a time."""
    permutation: bool = False
    """Flow shops: all machines take the jobs in one order."""
    flags: Annotated[str | None, flag("FILE")] = None
    """Take the flags for reading from a text file. Those that are given too replace them, or add to them."""
    save_flags: Annotated[str | None, flag("FILE")] = None
    """Save the flags for reading as a text file, once a file has been read with them."""
    setups: Annotated[str | None, flag("FILE")] = None
    """Set-up times between families: a from/to matrix or list, as a table or in JSON."""
    initial_family: Annotated[str | None, flag("FAMILY")] = None
    """What the machines are set up for at the start: one family for all, or as in Saw=steel,Mill=brass."""
    hours: Annotated[tuple[str, ...], flag("SHIFTS", group=PLAN_GROUP)] = ()
    """Working hours for all machines, as in "Mon-Fri 08:00-12:00,13:00-17:00". May be repeated."""
    holiday: Annotated[tuple[str, ...], flag("DATE", group=PLAN_GROUP)] = ()
    """A day with no work, or a range such as 2027-12-24..2027-12-31. May be repeated."""
    hours_of: Annotated[tuple[str, ...], flag("NAME=SHIFTS", group=PLAN_GROUP)] = ()
    """The hours of one machine or resource, as in "Saw=Mon-Sat 06:00-22:00". May be repeated."""
    closed: Annotated[tuple[str, ...], flag("NAME=FROM..UNTIL", group=PLAN_GROUP)] = ()
    """When a machine or a resource does no work; with no UNTIL, for good. May be repeated."""
    overtime: Annotated[tuple[str, ...], flag("NAME=FROM..UNTIL", group=PLAN_GROUP)] = ()
    """When a machine or a resource works outside its hours; * stands for all. May be repeated."""
    no_pauses: Annotated[bool, Parameter(group=PLAN_GROUP)] = False
    """Every task must fit into one open stretch of its calendars."""
    due_time: Annotated[str | None, flag("TIME", group=PLAN_GROUP)] = None
    """The time of a due date or deadline that has none, as in 17:00."""
    time_zone: Annotated[str | None, flag("NAME", group=PLAN_GROUP)] = None
    """The zone of the hours and of dates with no offset, as in Europe/Berlin, for when clocks change."""
    column: Annotated[tuple[str, ...], flag("FIELD=TITLE", group=TABLE_GROUP)] = ()
    """The column of a field, as in duration=Hours or SHEET:FIELD=TITLE; FIELD= takes none. May be
    repeated."""
    ignore: Annotated[tuple[str, ...], flag("TITLE", group=TABLE_GROUP)] = ()
    """A column, sheet, JSON key or family of set-ups that plays no part. May be repeated."""
    layout: Annotated[str | None, flag("LAYOUT", group=TABLE_GROUP)] = None
    """With a column of durations for each machine: route (all, from left to right) or choice (one)."""
    sheet: Annotated[str | None, flag("NAME", group=TABLE_GROUP)] = None
    """The sheet of a workbook."""
    encoding: Annotated[str | None, flag("NAME", group=TABLE_GROUP)] = None
    """The text encoding, as in cp1250."""
    decimal_mark: Annotated[str | None, flag("MARK", group=TABLE_GROUP)] = None
    """The decimal mark: . or ,"""
    date_order: Annotated[str | None, flag("ORDER", group=TABLE_GROUP)] = None
    """The order of day, month and year: dmy, mdy or ymd."""
    duration_unit: Annotated[str | None, flag("UNIT", group=TABLE_GROUP)] = None
    """The unit of plain numbers beside dates or clock times: s, min, h, d or w."""
    origin: Annotated[str | None, flag("TIME", group=TABLE_GROUP)] = None
    """With dates or clock times: when work may begin."""

    @cached_property
    def resolved(self) -> Resolved:
        """With the saved flags. Those may come from a pipe, which is read once."""
        options = attrs.asdict(self, recurse=False, filter=lambda field, _: "flags" not in field.name)
        notes: list[str] = []
        if self.flags is not None:
            options |= with_saved(options, self.flags, notes.append)
        return Resolved(options, notes)


RULES_HELP = "\n\n".join(
    [
        "Force a rule or a method on. May be repeated.",
        *(f"{rule}: {use}." for rule, use in RULES.items()),
        "Methods are switched in the same way, but --without all leaves them on.",
        *(f"{method}: {use}." for method, use in METHODS.items()),
    ]
)


@Parameter(name="*", group=SEARCH_GROUP)
@attrs.frozen(kw_only=True)
class SearchFlags:
    time_limit: Annotated[float | None, flag("S")] = None
    """Stop after this many seconds, for each instance. No limit by default."""
    node_limit: Annotated[int | None, flag("N", converter=whole_number)] = None
    """Stop after this many nodes, for each instance."""
    threads: Annotated[int | None, flag("T", converter=whole_number)] = None
    """All cores by default, but 1 for profile and compare. With 1 and one seed, a run repeats exactly."""
    seed: Annotated[int, flag("N", converter=whole_number)] = 0
    """The seed of all random choices, 0 by default."""
    search: Annotated[str, flag("NAME", help=f"{', '.join(SEARCHES)}. All but auto run alone.")] = "auto"
    with_rules: Annotated[tuple[str, ...], flag("RULE", name="--with", help=RULES_HELP)] = ()
    without_rules: Annotated[tuple[str, ...], flag("RULE", name="--without")] = ()
    """Force a rule or a method off, or all the rules. May be repeated."""

    def settings(self, nodes: "NodeFlags | None" = None) -> Settings:
        settings = Settings.of(**attrs.asdict(self), target=nodes.target if nodes else None)
        return settings.with_own(nodes.loaded() if nodes else {})


OwnFlag = Annotated[str | None, flag("FILE.py:FUNCTION")]


@Parameter(name="*", group=OWN_GROUP)
@attrs.frozen(kw_only=True)
class OwnFlags:
    rule: OwnFlag = None
    """A deduction rule, which raises the heads and tails of a node."""
    bound: OwnFlag = None
    """A lower bound for the jobs of a node."""
    branching: OwnFlag = None
    """A branching, which gives the two children of a node."""
    order: OwnFlag = None
    """A node order, which ranks the open nodes: the least goes first."""

    def loaded(self) -> dict[str, Own]:
        return {
            part: Own.load(f"--{part}", text) for part in PARTS if (text := getattr(self, part)) is not None
        }


@Parameter(name="*", group=OWN_GROUP)
@attrs.frozen(kw_only=True)
class NodeFlags(OwnFlags):
    target: Annotated[str | None, flag("VALUE", group=SEARCH_GROUP, allow_leading_hyphen=True)] = None
    """Ask only whether a schedule of at most this value exists. If none does, the lower bound lies above
    it."""


@Parameter(name="*", group=PLAN_GROUP)
@attrs.frozen(kw_only=True)
class PlanFlags:
    start: Annotated[str | None, flag("SCHEDULE")] = None
    """Begin from a saved schedule: .json, .jsonl, .csv or .xlsx."""
    now: Annotated[str | None, flag("TIME")] = None
    """Replan: what has begun by then, as reported or else as in --start, stays, and few other jobs move."""
    freeze: Annotated[str | None, flag("LENGTH")] = None
    """In a replan, change nothing for so much working time from --now, as in 4h."""
    promise: Annotated[str | None, flag("ORDER")] = None
    """In a replan, find the earliest end of this order that makes no other late or later."""
    max_lateness_only: bool = False
    """Leave out the second stage, which keeps the maximum lateness and makes few jobs late."""

    def request(self, date_order: str | None, proof: str | None) -> Request:
        start = None if self.start is None else ScheduleFile.load(self.start)
        return Request(
            start=start,
            now=self.now,
            freeze=self.freeze,
            promise=self.promise,
            max_lateness_only=self.max_lateness_only,
            date_order=date_order,
            proof=proof,
        )


PROOF_HELP = "Also save a certificate of the bound, for bnb check. Several instances need a folder."
ProofFlag = Annotated[str | None, flag("PATH", group=OUTPUT_GROUP, help=PROOF_HELP)]
JsonFlag = Annotated[
    bool, Parameter(group=OUTPUT_GROUP, help="Print one JSON object a line for each instance.")
]


@Parameter(name="*", group=OUTPUT_GROUP)
@attrs.frozen(kw_only=True)
class OutputFlags:
    json: JsonFlag = False
    output: Annotated[Path | None, flag("FILE", alias="-o")] = None
    """Save as .json for one instance, .jsonl for any number, or .csv; solve and machines also as .xlsx."""
    summary: Annotated[Path | None, flag("FILE")] = None
    """Save a .csv with one row for each instance."""
    plot: Annotated[Path | None, flag("FILE")] = None
    """Save a picture: .png, .svg or .pdf; solve and machines also a page to explore and print, .html."""
    resume: bool = False
    """Continue an interrupted batch from the journal beside its output file, with the time that is left."""
    cluster: Annotated[str | None, flag("ADDRESS")] = None
    """Work on a Dask cluster, whose workers share a lone instance; local starts one on this computer."""
    table: Annotated[Path | None, flag("FILE", group=SUMMARY_GROUP)] = None
    """Save it as .csv, .md (Markdown) or .tex (LaTeX with booktabs)."""
    group_by: Annotated[tuple[str, ...], flag("NAMES", group=SUMMARY_GROUP)] = ()
    """Parameters of the instances or of their generator, as in jobs,machines,spread."""
    figures: Annotated[tuple[str, ...], flag("NAMES", group=SUMMARY_GROUP)] = ()
    """Keep only these columns, as in mean_gap_percent,tight or median_nodes."""
    wide: Annotated[bool, Parameter(group=SUMMARY_GROUP)] = False
    """One row for each group, with the bounds, heuristics or rules side by side."""

    @property
    def asks_for_table(self) -> bool:
        return bool(self.table or self.group_by or self.figures or self.wide)


INPUT, SEARCH, NODES, PLAN, OUTPUT = InputFlags(), SearchFlags(), NodeFlags(), PlanFlags(), OutputFlags()
"""Each group with no flag given."""
