"""`bnb generate`."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated

import attrs
from cyclopts import Group, Parameter, Token

from bnb.api import write
from bnb.cli.flags import OUTPUT_GROUP, flag, whole_number
from bnb.replacing import replacing
from instances.errors import InputError
from instances.formats.json.writer import problem_json
from instances.generators import families
from instances.model.problems import Problem

Values = Annotated[list[float] | None, Parameter(consume_multiple=True)]


def values_in(tokens: Sequence[Token]) -> list[Token]:
    """They stand apart by spaces or commas."""
    return [
        token.evolve(value=part)
        for token in tokens
        for part in token.value.split(",")
        if part or not token.value
    ]


def whole_numbers(_: type, tokens: Sequence[Token]) -> list[int]:
    return [whole_number(int, [token]) for token in values_in(tokens)]


def real_numbers(_: type, tokens: Sequence[Token]) -> list[float]:
    return list(map(real_number, values_in(tokens)))


def real_number(token: Token) -> float:
    try:
        return float(token.value)
    except ValueError:
        raise ValueError(f"expected a number, not {token.value!r}") from None


def summary(family: str) -> str:
    purpose = str(families.FAMILIES[family].__doc__).splitlines()[0]
    flags = (
        f"--{name.replace('_', '-')} {'D' if default is None else default}"
        for name, default in families.defaults_of(families.FAMILIES[family]).items()
    )
    return f"{family}: {purpose} [{' '.join(flags)}]"


@Parameter(
    name="*",
    group=Group("Parameters of the families; a list such as 10,20,50 gives all combinations", sort_key=1),
)
@attrs.frozen(kw_only=True)
class FamilyFlags:
    jobs: Annotated[Values, flag("N", converter=whole_numbers)] = None
    """The number of jobs, or of a project's tasks."""
    machines: Annotated[Values, flag("M", converter=whole_numbers)] = None
    """The number of machines."""
    capacity: Annotated[Values, flag("C", converter=whole_numbers)] = None
    """The capacity of the resource."""
    resources: Annotated[Values, flag("R", converter=whole_numbers)] = None
    """The number of resources."""
    longest: Annotated[Values, flag("P", converter=whole_numbers)] = None
    """The longest duration."""
    largest_demand: Annotated[Values, flag("D", converter=whole_numbers)] = None
    """The largest demand."""
    spread: Annotated[Values, flag("K", converter=real_numbers)] = None
    """How widely heads and tails range, for each job; or due dates, as a share of the load."""
    tardy: Annotated[Values, flag("T", converter=real_numbers)] = None
    """The tardiness factor: about the share of the jobs that are late in a random order."""
    heaviest: Annotated[Values, flag("W", converter=whole_numbers)] = None
    """The largest weight."""
    width: Annotated[Values, flag("W", converter=whole_numbers)] = None
    """How much head + duration + tail varies."""
    walls: Annotated[Values, flag("W", converter=whole_numbers)] = None
    """How many of the jobs are pinned."""
    rounds: Annotated[Values, flag("T", converter=whole_numbers)] = None
    """The number of pairs of urgent jobs."""
    factor: Annotated[Values, flag("F", converter=real_numbers)] = None
    """The share of the resources that a task uses, up to 1."""
    strength: Annotated[Values, flag("S", converter=real_numbers)] = None
    """How ample the resources are, from 0 to 1."""
    alike: Annotated[Values, flag("A", converter=real_numbers)] = None
    """The share of the jobs that are nearly equal."""
    steps: Annotated[Values, flag("K", converter=whole_numbers)] = None
    """The number of operations in each job."""
    choices: Annotated[Values, flag("K", converter=whole_numbers)] = None
    """The most machines that an operation may choose from."""
    bounded: Annotated[Values, flag("B", converter=real_numbers)] = None
    """The share of the links that have a greatest lag."""
    slack: Annotated[Values, flag("T", converter=whole_numbers)] = None
    """How far a greatest lag may pass that of a hidden schedule."""
    modes: Annotated[Values, flag("K", converter=whole_numbers)] = None
    """The number of modes of each task."""
    budgets: Annotated[Values, flag("R", converter=whole_numbers)] = None
    """The number of nonrenewable resources."""
    allowance: Annotated[Values, flag("A", converter=real_numbers)] = None
    """How ample the budgets are, from 0 to 1."""
    shifts: Annotated[Values, flag("K", converter=whole_numbers)] = None
    """The most shifts that a machine works in a day, up to 3; with 0, all are always open."""
    days: Annotated[Values, flag("D", converter=whole_numbers)] = None
    """How many days have shifts and downtime."""
    downtime: Annotated[Values, flag("K", converter=whole_numbers)] = None
    """How many times each machine stops."""
    unbroken: Annotated[Values, flag("U", converter=real_numbers)] = None
    """The share of the operations that may not pause."""
    crew: Annotated[Values, flag("C", converter=whole_numbers)] = None
    """The number of operators."""
    assemblies: Annotated[Values, flag("A", converter=real_numbers)] = None
    """The share of the jobs that are parts of others."""
    families: Annotated[Values, flag("F", converter=whole_numbers)] = None
    """On machines, add set-ups between so many families of jobs, 5 by default."""
    setup: Annotated[Values, flag("S", converter=whole_numbers)] = None
    """On machines, add set-ups up to this long, 20 by default."""
    metric: bool | None = None
    """On machines, add set-ups that keep the triangle inequality."""
    min_wait: Annotated[Values, flag("T", converter=whole_numbers)] = None
    """In a shop with routes, add least waits up to this long."""
    max_wait: Annotated[Values, flag("T", converter=whole_numbers)] = None
    """In a shop with routes, add greatest waits up to this long."""
    no_wait: bool | None = None
    """In a shop with routes, let no job wait between its operations."""


