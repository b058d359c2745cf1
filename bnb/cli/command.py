"""What all commands that take files share: reading, working, printing, saving and the exit status."""

import itertools
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Any

import attrs

from bnb.batch.inputs import Inputs
from bnb.batch.outputs import Outputs, Plotter
from bnb.batch.runner import Findings, Runner
from bnb.batch.work import Answer, Failure, Finding, Instance, Work
from bnb.cli.ending import Exit
from bnb.cli.flags import InputFlags, OutputFlags
from bnb.cli.terminal import Terminal
from bnb.results.result import Result
from bnb.results.text import counted, printable
from bnb.solver.outcome import Watcher
from instances.errors import InputError

if TYPE_CHECKING:
    from rich.console import RenderableType

    from bnb.batch.journal import Journal

Overview = Callable[[Mapping[str, list[Any]]], "RenderableType"]
"""Sums up the answers, which it gets by the folder of their files."""


@attrs.frozen
class Command:
    """The work on each problem, and how the answers are shown together."""

    work: Work
    overview: Overview | None = None
    """Closes the output for people when there are several instances."""
    plotter: Plotter | None = None
    rejects: Callable[[Any], bool] = lambda _: False
    """Whether an answer calls for exit status 1."""
    on_batch: Callable[[], None] = lambda: None
    """Called before any work if there are several instances, which it may refuse."""
    on_answer: Callable[[Any], None] = lambda _: None
    """Hears of each complete answer, in input order, before it is shown."""
    notes: Callable[[Any], Iterable[str]] = lambda _: ()
    """What the user should know about a complete answer."""
    counts_machines: bool = False
    """Whether the search's bounds are numbers of machines, not times."""
    also_reads: Sequence[str] = ()
    """Further files that no output may overwrite."""

    def run(self, files: Sequence[str], reading: InputFlags, output: OutputFlags) -> int:
        outputs = Outputs(output.paths(), self.plotter, has_schedules=self.work.answer_type is Result)
        terminal = Terminal(outlive_pipe=bool(outputs.paths), counts_machines=self.counts_machines)
        warnings.showwarning = lambda message, *_, **__: terminal.note(str(message))
        inputs = Inputs(files, reading.options() | {"sizing": self.counts_machines}, terminal.note)
        outputs.check([*inputs.paths, *inputs.shared_paths, *self.also_reads])
        journal = open_journal(outputs, self.work, output.resume, terminal)
        try:
            return Run(self, output, inputs, outputs, journal, terminal).complete()
        finally:
            terminal.clear()
            if journal and journal.path.exists():
                terminal.note(f"the answers so far are in {journal.path}; add --resume to go on from there")


def open_journal(outputs: Outputs, work: Work, resume: bool, terminal: Terminal) -> "Journal | None":
    if outputs.journal is None:
        if resume:
            raise InputError("--resume needs the -o, --summary or --plot of the run that it continues")
        return None
    from bnb.batch.journal import Journal

    if outputs.journal.exists() and not resume:
        terminal.note(f"starting afresh; --resume would use the answers in {outputs.journal}")
    return Journal(outputs.journal, work, resume)


@attrs.define
class Run:
    """One run of a command."""

    command: Command
    flags: OutputFlags
    inputs: Inputs
    outputs: Outputs
    journal: "Journal | None"
    terminal: Terminal
    _status: Exit = attrs.field(init=False, default=Exit.ANSWERED)
    _kept: list[Finding] = attrs.field(init=False, factory=list)

    @property
    def is_batch(self) -> bool:
        return self.inputs.expected > 1

    def complete(self) -> Exit:
        """Ctrl-C leaves a batch's files as they were. A lone instance saves any rows that it has."""
        with closing(self._findings()) as findings:
            for done, finding in enumerate(findings, 1):
                self._take(finding)
                if finding.answer.interrupted and (self.is_batch or not any(finding.answer.rows())):
                    return Exit.INTERRUPTED
                self.terminal.count(done, self.inputs.expected)
        if self.journal and not all(isinstance(finding.answer, Failure) for finding in self._kept):
            self._save(self.journal)
        if self.is_batch and self.command.overview and not self.flags.json:
            self._sum_up(self.command.overview)
        return self._status

    def _findings(self) -> Findings:
        rest = iter(self.inputs)
        items: Iterable[Instance | Finding] = itertools.chain([next(rest)], rest)
        if self.is_batch:
            self.outputs.check_room_for_many()
            self.command.on_batch()
            self.terminal.count(0, self.inputs.expected)
        runner = Runner(self.command.work, self.journal)
        if self.flags.cluster is None:
            return runner.here(items, self.terminal.begin)
        return runner.on_cluster(items, self.flags.cluster, self.terminal.note, self._begin_lone)

    def _begin_lone(self, instance: Instance) -> Watcher | None:
        """A cluster works on many instances at once, so only a lone one has its progress shown."""
        return None if self.is_batch else self.terminal.begin(instance)

    def _take(self, finding: Finding) -> None:
        answer = finding.answer
        if self.outputs.paths or not self.flags.json:
            self._kept.append(finding)
        if isinstance(answer, Failure):
            self._status = max(self._status, Exit.BAD_INPUT)
            self.terminal.error(answer.error)
        elif answer.interrupted:
            self._status = Exit.INTERRUPTED
        else:
            self.command.on_answer(answer)
            for note in self.command.notes(answer):
                self.terminal.note(f"{finding.source}: {note}")
            if self.command.rejects(answer):
                self._status = max(self._status, Exit.REJECTED)
        if self.flags.json:
            self.terminal.write(answer.to_json())
        elif not isinstance(answer, Failure):
            self._show(answer)

    def _show(self, answer: Answer) -> None:
        if self.is_batch:
            self.terminal.write(printable(f"{answer.instance}: {answer.headline()}"))
        else:
            self.terminal.show(answer)

    def _save(self, journal: "Journal") -> None:
        self.outputs.save(self._kept, self.terminal.note)
        if self.flags.resume:
            earlier = counted(journal.recalled, "answer")
            unfinished = f", and {counted(journal.continued, 'unfinished solve')}" * bool(journal.continued)
            self.terminal.note(f"the journal had {earlier} for these problems with these flags{unfinished}")
        journal.remove()

    def _sum_up(self, overview: Overview) -> None:
        folders: dict[str, list[Answer]] = {}
        for finding in self._kept:
            if not isinstance(finding.answer, Failure):
                folders.setdefault(os.path.dirname(finding.source) or ".", []).append(finding.answer)
        if folders:
            self.terminal.write("")
            self.terminal.show(overview(folders))
