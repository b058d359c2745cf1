"""What a batch does with each problem, and what comes back."""

import textwrap
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Protocol

import attrs

from bnb.results.text import json_text
from bnb.solver.board import Board
from bnb.solver.outcome import Watcher
from bnb.solver.settings import Settings
from instances.errors import InputError
from instances.model.problems import Problem

if TYPE_CHECKING:
    from rich.console import RenderableType

    from bnb.planning.stages import Stages

NO_MEMORY = "there is not enough memory for this problem"


class Answer(Protocol):
    """What a command found out about one problem.

    To go into a journal, it must be an attrs class whose annotated fields hold the problem, numbers,
    strings and int64 arrays, or tuples, dicts and attrs classes of those.
    """

    @property
    def instance(self) -> str:
        """The problem's name."""

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C cut the work short. The batch then stops."""

    def to_json(self) -> str:
        """The line of `--json`, and of `-o FILE.jsonl`."""

    def row_fields(self) -> Iterable[str]:
        """The header of `-o FILE.csv`, even if there are no rows. The batch adds `instance`."""

    def rows(self) -> Iterable[Mapping[str, Any]]:
        """The rows under that header."""

    def summary(self) -> Mapping[str, Any]:
        """The row of `--summary`, from `instance` on."""

    def headline(self) -> str:
        """What people see of it among many instances, after its name."""

    def __rich__(self) -> "RenderableType":
        """What people see of it when it is the only instance."""


@attrs.frozen
class Failure:
    """Stands for the answer of an instance that could not be read or worked on."""

    instance: str
    error: str
    kind: type[Exception] = InputError
    """What a call from Python raises in its place."""
    interrupted = False

    def summary(self) -> dict[str, str]:
        return {"instance": self.instance, "status": "error", "error": self.error}

    def to_json(self) -> str:
        return json_text(self.summary())

    def row_fields(self) -> Iterable[str]:
        return ()

    def rows(self) -> Iterable[Mapping[str, Any]]:
        return ()


@attrs.frozen
class Instance:
    """A problem, and the file that it came from."""

    source: str
    problem: Problem

    def failure(self, cause: object, kind: type[Exception] = InputError) -> Failure:
        return Failure(self.problem.name, f"{self.source}: {cause}", kind)


@attrs.frozen
class Finding:
    """An instance's answer or failure, and the file that it came from."""

    source: str
    answer: Answer | Failure


@attrs.frozen
class Work:
    """Calls `function(problem, settings, watcher, **options)`, which returns an `answer_type`.

    The function is defined at the top of a module, so that a cluster can import it. It raises InputError
    for a problem that it does not apply to.
    """

    function: Callable[..., Answer]
    answer_type: type[Answer]
    settings: Settings
    options: Mapping[str, Any] = attrs.field(factory=dict)
    takes_board: bool = False
    """Whether it is a solve that takes a `board`, by which others can follow it and help it."""

    def stages(self, problem: Problem) -> "Stages":
        """Those of such a solve."""
        from bnb.planning.stages import Stages

        return Stages(problem, self.settings, self.options["request"])

    def do(
        self, instance: Instance, watcher: Watcher | None = None, board: Board | None = None
    ) -> Answer | Failure:
        from bnb.solver.run import SolverError

        options = {**self.options, "board": board} if self.takes_board else self.options
        try:
            return self.function(instance.problem, self.settings, watcher, **options)
        except InputError as error:
            return instance.failure(error)
        except MemoryError:
            return instance.failure(NO_MEMORY, MemoryError)
        except SolverError as error:
            return instance.failure(solver_fault(error), SolverError)


def solver_fault(error: Exception) -> str:
    """In one line. The error of a search on another thread comes as the cause."""
    if isinstance(error.__cause__, MemoryError):
        return NO_MEMORY
    detail = f"{error}: {error.__cause__!r}" if error.__cause__ else str(error)
    return f"no answer, because of a fault in bnb and not in the input: {textwrap.shorten(detail, 300)}"