DEFAULTS = FamilyFlags()


def generate(
    family: Annotated[str, Parameter(help="\n\n".join(map(summary, families.FAMILIES)))],
    /,
    *,
    parameters: FamilyFlags = DEFAULTS,
    seed: Annotated[int, flag("N", converter=whole_number, help="The first seed, 0 by default.")] = 0,
    count: Annotated[int, flag("N", converter=whole_number, help="How many seeds for each combination.")] = 1,
    output: Annotated[
        Path | None,
        flag(
            "PATH",
            alias="-o",
            group=OUTPUT_GROUP,
            help="Save as .json (one instance) or .jsonl, or as a .json each in a folder.",
        ),
    ] = None,
    json: Annotated[
        bool, Parameter(group=OUTPUT_GROUP, help="Print each instance on one line, also a lone one.")
    ] = False,
) -> int:
    """Write seeded random instances of the literature's families, as JSON on standard output or with -o."""
    if json and output is not None:
        raise InputError("--json is for standard output; with -o, a .jsonl file has a line for each instance")
    given = {name: value for name, value in attrs.asdict(parameters).items() if value is not None}
    draws = families.combinations(family, seed, count, given)
    problems, count = (families.generate(family, **arguments) for arguments in draws), len(draws)
    if output is not None:
        save(problems, count, output)
    else:
        sys.stdout.writelines(problem_json(problem, one_line=json or count > 1) for problem in problems)
    return 0


def save(problems: Iterable[Problem], count: int, path: Path) -> None:
    suffix = "" if path.is_dir() else path.suffix.lower()
    if suffix == "":
        for problem in problems:
            path.mkdir(parents=True, exist_ok=True)
            write(problem, path / f"{problem.name}.json")
    elif suffix == ".jsonl" or (suffix == ".json" and count == 1):
        with replacing(path) as draft, draft.open("w", encoding="utf-8") as file:
            file.writelines(problem_json(problem, one_line=suffix == ".jsonl") for problem in problems)
    else:
        raise InputError(f"{path}: -o takes a .json for one instance, or a .jsonl or a folder for any number")
