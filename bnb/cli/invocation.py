"""What all commands that take files share: reading, working, printing, saving and the exit status."""

import itertools
import os
import warnings
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Any

import attrs

from bnb.batch.inputs import Inputs
from bnb.batch.outputs import File, Outputs, answers_in
from bnb.batch.work import Answer, Failure, Finding, Instance, Solving, Work
from bnb.cli.ending import Exit
from bnb.cli.flags import InputFlags, OutputFlags
from bnb.cli.saving import files_for, overview, summary_rows
from bnb.cli.terminal import Terminal
from bnb.replacing import replacing
from bnb.results.description import reading_lines
from bnb.results.result import Result
from bnb.results.text import counted, printable
from bnb.solver.outcome import Watcher
from instances.errors import InputError
from instances.formats.flag_files import flags_text, read_flags
from instances.model.problems import Problem

if TYPE_CHECKING:
    from bnb.batch.journal import Journal
    from bnb.batch.turn import Turn


@attrs.define(slots=False)
class Invocation:
    """A command at work on its files: the work on each problem, and what goes with the answers."""

    work: Work | Solving
    files: Sequence[str]
    reading: InputFlags
    flags: OutputFlags
    rejects: Callable[[Any], bool] = lambda _: False
    """Whether an answer calls for exit status 1."""
    notes: Callable[[Any], Iterable[str]] = lambda _: ()
    """What the user should know about a complete answer."""
    counts_machines: bool = False
    """Whether the search's bounds are numbers of machines, not times."""
    also_reads: Sequence[str] = ()
    """Further files that no output may overwrite."""
    also_saves: Sequence[File] = ()
    proof: str | None = None
    sums_up: bool = True
    """Whether a table closes the output for people when there are several instances."""

    def __attrs_post_init__(self) -> None:
        files = [*files_for(self.flags, self.work.answer_type is Result), *self.also_saves]
        self.outputs = Outputs(files, self.proof)
        self.terminal = Terminal(outlive_pipe=bool(self.outputs.files), counts_machines=self.counts_machines)
        warnings.showwarning = lambda message, *_, **__: self.terminal.note(str(message))
        self.inputs = inputs_of(self.files, self.reading, self.terminal, sizing=self.counts_machines)
        self.outputs.check([*self.inputs.paths, *self.inputs.shared_paths, *self.also_reads])
        self.journal = self._open_journal()
        self._status, self._kept, self._has_tried_table = Exit.ANSWERED, list[Finding](), False

    @property
    def is_batch(self) -> bool:
        return self.inputs.expected > 1

    def run(self) -> Exit:
        """Ctrl-C leaves a batch's files as they were. A lone instance saves any rows that it has."""
        try:
            with closing(self._findings()) as findings:
                for done, finding in enumerate(findings, 1):
                    self._take(finding)
                    if finding.answer.interrupted and (self.is_batch or not any(finding.answer.rows())):
                        return Exit.INTERRUPTED
                    self.terminal.progress.count(done, self.inputs.expected)
            if answers_in(self._kept):
                self._conclude()
            return self._status
        finally:
            self.terminal.progress.clear()
            if self.journal and (path := self.journal.path).exists():
                self.terminal.note(f"the answers so far are in {path}; add --resume to go on from there")

    def _open_journal(self) -> "Journal | None":
        if (path := self.outputs.journal) is None:
            if self.flags.resume:
                raise InputError("--resume needs the -o or other output file of the run that it continues")
            return None
        from bnb.batch.journal import Journal

        if path.exists() and not self.flags.resume:
            self.terminal.note(f"starting afresh; --resume would use the answers in {path}")
        return Journal(path, self.work, self.flags.resume)

    def _findings(self) -> Generator[Finding, None, None]:
        """One for each instance, in order. Only the first file tells whether a lone file holds several."""
        rest = iter(self.inputs)
        items = map(self._turn, itertools.chain([next(rest)], rest))
        if self.is_batch:
            self.outputs.check_room_for_many()
            self.terminal.progress.count(0, self.inputs.expected)
        if self.flags.cluster is None:
            for item in items:
                yield (
                    item if isinstance(item, Finding) else item.finish(item.do(self._watcher(item.instance)))
                )
        else:
            from bnb.batch.cluster import findings_on

            yield from findings_on(self.flags.cluster, items, self._watcher, self.terminal.note)

    def _turn(self, item: Instance | Finding) -> "Turn | Finding":
        """An instance gets a turn unless the journal has its answer, and any certificate is still there. The
        solver is loaded only then."""
        if isinstance(item, Finding):
            return item
        if self.flags.cluster is not None and isinstance(self.work, Solving):
            self.work.request.refuse_beside(item.problem, "a cluster")
        if failure := self.outputs.reserve_certificate(item):
            return Finding(item.source, failure)
        answer = self.journal.recall(item.problem) if self.journal else None
        if answer is not None and not self.outputs.lacks_certificate(item.problem, answer):
            return Finding(item.source, answer)
        from bnb.batch.turn import Turn

        return Turn(self.work, item, self.journal)

    def _watcher(self, instance: Instance) -> Watcher | None:
        """A cluster works on many instances at once, so there only a lone one has its progress shown."""
        is_one_of_many = self.is_batch and self.flags.cluster is not None
        return None if is_one_of_many else self.terminal.progress.watcher(instance.problem)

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
            for note in self.notes(answer):
                self.terminal.note(f"{finding.source}: {note}")
            if self.rejects(answer):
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

    def _conclude(self) -> None:
        if self.journal:
            self._save(self.journal)
        if ((self.is_batch and self.sums_up) or self.flags.asks_for_table) and not self.flags.json:
            self.terminal.write("")
            self.terminal.show(overview(self.flags, self._kept))

    def _save(self, journal: "Journal") -> None:
        self.outputs.save(self._kept, self.terminal.note)
        if self.flags.resume:
            earlier = counted(journal.recalled, "answer")
            unfinished = f", and {counted(journal.continued, 'unfinished solve')}" * bool(journal.continued)
            self.terminal.note(f"the journal had {earlier} for these problems with these flags{unfinished}")
        if not (self._status == Exit.INTERRUPTED and self.work.takes_board):  # Else it can go on.
            journal.remove()


def inputs_of(
    files: Sequence[str], flags: InputFlags, terminal: Terminal, sizing: bool = False, is_silent: bool = False
) -> Inputs:
    """The files under the flags for reading. Each says what it was read as, unless `is_silent`."""
    options, unsaved = flags.resolved.options, [] if flags.save_flags is None else [flags.save_flags]
    for note in flags.resolved.notes:
        terminal.note(note)
    for path in filter(os.path.exists, unsaved):
        try:
            read_flags(path)
        except InputError:
            raise InputError(f"{path}: holds something other than flags, so it is not replaced") from None

    def has_read(source: str, problems: Sequence[Problem]) -> None:
        others = f"the first of {len(problems):,} instances, " * (len(problems) > 1)
        if not is_silent:
            kind, *columns = reading_lines(problems[0], f"{source}: {others}")
            terminal.note(kind, "read")
            for line in columns:
                terminal.note(f"{source}: {line}", "note" if problems[0].reading.left_out else "read")
        while unsaved:
            with replacing(path := unsaved.pop()) as draft:
                draft.write_text(flags_text(options, path), encoding="utf-8")

    own_files = [path for path in (flags.flags, flags.save_flags) if path is not None]
    return Inputs(files, options | {"sizing": sizing}, terminal.note, has_read, own_files)
