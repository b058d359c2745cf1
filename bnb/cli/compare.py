"""The commands that judge configurations and the user's own code: `compare` and `audit`."""

import os
import shlex
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import attrs
from cyclopts import App, CycloptsError, Parameter

from bnb.batch.inputs import Inputs
from bnb.batch.outputs import PICTURES, File, Outputs
from bnb.batch.work import Failure, Instance
from bnb.cli.ending import Exit
from bnb.cli.flags import (
    INPUT,
    NODES,
    OUTPUT_GROUP,
    PATH,
    SEARCH,
    InputFlags,
    NodeFlags,
    OwnFlags,
    SearchFlags,
    flag,
    whole_number,
)
from bnb.cli.invocation import inputs_of
from bnb.cli.terminal import Terminal
from bnb.results.text import counted
from bnb.solver.settings import Settings
from bnb.studies.experiments.experiment import Experiment
from bnb.studies.experiments.runs import Run, runs_in
from bnb.studies.summaries.summary import summarize
from bnb.studies.summaries.summary_tables import text_table, write_table
from instances.errors import InputError, errors_in, quoted
from instances.model.problems import Problem

if TYPE_CHECKING:
    from bnb.studies.experiments.running import Planned

OWN = OwnFlags()


@Parameter(name="*", group=OUTPUT_GROUP)
@attrs.frozen(kw_only=True)
class ReportFlags:
    output: Annotated[Path | None, flag("FILE", alias="-o")] = None
    """Save the runs as a .csv, which --results reads."""
    table: Annotated[Path | None, flag("FILE")] = None
    """Save the table as .csv, .md (Markdown) or .tex (LaTeX with booktabs)."""
    plot: Annotated[Path | None, flag("FILE")] = None
    """Save a performance profile over a cactus plot: .png, .svg or .pdf."""
    group_by: Annotated[tuple[str, ...], flag("NAMES")] = ()
    """Parameters that the instances' names record, as in family or jobs,machines."""
    figures: Annotated[tuple[str, ...], flag("NAMES")] = ()
    """Keep only these columns, as in proved,time_ratio,time_p."""
    resume: bool = False
    """Make only the runs that the journal of an interrupted comparison, and the file of -o, lack."""


REPORT = ReportFlags()


def compare(
    files: Annotated[list[str] | None, PATH, Parameter(name="FILE", help="Files or folders.")] = None,
    /,
    *,
    config: Annotated[tuple[str, ...], flag("NAME=FLAGS")] = (),
    seeds: Annotated[int, flag("N", converter=whole_number)] = 1,
    results: Annotated[tuple[str, ...], flag("[NAME=]FILE")] = (),
    reading: InputFlags = INPUT,
    search: SearchFlags = SEARCH,
    nodes: NodeFlags = NODES,
    report: ReportFlags = REPORT,
) -> int:
    """Run configurations on instances with several seeds, and compare each with the first.

    Search flags outside --config hold for all. Each run has one thread unless --threads is given.

    Parameters
    ----------
    config
        A configuration, as in bare="--search carlier --without selection". May be repeated.
    seeds
        How many seeds, from --seed on. 1 by default.
    results
        Saved results to set beside them: of compare, of solve, or another solver's CSV. May be repeated.
    """
    if not (files or results) or (config and not files):
        raise InputError("compare needs files to solve, or only --results")
    terminal, saved = Terminal(outlive_pipe=True, counts_machines=False), list(map(name_and_path, results))
    inputs = inputs_of(files or [], reading, terminal, is_silent=True)
    runs: list[Run] = []
    outputs = Outputs(list(files_for(report, runs)))
    outputs.check([*inputs.paths, *inputs.shared_paths, *(path for _, path in saved)])
    if report.resume and not outputs.journal:
        raise InputError("--resume needs the -o or other output file of the run that it continues")
    others = Experiment([run for name, path in saved for run in runs_in(path, name, terminal.note)])
    if files:
        from bnb.studies.experiments.running import planned_runs

        configurations = configurations_in(config or ["bnb="], search, nodes)
        for name in configurations.keys() & others.configurations:
            raise InputError(f"both --config and --results have {quoted(name)}; give NAME=FILE another name")
        runs += made(
            planned_runs(problems_in(inputs), configurations, seeds), outputs.journal, report, terminal
        )
    runs += others.runs
    try:
        experiment = Experiment(runs)
        outputs.save([], terminal.note)
        terminal.show(text_table(summarize(experiment, group_by=report.group_by, figures=report.figures)))
    except InputError:
        note_journal(outputs.journal, terminal)
        raise
    for note in experiment.notes():
        terminal.note(note)
    if outputs.journal:
        outputs.journal.unlink(missing_ok=True)
    return Exit.REJECTED if experiment.contradictions else Exit.ANSWERED


