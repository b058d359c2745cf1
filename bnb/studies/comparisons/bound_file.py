"""A bound of the user's own from the command line: a function in a Python file."""

import functools
import sys
import traceback
import types
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Self

import attrs

from instances.compiled.loading import LOADING
from instances.errors import InputError, errors_in, quoted
from instances.formats.source import load
from instances.model.problems import Problem


@attrs.frozen
class BoundFile:
    """It holds the file's text, so it serves on any computer, and a journal sees when the text changes."""

    path: str
    source: bytes
    function: str

    @classmethod
    def load(cls, argument: str) -> Self:
        path, _, function = argument.rpartition(":")
        if not path or not function.isidentifier():
            raise InputError(f"--bound takes FILE.py:FUNCTION, not {quoted(argument)}")
        with errors_in(path):
            file = cls(path, load(path), function)
        with faults_in(path):
            module = module_of(path, file.source)
        if not callable(getattr(module, function, None)):
            raise InputError(f"{path} has no function {function!r}")
        return file

    def __call__(self, problem: Problem) -> object:
        with faults_in(self.path):
            return getattr(module_of(self.path, self.source), self.function)(problem)


@functools.cache
def module_of(path: str, source: bytes) -> types.ModuleType:
    module = sys.modules[f"bound:{path}"] = types.ModuleType(f"bound:{path}")
    module.__file__ = path
    with LOADING:
        exec(compile(source, path, "exec"), module.__dict__)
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
        raise InputError(f"{place}: {type(error).__name__}: {error}") from None
