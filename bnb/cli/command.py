"""What all commands that take files share: reading, working, printing, saving and the exit status."""

import itertools
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Any

import attrs

from bnb.batch.inputs import Inputs
from bnb.batch.outputs import File, Outputs, answers_in
from bnb.batch.runner import Findings, Runner
from bnb.batch.work import Answer, Failure, Finding, Instance, Work
from bnb.cli.ending import Exit
from bnb.cli.flags import InputFlags, OutputFlags
from bnb.cli.reading import inputs_of
from bnb.cli.saving import files_for, overview, summary_rows
from bnb.cli.terminal import Terminal
from bnb.results.result import Result
from bnb.results.text import counted, printable
from bnb.solver.outcome import Watcher
from instances.errors import InputError

if TYPE_CHECKING:
    from bnb.batch.journal import Journal


@attrs.frozen
class Command:
    """The work on each problem, and what goes with its answers."""

    work: Work
    rejects: Callable[[Any], bool] = lambda _: False
    """Whether an answer calls for exit status 1."""
    notes: Callable[[Any], Iterable[str]] = lambda _: ()
    """What the user should know about a complete answer."""
    counts_machines: bool = False
    """Whether the search's bounds are numbers of machines, not times."""
    also_reads: Sequence[str] = ()
    """Further files that no output may overwrite."""
    also_saves: Sequence[File] = ()
    sums_up: bool = True
    """Whether a table closes the output for people when there are several instances."""

    def run(self, files: Sequence[str], reading: InputFlags, output: OutputFlags) -> int:
        outputs = Outputs(
            [*files_for(output, has_schedules=self.work.answer_type is Result), *self.also_saves]
        )
        terminal = Terminal(outlive_pipe=bool(outputs.files), counts_machines=self.counts_machines)
        warnings.showwarning = lambda message, *_, **__: terminal.note(str(message))
        inputs = inputs_of(files, reading, terminal, sizing=self.counts_machines)
        outputs.check([*inputs.paths, *inputs.shared_paths, *self.also_reads])
        journal = open_journal(outputs, self.work, output.resume, terminal)
        try:
            return Invocation(self, output, inputs, outputs, journal, terminal).complete()
        finally:
            terminal.clear()
            if journal and journal.path.exists():
                terminal.note(f"the answers so far are in {journal.path}; add --resume to go on from there")


def open_journal(outputs: Outputs, work: Work, resume: bool, terminal: Terminal) -> "Journal | None":
    if outputs.journal is None:
        if resume:
            raise InputError("--resume needs the -o or other output file of the run that it continues")
        return None
    from bnb.batch.journal import Journal

    if outputs.journal.exists() and not resume:
        terminal.note(f"starting afresh; --resume would use the answers in {outputs.journal}")
    return Journal(outputs.journal, work, resume)


@attrs.define
class Invocation:
    """A command at work on its files."""

    command: Command
    flags: OutputFlags
    inputs: Inputs
    outputs: Outputs
    journal: "Journal | None"
    terminal: Terminal
    _status: Exit = attrs.field(init=False, default=Exit.ANSWERED)
    _kept: list[Finding] = attrs.field(init=False, factory=list)
    _has_tried_table: bool = attrs.field(init=False, default=False)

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
        if not answers_in(self._kept):
            return self._status
        if self.journal:
            self._save(self.journal)
        if ((self.is_batch and self.command.sums_up) or self.flags.asks_for_table) and not self.flags.json:
            self.terminal.write("")
            self.terminal.show(overview(self.flags, self._kept))
        return self._status

    def _findings(self) -> Findings:
        rest = iter(self.inputs)
        items: Iterable[Instance | Finding] = itertools.chain([next(rest)], rest)
        if self.is_batch:
            self.outputs.check_room_for_many()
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
        if self.outputs.files or not self.flags.json:
            self._kept.append(finding)
        if isinstance(answer, Failure):
            self._status = max(self._status, Exit.BAD_INPUT)
            self.terminal.error(answer.error)
        elif answer.interrupted:
            self._status = Exit.INTERRUPTED
        else:
            self._try_table(finding)
            for note in self.command.notes(answer):
                self.terminal.note(f"{finding.source}: {note}")
            if self.command.rejects(answer):
                self._status = max(self._status, Exit.REJECTED)
        if self.flags.json:
            self.terminal.write(answer.to_json())
        elif not isinstance(answer, Failure):
            self._show(answer)

    def _try_table(self, finding: Finding) -> None:
        """On the first answer, so that a misspelt name need not cost a whole batch."""
        if self.is_batch and self.flags.asks_for_table and not self._has_tried_table:
            self._has_tried_table = True
            try:
                summary_rows(self.flags, [finding])
            except InputError as error:
                self.terminal.note(f"the table will fail unless later instances differ: {error}")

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
        if not (self._status == Exit.INTERRUPTED and self.command.work.takes_board):  # Else it can go on.
            journal.remove()