def name_and_path(argument: str) -> tuple[str | None, str]:
    name, _, path = argument.partition("=")
    return (name, path) if path and not os.path.exists(argument) else (None, argument)


def files_for(flags: ReportFlags, runs: list[Run]) -> Iterator[File]:
    """Each saves the runs that the list has by then."""

    def save_table(_: object, path: Path) -> None:
        write_table(summarize(Experiment(runs), group_by=flags.group_by, figures=flags.figures), path)

    def save_plot(_: object, path: Path) -> None:
        from bnb.plots import plot

        plot(Experiment(runs), path)

    if flags.output:
        yield File("-o", flags.output, lambda _, path: Experiment(runs).save(path), (".csv",))
    if flags.table:
        yield File("--table", flags.table, save_table, (".csv", ".md", ".tex"), extra="table")
    if flags.plot:
        yield File("--plot", flags.plot, save_plot, PICTURES, extra="picture")


def configurations_in(arguments: Sequence[str], search: SearchFlags, nodes: NodeFlags) -> dict[str, Settings]:
    parser = App(help_flags=(), version_flags=(), default_parameter=Parameter(negative=()))

    @parser.default
    def settings(*, own_search: SearchFlags = SEARCH, own_nodes: NodeFlags = NODES) -> Settings:
        return merged(search, own_search).settings(merged(nodes, own_nodes))

    configurations = {}
    for argument in arguments:
        name, is_named, text = argument.partition("=")
        if not (is_named and name.strip()) or name in configurations:
            raise InputError(
                f"--config takes NAME=FLAGS, each with a name of its own, not {quoted(argument)}"
            )
        with errors_in(f"--config {name}"):
            try:
                _, given, _ = parser.parse_args(shlex.split(text), print_error=False, exit_on_error=False)
            except (CycloptsError, ValueError) as error:
                raise InputError(f"it takes the search flags of solve: {error}") from None
            configurations[name] = settings(**given.kwargs)
    return configurations


def merged(common: Any, own: Any) -> Any:
    """A configuration's flags replace the common ones, but those that may be repeated add to them."""
    given = attrs.asdict(own, recurse=False, filter=lambda field, value: value != field.default)
    return attrs.evolve(
        common,
        **{
            name: getattr(common, name) + each if isinstance(each, tuple) else each
            for name, each in given.items()
        },
    )


def problems_in(inputs: Inputs) -> list[tuple[str | None, Problem]]:
    """Each with its folder, if there are several."""
    instances = []
    for item in inputs:
        if isinstance(item, Instance):
            instances.append((os.path.dirname(item.source) or ".", item.problem))
        elif isinstance(item.answer, Failure):
            raise InputError(item.answer.error)
    are_several = len({folder for folder, _ in instances}) > 1
    return [(folder if are_several else None, problem) for folder, problem in instances]


def made(plan: list["Planned"], journal: Path | None, flags: ReportFlags, terminal: Terminal) -> list[Run]:
    from bnb.studies.experiments.running import carry_out, earlier_runs, keep_others

    earlier, runs = earlier_runs(journal, flags.output) if journal and flags.resume else [], []
    if journal and journal.exists() and not flags.resume:
        terminal.note(f"starting afresh; --resume would use the runs in {journal}")
    try:
        for run in carry_out(plan, journal, earlier):
            runs.append(run)
            terminal.progress.count(len(runs), len(plan))
    except BaseException:
        note_journal(journal, terminal)
        raise
    finally:
        terminal.progress.clear()
    if flags.resume and flags.output:
        keep_others(flags.output, runs, terminal.note)
    if flags.resume:
        keys = {run.key for run in earlier}
        terminal.note(
            f"{counted(sum(run.key in keys for run in runs), 'run')} of {len(runs):,} had been made"
        )
    return runs


def note_journal(journal: Path | None, terminal: Terminal) -> None:
    if journal and journal.exists():
        terminal.note(f"the runs so far are in {journal}; add --resume to go on from there")


def audit(
    *,
    own: OwnFlags = OWN,
    kind: Annotated[tuple[str, ...], flag("KIND")] = (),
    nodes: Annotated[int | None, flag("N", converter=whole_number)] = None,
    seed: Annotated[int, flag("N", converter=whole_number)] = 0,
) -> int:
    """Test your own code against brute force, and print the smallest node at which it is unsound.

    Parameters
    ----------
    kind
        one-machine, parallel, cumulative, precedences or job-shop. May be repeated; all by default.
    nodes
        How many to try: 3,000 by default.
    seed
        Draws other nodes.
    """
    from bnb.studies.auditing import NODES, audit_with

    verdict = audit_with(own.loaded(), ",".join(kind) or (), NODES if nodes is None else nodes, seed)
    Terminal(outlive_pipe=False, counts_machines=False).show(verdict)
    return Exit.ANSWERED if verdict else Exit.REJECTED
