"""A bound or a heuristic of the user's own: a function that is given from Python, or that a file holds.

It takes either the problem, or one resource's jobs as the first three, four or all of `ARRAYS`.
"""

import functools
import inspect
import itertools
import re
import sys
import textwrap
import traceback
import types
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from typing import TYPE_CHECKING, Any, Self

import attrs

from instances.compiled.loading import LOADING
from instances.errors import InputError, errors_in, quoted
from instances.formats.source import load

if TYPE_CHECKING:
    from instances.compiled.jobs import Jobs

Function = Callable[..., Any]

ARRAYS = ("head", "duration", "tail", "capacity", "demand")
PROBLEM, ONE_MACHINE, MACHINES, ANY_RESOURCE = 1, 3, 4, 5
"""What a function is for, by the number of its arguments."""
LONGEST_ERROR = 600
NUMBA_TRACE = re.compile(r"Failed in nopython mode pipeline.*|\nDuring: [\s\S]*")
"""The lines of numba's errors that tell of its own passes."""


@attrs.frozen
class PythonFile:
    """It holds the file's text, so it serves on any computer, and a journal sees when the text changes."""

    path: str
    source: bytes


@attrs.frozen
class Own:
    name: str
    home: Function | PythonFile

    @classmethod
    def load(cls, flag: str, argument: str) -> Self:
        path, _, name = argument.rpartition(":")
        if not path or not name.isidentifier():
            raise InputError(f"{flag} takes FILE.py:FUNCTION, not {quoted(argument)}")
        with errors_in(path):
            file = PythonFile(path, load(path))
        with faults_in(path):
            module = module_of(file)
        if not callable(getattr(module, name, None)):
            raise InputError(f"{path} has no function {name!r}")
        return cls(name, file)

    @contextmanager
    def running(self) -> Iterator[Function]:
        """Gives the function, to be called inside the block."""
        if isinstance(self.home, PythonFile):
            with faults_in(self.home.path):
                yield getattr(module_of(self.home), self.name)
        else:
            yield self.home

    def count_arguments(self) -> int:
        """Those that it needs, and then a `capacity` and a `demand` even if they have defaults."""
        with self.running() as function:
            parameters = positional_parameters(function)
        count = sum(parameter.default is parameter.empty for parameter in parameters)
        if count <= PROBLEM:
            return PROBLEM
        if not ONE_MACHINE <= count <= ANY_RESOURCE:
            raise InputError(
                f"{self.name} must take the problem, or the first three, four or all of {', '.join(ARRAYS)}"
            )
        further = zip(parameters[count:], ARRAYS[count:], strict=False)
        return count + len(list(itertools.takewhile(lambda pair: pair[0].name == pair[1], further)))

    def suits(self, jobs: "Jobs") -> bool:
        """A function that is not told the capacity or the demands may take them to be 1."""
        needed = ANY_RESOURCE if not jobs.have_unit_demands() else MACHINES if jobs.capacity > 1 else 0
        return not PROBLEM < self.count_arguments() < needed


def given(function: object, noun: str) -> Own:
    if not callable(function):
        raise InputError(f"a {noun} of your own is a function, not {quoted(function)}")
    return Own(getattr(function, "__name__", type(function).__name__), function)


def named(functions: Mapping[str, Function], noun: str) -> list[Own]:
    if not isinstance(functions, Mapping) or not all(map(callable, functions.values())):
        raise InputError(f'{noun}s of your own go by name, as in {{"mine": function}}')
    return [Own(name, function) for name, function in functions.items()]


def loaded(flag: str, arguments: Iterable[str]) -> list[Own]:
    functions = [Own.load(flag, argument) for argument in arguments]
    if len({own.name for own in functions}) < len(functions):
        raise InputError(f"each {flag} needs a function name of its own")
    return functions


def positional_parameters(function: Function) -> list[inspect.Parameter]:
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # Some built-in functions don't tell.
        return []
    return [each for each in parameters if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD)]


@functools.cache
def module_of(file: PythonFile) -> types.ModuleType:
    module = sys.modules[f"own:{file.path}"] = types.ModuleType(f"own:{file.path}")
    module.__file__ = file.path
    with LOADING:
        exec(compile(file.source, file.path, "exec"), module.__dict__)
    return module


@contextmanager
def faults_in(path: str) -> Iterator[None]:
    """An error in the user's code is bad input, named by its line. What the code prints is no result."""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except (Exception, SystemExit) as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == path
        ]
        place = f"{path}, line {lines[-1]}" if lines else path
        kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
        raise InputError(
            f"{place}: {kind}{textwrap.shorten(NUMBA_TRACE.sub('', str(error)), LONGEST_ERROR)}"
        ) from None
